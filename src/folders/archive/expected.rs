//! Telling whether a file is the one that a receipt records.

use std::ffi::OsStr;

use super::pending::MoveJob;
use super::shelf::ShelfFolder;
use crate::base::disk::DiskError;
use crate::folders::disk::folder::Folder;
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::store::Sha256;

#[derive(Clone, Copy)]
pub struct Expected {
    /// `None` if it was never read, so that there is only its stamp to go by.
    pub sha256: Option<Sha256>,
    size: u64,
    stamp: Option<Stamp>,
    trust: Trust,
    is_retry: bool,
}

/// What has a name on a shelf.
pub enum Occupant {
    Nothing,
    ThisFile,
    Another,
}

impl Expected {
    pub fn of(job: &MoveJob) -> Self {
        let MoveJob { ref pending, stamp, trust, is_retry, .. } = *job;
        Self { sha256: pending.sha256, size: pending.size, stamp, trust, is_retry }
    }

    /// False if the stamp alone shows that it is another file.
    pub fn may_have(self, stamp: Stamp) -> bool {
        let has_its_time = self.stamp.is_none_or(|read| read.modified == stamp.modified);
        stamp.size == self.size && (self.sha256.is_some() || has_its_time)
    }

    pub fn is_at(self, folder: &Folder, name: &OsStr) -> Result<bool, DiskError> {
        let Some(now) = folder.stamp(name)?.filter(|now| self.may_have(*now)) else { return Ok(false) };
        let looks_the_same = self.stamp.is_some_and(|read| read.is_renamed_as(now));
        if self.sha256.is_none() || (looks_the_same && self.trust == Trust::Full && !self.is_retry) {
            return Ok(true);
        }
        match folder.digest(name) {
            Ok(digest) => Ok(digest == self.sha256),
            // Its sender may have taken away the right to read it.
            Err(_) if looks_the_same && self.trust != Trust::OnShare => Ok(true),
            Err(error) => Err(error),
        }
    }

    pub fn occupant(self, shelf: &ShelfFolder, name: &OsStr) -> Result<Occupant, DiskError> {
        let name = name.to_owned();
        shelf.call(move |shelf| {
            Ok(match shelf.has(&name)? {
                false => Occupant::Nothing,
                true if self.is_at(shelf, &name)? => Occupant::ThisFile,
                true => Occupant::Another,
            })
        })
    }
}
