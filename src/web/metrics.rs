//! `/metrics` and `/healthz`. Every label is the operator's word or ours, never a sender's.

use axum::Extension;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;

use super::auth::Peer;
use super::{App, Problem};
use crate::base::calendar::Timestamp;
use crate::desk::Status;
use crate::fulfilment::PauseKind;
use crate::order::life::EventKind;
use crate::store::{Outcome, Tallies, Tally};

type Labels = Vec<(&'static str, String)>;

/// Whether the daemon can work. Only with a token does the answer name folders and servers.
#[utoipa::path(get, path = "/healthz", tag = "daemon", security(()), responses((status = 200, description = "It can"), (status = 503, description = "It cannot", body = Problem, content_type = "application/problem+json")))]
pub async fn health(
    app: App,
    Extension(peer): Extension<Peer>,
    headers: HeaderMap,
) -> Result<&'static str, Problem> {
    let health = app.live.health();
    let problems: Vec<_> = health.problems().map(String::as_str).collect();
    let why = match health.problem {
        _ if problems.is_empty() => return Ok("ok\n"),
        _ if matches!(app.caller(peer, &headers).await, Ok(Some(_))) => &problems.join(". "),
        Some(_) => {
            "nothing can be queued or handed on: the database is away, damaged or full, or intake has stalled"
        }
        None if health.output_problems.is_empty() => {
            "a drop folder is missing, cannot be read or does not answer"
        }
        None => "the archive or a stage's folder is not mounted or does not answer",
    };
    Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, why))
}

/// Metrics for Prometheus.
#[utoipa::path(get, path = "/metrics", tag = "daemon", responses((status = 200, description = "The metrics", body = String, content_type = "application/openmetrics-text")))]
pub async fn metrics(app: App) -> impl IntoResponse {
    let (status, tallies) = app.status(Timestamp::now()).await;
    let mut registry = Registry::with_prefix("orderdrop");
    registry.register(
        "healthy",
        "1 if nothing keeps work from flowing",
        ConstGauge::new(i64::from(status.problems.is_empty())),
    );
    registry.register(
        "intake_latency_seconds",
        "From a file's last write to its commit, on this daemon",
        app.live.monitor.latency.clone(),
    );
    let waiting = status.sources.iter().flat_map(|source| {
        let counts = [
            ("backlog", source.backlog),
            ("unfinished", source.unfinished.count),
            ("stuck", source.stuck.count),
            ("ignored", source.ignored.count),
        ];
        counts
            .map(|(kind, count)| (vec![("source", source.name.clone()), ("kind", kind.into())], count as i64))
    });
    let silences = status.last_files.iter().map(|(source, at)| {
        (vec![("source", source.clone())], Timestamp::now().since(*at).as_secs().cast_signed())
    });
    registry.register("last_file_age_seconds", "Age of each source's last file", gauges(silences));
    let settings = app.settings();
    let expected = settings.sources.iter().filter_map(|source| {
        Some((vec![("source", source.name.clone())], source.expect_every?.as_secs().cast_signed()))
    });
    registry.register("expect_every_seconds", "Each source's `expect_every`", gauges(expected));
    registry.register("folder_files", "Files in the drop folders", gauges(waiting));
    if let Some(tallies) = tallies {
        register_queue(&mut registry, &status, &tallies);
    }
    let mut text = String::new();
    let _ = prometheus_client::encoding::text::encode(&mut text, &registry);
    ([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text)
}

fn register_queue(registry: &mut Registry, status: &Status, tallies: &Tallies) {
    let files = Outcome::ALL
        .map(|outcome| (vec![("outcome", outcome.as_str().into())], tallies.get(Tally::Received(outcome))));
    registry.register("files", "Files received", counters(files));
    registry.register(
        "open_rejections",
        "Rejected files that no one has dealt with",
        ConstGauge::new(status.open_rejections),
    );
    registry.register(
        "pending_changes",
        "Senders' changes and cancellations on which no one has decided",
        ConstGauge::new(status.pending_changes),
    );
    let due =
        [("overdue", status.due.overdue), ("today", status.due.today), ("tomorrow", status.due.tomorrow)];
    let due = due.map(|(when, count)| (vec![("when", when.into())], count));
    registry.register("orders_due", "Unfinished orders by the day on which they must ship", gauges(due));
    let orders = status.orders.iter().map(|(state, count)| (vec![("state", state.to_string())], *count));
    registry.register("orders", "Orders in the queue", gauges(orders));
    let age = status
        .oldest_waiting
        .as_ref()
        .map_or(0.0, |oldest| Timestamp::now().since(oldest.received_at).as_secs_f64());
    registry.register(
        "oldest_order_age_seconds",
        "Age of the oldest order that is neither done nor cancelled",
        ConstGauge::new(age),
    );
    let at_stages = status.stages.iter().flat_map(|stage| {
        stage
            .orders
            .iter()
            .map(|(state, count)| (vec![("stage", stage.name.clone()), ("state", state.to_string())], *count))
    });
    let paused = status.stages.iter().flat_map(|stage| {
        [(PauseKind::Operator, "operator"), (PauseKind::Outage, "outage"), (PauseKind::Busy, "busy")].map(
            |(kind, word)| {
                let pause = stage.paused.as_ref().filter(|pause| pause.kind == kind);
                let seconds = pause.map_or(0, |pause| Timestamp::now().since(pause.since).as_secs().max(1));
                (vec![("stage", stage.name.clone()), ("reason", word.into())], seconds.cast_signed())
            },
        )
    });
    registry.register(
        "stage_paused_seconds",
        "How long each stage has been paused for each reason; 0 if it is not",
        gauges(paused),
    );
    registry.register("stage_orders", "Orders at each stage", gauges(at_stages));
    for (name, help, wanted) in [
        ("stage_attempts", "Attempts begun", EventKind::Claimed),
        ("stage_failures", "Steps that failed for good", EventKind::Failed),
    ] {
        let counted = tallies.events().filter(|(_, event, _)| event.kind == wanted);
        let labelled = counted.map(|(stage, event, count)| {
            (vec![("stage", stage.into()), ("undo", event.is_of_undo.to_string())], count)
        });
        registry.register(name, help, counters(labelled));
    }
}

fn gauges(values: impl IntoIterator<Item = (Labels, i64)>) -> Family<Labels, Gauge> {
    let family = Family::<Labels, Gauge>::default();
    values.into_iter().for_each(|(labels, value)| _ = family.get_or_create(&labels).set(value));
    family
}

fn counters(values: impl IntoIterator<Item = (Labels, i64)>) -> Family<Labels, Counter> {
    let family = Family::<Labels, Counter>::default();
    values
        .into_iter()
        .for_each(|(labels, value)| _ = family.get_or_create(&labels).inc_by(value.unsigned_abs()));
    family
}
