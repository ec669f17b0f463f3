# The page and the slips in English. To add a language, copy this file under that language's tag, such as
# nl.ftl, translate what follows each = sign, and build again. The syntax is Fluent's.

## The frame of every page

language-name = English
language = Language
translated-by = Translations are made by a language model.
skip-to-content = Skip to the content
pages = Pages
overview = Overview
orders = Orders
due = Due
files = Files
log-out = Log out

## Words that several pages use

order = Order
customer = Customer
state = State
stage = Stage
source = Source
received = Received
total = Total
file = File
outcome = Outcome
items = Items
item = Item
sku = SKU
ship-to = Ship to
ship-by = Ship by
order-date = Order date
any = Any
yes = yes
no = no
search = Search
find = Find
search-hint = Order, customer, address, item or reference
reason = Reason, for the history
optional = Optional
download = Download
number = no. { $it }
and-more = and { $count } more
at-stage = at { $it }
until = until
more-pages = More pages
first-page = First page
next-page = Next page
leave-as-is = Leave it as it is
mark-dealt-with = Mark it as dealt with
dealt-with = dealt with
upload-a-file = Upload a file
see-the-file = See the file

## The states of orders and files

state-queued = queued
state-active = in progress
state-held = held
state-done = done
state-failed = failed
state-cancelled = cancelled
state-test = test
state-accepted = accepted
state-duplicate = duplicate
state-rejected = refused
state-open = refused, not dealt with

## Logging in, and what went wrong

log-in = Log in
login-name = Name
login-password = Password
login-token = Token
login-with-token = Log in with a token instead
login-where-token = Whoever runs orderdrop has the token. It is usually in the file “token” in the data folder.
login-wrong-token = That is not the token.
login-wrong-password = The name or the password is wrong.
login-too-often = There have been too many wrong tries. Wait a minute, and try again.
login-stale-link = That link was used already, or is too old.
problem = That did not work
problem-403 = You may not do that
problem-404 = Not found
problem-409 = That is not possible now
problem-503 = The orders cannot be reached just now
go-back = Go back
to-overview = To the overview

## The overview

offline = orderdrop does not answer, so what you see may be out of date.
stage-paused = The stage { $it } is paused, and its orders wait.
try-stage-now = Try it now
resume-stage = Resume it
pause-a-stage = Pause a stage
pause-stage = Pause { $it }
flow = Flow
flow-arriving = Arriving
flow-in-folders = in the folders
flow-checked = Checked
flow-taken = Accepted
flow-sent-before = Sent before
flow-refused = Refused
flow-then = Then each order
flow-queue = In the queue
flow-empty = empty
kind-worker = work
kind-wait = wait
kind-command = program
kind-webhook = other system
kind-folder = folder
kind-email = e-mail
kind-answer = answer
kind-change = a change
kind-cancellation = a cancellation
too-late = too late
needs-a-person = Needs a person
needs-no-one = Nothing does.
changes-waiting = Changes and cancellations
refused-files = Refused files
orders-failed = Failed orders
orders-held = Held orders
stuck-in = Stuck in { $it }
last-day = Files in the last day
busiest-hour = at most { $count } an hour
drop-folders = Drop folders
left-unfinished = unfinished
left-ignored = ignored

## Lists of orders

what-must-ship = What must ship
overdue = overdue
span-today = By today
span-tomorrow = By tomorrow
span-week = Within a week
span-all = All with a date
nothing-due = No unfinished order is due.
export-all = Export all:
export-matches = Export all that match:
received-since = Received since
no-order-matches = No order matches.
no-orders-yet = No orders yet. They appear here as soon as a file arrives.
refused-matches = Refused files that match
all-refused-matches = See all refused files that match
exactly-that-id = With exactly this number:
select-one = Select { $it }
select-page = { $count ->
    [one] Select this one
   *[other] Select these { $count }
}
select-all = Select all that match, on every page
nothing-selected = Tick one or more orders first.
done-for = { $count ->
    [one] Done for { $count } order
   *[other] Done for { $count } orders
}
not-done-for = { $count ->
    [one] It was not possible for { $count } order
   *[other] It was not possible for { $count } orders
}
back-to-list = Back to the list
why-hold = On hold
why-failed = No reason was given
why-wait = Waits at { $it }
why-postponed = Next try:

## Acting on orders

action-approve = Approve
action-resume = End the hold
action-retry = Try again now
action-skip = It was done by hand
action-hold = Hold
action-back = Send back a stage
action-cancel = Cancel the order
cancel-selected = Cancel orders
confirm-skip = Pass this step without doing it?
confirm-cancel = Cancel, and undo the completed stages? This is final.

