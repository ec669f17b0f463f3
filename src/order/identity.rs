//! When two orders are the same order, and how they differ if they only claim to be.
//!
//! The digests are stored and outlive pruning, so what goes into them must never change. A new
//! field may be added at the end, and only where it is present.

use std::fmt::Display;
use std::io::Write;

use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use super::{Address, Order};
use crate::base::text::quoted;

/// 128 bits of SHA-256.
pub type Digest128 = [u8; 16];

/// Source, buyer and order id. The first two are digested, so no name is left after pruning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub order_id: String,
    pub sender: Digest128,
}

impl Identity {
    pub fn of(source: &str, order: &Order) -> Self {
        let (kind, buyer) = match &order.customer_id {
            Some(id) => ("id", id.as_str()),
            None => ("name", order.customer_name.as_deref().unwrap_or_default()),
        };
        // A resend that differs in letter case is then a conflict, not a second order.
        let sender = digest(Sha256::new_with_prefix([source, kind, &buyer.to_lowercase()].join("\0")));
        Self { order_id: order.id.clone().unwrap_or_default(), sender }
    }
}

/// A digest of all that an order says. 2.50 and 2.5 say the same.
pub fn fingerprint(order: &Order) -> Digest128 {
    const PIECE_BYTES: usize = 1024;
    let (mut hasher, mut piece) = (Sha256::new(), Vec::with_capacity(2 * PIECE_BYTES));
    visit(order, &mut |_, name, value| {
        let Some(value) = value else { return };
        // No XML document can hold a NUL, so it parts the values safely.
        piece.extend_from_slice(name.as_bytes());
        piece.push(0);
        let _ = write!(piece, "{value}");
        piece.push(0);
        if piece.len() > PIECE_BYTES {
            hasher.update(&piece);
            piece.clear();
        }
    });
    digest(hasher.chain_update(piece))
}

/// In words, the first few ways in which `new` is not `old`.
pub fn differences(old: &Order, new: &Order) -> Vec<String> {
    const MAX_LISTED: usize = 5;
    let mut found = Vec::new();
    let mut compare = |old: Values, new: Values| {
        for ((name, old), (_, new)) in old.into_iter().zip(new).filter(|(old, new)| old != new) {
            let show = |value: Option<String>| value.map_or("nothing".into(), |text| quoted(&text));
            found.push(format!("{name} was {} and is now {}", show(old), show(new)));
        }
    };
    compare(values(|each| visit_header(old, each)), values(|each| visit_header(new, each)));
    let lines = old.details.iter().zip(&new.details).enumerate();
    for (index, _) in lines.filter(|(_, (old, new))| old != new).take(MAX_LISTED) {
        let line = |order| values(|each| visit_line(order, index, each));
        compare(line(old), line(new));
    }
    if found.len() > MAX_LISTED {
        found.truncate(MAX_LISTED);
        found.push("and more".into());
    }
    found
}

type Values = Vec<(String, Option<String>)>;
type Visitor<'a> = &'a mut dyn FnMut(Option<usize>, &str, Option<&dyn Display>);

fn values(walk: impl FnOnce(Visitor)) -> Values {
    let mut values = Vec::new();
    walk(&mut |line, name, value| {
        let name = line.map_or(name.into(), |index| format!("{name} of item {}", index + 1));
        values.push((name, value.map(ToString::to_string)));
    });
    values
}

fn visit(order: &Order, each: Visitor) {
    visit_header(order, each);
    (0..order.details.len()).for_each(|index| visit_line(order, index, each));
}

fn shown<T: Display>(value: &Option<T>) -> Option<&dyn Display> {
    value.as_ref().map(|value| value as _)
}

fn visit_header(order: &Order, each: Visitor) {
    let nowhere = Address::default();
    let to = order.ship_to.as_ref().unwrap_or(&nowhere);
    let street = (!to.street.is_empty()).then(|| to.street.join(", "));
    for (name, value) in [
        ("id", shown(&order.id)),
        ("order_date", shown(&order.order_date)),
        ("customer_name", shown(&order.customer_name)),
        ("customer_id", shown(&order.customer_id)),
        ("ship_address", shown(&order.ship_address)),
        ("ship_to.name", shown(&to.name)),
        ("ship_to.street", shown(&street)),
        ("ship_to.city", shown(&to.city)),
        ("ship_to.postcode", shown(&to.postcode)),
        ("ship_to.region", shown(&to.region)),
        ("ship_to.country", shown(&to.country)),
        ("currency", shown(&order.currency)),
        ("test", Some(&order.test)),
        ("number of items", Some(&order.details.len())),
    ] {
        each(None, name, value);
    }
}

fn visit_line(order: &Order, index: usize, each: Visitor) {
    let line = &order.details[index];
    let plain = |number: Option<Decimal>| number.map(|number| number.normalize());
    for (name, value) in [
        ("item", Some(&index as _)),
        ("item_name", shown(&line.item_name)),
        ("sku", shown(&line.sku)),
        ("quantity", shown(&plain(line.quantity))),
        ("unit", shown(&line.unit)),
        ("unit_price", shown(&plain(line.unit_price))),
        ("ship_address", shown(&line.ship_address)),
    ] {
        each(Some(index), name, value);
    }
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

    #[test]
    fn the_stored_digests_never_change() {
        assert_eq!(hex(&fingerprint(&example())), "167bdb27135d301da81d5ac04bc76bcd");
        assert_eq!(hex(&Identity::of("default", &example()).sender), "8c1aefd83826b52bd4f10804249ee2b4");
    }

    #[test]
    fn trailing_zeros_make_no_other_order() {
        let mut resent = example();
        resent.details[0].quantity = Some(Decimal::new(3000, 3));
        assert_eq!(fingerprint(&resent), fingerprint(&example()));
    }

    #[test]
    fn the_identifier_beats_the_name() {
        let known = Order { customer_id: Some("B1".into()), ..example() };
        let renamed = Order { customer_name: Some("Other".into()), ..known.clone() };
        assert_eq!(Identity::of("a", &known), Identity::of("a", &renamed));
        assert_ne!(Identity::of("a", &known), Identity::of("b", &known));
    }

    #[test]
    fn a_difference_is_named() {
        let mut changed = example();
        changed.details[0].quantity = Some(4.into());
        assert_ne!(fingerprint(&changed), fingerprint(&example()));
        assert_eq!(differences(&example(), &changed), [r#"quantity of item 1 was "3" and is now "4""#]);
    }
}
