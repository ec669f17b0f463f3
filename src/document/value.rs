//! A value as a document has it, and what the reader knows of the field that it is for.

use std::borrow::Cow;

use super::tree::Node;
use crate::order::check::finding::{Part, Span};
use crate::order::schema::record::{Field, Role, Schema};

/// It may be empty.
#[derive(Clone)]
pub struct Value<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
    pub node: Node<'a>,
    /// The mapping's path that led to it.
    pub path: Option<&'a str>,
}

impl<'a> Value<'a> {
    pub fn of(node: Node<'a>) -> Self {
        let (text, span) = match node.as_written() {
            Some((text, span)) => (text.into(), span),
            None => (node.text(), node.value_span()),
        };
        Self { text, span, node, path: None }
    }

    pub fn into_text(self) -> Option<String> {
        (!self.text.is_empty()).then(|| self.text.into_owned())
    }
}

/// Where in an order the reader is.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    /// The field that it is in, and what that is in.
    inside: Option<(&'static str, &'s Scope<'s>)>,
    /// The index of the line that it is in.
    pub line: Option<usize>,
    /// Whether a value that cannot be read refuses the file. That is so only for what the first
    /// release read, so that a file which it took is still taken.
    pub is_strict: bool,
    /// What a rule would call this.
    pub part: Option<Part>,
}

impl Scope<'static> {
    pub const ORDER: Self = Self { inside: None, line: None, is_strict: true, part: None };

    pub fn line(index: usize) -> Self {
        Self { line: Some(index), ..Self::ORDER }
    }
}

impl Scope<'_> {
    pub fn field<'f>(&'f self, schema: &Schema, index: usize) -> Scope<'f> {
        let Field { name, role, .. } = schema.fields[index];
        let part = match (role, self.line) {
            _ if self.inside.is_some() => self.part.filter(|part| *part == Part::Total),
            (Role::Id, _) => Some(Part::Id),
            (Role::Date, _) => Some(Part::Date),
            (Role::Customer, _) => Some(Part::Customer),
            (Role::ShipAddress | Role::ShipTo, None) => Some(Part::ShipAddress),
            (Role::StatedTotal, None) => Some(Part::Total),
            (Role::StatedTotal, Some(line)) => Some(Part::LineTotal(line)),
            (Role::Quantity, Some(line)) => Some(Part::Quantity(line)),
            (Role::UnitPrice, Some(line)) => Some(Part::UnitPrice(line)),
            _ => None,
        };
        Scope { is_strict: self.is_strict && index < schema.original_fields, part, ..self.within(name) }
    }

    /// For what is read but is no field.
    pub fn within<'f>(&'f self, name: &'static str) -> Scope<'f> {
        Scope { inside: Some((name, self)), line: self.line, is_strict: false, part: None }
    }

    /// For a number that this field is worked out from.
    pub fn operand<'f>(&'f self, name: &'static str) -> Scope<'f> {
        Scope { is_strict: self.is_strict, part: self.part, ..self.within(name) }
    }

    pub fn is_quantity(&self) -> bool {
        matches!(self.part, Some(Part::Quantity(_)))
    }

    /// As in `delivery.by`.
    pub fn name(&self) -> String {
        match self.inside {
            Some((name, outer)) if outer.inside.is_some() => format!("{}.{name}", outer.name()),
            Some((name, _)) => name.into(),
            None => String::new(),
        }
    }
}
