//! A source's places, customers and items, and the form that adds a row.

use std::collections::BTreeMap;

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Query;
use axum::response::{IntoResponse, Redirect, Response};
use serde::{Deserialize, Serialize};

use super::render::{Page, ROWS_ON_A_PAGE, filters, link, render};
use super::ui::Ui;
use crate::desk::tables::{self, ListedRow};
use crate::desk::{self, Desk, Replay};
use crate::order::check::tables::{TableKind, TableRow};
use crate::order::queued::FileId;
use crate::settings::Settings;
use crate::store::Store;
use crate::store::table_rows::Edit;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const EDITS_SHOWN: usize = 20;
const MAX_FORM_BYTES: u64 = 16 << 10;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    pub source: Option<String>,
    pub kind: Option<TableKind>,
    pub q: String,
    /// A refused file, and the code for which it wants a row.
    pub file: Option<FileId>,
    pub code: String,
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "tables.html")]
struct TablesPage {
    ui: Ui,
    view: View,
    source: String,
    sources: Vec<String>,
    kind: TableKind,
    rows: Vec<ListedRow>,
    edits: Vec<Edit>,
    /// What the form is to hold, by column.
    typed: BTreeMap<String, String>,
    fault: Option<String>,
}

impl TablesPage {
    fn new(store: &mut Store, settings: &Settings, ui: Ui, view: View) -> Result<Self, Problem> {
        let sources: Vec<_> = settings.sources.iter().map(|source| source.name.clone()).collect();
        let (source, kind) =
            (view.source.clone().unwrap_or(sources[0].clone()), view.kind.unwrap_or(TableKind::Places));
        let rows = tables::list(store, settings, &source, kind, &view.q, ROWS_ON_A_PAGE)?;
        let edits = tables::history(store, &source, kind, EDITS_SHOWN)?;
        let typed = [(kind.columns()[0].into(), view.code.clone())].into();
        Ok(Self { ui, view, source, sources, kind, rows, edits, typed, fault: None })
    }

    fn typed(&self, column: &str) -> &str {
        self.typed.get(column).map_or("", String::as_str)
    }

    fn title_of(&self, column: &str) -> String {
        self.ui.word("column", column.replace('_', "-"))
    }
}

pub async fn show(app: App, ui: Ui, Query(view): Query<View>) -> Page {
    app.read(move |store, settings| Ok(render(&TablesPage::new(store, settings, ui, view)?))).await
}

/// A new row also takes every file that waited for it.
pub async fn edit(
    app: App,
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Query(view): Query<View>,
    body: Body,
) -> Result<Response, Problem> {
    let mut typed: BTreeMap<String, String> = body::form(body, MAX_FORM_BYTES).await?;
    app.write(move |store, settings, printer| {
        let page = TablesPage::new(store, settings, ui, view)?;
        let (source, kind) = (&page.source, page.kind);
        let mut next = link("/tables", &View { file: None, code: String::new(), ..page.view.clone() });
        if typed.remove("remove").is_some() {
            let data = typed.into_iter().map(|(column, cell)| (column, cell.into())).collect();
            tables::remove(&mut Desk { store, settings, actor: &actor }, source, kind, &data)?;
            return Ok(Redirect::to(&next).into_response());
        }
        let row = match TableRow::new(
            kind,
            kind.columns().iter().map(|column| typed.get(*column).map_or("", String::as_str)),
        ) {
            Ok(row) => row,
            Err(fault) => {
                let fault = Some(fault.say(page.ui.language));
                return Ok(render(&TablesPage { typed, fault, ..page }).into_response());
            }
        };
        tables::add(&mut Desk { store, settings, actor: &actor }, source, &row)?;
        for id in tables::waiting_for(store, settings, source, &row)? {
            let again = desk::replay(
                store,
                settings,
                Replay { id, actor: &actor, options: Default::default(), corrected: None },
            )?;
            printer.print_if_room(&again.printed);
            if page.view.file == Some(id) {
                next = format!("/files/{}", again.receipt.id);
            }
        }
        Ok(Redirect::to(&next).into_response())
    })
    .await
}
