//! One order, with what can be done to it.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::response::Redirect;
use serde::Deserialize;

use super::actions::{Action, Button};
use super::answers::{self, ShownAnswer};
use super::differences::{self, Cell};
use super::facts;
use super::render::{LINES_SHOWN, MAX_FORM_BYTES, Page, filters, render, typed};
use super::ui::Ui;
use crate::base::calendar::Date;
use crate::desk::changes::{self, Decision};
use crate::desk::{self, Desk, Halt, packing};
use crate::order::OrderDetail;
use crate::order::life::{Event, EventName, State};
use crate::order::queued::{FileId, OrderWithHistory, QueuedOrder, RefusedFile, Revision, Seq};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "order.html")]
struct OrderPage {
    ui: Ui,
    queued: QueuedOrder,
    is_earlier_revision: bool,
    halt: Option<Halt>,
    /// Empty unless a change waits.
    differences: differences::Table,
    history: Vec<Event>,
    revisions: Vec<Revision>,
    refused_files: Vec<RefusedFile>,
    answers: Vec<ShownAnswer>,
    buttons: Vec<Button>,
    can_be_packed: bool,
}

impl OrderPage {
    /// The days of delivery, each with the key of the word that goes before it.
    fn wanted(&self) -> Vec<(&'static str, Date)> {
        let delivery = &self.queued.order.more.delivery;
        let days = match (delivery.from, delivery.by) {
            (from, by) if from == by => vec![("on", from)],
            (from, by) => vec![("from", from), ("by", by)],
        };
        days.into_iter().filter_map(|(word, day)| Some((word, day?))).collect()
    }

    /// The first lines, each followed by its parts, and whether it is a part.
    fn lines(&self) -> Vec<(bool, &OrderDetail)> {
        self.queued.order.details.iter().take(LINES_SHOWN).flat_map(OrderDetail::with_parts).collect()
    }

    fn can_be_amended(&self) -> bool {
        !self.buttons.is_empty() && !self.queued.progress.is_cancelled_or_soon()
    }

    fn has_slip(&self) -> bool {
        let progress = &self.queued.progress;
        progress.state() != State::Held && !progress.is_cancelled_or_soon() && !self.is_earlier_revision
    }

    fn by_whom(&self, actor: &str) -> String {
        match actor {
            "intake" | "daemon" | "clock" => String::new(),
            name => self.ui.say_with("by-whom", name),
        }
    }

    fn what_happened(&self, name: &EventName) -> String {
        let what = self.ui.word("event", name.kind);
        if name.is_of_undo { self.ui.say_with("of-undo", what) } else { what }
    }
}

#[derive(Deserialize)]
pub struct Which {
    revision: Option<u32>,
}

pub async fn show(
    app: App,
    mut ui: Ui,
    Path(seq): Path<Seq>,
    Query(Which { revision }): Query<Which>,
) -> Page {
    app.read(move |store, settings| {
        let OrderWithHistory { order: mut queued, history, revisions, refused_files, answers } =
            desk::orders::with_history(store, seq)?;
        let mut differences = differences::Table::default();
        if queued.progress.change.is_some() {
            let request = desk::orders::waiting_change(store, settings, &queued)?;
            differences = differences::table(&ui, request.differences());
        }
        let earlier = revision.filter(|revision| *revision != queued.progress.revision());
        if let Some(revision) = earlier {
            queued = changes::revision(store, seq, revision)?;
            ui.can_write = false;
        }
        let halt = desk::halts(store, std::slice::from_ref(&queued))?.remove(0);
        let answers = answers::with_texts(store, answers)?;
        let desk = Desk { store, settings, actor: "" };
        let mut actions = Action::all_for(&queued.progress);
        actions.retain(|action| ui.can_write && desk.allows(&queued, action.command()));
        Ok(render(&OrderPage {
            buttons: actions.iter().map(|action| action.button(&ui, settings)).collect(),
            can_be_packed: packing::waiting_at(&queued, &settings.plan).is_some(),
            is_earlier_revision: earlier.is_some(),
            ui,
            queued,
            halt,
            differences,
            history,
            revisions,
            refused_files,
            answers,
        }))
    })
    .await
}

#[derive(Deserialize)]
struct ActionForm {
    action: String,
    #[serde(default)]
    reason: String,
}

pub async fn operate(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Redirect, Problem> {
    let ActionForm { action, reason } = body::form(body, MAX_FORM_BYTES).await?;
    let command = Action::of_value(&action)?.command();
    app.write(move |store, settings, _| {
        Desk { store, settings, actor: &actor }.operate(seq, command, typed(&reason))?;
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
        changes::decide(&mut Desk { store, settings, actor: &actor }, seq, decision, Some(file_id), reason)?;
        Ok(Redirect::to(&format!("/orders/{seq}")))
    })
    .await
}
