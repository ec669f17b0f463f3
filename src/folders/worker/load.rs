//! Making a batch from the head of a folder's backlog: first all bytes are fetched, which may hang,
//! and only then are they read as documents, which takes memory.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use super::budget::{self, BATCH_BYTES, Budget};
use super::crash_marker::{CrashMarker, MAX_STRIKES};
use super::messages::{Batch, GrownFile, NewFile};
use crate::base::disk::{DiskError, Doing};
use crate::base::fault;
use crate::base::sync::lock;
use crate::base::text::file_name;
use crate::document::{self, Reading, Shape};
use crate::folders::discover::tracker::{FileRead, Next, Tracker};
use crate::folders::disk::folder::Folder;
use crate::folders::disk::names::{self, Name};
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::intake::{Arrival, Content, ReceivedFile, flowchart};
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::settings::{Settings, Source};
use crate::store::{Sha256, Whereabouts};

/// Any size from 256 to 2,048 takes a backlog equally fast.
pub const BATCH_FILES: usize = 1024;
/// On a slow share, the first files of a batch do not wait longer than this for the last.
const BATCH_TIME: Duration = Duration::from_millis(500);

pub struct Loader<'a> {
    pub settings: &'a Settings,
    pub source: &'a Arc<Source>,
    pub folder: &'a Folder,
    pub most_files: usize,
    pub budget: &'a Arc<Budget>,
    pub fetch_budget: &'a Arc<Budget>,
    pub crash_marker: &'a Arc<CrashMarker>,
}

/// A regular file as it was at one moment.
struct Fetched {
    name: Name,
    stamp: Stamp,
    trust: Trust,
    age: Duration,
    started: Instant,
    took: Duration,
    bytes: Bytes,
}

struct ReadFile {
    name: Name,
    read: FileRead,
    /// `None` if it was torn.
    arrival: Option<Arrival>,
}

enum Bytes {
    Whole(Vec<u8>),
    /// It was written to while it was fetched.
    Torn,
    TooMany,
}

impl Fetched {
    fn size_in_memory(&self) -> u64 {
        /// The most that deflate can make of a byte.
        const BEST_RATIO: u64 = 1032;
        match &self.bytes {
            Bytes::Whole(bytes) if document::binary_type(bytes).is_some() => bytes.len() as u64 * BEST_RATIO,
            Bytes::Whole(bytes) => bytes.len() as u64,
            _ => 0,
        }
    }
}

