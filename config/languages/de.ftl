# German. A language model made this translation, and no native speaker has checked it.

## The frame of every page

language-name = Deutsch
language = Sprache
translated-by = Von einem Sprachmodell übersetzt. Einzelne Meldungen bleiben englisch.
skip-to-content = Zum Inhalt springen
pages = Seiten
overview = Übersicht
orders = Bestellungen
due = Fällig
files = Dateien
log-out = Abmelden

## Words that several pages use

order = Bestellung
customer = Kunde
state = Status
stage = Schritt
source = Quelle
received = Eingegangen
total = Summe
file = Datei
outcome = Ergebnis
items = Positionen
item = Artikel
sku = Artikelnr.
ship-to = Lieferadresse
ship-by = Versand bis
order-date = Bestelldatum
any = Alle
yes = ja
no = nein
search = Suche
find = Suchen
search-hint = Bestellung, Kunde, Adresse, Artikel oder Referenz
reason = Grund, für den Verlauf
optional = Optional
download = Herunterladen
number = Nr. { $it }
and-more = und { $count } weitere
at-stage = bei { $it }
until = bis
more-pages = Weitere Seiten
first-page = Erste Seite
next-page = Nächste Seite
leave-as-is = Unverändert lassen
mark-dealt-with = Als erledigt markieren
dealt-with = erledigt
upload-a-file = Datei hochladen
see-the-file = Datei ansehen

## The states of orders and files

state-queued = wartet
state-active = in Arbeit
state-held = angehalten
state-done = fertig
state-failed = fehlgeschlagen
state-cancelled = storniert
state-test = Test
state-accepted = angenommen
state-duplicate = doppelt
state-rejected = abgelehnt
state-open = abgelehnt, nicht erledigt

## Logging in, and what went wrong

log-in = Anmelden
login-name = Name
login-password = Passwort
login-token = Token
login-with-token = Stattdessen mit einem Token anmelden
login-where-token = Das Token hat, wer orderdrop betreibt. Meist steht es in der Datei „token“ im Datenordner.
login-wrong-token = Das ist nicht das Token.
login-wrong-password = Name oder Passwort ist falsch.
login-too-often = Zu viele Fehlversuche. Warten Sie eine Minute und versuchen Sie es erneut.
login-stale-link = Dieser Link wurde schon benutzt oder ist zu alt.
problem = Das hat nicht geklappt
problem-403 = Das dürfen Sie nicht
problem-404 = Nicht gefunden
problem-409 = Das ist jetzt nicht möglich
problem-503 = Die Bestellungen sind gerade nicht erreichbar
go-back = Zurück
to-overview = Zur Übersicht

## The overview

offline = orderdrop antwortet nicht; die Anzeige ist vielleicht veraltet.
stage-paused = Der Schritt { $it } pausiert; seine Bestellungen warten.
try-stage-now = Jetzt versuchen
resume-stage = Fortsetzen
pause-a-stage = Einen Schritt pausieren
pause-stage = { $it } pausieren
flow = Ablauf
flow-arriving = Im Eingang
flow-in-folders = in den Ordnern
flow-checked = Geprüft
flow-taken = Angenommen
flow-sent-before = Schon gesendet
flow-refused = Abgelehnt
flow-then = Danach jede Bestellung
flow-queue = In der Warteschlange
flow-empty = leer
kind-worker = Arbeit
kind-wait = Warten
kind-command = Programm
kind-webhook = Fremdsystem
kind-folder = Ordner
kind-email = E-Mail
kind-answer = Antwort
kind-change = eine Änderung
kind-cancellation = eine Stornierung
too-late = zu spät
needs-a-person = Braucht eine Entscheidung
needs-no-one = Nichts.
changes-waiting = Änderungen und Stornierungen
refused-files = Abgelehnte Dateien
orders-failed = Fehlgeschlagene Bestellungen
orders-held = Angehaltene Bestellungen
stuck-in = Hängen in { $it } fest
last-day = Dateien der letzten 24 Stunden
busiest-hour = höchstens { $count } pro Stunde
drop-folders = Eingangsordner
left-unfinished = unvollständig
left-ignored = ignoriert

## Lists of orders

