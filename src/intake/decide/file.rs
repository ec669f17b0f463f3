//! The decision on a file as a whole.

use super::changes::ChangeDecider;
use super::decision::{Action, Decision, Draft};
use super::orders::OrderDecider;
use crate::intake::history::History;
use crate::intake::{Arrival, OnConflict};
use crate::order::life::Plan;
use crate::order::queued::Seq;
use crate::store::Outcome;

pub fn decide(arrival: &Arrival, mut history: History, plan: &Plan) -> Decision {
    let now = history.now;
    let mut findings = arrival.reading.findings.clone();
    if let Some(orders) = repeated_orders(arrival, &history) {
        findings.retain(|finding| !finding.is_error());
        let (actions, refusals) = (Vec::new(), Vec::new());
        return Decision { outcome: Outcome::Duplicate, actions, orders, findings, refusals, now };
    }

    let mut draft = Draft::default();
    let resends = OrderDecider::new(arrival, &history, plan, &mut draft).decide_all();
    ChangeDecider::new(arrival, &mut history, &mut draft).decide_all(resends);

    let is_valid = arrival.reading.is_valid() && draft.errors.is_empty();
    if !is_valid && !arrival.is_partial {
        // The sender is still owed word on a change that is late.
        draft.actions.retain(|action| matches!(action, Action::DeclineAsLate { .. }));
        draft.orders.clear();
        draft.warnings.clear();
    }
    let Draft { actions, mut orders, errors, warnings, refusals } = draft;
    if !errors.is_empty() || !warnings.is_empty() {
        findings.extend(errors);
        findings.extend(warnings);
        arrival.source.reader.locate(arrival.bytes().unwrap_or_default(), &mut findings);
    }
    orders.dedup();
    let outcome = match (is_valid, actions.is_empty()) {
        (false, _) => Outcome::Rejected,
        (true, false) => Outcome::Accepted,
        (true, true) => Outcome::Duplicate,
    };
    Decision { outcome, actions, orders, findings, refusals, now }
}

/// Bytes that were accepted once are a duplicate for ever, however they would be read today, unless someone
/// asks that today's reading replace the earlier. So is a resend of queued orders that would be refused today.
fn repeated_orders(arrival: &Arrival, history: &History) -> Option<Vec<Seq>> {
    let seqs = match arrival.on_conflict {
        OnConflict::Replace => return None,
        OnConflict::QueueAsNew => history.same_bytes.as_ref()?,
        OnConflict::AsTheSourceSays => {
            history.same_bytes.as_ref().or(history.refused_but_queued_as.as_ref())?
        }
    };
    // A cancellation says so little that the one for a later order with the same id can have the same bytes.
    let mut changed = history.changes.iter().filter_map(|orders| orders.first());
    changed.all(|seq| seqs.contains(seq)).then(|| seqs.clone())
}
