//! The intake thread's loop: what wakes it, what it does in which order, and how it ends.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use super::breadcrumb::Breadcrumb;
use super::doorbell::{Doorbell, News};
use super::folder::Folder;
use super::health::{Health, SourceHealth};
use super::inbox::Inbox;
use super::mover;
use super::outlets::Outlets;
use super::shelf::{Owed, Promised};
use super::steps::{BATCH_FILES, Batch};
use super::watch::Watch;
use crate::settings::Settings;
use crate::store::{self, Store};

/// The loop turns at least this often, which is how it is known to be alive.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// Settled moves are recorded with the next batch, or after this long.
const SETTLE_AFTER: Duration = Duration::from_millis(200);
const RETRY_STORE_AFTER: Duration = Duration::from_secs(1);
const REPORT_EVERY: Duration = Duration::from_millis(100);
/// On stopping, files that will have lingered within this time are still moved.
const WIND_DOWN: Duration = Duration::from_millis(1500);
/// A scan waits for the backlog that it would only find again, but not longer than this.
const SCAN_PATIENCE: Duration = Duration::from_secs(30);
const RETRY_WATCH_AFTER: Duration = Duration::from_secs(60);
/// A source is not read on while this many of its files are with the mover.
const MAX_MOVING: usize = 8 * BATCH_FILES;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Watch,
    /// Drain what is there, without lingering, and end.
    Once,
}

/// How intake ended.
pub struct Ending {
    pub has_rejected: bool,
    pub is_stopped_by_rejection: bool,
    pub health: Health,
}

pub struct Intake {
    pub(super) settings: Arc<Settings>,
    pub(super) mode: Mode,
    pub(super) store: Store,
    pub(super) inboxes: Vec<Inbox>,
    /// The inbox that was read last.
    pub(super) turn: usize,
    pub(super) promised: Promised,
    /// Moves that are done but not yet recorded, each with its shelf if that is not the planned one.
    pub(super) settled: Vec<(Arc<Owed>, Option<PathBuf>)>,
    pub(super) breadcrumb: Arc<Mutex<Breadcrumb>>,
    pub(super) outlets: Arc<Outlets>,
    pub(super) has_rejected: bool,
    pub(super) is_stopped_by_rejection: bool,
    /// When the store is next to be asked for moves that are owed.
    pub(super) next_recovery: Option<Instant>,
    doorbell: Arc<Doorbell>,
    watch: Watch,
    mover: mpsc::Sender<mover::Batch>,
    store_problem: Option<String>,
    store_rests_until: Instant,
    next_settling: Option<Instant>,
    stop_by: Option<Instant>,
}

impl Intake {
    /// When this returns the folders are watched, and nothing has been read yet.
    pub fn new(
        settings: Arc<Settings>,
        mode: Mode,
        store: Store,
        breadcrumb: File,
        (doorbell, outlets): (Arc<Doorbell>, Arc<Outlets>),
    ) -> std::io::Result<Self> {
        let (mover, batches) = mpsc::channel();
        let bell = doorbell.clone();
        std::thread::Builder::new().name("mover".into()).spawn(move || {
            for batch in batches {
                let moved = mover::run(&batch);
                bell.ring(|news| news.moved.push((batch, moved)));
            }
        })?;
        let mut intake = Self {
            inboxes: settings.sources.iter().cloned().map(Inbox::new).collect(),
            settings,
            mode,
            store,
            turn: 0,
            promised: Promised::default(),
            settled: Vec::new(),
            breadcrumb: Mutex::new(Breadcrumb::new(breadcrumb)).into(),
            outlets,
            has_rejected: false,
            is_stopped_by_rejection: false,
            next_recovery: Some(Instant::now()),
            watch: Watch::new(doorbell.clone()),
            doorbell,
            mover,
            store_problem: None,
            store_rests_until: Instant::now(),
            next_settling: None,
            stop_by: None,
        };
        (0..intake.inboxes.len()).for_each(|index| drop(intake.open_folder(index)));
        intake.outlets.report(intake.health());
        Ok(intake)
    }

    pub fn run(mut self) -> Ending {
        let (mut next_report, mut wait) = (Instant::now(), Duration::ZERO);
        loop {
            let news = self.doorbell.wait(wait);
            self.take_in(news);
            let now = Instant::now();
            self.scan_where_due(now);
            if now >= self.store_rests_until
                && let Err(error) = self.use_store(now)
            {
                self.store_failed(&error);
            }
            self.move_what_is_due();
            if self.is_finished() {
                break;
            }
            let now = Instant::now();
            let is_reported = now >= next_report;
            if is_reported {
                self.outlets.report(self.health());
                next_report = now + REPORT_EVERY;
            }
            let wake_at = self.next_work().into_iter().chain((!is_reported).then_some(next_report)).min();
            wait = wake_at.map_or(LONGEST_WAIT, |at| at.saturating_duration_since(now).min(LONGEST_WAIT));
        }
        if !self.settled.is_empty()
            && let Err(error) = self.commit(&mut Batch::default())
        {
            self.store_failed(&error);
        }
        let health = self.health();
        if self.mode == Mode::Once {
            health.sources.iter().for_each(SourceHealth::log_what_is_left);
        }
        Ending {
            has_rejected: self.has_rejected,
            is_stopped_by_rejection: self.is_stopped_by_rejection,
            health,
        }
    }

