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
state-short = short
state-over = too much
state-back-order = back order
state-untold = sender not told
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
kind-backorder = back order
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
list-all = All
list-short = Shipped short
list-back-orders = Back orders
list-untold = Senders to tell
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
action-told = I have told the sender
release-back-orders = Release for packing
ship-after-all = Ship it after all
is-unpacked = It is unpacked; cancel it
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
promised = Promised
shipped = Shipped
owed = Owed
total-ordered = Total as ordered
in-place-of = In place of
rest-is-in = The rest is in back order no. { $it }.
is-rest-of = This is the rest of no. { $it }.
untold-title = Ring or write to the sender. Its format cannot say this:
untold-accepted = What we have promised
untold-shipped = What was really shipped, and what will follow
untold-cancelled = We have cancelled what was still to come
untold-change-accepted = Its change is accepted
untold-change-declined = Its change is declined, and the order stands as before
untold-cancellation-accepted = Only the rest is cancelled; what has been shipped stands
untold-cancellation-declined = Its cancellation is declined, and the order stands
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
event-back-ordered = Back order made
event-corrected = Shipment corrected
event-untold = The sender could not be told
event-told = The sender was told by a person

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
field-parcels = Parcels
field-rest = The rest
field-over = More than ordered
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
not-to-pack = This order is not waiting to be packed.
rest-in-full = The items that are not shown stay as they are: in full, unless something else was said.
part-of = Part of
to-follow = To follow
tracking-lines = Tracking numbers, a line for each parcel
goods-pack = Pack
goods-by-hand = Packed by hand
goods-correct = Correct the shipment
goods-promise = Promise less, or later
goods-column-pack = Packed
goods-column-by-hand = Shipped
goods-column-correct = Shipped
goods-column-promise = Promised
goods-submit-pack = Packed
goods-submit-by-hand = This was shipped
goods-submit-correct = Correct it
goods-submit-promise = Approve it so
goods-told-by-hand = The buyer will be advised that these goods are on their way. Enter what was really shipped.
goods-told-correct = The buyer will get a despatch advice that replaces the last one.
goods-told-promise = The buyer’s confirmation will have these quantities and days. Leave a day empty to keep it.
back-order-follows-correction = Other quantities alter the back order too, unless it was begun, changed or cancelled.
is-that-right = This is not the full quantity, or is more. Is that right?
expected = Expected
that-is-right = Yes, that is right
rest-later = Yes, the rest comes later
rest-never = Yes, the rest never comes
wants-all-at-once = This buyer forbids part deliveries. Ask before you send a part.
no-back-orders = No back order is made here. If the rest comes later, you must see to it yourself.
row-unread = The quantity or the day in row { $it } cannot be read.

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
upload-take = Take this file
upload-leave = Leave it
files-in-it = The files in it
in-row = Line { $it }:
changes-in-it = Changes and cancellations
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
as-order = Take it as the order
as-order-confirm = Take this change as a new order? It will be delivered.
as-order-hint = If the order that it changes will never come.
take-sound = Take its sound orders
take-sound-hint = The others stay refused.
how-dealt-with = How, for the record

## What can be wrong with a file, by the finding's code

finding-bad-order-id = The order number is missing or unusable
finding-no-customer = The customer’s name is missing
finding-no-ship-address = The delivery address is missing
finding-unknown-place = A place is given only by a code that we do not know
finding-no-items = The order has no items
finding-malformed-file = The file cannot be read
finding-member-skipped = A file in it was passed over
finding-order-skipped = An order is not to be picked
finding-shop-status = The shop did not show it as open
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
finding-refused-before = This file was refused when it came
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
change-back-order = A part has been shipped, and the rest is in a back order. Change that one.
end-hold-first = It is on hold. “End the hold” lets it go on.
not-as-it-is = This cannot be done with the order as it is now.

## Small words that facts are made of

queue-number = no. { $it }
noun-change = change
noun-cancellation = cancellation
day-in-words = { $day } { $month } { $year }
month-1 = January
month-2 = February
month-3 = March
month-4 = April
month-5 = May
month-6 = June
month-7 = July
month-8 = August
month-9 = September
month-10 = October
month-11 = November
month-12 = December

## The letter to a file's sender

