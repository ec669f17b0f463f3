//! Finding a template's faults before an order meets them.

use std::fmt;
use std::sync::Arc;

use minijinja::Value;
use minijinja::value::{Object, ObjectRepr};

use super::compiled::{Template, Unrendered};
use super::value_of;
use crate::base::calendar::{Date, Timestamp};
use crate::base::text::nearest;
use crate::order::Order;
use crate::order::life::Progress;
use crate::order::queued::QueuedOrder;
use crate::order::schema::record::{Record, Role, Slot};

/// Checks each name that the template asks of `samples`, and then what it writes for them. Their
/// values are made up, so a failure that could be theirs does not count.
pub fn check(template: &Template, samples: &Value) -> Result<(), String> {
    for (name, place) in template.names_used() {
        let mut value = samples.clone();
        for part in name.split('.') {
            let known: Vec<_> = value.try_iter().into_iter().flatten().map(|key| key.to_string()).collect();
            value = value.get_attr(part).unwrap_or_default();
            if value.is_undefined() && !known.is_empty() {
                let meant = nearest(part, known.iter().map(String::as_str));
                let advice = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
                return Err(format!("{place}: unknown name `{name}`{advice}"));
            }
        }
    }
    match template.render(samples) {
        Err(Unrendered::Faulty(why)) => Err(why),
        _ => Ok(()),
    }
}

#[derive(Debug)]
struct Anything;

impl Object for Anything {
    fn get_value(self: &Arc<Self>, _: &Value) -> Option<Value> {
        Some(anything())
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Iterable
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("1")
    }
}

/// A sample for what has no fixed names: it has every one.
pub fn anything() -> Value {
    Value::from_object(Anything)
}

/// An order in which every field is set, and the same as a template's value.
pub fn sample_order() -> (QueuedOrder, Value) {
    let mut order = Order::default();
    fill(&mut order, true);
    let queued = QueuedOrder {
        seq: 1,
        order,
        progress: Progress::default(),
        source: "default".into(),
        format: "native".into(),
        file_id: 1,
        file: "order.xml".into(),
        received_at: Timestamp::default(),
    };
    let value = with_open_names(&value_of(&queued));
    (queued, value)
}

/// Lists get two items, so that a missing comma shows.
fn fill(record: &mut dyn Record, has_parts: bool) {
    for (index, field) in record.schema().fields.iter().enumerate() {
        match record.slot(index) {
            Slot::Text(text) => *text = Some("x 1".into()),
            Slot::Texts(texts) => *texts = vec!["x".into(); 2],
            Slot::Day(day) => *day = Date::new(2026, 3, 1),
            Slot::Number(number) => *number = Some(1.into()),
            Slot::Flag(_) | Slot::OptionalFlag(_) | Slot::Extra(_) => {}
            Slot::Record(inner) => fill(inner, has_parts),
            Slot::Records(_) if field.role == Role::Parts && !has_parts => {}
            Slot::Records(records) => {
                for _ in 0..2 {
                    fill(records.add(), has_parts && field.role != Role::Parts);
                }
            }
        }
    }
}

fn with_open_names(value: &Value) -> Value {
    let members = value.try_iter().into_iter().flatten();
    match value.kind() {
        minijinja::value::ValueKind::Seq => members.map(|item| with_open_names(&item)).collect(),
        minijinja::value::ValueKind::Map => Value::from_pairs(members.map(|key| {
            let is_open = matches!(key.as_str(), Some("extra" | "data" | "pending_change" | "shipment"));
            let member =
                if is_open { anything() } else { with_open_names(&value.get_item(&key).unwrap_or_default()) };
            (key, member)
        })),
        _ => value.clone(),
    }
}
