//! The drop folders: watching, scanning, reading and archiving. This knows files, not orders.
//!
//! Each source has a worker thread, which alone touches its folder, and for as long as it has files
//! to move, a mover thread. So a folder that hangs holds up only itself. The supervisor's thread
//! commits what the workers have read, and never waits for a folder.

mod budget;
mod crash_marker;
mod drop_folder;
mod expected;
mod folder;
mod health;
mod journal;
mod kept;
mod load;
mod mailbox;
mod messages;
mod monitor;
mod mover;
mod mover_thread;
mod names;
mod open_file;
mod pending;
mod scan;
mod shelf;
mod shelf_names;
mod stamp;
mod supervisor;
mod survey;
mod tracker;
mod watch;
mod worker;
mod workers;

pub use health::{Files, Health, SourceHealth};
pub use kept::{delete_kept, kept_at};
pub use messages::Mode;
pub use monitor::Monitor;
pub use supervisor::{Ending, Supervisor, SupervisorHandle};
pub use survey::{survey, unanswered};