what-must-ship = Was versandt werden muss
overdue = überfällig
span-today = Bis heute
span-tomorrow = Bis morgen
span-week = Binnen einer Woche
span-all = Alle mit Termin
nothing-due = Keine offene Bestellung ist fällig.
export-all = Alle exportieren:
export-matches = Alle Treffer exportieren:
received-since = Eingegangen seit
no-order-matches = Keine Bestellung passt.
no-orders-yet = Noch keine Bestellungen. Sie erscheinen hier, sobald eine Datei eingeht.
refused-matches = Passende abgelehnte Dateien
all-refused-matches = Alle passenden abgelehnten Dateien ansehen
exactly-that-id = Mit genau dieser Nummer:
select-one = { $it } auswählen
select-page = { $count ->
    [one] Diese auswählen
   *[other] Diese { $count } auswählen
}
select-all = Alle Treffer auswählen, auf allen Seiten
nothing-selected = Wählen Sie zuerst mindestens eine Bestellung aus.
done-for = { $count ->
    [one] Für { $count } Bestellung erledigt
   *[other] Für { $count } Bestellungen erledigt
}
not-done-for = { $count ->
    [one] Für { $count } Bestellung war es nicht möglich
   *[other] Für { $count } Bestellungen war es nicht möglich
}
back-to-list = Zurück zur Liste
why-hold = Angehalten
why-failed = Es wurde kein Grund genannt
why-wait = Wartet bei { $it }
why-postponed = Nächster Versuch:

## Acting on orders

action-approve = Freigeben
action-resume = Weiterlaufen lassen
action-retry = Jetzt erneut versuchen
action-skip = Wurde von Hand erledigt
action-hold = Anhalten
action-back = Einen Schritt zurück
action-cancel = Bestellung stornieren
cancel-selected = Stornieren
confirm-skip = Diesen Schritt überspringen, ohne ihn auszuführen?
confirm-cancel = Stornieren und erledigte Schritte rückgängig machen? Das ist endgültig.

## One order

order-titled = Bestellung { $it }
revision = Fassung { $it }
revisions = Fassungen
earlier-revision = So lautete die Bestellung vor einer Änderung.
see-current = Aktuelle Fassung ansehen
being-cancelled = wird storniert
being-undone = Früheres wird rückgängig gemacht
waits-change = Die Änderung des Absenders wartet auf eine Entscheidung
waits-cancellation = Die Stornierung des Absenders wartet auf eine Entscheidung
too-late-change = Die Bestellung war fertig, bevor über die Änderung entschieden wurde. Informieren Sie den Absender.
too-late-cancellation = Die Bestellung war fertig, bevor über die Stornierung entschieden wurde. Informieren Sie den Absender.
what-differs = Was
so-far = Bisher
now-wanted = Jetzt gewünscht
taken-out = gestrichen
not-ordered = nicht bestellt
other-contents = derselbe Name, mit anderem Inhalt
sender-says = Der Absender schreibt:
take-care = Vorsicht:
accepting-undoes = Das Annehmen macht { $it } rückgängig.
cannot-undo = Die Bestellung wurde bei { $it } weitergegeben; das lässt sich nicht rückgängig machen. Informieren Sie den Empfänger.
accept-change = Änderung annehmen
accept-cancellation = Stornierung annehmen
decline = Ablehnen
later-file-refused = Eine spätere Datei zu dieser Bestellung wurde abgelehnt.
has-twin = Eine Bestellung mit gleicher Nummer, gleichem Datum, gleicher Adresse und gleichen Artikeln kam unter anderem Namen oder aus anderer Quelle.
see-twin = Jene Bestellung ansehen
wanted = Gewünscht
wanted-on = am
wanted-from = ab
wanted-by = bis
came-in = Eingang
part = Teil:
unit-price = Stückpreis
first-of-items = Dies sind die ersten von { $count } Positionen. Ein Export enthält alle.
stages-reported = Rückmeldungen der Schritte
history = Verlauf
by-whom = von { $it }
of-undo = Rücknahme: { $it }

## What happened to an order

event-received = Eingegangen
event-entered = Erreicht
event-skipped = Nicht nötig
event-claimed = Begonnen
event-extended = Mehr Zeit erhalten
event-released = Zurückgegeben
event-postponed = Verschoben
event-expired = Keine rechtzeitige Antwort
event-interrupted = Unterbrochen
event-completed = Abgeschlossen
event-failed = Fehlgeschlagen
event-held = Angehalten
event-resumed = Freigegeben
event-retried = Erneut versucht
event-done-by-hand = Von Hand erledigt
event-sent-back = Zurückgesetzt
event-cancelling = Stornierung veranlasst
event-cancelled = Storniert
event-done = Fertig
event-change-waiting = Der Absender wünscht eine Änderung oder Stornierung
event-change-declined = Änderung abgelehnt
event-change-withdrawn = Änderung zurückgezogen
event-changed = Geändert
event-too-late = Die Änderung kam zu spät
event-possible-duplicate = Möglicherweise doppelt

## The fields of an order

