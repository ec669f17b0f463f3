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
state-short = unvollständig
state-over = zu viel
state-back-order = Rückstand
state-untold = Absender nicht informiert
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
kind-backorder = Rückstand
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
list-all = Alle
list-short = Unvollständig geliefert
list-back-orders = Rückstände
list-untold = Absender zu informieren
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
action-told = Ich habe den Absender informiert
release-back-orders = Zum Packen freigeben
ship-after-all = Doch ausliefern
is-unpacked = Ausgepackt; stornieren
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
came-in = Enthalten in
part = Teil:
unit-price = Stückpreis
promised = Zugesagt
shipped = Geliefert
owed = Offen
total-ordered = Summe wie bestellt
in-place-of = Ersatz für
rest-is-in = Der Rest steht im Rückstand Nr. { $it }.
is-rest-of = Dies ist der Rest von Nr. { $it }.
untold-title = Rufen Sie den Absender an, oder schreiben Sie ihm. Sein Format kann dies nicht mitteilen:
untold-accepted = Was wir zugesagt haben
untold-shipped = Was wirklich geliefert wurde und was noch folgt
untold-cancelled = Wir haben storniert, was noch ausstand
untold-change-accepted = Seine Änderung ist angenommen
untold-change-declined = Seine Änderung ist abgelehnt, die Bestellung gilt wie zuvor
untold-cancellation-accepted = Nur der Rest ist storniert; das Gelieferte gilt
untold-cancellation-declined = Seine Stornierung ist abgelehnt, die Bestellung gilt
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
event-back-ordered = Rückstand angelegt
event-corrected = Lieferung berichtigt
event-untold = Der Absender konnte nicht informiert werden
event-told = Der Absender wurde persönlich informiert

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
field-parcels = Pakete
field-rest = Der Rest
field-over = Mehr als bestellt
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
not-to-pack = Diese Bestellung wartet nicht aufs Packen.
rest-in-full = Die nicht gezeigten Positionen bleiben, wie sie sind: vollständig, wenn nichts anderes gesagt wurde.
part-of = Teil von
to-follow = Folgt
tracking-lines = Sendungsnummern, eine Zeile je Paket
goods-pack = Packen
goods-by-hand = Von Hand gepackt
goods-correct = Lieferung berichtigen
goods-promise = Weniger oder später zusagen
goods-column-pack = Gepackt
goods-column-by-hand = Geliefert
goods-column-correct = Geliefert
goods-column-promise = Zugesagt
goods-submit-pack = Gepackt
goods-submit-by-hand = Dies wurde geliefert
goods-submit-correct = Berichtigen
goods-submit-promise = So freigeben
goods-told-by-hand = Dem Käufer wird avisiert, dass diese Ware unterwegs ist. Tragen Sie ein, was wirklich geliefert wurde.
goods-told-correct = Der Käufer erhält ein Lieferavis, das das letzte ersetzt.
goods-told-promise = Die Auftragsbestätigung nennt diese Mengen und Tage. Ein leerer Tag bleibt, wie er ist.
back-order-follows-correction = Andere Mengen ändern auch den Rückstand, außer er wurde begonnen, geändert oder storniert.
is-that-right = Das ist nicht die volle Menge, oder es ist mehr. Stimmt das?
expected = Erwartet
that-is-right = Ja, das stimmt
rest-later = Ja, der Rest kommt später
rest-never = Ja, der Rest entfällt
wants-all-at-once = Dieser Käufer verbietet Teillieferungen. Fragen Sie nach, bevor Sie einen Teil senden.
no-back-orders = Hier wird kein Rückstand angelegt. Kommt der Rest später, müssen Sie selbst dafür sorgen.
row-unread = Die Menge oder der Tag in Zeile { $it } ist nicht lesbar.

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
upload-take = Diese Datei annehmen
upload-leave = Nicht annehmen
files-in-it = Die Dateien darin
in-row = Zeile { $it }:
changes-in-it = Änderungen und Stornierungen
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
as-order = Als die Bestellung annehmen
as-order-confirm = Diese Änderung als neue Bestellung annehmen? Sie wird geliefert.
as-order-hint = Wenn die Bestellung, die sie ändert, nie kommen wird.
take-sound = Fehlerfreie Bestellungen annehmen
take-sound-hint = Die übrigen bleiben abgelehnt.
how-dealt-with = Wie, für den Vermerk

## What can be wrong with a file, by the finding's code

finding-bad-order-id = Die Bestellnummer fehlt oder ist unbrauchbar
finding-no-customer = Der Kundenname fehlt
finding-no-ship-address = Die Lieferadresse fehlt
finding-unknown-place = Ein Ort ist nur durch einen uns unbekannten Code angegeben
finding-no-items = Die Bestellung hat keine Positionen
finding-malformed-file = Die Datei ist nicht lesbar
finding-member-skipped = Eine Datei darin wurde übergangen
finding-order-skipped = Eine Bestellung ist nicht zu kommissionieren
finding-shop-status = Der Shop führte sie nicht als offen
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
finding-refused-before = Diese Datei wurde bei ihrem Eingang abgelehnt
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
change-back-order = Ein Teil ist geliefert, der Rest steht in einem Rückstand. Ändern Sie diesen.
end-hold-first = Sie ist angehalten. „Weiterlaufen lassen“ hebt das auf.
not-as-it-is = Das geht mit der Bestellung in ihrem jetzigen Zustand nicht.

## Small words that facts are made of

queue-number = Nr. { $it }
noun-change = Änderung
noun-cancellation = Stornierung
day-in-words = { $day }. { $month } { $year }
month-1 = Januar
month-2 = Februar
month-3 = März
month-4 = April
month-5 = Mai
month-6 = Juni
month-7 = Juli
month-8 = August
month-9 = September
month-10 = Oktober
month-11 = November
month-12 = Dezember

## The letter to a file's sender

