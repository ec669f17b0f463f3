//! Orders as JSON: one, a list, one a line, or a page of the API.

use super::fields::{fill, start_order};
use crate::document::assembly::Assembly;
use crate::document::tree::Node;
use crate::document::value::{Scope, Value};
use crate::order::OrderDetail;

pub const NAME: &str = "json";
const LINES: &str = "details";

fn member<'a>(object: Node<'a>, name: &str) -> Option<Node<'a>> {
    object.children().find(|member| member.name() == name)
}

/// Says whether `root` is such a document, and if so reads it.
pub fn read(root: Node, out: &mut Assembly) -> bool {
    let is_order = |object: Node| {
        member(object, LINES).is_some()
            || member(object, "order_date").and(member(object, "customer_name")).is_some()
    };
    let listed = || root.children().filter(|member| matches!(member.name(), "item" | "orders"));
    let orders: Vec<_> = if is_order(root) { vec![root] } else { listed().collect() };
    if !orders.iter().any(|&object| is_order(object)) {
        return false;
    }
    out.has_own_syntax = true;
    for object in orders {
        if !out.is_spent() {
            read_order(object, out);
        }
    }
    true
}

fn read_order(object: Node, out: &mut Assembly) {
    let lines = || object.children().filter(|member| member.name() == LINES);
    let Some(mut order) =
        start_order(object, lines().count(), |name| member(object, name).map(Value::of), out)
    else {
        return;
    };
    // What the queue adds to an order is no part of it.
    let is_from_queue = member(object, "seq").is_some();
    fill(object, &mut order, &Scope::ORDER, &|name| is_from_queue || name == "total", out);
    for node in lines() {
        let (scope, mut line) = (out.start_line(node), OrderDetail::default());
        fill(node, &mut line, &scope, &|_| false, out);
        out.finish_line(&mut line);
        order.details.push(line);
    }
    out.finish_order(order, None);
}
