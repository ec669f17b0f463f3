//! Making a backup, and putting one back. `backup` handles the queue's file, `catch_up` makes up for what happened
//! since, with the `later_files` that `retake` takes again, and with people's
//! `decisions`.
//!
//! What a kill leaves: the present queue as it was; or none, which stops the daemon; or the backup with its stages
//! paused. In each case the command can be run again.

mod backup;
mod catch_up;
mod decisions;
mod later_files;
mod retake;

pub use backup::{back_up, delete_former_queues, former_queues, put_in_place};
pub use catch_up::{Restored, catch_up};
