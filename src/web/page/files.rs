//! The list of files, and one file with its findings and the ways to mend it.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::response::Redirect;
use serde::{Deserialize, Serialize};

use super::listing::{self, Row};
use super::render::{Page, ROWS_ON_A_PAGE, filters, link, render};
use crate::desk::{self, Replay, SubmitError, Submitted};
use crate::intake::Wishes;
use crate::order::finding::Finding;
use crate::order::queued::FileId;
use crate::store::{self, FileQuery, Outcome, Receipt};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const LARGEST_TO_EDIT: usize = 1 << 20;
/// A form spells a byte with up to three, and a line break with six.
const MAX_FORM_BYTES: u64 = 8 * LARGEST_TO_EDIT as u64;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Filter {
    q: String,
    /// An outcome, or `open`.
    show: String,
    before: Option<FileId>,
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "files.html")]
struct FilesPage {
    can_write: bool,
    filter: Filter,
    sources: Vec<String>,
    files: Vec<Receipt>,
    older: Option<FileId>,
}

impl FilesPage {
    fn page(&self, before: Option<FileId>) -> String {
        link("/files", &Filter { before, ..self.filter.clone() })
    }
}

pub async fn list(
    app: App,
    Extension(Caller { can_write, .. }): Extension<Caller>,
    Query(filter): Query<Filter>,
) -> Page {
    app.read(move |store, settings| {
        let (files, older) = store::files::page(
            store,
            FileQuery {
                outcome: Outcome::ALL.into_iter().find(|outcome| outcome.as_str() == filter.show),
                only_open: filter.show == "open",
                name: Some(filter.q.trim().to_owned()).filter(|name| !name.is_empty()),
                cursor: filter.before,
                newest_first: true,
                limit: ROWS_ON_A_PAGE,
            },
        )?;
        let sources = settings.sources.iter().map(|source| source.name.clone()).collect();
        Ok(render(&FilesPage { can_write, filter, sources, files, older }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "file.html")]
struct FilePage<'a> {
    can_write: bool,
    file: &'a Receipt,
    rows: Vec<Row<'a>>,
    /// The text to correct, if there is one and it is small enough.
    editable: Option<&'a str>,
}

impl FilePage<'_> {
    fn is_in_rows(&self, finding: &Finding) -> bool {
        self.rows.iter().any(|row| row.findings.contains(&finding))
    }

    /// The page offers the remedies that the report names, which are those that could work.
    fn advises(&self, flag: &str) -> bool {
        self.file.findings.iter().filter_map(|finding| finding.help.as_ref()).any(|help| help.contains(flag))
    }

    fn may_have_sound_orders(&self) -> bool {
        let names_its_order = |finding: &Finding| finding.message.contains(" (in order ");
        self.file.orders.is_empty()
            && (self.advises("--partial") || self.file.findings.iter().any(names_its_order))
    }
}

pub async fn show(
    app: App,
    Extension(Caller { can_write, .. }): Extension<Caller>,
    Path(id): Path<FileId>,
) -> Page {
    app.read(move |store, settings| {
        let file = &store::files::get(store, id)?.ok_or(SubmitError::NoSuchFile(id))?;
        let text = settings
            .reader_of(&file.source)
            .text_to_show(&store::files::original(store, id)?.unwrap_or_default());
        let editable = (1..=LARGEST_TO_EDIT).contains(&text.len()).then_some(text.as_str());
        Ok(render(&FilePage { can_write, file, rows: listing::rows(&text, &file.findings), editable }))
    })
    .await
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Action {
    Replay,
    Replace,
    AsNew,
    Partial,
    Resubmit,
    Dismiss,
}

#[derive(Deserialize)]
struct Form {
    action: Action,
    text: Option<String>,
    reason: Option<String>,
}

pub async fn act(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(id): Path<FileId>,
    body: Body,
) -> Result<Redirect, Problem> {
    let Form { action, text, reason } = body::form(body, MAX_FORM_BYTES).await?;
    let corrected = text.filter(|_| matches!(action, Action::Resubmit));
    if corrected.as_ref().is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(Problem::bad_request(
            "The text still has � where a letter could not be read. Go back and put the right letter there.",
        ));
    }
    app.write(move |store, settings, printer| {
        let shown = if let Action::Dismiss = action {
            desk::dismiss(store, id, actor, reason.as_deref().filter(|reason| !reason.trim().is_empty()))?
        } else {
            let wishes = Wishes::of(
                matches!(action, Action::Replace),
                matches!(action, Action::AsNew),
                matches!(action, Action::Partial),
            )
            .unwrap_or_default();
            let Submitted { receipt, printed } =
                desk::replay(store, settings, Replay { id, actor, wishes, corrected })?;
            printer.print_if_room(&printed);
            receipt
        };
        Ok(Redirect::to(&format!("/files/{}", shown.id)))
    })
    .await
}
