# French. A language model made this translation, and no native speaker has checked it.

## The frame of every page

language-name = Français
language = Langue
translated-by = Traduit par un modèle de langage. Certains messages restent en anglais.
skip-to-content = Aller au contenu
pages = Pages
overview = Aperçu
orders = Commandes
due = Échéances
files = Fichiers
log-out = Se déconnecter

## Words that several pages use

order = Commande
customer = Client
state = État
stage = Étape
source = Source
received = Reçu
total = Total
file = Fichier
outcome = Résultat
items = Articles
item = Article
sku = Référence
ship-to = Livrer à
ship-by = Expédier avant
order-date = Date de commande
any = Tous
yes = oui
no = non
search = Recherche
find = Rechercher
search-hint = Commande, client, adresse, article ou référence
reason = Motif, pour l’historique
optional = Facultatif
download = Télécharger
number = n° { $it }
and-more = et { $count } de plus
at-stage = à l’étape { $it }
until = jusqu’au
more-pages = Autres pages
first-page = Première page
next-page = Page suivante
leave-as-is = Ne rien changer
mark-dealt-with = Marquer comme traité
dealt-with = traité
upload-a-file = Envoyer un fichier
see-the-file = Voir le fichier

## The states of orders and files

state-queued = en attente
state-active = en cours
state-held = retenue
state-done = terminée
state-failed = en échec
state-cancelled = annulée
state-test = test
state-short = incomplète
state-over = en trop
state-back-order = reliquat
state-untold = expéditeur non prévenu
state-accepted = accepté
state-duplicate = doublon
state-rejected = refusé
state-open = refusé, non traité

## Logging in, and what went wrong

log-in = Se connecter
login-name = Nom
login-password = Mot de passe
login-token = Jeton
login-with-token = Se connecter plutôt avec un jeton
login-where-token = La personne qui gère orderdrop a le jeton. Il se trouve en général dans le fichier « token » du dossier de données.
login-wrong-token = Ce n’est pas le bon jeton.
login-wrong-password = Le nom ou le mot de passe est incorrect.
login-too-often = Trop d’essais infructueux. Attendez une minute et réessayez.
login-stale-link = Ce lien a déjà servi ou a expiré.
problem = Cela n’a pas fonctionné
problem-403 = Vous n’y êtes pas autorisé
problem-404 = Introuvable
problem-409 = Ce n’est pas possible pour l’instant
problem-503 = Les commandes sont inaccessibles pour l’instant
go-back = Retour
to-overview = Vers l’aperçu

## The overview

offline = orderdrop ne répond pas ; l’affichage n’est peut-être plus à jour.
stage-paused = L’étape { $it } est en pause ; ses commandes attendent.
try-stage-now = Essayer maintenant
resume-stage = Reprendre
pause-a-stage = Mettre une étape en pause
pause-stage = Mettre { $it } en pause
flow = Déroulement
flow-arriving = À l’arrivée
flow-in-folders = dans les dossiers
flow-checked = Contrôlés
flow-taken = Acceptés
flow-sent-before = Déjà envoyés
flow-refused = Refusés
flow-then = Puis chaque commande
flow-queue = Dans la file
flow-empty = vide
kind-worker = travail
kind-wait = attente
kind-command = programme
kind-webhook = autre système
kind-folder = dossier
kind-email = e-mail
kind-answer = réponse
kind-backorder = reliquat
kind-change = une modification
kind-cancellation = une annulation
too-late = trop tard
needs-a-person = À traiter
needs-no-one = Rien.
changes-waiting = Modifications et annulations
refused-files = Fichiers refusés
orders-failed = Commandes en échec
orders-held = Commandes retenues
stuck-in = Bloqués dans { $it }
last-day = Fichiers des dernières 24 heures
busiest-hour = au plus { $count } par heure
drop-folders = Dossiers de dépôt
left-unfinished = incomplet(s)
left-ignored = ignoré(s)

## Lists of orders

what-must-ship = À expédier
overdue = en retard
span-today = D’ici aujourd’hui
span-tomorrow = D’ici demain
span-week = Sous une semaine
span-all = Toutes celles datées
nothing-due = Aucune commande ouverte n’est à échéance.
list-all = Toutes
list-short = Livrées en partie
list-back-orders = Reliquats
list-untold = Expéditeurs à prévenir
export-all = Tout exporter :
export-matches = Exporter les résultats :
received-since = Reçues depuis
no-order-matches = Aucune commande ne correspond.
no-orders-yet = Aucune commande pour l’instant. Elles apparaissent ici dès qu’un fichier arrive.
refused-matches = Fichiers refusés correspondants
all-refused-matches = Voir tous les fichiers refusés correspondants
exactly-that-id = Avec exactement ce numéro :
select-one = Sélectionner { $it }
select-page = { $count ->
    [one] Sélectionner celle-ci
   *[other] Sélectionner ces { $count }
}
select-all = Tout sélectionner, sur toutes les pages
nothing-selected = Cochez d’abord au moins une commande.
done-for = { $count ->
    [one] Fait pour { $count } commande
   *[other] Fait pour { $count } commandes
}
not-done-for = { $count ->
    [one] Impossible pour { $count } commande
   *[other] Impossible pour { $count } commandes
}
back-to-list = Retour à la liste
why-hold = Mise en attente
why-failed = Aucun motif n’a été donné
why-wait = Attend à l’étape { $it }
why-postponed = Prochain essai :

## Acting on orders

action-approve = Approuver
action-resume = Lever l’attente
action-retry = Réessayer
action-skip = Fait à la main
action-hold = Retenir
action-back = Revenir d’une étape
action-cancel = Annuler la commande
action-told = J’ai prévenu l’expéditeur
release-back-orders = Libérer pour la préparation
ship-after-all = L’expédier quand même
is-unpacked = Déballée ; l’annuler
cancel-selected = Annuler les commandes
confirm-skip = Passer cette étape sans l’exécuter ?
confirm-cancel = Annuler et défaire les étapes terminées ? C’est définitif.

## One order

