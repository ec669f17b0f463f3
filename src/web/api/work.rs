//! Claims, and operators' commands.

use std::time::Duration;

use axum::body::Body;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::Deserialize;
use tokio::time::{Instant, sleep, timeout};
use utoipa::ToSchema;

use crate::desk::{Claim, Desk, Operation, Reply, actor_as_worker, shipments};
use crate::order::life::{Data, StepResult};
use crate::order::queued::{OrderJson, QueuedOrder, Seq};
use crate::settings::parse_span;
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const LONGEST_WAIT: Duration = Duration::from_secs(60);

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ClaimRequest {
    /// The worker stage, if there are several.
    stage: Option<String>,
    /// Only this order.
    seq: Option<i64>,
    /// Who is claiming it, for the history.
    worker: Option<String>,
    /// How long the order is yours; 5m if left out.
    lease: Option<String>,
    /// How long to wait for an order, up to 60s.
    wait: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Details {
    /// Why, for the history.
    reason: Option<String>,
    /// For `done`, `resume` and `skip`: kept with the order for later stages.
    #[schema(value_type = Option<Object>)]
    data: Option<Data>,
    /// For `extend`: how long from now the order is yours; 5m if left out.
    lease: Option<String>,
    /// For `release`: how long until the order can be claimed again.
    after: Option<String>,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum AnswerKind {
    Done,
    Release,
    Extend,
    Fail,
}

fn span(text: Option<&str>, default: &str) -> Result<Duration, Problem> {
    parse_span(text.unwrap_or(default)).map_err(Problem::bad_request)
}

/// Leases the oldest free order of a worker stage, waiting for one if asked to.
#[utoipa::path(post, path = "/api/v1/claims", request_body = Option<ClaimRequest>, responses((status = 200, description = "The order, leased", body = Claim), (status = 204, description = "There is nothing to claim")))]
pub async fn claim(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    body: Body,
) -> Result<Response, Problem> {
    let ClaimRequest { stage, seq, worker, lease, wait } = body::json(body).await?;
    let actor = actor_as_worker(&actor, worker.as_deref());
    let (lane, lease) =
        (Desk::worker_lane(&app.settings(), stage.as_deref())?, span(lease.as_deref(), Desk::USUAL_LEASE)?);
    let (deadline, mut changed) =
        (Instant::now() + span(wait.as_deref(), "0s")?.min(LONGEST_WAIT), app.live.changes.subscribe());
    loop {
        changed.mark_unchanged();
        let lane = lane.clone();
        let actor = actor.clone();
        let pause = match app
            .read(
                move |store, settings| Ok(Desk { store, settings, actor: &actor }.claim(&lane, seq, lease)?),
            )
            .await?
        {
            Ok(claim) => {
                app.live.changes.send_replace(());
                return Ok(Json(claim).into_response());
            }
            Err(_) if Instant::now() >= deadline => return Ok(StatusCode::NO_CONTENT.into_response()),
            Err(pause) => pause.min(deadline.saturating_duration_since(Instant::now())),
        };
        // A busy queue changes all the time, and many idle workers must not follow each change.
        tokio::join!(sleep(Desk::SHORTEST_PAUSE), async { drop(timeout(pause, changed.changed()).await) });
    }
}

/// Finishes, hands back, prolongs or fails a claim.
#[utoipa::path(post, path = "/api/v1/claims/{token}/{answer}", params(("token" = String, Path), ("answer" = AnswerKind, Path)), request_body = Option<Details>, responses((status = 200, description = "The order after the answer", body = Reply)))]
pub async fn answer(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((token, kind)): Path<(String, AnswerKind)>,
    body: Body,
) -> Result<Json<Reply>, Problem> {
    let Details { reason, data, lease, after } = body::json(body).await?;
    let answer = match kind {
        AnswerKind::Done => StepResult::Done(data),
        AnswerKind::Release => {
            StepResult::Release(after.as_deref().map(parse_span).transpose().map_err(Problem::bad_request)?)
        }
        AnswerKind::Extend => StepResult::Extend(span(lease.as_deref(), Desk::USUAL_LEASE)?),
        AnswerKind::Fail => StepResult::Fail,
    };
    app.write(move |store, settings, _| {
        Ok(Json(Desk { store, settings, actor: &actor }.answer(&token, answer, reason.as_deref())?))
    })
    .await
}

/// Holds, resumes, sends back, retries, skips or cancels an order, or notes that its sender was told.
#[utoipa::path(post, path = "/api/v1/orders/{seq}/{command}", params(("seq" = i64, Path), ("command" = Operation, Path)), request_body = Option<Details>, responses((status = 200, description = "The order", body = OrderJson)))]
pub async fn operate(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((seq, operation)): Path<(Seq, Operation)>,
    body: Body,
) -> Result<Json<QueuedOrder>, Problem> {
    let Details { reason, data, .. } = body::json(body).await?;
    app.write(move |store, settings, _| {
        Ok(Json(Desk { store, settings, actor: &actor }.operate(
            seq,
            operation.command(data),
            reason.as_deref(),
        )?))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Correction {
    /// What was really shipped, as a packer hands it in. What it does not name stays.
    #[schema(value_type = Object)]
    data: Data,
    /// Why, for the history.
    reason: Option<String>,
}

/// Corrects the shipment of a finished order, and advises its sender anew.
#[utoipa::path(post, path = "/api/v1/orders/{seq}/shipment/correct", params(("seq" = i64, Path)), request_body = Correction, responses((status = 200, description = "The order", body = OrderJson)))]
pub async fn correct_shipment(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Json<QueuedOrder>, Problem> {
    let Correction { data, reason } = body::json(body).await?;
    app.write(move |store, settings, _| {
        let mut desk = Desk { store, settings, actor: &actor };
        Ok(Json(shipments::correct(&mut desk, seq, data, reason.as_deref())?.order))
    })
    .await
}
