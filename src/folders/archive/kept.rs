//! A file that lies on its shelf.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::base::call_timer::CallTimer;
use crate::base::disk::{self, DiskError};
use crate::base::mounts::Mounts;
use crate::folders::disk::folder::Folder;
use crate::folders::disk::names::report_name;
use crate::settings::Settings;
use crate::store::{FileRecord, Outcome};

fn planned_path(settings: &Settings, receipt: &FileRecord) -> Option<PathBuf> {
    let intake = &settings.intake;
    let root = if receipt.outcome == Outcome::Rejected { &intake.rejected_dir } else { &intake.archive_dir };
    Some(root.join(receipt.shelf.as_ref()?))
}

fn is_there(path: &Path, receipt: &FileRecord) -> bool {
    path.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() == receipt.size)
}

/// Where a receipt's file lies, if it does. A share could hang, so there the receipt is taken at its word.
pub fn kept_at(settings: &Settings, receipt: &FileRecord) -> Option<PathBuf> {
    planned_path(settings, receipt)
        .filter(|path| !Mounts::current().is_local(path) || is_there(path, receipt))
}

pub fn delete_kept(settings: &Settings, receipt: &FileRecord) -> Result<(), DiskError> {
    let Some(path) = planned_path(settings, receipt).filter(|path| is_there(path, receipt)) else {
        return Ok(());
    };
    let folder = match Folder::open(disk::parent(&path), &CallTimer::default()) {
        // Another daemon has just pruned the day's last file.
        Err(error) if error.cause.kind() == ErrorKind::NotFound => return Ok(()),
        opened => opened?,
    };
    let name = path.file_name().unwrap_or_default();
    // If someone took the file away, a later one may have been given its name.
    if receipt.sha256.is_some() && folder.digest(name)? != receipt.sha256 {
        return Ok(());
    }
    if receipt.outcome == Outcome::Rejected {
        folder.remove(&report_name(name))?;
    }
    folder.remove(name)?;
    if receipt.shelf.as_deref().and_then(Path::parent).is_some_and(|day| !day.as_os_str().is_empty()) {
        // This works only for the day's last file.
        let _ = std::fs::remove_dir(&folder.path);
    }
    Ok(())
}
