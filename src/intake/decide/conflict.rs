//! The findings for a conflict. A remedy is named only if it can work on the earlier order as it is.

use crate::base::say::Excerpt;
use crate::intake::Arrival;
use crate::order::Order;
use crate::order::check::aside::Aside;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::compare::differences::differences;
use crate::order::life::{Plan, State};
use crate::order::number::QueueNumber;
use crate::order::queued::{FileId, QueuedOrder, Seq};

const DIFFERENCES_LISTED: usize = 5;

fn id_of(arrival: &Arrival, index: usize) -> Excerpt {
    Excerpt::from(&arrival.digests[index].identity.order_id)
}

/// `earlier` is what the earlier order says, unless it was pruned.
pub fn with_queued(arrival: &Arrival, index: usize, seq: Seq, earlier: Option<&Order>) -> Finding {
    let (id, seq) = (id_of(arrival, index), QueueNumber(seq));
    let kind = match earlier {
        Some(earlier) => {
            let differences = differences(earlier, &arrival.reading.orders[index], DIFFERENCES_LISTED);
            FindingKind::Conflict { id, seq, differences }
        }
        None => FindingKind::ConflictWithPruned { id, seq },
    };
    Finding::error_of(kind).at(arrival.reading.id_spans[index]).with([Remedy::NewIdOrChange])
}

pub fn twice_in_file(arrival: &Arrival, first: usize, index: usize) -> Finding {
    let orders = &arrival.reading.orders;
    let mut finding = Finding::error_of(FindingKind::TwiceInFile { id: id_of(arrival, index) });
    let differences = differences(&orders[first], &orders[index], DIFFERENCES_LISTED);
    finding.add_aside(Aside::Differing { differences });
    finding.at(arrival.reading.id_spans[index]).with([Remedy::GiveOwnIds])
}

pub fn with_twin(arrival: &Arrival, index: usize, twin: Seq) -> Finding {
    let kind = FindingKind::PossibleDuplicate { id: id_of(arrival, index), twin: QueueNumber(twin) };
    Finding::warning_of(kind).at(arrival.reading.id_spans[index]).with([Remedy::CancelOrResume])
}

/// Why the earlier order cannot be replaced now, if it cannot.
pub fn obstacle(earlier: Option<&QueuedOrder>) -> Option<Remedy> {
    let Some(QueuedOrder { seq, progress, .. }) = earlier else {
        return Some(Remedy::EarlierHasFinished);
    };
    match (progress.state(), progress.pending_change()) {
        (State::Done, _) => Some(Remedy::EarlierIsDone),
        (State::Cancelled, _) => None,
        _ if progress.is_cancelled_or_soon() => Some(Remedy::EarlierIsBeingCancelled),
        (_, Some(change)) => {
            Some(Remedy::EarlierAwaitsDecision { seq: QueueNumber(*seq), change: change.kind })
        }
        _ => None,
    }
}

pub fn remedies(
    arrival: &Arrival,
    file_id: FileId,
    earlier: Option<&QueuedOrder>,
    plan: &Plan,
) -> Vec<Remedy> {
    let mut remedies = vec![obstacle(earlier).unwrap_or(Remedy::Replace { file_id })];
    if let Some(earlier) = earlier.filter(|earlier| !earlier.progress.state().is_final()) {
        let (_, cannot_undo) = earlier.progress.work_so_far(plan);
        if !cannot_undo.is_empty() {
            remedies.push(Remedy::TellWhoGotIt { stages: cannot_undo.join(", ") });
        }
    }
    remedies.push(Remedy::QueueAsNew { file_id });
    if arrival.digests.len() > 1 && !arrival.is_partial {
        remedies.push(Remedy::TakeTheRest { file_id });
    }
    remedies
}
