//! What the two kinds of export have in common.

use crate::base::say::Wording;
use crate::document::assembly::{Assembly, Verdict};
use crate::document::native::{read_warning, unknown};
use crate::document::tree::Node;
use crate::document::value::{Scope, Value};
use crate::order::Order;
use crate::order::schema::record::{Kind, Record, Role, Slot, add_extra};

/// Starts the order, unless its `state` says that it has finished. `text_of` gives the order's value of a name.
pub fn start_order<'a>(
    element: Node,
    lines: usize,
    text_of: impl Fn(&str) -> Option<Value<'a>>,
    out: &mut Assembly,
) -> Option<Order> {
    let state =
        text_of("seq").and(text_of("state")).filter(|state| !matches!(&*state.text, "queued" | "active"));
    let Some(state) = state else { return Some(out.start_order(element, lines)) };
    let verdict = if matches!(&*state.text, "done" | "cancelled") { Verdict::Skip } else { Verdict::Hold };
    let order = (verdict == Verdict::Hold).then(|| out.start_order(element, lines));
    let [id, customer_name, customer_id] =
        ["id", "customer_name", "customer_id"].map(|name| text_of(name)?.into_text());
    let why = Wording::Text("state: {value}".into()).with_value(&state.text);
    out.note_status(Order { id, customer_name, customer_id, ..Order::default() }, verdict, why, state.span);
    order
}

/// From the members of a JSON object. Those that are no fields get a warning unless they are `foreign`.
pub fn fill(
    object: Node,
    record: &mut dyn Record,
    scope: &Scope,
    foreign: &dyn Fn(&str) -> bool,
    out: &mut Assembly,
) {
    let schema = record.schema();
    for member in object.children() {
        let Some(index) = schema.index_of(member.name()) else {
            if !foreign(member.name()) {
                unknown(member, || schema.fields.iter().map(|field| field.name).collect(), out);
            }
            continue;
        };
        let is_single = !matches!(schema.fields[index].kind, Kind::Texts | Kind::Extra | Kind::Records(_));
        let scope = scope.field(schema, index);
        if is_single && record.is_set(index) {
            out.repeated(&scope, Value::of(member));
        } else {
            put(Value::of(member), record, index, &scope, out);
        }
    }
}

/// The value of a field that is no simple one is in its node's members.
pub fn put(value: Value, record: &mut dyn Record, index: usize, scope: &Scope, out: &mut Assembly) {
    let field = &record.schema().fields[index];
    match (field.role, field.kind) {
        (Role::Lines | Role::Hidden, _) => {}
        (Role::Warnings, _) => read_warning(value, scope, out),
        (_, Kind::Extra | Kind::Record { .. } | Kind::Records(_)) => match record.slot(index) {
            Slot::Record(inner) => fill(value.node, inner, scope, &|_| false, out),
            Slot::Records(records) => {
                fill(value.node, records.add(), scope, &|_| false, out);
                records.drop_last_if_empty();
            }
            Slot::Extra(extra) => {
                for named in value.node.children().filter(|named| !named.is_secret()).map(Value::of) {
                    out.note(scope, &named);
                    add_extra(extra, named.node.name(), &named.text);
                }
            }
            _ => unreachable!("it is no compound field"),
        },
        _ => out.put(record, index, scope, value),
    }
}