## One order

order-titled = Order { $it }
revision = Version { $it }
revisions = Versions
earlier-revision = This is how the order was before a change.
see-current = See it as it is now
being-cancelled = being cancelled
being-undone = earlier work is being undone
waits-change = The sender’s change waits for a decision
waits-cancellation = The sender’s cancellation waits for a decision
too-late-change = The order was done before anyone decided on the sender’s change. Tell the sender.
too-late-cancellation = The order was done before anyone decided on the sender’s cancellation. Tell the sender.
what-differs = What
so-far = So far
now-wanted = Now wanted
taken-out = taken out
not-ordered = not ordered
other-contents = the same name, with other contents
sender-says = The sender says:
take-care = Take care:
accepting-undoes = Accepting it undoes { $it }.
cannot-undo = The order was passed on at { $it }, and that cannot be undone. Tell whoever got it.
accept-change = Accept the change
accept-cancellation = Accept the cancellation
decline = Decline it
later-file-refused = A later file about this order was refused.
has-twin = An order with the same number, date, address and items came under another name or source.
see-twin = See that order
wanted = Wanted
wanted-on = on
wanted-from = from
wanted-by = by
came-in = Came in
part = Part:
unit-price = Unit price
first-of-items = These are the first of { $count } items. An export has them all.
stages-reported = What the stages reported
history = History
by-whom = by { $it }
of-undo = Undo: { $it }

## What happened to an order

event-received = Received
event-entered = Reached
event-skipped = Not needed
event-claimed = Begun
event-extended = Given more time
event-released = Handed back
event-postponed = Put off
event-expired = No answer in time
event-interrupted = Interrupted
event-completed = Completed
event-failed = Failed
event-held = Put on hold
event-resumed = Let go on
event-retried = Tried again
event-done-by-hand = Done by hand
event-sent-back = Sent back
event-cancelling = Cancellation asked for
event-cancelled = Cancelled
event-done = Done
event-change-waiting = The sender asks to change or cancel it
event-change-declined = Change declined
event-change-withdrawn = Change withdrawn
event-changed = Changed
event-too-late = The change came too late
event-possible-duplicate = May be a duplicate

## The fields of an order

recipient = Recipient
field-id = { order }
field-order-date = { order-date }
field-customer-name = { customer }
field-customer-id = Customer number
field-ship-address = { ship-to }
field-ship-to = { ship-to }
field-currency = Currency
field-test = Test order
field-item-name = { item }
field-sku = { sku }
field-unit = Unit
field-unit-price = { unit-price }
field-parts = Parts
field-name = Name
field-street = Street
field-city = { city }
field-postcode = { postcode }
field-region = { region }
field-country = { country }
field-phone = Phone
field-email = Email
field-delivery = Delivery
field-from = From
field-by = By
field-ship-by = Ship by
field-terms = Terms
field-carrier = Carrier
field-tracking = Tracking number
field-pickup = Collected
field-partial = Part shipments
field-notes = Notes
field-contact = Contact
field-code = Place code
field-bill-to = Invoice to
field-references = References
field-buyer = Buyer’s
field-contract = Contract
field-cost-centre = Cost centre
field-charges = Charges and discounts
field-stated = The sender’s totals
field-net = Net
field-tax = Tax
field-gross = Gross
field-attachments = Attachments
field-extra = Further details
field-lines = Items
field-line-id = Line
field-quantity = Quantity
field-delivery-date = Delivery date
field-seller-sku = Our SKU
field-buyer-sku = Buyer’s SKU
field-gtin = GTIN
field-variant = Variant
field-description = Description
field-stated-total = The sender’s amount
field-tax-percent = Tax in percent

## Answers to the sender

told-sender = What the sender was told
see-answer = The document
says-accepted = Order confirmation
says-shipped = Despatch advice
says-receipt = Receipt for the file
says-cancelled = We have cancelled the order
says-change-accepted = The change is accepted
says-change-declined = The change is declined
says-cancellation-accepted = The cancellation is accepted
says-cancellation-declined = The cancellation is declined
answer-owed = not sent yet
answer-sent = sent
answer-skipped = not needed
answer-failed = cannot be written
answer-refused = refused by its receiver

## Amending

amend = Amend
amend-titled = Amend order { $it }
amend-now = Amend the order
address = Address
street-lines = Street, a line for each part
postcode = Postcode
city = City
region = Region
country = Country
note-lines = Notes, a line for each
zero-takes-out = A quantity of 0 takes the item out.
this-undoes = This undoes { $it }.
starts-again = The order then starts again at its first stage.

