//! The native format. Names match in any letter case, and a field is an element or an attribute.
//!
//! This file finds the orders and their lines; `fields` reads whatever the model declares in them.

mod elements;
mod fields;

use super::assembly::Assembly;
use super::tree::Node;
use super::value::{Scope, Value};
use crate::base::say::Excerpt;
use crate::order::change::{Doubt, Means, OrderChange};
use crate::order::check::finding::{Finding, Part};

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::{Order, OrderDetail};
pub use elements::unknown;
use elements::{is, is_element, members};
pub use fields::read_warning;
use fields::{FieldReader, LINE};

pub const NAME: &str = "native";

/// What may also lie in wrappers of the sender's own naming. Other names are too common to trust there.
const AT_ANY_DEPTH: [&str; 4] = ["orderDate", "customerName", "shipAddress", LINE];

/// Whether no standard has such a root, so that their mappings need not be tried.
pub fn is_unmistakable(root: Node) -> bool {
    matches!(root.name(), "order" | "orders") && root.namespace().is_none()
}

/// Says whether `root` is a native document, and if so reads it.
pub fn read(root: Node, out: &mut Assembly) -> bool {
    if is_order_or_change(root) {
        read_order(root, out);
    } else if is(root, "orders") {
        out.has_own_syntax = root.members().any(|member| is(member, "syntax") && member.raw() == "xml");
        if !root.descendants().any(is_order_or_change) {
            let finding = Finding::error_of(FindingKind::EmptyList).at(root.name_span());
            out.report(finding.with([Remedy::SendOnlyOrders]));
        }
        read_list(root, out);
    } else {
        return false;
    }
    true
}

/// An export says so, because it may hold orders of formats whose totals are not checked.
pub fn has_unsure_totals(root: Node) -> bool {
    is(root, "orders") && root.attributes().any(|member| is(member, "checkTotals") && member.raw() == "false")
}

/// `None` for a new order.
fn meaning_of(element: Node) -> Option<Means> {
    let names = [("orderChange", Means::Whole), ("orderCancellation", Means::Cancellation)];
    names.into_iter().find(|(name, _)| is_element(element, name)).map(|(_, means)| means)
}

fn is_order_or_change(node: Node) -> bool {
    is(node, "order") || meaning_of(node).is_some()
}

fn read_list(list: Node, out: &mut Assembly) {
    for child in list.children() {
        if out.is_spent() {
            return;
        } else if is_order_or_change(child) {
            read_order(child, out);
        } else if child.descendants().any(is_order_or_change) {
            read_list(child, out);
        } else {
            unknown(child, || vec!["order"], out);
            if child.descendants().any(|node| is(node, LINE)) {
                let kind = FindingKind::StrayOrder { name: child.name().into() };
                misplaced(child, kind, Remedy::NameIt { name: "order".into() }, out);
            }
        }
    }
}

fn read_order(element: Node, out: &mut Assembly) {
    let change = meaning_of(element).map(|means| OrderChange { means, ..OrderChange::default() });
    if change.as_ref().is_some_and(|change| !out.admits_change(change.kind(), element)) {
        return;
    }
    let order = out.start_order(element, element.descendants().filter(|&node| is(node, LINE)).count());
    let mut reader =
        OrderReader { order, change, fields: FieldReader::default(), id: None, id_type: None, unknown: 0 };
    reader.read_members(element, true, out);
    reader.check_id(out);
    if let Some(change) = reader
        .change
        .as_mut()
        .filter(|change| change.means == Means::Cancellation && !reader.order.details.is_empty())
    {
        change.doubts.push(Doubt::CancellationWithLines);
    }
    if reader.order.details.is_empty() && reader.unknown > 1 {
        let kind = FindingKind::NotNative { name: element.name().into() };
        out.warn(element.name_span(), kind, Some(Remedy::WriteMapping));
    }
    if let Some(change) = reader.change {
        out.make_change(change);
    }
    reader.fields.finish(&mut reader.order);
    out.finish_order(reader.order, None);
}

