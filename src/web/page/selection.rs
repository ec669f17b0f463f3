//! The orders that a reader has ticked in a list, and acting on them all.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::response::{IntoResponse, Redirect, Response};

use super::actions::{Action, PACK_IN_FULL};
use super::list_view::View;
use super::render::{MAX_FORM_BYTES, filters, render, typed};
use super::ui::Ui;
use crate::desk::many::{self, Job, Summary};
use crate::desk::{self, Desk};
use crate::order::queued::{QueuedOrder, Seq};
use crate::store::{OrderQuery, Store};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

/// The fields of the list's form. `seq` comes once for each order that is ticked.
pub struct Selection(pub Vec<(String, String)>);

impl Selection {
    fn field(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn view(&self) -> Result<View, Problem> {
        View::of(self.field("list").unwrap_or_default())
    }

    /// The seqs, and the query that chose them if that is how they were chosen.
    pub fn resolve(&self, store: &mut Store, ui: &Ui) -> Result<(Vec<Seq>, Option<OrderQuery>), Problem> {
        if let Some(Ok(last_seen)) = self.field("all").map(str::parse::<Seq>) {
            let query =
                OrderQuery { before: Some(last_seen.saturating_add(1)), ..self.view()?.query(store)? };
            return Ok((many::matching_orders(store, &query)?, Some(query)));
        }
        let ticked = self.0.iter().filter(|(key, _)| key == "seq");
        let seqs: Vec<_> = ticked.filter_map(|(_, seq)| seq.parse().ok()).collect();
        if seqs.is_empty() { Err(Problem::bad_request(ui.say("nothing-selected"))) } else { Ok((seqs, None)) }
    }
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "not-all-done.html")]
struct NotAllDonePage {
    ui: Ui,
    summary: Summary,
    /// The first of the orders for which it could not be done.
    refused: Vec<QueuedOrder>,
    list: String,
}

pub async fn act(
    app: App,
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    body: Body,
) -> Result<Response, Problem> {
    const REFUSALS_SHOWN: usize = 50;
    let selection = Selection(body::form(body, MAX_FORM_BYTES).await?);
    let action = selection.field("action").unwrap_or_default();
    let command = (action != PACK_IN_FULL)
        .then(|| Action::of_value(action))
        .transpose()?
        .map(|action| action.command());
    let list = selection.view()?.first_page();
    app.write(move |store, settings, _| {
        let (seqs, query) = selection.resolve(store, &ui)?;
        let job = Job {
            reason: selection.field("reason").and_then(typed),
            is_dry_run: false,
            progress: &|_, _| {},
        };
        let desk = &mut Desk { store, settings, actor: &actor };
        let summary = match &command {
            Some(command) => many::operate(desk, &seqs, query.as_ref(), command, &job)?,
            None => many::pack_in_full(desk, &seqs, job.reason)?,
        };
        if summary.refused == 0 {
            return Ok(Redirect::to(&format!("{list}&done={}", summary.done)).into_response());
        }
        let refused = desk::orders::kept(
            store,
            summary.refusals.iter().take(REFUSALS_SHOWN).map(|refusal| refusal.number),
        )?;
        Ok(render(&NotAllDonePage { ui, summary, refused, list }).into_response())
    })
    .await
}
