//! What is known of the files in one source's folder, and what is next for each.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::folder::{Folder, FolderId, Stamp};
use super::health::{self, NO_MARKER, SourceHealth};
use super::load::ReadAhead;
use super::mover::Job;
use super::shelf::Owed;
use crate::base::disk::DiskError;
use crate::settings::Source;

/// A file's path below its drop folder.
pub type Name = Arc<OsStr>;

/// A file that was looked at and is still there.
pub struct Tracked {
    pub stamp: Option<Stamp>,
    pub is_racy: bool,
    /// Since when it has had this stamp, by our own clock, since a share's may be off.
    pub still_since: Instant,
    /// A change is not read before this, so that a large file that grows slowly costs little.
    pub rests_until: Instant,
    pub phase: Phase,
    /// Its committed receipt. It is kept while the file is rewritten, which may give the same bytes.
    pub owed: Option<Arc<Owed>>,
    /// When its phase ends.
    pub due: Option<Instant>,
}

#[derive(PartialEq)]
pub enum Phase {
    /// To be read again when it is due or changes.
    Unfinished(String),
    Unreadable(String),
    /// Another daemon has committed it and will move it. To be read again when it is due.
    Elsewhere,
    /// To be moved when it is due.
    Lingering,
    /// To be moved when it is due, after seeing how far an earlier try got. The text says what stopped that.
    Retrying(Option<String>),
    Moving {
        was_touched: bool,
        was_stuck: Option<String>,
    },
}

impl Phase {
    pub fn being_written() -> Self {
        Self::Unfinished("it is being written".into())
    }
}

impl Tracked {
    pub fn new(phase: Phase, due: Option<Instant>) -> Self {
        let now = Instant::now();
        Self { stamp: None, is_racy: false, still_since: now, rests_until: now, phase, owed: None, due }
    }

    /// Whether only the mover may act on the file now.
    pub fn is_with_mover(&self) -> bool {
        matches!(self.phase, Phase::Moving { .. } | Phase::Retrying(_))
    }
}

pub struct Inbox {
    pub source: Arc<Source>,
    pub folder_id: Option<FolderId>,
    /// The path that events come under, if they are asked for.
    pub watched: Option<PathBuf>,
    /// When the folder is to be watched anew, after that failed.
    pub next_watch: Option<Instant>,
    pub next_scan: Option<Instant>,
    /// What the last scan found that is not tracked.
    pub scanned: SourceHealth,
    /// How many files are with the mover thread.
    pub moving: usize,
    pub read_ahead: Option<ReadAhead>,
    backlog: VecDeque<Name>,
    in_backlog: HashSet<Name>,
    tracked: HashMap<Name, Tracked>,
    timers: BinaryHeap<Reverse<(Instant, Name)>>,
}

impl Inbox {
    pub fn new(source: Arc<Source>) -> Self {
        Self {
            scanned: SourceHealth::of(&source),
            source,
            folder_id: None,
            watched: None,
            next_watch: None,
            next_scan: Some(Instant::now()),
            moving: 0,
            read_ahead: None,
            backlog: VecDeque::new(),
            in_backlog: HashSet::new(),
            tracked: HashMap::new(),
            timers: BinaryHeap::new(),
        }
    }

    /// Has the folder watched and scanned anew, under changed settings.
    pub fn start_over(&mut self, source: Arc<Source>) {
        self.read_ahead = None;
        self.backlog.clear();
        self.in_backlog.clear();
        self.tracked.retain(|_, tracked| tracked.owed.is_some());
        (self.source, self.folder_id, self.next_scan) = (source, None, Some(Instant::now()));
    }

