//! Noticing a file that kills the process, for instance by exhausting its memory.
//!
//! While files are read, a mark stands in a small file. It needs no sync, because it only has to
//! outlive the process. A mark that is found at the next start is a strike. The first names no
//! file, which saves a write for each; from then on, each file gets a mark of its own.

use std::ffi::OsStr;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Mutex};

use crate::base::sync::lock;
use crate::folders::disk::stamp::Stamp;

/// One death may be chance, and two a coincidence.
pub const MAX_STRIKES: u8 = 3;

const ANY_FILE: u64 = 0;
const NO_MARK: Mark = Mark { strikes: 0, file: ANY_FILE };

#[derive(Clone, Copy)]
struct Mark {
    /// How many deaths in a row the file has seen, if the process dies now.
    strikes: u8,
    file: u64,
}

pub struct CrashMarker {
    file: File,
    state: Mutex<State>,
}

struct State {
    /// The mark that the last death left.
    suspect: Option<Mark>,
    batches_in_hand: usize,
}

/// The mark stands for as long as one of these lives.
pub struct InHand(Arc<CrashMarker>);

impl CrashMarker {
    pub fn new(file: File) -> Self {
        let mut record = [0; 9];
        let _ = file.read_exact_at(&mut record, 0);
        let [strikes, hash @ ..] = record;
        let suspect = (strikes > 0).then_some(Mark { strikes, file: u64::from_le_bytes(hash) });
        let marker = Self { file, state: Mutex::new(State { suspect, batches_in_hand: 0 }) };
        // This also claims the disk space while there is some.
        marker.write(NO_MARK);
        marker
    }

    /// While there is a suspect, only one batch may be in hand at a time.
    pub fn has_suspect(&self) -> bool {
        lock(&self.state).suspect.is_some()
    }

    /// Everything that was waiting has been read or set aside, and the process lives.
    pub fn acquit(&self) {
        lock(&self.state).suspect = None;
    }

    pub fn take_batch_in_hand(self: &Arc<Self>) -> InHand {
        let mut state = lock(&self.state);
        if state.batches_in_hand == 0 && state.suspect.is_none() {
            self.write(Mark { strikes: 1, file: ANY_FILE });
        }
        state.batches_in_hand += 1;
        InHand(self.clone())
    }

    /// Marks a file of the batch in hand, and says whether it may be read.
    pub fn may_read(&self, name: &OsStr, stamp: Stamp) -> bool {
        let Some(suspect) = lock(&self.state).suspect else { return true };
        let mut hasher = DefaultHasher::new();
        (name, stamp).hash(&mut hasher);
        let file = hasher.finish();
        let strikes = if [file, ANY_FILE].contains(&suspect.file) { suspect.strikes } else { 0 };
        if strikes < MAX_STRIKES {
            self.write(Mark { strikes: strikes + 1, file });
        }
        strikes < MAX_STRIKES
    }

    fn write(&self, mark: Mark) {
        let mut record = [mark.strikes; 9];
        record[1..].copy_from_slice(&mark.file.to_le_bytes());
        // Without the mark only this protection is lost, which is no reason to stop taking orders.
        let _ = self.file.write_all_at(&record, 0);
    }
}

impl Drop for InHand {
    fn drop(&mut self) {
        let mut state = lock(&self.0.state);
        state.batches_in_hand -= 1;
        if state.batches_in_hand == 0 {
            self.0.write(NO_MARK);
        }
    }
}