letter-greeting = Sehr geehrte Damen und Herren,
letter-refused = wir konnten Ihre Datei { $file } vom { $day } nicht annehmen und haben keine Bestellung daraus übernommen.
letter-partly-refused = wir konnten Ihre Datei { $file } vom { $day } nur teilweise annehmen. Was unten genannt ist, wurde nicht übernommen.
letter-taken = wir haben Ihre Datei { $file } vom { $day } angenommen.
letter-duplicate = Ihre Datei { $file } vom { $day } lag uns schon vor. Wir haben nichts doppelt übernommen.
letter-about = Die Datei betrifft:
letter-order = Bestellung { $id }
letter-order-of = Bestellung { $id } von { $customer }
letter-an-order-of = Eine Bestellung von { $customer }
letter-errors = Das stand der Annahme im Weg:
letter-warnings = Bitte beachten Sie außerdem:
letter-line = Zeile { $line } der Datei lautet: { $text }
letter-questions = Bei Fragen wenden Sie sich bitte an uns.
letter-closing = Mit freundlichen Grüßen
finding-refused = Wir können diese Bestellung so nicht annehmen

## Findings: the built-in rules

found-BadOrderId = Die Bestellnummer ist ungültig
found-NoDate = Das Bestelldatum fehlt
found-NoCustomer = Der Kundenname fehlt
found-NoShipAddress = Die Lieferadresse fehlt
found-OnlyPlaceCode = Statt einer Lieferadresse steht nur der Code „{ $code }“
found-UnknownPlace = Position { $item } soll an den unbekannten Ort „{ $code }“ gehen
found-PlaceByName = Position { $item } ist für „{ $name }“, ohne Adresse; es gilt die der Bestellung
found-NoItems = Die Bestellung braucht mindestens eine Position
found-NoItemName = Position { $item } hat weder Namen noch Artikelnummer
found-NoQuantity = Position { $item } hat keine Menge
found-QuantityNotAboveZero = Die Menge { $quantity } von Position { $item } ist nicht größer als null
found-NegativePrice = Der Preis { $price } von Position { $item } liegt unter null
found-RuleBroken = Die Bestellung verstößt gegen die Regel „{ $rule }“
found-RuleMessage = { $message }
found-TestOrder = Der Absender hat diese Bestellung als Test gekennzeichnet

## Findings: amounts and values

found-LineTotalDiffers = Als Summe von Position { $item } ist { $stated } angegeben, doch Menge, Preis und Zuschläge ergeben { $expected }
found-NetDiffers = Als Nettosumme ist { $stated } angegeben, doch Positionen und Zuschläge ergeben { $expected }
found-GrossDiffers = Als Bruttosumme ist { $stated } angegeben, doch Positionen, Zuschläge und Steuer ergeben { $expected }
found-GrossFarFromNet = Als Bruttosumme ist { $stated } angegeben, doch vor Steuer ergeben Positionen und Zuschläge { $expected }
found-CurrencyDiffers = Dieser Betrag ist in „{ $found }“, die Bestellung aber in „{ $currency }“
found-UnitDiffers = Der Preis gilt für die Einheit „{ $priced }“, die Menge ist aber in „{ $unit }“
found-Rounded = { $sum } wurde auf { $kept } gerundet
found-SetPriceRounded = Der aus den Teilen errechnete Preis dieses Sets wurde auf { $price } gerundet
found-BadDate = „{ $text }“ { $why }
found-BadNumber = „{ $text }“ { $why }
found-NoUsableNumber = { $sum } ergibt keine brauchbare Zahl
found-AmbiguousDate = „{ $text }“ kann der { $one } oder der { $other } sein
found-AmbiguousNumber = „{ $text }“ kann { $one } oder { $other } sein
found-PointInTwoWays = Der Punkt in „{ $doubted }“ würde Tausender trennen, in „{ $witness }“ kann er das aber nicht
found-BadFlag = „{ $text }“ ist weder true noch false
found-Repeated = „{ $name }“ ist mehrmals angegeben
found-Unread = Eine Angabe wurde nicht gelesen: { $why }
found-NotBase64 = sie ist nicht in Base64
found-PlainText = sie ist als bloßer Text angegeben
found-NoWarningCode = sie ist kein Code einer Warnung
found-SplitDiffers = die Lieferungen ergeben nicht die { $whole } der Position, daher bleibt sie ungeteilt
found-NoSuchSet = Dies ist ein Teil von Position „{ $line }“, doch ein solches Set fehlt; es bleibt eine eigene Position
found-SecondAddress = Dies ist eine weitere Lieferadresse, und nur eine wird übernommen
value-NoDate = ist kein Datum
value-NoSuchDay = ist kein Tag des Kalenders
value-UnknownMonth = ist kein Datum oder nennt den Monat in einer Sprache, die wir nicht erwarten
value-ShortYear = hat eine kurze Jahreszahl, die zu zwei Kalendern passen könnte
value-YearOutside = hat ein Jahr außerhalb von { $first } bis { $last }
value-OtherCalendar = könnte im Kalender von { $locale } stehen, der nicht unterstützt wird
value-NotOfPattern = ist kein Datum der Form { $pattern }
value-NoNumber = ist keine Zahl
value-NotOfLocale = ist keine Zahl in der Schreibweise von { $locale }
value-TooManyDigits = hat mehr als die 28 Stellen, die genau gespeichert werden können

## Findings: what a document is