impl Loader<'_> {
    /// `None` if no file of those that were read is ready for a commit.
    pub fn load_batch(&self, tracker: &mut Tracker) -> Option<Batch> {
        // A share may hang while it holds its turn, so it takes none.
        let turn_to_fetch = self.folder.is_local.then(|| self.fetch_budget.reserve(BATCH_BYTES));
        let fetched = self.fetch_batch(tracker);
        let has_large_file = fetched.iter().map(Fetched::size_in_memory).max()? >= BATCH_BYTES;
        // To blame a file for a death, its batch must be the only one in hand.
        let goes_alone = has_large_file || self.crash_marker.has_suspect();
        let bytes = if goes_alone { budget::ALL } else { fetched.iter().map(Fetched::size_in_memory).sum() };
        let mut batch = Batch {
            new_files: Vec::with_capacity(fetched.len()),
            grown_files: Vec::new(),
            backlog: 0,
            _memory: self.budget.reserve(bytes),
            _in_hand: Some(self.crash_marker.take_batch_in_hand()),
        };
        drop(turn_to_fetch);
        // Small files take longer to commit than to read, so a second thread would not help.
        if goes_alone || bytes < BATCH_BYTES / 2 {
            self.read_one_by_one(fetched, tracker, &mut batch);
        } else {
            for file in self.read_side_by_side(fetched) {
                self.note(file, tracker, &mut batch);
            }
        }
        // Committing a large file takes memory too, so it stays the suspect until that is done.
        if !has_large_file {
            batch._in_hand = None;
        }
        batch.backlog = tracker.backlog();
        Some(batch).filter(|batch| !batch.new_files.is_empty() || !batch.grown_files.is_empty())
    }

    fn read_one_by_one(&self, fetched: Vec<Fetched>, tracker: &mut Tracker, batch: &mut Batch) {
        let mut fetched = fetched.into_iter();
        for file in fetched.by_ref() {
            let is_deadly =
                matches!(file.bytes, Bytes::Whole(_)) && !self.crash_marker.may_read(&file.name, file.stamp);
            self.note(self.read(file, is_deadly), tracker, batch);
            // Its refusal is committed before another file can kill the process, and its strikes with it.
            if is_deadly {
                break;
            }
        }
        for left in fetched.rev() {
            tracker.read_soon(left.name);
        }
    }

    /// On two threads. The files keep their order.
    fn read_side_by_side(&self, fetched: Vec<Fetched>) -> Vec<ReadFile> {
        let waiting = Mutex::new(fetched.into_iter().enumerate());
        let read_all = || {
            let files = std::iter::from_fn(|| lock(&waiting).next());
            files.map(|(place, file)| (place, self.read(file, false))).collect::<Vec<_>>()
        };
        let files = std::thread::scope(|scope| {
            let helper = std::thread::Builder::new().spawn_scoped(scope, read_all);
            let mut files = read_all();
            if let Ok(helper) = helper {
                files.extend(helper.join().expect("a panic ends the process"));
                files.sort_by_cached_key(|(place, _)| *place);
            }
            files
        });
        files.into_iter().map(|(_, file)| file).collect()
    }

    fn fetch_batch(&self, tracker: &mut Tracker) -> Vec<Fetched> {
        let began = Instant::now();
        let mut batch = Vec::with_capacity(tracker.backlog().min(BATCH_FILES));
        let mut bytes = 0;
        while batch.len() < self.most_files
            && bytes < BATCH_BYTES
            && let Some(name) = tracker.next_to_read()
        {
            let now = Instant::now();
            match self.fetch(&name, now) {
                Ok(Some(file)) => {
                    bytes += file.size_in_memory();
                    batch.push(file);
                }
                Ok(None) if self.is_put_aside(&name, tracker) => tracker.resume_move(name, now),
                Ok(None) => tracker.is_gone(&name),
                Err(error) => tracker.is_unreadable(&name, error.to_string(), now),
            }
            if now - began > BATCH_TIME {
                break;
            }
        }
        batch
    }

    /// Whether another daemon has begun to copy it to its shelf. That one may die before it is done.
    fn is_put_aside(&self, name: &Name, tracker: &Tracker) -> bool {
        let leaving = tracker.pending_move(name).map(|pending| names::leaving_name(name, pending.id));
        leaving.is_some_and(|leaving| self.folder.has(&leaving).unwrap_or(false))
    }

    /// `None` if there is no regular file of that name.
    fn fetch(&self, name: &Name, started: Instant) -> Result<Option<Fetched>, DiskError> {
        let Some(file) = self.folder.open_file(name)? else { return Ok(None) };
        let stamp = file.stamp;
        let age = stamp.age(SystemTime::now());
        let trust = match file.is_local {
            false => Trust::OnShare,
            true if age < stamp.tick() => Trust::TooFresh,
            true => Trust::Full,
        };
        let bytes = if stamp.size > self.settings.intake.max_file_bytes {
            Bytes::TooMany
        } else {
            match file.read() {
                Ok(bytes) => bytes.map_or(Bytes::Torn, Bytes::Whole),
                Err(error) => return Err(error).doing("read", &self.folder.path.join(&**name)),
            }
        };
        Ok(Some(Fetched { name: name.clone(), stamp, trust, age, started, took: started.elapsed(), bytes }))
    }

    fn read(&self, file: Fetched, is_deadly: bool) -> ReadFile {
        let Fetched { name, stamp, trust, age, started, took, bytes } = file;
        let began = Instant::now();
        let content = match bytes {
            Bytes::Torn => None,
            Bytes::TooMany => Some(Err(Reading::too_large(self.settings.intake.max_file_bytes).into())),
            Bytes::Whole(_) if is_deadly => Some(Err(set_aside().into())),
            Bytes::Whole(bytes) => {
                fault::point_about("reading", &name);
                Some(Ok(Content::new(bytes)))
            }
        };
        let arrival = content.map(|content| self.arrival(&name, stamp, content));
        let read = FileRead {
            stamp,
            trust,
            age,
            started,
            took: took + began.elapsed(),
            sha256: arrival.as_ref().and_then(Arrival::sha256),
            shape: arrival.as_ref().map(|arrival| match arrival.reading.shape {
                Shape::Open if self.source.has_markers() => Shape::Whole,
                shape => shape,
            }),
            flaw: arrival.as_ref().map(|arrival| flaw(&arrival.reading)).unwrap_or_default(),
            has_only_grown: false,
        };
        ReadFile { name, read, arrival }
    }

    fn note(&self, ReadFile { name, mut read, arrival }: ReadFile, tracker: &mut Tracker, batch: &mut Batch) {
        if let Some((arrival, pending)) = arrival.as_ref().zip(tracker.pending_move(&name)) {
            read.has_only_grown =
                arrival.size > pending.size && arrival.has_only_grown(pending.size, pending.sha256);
        }
        let FileRead { age, started, .. } = read;
        match (tracker.was_read(&name, read), arrival) {
            (Next::Commit { replaces }, Some(arrival)) => {
                batch.new_files.push(NewFile { name, arrival, replaces, age, read_at: started });
            }
            (Next::Extend(pending), Some(arrival)) => {
                batch.grown_files.push(GrownFile { name, arrival, pending })
            }
            _ => {}
        }
    }

    fn arrival(&self, name: &Name, stamp: Stamp, content: Result<Content, Box<Reading>>) -> Arrival {
        let mut arrival = flowchart::read_and_validate(ReceivedFile {
            source: self.source.clone(),
            name: file_name(names::senders_name(name).as_os_str()),
            size: stamp.size,
            content,
            options: Default::default(),
        });
        arrival.whereabouts =
            Some(Whereabouts { path: name.to_os_string().into(), folder: self.folder.id.inode });
        if self.settings.postgres.is_some() {
            let Stamp { inode, size, modified, changed } = stamp;
            let facts = format!("{}/{inode}/{size}/{modified}/{changed}/", self.source.name);
            let digest = arrival.sha256().map(|sha256| sha256.0).unwrap_or_default();
            arrival.sighting =
                Some(Sha256::of(&[facts.as_bytes(), name.as_encoded_bytes(), &digest].concat()));
        }
        arrival
    }
}

fn flaw(reading: &Reading) -> String {
    if reading.shape == Shape::Open {
        return "more may be added to it, so it must be still for `settle`".into();
    }
    let findings = reading.findings.iter().filter(|_| reading.shape != Shape::Whole);
    findings.map(|finding| finding.message.as_str()).collect()
}

fn set_aside() -> Reading {
    let finding =
        Finding::error_of(FindingKind::Crashed { times: MAX_STRIKES.into() }).with([Remedy::GiveMoreMemory]);
    // It has been still through three restarts, so there is nothing to wait for.
    Reading { shape: Shape::Whole, ..Reading::refused(finding) }
}
