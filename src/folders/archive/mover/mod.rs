//! Moving committed files to their shelves. A move counts as done only once it is synced.
//!
//! What a crash leaves, and what the next try does with it:
//! - the file still in its folder: it is read again, found to be the same, and moved;
//! - a file on the shelf: it is compared with the receipt, and taken again if it differs;
//! - on the way to another file system, a `leaving` file: it is compared and copied again.
//!
//! Daemons that share a queue may make the same move at once, so a file that is found gone is followed.

mod writer;

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use sha2::Digest;

use self::writer::Writer;
use super::expected::{Expected, Occupant};
use super::pending::{MoveJob, MoveResult, PendingMove};
use super::shelf::{ShelfFolder, Shelves};
use crate::base::disk::{DiskError, Doing};
use crate::base::fault;
use crate::folders::disk::folder::{Folder, Piece};
use crate::folders::disk::names::report_name;
use crate::folders::disk::open_file::PIECE_BYTES;
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::order::queued::FileId;
use crate::settings::Source;

const GONE: MoveResult = MoveResult::Done { spare: None };

/// Moves from one folder to one shelf, so that a fault of the other shelf does not touch them.
pub struct MoveBatch {
    pub source: Arc<Source>,
    pub folder: Arc<Folder>,
    pub shelves: Shelves,
    pub jobs: Vec<MoveJob>,
}

impl MoveBatch {
    /// Whether the two could be one batch.
    pub fn goes_with(&self, other: &Self) -> bool {
        let shelf =
            |batch: &Self| batch.jobs.first().map(|job| Arc::as_ptr(batch.shelves.of(job.pending.outcome)));
        Arc::ptr_eq(&self.source, &other.source)
            && self.folder.id == other.folder.id
            && shelf(self) == shelf(other)
    }
}

enum Progress {
    /// It is not on the shelf, and will not be.
    Ended(MoveResult),
    /// It lies on the shelf under this name.
    Shelved(OsString),
    /// A draft of its copy is written, and is put in place once it is synced.
    Drafted,
}

type Tried<T> = Result<T, DiskError>;

pub fn move_all(batch: &MoveBatch) -> Vec<MoveResult> {
    let mut mover = Mover {
        batch,
        folder: &batch.folder,
        opened: HashMap::default(),
        writer: Writer::default(),
        resumed: HashSet::default(),
    };
    let stuck = |job, error: &DiskError| stuck(job, &batch.folder, error);
    match mover.run() {
        Ok(results) => {
            let results = batch.jobs.iter().zip(results);
            results.map(|(job, result)| result.unwrap_or_else(|error| stuck(job, &error))).collect()
        }
        Err(error) => batch.jobs.iter().map(|job| stuck(job, &error)).collect(),
    }
}

/// A move that fails must not keep the sender's next file of that name from being read.
fn stuck(job: &MoveJob, folder: &Folder, error: &DiskError) -> MoveResult {
    let leaving = job.leaving_name();
    let aside = folder.has(&leaving).unwrap_or(false).then(|| leaving.into());
    let is_replaced = || match folder.stamp(&job.name) {
        Ok(Some(now)) if Some(now) != job.stamp => true,
        Ok(Some(_)) if job.trust == Trust::OnShare => {
            Expected::of(job).is_at(folder, &job.name).is_ok_and(|is| !is)
        }
        _ => false,
    };
    if aside.is_none() && is_replaced() {
        return MoveResult::Changed;
    }
    MoveResult::Stuck { why: error.to_string(), aside }
}

struct Mover<'a> {
    batch: &'a MoveBatch,
    folder: &'a Folder,
    /// The open folders of the shelf, by their path below its root.
    opened: HashMap<&'a OsStr, Rc<ShelfFolder>>,
    writer: Writer,
    /// The files whose moves an earlier try had begun.
    resumed: HashSet<FileId>,
}

impl<'a> Mover<'a> {
    fn run(&mut self) -> Tried<Vec<Tried<MoveResult>>> {
        let jobs = &self.batch.jobs;
        let started: Vec<_> = jobs.iter().map(|job| self.start(job)).collect();
        fault::point("moved");
        for shelf in
            self.opened.values().filter(|shelf| shelf.is_local() && self.writer.has_left_files_unsynced())
        {
            shelf.call(Folder::sync_file_system)?;
        }
        let mut results = Vec::with_capacity(jobs.len());
        let mut copied = Vec::new();
        for (index, (job, progress)) in jobs.iter().zip(started).enumerate() {
            let is_copy = matches!(progress, Ok(Progress::Drafted));
            let result = progress.and_then(|progress| self.finish(job, progress));
            if is_copy && result.is_ok() {
                copied.push(index);
            }
            results.push(result);
        }
        self.sweep_drafts(&results);
        for shelf in self.opened.values() {
            shelf.call(|shelf| shelf.sync(Path::new("")))?;
        }
        for index in copied {
            fault::point("copied");
            if let Err(error) = self.folder.remove(&jobs[index].leaving_name()) {
                results[index] = Err(error);
            }
        }
        for below in jobs.iter().filter_map(|job| Path::new(&job.name).parent()).collect::<BTreeSet<_>>() {
            self.folder.sync(below)?;
        }
        Ok(results)
    }

