//! The life cycle of a queued order: a pure function from progress and a command to new progress
//! and events. The stores only keep the result.

mod claims;
mod commands;
mod context;
mod data;
mod event;
mod goods;
mod paper;
mod plan;
mod progress;
mod shipping;
mod step;
#[cfg(test)]
mod tests;
mod timers;
mod transition;
mod turn;

use std::time::Duration;

pub use context::Context;
pub use data::{DATA_OF_A_HOLD, Data, is_too_deep, with_long_numbers_quoted};
pub use event::{Event, EventKind, EventName};
pub use goods::{Promised, Remainder, Untold};
pub use paper::{DeskNote, Printed};
pub use plan::{BackOrders, Lane, OnTimeout, Plan, Retry, Role, Stage};
pub use progress::{PendingChange, Progress, State};
pub use shipping::{promised, shipped};
pub use step::{Due, Status, Step};
pub use transition::{Start, apply, arrive, arrive_as_back_order};

use crate::base::say::Say;
use crate::order::answer::Says;
use crate::order::number::Seq;
use crate::order::shipment::Wrong;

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
        answer: StepResult,
    },
    Hold,
    /// A hold that is told in the history even if the order is on hold already.
    HoldAgain,
    Resume(Option<Data>),
    /// Half of `Resume`: ends the wait at this stage, and never a hold.
    Approve(String),
    /// Likewise, and promises the sender only what this data says.
    Promise(String, Data),
    /// The other half: ends a hold, and never a wait.
    EndHold,
    Back,
    Retry,
    /// Passes the step that the order is at, because it was done by hand.
    Skip(Option<Data>),
    /// Gives back the attempts of the step in this lane, because its receiver turns out to be away.
    Excuse {
        lane: Lane,
        even_if_failed: bool,
    },
    Cancel,
    /// Halts the order until a person has decided on a sender's change.
    Ask(Box<PendingChange>),
    /// Lets the order go on as it is.
    Decline,
    /// Ends the wait for a decision, because a later change has taken back what was asked.
    Withdraw,
    /// The order in the context is a new revision: undoes all that was done, and starts again.
    Revise,
    /// Says what a finished order's shipment really was. With `is_rest_fixed`, what is owed stays as it is.
    Correct {
        data: Data,
        is_rest_fixed: bool,
    },
    /// What is owed is now in the back order with this seq, or in none.
    HandRestTo(Option<Seq>),
    /// This answer cannot be given in the sender's format.
    Untold(Says),
    /// A person has told the sender what was untold.
    Told,
    Note(String),
    /// The slip of this revision has been printed.
    Printed(u32),
    /// The slip of this revision did not come out after all.
    NotPrinted(u32),
    /// Only lets time pass: leases and waits run out.
    Tick,
    /// Ends the leases of a daemon that is known to be gone.
    Orphan,
}

#[derive(Clone, Debug)]
pub enum StepResult {
    Done(Option<Data>),
    /// Done, and the order is packed whatever the stage is for.
    Packed(Data),
    Extend(Duration),
    /// Hands the step back, for anyone to claim after this time or the usual one.
    Release(Option<Duration>),
    /// The attempt failed, but a later one may work.
    Later {
        in_doubt: bool,
    },
    /// Likewise, but it was no fault of the order's, so the attempt does not count.
    Excused {
        delay: Duration,
        in_doubt: bool,
    },
    Fail,
    /// There turned out to be nothing to do.
    Unneeded,
    /// The step was to give this answer, which the sender's format cannot.
    Untold(Says),
    /// The daemon cut the attempt short, so it does not count.
    Interrupted,
}

/// Why a command is not allowed. The words follow "order 7".
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum NotAllowed {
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
    #[error("cannot take this data: {}", .0.for_operator())]
    WrongData(Wrong),
    #[error("has a back order for its rest, which is order {0}; change that one")]
    HasBackOrder(Seq),
    #[error(
        "has a {0} from its sender waiting; decide on that first, with `change accept` or `change decline`"
    )]
    ChangeWaits(&'static str),
    #[error("has no change waiting")]
    NoChangeWaits,
    #[error("is {0}, which is final")]
    Finished(State),
    #[error("is {state}; {rule}")]
    WrongState { state: State, rule: &'static str },
}
