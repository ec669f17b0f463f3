//! Holding what a shop's export says of its orders against what the queue has.

use super::model::{History, OrderHistory};
use crate::base::say::Wording;
use crate::document::ShopStatus;
use crate::fulfilment::family;
use crate::intake::Arrival;
use crate::order::compare::identity::Identity;
use crate::order::life::{Event, EventKind};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::{Cause, Reason};
use crate::store::{self, Transaction};

/// The rest of `history` must be complete.
pub fn add_statuses(
    transaction: &mut Transaction,
    arrival: &Arrival,
    history: &mut History,
) -> store::Result<()> {
    for status in &arrival.reading.statuses {
        let id = status.order.id.as_deref().unwrap_or_default();
        for seq in store::identities::unfinished_with_id(transaction, id)? {
            let is_meant = store::orders::get(transaction, seq)?
                .is_some_and(|queued| is_about(arrival, status, &queued));
            // A person may have resumed it since, knowing of this status.
            if is_meant && !holds(transaction, seq)?.iter().any(|why| why.as_ref() == Some(&status.why)) {
                history.stopped_by_shop.push((seq, status.why.clone()));
            }
        }
    }
    for (index, of_order) in history.orders.iter().enumerate().filter(|_| arrival.reading.has_statuses) {
        let OrderHistory::Known(predecessors) = of_order else { continue };
        let seq = family::last_of(transaction, predecessors.latest.seq)?;
        if !arrival.held_by_shop.contains_key(&arrival.digests[index].identity)
            && store::orders::get(transaction, seq)?.is_some_and(|queued| queued.progress.is_on_hold())
            && holds(transaction, seq)?.pop().flatten().is_some()
        {
            history.open_in_shop.push((index, seq));
        }
    }
    Ok(())
}

/// A shop may leave out the buyer of an order that is cancelled.
fn is_about(arrival: &Arrival, ShopStatus { order, .. }: &ShopStatus, queued: &QueuedOrder) -> bool {
    let source = &arrival.source.name;
    let names_buyer = order.customer_id.is_some() || order.customer_name.is_some();
    let is_same_buyer = Identity::of(source, order) == Identity::of(source, &queued.order);
    queued.source == *source && (is_same_buyer || (!names_buyer && queued.format == arrival.reading.format))
}

/// One for each time that the order was put on hold, with the shop's status if that was why.
fn holds(transaction: &mut Transaction, seq: Seq) -> store::Result<Vec<Option<Wording>>> {
    let by_shop = |event: Event| match event.reason? {
        Reason::Daemon { cause } => {
            if let Cause::ShopSays { why } = *cause {
                Some(why)
            } else {
                None
            }
        }
        _ => None,
    };
    let events = store::orders::with_history(transaction, seq)?.into_iter().flat_map(|order| order.history);
    Ok(events.filter(|event| event.event.kind == EventKind::Held).map(by_shop).collect())
}
