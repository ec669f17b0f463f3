//! Reading one file, and telling whether its time for an outcome has come.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::admission::Arrival;
use super::breadcrumb::{Breadcrumb, MAX_STRIKES};
use super::engine::Mode;
use super::folder::{Folder, Opened, Stamp};
use super::inbox::{Inbox, Name, Phase, Tracked};
use super::shelf::{self, Owed};
use crate::base::disk::{DiskError, Doing};
use crate::base::fault;
use crate::base::text::{file_name, printable};
use crate::document::{Reading, Shape};
use crate::order::finding::Finding;
use crate::settings;
use crate::store::{Sha256, Whereabouts};

/// A file that keeps changing gets at most one part in this many of the thread's time.
const REST_FACTOR: u32 = 10;

pub struct Examiner<'a> {
    pub inbox: &'a mut Inbox,
    pub folder: &'a Folder,
    pub settings: &'a settings::Intake,
    pub mode: Mode,
    pub is_store_shared: bool,
    pub breadcrumb: &'a mut Breadcrumb,
}

pub enum Examined {
    /// Its outcome is to be committed; then it is to be tracked as given.
    Ready(Box<Arrival>, Tracked),
    /// It is a committed document, with more litter after its end.
    Grown(Vec<u8>, Tracked),
    /// It is tracked, and there is nothing to commit.
    Waiting,
    /// It is no longer there, so neither is any move that was owed.
    Gone(Option<Arc<Owed>>),
}

impl Examiner<'_> {
    pub fn examine(&mut self, name: &Name) -> Examined {
        let started = Instant::now();
        match self
            .folder
            .open_file(name)
            .and_then(|opened| opened.map(|opened| self.read(name, opened, started)).transpose())
        {
            Ok(Some(examined)) => examined,
            Ok(None) => Examined::Gone(self.inbox.untrack(name).and_then(|tracked| tracked.owed)),
            Err(error) => {
                let phase = Phase::Unreadable(error.to_string());
                let earlier = self.inbox.untrack(name);
                if earlier.as_ref().is_none_or(|earlier| earlier.phase != phase) {
                    let source = self.inbox.source.name.as_str();
                    tracing::error!(
                        source,
                        "{}; it stays, and is tried again",
                        printable(&error.to_string())
                    );
                }
                let owed = earlier.and_then(|earlier| earlier.owed);
                self.wait(name, Tracked { owed, ..Tracked::new(phase, None) })
            }
        }
    }

    fn wait(&mut self, name: &Name, tracked: Tracked) -> Examined {
        self.inbox.track(name.clone(), tracked);
        Examined::Waiting
    }

    fn read(&mut self, name: &Name, mut opened: Opened, started: Instant) -> Result<Examined, DiskError> {
        let stamp = opened.stamp;
        let earlier = self.inbox.get(name);
        let unchanged_since =
            earlier.filter(|earlier| earlier.stamp == Some(stamp)).map(|earlier| earlier.still_since);
        let (still_since, owed) =
            (unchanged_since.unwrap_or(started), earlier.and_then(|earlier| earlier.owed.clone()));
        let linger = if self.mode == Mode::Once { Duration::ZERO } else { self.settings.linger };
        let is_racy = stamp.age() < stamp.tick();
        let (phase, due) = (Phase::Lingering, Some(still_since + linger));
        let mut tracked =
            Tracked { stamp: Some(stamp), is_racy, still_since, rests_until: started, phase, owed, due };

        let (content, reading) = if stamp.size > self.settings.max_file_bytes {
            (None, Reading::too_large(self.settings.max_file_bytes))
        } else if !self.breadcrumb.enter(name, stamp) {
            (None, set_aside())
        } else if let Some(bytes) =
            opened.read().doing("read", &self.folder.path).map_err(|error| self.about(name, error))?
        {
            fault::point_about("reading", name);
            let (sha256, reading) = (Sha256::of(&bytes), self.inbox.source.reader.read(&bytes));
            (Some((bytes, sha256)), reading)
        } else {
            let due = Some(Instant::now() + (started.elapsed() * REST_FACTOR).max(Duration::from_millis(1)));
            let phase = Phase::Unfinished("it is being written".into());
            return Ok(self.wait(name, Tracked { stamp: None, phase, due, ..tracked }));
        };
        tracked.rests_until = started + started.elapsed() * REST_FACTOR;

        let sha256 = content.as_ref().map(|(_, sha256)| *sha256);
        match (&tracked.owed, content) {
            (Some(owed), _) if owed.sha256 == sha256 && owed.size == stamp.size => {
                Ok(self.wait(name, tracked))
            }
            (Some(owed), Some((bytes, _)))
                if reading.shape == Shape::Whole && self.has_only_grown(owed, &bytes) =>
            {
                tracked.owed = Some(Owed { sha256, size: stamp.size, ..Owed::clone(owed) }.into());
                Ok(Examined::Grown(bytes, tracked))
            }
            (_, content) => {
                let patience = match reading.shape {
                    Shape::Whole => Duration::ZERO,
                    Shape::Broken => linger,
                    Shape::Unfinished => self.settings.unfinished_after,
                };
                // A single run has no past of its own to go by.
                let still_for = if self.mode == Mode::Once { stamp.age() } else { started - still_since };
                if still_for >= patience {
                    return Ok(Examined::Ready(self.arrival(name, stamp, content, reading).into(), tracked));
                }
                let look_again =
                    if is_racy && unchanged_since.is_none() { stamp.tick().min(patience) } else { patience };
                tracked.due = (self.mode == Mode::Watch).then_some(still_since + look_again);
                tracked.phase =
                    Phase::Unfinished(reading.findings.into_iter().map(|finding| finding.message).collect());
                Ok(self.wait(name, tracked))
            }
        }
    }

    fn about(&self, name: &Name, error: DiskError) -> DiskError {
        DiskError { path: self.folder.path.join(&**name), ..error }
    }

    /// Whether the committed bytes were a whole document, and `bytes` start with them.
    fn has_only_grown(&self, owed: &Owed, bytes: &[u8]) -> bool {
        let start = bytes.get(..owed.size as usize).filter(|start| Some(Sha256::of(start)) == owed.sha256);
        start.is_some_and(|start| self.inbox.source.reader.read(start).shape == Shape::Whole)
    }

    fn arrival(
        &self,
        name: &Name,
        stamp: Stamp,
        content: Option<(Vec<u8>, Sha256)>,
        reading: Reading,
    ) -> Arrival {
        let (source, senders_name) =
            (self.inbox.source.clone(), file_name(shelf::senders_name(name).as_os_str()));
        let mut arrival = Arrival::new(source, senders_name, stamp.size, content, reading);
        let folder = self.inbox.folder_id.map_or(0, |id| id.inode);
        arrival.whereabouts = Some(Whereabouts { path: name.to_os_string().into(), folder });
        arrival.sighting = self.is_store_shared.then(|| {
            let Stamp { inode, size, modified, changed } = stamp;
            let digest = arrival.content.as_ref().map(|(_, sha256)| sha256.0).unwrap_or_default();
            let facts = format!("{}/{inode}/{size}/{modified}/{changed}/", arrival.source.name);
            Sha256::of(&[facts.as_bytes(), name.as_encoded_bytes(), &digest].concat())
        });
        arrival
    }
}

fn set_aside() -> Reading {
    let message = format!(
        "The daemon died {MAX_STRIKES} times in a row while reading this file, so it was set aside unread"
    );
    let help = "if memory ran out, give the daemon more, or split the file; else please report it. Then drop it again";
    Reading::refused(Finding::error("crashed", message).with_help(help))
}
