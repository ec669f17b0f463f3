//! When two orders are the same order.
//!
//! The digests are stored, outlive pruning, and go into the keys of steps. So the digest of an
//! order must never change: a new field goes into it only where it is set.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use sha2::{Digest, Sha256};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::order::schema::record::{Empty, Record, Role, Value, each, set_fields};
use crate::order::{Address, Order, OrderDetail};

/// 128 bits of SHA-256.
pub type Digest128 = [u8; 16];

/// Source, buyer and order id. The first two are digested, so no name is left after pruning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub order_id: String,
    pub sender: Digest128,
}

impl Identity {
    /// Buyers that differ only in Unicode form are one.
    pub fn of(source: &str, order: &Order) -> Self {
        Self::with_buyer(source, order, &composed(buyer(order)))
    }

    /// As the first release made it, and as it goes into the keys of steps.
    pub fn as_written(source: &str, order: &Order) -> Self {
        Self::with_buyer(source, order, buyer(order))
    }

    pub(in crate::order) fn with_buyer(source: &str, order: &Order, buyer: &str) -> Self {
        let kind = if order.customer_id.is_some() { "id" } else { "name" };
        // A resend that differs in letter case is then a conflict, not a second order.
        let sender = digest_of([source, kind, &buyer.to_lowercase()].join("\0").as_bytes());
        Self { order_id: order.id.clone().unwrap_or_default(), sender }
    }
}

pub(in crate::order) fn buyer(order: &Order) -> &str {
    order.customer_id.as_deref().or(order.customer_name.as_deref()).unwrap_or_default()
}

fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// A digest of an order's day, place and goods, but not of who sent it. With the same id, an order
/// of the same likeness is probably the same order under another name.
pub fn likeness(order: &Order) -> i64 {
    let mut digester = Digester { composes: true, ..Digester::default() };
    digester.add("", order.order_date);
    digester.add_text("", order.test.then_some("test"));
    match order.ship_to.as_ref().filter(|place| place.is_deliverable()) {
        // The recipient is often the buyer, whose name is what may differ.
        Some(place) => {
            for part in place.street.last().into_iter().chain(&place.postcode).chain(&place.city) {
                digester.add_text("", Some(part.to_lowercase()));
            }
        }
        None => digester.add_text("", order.ship_address.as_deref().map(str::to_lowercase)),
    }
    for line in &order.details {
        digester.add(line.label(), line.quantity.map(|quantity| quantity.normalize()));
    }
    let digest = digester.finish();
    i64::from_be_bytes(std::array::from_fn(|index| digest[index]))
}

/// A digest of all that an order says. 2.50 and 2.5 say the same.
pub fn fingerprint(order: &Order) -> Digest128 {
    fingerprint_by(Digester::default(), order)
}

/// Likewise, but the same for any Unicode form of its texts.
pub fn composed_fingerprint(order: &Order) -> Digest128 {
    fingerprint_by(Digester { composes: true, ..Digester::default() }, order)
}

fn fingerprint_by(mut digester: Digester, order: &Order) -> Digest128 {
    digester.add_header(order);
    if let Some(ship_to) = &order.ship_to {
        digester.add_fields(ship_to, ship_to.schema().original_fields);
    }
    digester.add_fields(order, order.schema().original_fields);
    for (index, line) in order.details.iter().enumerate() {
        digester.add_line(index, line);
        digester.add_fields(line, line.schema().original_fields);
    }
    digester.finish()
}

const PIECE_BYTES: usize = 1024;

pub(in crate::order) struct Digester {
    hasher: Sha256,
    piece: String,
    /// Whether texts are first brought into one Unicode form.
    composes: bool,
}

impl Default for Digester {
    fn default() -> Self {
        Self { hasher: Sha256::new(), piece: String::with_capacity(2 * PIECE_BYTES), composes: false }
    }
}