recipient = Empfänger
field-id = { order }
field-order-date = { order-date }
field-customer-name = { customer }
field-customer-id = Kundennummer
field-ship-address = { ship-to }
field-ship-to = { ship-to }
field-currency = Währung
field-test = Testbestellung
field-item-name = { item }
field-sku = { sku }
field-unit = Einheit
field-unit-price = { unit-price }
field-parts = Teile
field-name = Name
field-street = Straße
field-city = { city }
field-postcode = { postcode }
field-region = { region }
field-country = { country }
field-phone = Telefon
field-email = E-Mail
field-delivery = Lieferung
field-from = Ab
field-by = Bis
field-ship-by = Versand bis
field-terms = Lieferbedingung
field-carrier = Frachtführer
field-tracking = Sendungsnummer
field-pickup = Abholung
field-partial = Teillieferung
field-notes = Hinweise
field-contact = Ansprechpartner
field-code = Ortscode
field-bill-to = Rechnung an
field-references = Referenzen
field-buyer = Des Käufers
field-contract = Vertrag
field-cost-centre = Kostenstelle
field-charges = Zu- und Abschläge
field-stated = Summen des Absenders
field-net = Netto
field-tax = Steuer
field-gross = Brutto
field-attachments = Anhänge
field-extra = Weitere Angaben
field-lines = Positionen
field-line-id = Position
field-quantity = Menge
field-delivery-date = Lieferdatum
field-seller-sku = Unsere Artikelnr.
field-buyer-sku = Artikelnr. des Käufers
field-gtin = GTIN
field-variant = Variante
field-description = Beschreibung
field-stated-total = Betrag des Absenders
field-tax-percent = Steuer in Prozent

## Answers to the sender

told-sender = Antworten an den Absender
see-answer = Das Dokument
says-accepted = Auftragsbestätigung
says-shipped = Lieferavis
says-receipt = Empfangsbestätigung
says-cancelled = Wir haben storniert
says-change-accepted = Die Änderung ist angenommen
says-change-declined = Die Änderung ist abgelehnt
says-cancellation-accepted = Die Stornierung ist angenommen
says-cancellation-declined = Die Stornierung ist abgelehnt
answer-owed = noch nicht gesendet
answer-sent = gesendet
answer-skipped = nicht nötig
answer-failed = nicht erstellbar
answer-refused = vom Empfänger abgelehnt

## Amending

amend = Ändern
amend-titled = Bestellung { $it } ändern
amend-now = Bestellung ändern
address = Adresse
street-lines = Straße, je Angabe eine Zeile
postcode = Postleitzahl
city = Ort
region = Region
country = Land
note-lines = Hinweise, je einer pro Zeile
zero-takes-out = Die Menge 0 entfernt die Position.
this-undoes = Das macht { $it } rückgängig.
starts-again = Die Bestellung beginnt dann wieder beim ersten Schritt.

## Picking and packing

pick-list = Pickliste
packing-slip = Lieferschein
packing-slips = Lieferscheine
print = Drucken
barcode = Strichcode der Bestellung
order-count = { $count ->
    [one] { $count } Bestellung
   *[other] { $count } Bestellungen
}
for-orders = Für die Bestellungen
left-out = Ausgelassen, weil sie jetzt nicht zu versenden sind:
too-much-to-print = Das ist zu viel für einen Ausdruck. Wählen Sie weniger Bestellungen.
ordered = Bestellt
packed = Gepackt
pack = Packen
pack-titled = Bestellung { $it } packen
not-to-pack = Diese Bestellung wartet nicht aufs Packen.
rest-in-full = Nicht angezeigte Positionen gelten als vollständig gepackt.

## Files

