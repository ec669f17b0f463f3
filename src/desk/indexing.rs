//! Filling the search indexes and the list of accepted files, behind intake and a little at a time.

use crate::document::salvage;
use crate::order::queued::{Mention, QueuedOrder};
use crate::settings::Settings;
use crate::store::search::{self, Index};
use crate::store::{self, FileQuery, OrderQuery, Outcome, Store, Transaction};

/// Few enough that a file which arrives meanwhile does not wait long for the queue.
const AT_ONCE: usize = 1000;

/// Does a short transaction's worth of each, and says whether there was anything to do.
pub fn index_some(store: &mut Store, settings: &Settings) -> store::Result<bool> {
    let has_unlisted = !store::accepted::are_all_listed(store)?;
    if has_unlisted {
        let mut transaction = store.begin()?;
        store::accepted::list_some(&mut transaction, AT_ONCE)?;
        transaction.commit()?;
    }
    let mut is_behind = !search::revised(store)?.is_empty();
    for index in [Index::Orders, Index::Files] {
        is_behind |= index.filled_up_to(store)? < index.last_number(store)?;
    }
    if is_behind {
        let mut transaction = store.begin()?;
        index_orders(&mut transaction)?;
        index_files(&mut transaction, settings)?;
        transaction.commit()?;
    }
    Ok(has_unlisted || is_behind)
}

fn index_orders(transaction: &mut Transaction) -> store::Result<()> {
    let filled = Index::Orders.lock(transaction)?;
    let mut revised = search::revised(transaction)?;
    revised.truncate(AT_ONCE);
    search::forget_revisions(transaction, &revised)?;
    revised.retain(|seq| *seq <= filled);
    Index::Orders.remove(transaction, &revised)?;
    let mut entries = Vec::new();
    let mut days = Vec::new();
    let mut add = |order: &QueuedOrder| {
        let mut grams = order.words().grams();
        grams.push(search::of_source(&order.source));
        entries.push((order.seq, grams));
        days.push((order.seq, order.received_at));
    };
    for seq in revised {
        store::orders::get(transaction, seq)?.iter().for_each(&mut add);
    }

    let last = Index::Orders.last_number(transaction)?;
    let query =
        OrderQuery { after: Some(filled), before: Some(last + 1), limit: AT_ONCE, ..OrderQuery::default() };
    let orders = store::order_lists::list(transaction, &query)?;
    orders.iter().for_each(add);
    Index::Orders.add(transaction, &entries)?;
    store::order_days::add(transaction, &days)?;
    Index::Orders.note_filled_up_to(transaction, orders.last().map_or(last, |order| order.seq))
}

fn index_files(transaction: &mut Transaction, settings: &Settings) -> store::Result<()> {
    /// Each is read again, and may be large.
    const REJECTED_AT_ONCE: usize = 32;
    let filled = Index::Files.lock(transaction)?;
    let last = Index::Files.last_number(transaction)?;
    let query = FileQuery { cursor: Some(filled), limit: AT_ONCE, ..FileQuery::default() };
    let mut entries = Vec::new();
    let mut rejected = 0;
    for mut receipt in store::files::list(transaction, &query)? {
        if receipt.outcome == Outcome::Rejected {
            rejected += 1;
            if receipt.mentions.is_empty() {
                // An earlier release may have refused it.
                let bytes = store::originals::get(transaction, receipt.id)?.unwrap_or_default();
                receipt.mentions =
                    Mention::of_all(&salvage(&settings.reader_of(&receipt.source), &bytes).orders);
                store::files::set_mentions(transaction, &receipt)?;
            }
        }
        let mut grams = store::files::words(transaction, &receipt, &settings.sources)?.grams();
        grams.extend((receipt.outcome == Outcome::Rejected).then_some(search::OF_REJECTED));
        entries.push((receipt.id, grams));
        if rejected == REJECTED_AT_ONCE {
            break;
        }
    }
    Index::Files.add(transaction, &entries)?;
    Index::Files.note_filled_up_to(transaction, entries.last().map_or(last, |(id, _)| *id))
}
