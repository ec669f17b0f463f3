//! What a restore needs and a backup lacks: which files have come since, and what people have decided. It is a file of
//! JSON lines for each day, beside the queue, and holds no sender's words.
//!
//! Lines are added after their commit and are not synced. So a crash may lose the last, but none is ever false.

use std::fs::{self, OpenOptions};
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::file_record::{FileRecord, Outcome};
use crate::base::calendar::{Date, Timestamp};
use crate::base::disk::{self, DiskError, Doing};
use crate::base::owner;
use crate::base::text::hex;
use crate::order::life::{Event, EventKind};
use crate::order::queued::{FileId, Seq};

/// Fields may be added but never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Entry {
    /// Of several with one id, the last counts.
    File(LoggedFile),
    Decision(LoggedDecision),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoggedFile {
    pub id: FileId,
    pub at: Timestamp,
    pub source: String,
    pub outcome: Outcome,
    /// `None` if it was never read.
    pub sha256: Option<String>,
    pub size: u64,
    pub orders: Vec<Seq>,
    /// `None` if it came through a drop folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by_hand: Option<ByHand>,
}

/// What was asked for a file that was uploaded, posted or replayed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ByHand {
    pub replay_of: Option<FileId>,
    pub replace: bool,
    pub as_new: bool,
    pub partial: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoggedDecision {
    pub seq: Seq,
    pub at: Timestamp,
    pub event: EventKind,
    pub actor: String,
}

impl Entry {
    pub fn of_file(file: &FileRecord, by_hand: Option<ByHand>) -> Self {
        Self::File(LoggedFile {
            id: file.id,
            at: file.received_at,
            source: file.source.clone(),
            outcome: file.outcome,
            sha256: file.sha256.map(|digest| hex(&digest.0)),
            size: file.size,
            orders: file.orders.clone(),
            by_hand,
        })
    }

    /// `None` unless it is a decision on the order's course.
    pub fn of_event(seq: Seq, Event { at, actor, event, .. }: &Event) -> Option<Self> {
        use EventKind::{
            Cancelled, Cancelling, ChangeDeclined, ChangeWaiting, Changed, DoneByHand, Held, Resumed,
            SentBack,
        };
        let is_decision = matches!(
            event.kind,
            Held | Resumed
                | Cancelling
                | Cancelled
                | Changed
                | ChangeWaiting
                | ChangeDeclined
                | DoneByHand
                | SentBack
        );
        is_decision
            .then(|| Self::Decision(LoggedDecision { seq, at: *at, event: event.kind, actor: actor.clone() }))
    }
}

fn folder_in(data_dir: &Path) -> PathBuf {
    data_dir.join("logbook")
}

/// A command that reaches PostgreSQL from elsewhere has no data folder, and makes none.
pub fn append(data_dir: &Path, entries: &[Entry]) -> Result<(), DiskError> {
    if entries.is_empty() || !data_dir.is_dir() {
        return Ok(());
    }
    // The first line break ends any half line that a full disk has left.
    let mut lines = vec![b'\n'];
    for entry in entries {
        serde_json::to_writer(&mut lines, entry).expect("it has only text for keys");
        lines.push(b'\n');
    }
    owner::make_files_for_owner_of(data_dir);
    disk::make_folder(&folder_in(data_dir))?;
    let path = folder_in(data_dir).join(format!("{}.jsonl", Timestamp::now().date()));
    let mut file =
        OpenOptions::new().append(true).create(true).mode(0o660).open(&path).doing("write", &path)?;
    owner::hand_over_file(&file);
    file.write_all(&lines).doing("write", &path)
}

/// Oldest first, each with its day unless it has another name, as another daemon's lines may.
fn files_in(data_dir: &Path) -> Result<Vec<(PathBuf, Option<Date>)>, DiskError> {
    let folder = folder_in(data_dir);
    let entries = match fs::read_dir(&folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.doing("list", &folder)?,
    };
    let mut files = Vec::new();
    for entry in entries {
        let path = entry.doing("list", &folder)?.path();
        let day = path.file_stem().and_then(|stem| Date::from_iso(stem.to_str()?));
        files.push((path, day));
    }
    files.sort();
    Ok(files)
}

/// All that was written since the day before `from`, which allows for clocks that differ.
pub fn read(data_dir: &Path, from: Date) -> Result<Vec<Entry>, DiskError> {
    let mut entries = Vec::new();
    for (path, day) in files_in(data_dir)? {
        if day.is_some_and(|day| day < from.plus_days(-1)) {
            continue;
        }
        for line in BufReader::new(fs::File::open(&path).doing("read", &path)?).split(b'\n') {
            entries.extend(serde_json::from_slice::<Entry>(&line.doing("read", &path)?).ok());
        }
    }
    Ok(entries)
}

/// With `None`, all of it.
pub fn delete(data_dir: &Path, before: Option<Date>) -> Result<(), DiskError> {
    for (path, day) in files_in(data_dir)? {
        if before.is_none_or(|before| day.is_some_and(|day| day < before)) {
            fs::remove_file(&path).doing("remove", &path)?;
        }
    }
    Ok(())
}
