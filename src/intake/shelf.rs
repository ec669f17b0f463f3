//! The names under which files are kept once they have an outcome.
//!
//! A file's shelf is chosen before its commit and stored in its receipt, so that after a crash
//! whatever lies there is known to have come from its move.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use crate::base::calendar::{Date, Timestamp};
use crate::order::queued::FileId;
use crate::settings::Settings;
use crate::store::{Outcome, Receipt, Sha256};

const MAX_NAME_BYTES: usize = 255;
const REPORT_ENDING: &str = ".errors.txt";
/// A file that turned out not to be the one committed goes back to its folder under this prefix,
/// since its own name may be taken again. It is then read whatever the source's filters say.
const RETAKE_PREFIX: &str = ".orderdrop-retake-";
/// A file on its way to another file system is first put beyond its sender's reach.
const LEAVING_PREFIX: &str = ".orderdrop-leaving-";

/// A committed file that has yet to be moved.
#[derive(Clone)]
pub struct Owed {
    pub id: FileId,
    pub outcome: Outcome,
    pub shelf: PathBuf,
    pub sha256: Option<Sha256>,
    pub size: u64,
    pub received_at: Timestamp,
    /// The text to keep beside a rejected file.
    pub report: Option<String>,
}

impl Owed {
    pub fn new(receipt: &Receipt, report: Option<String>) -> Self {
        let Receipt { id, outcome, sha256, size, received_at, .. } = *receipt;
        Self {
            id,
            outcome,
            shelf: receipt.shelf.clone().unwrap_or_default(),
            sha256,
            size,
            received_at,
            report,
        }
    }

    pub fn name(&self) -> &OsStr {
        self.shelf.file_name().unwrap_or_default()
    }

    /// The name to use if something took the planned one after all.
    pub fn spare_name(&self) -> OsString {
        fitted(self.name(), &format!(".{}-2", self.id), self.outcome)
    }

    pub fn leaving_name(&self, from: &OsStr) -> OsString {
        Path::new(from).with_file_name(format!("{LEAVING_PREFIX}{}", self.id)).into()
    }

    pub fn retake_name(&self, from: &OsStr) -> OsString {
        let prefix = format!("{RETAKE_PREFIX}{}-", self.id);
        let is_aside = from == self.leaving_name(from);
        let senders = if is_aside { Path::new(from).with_file_name(self.name()) } else { senders_name(from) };
        let name = fitted_within(senders.file_name().unwrap_or_default(), "", MAX_NAME_BYTES - prefix.len());
        senders.with_file_name([prefix.as_ref(), &*name].join(OsStr::new(""))).into()
    }
}

pub fn root(settings: &Settings, outcome: Outcome) -> &Path {
    if outcome == Outcome::Rejected { &settings.intake.rejected_dir } else { &settings.intake.archive_dir }
}

/// Where a receipt's file lies, if it does.
pub fn kept_at(settings: &Settings, receipt: &Receipt) -> Option<PathBuf> {
    let path = root(settings, receipt.outcome).join(receipt.shelf.as_ref()?);
    path.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() == receipt.size).then_some(path)
}

pub fn report_name(name: &OsStr) -> OsString {
    [name, REPORT_ENDING.as_ref()].join(OsStr::new(""))
}

fn retaken(name: &OsStr) -> Option<&OsStr> {
    let last = name.as_bytes().rsplit(|&byte| byte == b'/').next()?;
    let numbered = last.strip_prefix(RETAKE_PREFIX.as_bytes())?;
    let own = numbered.splitn(2, |&byte| byte == b'-').nth(1)?;
    (!matches!(own, b"" | b"." | b"..")).then_some(OsStr::from_bytes(own))
}

pub fn is_retake(name: &OsStr) -> bool {
    retaken(name).is_some()
}

/// The name that the sender gave the file.
pub fn senders_name(name: &OsStr) -> PathBuf {
    retaken(name).map_or(name.into(), |own| Path::new(name).with_file_name(own))
}

/// `name` with `mark` before its ending, cut so that it and its report fit in a folder.
fn fitted(name: &OsStr, mark: &str, outcome: Outcome) -> OsString {
    fitted_within(
        name,
        mark,
        MAX_NAME_BYTES - if outcome == Outcome::Rejected { REPORT_ENDING.len() } else { 0 },
    )
}

fn fitted_within(name: &OsStr, mark: &str, room: usize) -> OsString {
    const LONGEST_ENDING: usize = 10;
    let name = name.as_bytes();
    let point =
        name.iter().rposition(|&byte| byte == b'.').filter(|point| name.len() - point <= LONGEST_ENDING);
    let (stem, ending) = name.split_at(point.unwrap_or(name.len()));
    let mut kept = stem.len().min(room - mark.len() - ending.len());
    while kept > 1 && stem.get(kept).is_some_and(|byte| byte & 0xC0 == 0x80) {
        kept -= 1;
    }
    OsString::from_vec([&stem[..kept], mark.as_bytes(), ending].concat())
}

