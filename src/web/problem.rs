//! Errors: problem+json (RFC 9457) for programs, and a page for people.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::desk::DeskError;
use crate::desk::SubmitError;
use crate::fulfilment::Refused;
use crate::order::life::NotAllowed;
use crate::store::StoreError;

#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Problem {
    pub status: u16,
    pub title: &'static str,
    /// What is wrong, in words.
    pub detail: String,
    /// The key of a message that says it better on a page.
    #[serde(skip)]
    pub for_clerk: Option<&'static str>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self {
            status: status.as_u16(),
            title: status.canonical_reason().unwrap_or_default(),
            detail: detail.into(),
            for_clerk: None,
        }
    }

    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }
}

/// Without a body; the middleware gives it the one that fits the client.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (StatusCode::from_u16(self.status).unwrap_or_default(), axum::Extension(self)).into_response()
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
            _ if error.is_not_found() => StatusCode::NOT_FOUND,
            _ => StatusCode::CONFLICT,
        };
        let for_clerk = match &error {
            DeskError::Refused(Refused::Unknown(_)) => Some("no-such-order"),
            DeskError::Refused(Refused::NotAllowed(_, refusal)) => match refusal {
                NotAllowed::NothingToClaim => Some("not-to-pack"),
                NotAllowed::ChangeWaits(_) => Some("decide-first"),
                NotAllowed::NoChangeWaits | NotAllowed::Finished(_) | NotAllowed::WrongState { .. } => {
                    Some("not-as-it-is")
                }
                _ => None,
            },
            _ => None,
        };
        Self { for_clerk, ..Self::new(status, error.to_string()) }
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
