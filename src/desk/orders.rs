//! Looking at orders, and keeping notes with them.

use super::mending::missing;
use super::{Desk, DeskError, Objection};
use crate::base::calendar::Date;
use crate::fulfilment::changes::{self, Request};
use crate::order::life::{Command, State};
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

/// The unfinished orders that name no day to ship by.
pub fn count_undated(store: &mut Store) -> store::Result<i64> {
    let mut count = -store::counts::due_by(store, Date::LAST)?;
    for state in State::ALL.into_iter().filter(|state| !state.is_final()) {
        count += store::counts::of(store, Tally::Orders(state))?;
    }
    Ok(count)
}

/// What its sender's waiting change would make of the order.
pub fn waiting_change(store: &mut Store, settings: &Settings, order: &QueuedOrder) -> store::Result<Request> {
    changes::waiting(store, settings, order.clone())
}

pub fn note(desk: &mut Desk, seq: Seq, text: &str) -> Result<QueuedOrder, DeskError> {
    /// Each step of an order writes all its notes anew.
    const MOST_CHARS: usize = 2000;
    let text = text.replace('\0', "").replace("\r\n", "\n").trim().to_owned();
    if !(1..=MOST_CHARS).contains(&text.chars().count()) {
        return Err(Objection::LengthOfNote { most: MOST_CHARS }.into());
    }
    desk.operate(seq, Command::Note(text), None)
}
