//! Reading what makes a document a change: which order it is for, its number, and the status of its lines.

use super::model::{ChangeMap, Mapping};
use super::values::Finder;
use crate::document::tree::Node;
use crate::document::value::{Scope, Value};
use crate::order::change::{Doubt, Means, OrderChange};

/// Each element that is a change, with the first of the mapping's kinds that selects it.
pub fn find<'a, 'm>(
    finder: &Finder,
    mapping: &'m Mapping,
    document: Node<'a>,
) -> Vec<(Node<'a>, &'m ChangeMap)> {
    let mut found = Vec::new();
    for map in &mapping.changes {
        // Most files hold no change, so these paths do not count as tried.
        found.extend(
            map.at.iter().flat_map(|path| finder.walker.all(path, document)).map(|element| (element, map)),
        );
    }
    found.sort_by_key(|(element, _)| element.name_span().start);
    found.dedup_by_key(|(element, _)| element.name_span().start);
    found
}

/// The ids of the orders that it is for. A cancellation may name several.
pub fn targets<'a>(finder: &mut Finder, map: &'a ChangeMap, element: Node<'a>) -> Vec<Value<'a>> {
    if map.means == Means::Cancellation {
        return finder.all(&map.order_id, element).map(|(ids, _)| ids).unwrap_or_default();
    }
    let mut scope = Scope::ORDER.within("order_id");
    scope.is_strict = true;
    finder.only(&map.order_id, element, &scope).map(|(id, _)| id).into_iter().collect()
}

/// Leaves in `lines` those that are to be read.
pub fn read(
    finder: &mut Finder,
    mapping: &Mapping,
    map: &ChangeMap,
    element: Node,
    lines: &mut Vec<Node>,
) -> OrderChange {
    let doubts = map.ask.iter().map(|words| Doubt::Written { words: words.clone() }).collect();
    let mut change = OrderChange { means: map.means, doubts, ..OrderChange::default() };
    if let Some(sequence) = finder.first(&map.sequence, element) {
        finder.out.note(&Scope::ORDER.within("sequence"), &sequence);
        change.number(&sequence.text);
    }
    if map.means == Means::Cancellation {
        lines.clear();
    }
    let line_id = mapping.line.fields.ways_of("line_id");
    lines.retain(|&line| {
        let id = line_id.and_then(|ways| finder.first(ways, line)).and_then(Value::into_text);
        let is_removed = finder.has_sign(&map.removed, line);
        if is_removed {
            change.removed.insert(id.unwrap_or_default());
        } else if finder.has_sign(&map.added, line) {
            change.added.extend(id);
        } else if finder.has_sign(&map.kept, line) {
            change.kept.extend(id);
        }
        !is_removed
    });
    let has_statuses = [&change.removed, &change.added, &change.kept].iter().any(|ids| !ids.is_empty());
    change.has_unsure_omissions = !map.kept.is_empty() && !has_statuses && !lines.is_empty();
    change
}
