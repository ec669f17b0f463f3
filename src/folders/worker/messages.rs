//! What the workers and the supervisor say to each other.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::budget::Reservation;
use super::crash_marker::InHand;
use crate::folders::archive::pending::{FinishedMove, MoveJob, MoveResult, PendingMove};
use crate::folders::discover::tracker::Recorded;
use crate::folders::disk::names::Name;
use crate::intake::Arrival;
use crate::settings::Settings;

pub type WorkerId = u64;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Watch,
    /// Drain what is there, without lingering, and end.
    Once,
}

/// The files of one folder that are ready for one commit.
pub struct Batch {
    pub new_files: Vec<NewFile>,
    pub grown_files: Vec<GrownFile>,
    /// How many files wait behind it.
    pub backlog: usize,
    /// Both last until the batch is dropped.
    pub _memory: Reservation,
    pub _in_hand: Option<InHand>,
}

pub struct NewFile {
    pub name: Name,
    pub arrival: Arrival,
    /// The move of the file that had this name before.
    pub replaces: Option<Arc<PendingMove>>,
    /// The time from its last write to its reading, and when that was.
    pub age: Duration,
    pub read_at: Instant,
}

/// A committed document with more litter after its end.
pub struct GrownFile {
    pub name: Name,
    pub arrival: Arrival,
    pub pending: Arc<PendingMove>,
}

pub enum ToSupervisor {
    /// Asks for the moves that the store has for this folder. A worker reads nothing before it has them.
    Recover {
        worker: WorkerId,
        folder_inode: u64,
    },
    Commit {
        worker: WorkerId,
        batch: Batch,
    },
    Finished(Vec<FinishedMove>),
    Ended(WorkerId),
    /// `done` hears when every worker has been told.
    Reload {
        settings: Arc<Settings>,
        done: mpsc::Sender<()>,
    },
    Stop,
}

pub enum ToWorker {
    /// Moves to take on. `is_answer` says whether they were asked for.
    Adopt {
        moves: Vec<(Name, Arc<PendingMove>)>,
        is_answer: bool,
    },
    /// If it `has_failed`, the commit may or may not have happened, so the worker must recover.
    Committed {
        files: Vec<(Name, Recorded)>,
        has_failed: bool,
    },
    Moved(Vec<(MoveJob, MoveResult)>),
    Reload(Arc<Settings>),
    /// Read no more, and end once the files that have lingered by this time are moved.
    Stop(Instant),
}
