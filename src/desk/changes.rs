//! Deciding on senders' changes, and amending orders.

use serde_json::{Map, Value};

use super::work::{Desk, DeskError, lock};
use crate::fulfilment::answer;
use crate::fulfilment::{Ledger, Refused, changes};
use crate::order::amend::patch::patched;
use crate::order::answer::Says;
use crate::order::shipment::origins;

use super::objection::{Errors, Objection};
use crate::order::compare::differences::differences;
use crate::order::life::{Command, NotAllowed, PendingChange};
use crate::order::queued::{FileId, QueuedOrder, Seq};
use crate::order::reason::Reason;
use crate::store::{self, Store};

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    Accept,
    Decline,
}

/// The orders whose change waits, or came too late and has not been seen; oldest first.
pub fn undecided(store: &mut Store, at_most: usize) -> store::Result<Vec<QueuedOrder>> {
    let mut orders = Vec::new();
    for seq in store::changes::undecided(store)?.into_iter().take(at_most) {
        orders.extend(store::orders::get(store, seq)?.filter(|queued| queued.progress.change.is_some()));
    }
    Ok(orders)
}

/// The order with the contents of an earlier revision.
pub fn revision(store: &mut Store, seq: Seq, revision: u32) -> Result<QueuedOrder, DeskError> {
    let mut queued = store::orders::get(store, seq)?.ok_or(DeskError::unknown_order(seq))?;
    if revision != queued.progress.revision() {
        queued.order = store::revisions::get(store, seq, revision)?
            .ok_or(Objection::NoSuchRevision { seq, revision })?;
        queued.progress.go_back_to_revision(revision);
    }
    Ok(queued)
}

/// `seen` is the `file_id` of the change as the person saw it, so that none is decided unseen.
pub fn decide(
    desk: &mut Desk,
    seq: Seq,
    decision: Decision,
    seen: Option<FileId>,
    reason: Option<&str>,
) -> Result<QueuedOrder, DeskError> {
    let reason = reason.map(Reason::typed);
    let reason = reason.as_ref();
    desk.within(|ledger| {
        let queued = lock(ledger, seq)?;
        let pending = queued.progress.change.as_deref();
        let &PendingChange { kind, file_id, .. } =
            pending.ok_or(Refused::NotAllowed(seq, NotAllowed::NoChangeWaits))?;
        if seen.is_some_and(|seen| seen != file_id) {
            return Err(Objection::AnotherChange { seq, file_id }.into());
        }
        if decision == Decision::Accept {
            return accept(ledger, queued, file_id, reason);
        }
        ledger.apply(seq, Command::Decline, reason)?;
        ledger.tell_sender(
            &queued,
            answer::Decision { kind, file_id, is_accepted: false, starts_again: false },
        )?;
        changes::ask_about_the_rest(ledger, &queued)?;
        lock(ledger, seq)
    })
}

fn accept(
    ledger: &mut Ledger,
    queued: QueuedOrder,
    file_id: FileId,
    reason: Option<&Reason>,
) -> Result<QueuedOrder, DeskError> {
    let seq = queued.seq;
    if queued.progress.state().is_final() {
        return Err(Objection::DoneMeanwhile { seq }.into());
    }
    let request = changes::waiting(ledger.transaction, ledger.settings, queued)?;
    if !request.errors.is_empty() {
        return Err(Objection::InvalidChange { seq, errors: Errors(request.errors) }.into());
    }
    Ok(changes::carry_out(ledger, &request, file_id, reason)??)
}

/// With `seen`, the order must still be at that revision. A `revision` in the patch says the same.
pub fn amend(
    desk: &mut Desk,
    seq: Seq,
    mut patch: Map<String, Value>,
    seen: Option<u32>,
    reason: Option<&str>,
) -> Result<QueuedOrder, DeskError> {
    let seen = seen.map(Value::from).or(patch.remove("revision"));
    let reason = reason.map(Reason::typed);
    let reason = reason.as_ref();
    desk.within(|ledger| {
        let queued = lock(ledger, seq)?;
        let revision = queued.progress.revision();
        if seen.is_some_and(|seen| seen != revision) {
            return Err(Objection::NotAmended { seq, revision }.into());
        } else if let Some(change) = queued.progress.pending_change() {
            return Err(Refused::NotAllowed(seq, NotAllowed::ChangeWaits(change.kind.as_str())).into());
        }
        // So that the whole order can be sent back with one value altered.
        let current = serde_json::to_value(&queued).expect("an order has only text for keys");
        patch.retain(|key, value| current.get(key) != Some(value));
        if let Some(source) = ledger.settings.source(&queued.source) {
            source.sound_reader().map_err(|why| DeskError::Usage(why.into()))?;
            store::table_rows::refresh(ledger.transaction, source)?;
        }
        let reader = ledger.settings.reader_of(&queued.source);
        let mut new = patched(&queued.order, &patch, &reader.lookups).map_err(DeskError::Usage)?;
        if differences(&queued.order, &new, 0).is_empty() {
            return Ok(queued);
        }
        let errors = reader.check_changed(&mut new);
        if !errors.is_empty() {
            return Err(Objection::InvalidAmendment { seq, errors: Errors(errors) }.into());
        }
        // An answer has a line only for each of the sender's own.
        let adds_item = origins(&queued.order, &new).contains(&None);
        let amended = changes::put_in_place(ledger, &queued, new, None, reason)?;
        if adds_item && ledger.settings.answers(&queued.source) {
            return Ok(ledger.apply(seq, Command::Untold(Says::Accepted), None)?.clone());
        }
        Ok(amended)
    })
}
