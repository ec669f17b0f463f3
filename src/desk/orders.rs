//! Looking at orders.

use super::DeskError;
use super::mending::missing;
use crate::fulfilment::changes::{self, Request};
use crate::order::queued::{OrderWithHistory, QueuedOrder, Seq};
use crate::settings::Settings;
pub use crate::store::damage::set_aside_so_far as damaged;
pub use crate::store::order_lists::{by_due_day, for_each, for_each_page, is_an_id, list, page};
use crate::store::{self, OrderQuery, Store, Tally};

pub fn get(store: &mut Store, seq: Seq) -> Result<QueuedOrder, DeskError> {
    store::orders::get(store, seq)?.ok_or_else(|| missing(store, seq))
}

/// Those of them that are still in the queue.
pub fn kept(store: &mut Store, seqs: impl IntoIterator<Item = Seq>) -> store::Result<Vec<QueuedOrder>> {
    let mut orders = Vec::new();
    for seq in seqs {
        orders.extend(store::orders::get(store, seq)?);
    }
    Ok(orders)
}

pub fn with_history(store: &mut Store, seq: Seq) -> Result<OrderWithHistory, DeskError> {
    store::orders::with_history(store, seq)?.ok_or_else(|| missing(store, seq))
}

/// Oldest first.
pub fn with_id(store: &mut Store, id: String) -> store::Result<Vec<Seq>> {
    let query = OrderQuery { id: Some(id), ..OrderQuery::default() };
    let mut seqs = store::order_lists::seqs(store, &query, false)?;
    seqs.sort_unstable();
    Ok(seqs)
}

pub fn last_seq(store: &mut Store) -> store::Result<Seq> {
    store::counts::of(store, Tally::LastSeq)
}

/// What its sender's waiting change would make of the order.
pub fn waiting_change(store: &mut Store, settings: &Settings, order: &QueuedOrder) -> store::Result<Request> {
    changes::waiting(store, settings, order.clone())
}
