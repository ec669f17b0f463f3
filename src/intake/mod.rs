//! From the drop folders into the queue: watching, scanning, the flowchart, and shelving files.
//!
//! One thread commits a batch while another moves the batch before it and a third reads the next.

mod admission;
mod breadcrumb;
mod doorbell;
mod engine;
mod examine;
mod flowchart;
mod folder;
mod health;
mod inbox;
mod load;
mod mover;
mod outlets;
mod prune;
mod recovery;
mod resubmit;
mod shelf;
pub mod status;
mod steps;
mod watch;

pub use doorbell::Doorbell;
pub use engine::{Ending, Intake, Mode};
pub use health::{Files, Health, SourceHealth, survey};
pub use outlets::Outlets;
pub use prune::prune;
pub use resubmit::{Replay, Submission, SubmitError, Submitted, dismiss, replay, submit};
pub use shelf::kept_at;
