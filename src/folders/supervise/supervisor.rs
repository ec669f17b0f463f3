//! The thread that commits for all workers, starts and stops them, and says when a folder hangs.

use std::fs::File;
use std::io;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::health::Health;
use super::journal::{Journal, LOOK_FOR_ORPHANS_EVERY};
use super::monitor::Monitor;
use super::workers::Workers;
use crate::base::call_timer::HUNG_AFTER;
use crate::base::problem_log::ProblemLog;
use crate::base::sync::lock;
use crate::folders::archive::shelf::Shelves;
use crate::folders::discover::tracker::Recorded;
use crate::folders::worker::Common;
use crate::folders::worker::crash_marker::CrashMarker;
use crate::folders::worker::messages::{Batch, Mode, ToSupervisor, ToWorker, WorkerId};
use crate::output::printer::Printer;
use crate::settings::{OnInvalid, Settings};
use crate::store::{self, Changes, Outcome, Store, StoreError};

/// The loop turns at least this often, which is how it is known to be alive.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// Finished moves are recorded with the next batch, or after this long.
const RECORD_AFTER: Duration = Duration::from_millis(200);
const RETRY_STORE_AFTER: Duration = Duration::from_secs(1);
/// On stopping, files that will have lingered within this time are still moved.
const WIND_DOWN: Duration = Duration::from_millis(1500);
/// On starting and stopping, how long a folder that is silent is waited for.
const SHORT_PATIENCE: Duration = Duration::from_secs(1);
/// How long a single run waits for one.
const SINGLE_RUN_PATIENCE: Duration = HUNG_AFTER.saturating_mul(2);

/// How intake ended.
pub struct Ending {
    pub has_rejected: bool,
    pub is_stopped_by_rejection: bool,
    pub health: Health,
}

/// For other threads to steer the supervisor by.
#[derive(Clone)]
pub struct SupervisorHandle(mpsc::Sender<ToSupervisor>);

impl SupervisorHandle {
    pub fn stop(&self) {
        let _ = self.0.send(ToSupervisor::Stop);
    }

    /// Returns once the workers have been told, unless the queue or the output holds the supervisor up.
    pub fn reload(&self, settings: Arc<Settings>) {
        let (done, is_done) = mpsc::channel();
        let _ = self.0.send(ToSupervisor::Reload { settings, done });
        let _ = is_done.recv_timeout(2 * LONGEST_WAIT);
    }
}

pub struct Supervisor {
    mode: Mode,
    inbox: mpsc::Receiver<ToSupervisor>,
    workers: Workers,
    journal: Journal,
    monitor: Arc<Monitor>,
    hangs: ProblemLog,
    /// When the finished moves are to be recorded, if no batch has taken them along.
    record_at: Option<Instant>,
    /// When the store is next asked for moves that no worker has asked for.
    look_for_leftovers_at: Option<Instant>,
    /// Whether the store has failed and not been read since.
    is_store_in_doubt: bool,
    is_stopping: bool,
    has_rejected: bool,
    is_stopped_by_rejection: bool,
}

