//! Turning the values that a format found into orders. Every format ends here.

use std::borrow::Cow;

use rust_decimal::Decimal;

use super::culture::number::Basis;
use super::culture::{Locale, Unread, date, number};
use super::places::Places;
use super::reading::{Shape, Unchecked};
use super::xml::Node;
use crate::base::calendar::Date;
use crate::base::text::{brief, quoted};
use crate::order::Order;
use crate::order::finding::{Finding, Findings, Part, Span};

/// The most lines that the orders of one file may have together.
const MAX_LINES: usize = 1_000_000;

/// A value as the document has it. It may be empty.
#[derive(Clone)]
pub struct Value<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

impl<'a> Value<'a> {
    pub fn of(node: Node<'a>) -> Self {
        Self { text: node.text(), span: node.value_span() }
    }

    pub fn into_text(self) -> Option<String> {
        (!self.text.is_empty()).then(|| self.text.into_owned())
    }
}

pub struct Assembly<'r> {
    source: Option<&'r str>,
    locale: Option<&'r Locale>,
    /// Whether the format fixes its own syntax for dates and numbers, whatever the locale.
    pub has_own_syntax: bool,
    /// The order in hand.
    pub order: Order,
    places: Places,
    orders: Vec<Order>,
    findings: Findings,
    lines_in_file: usize,
    /// A number such as 1.200 that was read by the locale, and one such as 2.5 that goes against it.
    point_as_thousands: Option<(String, Span)>,
    point_against_locale: Option<String>,
}

impl<'r> Assembly<'r> {
    pub fn new(source: Option<&'r str>, locale: Option<&'r Locale>) -> Self {
        Self {
            source,
            locale,

            has_own_syntax: false,
            order: Order::default(),
            places: Places::default(),
            orders: Vec::new(),
            findings: Findings::default(),
            lines_in_file: 0,
            point_as_thousands: None,
            point_against_locale: None,
        }
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Reports a warning that is worded only if it will be listed.
    pub fn warn(&mut self, warning: impl FnOnce() -> Finding) {
        if self.findings.wants_warnings() {
            self.findings.push(warning());
        }
    }

    /// Reports that `part` is there but cannot be used.
    pub fn fault(&mut self, part: Part, finding: Finding) {
        self.places.note_fault(part);
        self.report(finding);
    }

    /// Whether the file is refused already and reading on would add nothing.
    pub fn is_spent(&self) -> bool {
        self.findings.is_full() || self.lines_in_file > MAX_LINES
    }

    pub fn start_order(&mut self, element: Node) {
        self.places.start_order(element.name_span());
    }

    /// Returns the index of the new line, which is to be added to the order next.
    pub fn start_line(&mut self, element: Node) -> usize {
        self.count_line(element.name_span());
        self.places.start_line(element.name_span())
    }

    fn count_line(&mut self, at: Span) {
        self.lines_in_file += 1;
        if self.lines_in_file == MAX_LINES + 1 {
            let finding =
                Finding::error("too-large", format!("The file has more than {MAX_LINES} order lines"));
            self.report(finding.at(at).with_help("split it into smaller files"));
        }
    }

    /// Makes room once, since a file may hold very many orders or very many lines.
    pub fn expect_lines(&mut self, count: usize) {
        self.order.details.reserve_exact(count.min(MAX_LINES));
        self.places.expect_lines(count.min(MAX_LINES));
    }

    pub fn note(&mut self, part: Part, span: Span) {
        self.places.note(part, span);
    }

    pub fn text(&mut self, part: Part, value: Value) -> Option<String> {
        self.note(part, value.span);
        value.into_text()
    }

    fn locale(&self) -> Option<&'r Locale> {
        self.locale.filter(|_| !self.has_own_syntax)
    }

