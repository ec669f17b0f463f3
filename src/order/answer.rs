//! What a sender is told.

use serde::{Deserialize, Serialize};

use super::reason::Reason;
use crate::base::calendar::Timestamp;
use crate::base::say::as_words_if_any;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum, utoipa::ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Says {
    Accepted,
    Shipped,
    Receipt,
    Cancelled,
    ChangeAccepted,
    ChangeDeclined,
    CancellationAccepted,
    CancellationDeclined,
}

impl Says {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Shipped => "shipped",
            Self::Receipt => "receipt",
            Self::Cancelled => "cancelled",
            Self::ChangeAccepted => "change-accepted",
            Self::ChangeDeclined => "change-declined",
            Self::CancellationAccepted => "cancellation-accepted",
            Self::CancellationDeclined => "cancellation-declined",
        }
    }

    /// The one whose template it uses: most are kinds of order response.
    pub fn document(self) -> Self {
        if matches!(self, Self::Shipped | Self::Receipt) { self } else { Self::Accepted }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum AnswerState {
    /// It has not been sent, or it is not known to have been.
    Owed,
    Sent,
    /// The sender's standard or profile has no such answer.
    Skipped,
    /// It cannot be written with these settings.
    Failed,
    /// Its receiver will not take it.
    Refused,
}

impl AnswerState {
    pub fn as_str(self) -> &'static str {
        ["owed", "sent", "skipped", "failed", "refused"][self as usize]
    }
}

/// The record of one answer, without its text.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct AnswerRecord {
    /// The same each time that it is sent.
    pub id: String,
    pub says: Says,
    pub state: AnswerState,
    /// Why it was skipped, has failed or was refused.
    #[serde(serialize_with = "as_words_if_any")]
    #[schema(value_type = Option<String>)]
    pub reason: Option<Reason>,
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    /// The sender's file that it answers.
    pub file_id: i64,
    /// Whether it has been written, so that its text can be fetched.
    pub has_text: bool,
    #[serde(skip)]
    pub source: String,
    /// Its order's seq and revision, unless it is a receipt.
    #[serde(skip)]
    pub order: Option<(i64, u32)>,
    /// Whether a person's correction has called for it, after its stage had given its own.
    #[serde(skip)]
    pub is_correction: bool,
}

impl AnswerRecord {
    /// One that is owed, and about no order.
    pub fn new(id: String, says: Says, source: &str, file_id: i64, at: Timestamp) -> Self {
        let state = AnswerState::Owed;
        Self {
            id,
            says,
            state,
            reason: None,
            at,
            file_id,
            has_text: false,
            source: source.into(),
            order: None,
            is_correction: false,
        }
    }

    /// A stage tries its own answers again. The others are owed by the source.
    pub fn is_by_stage(&self) -> bool {
        matches!(self.says, Says::Accepted | Says::Shipped) && !self.is_correction
    }

    /// Whether it has led the sender to expect goods.
    pub fn promises_goods(&self) -> bool {
        self.is_confirmation() || (self.says == Says::Shipped && self.may_have_been_sent())
    }

    pub fn is_confirmation(&self) -> bool {
        matches!(self.says, Says::Accepted | Says::ChangeAccepted) && self.may_have_been_sent()
    }

    pub fn may_have_been_sent(&self) -> bool {
        self.has_text && matches!(self.state, AnswerState::Sent | AnswerState::Owed)
    }
}
