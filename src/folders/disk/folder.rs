//! An open folder that others write to. No link in it is ever followed, and only regular files are
//! read. Every call to its file system is timed, since any of them can hang.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use rustix::fs::{self as sys, AtFlags, FileType, Mode, OFlags, RawDir, RenameFlags, Stat};
use rustix::io::Errno;

use super::open_file::{Handle, OpenFile};
use super::stamp::Stamp;
use crate::base::calendar::Timestamp;
use crate::base::call_timer::CallTimer;
use crate::base::disk::{self, DiskError, Doing};
use crate::base::{mounts, owner};
use crate::store::Sha256;

/// How far below a recursive source files are looked for.
const MAX_DEPTH: usize = 32;
/// A change within one tick of a local file system's clock may leave a folder's times as they are.
const COARSEST_TICK_SECONDS: i64 = 1;
const FOLDER: OFlags = OFlags::DIRECTORY.union(OFlags::CLOEXEC);

/// Tells a folder from another that took its path, even one that was given its inode.
#[derive(Clone, Copy, PartialEq)]
pub struct FolderId {
    pub inode: u64,
    pub device: u64,
    created: Option<SystemTime>,
}

/// A folder at one moment. If a later one is equal, no name has come or gone since.
#[derive(Clone, Copy, PartialEq)]
pub struct Snapshot {
    id: FolderId,
    changed: (i64, i64),
}

pub struct Folder {
    handle: Handle,
    pub path: PathBuf,
    pub id: FolderId,
    pub is_local: bool,
    /// From when it was opened. `None` where its times cannot be trusted to show the next change.
    pub snapshot: Option<Snapshot>,
    /// Until a file turns out to be another user's.
    may_spare_access_times: AtomicBool,
}

pub enum Entry {
    File,
    /// Something that is never taken, and what it is.
    Other(&'static str),
    Unlisted(DiskError),
}

/// Bytes for a file of our own.
pub struct Piece {
    /// At 0 the file is made, and its name must be free.
    pub offset: u64,
    pub bytes: Vec<u8>,
    pub modified: Option<SystemTime>,
}

fn or_absent<T>(result: Result<T, Errno>) -> Result<Option<T>, Errno> {
    match result {
        Err(Errno::NOENT | Errno::NOTDIR | Errno::LOOP | Errno::NXIO) => Ok(None),
        // No file here can have such a name.
        Err(Errno::NAMETOOLONG | Errno::INVAL | Errno::ILSEQ) => Ok(None),
        result => result.map(Some),
    }
}

impl Folder {
    /// `path` itself may be a link: the operator chose it.
    pub fn open(path: &Path, timer: &CallTimer) -> Result<Self, DiskError> {
        let opened = timer.time(|| sys::open(path, FOLDER, Mode::empty())).doing("open the folder", path)?;
        let handle = Handle::new(opened.into(), timer.clone());
        let facts = handle.call(File::metadata).doing("look at", path)?;
        let id = FolderId { inode: facts.ino(), device: facts.dev(), created: facts.created().ok() };
        let is_local = handle.call(|folder| mounts::is_on_local_disk(folder));
        let is_settled = Timestamp::now().0 / 1000 > facts.ctime().saturating_add(COARSEST_TICK_SECONDS);
        Ok(Self {
            id,
            is_local,
            snapshot: (is_local && is_settled)
                .then(|| Snapshot { id, changed: (facts.ctime(), facts.ctime_nsec()) }),
            may_spare_access_times: true.into(),
            handle,
            path: path.into(),
        })
    }

    pub fn is_read_only(&self) -> bool {
        let facts = self.handle.call(|folder| sys::fstatvfs(folder));
        facts.is_ok_and(|facts| facts.f_flag.contains(sys::StatVfsMountFlags::RDONLY))
    }

    fn failed(&self, action: &'static str, name: &OsStr) -> impl FnOnce(Errno) -> DiskError {
        move |cause| DiskError { action, path: self.path.join(name), cause: cause.into() }
    }

    /// Calls `work` with the folder that holds `name` and the last part of `name`.
    fn within<T>(
        &self,
        name: &OsStr,
        work: impl FnOnce(BorrowedFd, &OsStr) -> Result<T, Errno>,
    ) -> Result<T, Errno> {
        self.handle.call(|top| within(top, name, work))
    }

    fn stat(&self, name: &OsStr) -> Result<Option<Stat>, DiskError> {
        let stat = self.within(name, |folder, name| sys::statat(folder, name, AtFlags::SYMLINK_NOFOLLOW));
        or_absent(stat).map_err(self.failed("look at", name))
    }

    pub fn has(&self, name: &OsStr) -> Result<bool, DiskError> {
        self.stat(name).map(|stat| stat.is_some())
    }

