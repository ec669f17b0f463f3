//! Matching the native format's names, and saying when one has no meaning.

use crate::base::text::{brief, nearest};
use crate::document::assembly::Assembly;
use crate::document::tree::Node;
use crate::order::check::finding::Finding;

pub fn is(node: Node, name: &str) -> bool {
    node.name_length() == name.len() && node.name().eq_ignore_ascii_case(name)
}

pub fn is_element(node: Node, name: &str) -> bool {
    is(node, name) && !node.is_attribute()
}

/// Attributes and children, less the attributes that XML and its schemas bring along.
pub fn members(node: Node) -> impl Iterator<Item = Node> {
    node.members().filter(|member| !(member.is_attribute() && matches!(member.prefix(), Some("xml" | "xsi"))))
}

/// `known` gives the names that would have a meaning there.
pub fn unknown(node: Node, known: impl FnOnce() -> Vec<&'static str>, out: &mut Assembly) {
    let code = if node.is_attribute() { "unknown-attribute" } else { "unknown-element" };
    out.warn(code, |warning| {
        let name = brief(node.name());
        let what =
            if node.is_attribute() { format!("attribute \"{name}\"") } else { format!("element <{name}>") };
        let advice = nearest(node.name(), known()).map(|meant| format!("; did you mean \"{meant}\"?"));
        let message = format!("The {what} has no meaning here{}", advice.unwrap_or_default());
        Finding { message, ..warning.at(node.name_span()) }
    });
}
