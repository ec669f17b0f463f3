//! Orders and times in words.

use std::fmt::{Display, Write};
use std::time::Duration;

use rust_decimal::Decimal;

use crate::base::text::printable;
use crate::order::Order;
use crate::order::life::{Event, Progress, Status};
use crate::order::queued::QueuedOrder;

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

/// The total, if every line has a price.
pub fn money(order: &Order) -> Option<Decimal> {
    // Multiplying adds up the decimals of both factors; a sum of money shows two unless it needs more.
    let mut total = order.total().filter(|_| !order.details.is_empty())?.normalize();
    total.rescale(total.scale().max(2));
    Some(total)
}

/// The total with its currency.
pub fn total(order: &Order) -> Option<String> {
    Some(format!("{} {}", money(order)?, order.currency.as_deref().unwrap_or_default()).trim_end().into())
}

/// As in "held at approve".
pub fn whereabouts(progress: &Progress) -> String {
    let stage = progress.stage().map(|stage| format!(" at {stage}")).unwrap_or_default();
    let course = progress.detour().map(|detour| format!(", {detour}")).unwrap_or_default();
    let postponed = progress.steps.iter().find_map(|step| match step.status {
        Status::Postponed { until } => Some(format!(", next attempt at {until}")),
        _ => None,
    });
    format!("{}{stage}{course}{}", progress.state(), postponed.unwrap_or_default())
}

pub fn labelled(label: &str, value: &str) -> String {
    format!("{label:<13}{}\n", printable(value))
}

/// All about one order but its history, for `show` and for mail.
pub fn describe_order(queued: &QueuedOrder) -> String {
    let QueuedOrder { seq, order, progress, source, format, file_id, file, received_at } = queued;
    let mut out = String::new();
    let data = (!progress.data.is_empty()).then(|| super::json(&progress.data));
    for (label, value) in [
        ("Seq", Some(seq.to_string())),
        ("State", Some(whereabouts(progress))),
        ("Order ID", order.id.clone()),
        ("Test", order.test.then(|| "yes, the sender marked it as a test".into())),
        ("Date", order.order_date.map(|date| date.to_string())),
        ("Customer", order.customer_name.clone()),
        ("Customer ID", order.customer_id.clone()),
        ("Ship to", order.ship_address.clone()),
        ("Total", total(order)),
        ("Received", Some(format!("{received_at} from source {source}"))),
        ("File", Some(format!("{file} (file {file_id}, {format})"))),
        ("Data", data),
    ] {
        out.extend(value.map(|value| labelled(label, &value)));
    }
    out.push_str("\nItems\n");
    for line in &order.details {
        let parts = [
            Some(or_absent(line.quantity)),
            line.unit.clone(),
            Some(line.label().into()),
            line.sku.as_ref().filter(|_| line.item_name.is_some()).map(|sku| format!("[{sku}]")),
            line.unit_price.map(|price| format!("at {price}")),
            line.ship_address.as_ref().map(|address| format!("to {address}")),
        ];
        let _ = writeln!(out, "  {}", printable(&parts.into_iter().flatten().collect::<Vec<_>>().join(" ")));
    }
    out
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