letter-greeting = Dear Sir or Madam,
letter-refused = We could not accept your file { $file } of { $day }, and have taken no order from it.
letter-partly-refused = We could accept only a part of your file { $file } of { $day }. What is named below was not taken.
letter-taken = We have accepted your file { $file } of { $day }.
letter-duplicate = Your file { $file } of { $day } had reached us before, so we have taken nothing twice.
letter-about = The file is about:
letter-order = Order { $id }
letter-order-of = Order { $id } from { $customer }
letter-an-order-of = An order from { $customer }
letter-errors = This is what stood in the way:
letter-warnings = Please also note:
letter-line = Line { $line } of the file reads: { $text }
letter-questions = If anything is unclear, please get in touch with us.
letter-closing = Yours faithfully
finding-refused = We cannot accept this order as it is

## Findings: the built-in rules

found-BadOrderId = Order ID is not valid
found-NoDate = No order date
found-NoCustomer = No customer name
found-NoShipAddress = No ship address
found-OnlyPlaceCode = No ship address, only the code "{ $code }"
found-UnknownPlace = Item { $item } is to go to the place "{ $code }", which is not known
found-PlaceByName = Item { $item } is for "{ $name }", with no address, so the order's applies
found-NoItems = Must have at least one item in order
found-NoItemName = Item { $item } has neither a name nor a SKU
found-NoQuantity = Item { $item } has no quantity
found-QuantityNotAboveZero = Quantity { $quantity } of item { $item } is not above zero
found-NegativePrice = Price { $price } of item { $item } is below zero
found-RuleBroken = The order breaks the rule "{ $rule }"
found-RuleMessage = { $message }
found-TestOrder = The sender marked this order as a test

## Findings: amounts and values

found-LineTotalDiffers = The total of item { $item } is stated as { $stated }, but its quantity, price and charges make { $expected }
found-NetDiffers = The total without tax is stated as { $stated }, but the lines and charges make { $expected }
found-GrossDiffers = The total with tax is stated as { $stated }, but the lines, charges and tax make { $expected }
found-GrossFarFromNet = The total with tax is stated as { $stated }, but before tax the lines and charges make { $expected }
found-CurrencyDiffers = This amount is in "{ $found }", but the order is in "{ $currency }"
found-UnitDiffers = The price is for the unit "{ $priced }", but the quantity is in "{ $unit }"
found-Rounded = { $sum } was rounded to { $kept }
found-SetPriceRounded = The price of this set, from those of its parts, was rounded to { $price }
found-BadDate = "{ $text }" { $why }
found-BadNumber = "{ $text }" { $why }
found-NoUsableNumber = { $sum } gives no usable number
found-AmbiguousDate = "{ $text }" could be { $one } or { $other }
found-AmbiguousNumber = "{ $text }" could be { $one } or { $other }
found-PointInTwoWays = The point in "{ $doubted }" would part thousands, but in "{ $witness }" it cannot
found-BadFlag = "{ $text }" is neither true nor false
found-Repeated = "{ $name }" is given more than once
found-Unread = A detail was not read: { $why }
found-NotBase64 = it is not in base64
found-PlainText = it is given as plain text
found-NoWarningCode = it is no warning's code
found-SplitDiffers = the deliveries do not make the line's { $whole }, so it stays whole
found-NoSuchSet = This is a part of line "{ $line }", but no such set was found, so it stays a line
found-SecondAddress = This is another delivery address, and only one is kept
value-NoDate = is not a date
value-NoSuchDay = is no day of the calendar
value-UnknownMonth = is not a date, or names its month in a language that we do not expect
value-ShortYear = has a short year, which could belong to either of two calendars
value-YearOutside = has a year outside { $first } to { $last }
value-OtherCalendar = may be in the calendar of { $locale }, which is not supported
value-NotOfPattern = is no date of the form { $pattern }
value-NoNumber = is not a number
value-NotOfLocale = is not a number as { $locale } writes them
value-TooManyDigits = has more than the 28 digits that can be kept exactly

## Findings: what a document is

