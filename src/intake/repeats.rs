//! A resend of a file that was accepted once and would be refused today, because more is read now
//! or a table or a rule has changed. Its orders are in the queue, so its errors are no news.

use super::Arrival;
use crate::document::{Reader, Reading, Shape, salvage};
use crate::order::Order;
use crate::order::identity::{self, Identity};
use crate::order::queued::{FileId, Seq};
use crate::store::{self, Outcome, Transaction};

/// The orders of an accepted file that reads today as this one does, errors and all.
pub fn of_accepted_file(transaction: &mut Transaction, arrival: &Arrival) -> store::Result<Option<Vec<Seq>>> {
    let first = arrival.refused.as_ref().and_then(|refused| refused.orders.first());
    let Some((first, bytes)) = first.zip(arrival.bytes()) else { return Ok(None) };
    let id = [first.identity.order_id.as_str()].into_iter();
    if arrival.reading.shape != Shape::Whole || store::identities::are_in_use(transaction, id)? != [true] {
        return Ok(None);
    }
    let reader = &arrival.source.reader;
    let orders = salvage(reader, bytes).orders;
    for file_id in files_that_brought(transaction, &arrival.source.name, &orders[0])? {
        let Some(receipt) = store::files::get(transaction, file_id)? else { continue };
        let Some(earlier) = store::originals::get(transaction, file_id)? else { continue };
        if receipt.outcome == Outcome::Accepted && reads_alike(reader, &earlier, &orders, &arrival.reading) {
            return Ok(Some(receipt.orders));
        }
    }
    Ok(None)
}

fn files_that_brought(
    transaction: &mut Transaction,
    source: &str,
    order: &Order,
) -> store::Result<Vec<FileId>> {
    let mut files = Vec::new();
    for identity in [Identity::of(source, order)].into_iter().chain(Identity::older_forms(source, order)) {
        let versions = store::identities::versions(transaction, &identity)?;
        files.extend(versions.iter().filter_map(|version| version.file).map(|(id, _)| id));
    }
    Ok(files)
}

/// The errors are compared too, since a value that could not be read is in them alone.
fn reads_alike(reader: &Reader, earlier: &[u8], orders: &[Order], reading: &Reading) -> bool {
    let errors = |reading: &Reading| -> Vec<String> {
        reading
            .findings
            .iter()
            .filter(|finding| finding.is_error())
            .map(|error| error.message.clone())
            .collect()
    };
    let fingerprints =
        |orders: &[Order]| -> Vec<_> { orders.iter().map(identity::composed_fingerprint).collect() };
    let found = salvage(reader, earlier);
    found.is_complete
        && fingerprints(&found.orders) == fingerprints(orders)
        && errors(&reader.validate(reader.read_unchecked(earlier))) == errors(reading)
}
