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
came-in = Arrivée
part = Composant :
unit-price = Prix unitaire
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
pack-titled = Emballer la commande { $it }
not-to-pack = Cette commande n’attend pas d’être emballée.
rest-in-full = Les articles non affichés comptent comme entièrement emballés.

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
report-refused = Nous n’avons pas pu accepter votre fichier { $it } et n’en avons pris aucune commande. Les motifs suivent.
report-partly-refused = Nous n’avons pu accepter qu’une partie de votre fichier { $it }. Ce qui suit n’a pas été pris.
report-taken = Nous avons accepté votre fichier { $it }.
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
take-sound = Prendre les commandes valides
take-sound-hint = Les autres restent refusées.
how-dealt-with = Comment, pour mémoire

## What can be wrong with a file, by the finding's code

finding-bad-order-id = Le numéro de commande manque ou est inutilisable
finding-no-customer = Le nom du client manque
finding-no-ship-address = L’adresse de livraison manque
finding-unknown-place = Un lieu n’est indiqué que par un code inconnu
finding-no-items = La commande n’a aucun article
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
end-hold-first = Elle est en attente. « Lever l’attente » la fait repartir.
not-as-it-is = Ce n’est pas possible dans l’état actuel de la commande.