order-titled = Commande { $it }
revision = Version { $it }
revisions = Versions
earlier-revision = Voici la commande avant une modification.
see-current = Voir la version actuelle
being-cancelled = en cours d’annulation
being-undone = le travail antérieur est en train d’être défait
waits-change = La modification de l’expéditeur attend une décision
waits-cancellation = L’annulation de l’expéditeur attend une décision
too-late-change = La commande était terminée avant toute décision sur la modification. Prévenez l’expéditeur.
too-late-cancellation = La commande était terminée avant toute décision sur l’annulation. Prévenez l’expéditeur.
what-differs = Quoi
so-far = Jusqu’ici
now-wanted = Désormais demandé
taken-out = supprimé
not-ordered = non commandé
other-contents = le même nom, avec un autre contenu
sender-says = L’expéditeur écrit :
take-care = Attention :
accepting-undoes = L’accepter défait { $it }.
cannot-undo = La commande a été transmise à l’étape { $it }, sans retour possible. Prévenez son destinataire.
accept-change = Accepter la modification
accept-cancellation = Accepter l’annulation
decline = Refuser
later-file-refused = Un fichier ultérieur concernant cette commande a été refusé.
has-twin = Une commande aux mêmes numéro, date, adresse et articles est arrivée sous un autre nom ou d’une autre source.
see-twin = Voir cette commande
wanted = Souhaitée
wanted-on = le
wanted-from = à partir du
wanted-by = avant le
came-in = Arrivé dans
part = Composant :
unit-price = Prix unitaire
promised = Promis
shipped = Expédié
owed = Dû
total-ordered = Total commandé
in-place-of = À la place de
rest-is-in = Le reste est dans le reliquat nº { $it }.
is-rest-of = Ceci est le reste du nº { $it }.
untold-title = Appelez l’expéditeur ou écrivez-lui. Son format ne peut pas dire ceci :
untold-accepted = Ce que nous avons promis
untold-shipped = Ce qui a vraiment été expédié, et ce qui suivra
untold-cancelled = Nous avons annulé ce qui restait à livrer
untold-change-accepted = Sa modification est acceptée
untold-change-declined = Sa modification est refusée, la commande reste inchangée
untold-cancellation-accepted = Seul le reste est annulé ; ce qui a été expédié demeure
untold-cancellation-declined = Son annulation est refusée, la commande est maintenue
first-of-items = Voici les premiers de { $count } articles. Un export les contient tous.
stages-reported = Retours des étapes
history = Historique
by-whom = par { $it }
of-undo = Retour en arrière : { $it }

## What happened to an order

event-received = Reçue
event-entered = Arrivée à
event-skipped = Inutile
event-claimed = Commencée
event-extended = Délai prolongé
event-released = Rendue
event-postponed = Reportée
event-expired = Sans réponse à temps
event-interrupted = Interrompue
event-completed = Achevée
event-failed = En échec
event-held = Retenue
event-resumed = Libérée
event-retried = Réessayée
event-done-by-hand = Faite à la main
event-sent-back = Renvoyée
event-cancelling = Annulation demandée
event-cancelled = Annulée
event-done = Terminée
event-change-waiting = L’expéditeur demande une modification ou une annulation
event-change-declined = Modification refusée
event-change-withdrawn = Modification retirée
event-changed = Modifiée
event-too-late = La modification est arrivée trop tard
event-possible-duplicate = Peut-être un doublon
event-back-ordered = Reliquat créé
event-corrected = Expédition corrigée
event-untold = L’expéditeur n’a pas pu être prévenu
event-told = L’expéditeur a été prévenu de vive voix

## The fields of an order

recipient = Destinataire
field-id = { order }
field-order-date = { order-date }
field-customer-name = { customer }
field-customer-id = Numéro de client
field-ship-address = { ship-to }
field-ship-to = { ship-to }
field-currency = Devise
field-test = Commande de test
field-item-name = { item }
field-sku = { sku }
field-unit = Unité
field-unit-price = { unit-price }
field-parts = Composants
field-name = Nom
field-street = Rue
field-city = { city }
field-postcode = { postcode }
field-region = { region }
field-country = { country }
field-phone = Téléphone
field-email = E-mail
field-delivery = Livraison
field-from = À partir du
field-by = Avant le
field-ship-by = Expédier avant le
field-terms = Conditions
field-carrier = Transporteur
field-tracking = Numéro de suivi
field-parcels = Colis
field-rest = Le reste
field-over = Plus que commandé
field-pickup = Enlèvement
field-partial = Livraison partielle
field-notes = Remarques
field-contact = Contact
field-code = Code du lieu
field-bill-to = Facturer à
field-references = Références
field-buyer = De l’acheteur
field-contract = Contrat
field-cost-centre = Centre de coûts
field-charges = Frais et remises
field-stated = Totaux de l’expéditeur
field-net = HT
field-tax = Taxe
field-gross = TTC
field-attachments = Pièces jointes
field-extra = Autres précisions
field-lines = Articles
field-line-id = Ligne
field-quantity = Quantité
field-delivery-date = Date de livraison
field-seller-sku = Notre référence
field-buyer-sku = Référence de l’acheteur
field-gtin = GTIN
field-variant = Variante
field-description = Description
field-stated-total = Montant de l’expéditeur
field-tax-percent = Taxe en pourcentage

## Answers to the sender

told-sender = Réponses à l’expéditeur
see-answer = Le document
says-accepted = Confirmation de commande
says-shipped = Avis d’expédition
says-receipt = Accusé de réception
says-cancelled = Nous avons annulé la commande
says-change-accepted = La modification est acceptée
says-change-declined = La modification est refusée
says-cancellation-accepted = L’annulation est acceptée
says-cancellation-declined = L’annulation est refusée
answer-owed = pas encore envoyé
answer-sent = envoyé
answer-skipped = inutile
answer-failed = impossible à rédiger
answer-refused = refusé par son destinataire

## Amending

amend = Modifier
amend-titled = Modifier la commande { $it }
amend-now = Modifier la commande
address = Adresse
street-lines = Rue, une ligne par élément
postcode = Code postal
city = Ville
region = Région
country = Pays
note-lines = Remarques, une par ligne
zero-takes-out = Une quantité de 0 retire l’article.
this-undoes = Cela défait { $it }.
starts-again = La commande repart ensuite de sa première étape.

## Picking and packing

pick-list = Liste de prélèvement
packing-slip = Bon de livraison
packing-slips = Bons de livraison
print = Imprimer
barcode = Code-barres de la commande
order-count = { $count ->
    [one] { $count } commande
   *[other] { $count } commandes
}
for-orders = Pour les commandes
left-out = Omises, car elles ne sont pas à expédier maintenant :
too-much-to-print = C’est trop pour une seule impression. Sélectionnez moins de commandes.
ordered = Commandé
packed = Emballé
pack = Emballer
not-to-pack = Cette commande n’attend pas d’être emballée.
rest-in-full = Les articles non affichés restent tels quels : complets, sauf indication contraire.
part-of = Partie de
to-follow = À suivre
tracking-lines = Numéros de suivi, une ligne par colis
goods-pack = Emballer
goods-by-hand = Emballée à la main
goods-correct = Corriger l’expédition
goods-promise = Promettre moins, ou plus tard
goods-column-pack = Emballé
goods-column-by-hand = Expédié
goods-column-correct = Expédié
goods-column-promise = Promis
goods-submit-pack = Emballé
goods-submit-by-hand = Ceci a été expédié
goods-submit-correct = Corriger
goods-submit-promise = Approuver ainsi
goods-told-by-hand = L’acheteur sera avisé que ces marchandises sont en route. Indiquez ce qui a vraiment été expédié.
goods-told-correct = L’acheteur recevra un avis d’expédition qui remplace le précédent.
goods-told-promise = La confirmation indiquera ces quantités et ces dates. Une date laissée vide ne change pas.
back-order-follows-correction = D’autres quantités modifient aussi le reliquat, sauf s’il a été commencé, modifié ou annulé.
is-that-right = Ce n’est pas la quantité complète, ou c’est davantage. Est-ce exact ?
expected = Attendu
that-is-right = Oui, c’est exact
rest-later = Oui, le reste suivra
rest-never = Oui, le reste ne suivra pas
wants-all-at-once = Cet acheteur interdit les livraisons partielles. Demandez-lui avant d’en envoyer une.
no-back-orders = Aucun reliquat n’est créé ici. Si le reste doit suivre, c’est à vous d’y veiller.
row-unread = La quantité ou la date de la ligne { $it } est illisible.