    pub fn scan(&mut self, folder: &Folder) -> Result<(), DiskError> {
        let (source, mut scanned) = (self.source.clone(), SourceHealth::of(&self.source));
        let (mut found, mut unseen) = (Vec::new(), self.tracked.keys().cloned().collect::<HashSet<_>>());
        scanned.sort_out(&source, folder, |name, scanned| {
            if !unseen.is_empty() {
                unseen.remove(name);
            }
            if !self.consider(folder, name, &mut found) {
                scanned.unfinished.add(name, NO_MARKER);
            }
        })?;
        self.scanned = scanned;
        self.line_up(folder, found);
        // Reading them will show that they are gone.
        unseen.into_iter().for_each(|name| self.read_soon(name));
        Ok(())
    }

    /// Takes note of events, and says whether only a scan can tell what they mean.
    pub fn notice<'a>(&mut self, folder: &Folder, names: impl Iterator<Item = &'a OsStr>) -> bool {
        let (mut found, mut needs_scan) = (Vec::new(), false);
        for name in names {
            let is_folder = || folder.path.join(name).symlink_metadata().is_ok_and(|entry| entry.is_dir());
            needs_scan |= name.is_empty()
                || self.source.is_marker(Path::new(name))
                || (self.source.recursive && is_folder());
            if !name.is_empty() && health::reason_to_ignore(&self.source, name).is_none() {
                self.consider(folder, name, &mut found);
            }
        }
        self.line_up(folder, found);
        needs_scan
    }

    /// Adds `name` to `found` if it is new or changed. Returns false if it waits for its marker.
    fn consider(&mut self, folder: &Folder, name: &OsStr, found: &mut Vec<Name>) -> bool {
        if self.in_backlog.contains(name) {
            return true;
        }
        let mut tracked = self.tracked.get_mut(name);
        match tracked.as_mut().map(|tracked| &mut tracked.phase) {
            Some(Phase::Moving { was_touched, .. }) => *was_touched = true,
            None if health::lacks_marker(&self.source, folder, name) => return false,
            None => found.push(name.into()),
            _ => match (folder.stamp(name), tracked) {
                (Ok(None), _) => {}
                (Ok(stamp), Some(tracked)) if stamp == tracked.stamp => {}
                // Only the mover can tell what an earlier try has left, so it goes first.
                (Err(_), Some(tracked)) if tracked.is_with_mover() => {}
                (_, Some(tracked)) if tracked.is_with_mover() || tracked.rests_until > Instant::now() => {
                    if !tracked.is_with_mover() {
                        tracked.phase = Phase::being_written();
                    }
                    tracked.due = Some(tracked.rests_until);
                    self.timers.push(Reverse((tracked.rests_until, name.into())));
                }
                _ => found.push(name.into()),
            },
        }
        true
    }

    /// Oldest first, then by name.
    fn line_up(&mut self, folder: &Folder, names: Vec<Name>) {
        const SHARED_FROM: usize = 2048;
        let dated = |names: &[Name]| -> Vec<_> {
            // If it cannot even be looked at, reading it will say why.
            let modified = |name| folder.stamp(name).map_or(Some(0), |stamp| Some(stamp?.modified));
            names.iter().filter_map(|name| Some((modified(name)?, name.clone()))).collect()
        };
        let (ours, others) =
            names.split_at(if names.len() < SHARED_FROM { names.len() } else { names.len() / 2 });
        let mut found = std::thread::scope(|scope| {
            let helper = (!others.is_empty())
                .then(|| std::thread::Builder::new().spawn_scoped(scope, || dated(others)).ok());
            let mut found = dated(ours);
            found.extend(
                helper.flatten().and_then(|helper| helper.join().ok()).unwrap_or_else(|| dated(others)),
            );
            found
        });
        found.sort_unstable();
        self.in_backlog.reserve(found.len());
        self.backlog.extend(
            found.into_iter().map(|(_, name)| name).filter(|name| self.in_backlog.insert(name.clone())),
        );
    }

    pub fn read_soon(&mut self, name: Name) {
        if self.in_backlog.insert(name.clone()) {
            self.backlog.push_front(name);
        }
    }

    pub fn backlog(&self) -> usize {
        self.backlog.len()
    }

    /// Of the next `count` names, those that have no past to be compared with.
    pub fn new_in_backlog(&self, count: usize) -> Vec<Name> {
        self.backlog.iter().take(count).filter(|name| !self.tracked.contains_key(*name)).cloned().collect()
    }

    pub fn next_to_read(&mut self) -> Option<Name> {
        while let Some(name) = self.backlog.pop_front() {
            self.in_backlog.remove(&name);
            if !self.get(&name).is_some_and(Tracked::is_with_mover) {
                return Some(name);
            }
        }
        None
    }

    pub fn get(&self, name: &OsStr) -> Option<&Tracked> {
        self.tracked.get(name)
    }

    pub fn track(&mut self, name: Name, tracked: Tracked) {
        self.timers.extend(tracked.due.map(|due| Reverse((due, name.clone()))));
        self.tracked.insert(name, tracked);
    }

    pub fn untrack(&mut self, name: &OsStr) -> Option<Tracked> {
        self.tracked.remove(name)
    }

    pub fn all_owed(&self) -> impl Iterator<Item = &Arc<Owed>> {
        self.tracked.values().flat_map(|tracked| &tracked.owed)
    }

    pub fn next_timer(&self) -> Option<Instant> {
        self.timers.peek().map(|Reverse((due, _))| *due)
    }

    pub fn has_move_due_by(&self, deadline: Instant) -> bool {
        let is_to_move =
            |tracked: &&Tracked| matches!(tracked.phase, Phase::Lingering | Phase::Retrying(None));
        self.tracked.values().filter(is_to_move).any(|tracked| tracked.due.is_some_and(|due| due <= deadline))
    }

    /// Lines up the files that are due to be read again, and returns those that are due to be moved.
    pub fn take_due(&mut self, now: Instant, at_most: usize) -> Vec<Job> {
        let mut jobs = Vec::new();
        while jobs.len() < at_most && self.next_timer().is_some_and(|due| due <= now) {
            let Some(Reverse((due, name))) = self.timers.pop() else { break };
            let Some(tracked) = self.tracked.get_mut(&name).filter(|tracked| tracked.due == Some(due)) else {
                continue;
            };
            tracked.due = None;
            let (is_retry, was_stuck) = match &tracked.phase {
                Phase::Lingering => (false, None),
                Phase::Retrying(why) => (true, why.clone()),
                _ => {
                    self.read_soon(name);
                    continue;
                }
            };
            tracked.phase = Phase::Moving { was_touched: false, was_stuck };
            let (stamp, is_racy) = (tracked.stamp, tracked.is_racy);
            jobs.extend(tracked.owed.clone().map(|owed| Job { name, owed, stamp, is_racy, is_retry }));
        }
        self.moving += jobs.len();
        jobs
    }

    /// Gives back the memory of a flood once it has passed.
    pub fn tidy(&mut self) {
        const KEPT: usize = 1024;
        if self.backlog.is_empty() && self.tracked.len() < KEPT / 2 {
            self.backlog.shrink_to(KEPT);
            self.in_backlog.shrink_to(KEPT);
            self.tracked.shrink_to(KEPT);
            self.timers.retain(|Reverse((due, name))| {
                self.tracked.get(name).is_some_and(|file| file.due == Some(*due))
            });
            self.timers.shrink_to(KEPT);
        }
    }

    pub fn health(&self) -> SourceHealth {
        let mut health = SourceHealth {
            watching: self.watched.is_some(),
            backlog: self.backlog(),
            ..self.scanned.clone()
        };
        for (name, tracked) in &self.tracked {
            match &tracked.phase {
                Phase::Unfinished(why) => health.unfinished.add(name, why),
                Phase::Unreadable(why)
                | Phase::Retrying(Some(why))
                | Phase::Moving { was_stuck: Some(why), .. } => {
                    health.stuck.add(name, why);
                }
                _ => health.backlog += 1,
            }
        }
        health
    }
}
