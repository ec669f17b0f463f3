//! Validation: a chain of small rules, each of which reports all that it finds.

use std::sync::Arc;

use rust_decimal::Decimal;

use super::condition::{Condition, Facts};
use super::finding::{Finding, Part, Severity};

use super::aside::Aside;
use super::finding_kind::FindingKind;
use super::remedy::Remedy;
use crate::order::{Address, Order, OrderDetail};

/// One check of an order.
///
/// ```
/// use orderdrop::{Finding, Order, Rule};
///
/// struct PricesNeedACurrency;
///
/// impl Rule for PricesNeedACurrency {
///     fn check(&self, order: &Order, report: &mut dyn FnMut(Finding)) {
///         let priced = order.details.iter().any(|line| line.unit_price.is_some());
///         if priced && order.currency.is_none() {
///             report(Finding::error("no-currency", "The prices have no currency"));
///         }
///     }
/// }
///
/// let reading = orderdrop::read(br#"
///     <order id="1">
///       <orderDate>2024-03-25</orderDate>
///       <customerName>Harbour Diner</customerName>
///       <shipAddress>12 Harbour Road</shipAddress>
///       <orderDetail><sku>CUP-8</sku><quantity>3</quantity><unitPrice>2.50</unitPrice></orderDetail>
///     </order>"#);
/// assert!(reading.is_valid());
///
/// let findings = orderdrop::validate(&reading.orders[0], &[&PricesNeedACurrency]);
/// assert_eq!(findings[0].code, "no-currency");
/// ```
pub trait Rule {
    /// Calls `report` once for each thing that is wrong with `order`.
    fn check(&self, order: &Order, report: &mut dyn FnMut(Finding));
}

/// Checks `order` by the built-in rules and then by `more`, and returns every finding.
pub fn validate(order: &Order, more: &[&dyn Rule]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let built_in = BUILT_IN.iter().map(|rule| rule as &dyn Rule);
    for rule in built_in.chain(more.iter().copied()) {
        rule.check(order, &mut |finding| findings.push(finding));
    }
    findings
}

type Report<'a> = &'a mut dyn FnMut(Finding);

/// A rule that comes with orderdrop.
#[derive(Clone, Copy)]
pub(crate) struct BuiltIn {
    pub name: &'static str,
    /// Whether the queue could not work without it, so that it cannot be relaxed.
    pub essential: bool,
    check: fn(&Order, Report),
}

/// The name in `extra` of goods that the sender only announces.
pub(crate) const FORECAST: &str = "forecast";

pub(crate) const BUILT_IN: [BuiltIn; 8] = [
    BuiltIn { name: "order-id", essential: true, check: order_id },
    BuiltIn { name: "date", essential: false, check: date },
    BuiltIn { name: "customer", essential: false, check: customer },
    BuiltIn { name: "ship-address", essential: false, check: ship_address },
    BuiltIn { name: "items", essential: false, check: items },
    BuiltIn { name: "item-name", essential: false, check: item_name },
    BuiltIn { name: "quantity", essential: false, check: quantity },
    BuiltIn { name: "price", essential: false, check: price },
];

impl Rule for BuiltIn {
    fn check(&self, order: &Order, report: Report) {
        (self.check)(order, report);
    }
}

pub(crate) fn order_id(order: &Order, report: Report) {
    const MAX_CHARS: usize = 200;
    let remedy = match &order.id {
        None => Remedy::GiveId,
        Some(id) if id.chars().count() > MAX_CHARS => Remedy::ShortenId { most: MAX_CHARS },
        Some(_) => return,
    };
    report(Finding::error_of(FindingKind::BadOrderId).about(Part::Id).with([remedy]));
}

fn date(order: &Order, report: Report) {
    if order.order_date.is_none() {
        report(Finding::error_of(FindingKind::NoDate).about(Part::Date).with([Remedy::GiveDate]));
    }
}

fn customer(order: &Order, report: Report) {
    if order.customer_name.is_none() {
        report(Finding::error_of(FindingKind::NoCustomer).about(Part::Customer).with([Remedy::GiveBuyer]));
    }
}

fn ship_address(order: &Order, report: Report) {
    if order.ship_address.is_none() {
        let (kind, setting) = match order.ship_to.as_ref().and_then(Address::bare_code) {
            Some(code) => (FindingKind::OnlyPlaceCode { code: code.into() }, Remedy::ListPlace),
            None => (FindingKind::NoShipAddress, Remedy::ShipToBuyer),
        };
        report(Finding::error_of(kind).about(Part::ShipAddress).with([Remedy::GiveAddress, setting]));
    }
    for (index, line) in lines(order) {
        if let Some(code) = unknown_place(line) {
            let finding = Finding::error_of(FindingKind::UnknownPlace { item: index + 1, code: code.into() });
            report(finding.about(Part::Line(index)).with([Remedy::GiveAddress, Remedy::ListPlace]));
        }
    }
}

/// Of the line, or of a part of it.
fn unknown_place(line: &OrderDetail) -> Option<&str> {
    let own =
        line.more.ship_to.as_deref().and_then(Address::bare_code).filter(|_| line.ship_address.is_none());
    own.or_else(|| line.more.parts.iter().find_map(unknown_place))
}

