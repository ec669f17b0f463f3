//! The thread of one source: a thin shell that touches the folder and does what its tracker says.

pub mod budget;
pub mod crash_marker;
pub mod load;
pub mod mailbox;
pub mod messages;

use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use super::archive::mover::MoveBatch;
use super::archive::mover_thread::MoverThread;
use super::archive::shelf::Shelves;
use super::discover::ignored::IgnoredFiles;
use super::discover::scan;
use super::discover::tracker::{Recorded, Timing, Tracker};
use super::discover::watch::FolderWatcher;
use super::disk::drop_folder::DropFolder;
use super::disk::folder::Folder;
use super::disk::names::Name;
use super::supervise::health::SourceHealth;
use super::supervise::journal::LEAVE_TO_OTHERS;
use super::supervise::monitor::{Monitor, SourceMonitor, SourceReport};
use crate::base::disk::DiskError;
use crate::base::sync::lock;
use crate::base::text::printable;
use crate::settings::{Settings, Source};
use crate::store::Outcome;
use budget::Budget;
use crash_marker::CrashMarker;
use load::{BATCH_FILES, Loader};
use mailbox::{Mail, Mailbox};
use messages::{Mode, ToSupervisor, ToWorker, WorkerId};

const REPORT_EVERY: Duration = Duration::from_millis(100);
const LOOK_FOR_FOLDER_EVERY: Duration = Duration::from_secs(1);
/// A scan waits for the backlog that it would only find again, but not longer than this.
const SCAN_PATIENCE: Duration = Duration::from_secs(30);
/// One batch is read while one is committed, and a third evens out their pace.
const MAX_COMMITTING: usize = 3;
/// A source is not read on while this many of its files are with the mover.
const MAX_MOVING: usize = 12 * BATCH_FILES;

/// A backlog's batches start at this size and double, so that the commit and the mover start early.
const FIRST_BATCH_FILES: usize = 128;

const FAILURES_OF_ONE_FILE: u32 = 2;

/// What all workers share.
pub struct Common {
    pub mode: Mode,
    pub started: Instant,
    pub supervisor: mpsc::Sender<ToSupervisor>,
    pub monitor: Arc<Monitor>,
    pub shelves: Mutex<Shelves>,
    pub budget: Arc<Budget>,
    /// For bytes that are fetched from a local disk and wait for the other budget.
    pub fetch_budget: Arc<Budget>,
    pub crash_marker: Arc<CrashMarker>,
    pub local_watcher: Arc<FolderWatcher>,
    /// It is known before any file is read, though not while a server is away at the start.
    pub queue_id: Mutex<Option<String>>,
}

/// Nothing is read until the store has said which files have a receipt already.
#[derive(PartialEq)]
enum Recovery {
    Needed,
    Asked,
    Done,
}

pub struct Worker {
    id: WorkerId,
    common: Arc<Common>,
    mailbox: Arc<Mailbox>,
    monitor: Arc<SourceMonitor>,
    settings: Arc<Settings>,
    source: Arc<Source>,
    drop_folder: DropFolder,
    tracker: Tracker,
    mover: MoverThread,
    recovery: Recovery,
    next_batch_files: usize,
    batches_committing: usize,
    /// Files whose commit is over, and that the tracker has yet to hear of.
    handed_back: Vec<(Name, Recorded)>,
    /// How many commits in a row a server has refused although it could be reached.
    failed_commits: u32,
    /// What the last scan found that is not tracked; `None` before the first.
    scanned: Option<SourceHealth>,
    ignored: IgnoredFiles,
    next_scan: Option<Instant>,
    stop_by: Option<Instant>,
}

fn timing(settings: &Settings, mode: Mode) -> Timing {
    let intake = &settings.intake;
    Timing {
        linger: if mode == Mode::Once { Duration::ZERO } else { intake.linger },
        settle: intake.settle,
        unfinished_after: intake.unfinished_after,
        retry_after: intake.scan_every,
        leave_to_others: intake.linger + LEAVE_TO_OTHERS,
        is_single_run: mode == Mode::Once,
    }
}

