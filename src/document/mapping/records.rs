//! Filling a record's fields by a mapping, whatever the record.

use std::collections::HashSet;

use super::model::{FieldMap, Property, RecordMap, Ways, paths_in_words, ways_in_words};
use super::values::Finder;
use crate::document::tree::Node;
use crate::document::value::Scope;
use crate::order::Address;

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::schema::record::{self, Kind, Record, Role, Slot, add_extra};

/// `from` is the record's own node. Fields for which `is_left_out` holds are passed over.
pub fn fill(
    finder: &mut Finder,
    map: &RecordMap,
    from: Node,
    record: &mut dyn Record,
    scope: &Scope,
    is_left_out: &dyn Fn(usize) -> bool,
) {
    for (index, field) in map.fields.iter().filter(|(index, _)| !is_left_out(*index)) {
        fill_field(finder, field, from, record, *index, &scope.field(map.schema, *index));
    }
    if let Some((shorthand, ways)) = &map.shorthand
        && !map.schema.index_of("delivery").is_some_and(is_left_out)
    {
        let scope = scope.within(shorthand.key());
        if let Some((value, way)) = finder.only(ways, from, &scope) {
            shorthand.put(record, &scope, &value, way.date_pattern.as_deref(), finder.out);
        }
    }
}

pub fn fill_all(finder: &mut Finder, map: &RecordMap, from: Node, record: &mut dyn Record, scope: &Scope) {
    fill(finder, map, from, record, scope, &|_| false);
}

fn fill_field(
    finder: &mut Finder,
    map: &FieldMap,
    from: Node,
    record: &mut dyn Record,
    index: usize,
    scope: &Scope,
) {
    match map {
        FieldMap::Single(ways) => fill_single(finder, ways, from, record, index, scope),
        FieldMap::Sign(signs) => {
            if finder.has_sign(signs, from)
                && let Slot::Flag(flag) = record.slot(index)
            {
                *flag = true;
            }
        }
        FieldMap::Texts(each) => {
            for ways in each {
                match finder.all(ways, from) {
                    Some((values, _)) => {
                        for value in values {
                            finder.out.put(record, index, scope, value);
                        }
                    }
                    None => finder.out.note_absent(scope, || ways_in_words(ways)),
                }
            }
        }
        FieldMap::Extra { named, properties } => {
            for (name, value) in extra_values(finder, named, properties, from, scope) {
                if let Slot::Extra(extra) = record.slot(index) {
                    add_extra(extra, &name, &value);
                }
            }
        }
        FieldMap::Record(map) if map.schema.is::<Address>() => {
            let Some(FoundAddress { address, node, second }) = address(finder, map, from, scope) else {
                return;
            };
            if let Some(second) = second
                && record.schema().fields[index].role == Role::ShipTo
            {
                finder.out.warn(second.name_span(), FindingKind::SecondAddress, Some(Remedy::SplitByAddress));
            }
            // A code that no table knows is then pointed at.
            if let Some(part) = scope.part.filter(|_| address.bare_code().is_some()) {
                finder.out.places().note(part, node.name_span());
            }
            record::set(record, index, &address);
        }
        FieldMap::Record(map) => {
            if let Some(node) = nodes_of(finder, map, from, scope).into_iter().next()
                && let Slot::Record(inner) = record.slot(index)
            {
                fill_all(finder, map, node, inner, scope);
            }
        }
        FieldMap::Records(maps) => {
            for map in maps {
                for node in nodes_of(finder, map, from, scope) {
                    let Slot::Records(records) = record.slot(index) else { continue };
                    fill_all(finder, map, node, records.add(), scope);
                    records.drop_last_if_empty();
                }
            }
        }
    }
}

fn nodes_of<'a>(finder: &mut Finder, map: &RecordMap, from: Node<'a>, scope: &Scope) -> Vec<Node<'a>> {
    if map.at.is_empty() {
        return vec![from];
    }
    let nodes = finder.first_selection(&map.at, from);
    if nodes.is_empty() {
        finder.out.note_absent(scope, || paths_in_words(&map.at));
    }
    nodes
}

fn fill_single(
    finder: &mut Finder,
    ways: &Ways,
    from: Node,
    record: &mut dyn Record,
    index: usize,
    scope: &Scope,
) {
    let field = &record.schema().fields[index];
    match field.kind {
        Kind::Text if field.role != Role::Id => match finder.first(ways, from) {
            Some(value) => finder.out.put(record, index, scope, value),
            None => finder.out.note_absent(scope, || ways_in_words(ways)),
        },
        Kind::Number => {
            if let Some(found) = finder.number(ways, from, scope)
                && let Slot::Number(number) = record.slot(index)
            {
                *number = Some(found);
            }
        }
        _ => {
            let Some((value, way)) = finder.only(ways, from, scope) else { return };
            finder.out.note(scope, &value);
            match record.slot(index) {
                Slot::Text(text) => *text = value.into_text(),
                Slot::Day(day) => *day = finder.out.date(scope, &value, way.date_pattern.as_deref()),
                Slot::OptionalFlag(flag) => {
                    *flag = finder.out.flag(scope, &value).map(|flag| flag != way.negates)
                }
                _ => unreachable!("it is no single value"),
            }
        }
    }
}