file-search-hint = Dateiname, Bestellung oder Kunde
no-files-yet = Noch ist keine Datei eingegangen.
no-file-matches = Keine Datei passt.
see-unfinished = Unvollständige und ignorierte Dateien ansehen
upload-drop = Bestelldateien auf diese Seite ziehen oder
upload-choose = Dateien auswählen
upload-needs-script = Das Hochladen braucht JavaScript.
upload-not-taken = nicht angenommen
upload-unknown = Ob sie ankam, ist unklar; vielleicht ist sie zu groß. Erneutes Senden schadet nicht.
file-taken = Angenommen:
file-duplicate = Nichts Neues. Das kam schon früher:
file-nothing-taken = Nichts daraus wurde angenommen.
file-partly-taken = Nur dies wurde angenommen:
see-later-file = Ansehen, was daraus wurde
corrects = Wiederholt oder berichtigt
original = Original
never-read = Nie gelesen
bytes = Bytes
what-is-wrong = Was falsch ist, und wo
the-file = Die Datei
tell-sender = Den Absender informieren
copy-report = Bericht kopieren
copied = Kopiert
download-report = Bericht herunterladen
see-report = Der Bericht
report-refused = Wir konnten Ihre Datei { $it } nicht annehmen und haben keine Bestellung daraus übernommen. Die Gründe folgen.
report-partly-refused = Wir konnten Ihre Datei { $it } nur teilweise annehmen. Das Folgende wurde nicht übernommen.
report-taken = Wir haben Ihre Datei { $it } angenommen.
correct-here = Hier berichtigen
resubmit = Berichtigte Datei einreichen
resubmit-hint = Das Original bleibt erhalten und wird verknüpft.
unread-letters = Im Text steht noch � für einen unlesbaren Buchstaben. Gehen Sie zurück und setzen Sie den richtigen ein.
other-ways = Andere Wege
replay = Unverändert erneut versuchen
replay-hint = Nachdem unsere Einstellungen oder Tabellen berichtigt wurden.
replace = Frühere Bestellung ersetzen
replace-confirm = Diese Bestellung an die Stelle der früheren setzen?
replace-hint = Was dafür getan wurde, wird zuerst rückgängig gemacht.
as-new = Als weitere Bestellung annehmen
as-new-confirm = Zusätzlich zur früheren Bestellung annehmen? Beide werden geliefert.
as-new-hint = Wenn der Absender dieselbe Nummer erneut verwendet hat.
take-sound = Fehlerfreie Bestellungen annehmen
take-sound-hint = Die übrigen bleiben abgelehnt.
how-dealt-with = Wie, für den Vermerk

## What can be wrong with a file, by the finding's code

finding-bad-order-id = Die Bestellnummer fehlt oder ist unbrauchbar
finding-no-customer = Der Kundenname fehlt
finding-no-ship-address = Die Lieferadresse fehlt
finding-unknown-place = Ein Ort ist nur durch einen uns unbekannten Code angegeben
finding-no-items = Die Bestellung hat keine Positionen
finding-no-item-name = Ein Artikel hat weder Namen noch Nummer
finding-bad-date = Das Datum fehlt oder ist unmöglich
finding-ambiguous-date = Das Datum lässt sich auf zwei Arten lesen
finding-bad-quantity = Eine Menge fehlt oder ist nicht größer als null
finding-bad-price = Ein Preis ist unbrauchbar
finding-ambiguous-number = Eine Zahl lässt sich auf zwei Arten lesen
finding-bad-flag = Es ist unklar, ob dies ein Test ist
finding-repeated-field = Eine Angabe steht doppelt
finding-misplaced-element = Eine Bestellung oder Position steht an falscher Stelle
finding-conflict = Diese Bestellung kam schon mit anderem Inhalt
finding-unknown-order = Die zu ändernde Bestellung ist nicht eingegangen
finding-stale-change = Eine neuere Änderung ist schon eingegangen
finding-too-late = Die zu ändernde Bestellung ist abgeschlossen
finding-not-an-order = Dies ist keine Bestellung in bekanntem Format
finding-malformed-xml = Die Datei ist kein wohlgeformtes XML
finding-bad-encoding = Die Zeichen der Datei sind nicht lesbar
finding-truncated = Die Datei ist leer oder abgeschnitten
finding-too-large = Die Datei ist zu groß
finding-too-deep = Die Datei ist zu tief verschachtelt
finding-crashed = Die Datei ließ sich nicht lesen und wurde beiseitegelegt
finding-test-order = Der Absender hat die Bestellung als Test gekennzeichnet
finding-possible-duplicate = Dies ist vielleicht eine frühere Bestellung noch einmal
finding-total-differs = Die Beträge ergeben nicht die Summe des Absenders
finding-currency-differs = Ein Betrag steht in anderer Währung
finding-unit-differs = Ein Preis gilt für eine andere Einheit als die Menge
finding-unread-value = Eine Angabe ließ sich nicht lesen
finding-path-selects-nothing = Eine gesuchte Angabe steht nicht in der Datei
finding-unknown-element = Die Datei enthält ein unbekanntes Element
finding-unknown-attribute = Die Datei enthält ein unbekanntes Attribut
finding-wrong-encoding-label = Die Datei nennt die falsche Zeichenkodierung
finding-rounded = Ein Preis oder eine Menge wurde gerundet
finding-several-addresses = Ein zweiter Lieferort wurde genannt; nur eine Adresse gilt
finding-too-many-findings = Nur die ersten Fehler sind aufgeführt
no-such-order = Diese Bestellung gibt es hier nicht. Vielleicht wurde sie aufgeräumt.
decide-first = Der Absender wünscht eine Änderung oder Stornierung. Entscheiden Sie zuerst darüber.
end-hold-first = Sie ist angehalten. „Weiterlaufen lassen“ hebt das auf.
not-as-it-is = Das geht mit der Bestellung in ihrem jetzigen Zustand nicht.
