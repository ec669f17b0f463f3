//! How well a value fits a field, and which parts of a sample are its orders and its lines.

use std::collections::BTreeSet;

use super::sample::{Leaf, Sample};
use super::words::{FieldWords, Holds, WORDS};
use crate::document::culture::{Unread, date, number};

/// Below this a value is only named as a candidate.
pub const PLAUSIBLE: f32 = 2.4;

/// `from` is the number of steps to the order or the line.
pub fn fit(field: &FieldWords, leaf: &Leaf, from: usize) -> f32 {
    let (by_name, value) = (field.fit(&leaf.names[from.saturating_sub(1)..]), &*leaf.value);
    let is_day = !matches!(date::read(value, None), Err(Unread::Invalid(_)));
    let is_number = !matches!(number::read(value, None), Err(Unread::Invalid(_)));
    let is_count = value.parse::<u16>().is_ok_and(|count| count > 1) && !value.starts_with('0');
    // What only its value speaks for is at most plausible.
    match (field.holds, &*field.key) {
        (Holds::Day, _) if !is_day => by_name.min(1.0),
        (Holds::Day, "order.order_date") if by_name == 0.0 && !is_number => PLAUSIBLE,
        (Holds::Number, _) if !is_number => by_name.min(1.0),
        (Holds::Number, "line.quantity") if by_name == 0.0 && is_count => 1.0,
        (Holds::Words, _) if is_number || is_day => by_name.min(1.0),
        (Holds::Words, "line.item_name") if by_name == 0.0 && value.contains(' ') => 1.0,
        _ => by_name,
    }
}

fn best_fit<'l>(key: &str, leaves: impl Iterator<Item = &'l Leaf>, from: usize) -> f32 {
    let field = WORDS.field.iter().find(|field| field.key == key).expect("the words are tested");
    leaves.map(|leaf| fit(field, leaf, from)).fold(0.0, f32::max)
}

/// The paths that could be the lines, the likeliest first: what repeats, and has a quantity and an item in it.
pub fn line_paths(sample: &Sample) -> Vec<(&[String], f32)> {
    let groups: BTreeSet<_> = sample
        .leaves
        .iter()
        .flat_map(|leaf| (1..leaf.steps.len()).map(|depth| &leaf.steps[..depth]))
        .collect();
    let worth = |group: &[String]| {
        let inside = || sample.leaves.iter().filter(|leaf| leaf.steps.starts_with(group));
        let best = |key| best_fit(key, inside(), group.len()).min(6.0);
        let is_named = inside().next().is_some_and(|leaf| leaf.names[group.len() - 1].has_any(&WORDS.lines));
        let goods =
            best("line.quantity") + best("line.sku").max(best("line.item_name")).max(best("line.gtin"));
        let has_repeats_inside =
            sample.repeated.iter().any(|path| path.len() > group.len() && path.starts_with(group));
        let repeats = if sample.repeated.contains(group) { 3.0 - f32::from(has_repeats_inside) } else { 0.0 };
        goods + f32::from(is_named) + repeats + 0.5 * group.len() as f32
    };
    let mut paths: Vec<_> = groups.into_iter().map(|group| (group, worth(group))).collect();
    paths.sort_by(|one, other| other.1.total_cmp(&one.1));
    paths
}

/// How many steps of the lines' path lead to the order: to what repeats above them, or else to what holds its id or date.
pub fn depth_of_order(sample: &Sample, lines: &[String]) -> usize {
    let outside = |depth: usize| {
        sample
            .leaves
            .iter()
            .filter(move |leaf| leaf.steps.starts_with(&lines[..depth]) && !leaf.steps.starts_with(lines))
    };
    let is_order = |depth: &usize| {
        sample.repeated.contains(&lines[..*depth])
            || ["order.id", "order.order_date"]
                .iter()
                .any(|key| best_fit(key, outside(*depth), *depth) >= 4.0)
    };
    (1..lines.len()).rev().find(is_order).unwrap_or(1)
}
