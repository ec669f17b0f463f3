//! The pick list, the packing slips, and the form that says an order is packed.

use std::collections::{BTreeMap, HashMap};

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::http::StatusCode;
use axum::response::Redirect;

use super::barcode::Barcode;
use super::facts;
use super::render::{LINES_SHOWN, MAX_LARGE_FORM_BYTES, Page, filters, render, typed};
use super::selection::Selection;
use super::ui::Ui;
use crate::desk::packing::{self, Packed, Pick};
use crate::desk::{self, Desk};
use crate::order::life::{Lane, State};
use crate::order::queued::{QueuedOrder, Seq};
use crate::settings::Settings;
use crate::store::Store;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const MOST_ORDERS_PRINTED: usize = 1000;
const MOST_LINES_PRINTED: usize = 50_000;

/// The orders to print for, and those of the selection that must not be shipped now.
struct Batch {
    orders: Vec<QueuedOrder>,
    left_out: Vec<QueuedOrder>,
}

impl Batch {
    fn of(
        store: &mut Store,
        settings: &Settings,
        ui: &Ui,
        selection: &Selection,
        is_wanted: fn(&QueuedOrder) -> bool,
    ) -> Result<Self, Problem> {
        let (mut seqs, _) = selection.resolve(store, ui)?;
        seqs.sort_unstable();
        seqs.dedup();
        let mut batch = Self { orders: Vec::new(), left_out: Vec::new() };
        let mut lines = 0;
        for &seq in &seqs {
            let order = desk::orders::get(store, seq)?;
            lines += order.order.details.len();
            if seqs.len() > MOST_ORDERS_PRINTED || lines > MOST_LINES_PRINTED {
                return Err(Problem::bad_request(ui.say("too-much-to-print")));
            }
            if is_wanted(&order) { &mut batch.orders } else { &mut batch.left_out }
                .push(packing::as_confirmed(order, settings));
        }
        Ok(batch)
    }
}

fn is_stopped(order: &QueuedOrder) -> bool {
    matches!(order.progress.state(), State::Held | State::Failed) || order.progress.is_cancelled_or_soon()
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "pick-list.html")]
struct PickListPage<'a> {
    ui: Ui,
    batch: &'a Batch,
    picks: Vec<Pick<'a>>,
}

pub async fn pick_list(app: App, ui: Ui, Query(fields): Query<Vec<(String, String)>>) -> Page {
    app.read(move |store, settings| {
        let is_to_pick = |order: &QueuedOrder| !is_stopped(order) && packing::is_to_pack(order);
        let batch = &Batch::of(store, settings, &ui, &Selection(fields), is_to_pick)?;
        Ok(render(&PickListPage { ui, batch, picks: packing::pick_list(&batch.orders) }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "slips.html")]
struct SlipsPage {
    ui: Ui,
    batch: Batch,
}

/// An order that is done gets one too, since a slip is often printed after the packing.
pub async fn slips(app: App, ui: Ui, Query(fields): Query<Vec<(String, String)>>) -> Page {
    app.read(move |store, settings| {
        let batch = Batch::of(store, settings, &ui, &Selection(fields), |order| !is_stopped(order))?;
        Ok(render(&SlipsPage { ui, batch }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "pack.html")]
struct PackPage {
    ui: Ui,
    queued: QueuedOrder,
    stage: String,
}

pub async fn form(app: App, ui: Ui, Path(seq): Path<Seq>) -> Page {
    app.read(move |store, settings| {
        let queued = desk::orders::get(store, seq)?;
        let lane = packing::waiting_at(&queued, &settings.plan);
        let stage =
            lane.ok_or_else(|| Problem::new(StatusCode::CONFLICT, ui.say("not-to-pack")))?.stage.clone();
        Ok(render(&PackPage { ui, queued: packing::as_confirmed(queued, settings), stage }))
    })
    .await
}

pub async fn submit(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Redirect, Problem> {
    let form: HashMap<String, String> = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    let text = |name: &str| form.get(name).and_then(|value| typed(value)).map(String::from);
    let mut quantities = BTreeMap::new();
    for (name, value) in &form {
        if let Some(Ok(index)) = name.strip_prefix("quantity-").map(str::parse::<usize>) {
            let unread = |_| {
                Problem::bad_request(format!("line {}: the quantity is no number", index.saturating_add(1)))
            };
            quantities.insert(index, value.trim().parse().map_err(unread)?);
        }
    }
    let packed = Packed {
        lane: Lane::of(&text("stage").unwrap_or_default()),
        revision: text("revision").and_then(|revision| revision.parse().ok()).unwrap_or(0),
        quantities,
        carrier: text("carrier"),
        tracking: text("tracking"),
    };
    app.write(move |store, settings, _| {
        packing::pack(&mut Desk { store, settings, actor: &actor }, seq, &packed)?;
        Ok(Redirect::to(&format!("/orders/{seq}")))
    })
    .await
}
