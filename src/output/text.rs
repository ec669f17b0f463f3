//! Orders and times in words.

use std::fmt::{Display, Write};
use std::time::Duration;

use crate::base::text::printable;
use crate::order::Order;
use crate::order::life::{Event, Progress, Status};

/// What stands for a value that a relaxed rule let be absent.
const ABSENT: &str = "?";

pub fn or_absent(value: Option<impl Display>) -> String {
    value.map_or(ABSENT.into(), |value| value.to_string())
}

/// Adds the form in which `run` prints a queued order.
pub fn print_order(out: &mut String, order: &Order) {
    let customer = printable(order.customer_name.as_deref().unwrap_or(ABSENT));
    let _ = writeln!(out, "Order on {} by {customer} for:", or_absent(order.order_date));
    for line in &order.details {
        let _ = writeln!(out, "  {} {}(s)", or_absent(line.quantity), printable(line.label()));
    }
}

/// The total with its currency.
pub fn total(order: &Order) -> Option<String> {
    Some(
        format!("{} {}", order.total_as_money()?, order.currency.as_deref().unwrap_or_default())
            .trim_end()
            .into(),
    )
}

/// As in "held at approve".
pub fn whereabouts(progress: &Progress) -> String {
    let stage = progress.stage().map(|stage| format!(" at {stage}")).unwrap_or_default();
    let course = progress.detour().map(|detour| format!(", {detour}")).unwrap_or_default();
    let postponed = progress.steps.iter().find_map(|step| match step.status {
        Status::Postponed { until } => Some(format!(", next attempt at {until}")),
        _ => None,
    });
    let change = progress
        .pending_change()
        .map(|change| format!(", with a {} waiting", change.kind.as_str()))
        .unwrap_or_default();
    format!("{}{stage}{course}{change}{}", progress.state(), postponed.unwrap_or_default())
}

pub fn labelled(label: &str, value: &str) -> String {
    format!("{label:<13}{}\n", printable(value))
}

pub fn describe_event(Event { at, actor, event, stage, reason }: &Event) -> String {
    let stage = stage.as_ref().map(|stage| format!(" {stage}")).unwrap_or_default();
    let reason = reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
    printable(&format!("{at}  {event}{stage} ({actor}){reason}")).into_owned()
}

/// A span in its largest unit, as in "3 hours".
pub fn age(span: Duration) -> String {
    let units = [(86400, "day"), (3600, "hour"), (60, "minute")];
    let (seconds, unit) =
        units.into_iter().find(|(seconds, _)| span.as_secs() >= *seconds).unwrap_or((1, "second"));
    crate::base::text::counted(span.as_secs() / seconds, unit)
}