    fn shelf_of(&mut self, pending: &'a PendingMove) -> Tried<Rc<ShelfFolder>> {
        let below = pending.shelf.parent().unwrap_or(Path::new(""));
        if let Some(shelf) = self.opened.get(below.as_os_str()) {
            return Ok(shelf.clone());
        }
        let shelf = Rc::new(self.batch.shelves.of(pending.outcome).open(below)?);
        self.opened.insert(below.as_os_str(), shelf.clone());
        Ok(shelf)
    }

    fn start(&mut self, job: &'a MoveJob) -> Tried<Progress> {
        let shelf = self.shelf_of(&job.pending)?;
        if job.is_retry
            && let Some(progress) = self.resume(job, &shelf)?
        {
            self.resumed.insert(job.pending.id);
            return Ok(progress);
        }
        match self.folder.stamp(&job.name)? {
            None => return self.follow(job, &shelf),
            Some(now) if is_unread_and_untouched(job, now) => {}
            now if now != job.stamp => return Ok(Progress::Ended(MoveResult::Changed)),
            _ => {}
        }
        // Before the move, or a marker for the sender's next file of this name could be taken for it.
        let own_name = Path::new(&job.name);
        for marker in self.batch.source.markers_of(own_name.file_name().unwrap_or_default()) {
            self.folder.remove(own_name.with_file_name(marker).as_os_str())?;
        }
        let name = self.writer.name_with_report(&job.pending, &shelf);
        fault::point("checked");
        let renamed = name.and_then(|name| self.rename(job, &shelf, name));
        fault::point("renamed");
        match renamed {
            Err(error) if error.cause.kind() == ErrorKind::NotFound && !self.folder.has(&job.name)? => {
                self.follow(job, &shelf)
            }
            Err(error) => Err(error),
            Ok(None) => self.draft_copy(job, &shelf),
            Ok(Some((beside, name))) if Expected::of(job).is_at(beside, &name)? => {
                Ok(Progress::Shelved(name))
            }
            Ok(Some((beside, name))) => self.retake(job, beside, &name),
        }
    }

    fn finish(&mut self, job: &'a MoveJob, progress: Progress) -> Tried<MoveResult> {
        let shelf = self.shelf_of(&job.pending)?;
        let name = match progress {
            Progress::Ended(result) => return Ok(result),
            Progress::Shelved(name) => name,
            Progress::Drafted => place_copy(job, &shelf)?,
        };
        writer::align_report(&job.pending, &shelf, &name)?;
        let is_spare = name != job.pending.planned_name();
        Ok(MoveResult::Done { spare: is_spare.then(|| job.pending.shelf.with_file_name(name)) })
    }

    /// This lists the shelf, so it is done only for moves that someone had begun.
    fn sweep_drafts(&mut self, results: &[Tried<MoveResult>]) {
        if self.resumed.is_empty() {
            return;
        }
        for (job, _) in self.batch.jobs.iter().zip(results).filter(|(_, result)| result.is_err()) {
            self.resumed.remove(&job.pending.id);
        }
        for shelf in self.opened.values() {
            writer::sweep_drafts(shelf, self.resumed.clone());
        }
    }

    /// For a file that is no longer under its own name. Another daemon may have put it aside.
    fn follow(&mut self, job: &MoveJob, shelf: &ShelfFolder) -> Tried<Progress> {
        if self.folder.has(&job.leaving_name())? { self.draft_copy(job, shelf) } else { has_left(job, shelf) }
    }

