//! What has happened to an order.

use std::fmt;

use serde::de::IntoDeserializer;
use serde::de::value::{Error, StrDeserializer};
use serde::{Deserialize, Serialize, Serializer};

use crate::base::calendar::Timestamp;
use crate::base::say::as_words_if_any;
use crate::order::reason::Reason;

/// One line of an order's history.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Event {
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    /// Who caused it: `daemon`, `intake`, or a user.
    pub actor: String,
    /// What happened, such as `claimed` or `completed`.
    #[schema(value_type = String)]
    pub event: EventName,
    pub stage: Option<String>,
    #[serde(serialize_with = "as_words_if_any")]
    #[schema(value_type = Option<String>)]
    pub reason: Option<Reason>,
}

/// Their names are stored, and are in public JSON.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EventKind {
    Received,
    Entered,
    Skipped,
    Claimed,
    Extended,
    Released,
    Postponed,
    Expired,
    Interrupted,
    Completed,
    Failed,
    Held,
    Resumed,
    Retried,
    DoneByHand,
    SentBack,
    Cancelling,
    Cancelled,
    Done,
    ChangeWaiting,
    ChangeDeclined,
    ChangeWithdrawn,
    Changed,
    TooLate,
    PossibleDuplicate,
    BackOrdered,
    Corrected,
    Untold,
    Told,
}

impl EventKind {
    /// Whether the order now waits for a person's decision.
    pub fn needs_decision(self) -> bool {
        matches!(self, Self::ChangeWaiting | Self::TooLate | Self::PossibleDuplicate | Self::Untold)
    }
}

impl fmt::Display for EventKind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(out)
    }
}

/// A kind, of a step or of its undo. It prints as in `failed` or `undo-failed`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EventName {
    pub kind: EventKind,
    pub is_of_undo: bool,
}

impl EventName {
    const UNDO: &str = "undo-";

    /// Reads the form in which it prints.
    pub fn parse(name: &str) -> Option<Self> {
        let of_undo = name.strip_prefix(Self::UNDO);
        let kind: StrDeserializer<Error> = of_undo.unwrap_or(name).into_deserializer();
        Some(Self { kind: EventKind::deserialize(kind).ok()?, is_of_undo: of_undo.is_some() })
    }
}

impl From<EventKind> for EventName {
    fn from(kind: EventKind) -> Self {
        Self { kind, is_of_undo: false }
    }
}

impl fmt::Display for EventName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", if self.is_of_undo { Self::UNDO } else { "" }, self.kind)
    }
}

impl Serialize for EventName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::language::english;

    #[test]
    fn every_kind_has_its_message_and_reads_back() {
        let kinds =
            include_str!("event.rs").split("pub enum EventKind {").nth(1).unwrap().split('}').next().unwrap();
        let names: Vec<_> = english().messages().filter_map(|(key, _)| key.strip_prefix("event-")).collect();
        assert_eq!(names.len(), kinds.matches(',').count());
        for name in names.into_iter().flat_map(|name| [name.to_owned(), format!("undo-{name}")]) {
            assert_eq!(EventName::parse(&name).unwrap().to_string(), name);
        }
    }
}
