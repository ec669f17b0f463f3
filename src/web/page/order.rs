//! One order, with what can be done to it.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::response::Redirect;
use rust_decimal::Decimal;
use serde::Deserialize;

use super::actions::{Action, Button};
use super::answers::{self, ShownAnswer};
use super::differences::{self, Cell};
use super::packing::stage_for;
use super::render::{LINES_SHOWN, MAX_FORM_BYTES, MAX_LARGE_FORM_BYTES, Page, filters, render, typed};
use super::ui::Ui;
use super::{facts, history, waiting};
use crate::base::calendar::Date;
use crate::desk::changes::{self, Decision};
use crate::desk::packing::Purpose;
use crate::desk::{self, Desk, Halt, shipments};
use crate::order::life::{Event, Plan, State};
use crate::order::queued::{FileId, OrderWithHistory, QueuedOrder, RefusedFile, Revision, Seq};
use crate::order::shipment::Shipment;
use crate::order::shipment::rows::Row;
use crate::settings::Settings;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "order.html")]
struct OrderPage<'a> {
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
    /// The forms about its goods that it can use now.
    forms: Vec<Purpose>,
    plan: &'a Plan,
    shipment: Option<Shipment>,
    back_order: Option<QueuedOrder>,
}

impl OrderPage<'_> {
    /// The days of delivery, each with the key of the word that goes before it.
    fn wanted(&self) -> Vec<(&'static str, Date)> {
        let delivery = &self.queued.order.more.delivery;
        let days = match (delivery.from, delivery.by) {
            (from, by) if from == by => vec![("on", from)],
            (from, by) => vec![("from", from), ("by", by)],
        };
        days.into_iter().filter_map(|(word, day)| Some((word, day?))).collect()
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = shipments::rows_of(&self.queued, self.plan);
        rows.truncate(LINES_SHOWN);
        // From then on it is the back order that says what has become of the rest.
        let is_settled = |order: &QueuedOrder| order.progress.state().is_final();
        if self.back_order.as_ref().is_some_and(is_settled) {
            for row in &mut rows {
                row.owed = Decimal::ZERO;
            }
        }
        rows
    }

    /// Whether a stage has promised something other than was ordered.
    fn shows_promise(rows: &[Row]) -> bool {
        let differs = |row: &Row| row.promised != row.ordered.unwrap_or_default() || row.substitute.is_some();
        rows.iter().any(|row| differs(row) || !row.days.is_empty())
    }

    /// What the row costs as it was ordered.
    fn amount_of(row: &Row) -> Option<Decimal> {
        row.ordered.and(row.line.amount())
    }

    fn has_form(&self, purpose: Purpose) -> bool {
        self.forms.contains(&purpose)
    }

    fn can_be_amended(&self) -> bool {
        let progress = &self.queued.progress;
        !self.buttons.is_empty() && !progress.is_cancelled_or_soon() && progress.back_order.is_none()
    }

    fn has_slip(&self) -> bool {
        let progress = &self.queued.progress;
        progress.state() != State::Held && !progress.is_cancelled_or_soon() && !self.is_earlier_revision
    }
}

/// Some holds end with more than "go on", and their buttons say so.
fn button_for(action: &Action, queued: &QueuedOrder, ui: &Ui, settings: &Settings) -> Button {
    let mut button = action.button(ui, settings);
    let progress = &queued.progress;
    match action {
        Action::EndHold if progress.is_packed_late => button.label = ui.say("ship-after-all"),
        Action::Cancel if progress.is_packed_late => button.label = ui.say("is-unpacked"),
        Action::EndHold if progress.remainder.is_some() => button.label = ui.say("release-back-orders"),
        _ => {}
    }
    button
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
            differences = differences::table(&ui, &request);
        }
        let earlier = revision.filter(|revision| *revision != queued.progress.revision());
        if let Some(revision) = earlier {
            queued = changes::revision(store, seq, revision)?;
            ui.can_write = false;
        }
        let halt = desk::halts(store, &settings.plan, std::slice::from_ref(&queued))?.remove(0);
        let answers = answers::with_texts(store, answers)?;
        let back_order = desk::orders::kept(store, queued.progress.back_order)?.pop();
        let desk = Desk { store, settings, actor: "" };
        let mut actions = Action::all_for(&queued.progress);
        actions.retain(|action| ui.can_write && desk.allows(&queued, action.command()));
        let mut forms = vec![Purpose::Pack, Purpose::Promise, Purpose::Correct];
        forms.extend(actions.contains(&Action::Skip).then_some(Purpose::PackByHand));
        forms.retain(|purpose| ui.can_write && stage_for(*purpose, &queued, settings).is_some());
        actions.retain(|action| *action != Action::Skip || !forms.contains(&Purpose::PackByHand));
        Ok(render(&OrderPage {
            buttons: actions.iter().map(|action| button_for(action, &queued, &ui, settings)).collect(),
            forms,
            plan: &settings.plan,
            shipment: shipments::shipment_of(&queued, &settings.plan),
            back_order,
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

#[derive(Deserialize)]
struct NoteForm {
    text: String,
}

pub async fn note(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Redirect, Problem> {
    let NoteForm { text } = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    app.write(move |store, settings, _| {
        desk::orders::note(&mut Desk { store, settings, actor: &actor }, seq, &text)?;
        Ok(Redirect::to(&format!("/orders/{seq}#desk-notes")))
    })
    .await
}
