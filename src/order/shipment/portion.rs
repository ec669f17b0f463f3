//! Portions of an order's lines, and sharing out over them what a stage has said.

use std::collections::BTreeMap;
use std::ops::Not;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::Wrong;
use super::report::{LineReport, Report, Rest};
use crate::base::calendar::{Date, day_if_any};
use crate::order::{Order, OrderDetail};

/// Some of one entry of an order's details. This is stored, so fields may be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Portion {
    /// The index among the details.
    pub entry: usize,
    pub quantity: Decimal,
    /// Each of these three is set only where a stage has said otherwise than the order.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "day_if_any")]
    pub day: Option<Date>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub substitute: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_price: Option<Decimal>,
    /// Whether it is promised only for a back order.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_later: bool,
}

pub fn as_ordered(order: &Order) -> Vec<Portion> {
    let whole = |(entry, line): (usize, &OrderDetail)| Portion {
        entry,
        quantity: line.quantity.unwrap_or_default(),
        ..Portion::default()
    };
    order.details.iter().enumerate().map(whole).collect()
}

/// What is promised once `report` has had its say. `may_follow` is whether a back order can be made.
pub fn promised(
    order: &Order,
    before: &[Portion],
    report: &Report,
    may_follow: bool,
) -> Result<Vec<Portion>, Wrong> {
    let mut portions = allot(order, before, before, &report.lines)?;
    if report.rest == Some(Rest::Never) {
        portions.retain(|portion| !portion.is_later);
    }
    let rest = leftover(order, before, &portions);
    if report.rest.unwrap_or(usual_rest(order, &rest, may_follow)) == Rest::Later {
        portions.extend(rest.into_iter().map(|portion| Portion { is_later: true, day: None, ..portion }));
    }
    Ok(portions)
}

/// If no one says what becomes of `rest`.
pub(super) fn usual_rest(order: &Order, rest: &[Portion], may_follow: bool) -> Rest {
    let is_forbidden = rest.iter().any(|portion| order.forbids_parts_of(&order.details[portion.entry]));
    if may_follow && !is_forbidden { Rest::Later } else { Rest::Never }
}

pub(super) fn total<'p>(portions: impl IntoIterator<Item = &'p Portion>) -> Decimal {
    portions.into_iter().map(|portion| portion.quantity).fold(Decimal::ZERO, Decimal::saturating_add)
}

/// A list for each entry of the order.
pub(super) fn by_entry(order: &Order, portions: &[Portion]) -> Vec<Vec<Portion>> {
    let mut lists = vec![Vec::new(); order.details.len()];
    for portion in portions {
        if let Some(list) = lists.get_mut(portion.entry) {
            list.push(portion.clone());
        }
    }
    lists
}

pub(super) fn entries_by_id(order: &Order) -> BTreeMap<String, Vec<usize>> {
    let mut entries: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, line) in order.details.iter().enumerate() {
        entries.entry(line.id_at(index)).or_default().push(index);
    }
    entries
}

pub(super) fn article(line: &OrderDetail) -> (Option<&str>, &str) {
    (line.sku.as_deref(), line.label())
}

/// A line that is named is drawn from `base`, whose days, substitutes and prices it keeps unless it has its own. The
/// other lines are as in `unnamed`.
pub(super) fn allot(
    order: &Order,
    base: &[Portion],
    unnamed: &[Portion],
    reports: &[LineReport],
) -> Result<Vec<Portion>, Wrong> {
    let mut reports_by_id: BTreeMap<&str, Vec<&LineReport>> = BTreeMap::new();
    for report in reports {
        reports_by_id.entry(&report.line_id).or_default().push(report);
    }
    let entries_by_id = entries_by_id(order);
    let base = by_entry(order, base);
    let mut unnamed = by_entry(order, unnamed);
    let mut portions = Vec::new();
    for (id, reports) in reports_by_id {
        let entries = entries_by_id.get(id).ok_or_else(|| Wrong::UnknownLine { line: id.into() })?;
        let first = &order.details[entries[0]];
        if reports.len() == entries.len() {
            // Each entry of a split line is named in turn.
            for (&entry, report) in entries.iter().zip(reports) {
                portions.extend(draw(order, entry, base[entry].clone(), &[report]));
            }
        } else if entries.iter().all(|&entry| article(&order.details[entry]) == article(first)) {
            let pool = entries.iter().flat_map(|&entry| base[entry].clone()).collect();
            portions.extend(draw(order, entries[0], pool, &reports));
        } else {
            return Err(Wrong::SeveralItems { line: id.into() });
        }
        for &entry in entries {
            unnamed[entry].clear();
        }
    }
    portions.extend(unnamed.into_iter().flatten());
    portions.sort_by_key(|portion| portion.entry);
    Ok(portions)
}

