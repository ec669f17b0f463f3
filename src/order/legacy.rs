//! What only the orders of earlier releases need.

use unicode_normalization::UnicodeNormalization;

use super::compare::identity::{self, Digest128, Digester, Identity};
use super::{Address, Order, OrderDetail};

/// Today's identity of the order, and then the others under which the first release may have queued it.
/// That one did not bring a buyer's name into one Unicode form.
pub fn identities(source: &str, order: &Order) -> Vec<Identity> {
    let mut all = vec![Identity::of(source, order)];
    let written = identity::buyer(order);
    if written.is_ascii() {
        return all;
    }
    for form in [written.to_owned(), written.nfd().collect()] {
        let older = Identity::with_buyer(source, order, &form);
        if !all.contains(&older) {
            all.push(older);
        }
    }
    all
}

/// The fingerprint that the first release would have given the order, as far as that can be told
/// from today's reading: without the later fields, and with every postcode before its town.
pub fn first_release_fingerprint(order: &Order) -> Digest128 {
    let as_it_was = |line: &Option<String>, parts: Option<&Address>| match parts {
        Some(parts) if parts.one_line() == *line => parts.one_line_with_postcode_first(),
        _ => line.clone(),
    };
    let mut digester = Digester::default();
    digester.add_header(&Order {
        ship_address: as_it_was(&order.ship_address, order.ship_to.as_ref()),
        ..order.clone()
    });
    for (index, line) in order.details.iter().enumerate() {
        let ship_address = as_it_was(&line.ship_address, line.more.ship_to.as_deref());
        digester.add_line(index, &OrderDetail { ship_address, ..line.clone() });
    }
    digester.finish()
}

/// The first release did not read line ids, and the sender knows its lines by no others.
pub fn may_lack_line_ids(stored: &Order) -> bool {
    stored.details.iter().all(|line| line.line_id().is_none())
}

/// The ids of the lines of `stored`, from `reread`, which is today's reading of it. Empty if it needs none.
pub fn recovered_line_ids<'o>(stored: &Order, reread: &'o Order) -> Vec<Option<&'o str>> {
    if may_lack_line_ids(stored) && stored.details.len() == reread.details.len() {
        reread.details.iter().map(OrderDetail::line_id).collect()
    } else {
        Vec::new()
    }
}

/// Up to format 5 it was not kept whether a stage had packed an order. Data of this shape stood for that.
pub fn counted_as_packed(data: &serde_json::Value) -> bool {
    data.get("tracking").is_some() && data.get("lines").is_some()
}
