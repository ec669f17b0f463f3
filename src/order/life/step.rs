//! An order's work at one stage. This is stored as JSON, so fields may be added but never changed.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::Lane;
use crate::base::calendar::Timestamp;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Step {
    #[serde(skip_serializing_if = "is_default")]
    pub lane: Lane,
    #[serde(skip_serializing_if = "is_default")]
    pub status: Status,
    #[serde(skip_serializing_if = "is_default")]
    pub attempts: u32,
    /// Whether an attempt ended without an answer, and so may have taken effect.
    #[serde(skip_serializing_if = "Not::not")]
    pub(super) in_doubt: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub was_released: bool,
    /// Whether a daemon died during its last attempt. Such steps are tried one at a time, in case one is the cause.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_suspect: bool,
    /// When the time in its status was set, by which a clock that was set back is noticed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timer_set_at: Option<Timestamp>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    #[default]
    Ready,
    Postponed {
        until: Timestamp,
    },
    Leased {
        token: String,
        until: Timestamp,
    },
    Waiting {
        until: Option<Timestamp>,
    },
    Failed,
}

/// When a step next needs attention, as a number that the stores sort by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Due(pub i64);

impl Due {
    /// At once, but apart from all others: a suspect step.
    pub const ALONE: Self = Self(-1);
    pub const NOW: Self = Self(0);
    /// Before every real time, but after [`Due::NOW`].
    pub const SOONEST: Self = Self(1);
    pub const NEVER: Self = Self(i64::MAX);
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Step {
    pub(super) fn timer(&mut self) -> Option<&mut Timestamp> {
        match &mut self.status {
            Status::Postponed { until }
            | Status::Leased { until, .. }
            | Status::Waiting { until: Some(until) } => Some(until),
            _ => None,
        }
    }

    pub(super) fn is_leased(&self) -> bool {
        matches!(self.status, Status::Leased { .. })
    }

    pub(super) fn is_waiting(&self) -> bool {
        matches!(self.status, Status::Waiting { .. })
    }
}
