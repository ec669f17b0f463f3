//! The life cycle of a queued order: a pure function from progress and a command to new progress
//! and events. The stores only keep the result.

mod data;
mod plan;
mod progress;
#[cfg(test)]
mod tests;
mod transition;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use data::{Data, is_too_deep};
pub use plan::{Lane, OnTimeout, Plan, Retry, Role, Stage};
pub use progress::{Due, Progress, State, Status};
pub use transition::{Context, apply, arrive};

use crate::base::calendar::Timestamp;

#[derive(Clone, Debug)]
pub enum Command {
    /// Leases the step in `lane` to the holder of `token`.
    Claim {
        lane: Lane,
        token: String,
        lease: Duration,
    },
    /// What the holder of a lease says.
    Answer {
        token: String,
        answer: Answer,
    },
    Hold,
    Resume(Option<Data>),
    Back,
    Retry,
    Cancel,
    /// Cancels an order that has not started, in favour of a changed one.
    Replace,
    /// Only lets time pass: leases and waits run out.
    Tick,
    /// Ends the leases of a daemon that is known to be gone.
    Orphan,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Done(Option<Data>),
    Extend(Duration),
    /// Hands the step back, for anyone to claim at once.
    Release,
    /// The attempt failed, but a later one may work.
    Later {
        not_before: Duration,
        in_doubt: bool,
    },
    Fail,
    /// The daemon cut the attempt short, so it does not count.
    Interrupted,
}

/// One line of an order's history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Event {
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    /// Who caused it: `daemon`, `intake`, or a user.
    pub actor: String,
    /// What happened, such as `claimed` or `completed`.
    pub event: String,
    pub stage: Option<String>,
    pub reason: Option<String>,
}

/// Why a command is not allowed. The words follow "order 7".
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("is not leased under this token: the lease ran out or was already answered")]
    StaleToken,
    #[error("has nothing to claim")]
    NothingToClaim,
    #[error("is at stage \"{0}\", which these settings do not have")]
    Stranded(String),
    #[error("needs the undo of stage \"{0}\", which these settings do not have")]
    UndoIsGone(String),
    #[error("cannot keep data that is nested more than 32 deep")]
    DataTooDeep,
    #[error("is {0}, which is final")]
    Finished(State),
    #[error("is {state}; {rule}")]
    WrongState { state: State, rule: &'static str },
}
