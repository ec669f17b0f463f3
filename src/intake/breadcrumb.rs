//! Noticing a file that kills the process, for instance by exhausting its memory.
//!
//! Before a file is read, a mark for it is written to a small file. It needs no sync, because it
//! only has to outlive the process. A mark that is found at the next start is a strike.

use std::ffi::OsStr;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::FileExt;

use super::folder::Stamp;

/// One death may be chance, and two a coincidence.
pub const MAX_STRIKES: u8 = 3;

pub struct Breadcrumb {
    file: File,
    /// The file that was in hand at the last death, and how many deaths in a row it has seen.
    suspect: Option<(u64, u8)>,
    is_set: bool,
}

impl Breadcrumb {
    pub fn new(file: File) -> Self {
        let mut record = [0; 9];
        let _ = file.read_exact_at(&mut record, 0);
        let [strikes, mark @ ..] = record;
        let mut this = Self {
            file,
            suspect: (strikes > 0).then_some((u64::from_le_bytes(mark), strikes)),
            is_set: true,
        };
        // This also claims the disk space while there is some.
        this.clear();
        this
    }

    /// Marks a file as in hand, and says whether it may be read.
    pub fn enter(&mut self, name: &OsStr, stamp: Stamp) -> bool {
        let mut hasher = DefaultHasher::new();
        (name, stamp).hash(&mut hasher);
        let mark = hasher.finish();
        let strikes = self.suspect.filter(|(suspect, _)| *suspect == mark).map_or(0, |(_, strikes)| strikes);
        if strikes < MAX_STRIKES {
            self.write(strikes + 1, mark);
        }
        strikes < MAX_STRIKES
    }

    pub fn clear(&mut self) {
        if self.is_set {
            self.write(0, 0);
        }
    }

    fn write(&mut self, strikes: u8, mark: u64) {
        let mut record = [strikes; 9];
        record[1..].copy_from_slice(&mark.to_le_bytes());
        // Without the mark only this protection is lost, which is no reason to stop taking orders.
        let _ = self.file.write_all_at(&record, 0);
        self.is_set = strikes > 0;
    }
}
