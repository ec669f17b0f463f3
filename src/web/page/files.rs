//! The list of files, and one file with its findings and the ways to mend it.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::response::{Redirect, Response};
use serde::{Deserialize, Serialize};

use super::answers::{self, ShownAnswer};
use super::listing::{self, Row};
use super::render::{Page, ROWS_ON_A_PAGE, filters, link, render};
use super::ui::Ui;
use crate::desk::{self, Replay, SubmitError, Submitted};
use crate::intake::IntakeOptions;
use crate::order::check::finding::Finding;
use crate::order::compare::search::Words;
use crate::order::queued::{FileId, Seq};
use crate::output::{plain_words, report};
use crate::settings::Settings;
use crate::store::{self, FileQuery, FileRecord, Outcome, Store};
use crate::web::api::download::download;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const ORDERS_LINKED: usize = 30;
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
    ui: Ui,
    filter: Filter,
    sources: Vec<String>,
    files: Vec<FileRecord>,
    older: Option<FileId>,
}

impl FilesPage {
    fn page(&self, before: Option<FileId>) -> String {
        link("/files", &Filter { before, ..self.filter.clone() })
    }
}

pub async fn list(app: App, ui: Ui, Query(filter): Query<Filter>) -> Page {
    app.read(move |store, settings| {
        let (files, older) = store::files::page(
            store,
            FileQuery {
                outcome: Outcome::ALL.into_iter().find(|outcome| outcome.as_str() == filter.show),
                only_open: filter.show == "open",
                name: None,
                search: Words::typed(&filter.q),
                cursor: filter.before,
                newest_first: true,
                limit: ROWS_ON_A_PAGE,
            },
        )?;
        let sources = settings.sources.iter().map(|source| source.name.clone()).collect();
        Ok(render(&FilesPage { ui, filter, sources, files, older }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "file.html")]
struct FilePage<'a> {
    ui: Ui,
    file: &'a FileRecord,
    /// The first of its orders, each with its id unless it was pruned.
    orders: Vec<(Seq, Option<String>)>,
    /// For its sender.
    report: String,
    answers: Vec<ShownAnswer>,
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

pub async fn show(app: App, ui: Ui, Path(id): Path<FileId>) -> Page {
    app.read(move |store, settings| {
        let (file, text) = &with_text(store, settings, id)?;
        let editable = (1..=LARGEST_TO_EDIT).contains(&text.len()).then_some(text.as_str());
        let mut orders = Vec::new();
        for &seq in file.orders.iter().take(ORDERS_LINKED) {
            orders.push((seq, store::orders::get(store, seq)?.and_then(|queued| queued.order.id)));
        }
        let receipts = store::answers::receipts_of(store, id)?;
        let answers = answers::with_texts(store, receipts)?;
        let report = senders_report(&ui, file, text);
        Ok(render(&FilePage {
            ui,
            file,
            orders,
            report,
            answers,
            rows: listing::rows(text, &file.findings),
            editable,
        }))
    })
    .await
}

fn senders_report(ui: &Ui, file: &FileRecord, text: &str) -> String {
    let verdict = match file.outcome {
        Outcome::Rejected if file.orders.is_empty() => ui.say_with("report-refused", &file.name),
        Outcome::Rejected => ui.say_with("report-partly-refused", &file.name),
        _ => ui.say_with("report-taken", &file.name),
    };
    format!("{verdict}\n\n{}", report::for_sender(&file.name, text, &file.findings))
}

pub async fn report(app: App, ui: Ui, Path(id): Path<FileId>) -> Result<Response, Problem> {
    app.read(move |store, settings| {
        let (file, text) = with_text(store, settings, id)?;
        Ok(download(id, &file.name, "txt", senders_report(&ui, &file, &text).into_bytes()))
    })
    .await
}

/// The file's secrets are masked.
fn with_text(
    store: &mut Store,
    settings: &Settings,
    id: FileId,
) -> Result<(FileRecord, String), SubmitError> {
    let file = store::files::get(store, id)?.ok_or(SubmitError::NoSuchFile(id))?;
    let text =
        settings.reader_of(&file.source).text_to_show(&store::originals::get(store, id)?.unwrap_or_default());
    Ok((file, text))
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
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(id): Path<FileId>,
    body: Body,
) -> Result<Redirect, Problem> {
    let Form { action, text, reason } = body::form(body, MAX_FORM_BYTES).await?;
    let corrected = text.filter(|_| matches!(action, Action::Resubmit));
    if corrected.as_ref().is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(Problem::bad_request(ui.say("unread-letters")));
    }
    app.write(move |store, settings, printer| {
        let shown = if let Action::Dismiss = action {
            desk::dismiss(store, id, &actor, reason.as_deref().filter(|reason| !reason.trim().is_empty()))?
        } else {
            let options = IntakeOptions::of(
                matches!(action, Action::Replace),
                matches!(action, Action::AsNew),
                matches!(action, Action::Partial),
            )
            .unwrap_or_default();
            let Submitted { receipt, printed } =
                desk::replay(store, settings, Replay { id, actor: &actor, options, corrected })?;
            printer.print_if_room(&printed);
            receipt
        };
        Ok(Redirect::to(&format!("/files/{}", shown.id)))
    })
    .await
}
