//! The answers that no stage sends: receipts, decisions on changes, and our own cancellations.

use serde_json::json;

use crate::base::calendar::Timestamp;
use crate::fulfilment::key::key_of;
use crate::fulfilment::notices::Channel;
use crate::order::answer::{AnswerRecord, AnswerState, Says};
use crate::order::change::ChangeKind;
use crate::order::queued::{FileId, QueuedOrder, Seq};
use crate::order::reason::Cause;
use crate::settings::Settings;
use crate::store::{self, FileRecord, Transaction, Transition};

fn owe(transaction: &mut Transaction, answers: &[AnswerRecord], now: Timestamp) -> store::Result<()> {
    store::answers::add(transaction, answers)?;
    let owed = answers.iter().filter(|answer| answer.state == AnswerState::Owed);
    let notices: Vec<_> =
        owed.map(|answer| (Channel::Answers(answer.source.clone()).name(), json!(answer.id))).collect();
    store::notices::add(transaction, &notices, now)
}

/// With the time in it, no id is used again after the queue was restored from a backup.
fn record(
    says: Says,
    source: &str,
    file_id: FileId,
    order: Option<&QueuedOrder>,
    now: Timestamp,
) -> AnswerRecord {
    let seq = order.map_or(0, |order| order.seq);
    let id = key_of(format!("{} {source} {file_id} {seq} {now}", says.as_str()).as_bytes());
    let order = order.map(|order| (seq, order.progress.revision()));
    AnswerRecord { order, ..AnswerRecord::new(id, says, source, file_id, now) }
}

pub fn receipts<'r>(
    transaction: &mut Transaction,
    files: impl Iterator<Item = &'r FileRecord>,
    now: Timestamp,
) -> store::Result<()> {
    owe(
        transaction,
        &files.map(|file| record(Says::Receipt, &file.source, file.id, None, now)).collect::<Vec<_>>(),
        now,
    )
}

fn is_answered(settings: &Settings, order: &QueuedOrder) -> bool {
    settings.source(&order.source).is_some_and(|source| source.answering.destination.is_some())
}

/// What became of a sender's change or cancellation.
pub struct Decision {
    pub kind: ChangeKind,
    pub file_id: FileId,
    pub is_accepted: bool,
    /// Whether the order starts again with a new revision.
    pub starts_again: bool,
}

pub fn decision(
    transaction: &mut Transaction,
    settings: &Settings,
    order: &QueuedOrder,
    decision: Decision,
    now: Timestamp,
) -> store::Result<()> {
    if !is_answered(settings, order) {
        return Ok(());
    }
    let says = match (decision.kind, decision.is_accepted) {
        (ChangeKind::Change, true) => Says::ChangeAccepted,
        (ChangeKind::Change, false) => Says::ChangeDeclined,
        (ChangeKind::Cancellation, true) => Says::CancellationAccepted,
        (ChangeKind::Cancellation, false) => Says::CancellationDeclined,
    };
    let mut answer = record(says, &order.source, decision.file_id, Some(order), now);
    if says == Says::ChangeAccepted && settings.confirming_stage().is_some() {
        let is_confirmed =
            store::answers::of_order(transaction, order.seq)?.iter().any(AnswerRecord::is_confirmation);
        if decision.starts_again {
            return Ok(());
        } else if !is_confirmed {
            // The record stays, since it tells that this file is now the one to answer.
            answer.state = AnswerState::Skipped;
            answer.reason = Some(Cause::ConfirmationWillSay.into());
        }
    }
    owe(transaction, &[answer], now)
}

/// Declines a change or a cancellation that was refused because its order had finished.
pub fn too_late(
    transaction: &mut Transaction,
    settings: &Settings,
    seq: Seq,
    (kind, file_id): (ChangeKind, FileId),
) -> store::Result<()> {
    let Some(order) = store::orders::get(transaction, seq)? else { return Ok(()) };
    // To say that a cancelled order stands would be false.
    if order.progress.is_cancelled_or_soon() {
        return Ok(());
    }
    let now = transaction.now()?;
    decision(
        transaction,
        settings,
        &order,
        Decision { kind, file_id, is_accepted: false, starts_again: false },
        now,
    )
}

/// Tells of a cancellation that the sender did not ask for, if the order had been confirmed.
pub fn after_transition(
    transaction: &mut Transaction,
    settings: &Settings,
    Transition { order, before, .. }: &Transition,
    now: Timestamp,
) -> store::Result<()> {
    if !order.progress.is_cancelled_or_soon() || !is_answered(settings, order) {
        return Ok(());
    }
    // Whoever cancels an order whose sender asks for just that has accepted it.
    if let Some(change) = before.change.as_ref().filter(|change| change.kind == ChangeKind::Cancellation) {
        let accepted =
            Decision { kind: change.kind, file_id: change.file_id, is_accepted: true, starts_again: false };
        return decision(transaction, settings, order, accepted, now);
    }
    if order.progress.state().is_final() && !before.state().is_final() {
        let answers = store::answers::of_order(transaction, order.seq)?;
        if answers.iter().any(AnswerRecord::is_confirmation)
            && answers.iter().all(|answer| answer.says != Says::CancellationAccepted)
        {
            let file_id = super::context::latest_file(transaction, order, &answers)?;
            owe(transaction, &[record(Says::Cancelled, &order.source, file_id, Some(order), now)], now)?;
        }
    }
    Ok(())
}

/// For when the settings are new, and may have what they lacked.
pub fn failed_ones_again(store: &mut store::Store) -> store::Result<()> {
    if store::answers::failures(store)?.is_empty() {
        return Ok(());
    }
    let mut transaction = store.begin()?;
    let mut failed = store::answers::failed(&mut transaction)?;
    for answer in &mut failed {
        answer.state = AnswerState::Owed;
        store::answers::set_state(&mut transaction, &answer.id, answer.state, None)?;
    }
    let now = transaction.now()?;
    owe(&mut transaction, &failed, now)?;
    transaction.commit()
}
