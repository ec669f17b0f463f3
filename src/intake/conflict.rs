//! The words for a conflict. A remedy is named only if it can work on the earlier order as it is.

use super::Arrival;
use crate::base::text::quoted;
use crate::order::Order;
use crate::order::check::finding::Finding;
use crate::order::compare::differences::differences;
use crate::order::life::{Plan, State};
use crate::order::queued::{FileId, QueuedOrder, Seq};
use crate::output::change_text::not_undone;

const DIFFERENCES_LISTED: usize = 5;

/// `said` is what the earlier order says, unless it was pruned.
pub fn with_queued(arrival: &Arrival, index: usize, seq: Seq, said: Option<&Order>) -> Finding {
    finding(arrival, index, &format!("is already in the queue, as seq {seq}"), said)
}

pub fn twice_in_file(arrival: &Arrival, first: usize, index: usize) -> Finding {
    finding(arrival, index, "is in this file twice", Some(&arrival.reading.orders[first]))
        .with_help("give each order an id of its own")
}

pub fn with_twin(arrival: &Arrival, index: usize, twin: Seq) -> Finding {
    let id = quoted(&arrival.digests[index].identity.order_id);
    let message = format!(
        "Order {id} has the same id, date, address and lines as seq {twin}, which came under another name or source"
    );
    let help = "cancel it if it is that order again, and else resume it if it is held";
    Finding::warning("possible-duplicate", message).at(arrival.reading.id_spans[index]).with_help(help)
}

fn finding(arrival: &Arrival, index: usize, what: &str, earlier: Option<&Order>) -> Finding {
    let order = &arrival.reading.orders[index];
    let differences = match earlier {
        Some(earlier) => differences(earlier, order, DIFFERENCES_LISTED).join("; "),
        None => "that order has since been pruned".into(),
    };
    let id = quoted(order.id.as_deref().unwrap_or_default());
    Finding::error("conflict", format!("Order {id} {what}, with other contents: {differences}"))
        .at(arrival.reading.id_spans[index])
}

/// Why the earlier order cannot be replaced now, if it cannot.
pub fn obstacle(earlier: Option<&QueuedOrder>) -> Option<String> {
    let Some(QueuedOrder { seq, progress, .. }) = earlier else {
        return Some("the earlier order has finished".into());
    };
    match (progress.state(), progress.pending_change()) {
        (State::Done, _) => Some("the earlier order is done".into()),
        (State::Cancelled, _) => None,
        _ if progress.is_cancelled_or_soon() => Some("the earlier order is still being cancelled".into()),
        (_, Some(change)) => Some(format!(
            "seq {seq} has a {} waiting, on which someone must decide first",
            change.kind.as_str()
        )),
        _ => None,
    }
}

pub fn remedies(arrival: &Arrival, file_id: FileId, earlier: Option<&QueuedOrder>, plan: &Plan) -> String {
    let replay = |flag: &str| format!("run `orderdrop replay {file_id} {flag}`");
    let mut remedies = vec![match obstacle(earlier) {
        Some(obstacle) => format!("{obstacle}, so it cannot be replaced"),
        None => format!("to put this one in place of the earlier, {}", replay("--replace")),
    }];
    if let Some(earlier) = earlier.filter(|earlier| !earlier.progress.state().is_final()) {
        remedies.extend(not_undone(&earlier.progress.work_so_far(plan).1));
    }
    remedies.push(format!("If this is another order with the same id, {}", replay("--as-new")));
    if arrival.digests.len() > 1 && !arrival.is_partial {
        remedies.push(format!("To queue only the file's other orders, {}", replay("--partial")));
    }
    remedies.join(". ")
}
