//! Keeping a stage to its `rate`. `spacing` is the time that the rate allows for each call.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;

/// A timer wakes a little late, and a high rate must not lose that time on every call.
const CATCH_UP: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RateLimit {
    /// When the next call is allowed, since 1970.
    #[serde(rename = "next_call")]
    next_call_us: i64,
}

fn micros(span: Duration) -> i64 {
    span.as_nanos().div_ceil(1000).try_into().unwrap_or(i64::MAX)
}

impl RateLimit {
    /// The rate may have been raised since the last call, which was no later than `last_call`.
    pub fn adjusted_to(self, spacing: Duration, last_call: Timestamp) -> Self {
        Self { next_call_us: self.next_call_us.min(last_call.0 * 1000 + micros(spacing)) }
    }

    /// How many calls may begin now, or else how long it is until one may.
    pub fn allowance(self, now: Timestamp, spacing: Duration) -> Result<usize, Duration> {
        let overdue_us = now.0 * 1000 - self.next_call_us;
        if overdue_us < 0 {
            return Err(Duration::from_micros(overdue_us.unsigned_abs()));
        }
        Ok(1 + (overdue_us.min(micros(CATCH_UP)) / micros(spacing).max(1)) as usize)
    }

    pub fn after_calls(self, now: Timestamp, count: usize, spacing: Duration) -> Self {
        let slack_us = if spacing < CATCH_UP { micros(CATCH_UP) } else { 0 };
        let first_call_us = self.next_call_us.max(now.0 * 1000 - slack_us);
        Self { next_call_us: first_call_us + micros(spacing) * count as i64 }
    }

    pub fn move_back(&mut self, span: Duration) {
        self.next_call_us = self.next_call_us.saturating_sub(micros(span)).max(0);
    }
}
