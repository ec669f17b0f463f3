//! Templates, in Jinja's syntax: for a receiver's own shape of an order, and for answers to senders.
//!
//! A template sees only the values that it is given. It reads no file, and every value is escaped.

mod compiled;
mod functions;
mod kind;
#[cfg(test)]
mod tests;
mod trial;

pub use compiled::{Rendered, Template, Unrendered};
pub use functions::{AnswerValues, element};
pub use kind::Kind;
pub use minijinja::Value;
pub use trial::{anything, check, sample_order};

/// Any of our records as a template's value.
pub fn value_of(record: &impl serde::Serialize) -> Value {
    // By way of JSON, so that a template sees just what other programs do.
    minijinja::value::Serde(serde_json::to_value(record).expect("records have only text for keys")).into()
}