impl Digester {
    fn add(&mut self, name: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.add_written(name, |piece| write!(piece, "{value}").expect("a string takes any text"));
        }
    }

    /// As `add`, but quicker.
    fn add_text(&mut self, name: &str, text: Option<impl AsRef<str>>) {
        if let Some(text) = text {
            self.add_written(name, |piece| piece.push_str(text.as_ref()));
        }
    }

    /// No XML document can hold a NUL, so it parts the values safely.
    fn add_written(&mut self, name: &str, write_value: impl FnOnce(&mut String)) {
        self.piece.push_str(name);
        self.piece.push('\0');
        write_value(&mut self.piece);
        self.piece.push('\0');
        if self.piece.len() > PIECE_BYTES {
            self.hash_piece();
        }
    }

    fn hash_piece(&mut self) {
        if self.composes {
            self.hasher.update(composed(&self.piece).as_bytes());
        } else {
            self.hasher.update(&self.piece);
        }
        self.piece.clear();
    }

    /// The original fields, in the form that the first release fixed.
    pub fn add_header(&mut self, order: &Order) {
        let to = order.ship_to.as_ref().unwrap_or_else(|| Address::empty());
        self.add_text("id", order.id.as_ref());
        self.add("order_date", order.order_date);
        self.add_text("customer_name", order.customer_name.as_ref());
        self.add_text("customer_id", order.customer_id.as_ref());
        self.add_text("ship_address", order.ship_address.as_ref());
        self.add_text("ship_to.name", to.name.as_ref());
        self.add_text("ship_to.street", (!to.street.is_empty()).then(|| to.street.join(", ")));
        self.add_text("ship_to.city", to.city.as_ref());
        self.add_text("ship_to.postcode", to.postcode.as_ref());
        self.add_text("ship_to.region", to.region.as_ref());
        self.add_text("ship_to.country", to.country.as_ref());
        self.add_text("currency", order.currency.as_ref());
        self.add("test", Some(order.test));
        self.add("number of items", Some(order.details.len()));
    }

    /// Likewise.
    pub fn add_line(&mut self, index: usize, line: &OrderDetail) {
        self.add("item", Some(index));
        self.add_text("item_name", line.item_name.as_ref());
        self.add_text("sku", line.sku.as_ref());
        self.add("quantity", line.quantity.map(|quantity| quantity.normalize()));
        self.add_text("unit", line.unit.as_ref());
        self.add("unit_price", line.unit_price.map(|price| price.normalize()));
        self.add_text("ship_address", line.ship_address.as_ref());
    }

    fn add_fields(&mut self, record: &dyn Record, first: usize) {
        for (field, value) in set_fields(record, first).filter(|(field, _)| field.role != Role::Warnings) {
            self.add_value(field.name, value);
        }
    }

    fn add_value(&mut self, name: &str, value: Value) {
        match value {
            Value::Absent => {}
            Value::Text(text) => self.add_text(name, Some(text)),
            Value::Day(day) => self.add(name, Some(day)),
            Value::Number(number) => self.add(name, Some(number.normalize())),
            Value::Flag(flag) => self.add(name, Some(flag)),
            Value::Texts(texts) => {
                for text in texts {
                    self.add_text(name, Some(text));
                }
            }
            Value::Extra(extra) => {
                for (key, value) in extra {
                    self.add_text(name, Some(key));
                    self.add_text("=", Some(value));
                }
            }
            Value::Record(record) => {
                self.add_text("(", Some(name));
                self.add_fields(record, 0);
                self.add_text(")", Some(name));
            }
            Value::Records(records) => {
                for record in each(records) {
                    self.add_value(name, Value::Record(record));
                }
            }
        }
    }

    pub fn finish(mut self) -> Digest128 {
        self.hash_piece();
        digest(self.hasher)
    }
}

pub fn digest_of(bytes: &[u8]) -> Digest128 {
    digest(Sha256::new_with_prefix(bytes))
}

fn digest(hasher: Sha256) -> Digest128 {
    let full = hasher.finalize();
    std::array::from_fn(|index| full[index])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::text::hex;
    use crate::order::example;

    fn with_notes() -> Order {
        let mut order = example();
        order.more.notes.push("Back door".into());
        order.details[0].more.delivery.terms = Some("DAP".into());
        order
    }

    #[test]
    fn the_stored_digests_never_change() {
        assert_eq!(hex(&fingerprint(&example())), "167bdb27135d301da81d5ac04bc76bcd");
        assert_eq!(hex(&fingerprint(&with_notes())), "e63f39489990b9ee0cd5fa6c0ef41f8f");
        assert_eq!(hex(&Identity::of("default", &example()).sender), "8c1aefd83826b52bd4f10804249ee2b4");
        assert_eq!(crate::order::legacy::first_release_fingerprint(&with_notes()), fingerprint(&example()));
    }

    #[test]
    fn trailing_zeros_and_warnings_make_no_other_order() {
        let mut resent = example();
        resent.details[0].quantity = "3.000".parse().ok();
        resent.add_warning("rounded");
        assert_eq!(fingerprint(&resent), fingerprint(&example()));
    }

    #[test]
    fn the_identifier_beats_the_name() {
        let known = Order { customer_id: Some("B1".into()), ..example() };
        let renamed = Order { customer_name: Some("Other".into()), ..known.clone() };
        assert_eq!(Identity::of("a", &known), Identity::of("a", &renamed));
        assert_ne!(Identity::of("a", &known), Identity::of("b", &known));
    }
}
