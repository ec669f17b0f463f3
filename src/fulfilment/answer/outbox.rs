//! Keeping an answer's text, sending it, and recording what came of that.

use std::sync::Arc;

use super::context::latest_file;
use crate::document::edi_writing::Unnumbered;
use crate::fulfilment::family::Family;
use crate::fulfilment::key::key_of;
use crate::fulfilment::ledger::Ledger;
use crate::fulfilment::notices;
use crate::order::answer::{AnswerRecord, AnswerState, Says};
use crate::order::life::{Command, DATA_OF_A_HOLD, Plan};
use crate::order::queued::QueuedOrder;
use crate::settings::{Action, Settings, Source};
use crate::store::answers::AnswerText;
use crate::store::serials::Series;
use crate::store::{self, Store};
use crate::template::{Kind, Unrendered};

use super::render::Writer;
use crate::order::reason::{Cause, Reason};

/// An answer that can be sent, or that is not to be.
pub enum Prepared {
    Ready(Box<AnswerRecord>, AnswerText),
    /// It was sent before, or it is gone.
    Settled,
    Unrendered(Unrendered),
}

/// The stage whose data the confirmation tells.
fn confirmed_from(settings: &Settings) -> Option<&str> {
    match settings.confirming_stage()?.action.as_ref()? {
        Action::Answer { from, .. } => from.as_deref(),
        _ => None,
    }
}

/// A stage whose data the answer needs, and which the order should have passed but has not. Its data may then lie
/// under another name, so that "all as ordered" would be a guess.
pub fn stage_missed<'s>(
    settings: &'s Settings,
    order: &QueuedOrder,
    says: Says,
    from: Option<&'s str>,
) -> Option<&'s str> {
    let progress = &order.progress;
    if progress.has_kept_goods() || progress.remainder.is_some() {
        return None;
    }
    let is_missed = |name: &&str| {
        let stage = settings.plan.stage(name);
        let is_skipped =
            stage.is_some_and(|stage| stage.unmet_condition(order.facts(), &progress.data).is_some());
        *name != DATA_OF_A_HOLD && !progress.has_passed(name) && !is_skipped && !progress.data.is_empty()
    };
    // Only data that has lost its stage can have been a confirmation's.
    let has_stray_data =
        progress.data.keys().any(|stage| settings.stage(stage).is_none() && stage != DATA_OF_A_HOLD);
    let of_confirmation =
        if says == Says::Shipped && has_stray_data { confirmed_from(settings) } else { None };
    from.into_iter().chain(of_confirmation).find(is_missed)
}

/// The answers about this order and its relatives that no stage sends, and that are still to be sent.
pub fn owed_for(store: &mut Store, order: &QueuedOrder) -> store::Result<Vec<String>> {
    let answers = Family::of(store, order)?.answers(store, order)?.into_iter();
    let owed = answers.filter(|answer| answer.state == AnswerState::Owed && !answer.is_by_stage());
    Ok(owed.map(|answer| answer.id).collect())
}

/// The record that a stage's answer to this order would have.
pub fn for_stage(
    store: &mut Store,
    order: &QueuedOrder,
    says: Says,
    id: String,
) -> store::Result<AnswerRecord> {
    let family = Family::of(store, order)?;
    let answers = family.answers(store, order)?;
    let record = AnswerRecord::new(
        id,
        says,
        &order.source,
        latest_file(store, &family, order, &answers)?,
        store.now()?,
    );
    Ok(AnswerRecord { order: Some((order.seq, order.progress.revision())), ..record })
}

/// The text for the step with this key, which is durable when this returns.
pub fn prepare_step(
    store: &mut Store,
    writer: &Writer,
    (source, plan): (&Source, &Plan),
    order: &QueuedOrder,
    (says, from): (Says, Option<&str>),
    key: &str,
) -> store::Result<Prepared> {
    let mut id = key.to_owned();
    while let Some(earlier) = store::answers::get(store, &id)? {
        match earlier.state {
            // What was refused is not sent again. The operator may have mended its template since.
            AnswerState::Refused => id = key_of(id.as_bytes()),
            AnswerState::Sent => return Ok(Prepared::Settled),
            _ => return as_stored(store, earlier),
        }
    }
    let answer = for_stage(store, order, says, id)?;
    // A hold is no stage, so nothing has made a shipment of its data.
    let of_hold = from.filter(|from| *from == DATA_OF_A_HOLD && says == Says::Shipped);
    let data = of_hold.and_then(|hold| order.progress.data.get(hold)?.as_object());
    let text = match writer.about_order(store, (source, plan), &answer, order, data)? {
        Ok(text) => text,
        Err(why) => return Ok(Prepared::Unrendered(why)),
    };
    let mut transaction = store.begin()?;
    let text = with_control_numbers(&mut transaction, text)?;
    store::answers::add(&mut transaction, std::slice::from_ref(&answer))?;
    store::answers::set_text(&mut transaction, &answer.id, &text)?;
    transaction.commit()?;
    as_stored(store, answer)
}

