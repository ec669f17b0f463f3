//! Keeping an answer's text, sending it, and recording what came of that.

use std::sync::Arc;

use serde_json::Value as Json;

use super::context::latest_file;
use crate::fulfilment::key::key_of;
use crate::fulfilment::notices;
use crate::order::answer::{AnswerRecord, AnswerState, Says};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::shipment::stage_data;
use crate::settings::{Action, Settings, Source};
use crate::store::answers::AnswerText;
use crate::store::{self, Store};
use crate::template::Unrendered;

use super::render::Writer;
use crate::order::reason::{Cause, Reason};

/// An answer that can be sent, or that is not to be.
pub enum Prepared {
    Ready(Box<AnswerRecord>, AnswerText),
    /// It was sent before, or it is gone.
    Settled,
    Unrendered(Unrendered),
}

/// What the stage `from` returned for the order.
fn data_of(order: &QueuedOrder, from: Option<&str>) -> Json {
    from.and_then(|stage| order.progress.data.get(stage)).cloned().unwrap_or_default()
}

/// The stage whose data the confirmation tells.
fn confirmed_from(settings: &Settings) -> Option<&str> {
    match settings.confirming_stage()?.action.as_ref()? {
        Action::Answer { from, .. } => from.as_deref(),
        _ => None,
    }
}

/// What the order's confirmation says is short or later.
pub fn confirmed_data(settings: &Settings, order: &QueuedOrder) -> Json {
    data_of(order, confirmed_from(settings))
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
    let mut facts = order.facts();
    facts.data = Some(&progress.data);
    let is_missed = |name: &&str| {
        let is_skipped = settings
            .plan
            .stage(name)
            .and_then(|stage| stage.when.as_ref())
            .is_some_and(|when| when.holds(facts) == Some(false));
        !progress.has_passed(name) && !is_skipped && !progress.data.is_empty()
    };
    // Only data that has lost its stage can have been a confirmation's.
    let has_stray_data = progress.data.keys().any(|stage| settings.stage(stage).is_none());
    let of_confirmation =
        if says == Says::Shipped && has_stray_data { confirmed_from(settings) } else { None };
    from.into_iter().chain(of_confirmation).find(is_missed)
}

/// The data for a stage's answer. What was not confirmed has not shipped, unless `from` says so.
pub fn data_for(settings: &Settings, order: &QueuedOrder, says: Says, from: Option<&str>) -> Json {
    match says {
        Says::Shipped => stage_data::with_confirmed(data_of(order, from), &confirmed_data(settings, order)),
        _ => data_of(order, from),
    }
}

/// The answers about this order that no stage sends, and that are still to be sent.
pub fn owed_for(store: &mut Store, seq: Seq) -> store::Result<Vec<String>> {
    let answers = store::answers::of_order(store, seq)?.into_iter();
    let owed = answers.filter(|answer| answer.state == AnswerState::Owed && !answer.says.is_by_stage());
    Ok(owed.map(|answer| answer.id).collect())
}

/// The record that a stage's answer to this order would have.
pub fn for_stage(
    store: &mut Store,
    order: &QueuedOrder,
    says: Says,
    id: String,
) -> store::Result<AnswerRecord> {
    let answers = store::answers::of_order(store, order.seq)?;
    let record =
        AnswerRecord::new(id, says, &order.source, latest_file(store, order, &answers)?, store.now()?);
    Ok(AnswerRecord { order: Some((order.seq, order.progress.revision())), ..record })
}

/// The text for the step with this key, which is durable when this returns.
pub fn prepare_step(
    store: &mut Store,
    writer: &Writer,
    source: &Source,
    order: &QueuedOrder,
    (says, data): (Says, &Json),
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
    let text = match writer.about_order(store, source, &answer, order, data)? {
        Ok(text) => text,
        Err(why) => return Ok(Prepared::Unrendered(why)),
    };
    let mut transaction = store.begin()?;
    store::answers::add(&mut transaction, std::slice::from_ref(&answer))?;
    store::answers::set_text(&mut transaction, &answer.id, &text)?;
    transaction.commit()?;
    as_stored(store, answer)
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
    let mut written = Vec::new();
    for answer in owed.iter().filter(|answer| !answer.has_text) {
        written.push((answer, write_owed(store, writer, settings, source, answer)?));
    }
    let mut transaction = store.begin()?;
    for (answer, written) in written {
        match written {
            Ok(text) => store::answers::set_text(&mut transaction, &answer.id, &text)?,
            Err(Unrendered::Skipped(why)) => {
                record(&mut transaction, settings, answer, AnswerState::Skipped, Some(&why))?
            }
            Err(why) => record(
                &mut transaction,
                settings,
                answer,
                AnswerState::Failed,
                Some(&Reason::technical(why)),
            )?,
        }
    }
    transaction.commit()?;
    let mut ready = Vec::new();
    for answer in owed {
        ready.extend(store::answers::text(store, &answer.id)?.map(|text| (answer, text)));
    }
    Ok(ready)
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
    // An answer that states the order as it stands must not take back what a confirmation said was short.
    let mut data =
        if order.progress.is_cancelled_or_soon() { Json::Null } else { confirmed_data(settings, &order) };
    if revision != order.progress.revision()
        && let Some(as_it_was) = store::revisions::get(store, seq, revision)?
    {
        order.order = as_it_was;
        order.progress.go_back_to_revision(revision);
        data = Json::Null;
    }
    writer.about_order(store, source, answer, &order, &data)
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
    if let (AnswerState::Failed | AnswerState::Refused, false) = (state, answer.says.is_by_stage()) {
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