impl Worker {
    pub fn new(
        id: WorkerId,
        common: Arc<Common>,
        mailbox: Arc<Mailbox>,
        monitor: Arc<SourceMonitor>,
        settings: Arc<Settings>,
        source: Arc<Source>,
    ) -> Self {
        Self {
            drop_folder: DropFolder::new(
                common.mode,
                common.local_watcher.clone(),
                mailbox.clone(),
                monitor.timer.clone(),
            ),
            tracker: Tracker::new(timing(&settings, common.mode)),
            id,
            common,
            mailbox,
            monitor,
            settings,
            source,
            mover: MoverThread::default(),
            recovery: Recovery::Needed,
            next_batch_files: FIRST_BATCH_FILES,
            batches_committing: 0,
            handed_back: Vec::new(),
            failed_commits: 0,
            scanned: None,
            ignored: IgnoredFiles::default(),
            next_scan: Some(Instant::now()),
            stop_by: None,
        }
    }

    pub fn run(mut self) {
        self.drop_folder.make_if_own(&self.settings, &self.source);
        self.open_folder();
        self.report();
        let mut next_report = Instant::now();
        let mut wake_at = Some(next_report);
        loop {
            let mail = self.mailbox.wait(wake_at);
            self.take_in(mail);
            self.work();
            if self.is_finished() {
                break;
            }
            wake_at = self.next_work();
            if Instant::now() >= next_report {
                self.report();
                next_report = Instant::now() + REPORT_EVERY;
            } else {
                wake_at = wake_at.into_iter().chain([next_report]).min();
            }
        }
        self.report();
        self.drop_folder.forget();
        self.tell(ToSupervisor::Ended(self.id));
    }

    /// If the supervisor is gone, so is the process in a moment.
    fn tell(&self, message: ToSupervisor) {
        let _ = self.common.supervisor.send(message);
    }

    fn take_in(&mut self, mail: Mail) {
        let now = Instant::now();
        for message in mail.messages {
            self.heed(message, now);
            self.tracker.adopt(Vec::new(), now);
        }
        self.tracker.to_look_at.extend(mail.touched);
        if mail.needs_scan {
            self.scan_soon();
        }
    }

    fn heed(&mut self, message: ToWorker, now: Instant) {
        match message {
            ToWorker::Adopt { moves, is_answer } => {
                self.tracker.adopt(moves, now);
                if is_answer && self.recovery == Recovery::Asked {
                    self.recovery = Recovery::Done;
                }
            }
            ToWorker::Committed { files, has_failed } => self.hear_of_commit(files, has_failed, now),
            ToWorker::Moved(results) => {
                self.mover.files_in_hand -= results.len();
                for (job, result) in results {
                    self.tracker.was_moved(job, result, now);
                }
            }
            ToWorker::Reload(settings) => {
                self.source = settings.source(&self.source.name).unwrap_or(&self.source).clone();
                self.tracker.start_over(timing(&settings, self.common.mode));
                self.settings = settings;
                self.ignored = IgnoredFiles::default();
                self.drop_folder.forget();
                self.next_scan = Some(now);
            }
            ToWorker::Stop(deadline) => self.stop_by = self.stop_by.or(Some(deadline)),
        }
    }

    fn hear_of_commit(&mut self, files: Vec<(Name, Recorded)>, has_failed: bool, now: Instant) {
        self.batches_committing -= 1;
        self.handed_back.extend(files);
        if has_failed {
            self.recovery = Recovery::Needed;
        }
        // The batches behind one that failed fail too, and all must return to the backlog together.
        if has_failed && self.batches_committing > 0 {
            return;
        }
        // Backwards, because each file that is to be read again goes to the head of the backlog.
        for (name, recorded) in std::mem::take(&mut self.handed_back).into_iter().rev() {
            self.tracker.was_committed(name, recorded, now);
        }
        if has_failed {
            self.note_failed_commit();
        } else {
            self.failed_commits = 0;
        }
    }

    /// A server may refuse one file for ever. So after a few failures files go one at a time, and one that
    /// still fails goes behind the others. If several do, the fault is not theirs, and the line keeps its order.
    fn note_failed_commit(&mut self) {
        if self.settings.postgres.is_none() || self.tracker.backlog() < 2 {
            return;
        }
        self.failed_commits += 1;
        if self.failed_commits.is_multiple_of(FAILURES_OF_ONE_FILE)
            && (2..=5).contains(&(self.failed_commits / FAILURES_OF_ONE_FILE))
        {
            self.tracker.put_first_last();
        }
    }

