//! What a sender's change would do to an order, as the rows of a table in the reader's language.

use super::facts;
use super::ui::Ui;
use crate::fulfilment::changes::Request;
use crate::order::compare::differences::{Difference, Line};
use crate::order::schema::record::Value;

const ROWS_SHOWN: usize = 100;

pub struct Row {
    /// The line, if it is about one, and then the field.
    pub what: String,
    pub before: Cell,
    pub after: Cell,
}

/// Days and numbers are kept apart, for the browser to write them as its user does.
pub enum Cell {
    Nothing,
    Day(String),
    Number(String),
    Text(String),
}

#[derive(Default)]
pub struct Table {
    pub rows: Vec<Row>,
    pub left_out: usize,
}

pub fn table(ui: &Ui, request: &Request) -> Table {
    let mut differences = request.differences();
    let mut rows: Vec<_> =
        differences.by_ref().take(ROWS_SHOWN).map(|difference| row(ui, difference)).collect();
    if let Some((old, new)) = request.queued.order.total_as_money().zip(request.new_total()) {
        let [before, after] = [old, new].map(|total| Cell::Number(total.to_string()));
        rows.push(Row { what: ui.say("total"), before, after });
    }
    Table { rows, left_out: differences.count() }
}

fn row(ui: &Ui, difference: Difference) -> Row {
    let name = |Line { number, detail }: Line| {
        format!("{} {}, {}", ui.say("field-line-id"), detail.id_at(number - 1), detail.label())
    };
    let quantity = |line: Line| cell(ui, line.detail.quantity.map_or(Value::Absent, Value::Number));
    match difference {
        Difference::LineGone(line) => {
            Row { what: name(line), before: quantity(line), after: Cell::Text(ui.say("taken-out")) }
        }
        Difference::LineNew(line) => {
            Row { what: name(line), before: Cell::Text(ui.say("not-ordered")), after: quantity(line) }
        }
        Difference::Field(line, field) => {
            let mut parts = Vec::from_iter(line.map(name));
            parts.extend(field.path.iter().map(|name| ui.word("field", name)));
            parts.extend(field.key.map(String::from));
            let after = if field.looks_the_same() {
                Cell::Text(ui.say("other-contents"))
            } else {
                cell(ui, field.new)
            };
            Row { what: parts.join(" · "), before: cell(ui, field.old), after }
        }
    }
}

fn cell(ui: &Ui, value: Value) -> Cell {
    match value {
        Value::Day(day) => Cell::Day(day.to_string()),
        Value::Number(number) => Cell::Number(number.to_string()),
        other => {
            let text = facts::values(ui, other).join("; ");
            if text.is_empty() { Cell::Nothing } else { Cell::Text(text) }
        }
    }
}
