//! How intake is doing, for the threads that report on it. Asking never waits for a folder.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};

use super::health::{Health, SourceHealth};
use crate::base::calendar::Timestamp;
use crate::base::call_timer::CallTimer;
use crate::base::sync::lock;
use crate::folders::archive::shelf::Shelves;
use crate::folders::worker::load::BATCH_FILES;
use crate::output::printer::Printer;
use crate::output::text::age;
use crate::settings::Source;

/// A supervisor that has not turned for this long is reported as stalled.
const STALLED_AFTER: Duration = Duration::from_secs(10);

/// What a worker last said of its source, and the timer that shows when it can say no more.
pub struct SourceMonitor {
    pub timer: CallTimer,
    report: Mutex<SourceReport>,
}

#[derive(Clone)]
pub struct SourceReport {
    pub health: SourceHealth,
    /// Whether the worker has tried to open and watch its folder.
    pub has_started: bool,
    /// Whether each file that it found has been read.
    pub is_caught_up: bool,
}

impl SourceMonitor {
    pub fn new(source: &Source) -> Self {
        let report =
            SourceReport { health: SourceHealth::of(source), has_started: false, is_caught_up: false };
        Self { timer: CallTimer::default(), report: report.into() }
    }

    pub fn publish(&self, report: SourceReport) {
        *lock(&self.report) = report;
    }

    pub fn has_started(&self) -> bool {
        lock(&self.report).has_started
    }

    pub fn is_caught_up(&self) -> bool {
        lock(&self.report).is_caught_up || self.timer.is_hung()
    }

    pub fn hang(&self) -> Option<String> {
        self.timer.is_hung().then(|| lock(&self.report).health.hang())
    }

    fn health(&self) -> SourceHealth {
        let health = lock(&self.report).health.clone();
        SourceHealth { problem: self.hang().or(health.problem), ..health }
    }
}

pub struct Monitor {
    pub started_at: Timestamp,
    /// Seconds from a file's last write to its commit.
    pub latency: Histogram,
    files_committed: AtomicU64,
    printer: Printer,
    state: Mutex<State>,
}

struct State {
    last_turn: Instant,
    store_problem: Option<String>,
    sources: Vec<Arc<SourceMonitor>>,
    shelves: Option<Shelves>,
}

impl Monitor {
    pub fn new(printer: Printer) -> Self {
        let state =
            State { last_turn: Instant::now(), store_problem: None, sources: Vec::new(), shelves: None };
        Self {
            started_at: Timestamp::now(),
            latency: Histogram::new(exponential_buckets(0.001, 4.0, 10)),
            files_committed: AtomicU64::new(0),
            printer,
            state: state.into(),
        }
    }

    pub(in crate::folders) fn observe(&self, sources: Vec<Arc<SourceMonitor>>, shelves: Shelves) {
        let mut state = lock(&self.state);
        state.sources = sources;
        state.shelves = Some(shelves);
    }

    pub(in crate::folders) fn note_turn(&self) {
        lock(&self.state).last_turn = Instant::now();
    }

    /// Says whether this is news.
    pub(in crate::folders) fn note_store_problem(&self, problem: Option<&str>) -> bool {
        let mut state = lock(&self.state);
        let is_news = state.store_problem.as_deref() != problem;
        state.store_problem = problem.map(String::from);
        is_news
    }

    pub(in crate::folders) fn has_store_problem(&self) -> bool {
        lock(&self.state).store_problem.is_some()
    }

    pub(in crate::folders) fn count_committed(&self, waited: Duration) {
        self.latency.observe(waited.as_secs_f64());
        self.files_committed.fetch_add(1, Ordering::Relaxed);
    }

    /// Whether so many files wait that other work on the queue should give way.
    pub fn has_flood(&self) -> bool {
        self.health().sources.iter().any(|source| source.backlog > BATCH_FILES / 4)
    }

    pub fn files_committed(&self) -> u64 {
        self.files_committed.load(Ordering::Relaxed)
    }

    /// How long ago the supervisor last showed that it is alive.
    pub fn silence(&self) -> Duration {
        lock(&self.state).last_turn.elapsed()
    }

    /// A word on each folder that hangs.
    pub(in crate::folders) fn hangs(&self) -> Vec<String> {
        let state = lock(&self.state);
        state.sources.iter().filter_map(|source| source.hang()).chain(state.shelf_problems()).collect()
    }

    pub fn health(&self) -> Health {
        let state = lock(&self.state);
        let silence = state.last_turn.elapsed();
        let stall = (silence > STALLED_AFTER).then(|| {
            let cause = match self.printer.is_full() {
                true => "nothing reads its standard output",
                false => "the queue does not answer",
            };
            format!("intake has stood still for {}: {cause}", age(silence))
        });
        Health {
            problem: state.store_problem.clone().or(stall),
            sources: state.sources.iter().map(|source| source.health()).collect(),
            output_problems: state.shelf_problems().collect(),
        }
    }
}

impl State {
    fn shelf_problems(&self) -> impl Iterator<Item = String> {
        self.shelves.iter().flat_map(Shelves::both).filter_map(|shelf| shelf.problem())
    }
}
