//! Turning the values that a format found into orders. Every format ends here.

use base64::Engine;
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use super::culture::number::Basis;
use super::culture::{Locale, Unread, date, number};
use super::explanation::Explanation;
use super::places::Places;
use super::reading::Unchecked;
use super::tree::Node;
use super::value::{Scope, Value};
use crate::base::calendar::Date;
use crate::base::text::{brief, hex, quoted};
use crate::order::change::{ChangeKind, Means, OrderChange};
use crate::order::check::finding::{Finding, Findings, Part, Span};
use crate::order::check::lookups::Lookups;
use crate::order::schema::record::{Extra, Record, Slot, add_extra};
use crate::order::{Address, Order, OrderDetail, as_money, money};

/// The most lines that the orders of one file may have together.
const MAX_LINES: usize = 1_000_000;

/// The decimals kept of a quotient that does not come out even.
pub const QUOTIENT_DECIMALS: u32 = 10;

/// The codes for a value that reads two ways and for one that does not read, and how to write it.
struct Complaints {
    ambiguous: &'static str,
    invalid: &'static str,
    help: &'static str,
}

pub struct Assembly<'r> {
    source: Option<&'r str>,
    locale: Option<&'r Locale>,
    lookups: &'r Lookups,
    /// Whether the format fixes its own syntax for dates and numbers, whatever the locale.
    pub has_own_syntax: bool,
    /// The name of the operator's mapping that is at work, whose paths errors then name.
    pub own_mapping: Option<&'r str>,
    pub explanation: Option<Explanation>,
    pub reads_changes: bool,
    /// The digest of an attachment whose bytes are wanted.
    pub wanted_attachment: Option<&'r str>,
    document: Unchecked<'static>,
    /// The codes of the warnings about the order in hand.
    warnings: Vec<String>,
    /// The sender's words that could not be read, for the order in hand and for the line.
    unread_in_order: Extra,
    unread_in_line: Extra,
    lines_in_file: usize,
    /// A number such as 1.200 that was read by the locale, and one such as 2.5 that goes against it.
    point_as_thousands: Option<(String, Span)>,
    point_against_locale: Option<String>,
}

impl<'r> Assembly<'r> {
    pub fn new(source: Option<&'r str>, locale: Option<&'r Locale>, lookups: &'r Lookups) -> Self {
        Self {
            source,
            locale,
            lookups,
            has_own_syntax: false,
            own_mapping: None,
            explanation: None,
            reads_changes: false,
            wanted_attachment: None,
            document: Unchecked::default(),
            warnings: Vec::new(),
            unread_in_order: Extra::new(),
            unread_in_line: Extra::new(),
            lines_in_file: 0,
            point_as_thousands: None,
            point_against_locale: None,
        }
    }

    pub fn findings(&mut self) -> &mut Findings {
        &mut self.document.findings
    }

    pub fn places(&mut self) -> &mut Places {
        &mut self.document.places
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings().push(finding);
    }

    /// A warning about the order in hand. It is worded only if it will be listed.
    pub fn warn(&mut self, code: &str, words: impl FnOnce(Finding) -> Finding) {
        self.carry_warning(code);
        if self.findings().wants_warnings() {
            self.report(words(Finding::warning(code, "")));
        }
    }

    /// Puts a warning on the order in hand, without a finding.
    pub fn carry_warning(&mut self, code: &str) {
        const MOST_CODES: usize = 32;
        if self.warnings.len() < MOST_CODES && self.warnings.iter().all(|known| known != code) {
            self.warnings.push(code.into());
        }
    }

