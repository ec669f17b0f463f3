//! Holding an order against the totals that it states, adding amounts up, and sharing a line's amounts out.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::check::finding::{Finding, Part};
use super::check::finding_kind::FindingKind;
use super::check::remedy::Remedy;
use super::model::{Charge, as_money};
use super::{Order, OrderDetail};

const CENT: Decimal = Decimal::from_parts(1, 0, 0, false, 2);
const HALF: Decimal = Decimal::from_parts(5, 0, 0, false, 1);
/// A total with tax whose rate is not given may be this many times the total without.
const MOST_WITH_TAX: Decimal = Decimal::from_parts(130, 0, 0, false, 2);

/// Amounts added up by currency. Those that name none are under the empty name.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct Sums(pub BTreeMap<String, Decimal>);

impl Sums {
    /// Of lines of `order`. One without a price adds nothing.
    pub fn add<'l>(&mut self, order: &Order, lines: impl IntoIterator<Item = &'l OrderDetail>) {
        let Some(amount) = lines.into_iter().filter_map(OrderDetail::amount).reduce(Decimal::saturating_add)
        else {
            return;
        };
        let sum = self.0.entry(order.currency.as_deref().unwrap_or_default().to_uppercase()).or_default();
        *sum = as_money(sum.saturating_add(amount));
    }

    /// For ranking, which no rate of exchange is known for.
    pub fn largest(&self) -> Decimal {
        self.0.values().copied().max().unwrap_or_default()
    }
}

fn sum_of_charges(charges: &[Charge]) -> Option<Decimal> {
    charges.iter().try_fold(Decimal::ZERO, |sum, charge| sum.checked_add(charge.amount?))
}

/// How far a stated amount may be off for having been rounded itself.
fn rounding_of(stated: Decimal) -> Decimal {
    if stated.fract().is_zero() { HALF } else { CENT + CENT }
}

/// How far a line's amount may be off because its unit price was rounded.
fn rounding_in_price(line: &OrderDetail) -> Option<Decimal> {
    let last_place = Decimal::new(1, line.unit_price?.scale().max(2));
    let by_places = line.quantity?.abs().checked_mul(last_place)? * HALF;
    Some(by_places.min(line.amount()?.abs() * CENT * HALF))
}

fn is_near(stated: Decimal, expected: Decimal, allowance: Decimal) -> bool {
    stated.checked_sub(expected).is_some_and(|gap| gap.abs() <= allowance.saturating_add(rounding_of(stated)))
}

fn differs(kind: FindingKind) -> Finding {
    Finding::warning_of(kind).with([Remedy::AskWhichIsMeant, Remedy::HoldByWarning])
}

fn shown(amount: Decimal) -> Decimal {
    as_money(amount.round_dp(4))
}

/// Some senders state a line's total before its charges, so that passes too.
pub fn check_lines(order: &Order, report: &mut dyn FnMut(Finding)) {
    for (index, line) in order.details.iter().enumerate() {
        let Some(stated) = line.more.stated_total else { continue };
        let Some((amount, allowance)) = line.amount().zip(rounding_in_price(line)) else { continue };
        let Some(with_charges) = sum_of_charges(&line.more.charges).and_then(|sum| sum.checked_add(amount))
        else {
            continue;
        };
        if !is_near(stated, with_charges, allowance) && !is_near(stated, amount, allowance) {
            let kind =
                FindingKind::LineTotalDiffers { item: index + 1, stated, expected: shown(with_charges) };
            report(differs(kind).about(Part::LineTotal(index)));
        }
    }
}

/// What the lines come to.
#[derive(Default)]
struct Sum {
    net: Decimal,
    /// `None` unless every line gives its rate.
    tax: Option<Decimal>,
    rounding: Decimal,
}

/// It goes by the totals that lines state, so that a wrong line is not reported twice.
fn sum_of_lines(order: &Order) -> Option<Sum> {
    let mut sum = Sum { tax: Some(Decimal::ZERO), ..Sum::default() };
    for line in &order.details {
        let net = match line.more.stated_total {
            Some(stated) => stated,
            None => {
                sum.rounding = sum.rounding.checked_add(rounding_in_price(line)?)?;
                line.amount()?.checked_add(sum_of_charges(&line.more.charges)?)?
            }
        };
        sum.net = sum.net.checked_add(net)?;
        sum.tax = sum.tax.and_then(|tax| tax.checked_add(net.checked_mul(line.more.tax_percent? * CENT)?));
        sum.rounding = sum.rounding.checked_add(CENT * HALF)?;
    }
    Some(sum)
}