    fn scan_soon(&mut self) {
        self.next_scan = self.next_scan.map(|due| due.min(Instant::now()));
    }

    fn work(&mut self) {
        self.pass_on_news();
        if self.next_folder_work().is_some_and(|due| due <= Instant::now())
            && let Some(folder) = self.open_folder()
        {
            self.find_files(&folder);
            self.move_what_is_due(&folder);
            if self.can_read() {
                self.read_batch(&folder);
            }
            self.pass_on_news();
        }
        if self.recovery == Recovery::Needed
            && self.batches_committing == 0
            && let Some(folder_inode) = self.drop_folder.inode()
        {
            self.tell(ToSupervisor::Recover { worker: self.id, folder_inode });
            self.recovery = Recovery::Asked;
        }
    }

    /// Finished moves go first, so that they are recorded no later than the next file of the same name.
    fn pass_on_news(&mut self) {
        if !self.tracker.finished.is_empty() {
            let finished = std::mem::take(&mut self.tracker.finished);
            self.tell(ToSupervisor::Finished(finished));
        }
        let mut complaints = std::mem::take(&mut self.tracker.complaints);
        complaints.dedup();
        for complaint in complaints {
            tracing::error!(source = self.source.name.as_str(), "{}", printable(&complaint));
        }
    }

    fn open_folder(&mut self) -> Option<Arc<Folder>> {
        let inode_before = self.drop_folder.inode();
        let queue_id = lock(&self.common.queue_id).clone();
        let Some(opened) = self.drop_folder.open(&self.settings, &self.source, queue_id.as_deref()) else {
            self.look_for_folder_later();
            return None;
        };
        if opened.needs_scan {
            self.next_scan = Some(Instant::now());
        }
        // On a shared queue, it is the folder that tells whose moves are whose.
        if inode_before != self.drop_folder.inode() {
            self.recovery = Recovery::Needed;
        }
        Some(opened.folder.into())
    }

    fn look_for_folder_later(&mut self) {
        let again = Instant::now() + self.settings.intake.scan_every.min(LOOK_FOR_FOLDER_EVERY);
        self.next_scan = (self.common.mode == Mode::Watch).then_some(again);
        self.tracker.to_look_at.clear();
    }

    fn find_files(&mut self, folder: &Folder) {
        let touched = std::mem::take(&mut self.tracker.to_look_at);
        if !touched.is_empty() && scan::follow_up(&self.source, folder, &mut self.tracker, touched) {
            self.scan_soon();
        }
        if self.scan_due_at().is_none_or(|due| due > Instant::now()) {
            return;
        }
        self.tracker.tidy();
        self.mover.rest();
        let began = Instant::now();
        match self.scan(folder) {
            Ok(()) => {
                let scan = began..Instant::now();
                let again = scan::next_due(self.common.started, scan, self.settings.intake.scan_every);
                self.next_scan = (self.common.mode == Mode::Watch).then_some(again);
            }
            Err(error) => {
                self.drop_folder.note_problem(&self.source, &error);
                self.look_for_folder_later();
            }
        }
    }

    fn scan(&mut self, folder: &Folder) -> Result<(), DiskError> {
        if self.drop_folder.is_still_empty(folder) {
            return Ok(());
        }
        let health = scan::scan(&self.source, folder, &mut self.tracker, &mut self.ignored)?;
        let is_news =
            |words: &&String| self.scanned.as_ref().is_none_or(|before| !before.overlooked.contains(words));
        for words in health.overlooked.iter().filter(is_news) {
            tracing::warn!(source = self.source.name.as_str(), "{words}");
        }
        self.scanned = Some(health);
        let has_files = self.tracker.backlog() > 0 || self.tracker.names().next().is_some();
        self.drop_folder.note_scanned(&self.source, folder, has_files);
        Ok(())
    }

