//! A daemon's own files in the data folder: a lock, a socket and a breadcrumb, under one number.
//! An SQLite queue has one daemon. Daemons that share a PostgreSQL queue may share a data folder too.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use tokio::net::UnixListener;

use super::DaemonError;
use crate::base::disk::{self, DiskError, Doing};
use crate::settings::Settings;

const MOST_INSTANCES: usize = 256;

pub struct InstanceLock {
    /// The path of its files, less their endings.
    stem: PathBuf,
    /// The kernel lets go of it when the process ends, however it ends.
    _lock: File,
}

pub fn folder(settings: &Settings) -> PathBuf {
    settings.data_dir.join("run")
}

fn open(path: &Path) -> Result<File, DiskError> {
    OpenOptions::new()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .mode(0o640)
        .open(path)
        .doing("open", path)
}

/// Calls `work` with a path to `socket` that is short enough for a socket's address.
pub fn by_short_path<T>(socket: &Path, work: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    const LONGEST_ADDRESS: usize = 100;
    if socket.as_os_str().len() <= LONGEST_ADDRESS {
        return work(socket);
    }
    let folder = File::open(disk::parent(socket))?;
    work(
        &Path::new("/proc/self/fd")
            .join(folder.as_raw_fd().to_string())
            .join(socket.file_name().unwrap_or_default()),
    )
}

impl InstanceLock {
    pub fn take(settings: &Settings) -> Result<Self, DaemonError> {
        disk::make_folder(&folder(settings))?;
        for number in 1..=if settings.postgres.is_some() { MOST_INSTANCES } else { 1 } {
            let stem = folder(settings).join(format!("daemon-{number}"));
            let lock = open(&stem.with_extension("lock"))?;
            match lock.try_lock() {
                Ok(()) => return Ok(Self { stem, _lock: lock }),
                Err(TryLockError::WouldBlock) => {}
                Err(TryLockError::Error(cause)) => Err(cause).doing("lock", &stem.with_extension("lock"))?,
            }
        }
        Err(DaemonError::Taken(settings.data_dir.display().to_string()))
    }

    pub fn breadcrumb(&self) -> Result<File, DiskError> {
        open(&self.stem.with_extension("reading"))
    }

    pub fn listen(&self) -> Result<UnixListener, DiskError> {
        let socket = self.stem.with_extension("socket");
        let _ = fs::remove_file(&socket);
        by_short_path(&socket, |path| UnixListener::bind(path)).doing("listen on", &socket)
    }
}

impl Drop for InstanceLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.stem.with_extension("socket"));
    }
}
