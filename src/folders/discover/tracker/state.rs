//! All files of one drop folder: the backlog, the timers, and each event that moves a file on.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ffi::OsStr;
use std::sync::Arc;
use std::time::Instant;

use foldhash::{HashMap, HashSet};

use super::file::{Phase, Recorded, TrackedFile};
use super::read::{FileRead, Next, Timing, judge};
use crate::folders::archive::pending::{FinishedMove, MoveJob, MoveResult, PendingMove};
use crate::folders::disk::names::Name;
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::folders::supervise::health::SourceHealth;

/// A look at a name in the folder, without reading. If even that failed, reading will say why.
pub struct Look {
    pub name: Name,
    pub stamp: Option<Stamp>,
}

type Timers = BinaryHeap<Reverse<(Instant, Name)>>;

pub struct Tracker {
    timing: Timing,
    /// The files to read, in order.
    backlog: VecDeque<Name>,
    in_backlog: HashSet<Name>,
    files: HashMap<Name, TrackedFile>,
    /// An entry counts only while its file is still due at that time.
    timers: Timers,
    /// Those of moves that have failed. They are apart so that any number of them can wait for other work.
    retry_timers: Timers,
    /// Moves from the store whose names are busy just now.
    to_adopt: Vec<(Name, Arc<PendingMove>)>,
    /// Names that may hold another file by now, for the worker to look at.
    pub to_look_at: Vec<Name>,
    /// Moves that are over, for the worker to have recorded.
    pub finished: Vec<FinishedMove>,
    /// Faults that are new, for the worker to log.
    pub complaints: Vec<String>,
}

impl Tracker {
    pub fn new(timing: Timing) -> Self {
        Self {
            timing,
            backlog: VecDeque::new(),
            in_backlog: HashSet::default(),
            files: HashMap::default(),
            timers: Timers::new(),
            retry_timers: Timers::new(),
            to_adopt: Vec::new(),
            to_look_at: Vec::new(),
            finished: Vec::new(),
            complaints: Vec::new(),
        }
    }

