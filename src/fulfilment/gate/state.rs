//! One lane's gate: an operator's pause, a circuit breaker and a rate limit, one behind the other. It has no I/O and
//! no clock. The three are stored as one flat JSON object, so fields may be added but never changed.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::circuit_breaker::{Blame, CircuitBreaker, Cost, Pause};
use super::rate_limit::RateLimit;
use crate::base::calendar::Timestamp;
use crate::base::say::as_words;
use crate::order::life::Retry;
use crate::order::queued::Seq;
use crate::order::reason::Reason;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Gate {
    by_operator: Option<Pause>,
    #[serde(flatten)]
    pub breaker: CircuitBreaker,
    #[serde(flatten)]
    rate: RateLimit,
    /// When a time to wait for was last set, by which a clock that was set back is noticed.
    set_at: Timestamp,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum PauseKind {
    Operator,
    Outage,
    /// The receiver has asked for a rest.
    Busy,
}

#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct StagePause {
    pub kind: PauseKind,
    #[serde(serialize_with = "as_words")]
    #[schema(value_type = String)]
    pub reason: Reason,
    #[schema(value_type = String, format = DateTime)]
    pub since: Timestamp,
    /// Null if an operator paused it.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub next_try: Option<Timestamp>,
}

/// What may begin in a lane now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Admit {
    UpTo(usize),
    /// One attempt, to see whether the receiver is back. Probes take the oldest and the newest order in turn.
    Probe {
        takes_newest: bool,
    },
    /// Nothing, because of the rate, for this long.
    After(Duration),
    /// Nothing for this long, or with `None` until an operator says so.
    Paused(Option<Duration>),
}

impl Gate {
    pub fn pause(&mut self, now: Timestamp, reason: Reason) {
        let since = self.by_operator.as_ref().map_or(now, |pause| pause.since);
        self.by_operator = Some(Pause { since, reason });
    }

    /// An outage is not declared over, but probed at once. Returns the orders that need wait no longer.
    pub fn resume(&mut self) -> Vec<Seq> {
        self.by_operator = None;
        self.breaker.end_rest()
    }

    pub fn is_in_outage(&self) -> bool {
        self.breaker.outage.is_some()
    }

    pub fn why_paused(&self, now: Timestamp) -> Option<StagePause> {
        let CircuitBreaker { outage, throttled, not_before, .. } = &self.breaker;
        let (kind, pause, next_try) = match (&self.by_operator, outage, throttled) {
            (Some(pause), ..) => (PauseKind::Operator, pause, None),
            (_, Some(pause), _) => (PauseKind::Outage, pause, Some(now.max(*not_before))),
            (.., Some(pause)) if now < *not_before => (PauseKind::Busy, pause, Some(*not_before)),
            _ => return None,
        };
        Some(StagePause { kind, reason: pause.reason.clone(), since: pause.since, next_try })
    }

    /// After the clock was set back, every wait starts anew from `now`.
    pub fn follow_clock(&mut self, now: Timestamp) {
        let back = self.set_at.since(now);
        if !back.is_zero() {
            self.breaker.not_before = self.breaker.not_before.minus(back);
            self.rate.move_back(back);
            self.set_at = now;
        }
    }

    /// `spacing` is the time that the stage's rate allows for each call.
    pub fn admit(&self, now: Timestamp, room: usize, spacing: Option<Duration>) -> Admit {
        if self.by_operator.is_some() {
            return Admit::Paused(None);
        }
        if now < self.breaker.not_before {
            return Admit::Paused(Some(self.breaker.not_before.since(now)));
        }
        let allowance = match spacing {
            Some(spacing) => self.rate.adjusted_to(spacing, self.set_at).allowance(now, spacing),
            None => Ok(room),
        };
        match allowance {
            Err(wait) => Admit::After(wait),
            Ok(_) if self.is_in_outage() => Admit::Probe { takes_newest: self.breaker.probes % 2 == 1 },
            Ok(calls) => Admit::UpTo(room.min(calls)),
        }
    }

    pub fn note_begun(&mut self, now: Timestamp, count: usize, spacing: Option<Duration>, retry: Retry) {
        match spacing {
            None => self.rate = RateLimit::default(),
            Some(_) if count == 0 => {}
            Some(spacing) => {
                self.rate = self.rate.adjusted_to(spacing, self.set_at).after_calls(now, count, spacing);
                self.set_at = now;
            }
        }
        if self.is_in_outage() && count > 0 {
            self.breaker.note_probe(now, retry);
            self.set_at = now;
        }
    }

    /// Returns how long the receiver was away, if it was.
    pub fn note_answer(&mut self, now: Timestamp, seq: Seq) -> Option<Duration> {
        let away = self.breaker.note_answer(now, seq);
        // A gate with nothing to remember needs no row.
        if self.rate == RateLimit::default() && self.breaker.throttled.is_none() {
            self.set_at = Timestamp::default();
        }
        away
    }

    pub fn note_fault(
        &mut self,
        now: Timestamp,
        seq: Seq,
        blame: Blame,
        reason: &Reason,
        retry: Retry,
    ) -> Cost {
        let not_before = self.breaker.not_before;
        let cost = self.breaker.note_fault(now, seq, blame, reason, retry);
        if self.breaker.not_before != not_before {
            self.set_at = now;
        }
        cost
    }
}
