//! From a file's bytes to its outcome in the queue. This knows orders, and nothing of folders:
//! batches from drop folders, uploads and replays all take the same way through [`flowchart`].

mod apply;
mod arrival;
mod changes;
mod committer;
mod decide;
pub mod flowchart;
mod history;
mod log;
mod mending;
mod new_orders;

pub use arrival::{Arrival, Content, IntakeOptions, OnConflict, ReceivedFile};
pub use committer::Committer;
