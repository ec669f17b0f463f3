//! A limit on wrong guesses.

use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::sync::lock;

/// Keys share these, so that no flood of new keys can take memory or push an old one out.
const SLOTS: u64 = 1024;

/// Each key has some tries at once, and earns one back in each span of time.
pub struct Throttle {
    tries: u32,
    span: Duration,
    hasher: RandomState,
    /// For each slot, when it will have all its tries again.
    rested_at: Mutex<Vec<Option<Instant>>>,
}

impl Throttle {
    pub fn new(tries: u32, span: Duration) -> Self {
        Self { tries, span, hasher: RandomState::new(), rested_at: vec![None; SLOTS as usize].into() }
    }

    fn slot(&self, key: impl Hash) -> usize {
        (self.hasher.hash_one(key) % SLOTS) as usize
    }

    /// Uses up a try before its outcome is known, so that many at once gain nothing. False if none is left.
    pub fn take_try(&self, key: impl Hash, now: Instant) -> bool {
        let slot = &mut lock(&self.rested_at)[self.slot(key)];
        let rested_at = slot.map_or(now, |at| at.max(now)) + self.span;
        let is_allowed = rested_at - now <= self.span * self.tries;
        if is_allowed {
            *slot = Some(rested_at);
        }
        is_allowed
    }

    /// For a try that was right.
    pub fn give_back(&self, key: impl Hash) {
        let slot = &mut lock(&self.rested_at)[self.slot(key)];
        *slot = slot.and_then(|at| at.checked_sub(self.span));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_tries_run_out_and_come_back_with_time_and_right_ones_cost_nothing() {
        let minute = Duration::from_secs(60);
        let throttle = Throttle::new(3, minute);
        let start = Instant::now();
        for _ in 0..10 {
            assert!(throttle.take_try("anna", start));
            throttle.give_back("anna");
        }
        assert_eq!([(); 4].map(|()| throttle.take_try("anna", start)), [true, true, true, false]);
        assert_eq!([(); 2].map(|()| throttle.take_try("anna", start + minute)), [true, false]);
    }
}
