//! Deleting what is old and finished. Identities stay, so a pruned order that is sent again is still a duplicate.
//!
//! A kept file is deleted before its receipt, so a prune that is cut short can be run again.

use std::collections::HashSet;

use serde::Serialize;

use super::restore;
use crate::base::calendar::Timestamp;
use crate::folders::delete_kept;
use crate::order::answer::AnswerState;
use crate::order::life::State;
use crate::settings::Settings;
use crate::store::{self, FileQuery, Store};

/// Small transactions, so that a running daemon is never held up for long.
const AT_ONCE: usize = 500;
/// Writing this much anew takes a few seconds, which is as long as workers and intake should wait.
const LARGEST_TO_REWRITE: u64 = 256 << 20;

#[derive(Default, Serialize)]
pub struct Pruned {
    pub orders: usize,
    pub files: usize,
    /// Old rejected files that were kept, because no one has dealt with them.
    pub open_rejections: usize,
}

pub fn prune(store: &mut Store, settings: &Settings, cutoff: Timestamp) -> store::Result<Pruned> {
    // What has been deleted is to be gone even if a shelf is away.
    let pruned = delete_old(store, settings, cutoff);
    store.scrub(LARGEST_TO_REWRITE)?;
    store::logbook::delete(&settings.data_dir, Some(cutoff.date()))?;
    restore::delete_former_queues(&settings.data_dir, cutoff)?;
    pruned
}

fn delete_orders(store: &mut Store, cutoff: Timestamp) -> store::Result<usize> {
    let mut count = 0;
    for state in [State::Done, State::Cancelled] {
        let mut after = Some(0);
        while let Some(seq) = after {
            let mut transaction = store.begin()?;
            let deleted = store::deletion::delete_finished(&mut transaction, state, cutoff, seq, AT_ONCE)?;
            transaction.commit()?;
            count += deleted.len();
            after = deleted.into_iter().max();
        }
    }
    Ok(count)
}

fn delete_old(store: &mut Store, settings: &Settings, cutoff: Timestamp) -> store::Result<Pruned> {
    let mut pruned = Pruned::default();
    // An order can go only after its back order has.
    while let deleted @ 1.. = delete_orders(store, cutoff)? {
        pruned.orders += deleted;
    }

    let mut query = FileQuery { limit: AT_ONCE, ..FileQuery::default() };
    loop {
        let mut old = store::files::list(store, &query)?;
        old.retain(|receipt| receipt.received_at < cutoff);
        let Some(last) = old.last() else { return Ok(pruned) };
        query.cursor = Some(last.id);
        let unmoved: HashSet<_> =
            store::moves::pending(store)?.iter().map(|pending| pending.receipt.id).collect();
        let mut spent = Vec::new();
        for receipt in old {
            if receipt.is_open_rejection() {
                pruned.open_rejections += 1;
            } else if !unmoved.contains(&receipt.id)
                && !store::orders::are_kept(store, &receipt.orders)?.contains(&true)
                && store::answers::receipts_of(store, receipt.id)?
                    .iter()
                    .all(|answer| answer.state != AnswerState::Owed)
            {
                delete_kept(settings, &receipt)?;
                spent.push(receipt);
            }
        }
        let mut transaction = store.begin()?;
        store::files::delete(&mut transaction, &spent)?;
        transaction.commit()?;
        pruned.files += spent.len();
    }
}
