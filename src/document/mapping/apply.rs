//! Reading a document by a mapping.

use super::changes;
use super::lines::{other_currency, read_lines};
use super::model::{ChangeMap, Mapping};
use super::path::Start;
use super::records::{address, fill};
use super::statuses::{self, Status};
use super::values::Finder;

use crate::document::assembly::Verdict;
use crate::document::tree::{Node, Tree};
use crate::document::value::{Scope, Value};
use crate::order::change::Means;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::schema::record::add_extra;

/// A fault in anything else must not keep an order from being stopped.
const READ_OF_A_CANCELLATION: [&str; 5] = ["id", "customer_name", "customer_id", "test", "notes"];

/// Says whether the tree is of this format, and if so reads or refuses it.
pub fn read(finder: &mut Finder, mapping: &Mapping, tree: &Tree) -> bool {
    let document = tree.root().document();
    if refuses(finder, mapping, document, Start::Document) {
        return true;
    }
    let changes = changes::find(finder, mapping, document);
    let mut orders = finder.first_selection(&mapping.orders, document);
    orders.retain(|order| {
        changes
            .binary_search_by_key(&order.name_span().start, |(change, _)| change.name_span().start)
            .is_err()
    });
    let mut elements = orders.iter().chain(changes.iter().map(|(element, _)| element));
    if elements.any(|&element| refuses(finder, mapping, element, Start::Here))
        || changes.iter().any(|(element, map)| !finder.out.admits_change(map.means.kind(), *element))
    {
        return true;
    }
    if orders.is_empty() && changes.is_empty() && !finder.walker.is_spent() {
        return false;
    }
    finder.out.has_own_syntax = mapping.has_own_syntax;
    finder.out.own_mapping = mapping.is_own.then(|| mapping.name.clone());
    for &order in &orders {
        if !finder.is_spent() {
            read_order(finder, mapping, order, None);
        }
    }
    for &(element, map) in &changes {
        let mut targets: Vec<_> = changes::targets(finder, map, element).into_iter().map(Some).collect();
        if targets.is_empty() {
            targets.push(None);
        }
        for target in targets {
            if !finder.is_spent() {
                read_order(finder, map.renamed.as_deref().unwrap_or(mapping), element, Some((map, target)));
            }
        }
    }
    if finder.walker.is_spent() {
        let finding = Finding::error_of(FindingKind::TooMuchWork { mapping: mapping.name.clone() });
        finder.out.discard_orders();
        finder
            .out
            .report(finding.at(tree.root().name_span()).with([Remedy::SplitFile, Remedy::AvoidWidePaths]));
    }
    true
}

/// Absolute paths are asked once of the document, the others of each order.
fn refuses(finder: &mut Finder, mapping: &Mapping, node: Node, start: Start) -> bool {
    let is_asked_here = |of: Start| (of == Start::Document) == (start == Start::Document);
    let mut asked = mapping.refusals.iter().filter(|refusal| is_asked_here(refusal.when.start));
    let found = asked.find_map(|refusal| Some((refusal, finder.walker.first(&refusal.when, node)?)));
    let Some((refusal, sign)) = found else { return false };
    let value = finder.walker.value(&refusal.when, sign);
    let kind = FindingKind::NoNewOrder { what: refusal.is.with_value(&value.text) };
    let remedy = if mapping.is_own {
        Remedy::RefusedByPath { mapping: mapping.name.clone(), path: refusal.when.written.clone() }
    } else {
        Remedy::PassOn
    };
    finder.out.refuse(Finding::error_of(kind).at(value.span).with([remedy]));
    true
}

/// For a change, `as_change` has its kind and the id that it refers to.
fn read_order(
    finder: &mut Finder,
    mapping: &Mapping,
    element: Node,
    as_change: Option<(&ChangeMap, Option<Value>)>,
) {
    let mut lines = finder.first_selection(&mapping.line.fields.at, element);
    let status = statuses::judge(finder, mapping, element, &lines).filter(|_| as_change.is_none());
    if let Some(Status { order, verdict: Verdict::Skip, why, at }) = status {
        return finder.out.note_status(order, Verdict::Skip, why, at);
    }
    let mut order = finder.out.start_order(element, lines.len());
    if let Some(Status { order, verdict, why, at }) = status {
        finder.out.note_status(order, verdict, why, at);
    }
    let is_cancellation = as_change.as_ref().is_some_and(|(map, _)| map.means == Means::Cancellation);
    let is_left_out = |index: usize| {
        is_cancellation && !READ_OF_A_CANCELLATION.contains(&mapping.header.schema.fields[index].name)
    };
    fill(finder, &mapping.header, element, &mut order, &Scope::ORDER, &is_left_out);
    if let Some((map, target)) = as_change {
        let mut change = changes::read(finder, mapping, map, element, &mut lines);
        if !map.order_id.is_empty() {
            change.new_id = order.id.take().filter(|_| map.renames);
        }
        if let Some(target) = target {
            finder.out.put(&mut order, 0, &Scope::ORDER.field(mapping.header.schema, 0), target);
        }
        finder.out.make_change(change);
    }
    if let Some(other) = other_currency(finder, &mapping.currencies, element, order.currency.as_deref()) {
        add_extra(&mut order.more.extra, "other currency", &other);
    }
    let buyers_address = mapping.buyers_address.as_ref().filter(|_| finder.out.wants_buyers_address());
    let buyers_address =
        buyers_address.map(|map| address(finder, map, element, &Scope::ORDER.within("buyer_address")));
    read_lines(finder, &mapping.line, lines, &mut order);
    if !finder.walker.is_spent() {
        finder.out.finish_order(
            order,
            buyers_address.map(|found| found.map(|found| found.address).unwrap_or_default()),
        );
    }
}