pub fn check_order(order: &Order) -> Option<Finding> {
    let stated = &*order.more.stated;
    stated.net.or(stated.gross)?;
    let lines = sum_of_lines(order)?;
    let net = lines.net.checked_add(sum_of_charges(&order.more.charges)?)?;
    let kind = match stated.net {
        Some(said) if !is_near(said, net, lines.rounding) && !is_near(said, lines.net, lines.rounding) => {
            FindingKind::NetDiffers { stated: said, expected: shown(net) }
        }
        _ => {
            let gross = stated.gross?;
            // A total to be paid is often rounded to a whole unit.
            let allowance = lines.rounding.checked_add(HALF)?;
            let tax = stated.tax.or(lines.tax.filter(|_| order.more.charges.is_empty()));
            let expected = net.checked_add(tax.unwrap_or_default())?;
            let is_plausible = match stated.tax {
                Some(_) => false,
                None if tax.is_some() => is_near(gross, net, allowance),
                None => is_near(gross, gross.max(net).min(net.checked_mul(MOST_WITH_TAX)?), allowance),
            };
            if is_plausible || is_near(gross, expected, allowance) {
                return None;
            }
            match tax {
                Some(_) => FindingKind::GrossDiffers { stated: gross, expected: shown(expected) },
                None => FindingKind::GrossFarFromNet { stated: gross, expected: shown(expected) },
            }
        }
    };
    Some(differs(kind).about(Part::Total))
}

/// Gives `entries`, which are copies of `whole` with their own quantities, each its share of the
/// stated total and the charges. If they have all of the quantity, the shares add up exactly.
pub fn share_out(whole: &OrderDetail, entries: &mut [OrderDetail]) {
    let mut quantity_before = Decimal::ZERO;
    for entry in entries {
        let quantity_after = quantity_before.saturating_add(entry.quantity.unwrap_or_default());
        let share = |amount: Option<Decimal>| {
            let up_to = |quantity: Decimal| {
                Some(
                    amount?
                        .checked_mul(quantity)?
                        .checked_div(whole.quantity?)?
                        .round_dp(amount?.scale().max(2)),
                )
            };
            up_to(quantity_after)?.checked_sub(up_to(quantity_before)?).map(as_money)
        };
        if entry.quantity != whole.quantity {
            entry.more.stated_total = share(whole.more.stated_total);
            for charge in &mut entry.more.charges {
                charge.amount = share(charge.amount);
            }
        }
        quantity_before = quantity_after;
    }
}

/// A set that has no price of its own costs what its parts do. The price is not rounded.
pub fn price_by_parts(set: &OrderDetail) -> Option<Decimal> {
    if set.more.parts.is_empty() || set.unit_price.is_some_and(|price| !price.is_zero()) {
        return None;
    }
    let parts = set.more.parts.iter().try_fold(Decimal::ZERO, |sum, part| sum.checked_add(part.amount()?))?;
    parts.checked_div(set.quantity?).filter(|price| *price > Decimal::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::example;

    fn number(text: &str) -> Option<Decimal> {
        text.parse().ok()
    }

    fn charged(amount: &str) -> Vec<Charge> {
        number(amount).map(|amount| Charge { amount: Some(amount), reason: None }).into_iter().collect()
    }

    #[test]
    fn a_line_is_held_against_its_total_allowing_for_rounding_and_charges() {
        for (quantity, price, charge, stated, is_sound) in [
            ("10", "9", "", "90", true),
            ("10", "9", "", "91", false),
            ("10", "9", "", "90.25", false),
            ("10", "9", "-90", "0", true),
            ("10", "9", "-10", "70", false),
            ("3", "3.33", "", "10.00", true),
            ("1000", "1.33", "", "1333.33", true),
            ("1000", "0.01", "", "14", false),
            ("79228162514264337593543950335", "2", "", "1", true),
        ] {
            let mut order = example();
            let line = &mut order.details[0];
            line.quantity = number(quantity);
            line.unit_price = number(price);
            line.more.charges = charged(charge);
            line.more.stated_total = number(stated);
            let mut findings = 0;
            check_lines(&order, &mut |_| findings += 1);
            assert_eq!(findings == 0, is_sound, "{quantity} at {price} and {charge} for {stated}");
        }
    }

    #[test]
    fn an_order_is_held_against_its_totals() {
        for (charge, net, tax, gross, is_sound) in [
            ("", "750.00", "", "", true),
            ("-50", "700", "140", "840", true),
            ("-50", "750", "140", "840", true),
            ("", "700", "", "", false),
            ("", "750", "150", "990", false),
            ("", "", "", "892.50", true),
            ("", "", "", "7500", false),
            ("", "", "", "700", false),
        ] {
            let mut order = example();
            order.details[0].quantity = number("300");
            order.more.charges = charged(charge);
            order.more.stated.net = number(net);
            order.more.stated.tax = number(tax);
            order.more.stated.gross = number(gross);
            assert_eq!(check_order(&order).is_none(), is_sound, "{charge} {net} {tax} {gross}");
        }
    }

    #[test]
    fn shares_add_up_to_the_whole() {
        let mut whole = example().details.remove(0);
        whole.more.stated_total = number("10");
        whole.more.charges = charged("-1");
        let mut entries = vec![OrderDetail { quantity: number("1"), ..whole.clone() }; 3];
        share_out(&whole, &mut entries);
        let totals: Vec<_> = entries.iter().map(|entry| entry.more.stated_total).collect();
        assert_eq!(totals, ["3.33", "3.34", "3.33"].map(number));
        assert_eq!(
            entries.iter().flat_map(|entry| entry.more.charges[0].amount).sum::<Decimal>(),
            Decimal::NEGATIVE_ONE
        );
    }
}
