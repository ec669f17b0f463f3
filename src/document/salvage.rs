//! Telling which orders a refused file is about, as far as it can be read.

use quick_xml::events::Event;

use super::{Reader, Shape, as_utf8};
use crate::order::Order;
use crate::order::finding::Place;

#[derive(Default)]
pub(crate) struct Salvage {
    /// With the orders that its changes are for.
    pub orders: Vec<Order>,
    /// Whether the file holds these orders and nothing else, so that it is mended once they have come.
    pub is_complete: bool,
}

pub(crate) fn salvage(reader: &Reader, bytes: &[u8]) -> Salvage {
    let document = reader.read_unchecked(bytes);
    if document.shape == Shape::Whole {
        let is_complete = document.changes.is_empty() && document.findings.are_only_about_orders();
        return Salvage { orders: document.orders, is_complete };
    }
    let (text, shape) = (document.text, document.shape);
    let fault = document.findings.into_vec().iter().find_map(|finding| match finding.place {
        Place::Text(span) => Some(span.range().start),
        _ => None,
    });
    let Some((sound, rest)) = fault.and_then(|at| text.split_at_checked(at)) else {
        return Salvage::default();
    };
    let mended = as_utf8(closed(sound));
    let start = Reader { encoding: None, ..reader.clone() }.read_unchecked(&mended);
    // What was not read may hold more orders, unless it is all there and opens no such element.
    let is_complete = start.changes.is_empty() && start.orders.len() == 1 && {
        let element = start.places.of_order(0).range();
        let is_root =
            !start.text[..element.start - 1].split('<').skip(1).any(|tag| !tag.starts_with(['?', '!']));
        let name = &start.text[element];
        let opens_again =
            rest.split('<').any(|tag| tag.split([' ', '>', '\t', '\r', '\n']).next() == Some(name));
        !opens_again && (is_root || shape == Shape::Broken)
    };
    Salvage { orders: start.orders, is_complete }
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
    fn the_orders_before_a_fault_are_found() {
        let one = "<order id='7'><customerName>Bella</customerName><shipAddress>A & B</shipAddress></order>";
        for (text, is_complete) in [
            (one.to_owned(), true),
            (one[..60].to_owned(), true),
            (format!("<orders>{one}</orders>"), true),
            (format!("<orders>{one}<order id='8'/></orders>"), false),
            (format!("<orders>{}", &one[..60]), false),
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
