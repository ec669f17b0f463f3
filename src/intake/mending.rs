//! Closing a rejection once all its orders have arrived sound in later files.

use std::collections::HashMap;

use super::Arrival;
use super::arrival::Digests;
use crate::order::compare::identity::Identity;
use crate::order::reason::Cause;
use crate::store::awaited::{self, Sent};
use crate::store::{self, FileRecord, Transaction};

/// For a rejected file whose orders have been written, if any of them were taken.
pub fn await_orders(
    transaction: &mut Transaction,
    receipt: &FileRecord,
    arrival: &Arrival,
) -> store::Result<()> {
    let of_refused = arrival.refused.as_ref().map(|refused| &refused.orders[..]);
    // A file that is valid in itself was refused by the queue, and has all its orders in hand.
    let orders =
        of_refused.unwrap_or(if arrival.reading.changes.is_empty() { &arrival.digests } else { &[] });
    // Of two orders under one id, the first to come again would pass for both.
    let mut fingerprints = HashMap::new();
    for Digests { identity, fingerprint, .. } in orders {
        if fingerprints.insert(identity, fingerprint).is_some_and(|other| other != fingerprint) {
            return Ok(());
        }
    }
    let identities: Vec<&Identity> = orders.iter().map(|order| &order.identity).collect();
    let queued = store::identities::latest(transaction, identities.into_iter())?;
    let mut missing = Vec::new();
    for (Digests { identity, fingerprint, names_buyer, is_test, .. }, queued) in orders.iter().zip(queued) {
        if queued.is_none_or(|queued| queued.fingerprint != *fingerprint) {
            missing.push(Sent {
                file_id: receipt.id,
                source: &receipt.source,
                identity,
                names_buyer: *names_buyer,
                is_test: *is_test == Some(true),
            });
        }
    }
    awaited::add(transaction, &missing)
}

pub fn close_mended<'a>(
    transaction: &mut Transaction,
    new_orders: impl ExactSizeIterator<Item = Sent<'a>>,
) -> store::Result<()> {
    if new_orders.len() == 0 || !awaited::are_there_any(transaction)? {
        return Ok(());
    }
    for (refused, by) in awaited::strike_off(transaction, &new_orders.collect::<Vec<_>>())? {
        let resolution = Cause::Mended { file_id: by }.into();
        store::files::resolve(transaction, refused, &resolution, Some(by))?;
    }
    Ok(())
}
