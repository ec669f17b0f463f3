//! Choosing where each file will be kept: under its own name if that is free, and else with the
//! receipt's number in it. A shelf that is slow to say what is free gets numbered names.

use std::ffi::{OsStr, OsString};
use std::hash::BuildHasher;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use foldhash::HashSet;

use super::shelf::{Shelf, Shelves};
use crate::base::calendar::Date;
use crate::base::call_timer::CallTimer;
use crate::folders::disk::names;
use crate::store::{self, FileRecord, Outcome, Transaction};

/// How long one commit may be held up by shelves on shares.
const PATIENCE: Duration = Duration::from_millis(250);
/// From this many waiting files on, the day's folder is listed once. Asking it for each name would
/// wait on the movers' renames.
const FLOOD: usize = 64;

#[derive(Default)]
pub struct ShelfNames {
    /// The shelves of files that have not reached them yet.
    reserved: HashSet<OsString>,
    listing: Option<Listing>,
}

/// A day's folder of the archive, during a flood.
struct Listing {
    day: Date,
    /// The hashes of the names that may be taken; `None` if there are too many, or the folder did not say.
    names: Option<HashSet<u64>>,
}

/// A receipt that needs a shelf, and the name of its file in the drop folder.
pub struct Unshelved<'a> {
    pub receipt: &'a mut FileRecord,
    pub from: &'a OsStr,
}

impl ShelfNames {
    /// `backlog` is how many files wait behind these.
    pub fn choose(
        &mut self,
        shelves: &Shelves,
        transaction: &mut Transaction,
        mut files: Vec<Unshelved>,
        backlog: usize,
    ) -> store::Result<()> {
        let deadline = Instant::now() + PATIENCE;
        if let Some(first) = files.first() {
            self.list_if_worthwhile(
                &shelves.archive,
                first.receipt.received_at.date(),
                files.len() + backlog,
                deadline,
            );
        }
        let mut tries = 0;
        while !files.is_empty() {
            let wanted: Vec<_> = files.iter().map(|file| wanted_shelf(file, tries)).collect();
            // A numbered name is taken only after a restore, and the mover has a spare for that.
            let mut is_taken = self.are_on_disk(shelves, &files, &wanted, deadline, tries == 0);
            if transaction.is_shared() {
                let by_others = store::moves::are_shelves_taken(transaction, &wanted)?;
                is_taken = is_taken.into_iter().zip(by_others).map(|(here, there)| here || there).collect();
            }
            for ((file, shelf), is_taken) in files.iter_mut().zip(wanted).zip(is_taken) {
                if !is_taken && self.reserved.insert(shelf.clone().into()) {
                    file.receipt.shelf = Some(shelf);
                }
            }
            files.retain(|file| file.receipt.shelf.is_none());
            tries += 1;
        }
        if backlog == 0 {
            self.listing = None;
        }
        Ok(())
    }

    fn list_if_worthwhile(&mut self, archive: &Shelf, day: Date, files: usize, deadline: Instant) {
        self.listing.take_if(|listing| listing.day != day);
        if self.listing.is_some() || files < FLOOD {
            return;
        }
        let mut names = archive
            .peek(deadline, move |root, timer| list(&root.join(day.to_string()), files, timer))
            .flatten();
        if let Some(names) = &mut names {
            // A file may reach the folder after the listing has passed its place.
            names.extend(self.reserved.iter().map(|shelf| hash(shelf.as_ref())));
        }
        self.listing = Some(Listing { day, names });
    }

    fn are_on_disk(
        &mut self,
        shelves: &Shelves,
        files: &[Unshelved],
        wanted: &[PathBuf],
        deadline: Instant,
        if_unanswered: bool,
    ) -> Vec<bool> {
        let mut in_archive = Vec::new();
        let mut in_rejected = Vec::new();
        let mut listed = self.listing.as_mut().and_then(|listing| listing.names.as_mut());
        for (index, (file, shelf)) in files.iter().zip(wanted).enumerate() {
            if file.receipt.outcome == Outcome::Rejected {
                in_rejected.push((index, shelf.clone()));
                in_rejected.push((index, names::report_name(shelf.as_os_str()).into()));
            } else if listed.as_mut().is_none_or(|names| !names.insert(hash(shelf))) {
                in_archive.push((index, shelf.clone()));
            }
        }
        let mut is_on_disk = vec![false; files.len()];
        for (shelf, to_ask) in [(&shelves.archive, in_archive), (&shelves.rejected, in_rejected)] {
            let (indexes, paths): (Vec<_>, Vec<_>) = to_ask.into_iter().unzip();
            let answers = exist(shelf, paths, deadline).into_iter().chain(std::iter::repeat(if_unanswered));
            for (index, exists) in indexes.into_iter().zip(answers) {
                is_on_disk[index] |= exists;
            }
        }
        is_on_disk
    }

    pub fn reserve(&mut self, shelf: &Path) {
        self.reserved.insert(shelf.into());
    }

    /// Gives back the memory of a flood.
    pub fn shrink(&mut self) {
        self.reserved.shrink_to_fit();
    }

    pub fn release(&mut self, shelf: &Path) {
        self.reserved.remove(shelf.as_os_str());
    }
}

fn wanted_shelf(Unshelved { receipt, from }: &Unshelved, tries: u32) -> PathBuf {
    let mark = match tries {
        0 => String::new(),
        1 => format!(".{}", receipt.id),
        _ => format!(".{}.{tries}", receipt.id),
    };
    let name = names::fitted(names::senders_name(from).file_name().unwrap_or(from), &mark, receipt.outcome);
    match receipt.outcome {
        Outcome::Rejected => name.into(),
        _ => Path::new(&receipt.received_at.date().to_string()).join(name),
    }
}

/// Empty if the shelf does not answer in time.
fn exist(shelf: &Shelf, paths: Vec<PathBuf>, deadline: Instant) -> Vec<bool> {
    if paths.is_empty() {
        return Vec::new();
    }
    let look = move |root: &Path, timer: &CallTimer| {
        paths.iter().map(|path| timer.time(|| root.join(path).symlink_metadata().is_ok())).collect()
    };
    shelf.peek(deadline, look).unwrap_or_default()
}

/// Of the last part of `path`.
fn hash(path: &Path) -> u64 {
    foldhash::quality::FixedState::default().hash_one(path.file_name().unwrap_or_default().as_bytes())
}

fn list(folder: &Path, at_most: usize, timer: &CallTimer) -> Option<HashSet<u64>> {
    let mut entries = match timer.time(|| std::fs::read_dir(folder)) {
        Ok(entries) => entries,
        Err(error) => return (error.kind() == ErrorKind::NotFound).then(HashSet::default),
    };
    let mut names = HashSet::default();
    while let Some(entry) = timer.time(|| entries.next()) {
        names.insert(hash(entry.ok()?.file_name().as_ref()));
        if names.len() > at_most {
            return None;
        }
    }
    Some(names)
}
