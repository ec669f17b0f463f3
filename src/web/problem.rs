//! Errors: problem+json (RFC 9457) for programs, and a page for people.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::base::language::Language;
use crate::base::say::Say;
use crate::desk::{DeskError, Mistake, Objection, SubmitError};
use crate::fulfilment::Refused;
use crate::order::life::NotAllowed;
use crate::order::shipment::Wrong;
use crate::store::StoreError;

#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Problem {
    pub status: u16,
    pub title: &'static str,
    /// What is wrong, in words.
    pub detail: String,
    /// What a page says in place of `detail`.
    #[serde(skip)]
    for_clerk: Option<ForClerk>,
}

#[derive(Clone, Debug)]
enum ForClerk {
    /// Its key.
    Message(&'static str),
    Objection(Box<Objection>),
    WrongData(Box<Wrong>),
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

    pub fn in_words(&self, language: &Language) -> String {
        match &self.for_clerk {
            Some(ForClerk::Message(key)) => language.say(key, &[]),
            Some(ForClerk::Objection(objection)) => objection.say(language),
            Some(ForClerk::WrongData(wrong)) => wrong.say(language),
            None => self.detail.clone(),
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
        let status = match error.mistake() {
            Mistake::Usage => StatusCode::BAD_REQUEST,
            Mistake::NotFound => StatusCode::NOT_FOUND,
            Mistake::Conflict => StatusCode::CONFLICT,
        };
        let detail = error.to_string();
        let for_clerk = match error {
            DeskError::Store(error) => return error.into(),
            DeskError::Objection(objection) => Some(ForClerk::Objection(objection.into())),
            DeskError::Refused(Refused::NotAllowed(_, NotAllowed::WrongData(wrong))) => {
                Some(ForClerk::WrongData(wrong.into()))
            }
            DeskError::Refused(refused) => message_for(&refused).map(ForClerk::Message),
            _ => None,
        };
        Self { for_clerk, ..Self::new(status, detail) }
    }
}

fn message_for(refused: &Refused) -> Option<&'static str> {
    let Refused::NotAllowed(_, why) = refused else { return Some("no-such-order") };
    match why {
        NotAllowed::NothingToClaim => Some("not-to-pack"),
        NotAllowed::HasBackOrder(_) => Some("change-back-order"),
        NotAllowed::ChangeWaits(_) => Some("decide-first"),
        NotAllowed::NoChangeWaits | NotAllowed::Finished(_) | NotAllowed::WrongState { .. } => {
            Some("not-as-it-is")
        }
        _ => None,
    }
}

impl From<SubmitError> for Problem {
    fn from(error: SubmitError) -> Self {
        let status = match error {
            SubmitError::Store(error) => return error.into(),
            SubmitError::Objection(objection) => return DeskError::from(objection).into(),
            SubmitError::NoSuchFile(_) => StatusCode::NOT_FOUND,
            _ => StatusCode::CONFLICT,
        };
        Self::new(status, error.to_string())
    }
}
