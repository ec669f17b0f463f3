//! Noticing that a folder does not answer. A call to a hung mount cannot be interrupted or given a
//! time limit, so the caller only notes when it began, and other threads look at that.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::sync::lock;

/// A folder that has not answered one call for this long counts as hung.
pub const HUNG_AFTER: Duration = Duration::from_secs(10);

/// When each of the calls to one folder that are still waiting began, oldest first.
#[derive(Clone, Default)]
pub struct CallTimer(Arc<Mutex<Vec<Instant>>>);

impl CallTimer {
    pub fn time<T>(&self, call: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        lock(&self.0).push(began);
        let result = call();
        let mut waiting = lock(&self.0);
        if let Some(index) = waiting.iter().position(|other| *other == began) {
            waiting.remove(index);
        }
        result
    }

    /// How long the oldest call has gone without an answer.
    pub fn silence(&self) -> Duration {
        lock(&self.0).first().map(Instant::elapsed).unwrap_or_default()
    }

    pub fn is_hung(&self) -> bool {
        self.silence() >= HUNG_AFTER
    }
}
