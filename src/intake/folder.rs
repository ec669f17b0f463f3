//! An open folder that others write to. No link in it is ever followed, and only regular files are read.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustix::fs::{self as sys, AtFlags, FileType, Mode, OFlags, RawDir, RenameFlags, Stat};
use rustix::io::Errno;

use crate::base::disk::{self, DiskError, Doing};

/// How far below a recursive source files are looked for.
const MAX_DEPTH: usize = 32;

/// What tells one state of a file from another. Times are nanoseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub inode: u64,
    pub size: u64,
    pub modified: i64,
    pub changed: i64,
}

impl Stamp {
    /// `None` for anything but a regular file.
    // The widths of these fields differ between architectures.
    #[allow(clippy::unnecessary_cast)]
    fn of(stat: Stat) -> Option<Self> {
        let nanoseconds =
            |seconds: i64, part: i64| seconds.saturating_mul(1_000_000_000).saturating_add(part);
        (FileType::from_raw_mode(stat.st_mode) == FileType::RegularFile).then(|| Self {
            inode: stat.st_ino as u64,
            size: stat.st_size as u64,
            modified: nanoseconds(stat.st_mtime as i64, stat.st_mtime_nsec as i64),
            changed: nanoseconds(stat.st_ctime as i64, stat.st_ctime_nsec as i64),
        })
    }

    /// Whether `after` is this file under another name. A rename changes only the ctime.
    pub fn is_renamed_as(self, after: Self) -> bool {
        Self { changed: after.changed, ..self } == after
    }

    /// How long ago it last changed, if the file system's clock is to be trusted.
    pub fn age(self) -> Duration {
        let changed = UNIX_EPOCH + Duration::from_nanos(self.changed.max(0).unsigned_abs());
        SystemTime::now().duration_since(changed).unwrap_or_default()
    }

    /// The tick of the file system's clock. A write within a tick of the last leaves the stamp as it is.
    pub fn tick(self) -> Duration {
        if self.changed % 1_000_000_000 == 0 { Duration::from_secs(2) } else { Duration::from_millis(20) }
    }
}

/// An open regular file, and its stamp before anything was read.
pub struct Opened {
    pub file: File,
    pub stamp: Stamp,
}

impl Opened {
    /// The bytes that belong to the stamp; `None` if the file was written to meanwhile.
    pub fn read(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = vec![0; self.stamp.size as usize];
        match self.file.read_exact(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
            result => result?,
        }
        // Not by the ctime: that also changes when the file is replaced, and these bytes are then still true.
        let after = Stamp::of(sys::fstat(&self.file)?);
        Ok(after.is_some_and(|after| self.stamp.is_renamed_as(after)).then_some(bytes))
    }
}

/// Tells a folder from another that took its path, even one that was given its inode.
#[derive(Clone, Copy, PartialEq)]
pub struct FolderId {
    pub inode: u64,
    device: u64,
    created: Option<SystemTime>,
}

pub struct Folder {
    handle: File,
    pub path: PathBuf,
}

fn or_absent<T>(result: Result<T, Errno>) -> Result<Option<T>, Errno> {
    match result {
        Err(Errno::NOENT | Errno::NOTDIR | Errno::LOOP | Errno::NXIO | Errno::NAMETOOLONG) => Ok(None),
        result => result.map(Some),
    }
}

const FOLDER: OFlags = OFlags::DIRECTORY.union(OFlags::CLOEXEC);

impl Folder {
    /// `path` itself may be a link: the operator chose it.
    pub fn open(path: &Path) -> Result<Self, DiskError> {
        let handle = sys::open(path, FOLDER, Mode::empty()).doing("open the folder", path)?;
        Ok(Self { handle: handle.into(), path: path.into() })
    }

    pub fn id(&self) -> Result<FolderId, DiskError> {
        let facts = self.handle.metadata().doing("look at", &self.path)?;
        Ok(FolderId { inode: facts.ino(), device: facts.dev(), created: facts.created().ok() })
    }

    /// Whether the folder is on a file system that is known to show every change in a file's stamp.
    /// A share may answer from its cache, or keep only whole seconds.
    pub fn is_local(&self) -> bool {
        const EXT: u32 = 0xEF53;
        const XFS: u32 = 0x5846_5342;
        const BTRFS: u32 = 0x9123_683E;
        const TMPFS: u32 = 0x0102_1994;
        sys::fstatfs(&self.handle)
            .is_ok_and(|facts| [EXT, XFS, BTRFS, TMPFS].contains(&(facts.f_type as u32)))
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
        let mut parts = name.as_bytes().split(|&byte| byte == b'/').map(OsStr::from_bytes);
        let last = parts.next_back().unwrap_or(name);
        let mut inner = None;
        for part in parts {
            let outer = inner.as_ref().map_or(self.handle.as_fd(), AsFd::as_fd);
            inner = Some(sys::openat(outer, part, FOLDER | OFlags::NOFOLLOW, Mode::empty())?);
        }
        work(inner.as_ref().map_or(self.handle.as_fd(), AsFd::as_fd), last)
    }

    fn stat(&self, name: &OsStr) -> Result<Option<Stat>, DiskError> {
        let stat = self.within(name, |folder, name| sys::statat(folder, name, AtFlags::SYMLINK_NOFOLLOW));
        or_absent(stat).map_err(self.failed("look at", name))
    }

    pub fn has(&self, name: &OsStr) -> Result<bool, DiskError> {
        self.stat(name).map(|stat| stat.is_some())
    }

