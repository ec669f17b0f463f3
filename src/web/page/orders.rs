//! The list of orders, and one order with what can be done to it.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::response::Redirect;
use serde::Deserialize;

use super::render::{MAX_FORM_BYTES, Page, ROWS_ON_A_PAGE, filters, link, render, typed};
use crate::base::calendar::Date;
use crate::desk::changes::{self, Decision};
use crate::desk::{self, Desk, DeskError, Operation};
use crate::order::life::{Event, State};
use crate::order::queued::{FileId, OrderWithHistory, QueuedOrder, RefusedFile, Revision, Seq};
use crate::order::{Order, OrderDetail};
use crate::output::change_text;
use crate::output::export::Format;
use crate::output::order_text::{self, Fact};
use crate::store::{self, OrderQuery};
use crate::web::api::orders::Filter;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const LINES_SHOWN: usize = 500;

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "orders.html")]
struct OrdersPage {
    filter: Filter,
    stages: Vec<String>,
    sources: Vec<String>,
    orders: Vec<QueuedOrder>,
    older: Option<Seq>,
    warnings: Vec<String>,
}

impl OrdersPage {
    fn page(&self, cursor: Option<Seq>) -> String {
        link("/orders", &Filter { cursor, ..self.filter.clone() })
    }

    fn export(&self, format: &Format) -> String {
        link("/api/v1/export", &Filter { cursor: None, format: Some(*format), ..self.filter.clone() })
    }

    fn is_filtered(&self) -> bool {
        !self.page(None).ends_with('?')
    }
}

pub async fn list(app: App, Query(filter): Query<Filter>) -> Page {
    app.read(move |store, settings| {
        let query = OrderQuery {
            after: None,
            before: filter.cursor,
            newest_first: true,
            limit: ROWS_ON_A_PAGE,
            ..filter.query(store)?
        };
        let warnings = desk::unknown_names(&query, settings);
        let (orders, older) = store::orders::page(store, query)?;
        let stages = settings.stages.iter().map(|stage| stage.name.clone()).collect();
        let sources = settings.sources.iter().map(|source| source.name.clone()).collect();
        Ok(render(&OrdersPage { filter, stages, sources, orders, older, warnings }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "order.html")]
struct OrderPage {
    queued: QueuedOrder,
    history: Vec<Event>,
    revisions: Vec<Revision>,
    refused_files: Vec<RefusedFile>,
    can_write: bool,
    /// The value and the label of each button.
    actions: Vec<(&'static str, &'static str)>,
}

impl OrderPage {
    /// The days of delivery, each with the word that goes before it.
    fn wanted(&self) -> Option<Vec<(&'static str, Date)>> {
        let delivery = &self.queued.order.more.delivery;
        let days = match (delivery.from, delivery.by) {
            (from, by) if from == by => vec![("on", from)],
            (from, by) => vec![("from", from), ("by", by)],
        };
        let days: Vec<_> = days.into_iter().filter_map(|(word, day)| Some((word, day?))).collect();
        Some(days).filter(|days| !days.is_empty())
    }

    /// What has no place of its own on the page.
    fn other_facts(&self) -> Vec<Fact> {
        let mut rest = Order { more: self.queued.order.more.clone(), ..Order::default() };
        rest.more.delivery.from = None;
        rest.more.delivery.by = None;
        let mut facts = order_text::later_facts(&rest);
        facts.retain(|fact| !["notes", "attachments", "warnings"].contains(&fact.field));
        facts
    }

    /// The first lines, each followed by its parts, and whether it is a part.
    fn lines(&self) -> Vec<(bool, &OrderDetail)> {
        fn add<'a>(line: &'a OrderDetail, is_part: bool, rows: &mut Vec<(bool, &'a OrderDetail)>) {
            rows.push((is_part, line));
            for part in line.more.parts.iter().take(LINES_SHOWN) {
                add(part, true, rows);
            }
        }
        let mut rows = Vec::new();
        for line in self.queued.order.details.iter().take(LINES_SHOWN) {
            add(line, false, &mut rows);
        }
        rows
    }

    fn can_be_amended(&self) -> bool {
        let progress = &self.queued.progress;
        self.can_write
            && !progress.state().is_final()
            && !progress.is_cancelled_or_soon()
            && progress.change.is_none()
    }

    /// What last happened to an order that stands still.
    fn why_halted(&self) -> Option<&str> {
        let is_cause = |event: &&Event| {
            event.event.ends_with(self.queued.progress.state().as_str()) || event.event == "entered"
        };
        self.history.iter().rfind(is_cause)?.reason.as_deref()
    }
}

pub async fn show(
    app: App,
    Extension(Caller { can_write, actor }): Extension<Caller>,
    Path(seq): Path<Seq>,
) -> Page {
    const BUTTONS: [(Operation, &str, &str); 6] = [
        (Operation::Resume, "resume", "Resume"),
        (Operation::Retry, "retry", "Try again now"),
        (Operation::Skip, "skip", "It was done by hand"),
        (Operation::Hold, "hold", "Hold"),
        (Operation::Back, "back", "Send back a stage"),
        (Operation::Cancel, "cancel", "Cancel the order"),
    ];
    app.read(move |store, settings| {
        let OrderWithHistory { order: queued, history, revisions, refused_files } =
            store::orders::with_history(store, seq)?.ok_or(DeskError::unknown_order(seq))?;
        let desk = Desk { store, settings, actor };
        let allowed =
            BUTTONS.into_iter().filter(|(operation, ..)| can_write && desk.allows(&queued, *operation));
        // A waiting order can be put on hold as well, but beside Resume that would only puzzle.
        let is_held = queued.progress.state() == State::Held;
        let allowed = allowed
            .filter(|(operation, ..)| !(is_held && matches!(operation, Operation::Hold | Operation::Skip)));
        // Beside a decision on the sender's change, other ways to act on the order would only puzzle too.
        let allowed = allowed.filter(|_| queued.progress.change.is_none());
        let actions = allowed.map(|(_, value, label)| (value, label)).collect();
        Ok(render(&OrderPage { queued, history, revisions, refused_files, can_write, actions }))
    })
    .await
}

#[derive(Deserialize)]
struct Command {
    action: Operation,
    #[serde(default)]
    reason: String,
}

pub async fn operate(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Redirect, Problem> {
    let Command { action, reason } = body::form(body, MAX_FORM_BYTES).await?;
    app.write(move |store, settings, _| {
        Desk { store, settings, actor }.operate(seq, action.command(None), typed(&reason))?;
        Ok(Redirect::to(&format!("/orders/{seq}")))
    })
    .await
}

#[derive(Deserialize)]
struct DecisionForm {
    decision: Decision,
    file_id: FileId,
    #[serde(default)]
    reason: String,
}

pub async fn decide(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Redirect, Problem> {
    let DecisionForm { decision, file_id, reason } = body::form(body, MAX_FORM_BYTES).await?;
    app.write(move |store, settings, _| {
        let reason = typed(&reason);
        changes::decide(&mut Desk { store, settings, actor }, seq, decision, Some(file_id), reason)?;
        Ok(Redirect::to(&format!("/orders/{seq}")))
    })
    .await
}