fn extra_values(
    finder: &mut Finder,
    named: &[(String, Ways)],
    properties: &[Property],
    from: Node,
    scope: &Scope,
) -> Vec<(String, String)> {
    let mut found = Vec::new();
    let mut add = |finder: &mut Finder, name: &str, ways: &Ways, from: Node| match finder.all(ways, from) {
        Some((values, _)) => {
            for value in values {
                finder.out.note(scope, &value);
                finder.out.note_key(name);
                found.push((name.to_owned(), value.text.into_owned()));
            }
        }
        None => {
            finder.out.note_absent(scope, || ways_in_words(ways));
            finder.out.note_key(name);
        }
    };
    for (name, ways) in named {
        add(finder, name, ways, from);
    }
    for property in properties {
        for node in finder.first_selection(&property.at, from) {
            if let Some(name) = finder.first(&property.name, node) {
                add(finder, &name.text, &property.value, node);
            }
        }
    }
    found
}

pub struct FoundAddress<'a> {
    pub address: Address,
    node: Node<'a>,
    /// Where the document names yet another place.
    second: Option<Node<'a>>,
}

/// The first address that something can be delivered to; else the first with a code, or with anything at all.
pub fn address<'a>(
    finder: &mut Finder,
    map: &RecordMap,
    from: Node<'a>,
    scope: &Scope,
) -> Option<FoundAddress<'a>> {
    let mut chosen: Option<(Address, Node)> = None;
    let mut second = None;
    for path in &map.at {
        for node in finder.select(path, from) {
            let address = address_at(finder, map, node, scope);
            match &chosen {
                Some((first, _)) if first.is_deliverable() => {
                    if address.is_deliverable() && is_another_place(first, &address) {
                        second = Some(node);
                        break;
                    }
                }
                Some((other, _)) if worth(&address) <= worth(other) => {}
                _ if address == Address::default() => {}
                _ => chosen = Some((address, node)),
            }
        }
        if chosen.as_ref().is_some_and(|(address, _)| address.is_deliverable()) {
            break;
        }
    }
    let Some((address, node)) = chosen else {
        finder.out.note_absent(scope, || paths_in_words(&map.at));
        return None;
    };
    let second = second.or_else(|| place_of_another_delivery(finder, map, from, (&address, node), scope));
    Some(FoundAddress { address, node, second })
}

fn is_another_place(chosen: &Address, other: &Address) -> bool {
    match other.bare_code() {
        Some(code) => chosen.more.code.as_deref() != Some(code),
        None => other.is_deliverable() && other.one_line() != chosen.one_line(),
    }
}

fn address_at(finder: &mut Finder, map: &RecordMap, node: Node, scope: &Scope) -> Address {
    let mut address = Address::default();
    fill_all(finder, map, node, &mut address, scope);
    address.tidy();
    address
}

/// An address counts for more than a code, and that for more than a name.
fn worth(address: &Address) -> (bool, bool) {
    (address.is_deliverable(), address.more.code.is_some())
}

/// Where `from` has several children of the name that leads to the chosen address, each may give a
/// place in its own way. This finds one that is another place.
fn place_of_another_delivery<'a>(
    finder: &mut Finder,
    map: &RecordMap,
    from: Node<'a>,
    (chosen, chosen_at): (&Address, Node<'a>),
    scope: &Scope,
) -> Option<Node<'a>> {
    let delivery_of = |node: Node<'a>| {
        let is_child = |node: &Node| node.parent().is_some_and(|parent| parent.position() == from.position());
        std::iter::successors(Some(node), |node| node.parent()).find(is_child)
    };
    let first = delivery_of(chosen_at)?;
    from.children().filter(|child| child.name() == first.name()).nth(1)?;
    let mut seen = HashSet::from([first.position()]);
    for path in &map.at {
        for node in finder.select(path, from) {
            let delivery = delivery_of(node).filter(|delivery| delivery.name() == first.name());
            let Some(delivery) = delivery.filter(|delivery| !seen.contains(&delivery.position())) else {
                continue;
            };
            let other = address_at(finder, map, node, scope);
            if is_another_place(chosen, &other) {
                return Some(node);
            }
            if other.bare_code().is_some() || other.is_deliverable() {
                seen.insert(delivery.position());
            }
        }
    }
    None
}
