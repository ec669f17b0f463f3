//! The list of files, and one file with its findings and the ways to mend it.

use std::collections::{BTreeMap, HashMap};

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query};
use axum::response::{Redirect, Response};
use serde::{Deserialize, Serialize};

use super::answers::{self, ShownAnswer};
use super::listing::{self, Row};
use super::mail_link::mail_link;
use super::render::{Page, ROWS_ON_A_PAGE, filters, link, render};
use super::tables::View;
use super::ui::Ui;
use crate::base::language;
use crate::desk::file_contents::Contents;
use crate::desk::files::Mended;
use crate::desk::{self, Replay, Submitted};
use crate::document::GridRow;
use crate::document::correction::{Question, Wanted};
use crate::intake::IntakeOptions;
use crate::order::check::aside::Aside;
use crate::order::check::finding::Finding;
use crate::order::check::remedy::Remedy;
use crate::order::check::tables::TableKind;
use crate::order::compare::search::Words;
use crate::order::queued::{FileId, Seq};
use crate::output::letter;

use crate::store::{FileQuery, FileRecord, Outcome};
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
        let (files, older) = desk::files::page(
            store,
            settings,
            FileQuery {
                outcome: Outcome::ALL.into_iter().find(|outcome| outcome.as_str() == filter.show),
                only_open: filter.show == "open",

                search: Words::typed(&filter.q),
                cursor: filter.before,
                newest_first: true,
                limit: ROWS_ON_A_PAGE,
                ..FileQuery::default()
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
    /// In place of `rows`, for a table.
    grid: Vec<GridRow>,
    members: Vec<FileRecord>,
    /// The text to correct, if there is one and it is small enough.
    editable: Option<&'a str>,
    questions: Vec<Question>,
    mail_link: Option<String>,
}

impl FilePage<'_> {
    fn is_in_rows(&self, finding: &Finding) -> bool {
        let mut in_grid =
            self.grid.iter().flat_map(|row| &row.findings).map(|&index| &self.file.findings[index]);
        self.rows.iter().any(|row| row.findings.contains(&finding)) || in_grid.any(|shown| shown == finding)
    }

    /// Whether a finding has such a remedy, which it has only if that could work. A conflict that was stored
    /// without its facts may have any, and one that cannot work is refused.
    fn advises(&self, is_meant: fn(&Remedy) -> bool) -> bool {
        self.file.findings.iter().any(|finding| match &finding.diagnosis {
            Some(diagnosis) => diagnosis.remedies.iter().any(is_meant),
            None => finding.code == "conflict",
        })
    }

    /// For each code that it wants a row for, the way to the form that adds one.
    fn rows_to_add(&self) -> BTreeMap<String, String> {
        let wanted = self.file.findings.iter().filter_map(desk::tables::wanted_by);
        let with_link = |(kind, code): (TableKind, String)| {
            let (source, kind, file) = (Some(self.file.source.clone()), Some(kind), Some(self.file.id));
            (code.clone(), link("/tables", &View { source, kind, file, code, q: String::new() }))
        };
        wanted.filter(|_| self.file.is_open_rejection()).map(with_link).collect()
    }

    /// One reading of an ambiguous number, as it is shown.
    fn without_zeros(number: &str) -> String {
        number.parse::<rust_decimal::Decimal>().map_or(number.into(), |number| number.normalize().to_string())
    }

    fn may_be_mapped(&self) -> bool {
        // Our own formats take much for theirs, and then miss what an order needs.
        let lacks_field = |finding: &Finding| {
            ["bad-order-id", "no-items", "no-item-name", "no-customer"].contains(&&*finding.code)
        };
        let is_unknown =
            |remedy: &Remedy| matches!(remedy, Remedy::WriteMapping | Remedy::MappingsSelectNothing { .. });
        self.members.is_empty() && (self.advises(is_unknown) || self.file.findings.iter().any(lacks_field))
    }

    fn may_replace(&self) -> bool {
        self.advises(|remedy| matches!(remedy, Remedy::Replace { .. }))
    }

    fn may_queue_as_new(&self) -> bool {
        self.advises(|remedy| matches!(remedy, Remedy::QueueAsNew { .. }))
    }

    fn may_queue_as_order(&self) -> bool {
        self.advises(|remedy| matches!(remedy, Remedy::QueueAsOrder { .. }))
    }

    fn may_have_sound_orders(&self) -> bool {
        let names_an_order =
            |aside: &Aside| matches!(aside, Aside::InOrder { .. } | Aside::InOrderNumber { .. });
        let is_about_one_of_many = |finding: &Finding| match &finding.diagnosis {
            Some(diagnosis) => {
                diagnosis.asides.iter().any(names_an_order)
                    || diagnosis.remedies.iter().any(|remedy| matches!(remedy, Remedy::TakeTheRest { .. }))
            }
            None => self.file.mentions.len() > 1,
        };
        self.file.orders.is_empty() && self.file.findings.iter().any(is_about_one_of_many)
    }
}

