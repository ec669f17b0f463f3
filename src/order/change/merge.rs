//! Applying one change to an order.

use std::collections::{BTreeSet, HashMap};

use rust_decimal::Decimal;

use super::Doubt;
use super::model::{Means, OrderChange};
use crate::base::say::Excerpt;
use crate::order::amend::moved::follow_addresses;
use crate::order::schema::record::{self, Kind, Record, Role, Slot, Value};
use crate::order::{Order, OrderDetail, money, units};

/// In a partial change these are about the document, or only say which order is meant.
const NEVER_MERGED: [&str; 7] =
    ["id", "order_date", "customer_name", "customer_id", "test", "details", "stated"];
/// Fields that make sense only together, so that giving one replaces both.
const PAIRS: [[&str; 2]; 2] = [["ship_address", "ship_to"], ["from", "by"]];

/// Adds to `doubts` wherever the change could be read in another way.
pub fn apply(order: &Order, change: &OrderChange, doubts: &mut Vec<Doubt>) -> Order {
    if change.means == Means::Whole {
        return Order { id: order.id.clone(), test: order.test, ..change.order.clone() };
    }
    let mut changed = Order { details: Vec::new(), ..order.clone() };
    overlay(&mut changed, &change.order, &NEVER_MERGED);
    changed.details = merge_lines(&order.details, change, doubts);
    if follow_addresses(order, &mut changed) {
        doubts.push(Doubt::MovesOnlyOne);
    }
    // A partial change's totals may count a line that it deletes, or leave out one that stays.
    changed.more.stated = change.order.more.stated.clone();
    if *changed.more.stated == Default::default() && changed.total() == order.total() {
        changed.more.stated = order.more.stated.clone();
    } else if money::check_order(&changed).is_some() {
        changed.more.stated = Default::default();
    }
    changed.tidy();
    changed
}

fn is_given(record: &dyn Record, index: usize) -> bool {
    let schema = record.schema();
    let pair = PAIRS.iter().find(|pair| pair.contains(&schema.fields[index].name));
    let mut partners = pair.into_iter().flatten().filter_map(|name| schema.index_of(name));
    record.is_set(index) || partners.any(|partner| record.is_set(partner))
}

/// What `new` gives takes the place of what `record` has. Remarks and attachments are added to it.
fn overlay(record: &mut dyn Record, new: &dyn Record, left_out: &[&str]) {
    let fields = new.schema().fields.iter().enumerate();
    for (index, field) in
        fields.filter(|(index, field)| is_given(new, *index) && !left_out.contains(&field.name))
    {
        let is_added =
            matches!(field.kind, Kind::Texts | Kind::Extra | Kind::Record { is_optional: false, .. });
        if !is_added && field.name != "attachments" {
            record.clear(index);
        }
        if !new.is_set(index) {
            continue;
        }
        match (new.get(index), record.slot(index)) {
            (Value::Texts(new), Slot::Texts(texts)) => {
                let known: BTreeSet<_> = texts.iter().cloned().collect();
                texts.extend(new.iter().filter(|text| !known.contains(*text)).cloned());
                if field.role == Role::Warnings {
                    texts.sort();
                }
            }
            (Value::Extra(new), Slot::Extra(extra)) => extra.extend(new.clone()),
            (Value::Record(new), Slot::Record(inner)) if is_added => overlay(inner, new, &[]),
            (value, slot) => record::copy(value, slot),
        }
    }
}

/// The entries of each line, in the order in which the lines first appear.
fn by_line(entries: &[OrderDetail]) -> Vec<Vec<OrderDetail>> {
    let mut lines: Vec<Vec<OrderDetail>> = Vec::new();
    let mut places = HashMap::new();
    for entry in entries {
        let place =
            entry.more.line_id.as_ref().map_or(lines.len(), |id| *places.entry(id).or_insert(lines.len()));
        if place == lines.len() {
            lines.push(Vec::new());
        }
        lines[place].push(entry.clone());
    }
    lines
}

fn id_of(line: &[OrderDetail]) -> Option<&String> {
    line[0].more.line_id.as_ref()
}

