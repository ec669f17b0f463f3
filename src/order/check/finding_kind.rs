//! Every kind of finding, with its code and who may see it.
//!
//! A sender who may not see an error is told only the headline of its code, and is not told of such a warning.

use rust_decimal::Decimal;

use super::terms::SeenBy::{self, Everyone, Operator, Staff};
use super::terms::{Expected, FileType, Markup, ValueFault};

use crate::base::say::{DayInWords, Excerpt, Wording, kinds};
use crate::order::change::ChangeKind;
use crate::order::compare::differences::Altered;
use crate::order::number::QueueNumber;

/// Such an order also carries this code among its own warnings.
pub const POSSIBLE_DUPLICATE: &str = "possible-duplicate";
/// Likewise.
pub const SHOP_STATUS: &str = "shop-status";
/// Likewise.
pub const UNKNOWN_ITEM: &str = "unknown-item";
pub const ORDER_SKIPPED: &str = "order-skipped";

kinds! {
    pub enum FindingKind in found {
        // The rules. Items are counted from 1.
        BadOrderId => ("bad-order-id", Everyone),
        NoDate => ("bad-date", Everyone),
        NoCustomer => ("no-customer", Everyone),
        NoShipAddress => ("no-ship-address", Everyone),
        OnlyPlaceCode { code: Excerpt } => ("no-ship-address", Everyone),
        UnknownPlace { item: usize, code: Excerpt } => ("unknown-place", Everyone),
        UnknownItem { item: usize, code: Excerpt } => (UNKNOWN_ITEM, Everyone),
        PlaceByName { item: usize, name: Excerpt } => ("several-addresses", Everyone),
        NoItems => ("no-items", Everyone),
        NoItemName { item: usize } => ("no-item-name", Everyone),
        NoQuantity { item: usize } => ("bad-quantity", Everyone),
        QuantityNotAboveZero { item: usize, quantity: Decimal } => ("bad-quantity", Everyone),
        NegativePrice { item: usize, price: Decimal } => ("bad-price", Everyone),
        /// An operator's rule that has no message for the sender.
        RuleBroken { rule: String } => (rule, Staff),
        RuleMessage { rule: String, message: String } => (rule, Everyone),
        TestOrder => ("test-order", Everyone),

        // Amounts and values.
        LineTotalDiffers { item: usize, stated: Decimal, expected: Decimal } => ("total-differs", Everyone),
        NetDiffers { stated: Decimal, expected: Decimal } => ("total-differs", Everyone),
        GrossDiffers { stated: Decimal, expected: Decimal } => ("total-differs", Everyone),
        GrossFarFromNet { stated: Decimal, expected: Decimal } => ("total-differs", Everyone),
        CurrencyDiffers { found: Excerpt, currency: Excerpt } => ("currency-differs", Everyone),
        UnitDiffers { priced: Excerpt, unit: Excerpt } => ("unit-differs", Everyone),
        Rounded { sum: String, kept: Decimal } => ("rounded", Everyone),
        SetPriceRounded { price: Decimal } => ("rounded", Everyone),
        BadDate { text: Excerpt, why: ValueFault } => ("bad-date", why.seen_by()),
        BadNumber { text: Excerpt, why: ValueFault, is_quantity: bool }
            => (number_code(*is_quantity), why.seen_by()),
        NoUsableNumber { sum: String, is_quantity: bool } => (number_code(*is_quantity), Everyone),
        AmbiguousDate { text: Excerpt, one: DayInWords, other: DayInWords } => ("ambiguous-date", Everyone),
        AmbiguousNumber { text: Excerpt, one: String, other: String } => ("ambiguous-number", Everyone),
        PointInTwoWays { doubted: Excerpt, witness: Excerpt } => ("ambiguous-number", Everyone),
        PointBesideCommas { doubted: Excerpt, witness: Excerpt } => ("ambiguous-number", Everyone),
        BadFlag { text: Excerpt } => ("bad-flag", Everyone),
        Repeated { name: Excerpt } => ("repeated-field", Everyone),
        /// Of a value that the order can do without.
        Unread { field: String, why: Box<FindingKind> } => ("unread-value", why.seen_by()),
        NotBase64 => ("unread-value", Everyone),
        PlainText => ("unread-value", Everyone),
        NoWarningCode => ("unread-value", Everyone),
        SplitDiffers { whole: Decimal } => ("unread-value", Everyone),
        NoSuchSet { line: Excerpt } => ("unread-value", Everyone),
        SecondAddress => ("several-addresses", Everyone),

        // What a document is.
        UnknownFormat { root: Excerpt } => ("not-an-order", Everyone),
        NoNewOrder { what: Wording } => ("not-an-order", Everyone),
        ChangeNotTaken => ("not-an-order", Everyone),
        CancellationNotTaken => ("not-an-order", Everyone),
        EmptyList => ("not-an-order", Everyone),
        NotNative { name: Excerpt } => ("unknown-element", Everyone),
        UnknownElement { name: Excerpt } => ("unknown-element", Everyone),
        MisspeltElement { name: Excerpt, meant: String } => ("unknown-element", Everyone),
        UnknownAttribute { name: Excerpt } => ("unknown-attribute", Everyone),
        MisspeltAttribute { name: Excerpt, meant: String } => ("unknown-attribute", Everyone),
        StrayOrder { name: Excerpt } => ("misplaced-element", Everyone),
        NestedOrder { name: Excerpt } => ("misplaced-element", Everyone),
        StrayLine { name: Excerpt } => ("misplaced-element", Everyone),
        PathSelectsNothing { path: String, mapping: String } => ("path-selects-nothing", Operator),
        MappingForOtherSyntax { mapping: String, syntax: String } => ("path-selects-nothing", Operator),
        UnknownJson => ("not-an-order", Everyone),
        NoHeader => ("not-an-order", Everyone),
        NoRows => ("not-an-order", Everyone),
        NothingInside { what: FileType } => ("not-an-order", Everyone),

        // What a shop says of an order.
        OrderSkipped { id: Excerpt, why: Wording } => (ORDER_SKIPPED, Everyone),
        HeldByShop { id: Excerpt, why: Wording } => (SHOP_STATUS, Everyone),
        OpenInShop { id: Excerpt, seq: QueueNumber } => (SHOP_STATUS, Staff),

        // JSON, tables and containers.
        /// In the parser's own words, as is the next.
        BadJson { detail: Excerpt } => ("malformed-file", Everyone),
        DamagedFile { what: FileType, detail: Excerpt } => ("malformed-file", Everyone),
        TooManyCells { cells: usize, width: usize } => ("malformed-file", Everyone),
        QuoteRunsOn => ("malformed-file", Everyone),
        SumDiffers { text: Excerpt } => ("malformed-file", Everyone),
        CellWithoutValue { text: Excerpt } => ("malformed-file", Everyone),
        RoundedCell { text: Excerpt } => ("malformed-file", Everyone),
        LockedMember => ("malformed-file", Everyone),
        SameNameTwice => ("malformed-file", Everyone),
        JsonEndsEarly => ("truncated", Everyone),
        OpenQuote => ("truncated", Everyone),
        EndsInRow => ("truncated", Everyone),
        FileEndsEarly { what: FileType } => ("truncated", Everyone),
        UnpacksTooLarge { limit: String } => ("too-large", Staff),
        TooManyMembers { most: usize } => ("too-large", Everyone),
        PackedTooDeep { most: usize } => ("too-deep", Everyone),
        MemberSkipped { name: Excerpt } => ("member-skipped", Everyone),
        MessageSkipped { why: Box<FindingKind> } => ("member-skipped", why.seen_by()),

        BadSeparators { tag: String } => ("malformed-edi", Everyone),
        NoTag => ("malformed-edi", Everyone),
        SegmentOutOfPlace { wanted: String } => ("malformed-edi", Everyone),
        EndsBeforeTrailer { tag: String } => ("truncated", Everyone),
        NoMessage => ("not-an-order", Everyone),
        WrongCount { stated: Excerpt, counted: usize } => ("envelope", Everyone),
        WrongControlNumber { repeated: Excerpt, header: String, control: Excerpt } => ("envelope", Everyone),
        CountDiffers { stated: Decimal, counted: Decimal } => ("count-differs", Everyone),
        MailTextSkipped => ("member-skipped", Everyone),

        // The file and its letters.
        FileTooLarge { limit: String } => ("too-large", Staff),
        TooManyLines { most: usize } => ("too-large", Everyone),
        TooMuchWork { mapping: String } => ("too-large", Staff),
        Crashed { times: u32 } => ("crashed", Staff),
        TooManyErrors { most: usize } => ("too-many-findings", Everyone),
        TooManyWarnings { most: usize } => ("too-many-findings", Everyone),
        /// It stands in for a finding with this code, whose words could quote a secret.
        NearSecret { code: String } => (code, Everyone),
        NotXml { what: FileType } => ("malformed-xml", Everyone),
        Utf32 => ("bad-encoding", Everyone),
        UnknownEncoding { label: Excerpt } => ("bad-encoding", Everyone),
        BadByte { byte: String, offset: usize, encoding: String } => ("bad-encoding", Everyone),
        LooksLikeUtf8 { label: Excerpt } => ("bad-encoding", Everyone),
        WrongEncodingLabel { label: Excerpt, encoding: String } => ("wrong-encoding-label", Everyone),
        Empty => ("truncated", Everyone),
        HasHoles => ("truncated", Everyone),
        EndsInCharacter => ("truncated", Everyone),

        // XML.
        EndsBeforeClose { name: Excerpt } => ("truncated", Everyone),
        EndsInside { within: Markup } => ("truncated", Everyone),
        Unexpected { wanted: Expected, within: Markup, found: Excerpt } => ("malformed-xml", Everyone),
        /// In the parser's own words.
        BadMarkup { detail: Excerpt } => ("malformed-xml", Everyone),
        BadCharacter { number: String } => ("malformed-xml", Everyone),
        TextBeforeRoot => ("malformed-xml", Everyone),
        TextAfterRoot => ("malformed-xml", Everyone),
        SecondDocument => ("malformed-xml", Everyone),
        CdataEndInText => ("malformed-xml", Everyone),
        ClosesNothing { name: Excerpt } => ("malformed-xml", Everyone),
        WrongClose { closed: Excerpt, opened: Excerpt, line: usize } => ("malformed-xml", Everyone),
        TooDeep { most: usize } => ("too-deep", Everyone),
        AttributeTwice { name: Excerpt } => ("malformed-xml", Everyone),
        OpenAttribute => ("malformed-xml", Everyone),
        BareAmpersand => ("malformed-xml", Everyone),
        NoXmlCharacter { reference: Excerpt } => ("malformed-xml", Everyone),
        HtmlEntity { reference: Excerpt } => ("malformed-xml", Everyone),
        UnknownEntity { reference: Excerpt } => ("malformed-xml", Everyone),
        DeclaredEntity { reference: Excerpt } => ("malformed-xml", Everyone),
        HyphensInComment => ("malformed-xml", Everyone),
        LateDeclaration => ("malformed-xml", Everyone),
        BadDeclaration { name: String, value: Excerpt } => ("malformed-xml", Everyone),

        // What the queue has against a file.
        Conflict { id: Excerpt, seq: QueueNumber, differences: Vec<Altered> } => ("conflict", Staff),
        ConflictWithPruned { id: Excerpt, seq: QueueNumber } => ("conflict", Staff),
        TwiceInFile { id: Excerpt } => ("conflict", Everyone),
        ReplacedAndChanged { id: Excerpt } => ("conflict", Staff),
        PossibleDuplicate { id: Excerpt, twin: QueueNumber } => (POSSIBLE_DUPLICATE, Staff),
        UnknownOrder { change: ChangeKind, id: Excerpt, buyer: Excerpt, source: String }
            => ("unknown-order", Staff),
        UnknownOrderOfNoBuyer { change: ChangeKind, id: Excerpt, source: String } => ("unknown-order", Staff),
        StaleChange { change: ChangeKind, id: Excerpt, seq: QueueNumber, number: u64, newest: u64 }
            => ("stale-change", Staff),
        TooLateForDone { change: ChangeKind, id: Excerpt, seq: QueueNumber } => ("too-late", Staff),
        TooLateForCancelled { change: ChangeKind, id: Excerpt, seq: QueueNumber } => ("too-late", Staff),
        TooLateForPruned { change: ChangeKind, id: Excerpt, seq: QueueNumber } => ("too-late", Staff),
        RefusedBeforeRestore => ("refused-before", Staff),
        DoneBeforeDecision { change: ChangeKind } => ("too-late", Everyone),
    }
    pub fn code_and_readers(&self) -> (&str, SeenBy);
}

fn number_code(is_quantity: bool) -> &'static str {
    if is_quantity { "bad-quantity" } else { "bad-price" }
}

impl FindingKind {
    pub fn code(&self) -> &str {
        self.code_and_readers().0
    }

    pub fn seen_by(&self) -> SeenBy {
        self.code_and_readers().1
    }

    /// The sender's id for the order, where the finding's own words name it.
    pub fn order_id(&self) -> Option<&Excerpt> {
        match self {
            Self::Conflict { id, .. }
            | Self::ConflictWithPruned { id, .. }
            | Self::ReplacedAndChanged { id }
            | Self::UnknownOrder { id, .. }
            | Self::UnknownOrderOfNoBuyer { id, .. }
            | Self::StaleChange { id, .. }
            | Self::TooLateForDone { id, .. }
            | Self::TooLateForCancelled { id, .. }
            | Self::TooLateForPruned { id, .. } => Some(id),
            _ => None,
        }
    }
}
