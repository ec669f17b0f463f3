//! One command for many orders or files.

use axum::body::Body;
use axum::extract::{Path, Query};
use axum::{Extension, Json};
use serde::Deserialize;
use utoipa::ToSchema;

use super::files::options;
use super::orders::Filter;
use crate::desk::many::{self, FileCommand, Job, Summary};
use crate::desk::{Desk, Operation};
use crate::order::life::Data;
use crate::store::{FileQuery, Outcome};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ManyOrders {
    /// Give either these or `all`.
    seqs: Vec<i64>,
    /// All that match the filters in the query.
    all: bool,
    /// Needed for `all` with no filter.
    yes: bool,
    dry_run: bool,
    /// Why, for the history.
    reason: Option<String>,
    /// For `resume` and `skip`: kept with each order for later stages.
    #[schema(value_type = Option<Object>)]
    data: Option<Data>,
}

fn check_choice(has_numbers: bool, all: bool, has_filter: bool, is_sure: bool) -> Result<(), Problem> {
    if has_numbers == all || (has_numbers && has_filter) {
        Err(Problem::bad_request("give either a list of numbers, or `all` with filters"))
    } else if all && !has_filter && !is_sure {
        Err(Problem::bad_request("`all` with no filter needs `yes`"))
    } else {
        Ok(())
    }
}

/// Holds, resumes, sends back, retries, skips or cancels many orders.
#[utoipa::path(post, path = "/api/v1/bulk/orders/{command}", operation_id = "operate_many", params(("command" = Operation, Path), Filter), request_body = ManyOrders, responses((status = 200, description = "How many were done, and which were refused", body = Summary)))]
pub async fn orders(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(operation): Path<Operation>,
    Query(filter): Query<Filter>,
    body: Body,
) -> Result<Json<Summary>, Problem> {
    let ManyOrders { seqs, all, yes, dry_run, reason, data } = body::json(body).await?;
    app.write(move |store, settings, _| {
        let query = filter.query(store)?;
        check_choice(!seqs.is_empty(), all, query.is_filtered(), yes || dry_run)?;
        let seqs = if all { many::matching_orders(store, &query)? } else { seqs };
        let job = Job { reason: reason.as_deref(), is_dry_run: dry_run, progress: &|_, _| {} };
        let desk = &mut Desk { store, settings, actor: &actor };
        Ok(Json(many::operate(desk, &seqs, all.then_some(&query), &operation.command(data), &job)?))
    })
    .await
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ManyFiles {
    /// Give either these or `all`.
    ids: Vec<i64>,
    /// All that match `outcome` and `open`.
    all: bool,
    outcome: Option<Outcome>,
    /// Only rejected files that no one has dealt with.
    open: bool,
    /// Needed for `all` with no filter.
    yes: bool,
    dry_run: bool,
    /// For `dismiss`.
    reason: Option<String>,
    /// For `replay`, as are the next two.
    replace: bool,
    as_new: bool,
    partial: bool,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum FileOperation {
    Replay,
    Dismiss,
}

/// Replays or dismisses many files.
#[utoipa::path(post, path = "/api/v1/bulk/files/{command}", operation_id = "handle_many_files", params(("command" = FileOperation, Path)), request_body = ManyFiles, responses((status = 200, description = "How many were done, and which were refused", body = Summary)))]
pub async fn files(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(operation): Path<FileOperation>,
    body: Body,
) -> Result<Json<Summary>, Problem> {
    let ManyFiles { ids, all, outcome, open, yes, dry_run, reason, replace, as_new, partial } =
        body::json(body).await?;
    check_choice(!ids.is_empty(), all, open || outcome.is_some(), yes || dry_run)?;
    let options = options(replace, as_new, partial)?;
    let (command, only_open) = match operation {
        FileOperation::Replay => (FileCommand::Replay(options), open),
        FileOperation::Dismiss => (FileCommand::Dismiss, true),
    };
    app.write(move |store, settings, printer| {
        let ids = if all {
            many::matching_files(store, settings, FileQuery { outcome, only_open, ..FileQuery::default() })?
        } else {
            ids
        };
        let job = Job { reason: reason.as_deref(), is_dry_run: dry_run, progress: &|_, _| {} };
        let desk = &mut Desk { store, settings, actor: &actor };
        Ok(Json(many::handle_files(desk, &ids, command, &job, &mut |printed| {
            printer.print_if_room(printed)
        })?))
    })
    .await
}
