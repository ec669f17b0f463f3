//! Reading an order's lines for what they are: split ones, sets and their parts, and forecasts.

use super::model::{LineMap, SplitMap};
use super::path::Path;
use super::records::{fill, fill_all};
use super::sets;
use super::splits::{Shared, share_between};
use super::values::Finder;
use crate::base::say::Excerpt;
use crate::document::tree::Node;
use crate::document::value::Scope;

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::rules::FORECAST;
use crate::order::schema::record::{Declared, Record, Role, add_extra};
use crate::order::{MAX_NESTING, Order, OrderDetail};

/// Codes that all mean "piece".
const PIECES: [&str; 9] = ["C62", "EA", "H87", "NAR", "NIU", "PCE", "PC", "PCS", "ST"];

pub fn read_lines(finder: &mut Finder, map: &LineMap, elements: Vec<Node>, order: &mut Order) {
    let mut parents = Vec::new();
    for element in elements {
        if finder.is_spent() {
            break;
        }
        let scope = finder.out.start_line(element);
        let entries = read_line(finder, map, element, &scope, order);
        finder.out.count_lines(entries.len().saturating_sub(1), element.name_span());
        finder.out.places().repeat_last_line(entries.len());
        if let Some(parent) = finder.first(&map.parent, element).filter(|parent| !parent.text.is_empty()) {
            parents.extend((order.details.len()..).take(entries.len()).map(|index| (index, parent.clone())));
        }
        order.details.extend(entries);
    }
    if !parents.is_empty() {
        let is_kept = sets::gather_parts(&mut order.details, &parents, finder.out);
        finder.out.places().keep_lines(&is_kept);
    }
}

/// One entry for each delivery of the line.
fn read_line(
    finder: &mut Finder,
    map: &LineMap,
    element: Node,
    scope: &Scope,
    order: &mut Order,
) -> Vec<OrderDetail> {
    let split = map.split.as_ref().map(|split| (split, finder.first_selection(&split.fields.at, element)));
    let split = split.filter(|(_, deliveries)| !deliveries.is_empty());
    let is_for_each_delivery = |index| split.as_ref().is_some_and(|(split, _)| says(split, index));
    let mut line = OrderDetail::default();
    fill(finder, &map.fields, element, &mut line, scope, &is_for_each_delivery);
    read_parts(finder, map, element, &mut line, scope, MAX_NESTING);
    if let Some(other) = other_currency(finder, &map.currencies, element, order.currency.as_deref()) {
        add_extra(&mut line.more.extra, "currency", &other);
    }
    check_price_unit(finder, map, element, &mut line);

    let shared =
        split.as_ref().and_then(|(split, deliveries)| share_between(finder, split, deliveries, &line, scope));
    if shared.is_none() && split.is_some() {
        fill(finder, &map.fields, element, &mut line, scope, &|index| !is_for_each_delivery(index));
    }
    finder.out.finish_line(&mut line);
    let Some(Shared { mut entries, forecasts }) = shared else { return vec![line] };
    for forecast in forecasts {
        match entries.first_mut() {
            Some(first) => add_extra(&mut first.more.extra, FORECAST, &forecast),
            None => add_extra(&mut order.more.extra, FORECAST, &format!("{}: {forecast}", line.label())),
        }
    }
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
    let kind = FindingKind::CurrencyDiffers { found: Excerpt::from(&other.text), currency: orders.into() };
    finder.out.warn(other.span, kind, Some(Remedy::AskForCurrency));
    other.into_text()
}

fn check_price_unit(finder: &mut Finder, map: &LineMap, element: Node, line: &mut OrderDetail) {
    let Some((unit, priced)) = line.unit.clone().zip(finder.first(&map.price_unit, element)) else { return };
    let is_piece = |unit: &str| PIECES.iter().any(|piece| piece.eq_ignore_ascii_case(unit));
    if unit.eq_ignore_ascii_case(&priced.text) || (is_piece(&unit) && is_piece(&priced.text)) {
        return;
    }
    add_extra(&mut line.more.extra, "price_unit", &priced.text);
    let kind = FindingKind::UnitDiffers { priced: Excerpt::from(&priced.text), unit: Excerpt::from(&unit) };
    finder.out.warn(priced.span, kind, Some(Remedy::AskForUnit));
}
