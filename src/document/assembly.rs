//! Turning the values that a format found into orders. Every format ends here.

use base64::Engine;
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use super::culture::number::Basis;
use super::culture::points::Points;
use super::culture::{Locale, Unread, date, number};
use super::explanation::Explanation;
use super::places::Places;
use super::reading::{ShopStatus, Unchecked};
use super::tree::Node;
use super::value::{Scope, Value};
use crate::base::calendar::Date;
use crate::base::say::{Excerpt, Wording};
use crate::base::text::{brief, hex};
use crate::order::change::{ChangeKind, Means, OrderChange};
use crate::order::check::aside::Aside;
use crate::order::check::finding::{Finding, Findings, MAX_FINDINGS, Part, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::lookups::Lookups;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::ValueFault;
use crate::order::schema::record::{Extra, Record, Slot, add_extra};
use crate::order::{Address, Order, OrderDetail, as_money, money};

/// The most lines that the orders of one file may have together.
const MAX_LINES: usize = 1_000_000;

/// The decimals kept of a quotient that does not come out even.
const QUOTIENT_DECIMALS: u32 = 10;

/// What a shop's status means for an order that is not simply open.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Verdict {
    Hold,
    Skip,
}

pub struct Assembly<'r> {
    source: Option<&'r str>,
    locale: Option<&'r Locale>,
    lookups: &'r Lookups,
    pub timezone: Option<&'r tz::TimeZone>,
    /// Whether the format fixes its own syntax for dates and numbers, whatever the locale.
    pub has_own_syntax: bool,
    /// The name of the operator's mapping that is at work, whose paths errors then name.
    pub own_mapping: Option<String>,
    pub explanation: Option<Explanation>,
    pub reads_changes: bool,
    /// Whether a buyer that no one has named goes by its id.
    pub names_buyer_by_id: bool,
    /// In a file of several messages, those that are no orders. They refuse it only if it has nothing else.
    pub refusals: Option<Vec<Finding>>,
    /// The digest of an attachment whose bytes are wanted.
    pub wanted_attachment: Option<&'r str>,
    document: Unchecked<'static>,
    /// The codes of the warnings about the order in hand.
    warnings: Vec<String>,
    /// The sender's words that could not be read, for the order in hand and for the line.
    unread_in_order: Extra,
    unread_in_line: Extra,
    lines_in_file: usize,
    pub points: Points,
    /// There 1.2 would be a number, so a quantity that is the text 1.200 is in doubt.
    pub is_of_workbook: bool,
}

