//! A waiting change in words, for `show` and `change list`.

use std::fmt::Write;

use crate::base::say::Say;
use crate::base::text::printable;
use crate::order::life::PendingChange;
use crate::order::queued::QueuedOrder;
use crate::order::reason::Cause;

fn headline(queued: &QueuedOrder, change: &PendingChange) -> String {
    let kind = change.kind.as_str();
    if queued.progress.state().is_final() {
        format!("The sender's {kind} is too late: the order was done before anyone decided")
    } else {
        format!("The sender's {kind} waits for a decision")
    }
}

/// What a person should know before accepting it, beside what differs.
fn cautions(queued: &QueuedOrder, change: &PendingChange) -> Vec<String> {
    if queued.progress.state().is_final() {
        return vec!["Tell the sender".into()];
    }
    let doubts = change.doubts.iter().map(|doubt| format!("Take care: {}", doubt.for_operator()));
    let undone =
        (!change.to_undo.is_empty()).then(|| format!("Accepting it undoes {}", change.to_undo.join(", ")));
    let not_undone = Cause::not_undone(&change.cannot_undo).map(|cause| cause.for_operator());
    doubts.chain(undone).chain(not_undone).collect()
}

/// Empty if no change waits.
pub fn describe(queued: &QueuedOrder) -> String {
    let Some(change) = &queued.progress.change else { return String::new() };
    let mut out = format!("{} (file {})\n", headline(queued, change), change.file_id);
    let notes = change.notes.iter().map(|note| format!("The sender says: {note}"));
    let totals = queued.order.total_as_money().zip(change.total);
    let total = totals.map(|(old, new)| format!("The total was {old} and would be {new}"));
    for line in change.differences.iter().cloned().chain(total).chain(notes).chain(cautions(queued, change)) {
        let _ = writeln!(out, "  {}", printable(&line));
    }
    let accept = format!("`orderdrop change accept {}` or ", queued.seq);
    let accept = if queued.progress.state().is_final() { "" } else { &accept };
    let _ = writeln!(out, "  Run {accept}`orderdrop change decline {}`", queued.seq);
    out
}
