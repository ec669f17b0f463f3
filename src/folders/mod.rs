//! The drop folders: watching, scanning, reading and archiving. This knows files, not orders.
//!
//! Each source has a worker thread, which alone touches its folder, and for as long as it has files
//! to move, a mover thread. So a folder that hangs holds up only itself. The supervisor's thread
//! commits what the workers have read, and never waits for a folder.

mod archive;
mod discover;
mod disk;
mod supervise;
mod worker;

pub use archive::kept::{ShelvedFile, delete_kept, kept_at, shelved_since};
pub use discover::survey::{survey, unanswered};
pub use disk::queue_mark::take_over;
pub use supervise::health::{Files, Health, SourceHealth};
pub use supervise::monitor::Monitor;
pub use supervise::supervisor::{Ending, Supervisor, SupervisorHandle};
pub use worker::messages::Mode;
