//! Making a damaged order whole again, from the other places where the queue has its contents.

use super::{DeskError, Objection};
use crate::order::Order;
use crate::order::compare::identity::fingerprint;
use crate::order::life::Progress;
use crate::order::queued::{FileId, Seq};
use crate::settings::Settings;
use crate::store::{self, Store, Transaction};

/// The error for a seq that gives no order.
pub(super) fn missing(store: &mut Store, seq: Seq) -> DeskError {
    match store::damage::is_set_aside(store, seq) {
        Ok(true) => Objection::Damaged { seq }.into(),
        Ok(false) => DeskError::unknown_order(seq),
        Err(error) => error.into(),
    }
}

/// Says whether the order was set aside.
pub fn mend(store: &mut Store, settings: &Settings, seq: Seq) -> Result<bool, DeskError> {
    if store::orders::get(store, seq)?.is_some() || !store::damage::is_set_aside(store, seq)? {
        return Ok(false);
    }
    let mut transaction = store.begin()?;
    let (file_id, progress) =
        store::orders::remains(&mut transaction, seq)?.ok_or(Objection::BeyondMending { seq })?;
    let order = contents(&mut transaction, settings, seq, file_id, &progress)?
        .ok_or(Objection::BeyondMending { seq })?;
    store::orders::mend(&mut transaction, seq, &order, &progress)?;
    transaction.commit()?;
    Ok(true)
}

/// Only what has the order's fingerprint will do, since its file may be read differently today.
fn contents(
    transaction: &mut Transaction,
    settings: &Settings,
    seq: Seq,
    file_id: FileId,
    progress: &Progress,
) -> store::Result<Option<Order>> {
    let candidates = if progress.revision() > 1 {
        Vec::from_iter(store::revisions::get(transaction, seq, progress.revision())?)
    } else {
        let Some(file) = store::files::get(transaction, file_id)? else { return Ok(None) };
        let bytes = store::originals::get(transaction, file_id)?.unwrap_or_default();
        settings.reader_of(&file.source).read(&bytes).orders
    };
    for order in candidates {
        let id = order.id.as_deref().unwrap_or_default();
        if store::identities::fingerprints_of(transaction, id, seq)?.contains(&fingerprint(&order)) {
            return Ok(Some(order));
        }
    }
    Ok(None)
}
