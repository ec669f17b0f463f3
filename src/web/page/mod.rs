//! The operator's page: templates on the server, and one small script for what only a browser can do.
//!
//! Style and script are inside each page, so that even the login needs no route without a token.

mod actions;
mod amend;
mod answers;
mod barcode;
mod differences;
mod facts;
mod files;
mod history;
pub mod language;
mod list_view;
mod listing;
mod lists;
pub mod login;
mod mail_link;
mod mapping;
mod new_order;
mod order;
mod order_form;
mod overview;
mod packing;
mod preview;
mod printing;
pub mod render;
mod report;
mod selection;
mod tables;
pub mod ui;
mod waiting;

use std::sync::{Arc, LazyLock};

use askama::Template;
use axum::Router;
use axum::http::{HeaderValue, StatusCode};
use axum::response::Html;
use axum::routing::{get, post};
use base64::Engine;
use sha2::{Digest, Sha256};

use super::{App, Problem, Shared};
use render::{SCRIPT, STYLE, filters, render};
use ui::Ui;

pub fn routes() -> Router<Arc<Shared>> {
    Router::new()
        .route("/", get(overview::show))
        .route("/orders", get(lists::all).post(selection::act))
        .route("/due", get(lists::due))
        .route("/pick-list", get(printing::pick_list))
        .route("/slips", get(printing::slips).post(printing::mark))
        .route("/scan", get(packing::scan))
        .route("/new-order", get(new_order::show).post(new_order::submit))
        .route("/report", get(report::show))
        .route("/report/orders", get(report::orders))
        .route("/report/workbook", get(report::workbook))
        .route("/orders/{seq}/note", post(order::note))
        .route("/labels", get(printing::labels))
        .route("/orders/{seq}/{purpose}", get(packing::show).post(packing::submit))
        .route("/orders/{seq}", get(order::show).post(order::operate))
        .route("/orders/{seq}/change", post(order::decide))
        .route("/orders/{seq}/amend", get(amend::show).post(amend::submit))
        .route("/stages/{name}", post(overview::switch_stage))
        .route("/files", get(files::list))
        .route("/files/preview", post(preview::show))
        .route("/files/{id}", get(files::show).post(files::act))
        .route("/files/{id}/report", get(files::report))
        .route("/files/{id}/mapping", get(mapping::show))
        .route("/tables", get(tables::show).post(tables::edit))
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
    ui: Ui,
    problem: &'a Problem,
}

impl ProblemPage<'_> {
    fn headline(&self) -> String {
        self.ui.try_word("problem", self.problem.status).unwrap_or_else(|| self.ui.say("problem"))
    }
}

pub async fn for_problem(app: &App, ui: Ui, problem: &Problem) -> Html<String> {
    if problem.status == StatusCode::UNAUTHORIZED {
        login::form(app, ui).await
    } else {
        render(&ProblemPage { ui, problem })
    }
}