found-UnknownFormat = This is no order in a known format: its root is <{ $root }>
found-NoNewOrder = This is { $what }, not a new order
found-ChangeNotTaken = This is a change to an order, not a new order
found-CancellationNotTaken = This is the cancellation of an order, not a new order
found-EmptyList = This list of orders has no <order> in it
found-NotNative = This <{ $name }> is not in the native format, and no other format fits it
found-UnknownElement = The element <{ $name }> has no meaning here
found-MisspeltElement = The element <{ $name }> has no meaning here; did you mean "{ $meant }"?
found-UnknownAttribute = The attribute "{ $name }" has no meaning here
found-MisspeltAttribute = The attribute "{ $name }" has no meaning here; did you mean "{ $meant }"?
found-StrayOrder = <{ $name }> looks like an order, and would be left out
found-NestedOrder = <{ $name }> lies inside another order, and would be left out
found-StrayLine = <{ $name }> looks like an order line, and would be left out
document-cxml = a cXML { $value }
document-cart = a punch-out cart (cXML { $value })
document-ubl = a UBL { $value }
document-opentrans = an openTRANS { $value }
document-of-type = a document of type { $value }
document-change = a change to an order
document-change-of-type = a change to an order (type { $value })
document-change-by-line = a change to an order (a line says { $value })
document-for-other-purpose = a duplicate, change or cancellation of an order (purpose { $value })
document-copy = a copy of an order
document-has-refund = some of it was refunded
document-has-less = less of "{ $value }" is left to ship than was ordered
document-has-cancelled-line = the buyer has cancelled a line, or asks to
document-response = a response to an order
document-buyers-answer = a buyer's answer about an earlier order
document-blanket-order = a blanket order, against which deliveries are called off later
document-balance = an order balance
document-return = a return of goods
document-forecast = a forecast
document-invoice = an invoice (Factur-X or ZUGFeRD)
document-invoice-approval = the approval of an invoice
document-schedule-or-invoice = a schedule, quotation, invoice or credit note (type { $value })
document-settlement = the settlement of goods that were already delivered (kind { $value })
document-may-cancel-a-change = in Order-X it could also cancel an earlier change, and not the order
document-unnumbered-change = Order-X does not number its changes, or say whether a line that is left out stays

## Findings: the file and its letters

found-FileTooLarge = The file is larger than the limit of { $limit }
found-TooManyLines = The file has more than { $most } order lines
found-TooMuchWork = Reading this file by the mapping "{ $mapping }" takes too much work
found-Crashed = The daemon died { $times } times in a row while reading this file, so it was set aside unread
found-TooManyErrors = Only the first { $most } errors are listed
found-TooManyWarnings = Only the first { $most } warnings are listed
found-NearSecret = There is a fault in or after a secret, which is not shown
found-NotXml = The file is { $what }, in which no orders can be read
found-Utf32 = The file is in UTF-32, which is not supported
found-UnknownEncoding = The declared encoding "{ $label }" is not supported
found-BadByte = The byte { $byte }, at offset { $offset }, is not valid { $encoding }
found-LooksLikeUtf8 = The file says it is "{ $label }", but its bytes look like UTF-8; the two give other letters
found-WrongEncodingLabel = The file says it is "{ $label }", but it is { $encoding } and was read as that
found-Empty = The file is empty
found-PointBesideCommas = "{ $doubted }" may mean thousands, because "{ $witness }" in the same file has a decimal comma or points between thousands
found-UnknownJson = This JSON is in no known format for orders
found-NoHeader = No row of this table names both a quantity and an item
found-NoRows = This table has no order below its header
found-NothingInside = The file is { $what }, and holds no file that may be an order
found-OrderSkipped = Order "{ $id }" is not to be picked, and was not queued ({ $why })
found-HeldByShop = Order "{ $id }" is not simply open, and is held ({ $why })
found-OpenInShop = Order "{ $id }" is open in this export, and still on hold here ({ $seq })
found-BadJson = The JSON is broken: { $detail }
found-DamagedFile = The file is { $what }, but is damaged: { $detail }
found-TooManyCells = This row has { $cells } cells, and the header has { $width }
found-QuoteRunsOn = A quote is not closed, so that this cell runs on into the next rows
found-CellWithoutValue = This cell has a formula without a value: { $text }
found-RoundedCell = A spreadsheet has rounded a long number to { $text }
found-LockedMember = A file in the archive has a password
found-SameNameTwice = Two files in the archive have the same name
found-JsonEndsEarly = The JSON ends before it is whole
found-OpenQuote = The file ends before this quote is closed
found-EndsInRow = The file ends in the middle of a row
found-FileEndsEarly = The file is { $what }, but its end is missing
found-UnpacksTooLarge = Once unpacked, the file is larger than { $limit }
found-TooManyMembers = The file holds more than { $most } files
found-PackedTooDeep = Files are packed more than { $most } deep
found-MemberSkipped = "{ $name }" can be no order, and was passed over
found-MailTextSkipped = The text of the mail itself was not read
found-HasHoles = The file has NUL characters where its text was never written
found-EndsInCharacter = The file ends in the middle of a character
filetype-Zip = a ZIP archive or a workbook
filetype-Archive = a { $name } archive
filetype-Compressed = compressed with { $name }
filetype-Pdf = a PDF
filetype-OldOffice = an older Excel, Word or Outlook file, or one with a password
filetype-Picture = a picture
filetype-Rtf = a word processor's RTF
filetype-Encrypted = encrypted or signed
filetype-Json = JSON
filetype-Edi = an EDI message
filetype-Csv = a CSV table
filetype-Gzip = compressed with gzip
filetype-Mail = a mail
filetype-Workbook = an Excel workbook
filetype-OtherOffice = an office document other than xlsx