    pub fn has_subfolder(&self, name: &OsStr) -> bool {
        let stat = self.stat(name).ok().flatten();
        stat.is_some_and(|stat| FileType::from_raw_mode(stat.st_mode) == FileType::Directory)
    }

    /// `None` if there is no regular file of that name.
    pub fn stamp(&self, name: &OsStr) -> Result<Option<Stamp>, DiskError> {
        self.stat(name).map(|stat| Stamp::of(stat?))
    }

    /// Opens what was seen to be a regular file. If it is something else by now, this neither
    /// follows it nor waits for it, and gives `None`.
    pub fn open_file(&self, name: &OsStr) -> Result<Option<OpenFile>, DiskError> {
        let opened = self.within(name, |folder, name| {
            let file = File::from(self.open_to_read(folder, name)?);
            let mut stat = sys::fstat(&file)?;
            // A share may be mounted below a recursive source.
            let is_local =
                self.is_local && (stat.st_dev == self.id.device || mounts::is_on_local_disk(&file));
            if !is_local {
                forget_cached(&file);
                stat = sys::fstat(&file)?;
            }
            let handle = Handle::new(file, self.handle.timer.clone());
            Ok(Stamp::of(stat).map(|stamp| OpenFile { handle, stamp, is_local }))
        });
        or_absent(opened).map(Option::flatten).map_err(self.failed("read", name))
    }

    /// Noting the time of access costs a write for each file. Only a file's owner may go without.
    fn open_to_read(&self, folder: BorrowedFd, name: &OsStr) -> Result<OwnedFd, Errno> {
        let flags = OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        if self.is_local && self.may_spare_access_times.load(Ordering::Relaxed) {
            match sys::openat(folder, name, flags | OFlags::NOATIME, Mode::empty()) {
                Err(Errno::PERM) => self.may_spare_access_times.store(false, Ordering::Relaxed),
                opened => return opened,
            }
        }
        sys::openat(folder, name, flags, Mode::empty())
    }

    pub fn digest(&self, name: &OsStr) -> Result<Option<Sha256>, DiskError> {
        self.open_file(name)?.map(|file| file.digest()).transpose().doing("read", &self.path.join(name))
    }

    /// A file that was opened and could not be written is removed.
    pub fn write(&self, name: &OsStr, piece: &Piece, is_synced: bool) -> Result<(), DiskError> {
        let mut flags = OFlags::WRONLY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
        if piece.offset == 0 {
            flags |= OFlags::CREATE | OFlags::EXCL;
        }
        let opened = self.handle.call(|folder| sys::openat(folder, name, flags, Mode::from(0o640)));
        let opened = opened.map_err(self.failed("write", name))?;
        let written = self.handle.timer.time(|| {
            let file = File::from(opened);
            owner::hand_over_file(&file);
            file.write_all_at(&piece.bytes, piece.offset)?;
            if let Some(modified) = piece.modified {
                // Shares often let only a file's owner set its time, and the bytes are what counts.
                let _ = file.set_modified(modified);
            }
            if is_synced { file.sync_all() } else { Ok(()) }
        });
        if written.is_err() {
            let _ = self.remove(name);
        }
        written.doing("write", &self.path.join(name))
    }

    pub fn remove(&self, name: &OsStr) -> Result<(), DiskError> {
        let removed = self.within(name, |folder, name| sys::unlinkat(folder, name, AtFlags::empty()));
        or_absent(removed).map(drop).map_err(self.failed("remove", name))
    }

    /// Moves a file, and fails with `AlreadyExists` rather than replace another.
    pub fn rename(&self, name: &OsStr, to: &Self, new_name: &OsStr) -> Result<(), DiskError> {
        let renamed = self.within(name, |from, name| {
            within(to.handle.file(), new_name, |to, new_name| rename_new(from, name, to, new_name))
        });
        renamed.map_err(self.failed("move", name))
    }

    /// Puts `draft` in the place of whatever has that name.
    pub fn replace(&self, name: &OsStr, draft: &OsStr) -> Result<(), DiskError> {
        let renamed = self.handle.call(|folder| sys::renameat(folder, draft, folder, name));
        renamed.map_err(self.failed("write", name))
    }

    fn open_below(&self, below: &Path) -> Result<Handle, Errno> {
        let open = |folder: BorrowedFd, name: &OsStr| sys::openat(folder, name, FOLDER, Mode::empty());
        let opened = self.within(below.join(".").as_os_str(), open)?;
        Ok(Handle::new(opened.into(), self.handle.timer.clone()))
    }

