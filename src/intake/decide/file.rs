//! The decision on a file as a whole.

use std::collections::HashSet;

use super::changes::ChangeDecider;
use super::decision::{Action, Decision, Draft};
use super::orders::OrderDecider;
use crate::base::calendar::Timestamp;
use crate::intake::history::History;
use crate::intake::{Arrival, OnConflict};
use crate::order::check::finding::{Finding, MAX_FINDINGS};
use crate::order::check::finding_kind::{FindingKind, ORDER_SKIPPED};
use crate::order::check::remedy::Remedy;
use crate::order::life::Plan;
use crate::order::number::QueueNumber;
use crate::order::queued::Seq;
use crate::store::{FileRecord, Outcome};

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

    heed_shop(arrival, &mut history, &mut draft);

    let is_valid = arrival.reading.is_valid() && draft.errors.is_empty();
    if !is_valid && !arrival.is_partial {
        // The sender is still owed word on a change that is late, and what a shop has stopped must not ship.
        draft.actions.retain(|action| matches!(action, Action::DeclineAsLate { .. } | Action::Hold { .. }));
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
    let has_skipped = arrival.reading.findings.iter().any(|finding| finding.code == ORDER_SKIPPED);
    let outcome = match (is_valid, actions.is_empty() && !has_skipped && !orders.is_empty()) {
        (false, _) => Outcome::Rejected,
        (true, false) => Outcome::Accepted,
        (true, true) => Outcome::Duplicate,
    };
    Decision { outcome, actions, orders, findings, refusals, now }
}

fn heed_shop(arrival: &Arrival, history: &mut History, draft: &mut Draft) {
    draft.actions.extend(history.stopped_by_shop.drain(..).map(|(seq, why)| Action::Hold { seq, why }));
    for &(index, seq) in history.open_in_shop.iter().take(MAX_FINDINGS) {
        let kind = FindingKind::OpenInShop {
            id: (&arrival.digests[index].identity.order_id).into(),
            seq: QueueNumber(seq),
        };
        draft.warnings.push(
            Finding::warning_of(kind).at(arrival.reading.id_spans[index]).with([Remedy::ResumeIfRight]),
        );
    }
}

/// It is refused if a member is, and a duplicate if all are. It has their errors too, for its sender.
pub fn decide_container(arrival: &Arrival, members: &[&FileRecord], now: Timestamp) -> Decision {
    let has = |outcome| members.iter().any(|member| member.outcome == outcome);
    let outcome = match () {
        () if has(Outcome::Rejected) || !arrival.reading.is_valid() => Outcome::Rejected,
        () if has(Outcome::Accepted) => Outcome::Accepted,
        () => Outcome::Duplicate,
    };
    let errors = members.iter().flat_map(|member| {
        member.findings.iter().filter(|finding| finding.is_error()).map(|error| error.in_member(&member.name))
    });
    let findings = errors.take(MAX_FINDINGS).chain(arrival.reading.findings.iter().cloned()).collect();
    let mut listed = HashSet::new();
    let orders =
        members.iter().flat_map(|member| &member.orders).copied().filter(|seq| listed.insert(*seq)).collect();
    Decision { outcome, actions: Vec::new(), orders, findings, refusals: Vec::new(), now }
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
