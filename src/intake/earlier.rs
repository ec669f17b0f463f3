//! Asking the store what it knows of a batch's orders, in as few look-ups as can be.

use super::Arrival;
use crate::order::Order;
use crate::order::compare::identity::{self, Identity};
use crate::order::queued::Seq;
use crate::settings::Source;
use crate::store::identities::{Twin, Version};
use crate::store::{self, Known, Transaction};

#[derive(Clone, Default)]
pub struct Earlier {
    /// The latest order with the same source, buyer and id.
    pub latest: Option<Known>,
    /// The identity under which that was found, if it is not today's.
    pub older_identity: Option<Box<Identity>>,
    /// If there is none, an order that looks the same.
    pub twin: Option<Seq>,
}

/// One for each order of each file. It is `None` if no one has used the order's id.
pub fn look_up(
    transaction: &mut Transaction,
    arrivals: &[&Arrival],
) -> store::Result<Vec<Option<Box<Earlier>>>> {
    let all =
        || arrivals.iter().flat_map(|&arrival| (0..arrival.digests.len()).map(move |index| (arrival, index)));
    let ids: Vec<_> =
        all().map(|(arrival, index)| arrival.digests[index].identity.order_id.as_str()).collect();
    let is_in_use = store::identities::are_in_use(transaction, ids.into_iter())?;
    let in_use: Vec<_> =
        all().zip(&is_in_use).filter(|(_, is_in_use)| **is_in_use).map(|(order, _)| order).collect();

    let digests = || in_use.iter().map(|&(arrival, index)| &arrival.digests[index]);
    let latest = store::identities::latest(transaction, digests().map(|digests| &digests.identity))?;
    let twins = store::identities::twins(
        transaction,
        digests().map(|digests| (&*digests.identity.order_id, digests.likeness)),
    )?;
    let mut found = Vec::with_capacity(in_use.len());
    for ((&(arrival, index), latest), twin) in in_use.iter().zip(latest).zip(twins) {
        let order = &arrival.reading.orders[index];
        let mut earlier = Earlier { latest, ..Earlier::default() };
        if earlier.latest.is_none() {
            earlier = under_older_identity(transaction, &arrival.source.name, order)?;
        }
        earlier.twin = match twin.filter(|_| earlier.latest.is_none()) {
            Some(Twin::Found(seq)) => Some(seq),
            Some(Twin::AmongOlder) => older_twin(transaction, order)?,
            None => None,
        };
        found.push(Box::new(earlier));
    }
    let mut found = found.into_iter();
    Ok(is_in_use.into_iter().map(|is_in_use| if is_in_use { found.next() } else { None }).collect())
}

/// The orders that a change could be for, the latest first. Where ids are used again, its date narrows them down.
pub fn orders_of(transaction: &mut Transaction, source: &Source, change: &Order) -> store::Result<Vec<Seq>> {
    let mut seqs = Vec::new();
    for identity in
        [Identity::of(&source.name, change)].into_iter().chain(Identity::older_forms(&source.name, change))
    {
        for version in store::identities::versions(transaction, &identity)? {
            if !is_another_use(transaction, source, &version, change)? {
                seqs.push(version.known.seq);
            }
        }
    }
    Ok(seqs)
}

/// Whether `version` is from a time when the sender used the id for another order than this.
pub fn is_another_use(
    transaction: &mut Transaction,
    source: &Source,
    version: &Version,
    order: &Order,
) -> store::Result<bool> {
    let Some((enough, day)) = source.reuse_ids_after.zip(order.order_date) else { return Ok(false) };
    let earlier = match version.day {
        None => {
            store::orders::get(transaction, version.known.seq)?.and_then(|queued| queued.order.order_date)
        }
        day => day,
    };
    Ok(earlier.is_some_and(|earlier| earlier.distance_to(day) >= enough))
}

pub fn latest(transaction: &mut Transaction, identity: &Identity) -> store::Result<Option<Known>> {
    Ok(store::identities::latest(transaction, [identity].into_iter())?.pop().flatten())
}

fn under_older_identity(
    transaction: &mut Transaction,
    source: &str,
    order: &Order,
) -> store::Result<Earlier> {
    for identity in Identity::older_forms(source, order) {
        if let Some(latest) = latest(transaction, &identity)? {
            return Ok(Earlier { latest: Some(latest), older_identity: Some(identity.into()), twin: None });
        }
    }
    Ok(Earlier::default())
}

/// The first release kept no likeness, so its orders are looked at.
fn older_twin(transaction: &mut Transaction, order: &Order) -> store::Result<Option<Seq>> {
    let likeness = identity::likeness(order);
    for seq in store::identities::without_likeness(transaction, order.id.as_deref().unwrap_or_default())? {
        if store::orders::get(transaction, seq)?
            .is_some_and(|older| identity::likeness(&older.order) == likeness)
        {
            return Ok(Some(seq));
        }
    }
    Ok(None)
}
