//! Reading orders.

use std::io::{self, BufWriter, Write};
use std::ops::Not;

use axum::Json;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::http::header;
use axum::response::{AppendHeaders, IntoResponse};
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;
use utoipa::{IntoParams, ToSchema};

use super::download::{download, harmless_ending};
use super::paging::page_size;
use crate::base::calendar::{Date, Timestamp};
use crate::base::text::printable;
use crate::desk::{self, Download};
use crate::order::compare::search::Words;
use crate::order::life::State;
use crate::order::queued::{OrderJson, OrderWithHistory, QueuedOrder, Seq};
use crate::output::export::Format;
use crate::store::{OrderQuery, Store, StoreError};
use crate::template::{Kind, Rendered};
use crate::web::{App, Problem};

/// An empty value, as a form sends it, counts as none.
#[derive(Clone, Default, Serialize, Deserialize, IntoParams)]
#[serde(default, deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    /// An order's whole id, if any order has it. Otherwise the same as `search`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub q: String,
    /// Words that must each be part of an id, customer, contact, address, item, reference, note, tracking number or file name.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub search: String,
    /// Only unfinished orders that must ship by this day: 2026-03-01, today or tomorrow.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub deliver_by: String,
    /// queued, active, held, done, failed or cancelled.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub state: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub stage: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub source: String,
    /// Part of the customer's name, in any letter case.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub customer: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub id: String,
    /// Received since a day in UTC, an instant in RFC 3339, or a time ago such as 36h.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub since: String,
    /// Only orders that were shipped with less than was ordered.
    #[serde(skip_serializing_if = "Not::not")]
    pub short: bool,
    /// Only back orders that have not finished.
    #[serde(skip_serializing_if = "Not::not")]
    pub back_orders: bool,
    /// Only orders whose sender should know something that its format cannot tell.
    #[serde(skip_serializing_if = "Not::not")]
    pub untold: bool,
    /// Only unfinished orders that name no day to ship by.
    #[serde(skip_serializing_if = "Not::not")]
    pub undated: bool,
    /// Only queued orders that are not packed, and whose slip is not printed or is outdated.
    #[serde(skip_serializing_if = "Not::not")]
    pub unprinted: bool,
    /// The `next` of the page before, which is the seq of its last order.
    #[serde(alias = "after")]
    pub cursor: Option<i64>,
    /// Orders on a page, up to 1000; 100 if left out.
    pub limit: Option<usize>,
    /// For an export.
    #[param(inline)]
    pub format: Option<Format>,
}

impl Filter {
    pub fn query(&self, store: &mut Store) -> Result<OrderQuery, Problem> {
        let given =
            |value: &str| Some(printable(value.trim()).into_owned()).filter(|value| !value.is_empty());
        let state = given(&self.state).map(|state| {
            let known = State::ALL.into_iter().find(|known| known.as_str() == state);
            known.ok_or_else(|| {
                Problem::bad_request(format!(
                    "`state` is one of {}",
                    State::ALL.map(State::as_str).join(", ")
                ))
            })
        });
        let since = given(&self.since).map(|since| {
            Timestamp::from_words(&since).map_err(|how| Problem::bad_request(format!("`since`: {how}")))
        });
        let deliver_by = given(&self.deliver_by).map(|day| {
            Date::from_words(&day).map_err(|how| Problem::bad_request(format!("`deliver_by`: {how}")))
        });
        let mut id = given(&self.id);
        let mut q = given(&self.q);
        if id.is_none() && q.is_some() && desk::orders::is_an_id(store, q.as_deref().unwrap_or_default())? {
            id = q.take();
        }
        let words: Vec<_> = q.into_iter().chain(given(&self.search)).collect();
        Ok(OrderQuery {
            search: (!words.is_empty()).then(|| Words::of(&words.join(" "))),
            deliver_by: deliver_by.transpose()?,
            state: state.transpose()?,
            stage: given(&self.stage),
            source: given(&self.source),
            customer: given(&self.customer),
            id,
            received_since: since.transpose()?,
            is_short: self.short,
            is_back_order: self.back_orders,
            is_untold: self.untold,
            is_undated: self.undated,
            is_unprinted: self.unprinted,
            after: self.cursor,
            limit: page_size(self.limit),
            ..OrderQuery::default()
        })
    }
}

#[derive(Serialize, ToSchema)]
pub struct OrderPage {
    #[schema(value_type = Vec<OrderJson>)]
    orders: Vec<QueuedOrder>,
    /// The `cursor` of the next page; null on the last.
    next: Option<String>,
    /// Says if the filter names a source or a stage that the settings lack.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    warnings: Vec<String>,
}