## Files

file-search-hint = Nom de fichier, commande ou client
no-files-yet = Aucun fichier n’est encore arrivé.
no-file-matches = Aucun fichier ne correspond.
see-unfinished = Voir les fichiers incomplets ou ignorés
upload-drop = Déposez des fichiers de commande sur cette page, ou
upload-choose = choisissez des fichiers
upload-needs-script = L’envoi nécessite JavaScript.
upload-not-taken = non pris
upload-unknown = On ignore s’il est arrivé ; il est peut-être trop gros. Le renvoyer est sans risque.
upload-take = Prendre ce fichier
upload-leave = Ne pas le prendre
files-in-it = Les fichiers qu’il contient
in-row = Ligne { $it } :
changes-in-it = Modifications et annulations
file-taken = Pris :
file-duplicate = Rien de nouveau. Déjà reçu :
file-nothing-taken = Rien n’en a été pris.
file-partly-taken = Seul ceci a été pris :
see-later-file = Voir la suite
corrects = Reprend ou corrige
original = Original
never-read = Jamais lu
bytes = octets
what-is-wrong = Ce qui ne va pas, et où
the-file = Le fichier
tell-sender = Prévenir l’expéditeur
copy-report = Copier le rapport
copied = Copié
download-report = Télécharger le rapport
see-report = Le rapport
correct-here = Corriger ici
resubmit = Soumettre le fichier corrigé
resubmit-hint = L’original est conservé et lié au fichier corrigé.
unread-letters = Le texte contient encore � à la place d’une lettre illisible. Revenez en arrière et corrigez-la.
other-ways = Autres possibilités
replay = Réessayer tel quel
replay-hint = Après correction de nos réglages ou de nos tables.
replace = Remplacer la commande précédente
replace-confirm = Mettre cette commande à la place de la précédente ?
replace-hint = Ce qui a été fait pour elle est d’abord défait.
as-new = La prendre comme une autre commande
as-new-confirm = La prendre en plus de la précédente ? Les deux seront livrées.
as-new-hint = Si l’expéditeur a réutilisé le même numéro.
as-order = La prendre comme commande
as-order-confirm = Prendre cette modification comme nouvelle commande ? Elle sera livrée.
as-order-hint = Si la commande qu’elle modifie n’arrivera jamais.
take-sound = Prendre les commandes valides
take-sound-hint = Les autres restent refusées.
how-dealt-with = Comment, pour mémoire

## What can be wrong with a file, by the finding's code

finding-bad-order-id = Le numéro de commande manque ou est inutilisable
finding-no-customer = Le nom du client manque
finding-no-ship-address = L’adresse de livraison manque
finding-unknown-place = Un lieu n’est indiqué que par un code inconnu
finding-no-items = La commande n’a aucun article
finding-malformed-file = Le fichier est illisible
finding-member-skipped = Un de ses fichiers a été ignoré
finding-order-skipped = Une commande n’est pas à préparer
finding-shop-status = La boutique ne l’indiquait pas comme ouverte
finding-no-item-name = Un article n’a ni nom ni référence
finding-bad-date = La date manque ou est impossible
finding-ambiguous-date = La date peut se lire de deux façons
finding-bad-quantity = Une quantité manque ou n’est pas positive
finding-bad-price = Un prix est inutilisable
finding-ambiguous-number = Un nombre peut se lire de deux façons
finding-bad-flag = On ne sait pas s’il s’agit d’un test
finding-repeated-field = Une donnée figure deux fois
finding-misplaced-element = Une commande ou un article est mal placé
finding-conflict = Cette commande est déjà arrivée avec un autre contenu
finding-unknown-order = La commande à modifier n’est pas arrivée
finding-stale-change = Une modification plus récente est déjà arrivée
finding-too-late = La commande à modifier est terminée
finding-not-an-order = Ce n’est pas une commande dans un format connu
finding-malformed-xml = Le fichier n’est pas du XML bien formé
finding-bad-encoding = Les caractères du fichier sont illisibles
finding-truncated = Le fichier est vide ou tronqué
finding-too-large = Le fichier est trop gros
finding-too-deep = Le fichier est trop imbriqué
finding-crashed = Le fichier n’a pas pu être lu et a été mis de côté
finding-refused-before = Ce fichier a été refusé à son arrivée
finding-test-order = L’expéditeur a marqué cette commande comme test
finding-possible-duplicate = C’est peut-être une commande déjà reçue
finding-total-differs = Les montants ne font pas le total de l’expéditeur
finding-currency-differs = Un montant est dans une autre devise
finding-unit-differs = Un prix vaut pour une autre unité que la quantité
finding-unread-value = Une précision n’a pas pu être lue
finding-path-selects-nothing = Une donnée recherchée n’est pas dans le fichier
finding-unknown-element = Le fichier contient un élément inconnu
finding-unknown-attribute = Le fichier contient un attribut inconnu
finding-wrong-encoding-label = Le fichier annonce un mauvais encodage
finding-rounded = Un prix ou une quantité a été arrondi
finding-several-addresses = Un second lieu de livraison est nommé, et une seule adresse a été retenue
finding-too-many-findings = Seules les premières erreurs sont listées
no-such-order = Cette commande n’existe pas ici. Elle a peut-être été purgée.
decide-first = L’expéditeur demande une modification ou une annulation. Décidez-en d’abord.
change-back-order = Une partie a été expédiée et le reste est dans un reliquat. Modifiez celui-ci.
end-hold-first = Elle est en attente. « Lever l’attente » la fait repartir.
not-as-it-is = Ce n’est pas possible dans l’état actuel de la commande.

## Small words that facts are made of

queue-number = n° { $it }
noun-change = modification
noun-cancellation = annulation
day-in-words = { $day } { $month } { $year }
month-1 = janvier
month-2 = février
month-3 = mars
month-4 = avril
month-5 = mai
month-6 = juin
month-7 = juillet
month-8 = août
month-9 = septembre
month-10 = octobre
month-11 = novembre
month-12 = décembre

## The letter to a file's sender

letter-greeting = Madame, Monsieur,
letter-refused = Nous n’avons pas pu accepter votre fichier { $file } du { $day } et n’en avons pris aucune commande.
letter-partly-refused = Nous n’avons pu accepter qu’une partie de votre fichier { $file } du { $day }. Ce qui est signalé plus bas n’a pas été pris.
letter-taken = Nous avons accepté votre fichier { $file } du { $day }.
letter-duplicate = Votre fichier { $file } du { $day } nous était déjà parvenu. Rien n’a été pris deux fois.
letter-about = Le fichier concerne :
letter-order = Commande { $id }
letter-order-of = Commande { $id } de { $customer }
letter-an-order-of = Une commande de { $customer }
letter-errors = Voici ce qui a fait obstacle :
letter-warnings = Veuillez également noter :
letter-line = La ligne { $line } du fichier porte : { $text }
letter-questions = N’hésitez pas à nous contacter pour toute question.
letter-closing = Cordialement
finding-refused = Nous ne pouvons pas accepter cette commande en l’état

