//! Drafting a mapping for a refused file, by choosing each field from its values.

use std::collections::BTreeMap;

use askama::Template;
use axum::extract::{Path, Query};
use axum::response::{IntoResponse, Response};

use super::preview::Preview;
use super::render::{filters, render};
use super::ui::Ui;
use crate::desk;
use crate::document::{Draft, Reader};
use crate::order::queued::FileId;
use crate::store::FileRecord;
use crate::web::api::download::download;
use crate::web::{App, Problem};

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "mapping.html")]
struct MappingPage {
    ui: Ui,
    file: FileRecord,
    draft: Draft,
    /// Of the file that is downloaded.
    name: String,
    preview: Preview,
}

impl MappingPage {
    fn title_of(&self, key: &str) -> String {
        let field = key.split('.').next_back().unwrap_or_default().replace('_', "-");
        match key.split('.').next() {
            _ if field == "at" => self.ui.say("mapping-lines"),
            _ if field == "delivery-date" => self.ui.say("mapping-delivery-date"),
            Some("ship_to") => format!("{}: {}", self.ui.say("ship-to"), self.ui.word("field", field)),
            _ => self.ui.word("field", field),
        }
    }
}

pub async fn show(
    app: App,
    ui: Ui,
    Path(id): Path<FileId>,
    Query(wishes): Query<BTreeMap<String, String>>,
) -> Result<Response, Problem> {
    app.read(move |store, settings| {
        let (file, bytes) = (desk::files::get(store, id)?, desk::files::original(store, id)?);
        let reader = settings.reader_of(&file.source);
        let draft =
            Draft::of(&reader, &bytes, &wishes).map_err(|_| Problem::bad_request(ui.say("mapping-none")))?;
        let name = Draft::name_for(&file.source);
        let text = draft.to_toml(&name);
        if wishes.contains_key("download") {
            return Ok(download(id, &name, "toml", text.into()));
        }
        let mappings = vec![text.parse().map_err(Problem::bad_request)?];
        let preview = Preview { ui: ui.clone(), reading: Reader { mappings, ..reader }.read(&bytes) };
        Ok(render(&MappingPage { ui, file, draft, name, preview }).into_response())
    })
    .await
}
