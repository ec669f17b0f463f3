//! The form by which a clerk amends an order's address, days, notes, items and prices.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};

use super::order_form::{self, OrderForm};
use super::render::{LINES_SHOWN, MAX_LARGE_FORM_BYTES, Page, filters, render};
use super::ui::Ui;
use crate::desk::{self, Desk, Mistake, changes};
use crate::order::life::Role;
use crate::order::queued::{QueuedOrder, Seq};
use crate::settings::Settings;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "amend.html")]
struct AmendPage {
    ui: Ui,
    queued: QueuedOrder,
    form: OrderForm,
    fault: Option<String>,
    to_undo: Vec<String>,
    cannot_undo: Vec<String>,
    /// The waits that the order has passed, and may meet again.
    approvals: Vec<String>,
    is_answered: bool,
}

impl AmendPage {
    fn new(ui: Ui, queued: QueuedOrder, settings: &Settings) -> Self {
        let (to_undo, cannot_undo) = queued.progress.work_so_far(&settings.plan);
        let waits = settings.plan.stages().iter().filter(|stage| matches!(stage.role, Role::Wait(_)));
        let approvals =
            waits.map(|stage| stage.name.clone()).filter(|name| queued.progress.has_passed(name)).collect();
        let (form, is_answered) = (OrderForm::of(&queued.order), settings.answers(&queued.source));
        Self { ui, queued, form, fault: None, to_undo, cannot_undo, approvals, is_answered }
    }
}

pub async fn show(app: App, ui: Ui, Path(seq): Path<Seq>) -> Page {
    app.read(move |store, settings| Ok(render(&AmendPage::new(ui, desk::orders::get(store, seq)?, settings))))
        .await
}

pub async fn submit(
    app: App,
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Response, Problem> {
    let form: OrderForm = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    let revision = form
        .get("revision")
        .parse()
        .map_err(|_| Problem::bad_request("the form does not say which revision it is for"))?;
    app.write(move |store, settings, _| {
        let queued = desk::orders::get(store, seq)?;
        // So that it is never taken for the sender's line of that number.
        let patch = form.patch_for(&queued.order, |index| Some(format!("+{revision}.{}", index + 1)));
        match changes::amend(
            &mut Desk { store, settings, actor: &actor },
            seq,
            patch,
            Some(revision),
            form.text("reason"),
        ) {
            Ok(_) => Ok(Redirect::to(&format!("/orders/{seq}")).into_response()),
            Err(error) if error.mistake() == Mistake::Usage => {
                let fault = Some(Problem::from(error).in_words(ui.language));
                let page = AmendPage { form, fault, ..AmendPage::new(ui, queued, settings) };
                Ok((StatusCode::BAD_REQUEST, render(&page)).into_response())
            }
            Err(error) => Err(error.into()),
        }
    })
    .await
}