## Findings: the built-in rules

found-BadOrderId = Le numéro de commande n’est pas valable
found-NoDate = La date de la commande manque
found-NoCustomer = Le nom du client manque
found-NoShipAddress = L’adresse de livraison manque
found-OnlyPlaceCode = Il n’y a pas d’adresse de livraison, seulement le code « { $code } »
found-UnknownPlace = L’article { $item } doit aller au lieu « { $code } », qui est inconnu
found-PlaceByName = L’article { $item } est pour « { $name } », sans adresse ; celle de la commande s’applique
found-NoItems = La commande doit avoir au moins un article
found-NoItemName = L’article { $item } n’a ni nom ni référence
found-NoQuantity = L’article { $item } n’a pas de quantité
found-QuantityNotAboveZero = La quantité { $quantity } de l’article { $item } n’est pas supérieure à zéro
found-NegativePrice = Le prix { $price } de l’article { $item } est négatif
found-RuleBroken = La commande enfreint la règle « { $rule } »
found-RuleMessage = { $message }
found-TestOrder = L’expéditeur a marqué cette commande comme un test

## Findings: amounts and values

found-LineTotalDiffers = Le total indiqué pour l’article { $item } est { $stated }, mais sa quantité, son prix et ses frais donnent { $expected }
found-NetDiffers = Le total hors taxes indiqué est { $stated }, mais les lignes et les frais donnent { $expected }
found-GrossDiffers = Le total TTC indiqué est { $stated }, mais les lignes, les frais et les taxes donnent { $expected }
found-GrossFarFromNet = Le total TTC indiqué est { $stated }, mais hors taxes les lignes et les frais donnent { $expected }
found-CurrencyDiffers = Ce montant est en « { $found } », mais la commande est en « { $currency } »
found-UnitDiffers = Le prix est pour l’unité « { $priced } », mais la quantité est en « { $unit } »
found-Rounded = { $sum } a été arrondi à { $kept }
found-SetPriceRounded = Le prix de ce lot, tiré de celui de ses éléments, a été arrondi à { $price }
found-BadDate = « { $text } » { $why }
found-BadNumber = « { $text } » { $why }
found-NoUsableNumber = { $sum } ne donne aucun nombre utilisable
found-AmbiguousDate = « { $text } » peut être le { $one } ou le { $other }
found-AmbiguousNumber = « { $text } » peut être { $one } ou { $other }
found-PointInTwoWays = Le point de « { $doubted } » séparerait les milliers, ce qu’il ne peut pas faire dans « { $witness } »
found-BadFlag = « { $text } » n’est ni true ni false
found-Repeated = « { $name } » est donné plusieurs fois
found-Unread = Un détail n’a pas été lu : { $why }
found-NotBase64 = il n’est pas en base64
found-PlainText = il est donné en simple texte
found-NoWarningCode = ce n’est pas le code d’un avertissement
found-SplitDiffers = les livraisons ne font pas les { $whole } de la ligne, qui reste donc entière
found-NoSuchSet = Ceci fait partie de la ligne « { $line } », mais ce lot est introuvable ; cela reste une ligne
found-SecondAddress = Ceci est une autre adresse de livraison, et une seule est gardée
value-NoDate = n’est pas une date
value-NoSuchDay = n’est pas un jour du calendrier
value-UnknownMonth = n’est pas une date, ou nomme le mois dans une langue que nous n’attendons pas
value-ShortYear = a une année abrégée, qui peut appartenir à deux calendriers
value-YearOutside = a une année hors de { $first } à { $last }
value-OtherCalendar = est peut-être dans le calendrier de { $locale }, qui n’est pas pris en charge
value-NotOfPattern = n’est pas une date de la forme { $pattern }
value-NoNumber = n’est pas un nombre
value-NotOfLocale = n’est pas un nombre tel que l’écrit { $locale }
value-TooManyDigits = a plus que les 28 chiffres qui peuvent être gardés exactement

## Findings: what a document is

found-UnknownFormat = Ce n’est pas une commande d’un format connu : sa racine est <{ $root }>
found-NoNewOrder = Ceci est { $what }, et non une nouvelle commande
found-ChangeNotTaken = Ceci est la modification d’une commande, et non une nouvelle commande
found-CancellationNotTaken = Ceci est l’annulation d’une commande, et non une nouvelle commande
found-EmptyList = Cette liste de commandes ne contient aucun <order>
found-NotNative = Ce <{ $name }> n’est pas au format natif, et aucun autre format ne lui convient
found-UnknownElement = L’élément <{ $name }> n’a pas de sens ici
found-MisspeltElement = L’élément <{ $name }> n’a pas de sens ici ; s’agit-il de « { $meant } » ?
found-UnknownAttribute = L’attribut « { $name } » n’a pas de sens ici
found-MisspeltAttribute = L’attribut « { $name } » n’a pas de sens ici ; s’agit-il de « { $meant } » ?
found-StrayOrder = <{ $name }> ressemble à une commande et serait omis
found-NestedOrder = <{ $name }> se trouve dans une autre commande et serait omis
found-StrayLine = <{ $name }> ressemble à une ligne de commande et serait omis
document-cxml = un document cXML de type { $value }
document-cart = un panier punch-out (cXML { $value })
document-ubl = un document UBL de type { $value }
document-opentrans = un document openTRANS de type { $value }
document-of-type = un document de type { $value }
document-change = la modification d’une commande
document-change-of-type = la modification d’une commande (type { $value })
document-change-by-line = la modification d’une commande (une ligne indique { $value })
document-for-other-purpose = le double, la modification ou l’annulation d’une commande (objet { $value })
document-copy = la copie d’une commande
document-has-refund = une partie a été remboursée
document-has-less = il reste à expédier moins de "{ $value }" que commandé
document-has-cancelled-line = l’acheteur a annulé une ligne ou le demande
document-response = la réponse à une commande
document-buyers-answer = la réponse d’un acheteur au sujet d’une commande antérieure
document-blanket-order = une commande ouverte, dont les livraisons sont appelées plus tard
document-balance = un solde de commande
document-return = un retour de marchandises
document-forecast = une prévision
document-invoice = une facture (Factur-X ou ZUGFeRD)
document-invoice-approval = l’approbation d’une facture
document-schedule-or-invoice = un calendrier, un devis, une facture ou un avoir (type { $value })
document-settlement = le décompte de marchandises déjà livrées (type { $value })
document-may-cancel-a-change = dans Order-X, elle pourrait aussi annuler une modification antérieure, et non la commande
document-unnumbered-change = Order-X ne numérote pas ses modifications et ne dit pas si une ligne omise reste

## Findings: the file and its letters