    fn use_store(&mut self, now: Instant) -> store::Result<()> {
        if self.next_recovery.is_some_and(|due| due <= now) {
            self.recover()?;
        }
        self.run_flowchart()?;
        self.next_settling =
            (!self.settled.is_empty()).then(|| self.next_settling.unwrap_or(now + SETTLE_AFTER));
        if self.next_settling.is_some_and(|due| due <= now) {
            self.commit(&mut Batch::default())?;
            self.next_settling = None;
        }
        // With nothing left to write, being able to read is all the proof of recovery there can be.
        if self.settled.is_empty() && self.inboxes.iter().all(|inbox| inbox.backlog() == 0) {
            self.note_store_problem(None);
        }
        Ok(())
    }

    /// The commit may or may not have happened, so the store is asked before anything is read again.
    fn store_failed(&mut self, error: &store::StoreError) {
        self.note_store_problem(Some(error.to_string()));
        self.store_rests_until = Instant::now() + RETRY_STORE_AFTER;
        self.next_recovery = Some(Instant::now());
        let mut promised = Promised::default();
        self.all_owed().for_each(|owed| promised.keep(&owed.shelf));
        self.promised = promised;
        if self.mode == Mode::Once {
            self.wind_down();
        }
    }

    pub(super) fn note_store_problem(&mut self, problem: Option<String>) {
        match &problem {
            _ if problem == self.store_problem || self.mode == Mode::Once => {}
            Some(problem) => tracing::error!("{problem}; files wait in their folders until it works again"),
            None => tracing::info!("the queue works again"),
        }
        if problem.is_some() || self.mode == Mode::Watch {
            self.store_problem = problem;
        }
    }

    fn take_in(&mut self, news: News) {
        if news.stop {
            self.wind_down();
        }
        news.moved.into_iter().for_each(|(batch, moved)| self.note_moved(batch, moved));
        if let Some(settings) = news.settings {
            self.reload(settings);
        }
        for index in 0..self.inboxes.len() {
            if self.notice(index, &news.paths) || news.rescan {
                let next_scan = &mut self.inboxes[index].next_scan;
                *next_scan = next_scan.map(|due| due.min(Instant::now()));
            }
        }
    }

    /// Passes a source its events, and says whether it needs a scan.
    fn notice(&mut self, index: usize, paths: &HashSet<OsString>) -> bool {
        let inbox = &mut self.inboxes[index];
        let Some(root) = inbox.watched.clone().filter(|_| !paths.is_empty()) else { return false };
        let below = paths.iter().filter_map(|path| Path::new(path).strip_prefix(&root).ok());
        let is_recursive = inbox.source.recursive;
        let names = below.filter(|name| is_recursive || name.iter().count() <= 1).map(Path::as_os_str);
        Folder::open(&inbox.source.dir).map_or(true, |folder| inbox.notice(&folder, names))
    }

    /// Keeps what is known of each folder that stays; its files are looked at anew by the new rules.
    fn reload(&mut self, settings: Arc<Settings>) {
        let mut old = std::mem::take(&mut self.inboxes);
        old.iter_mut().filter_map(|inbox| inbox.watched.take()).for_each(|path| self.watch.remove(&path));
        for source in &settings.sources {
            let kept = old
                .iter()
                .position(|inbox| inbox.source.name == source.name && inbox.source.dir == source.dir);
            let mut inbox = kept.map_or_else(|| Inbox::new(source.clone()), |index| old.swap_remove(index));
            inbox.start_over(source.clone());
            self.inboxes.push(inbox);
        }
        self.settings = settings;
        self.next_recovery = Some(Instant::now());
    }

    /// Opens a source's folder as it is now, and watches it anew if it is another than before.
    pub(super) fn open_folder(&mut self, index: usize) -> Option<Folder> {
        let inbox = &mut self.inboxes[index];
        let (folder, id) =
            match Folder::open(&inbox.source.dir).and_then(|folder| folder.id().map(|id| (folder, id))) {
                Ok(opened) => opened,
                Err(error) => {
                    self.note_folder_problem(index, error.to_string());
                    return None;
                }
            };
        let is_another = inbox.folder_id.replace(id) != Some(id);
        let is_due = inbox.next_watch.is_some_and(|due| due <= Instant::now());
        if (is_another || is_due) && self.mode == Mode::Watch && self.settings.intake.watch {
            inbox.watched.take().inspect(|path| self.watch.remove(path));
            let watched = self.watch.add(&inbox.source);
            if let (Err(error), true) = (&watched, is_another) {
                let (source, dir) = (inbox.source.name.as_str(), inbox.source.dir.display());
                tracing::warn!(
                    source,
                    "cannot watch {dir} ({error}); only the scan will find its files. See fs.inotify in sysctl"
                );
            }
            inbox.next_watch = watched.is_err().then(|| Instant::now() + RETRY_WATCH_AFTER);
            inbox.watched = watched.ok();
            inbox.next_scan = Some(Instant::now());
        }
        Some(folder)
    }

