//! Sending files, and reading their receipts.

use axum::body::Body;
use axum::extract::{Path, Query};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::download::download;
use super::paging::page_size;
use crate::base::text::printable;
use crate::desk::{self, Replay, Submission, SubmitError, Submitted};
use crate::document::mime::charset;
use crate::intake::IntakeOptions;
use crate::order::compare::search::Words;
use crate::order::queued::FileId;
use crate::output::printer::Printer;
use crate::store::{FileQuery, FileRecord, Outcome};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const LONGEST_NAME: usize = 255;

type Answered = Result<(StatusCode, Json<FileRecord>), Problem>;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    #[param(inline)]
    outcome: Option<Outcome>,
    /// Only rejected files that no one has dealt with.
    open: Option<bool>,
    /// Part of the name.
    name: Option<String>,
    /// Words that must each be part of the name, an order's id or customer, or a rejected file's text.
    q: Option<String>,
    /// The `next` of the page before.
    cursor: Option<i64>,
    /// Files on a page, up to 1000; 100 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
pub struct FilePage {
    files: Vec<FileRecord>,
    /// The `cursor` of the next page; null on the last.
    next: Option<String>,
}

/// A page of receipts, oldest first.
#[utoipa::path(get, path = "/api/v1/files", operation_id = "list_files", params(Filter), responses((status = 200, description = "A page of receipts", body = FilePage)))]
pub async fn list(
    app: App,
    Query(Filter { outcome, open, name, q, cursor, limit }): Query<Filter>,
) -> Result<Json<FilePage>, Problem> {
    let query = FileQuery {
        outcome,
        only_open: open == Some(true),
        name,
        search: q.as_deref().and_then(Words::typed),
        cursor,
        limit: page_size(limit),
        ..FileQuery::default()
    };
    let (files, next) =
        app.read(move |store, settings| Ok(desk::files::page(store, settings, query)?)).await?;
    Ok(Json(FilePage { files, next: next.map(|id| id.to_string()) }))
}

/// One receipt.
#[utoipa::path(get, path = "/api/v1/files/{id}", operation_id = "show_file", params(("id" = i64, Path)), responses((status = 200, description = "The receipt", body = FileRecord)))]
pub async fn show(app: App, Path(id): Path<FileId>) -> Result<Json<FileRecord>, Problem> {
    app.read(move |store, _| Ok(Json(desk::files::get(store, id)?))).await
}

/// The file as it came, as a download. One that holds a secret comes in UTF-8 with the secret masked.
/// An archive that may hold one is withheld with status 409.
#[utoipa::path(get, path = "/api/v1/files/{id}/original", params(("id" = i64, Path)), responses((status = 200, description = "The bytes", content_type = "application/octet-stream")))]
pub async fn original(app: App, Path(id): Path<FileId>) -> Result<impl IntoResponse, Problem> {
    let (file, bytes) = app
        .read(move |store, settings| Ok(desk::file_contents::without_secrets(store, settings, id)?))
        .await?;
    let (ending, _) = app.settings().reader_of(&file.source).ending_of(&bytes);
    Ok(download(id, &file.name, ending, bytes))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Upload {
    /// The file's name, for the record.
    name: Option<String>,
    /// The source whose settings apply; the first if left out.
    source: Option<String>,
}

fn answered(Submitted { receipt, printed }: Submitted, printer: &Printer) -> (StatusCode, Json<FileRecord>) {
    printer.print_if_room(&printed);
    let status = match receipt.outcome {
        Outcome::Accepted => StatusCode::CREATED,
        Outcome::Duplicate => StatusCode::OK,
        Outcome::Rejected => StatusCode::UNPROCESSABLE_ENTITY,
    };
    (status, Json(receipt))
}

/// Sends a file through the flowchart. The answer comes once its outcome is durable.
#[utoipa::path(post, path = "/api/v1/files", params(Upload), request_body(content = String, content_type = "application/xml"), responses(
    (status = 201, description = "Accepted", body = FileRecord), (status = 200, description = "Duplicate", body = FileRecord), (status = 422, description = "Rejected", body = FileRecord),
))]
pub async fn upload(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Query(upload): Query<Upload>,
    headers: HeaderMap,
    body: Body,
) -> Answered {
    let (settings, name) =
        (app.settings(), upload.name.filter(|name| !name.is_empty()).unwrap_or("upload.xml".into()));
    let source = upload.source.map_or(Ok(&settings.sources[0]), |name| {
        settings.source(&name).ok_or(SubmitError::NoSuchSource(name))
    });
    let source = source.map_err(|unknown| Problem::bad_request(unknown.to_string()))?.clone();
    if name.len() > LONGEST_NAME {
        return Err(Problem::bad_request(format!("a name has at most {LONGEST_NAME} bytes")));
    }
    if headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
        return Err(Problem::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "send the file itself as the body, as curl's --data-binary does",
        ));
    }
    let _turn = app.uploads.acquire().await;
    let (name, bytes) =
        (printable(&name).into_owned(), body::bytes(body, settings.intake.max_file_bytes).await?);
    let content_type = headers.get(header::CONTENT_TYPE).and_then(|kind| kind.to_str().ok());
    let bytes = source.reader.in_charset(bytes, content_type.and_then(charset));
    app.write(move |store, settings, printer| {
        let submission = Submission {
            source: &source,
            name,
            bytes,
            enclosures: Vec::new(),
            actor: &actor,
            replay_of: None,
            options: IntakeOptions::default(),
        };
        Ok(answered(desk::submit(store, settings, submission)?, printer))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReplayRequest {
    /// Settles a conflict: this order takes the place of the earlier one.
    #[serde(default)]
    replace: bool,
    /// Settles a conflict: this is queued as another order.
    #[serde(default)]
    as_new: bool,
    /// Queues the file's sound orders, even if others are refused.
    #[serde(default)]
    partial: bool,
}

/// Sends a stored file through the flowchart again.
#[utoipa::path(post, path = "/api/v1/files/{id}/replay", params(("id" = i64, Path)), request_body = Option<ReplayRequest>, responses(
    (status = 201, description = "Accepted", body = FileRecord), (status = 200, description = "Duplicate", body = FileRecord), (status = 422, description = "Rejected", body = FileRecord),
))]
pub async fn replay(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(id): Path<FileId>,
    body: Body,
) -> Answered {
    let ReplayRequest { replace, as_new, partial } = body::json(body).await?;
    let options = options(replace, as_new, partial)?;
    app.write(move |store, settings, printer| {
        Ok(answered(
            desk::replay(store, settings, Replay { id, actor: &actor, options, corrected: None })?,
            printer,
        ))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Dismissal {
    reason: Option<String>,
}

/// Marks a rejected file as dealt with.
#[utoipa::path(post, path = "/api/v1/files/{id}/dismiss", params(("id" = i64, Path)), request_body = Option<Dismissal>, responses((status = 200, description = "The receipt", body = FileRecord)))]
pub async fn dismiss(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(id): Path<FileId>,
    body: Body,
) -> Result<Json<FileRecord>, Problem> {
    let Dismissal { reason } = body::json(body).await?;
    app.read(move |store, _| Ok(Json(desk::dismiss(store, id, &actor, reason.as_deref())?))).await
}

pub(super) fn options(replace: bool, as_new: bool, partial: bool) -> Result<IntakeOptions, Problem> {
    IntakeOptions::of(replace, as_new, partial)
        .ok_or_else(|| Problem::bad_request("give `replace` or `as_new`, not both"))
}