pub async fn show(app: App, ui: Ui, Path(id): Path<FileId>) -> Page {
    app.read(move |store, settings| {
        let (file, text) = &desk::file_contents::with_text(store, settings, id)?;
        let Contents { grid, is_text } = desk::file_contents::contents(store, settings, file)?;
        let editable = (is_text && (1..=LARGEST_TO_EDIT).contains(&text.len())).then_some(text.as_str());
        let mut orders = Vec::new();
        for &seq in file.orders.iter().take(ORDERS_LINKED) {
            orders.push((seq, desk::orders::kept(store, [seq])?.pop().and_then(|queued| queued.order.id)));
        }
        let receipts = desk::files::receipts_of(store, id)?;
        let answers = answers::with_texts(store, receipts)?;
        let report = letter::to_sender(file, text, ui.language);
        let (mut questions, mut link) = (Vec::new(), None);
        if file.outcome == Outcome::Rejected {
            let address = desk::file_contents::address_of_sender(store, settings, file)?;
            link = address
                .and_then(|address| mail_link(&address, &ui.say_with("mail-subject", &file.name), &report));
        }
        if ui.can_write && file.is_open_rejection() {
            questions = desk::file_contents::questions(store, settings, file)?;
        }
        Ok(render(&FilePage {
            ui,
            file,
            questions,
            mail_link: link,
            orders,
            report,
            answers,
            rows: if grid.is_empty() { listing::rows(text, &file.findings) } else { Vec::new() },
            grid,
            members: desk::file_contents::members(store, id)?,
            editable,
        }))
    })
    .await
}

#[derive(Deserialize)]
pub struct ReportOptions {
    /// The sender's, if it is not the reader's.
    language: Option<String>,
}

pub async fn report(
    app: App,
    ui: Ui,
    Path(id): Path<FileId>,
    Query(options): Query<ReportOptions>,
) -> Result<Response, Problem> {
    let language = match options.language {
        Some(tag) => language::named(&tag).map_err(Problem::bad_request)?,
        None => ui.language,
    };
    app.read(move |store, settings| {
        let (file, text) = desk::file_contents::with_text(store, settings, id)?;
        Ok(download(id, &file.name, "txt", letter::to_sender(&file, &text, language).into_bytes()))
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
    Answer,
    Dismiss,
}

#[derive(Deserialize)]
struct Form {
    action: Action,
    text: Option<String>,
    reason: Option<String>,
    /// The answers, by their index.
    #[serde(flatten)]
    others: HashMap<String, String>,
}

pub async fn act(
    app: App,
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(id): Path<FileId>,
    body: Body,
) -> Result<Redirect, Problem> {
    let Form { action, text, reason, mut others } = body::form(body, MAX_FORM_BYTES).await?;
    let corrected = match (&action, text) {
        (Action::Resubmit, Some(text)) if text.contains(char::REPLACEMENT_CHARACTER) => {
            return Err(Problem::bad_request(ui.say("unread-letters")));
        }
        (Action::Resubmit, text) => text.map(Mended::Text),
        (Action::Answer, _) => Some(Mended::Answers(
            (0..).map_while(|index| others.remove(&format!("answer-{index}"))).collect(),
        )),
        _ => None,
    };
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
