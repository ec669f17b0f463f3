//! Telling which orders a refused file is about, as far as it can be read.

use quick_xml::events::Event;

use super::syntax::Syntax;
use super::{Reader, Shape, as_utf8};
use crate::order::Order;
use crate::order::check::finding::Place;

#[derive(Default)]
pub(crate) struct Salvage {
    /// With the orders that its changes are for.
    pub orders: Vec<Order>,
    /// Whether the file holds these orders and nothing else, so that it is mended once they have come.
    pub is_complete: bool,
    /// Whether every value in it was read, so that only a rule can have refused it.
    pub was_all_read: bool,
}

pub(crate) fn salvage(reader: &Reader, bytes: &[u8]) -> Salvage {
    let document = reader.read_unchecked(bytes);
    if matches!(document.shape, Shape::Whole | Shape::Open) {
        let is_complete = document.changes.is_empty() && document.findings.are_only_about_orders();
        let was_all_read = is_complete && !document.findings.has_errors();
        return Salvage { orders: document.orders, is_complete, was_all_read };
    }
    let text = document.text;
    let fault = document.findings.into_vec().iter().find_map(|finding| match finding.place {
        Place::Text(span) => Some(span.range().start),
        _ => None,
    });
    let Some(sound) = fault.filter(|_| document.syntax == Syntax::Xml).and_then(|at| text.get(..at)) else {
        return Salvage::default();
    };
    let mended = as_utf8(closed(sound));
    let start = Reader { encoding: None, ..reader.clone() }.read_unchecked(&mended);
    // Without its buyer, another customer's order of the same id would pass for this one.
    let names_buyer = |order: &Order| order.customer_id.is_some() || order.customer_name.is_some();
    let is_complete = start.changes.is_empty()
        && matches!(&start.orders[..], [order] if names_buyer(order))
        && holds_only_one(&text, &start.text[start.places.of_order(0).range()]);
    Salvage { orders: start.orders, is_complete, was_all_read: false }
}

/// Whether `text`, which is not well-formed, opens `element` once and cannot have lost another at its end.
fn holds_only_one(text: &str, element: &str) -> bool {
    let tags = text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
    let names: Vec<_> = tags.filter_map(|tag| tag.split([' ', '>', '\t', '\r', '\n']).next()).collect();
    let (Some(&root), Some(last)) = (names.first(), names.last()) else { return false };
    let count = names.iter().filter(|name| name.trim_end_matches('/') == element).count();
    count == 1 && (root == element || last.strip_prefix('/') == Some(root))
}

/// `text` up to its last whole tag, so that no value is cut in two, with the open elements closed.
pub(super) fn closed(text: &str) -> String {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut open = Vec::new();
    let mut end = 0;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => open.push(tag.name().into_inner().to_owned()),
            Ok(Event::End(_)) => drop(open.pop()),
            Ok(Event::Empty(_)) => {}
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => continue,
        }
        end = reader.buffer_position() as usize;
    }
    let closing: String = open.iter().rev().map(|name| format!("</{name}>")).collect();
    format!("{}{closing}", text.get(..end).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_order_whose_buyer_could_not_be_read_is_not_awaited() {
        let text = "<order id='7'><customerName>Smith & Sons</customerName></order>";
        assert!(!salvage(&Reader::default(), text.as_bytes()).is_complete);
    }

    #[test]
    fn the_orders_before_a_fault_are_found() {
        let one = "<order id='7'><customerName>Bella</customerName><shipAddress>A & B</shipAddress></order>";
        for (text, is_complete) in [
            (one.to_owned(), true),
            (one[..60].to_owned(), true),
            (format!("<orders>{one}</orders>"), true),
            (format!("<orders>{one}<order id='8'/></orders>"), false),
            (format!("<orders>{}", &one[..60]), false),
            (format!("<orders>{}", &one[..70]), false),
            (format!("<orders>{}<order id='R&D'/></orders>", one.replace('&', "and")), false),
        ] {
            let found = salvage(&Reader::default(), text.as_bytes());
            let [order] = &found.orders[..] else { panic!("{text}") };
            assert_eq!(
                (order.id.as_deref(), order.customer_name.as_deref()),
                (Some("7"), Some("Bella")),
                "{text}"
            );
            assert_eq!(found.is_complete, is_complete, "{text}");
        }
    }
}