impl<'r> Assembly<'r> {
    pub fn new(source: Option<&'r str>, locale: Option<&'r Locale>, lookups: &'r Lookups) -> Self {
        Self {
            source,
            locale,
            lookups,
            timezone: None,
            has_own_syntax: false,
            own_mapping: None,
            explanation: None,
            reads_changes: false,
            names_buyer_by_id: false,
            refusals: None,
            wanted_attachment: None,
            document: Unchecked::default(),
            warnings: Vec::new(),
            unread_in_order: Extra::new(),
            unread_in_line: Extra::new(),
            lines_in_file: 0,
            points: Points::default(),
            is_of_workbook: false,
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

    /// For a document that is no order.
    pub fn refuse(&mut self, finding: Finding) {
        match &mut self.refusals {
            Some(refusals) if refusals.len() > MAX_FINDINGS => {}
            Some(refusals) => refusals.push(finding),
            None => self.report(finding),
        }
    }

    /// A warning about the order in hand. It is worded only if it will be listed.
    pub fn warn(&mut self, at: Span, kind: FindingKind, remedy: Option<Remedy>) {
        self.carry_warning(kind.code());
        if self.findings().wants_warnings() {
            self.report(Finding::warning_of(kind).at(at).with(remedy));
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
    pub fn fault(&mut self, scope: &Scope, value: &Value, kind: FindingKind, remedies: &[Remedy]) {
        let mut finding = if scope.is_strict {
            if let Some(part) = scope.part {
                self.places().note_fault(part);
            }
            Finding::error_of(kind)
        } else {
            let field = scope.name();
            let kept =
                if scope.line.is_some() { &mut self.unread_in_line } else { &mut self.unread_in_order };
            add_extra(kept, &format!("unread {field}"), &value.text);
            let unread = FindingKind::Unread { field, why: kind.into() };
            self.carry_warning(unread.code());
            if !self.findings().wants_warnings() {
                return;
            }
            Finding::warning_of(unread)
        };
        if let Some((mapping, path)) = self.own_mapping.as_deref().zip(value.path) {
            finding.add_aside(Aside::TakenFrom { mapping: mapping.into(), path: path.into() });
        }
        self.report(finding.at(value.span).with(remedies.iter().cloned()));
    }

    /// Reports a second value for something that there is one of.
    pub fn repeated(&mut self, scope: &Scope, again: Value) {
        let kind = FindingKind::Repeated { name: again.node.name().into() };
        let mut scope = *scope;
        scope.part = None;
        self.fault(&scope, &Value { span: again.node.name_span(), ..again }, kind, &[Remedy::KeepOne]);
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
            let finding = Finding::error_of(FindingKind::TooManyLines { most: MAX_LINES });
            // The order in hand is cut short, and those after it are not read.
            let in_hand = self.findings().order_in_hand.take();
            self.report(finding.at(at).with([Remedy::SplitFile]));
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
        if let Some(day) = self.timezone.and_then(|zone| date::in_zone(&value.text, zone)) {
            return Some(day);
        }
        let read = match pattern {
            _ if value.text.is_empty() => return None,
            _ if value.node.is_typed() && value.text.contains('-') => date::read(&value.text, None),
            Some(pattern) => Date::from_pattern(&value.text, pattern)
                .ok_or_else(|| Unread::Invalid(ValueFault::NotOfPattern { pattern: pattern.into() }))
                .and_then(date::plausible),
            None => date::read(&value.text, self.locale()),
        };
        let why = match read {
            Ok(day) => return Some(day),
            Err(why) => why,
        };
        let text = Excerpt::from(&value.text);
        match why {
            Unread::Invalid(why) => {
                let remedy = if pattern.is_some() { Remedy::WriteAgreedDay } else { Remedy::WriteIsoDay };
                self.fault(scope, value, FindingKind::BadDate { text, why }, &[remedy]);
            }
            Unread::Ambiguous(one, other) => {
                let remedies = self.ways_to_decide(one.to_string(), other.to_string());
                let kind = FindingKind::AmbiguousDate { text, one: one.into(), other: other.into() };
                self.fault(scope, value, kind, &remedies);
            }
        }
        None
    }

    pub fn number(&mut self, scope: &Scope, value: &Value) -> Option<Decimal> {
        if value.text.is_empty() {
            return None;
        }
        let read = number::read(&value.text, self.locale().filter(|_| !value.node.is_typed()));
        let (number, basis) = read.map_err(|why| self.report_unread_number(scope, value, why)).ok()?;
        match basis {
            _ if value.node.is_typed() => {}
            Basis::PointBeforeThree if self.is_of_workbook && scope.is_quantity() => {
                let why = Unread::Ambiguous(value.text.replace('.', ""), number.normalize().to_string());
                self.report_unread_number(scope, value, why);
                return None;
            }
            _ => self.points.note(basis, &value.text, value.span, scope.is_strict),
        }
        Some(number)
    }

    pub fn flag(&mut self, scope: &Scope, value: &Value) -> Option<bool> {
        match value.text.to_ascii_lowercase().as_str() {
            "true" | "1" | "yes" => Some(true),
            "false" | "0" | "no" => Some(false),
            _ => {
                let kind = FindingKind::BadFlag { text: Excerpt::from(&value.text) };
                self.fault(scope, value, kind, &[Remedy::WriteFlag]);
                None
            }
        }
    }

    fn report_unread_number(&mut self, scope: &Scope, value: &Value, why: Unread<String>) {
        let text = Excerpt::from(&value.text);
        match why {
            Unread::Invalid(why) => {
                let kind = FindingKind::BadNumber { text, why, is_quantity: scope.is_quantity() };
                self.fault(scope, value, kind, &[Remedy::WriteDigits]);
            }
            Unread::Ambiguous(one, other) => {
                let remedies = self.ways_to_decide(one.clone(), other.clone());
                self.fault(scope, value, FindingKind::AmbiguousNumber { text, one, other }, &remedies);
            }
        }
    }

    /// For a value that could be either of these.
    fn ways_to_decide(&self, one: String, other: String) -> [Remedy; 2] {
        [Remedy::WriteEither { one, other }, self.setting_to_decide()]
    }

    fn setting_to_decide(&self) -> Remedy {
        match (self.locale(), self.source) {
            _ if self.has_own_syntax => Remedy::LocaleDoesNotApply,
            (Some(locale), _) => Remedy::LocaleDoesNotDecide { locale: locale.tag.clone() },
            (None, Some(source)) => Remedy::SetLocaleOf { source: source.into() },
            (None, None) => Remedy::SetLocale,
        }
    }

    /// Rounds a quotient that does not come out even, and then warns of that.
    pub fn rounded(
        &mut self,
        exact: Decimal,
        at: Span,
        warning: impl FnOnce(Decimal) -> FindingKind,
    ) -> Decimal {
        let kept = exact.round_dp(QUOTIENT_DECIMALS).normalize();
        if kept != exact {
            self.warn(at, warning(kept), None);
        }
        kept
    }

    /// Returns the digest of an attachment that is given in base64. Its bytes stay in the file alone.
    pub fn embed(&mut self, scope: &Scope, value: &Value) -> Option<String> {
        let shown = Value { text: brief(&value.text).into(), ..value.clone() };
        self.note(scope, &shown);
        let digits: Vec<_> = value.text.bytes().filter(|&byte| byte != b' ' && byte != b'=').collect();
        let Ok(bytes) = base64::engine::general_purpose::STANDARD_NO_PAD.decode(digits) else {
            self.fault(scope, &shown, FindingKind::NotBase64, &[Remedy::SeeOriginal]);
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
            let finding = Finding::error_of(match kind {
                ChangeKind::Change => FindingKind::ChangeNotTaken,
                ChangeKind::Cancellation => FindingKind::CancellationNotTaken,
            });
            self.report(
                finding.at(element.name_span()).with([Remedy::NothingWasChanged, Remedy::ChangesSetting]),
            );
        }
        self.reads_changes
    }

    /// Makes the order in hand the contents of this change.
    pub fn make_change(&mut self, change: OrderChange) {
        self.document.changes.insert(self.document.orders.len(), change);
    }

    /// `order` has only its id and its buyer. One that is held must then be read, and is the order in hand.
    pub fn note_status(&mut self, order: Order, verdict: Verdict, why: Wording, at: Span) {
        let (id, of_finding) = (Excerpt::from(order.id.as_deref().unwrap_or_default()), why.clone());
        if verdict == Verdict::Skip {
            self.report(Finding::warning_of(FindingKind::OrderSkipped { id, why: of_finding }).at(at));
        } else {
            self.warn(at, FindingKind::HeldByShop { id, why: of_finding }, Some(Remedy::LookInShop));
        }
        self.document.statuses.push(ShopStatus { order, why });
    }

    pub fn expect_statuses(&mut self) {
        self.document.has_statuses = true;
    }

    pub fn orders_so_far(&self) -> usize {
        self.document.orders.len()
    }

    /// For what was found beside the reading of the order with this index.
    pub fn report_on(&mut self, order: Option<usize>, findings: Vec<Finding>) {
        self.findings().order_in_hand = order.map(|index| index as u32);
        for finding in findings {
            if let Some(order) =
                order.and_then(|index| self.document.orders.get_mut(index)).filter(|_| !finding.is_error())
            {
                order.add_warning(&finding.code);
            }
            self.report(finding);
        }
        self.findings().order_in_hand = None;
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
            None | Some(Means::Whole) => {
                self.lookups.complete(&mut order, buyers_address);
                if self.names_buyer_by_id && order.customer_name.is_none() {
                    order.customer_name.clone_from(&order.customer_id);
                }
            }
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
            let at = self.document.places.of_part(self.document.orders.len(), Part::Line(index));
            set.unit_price =
                Some(as_money(self.rounded(exact, at, |price| FindingKind::SetPriceRounded { price })));
        }
    }

    /// Drops the orders read so far, when the document turns out to be none.
    pub fn discard_orders(&mut self) {
        self.document.orders.clear();
        self.findings().order_in_hand = None;
    }

    pub fn finish(mut self, format: &str) -> Unchecked<'static> {
        let errors: Vec<_> =
            std::mem::take(&mut self.points).into_errors(|| self.setting_to_decide()).collect();
        for error in errors {
            self.document.findings.push(error);
        }
        Unchecked { format: format.into(), explanation: self.explanation, ..self.document }
    }
}
