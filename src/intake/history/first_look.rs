//! Asking the store about all files of a batch, in as few look-ups as can be.

use crate::document::Reading;
use crate::intake::arrival::{Arrival, Digests};
use crate::order::compare::identity::Identity;
use crate::order::legacy;
use crate::order::queued::Seq;
use crate::store::identities::Twin;
use crate::store::{self, Known, Transaction};

/// At one file.
pub struct FirstLook {
    pub same_bytes: Option<Vec<Seq>>,
    /// One for each of its orders.
    pub orders: Vec<Earlier>,
}

#[derive(Clone, Copy, Default)]
pub struct Earlier {
    /// The latest order with the same source, buyer and id.
    pub latest: Option<Known>,
    /// If there is none, an order that looks the same.
    pub twin: Option<Seq>,
}

/// One for each file.
pub fn first_look(transaction: &mut Transaction, arrivals: &[&Arrival]) -> store::Result<Vec<FirstLook>> {
    let blank = |arrival: &&Arrival| FirstLook {
        same_bytes: None,
        orders: vec![Earlier::default(); arrival.digests.len()],
    };
    let mut looks: Vec<_> = arrivals.iter().map(blank).collect();
    look_for_orders(transaction, arrivals, &mut looks)?;

    let files = arrivals
        .iter()
        .filter_map(|arrival| Some((&arrival.content.as_ref()?.sha256, &*arrival.source.name)));
    let accepted = store::accepted::before(transaction, &files.collect::<Vec<_>>())?;
    let with_bytes = looks.iter_mut().zip(arrivals).filter(|(_, arrival)| arrival.content.is_some());
    for ((look, _), seqs) in with_bytes.zip(accepted) {
        look.same_bytes = seqs;
    }
    Ok(looks)
}

/// Most ids have never been used by anyone, so that is asked first.
fn look_for_orders(
    transaction: &mut Transaction,
    arrivals: &[&Arrival],
    looks: &mut [FirstLook],
) -> store::Result<()> {
    let places = arrivals
        .iter()
        .enumerate()
        .flat_map(|(file, arrival)| (0..arrival.digests.len()).map(move |order| (file, order)));
    let places: Vec<_> = places.collect();
    let digests = |&(file, order): &(usize, usize)| &arrivals[file].digests[order];
    let ids = places.iter().map(|place| digests(place).identity.order_id.as_str());
    let are_in_use = store::identities::are_in_use(transaction, ids)?;
    let in_use = places.into_iter().zip(are_in_use).filter(|(_, is_in_use)| *is_in_use);
    let in_use: Vec<_> = in_use.map(|(place, _)| place).collect();

    let latests =
        store::identities::latest(transaction, in_use.iter().map(|place| &digests(place).identity))?;
    let likenesses =
        in_use.iter().map(digests).map(|digests| (&*digests.identity.order_id, digests.likeness));
    let twins = store::identities::twins(transaction, likenesses)?;

    for ((&(file, index), found), twin) in in_use.iter().zip(latests).zip(twins) {
        let (source, order) = (&arrivals[file].source.name, &arrivals[file].reading.orders[index]);
        let earlier = &mut looks[file].orders[index];
        earlier.latest = found;
        if earlier.latest.is_none() {
            let older = legacy::identities(source, order).split_off(1);
            earlier.latest =
                store::identities::latest(transaction, older.iter())?.into_iter().flatten().next();
        }
        earlier.twin = match (earlier.latest, twin) {
            (None, Some(Twin::Found(seq))) => Some(seq),
            (None, Some(Twin::AmongOlder)) => store::legacy::twin_of(transaction, order)?,
            _ => None,
        };
    }
    Ok(())
}

pub fn latest(transaction: &mut Transaction, identity: &Identity) -> store::Result<Option<Known>> {
    Ok(store::identities::latest(transaction, [identity].into_iter())?.pop().flatten())
}

impl FirstLook {
    /// Whether it has found all that the file's history needs: each order is new or a plain repeat.
    pub fn is_enough_for(&self, arrival: &Arrival) -> bool {
        let is_plain = |(earlier, digests): (&Earlier, &Digests)| {
            earlier
                .latest
                .is_none_or(|latest| latest.fingerprint == digests.fingerprint && !arrival.is_replacing())
        };
        let Reading { changes, statuses, has_statuses, .. } = &arrival.reading;
        changes.is_empty()
            && statuses.is_empty()
            && !has_statuses
            && self.orders.iter().zip(&arrival.digests).all(is_plain)
    }
}