/// A page of orders, in the order of the queue.
#[utoipa::path(get, path = "/api/v1/orders", operation_id = "list_orders", params(Filter), responses((status = 200, description = "A page of orders", body = OrderPage)))]
pub async fn list(app: App, Query(filter): Query<Filter>) -> Result<Json<OrderPage>, Problem> {
    app.read(move |store, settings| {
        let query = filter.query(store)?;
        let warnings = desk::unknown_names(&query, settings);
        let (orders, next) = desk::orders::page(store, query)?;
        Ok(Json(OrderPage { orders, next: next.map(|seq| seq.to_string()), warnings }))
    })
    .await
}

/// One order, with its history.
#[utoipa::path(get, path = "/api/v1/orders/{seq}", operation_id = "show_order", params(("seq" = i64, Path)), responses((status = 200, description = "The order and its history", body = OrderWithHistory)))]
pub async fn show(app: App, Path(seq): Path<Seq>) -> Result<Json<OrderWithHistory>, Problem> {
    app.read(move |store, _| Ok(Json(desk::orders::with_history(store, seq)?))).await
}

/// An attachment that is inside the order's file, as a download. They count from 1.
#[utoipa::path(get, path = "/api/v1/orders/{seq}/attachments/{number}", params(("seq" = i64, Path), ("number" = usize, Path)), responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn attachment(
    app: App,
    Path((seq, number)): Path<(Seq, usize)>,
) -> Result<impl IntoResponse, Problem> {
    let Download { name, bytes } =
        app.read(move |store, settings| Ok(desk::attachment(store, settings, seq, number)?)).await?;
    let name = name.unwrap_or("attachment".into());
    Ok(download(seq, &name, harmless_ending(&name), bytes))
}

/// The text of an answer to a sender, as a download, with our secret masked.
#[utoipa::path(get, path = "/api/v1/answers/{id}", operation_id = "answer_text", params(("id" = String, Path)),
    responses((status = 200, description = "The text", content_type = "application/octet-stream")))]
pub async fn answer_text(app: App, Path(id): Path<String>) -> Result<impl IntoResponse, Problem> {
    let (answer, text) = app.read(move |store, _| Ok(desk::answer_with_text(store, &id)?)).await?;
    let kind = Kind::of_ending(&text.ending).unwrap_or(Kind::Text);
    let bytes =
        Rendered { text: text.masked(), kind }.into_bytes(app.settings().reader_of(&answer.source).encoding);
    Ok(download(answer.file_id, answer.says.as_str(), &text.ending, bytes))
}

/// All orders that match, as a download.
#[utoipa::path(get, path = "/api/v1/export", params(Filter), responses((status = 200, description = "The orders, in JSON unless `format` says otherwise")))]
pub async fn export(app: App, Query(filter): Query<Filter>) -> Result<impl IntoResponse, Problem> {
    let format = filter.format.unwrap_or(Format::Json);
    let query = app.read(move |store, _| filter.query(store)).await?;
    let warnings = desk::unknown_names(&query, &app.settings());
    let warnings = warnings
        .into_iter()
        .map(|warning| ("orderdrop-warning", warning.replace(|c: char| !c.is_ascii(), "?")));
    let (pieces, mut taken) = mpsc::channel(4);
    tokio::spawn(async move {
        let out = Pieces(pieces.clone());
        let written = app.exports.run(move |store| -> Result<(), Broken> {
            let mut out = BufWriter::with_capacity(64 << 10, out);
            let mut export = format.start(&mut out)?;
            desk::orders::for_each(store, query, |order| Ok::<_, Broken>(export.add(order)?))?;
            Ok(export.finish()?)
        });
        // An error in the body breaks the connection, so half an export never looks whole.
        if let Err(Broken(error)) = written.await {
            let _ = pieces.send(Err(error)).await;
        }
    });
    let download = format!("attachment; filename=\"orders.{}\"", format.extension());
    let body = Body::from_stream(futures_util::stream::poll_fn(move |context| taken.poll_recv(context)));
    let headers =
        [(header::CONTENT_TYPE, format.media_type().into()), (header::CONTENT_DISPOSITION, download)];
    Ok((headers, AppendHeaders(warnings), body))
}

struct Pieces(mpsc::Sender<io::Result<Vec<u8>>>);

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .blocking_send(Ok(bytes.into()))
            .map(|()| bytes.len())
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Broken(#[from] io::Error);

impl From<StoreError> for Broken {
    fn from(error: StoreError) -> Self {
        Self(io::Error::other(error))
    }
}
