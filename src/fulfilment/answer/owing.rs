//! The answers that no stage sends: receipts, decisions on changes, corrections, and our own cancellations.

use serde_json::json;

use super::due::{self, Decision, Due, Occasion};
use crate::base::calendar::Timestamp;
use crate::fulfilment::family::Family;
use crate::fulfilment::key::key_of;
use crate::fulfilment::notices::Channel;
use crate::order::answer::{AnswerRecord, AnswerState, Says};
use crate::order::change::ChangeKind;
use crate::order::queued::{FileId, QueuedOrder, Seq};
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

fn about_order(
    transaction: &mut Transaction,
    settings: &Settings,
    order: &QueuedOrder,
    occasion: &Occasion,
    now: Timestamp,
) -> store::Result<()> {
    if !settings.answers(&order.source) {
        return Ok(());
    }
    let family = Family::of(transaction, order)?;
    if family.has_dropped(order) {
        return Ok(());
    }
    let earlier = family.answers(transaction, order)?;
    // A back order may wait for weeks, and may start after that stage.
    let will_be_confirmed = settings.confirming_stage().is_some() && order.progress.remainder.is_none();
    let (says, state, reason) = match due::about_order(occasion, &earlier, will_be_confirmed) {
        Due::Nothing => return Ok(()),
        Due::Send(says) => (says, AnswerState::Owed, None),
        Due::Skip(says, why) => (says, AnswerState::Skipped, Some(why.into())),
    };
    let file_id = match occasion {
        Occasion::Decided(decision) => decision.file_id,
        Occasion::CancelledByUs { .. } => super::context::latest_file(transaction, &family, order, &earlier)?,
    };
    let answer = AnswerRecord { state, reason, ..record(says, &order.source, file_id, Some(order), now) };
    owe(transaction, &[answer], now)
}

pub fn decision(
    transaction: &mut Transaction,
    settings: &Settings,
    order: &QueuedOrder,
    decision: Decision,
    now: Timestamp,
) -> store::Result<()> {
    // It is answered once it is known whether the packer was faster.
    if decision.is_accepted && order.progress.unanswered_cancellation == Some(decision.file_id) {
        return Ok(());
    }
    about_order(transaction, settings, order, &Occasion::Decided(decision), now)
}

/// Gives a confirmation or a despatch advice anew, since a person has altered what it said.
pub fn correction(
    transaction: &mut Transaction,
    settings: &Settings,
    order: &QueuedOrder,
    says: Says,
    now: Timestamp,
) -> store::Result<()> {
    if !settings.answers(&order.source) {
        return Ok(());
    }
    let family = Family::of(transaction, order)?;
    let earlier = family.answers(transaction, order)?;
    let file_id = super::context::latest_file(transaction, &family, order, &earlier)?;
    let answer =
        AnswerRecord { is_correction: true, ..record(says, &order.source, file_id, Some(order), now) };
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

/// Tells of a cancellation that the sender did not ask for, if it expects goods or a confirmation.
pub fn after_transition(
    transaction: &mut Transaction,
    settings: &Settings,
    Transition { order, before, events, .. }: &Transition,
    now: Timestamp,
) -> store::Result<()> {
    match due::occasion_of(before, &order.progress, events) {
        Some(occasion) => about_order(transaction, settings, order, &occasion, now),
        None => Ok(()),
    }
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
