//! A line that is split between deliveries, some of which may be only forecasts.

use rust_decimal::Decimal;

use super::model::SplitMap;
use super::records::fill_all;
use super::values::Finder;
use crate::document::tree::Node;
use crate::document::value::{Scope, Value};

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::schema::record;
use crate::order::schema::words::in_words;
use crate::order::{OrderDetail, money};

pub struct Shared {
    /// One for each delivery that is ordered.
    pub entries: Vec<OrderDetail>,
    /// The quantity and the day of each other one, in words.
    pub forecasts: Vec<String>,
}

struct Delivery<'a> {
    node: Node<'a>,
    quantity: Decimal,
    is_firm: bool,
}

/// `None` if the deliveries do not add up to the line, which then stays whole.
pub fn share_between(
    finder: &mut Finder,
    split: &SplitMap,
    nodes: &[Node],
    line: &OrderDetail,
    scope: &Scope,
) -> Option<Shared> {
    let scope = scope.within("split");
    let mut deliveries = Vec::new();
    for &node in nodes {
        let quantity = finder.number(&split.quantity, node, &scope.within("quantity"));
        let is_firm = !finder.has_sign(&split.forecast, node);
        deliveries.push(quantity.map(|quantity| Delivery { node, quantity, is_firm }));
    }
    let deliveries: Vec<_> = deliveries.into_iter().collect::<Option<_>>()?;
    let whole = line.quantity?;
    if !add_up_to(&deliveries, whole) {
        keep_in_words(finder, split, &deliveries, whole, &scope);
        return None;
    }
    // A file must not be able to multiply a long line without bound.
    let cost_of_a_copy = in_words(record::Value::Record(line), true).map_or(0, |words| 8 * words.len());
    let mut shared = Shared { entries: Vec::new(), forecasts: Vec::new() };
    for Delivery { node, quantity, is_firm } in deliveries {
        if !finder.walker.spend(cost_of_a_copy) {
            break;
        }
        let mut entry = OrderDetail { quantity: Some(quantity), ..line.clone() };
        fill_all(finder, &split.fields, node, &mut entry, &scope);
        if !is_firm {
            shared.forecasts.push(format!("{quantity}{}", by_day(&entry)));
        } else if !quantity.is_zero() {
            // A set's parts are counted once.
            if !shared.entries.is_empty() {
                entry.more.parts.clear();
            }
            shared.entries.push(entry);
        }
    }
    if shared.entries.is_empty() && whole.is_zero() {
        return None;
    }
    money::share_out(line, &mut shared.entries);
    Some(shared)
}

/// Senders differ on whether a line's quantity includes its forecasts.
fn add_up_to(deliveries: &[Delivery], whole: Decimal) -> bool {
    let sum = |with_forecasts: bool| {
        let counted = deliveries.iter().filter(|delivery| with_forecasts || delivery.is_firm);
        counted.map(|delivery| delivery.quantity).try_fold(Decimal::ZERO, Decimal::checked_add)
    };
    [sum(true), sum(false)].contains(&Some(whole))
        && deliveries.iter().all(|delivery| !delivery.quantity.is_sign_negative())
}

/// Warns, and keeps what each delivery asked for, so that a person can share the line out.
fn keep_in_words(
    finder: &mut Finder,
    split: &SplitMap,
    deliveries: &[Delivery],
    whole: Decimal,
    scope: &Scope,
) {
    const MOST_LISTED: usize = 20;
    let mut listed = Vec::new();
    for Delivery { node, quantity, is_firm } in deliveries.iter().take(MOST_LISTED) {
        let mut asked = OrderDetail::default();
        fill_all(finder, &split.fields, *node, &mut asked, scope);
        let kind = if *is_firm { "" } else { " (forecast)" };
        listed.push(format!("{quantity}{kind}{}{}", to_place(&asked), by_day(&asked)));
    }
    listed.extend((deliveries.len() > MOST_LISTED).then(|| "more".into()));
    let first = deliveries[0].node;
    let value = Value { text: listed.join(" + ").into(), span: first.name_span(), ..Value::of(first) };
    finder.out.fault(scope, &value, FindingKind::SplitDiffers { whole }, &[Remedy::AskHowToSplit]);
}

fn by_day(entry: &OrderDetail) -> String {
    entry.more.delivery.by.map(|day| format!(" by {day}")).unwrap_or_default()
}

fn to_place(entry: &OrderDetail) -> String {
    let given = entry.more.ship_to.as_deref();
    let in_parts =
        given.and_then(|place| place.one_line().or(place.more.code.clone()).or(place.name.clone()));
    entry.ship_address.clone().or(in_parts).map(|place| format!(" to {place}")).unwrap_or_default()
}