## Picking and packing

pick-list = Pick list
packing-slip = Packing slip
packing-slips = Packing slips
print = Print
barcode = The order’s barcode
order-count = { $count ->
    [one] { $count } order
   *[other] { $count } orders
}
for-orders = For the orders
left-out = Left out, because they are not to ship now:
too-much-to-print = That is too much to print at once. Select fewer orders.
ordered = Ordered
packed = Packed
pack = Pack
pack-titled = Pack order { $it }
not-to-pack = This order is not waiting to be packed.
rest-in-full = The items that are not shown count as packed in full.

## Files

file-search-hint = File name, order or customer
no-files-yet = No file has come yet.
no-file-matches = No file matches.
see-unfinished = See the files that are unfinished or ignored
upload-drop = Drop order files anywhere on this page, or
upload-choose = choose files
upload-needs-script = Uploading needs JavaScript.
upload-not-taken = not taken
upload-unknown = It is not known whether it arrived; it may be too large. Sending it again is safe.
file-taken = Taken:
file-duplicate = Nothing new. It had come before:
file-nothing-taken = Nothing in it was taken.
file-partly-taken = Only this was taken:
see-later-file = See what came of that
corrects = Repeats or corrects
original = Original
never-read = Never read
bytes = bytes
what-is-wrong = What is wrong, and where
the-file = The file
tell-sender = Tell the sender
copy-report = Copy the report
copied = Copied
download-report = Download the report
see-report = The report
report-refused = We could not accept your file { $it }, and have taken no order from it. The reasons follow.
report-partly-refused = We could accept only a part of your file { $it }. What follows was not taken.
report-taken = We have accepted your file { $it }.
correct-here = Correct it here
resubmit = Send in the corrected file
resubmit-hint = The original is kept, and linked to the corrected file.
unread-letters = The text still has � where a letter could not be read. Go back and put the right letter there.
other-ways = Other ways
replay = Try it again as it is
replay-hint = After our settings or tables were mended.
replace = Replace the earlier order
replace-confirm = Put this order in place of the earlier one?
replace-hint = What was done for that is undone first.
as-new = Take it as another order
as-new-confirm = Take this beside the earlier order? Both will be delivered.
as-new-hint = If the sender has used the same number again.
take-sound = Take its sound orders
take-sound-hint = The others stay refused.
how-dealt-with = How, for the record

## What can be wrong with a file, by the finding's code

finding-bad-order-id = The order number is missing or unusable
finding-no-customer = The customer’s name is missing
finding-no-ship-address = The delivery address is missing
finding-unknown-place = A place is given only by a code that we do not know
finding-no-items = The order has no items
finding-no-item-name = An item has neither a name nor a number
finding-bad-date = The date is missing or impossible
finding-ambiguous-date = The date can be read in two ways
finding-bad-quantity = A quantity is missing or not above zero
finding-bad-price = A price is unusable
finding-ambiguous-number = A number can be read in two ways
finding-bad-flag = It is unclear whether this is a test
finding-repeated-field = Something is given twice
finding-misplaced-element = An order or an item stands in the wrong place
finding-conflict = This order came before, with other contents
finding-unknown-order = The order that this would change has not arrived
finding-stale-change = A newer change has come already
finding-too-late = The order that this would change has finished
finding-not-an-order = This is no order in a known format
finding-malformed-xml = The file is no well-formed XML
finding-bad-encoding = The file’s letters cannot be read
finding-truncated = The file is empty or cut off
finding-too-large = The file is too large
finding-too-deep = The file is nested too deeply
finding-crashed = The file could not be read and was set aside
finding-test-order = The sender marked this order as a test
finding-possible-duplicate = This may be an earlier order again
finding-total-differs = The amounts do not come to the sender’s total
finding-currency-differs = An amount is in another currency
finding-unit-differs = A price is for another unit than its quantity
finding-unread-value = A detail could not be read
finding-path-selects-nothing = Something that we look for is not in the file
finding-unknown-element = The file has an element that we do not know
finding-unknown-attribute = The file has an attribute that we do not know
finding-wrong-encoding-label = The file names the wrong encoding
finding-rounded = A price or a quantity was rounded
finding-several-addresses = A second place to deliver to was named, and only one address was kept
finding-too-many-findings = Only the first faults are listed
no-such-order = There is no such order here. It may have been cleared away.
decide-first = Its sender has asked for a change or a cancellation. Decide on that first.
end-hold-first = It is on hold. “End the hold” lets it go on.
not-as-it-is = This cannot be done with the order as it is now.
