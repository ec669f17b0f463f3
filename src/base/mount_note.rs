//! Keeping files from being written under a mount point while nothing is mounted on it.
//!
//! A bare mount point looks like any empty folder. So once a folder has been seen on a file system
//! of its own, a note in the data folder says where that was mounted, and outlasts a restart.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::disk::{self, AtomicFile};
use super::mounts::Mounts;
use super::text::hex;

#[derive(Debug, thiserror::Error)]
#[error(
    "nothing is mounted on {}; mount it, or if that folder is now meant to be on this disk, delete {}",
    mount_point.display(),
    note.display()
)]
pub struct NotMounted {
    mount_point: PathBuf,
    note: PathBuf,
}

/// Fails if the file system that `folder` was last seen on is not mounted. It does not touch `folder`.
pub fn check_mounted(folder: &Path, data_dir: &Path) -> Result<(), NotMounted> {
    let mounts = Mounts::current();
    let resolved = mounts.resolve(folder);
    let mount_point = mounts.mount_point(&resolved);
    let digest = Sha256::digest(folder.as_os_str().as_bytes());
    let note = data_dir.join("run").join(format!("mount-{}", hex(&digest[..8])));
    let noted = std::fs::read(&note).ok().map(|bytes| PathBuf::from(OsStr::from_bytes(&bytes)));
    match noted {
        Some(noted) if noted == mount_point => Ok(()),
        Some(noted) if resolved.starts_with(&noted) && !mount_point.starts_with(&noted) => {
            Err(NotMounted { mount_point: noted, note })
        }
        // What holds the data folder too is there for as long as the daemon is.
        _ if mounts.resolve(data_dir).starts_with(mount_point) => Ok(()),
        _ => {
            // Without the note only this protection is lost, and the next check tries again.
            let _ = disk::make_folder(disk::parent(&note))
                .and_then(|()| AtomicFile::holding(&note, 0o640, mount_point.as_os_str().as_bytes()))
                .and_then(AtomicFile::replace);
            Ok(())
        }
    }
}
