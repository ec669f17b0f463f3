//! The data folder's note of its queue. It outlasts the queue, so that one that is lost, exchanged or put back to an
//! earlier day is noticed.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::StoreError;
use crate::base::disk::{AtomicFile, DiskError, Doing};
use crate::base::owner;
use crate::order::queued::{FileId, Seq};

/// The last that were given out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Numbers {
    pub file_id: FileId,
    pub seq: Seq,
}

impl Numbers {
    pub fn max(self, other: Self) -> Self {
        Self { file_id: self.file_id.max(other.file_id), seq: self.seq.max(other.seq) }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Note {
    pub id: String,
    /// Without any password. `None` for `queue.db`.
    pub url: Option<String>,
    /// The queue has come at least this far.
    pub last: Numbers,
    /// The operator has said that whichever queue comes next is the right one.
    pub is_given_up: bool,
}

fn path_in(data_dir: &Path) -> PathBuf {
    data_dir.join("queue.note")
}

impl Note {
    /// One that cannot be understood counts as none, and is written anew.
    pub fn read(data_dir: &Path) -> Result<Option<Self>, DiskError> {
        let path = path_in(data_dir);
        match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            bytes => Ok(serde_json::from_slice(&bytes.doing("read", &path)?).ok()),
        }
    }

    /// A command that reaches PostgreSQL from elsewhere has no data folder, and makes none.
    pub fn write(&self, data_dir: &Path) -> Result<(), DiskError> {
        if !data_dir.is_dir() {
            return Ok(());
        }
        owner::make_files_for_owner_of(data_dir);
        let text = serde_json::to_string(self).expect("it has only text for keys") + "\n";
        AtomicFile::holding(&path_in(data_dir), 0o640, text.as_bytes())?.replace()
    }

    /// Whether anything would be lost with its queue.
    pub fn is_binding(&self) -> bool {
        self.last.file_id > 0 && !self.is_given_up
    }

    /// For when the queue at `place` is not this one, or there is none.
    pub fn missed_at(&self, place: &str, is_shared: bool) -> StoreError {
        match &self.url {
            Some(url) if url == place => StoreError::Lost(place.into()),
            None if !is_shared => StoreError::Lost(place.into()),
            url => {
                StoreError::Another { place: place.into(), noted: url.clone().unwrap_or("queue.db".into()) }
            }
        }
    }

    /// Fails if the data folder expects a queue, where there is none at `place`.
    pub fn allow_new_queue(data_dir: &Path, place: &str, is_shared: bool) -> Result<(), StoreError> {
        match Self::read(data_dir)? {
            Some(note) if note.is_binding() => Err(note.missed_at(place, is_shared)),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_reads_back_and_binds_once_its_queue_has_a_file() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(Note::read(folder.path()).unwrap(), None);
        let mut note = Note { id: "a".into(), ..Note::default() };
        assert!(!note.is_binding());
        note.last.file_id = 1;
        note.write(folder.path()).unwrap();
        assert!(Note::read(folder.path()).unwrap().is_some_and(|read| read == note && read.is_binding()));
    }
}
