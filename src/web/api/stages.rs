//! Pausing and resuming stages.

use axum::body::Body;
use axum::extract::Path;
use axum::{Extension, Json};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::base::calendar::Timestamp;
use crate::desk::stages::{self, Switch};
use crate::desk::{Desk, StageStatus, Status};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SwitchRequest {
    /// Why it is paused, for whoever sees that.
    reason: Option<String>,
}

/// Pauses or resumes a stage, for every daemon and worker.
#[utoipa::path(post, path = "/api/v1/stages/{name}/{switch}", operation_id = "switch_stage", params(("name" = String, Path), ("switch" = Switch, Path)), request_body = Option<SwitchRequest>, responses((status = 200, description = "The stage", body = StageStatus)))]
pub async fn switch(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path((name, switch)): Path<(String, Switch)>,
    body: Body,
) -> Result<Json<StageStatus>, Problem> {
    let SwitchRequest { reason } = body::json(body).await?;
    app.write(move |store, settings, _| {
        stages::switch(&mut Desk { store, settings, actor: &actor }, &name, switch, reason.as_deref())?;
        let mut status = Status::default();
        status.add_queue(store, settings, Timestamp::now())?;
        Ok(Json(status.stages.into_iter().find(|stage| stage.name == name).expect("it was switched")))
    })
    .await
}
