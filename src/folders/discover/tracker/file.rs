//! What is known of one file.

use std::sync::Arc;
use std::time::Instant;

use crate::folders::archive::pending::PendingMove;
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::store::Sha256;

/// A file as it was when it was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seen {
    pub stamp: Stamp,
    pub trust: Trust,
    /// `None` if it was refused unread.
    pub sha256: Option<Sha256>,
}

/// A file that was looked at and is still there.
#[derive(Debug)]
pub struct TrackedFile {
    pub seen: Option<Seen>,
    /// Since when it has been as it was seen, by our own clock, since a share's may be off.
    pub still_since: Instant,
    /// A change is not read before this, so that a large file that grows slowly costs little.
    pub rests_until: Instant,
    pub phase: Phase,
    /// The move that its receipt calls for. It is kept while the file is rewritten, which may give the same bytes.
    pub pending: Option<Arc<PendingMove>>,
    /// When its phase ends.
    pub due: Option<Instant>,
    /// Whether it may have changed while it was with the committer or the mover.
    pub was_touched: bool,
}

#[derive(Debug, PartialEq)]
pub enum Phase {
    /// It stands in the backlog.
    ToRead,
    /// To be read again when it is due or changes.
    Unfinished(String),
    Unreadable(String),
    Committing,
    /// Another daemon has committed it and will move it. To be read again when it is due.
    Elsewhere,
    /// To be moved when it is due.
    Lingering,
    /// To be moved when it is due, after seeing how far an earlier try got.
    Retrying {
        stuck_on: Option<String>,
    },
    Moving {
        stuck_on: Option<String>,
    },
}

/// What a commit made of a file.
pub enum Recorded {
    /// It has a receipt from this daemon.
    Here(Arc<PendingMove>),
    /// Another daemon had given it one.
    Elsewhere(Arc<PendingMove>),
    /// Nothing, as far as is known.
    Not,
}

impl Phase {
    pub fn being_written() -> Self {
        Self::Unfinished("it is being written".into())
    }
}

impl TrackedFile {
    pub fn new(phase: Phase, now: Instant) -> Self {
        Self {
            seen: None,
            still_since: now,
            rests_until: now,
            phase,
            pending: None,
            due: None,
            was_touched: false,
        }
    }

    /// Whether another thread is at work on it.
    pub fn is_in_flight(&self) -> bool {
        matches!(self.phase, Phase::Committing | Phase::Moving { .. })
    }

    /// Only the mover can tell what an earlier try has left, so a retry comes before any reading.
    pub fn may_be_read(&self) -> bool {
        !self.is_in_flight() && !matches!(self.phase, Phase::Retrying { .. })
    }
}
