//! An order together with its back orders. To its sender they are one order.

use crate::order::answer::AnswerRecord;
use crate::order::queued::{QueuedOrder, Seq};
use crate::store::{self, Store};

/// The relatives of one order, oldest first. Most orders have none, and cost no look-up.
pub struct Family {
    /// The sender's own order, and the back orders before this one.
    pub earlier: Vec<QueuedOrder>,
    pub later: Vec<QueuedOrder>,
}

impl Family {
    pub fn of(store: &mut Store, order: &QueuedOrder) -> store::Result<Self> {
        let mut earlier = follow(store, order, |order| order.progress.back_order_of())?;
        earlier.reverse();
        Ok(Self { earlier, later: follow(store, order, |order| order.progress.back_order)? })
    }

    pub fn with<'f>(&'f self, order: &'f QueuedOrder) -> impl Iterator<Item = &'f QueuedOrder> {
        self.earlier.iter().chain([order]).chain(&self.later)
    }

    /// Whether this back order was replaced by another, or has ended with the order that it belongs to.
    pub fn has_dropped(&self, order: &QueuedOrder) -> bool {
        self.earlier.last().is_some_and(|previous| previous.progress.back_order != Some(order.seq))
            || self.earlier.iter().any(|earlier| earlier.progress.is_cancelled_or_soon())
    }

    /// Oldest first.
    pub fn answers(&self, store: &mut Store, order: &QueuedOrder) -> store::Result<Vec<AnswerRecord>> {
        let mut answers = Vec::new();
        for member in self.with(order) {
            answers.extend(store::answers::of_order(store, member.seq)?);
        }
        answers.sort_by_key(|answer| answer.at);
        Ok(answers)
    }
}

fn follow(
    store: &mut Store,
    from: &QueuedOrder,
    next: impl Fn(&QueuedOrder) -> Option<Seq>,
) -> store::Result<Vec<QueuedOrder>> {
    let mut found: Vec<QueuedOrder> = Vec::new();
    while let Some(seq) = next(found.last().unwrap_or(from)) {
        let Some(order) = store::orders::get(store, seq)? else { break };
        found.push(order);
    }
    Ok(found)
}

/// The order that has what is still to come of this one: its last back order, or else itself.
pub fn last_of(store: &mut Store, seq: Seq) -> store::Result<Seq> {
    let Some(order) = store::orders::get(store, seq)? else { return Ok(seq) };
    Ok(follow(store, &order, |order| order.progress.back_order)?.last().map_or(seq, |last| last.seq))
}
