//! From a file's bytes to its outcome in the queue. This knows orders, and nothing of folders:
//! batches from drop folders, uploads and replays all take the same way through [`flowchart`].

mod arrival;
mod changes;
mod committer;
mod conflict;
mod earlier;
pub mod flowchart;
mod log;
mod mending;
mod new_orders;
mod repeats;
mod rereading;
mod resend;
mod taking;

pub use arrival::{Arrival, Content, IntakeOptions, OnConflict, ReceivedFile};
pub use committer::Committer;