    /// Makes the changes of names in the folder, or in one below it, outlast a power cut.
    pub fn sync(&self, below: &Path) -> Result<(), DiskError> {
        let opened = or_absent(self.open_below(below)).doing("sync", &self.path)?;
        opened.map_or(Ok(()), |folder| folder.call(disk::sync_open_folder)).doing("sync", &self.path)
    }

    /// Syncs everything on a local file system, which for many files beats syncing each.
    pub fn sync_file_system(&self) -> Result<(), DiskError> {
        self.handle.call(|folder| sys::syncfs(folder)).doing("sync", &self.path)
    }

    /// Calls `each` with the name of every entry, and of every folder below that cannot be listed.
    pub fn list(&self, recursive: bool, each: &mut dyn FnMut(&OsStr, Entry)) -> Result<(), DiskError> {
        let mut to_list = vec![PathBuf::new()];
        while let Some(below) = to_list.pop() {
            let may_descend = recursive && below.iter().count() < MAX_DEPTH;
            let mut path = OsString::new();
            let prefix = below.join("");
            let listed = self.open_below(&below).and_then(|folder| {
                entries(&folder, |name, kind| {
                    path.clear();
                    path.extend([prefix.as_os_str(), name]);
                    match kind {
                        FileType::RegularFile => each(&path, Entry::File),
                        FileType::Directory if may_descend && !name.as_bytes().starts_with(b".") => {
                            to_list.push(path.clone().into());
                        }
                        FileType::Directory => each(&path, Entry::Other("a folder")),
                        FileType::Symlink => each(&path, Entry::Other("a symbolic link")),
                        _ => each(&path, Entry::Other("not a regular file")),
                    }
                })
            });
            let failed = self.failed("list", prefix.as_os_str());
            match listed {
                Err(cause) if below.as_os_str().is_empty() => return Err(failed(cause)),
                Err(Errno::NOENT) | Ok(()) => {}
                Err(cause) => each(prefix.as_os_str(), Entry::Unlisted(failed(cause))),
            }
        }
        Ok(())
    }
}

fn within<T>(
    top: &File,
    name: &OsStr,
    work: impl FnOnce(BorrowedFd, &OsStr) -> Result<T, Errno>,
) -> Result<T, Errno> {
    let mut parts = name.as_bytes().split(|&byte| byte == b'/').map(OsStr::from_bytes);
    let last = parts.next_back().unwrap_or(name);
    let mut inner: Option<OwnedFd> = None;
    for part in parts {
        let outer = inner.as_ref().map_or(top.as_fd(), AsFd::as_fd);
        inner = Some(sys::openat(outer, part, FOLDER | OFlags::NOFOLLOW, Mode::empty())?);
    }
    work(inner.as_ref().map_or(top.as_fd(), AsFd::as_fd), last)
}

fn rename_new(from: BorrowedFd, name: &OsStr, to: BorrowedFd, new_name: &OsStr) -> Result<(), Errno> {
    match sys::renameat_with(from, name, to, new_name, RenameFlags::NOREPLACE) {
        // NFS lacks the flag. Only we write under the new name, so looking first is enough.
        Err(Errno::INVAL | Errno::NOSYS) => match sys::statat(to, new_name, AtFlags::SYMLINK_NOFOLLOW) {
            Err(Errno::NOENT) => sys::renameat(from, name, to, new_name),
            looked => Err(looked.err().unwrap_or(Errno::EXIST)),
        },
        result => result,
    }
}

/// Has a share's client ask its server again for the file's size and bytes, where it heeds such a wish.
fn forget_cached(file: &File) {
    let afresh = AtFlags::EMPTY_PATH | AtFlags::STATX_FORCE_SYNC;
    let _ = sys::statx(file, "", afresh, sys::StatxFlags::BASIC_STATS);
    let _ = sys::fadvise(file, 0, None, sys::Advice::DontNeed);
}

fn entries(folder: &Handle, mut each: impl FnMut(&OsStr, FileType)) -> Result<(), Errno> {
    let mut buffer = Box::<[u8]>::new_uninit_slice(16 << 10);
    let mut entries = RawDir::new(folder.file(), &mut buffer);
    loop {
        let asks_file_system = entries.is_buffer_empty();
        let entry = if asks_file_system { folder.timer.time(|| entries.next()) } else { entries.next() };
        let Some(entry) = entry.transpose()? else { return Ok(()) };
        let name = OsStr::from_bytes(entry.file_name().to_bytes());
        let kind = match entry.file_type() {
            _ if name == "." || name == ".." => continue,
            FileType::Unknown => {
                let stat = folder.call(|folder| sys::statat(folder, name, AtFlags::SYMLINK_NOFOLLOW));
                or_absent(stat)?.map_or(FileType::Unknown, |stat| FileType::from_raw_mode(stat.st_mode))
            }
            kind => kind,
        };
        each(name, kind);
    }
}