    /// `None` if there is no regular file of that name.
    pub fn stamp(&self, name: &OsStr) -> Result<Option<Stamp>, DiskError> {
        self.stat(name).map(|stat| Stamp::of(stat?))
    }

    /// Opens what was seen to be a regular file. If it is something else by now, this neither
    /// follows it nor waits for it, and gives `None`.
    pub fn open_file(&self, name: &OsStr) -> Result<Option<Opened>, DiskError> {
        let flags = OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        let opened = self.within(name, |folder, name| {
            let file = File::from(sys::openat(folder, name, flags, Mode::empty())?);
            Ok(Stamp::of(sys::fstat(&file)?).map(|stamp| Opened { file, stamp }))
        });
        or_absent(opened).map(Option::flatten).map_err(self.failed("read", name))
    }

    /// Makes a file of our own, in place of what an earlier try may have left.
    pub fn create(&self, name: &OsStr) -> Result<File, DiskError> {
        self.remove(name)?;
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        sys::openat(&self.handle, name, flags, Mode::from(0o640))
            .map(File::from)
            .map_err(self.failed("write", name))
    }

    pub fn remove(&self, name: &OsStr) -> Result<(), DiskError> {
        let removed = self.within(name, |folder, name| sys::unlinkat(folder, name, AtFlags::empty()));
        or_absent(removed).map(drop).map_err(self.failed("remove", name))
    }

    /// Moves a file, and fails with `AlreadyExists` rather than replace another.
    pub fn rename(&self, name: &OsStr, to: &Self, new_name: &OsStr) -> Result<(), DiskError> {
        let rename = |from: BorrowedFd, name: &OsStr, to: BorrowedFd, new_name: &OsStr| {
            match sys::renameat_with(from, name, to, new_name, RenameFlags::NOREPLACE) {
                // NFS lacks the flag. Only we write under the new name, so looking first is enough.
                Err(Errno::INVAL | Errno::NOSYS) => {
                    match sys::statat(to, new_name, AtFlags::SYMLINK_NOFOLLOW) {
                        Err(Errno::NOENT) => sys::renameat(from, name, to, new_name),
                        looked => Err(looked.err().unwrap_or(Errno::EXIST)),
                    }
                }
                result => result,
            }
        };
        self.within(name, |from, name| to.within(new_name, |to, new_name| rename(from, name, to, new_name)))
            .map_err(self.failed("move", name))
    }

    /// Makes the changes of names in the folder, or in one below it, outlast a power cut.
    pub fn sync(&self, below: &Path) -> Result<(), DiskError> {
        let open = |folder: BorrowedFd, name: &OsStr| sys::openat(folder, name, FOLDER, Mode::empty());
        let opened = or_absent(self.within(below.join(".").as_os_str(), open)).doing("sync", &self.path)?;
        opened.map_or(Ok(()), |folder| disk::sync_open_folder(&folder.into())).doing("sync", &self.path)
    }

    /// Syncs everything on the folder's file system, which for many files beats syncing each.
    pub fn sync_file_system(&self) -> Result<(), DiskError> {
        sys::syncfs(&self.handle).doing("sync", &self.path)
    }

    /// Calls `each` with the name of every entry, and of every folder below that cannot be listed.
    pub fn list(&self, recursive: bool, each: &mut dyn FnMut(&OsStr, Entry)) -> Result<(), DiskError> {
        let mut buffer = vec![MaybeUninit::uninit(); 32 << 10];
        let mut folders = vec![(OsString::new(), 0)];
        while let Some((prefix, depth)) = folders.pop() {
            let listed = self.within(&[&prefix, OsStr::new(".")].join(OsStr::new("")), |folder, itself| {
                let folder = sys::openat(folder, itself, FOLDER, Mode::empty())?;
                let (mut entries, mut path) = (RawDir::new(&folder, &mut buffer), OsString::new());
                while let Some(entry) = entries.next().transpose()? {
                    let name = entry.file_name().to_bytes();
                    let kind = match entry.file_type() {
                        FileType::Unknown => {
                            or_absent(sys::statat(&folder, name, AtFlags::SYMLINK_NOFOLLOW))?
                                .map_or(FileType::Unknown, |stat| FileType::from_raw_mode(stat.st_mode))
                        }
                        kind => kind,
                    };
                    path.clone_from(&prefix);
                    path.push(OsStr::from_bytes(name));
                    match kind {
                        _ if name == b"." || name == b".." => {}
                        FileType::RegularFile => each(&path, Entry::File),
                        FileType::Directory if recursive && depth < MAX_DEPTH && !name.starts_with(b".") => {
                            folders.push(([&path, OsStr::new("/")].join(OsStr::new("")), depth + 1));
                        }
                        FileType::Directory => each(&path, Entry::Other("a folder")),
                        FileType::Symlink => each(&path, Entry::Other("a symbolic link")),
                        _ => each(&path, Entry::Other("not a regular file")),
                    }
                }
                Ok(())
            });
            match listed {
                Err(cause) if depth == 0 => return Err(self.failed("list", &prefix)(cause)),
                Err(Errno::NOENT) | Ok(()) => {}
                Err(cause) => each(&prefix, Entry::Unlisted(self.failed("list", &prefix)(cause))),
            }
        }
        Ok(())
    }
}

pub enum Entry {
    File,
    /// Something that is never taken, and what it is.
    Other(&'static str),
    Unlisted(DiskError),
}