found-UnknownFormat = Dies ist keine Bestellung in einem bekannten Format: Die Wurzel ist <{ $root }>
found-NoNewOrder = Dies ist { $what }, keine neue Bestellung
found-ChangeNotTaken = Dies ist die Änderung einer Bestellung, keine neue Bestellung
found-CancellationNotTaken = Dies ist die Stornierung einer Bestellung, keine neue Bestellung
found-EmptyList = Diese Liste von Bestellungen enthält kein <order>
found-NotNative = Dieses <{ $name }> ist nicht im Standardformat, und kein anderes Format passt
found-UnknownElement = Das Element <{ $name }> hat hier keine Bedeutung
found-MisspeltElement = Das Element <{ $name }> hat hier keine Bedeutung; ist „{ $meant }“ gemeint?
found-UnknownAttribute = Das Attribut „{ $name }“ hat hier keine Bedeutung
found-MisspeltAttribute = Das Attribut „{ $name }“ hat hier keine Bedeutung; ist „{ $meant }“ gemeint?
found-StrayOrder = <{ $name }> sieht aus wie eine Bestellung und würde ausgelassen
found-NestedOrder = <{ $name }> steht in einer anderen Bestellung und würde ausgelassen
found-StrayLine = <{ $name }> sieht aus wie eine Position und würde ausgelassen
document-cxml = ein cXML-Dokument der Art { $value }
document-cart = ein Punch-out-Warenkorb (cXML { $value })
document-ubl = ein UBL-Dokument der Art { $value }
document-opentrans = ein openTRANS-Dokument der Art { $value }
document-of-type = ein Dokument der Art { $value }
document-change = die Änderung einer Bestellung
document-change-of-type = die Änderung einer Bestellung (Art { $value })
document-change-by-line = die Änderung einer Bestellung (eine Position sagt { $value })
document-for-other-purpose = ein Duplikat, eine Änderung oder eine Stornierung (Zweck { $value })
document-copy = die Kopie einer Bestellung
document-has-refund = ein Teil wurde erstattet
document-has-less = von "{ $value }" ist weniger zu liefern als bestellt
document-has-cancelled-line = der Käufer hat eine Position storniert oder bittet darum
document-response = die Antwort auf eine Bestellung
document-buyers-answer = die Antwort eines Käufers zu einer früheren Bestellung
document-blanket-order = ein Rahmenauftrag, aus dem Lieferungen später abgerufen werden
document-balance = ein Bestellsaldo
document-return = eine Rücksendung
document-forecast = eine Bedarfsvorschau
document-invoice = eine Rechnung (Factur-X oder ZUGFeRD)
document-invoice-approval = die Freigabe einer Rechnung
document-schedule-or-invoice = ein Lieferplan, ein Angebot, eine Rechnung oder eine Gutschrift (Art { $value })
document-settlement = die Abrechnung schon gelieferter Ware (Art { $value })
document-may-cancel-a-change = in Order-X könnte sie auch eine frühere Änderung stornieren und nicht die Bestellung
document-unnumbered-change = Order-X nummeriert Änderungen nicht und sagt nicht, ob eine ausgelassene Position bleibt

## Findings: the file and its letters

found-FileTooLarge = Die Datei ist größer als die Grenze von { $limit }
found-TooManyLines = Die Datei hat mehr als { $most } Positionen
found-TooMuchWork = Diese Datei nach der Zuordnung „{ $mapping }“ zu lesen ist zu aufwendig
found-Crashed = Das Programm ist beim Lesen dieser Datei { $times }-mal hintereinander abgestürzt und hat sie ungelesen beiseitegelegt
found-TooManyErrors = Nur die ersten { $most } Fehler sind aufgeführt
found-TooManyWarnings = Nur die ersten { $most } Warnungen sind aufgeführt
found-NearSecret = In oder nach einem Kennwort, das nicht gezeigt wird, steckt ein Fehler
found-NotXml = Die Datei ist { $what }; daraus lassen sich keine Bestellungen lesen
found-Utf32 = Die Datei ist in UTF-32, das nicht unterstützt wird
found-UnknownEncoding = Die angegebene Kodierung „{ $label }“ wird nicht unterstützt
found-BadByte = Das Byte { $byte } an Stelle { $offset } ist kein gültiges { $encoding }
found-LooksLikeUtf8 = Die Datei gibt „{ $label }“ an, sieht aber aus wie UTF-8; beide ergeben verschiedene Zeichen
found-WrongEncodingLabel = Die Datei gibt „{ $label }“ an, ist aber { $encoding } und wurde so gelesen
found-Empty = Die Datei ist leer
found-PointBesideCommas = "{ $doubted }" kann Tausender meinen, denn "{ $witness }" in derselben Datei hat ein Dezimalkomma oder Tausenderpunkte
found-UnknownJson = Dieses JSON hat kein bekanntes Format für Bestellungen
found-NoHeader = Keine Zeile dieser Tabelle nennt sowohl eine Menge als auch einen Artikel
found-NoRows = Diese Tabelle hat keine Bestellung unter ihrer Kopfzeile
found-NothingInside = Die Datei ist { $what } und enthält keine Datei, die eine Bestellung sein könnte
found-OrderSkipped = Die Bestellung "{ $id }" ist nicht zu kommissionieren und wurde nicht eingereiht ({ $why })
found-HeldByShop = Die Bestellung "{ $id }" ist nicht einfach offen und wird angehalten ({ $why })
found-OpenInShop = Die Bestellung "{ $id }" ist in diesem Export offen und hier noch angehalten ({ $seq })
found-BadJson = Das JSON ist fehlerhaft: { $detail }
found-DamagedFile = Die Datei ist { $what }, aber beschädigt: { $detail }
found-TooManyCells = Diese Zeile hat { $cells } Zellen, die Kopfzeile { $width }
found-QuoteRunsOn = Ein Anführungszeichen ist nicht geschlossen, sodass diese Zelle in die nächsten Zeilen reicht
found-CellWithoutValue = Diese Zelle hat eine Formel ohne Wert: { $text }
found-RoundedCell = Eine Tabellenkalkulation hat eine lange Zahl auf { $text } gerundet
found-LockedMember = Eine Datei im Archiv hat ein Passwort
found-SameNameTwice = Zwei Dateien im Archiv haben denselben Namen
found-JsonEndsEarly = Das JSON endet, bevor es vollständig ist
found-OpenQuote = Die Datei endet, bevor dieses Anführungszeichen geschlossen wird
found-EndsInRow = Die Datei endet mitten in einer Zeile
found-FileEndsEarly = Die Datei ist { $what }, aber ihr Ende fehlt
found-UnpacksTooLarge = Entpackt ist die Datei größer als { $limit }
found-TooManyMembers = Die Datei enthält mehr als { $most } Dateien
found-PackedTooDeep = Dateien sind mehr als { $most } Ebenen tief verpackt
found-MemberSkipped = "{ $name }" kann keine Bestellung sein und wurde übergangen
found-MailTextSkipped = Der Text der Mail selbst wurde nicht gelesen
found-HasHoles = Die Datei hat NUL-Zeichen, wo ihr Text nie geschrieben wurde
found-EndsInCharacter = Die Datei endet mitten in einem Zeichen
filetype-Zip = ein ZIP-Archiv oder eine Arbeitsmappe
filetype-Archive = ein { $name }-Archiv
filetype-Compressed = mit { $name } komprimiert
filetype-Pdf = ein PDF
filetype-OldOffice = eine ältere Excel-, Word- oder Outlook-Datei oder eine mit Passwort
filetype-Picture = ein Bild
filetype-Rtf = RTF aus einer Textverarbeitung
filetype-Encrypted = verschlüsselt oder signiert
filetype-Json = JSON
filetype-Edi = eine EDI-Nachricht
filetype-Csv = eine CSV-Tabelle
filetype-Gzip = mit gzip gepackt
filetype-Mail = eine Mail
filetype-Workbook = eine Excel-Arbeitsmappe
filetype-OtherOffice = ein anderes Office-Dokument als xlsx

