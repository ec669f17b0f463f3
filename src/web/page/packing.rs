//! The form that says what of an order is packed, was really shipped, or is promised.
//!
//! A quantity that is not as promised leads to a second page, and nothing is done until that is confirmed.

use std::collections::{BTreeMap, HashMap};

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rust_decimal::Decimal;
use serde::Deserialize;

use super::facts;
use super::render::{LINES_SHOWN, MAX_LARGE_FORM_BYTES, filters, link, render, typed};
use super::ui::Ui;
use crate::base::calendar::Date;
use crate::desk::packing::{self, GoodsForm, Purpose};
use crate::desk::slips::{self, Scanned};
use crate::desk::{self, Desk, shipments};
use crate::order::life::State;
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::shipment::Rest;
use crate::order::shipment::rows::Row;
use crate::settings::Settings;
use crate::web::auth::Caller;
use crate::web::auth::session::cookies;
use crate::web::{App, Problem, body};

/// A bench mostly hands its parcels to one carrier.
const CARRIER_COOKIE: &str = "orderdrop_carrier";
const MOST_CHARS_OF_CARRIER: usize = 100;

/// The last part of each form's address, which also names its messages.
const PURPOSES: [(Purpose, &str); 4] = [
    (Purpose::Pack, "pack"),
    (Purpose::PackByHand, "by-hand"),
    (Purpose::Correct, "correct"),
    (Purpose::Promise, "promise"),
];

fn purpose_named(name: &str) -> Result<(Purpose, &'static str), Problem> {
    let found = PURPOSES.into_iter().find(|(_, known)| *known == name);
    found.ok_or_else(|| Problem::new(StatusCode::NOT_FOUND, "there is no such page"))
}

/// The stage that the form is for, unless the order has no use for that form now.
pub fn stage_for(purpose: Purpose, queued: &QueuedOrder, settings: &Settings) -> Option<String> {
    let progress = &queued.progress;
    let lane = match purpose {
        Purpose::Pack => packing::waiting_at(queued, &settings.plan),
        Purpose::PackByHand => packing::packed_by_hand_at(queued, &settings.plan),
        Purpose::Promise => progress.open_wait().filter(|_| !progress.is_packed()).map(|step| &step.lane),
        Purpose::Correct => return (progress.state() == State::Done).then(String::new),
    };
    lane.map(|lane| lane.stage.clone())
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "pack.html")]
struct FormPage<'a> {
    ui: Ui,
    purpose: Purpose,
    name: &'static str,
    queued: &'a QueuedOrder,
    rows: Vec<(Row<'a>, Decimal)>,
    form: GoodsForm,
    /// Whether the buyer gets a document that says what this form does.
    is_told: bool,
}

#[derive(Deserialize)]
pub struct Scan {
    code: String,
}

/// Where a scanned slip leads. What is no slip's code is searched for.
pub async fn scan(app: App, Query(Scan { code }): Query<Scan>) -> Result<Redirect, Problem> {
    app.read(move |store, settings| {
        Ok(Redirect::to(&match slips::scan(store, &settings.plan, code.trim())? {
            Scanned::ToPack(seq, revision) => format!("/orders/{seq}/pack?slip={revision}"),
            Scanned::Other(seq) => format!("/orders/{seq}"),
            Scanned::Unclear => link("/orders", &[("q", code.trim().trim_start_matches('#'))]),
        }))
    })
    .await
}

#[derive(Deserialize)]
pub struct InHand {
    /// The revision of the slip that was scanned.
    slip: Option<u32>,
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "outdated-slip.html")]
struct OutdatedSlipPage<'a> {
    ui: Ui,
    queued: &'a QueuedOrder,
}

pub async fn show(
    app: App,
    ui: Ui,
    headers: HeaderMap,
    Path((seq, name)): Path<(Seq, String)>,
    Query(InHand { slip }): Query<InHand>,
) -> Result<Response, Problem> {
    let (purpose, name) = purpose_named(&name)?;
    let last_carrier = cookies(&headers, CARRIER_COOKIE).next();
    let last_carrier =
        last_carrier.map(|carrier| percent_decode_str(carrier).decode_utf8_lossy().into_owned());
    app.read(move |store, settings| {
        let queued = &desk::orders::get(store, seq)?;
        let why_not = if purpose == Purpose::Pack { "not-to-pack" } else { "not-as-it-is" };
        let stage = stage_for(purpose, queued, settings)
            .ok_or_else(|| Problem::new(StatusCode::CONFLICT, ui.say(why_not)))?;
        let is_outdated = slip.is_some_and(|slip| slip != queued.progress.revision())
            || queued.progress.has_outdated_slip();
        if purpose == Purpose::Pack && is_outdated {
            return Ok((StatusCode::CONFLICT, render(&OutdatedSlipPage { ui, queued })).into_response());
        }
        let parcels = shipments::shipment_of(queued, &settings.plan).unwrap_or_default().parcels;
        let usual_carrier = queued
            .order
            .more
            .delivery
            .carrier
            .clone()
            .or(last_carrier)
            .filter(|_| purpose != Purpose::Correct);
        let form = GoodsForm {
            stage,
            revision: queued.progress.revision(),
            carrier: parcels.iter().find_map(|parcel| parcel.carrier.clone()).or(usual_carrier),
            tracking: parcels.into_iter().filter_map(|parcel| parcel.tracking).collect(),
            ..GoodsForm::default()
        };
        let has_stage_to_tell = if purpose == Purpose::Promise {
            settings.confirming_stage().is_some()
        } else {
            settings.has_advising_stage()
        };
        Ok(render(&FormPage {
            rows: packing::rows_with_quantities(queued, &settings.plan),
            is_told: has_stage_to_tell && settings.answers(&queued.source),
            ui,
            purpose,
            name,
            queued,
            form,
        })
        .into_response())
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "pack-confirm.html")]
struct ConfirmPage<'a> {
    ui: Ui,
    name: &'static str,
    queued: &'a QueuedOrder,
    /// Those whose quantity is not as promised.
    rows: Vec<(Row<'a>, Decimal)>,
    /// The fields of the first page, to be sent again.
    fields: BTreeMap<String, String>,
    makes_back_orders: bool,
}

impl ConfirmPage<'_> {
    fn short_rows(&self) -> impl Iterator<Item = &Row<'_>> {
        self.rows.iter().filter(|(row, quantity)| *quantity < row.promised).map(|(row, _)| row)
    }

    fn is_short(&self) -> bool {
        self.short_rows().next().is_some()
    }

    fn are_parts_forbidden(&self) -> bool {
        self.short_rows().any(|row| self.queued.order.forbids_parts_of(row.line))
    }
}