    fn note_folder_problem(&mut self, index: usize, problem: String) {
        let inbox = &mut self.inboxes[index];
        if inbox.scanned.problem.as_ref() != Some(&problem) && self.mode == Mode::Watch {
            tracing::error!(source = inbox.source.name.as_str(), "{problem}; waiting for it");
        }
        (inbox.scanned.problem, inbox.folder_id) = (Some(problem), None);
        let again = Instant::now() + self.settings.intake.scan_every.min(LONGEST_WAIT);
        inbox.next_scan = (self.mode == Mode::Watch).then_some(again);
    }

    fn scan_due_at(&self, inbox: &Inbox) -> Option<Instant> {
        let can_wait = inbox.backlog() > 0 && inbox.scanned.problem.is_none() && self.store_problem.is_none();
        let patience = if can_wait { SCAN_PATIENCE } else { Duration::ZERO };
        inbox.next_scan.filter(|_| self.stop_by.is_none()).map(|due| due + patience)
    }

    fn scan_where_due(&mut self, now: Instant) {
        for index in 0..self.inboxes.len() {
            if self.scan_due_at(&self.inboxes[index]).is_none_or(|due| due > now) {
                continue;
            }
            let Some(folder) = self.open_folder(index) else { continue };
            let inbox = &mut self.inboxes[index];
            let had_problem = inbox.scanned.problem.is_some();
            inbox.tidy();
            let scanned = inbox.scan(&folder);
            inbox.next_scan =
                (self.mode == Mode::Watch).then(|| Instant::now() + self.settings.intake.scan_every);
            match scanned {
                Ok(()) if had_problem => {
                    tracing::info!(source = inbox.source.name.as_str(), "{} is there", folder.path.display())
                }
                Ok(()) => {}
                Err(error) => self.note_folder_problem(index, error.to_string()),
            }
        }
    }

    fn move_what_is_due(&mut self) {
        let now = Instant::now();
        for index in 0..self.inboxes.len() {
            if self.timer_due_at(&self.inboxes[index]).is_some_and(|due| due <= now)
                && let Some(folder) = self.open_folder(index)
            {
                let inbox = &mut self.inboxes[index];
                let jobs = inbox.take_due(now, BATCH_FILES);
                if !jobs.is_empty() {
                    let batch = mover::Batch {
                        settings: self.settings.clone(),
                        source: inbox.source.clone(),
                        folder,
                        jobs,
                    };
                    self.mover.send(batch).expect("the mover ends only with the process");
                }
            }
        }
    }

    fn timer_due_at(&self, inbox: &Inbox) -> Option<Instant> {
        inbox.next_timer().filter(|_| inbox.scanned.problem.is_none() && inbox.moving < MAX_MOVING)
    }

    pub(super) fn can_read(&self, index: usize) -> bool {
        let inbox = &self.inboxes[index];
        inbox.backlog() > 0
            && inbox.moving < MAX_MOVING
            && inbox.scanned.problem.is_none()
            && self.stop_by.is_none()
    }

    fn next_work(&self) -> Option<Instant> {
        let can_read = (0..self.inboxes.len()).any(|index| self.can_read(index)).then(Instant::now);
        let with_store = [can_read, self.next_recovery, self.next_settling].into_iter().flatten();
        let timers =
            self.inboxes.iter().flat_map(|inbox| [self.scan_due_at(inbox), self.timer_due_at(inbox)]);
        with_store
            .map(|due| due.max(self.store_rests_until))
            .chain(timers.flatten())
            .chain(self.stop_by.filter(|at| *at > Instant::now()))
            .min()
    }

    /// Reads no more, and ends once the files in hand are moved.
    pub(super) fn wind_down(&mut self) {
        self.stop_by.get_or_insert(Instant::now() + WIND_DOWN);
    }

    fn is_finished(&self) -> bool {
        self.inboxes.iter().all(|inbox| {
            let is_usable = inbox.scanned.problem.is_none();
            inbox.moving == 0
                && match (self.stop_by, self.mode) {
                    (Some(deadline), _) => {
                        !is_usable || Instant::now() >= deadline || !inbox.has_move_due_by(deadline)
                    }
                    (None, Mode::Once) => {
                        !is_usable || (inbox.backlog() == 0 && inbox.next_timer().is_none())
                    }
                    (None, Mode::Watch) => false,
                }
        })
    }

    fn health(&self) -> Health {
        Health {
            problem: self.store_problem.clone(),
            sources: self.inboxes.iter().map(Inbox::health).collect(),
        }
    }
}