    /// Reports that a value is there but cannot be used. Outside a strict scope that is only a
    /// warning, and the sender's words are kept in `extra`.
    pub fn fault(&mut self, scope: &Scope, value: &Value, mut error: Finding) {
        if let Some((mapping, path)) = self.own_mapping.zip(value.path) {
            error.message += &format!(" (the mapping \"{mapping}\" took it from {path})");
        }
        if scope.is_strict {
            if let Some(part) = scope.part {
                self.places().note_fault(part);
            }
            return self.report(error.at(value.span));
        }
        let name = scope.name();
        let kept = if scope.line.is_some() { &mut self.unread_in_line } else { &mut self.unread_in_order };
        add_extra(kept, &format!("unread {name}"), &value.text);
        self.warn("unread-value", |warning| {
            let message =
                format!("`{name}` was not read, and its words are kept in `extra`: {}", error.message);
            Finding { message, help: error.help, ..warning.at(value.span) }
        });
    }

    /// Reports a second value for something that there is one of.
    pub fn repeated(&mut self, scope: &Scope, again: Value) {
        let error = Finding::error(
            "repeated-field",
            format!("\"{}\" is given more than once", brief(again.node.name())),
        );
        let mut scope = *scope;
        scope.part = None;
        self.fault(
            &scope,
            &Value { span: again.node.name_span(), ..again },
            error.with_help("keep the one that is meant"),
        );
    }

    pub fn wants_buyers_address(&self) -> bool {
        self.lookups.ships_to_buyer || self.explanation.is_some()
    }

    /// Whether the file is refused already and reading on would add nothing.
    pub fn is_spent(&self) -> bool {
        self.document.findings.is_full() || self.lines_in_file > MAX_LINES
    }

    /// Makes room once, since a file may hold very many orders or very many lines.
    pub fn start_order(&mut self, element: Node, expected_lines: usize) -> Order {
        self.warnings.clear();
        self.findings().order_in_hand = Some(self.document.orders.len() as u32);
        self.places().start_order(element.name_span());
        self.places().expect_lines(expected_lines.min(MAX_LINES));
        Order { details: Vec::with_capacity(expected_lines.min(MAX_LINES)), ..Order::default() }
    }