found-FileTooLarge = Le fichier dépasse la limite de { $limit }
found-TooManyLines = Le fichier a plus de { $most } lignes de commande
found-TooMuchWork = Lire ce fichier selon la correspondance « { $mapping } » demande trop de travail
found-Crashed = Le programme s’est arrêté { $times } fois de suite en lisant ce fichier, qui a donc été écarté sans être lu
found-TooManyErrors = Seules les { $most } premières erreurs sont indiquées
found-TooManyWarnings = Seuls les { $most } premiers avertissements sont indiqués
found-NearSecret = Il y a une erreur dans ou après un secret, qui n’est pas montré
found-NotXml = Le fichier est { $what }, où aucune commande ne peut être lue
found-Utf32 = Le fichier est en UTF-32, qui n’est pas pris en charge
found-UnknownEncoding = L’encodage déclaré « { $label } » n’est pas pris en charge
found-BadByte = L’octet { $byte }, à la position { $offset }, n’est pas du { $encoding } valable
found-LooksLikeUtf8 = Le fichier se dit en « { $label } », mais ressemble à de l’UTF-8 ; les deux donnent d’autres lettres
found-WrongEncodingLabel = Le fichier se dit en « { $label } », mais il est en { $encoding } et a été lu ainsi
found-Empty = Le fichier est vide
found-PointBesideCommas = "{ $doubted }" peut désigner des milliers, car "{ $witness }" dans le même fichier a une virgule décimale ou des points entre les milliers
found-UnknownJson = Ce JSON n’est dans aucun format de commande connu
found-NoHeader = Aucune ligne de ce tableau ne nomme à la fois une quantité et un article
found-NoRows = Ce tableau n’a aucune commande sous son en-tête
found-NothingInside = Le fichier est { $what } et ne contient aucun fichier qui puisse être une commande
found-OrderSkipped = La commande "{ $id }" n’est pas à préparer et n’a pas été mise en file ({ $why })
found-HeldByShop = La commande "{ $id }" n’est pas simplement ouverte et est retenue ({ $why })
found-OpenInShop = La commande "{ $id }" est ouverte dans cet export et encore retenue ici ({ $seq })
found-BadJson = Le JSON est incorrect : { $detail }
found-DamagedFile = Le fichier est { $what }, mais il est endommagé : { $detail }
found-TooManyCells = Cette ligne a { $cells } cellules, et l’en-tête en a { $width }
found-QuoteRunsOn = Un guillemet n’est pas fermé, si bien que cette cellule déborde sur les lignes suivantes
found-CellWithoutValue = Cette cellule a une formule sans valeur : { $text }
found-RoundedCell = Un tableur a arrondi un long nombre à { $text }
found-LockedMember = Un fichier de l’archive est protégé par un mot de passe
found-SameNameTwice = Deux fichiers de l’archive ont le même nom
found-JsonEndsEarly = Le JSON se termine avant d’être complet
found-OpenQuote = Le fichier se termine avant que ce guillemet soit fermé
found-EndsInRow = Le fichier se termine au milieu d’une ligne
found-FileEndsEarly = Le fichier est { $what }, mais sa fin manque
found-UnpacksTooLarge = Une fois décompressé, le fichier dépasse { $limit }
found-TooManyMembers = Le fichier contient plus de { $most } fichiers
found-PackedTooDeep = Des fichiers sont emboîtés sur plus de { $most } niveaux
found-MemberSkipped = "{ $name }" ne peut pas être une commande et a été ignoré
found-MailTextSkipped = Le texte du courriel lui-même n’a pas été lu
found-HasHoles = Le fichier a des caractères NUL là où son texte n’a jamais été écrit
found-EndsInCharacter = Le fichier se termine au milieu d’un caractère
filetype-Zip = une archive ZIP ou un classeur
filetype-Archive = une archive { $name }
filetype-Compressed = compressé avec { $name }
filetype-Pdf = un PDF
filetype-OldOffice = un ancien fichier Excel, Word ou Outlook, ou un fichier protégé par un mot de passe
filetype-Picture = une image
filetype-Rtf = du RTF de traitement de texte
filetype-Encrypted = chiffré ou signé
filetype-Json = du JSON
filetype-Edi = un message EDI
filetype-Csv = un tableau CSV
filetype-Gzip = compressé avec gzip
filetype-Mail = un courriel
filetype-Workbook = un classeur Excel
filetype-OtherOffice = un document bureautique autre que xlsx

## Findings: XML

found-EndsBeforeClose = Le fichier se termine avant que <{ $name }> soit fermé
found-EndsInside = Le fichier se termine dans { $within }
found-Unexpected = On attendait { $wanted } dans { $within }, mais il y a « { $found } »
found-BadMarkup = Le balisage est erroné : { $detail }
found-BadCharacter = Le caractère { $number } n’est pas permis en XML
found-TextBeforeRoot = Il y a du texte avant le premier élément
found-TextAfterRoot = Il y a du texte après la fin du document
found-SecondDocument = Un second document commence ici, mais un fichier ne peut en contenir qu’un
found-CdataEndInText = « ]]> » n’est pas permis dans le texte
found-ClosesNothing = </{ $name }> ne ferme rien
found-WrongClose = </{ $closed }> ne ferme pas <{ $opened }>, ouvert à la ligne { $line }
found-TooDeep = Des éléments sont imbriqués sur plus de { $most } niveaux
found-AttributeTwice = L’attribut « { $name } » est donné deux fois
found-OpenAttribute = La valeur de cet attribut n’est pas fermée, ou contient un « < »
found-BareAmpersand = Un « & » seul n’est pas permis en XML
found-NoXmlCharacter = { $reference } n’est pas un caractère permis en XML
found-HtmlEntity = { $reference } appartient à HTML, et non à XML
found-UnknownEntity = L’entité { $reference } est inconnue
found-DeclaredEntity = L’entité { $reference } est déclarée dans le DOCTYPE, et de telles entités ne sont jamais développées
found-HyphensInComment = Un commentaire ne peut pas contenir « -- »
found-LateDeclaration = Une déclaration XML ne peut figurer qu’au début du fichier, et en minuscules
found-BadDeclaration = « { $value } » n’est pas une valeur valable pour { $name }
markup-Prolog = ses premières lignes, avant tout élément
markup-Epilog = le balisage qui suit l’élément racine
markup-Tag = une balise
markup-ClosingTag = une balise fermante
markup-Reference = une référence
markup-Comment = un commentaire
markup-Cdata = une section CDATA
markup-Instruction = une instruction de traitement
markup-Declaration = la déclaration XML
markup-Doctype = le DOCTYPE
expected-Word = « { $word } »
expected-Space = une espace
expected-SpaceOrEnd = une espace ou « > »
expected-Name = un nom
expected-QuotedValue = une valeur entre guillemets
expected-DeclarationOrEnd = une déclaration ou « ] »

## Findings: what the queue has against a file

