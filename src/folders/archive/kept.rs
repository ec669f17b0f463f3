//! The files that lie on the shelves. All of this but `kept_at` hangs if a shelf does.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::base::calendar::{Date, Timestamp};
use crate::base::call_timer::CallTimer;
use crate::base::disk::{self, DiskError, Doing};
use crate::base::mount_note::check_mounted;
use crate::base::mounts::Mounts;
use crate::folders::disk::folder::{Entry, Folder};
use crate::folders::disk::names::{is_report, report_name};
use crate::settings::Settings;
use crate::store::{FileRecord, Sha256};

/// Only the archive has a folder for each day. A file's outcome does not tell, since it may be another after a restore.
fn is_archived(shelf: &Path) -> bool {
    shelf.parent().is_some_and(|day| !day.as_os_str().is_empty())
}

fn root_of<'s>(settings: &'s Settings, shelf: &Path) -> &'s Path {
    if is_archived(shelf) { &settings.intake.archive_dir } else { &settings.intake.rejected_dir }
}

/// Where a receipt's file lies, if it does. A share could hang, so there the receipt is taken at its word.
pub fn kept_at(settings: &Settings, receipt: &FileRecord) -> Option<PathBuf> {
    let shelf = receipt.shelf.as_deref()?;
    let path = root_of(settings, shelf).join(shelf);
    let is_there = || path.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() == receipt.size);
    (!Mounts::current().is_local(&path) || is_there()).then_some(path)
}

/// Fails if the shelf is away, since then no one can say that a file is not on it. `None` if there is no such folder.
fn open(settings: &Settings, root: &Path, below: &Path) -> Result<Option<Folder>, DiskError> {
    check_mounted(root, &settings.data_dir).map_err(io::Error::other).doing("look into", root)?;
    let is_own = root.starts_with(&settings.data_dir) && !root.is_symlink();
    if !is_own {
        root.metadata().doing("look into", root)?;
    }
    match Folder::open(&root.join(below), &CallTimer::default()) {
        Err(error) if error.cause.kind() == ErrorKind::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}

pub fn delete_kept(settings: &Settings, receipt: &FileRecord) -> Result<(), DiskError> {
    let Some(shelf) = &receipt.shelf else { return Ok(()) };
    let Some(folder) = open(settings, root_of(settings, shelf), disk::parent(shelf))? else { return Ok(()) };
    let name = shelf.file_name().unwrap_or_default();
    let stamp = folder.stamp(name)?;
    // If someone took the file away, a later one may have been given its name.
    if let Some(stamp) = stamp
        && (stamp.size != receipt.size
            || (receipt.sha256.is_some() && folder.digest(name)? != receipt.sha256))
    {
        return Ok(());
    }
    if !is_archived(shelf) {
        folder.remove(&report_name(name))?;
    }
    folder.remove(name)?;
    if is_archived(shelf) {
        // This works only for the day's last file.
        let _ = std::fs::remove_dir(folder.path.components().as_path());
    }
    Ok(())
}

pub struct ShelvedFile {
    /// As a receipt has it.
    pub shelf: PathBuf,
    pub path: PathBuf,
    pub is_rejected: bool,
    pub size: u64,
    pub sha256: Option<Sha256>,
    pub modified_at: Timestamp,
}

/// Every rejected file, and those that were archived from `day` on.
pub fn shelved_since(settings: &Settings, day: Date) -> Result<Vec<ShelvedFile>, DiskError> {
    let mut belows = vec![(&settings.intake.rejected_dir, PathBuf::new())];
    let archive = &settings.intake.archive_dir;
    if let Some(folder) = open(settings, archive, Path::new(""))? {
        folder.list(false, &mut |name, _| {
            if name.to_str().and_then(Date::from_iso).is_some_and(|named| named >= day) {
                belows.push((archive, name.into()));
            }
        })?;
    }
    let mut files = Vec::new();
    for (root, below) in belows {
        let Some(folder) = open(settings, root, &below)? else { continue };
        let mut names = Vec::new();
        folder.list(false, &mut |name: &OsStr, entry| {
            if matches!(entry, Entry::File) && !name.as_bytes().starts_with(b".") && !is_report(name) {
                names.push(name.to_owned());
            }
        })?;
        for name in names {
            let Some(stamp) = folder.stamp(&name)? else { continue };
            let modified = stamp.modified_at().duration_since(std::time::UNIX_EPOCH).unwrap_or_default();
            files.push(ShelvedFile {
                shelf: below.join(&name),
                path: root.join(&below).join(&name),
                is_rejected: root != archive,
                size: stamp.size,
                sha256: folder.digest(&name)?,
                modified_at: Timestamp(0).plus(modified),
            });
        }
    }
    Ok(files)
}
