//! A daemon's own files in the data folder: a lock, two sockets and a crash marker, under one number.
//! An SQLite queue has one daemon. Daemons that share a PostgreSQL queue may share a data folder too.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use tokio::net::UnixListener;

use super::DaemonError;
use crate::base::disk::{self, DiskError, Doing};
use crate::base::owner;
use crate::settings::Settings;

const MOST_INSTANCES: usize = 256;

pub struct InstanceLock {
    /// The path of its files, less their endings.
    stem: PathBuf,
    /// The kernel lets go of it when the process ends, however it ends.
    lock: File,
}

#[derive(Clone, Copy)]
pub enum Socket {
    Health,
    Reload,
}

impl Socket {
    pub fn ending(self) -> &'static str {
        match self {
            Self::Health => "socket",
            Self::Reload => "reload",
        }
    }
}

pub fn folder(data_dir: &Path) -> PathBuf {
    data_dir.join("run")
}

fn open(path: &Path) -> Result<File, DiskError> {
    OpenOptions::new()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .mode(0o640)
        .open(path)
        .inspect(owner::hand_over_file)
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
        disk::make_folder(&folder(&settings.data_dir))?;
        for number in 1..=if settings.postgres.is_some() { MOST_INSTANCES } else { 1 } {
            let stem = folder(&settings.data_dir).join(format!("daemon-{number}"));
            let lock = open(&stem.with_extension("lock"))?;
            match lock.try_lock() {
                Ok(()) => return Ok(Self { stem, lock }),
                Err(TryLockError::WouldBlock) => {}
                Err(TryLockError::Error(cause)) => Err(cause).doing("lock", &stem.with_extension("lock"))?,
            }
        }
        Err(DaemonError::Taken(settings.data_dir.display().to_string()))
    }

    /// Fails also on a shared queue, if any daemon of this data folder runs.
    pub fn take_alone(settings: &Settings) -> Result<Self, DaemonError> {
        let own = Self::take(settings)?;
        let paths = fs::read_dir(folder(&settings.data_dir))?.flatten().map(|entry| entry.path());
        for path in paths
            .filter(|path| path.extension() == Some("lock".as_ref()) && path.with_extension("") != own.stem)
        {
            if open(&path)?.try_lock().is_err() {
                return Err(DaemonError::Taken(settings.data_dir.display().to_string()));
            }
        }
        Ok(own)
    }

    pub fn crash_marker(&self) -> Result<File, DiskError> {
        open(&self.stem.with_extension("reading"))
    }

    pub fn listen(&self, kind: Socket) -> Result<UnixListener, DiskError> {
        let socket = self.stem.with_extension(kind.ending());
        let _ = fs::remove_file(&socket);
        let listener = by_short_path(&socket, |path| UnixListener::bind(path)).doing("listen on", &socket)?;
        owner::hand_over(&socket);
        Ok(listener)
    }

    /// For a process that is about to exit. A thread that waits on a hung mount can keep it from
    /// ending, and the lock must not keep the next daemon from starting meanwhile.
    pub fn releaser(&self) -> io::Result<impl FnOnce() + Send + use<>> {
        let (stem, lock) = (self.stem.clone(), self.lock.try_clone()?);
        Ok(move || release(&stem, &lock))
    }
}

impl Drop for InstanceLock {
    fn drop(&mut self) {
        release(&self.stem, &self.lock);
    }
}

fn release(stem: &Path, lock: &File) {
    for kind in [Socket::Health, Socket::Reload] {
        let _ = fs::remove_file(stem.with_extension(kind.ending()));
    }
    let _ = lock.unlock();
}
