//! What people and programs ask of the queue. The commands, the API and the page all come here.

mod files;
mod prune;
mod status;
mod work;

pub use files::{Replay, Submission, SubmitError, Submitted, dismiss, replay, submit};
pub use prune::prune;
pub use status::{DaemonReport, Status};
pub use work::{Claim, Desk, DeskError, Operation, Reply};
