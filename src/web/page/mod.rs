//! The operator's page: templates on the server, and one small script for what only a browser can do.
//!
//! Style and script are inside each page, so that even the login needs no route without a token.

mod amend;
mod files;
mod listing;
pub mod login;
mod orders;
mod overview;
pub mod render;

use std::sync::{Arc, LazyLock};

use askama::Template;
use axum::Router;
use axum::http::{HeaderValue, StatusCode};
use axum::response::Html;
use axum::routing::{get, post};
use base64::Engine;
use sha2::{Digest, Sha256};

use super::{Problem, Shared};
use render::{SCRIPT, STYLE, filters, render};

pub fn routes() -> Router<Arc<Shared>> {
    Router::new()
        .route("/", get(overview::show))
        .route("/orders", get(orders::list))
        .route("/orders/{seq}", get(orders::show).post(orders::operate))
        .route("/orders/{seq}/change", post(orders::decide))
        .route("/orders/{seq}/amend", get(amend::show).post(amend::submit))
        .route("/stages/{name}", post(overview::switch_stage))
        .route("/files", get(files::list))
        .route("/files/{id}", get(files::show).post(files::act))
        .route("/logout", post(login::logout))
}

/// Only our own style and script run, and nothing is loaded from anywhere.
pub fn content_security_policy() -> HeaderValue {
    static POLICY: LazyLock<HeaderValue> = LazyLock::new(|| {
        let [style, script] = [STYLE, SCRIPT]
            .map(|text| base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text)));
        let policy = format!(
            "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; img-src data:; \
             connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
        );
        policy.try_into().expect("base64 is fit for a header")
    });
    POLICY.clone()
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "problem.html")]
struct ProblemPage<'a> {
    problem: &'a Problem,
}

/// `wanted` is the address to go on to after logging in.
pub fn for_problem(problem: &Problem, wanted: Option<String>) -> Html<String> {
    if problem.status == StatusCode::UNAUTHORIZED {
        login::form(problem, wanted)
    } else {
        render(&ProblemPage { problem })
    }
}