    fn move_what_is_due(&mut self, folder: &Arc<Folder>) {
        while self.timer_due_at().is_some_and(|due| due <= Instant::now()) {
            let due = self.tracker.take_due(Instant::now(), BATCH_FILES, self.has_time_for_retries());
            let (rejected, taken): (Vec<_>, Vec<_>) =
                due.into_iter().partition(|job| job.pending.outcome == Outcome::Rejected);
            for jobs in [taken, rejected].into_iter().filter(|jobs| !jobs.is_empty()) {
                let shelves = lock(&self.common.shelves).clone();
                let batch = MoveBatch { source: self.source.clone(), folder: folder.clone(), shelves, jobs };
                self.mover.give(batch, &self.mailbox);
            }
        }
    }

    fn read_batch(&mut self, folder: &Folder) {
        let loader = Loader {
            settings: &self.settings,
            source: &self.source,
            folder,
            most_files: if self.failed_commits < FAILURES_OF_ONE_FILE { self.next_batch_files } else { 1 },
            budget: &self.common.budget,
            fetch_budget: &self.common.fetch_budget,
            crash_marker: &self.common.crash_marker,
        };
        if let Some(batch) = loader.load_batch(&mut self.tracker) {
            self.batches_committing += 1;
            self.tell(ToSupervisor::Commit { worker: self.id, batch });
        }
        self.next_batch_files = match self.tracker.backlog() {
            0 => FIRST_BATCH_FILES,
            _ => BATCH_FILES.min(2 * self.next_batch_files),
        };
    }

    fn is_usable(&self) -> bool {
        self.drop_folder.problem.is_none()
    }

    fn can_read(&self) -> bool {
        self.tracker.backlog() > 0
            && self.recovery == Recovery::Done
            && self.batches_committing < if self.failed_commits == 0 { MAX_COMMITTING } else { 1 }
            && self.mover.files_in_hand < MAX_MOVING
            && self.is_usable()
            && self.stop_by.is_none()
    }

    fn scan_due_at(&self) -> Option<Instant> {
        let can_wait = self.tracker.backlog() > 0
            && self.scanned.is_some()
            && self.is_usable()
            && !self.common.monitor.has_store_problem();
        let patience = if can_wait { SCAN_PATIENCE } else { Duration::ZERO };
        self.next_scan.filter(|_| self.stop_by.is_none()).map(|due| due + patience)
    }

    /// Or enough files that cannot be moved would keep the mover full, and the source unread.
    fn has_time_for_retries(&self) -> bool {
        self.mover.files_in_hand < BATCH_FILES
    }

    fn timer_due_at(&self) -> Option<Instant> {
        self.tracker
            .next_timer(self.has_time_for_retries())
            .filter(|_| self.is_usable() && self.mover.files_in_hand < MAX_MOVING)
    }

    fn next_folder_work(&self) -> Option<Instant> {
        let has_work_now = self.can_read() || !self.tracker.to_look_at.is_empty();
        [has_work_now.then(Instant::now), self.scan_due_at(), self.timer_due_at()].into_iter().flatten().min()
    }

    fn next_work(&self) -> Option<Instant> {
        let stop_by = self.stop_by.filter(|deadline| *deadline > Instant::now());
        self.next_folder_work().into_iter().chain(stop_by).min()
    }

    fn is_finished(&self) -> bool {
        if self.batches_committing > 0 || self.mover.files_in_hand > 0 {
            return false;
        }
        match (self.stop_by, self.common.mode) {
            (Some(deadline), _) => {
                !self.is_usable() || Instant::now() >= deadline || !self.tracker.has_move_due_by(deadline)
            }
            (None, Mode::Once) => {
                !self.is_usable() || (self.recovery == Recovery::Done && self.next_folder_work().is_none())
            }
            (None, Mode::Watch) => false,
        }
    }

    fn report(&self) {
        let mut health = self.scanned.clone().unwrap_or_else(|| SourceHealth::of(&self.source));
        health.watching = self.drop_folder.is_watched();
        health.problem = self.drop_folder.problem.clone();
        self.tracker.add_to(&mut health);
        let has_read_all =
            self.scanned.is_some() && self.tracker.backlog() == 0 && self.batches_committing == 0;
        let is_caught_up = has_read_all || !self.is_usable();
        self.monitor.publish(SourceReport { health, has_started: true, is_caught_up });
    }
}
