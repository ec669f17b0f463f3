//! A source's places, customers and items.

use axum::body::Body;
use axum::extract::{Path, Query};
use axum::http::StatusCode;
use axum::{Extension, Json};
use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::IntoParams;

use crate::desk::Desk;
use crate::desk::tables::{self, ListedRow};
use crate::order::check::tables::TableKind;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Search {
    /// Only the rows that hold each of these words.
    search: Option<String>,
}

/// The rows of the queue and of the source's file, by their codes.
#[utoipa::path(get, path = "/api/v1/tables/{source}/{kind}", operation_id = "list_rows", params(("source" = String, Path), ("kind" = TableKind, Path), Search), responses((status = 200, description = "The rows", body = Vec<ListedRow>)))]
pub async fn list(
    app: App,
    Path((source, kind)): Path<(String, TableKind)>,
    Query(query): Query<Search>,
) -> Result<Json<Vec<ListedRow>>, Problem> {
    let search = query.search.unwrap_or_default();
    app.read(move |store, settings| {
        Ok(Json(tables::list(store, settings, &source, kind, &search, usize::MAX)?))
    })
    .await
}

/// Keeps a row in the queue, in place of any with its code and buyer. The body is an object by column.
#[utoipa::path(post, path = "/api/v1/tables/{source}/{kind}", operation_id = "add_row", params(("source" = String, Path), ("kind" = TableKind, Path)), request_body = Object, responses((status = 201, description = "The row", body = ListedRow)))]
pub async fn add(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((source, kind)): Path<(String, TableKind)>,
    body: Body,
) -> Result<(StatusCode, Json<ListedRow>), Problem> {
    let row = tables::row_of(kind, &body::json(body).await?)?;
    app.write(move |store, settings, _| {
        Ok((
            StatusCode::CREATED,
            Json(tables::add(&mut Desk { store, settings, actor: &actor }, &source, &row)?),
        ))
    })
    .await
}

/// Removes a row that the queue keeps. The body has its code, and its `customer_id` if it has one.
#[utoipa::path(post, path = "/api/v1/tables/{source}/{kind}/remove", operation_id = "remove_row", params(("source" = String, Path), ("kind" = TableKind, Path)), request_body = Object, responses((status = 200, description = "The row as it was", body = ListedRow)))]
pub async fn remove(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((source, kind)): Path<(String, TableKind)>,
    body: Body,
) -> Result<Json<ListedRow>, Problem> {
    let data: Map<String, Value> = body::json(body).await?;
    app.write(move |store, settings, _| {
        Ok(Json(tables::remove(&mut Desk { store, settings, actor: &actor }, &source, kind, &data)?))
    })
    .await
}