## Findings: XML

found-EndsBeforeClose = Die Datei endet, bevor <{ $name }> geschlossen ist
found-EndsInside = Die Datei endet in { $within }
found-Unexpected = In { $within } wurde { $wanted } erwartet, doch dort steht „{ $found }“
found-BadMarkup = Die Auszeichnung ist fehlerhaft: { $detail }
found-BadCharacter = Das Zeichen { $number } ist in XML nicht erlaubt
found-TextBeforeRoot = Vor dem ersten Element steht Text
found-TextAfterRoot = Nach dem Ende des Dokuments steht Text
found-SecondDocument = Hier beginnt ein zweites Dokument, doch eine Datei kann nur eines enthalten
found-CdataEndInText = „]]>“ ist im Text nicht erlaubt
found-ClosesNothing = </{ $name }> schließt nichts
found-WrongClose = </{ $closed }> schließt nicht das in Zeile { $line } geöffnete <{ $opened }>
found-TooDeep = Elemente sind tiefer als { $most } Ebenen verschachtelt
found-AttributeTwice = Das Attribut „{ $name }“ ist zweimal angegeben
found-OpenAttribute = Der Wert dieses Attributs ist nicht geschlossen oder enthält ein „<“
found-BareAmpersand = Ein bloßes „&“ ist in XML nicht erlaubt
found-NoXmlCharacter = { $reference } ist kein Zeichen, das XML erlaubt
found-HtmlEntity = { $reference } gehört zu HTML, nicht zu XML
found-UnknownEntity = Die Entität { $reference } ist unbekannt
found-DeclaredEntity = Die Entität { $reference } ist im DOCTYPE deklariert, und solche Entitäten werden nie aufgelöst
found-HyphensInComment = Ein Kommentar darf kein „--“ enthalten
found-LateDeclaration = Eine XML-Deklaration darf nur am Anfang der Datei stehen, und nur kleingeschrieben
found-BadDeclaration = „{ $value }“ ist kein gültiger Wert für { $name }
markup-Prolog = den ersten Zeilen, vor jedem Element
markup-Epilog = einer Auszeichnung nach dem Wurzelelement
markup-Tag = einem Tag
markup-ClosingTag = einem schließenden Tag
markup-Reference = einer Referenz
markup-Comment = einem Kommentar
markup-Cdata = einem CDATA-Abschnitt
markup-Instruction = einer Verarbeitungsanweisung
markup-Declaration = der XML-Deklaration
markup-Doctype = der DOCTYPE-Deklaration
expected-Word = „{ $word }“
expected-Space = ein Leerzeichen
expected-SpaceOrEnd = ein Leerzeichen oder „>“
expected-Name = ein Name
expected-QuotedValue = ein Wert in Anführungszeichen
expected-DeclarationOrEnd = eine Deklaration oder „]“

## Findings: what the queue has against a file

found-Conflict = Die Bestellung „{ $id }“ liegt schon als { $seq } vor, mit anderem Inhalt: { $differences }
found-ConflictWithPruned = Die Bestellung „{ $id }“ kam schon als { $seq }, mit anderem Inhalt; jene wurde inzwischen gelöscht
found-TwiceInFile = Die Bestellung „{ $id }“ steht zweimal in dieser Datei, mit verschiedenem Inhalt
found-ReplacedAndChanged = Diese Datei würde die Bestellung „{ $id }“ zugleich ersetzen und ändern
found-PossibleDuplicate = Die Bestellung „{ $id }“ hat dieselbe Nummer, dasselbe Datum, dieselbe Adresse und dieselben Positionen wie { $twin }, die unter anderem Namen oder aus anderer Quelle kam
found-UnknownOrder = Diese { $change } betrifft die Bestellung „{ $id }“ von „{ $buyer }“, die in der Quelle „{ $source }“ nicht eingegangen ist
found-UnknownOrderOfNoBuyer = Diese { $change } betrifft die Bestellung „{ $id }“ ohne Käufer, die in der Quelle „{ $source }“ nicht eingegangen ist
found-StaleChange = Diese { $change } hat die Nummer { $number }, doch zur Bestellung „{ $id }“, { $seq }, kam schon die Nummer { $newest }
found-TooLateForDone = Diese { $change } kommt zu spät: Die Bestellung „{ $id }“, { $seq }, ist erledigt
found-TooLateForCancelled = Diese { $change } kommt zu spät: Die Bestellung „{ $id }“, { $seq }, ist storniert
found-TooLateForPruned = Diese { $change } kommt zu spät: Die Bestellung „{ $id }“, { $seq }, ist abgeschlossen und wurde gelöscht
found-DoneBeforeDecision = Die Bestellung war erledigt, bevor jemand über diese { $change } entschieden hat
found-RefusedBeforeRestore = Diese Datei wurde vor der Wiederherstellung abgelehnt. Sie ließe sich jetzt annehmen, aber vielleicht nur, weil die Warteschlange den Versand ihrer Bestellung vergessen hat