    /// Where the file is now; `None` if it could only be put aside, to be copied.
    fn rename<'s>(
        &self,
        job: &MoveJob,
        shelf: &'s ShelfFolder,
        mut name: OsString,
    ) -> Tried<Option<(&'s Folder, OsString)>> {
        if let Some(beside) = shelf.beside(self.folder) {
            let mut renamed = self.folder.rename(&job.name, beside, &name);
            if renamed.as_ref().is_err_and(|error| error.cause.kind() == ErrorKind::AlreadyExists) {
                name = job.pending.spare_name();
                renamed = self.folder.rename(&job.name, beside, &name);
            }
            match renamed {
                // One file system may be mounted twice, as in systemd's sandbox.
                Err(error) if error.cause.kind() == ErrorKind::CrossesDevices => {}
                renamed => return renamed.map(|()| Some((beside, name))),
            }
        }
        self.folder.rename(&job.name, self.folder, &job.leaving_name()).map(|()| None)
    }

    /// Goes on from where an earlier try stopped, if it had moved anything.
    fn resume(&mut self, job: &MoveJob, shelf: &ShelfFolder) -> Tried<Option<Progress>> {
        if self.folder.has(&job.leaving_name())? {
            return self.draft_copy(job, shelf).map(Some);
        }
        let expected = Expected::of(job);
        for name in [job.pending.spare_name(), job.pending.planned_name().into()] {
            match expected.occupant(shelf, &name)? {
                Occupant::Nothing => {}
                Occupant::ThisFile => {
                    self.writer.write_report(&job.pending, shelf, &name)?;
                    return Ok(Some(Progress::Shelved(name)));
                }
                // With the committed file still in its folder, what lies on the shelf did not come from
                // there. Nor did it if it cannot be renamed back, since a copy is checked before it is placed.
                Occupant::Another => {
                    let Some(beside) = shelf.beside(self.folder) else { continue };
                    if expected.is_at(self.folder, &job.name)? {
                        continue;
                    }
                    match self.retake(job, beside, &name) {
                        Err(error) if error.cause.kind() == ErrorKind::CrossesDevices => {}
                        retaken => return retaken.map(Some),
                    }
                }
            }
        }
        Ok(None)
    }

    /// Puts back a file that the sender had slipped in between the check and the move.
    fn retake(&self, job: &MoveJob, from: &Folder, name: &OsStr) -> Tried<Progress> {
        let retake = job.retake_name();
        from.rename(name, self.folder, &retake)?;
        if job.pending.report.is_some() {
            from.remove(&report_name(name))?;
        }
        fault::point("retaken");
        Ok(Progress::Ended(MoveResult::Retaken(retake.into())))
    }

    /// Copies the file that was put aside, and on the way sees whether it is the committed one.
    fn draft_copy(&mut self, job: &MoveJob, shelf: &ShelfFolder) -> Tried<Progress> {
        let leaving = job.leaving_name();
        let expected = Expected::of(job);
        let original = self.folder.open_file(&leaving)?;
        if original.is_none() && !self.folder.has(&leaving)? {
            return has_left(job, shelf);
        }
        let original = original.filter(|original| expected.may_have(original.stamp));
        let Some(original) = original else { return self.retake(job, self.folder, &leaving) };
        let mut hasher = sha2::Sha256::new();
        for offset in (0..).step_by(PIECE_BYTES) {
            let bytes = original.piece_at(offset).doing("read", &self.folder.path.join(&leaving))?;
            hasher.update(&bytes);
            let is_last = bytes.len() < PIECE_BYTES;
            if is_last && expected.sha256.is_some_and(|sha256| sha256.0 != *hasher.clone().finalize()) {
                drop(original);
                let draft = shelf.draft_name(job.pending.id);
                // A draft that stays behind is only litter, and must not hold up the sender's file.
                let _ = shelf.call(move |shelf| shelf.remove(&draft));
                return self.retake(job, self.folder, &leaving);
            }
            let modified = is_last.then(|| original.stamp.modified_at());
            let piece = Piece { offset, bytes, modified };
            match self.writer.write_draft(&job.pending, shelf, piece) {
                // Another daemon has placed its copy, and swept this draft away.
                Err(error)
                    if error.cause.kind() == ErrorKind::NotFound && shelved_as(job, shelf)?.is_some() =>
                {
                    break;
                }
                written => written?,
            }
            if is_last {
                break;
            }
        }
        Ok(Progress::Drafted)
    }
}

/// Returns the name that the copy got.
fn place_copy(job: &MoveJob, shelf: &ShelfFolder) -> Tried<OsString> {
    let expected = Expected::of(job);
    let place_as = |name: OsString| {
        let draft = shelf.draft_name(job.pending.id);
        shelf.call(move |shelf| {
            match shelf.rename(&draft, shelf, &name) {
                // An earlier try has placed it, or another daemon.
                Err(_) if expected.is_at(shelf, &name)? => shelf.remove(&draft)?,
                placed => placed?,
            }
            Ok(name)
        })
    };
    // Each file system has its own error for a name that it does not allow.
    place_as(job.pending.planned_name().into()).or_else(|_: DiskError| place_as(job.pending.spare_name()))
}

/// The name under which the file lies on its shelf, if it does.
fn shelved_as(job: &MoveJob, shelf: &ShelfFolder) -> Tried<Option<OsString>> {
    for name in [job.pending.planned_name().into(), job.pending.spare_name()] {
        if matches!(Expected::of(job).occupant(shelf, &name)?, Occupant::ThisFile) {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// For a file that has left its folder, by its sender's hand or another daemon's.
fn has_left(job: &MoveJob, shelf: &ShelfFolder) -> Tried<Progress> {
    Ok(shelved_as(job, shelf)?.map_or(Progress::Ended(GONE), Progress::Shelved))
}

/// After a restart a file is read again before it is moved, but one that was refused unread must not be.
fn is_unread_and_untouched(MoveJob { pending, stamp, .. }: &MoveJob, now: Stamp) -> bool {
    stamp.is_none()
        && pending.sha256.is_none()
        && now.size == pending.size
        && now.changed / 1_000_000 <= pending.received_at.0
}

#[cfg(test)]
mod tests;