    /// Forgets the files that have no outcome, so that the next scan judges them by new settings.
    pub fn start_over(&mut self, timing: Timing) {
        self.timing = timing;
        self.backlog.clear();
        self.in_backlog.clear();
        self.files.retain(|_, file| file.pending.is_some() || file.is_in_flight());
        let to_read = self.files.iter().filter(|(_, file)| file.phase == Phase::ToRead);
        for name in to_read.map(|(name, _)| name.clone()).collect::<Vec<_>>() {
            self.read_soon(name);
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.files.keys()
    }

    pub fn knows(&self, name: &OsStr) -> bool {
        self.files.contains_key(name)
    }

    pub fn pending_move(&self, name: &OsStr) -> Option<&PendingMove> {
        self.files.get(name)?.pending.as_deref()
    }

    /// Takes note that an event or a scan named a file, and says whether to look at it now.
    pub fn notice(&mut self, name: &OsStr) -> bool {
        match self.files.get_mut(name) {
            Some(file) if file.is_in_flight() => {
                file.was_touched = true;
                false
            }
            _ => !self.in_backlog.contains(name),
        }
    }

    /// Lines up those that are new or may have changed: oldest first, then by name.
    pub fn saw(&mut self, mut looks: Vec<Look>, now: Instant) {
        looks.retain(|look| self.is_to_be_read(look, now));
        let modified = |look: &Look| look.stamp.map_or(0, |stamp| stamp.modified);
        looks.sort_unstable_by(|one, other| (modified(one), &one.name).cmp(&(modified(other), &other.name)));
        self.in_backlog.reserve(looks.len());
        for Look { name, .. } in looks {
            if self.in_backlog.insert(name.clone()) {
                self.backlog.push_back(name);
            }
        }
    }

    fn is_to_be_read(&mut self, Look { name, stamp }: &Look, now: Instant) -> bool {
        let Some(file) = self.files.get_mut(name) else { return true };
        let is_rested = file.rests_until <= now;
        if let Some(seen) = file.seen.filter(|seen| Some(seen.stamp) == *stamp) {
            return seen.trust == Trust::OnShare && is_rested && file.may_be_read();
        }
        match file.phase {
            Phase::Retrying { .. } if stamp.is_none() => return false,
            Phase::Retrying { .. } => {}
            _ if is_rested => return true,
            _ => file.phase = Phase::being_written(),
        }
        file.due = Some(file.rests_until);
        self.timers.push(Reverse((file.rests_until, name.clone())));
        false
    }

    pub fn read_soon(&mut self, name: Name) {
        if self.in_backlog.insert(name.clone()) {
            self.backlog.push_front(name);
        }
    }

    /// Has the file at the head of the backlog go behind the others.
    pub fn put_first_last(&mut self) {
        self.backlog.rotate_left(self.backlog.len().min(1));
    }

    pub fn backlog(&self) -> usize {
        self.backlog.len()
    }

    pub fn next_to_read(&mut self) -> Option<Name> {
        while let Some(name) = self.backlog.pop_front() {
            self.in_backlog.remove(&name);
            match self.files.get_mut(&name) {
                Some(file) if !file.may_be_read() => file.was_touched = true,
                _ => return Some(name),
            }
        }
        None
    }

    pub fn was_read(&mut self, name: &Name, read: FileRead) -> Next {
        let file = self.files.entry(name.clone()).or_insert(TrackedFile::new(Phase::ToRead, read.started));
        let next = judge(file, read, &self.timing);
        self.timers.extend(file.due.map(|due| Reverse((due, name.clone()))));
        next
    }

    /// With the file goes any move that was pending.
    pub fn is_gone(&mut self, name: &OsStr) {
        let pending = self.files.remove(name).and_then(|file| file.pending);
        self.finished.extend(pending.map(|pending| FinishedMove { id: pending.id, spare: None }));
    }

    pub fn is_unreadable(&mut self, name: &Name, why: String, now: Instant) {
        let earlier = self.files.remove(name);
        let phase = Phase::Unreadable(why.clone());
        if earlier.as_ref().is_none_or(|earlier| earlier.phase != phase) {
            self.complaints.push(format!("{why}; it stays, and is tried again"));
        }
        let pending = earlier.and_then(|earlier| earlier.pending);
        self.files.insert(name.clone(), TrackedFile { pending, ..TrackedFile::new(phase, now) });
    }

    pub fn was_committed(&mut self, name: Name, recorded: Recorded, now: Instant) {
        let Some(file) = self.files.get_mut(&name) else { return };
        let take_over_at = file.still_since + self.timing.leave_to_others;
        match recorded {
            Recorded::Not => {
                file.phase = Phase::ToRead;
                return self.read_soon(name);
            }
            Recorded::Elsewhere(_) if now < take_over_at => {
                file.phase = Phase::Elsewhere;
                file.pending = None;
                file.due = (!self.timing.is_single_run).then_some(take_over_at);
            }
            Recorded::Here(pending) | Recorded::Elsewhere(pending) => {
                file.phase = Phase::Lingering;
                file.pending = Some(pending);
                file.due = Some(file.still_since + self.timing.linger);
            }
        }
        if std::mem::take(&mut file.was_touched) {
            self.to_look_at.push(name.clone());
        }
        self.timers.extend(file.due.map(|due| Reverse((due, name))));
    }

    /// Takes on moves that a dead daemon, or a commit of unknown fate, left in the store. Call it
    /// also with none after commits and moves, which may have freed a name that one waits for.
    pub fn adopt(&mut self, moves: Vec<(Name, Arc<PendingMove>)>, now: Instant) {
        for (name, pending) in std::mem::take(&mut self.to_adopt).into_iter().chain(moves) {
            let file = self.files.get(&name);
            let own = file.and_then(|file| file.pending.as_ref()).map(|own| own.id);
            if own == Some(pending.id) {
                continue;
            } else if file.is_some_and(|file| !file.may_be_read()) || own > Some(pending.id) {
                self.to_adopt.push((name, pending));
                continue;
            }
            self.is_gone(&name);
            self.retry_at_once(name, pending, now);
        }
    }

    /// Has the mover go on from wherever the file's pending move has got to.
    pub fn resume_move(&mut self, name: Name, now: Instant) {
        if let Some(pending) = self.files.remove(&name).and_then(|file| file.pending) {
            self.retry_at_once(name, pending, now);
        }
    }

    fn retry_at_once(&mut self, name: Name, pending: Arc<PendingMove>, now: Instant) {
        let retrying = TrackedFile::new(Phase::Retrying { stuck_on: None }, now);
        self.track(name, TrackedFile { pending: Some(pending), due: Some(now), ..retrying });
    }

    fn track(&mut self, name: Name, file: TrackedFile) {
        let has_failed = matches!(file.phase, Phase::Retrying { stuck_on: Some(_) });
        let timers = if has_failed { &mut self.retry_timers } else { &mut self.timers };
        timers.extend(file.due.map(|due| Reverse((due, name.clone()))));
        self.files.insert(name, file);
    }

    pub fn next_timer(&self, with_retries: bool) -> Option<Instant> {
        let retry = self.retry_timers.peek().filter(|_| with_retries);
        self.timers.peek().into_iter().chain(retry).map(|Reverse((due, _))| *due).min()
    }

    fn pop_timer(&mut self, now: Instant, with_retries: bool) -> Option<(Instant, Name)> {
        let is_due = |timers: &Timers| timers.peek().is_some_and(|Reverse((due, _))| *due <= now);
        let popped = if is_due(&self.timers) {
            self.timers.pop()
        } else if with_retries && is_due(&self.retry_timers) {
            self.retry_timers.pop()
        } else {
            None
        };
        popped.map(|Reverse(timer)| timer)
    }

    /// Moves that have failed before do not count.
    pub fn has_move_due_by(&self, deadline: Instant) -> bool {
        self.files.values().any(|file| {
            matches!(file.phase, Phase::Lingering | Phase::Retrying { stuck_on: None })
                && file.due.is_some_and(|due| due <= deadline)
        })
    }

    /// Lines up the files that are due to be read again, and returns those that are due to be moved.
    pub fn take_due(&mut self, now: Instant, at_most: usize, with_retries: bool) -> Vec<MoveJob> {
        let mut jobs = Vec::new();
        while jobs.len() < at_most
            && let Some((due, name)) = self.pop_timer(now, with_retries)
        {
            let Some(file) = self.files.get_mut(&name).filter(|file| file.due == Some(due)) else { continue };
            file.due = None;
            let (pending, is_retry, stuck_on) = match (&file.pending, &file.phase) {
                (Some(pending), Phase::Lingering) => (pending.clone(), false, None),
                (Some(pending), Phase::Retrying { stuck_on }) => (pending.clone(), true, stuck_on.clone()),
                _ => {
                    self.read_soon(name);
                    continue;
                }
            };
            file.phase = Phase::Moving { stuck_on };
            let stamp = file.seen.map(|seen| seen.stamp);
            let trust = file.seen.map_or(Trust::OnShare, |seen| seen.trust);
            jobs.push(MoveJob { name, pending, stamp, trust, is_retry });
        }
        jobs
    }

    pub fn was_moved(&mut self, job: MoveJob, result: MoveResult, now: Instant) {
        let Some(mut file) = self.files.remove(&job.name) else { return };
        // Scans pass over a name that is being moved, so another file may have it by now.
        let may_be_refilled = match &result {
            MoveResult::Stuck { aside, .. } => file.was_touched || aside.is_some(),
            _ => file.was_touched || job.is_retry,
        };
        file.was_touched = false;
        if may_be_refilled {
            self.to_look_at.push(job.name.clone());
        }
        match result {
            MoveResult::Done { spare } => self.finished.push(FinishedMove { id: job.pending.id, spare }),
            MoveResult::Retaken(name) => {
                self.finished.push(FinishedMove { id: job.pending.id, spare: None });
                self.read_soon(name);
            }
            MoveResult::Changed => {
                self.track(job.name.clone(), TrackedFile { phase: Phase::ToRead, ..file });
                self.read_soon(job.name);
            }
            MoveResult::Stuck { why, aside } => {
                if !matches!(&file.phase, Phase::Moving { stuck_on: Some(before) } if *before == why) {
                    self.complaints.push(format!("{why}; its outcome stands, and the move is tried again"));
                }
                file.phase = Phase::Retrying { stuck_on: Some(why) };
                file.due = (!self.timing.is_single_run).then(|| now + self.timing.retry_after);
                self.track(aside.unwrap_or(job.name), file);
            }
        }
    }

    /// Gives back the memory of a flood once it has passed.
    pub fn tidy(&mut self) {
        const FEW_FILES: usize = 512;
        if self.backlog.is_empty() && self.files.len() < FEW_FILES {
            self.backlog.shrink_to_fit();
            self.in_backlog.shrink_to_fit();
            self.files.shrink_to_fit();
            let files = &self.files;
            self.timers
                .retain(|Reverse((due, name))| files.get(name).is_some_and(|file| file.due == Some(*due)));
            self.timers.shrink_to_fit();
            self.retry_timers.shrink_to_fit();
        }
    }

    pub fn add_to(&self, health: &mut SourceHealth) {
        health.backlog += self.backlog();
        for (name, file) in &self.files {
            match &file.phase {
                Phase::ToRead => {}
                Phase::Unfinished(why) => health.unfinished.add(name, why),
                Phase::Unreadable(why)
                | Phase::Retrying { stuck_on: Some(why) }
                | Phase::Moving { stuck_on: Some(why) } => health.stuck.add(name, why),
                _ => health.backlog += 1,
            }
        }
    }
}