    pub fn start_line(&mut self, element: Node) -> Scope<'static> {
        self.count_lines(1, element.name_span());
        Scope::line(self.places().start_line(element.name_span()))
    }

    pub fn count_lines(&mut self, count: usize, at: Span) {
        let was_within_limit = self.lines_in_file <= MAX_LINES;
        self.lines_in_file += count;
        if was_within_limit && self.lines_in_file > MAX_LINES {
            let finding =
                Finding::error("too-large", format!("The file has more than {MAX_LINES} order lines"));
            // The order in hand is cut short, and those after it are not read.
            let in_hand = self.findings().order_in_hand.take();
            self.report(finding.at(at).with_help("split it into smaller files"));
            self.findings().order_in_hand = in_hand;
        }
    }

    /// Notes where a value was found.
    pub fn note(&mut self, scope: &Scope, value: &Value) {
        if let Some(part) = scope.part {
            self.places().note(part, value.span);
        }
        if let Some(explanation) = &mut self.explanation {
            explanation.note_found(self.document.orders.len(), scope, value);
        }
    }

    pub fn note_absent(&mut self, scope: &Scope, tried: impl FnOnce() -> String) {
        if let Some(explanation) = &mut self.explanation {
            explanation.note_absent(self.document.orders.len(), scope, tried());
        }
    }

    /// Says which of the `extra` values the last note was about.
    pub fn note_key(&mut self, key: &str) {
        if let Some(noted) = self.explanation.as_mut().and_then(|explanation| explanation.fields.last_mut()) {
            noted.field.extend([".", key]);
        }
    }

    /// Reads `value` into a field that holds text, a day, a number or a flag.
    pub fn put(&mut self, record: &mut dyn Record, index: usize, scope: &Scope, value: Value) {
        self.note(scope, &value);
        if value.text.is_empty() && !scope.is_strict {
            return;
        }
        match record.slot(index) {
            Slot::Text(text) => *text = value.into_text(),
            Slot::Texts(texts) => texts.extend(value.into_text()),
            Slot::Day(day) => *day = self.date(scope, &value, None),
            Slot::Number(number) => *number = self.number(scope, &value),
            Slot::Flag(flag) => *flag = self.flag(scope, &value).unwrap_or(false),
            Slot::OptionalFlag(flag) => *flag = self.flag(scope, &value),
            Slot::Extra(_) | Slot::Record(_) | Slot::Records(_) => unreachable!("it is no simple field"),
        }
    }

    fn locale(&self) -> Option<&'r Locale> {
        self.locale.filter(|_| !self.has_own_syntax)
    }

    /// By `pattern`, if there is one.
    pub fn date(&mut self, scope: &Scope, value: &Value, pattern: Option<&str>) -> Option<Date> {
        let read = match pattern {
            _ if value.text.is_empty() => return None,
            Some(pattern) => Date::from_pattern(&value.text, pattern)
                .ok_or_else(|| Unread::Invalid(format!("is no date of the mapping's pattern {pattern}")))
                .and_then(date::plausible),
            None => date::read(&value.text, self.locale()),
        };
        let help = "write the day as year-month-day, as in 2024-03-25";
        let complaints = Complaints { ambiguous: "ambiguous-date", invalid: "bad-date", help };
        read.map_err(|why| self.unread(scope, value, why, complaints)).ok()
    }

    pub fn number(&mut self, scope: &Scope, value: &Value) -> Option<Decimal> {
        if value.text.is_empty() {
            return None;
        }
        let help = "write digits only, with a point before any decimals, as in 1200.5";
        let complaints = Complaints { ambiguous: "ambiguous-number", invalid: bad_number_code(scope), help };
        let read = number::read(&value.text, self.locale());
        let (number, basis) = read.map_err(|why| self.unread(scope, value, why, complaints)).ok()?;
        match basis {
            Basis::PointAsThousands if scope.is_strict && self.point_as_thousands.is_none() => {
                self.point_as_thousands = Some((quoted(&value.text), value.span));
            }
            Basis::PointAgainstLocale if scope.is_strict && self.point_against_locale.is_none() => {
                self.point_against_locale = Some(quoted(&value.text));
            }
            _ => {}
        }
        Some(number)
    }

    pub fn flag(&mut self, scope: &Scope, value: &Value) -> Option<bool> {
        match value.text.to_ascii_lowercase().as_str() {
            "true" | "1" | "yes" => Some(true),
            "false" | "0" | "no" => Some(false),
            _ => {
                let error =
                    Finding::error("bad-flag", format!("{} is neither true nor false", quoted(&value.text)));
                self.fault(scope, value, error.with_help("write true or false, or leave it out"));
                None
            }
        }
    }

    fn unread(&mut self, scope: &Scope, value: &Value, why: Unread, complaints: Complaints) {
        let shown = quoted(&value.text);
        let error = match why {
            Unread::Invalid(why) => {
                Finding::error(complaints.invalid, format!("{shown} {why}")).with_help(complaints.help)
            }
            Unread::Ambiguous { could_be: [one, other], plain: [plain_one, plain_other] } => {
                let setting = match (self.locale(), self.source) {
                    _ if self.has_own_syntax => {
                        "; this format has its own syntax, which `locale` does not change".into()
                    }
                    (Some(locale), _) => format!("; the `locale` {} does not decide this", locale.tag),
                    (None, Some(source)) => format!(", or set `locale` for source \"{source}\""),
                    (None, None) => ", or set the source's `locale`".into(),
                };
                Finding::error(complaints.ambiguous, format!("{shown} could be {one} or {other}"))
                    .with_help(format!("write {plain_one} or {plain_other}{setting}"))
            }
        };
        self.fault(scope, value, error);
    }

    /// Returns the digest of an attachment that is given in base64. Its bytes stay in the file alone.
    pub fn embed(&mut self, scope: &Scope, value: &Value) -> Option<String> {
        let shown = Value { text: brief(&value.text).into(), ..value.clone() };
        self.note(scope, &shown);
        let digits: Vec<_> = value.text.bytes().filter(|&byte| byte != b' ' && byte != b'=').collect();
        let Ok(bytes) = base64::engine::general_purpose::STANDARD_NO_PAD.decode(digits) else {
            let error =
                Finding::error("", "it is not in base64").with_help("the order's file has it as it was sent");
            self.fault(scope, &shown, error);
            return None;
        };
        let digest = Some(hex(&Sha256::digest(&bytes))).filter(|_| !bytes.is_empty())?;
        if self.wanted_attachment == Some(&digest) {
            self.document.attachment = Some(bytes);
        }
        Some(digest)
    }

    pub fn finish_line(&mut self, line: &mut OrderDetail) {
        if !self.unread_in_line.is_empty() {
            line.more.extra.append(&mut self.unread_in_line);
        }
        line.tidy();
    }

    /// Says whether changes are read, and else refuses this one.
    pub fn admits_change(&mut self, kind: ChangeKind, element: Node) -> bool {
        if !self.reads_changes {
            let what = if kind == ChangeKind::Change { "a change to" } else { "the cancellation of" };
            let finding = Finding::error("not-an-order", format!("This is {what} an order, not a new order"));
            let help = "nothing was queued or changed; the source's `changes` setting says whether such documents are taken";
            self.report(finding.at(element.name_span()).with_help(help));
        }
        self.reads_changes
    }

    /// Makes the order in hand the contents of this change.
    pub fn make_change(&mut self, change: OrderChange) {
        self.document.changes.insert(self.document.orders.len(), change);
    }

    pub fn finish_order(&mut self, mut order: Order, buyers_address: Option<Address>) {
        if !self.unread_in_order.is_empty() {
            order.more.extra.append(&mut self.unread_in_order);
        }
        order.tidy();
        self.price_sets(&mut order);
        for code in &self.warnings {
            order.add_warning(code);
        }
        match self.document.changes.get(&self.document.orders.len()).map(|change| change.means) {
            None | Some(Means::Whole) => self.lookups.complete(&mut order, buyers_address),
            Some(_) => self.lookups.look_up_codes(&mut order),
        }
        // Or a file of empty orders could take any amount of memory before a rule sees the first.
        if order.details.is_empty() {
            self.count_lines(1, self.document.places.of_order(self.document.orders.len()));
        }
        self.document.orders.push(order);
        self.findings().order_in_hand = None;
    }

    fn price_sets(&mut self, order: &mut Order) {
        for (index, set) in order.details.iter_mut().enumerate() {
            let Some(exact) = money::price_by_parts(set) else { continue };
            let price = as_money(exact.round_dp(QUOTIENT_DECIMALS));
            set.unit_price = Some(price);
            if price != exact {
                let at = self.document.places.of_part(self.document.orders.len(), Part::Line(index));
                let message =
                    format!("The price of this set, from those of its parts, was rounded to {price}");
                self.warn("rounded", |warning| Finding { message, ..warning.at(at) });
            }
        }
    }

    /// Drops the orders read so far, when the document turns out to be none.
    pub fn discard_orders(&mut self) {
        self.document.orders.clear();
        self.findings().order_in_hand = None;
    }

    pub fn finish(mut self, format: &str) -> Unchecked<'static> {
        if let (Some((doubted, span)), Some(witness)) = (self.point_as_thousands, self.point_against_locale) {
            let message =
                format!("The point in {doubted} parts thousands in this locale, but in {witness} it cannot");
            let help = "write all numbers of the file in one way, or correct the source's `locale`";
            self.document.findings.push(Finding::error("ambiguous-number", message).at(span).with_help(help));
        }
        Unchecked { format: format.into(), explanation: self.explanation, ..self.document }
    }
}

pub fn bad_number_code(scope: &Scope) -> &'static str {
    if matches!(scope.part, Some(Part::Quantity(_))) { "bad-quantity" } else { "bad-price" }
}
