//! A table with the columns of our own export, or with some of them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use foldhash::HashMap;

use super::fields::{put, start_order};
use crate::base::text::undefused;
use crate::document::assembly::Assembly;
use crate::document::json;
use crate::document::table::layout::{Layout, ROW, Uses, name_of};
use crate::document::tree::{self, Node};
use crate::document::value::{Scope, Value};
use crate::order::OrderDetail;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::schema::field_path::{FieldPath, LISTS};
use crate::order::schema::record::{Kind, Record, Slot};

pub const NAME: &str = "table";

static FIELDS: LazyLock<HashMap<String, (FieldPath, Kind)>> = LazyLock::new(|| {
    FieldPath::all().into_iter().map(|(path, kind)| (name_of(&path.name), (path, kind))).collect()
});

/// It fits a header that has `seq` and `state`, or a column such as `ship_to.city`. Any other is in plain words.
pub static LAYOUT: LazyLock<Layout> = LazyLock::new(|| {
    let mut layout = Layout::default();
    for (name, (path, _)) in FIELDS.iter() {
        let uses = match &*path.name {
            "id" => Uses::ID.and(Uses::ORDER),
            "customer_name" | "customer_id" => Uses::BUYER.and(Uses::ORDER),
            "item_name" | "sku" => Uses::ITEM.and(Uses::LINE),
            "quantity" => Uses::QUANTITY.and(Uses::LINE),
            _ if path.is_of_line => Uses::LINE,
            other if other.starts_with("ship_") => Uses::ADDRESS,
            other if other.starts_with("delivery.") => Uses::DELIVERY,
            _ => Uses::ORDER,
        };
        layout.add(name, uses);
    }
    layout.add("seq", Uses::KEY.and(Uses::ORDER));
    layout.add("state", Uses::ORDER);
    layout.add(LISTS, Uses::ORDER.and(Uses::LINE));
    let own = FIELDS.keys().filter(|name| name.contains('.')).cloned();
    layout.needs.push(own.chain(["file id".into(), "received at".into()]).collect());
    layout.need_goods();
    layout
});

/// `is_defused` says that a formula's first sign has an apostrophe before it, as in CSV.
pub fn read(element: Node, is_defused: bool, out: &mut Assembly) {
    out.has_own_syntax = true;
    let rows = || element.children().filter(|child| child.name() == ROW);
    let reader = CellReader { is_defused };
    let text_of = |name: &str| {
        let name = name_of(name);
        element.children().find(|cell| cell.name() == name).map(|cell| reader.value(cell))
    };
    let Some(mut order) = start_order(element, rows().count(), text_of, out) else { return };
    reader.fill(element, &mut order, false, &Scope::ORDER, out);
    for row in rows() {
        let (scope, mut line) = (out.start_line(row), OrderDetail::default());
        reader.fill(row, &mut line, true, &scope, out);
        out.finish_line(&mut line);
        order.details.push(line);
    }
    out.finish_order(order, None);
}

struct CellReader {
    is_defused: bool,
}

impl CellReader {
    fn value<'a>(&self, cell: Node<'a>) -> Value<'a> {
        let mut value = Value::of(cell);
        if self.is_defused && value.text.contains('\'') {
            value.text = undefused(&value.text).into_owned().into();
        }
        value
    }

    fn fill(&self, parent: Node, record: &mut dyn Record, is_line: bool, scope: &Scope, out: &mut Assembly) {
        let lists = parent.children().find(|cell| cell.name() == LISTS);
        let lists: BTreeMap<String, Vec<String>> =
            lists.and_then(|cell| serde_json::from_str(&self.value(cell).text).ok()).unwrap_or_default();
        for cell in parent.children() {
            let Some(field) = FIELDS.get(cell.name()) else { continue };
            // A row has a cell of the order's only where its address or its delivery is its own.
            let of_line = || FIELDS.get(&format!("details.{}", cell.name()));
            let Some((path, kind)) = (if is_line == field.0.is_of_line { Some(field) } else { of_line() })
            else {
                continue;
            };
            let value = self.value(cell);
            within(record, &path.indexes, scope, &mut |record, index, scope| match kind {
                Kind::Texts => {
                    // A person may have altered the cell since.
                    let exact = lists.get(&path.name).filter(|items| items.join(path.joint()) == value.text);
                    let items = exact.map_or_else(
                        || path.items_in(&value.text),
                        |items| items.iter().map(String::as_str).collect(),
                    );
                    for item in items {
                        put(Value { text: tree::plain(item), ..value.clone() }, record, index, scope, out);
                    }
                }
                Kind::Extra | Kind::Records(_) => put_json(&value, record, index, scope, out),
                _ if record.is_set(index) => out.repeated(scope, value.clone()),
                _ => put(value.clone(), record, index, scope, out),
            });
        }
    }
}

/// Calls `each` with the record that has the field at the end of `indexes`.
fn within(
    record: &mut dyn Record,
    indexes: &[usize],
    scope: &Scope,
    each: &mut dyn FnMut(&mut dyn Record, usize, &Scope),
) {
    let scope = scope.field(record.schema(), indexes[0]);
    if indexes.len() == 1 {
        each(record, indexes[0], &scope);
    } else if let Slot::Record(inner) = record.slot(indexes[0]) {
        within(inner, &indexes[1..], &scope, each);
    }
}

fn put_json(cell: &Value, record: &mut dyn Record, index: usize, scope: &Scope, out: &mut Assembly) {
    let tree = cell.text.starts_with(['{', '[']).then(|| json::parse(&cell.text).ok()).flatten();
    let Some(tree) = tree else {
        return out.fault(scope, cell, FindingKind::PlainText, &[Remedy::GiveParts]);
    };
    let earlier = out.findings().count();
    let items: Vec<_> =
        if cell.text.starts_with('[') { tree.root().children().collect() } else { vec![tree.root()] };
    for item in items {
        put(Value::of(item), record, index, scope, out);
    }
    out.findings().point_at(earlier, cell.span);
}
