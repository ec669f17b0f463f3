//! Reading an order's lines for what they are: split ones, sets and their parts, and forecasts.

use std::collections::HashMap;

use rust_decimal::Decimal;

use super::model::{LineMap, SplitMap};
use super::path::Path;
use super::records::{fill, fill_all};
use super::values::Finder;
use crate::base::text::quoted;
use crate::document::tree::Node;
use crate::document::value::{Scope, Value};
use crate::order::finding::Finding;
use crate::order::record::{self, Declared, Extra, Record, Role, add_extra};
use crate::order::words::in_words;
use crate::order::{MAX_NESTING, Order, OrderDetail, money};

/// Codes that all mean "piece".
const PIECES: [&str; 9] = ["C62", "EA", "H87", "NAR", "NIU", "PCE", "PC", "PCS", "ST"];

pub fn read_lines(finder: &mut Finder, map: &LineMap, elements: Vec<Node>, order: &mut Order) {
    let mut parents = Vec::new();
    for element in elements {
        if finder.is_spent() {
            break;
        }
        let scope = finder.out.start_line(element);
        let entries = read_line(finder, map, element, &scope, order.currency.as_deref());
        finder.out.count_lines(entries.len().saturating_sub(1), element.name_span());
        finder.out.places().repeat_last_line(entries.len());
        let parent = finder.first(&map.parent, element).and_then(Value::into_text);
        if let Some(parent) = parent {
            parents.extend((order.details.len()..).take(entries.len()).map(|index| (index, parent.clone())));
        }
        order.details.extend(entries);
    }
    if !parents.is_empty() {
        let is_kept = gather_parts(&mut order.details, parents);
        finder.out.places().keep_lines(&is_kept);
    }
}

/// One entry for each delivery of the line.
fn read_line(
    finder: &mut Finder,
    map: &LineMap,
    element: Node,
    scope: &Scope,
    currency: Option<&str>,
) -> Vec<OrderDetail> {
    let split = map.split.as_ref().map(|split| (split, finder.first_selection(&split.fields.at, element)));
    let split = split.filter(|(_, deliveries)| !deliveries.is_empty());
    let is_for_each_delivery = |index| split.as_ref().is_some_and(|(split, _)| says(split, index));
    let mut line = OrderDetail::default();
    fill(finder, &map.fields, element, &mut line, scope, &is_for_each_delivery);
    read_parts(finder, map, element, &mut line, scope, MAX_NESTING);
    if let Some(other) = other_currency(finder, &map.currencies, element, currency) {
        add_extra(&mut line.more.extra, "currency", &other);
    }
    check_price_unit(finder, map, element, &mut line);

    let entries = match &split {
        Some((split, deliveries)) => share_between(finder, split, deliveries, &line, scope),
        None => None,
    };
    if entries.is_none() && split.is_some() {
        fill(finder, &map.fields, element, &mut line, scope, &|index| !is_for_each_delivery(index));
    }
    finder.out.finish_line(&mut line);
    let Some(entries) = entries else { return vec![line] };
    let finish = |mut entry: OrderDetail| {
        entry.more.extra.extend(line.more.extra.clone());
        entry.tidy();
        entry
    };
    entries.into_iter().map(finish).collect()
}

/// Whether the deliveries give this field of the line, or another form of it.
fn says(split: &SplitMap, index: usize) -> bool {
    let fields = OrderDetail::declaration().fields;
    let is_place = |index: usize| matches!(fields[index].role, Role::ShipAddress | Role::ShipTo);
    split.fields.has(index)
        || (is_place(index) && split.fields.fields.iter().any(|(mapped, _)| is_place(*mapped)))
        || (fields[index].name == "delivery" && split.fields.shorthand.is_some())
}

