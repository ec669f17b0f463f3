//! What intake tells the rest of the daemon.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};

use super::Health;
use crate::base::calendar::Timestamp;
use crate::base::sync::lock;
use crate::output::spool::Spool;
use crate::output::text::age;
use crate::store::Changes;

/// A loop that has not turned for this long is reported as stalled.
const STALLED_AFTER: Duration = Duration::from_secs(10);

pub struct Outlets {
    /// Where queued orders are printed, unless the daemon is quiet.
    pub printer: Option<Spool>,
    pub changes: Changes,
    pub started_at: Timestamp,
    /// Seconds from a file's last write to its commit.
    pub latency: Histogram,
    files_committed: AtomicU64,
    last_report: Mutex<(Instant, Health)>,
}

impl Outlets {
    pub fn new(printer: Option<Spool>) -> Self {
        Self {
            printer,
            changes: Changes::default(),
            started_at: Timestamp::now(),
            latency: Histogram::new(exponential_buckets(0.001, 4.0, 10)),
            files_committed: AtomicU64::new(0),
            last_report: Mutex::new((Instant::now(), Health::default())),
        }
    }

    /// Waits while the output is full, but not once the daemon is stopping.
    pub(super) fn print(&self, orders: &str) {
        if let Some(printer) = &self.printer {
            printer.add(orders.as_bytes());
        }
        self.changes.send_replace(());
    }

    /// Prints unless that would mean waiting; a request has its answer to go by.
    pub fn print_if_room(&self, orders: &str) {
        self.printer
            .iter()
            .filter(|printer| !printer.is_full())
            .for_each(|printer| printer.add(orders.as_bytes()));
    }

    pub(super) fn count_committed(&self, waited: Duration) {
        self.latency.observe(waited.as_secs_f64());
        self.files_committed.fetch_add(1, Ordering::Relaxed);
    }

    pub fn files_committed(&self) -> u64 {
        self.files_committed.load(Ordering::Relaxed)
    }

    pub(super) fn report(&self, health: Health) {
        *lock(&self.last_report) = (Instant::now(), health);
    }

    /// How long ago the loop last showed that it is alive.
    pub fn silence(&self) -> Duration {
        lock(&self.last_report).0.elapsed()
    }

    pub fn health(&self) -> Health {
        let (silence, mut health) = (self.silence(), lock(&self.last_report).1.clone());
        if silence > STALLED_AFTER {
            let is_unread = self.printer.as_ref().is_some_and(Spool::is_full);
            let cause = if is_unread {
                "nothing reads its standard output"
            } else {
                "a folder or the queue does not answer"
            };
            health.problem.get_or_insert(format!("intake has stood still for {}: {cause}", age(silence)));
        }
        health
    }
}
