//! Telling whether the time has come for a file that was read to have its outcome.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::file::{Phase, Seen, TrackedFile};
use crate::document::Shape;
use crate::folders::archive::pending::PendingMove;
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::store::Sha256;

/// A file that keeps changing gets at most one part in this many of the worker's time.
const REST_FACTOR: u32 = 10;

#[derive(Clone, Copy)]
pub struct Timing {
    pub linger: Duration,
    /// How long a file must be still whose end cannot be told.
    pub settle: Duration,
    pub unfinished_after: Duration,
    /// How long after a move has failed it is tried again.
    pub retry_after: Duration,
    /// How long a file that another daemon committed is left to that daemon.
    pub leave_to_others: Duration,
    /// A single run waits only for files to settle, and tries nothing twice.
    pub is_single_run: bool,
}

/// What reading a regular file showed.
pub struct FileRead {
    pub stamp: Stamp,
    pub trust: Trust,
    /// Since its last change, by the file system's clock.
    pub age: Duration,
    pub started: Instant,
    pub took: Duration,
    pub sha256: Option<Sha256>,
    /// `None` if it was written to while it was read.
    pub shape: Option<Shape>,
    /// What keeps it from being a whole document.
    pub flaw: String,
    /// Whether it is the document of its pending move, with more litter after the end.
    pub has_only_grown: bool,
}

/// What the worker is to do with a file that it has read.
#[derive(Debug, PartialEq)]
pub enum Next {
    Wait,
    /// `replaces` is the move of the file that had this name before, which is now kept in the store alone.
    Commit {
        replaces: Option<Arc<PendingMove>>,
    },
    /// Add the new bytes to the receipt of this move.
    Extend(Arc<PendingMove>),
}

pub fn judge(file: &mut TrackedFile, read: FileRead, timing: &Timing) -> Next {
    let FileRead { stamp, trust, started, sha256, .. } = read;
    let is_unchanged = file.seen.is_some_and(|seen| (seen.stamp, seen.sha256) == (stamp, sha256));
    if !is_unchanged {
        file.still_since = started;
    }
    file.rests_until = started + read.took * REST_FACTOR;
    file.due = None;
    let Some(shape) = read.shape else {
        file.seen = None;
        file.phase = Phase::being_written();
        file.due = Some(file.rests_until + Duration::from_millis(1));
        return Next::Wait;
    };
    file.seen = Some(Seen { stamp, trust, sha256 });

    if let Some(pending) = &file.pending {
        if (pending.sha256, pending.size) == (sha256, stamp.size) {
            file.phase = Phase::Lingering;
            file.due = Some(file.still_since + timing.linger);
            return Next::Wait;
        } else if read.has_only_grown {
            file.phase = Phase::Committing;
            return Next::Extend(pending.clone());
        }
    }
    let patience = match shape {
        Shape::Whole => Duration::ZERO,
        Shape::Open => timing.settle,
        Shape::Broken => timing.linger,
        Shape::Unfinished => timing.unfinished_after,
    };
    // A single run has no past of its own to go by.
    let age = if timing.is_single_run { read.age } else { Duration::ZERO };
    let still_for = age.max(started - file.still_since);
    if still_for >= patience {
        file.phase = Phase::Committing;
        return Next::Commit { replaces: file.pending.clone() };
    }
    let is_in_doubt = trust == Trust::TooFresh && !is_unchanged;
    let look_again_after = if is_in_doubt { stamp.tick().min(patience) } else { patience };
    file.phase = Phase::Unfinished(read.flaw);
    file.due = match shape {
        Shape::Open if timing.is_single_run => Some(started + (patience - still_for)),
        _ => (!timing.is_single_run).then_some(file.still_since + look_again_after),
    };
    Next::Wait
}