## Findings: XML

found-EndsBeforeClose = The file ends before <{ $name }> is closed
found-EndsInside = The file ends inside { $within }
found-Unexpected = Expected { $wanted } in { $within }, but found "{ $found }"
found-BadMarkup = { $detail }
found-BadCharacter = The character { $number } is not allowed in XML
found-TextBeforeRoot = There is text before the first element
found-TextAfterRoot = There is text after the end of the document
found-SecondDocument = A second document starts here, but a file can hold only one
found-CdataEndInText = "]]>" is not allowed in text
found-ClosesNothing = </{ $name }> closes nothing
found-WrongClose = </{ $closed }> does not close <{ $opened }>, which was opened on line { $line }
found-TooDeep = Elements are nested more than { $most } deep
found-AttributeTwice = The attribute "{ $name }" is given twice
found-OpenAttribute = This attribute's value is not closed, or has a "<" in it
found-BareAmpersand = A bare "&" is not allowed in XML
found-NoXmlCharacter = { $reference } is no character that XML allows
found-HtmlEntity = { $reference } belongs to HTML, not to XML
found-UnknownEntity = The entity { $reference } is not known
found-DeclaredEntity = The entity { $reference } is declared in the DOCTYPE, and such entities are never expanded
found-HyphensInComment = A comment cannot contain "--"
found-LateDeclaration = An XML declaration can only stand at the start of the file, and in lower case
found-BadDeclaration = "{ $value }" is not a valid { $name }
markup-Prolog = its opening lines, before any element
markup-Epilog = markup after the root element
markup-Tag = a tag
markup-ClosingTag = a closing tag
markup-Reference = a reference
markup-Comment = a comment
markup-Cdata = a CDATA section
markup-Instruction = a processing instruction
markup-Declaration = the XML declaration
markup-Doctype = the DOCTYPE
expected-Word = '{ $word }'
expected-Space = a space
expected-SpaceOrEnd = a space or '>'
expected-Name = a name
expected-QuotedValue = a value in quotes
expected-DeclarationOrEnd = a declaration or ']'

## Findings: what the queue has against a file

found-Conflict = Order "{ $id }" is already in the queue, as { $seq }, with other contents: { $differences }
found-ConflictWithPruned = Order "{ $id }" is already in the queue, as { $seq }, with other contents: that order has since been pruned
found-TwiceInFile = Order "{ $id }" is in this file twice, with other contents
found-ReplacedAndChanged = This file would both replace order "{ $id }" and change it
found-PossibleDuplicate = Order "{ $id }" has the same id, date, address and lines as { $twin }, which came under another name or source
found-UnknownOrder = This { $change } is for order "{ $id }" from "{ $buyer }", which source "{ $source }" has not received
found-UnknownOrderOfNoBuyer = This { $change } is for order "{ $id }" from no buyer, which source "{ $source }" has not received
found-StaleChange = This { $change } has the number { $number }, but order "{ $id }", { $seq }, has had number { $newest } already
found-TooLateForDone = This { $change } comes too late: order "{ $id }", { $seq }, is done
found-TooLateForCancelled = This { $change } comes too late: order "{ $id }", { $seq }, is cancelled
found-TooLateForPruned = This { $change } comes too late: order "{ $id }", { $seq }, has finished and was pruned
found-DoneBeforeDecision = The order was done before anyone decided on this { $change }
found-RefusedBeforeRestore = This file was refused before the queue was restored. It could be taken now, but perhaps only because the queue has forgotten that its order has shipped

