//! The API's routes, and the OpenAPI document that is generated from their code.

mod changes;
pub mod download;
mod files;
mod many;
pub mod orders;
mod paging;
mod stages;
mod tables;
mod work;

use std::sync::Arc;

use axum::routing::{get, post};
use axum::{Json, Router};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, ResponseBuilder};
use utoipa::{Modify, OpenApi};

use super::{App, Problem, Shared, metrics};
use crate::base::calendar::Timestamp;
use crate::desk::Status;

#[derive(OpenApi)]
#[openapi(
    paths(
        orders::list, orders::show, orders::attachment, orders::answer_text, orders::export, work::operate, work::claim, work::answer, work::correct_shipment, files::list, files::upload,
        many::orders, many::files, stages::switch, tables::list, tables::add, tables::remove, changes::list, changes::decide, changes::amend, changes::revision,
        files::show, files::original, files::replay, files::dismiss, status, metrics::metrics, metrics::health,
    ),
    components(schemas(Problem, crate::order::check::tables::TableKind, crate::desk::Operation, many::FileOperation, crate::desk::stages::Switch, crate::desk::changes::Decision, work::AnswerKind, crate::output::export::Format)),
    modifiers(&Common),
    security(("token" = [])),
)]
struct Document;

/// Adds what all routes share: the token, and errors as problem+json.
struct Common;

impl Modify for Common {
    fn modify(&self, document: &mut openapi::OpenApi) {
        let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
        document.components.get_or_insert_default().add_security_scheme("token", bearer);
        let problem = ResponseBuilder::new()
            .description("400 bad request, 401 no token, 403 read-only token, 404 unknown, 409 not allowed now, 413 too large, 503 the queue failed")
            .content("application/problem+json", Content::new(Some(Ref::from_schema_name("Problem"))))
            .build();
        for operation in
            document.paths.paths.values_mut().flat_map(|path| path.get.iter_mut().chain(&mut path.post))
        {
            operation.responses.responses.insert("default".into(), problem.clone().into());
        }
    }
}

/// With what the daemon itself posts, which has no route to be generated from.
fn document() -> serde_json::Value {
    let mut document = serde_json::to_value(Document::openapi()).expect("it has only text for keys");
    document["webhooks"] = serde_json::from_str(include_str!("webhooks.json")).expect("it is tested");
    document
}

pub fn routes() -> Router<Arc<Shared>> {
    Router::new()
        .route("/api/v1/openapi.json", get(async || Json(document())))
        .route("/api/v1/status", get(status))
        .route("/api/v1/orders", get(orders::list))
        .route("/api/v1/orders/{seq}", get(orders::show))
        .route("/api/v1/orders/{seq}/attachments/{number}", get(orders::attachment))
        .route("/api/v1/orders/{seq}/{command}", post(work::operate))
        .route("/api/v1/orders/{seq}/amend", post(changes::amend))
        .route("/api/v1/orders/{seq}/change/{decision}", post(changes::decide))
        .route("/api/v1/orders/{seq}/revisions/{number}", get(changes::revision))
        .route("/api/v1/orders/{seq}/shipment/correct", post(work::correct_shipment))
        .route("/api/v1/answers/{id}", get(orders::answer_text))
        .route("/api/v1/changes", get(changes::list))
        .route("/api/v1/bulk/orders/{command}", post(many::orders))
        .route("/api/v1/bulk/files/{command}", post(many::files))
        .route("/api/v1/stages/{name}/{switch}", post(stages::switch))
        .route("/api/v1/tables/{source}/{kind}", get(tables::list).post(tables::add))
        .route("/api/v1/tables/{source}/{kind}/remove", post(tables::remove))
        .route("/api/v1/export", get(orders::export))
        .route("/api/v1/claims", post(work::claim))
        .route("/api/v1/claims/{token}/{answer}", post(work::answer))
        .route("/api/v1/files", get(files::list).post(files::upload))
        .route("/api/v1/files/{id}", get(files::show))
        .route("/api/v1/files/{id}/original", get(files::original))
        .route("/api/v1/files/{id}/replay", post(files::replay))
        .route("/api/v1/files/{id}/dismiss", post(files::dismiss))
}

/// What `orderdrop status --json` prints, for this daemon.
#[utoipa::path(get, path = "/api/v1/status", tag = "daemon", responses((status = 200, description = "The state of things", body = Status)))]
async fn status(app: App) -> Json<Status> {
    Json(app.status(Timestamp::now()).await.0)
}
