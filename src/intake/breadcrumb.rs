//! Noticing a file that kills the process, for instance by exhausting its memory.
//!
//! While files are read, a mark stands in a small file. It needs no sync, because it only has to
//! outlive the process. A mark that is found at the next start is a strike. The first names no
//! file, which saves a write for each; from then on, each file gets a mark of its own.

use std::ffi::OsStr;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::FileExt;

use super::folder::Stamp;

/// One death may be chance, and two a coincidence.
pub const MAX_STRIKES: u8 = 3;

const ANY_FILE: u64 = 0;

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

    pub fn has_suspect(&self) -> bool {
        self.suspect.is_some()
    }

    /// Everything that was waiting has been read or set aside, and the process lives.
    pub fn acquit(&mut self) {
        self.suspect = None;
    }

    /// Marks a file as in hand, and says whether it may be read.
    pub fn enter(&mut self, name: &OsStr, stamp: Stamp) -> bool {
        let Some((suspect, strikes)) = self.suspect else {
            if !self.is_set {
                self.write(1, ANY_FILE);
            }
            return true;
        };
        let mut hasher = DefaultHasher::new();
        (name, stamp).hash(&mut hasher);
        let mark = hasher.finish();
        let strikes = if [mark, ANY_FILE].contains(&suspect) { strikes } else { 0 };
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
