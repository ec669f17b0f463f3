//! Matching the native format's names, and saying when one has no meaning.

use crate::base::text::nearest;
use crate::document::assembly::Assembly;
use crate::document::tree::Node;
use crate::order::check::finding_kind::FindingKind;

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
    let meant = if out.findings().wants_warnings() { nearest(node.name(), known()) } else { None };
    let name = node.name().into();
    let kind = match (node.is_attribute(), meant) {
        (true, Some(meant)) => FindingKind::MisspeltAttribute { name, meant: meant.into() },
        (true, None) => FindingKind::UnknownAttribute { name },
        (false, Some(meant)) => FindingKind::MisspeltElement { name, meant: meant.into() },
        (false, None) => FindingKind::UnknownElement { name },
    };
    out.warn(node.name_span(), kind, None);
}
