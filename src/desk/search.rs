//! Helping someone who looks for orders.

use crate::base::calendar::Timestamp;
use crate::base::text::{nearest, quoted};
use crate::order::change::ChangeKind;
use crate::order::check::condition::{Field, Test};
use crate::order::life::{OnTimeout, Plan, Role, State, Status};
use crate::order::queued::QueuedOrder;
use crate::order::reason::Reason;
use crate::settings::Settings;
use crate::store::{self, OrderQuery, Store};

/// A word on each source or stage in `query` that the settings lack. That is no error, since the
/// queue may hold orders from one that has been taken out.
pub fn unknown_names(query: &OrderQuery, settings: &Settings) -> Vec<String> {
    let sources: Vec<_> = settings.sources.iter().map(|source| source.name.as_str()).collect();
    let stages: Vec<_> = settings.stages.iter().map(|stage| stage.name.as_str()).collect();
    let remark = |what: &str, name: Option<&str>, known: Vec<&str>| {
        let name = name.filter(|name| !known.contains(name))?;
        let advice = nearest(name, known).map(|meant| format!("; did you mean \"{meant}\"?"));
        Some(format!("the settings have no {what} {}{}", quoted(name), advice.unwrap_or_default()))
    };
    let remarks =
        [remark("source", query.source.as_deref(), sources), remark("stage", query.stage.as_deref(), stages)];
    remarks.into_iter().flatten().collect()
}

/// Why an order stands still.
pub enum Halt {
    Change(ChangeKind),
    /// With the reason that was given.
    Hold(Option<Reason>),
    Failure(Option<Reason>),
    Wait {
        stage: String,
        /// What of the stage's `when` the order meets. Empty if all orders wait there.
        grounds: Vec<(Field, Option<Test>)>,
        /// When the time is up, and what happens then.
        end: Option<(Timestamp, OnTimeout)>,
    },
    /// Until its next attempt.
    Postponed(Timestamp),
}

/// One for each order; `None` for an order that is under way or finished.
pub fn halts(store: &mut Store, plan: &Plan, orders: &[QueuedOrder]) -> store::Result<Vec<Option<Halt>>> {
    let has_reason =
        |order: &QueuedOrder| order.progress.state() == State::Failed || order.progress.is_on_hold();
    let with_reason: Vec<_> = orders.iter().filter(|order| has_reason(order)).collect();
    let mut reasons = store::orders::why_halted(store, &with_reason)?.into_iter();
    let mut halts = Vec::new();
    for order in orders {
        let progress = &order.progress;
        let reason = if has_reason(order) { reasons.next().flatten() } else { None };
        halts.push(match progress.pending_change() {
            Some(change) => Some(Halt::Change(change.kind)),
            None if progress.state() == State::Failed => Some(Halt::Failure(reason)),
            None if progress.is_on_hold() => Some(Halt::Hold(reason)),
            None => progress.steps.iter().find_map(|step| match step.status {
                Status::Waiting { until } => Some(wait(order, plan, &step.lane.stage, until)),
                Status::Postponed { until } => Some(Halt::Postponed(until)),
                _ => None,
            }),
        });
    }
    Ok(halts)
}

fn wait(order: &QueuedOrder, plan: &Plan, name: &str, until: Option<Timestamp>) -> Halt {
    let stage = plan.stage(name);
    let mut facts = order.facts();
    facts.data = Some(&order.progress.data);
    let grounds = stage.and_then(|stage| stage.when.as_ref()).map(|when| when.grounds(facts));
    let then = match stage.map(|stage| stage.role) {
        Some(Role::Wait(Some((_, then)))) => Some(then),
        _ => None,
    };
    Halt::Wait { stage: name.into(), grounds: grounds.unwrap_or_default(), end: until.zip(then) }
}