/// The portions that `reports` make of one line's `pool`. `entry` stands for the line.
fn draw(order: &Order, entry: usize, mut pool: Vec<Portion>, reports: &[&LineReport]) -> Vec<Portion> {
    let line = &order.details[entry];
    let without_quantity = || reports.iter().filter(|report| report.quantity.is_none());
    let usual_day = without_quantity().filter_map(|report| report.day).max();
    if without_quantity().count() == reports.len() {
        pool.retain(|portion| !portion.is_later);
        let last = reports[reports.len() - 1];
        return pool.into_iter().map(|portion| as_reported(portion, line, last, usual_day)).collect();
    }
    pool.sort_by_key(|portion| (portion.entry, portion.day));
    let mut drawn = Vec::new();
    for report in reports {
        let Some(quantity) = report.quantity.filter(|quantity| !quantity.is_zero()) else { continue };
        let wanted = report.sku.as_ref().map(|sku| substitute_for(line, sku));
        let mut taken = take(&mut pool, quantity, wanted.as_ref());
        let excess = quantity - total(&taken);
        match taken.last_mut() {
            Some(last) => last.quantity += excess,
            None => taken.push(Portion { entry, quantity, ..Portion::default() }),
        }
        drawn.extend(taken.into_iter().map(|portion| as_reported(portion, line, report, usual_day)));
    }
    drawn
}

/// `None` if `sku` is one of the line's own numbers.
fn substitute_for(line: &OrderDetail, sku: &str) -> Option<String> {
    let own = [&line.sku, &line.more.seller_sku, &line.more.buyer_sku, &line.more.gtin];
    (!own.into_iter().flatten().any(|number| number == sku)).then(|| sku.into())
}

fn as_reported(mut portion: Portion, line: &OrderDetail, report: &LineReport, day: Option<Date>) -> Portion {
    if let Some(substitute) = report.sku.as_ref().map(|sku| substitute_for(line, sku))
        && substitute != portion.substitute
    {
        portion.substitute = substitute;
        portion.unit_price = None;
    }
    if let Some(price) = report.unit_price {
        portion.unit_price = Some(price).filter(|price| Some(*price) != line.unit_price);
    }
    Portion { day: report.day.or(day).or(portion.day), is_later: false, ..portion }
}

/// Takes up to `quantity` out of `pool`: first of the `wanted` item, or else of the ordered one, and what is for later last.
fn take(pool: &mut Vec<Portion>, quantity: Decimal, wanted: Option<&Option<String>>) -> Vec<Portion> {
    let is_unwanted = |portion: &Portion| wanted.is_some_and(|wanted| *wanted != portion.substitute);
    pool.sort_by_key(|portion| (is_unwanted(portion), portion.is_later, portion.substitute.is_some()));
    let mut missing = quantity;
    let mut taken = Vec::new();
    for portion in pool.iter_mut().filter(|portion| portion.quantity > Decimal::ZERO) {
        if missing <= Decimal::ZERO {
            break;
        }
        let part = missing.min(portion.quantity);
        portion.quantity -= part;
        missing -= part;
        taken.push(Portion { quantity: part, ..portion.clone() });
    }
    pool.retain(|portion| portion.quantity > Decimal::ZERO);
    taken
}

/// What is left of `base` without `given`.
pub(super) fn leftover(order: &Order, base: &[Portion], given: &[Portion]) -> Vec<Portion> {
    let mut left = Vec::new();
    for (mut pool, given) in by_entry(order, base).into_iter().zip(by_entry(order, given)) {
        for portion in given {
            // Of two days it is the portion's own that is used up, and else the first.
            pool.sort_by_key(|other| (portion.day.is_some() && other.day != portion.day, other.day));
            take(&mut pool, portion.quantity, Some(&portion.substitute));
        }
        left.extend(pool.into_iter().filter(|portion| portion.quantity > Decimal::ZERO));
    }
    left
}
