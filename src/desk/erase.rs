//! Removing finished orders at once, with every file that holds them.
//!
//! The shelves go first and the files' records stay, so an erasure that is cut short can be run again.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::Serialize;

use super::{DeskError, Objection, files, restore};
use crate::folders::delete_kept;
use crate::order::queued::{FileId, Mention, QueuedOrder, Seq};
use crate::settings::Settings;
use crate::store::{self, FileQuery, FileRecord, QUEUE_FILE, Store, StoreError};

#[derive(Serialize)]
pub struct Erased {
    pub orders: usize,
    pub files: usize,
    /// Earlier queues in the data folder, which may hold the orders too.
    pub still_in: Vec<PathBuf>,
}

/// It does all or nothing. An order and its back orders go together.
pub fn erase(store: &mut Store, settings: &Settings, seqs: &[Seq]) -> Result<Erased, DeskError> {
    let seqs = store::back_orders::with_relatives(store, seqs)?;
    let orders = super::orders::kept(store, seqs.iter().copied())?;
    if let Some(order) = orders.iter().find(|order| !order.progress.state().is_final()) {
        return Err(Objection::Unfinished { seq: order.seq }.into());
    }
    let mut files = files_that_hold(store, settings, &seqs, &orders)?;
    let is_kept = |seq: &Seq| orders.iter().any(|order| order.seq == *seq);
    // A pruned order may still be in a file that it shares with others.
    if let Some(&seq) =
        seqs.iter().find(|seq| !is_kept(seq) && files.iter().all(|file| !file.orders.contains(seq)))
    {
        return Err(DeskError::unknown_order(seq));
    }
    let unmoved: Vec<_> = store::moves::pending(store)?.iter().map(|pending| pending.receipt.id).collect();
    for file in &mut files {
        file.mentions.retain(|mention| orders.iter().all(|order| !is_about(mention, order)));
        if unmoved.contains(&file.id) {
            return Err(Objection::StillInDropFolder { file_id: file.id }.into());
        } else if file.is_open_rejection() && !file.mentions.is_empty() {
            return Err(Objection::HoldsOtherOrders { file_id: file.id }.into());
        }
        // Of an order that cannot be read, there is no telling which mention is its own.
        if file.orders.iter().any(|seq| seqs.contains(seq) && orders.iter().all(|order| order.seq != *seq)) {
            file.mentions.clear();
        }
    }

    for file in &files {
        delete_kept(settings, file).map_err(StoreError::from)?;
    }
    let mut transaction = store.begin()?;
    for &seq in &seqs {
        store::deletion::delete_order(&mut transaction, seq)?;
    }
    for file in &files {
        store::deletion::empty_file(&mut transaction, file)?;
    }
    transaction.commit()?;
    store.scrub(u64::MAX)?;

    let mut still_in = restore::former_queues(&settings.data_dir);
    let left_behind = settings.data_dir.join(QUEUE_FILE);
    if store.is_shared() && left_behind.exists() {
        still_in.push(left_behind);
    }
    Ok(Erased { orders: seqs.len(), files: files.len(), still_in })
}

/// A change or a refused file may name no customer.
fn is_about(mention: &Mention, queued: &QueuedOrder) -> bool {
    let lowered = |name: &Option<String>| name.as_deref().map(str::to_lowercase);
    mention.order_id == queued.order.id
        && (mention.customer_name.is_none()
            || lowered(&mention.customer_name) == lowered(&queued.order.customer_name))
}

/// Those that brought or changed the orders, their duplicates, refused files that name them, and what was replayed
/// as any of these. This reads every file's record.
fn files_that_hold(
    store: &mut Store,
    settings: &Settings,
    seqs: &BTreeSet<Seq>,
    orders: &[QueuedOrder],
) -> store::Result<Vec<FileRecord>> {
    let mut ids = BTreeSet::<FileId>::new();
    for &seq in seqs {
        ids.extend(store::deletion::later_files_of(store, seq)?);
    }
    let mut found = Vec::new();
    // Falling, since a replay is later than its file.
    files::for_each(store, settings, FileQuery { newest_first: true, ..FileQuery::default() }, |file| {
        let names = |order: &QueuedOrder| {
            file.source == order.source && file.mentions.iter().any(|mention| is_about(mention, order))
        };
        let is_refused_and_names_one = file.outcome == store::Outcome::Rejected && orders.iter().any(names);
        if ids.contains(&file.id)
            || file.orders.iter().any(|seq| seqs.contains(seq))
            || is_refused_and_names_one
        {
            ids.extend(file.replay_of);
            found.push(file);
        }
        Ok::<_, StoreError>(())
    })?;
    // A container is later than its members, so it has been passed by then.
    let mut index = 0;
    while let Some(file) = found.get(index) {
        let container = file.part_of.filter(|id| found.iter().all(|file| file.id != *id));
        found.extend(container.map(|id| store::files::get(store, id)).transpose()?.flatten());
        index += 1;
    }
    Ok(found)
}
