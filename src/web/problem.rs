//! Errors: problem+json (RFC 9457) for programs, and a page for people.

use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::page;
use crate::fulfilment::DeskError;
use crate::intake::SubmitError;
use crate::output;
use crate::store::StoreError;

#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Problem {
    pub status: u16,
    pub title: &'static str,
    /// What is wrong, in words.
    pub detail: String,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self {
            status: status.as_u16(),
            title: status.canonical_reason().unwrap_or_default(),
            detail: detail.into(),
        }
    }

    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }
}

/// Without a body; [`dress`] gives it the one that fits the client.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (StatusCode::from_u16(self.status).unwrap_or_default(), axum::Extension(self)).into_response()
    }
}

pub async fn dress(request: Request, next: Next) -> Response {
    let is_for_programs =
        ["/api/", "/metrics", "/healthz"].iter().any(|start| request.uri().path().starts_with(start));
    let wanted =
        request.method().is_safe().then(|| request.uri().path_and_query().map(ToString::to_string)).flatten();
    let (mut head, body) = next.run(request).await.into_parts();
    let is_json = head.headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    let problem = match head.extensions.remove::<Problem>() {
        Some(problem) => problem,
        // The router's own refusals, such as of a query, come as plain text.
        None if head.status.is_client_error() && !is_json => {
            let words = axum::body::to_bytes(body, 4096).await.unwrap_or_default();
            Problem::new(
                head.status,
                if words.is_empty() {
                    "this address does not take that method".into()
                } else {
                    String::from_utf8_lossy(&words)
                },
            )
        }
        None => return Response::from_parts(head, body),
    };
    head.headers.remove(header::CONTENT_LENGTH);
    head.headers.remove(header::CONTENT_TYPE);
    match is_for_programs {
        true => (head, [(header::CONTENT_TYPE, "application/problem+json")], output::json(&problem))
            .into_response(),
        false => (head, page::for_problem(&problem, wanted)).into_response(),
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, error.to_string())
    }
}

impl From<DeskError> for Problem {
    fn from(error: DeskError) -> Self {
        let status = match error {
            DeskError::Store(error) => return error.into(),
            DeskError::Usage(_) => StatusCode::BAD_REQUEST,
            _ if error.is_about_unknown_order() => StatusCode::NOT_FOUND,
            _ => StatusCode::CONFLICT,
        };
        Self::new(status, error.to_string())
    }
}

impl From<SubmitError> for Problem {
    fn from(error: SubmitError) -> Self {
        let status = match error {
            SubmitError::Store(error) => return error.into(),
            SubmitError::NoSuchFile(_) => StatusCode::NOT_FOUND,
            _ => StatusCode::CONFLICT,
        };
        Self::new(status, error.to_string())
    }
}