/// They are drawn in the transaction that stores the text, so a retry has the same and a kill wastes none.
fn with_control_numbers(transaction: &mut store::Transaction, text: AnswerText) -> store::Result<AnswerText> {
    if Kind::of_ending(&text.ending) != Some(Kind::Edi) {
        return Ok(text);
    }
    // This notices a queue that has gone back in time, whose next numbers may have been used.
    store::custody::begin_intake(transaction)?;
    let unnumbered = Unnumbered::of(&text.text);
    let first = store::serials::draw(
        transaction,
        Series::Control(unnumbered.receiver()),
        unnumbered.numbers_needed(),
    )?;
    Ok(AnswerText { text: unnumbered.numbered_from(first), ..text })
}

fn as_stored(store: &mut Store, answer: AnswerRecord) -> store::Result<Prepared> {
    Ok(store::answers::text(store, &answer.id)?
        .map_or(Prepared::Settled, |text| Prepared::Ready(answer.into(), text)))
}

/// Likewise for answers that a source is owed. Those that cannot be written are recorded, and left out.
pub fn prepare_owed(
    store: &mut Store,
    writer: &Writer,
    settings: &Settings,
    source: &Arc<Source>,
    ids: &[String],
) -> store::Result<Vec<(AnswerRecord, AnswerText)>> {
    let mut owed = Vec::new();
    for id in ids {
        owed.extend(store::answers::get(store, id)?.filter(|answer| answer.state == AnswerState::Owed));
    }
    let unwritten: Vec<_> = owed.iter().filter(|answer| !answer.has_text).collect();
    // An answer about an order names the one that it replaces, which must have been written by then.
    for batch in unwritten.chunk_by(|one, next| one.order.is_none() && next.order.is_none()) {
        let mut written = Vec::new();
        for answer in batch {
            written.push(write_owed(store, writer, settings, source, answer)?);
        }
        let mut transaction = store.begin()?;
        for (answer, written) in batch.iter().zip(written) {
            keep(&mut transaction, settings, answer, written)?;
        }
        transaction.commit()?;
    }
    let mut ready = Vec::new();
    for answer in owed {
        ready.extend(store::answers::text(store, &answer.id)?.map(|text| (answer, text)));
    }
    Ok(ready)
}

fn keep(
    transaction: &mut store::Transaction,
    settings: &Settings,
    answer: &AnswerRecord,
    written: Result<AnswerText, Unrendered>,
) -> store::Result<()> {
    let (state, why) = match written {
        Ok(text) => {
            let text = with_control_numbers(transaction, text)?;
            return store::answers::set_text(transaction, &answer.id, &text);
        }
        Err(Unrendered::Skipped(why)) => (AnswerState::Skipped, why),
        Err(Unrendered::Untold(why)) => {
            mark_untold(transaction, settings, answer, &why)?;
            (AnswerState::Skipped, why)
        }
        Err(why) => (AnswerState::Failed, Reason::technical(why)),
    };
    record(transaction, settings, answer, state, Some(&why))
}

fn mark_untold(
    transaction: &mut store::Transaction,
    settings: &Settings,
    answer: &AnswerRecord,
    why: &Reason,
) -> store::Result<()> {
    let Some((seq, _)) = answer.order else { return Ok(()) };
    let mut ledger = Ledger::new(transaction, settings, "daemon")?;
    ledger.lock(vec![seq])?;
    // A stage and the notifier may both have come to this answer.
    if store::answers::get(ledger.transaction, &answer.id)?.is_some_and(|now| now.state == AnswerState::Owed)
    {
        // It is refused only if the order was pruned.
        let _ = ledger.apply(seq, Command::Untold(answer.says), Some(why));
    }
    ledger.write()
}

fn write_owed(
    store: &mut Store,
    writer: &Writer,
    settings: &Settings,
    source: &Source,
    answer: &AnswerRecord,
) -> store::Result<Result<AnswerText, Unrendered>> {
    let Some((seq, revision)) = answer.order else { return writer.receipt(store, source, answer) };
    let Some(mut order) = store::orders::get(store, seq)? else {
        return Ok(Err(Unrendered::Skipped(Cause::OrderWasPruned.into())));
    };

    if revision != order.progress.revision()
        && let Some(as_it_was) = store::revisions::get(store, seq, revision)?
    {
        order.order = as_it_was;
        order.progress.go_back_to_revision(revision);
    }
    writer.about_order(store, (source, &settings.plan), answer, &order, None)
}

/// A stage's own failure is reported by its order.
pub fn record(
    transaction: &mut store::Transaction,
    settings: &Settings,
    answer: &AnswerRecord,
    state: AnswerState,
    reason: Option<&Reason>,
) -> store::Result<()> {
    store::answers::set_state(transaction, &answer.id, state, reason)?;
    if let (AnswerState::Failed | AnswerState::Refused, false) = (state, answer.is_by_stage()) {
        let AnswerRecord { source, file_id, says, .. } = answer;
        let reason = &reason.map(Reason::to_string).unwrap_or_default();
        tracing::error!(
            source,
            file_id,
            "the answer \"{}\" to file {file_id} was not sent: {reason}",
            says.as_str()
        );
        let now = transaction.now()?;
        store::notices::add(transaction, &notices::about_answer(settings, now, answer, reason), now)?;
    }
    Ok(())
}
