//! What people and programs ask of the queue. The commands, the API and the page all come here.

mod attachments;
pub mod changes;
mod erase;
pub mod files;
mod indexing;
mod live;
pub mod many;
mod mending;
mod objection;
pub mod orders;
pub mod packing;
mod preview;
mod prune;
pub mod restore;
mod search;
pub mod stages;
mod status;
mod upkeep;
pub mod users;
mod work;

pub use crate::fulfilment::answer::built_in_cxml_reply as cxml_reply;
pub use crate::fulfilment::names::{orphaned, stranded};
pub use crate::store::copy_queue;
pub use attachments::{Download, answer_text, answer_with_text, attachment};
pub use erase::erase;
pub use files::{Replay, Submission, SubmitError, Submitted, dismiss, replay, submit};
pub use indexing::index_some;
pub use live::{DaemonReport, Live};
pub use mending::mend;
pub use objection::{Mistake, Objection};
pub use preview::Preview;
pub use prune::prune;
pub use search::{Halt, halts, unknown_names};
pub use status::{DueCounts, StageStatus, Status};
pub use upkeep::{adopt, problems_of_upkeep};
pub use work::{Claim, Desk, DeskError, Operation, Reply, actor_as_worker};
