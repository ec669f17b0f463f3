//! Senders' changes, amendments and revisions.

use axum::body::Body;
use axum::extract::Path;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::desk::Desk;
use crate::desk::changes::{self, Decision};
use crate::order::life::Data;
use crate::order::queued::{OrderJson, QueuedOrder, Seq};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const MOST_LISTED: usize = 1000;

#[derive(Serialize, ToSchema)]
pub struct ChangedOrders {
    #[schema(value_type = Vec<OrderJson>)]
    orders: Vec<QueuedOrder>,
}

/// The oldest 1000 orders that have a change on which no one has decided.
#[utoipa::path(get, path = "/api/v1/changes", operation_id = "list_changes", responses((status = 200, description = "The orders", body = ChangedOrders)))]
pub async fn list(app: App) -> Result<Json<ChangedOrders>, Problem> {
    app.read(|store, _| Ok(Json(ChangedOrders { orders: changes::undecided(store, MOST_LISTED)? }))).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DecisionRequest {
    /// The `file_id` of the change as you saw it. If another has come since, nothing is decided.
    file_id: Option<i64>,
    /// Why, for the history.
    reason: Option<String>,
}

/// Accepts or declines the change or cancellation that waits on an order.
#[utoipa::path(post, path = "/api/v1/orders/{seq}/change/{decision}", params(("seq" = i64, Path), ("decision" = Decision, Path)), request_body = Option<DecisionRequest>, responses((status = 200, description = "The order", body = OrderJson)))]
pub async fn decide(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((seq, decision)): Path<(Seq, Decision)>,
    body: Body,
) -> Result<Json<QueuedOrder>, Problem> {
    let DecisionRequest { file_id, reason } = body::json(body).await?;
    app.write(move |store, settings, _| {
        Ok(Json(changes::decide(
            &mut Desk { store, settings, actor: &actor },
            seq,
            decision,
            file_id,
            reason.as_deref(),
        )?))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Amendment {
    /// The fields to alter, as a JSON merge patch of the order.
    #[schema(value_type = Object)]
    data: Data,
    /// The revision that you saw. If the order has had another since, nothing is amended.
    revision: Option<u32>,
    /// Why, for the history.
    reason: Option<String>,
}

/// Alters an order, undoing its completed stages and starting again.
#[utoipa::path(post, path = "/api/v1/orders/{seq}/amend", params(("seq" = i64, Path)), request_body = Amendment, responses((status = 200, description = "The order", body = OrderJson)))]
pub async fn amend(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(seq): Path<Seq>,
    body: Body,
) -> Result<Json<QueuedOrder>, Problem> {
    let Amendment { data, revision, reason } = body::json(body).await?;
    app.write(move |store, settings, _| {
        Ok(Json(changes::amend(
            &mut Desk { store, settings, actor: &actor },
            seq,
            data,
            revision,
            reason.as_deref(),
        )?))
    })
    .await
}

/// An order as it was at one revision.
#[utoipa::path(get, path = "/api/v1/orders/{seq}/revisions/{number}", params(("seq" = i64, Path), ("number" = u32, Path)), responses((status = 200, description = "The order", body = OrderJson)))]
pub async fn revision(app: App, Path((seq, number)): Path<(Seq, u32)>) -> Result<Json<QueuedOrder>, Problem> {
    app.read(move |store, _| Ok(Json(changes::revision(store, seq, number)?))).await
}
