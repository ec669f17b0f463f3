//! The way from an order or a line down to one of its fields, by which conditions and columns name it.

use super::record::{Declared, Kind, Record, Role, Schema, Value};
use crate::order::{Order, OrderDetail};

/// The column of an export that has, as JSON, each list of its row that [`FieldPath::items_in`] would part otherwise.
pub const LISTS: &str = "lists";

#[derive(Clone, Debug, PartialEq)]
pub struct FieldPath {
    /// As in `delivery.by`. A line's field whose name an order has too starts with `details.`.
    pub name: String,
    pub is_of_line: bool,
    /// The index of each field on the way.
    pub indexes: Vec<usize>,
}

impl FieldPath {
    /// Every field that is no record itself, with its kind: first the order's, then a line's.
    pub fn all() -> Vec<(Self, Kind)> {
        let mut all = Vec::new();
        for (schema, is_of_line) in [(Order::declaration(), false), (OrderDetail::declaration(), true)] {
            Self { name: String::new(), is_of_line, indexes: Vec::new() }.add_all_below(schema, &mut all);
        }
        all
    }

    fn add_all_below(&self, schema: &Schema, all: &mut Vec<(Self, Kind)>) {
        for (index, field) in schema.fields.iter().enumerate() {
            let name = match self.name.as_str() {
                "" if self.is_of_line && Order::declaration().index_of(field.name).is_some() => {
                    format!("details.{}", field.name)
                }
                "" => field.name.into(),
                outer => format!("{outer}.{}", field.name),
            };
            let path =
                Self { name, is_of_line: self.is_of_line, indexes: [&self.indexes[..], &[index]].concat() };
            match field.kind {
                _ if matches!(field.role, Role::Lines | Role::Hidden) => {}
                Kind::Record { schema, .. } => path.add_all_below(schema(), all),
                kind => all.push((path, kind)),
            }
        }
    }

    pub fn value<'a>(&self, order: &'a Order, line: Option<&'a OrderDetail>) -> Value<'a> {
        let start: &dyn Record = match line {
            _ if !self.is_of_line => order,
            Some(line) => line,
            None => return Value::Absent,
        };
        self.indexes.iter().fold(Value::Record(start), |value, &index| match value {
            Value::Record(record) => record.get(index),
            _ => Value::Absent,
        })
    }

    /// What parts the items of a list in one cell.
    pub fn joint(&self) -> &'static str {
        if self.name.ends_with("street") { ", " } else { " | " }
    }

    /// The items that a cell is taken to have. Many a street has a comma of its own, so that is never parted.
    pub fn items_in<'c>(&self, cell: &'c str) -> Vec<&'c str> {
        if self.name.ends_with("street") { vec![cell] } else { cell.split(self.joint()).collect() }
    }
}
