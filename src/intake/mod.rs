//! From the drop folders into the queue: watching, scanning, the flowchart, and shelving files.
//!
//! One thread commits a batch while another moves the batch before it and a third reads the next.

pub mod admission;
mod breadcrumb;
mod doorbell;
mod engine;
mod examine;
mod flowchart;
pub mod folder;
mod health;
mod inbox;
mod load;
pub mod mover;
mod outlets;
mod recovery;
pub mod shelf;
mod steps;
mod watch;

pub use doorbell::Doorbell;
pub use engine::{Ending, Intake, Mode};
pub use health::{Files, Health, SourceHealth, survey};
pub use outlets::Outlets;
pub use shelf::kept_at;