found-Conflict = La commande « { $id } » est déjà là sous le { $seq }, avec un autre contenu : { $differences }
found-ConflictWithPruned = La commande « { $id } » est déjà arrivée sous le { $seq }, avec un autre contenu ; celle-ci a été effacée depuis
found-TwiceInFile = La commande « { $id } » figure deux fois dans ce fichier, avec des contenus différents
found-ReplacedAndChanged = Ce fichier remplacerait et modifierait à la fois la commande « { $id } »
found-PossibleDuplicate = La commande « { $id } » a les mêmes numéro, date, adresse et lignes que le { $twin }, arrivé sous un autre nom ou d’une autre source
found-UnknownOrder = Cette { $change } concerne la commande « { $id } » de « { $buyer } », que la source « { $source } » n’a pas reçue
found-UnknownOrderOfNoBuyer = Cette { $change } concerne la commande « { $id } » sans acheteur, que la source « { $source } » n’a pas reçue
found-StaleChange = Cette { $change } porte le numéro { $number }, mais la commande « { $id } », { $seq }, a déjà reçu le numéro { $newest }
found-TooLateForDone = Cette { $change } arrive trop tard : la commande « { $id } », { $seq }, est terminée
found-TooLateForCancelled = Cette { $change } arrive trop tard : la commande « { $id } », { $seq }, est annulée
found-TooLateForPruned = Cette { $change } arrive trop tard : la commande « { $id } », { $seq }, est close et a été effacée
found-DoneBeforeDecision = La commande était terminée avant que quiconque décide de cette { $change }
found-RefusedBeforeRestore = Ce fichier a été refusé avant la restauration. Il serait accepté maintenant, mais peut-être seulement parce que la file a oublié l’expédition de sa commande

## What stands in brackets after a finding

aside-InOrder = dans la commande « { $id } »
aside-InOrderNumber = dans la commande n° { $number } du fichier
aside-InColumn = dans la colonne "{ $name }"
aside-InSheet = sur la feuille "{ $name }"
aside-InMember = dans "{ $name }"
aside-InChangedOrder = dans la commande « { $id } » telle que cette modification la laisserait
aside-OfItem = { $label }
aside-Differing = { $differences }

## Remedies. Each starts in lower case and has no full stop, so that it can also follow another.