/// The shelves that are promised to files which have not reached them yet.
#[derive(Default)]
pub struct Promised {
    shelves: HashSet<OsString>,
    /// How many files wait behind the batch in hand.
    backlog: usize,
    /// During a flood, the day and the hashes of the names that may be taken in its folder, or `None`
    /// if there are too many. Asking the folder for each name would wait on the mover's renames.
    listing: Option<(Date, Option<HashSet<u64>>)>,
}

fn hash(name: &OsStr) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(name.as_bytes())
}

fn list(folder: &Path, at_most: usize) -> Option<HashSet<u64>> {
    match std::fs::read_dir(folder) {
        Err(error) => (error.kind() == std::io::ErrorKind::NotFound).then(HashSet::new),
        Ok(entries) => entries
            .enumerate()
            .map(|(count, entry)| Some(hash(&entry.ok().filter(|_| count < at_most)?.file_name())))
            .collect(),
    }
}

impl Promised {
    pub fn expect(&mut self, backlog: usize) {
        self.backlog = backlog;
        self.listing.take_if(|_| backlog == 0);
    }

    /// False only if no file of the day's archive has this name. The name then counts as taken.
    fn may_be_archived(&mut self, archive: &Path, day: Date, name: &OsStr) -> bool {
        if self.backlog > 0 && self.listing.as_ref().is_none_or(|(listed, _)| *listed != day) {
            let mut names = list(&archive.join(day.to_string()), self.backlog);
            // A promised file may reach the folder after the listing has passed its place.
            names.iter_mut().for_each(|names| {
                names.extend(self.shelves.iter().flat_map(|shelf| Path::new(shelf).file_name()).map(hash))
            });
            self.listing = Some((day, names));
        }
        self.listing
            .as_mut()
            .and_then(|(_, names)| names.as_mut())
            .is_none_or(|names| !names.insert(hash(name)))
    }

    /// The file's own name if that is free, and else the name with the receipt's number in it.
    pub fn choose(&mut self, settings: &Settings, receipt: &Receipt, from: &OsStr) -> PathBuf {
        let (root, day, senders) =
            (root(settings, receipt.outcome), receipt.received_at.date(), senders_name(from));
        let exists = |shelf: &OsStr| root.join(shelf).symlink_metadata().is_ok();
        let marks = (u32::from(receipt.shelf.is_some())..).map(|tries| match tries {
            0 => String::new(),
            1 => format!(".{}", receipt.id),
            _ => format!(".{}.{tries}", receipt.id),
        });
        let mut names = marks.map(|mark| fitted(senders.file_name().unwrap_or(from), &mark, receipt.outcome));
        let free = names.find_map(|name| {
            let (shelf, is_taken) = if receipt.outcome == Outcome::Rejected {
                (name.clone(), exists(&name) || exists(&report_name(&name)))
            } else {
                let shelf = [day.to_string().as_ref(), &*name].join(OsStr::new("/"));
                let is_taken = self.may_be_archived(root, day, &name) && exists(&shelf);
                (shelf, is_taken)
            };
            (!is_taken && self.shelves.insert(shelf.clone())).then_some(shelf)
        });
        receipt.shelf.iter().for_each(|given_up| self.release(given_up));
        free.unwrap_or_default().into()
    }

    pub fn keep(&mut self, shelf: &Path) {
        self.shelves.insert(shelf.into());
    }

    pub fn release(&mut self, shelf: &Path) {
        self.shelves.remove(shelf.as_os_str());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_is_cut_between_characters_and_keeps_its_ending() {
        let name = fitted(OsStr::new(&("é".repeat(125) + "x.xml")), ".17", Outcome::Rejected);
        assert_eq!(name, OsStr::new(&("é".repeat(118) + ".17.xml")));
        assert!(report_name(&name).len() <= MAX_NAME_BYTES);
    }

    #[test]
    fn a_file_that_is_taken_again_keeps_its_senders_name() {
        let owed = |id| Owed {
            id,
            outcome: Outcome::Accepted,
            shelf: "x".into(),
            sha256: None,
            size: 0,
            received_at: Timestamp(0),
            report: None,
        };
        let twice = owed(8).retake_name(&owed(7).retake_name("in/a-1.xml".as_ref()));
        assert_eq!(twice, "in/.orderdrop-retake-8-a-1.xml");
        assert_eq!(senders_name(&twice), Path::new("in/a-1.xml"));
    }
}