## What stands in brackets after a finding

aside-InOrder = in Bestellung „{ $id }“
aside-InOrderNumber = in der { $number }. Bestellung der Datei
aside-InColumn = in der Spalte "{ $name }"
aside-InSheet = auf dem Blatt "{ $name }"
aside-InMember = in "{ $name }"
aside-InChangedOrder = in Bestellung „{ $id }“, wie sie nach dieser Änderung wäre
aside-OfItem = { $label }
aside-Differing = { $differences }

## Remedies. Each starts in lower case and has no full stop, so that it can also follow another.

remedy-Written = { $text }
remedy-Required = verlangt ist: { $condition }
remedy-GiveId = die Bestellung hat keine Nummer; geben Sie ihr eine
remedy-ShortenId = eine Bestellnummer hat höchstens { $most } Zeichen
remedy-MarkIdAsText = die Nummer „{ $id }“ ist keine ganze Zahl; wenn sie so stimmt, geben Sie der Bestellung idType="text"
remedy-GiveDate = geben Sie den Tag der Bestellung an, etwa 2024-03-25
remedy-GiveBuyer = geben Sie den Namen des Käufers an
remedy-GiveAddress = geben Sie die Lieferadresse an
remedy-AskForAddress = wenn das ein anderer Ort ist, fragen Sie den Absender nach der Adresse
remedy-AddLine = fügen Sie eine Position mit Artikel und Menge hinzu
remedy-OnlyForecasts = alle Positionen sind Vorschauen, mit denen noch nichts bestellt ist
remedy-GiveItemName = geben Sie den Namen des Artikels, seine Nummer oder beides an
remedy-GiveQuantity = geben Sie eine Menge über null an, oder lassen Sie die Position weg
remedy-GivePrice = geben Sie einen Preis ab null an
remedy-AskWhichIsMeant = fragen Sie den Absender, was gemeint ist
remedy-AskForCurrency = nichts wurde umgerechnet; fragen Sie den Absender, welche Währung gemeint ist
remedy-AskForUnit = nichts wurde umgerechnet, der Betrag der Position kann also falsch sein; fragen Sie den Absender
remedy-AskIfOwnLine = fragen Sie den Absender, ob es einzeln bestellt ist
remedy-AskHowToSplit = fragen Sie den Absender, wie die Position aufzuteilen ist
remedy-SplitByAddress = wenn die Ware aufgeteilt werden soll, geben Sie jeder Adresse eine eigene Position oder Menge
remedy-WriteIsoDay = schreiben Sie den Tag als Jahr-Monat-Tag, etwa 2024-03-25
remedy-WriteAgreedDay = schreiben Sie den Tag in der vereinbarten Form
remedy-WriteDigits = schreiben Sie nur Ziffern, mit einem Punkt vor den Nachkommastellen, etwa 1200.5
remedy-WriteEither = schreiben Sie { $one } oder { $other }
remedy-WriteNumbersAlike = schreiben Sie alle Zahlen der Datei auf dieselbe Weise
remedy-PositiveFactor = eine Basis oder ein Faktor muss größer als null sein
remedy-WriteFlag = schreiben Sie true oder false, oder lassen Sie es weg
remedy-KeepOne = behalten Sie die Angabe, die gemeint ist
remedy-SeeOriginal = die Datei der Bestellung enthält es so, wie es gesendet wurde
remedy-GiveParts = geben Sie die Teile als Elemente oder Attribute an
remedy-UseNote = schreiben Sie Bemerkungen in <note>
remedy-NameIt = nennen Sie es <{ $name }>
remedy-PutSideBySide = stellen Sie Bestellungen in <orders> nebeneinander
remedy-SendOnlyOrders = senden Sie eine Datei nur, wenn es eine Bestellung gibt
remedy-PassOn = nichts wurde übernommen; geben Sie das Dokument an die zuständige Stelle weiter
remedy-SplitFile = teilen Sie sie in kleinere Dateien
remedy-SendWhole = die Übertragung ist abgebrochen; senden Sie die ganze Datei noch einmal
remedy-SaveAsUtf8 = speichern Sie die Datei als UTF-8
remedy-CorrectDeclaration = berichtigen Sie die Deklaration
remedy-DeclareEncoding = lassen Sie das erzeugende Programm die Kodierung angeben, die es schreibt
remedy-Unpack = entpacken Sie sie
remedy-UnpackOrExport = entpacken Sie sie, oder exportieren Sie die Bestellung als XML
remedy-SendAsXml = senden Sie die Bestellung als Daten: als Tabelle, XML oder JSON
remedy-ExportAsXml = speichern Sie sie als xlsx, CSV oder XML; ein anderer Name wandelt eine Datei nicht um
remedy-SaveAsText = speichern Sie sie als reinen Text
remedy-MakeAnew = erzeugen Sie die Datei neu und senden Sie sie noch einmal
remedy-CorrectJson = berichtigen Sie das JSON an dieser Stelle
remedy-NameColumns = geben Sie ihr eine Kopfzeile wie Bestellnummer, Datum, Kunde, Adresse, Artikelnummer, Artikel, Menge, Preis
remedy-QuoteCell = setzen Sie eine Zelle, die das Trennzeichen enthält, in Anführungszeichen, und verdoppeln Sie jedes darin
remedy-WorkOutFormula = öffnen Sie die Datei in einer Tabellenkalkulation, prüfen Sie, dass die Zelle ihren Wert zeigt, und speichern Sie sie
remedy-FormatAsText = formatieren Sie ihre Spalte als Text und geben Sie die Zahl neu ein
remedy-LookInShop = sehen Sie im Shop nach, und setzen Sie sie dann fort, berichtigen oder stornieren Sie sie
remedy-ResumeIfRight = setzen Sie sie fort, wenn dies der neueste Export ist
remedy-Decrypt = senden Sie sie als reines XML
remedy-CloseSecret = schließen Sie das Element des Kennworts, und schreiben Sie darin & als &amp; und < als &lt;
remedy-CorrectMarkup = berichtigen Sie hier die Auszeichnung
remedy-Remove = entfernen Sie es
remedy-RemoveInvisible = entfernen Sie es; meist ist es unsichtbar
remedy-RemoveOrComment = entfernen Sie ihn, oder machen Sie ihn zum Kommentar
remedy-RemoveHyphen = entfernen Sie einen Bindestrich
remedy-WriteAs = schreiben Sie es als { $text }
remedy-WriteSpace = schreiben Sie &#160; oder ein gewöhnliches Leerzeichen
remedy-WriteCharacter = schreiben Sie das Zeichen selbst oder seine Nummer, etwa &#233;; XML kennt nur amp, lt, gt, quot und apos
remedy-WriteInPlace = schreiben Sie ihren Text an die Stelle
remedy-WriteForExample = schreiben Sie zum Beispiel { $name }="{ $example }"
remedy-CloseWith = schließen Sie es mit </{ $name }>, in derselben Schreibweise
remedy-CloseQuote = schließen Sie ihn mit einem geraden Anführungszeichen ({ $quote }), und schreiben Sie „<“ als &lt;
remedy-UseStraightQuotes = dies ist ein typografisches Anführungszeichen; die Auszeichnung braucht gerade (")
remedy-UseOrdinarySpaces = dies ist ein geschütztes Leerzeichen; die Auszeichnung braucht gewöhnliche
remedy-EscapeLessThan = für „<“ im Text schreiben Sie &lt;
remedy-PutDeclarationFirst = stellen Sie sie an den Anfang; wurden zwei Dokumente zusammengefügt, senden Sie jedes in einer eigenen Datei
remedy-OneDocumentEach = senden Sie jedes Dokument in einer eigenen Datei, oder fassen Sie Bestellungen im Standardformat in ein Element <orders>
remedy-CheckProgram = keine Bestellung braucht das; prüfen Sie das erzeugende Programm
remedy-GiveOwnIds = geben Sie jeder Bestellung eine eigene Nummer
remedy-NewIdOrChange = wenn dies eine neue Bestellung ist, geben Sie ihr eine eigene Nummer; wenn sie die frühere ändern soll, wenden Sie sich bitte an uns
remedy-EarlierHasFinished = die frühere Bestellung ist abgeschlossen und lässt sich nicht ersetzen
remedy-EarlierIsDone = die frühere Bestellung ist erledigt und lässt sich nicht ersetzen
remedy-EarlierIsBeingCancelled = die frühere Bestellung wird noch storniert und lässt sich nicht ersetzen
remedy-EarlierAwaitsDecision = zu { $seq } wartet eine { $change }; erst wenn darüber entschieden ist, lässt sie sich ersetzen
remedy-EarlierIsStranded = die Bestellung { $seq } lässt sich erst ersetzen, wenn die Einstellungen ihre Schritte wieder enthalten
remedy-TellWhoGotIt = die Bestellung wurde bei { $stages } weitergegeben, was sich nicht rückgängig machen lässt; sagen Sie dem Empfänger Bescheid
remedy-CancelOrResume = stornieren Sie sie, wenn es dieselbe Bestellung ist; sonst lassen Sie sie weiterlaufen, falls sie angehalten ist
remedy-SendAlone = senden Sie sie in einer eigenen Datei; dann wird sie aufbewahrt, bis die Bestellung eintrifft
remedy-SendApart = senden Sie die Änderung in einer eigenen Datei
remedy-KeptUntilOrderArrives = sie wird aufbewahrt und greift, wenn die Bestellung eintrifft
remedy-AlterByHand = wenn die Bestellung unter anderem Käufer oder anderer Quelle vorliegt, stornieren oder ändern Sie sie von Hand
remedy-NothingWasChanged = nichts wurde geändert
remedy-TellSenderAndDismiss = sagen Sie dem Absender Bescheid, und markieren Sie diese Datei dann als erledigt
remedy-TellSenderAndDecline = sagen Sie dem Absender Bescheid, und markieren Sie es dann auf der Seite der Bestellung als erledigt
remedy-DismissIfOnlyLate = wenn sie nur verspätet kam, markieren Sie diese Datei als erledigt; sonst bitten Sie den Absender um eine höhere Nummer
remedy-UseHigherNumber = wenn sie weiter gelten soll, senden Sie sie mit einer höheren Nummer noch einmal

## How one order differs from another

differs-LineGone = { $line } ({ $gist }) entfällt
differs-LineNew = { $line } ({ $gist }) ist neu
differs-Field = { $field } war { $old } und ist jetzt { $new }
differs-FieldOfLine = { $field } von { $line } war { $old } und ist jetzt { $new }
differs-More = und weiteres
term-Line = Position { $id }
term-Item = Position { $number }
term-Nothing = leer
term-Text = „{ $text }“

## Why a person must look at a change

doubt-Written = { $words }
doubt-CannotBeApplied = sie lässt sich gerade nicht anwenden ({ $why })
doubt-SameIdElsewhere = { $other } hat dieselbe Bestellnummer und könnte gemeint sein
doubt-CancellationWithLines = sie nennt Positionen und soll vielleicht nur diese stornieren
doubt-MarkedAsTest = der Absender hat sie als Test gekennzeichnet, die Bestellung aber nicht
doubt-BadSequence = ihre laufende Nummer ist keine ganze Zahl; sie kann älter sein als eine andere Änderung
doubt-NoSequence = sie hat keine laufende Nummer und kann außer der Reihe gekommen sein
doubt-BuildsOnMissing = sie baut auf Änderung { $number } auf, die nicht eingetroffen ist
doubt-LaterWasDecided = über eine spätere Änderung wurde ohne sie entschieden
doubt-MovesOnlyOne = sie verlegt die Bestellung oder eine Position mit derselben Adresse und sagt nicht, was mit der anderen geschieht
doubt-LeavesLinesOut = sie lässt Positionen aus und sagt nicht, ob sie bleiben; sie werden als bleibend gezeigt
doubt-RemovesUnknownLine = sie streicht Position „{ $line }“, die die Bestellung nicht hat
doubt-UnmatchedLine = Position „{ $line }“ passt zu keiner der Bestellung und wird als neu gezeigt
doubt-SplitOtherwise = Position „{ $line }“ ist in der Bestellung anders auf Lieferungen verteilt als in der Änderung
doubt-NewLineExists = Position „{ $line }“ gilt als neu, doch die Bestellung hat sie schon
doubt-SetWithoutParts = Position „{ $line }“ ist ein Set mit neuer Menge, doch seine Teile sind nicht genannt und bleiben, wie sie waren
doubt-MoreOrTotal = Position „{ $line }“ hat eine Menge über null, die eine Mehrmenge oder die neue Gesamtmenge sein kann; sie wird als Mehrmenge gezeigt
doubt-PartHasShipped = ein Teil der Bestellung ist geliefert, dies kann also nur den Rest ändern
doubt-LessThanShipped = von Position „{ $line }“ wird weniger verlangt, als geliefert wurde
doubt-UndoesAmendment = sie macht eine Berichtigung rückgängig: { $amendment }

## The daemon's reasons, in the history of orders, files, answers and stages

because-Explained = { $what }: { $detail }
because-Then = { $first }. { $second }
because-Listed = { $items }
because-Differs = { $difference }
because-Technical = { $detail }
because-Received = in Datei { $file_id }, { $name }
because-MarkedAsTest = der Absender hat sie als Test gekennzeichnet
because-ShopSays = der Shop führt sie nicht als offen ({ $why })
because-MayBeResend = sie könnte eine frühere Bestellung wiederholen
because-LooksLike = sie gleicht { $twin }
because-ReplacedWasHeld = die Bestellung, die sie ersetzt, war angehalten
because-ReplacedByOrder = ersetzt durch Bestellung Nr. { $seq }
because-ReplacedByFile = ersetzt durch Datei { $file_id }
because-Amended = von Hand geändert
because-SendersChange = die { $change } des Absenders in Datei { $file_id }
because-StaysAsItIs = laut Datei { $file_id } soll die Bestellung bleiben, wie sie ist
because-FinishedFirst = sie wurde abgeschlossen, während die { $change } in Datei { $file_id } wartete
because-StageNotUndone = Der Schritt { $stage } hat die Bestellung weitergegeben und lässt sich nicht rückgängig machen; sagen Sie dem Empfänger Bescheid
because-StagesNotUndone = Die Schritte { $stages } haben die Bestellung weitergegeben und lassen sich nicht rückgängig machen; sagen Sie den Empfängern Bescheid
because-OnlyWhen = nur wenn { $condition }
because-Attempt = Versuch { $number }
because-GaveUp = nach Versuch { $number } aufgegeben
because-HandedBack = sie wurde zurückgegeben
because-LeaseRanOut = die Zeit dafür ist abgelaufen
because-WaitTimedOut = die Wartezeit ist abgelaufen
because-DaemonEnded = orderdrop wurde während des Versuchs beendet
because-DaemonStopped = orderdrop wurde angehalten
because-ReceiverWasAway = der Empfänger war nicht erreichbar
because-WrongData = die Rückmeldung kann nicht stimmen: { $why }
because-WrongDataForLater = die Daten für die Antwort sind falsch: { $why }; senden Sie die Bestellung an die Stufe zurück, von der sie stammen
because-NothingOwed = nichts ist offen
because-RestIn = der Rest steht in { $seq }
because-RestOf = dies ist der Rest von { $seq }; geben Sie ihn frei, wenn die Ware da ist
because-PackedThoughCancelled = sie wurde während des Packens storniert; packen Sie sie aus und stornieren Sie erneut, oder lassen Sie sie ausliefern
because-FirstOrderCancelled = { $seq }, deren Rest dies ist, wurde storniert
because-ShipmentCorrected = die Lieferung von { $seq } wurde berichtigt, und nun ist anderes offen
because-NothingShippedYet = die Lieferung enthält nichts, also gibt es nichts zu avisieren
because-CannotStart = { $program } lässt sich nicht starten
because-ProgramAsksAgain = { $program } bittet um einen neuen Versuch
because-ProgramExited = { $program } endete mit Status { $status }
because-ProgramComplained = { $complaint }
because-ProgramKilled = { $program } wurde durch Signal { $signal } beendet
because-OutputTooLarge = erledigt, doch die Rückgabe ist größer als 1 MiB und wurde nicht gespeichert
because-OutputTooDeep = erledigt, doch die Rückgabe ist zu tief verschachtelt und wurde nicht gespeichert
because-OutputNotJson = erledigt, doch die Rückgabe ist kein JSON-Objekt ({ $error }) und wurde nicht gespeichert
because-NoAnswer = keine Antwort innerhalb von { $timeout }
because-CannotConnect = keine Verbindung
because-ReceiverAnswered = der Empfänger antwortete { $status }
because-ReceiverHasIt = der Empfänger antwortete { $status }, hat die Bestellung also schon
because-NoRedirects = Weiterleitungen wird nicht gefolgt
because-ReplyNotCxml = der Empfänger antwortete { $status }, und nicht in cXML
because-CxmlSays = das cXML des Empfängers meldet { $code } { $words }
because-MailNotSent = die E-Mail wurde nicht gesendet
because-MailRefused = der Mailserver hat abgelehnt
because-PausedBy = { $actor } hat ihn pausiert
because-Restored = die Warteschlange wurde aus einer Sicherung wiederhergestellt; nichts läuft weiter, bis jemand nachgesehen hat
because-DecisionForgotten = { $actor } hatte sie um { $at } gestoppt oder geändert; die eingespielte Sicherung weiß davon nichts
because-WorkersHandBack = jede Bestellung wird zurückgegeben
because-SentAgain = von { $actor } als Datei { $file_id } erneut gesendet
because-DismissedBy = von { $actor } abgelegt
because-PassedOn = an { $seq } weitergereicht, als diese eintraf
because-Mended = ihre Bestellungen sind fehlerfrei eingetroffen, die letzte in Datei { $file_id }
because-Erased = eine Bestellung darin wurde gelöscht
because-NowhereToAnswer = für die Quelle „{ $source }“ gibt es kein Ziel für Antworten
because-SourceIsGone = die Einstellungen kennen die Quelle { $source } nicht mehr; ihrem Absender kann nicht geantwortet werden
because-DataIsMissing = die Antwort soll mitteilen, was die Stufe { $stage } gemeldet hat, doch die Bestellung hat keine Stufe dieses Namens durchlaufen; wurde sie umbenannt, geben Sie ihr den alten Namen und versuchen Sie es erneut
because-ConfirmationWillSay = die Auftragsbestätigung wird es mitteilen
because-FileWasPruned = die Datei wurde gelöscht
because-OrderWasPruned = die Bestellung wurde gelöscht
because-FileIsAnswer = die Datei ist selbst eine Antwort
because-AnswersGoRound = binnen einer Stunde kamen über { $count }-mal Dateien ohne Bestellung; vielleicht beantwortet ein Programm unsere Empfangsbestätigungen
because-NoDespatchAdvice = das Format { $format } kennt kein Lieferavis

## Why something that was asked is not done

objection-NoSuchStage = es gibt keinen Schritt „{ $stage }“
objection-NoSuchRevision = die Bestellung hat keine Version { $revision }
objection-ChangedMeanwhile = die Bestellung wurde inzwischen geändert; sehen Sie sie sich noch einmal an
objection-NotAmended = die Bestellung wurde inzwischen geändert; nichts wurde übernommen, sehen Sie sie sich noch einmal an
objection-AnotherChange = zur Bestellung kam inzwischen eine weitere Änderung, in Datei { $file_id }; sehen Sie sie sich noch einmal an
objection-DoneMeanwhile = die Bestellung wurde erledigt, während ihre Änderung wartete; sagen Sie dem Absender Bescheid
objection-InvalidChange = mit dieser Änderung wäre die Bestellung ungültig: { $errors }
objection-InvalidAmendment = die Bestellung wäre ungültig: { $errors }
objection-NothingPacked = nichts wurde gepackt; halten Sie die Bestellung stattdessen an, oder stornieren Sie sie
objection-PromisedTooMuch = Position { $line }: Sagen Sie 0 bis { $ordered } zu
objection-NothingPromised = nichts wird zugesagt; stornieren Sie die Bestellung stattdessen
wrong-UnknownKey = der Schlüssel „{ $key }“ gehört nicht zu einer Lieferung
wrong-Misspelt = der Schlüssel „{ $key }“ soll wohl `{ $meant }` heißen
wrong-NoList = `{ $key }` muss eine Liste von Objekten sein
wrong-NoText = `{ $key }` muss Text sein
wrong-NoLineId = jeder Eintrag in `lines` braucht eine `line_id`
wrong-BadNumber = für Position „{ $line }“ muss `{ $key }` eine Zahl ab 0 sein
wrong-BadDay = für Position „{ $line }“ muss `delivery_date` ein Tag wie 2026-03-12 sein
wrong-NothingSaid = für Position „{ $line }“ fehlt `quantity` oder `delivery_date`
wrong-BadRest = `rest` muss "later" oder "never" sein
wrong-UnknownLine = die genannte Position „{ $line }“ gibt es in der Bestellung nicht
wrong-SeveralItems = mehrere Artikel haben die Positionsnummer „{ $line }“; nennen Sie sie der Reihe nach
wrong-TooMuch = Position „{ $line }“ hat { $quantity }, bestellt sind aber { $ordered }; ist das gewollt, geben Sie `"over": true` an
wrong-ParcelsDiffer = die Pakete enthalten { $in_parcels } von Position „{ $line }“, geliefert werden aber { $shipped }
wrong-NoPartDeliveries = Position „{ $line }“ ist unvollständig, und der Käufer verbietet Teillieferungen; fragen Sie ihn, und geben Sie `rest` als "later" oder "never" an
objection-SecretAltered = die Punkte stehen für ein Kennwort; lassen Sie sie unverändert, oder tippen Sie an ihrer Stelle das ganze Kennwort
objection-MayHoldSecret = diese Datei könnte ein Kennwort enthalten, das sich nicht verdecken lässt; nur der Betreiber kann sie holen
objection-Damaged = Bestellung { $seq } ist in der Warteschlange beschädigt und ruht, bis der Betreiber sie repariert hat
objection-BeyondMending = Bestellung { $seq } lässt sich aus der Warteschlange nicht reparieren; spielen Sie eine Sicherung ein oder löschen Sie die Bestellung
objection-Unfinished = Bestellung { $seq } ist nicht abgeschlossen; stornieren Sie sie zuerst oder lassen Sie sie ausliefern
objection-StillInDropFolder = Datei { $file_id } liegt noch im Eingangsordner; versuchen Sie es wieder, wenn der Dienst sie verschoben hat
objection-HoldsOtherOrders = die abgelehnte Datei { $file_id } enthält auch andere Bestellungen, die verloren gingen; erledigen Sie sie zuerst
