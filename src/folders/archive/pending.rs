//! A committed file that has yet to be moved.
//!
//! Its shelf is chosen before its commit and stored in its receipt, so that after a crash whatever
//! lies there is known to have come from its move.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::calendar::Timestamp;
use crate::folders::disk::names::{self, Name};
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::order::queued::FileId;
use crate::store::{FileRecord, Outcome, Sha256};

#[derive(Clone, Debug, PartialEq)]
pub struct PendingMove {
    pub id: FileId,
    pub outcome: Outcome,
    /// Where it is to lie, below the archive or the folder of rejected files.
    pub shelf: PathBuf,
    pub sha256: Option<Sha256>,
    pub size: u64,
    pub received_at: Timestamp,
    /// The text to keep beside a rejected file.
    pub report: Option<String>,
}

impl PendingMove {
    pub fn new(receipt: &FileRecord, report: Option<String>) -> Self {
        let FileRecord { id, outcome, sha256, size, received_at, .. } = *receipt;
        let shelf = receipt.shelf.clone().unwrap_or_default();
        Self { id, outcome, shelf, sha256, size, received_at, report }
    }

    pub fn planned_name(&self) -> &OsStr {
        self.shelf.file_name().unwrap_or_default()
    }

    /// The name to use if something took the planned one after all, or the shelf does not allow it.
    pub fn spare_name(&self) -> OsString {
        names::fitted(&names::safe_anywhere(self.planned_name()), &format!(".{}-2", self.id), self.outcome)
    }
}

/// One try at a move.
#[derive(Debug)]
pub struct MoveJob {
    pub name: Name,
    pub pending: Arc<PendingMove>,
    /// The file as it was read; `None` if an earlier run read it.
    pub stamp: Option<Stamp>,
    pub trust: Trust,
    /// Whether an earlier try may have got partway.
    pub is_retry: bool,
}

impl MoveJob {
    pub fn leaving_name(&self) -> OsString {
        names::leaving_name(&self.name, self.pending.id)
    }

    pub fn retake_name(&self) -> OsString {
        let senders = match *self.name == self.leaving_name() {
            true => Path::new(&self.name).with_file_name(self.pending.planned_name()),
            false => names::senders_name(&self.name),
        };
        names::retake_name(&senders, self.pending.id)
    }
}

#[derive(Debug)]
pub enum MoveResult {
    /// It is on its shelf or gone. `spare` is the shelf if it is not the planned one.
    Done { spare: Option<PathBuf> },
    /// What was moved was another file, which is back in the drop folder under this name.
    Retaken(Name),
    /// The file in the folder is not as it was read, and was left there.
    Changed,
    /// `aside` is the file's name now, if it had already left its own for another file system.
    Stuck { why: String, aside: Option<Name> },
}

/// A move that is over, for the store to record.
#[derive(Debug, PartialEq)]
pub struct FinishedMove {
    pub id: FileId,
    /// The file's shelf, if it is not the planned one.
    pub spare: Option<PathBuf>,
}
