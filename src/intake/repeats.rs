//! A resend of orders that were queued once and would be refused today, because more is read now
//! or a table or a rule has changed. They are in the queue, so the errors are no news.

use super::Arrival;
use super::rereading::Rereading;
use crate::order::Order;
use crate::order::compare::identity::{self, Identity};
use crate::order::queued::Seq;
use crate::store::{self, Transaction};

/// The seqs of the orders in a file that the rules refuse, if each repeats one in the queue.
pub fn of_queued_orders(transaction: &mut Transaction, arrival: &Arrival) -> store::Result<Option<Vec<Seq>>> {
    let first = arrival.refused.as_ref().and_then(|refused| refused.orders.first());
    let Some((first, bytes)) = first.zip(arrival.bytes()) else { return Ok(None) };
    let id = [first.identity.order_id.as_str()].into_iter();
    if store::identities::are_in_use(transaction, id)? != [true] {
        return Ok(None);
    }
    let source = &arrival.source;
    // A value that cannot be read may be just what the sender has changed.
    let Some(orders) = source.reader.read_unchecked(bytes).into_orders_if_all_was_read() else {
        return Ok(None);
    };
    let mut rereading = Rereading::new(&source.reader);
    let mut seqs = Vec::new();
    for order in &orders {
        let Some(seq) = queued_as(transaction, &mut rereading, &source.name, order)? else { return Ok(None) };
        seqs.push(seq);
    }
    Ok(Some(seqs))
}

fn queued_as(
    transaction: &mut Transaction,
    rereading: &mut Rereading,
    source: &str,
    order: &Order,
) -> store::Result<Option<Seq>> {
    let fingerprint = identity::composed_fingerprint(order);
    for identity in [Identity::of(source, order)].into_iter().chain(Identity::older_forms(source, order)) {
        for version in store::identities::versions(transaction, &identity)? {
            let is_alike = match version.file {
                _ if version.known.fingerprint == fingerprint => true,
                Some((file, _)) => rereading.finds(transaction, file, &fingerprint)?,
                None => false,
            };
            if is_alike {
                return Ok(Some(version.known.seq));
            }
        }
    }
    Ok(None)
}
