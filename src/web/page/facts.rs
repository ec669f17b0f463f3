//! The fields of an order that have no place of their own on a page, labelled in the reader's language.

use serde_json::Value as Json;

use super::ui::Ui;
use crate::order::schema::record::{Record, Role, Value, each, set_fields};
use crate::order::schema::words::in_words;
use crate::order::{Address, Order, OrderDetail};

pub struct Fact {
    pub label: String,
    /// One for each item of a list.
    pub values: Vec<String>,
}

pub fn values(ui: &Ui, value: Value) -> Vec<String> {
    let record_on_one_line = |record: &dyn Record| {
        let shown = set_fields(record, 0).filter(|(field, _)| field.role != Role::Hidden);
        let parts = shown.map(|(field, value)| match field.name {
            // These explain themselves.
            "name" | "street" | "city" | "postcode" | "region" | "country" | "phone" | "email" | "amount"
            | "reason" => values(ui, value).join(", "),
            name => format!("{}: {}", ui.word("field", name), values(ui, value).join(", ")),
        });
        parts.collect::<Vec<_>>().join(" · ")
    };
    match value {
        Value::Texts(texts) => texts.into(),
        Value::Flag(true) => vec![ui.say("yes")],
        Value::Flag(false) => vec![ui.say("no")],
        Value::Extra(extra) => extra.iter().map(|(name, value)| format!("{name}: {value}")).collect(),
        Value::Record(record) => vec![record_on_one_line(record)],
        Value::Records(records) => each(records).map(record_on_one_line).collect(),
        other => in_words(other, false).into_iter().collect(),
    }
}

/// Of the fields beyond the original ones, those that are set and wanted.
fn later(ui: &Ui, record: &dyn Record, is_wanted: impl Fn(&str) -> bool) -> Vec<Fact> {
    let shown =
        set_fields(record, record.schema().original_fields).filter(|(field, _)| is_wanted(field.name));
    shown
        .map(|(field, value)| Fact { label: ui.word("field", field.name), values: values(ui, value) })
        .collect()
}

/// What an address says that its one line does not.
pub fn of_place(ui: &Ui, place: Option<&Address>, one_line: Option<&String>) -> Vec<Fact> {
    let Some(place) = place else { return Vec::new() };
    let name = place.name.clone().filter(|_| one_line.is_none());
    let recipient = name.map(|name| Fact { label: ui.say("recipient"), values: vec![name] });
    recipient.into_iter().chain(later(ui, place, |_| true)).collect()
}

pub fn of_order(ui: &Ui, order: &Order) -> Vec<Fact> {
    let mut rest = Order { more: order.more.clone(), ..Order::default() };
    rest.more.delivery.from = None;
    rest.more.delivery.by = None;
    later(ui, &rest, |name| !["notes", "attachments", "warnings"].contains(&name))
}

pub fn of_line(ui: &Ui, line: &OrderDetail) -> Vec<Fact> {
    let mut facts = of_place(ui, line.more.ship_to.as_deref(), line.ship_address.as_ref());
    facts.extend(later(ui, line, |name| !["parts", "ship_to"].contains(&name) && !line.only_repeats(name)));
    facts
}

/// Only fields that are known to hold no price. A sender's own named values might.
pub fn of_order_on_slip(ui: &Ui, order: &Order) -> Vec<Fact> {
    later(ui, order, |name| ["delivery", "contact", "references"].contains(&name))
}

pub fn of_line_on_slip(ui: &Ui, line: &OrderDetail) -> Vec<Fact> {
    later(ui, line, |name| {
        ["buyer_sku", "gtin", "variant", "delivery", "notes", "references"].contains(&name)
    })
}

/// A size or a colour may be among them. The pick list stays in the house, so a price does no harm there.
pub fn properties(line: &OrderDetail) -> Vec<Fact> {
    line.more
        .extra
        .iter()
        .map(|(name, value)| Fact { label: name.clone(), values: vec![value.clone()] })
        .collect()
}

/// What one stage returned.
pub fn of_data(ui: &Ui, data: &Json) -> Vec<Fact> {
    fn plain(ui: &Ui, value: &Json) -> String {
        let parts: Vec<_> = match value {
            Json::Null => return String::new(),
            Json::String(text) => return text.clone(),
            Json::Bool(_) | Json::Number(_) => return value.to_string(),
            Json::Array(items) => items.iter().map(|item| plain(ui, item)).collect(),
            Json::Object(members) => members
                .iter()
                .map(|(name, member)| format!("{}: {}", ui.word("field", name), plain(ui, member)))
                .collect(),
        };
        parts.join(" · ")
    }
    let members = data.as_object().into_iter().flatten().filter(|(_, member)| !member.is_null());
    let fact = |(name, member): (&String, &Json)| {
        let items = member.as_array().map_or(std::slice::from_ref(member), Vec::as_slice);
        Fact { label: ui.word("field", name), values: items.iter().map(|item| plain(ui, item)).collect() }
    };
    members.map(fact).collect()
}
