//! How a file would be read, shown before it is uploaded for good.

use askama::Template;
use axum::body::Body;
use axum::extract::Query;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;

use super::render::{filters, render};
use super::ui::Ui;
use crate::desk::{self, SubmitError};
use crate::document::{Reading, Syntax};
use crate::web::{App, Problem, body};

const ORDERS_SHOWN: usize = 20;
const LINES_SHOWN: usize = 10;

#[derive(Deserialize)]
pub struct Upload {
    source: Option<String>,
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "preview.html")]
pub struct Preview {
    pub ui: Ui,
    pub reading: Reading,
}

/// XML has none, since it is written by a program and reads only one way.
pub async fn show(app: App, ui: Ui, Query(upload): Query<Upload>, body: Body) -> Result<Response, Problem> {
    let _turn = app.uploads.acquire().await;
    let bytes = body::bytes(body, app.settings().intake.max_file_bytes).await?;
    app.read(move |store, settings| {
        desk::tables::refresh_all(store, settings)?;
        let name = upload.source.unwrap_or_else(|| settings.sources[0].name.clone());
        let reading =
            settings.source(&name).ok_or(SubmitError::NoSuchSource(name.clone()))?.reader.read(&bytes);
        if reading.syntax == Syntax::Xml && !reading.is_container {
            return Ok(StatusCode::NO_CONTENT.into_response());
        }
        Ok(render(&Preview { ui, reading: reading.merged() }).into_response())
    })
    .await
}