struct OrderReader<'a> {
    order: Order,
    change: Option<OrderChange>,
    fields: FieldReader,
    id: Option<Node<'a>>,
    id_type: Option<Node<'a>>,
    /// How many of the order's members have no meaning.
    unknown: usize,
}

impl<'a> OrderReader<'a> {
    fn read_members(&mut self, parent: Node<'a>, is_order: bool, out: &mut Assembly) {
        let is_deep_field = |node: Node| AT_ANY_DEPTH.iter().any(|name| is(node, name));
        for member in members(parent) {
            let is_wrapper = || member.descendants().any(is_deep_field);
            if out.is_spent() {
                return;
            } else if is_element(member, LINE) {
                self.read_line(member, out);
            } else if is_element(member, "order") {
                let kind = FindingKind::NestedOrder { name: member.name().into() };
                misplaced(member, kind, Remedy::PutSideBySide, out);
            } else if is_element(member, "orderDetails") {
                self.read_members(member, false, out);
            } else if let Some(change) = self.change.as_mut().filter(|_| is_order && is(member, "sequence")) {
                change.number(&member.text());
            } else if is_order && is(member, "idType") {
                if self.id_type.replace(member).is_some() {
                    out.repeated(&Scope::ORDER, Value::of(member));
                }
            } else if (is_order || is_deep_field(member))
                // A sender's wrapper may have the name of a later field, such as <delivery>.
                && (fields::is_original(member, &self.order) || !is_wrapper())
                && self.fields.read(member, &mut self.order, &Scope::ORDER, out)
            {
                self.id = self.id.or(Some(member).filter(|&member| is(member, "id")));
                self.read_lines_within(member, out);
            } else if is_wrapper() {
                self.read_members(member, false, out);
            } else {
                self.unknown += 1;
                let known = || if is_order { fields::names_in(&self.order) } else { AT_ANY_DEPTH.into() };
                unknown(member, known, out);
                if let Some(stray) =
                    [member].into_iter().chain(member.descendants()).find(|&node| looks_like_a_line(node))
                {
                    let kind = FindingKind::StrayLine { name: stray.name().into() };
                    misplaced(stray, kind, Remedy::NameIt { name: LINE.into() }, out);
                }
            }
        }
    }

    fn read_line(&mut self, element: Node, out: &mut Assembly) {
        let scope = out.start_line(element);
        let mut line = OrderDetail::default();
        fields::read_record(element, &mut line, &scope, out);
        out.finish_line(&mut line);
        self.order.details.push(line);
        self.read_lines_within(element, out);
    }

    /// Lines count at any depth, so also where no one would expect them.
    fn read_lines_within(&mut self, element: Node, out: &mut Assembly) {
        for child in element.children() {
            if out.is_spent() {
                return;
            } else if is(child, LINE) {
                self.read_line(child, out);
            } else {
                self.read_lines_within(child, out);
            }
        }
    }

    fn check_id(&self, out: &mut Assembly) {
        let is_text = self.id_type.is_some_and(|kind| kind.text().eq_ignore_ascii_case("text"));
        let Some(id) = self.id.filter(|_| !is_text).map(Value::of) else { return };
        if !id.text.bytes().all(|byte| byte.is_ascii_digit()) {
            let remedy = Remedy::MarkIdAsText { id: Excerpt::from(&id.text) };
            let mut scope = Scope::ORDER;
            scope.part = Some(Part::Id);
            out.fault(&scope, &id, FindingKind::BadOrderId, &[remedy]);
        }
    }
}

fn looks_like_a_line(element: Node) -> bool {
    let has = |name| element.members().any(|member| is(member, name));
    has("quantity") && (has("itemName") || has("sku"))
}

/// An error, because passing over it with a warning would lose something that was ordered.
fn misplaced(element: Node, kind: FindingKind, remedy: Remedy, out: &mut Assembly) {
    out.report(Finding::error_of(kind).at(element.name_span()).with([remedy]));
}