fn read_form(fields: &HashMap<String, String>, ui: &Ui) -> Result<GoodsForm, Problem> {
    let text = |name: &str| fields.get(name).and_then(|value| typed(value));
    let mut form = GoodsForm {
        stage: text("stage").unwrap_or_default().into(),
        revision: text("revision").and_then(|revision| revision.parse().ok()).unwrap_or(0),
        carrier: text("carrier").map(String::from),
        tracking: text("tracking").unwrap_or_default().lines().filter_map(typed).map(String::from).collect(),
        rest: [("later", Rest::Later), ("never", Rest::Never)]
            .into_iter()
            .find(|(name, _)| text("rest") == Some(name))
            .map(|(_, rest)| rest),
        reason: text("reason").map(String::from),
        ..GoodsForm::default()
    };
    for (name, value) in fields {
        let Some((field, Ok(index))) =
            name.split_once('-').map(|(field, index)| (field, index.parse::<usize>()))
        else {
            continue;
        };
        let unread = || Problem::bad_request(ui.say_with("row-unread", index.saturating_add(1)));
        match (field, typed(value)) {
            ("quantity", value) => drop(
                form.quantities.insert(index, value.and_then(|value| value.parse().ok()).ok_or_else(unread)?),
            ),
            ("day", Some(value)) => drop(form.days.insert(index, Date::from_iso(value).ok_or_else(unread)?)),
            _ => {}
        }
    }
    Ok(form)
}

fn remember_carrier(carrier: &str) -> (HeaderName, String) {
    const A_YEAR_IN_SECONDS: u32 = 365 * 24 * 3600;
    let carrier: String = carrier.chars().take(MOST_CHARS_OF_CARRIER).collect();
    let value = utf8_percent_encode(&carrier, NON_ALPHANUMERIC);
    (
        header::SET_COOKIE,
        format!("{CARRIER_COOKIE}={value}; Path=/; Max-Age={A_YEAR_IN_SECONDS}; HttpOnly; SameSite=Strict"),
    )
}

pub async fn submit(
    app: App,
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((seq, name)): Path<(Seq, String)>,
    body: Body,
) -> Result<Response, Problem> {
    let (purpose, name) = purpose_named(&name)?;
    let fields: HashMap<String, String> = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    let form = read_form(&fields, &ui)?;
    let is_confirmed = form.rest.is_some() || fields.contains_key("confirmed");
    app.write(move |store, settings, _| {
        let queued = &desk::orders::get(store, seq)?;
        let (mut rows, is_altered) = form.filled_rows(queued, &settings.plan);
        rows.retain(|(row, quantity)| *quantity != row.promised);
        let is_current =
            queued.progress.revision() == form.revision && stage_for(purpose, queued, settings).is_some();
        if is_altered && !rows.is_empty() && !is_confirmed && is_current {
            let makes_back_orders = shipments::makes_back_orders(&settings.plan);
            let fields = fields.into_iter().collect();
            return Ok(
                render(&ConfirmPage { ui, name, queued, rows, fields, makes_back_orders }).into_response()
            );
        }
        packing::hand_in(&mut Desk { store, settings, actor: &actor }, seq, purpose, &form)?;
        // What a buyer asks for says nothing of the next order.
        let is_own_choice = |carrier: &&String| Some(*carrier) != queued.order.more.delivery.carrier.as_ref();
        let carrier = form.carrier.as_ref().filter(is_own_choice).filter(|_| purpose != Purpose::Correct);
        let cookie = AppendHeaders(carrier.map(|carrier| remember_carrier(carrier)));
        Ok((cookie, Redirect::to(&format!("/orders/{seq}"))).into_response())
    })
    .await
}
