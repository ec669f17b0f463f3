//! The operator's page, the API and the metrics. They call the same code as the command line.

mod api;
mod app;
mod auth;
mod body;
mod cxml;
mod metrics;
mod middleware;
mod page;
mod problem;
mod server;

use std::sync::Arc;

use axum::Router;
use axum::http::StatusCode;
use axum::middleware::{from_fn_with_state, map_response};
use axum::routing::{get, post};
use tokio::net::TcpListener;

pub use auth::{Keys, KeysError};

use crate::desk::Live;
use app::{App, Shared};
use problem::Problem;

pub async fn serve(listener: TcpListener, keys: Arc<Keys>, live: Live) {
    let shared = Arc::new(Shared::new(keys, live));
    let router = Router::new()
        .merge(api::routes())
        .merge(page::routes())
        .route("/metrics", get(metrics::metrics))
        .fallback(async || Problem::new(StatusCode::NOT_FOUND, "there is nothing at this address"))
        .layer(from_fn_with_state(shared.clone(), middleware::guard))
        .route("/healthz", get(metrics::health))
        .route("/cxml/{source}", post(cxml::post))
        .route("/login", get(page::login::by_link).post(page::login::by_form))
        .route("/language", get(page::login::choose_language))
        .layer(from_fn_with_state(shared.clone(), middleware::dress))
        .layer(map_response(middleware::secure))
        .with_state(shared);
    server::run(listener, router).await;
}
