//! A buyer agrees to a short or altered promise by changing its order to match.

use super::Portion;
use super::portion::{by_entry, total};
use crate::order::compare::pairing::pair_lines;
use crate::order::{Order, OrderDetail};

/// Whether `changed` asks for just these `portions` of `order`, whatever its notes and totals.
pub fn agrees_with(changed: &Order, order: &Order, portions: &[Portion]) -> bool {
    let portions = by_entry(order, portions);
    pair_lines(&order.details, &changed.details).into_iter().all(|pair| match pair {
        (Some(old), Some(new)) => {
            let (line, wanted) = (&order.details[old], &changed.details[new]);
            let day = |order: &Order, line: &OrderDetail| line.more.delivery.by.or(order.more.delivery.by);
            let is_wanted = |portion: &Portion| {
                portion.substitute.as_ref().or(line.sku.as_ref()) == wanted.sku.as_ref()
                    && portion.unit_price.or(line.unit_price) == wanted.unit_price
                    && portion.day.or(day(order, line)) == day(changed, wanted)
            };
            wanted.quantity == Some(total(&portions[old]))
                && wanted.unit == line.unit
                && (wanted.sku.is_some() || wanted.item_name == line.item_name)
                && changed.destination_of(wanted).0 == order.destination_of(line).0
                && portions[old].iter().filter(|portion| !portion.quantity.is_zero()).all(is_wanted)
        }
        (Some(gone), None) => total(&portions[gone]).is_zero(),
        (None, _) => false,
    })
}
