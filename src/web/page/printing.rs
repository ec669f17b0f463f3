//! The pick list, the packing slips and the parcels' labels.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Query;
use axum::response::Redirect;

use super::barcode::Barcode;
use super::facts;
use super::render::{MAX_LARGE_FORM_BYTES, Page, filters, render};
use super::selection::Selection;
use super::ui::Ui;
use crate::desk::picking::{self, Pick, Serves};
use crate::desk::{self, Desk, packing, shipments};
use crate::order::OrderDetail;
use crate::order::life::{Plan, State};
use crate::order::queued::QueuedOrder;
use crate::order::shipment::rows::Row;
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
            if is_wanted(&order) { &mut batch.orders } else { &mut batch.left_out }.push(order);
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
    has_bins: bool,
}

pub async fn pick_list(app: App, ui: Ui, Query(fields): Query<Vec<(String, String)>>) -> Page {
    app.read(move |store, settings| {
        let is_to_pick = |order: &QueuedOrder| !is_stopped(order) && packing::is_to_pack(order);
        let batch = &Batch::of(store, &ui, &Selection(fields), is_to_pick)?;
        let bins = picking::bins(store, settings)?;
        let picks = picking::pick_list(&batch.orders, settings, &bins);
        Ok(render(&PickListPage { has_bins: picks.iter().any(|pick| pick.bin.is_some()), ui, batch, picks }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "slips.html")]
struct SlipsPage<'a> {
    ui: Ui,
    batch: Batch,
    plan: &'a Plan,
    seller: Vec<String>,
}

impl SlipsPage<'_> {
    /// Those that are still to be picked.
    fn printed_before(&self) -> usize {
        self.batch
            .orders
            .iter()
            .filter(|queued| queued.progress.has_current_slip() && packing::is_to_pack(queued))
            .count()
    }

    fn parts_in_box(&self, row: &Row, is_packed: bool) -> Vec<OrderDetail> {
        row.parts(if is_packed { row.shipped } else { row.promised })
    }
}

/// An order that is done gets one too, since a slip is often printed after the packing.
pub async fn slips(app: App, ui: Ui, Query(fields): Query<Vec<(String, String)>>) -> Page {
    app.read(move |store, settings| {
        let batch = Batch::of(store, &ui, &Selection(fields), |order| !is_stopped(order))?;
        Ok(render(&SlipsPage { ui, batch, plan: &settings.plan, seller: settings.seller() }))
    })
    .await
}

/// Each `slip` is a seq and a revision. With `undo` they did not come out after all.
pub async fn mark(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    body: Body,
) -> Result<Redirect, Problem> {
    let fields: Vec<(String, String)> = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    let read = |slip: &str| {
        slip.split_once('.').and_then(|(seq, revision)| seq.parse().ok().zip(revision.parse().ok()))
    };
    let slips: Vec<_> =
        fields.iter().filter(|(name, _)| name == "slip").filter_map(|(_, slip)| read(slip)).collect();
    let have_printed = fields.iter().all(|(name, _)| name != "undo");
    app.write(move |store, settings, _| {
        desk::slips::mark(&mut Desk { store, settings, actor: &actor }, &slips, have_printed)?;
        Ok(Redirect::to("/orders?unprinted=true"))
    })
    .await
}
#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "labels.html")]
struct LabelsPage {
    ui: Ui,
    batch: Batch,
    seller: Vec<String>,
}

pub async fn labels(app: App, ui: Ui, Query(fields): Query<Vec<(String, String)>>) -> Page {
    app.read(move |store, settings| {
        let has_label = |order: &QueuedOrder| !is_stopped(order) && order.progress.has_labels();
        let batch = Batch::of(store, &ui, &Selection(fields), has_label)?;
        Ok(render(&LabelsPage { ui, batch, seller: settings.seller() }))
    })
    .await
}
