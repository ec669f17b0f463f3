//! What only the rows of earlier releases need.

use super::{Result, Transaction, identities, orders};
use crate::order::Order;
use crate::order::compare::identity;
use crate::order::queued::Seq;

/// An order of the first release that looks like this one. That release kept no likeness, so its orders are read.
pub fn twin_of(transaction: &mut Transaction, order: &Order) -> Result<Option<Seq>> {
    let likeness = identity::likeness(order);
    for seq in identities::without_likeness(transaction, order.id.as_deref().unwrap_or_default())? {
        if orders::get(transaction, seq)?.is_some_and(|older| identity::likeness(&older.order) == likeness) {
            return Ok(Some(seq));
        }
    }
    Ok(None)
}
