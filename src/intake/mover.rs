//! Moving committed files to their shelves. A move counts as settled only once it is synced.
//!
//! What a crash leaves, and what the next try does with it:
//! - the file still in its folder: it is read again, found to be the same, and moved;
//! - a file on the shelf: it is compared with the receipt, and taken again if it differs;
//! - on the way to another file system, a `leaving` file: it is compared and copied again.

use std::collections::{BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use sha2::Digest;

use super::folder::{Folder, Stamp};
use super::inbox::Name;
use super::shelf::{self, Owed};
use crate::base::disk::{self, AtomicFile, DiskError, Doing};
use crate::base::fault;
use crate::settings::{Settings, Source};

/// Up to this many new files are synced one by one; more, with their whole file system.
const FEW_FILES: usize = 8;

pub struct Batch {
    pub settings: Arc<Settings>,
    pub source: Arc<Source>,
    pub folder: Folder,
    pub jobs: Vec<Job>,
}

pub struct Job {
    pub name: Name,
    pub owed: Arc<Owed>,
    /// The file as it was read; `None` if an earlier run read it.
    pub stamp: Option<Stamp>,
    /// Whether another write need not show in the stamp: it is on a share, or was read just after one.
    pub is_racy: bool,
    /// Whether an earlier try may have got partway.
    pub is_retry: bool,
}

pub enum Moved {
    /// Nothing more is owed. `spare` is the shelf if it is not the planned one.
    Settled { spare: Option<PathBuf>, retake: Option<Name> },
    /// The file in the folder is not as it was read, and was left there.
    Changed,
    /// `aside` is the file's name now, if it had already left its own for another file system.
    Stuck { why: String, aside: Option<Name> },
}

const SETTLED: Moved = Moved::Settled { spare: None, retake: None };

enum Step {
    Ended(Moved),
    /// A draft of its copy is written, and is put in place once it is synced.
    Drafted,
}

type Tried<T> = Result<T, DiskError>;

pub fn run(batch: &Batch) -> Vec<Moved> {
    let mut mover = Mover { batch, shelves: HashMap::new(), written: Vec::new(), written_count: 0 };
    let steps: Vec<_> = batch.jobs.iter().map(|job| mover.start(job)).collect();
    let all_stuck = |error| batch.jobs.iter().map(|job| stuck(job, &batch.folder, &error)).collect();
    fault::point("moved");
    if let Err(error) = mover.sync_written() {
        return all_stuck(error);
    }
    let drafted: Vec<_> = steps.iter().map(|step| matches!(step, Ok(Step::Drafted))).collect();
    let placed = batch.jobs.iter().zip(steps).map(|(job, step)| match step? {
        Step::Ended(moved) => Ok(moved),
        Step::Drafted => mover.place_copy(job),
    });
    let mut results: Vec<_> = placed.collect();
    if let Err(error) = mover.shelves.values().try_for_each(|shelf| shelf.sync(Path::new(""))) {
        return all_stuck(error);
    }
    for ((job, result), is_copy) in batch.jobs.iter().zip(&mut results).zip(drafted) {
        if is_copy && result.is_ok() {
            fault::point("copied");
            if let Err(error) = batch.folder.remove(&job.owed.leaving_name(&job.name)) {
                *result = Err(error);
            }
        }
    }
    let folders: BTreeSet<_> = batch.jobs.iter().filter_map(|job| Path::new(&job.name).parent()).collect();
    if let Err(error) = folders.into_iter().try_for_each(|below| batch.folder.sync(below)) {
        return all_stuck(error);
    }
    batch
        .jobs
        .iter()
        .zip(results)
        .map(|(job, result)| result.unwrap_or_else(|error| stuck(job, &batch.folder, &error)))
        .collect()
}

/// A move that fails must not keep the sender's next file of that name from being read.
fn stuck(job: &Job, folder: &Folder, error: &DiskError) -> Moved {
    let leaving = job.owed.leaving_name(&job.name);
    let aside = folder.has(&leaving).unwrap_or(false).then(|| leaving.into());
    let is_replaced = folder.stamp(&job.name).is_ok_and(|now| now.is_some() && now != job.stamp);
    if is_replaced && aside.is_none() {
        Moved::Changed
    } else {
        Moved::Stuck { why: error.to_string(), aside }
    }
}

struct Mover<'a> {
    batch: &'a Batch,
    /// The open shelf folders, by whether they are for rejected files and by their path below the root.
    shelves: HashMap<(bool, &'a Path), Rc<Folder>>,
    /// The first few reports and drafts, which need a sync.
    written: Vec<(File, Rc<Folder>)>,
    written_count: usize,
}

fn draft_name(owed: &Owed) -> OsString {
    format!("{}{}", AtomicFile::DRAFT_PREFIX, owed.id).into()
}

impl<'a> Mover<'a> {
    fn shelf(&mut self, owed: &'a Owed) -> Tried<Rc<Folder>> {
        let key = (owed.report.is_some(), owed.shelf.parent().unwrap_or(Path::new("")));
        if let Some(shelf) = self.shelves.get(&key) {
            return Ok(shelf.clone());
        }
        let path: PathBuf =
            shelf::root(&self.batch.settings, owed.outcome).join(key.1).components().collect();
        disk::make_folder(&path)?;
        Ok(self.shelves.entry(key).or_insert(Folder::open(&path)?.into()).clone())
    }

    fn start(&mut self, job: &'a Job) -> Tried<Step> {
        let Batch { folder, source, .. } = self.batch;
        let shelf = self.shelf(&job.owed)?;
        if job.is_retry
            && let Some(step) = self.resume(job, &shelf)?
        {
            return Ok(step);
        }
        match folder.stamp(&job.name)? {
            None => return Ok(Step::Ended(SETTLED)),
            Some(now) if is_unread_and_untouched(job, now) => {}
            now if now != job.stamp => return Ok(Step::Ended(Moved::Changed)),
            _ => {}
        }
        // Before the move, or a marker for the sender's next file of this name could be taken for it.
        let own_name = Path::new(&job.name);
        for marker in source.markers_of(own_name.file_name().unwrap_or_default()) {
            folder.remove(own_name.with_file_name(marker).as_os_str())?;
        }
        let mut name = job.owed.name().to_owned();
        if job.owed.report.is_some() && shelf.has(&name)? {
            name = job.owed.spare_name();
        }
        self.write_report(&job.owed, &shelf, &name)?;
        fault::point("checked");
        let mut renamed = folder.rename(&job.name, &shelf, &name);
        if renamed.as_ref().is_err_and(|error| error.cause.kind() == ErrorKind::AlreadyExists) {
            name = job.owed.spare_name();
            renamed = folder.rename(&job.name, &shelf, &name);
        }
        let leaving = renamed.as_ref().is_err_and(|error| error.cause.kind() == ErrorKind::CrossesDevices);
        if leaving {
            renamed = folder.rename(&job.name, folder, &job.owed.leaving_name(&job.name));
        }
        fault::point("renamed");
        match renamed {
            Err(error) if error.cause.kind() == ErrorKind::NotFound && !folder.has(&job.name)? => {
                Ok(Step::Ended(SETTLED))
            }
            Err(error) => Err(error),
            Ok(()) if leaving => self.draft_copy(job, &shelf),
            Ok(()) if is_as_committed(job, &shelf, &name)? => Ok(Step::Ended(settled_as(&job.owed, &name))),
            Ok(()) => self.retake(job, &shelf, &name),
        }
    }

    /// Goes on from where an earlier try stopped, if it had moved anything.
    fn resume(&mut self, job: &Job, shelf: &Rc<Folder>) -> Tried<Option<Step>> {
        let folder = &self.batch.folder;
        if folder.has(&job.owed.leaving_name(&job.name))? {
            return self.draft_copy(job, shelf).map(Some);
        }
        for name in [&*job.owed.spare_name(), job.owed.name()] {
            if is_as_committed(job, shelf, name)? {
                self.write_report(&job.owed, shelf, name)?;
                return Ok(Some(Step::Ended(settled_as(&job.owed, name))));
            }
            // With the committed file still in its folder, what lies on the shelf did not come from there.
            if shelf.has(name)? && !is_as_committed(job, folder, &job.name)? {
                return self.retake(job, shelf, name).map(Some);
            }
        }
        Ok(None)
    }

    /// Puts back a file that the sender had slipped in between the check and the move.
    fn retake(&self, job: &Job, from: &Folder, name: &OsStr) -> Tried<Step> {
        let retake = job.owed.retake_name(&job.name);
        if job.owed.report.is_some() {
            from.remove(&shelf::report_name(name))?;
        }
        from.rename(name, &self.batch.folder, &retake)?;
        fault::point("retaken");
        Ok(Step::Ended(Moved::Settled { spare: None, retake: Some(retake.into()) }))
    }

    fn write_report(&mut self, owed: &Owed, shelf: &Rc<Folder>, name: &OsStr) -> Tried<()> {
        let Some(report) = &owed.report else { return Ok(()) };
        let name = shelf::report_name(name);
        let mut file = shelf.create(&name)?;
        file.write_all(report.as_bytes()).doing("write", &shelf.path.join(name))?;
        self.note_written(file, shelf);
        Ok(())
    }

    fn draft_copy(&mut self, job: &Job, shelf: &Rc<Folder>) -> Tried<Step> {
        let (folder, leaving) = (&self.batch.folder, job.owed.leaving_name(&job.name));
        let original =
            if is_as_committed(job, folder, &leaving)? { folder.open_file(&leaving)? } else { None };
        let Some(mut original) = original else { return self.retake(job, folder, &leaving) };
        let mut draft = shelf.create(&draft_name(&job.owed))?;
        let copied =
            io::copy(&mut original.file, &mut draft).and_then(|_| original.file.metadata()?.modified());
        match copied.doing("copy a file to", &shelf.path) {
            // Shares often let only a file's owner set its time, and the bytes are what counts.
            Ok(modified) => drop(draft.set_modified(modified)),
            Err(error) => return shelf.remove(&draft_name(&job.owed)).and(Err(error)),
        }
        self.note_written(draft, shelf);
        Ok(Step::Drafted)
    }

    fn place_copy(&mut self, job: &'a Job) -> Tried<Moved> {
        let (shelf, draft) = (self.shelf(&job.owed)?, draft_name(&job.owed));
        let mut name = job.owed.name().to_owned();
        if shelf.has(&name)? && !is_as_committed(job, &shelf, &name)? {
            name = job.owed.spare_name();
        }
        if is_as_committed(job, &shelf, &name)? {
            shelf.remove(&draft)
        } else {
            shelf.rename(&draft, &shelf, &name)
        }?;
        Ok(settled_as(&job.owed, &name))
    }

    fn note_written(&mut self, file: File, shelf: &Rc<Folder>) {
        self.written_count += 1;
        if self.written_count <= FEW_FILES {
            self.written.push((file, shelf.clone()));
        }
    }

    fn sync_written(&self) -> Tried<()> {
        if self.written_count > FEW_FILES {
            return self.shelves.values().try_for_each(|shelf| shelf.sync_file_system());
        }
        self.written.iter().try_for_each(|(file, shelf)| file.sync_all().doing("sync a file in", &shelf.path))
    }
}

/// After a restart a file is read again before it is moved, but one that was refused unread must not be.
fn is_unread_and_untouched(Job { owed, stamp, .. }: &Job, now: Stamp) -> bool {
    stamp.is_none()
        && owed.sha256.is_none()
        && now.size == owed.size
        && now.changed / 1_000_000 <= owed.received_at.0
}

fn settled_as(owed: &Owed, name: &OsStr) -> Moved {
    Moved::Settled { spare: (name != owed.name()).then(|| owed.shelf.with_file_name(name)), retake: None }
}

/// Whether the file `name` is the one that the job's receipt records.
fn is_as_committed(job: &Job, folder: &Folder, name: &OsStr) -> Tried<bool> {
    let Some(now) = folder.stamp(name)?.filter(|now| now.size == job.owed.size) else { return Ok(false) };
    let looks_the_same = job.stamp.is_some_and(|read| read.is_renamed_as(now));
    match job.owed.sha256 {
        Some(committed) if job.is_racy || job.is_retry || !looks_the_same => match digest(folder, name) {
            Ok(digest) => Ok(digest == Some(committed.0)),
            Err(_) if looks_the_same && folder.is_local() => Ok(true),
            Err(error) => Err(error),
        },
        Some(_) => Ok(true),
        // It was never read, so there is only its stamp to go by.
        None => Ok(job.stamp.is_none_or(|read| read.modified == now.modified)),
    }
}

pub fn digest(folder: &Folder, name: &OsStr) -> Tried<Option<[u8; 32]>> {
    let Some(mut opened) = folder.open_file(name)? else { return Ok(None) };
    let (mut hasher, mut piece) = (sha2::Sha256::new(), [0; 8192]);
    loop {
        match io::Read::read(&mut opened.file, &mut piece).doing("read", &folder.path.join(name))? {
            0 => return Ok(Some(hasher.finalize().into())),
            length => hasher.update(&piece[..length]),
        }
    }
}
