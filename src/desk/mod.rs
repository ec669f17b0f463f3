//! What people and programs ask of the queue. The commands, the API and the page all come here.

mod attachments;
pub mod changes;
mod files;
mod live;
pub mod many;
mod prune;
mod search;
pub mod stages;
mod status;
mod work;

pub use attachments::{Download, attachment};
pub use files::{Replay, Submission, SubmitError, Submitted, dismiss, replay, submit};
pub use live::{DaemonReport, Live};
pub use prune::prune;
pub use search::unknown_names;
pub use status::{StageStatus, Status};
pub use work::{Claim, Desk, DeskError, Operation, Reply};