fn merge_lines(old: &[OrderDetail], change: &OrderChange, doubts: &mut Vec<Doubt>) -> Vec<OrderDetail> {
    let mut lines = by_line(old);
    let mut untouched: HashMap<_, _> =
        lines.iter().enumerate().filter_map(|(place, line)| Some((id_of(line)?.clone(), place))).collect();
    let has_all_ids = untouched.len() == lines.len();
    for id in &change.removed {
        match untouched.remove(id) {
            Some(place) => lines[place].clear(),
            None => doubts.push(Doubt::RemovesUnknownLine { line: id.into() }),
        }
    }
    for mut new in by_line(&change.order.details) {
        let id = id_of(&new).cloned().unwrap_or_default();
        let named = || Excerpt::from(&id);
        let Some(place) = untouched.remove(&id) else {
            if change.kept.contains(&id) || !has_all_ids || id.is_empty() {
                doubts.push(Doubt::UnmatchedLine { line: named() });
            }
            lines.push(new);
            continue;
        };
        let line = &mut lines[place];
        // A change that names its line only by id has not met the table that the order did.
        if let Some(factor) = line[0].more.factor {
            for entry in new.iter_mut().filter(|entry| is_same_item(&line[0], entry)) {
                units::to_ours(entry, factor, line[0].unit.clone());
            }
        }
        if line.len() > 1 && new.len() != line.len() {
            doubts.push(Doubt::SplitOtherwise { line: named() });
        }
        if change.added.contains(&id) {
            doubts.push(Doubt::NewLineExists { line: named() });
        }
        if change.means == Means::Difference && new.iter().any(|entry| entry.quantity > Some(Decimal::ZERO)) {
            doubts.push(Doubt::MoreOrTotal { line: named() });
        }
        let quantity_before = line[0].quantity;
        let keeps_its_parts = !line[0].more.parts.is_empty() && new[0].more.parts.is_empty();
        *line = match change.means {
            Means::Difference => add_quantities(line, &new),
            _ => new
                .iter()
                .enumerate()
                .map(|(index, new)| revised(line.get(index).unwrap_or(&line[0]), new))
                .collect(),
        };
        if keeps_its_parts && line.first().is_some_and(|set| set.quantity != quantity_before) {
            doubts.push(Doubt::SetWithoutParts { line: named() });
        }
    }
    if change.has_unsure_omissions && !untouched.is_empty() {
        doubts.push(Doubt::LeavesLinesOut);
    }
    lines.concat()
}

fn is_same_item(old: &OrderDetail, new: &OrderDetail) -> bool {
    new.sku.is_none()
        || old.sku.is_none()
        || [&old.sku, &old.more.gtin, &old.more.buyer_sku].contains(&&new.sku)
}

fn revised(old: &OrderDetail, new: &OrderDetail) -> OrderDetail {
    let mut entry = old.clone();
    let is_same_item = is_same_item(old, new);
    if !is_same_item {
        if entry.more.factor.take().is_some() {
            entry.unit = entry.more.buyer_unit.take();
        }
        entry.more.seller_sku = None;
        entry.more.buyer_sku = None;
        entry.more.gtin = None;
    }
    // A change may name the item by fewer of its numbers than the order did.
    let keeps_sku = is_same_item && old.sku.is_some() && new.more.seller_sku.is_none();
    overlay(&mut entry, new, if keeps_sku { &["sku"] } else { &[] });
    if new.more.stated_total.is_none() && entry.amount() != old.amount() {
        entry.more.stated_total = None;
    }
    entry.tidy();
    entry
}

fn add_quantities(old: &[OrderDetail], new: &[OrderDetail]) -> Vec<OrderDetail> {
    let mut entries = old.to_vec();
    for (index, new) in new.iter().enumerate() {
        let entry = &mut entries[index.min(old.len() - 1)];
        let difference = new.quantity.unwrap_or_default();

        let quantity = entry.quantity.and_then(|quantity| quantity.checked_add(difference));
        let mut new = OrderDetail { quantity, ..new.clone() };
        new.more.stated_total = None;
        *entry = revised(entry, &new);
    }
    entries.retain(|entry| entry.quantity != Some(Decimal::ZERO));
    entries
}

/// Takes out of a merge that came late all that a newer one has said since.
pub fn give_way(late: &mut OrderChange, newer: &OrderChange) {
    let mut lines = by_line(&std::mem::take(&mut late.order.details));
    forget_what_is_in(&mut late.order, &newer.order);
    late.order.more.stated = Default::default();
    let newer_lines = by_line(&newer.order.details);
    let newer_lines: HashMap<_, _> =
        newer_lines.iter().filter_map(|line| Some((id_of(line)?, line))).collect();
    late.removed.retain(|id| !newer.removed.contains(id) && !newer_lines.contains_key(id));
    late.added.retain(|id| !newer_lines.contains_key(id));
    late.has_unsure_omissions = false;
    lines.retain_mut(|line| {
        let Some(id) = id_of(line).cloned() else { return true };
        match (&mut line[..], newer_lines.get(&id).map(|newer| &newer[..])) {
            (_, None) => !newer.removed.contains(&id),
            ([entry], Some([newer])) => {
                forget_what_is_in(entry, newer);
                entry.more.line_id = Some(id);
                entry.more.stated_total = None;
                true
            }
            _ => false,
        }
    });
    late.order.details = lines.concat();
}

fn forget_what_is_in(record: &mut dyn Record, newer: &dyn Record) {
    for index in (0..newer.schema().fields.len()).filter(|&index| is_given(newer, index)) {
        match (newer.schema().fields[index].kind, newer.get(index)) {
            (Kind::Texts, _) => {}
            (Kind::Extra, Value::Extra(newer)) => {
                if let Slot::Extra(extra) = record.slot(index) {
                    extra.retain(|name, _| !newer.contains_key(name));
                }
            }
            (Kind::Record { is_optional: false, .. }, Value::Record(newer)) => {
                if let Slot::Record(inner) = record.slot(index) {
                    forget_what_is_in(inner, newer);
                }
            }
            _ => record.clear(index),
        }
    }
    record.tidy();
}