impl Supervisor {
    /// When this returns the folders that answer are watched, and nothing has been read yet.
    pub fn start(
        settings: Arc<Settings>,
        mode: Mode,
        store: Store,
        crash_marker: File,
        monitor: Arc<Monitor>,
        printer: Printer,
        changes: Changes,
    ) -> io::Result<Self> {
        let (sender, inbox) = mpsc::channel();
        let mut workers = Workers::new(Common {
            mode,
            started: Instant::now(),
            supervisor: sender,
            monitor: monitor.clone(),
            shelves: Shelves::new(&settings, None).into(),
            budget: Arc::default(),
            fetch_budget: Arc::default(),
            crash_marker: CrashMarker::new(crash_marker).into(),
            local_watcher: Arc::default(),
            queue_id: store.queue_id.clone().into(),
        });
        workers.start_missing(&settings)?;
        for worker in workers.running.values().filter(|_| mode == Mode::Watch) {
            while !worker.monitor.has_started() && worker.monitor.timer.silence() < SHORT_PATIENCE {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        Ok(Self {
            mode,
            inbox,
            workers,
            look_for_leftovers_at: store.is_shared().then(Instant::now),
            journal: Journal::new(store, settings, printer, changes, monitor.clone()),
            monitor,
            hangs: ProblemLog::default(),
            record_at: None,
            is_store_in_doubt: false,
            is_stopping: false,
            has_rejected: false,
            is_stopped_by_rejection: false,
        })
    }

    pub fn handle(&self) -> SupervisorHandle {
        SupervisorHandle(self.workers.common.supervisor.clone())
    }

    pub fn run(mut self) -> Ending {
        let mut look_round_at = Instant::now();
        loop {
            self.monitor.note_turn();
            self.do_store_chores();
            if Instant::now() >= look_round_at {
                self.look_round();
                look_round_at = Instant::now() + LONGEST_WAIT;
            }
            if self.is_finished() {
                break;
            }
            let wake_at = self.next_chore().map_or(look_round_at, |due| due.min(look_round_at));
            if let Ok(message) = self.inbox.recv_timeout(wake_at.saturating_duration_since(Instant::now())) {
                self.heed(message);
            }
        }
        if !self.journal.finished.is_empty() {
            self.record_finished();
        }
        let health = self.monitor.health();
        for source in health.sources.iter().filter(|_| self.mode == Mode::Once) {
            source.log_what_is_left();
        }
        Ending {
            has_rejected: self.has_rejected,
            is_stopped_by_rejection: self.is_stopped_by_rejection,
            health,
        }
    }

    fn heed(&mut self, message: ToSupervisor) {
        match message {
            ToSupervisor::Recover { worker, folder_inode } => {
                // A short pause lets one answer from the store serve many workers.
                let gather = Duration::from_millis(u64::from(self.workers.running.len() > 1));
                let Some(worker) = self.workers.running.get_mut(&worker) else { return };
                let pause = if worker.must_recover { RETRY_STORE_AFTER } else { gather };
                worker.folder_inode = Some(folder_inode);
                worker.recovery_due = Some(Instant::now() + pause);
            }
            ToSupervisor::Commit { worker, batch } => self.commit(worker, batch),
            ToSupervisor::Finished(moves) => {
                self.journal.finished.extend(moves);
                self.record_at.get_or_insert(Instant::now() + RECORD_AFTER);
            }
            ToSupervisor::Ended(worker) => {
                self.workers.running.remove(&worker);
                if self.mode == Mode::Watch && !self.is_stopping {
                    self.journal.take_back_from(worker);
                    self.start_missing_workers();
                    self.look_for_leftovers_at = Some(Instant::now());
                }
            }
            ToSupervisor::Reload { settings, done } => {
                self.reload(settings);
                let _ = done.send(());
            }
            ToSupervisor::Stop => self.stop(),
        }
    }

    fn commit(&mut self, id: WorkerId, batch: Batch) {
        let mut has_failed = self.workers.running.get(&id).is_none_or(|worker| worker.must_recover);
        let mut recorded = Vec::new();
        if !has_failed && !self.is_stopped_by_rejection {
            let shelves = lock(&self.workers.common.shelves).clone();
            match self.journal.commit(id, &batch, &shelves) {
                Ok(committed) => {
                    recorded = committed;
                    self.record_at = None;
                    self.store_works();
                }
                Err(error) => {
                    has_failed = true;
                    self.store_failed(&error);
                }
            }
        }
        let is_rejection =
            |file: &Recorded| matches!(file, Recorded::Here(pending) if pending.outcome == Outcome::Rejected);
        if recorded.iter().take(batch.new_files.len()).any(is_rejection) {
            self.note_rejection();
        }
        let new = batch.new_files.iter().map(|file| file.name.clone());
        let names = new.chain(batch.grown_files.iter().map(|file| file.name.clone()));
        let files = names.zip(recorded.into_iter().chain(std::iter::repeat_with(|| Recorded::Not))).collect();
        if let Some(worker) = self.workers.running.get_mut(&id) {
            worker.must_recover = has_failed;
            worker.mailbox.send(ToWorker::Committed { files, has_failed });
        }
    }

    fn note_rejection(&mut self) {
        self.has_rejected = true;
        if self.journal.settings.intake.on_invalid == OnInvalid::Stop {
            self.is_stopped_by_rejection = true;
            self.stop();
        }
    }

    fn next_recovery(&self) -> Option<Instant> {
        let staying = self.workers.running.values().filter(|worker| !worker.is_retiring);
        let asked = staying.filter_map(|worker| worker.recovery_due);
        asked.chain(self.look_for_leftovers_at).min().filter(|_| !self.is_stopping)
    }

    fn next_chore(&self) -> Option<Instant> {
        self.next_recovery().into_iter().chain(self.record_at).min()
    }

    fn do_store_chores(&mut self) {
        let now = Instant::now();
        if self.record_at.is_some_and(|due| due <= now) {
            self.record_finished();
        }
        if self.next_recovery().is_some_and(|due| due <= now)
            && let Err(error) = self.hand_out_leftovers(now)
        {
            self.store_failed(&error);
        }
    }

    fn record_finished(&mut self) {
        self.record_at = None;
        match self.journal.record_finished() {
            Ok(()) => self.store_works(),
            Err(error) => self.store_failed(&error),
        }
    }

    fn hand_out_leftovers(&mut self, now: Instant) -> store::Result<()> {
        if self.journal.store.queue_id.is_none() || self.is_store_in_doubt {
            store::custody::take(&mut self.journal.store)?;
        }
        lock(&self.workers.common.queue_id).clone_from(&self.journal.store.queue_id);
        let leftovers = self.journal.leftovers()?;
        for (&id, worker) in self.workers.running.iter_mut().filter(|(_, worker)| !worker.is_retiring) {
            let Some(folder_inode) = worker.folder_inode else { continue };
            let moves = self.journal.hand_out(&leftovers, id, &worker.source, folder_inode, self.mode)?;
            let is_answer = worker.recovery_due.take_if(|due| *due <= now).is_some();
            worker.must_recover &= !is_answer;
            if is_answer || !moves.is_empty() {
                worker.mailbox.send(ToWorker::Adopt { moves, is_answer });
            }
        }
        self.look_for_leftovers_at = self.journal.store.is_shared().then(|| now + LOOK_FOR_ORPHANS_EVERY);
        self.is_store_in_doubt = false;
        Ok(())
    }

    fn store_failed(&mut self, error: &StoreError) {
        let problem = error.to_string();
        if self.monitor.note_store_problem(Some(&problem)) && self.mode == Mode::Watch {
            tracing::error!("{problem}; files wait in their folders until it works again");
        }
        let again = Instant::now() + RETRY_STORE_AFTER;
        self.is_store_in_doubt = true;
        self.look_for_leftovers_at = Some(again);
        self.record_at = (!self.journal.finished.is_empty()).then_some(again);
        for due in self.workers.running.values_mut().flat_map(|worker| &mut worker.recovery_due) {
            *due = again;
        }
        if self.mode == Mode::Once {
            self.stop();
        }
    }

    /// A single run keeps its problem, for its exit status.
    fn store_works(&self) {
        if self.mode == Mode::Watch && self.monitor.note_store_problem(None) {
            tracing::info!("the queue works again");
        }
    }

    fn look_round(&mut self) {
        self.hangs.update(self.monitor.hangs());
        let crash_marker = &self.workers.common.crash_marker;
        if (crash_marker.has_suspect() || self.monitor.has_store_problem())
            && self.workers.running.values().all(|worker| worker.monitor.is_caught_up())
        {
            crash_marker.acquit();
            // With nothing left to write, being able to read is all the proof of recovery there can be.
            if self.journal.finished.is_empty() && !self.is_store_in_doubt {
                self.store_works();
            }
        }
    }

    fn reload(&mut self, settings: Arc<Settings>) {
        let mut shelves = lock(&self.workers.common.shelves);
        *shelves = Shelves::new(&settings, Some(&shelves));
        drop(shelves);
        self.journal.settings = settings;
        if !self.is_stopping {
            self.workers.reload(&self.journal.settings, Instant::now() + WIND_DOWN);
            self.start_missing_workers();
        }
    }

    fn start_missing_workers(&mut self) {
        if let Err(error) = self.workers.start_missing(&self.journal.settings) {
            tracing::error!("cannot start a thread for each source ({error}); reload to try again");
        }
    }

    fn stop(&mut self) {
        if !std::mem::replace(&mut self.is_stopping, true) {
            self.workers.stop(Instant::now() + WIND_DOWN);
        }
    }

    /// A worker that waits on a silent folder is left behind. Its moves are finished at the next start.
    fn is_finished(&self) -> bool {
        let mut silences = self.workers.running.values().map(|worker| worker.monitor.timer.silence());
        if self.is_stopping {
            let shelves = lock(&self.workers.common.shelves);
            let waits_on_shelf = shelves.both().iter().any(|shelf| shelf.timer.silence() > SHORT_PATIENCE);
            waits_on_shelf || silences.all(|silence| silence > SHORT_PATIENCE)
        } else {
            self.mode == Mode::Once && silences.all(|silence| silence > SINGLE_RUN_PATIENCE)
        }
    }
}