## What stands in brackets after a finding

aside-InOrder = in order "{ $id }"
aside-InOrderNumber = in order number { $number } of the file
aside-InColumn = in the column "{ $name }"
aside-InSheet = on the sheet "{ $name }"
aside-InMember = in "{ $name }"
aside-InChangedOrder = in order "{ $id }" as this change would leave it
aside-OfItem = { $label }
aside-Differing = { $differences }

## Remedies. Each starts in lower case and has no full stop, so that it can also follow another.

remedy-Written = { $text }
remedy-Required = required: { $condition }
remedy-GiveId = the order has no id; give it one
remedy-ShortenId = an id has at most { $most } characters
remedy-MarkIdAsText = the id "{ $id }" is no whole number; if it is right as it stands, give the order idType="text"
remedy-GiveDate = give the day of the order, as in 2024-03-25
remedy-GiveBuyer = give the name of the buyer
remedy-GiveAddress = give the delivery address
remedy-AskForAddress = if that is another place, ask the sender for its address
remedy-AddLine = add a line with an item and a quantity
remedy-OnlyForecasts = all its lines are forecasts, which order nothing yet
remedy-GiveItemName = give the item's name, its SKU, or both
remedy-GiveQuantity = give a quantity above zero, or leave the line out
remedy-GivePrice = give a price of zero or more
remedy-AskWhichIsMeant = ask the sender which is meant
remedy-AskForCurrency = nothing was converted; ask the sender which currency is meant
remedy-AskForUnit = nothing was converted, so the line's amount may be wrong; ask the sender
remedy-AskIfOwnLine = ask the sender whether it is ordered on its own
remedy-AskHowToSplit = ask the sender how the line is to be shared out
remedy-SplitByAddress = if the goods are to be split, give each address a line or a quantity of its own
remedy-WriteIsoDay = write the day as year-month-day, as in 2024-03-25
remedy-WriteAgreedDay = write the day in the form that was agreed
remedy-WriteDigits = write digits only, with a point before any decimals, as in 1200.5
remedy-WriteEither = write { $one } or { $other }
remedy-WriteNumbersAlike = write all numbers of the file in one way
remedy-PositiveFactor = a basis or factor must be above zero
remedy-WriteFlag = write true or false, or leave it out
remedy-KeepOne = keep the one that is meant
remedy-SeeOriginal = the order's file has it as it was sent
remedy-GiveParts = give its parts as elements or attributes
remedy-UseNote = put remarks in <note>
remedy-NameIt = name it <{ $name }>
remedy-PutSideBySide = put orders side by side in <orders>
remedy-SendOnlyOrders = send a file only when there is an order to send
remedy-PassOn = nothing was queued; pass the document to whoever handles its kind
remedy-SplitFile = split it into smaller files
remedy-SendWhole = the upload did not finish; send the whole file again
remedy-SaveAsUtf8 = save the file as UTF-8
remedy-CorrectDeclaration = correct the declaration
remedy-DeclareEncoding = have the program that wrote it declare the encoding that it writes
remedy-Unpack = unpack it
remedy-UnpackOrExport = unpack it, or export the order as XML
remedy-SendAsXml = send the order as data: a spreadsheet, XML or JSON
remedy-ExportAsXml = save it as xlsx, CSV or XML; giving a file another name does not convert it
remedy-SaveAsText = save it as plain text
remedy-MakeAnew = make the file anew, and send it again
remedy-CorrectJson = correct the JSON at this place
remedy-NameColumns = give it a header row such as Order No, Date, Customer, Address, SKU, Item, Qty, Price
remedy-QuoteCell = put quotes round a cell that holds the separator, and double any quote in it
remedy-WorkOutFormula = open the file in a spreadsheet, see that the cell shows its value, and save it
remedy-FormatAsText = format its column as text, and type the number again
remedy-LookInShop = look it up in the shop, and then resume, amend or cancel it
remedy-ResumeIfRight = resume it if this export is the latest
remedy-Decrypt = send it as plain XML
remedy-CloseSecret = close the secret's element, and write & in it as &amp; and < as &lt;
remedy-CorrectMarkup = correct the markup here
remedy-Remove = remove it
remedy-RemoveInvisible = remove it; it is usually invisible
remedy-RemoveOrComment = remove it, or make it a comment
remedy-RemoveHyphen = remove one hyphen
remedy-WriteAs = write it as { $text }
remedy-WriteSpace = write &#160; or an ordinary space
remedy-WriteCharacter = write the character itself or its number, as in &#233;; XML names only amp, lt, gt, quot and apos
remedy-WriteInPlace = write its text in place
remedy-WriteForExample = write, for example, { $name }="{ $example }"
remedy-CloseWith = close it with </{ $name }>, in the same letter case
remedy-CloseQuote = close it with a straight quote ({ $quote }), not a curly one, and write "<" as &lt;
remedy-UseStraightQuotes = this is a curly quote, as word processors write; markup needs straight quotes (")
remedy-UseOrdinarySpaces = this is a no-break space; markup needs ordinary spaces
remedy-EscapeLessThan = to write "<" as text, use &lt;
remedy-PutDeclarationFirst = put it first; if two documents were joined, send each in a file of its own
remedy-OneDocumentEach = send each document in a file of its own, or wrap native orders in one <orders> element
remedy-CheckProgram = no order needs that; check the program that wrote it
remedy-GiveOwnIds = give each order an id of its own
remedy-NewIdOrChange = if this is a new order, give it a number of its own; if it is to change the earlier one, please get in touch with us
remedy-EarlierHasFinished = the earlier order has finished, so it cannot be replaced
remedy-EarlierIsDone = the earlier order is done, so it cannot be replaced
remedy-EarlierIsBeingCancelled = the earlier order is still being cancelled, so it cannot be replaced
remedy-EarlierAwaitsDecision = { $seq } has a { $change } waiting, on which someone must decide first, so it cannot be replaced
remedy-EarlierIsStranded = { $seq } cannot be replaced until the settings have its stages again
remedy-TellWhoGotIt = the order was passed on at { $stages }, which has no undo, so tell whoever got it
remedy-CancelOrResume = cancel it if it is that order again, and else resume it if it is held
remedy-SendAlone = send it in a file of its own, and it is kept until the order arrives
remedy-SendApart = send the change in a file of its own
remedy-KeptUntilOrderArrives = it is kept, and takes effect when the order arrives
remedy-AlterByHand = if the order is here under another buyer or source, cancel or amend it by hand
remedy-NothingWasChanged = nothing was changed
remedy-TellSenderAndDismiss = tell the sender, and then dismiss this file
remedy-TellSenderAndDecline = tell the sender, and then mark it as dealt with on the order's page
remedy-DismissIfOnlyLate = if it only came late, dismiss this file, and else ask the sender for a higher number
remedy-UseHigherNumber = if it is still meant, send it again with a higher number

## How one order differs from another

differs-LineGone = { $line } ({ $gist }) is gone
differs-LineNew = { $line } ({ $gist }) is new
differs-Field = { $field } was { $old } and is now { $new }
differs-FieldOfLine = { $field } of { $line } was { $old } and is now { $new }
differs-More = and more
term-Line = line { $id }
term-Item = item { $number }
term-Nothing = nothing
term-Text = "{ $text }"

## Why a person must look at a change

doubt-Written = { $words }
doubt-CannotBeApplied = it cannot be applied just now ({ $why })
doubt-SameIdElsewhere = { $other } has the same id, and it could be meant for that
doubt-CancellationWithLines = it lists lines, so it may mean to cancel only those
doubt-MarkedAsTest = the sender marked it as a test, but not the order
doubt-BadSequence = its sequence is no whole number, so it may be older than another change
doubt-NoSequence = it has no sequence number, so it may be out of turn
doubt-BuildsOnMissing = it builds on change { $number }, which has not arrived
doubt-LaterWasDecided = a later change was decided without it
doubt-MovesOnlyOne = it moves either the order or a line that went to the same address, and does not say what becomes of the other
doubt-LeavesLinesOut = it leaves lines out, and does not say whether they stay; they are shown as staying
doubt-RemovesUnknownLine = it takes out line "{ $line }", which the order does not have
doubt-UnmatchedLine = line "{ $line }" cannot be matched with a line of the order, and is shown as a new one
doubt-SplitOtherwise = line "{ $line }" is split between deliveries in the order, and not in the same way in the change
doubt-NewLineExists = line "{ $line }" is called new, but the order has it already
doubt-SetWithoutParts = line "{ $line }" is a set whose quantity changes, but its parts are not given and stay as they were
doubt-MoreOrTotal = line "{ $line }" has a quantity above zero, which could be more to deliver or the new total; it is shown as more
doubt-PartHasShipped = a part of the order has been shipped, so this can alter only the rest
doubt-LessThanShipped = it asks for less of line "{ $line }" than has been shipped
doubt-UndoesAmendment = it undoes an amendment: { $amendment }

## The daemon's reasons, in the history of orders, files, answers and stages

because-Explained = { $what }: { $detail }
because-Then = { $first }. { $second }
because-Listed = { $items }
because-Differs = { $difference }
because-Technical = { $detail }
because-Received = in file { $file_id }, { $name }
because-MarkedAsTest = the sender marked it as a test
because-ShopSays = its shop does not show it as open ({ $why })
because-MayBeResend = it may be a resend of an earlier order
because-LooksLike = it looks like { $twin }
because-ReplacedWasHeld = the order that it replaces was on hold
because-ReplacedByOrder = replaced by order no. { $seq }
because-ReplacedByFile = replaced by file { $file_id }
because-Amended = amended
because-SendersChange = the sender's { $change } in file { $file_id }
because-StaysAsItIs = with file { $file_id }, the order is to stay as it is
because-FinishedFirst = it finished while the { $change } in file { $file_id } waited
because-StageNotUndone = Stage { $stage } has passed the order on and has no undo, so tell whoever got it
because-StagesNotUndone = Stages { $stages } have passed the order on and have no undo, so tell whoever got it
because-OnlyWhen = only when { $condition }
because-Attempt = attempt { $number }
because-GaveUp = gave up after attempt { $number }
because-HandedBack = it was handed back
because-LeaseRanOut = the time for it ran out
because-WaitTimedOut = the wait timed out
because-DaemonEnded = orderdrop ended during the attempt
because-DaemonStopped = orderdrop was stopped
because-ReceiverWasAway = its receiver turned out to be away
because-WrongData = what it returned cannot be right: { $why }
because-WrongDataForLater = the data for the answer is wrong: { $why }; send the order back to the stage that gave it
because-NothingOwed = nothing is owed
because-RestIn = the rest is in { $seq }
because-RestOf = it is the rest of { $seq }; let it go on when the goods are there
because-PackedThoughCancelled = it was cancelled while it was being packed; unpack it and cancel it again, or let it ship
because-FirstOrderCancelled = { $seq }, whose rest it is, was cancelled
because-ShipmentCorrected = the shipment of { $seq } was corrected, and something else is owed
because-NothingShippedYet = the shipment has nothing in it, so there is no despatch to advise
because-CannotStart = cannot start { $program }
because-ProgramAsksAgain = { $program } asked to be tried again
because-ProgramExited = { $program } exited with status { $status }
because-ProgramComplained = { $complaint }
because-ProgramKilled = { $program } was ended by signal { $signal }
because-OutputTooLarge = done, but what it returned is over 1 MiB and was not kept
because-OutputTooDeep = done, but what it returned is nested too deep and was not kept
because-OutputNotJson = done, but what it returned is no JSON object ({ $error }) and was not kept
because-NoAnswer = no answer within { $timeout }
because-CannotConnect = cannot connect
because-ReceiverAnswered = the receiver answered { $status }
because-ReceiverHasIt = the receiver answered { $status }, so it has the order already
because-NoRedirects = redirects are not followed
because-ReplyNotCxml = the receiver answered { $status }, and not in cXML
because-CxmlSays = the receiver's cXML says { $code } { $words }
because-MailNotSent = the mail was not sent
because-MailRefused = the mail server refused
because-PausedBy = { $actor } paused it
because-Restored = the queue was restored from a backup, and nothing goes on until a person has looked
because-DecisionForgotten = { $actor } had stopped or changed it at { $at }, which the restored backup does not know
because-WorkersHandBack = workers hand every order back
because-SentAgain = sent again as file { $file_id } by { $actor }
because-DismissedBy = dismissed by { $actor }
because-PassedOn = passed on to { $seq } when that arrived
because-Mended = its orders have arrived sound, the last in file { $file_id }
because-Erased = an order in it was erased
because-NowhereToAnswer = source "{ $source }" has nowhere to send answers to
because-SourceIsGone = the settings have no source { $source } any more, so its sender cannot be answered
because-DataIsMissing = the answer is to tell what stage { $stage } returned, but the order has not passed a stage of that name; if it was renamed, give it its old name and try again
because-ConfirmationWillSay = the order's confirmation will say it
because-FileWasPruned = its file was pruned
because-OrderWasPruned = its order was pruned
because-FileIsAnswer = the file is an answer itself
because-AnswersGoRound = files with no order in them came over { $count } times within an hour, so a program may be answering our receipts
because-NoDespatchAdvice = the format { $format } has no despatch advice

## Why something that was asked is not done

objection-NoSuchStage = there is no stage "{ $stage }"
objection-NoSuchRevision = the order has no version { $revision }
objection-ChangedMeanwhile = the order was changed meanwhile; look at it again
objection-NotAmended = the order was changed meanwhile; nothing was amended, so look at it again
objection-AnotherChange = the order has had another change since, in file { $file_id }; look at it again
objection-DoneMeanwhile = the order was done while its change waited; tell the sender
objection-InvalidChange = the order would not be valid with this change: { $errors }
objection-InvalidAmendment = the order would not be valid: { $errors }
objection-NothingPacked = nothing was packed; hold or cancel the order instead
objection-PromisedTooMuch = line { $line }: promise from 0 to { $ordered }
objection-NothingPromised = nothing is promised; cancel the order instead
wrong-UnknownKey = it has the key "{ $key }", which a shipment does not have
wrong-Misspelt = it has the key "{ $key }", which should probably be `{ $meant }`
wrong-NoList = its `{ $key }` must be a list of objects
wrong-NoText = its `{ $key }` must be text
wrong-NoLineId = each of its `lines` needs a `line_id`
wrong-BadNumber = for line "{ $line }", `{ $key }` must be a number from 0 up
wrong-BadDay = for line "{ $line }", `delivery_date` must be a day such as 2026-03-12
wrong-NothingSaid = for line "{ $line }", `quantity` must be given, or else `delivery_date`
wrong-BadRest = its `rest` must be "later" or "never"
wrong-UnknownLine = it names line "{ $line }", which the order does not have
wrong-SeveralItems = several items have the line id "{ $line }", so name each of them in turn
wrong-TooMuch = line "{ $line }" has { $quantity }, but { $ordered } were ordered; if that is meant, give it `"over": true`
wrong-ParcelsDiffer = the parcels hold { $in_parcels } of line "{ $line }", but { $shipped } are shipped
wrong-NoPartDeliveries = line "{ $line }" is short, and the buyer forbids part deliveries; ask it, and then give `rest` as "later" or "never"
objection-SecretAltered = the dots stand for a secret; leave them as they were, or type the whole secret in their place
objection-MayHoldSecret = this file may hold a secret that cannot be masked, so only the operator can get it
objection-Damaged = order { $seq } is damaged in the queue, and is set aside until the operator has mended it
objection-BeyondMending = order { $seq } cannot be mended from what the queue has; restore a backup, or erase the order
objection-Unfinished = order { $seq } has not finished; cancel it first, or let it ship
objection-StillInDropFolder = file { $file_id } has not left its drop folder yet; try again when the daemon has moved it
objection-HoldsOtherOrders = the refused file { $file_id } also holds other orders, which would be lost; deal with it first