    /// Reads the order's date, by `pattern` if there is one.
    pub fn date(&mut self, value: &Value, pattern: Option<&str>) -> Option<Date> {
        self.note(Part::Date, value.span);
        let read = match pattern {
            _ if value.text.is_empty() => return None,
            Some(pattern) => Date::from_pattern(&value.text, pattern)
                .ok_or_else(|| Unread::Invalid(format!("is no date of the mapping's pattern {pattern}")))
                .and_then(date::plausible),
            None => date::read(&value.text, self.locale()),
        };
        let help = "write the day as year-month-day, as in 2024-03-25";
        read.map_err(|why| self.unread(Part::Date, value, why, ["ambiguous-date", "bad-date", help])).ok()
    }

    /// Reads a quantity, a price, or a number that a price is worked out from.
    pub fn number(&mut self, part: Part, value: &Value) -> Option<Decimal> {
        self.note(part, value.span);
        if value.text.is_empty() {
            return None;
        }
        let code = Self::bad_number_code(part);
        let help = "write digits only, with a point before any decimals, as in 1200.5";
        let (number, basis) = number::read(&value.text, self.locale())
            .map_err(|why| self.unread(part, value, why, ["ambiguous-number", code, help]))
            .ok()?;
        match basis {
            Basis::PointAsThousands => {
                _ = self.point_as_thousands.get_or_insert((quoted(&value.text), value.span))
            }
            Basis::PointAgainstLocale => _ = self.point_against_locale.get_or_insert(quoted(&value.text)),
            Basis::Certain => {}
        }
        Some(number)
    }

    pub fn bad_number_code(part: Part) -> &'static str {
        if matches!(part, Part::Quantity(_)) { "bad-quantity" } else { "bad-price" }
    }

    fn unread(&mut self, part: Part, value: &Value, why: Unread, [ambiguous, invalid, help]: [&str; 3]) {
        let shown = quoted(&value.text);
        let finding = match why {
            Unread::Invalid(why) => Finding::error(invalid, format!("{shown} {why}")).with_help(help),
            Unread::Ambiguous { could_be: [one, other], plain: [plain_one, plain_other] } => {
                let setting = match (self.locale(), self.source) {
                    _ if self.has_own_syntax => {
                        "; this format has its own syntax, which `locale` does not change".into()
                    }
                    (Some(locale), _) => format!("; the `locale` {} does not decide this", locale.tag),
                    (None, Some(source)) => format!(", or set `locale` for source \"{source}\""),
                    (None, None) => ", or set the source's `locale`".into(),
                };
                Finding::error(ambiguous, format!("{shown} could be {one} or {other}"))
                    .with_help(format!("write {plain_one} or {plain_other}{setting}"))
            }
        };
        self.fault(part, finding.at(value.span));
    }

    /// Reports a second value for something that an order has one of.
    pub fn repeated(&mut self, again: Node) {
        let finding =
            Finding::error("repeated-field", format!("\"{}\" is given more than once", brief(again.name())));
        self.report(finding.at(again.name_span()).with_help("keep the one that is meant"));
    }

    /// Completes the order in hand.
    pub fn finish_order(&mut self) {
        let mut order = std::mem::take(&mut self.order);
        if order.ship_address.is_none() {
            let in_parts = order.ship_to.as_ref().and_then(|address| address.one_line());
            order.ship_address =
                in_parts.or_else(|| order.details.iter().find_map(|line| line.ship_address.clone()));
        }
        // Or a file of empty orders could take any amount of memory before a rule sees the first.
        if order.details.is_empty() {
            self.count_line(self.places.of_order(self.orders.len()));
        }
        self.orders.push(order);
    }

    /// Drops the orders read so far, when the document turns out to be none.
    pub fn discard_orders(&mut self) {
        self.orders.clear();
    }

    pub fn finish(mut self, format: &str) -> Unchecked<'static> {
        if let (Some((doubted, span)), Some(witness)) = (self.point_as_thousands, self.point_against_locale) {
            let message =
                format!("The point in {doubted} parts thousands in this locale, but in {witness} it cannot");
            let help = "write all numbers of the file in one way, or correct the source's `locale`";
            self.findings.push(Finding::error("ambiguous-number", message).at(span).with_help(help));
        }
        let Self { orders, places, findings, .. } = self;
        Unchecked { shape: Shape::Whole, text: "".into(), format: format.into(), orders, places, findings }
    }
}
