# What the operator reads: in the terminal, the log, and the `message`, `help` and `reason` of JSON.
# Only these words may name commands and settings. What is not here is taken from languages/en.ftl.

## Small words that facts are made of

queue-number = seq { $it }

## Findings: amounts and values

found-PointInTwoWays = The point in "{ $doubted }" parts thousands in this locale, but in "{ $witness }" it cannot
found-Unread = `{ $field }` was not read, and its words are kept in `extra`: { $why }
value-UnknownMonth = is not a date, or names its month in a language that needs a `locale`
value-YearOutside = has a year outside { $first } to { $last }; of other calendars only the Buddhist is supported, with locale th-TH
value-OtherCalendar = may be in the calendar of { $locale }, which is not supported; { $locale }-u-ca-gregory says it is not
value-NotOfPattern = is no date of the mapping's pattern { $pattern }

## Findings: what a document is

found-MappingForOtherSyntax = The mapping "{ $mapping }" was not tried, because it does not say `reads = "{ $syntax }"`
found-PathSelectsNothing = The path "{ $path }" of the mapping "{ $mapping }" selects nothing in this file

## Findings: XML

expected-Word = `{ $word }`
expected-SpaceOrEnd = a space or `>`
expected-DeclarationOrEnd = a declaration or `]`

## What stands in brackets after a finding

aside-TakenFrom = the mapping "{ $mapping }" took it from { $path }
aside-LookedForAt = the mapping "{ $mapping }" looks for it at { $paths }
aside-NoPathFor = the mapping "{ $mapping }" has no path for it

## Remedies

remedy-ListPlace = add that code to the source's `places`
remedy-ListItem = add that code to the source's `items`
remedy-ShipToBuyer = if this sender means its own, set `ship_to_buyer` for the source; for pick-up orders, relax its `ship-address` rule
remedy-RelaxPrice = for discount lines, relax the source's `price` rule
remedy-TestOrdersSetting = the source's `test_orders` setting says whether such orders are held, queued or rejected
remedy-HoldByWarning = a stage can hold such orders with `warning` in its condition
remedy-SetLocaleOf = set `locale` for source "{ $source }"
remedy-SetLocale = set the source's `locale`
remedy-CorrectLocale = correct the source's `locale`
remedy-LocaleDoesNotDecide = the `locale` { $locale } does not decide this
remedy-LocaleDoesNotApply = this format has its own syntax, which `locale` does not change
remedy-ChangesSetting = the source's `changes` setting says whether such documents are taken
remedy-WriteMapping = if it is an order in a format of the sender's own, describe that in a mapping and name it in the source's `mappings`
remedy-MappingsSelectNothing = the `orders` path of each mapping selects nothing in it: { $tried }
remedy-RefusedByPath = the mapping "{ $mapping }" refuses it by the path { $path }
remedy-CheckPath = check its spelling and letter case, unless it is for something that this file lacks
remedy-RaiseMaxFileSize = raise `intake.max_file_size`
remedy-AvoidWidePaths = avoid paths in [line] that search the whole document for every line
remedy-GiveMoreMemory = if memory ran out, give the daemon more, or split the file; else please report it. Then drop it again
remedy-NameEncoding = name its real encoding in the source's `encoding` setting, as in encoding = "windows-1252"
remedy-DecideEncoding = decide with the source's `encoding` setting, as in encoding = "utf-8"
remedy-Decrypt = decrypt it before it reaches the drop folder
remedy-Replace = to put this one in place of the earlier, run `orderdrop replay { $file_id } --replace`
remedy-QueueAsOrder = if its order will never come, run `orderdrop replay { $file_id } --as-new` to queue it as that order
remedy-QueueAsNew = if this is another order with the same id, run `orderdrop replay { $file_id } --as-new`
remedy-TakeTheRest = to queue only the file's other orders, run `orderdrop replay { $file_id } --partial`
remedy-EarlierIsStranded = { $seq } cannot be replaced: { $why }
remedy-TellSenderAndDecline = tell the sender, and then run `orderdrop change decline { $seq }`

## Why a person must look at a change

doubt-CannotBeApplied = { $why }

## The daemon's reasons, in the history of orders, files, answers and stages

because-ReplacedByOrder = replaced by order { $seq }
because-HandedBack = released
because-LeaseRanOut = the lease ran out
because-DaemonEnded = the daemon ended during the attempt
because-DaemonStopped = the daemon was stopped
because-ProgramComplained = { $program } exited with status { $status }: { $complaint }

## Why something that was asked is not done

objection-NoSuchStage = the settings have no stage "{ $stage }"; `orderdrop stage list` shows them
objection-NoSuchRevision = order { $seq } has no revision { $revision }
objection-ChangedMeanwhile = order { $seq } was changed meanwhile; look at it again
objection-NotAmended = order { $seq } was changed meanwhile, and is now at revision { $revision }; nothing was amended, so look at it again
objection-AnotherChange = order { $seq } has had another change since, in file { $file_id }; look at it again
objection-DoneMeanwhile = order { $seq } was done while its change waited [too-late]; tell the sender, and then decline the change
objection-InvalidChange = order { $seq } would not be valid with this change: { $errors }
objection-InvalidAmendment = order { $seq } would not be valid: { $errors }
objection-MayHoldSecret = file { $file_id } may hold a secret that cannot be masked; `orderdrop files { $file_id } --original` gives it
remedy-RelaxEnvelope = if this sender always does that, set `severity = {"{"} envelope = "warning" {"}"}` for its source
