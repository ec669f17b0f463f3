//! The form by which a clerk amends an order's address, days, notes and quantities.

use std::collections::HashMap;

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Path;
use axum::response::Redirect;
use serde_json::{Map, Value, json};

use super::render::{LINES_SHOWN, MAX_LARGE_FORM_BYTES, Page, filters, render, typed};
use super::ui::Ui;
use crate::desk::{self, Desk, changes};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::{Address, Order};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "amend.html")]
struct AmendPage {
    ui: Ui,
    queued: QueuedOrder,
    to_undo: Vec<String>,
    cannot_undo: Vec<String>,
}

/// A carrier needs an address in parts, so one that has them is amended in them.
fn address_in_parts(order: &Order) -> Option<&Address> {
    order.ship_to.as_ref().filter(|place| place.is_deliverable())
}

pub async fn show(app: App, ui: Ui, Path(seq): Path<Seq>) -> Page {
    app.read(move |store, settings| {
        let queued = desk::orders::get(store, seq)?;
        let (to_undo, cannot_undo) = queued.progress.work_so_far(&settings.plan);
        Ok(render(&AmendPage { ui, queued, to_undo, cannot_undo }))
    })
    .await
}

type Form = HashMap<String, String>;

fn patch_for(order: &Order, form: &Form) -> Map<String, Value> {
    let text = |name: &str| form.get(name).and_then(|value| typed(value));
    let lines_of = |name: &str| text(name).unwrap_or_default().lines().collect::<Vec<_>>();
    let mut patch = Map::new();
    if address_in_parts(order).is_some() {
        let mut place = json!({"street": lines_of("street")});
        for part in ["name", "city", "postcode", "region", "country"] {
            place[part] = text(part).into();
        }
        patch.insert("ship_to".into(), place);
    } else {
        patch.insert("ship_address".into(), text("ship_address").into());
    }
    patch.insert("delivery".into(), json!({"from": text("from"), "by": text("by")}));
    patch.insert("notes".into(), lines_of("notes").into());

    let mut details = Vec::new();
    for (index, line) in order.details.iter().enumerate() {
        let name = format!("quantity-{index}");
        let mut line = json!(line);
        if form.contains_key(&name) {
            line["quantity"] = text(&name).into();
        }
        for end in ["from", "by"] {
            let name = format!("{end}-{index}");
            if form.contains_key(&name) {
                line["delivery"][end] = text(&name).into();
            }
        }
        if text(&name) != Some("0") {
            details.push(line);
        }
    }
    patch.insert("details".into(), details.into());
    patch
}

pub async fn submit(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Redirect, Problem> {
    let form: Form = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    let revision = form.get("revision").and_then(|revision| revision.parse().ok());
    let revision =
        revision.ok_or_else(|| Problem::bad_request("the form does not say which revision it is for"))?;
    app.write(move |store, settings, _| {
        let queued = desk::orders::get(store, seq)?;
        let reason = form.get("reason").and_then(|reason| typed(reason));
        changes::amend(
            &mut Desk { store, settings, actor: &actor },
            seq,
            patch_for(&queued.order, &form),
            Some(revision),
            reason,
        )?;
        Ok(Redirect::to(&format!("/orders/{seq}")))
    })
    .await
}