/// `None` if the deliveries do not add up to the line, which then stays whole.
fn share_between(
    finder: &mut Finder,
    split: &SplitMap,
    deliveries: &[Node],
    line: &OrderDetail,
    scope: &Scope,
) -> Option<Vec<OrderDetail>> {
    let scope = scope.within("split");
    let quantities: Vec<_> = deliveries
        .iter()
        .map(|&node| finder.number(&split.quantity, node, &scope.within("quantity")))
        .collect();
    let quantities: Vec<_> = quantities.into_iter().collect::<Option<_>>()?;
    let is_firm: Vec<_> = deliveries.iter().map(|&node| !finder.has_sign(&split.forecast, node)).collect();
    let sum = |with_forecasts: bool| {
        let counted = quantities.iter().zip(&is_firm).filter(|(_, is_firm)| with_forecasts || **is_firm);
        counted.map(|(quantity, _)| *quantity).try_fold(Decimal::ZERO, Decimal::checked_add)
    };
    let whole = line.quantity?;
    if ![sum(true), sum(false)].contains(&Some(whole)) || quantities.iter().any(Decimal::is_sign_negative) {
        let listed: Vec<_> = quantities.iter().map(Decimal::to_string).collect();
        let value = Value {
            text: listed.join(" + ").into(),
            span: deliveries[0].name_span(),
            ..Value::of(deliveries[0])
        };
        let error = Finding::error(
            "",
            format!("the deliveries of {} do not make the line's {whole}, so it stays whole", value.text),
        );
        finder.out.fault(&scope, &value, error.with_help("ask the sender how the line is to be shared out"));
        return None;
    }
    // A file must not be able to multiply a long line without bound.
    let cost_of_a_copy = in_words(record::Value::Record(line), true).map_or(0, |words| 8 * words.len());
    let mut entries = Vec::new();
    let mut forecasts = Extra::new();
    for ((&node, quantity), is_firm) in deliveries.iter().zip(quantities).zip(is_firm) {
        if !finder.walker.spend(cost_of_a_copy) {
            break;
        }
        let mut entry = OrderDetail { quantity: Some(quantity), ..line.clone() };
        fill_all(finder, &split.fields, node, &mut entry, &scope);
        if !is_firm {
            let day = entry.more.delivery.by.map(|day| format!(" by {day}")).unwrap_or_default();
            add_extra(&mut forecasts, "forecast", &format!("{quantity}{day}"));
        } else if !quantity.is_zero() {
            // A set's parts are counted once.
            if !entries.is_empty() {
                entry.more.parts.clear();
            }
            entries.push(entry);
        }
    }
    if let Some(first) = entries.first_mut() {
        first.more.extra.append(&mut forecasts);
    } else if whole.is_zero() {
        return None;
    }
    money::share_out(line, &mut entries);
    Some(entries)
}

fn read_parts(
    finder: &mut Finder,
    map: &LineMap,
    element: Node,
    set: &mut OrderDetail,
    scope: &Scope,
    depth_left: usize,
) {
    let scope = scope.within("parts");
    for node in finder.first_selection(&map.parts, element).into_iter().filter(|_| depth_left > 0) {
        let mut part = OrderDetail::default();
        fill_all(finder, &map.fields, node, &mut part, &scope);
        read_parts(finder, map, node, &mut part, &scope, depth_left - 1);
        part.tidy();
        if part != OrderDetail::default() {
            set.more.parts.push(part);
        }
    }
}

/// Moves each line that names another as its parent into that one, and says which lines are left.
/// A line whose parent is missing, or lies too deep or in a circle, stays a line.
fn gather_parts(lines: &mut Vec<OrderDetail>, parents: Vec<(usize, String)>) -> Vec<bool> {
    let by_id: HashMap<_, _> = lines
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(index, line)| Some((line.more.line_id.clone()?, index)))
        .collect();
    let parent_of: HashMap<_, _> =
        parents.iter().filter_map(|(index, id)| Some((*index, *by_id.get(id)?))).collect();
    let depth = |index: usize| {
        std::iter::successors(parent_of.get(&index), |parent| parent_of.get(parent))
            .take(MAX_NESTING + 1)
            .count()
    };
    let mut parts: Vec<_> = parents.iter().map(|(index, _)| (depth(*index), *index)).collect();
    parts.retain(|(depth, _)| (1..=MAX_NESTING).contains(depth));
    parts.sort_by_key(|(depth, _)| std::cmp::Reverse(*depth));
    let mut is_kept = vec![true; lines.len()];
    for (_, index) in parts {
        let part = std::mem::take(&mut lines[index]);
        lines[parent_of[&index]].more.parts.push(part);
        is_kept[index] = false;
    }
    let mut kept = is_kept.iter();
    lines.retain(|_| kept.next() == Some(&true));
    is_kept
}

/// Warns of, and returns, the first currency at `paths` that is not the order's.
pub fn other_currency(
    finder: &mut Finder,
    paths: &[Path],
    from: Node,
    orders: Option<&str>,
) -> Option<String> {
    let orders = orders?;
    let mut values = paths.iter().flat_map(|path| finder.values_at(path, from));
    let other = values.find(|value| !value.text.eq_ignore_ascii_case(orders))?;
    finder.out.warn("currency-differs", |warning| {
        let message =
            format!("This amount is in {}, but the order is in {}", quoted(&other.text), quoted(orders));
        let help = "nothing was converted; ask the sender which currency is meant";
        Finding { message, ..warning.at(other.span).with_help(help) }
    });
    other.into_text()
}

fn check_price_unit(finder: &mut Finder, map: &LineMap, element: Node, line: &mut OrderDetail) {
    let Some((unit, priced)) = line.unit.clone().zip(finder.first(&map.price_unit, element)) else { return };
    let is_piece = |unit: &str| PIECES.iter().any(|piece| piece.eq_ignore_ascii_case(unit));
    if unit.eq_ignore_ascii_case(&priced.text) || (is_piece(&unit) && is_piece(&priced.text)) {
        return;
    }
    add_extra(&mut line.more.extra, "price_unit", &priced.text);
    finder.out.warn("unit-differs", |warning| {
        let message = format!(
            "The price is for the unit {}, but the quantity is in {}",
            quoted(&priced.text),
            quoted(&unit)
        );
        let help = "nothing was converted, so the line's amount may be wrong; ask the sender";
        Finding { message, ..warning.at(priced.span).with_help(help) }
    });
}