remedy-Written = { $text }
remedy-Required = il faut : { $condition }
remedy-GiveId = la commande n’a pas de numéro ; donnez-lui-en un
remedy-ShortenId = un numéro a au plus { $most } caractères
remedy-MarkIdAsText = le numéro « { $id } » n’est pas un entier ; s’il est juste ainsi, donnez à la commande idType="text"
remedy-GiveDate = indiquez le jour de la commande, par exemple 2024-03-25
remedy-GiveBuyer = indiquez le nom de l’acheteur
remedy-GiveAddress = indiquez l’adresse de livraison
remedy-AskForAddress = si c’est un autre lieu, demandez son adresse à l’expéditeur
remedy-AddLine = ajoutez une ligne avec un article et une quantité
remedy-OnlyForecasts = toutes ses lignes sont des prévisions, qui ne commandent encore rien
remedy-GiveItemName = indiquez le nom de l’article, sa référence, ou les deux
remedy-GiveQuantity = indiquez une quantité supérieure à zéro, ou omettez la ligne
remedy-GivePrice = indiquez un prix de zéro ou plus
remedy-AskWhichIsMeant = demandez à l’expéditeur ce qu’il veut dire
remedy-AskForCurrency = rien n’a été converti ; demandez à l’expéditeur de quelle monnaie il s’agit
remedy-AskForUnit = rien n’a été converti, le montant de la ligne peut donc être faux ; demandez à l’expéditeur
remedy-AskIfOwnLine = demandez à l’expéditeur si c’est commandé à part
remedy-AskHowToSplit = demandez à l’expéditeur comment répartir la ligne
remedy-SplitByAddress = si la marchandise doit être répartie, donnez à chaque adresse sa propre ligne ou quantité
remedy-WriteIsoDay = écrivez le jour sous la forme année-mois-jour, par exemple 2024-03-25
remedy-WriteAgreedDay = écrivez le jour sous la forme convenue
remedy-WriteDigits = n’écrivez que des chiffres, avec un point avant les décimales, par exemple 1200.5
remedy-WriteEither = écrivez { $one } ou { $other }
remedy-WriteNumbersAlike = écrivez tous les nombres du fichier de la même façon
remedy-PositiveFactor = une base ou un facteur doit être supérieur à zéro
remedy-WriteFlag = écrivez true ou false, ou omettez-le
remedy-KeepOne = gardez la valeur voulue
remedy-SeeOriginal = le fichier de la commande le contient tel qu’il a été envoyé
remedy-GiveParts = donnez ses parties comme éléments ou attributs
remedy-UseNote = mettez les remarques dans <note>
remedy-NameIt = nommez-le <{ $name }>
remedy-PutSideBySide = placez les commandes côte à côte dans <orders>
remedy-SendOnlyOrders = n’envoyez un fichier que s’il y a une commande
remedy-PassOn = rien n’a été pris ; transmettez le document à qui s’en occupe
remedy-SplitFile = divisez-le en fichiers plus petits
remedy-SendWhole = l’envoi ne s’est pas terminé ; renvoyez le fichier entier
remedy-SaveAsUtf8 = enregistrez le fichier en UTF-8
remedy-CorrectDeclaration = corrigez la déclaration
remedy-DeclareEncoding = faites déclarer au programme qui l’a écrit l’encodage qu’il emploie
remedy-Unpack = décompressez-le
remedy-UnpackOrExport = décompressez-le, ou exportez la commande en XML
remedy-SendAsXml = envoyez la commande sous forme de données : tableau, XML ou JSON
remedy-ExportAsXml = enregistrez-le en xlsx, CSV ou XML ; renommer un fichier ne le convertit pas
remedy-SaveAsText = enregistrez-le en texte brut
remedy-MakeAnew = recréez le fichier et renvoyez-le
remedy-CorrectJson = corrigez le JSON à cet endroit
remedy-NameColumns = donnez-lui une ligne d’en-tête telle que Commande, Date, Client, Adresse, Référence, Article, Quantité, Prix
remedy-QuoteCell = mettez entre guillemets une cellule qui contient le séparateur, et doublez ceux qu’elle contient
remedy-WorkOutFormula = ouvrez le fichier dans un tableur, vérifiez que la cellule affiche sa valeur et enregistrez-le
remedy-FormatAsText = mettez sa colonne au format texte et ressaisissez le nombre
remedy-LookInShop = consultez la boutique, puis reprenez, corrigez ou annulez la commande
remedy-ResumeIfRight = reprenez-la si cet export est le plus récent
remedy-Decrypt = envoyez-le en XML simple
remedy-CloseSecret = fermez l’élément du secret, et écrivez-y & sous la forme &amp; et < sous la forme &lt;
remedy-CorrectMarkup = corrigez le balisage à cet endroit
remedy-Remove = supprimez-le
remedy-RemoveInvisible = supprimez-le ; il est souvent invisible
remedy-RemoveOrComment = supprimez-le, ou faites-en un commentaire
remedy-RemoveHyphen = supprimez un tiret
remedy-WriteAs = écrivez-le { $text }
remedy-WriteSpace = écrivez &#160; ou une espace ordinaire
remedy-WriteCharacter = écrivez le caractère lui-même ou son numéro, comme &#233; ; XML ne nomme que amp, lt, gt, quot et apos
remedy-WriteInPlace = écrivez son texte à sa place
remedy-WriteForExample = écrivez par exemple { $name }="{ $example }"
remedy-CloseWith = fermez-le par </{ $name }>, avec la même casse
remedy-CloseQuote = fermez-la par un guillemet droit ({ $quote }), et écrivez « < » sous la forme &lt;
remedy-UseStraightQuotes = c’est un guillemet typographique ; le balisage demande des guillemets droits (")
remedy-UseOrdinarySpaces = c’est une espace insécable ; le balisage demande des espaces ordinaires
remedy-EscapeLessThan = pour écrire « < » dans le texte, employez &lt;
remedy-PutDeclarationFirst = placez-la en premier ; si deux documents ont été joints, envoyez chacun dans son propre fichier
remedy-OneDocumentEach = envoyez chaque document dans son propre fichier, ou réunissez les commandes natives dans un élément <orders>
remedy-CheckProgram = aucune commande n’en a besoin ; vérifiez le programme qui l’a écrit
remedy-GiveOwnIds = donnez à chaque commande son propre numéro
remedy-NewIdOrChange = si c’est une nouvelle commande, donnez-lui son propre numéro ; si elle doit modifier la précédente, veuillez nous contacter
remedy-EarlierHasFinished = la commande précédente est close et ne peut pas être remplacée
remedy-EarlierIsDone = la commande précédente est terminée et ne peut pas être remplacée
remedy-EarlierIsBeingCancelled = la commande précédente est en cours d’annulation et ne peut pas être remplacée
remedy-EarlierAwaitsDecision = une { $change } attend sur le { $seq } ; il faut en décider avant de le remplacer
remedy-EarlierIsStranded = le { $seq } ne peut être remplacé tant que ses étapes manquent dans les réglages
remedy-TellWhoGotIt = la commande a été transmise à { $stages }, sans retour possible ; prévenez qui l’a reçue
remedy-CancelOrResume = annulez-la si c’est la même commande ; sinon, relancez-la si elle est retenue
remedy-SendAlone = envoyez-la dans son propre fichier ; elle sera gardée jusqu’à l’arrivée de la commande
remedy-SendApart = envoyez la modification dans son propre fichier
remedy-KeptUntilOrderArrives = elle est gardée et prendra effet à l’arrivée de la commande
remedy-AlterByHand = si la commande est ici sous un autre acheteur ou une autre source, annulez-la ou corrigez-la à la main
remedy-NothingWasChanged = rien n’a été modifié
remedy-TellSenderAndDismiss = prévenez l’expéditeur, puis marquez ce fichier comme traité
remedy-TellSenderAndDecline = prévenez l’expéditeur, puis marquez-la comme traitée sur la page de la commande
remedy-DismissIfOnlyLate = si elle est seulement en retard, marquez ce fichier comme traité ; sinon, demandez à l’expéditeur un numéro plus élevé
remedy-UseHigherNumber = si elle reste voulue, renvoyez-la avec un numéro plus élevé

## How one order differs from another

differs-LineGone = { $line } ({ $gist }) disparaît
differs-LineNew = { $line } ({ $gist }) s’ajoute
differs-Field = { $field } passe de { $old } à { $new }
differs-FieldOfLine = { $field } de { $line } passe de { $old } à { $new }
differs-More = et d’autres
term-Line = la ligne { $id }
term-Item = l’article { $number }
term-Nothing = rien
term-Text = « { $text } »

## Why a person must look at a change

doubt-Written = { $words }
doubt-CannotBeApplied = elle ne peut pas être appliquée pour l’instant ({ $why })
doubt-SameIdElsewhere = le { $other } a le même numéro et pourrait être visé
doubt-CancellationWithLines = elle énumère des lignes et n’annule peut-être que celles-ci
doubt-MarkedAsTest = l’expéditeur l’a marquée comme un test, mais pas la commande
doubt-BadSequence = son numéro d’ordre n’est pas un entier ; elle peut être plus ancienne qu’une autre modification
doubt-NoSequence = elle n’a pas de numéro d’ordre et peut arriver hors de son tour
doubt-BuildsOnMissing = elle s’appuie sur la modification { $number }, qui n’est pas arrivée
doubt-LaterWasDecided = une modification ultérieure a été décidée sans elle
doubt-MovesOnlyOne = elle déplace la commande ou une ligne qui allait à la même adresse, sans dire ce que devient l’autre
doubt-LeavesLinesOut = elle omet des lignes sans dire si elles restent ; elles sont montrées comme restant
doubt-RemovesUnknownLine = elle retire la ligne « { $line } », que la commande n’a pas
doubt-UnmatchedLine = la ligne « { $line } » ne correspond à aucune ligne de la commande et est montrée comme nouvelle
doubt-SplitOtherwise = la ligne « { $line } » est répartie entre les livraisons autrement dans la commande que dans la modification
doubt-NewLineExists = la ligne « { $line } » est dite nouvelle, mais la commande l’a déjà
doubt-SetWithoutParts = la ligne « { $line } » est un lot dont la quantité change, mais ses éléments ne sont pas donnés et restent tels quels
doubt-MoreOrTotal = la ligne « { $line } » a une quantité positive, qui peut être un supplément ou le nouveau total ; elle est montrée comme supplément
doubt-PartHasShipped = une partie de la commande a été expédiée ; seul le reste peut donc changer
doubt-LessThanShipped = elle demande moins de la ligne « { $line } » que ce qui a été expédié
doubt-UndoesAmendment = elle annule une correction : { $amendment }

## The daemon's reasons, in the history of orders, files, answers and stages

because-Explained = { $what } : { $detail }
because-Then = { $first }. { $second }
because-Listed = { $items }
because-Differs = { $difference }
because-Technical = { $detail }
because-Received = dans le fichier { $file_id }, { $name }
because-MarkedAsTest = l’expéditeur l’a marquée comme un test
because-ShopSays = la boutique ne l’indique pas comme ouverte ({ $why })
because-MayBeResend = elle répète peut-être une commande antérieure
because-LooksLike = elle ressemble au { $twin }
because-ReplacedWasHeld = la commande qu’elle remplace était retenue
because-ReplacedByOrder = remplacée par la commande n° { $seq }
because-ReplacedByFile = remplacée par le fichier { $file_id }
because-Amended = corrigée
because-SendersChange = { $change } de l’expéditeur dans le fichier { $file_id }
because-StaysAsItIs = selon le fichier { $file_id }, la commande doit rester telle quelle
because-FinishedFirst = elle s’est terminée alors qu’une { $change } attendait dans le fichier { $file_id }
because-StageNotUndone = L’étape { $stage } a transmis la commande et ne peut pas être défaite ; prévenez qui l’a reçue
because-StagesNotUndone = Les étapes { $stages } ont transmis la commande et ne peuvent pas être défaites ; prévenez qui l’a reçue
because-OnlyWhen = seulement si { $condition }
because-Attempt = tentative { $number }
because-GaveUp = abandon après la tentative { $number }
because-HandedBack = elle a été rendue
because-LeaseRanOut = le délai s’est écoulé
because-WaitTimedOut = l’attente a expiré
because-DaemonEnded = orderdrop s’est arrêté pendant la tentative
because-DaemonStopped = orderdrop a été arrêté
because-ReceiverWasAway = son destinataire était injoignable
because-WrongData = ce qui a été renvoyé ne peut pas être exact : { $why }
because-WrongDataForLater = les données de la réponse sont fausses : { $why } ; renvoyez la commande à l’étape qui les a fournies
because-NothingOwed = rien n’est dû
because-RestIn = le reste est dans le { $seq }
because-RestOf = c’est le reste du { $seq } ; libérez-le quand la marchandise est là
because-PackedThoughCancelled = elle a été annulée pendant l’emballage ; déballez-la et annulez de nouveau, ou laissez-la partir
because-FirstOrderCancelled = le { $seq }, dont c’est le reste, a été annulé
because-ShipmentCorrected = l’expédition du { $seq } a été corrigée, et autre chose est dû
because-NothingShippedYet = l’expédition est vide ; il n’y a donc rien à aviser
because-CannotStart = impossible de lancer { $program }
because-ProgramAsksAgain = { $program } demande un nouvel essai
because-ProgramExited = { $program } s’est terminé avec le statut { $status }
because-ProgramComplained = { $complaint }
because-ProgramKilled = { $program } a été arrêté par le signal { $signal }
because-OutputTooLarge = fait, mais ce qui a été renvoyé dépasse 1 Mio et n’a pas été gardé
because-OutputTooDeep = fait, mais ce qui a été renvoyé est trop imbriqué et n’a pas été gardé
because-OutputNotJson = fait, mais ce qui a été renvoyé n’est pas un objet JSON ({ $error }) et n’a pas été gardé
because-NoAnswer = pas de réponse en { $timeout }
because-CannotConnect = connexion impossible
because-ReceiverAnswered = le destinataire a répondu { $status }
because-ReceiverHasIt = le destinataire a répondu { $status } ; il a donc déjà la commande
because-NoRedirects = les redirections ne sont pas suivies
because-ReplyNotCxml = le destinataire a répondu { $status }, et pas en cXML
because-CxmlSays = le cXML du destinataire indique { $code } { $words }
because-MailNotSent = le courriel n’a pas été envoyé
because-MailRefused = le serveur de messagerie a refusé
because-PausedBy = { $actor } l’a mise en pause
because-Restored = la file a été restaurée depuis une sauvegarde ; rien ne reprend avant une vérification
because-DecisionForgotten = { $actor } l’avait arrêtée ou modifiée à { $at }, ce que la sauvegarde restaurée ignore
because-WorkersHandBack = chaque commande est rendue
because-SentAgain = renvoyé par { $actor } comme fichier { $file_id }
because-DismissedBy = classé par { $actor }
because-PassedOn = transmis au { $seq } à son arrivée
because-Mended = ses commandes sont arrivées sans erreur, la dernière dans le fichier { $file_id }
because-Erased = une commande qu’il contenait a été effacée
because-NowhereToAnswer = la source « { $source } » n’a pas de destination pour les réponses
because-SourceIsGone = les réglages n’ont plus de source { $source } ; impossible de répondre à son expéditeur
because-DataIsMissing = la réponse doit dire ce qu’a renvoyé l’étape { $stage }, mais la commande n’a passé aucune étape de ce nom ; si elle a été renommée, rendez-lui son ancien nom et réessayez
because-ConfirmationWillSay = la confirmation de la commande le dira
because-FileWasPruned = son fichier a été effacé
because-OrderWasPruned = sa commande a été effacée
because-FileIsAnswer = le fichier est lui-même une réponse
because-AnswersGoRound = des fichiers sans commande sont arrivés plus de { $count } fois en une heure ; un programme répond peut-être à nos accusés
because-NoDespatchAdvice = le format { $format } n’a pas d’avis d’expédition

## Why something that was asked is not done

objection-NoSuchStage = il n’y a pas d’étape « { $stage } »
objection-NoSuchRevision = la commande n’a pas de version { $revision }
objection-ChangedMeanwhile = la commande a été modifiée entre-temps ; regardez-la de nouveau
objection-NotAmended = la commande a été modifiée entre-temps ; rien n’a été corrigé, regardez-la de nouveau
objection-AnotherChange = la commande a reçu depuis une autre modification, dans le fichier { $file_id } ; regardez-la de nouveau
objection-DoneMeanwhile = la commande s’est terminée pendant que sa modification attendait ; prévenez l’expéditeur
objection-InvalidChange = la commande ne serait pas valable avec cette modification : { $errors }
objection-InvalidAmendment = la commande ne serait pas valable : { $errors }
objection-NothingPacked = rien n’a été emballé ; retenez ou annulez plutôt la commande
objection-PromisedTooMuch = ligne { $line } : promettez de 0 à { $ordered }
objection-NothingPromised = rien n’est promis ; annulez plutôt la commande
wrong-UnknownKey = la clé « { $key } » n’appartient pas à une expédition
wrong-Misspelt = la clé « { $key } » devrait sans doute être `{ $meant }`
wrong-NoList = `{ $key }` doit être une liste d’objets
wrong-NoText = `{ $key }` doit être du texte
wrong-NoLineId = chaque élément de `lines` doit avoir un `line_id`
wrong-BadNumber = pour la ligne « { $line } », `{ $key }` doit être un nombre positif ou nul
wrong-BadDay = pour la ligne « { $line } », `delivery_date` doit être une date comme 2026-03-12
wrong-NothingSaid = pour la ligne « { $line } », il faut `quantity` ou `delivery_date`
wrong-BadRest = `rest` doit valoir "later" ou "never"
wrong-UnknownLine = la ligne « { $line } » n’existe pas dans la commande
wrong-SeveralItems = plusieurs articles ont le numéro de ligne « { $line } » ; nommez-les tour à tour
wrong-TooMuch = la ligne « { $line } » a { $quantity }, pour { $ordered } commandés ; si c’est voulu, ajoutez `"over": true`
wrong-ParcelsDiffer = les colis contiennent { $in_parcels } de la ligne « { $line } », mais { $shipped } sont expédiés
wrong-NoPartDeliveries = la ligne « { $line } » est incomplète et l’acheteur interdit les livraisons partielles ; demandez-lui, puis indiquez `rest` : "later" ou "never"
objection-SecretAltered = les points tiennent lieu d’un secret ; laissez-les tels quels, ou tapez le secret entier à leur place
objection-MayHoldSecret = ce fichier contient peut-être un secret impossible à masquer ; seul l’exploitant peut l’obtenir
objection-Damaged = la commande { $seq } est endommagée dans la file et mise de côté jusqu’à sa réparation par l’exploitant
objection-BeyondMending = la commande { $seq } ne peut pas être réparée à partir de la file ; restaurez une sauvegarde ou effacez la commande
objection-Unfinished = la commande { $seq } n’est pas terminée ; annulez-la d’abord ou laissez-la partir
objection-StillInDropFolder = le fichier { $file_id } est encore dans son dossier de dépôt ; réessayez quand le service l’aura déplacé
objection-HoldsOtherOrders = le fichier refusé { $file_id } contient aussi d’autres commandes, qui seraient perdues ; traitez-le d’abord