/// A name alone may be that of a person or a door at the order's address, or of another place altogether.
pub(crate) fn places_by_name(order: &Order, report: Report) {
    let Some(orders_address) = &order.ship_address else { return };
    for (index, line) in lines(order).filter(|(_, line)| line.ship_address.is_none()) {
        let Some(place) = line.more.ship_to.as_deref().filter(|place| place.more.code.is_none()) else {
            continue;
        };
        let Some(name) = &place.name else { continue };
        let person = place.more.contact.as_ref().and_then(|contact| contact.name.as_ref());
        let has_the_name = |known: &String| known.to_lowercase().contains(&name.to_lowercase());
        if ![Some(orders_address), order.customer_name.as_ref(), person]
            .into_iter()
            .flatten()
            .any(has_the_name)
        {
            let finding =
                Finding::warning_of(FindingKind::PlaceByName { item: index + 1, name: name.into() });
            report(finding.about(Part::Line(index)).with([Remedy::AskForAddress]));
        }
    }
}

fn items(order: &Order, report: Report) {
    if order.details.is_empty() {
        let has_forecasts = order.more.extra.contains_key(FORECAST);
        let remedy = if has_forecasts { Remedy::OnlyForecasts } else { Remedy::AddLine };
        report(Finding::error_of(FindingKind::NoItems).about(Part::Lines).with([remedy]));
    }
}

fn lines(order: &Order) -> impl Iterator<Item = (usize, &OrderDetail)> {
    order.details.iter().enumerate()
}

fn item_name(order: &Order, report: Report) {
    for (index, _) in lines(order).filter(|(_, line)| line.label().is_empty()) {
        let finding = Finding::error_of(FindingKind::NoItemName { item: index + 1 });
        report(finding.about(Part::Line(index)).with([Remedy::GiveItemName]));
    }
}

fn quantity(order: &Order, report: Report) {
    for (index, line) in lines(order) {
        let kind = match line.quantity {
            Some(quantity) if quantity > Decimal::ZERO => continue,
            Some(quantity) => FindingKind::QuantityNotAboveZero { item: index + 1, quantity },
            None => FindingKind::NoQuantity { item: index + 1 },
        };
        report(Finding::error_of(kind).about(Part::Quantity(index)).with([Remedy::GiveQuantity]));
    }
}

fn price(order: &Order, report: Report) {
    for (index, line) in lines(order) {
        if let Some(price) = line.unit_price.filter(|price| *price < Decimal::ZERO) {
            let finding = Finding::error_of(FindingKind::NegativePrice { item: index + 1, price });
            report(finding.about(Part::UnitPrice(index)).with([Remedy::GivePrice, Remedy::RelaxPrice]));
        }
    }
}

/// A rule that an operator wrote in the settings.
pub(crate) struct Custom {
    pub code: String,
    /// This and `help` are written for the sender.
    pub message: Option<String>,
    pub help: Option<String>,
    /// The rule applies unless this is known not to hold.
    pub when: Option<Condition>,
    pub require: Condition,
    pub source: String,
}

impl Custom {
    fn finding(&self) -> Finding {
        let rule = self.code.clone();
        let kind = match self.message.clone() {
            Some(message) => FindingKind::RuleMessage { rule, message },
            None => FindingKind::RuleBroken { rule },
        };
        let remedy = match self.help.clone() {
            Some(text) => Remedy::Written { text },
            None => Remedy::Required { condition: self.require.to_string() },
        };
        Finding::error_of(kind).with([remedy])
    }
}

impl Rule for Custom {
    fn check(&self, order: &Order, report: Report) {
        let whole = Facts::new(order, &self.source);
        let mut judge = |facts: Facts, part: Option<Part>| {
            let applies = self.when.as_ref().is_none_or(|when| when.holds(facts) != Some(false));
            if applies && self.require.holds(facts) != Some(true) {
                let mut finding = self.finding();
                if let Some(line) = facts.line {
                    finding.add_aside(Aside::OfItem { label: line.label().into() });
                }
                report(part.into_iter().fold(finding, Finding::about));
            }
        };
        if self.require.is_about_lines() {
            lines(order).for_each(|(index, line)| judge(whole.of_line(line), Some(Part::Line(index))));
        } else {
            judge(whole, self.require.part());
        }
    }
}

/// The rules of one source, in order, each with the severity that it has there.
#[derive(Clone)]
pub(crate) struct Chain {
    pub rules: Vec<(Arc<dyn Rule + Send + Sync>, Severity)>,
    /// Of a wrong trailer in EDI, which reading finds. `None` if that rule is off.
    pub envelope: Option<Severity>,
}

impl Default for Chain {
    fn default() -> Self {
        let rules = BUILT_IN.iter().map(|&rule| (Arc::new(rule) as _, Severity::Error)).collect();
        Self { rules, envelope: Some(Severity::Error) }
    }
}

impl Rule for Chain {
    fn check(&self, order: &Order, report: Report) {
        for &(ref rule, severity) in &self.rules {
            rule.check(order, &mut |finding| report(Finding { severity, ..finding }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::example;

    fn codes(order: &Order) -> Vec<String> {
        validate(order, &[]).into_iter().map(|finding| finding.code).collect()
    }

    #[test]
    fn every_failure_is_reported() {
        assert_eq!(codes(&example()), [""; 0]);
        assert_eq!(
            codes(&Order::default()),
            ["bad-order-id", "bad-date", "no-customer", "no-ship-address", "no-items"]
        );
    }

    #[test]
    fn every_line_is_checked() {
        let mut order = example();
        order.details[0].quantity = Some(Decimal::ZERO);
        order.details[0].unit_price = Some(Decimal::NEGATIVE_ONE);
        order.details.push(OrderDetail::default());
        assert_eq!(codes(&order), ["no-item-name", "bad-quantity", "bad-quantity", "bad-price"]);
    }
}
