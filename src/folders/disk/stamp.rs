//! What a file system says of a file, by which a change can be told without reading it.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustix::fs::{FileType, Stat};

/// Times are nanoseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub inode: u64,
    pub size: u64,
    pub modified: i64,
    pub changed: i64,
}

/// How far an unchanged stamp proves that the bytes are unchanged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trust {
    Full,
    /// The file was read within a tick of its last write, so one more write need not show.
    TooFresh,
    /// A share may answer from its cache, keep only whole seconds, or set times only on closing.
    OnShare,
}

impl Stamp {
    /// `None` for anything but a regular file.
    // The widths of these fields differ between architectures.
    #[allow(clippy::unnecessary_cast)]
    pub fn of(stat: Stat) -> Option<Self> {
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

    /// How long before `now` it last changed, if the file system's clock is to be trusted.
    pub fn age(self, now: SystemTime) -> Duration {
        now.duration_since(instant(self.changed)).unwrap_or_default()
    }

    pub fn modified_at(self) -> SystemTime {
        instant(self.modified)
    }

    /// The tick of the file system's clock. A write within a tick of the last leaves the stamp as it is.
    pub fn tick(self) -> Duration {
        if self.changed % 1_000_000_000 == 0 { Duration::from_secs(2) } else { Duration::from_millis(20) }
    }
}

fn instant(nanoseconds: i64) -> SystemTime {
    UNIX_EPOCH + Duration::from_nanos(nanoseconds.max(0).unsigned_abs())
}
