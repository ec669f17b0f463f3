//! One lane's gate. It has no I/O and no clock. It is stored as JSON, so fields may be added but never changed.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;
use crate::base::say::as_words;
use crate::order::life::Retry;
use crate::order::queued::Seq;
use crate::order::reason::Reason;

/// This many different orders in a row with a passing fault are an outage.
const ORDERS_FOR_AN_OUTAGE: usize = 3;
/// So are this many faults in a row that can only be the receiver's, even of one order.
const FAULTS_FOR_AN_OUTAGE: u32 = 5;
/// The longest that orders wait after their receiver is back.
const LONGEST_BETWEEN_PROBES: Duration = Duration::from_secs(120);
const MOST_REMEMBERED: usize = 512;
/// A timer wakes a little late, and a high rate must not lose that time on every call.
const CATCH_UP: Duration = Duration::from_millis(20);

/// Whose fault a passing fault is, as far as the attempt itself can tell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blame {
    Unclear,
    /// The receiver seems to be away. That counts as its fault, unless the operator has set a number of attempts.
    Unavailable,
    Receiver,
    /// The receiver is in trouble, and says how long to stay away.
    Away(Duration),
    /// The receiver asks for fewer calls, and perhaps says how long to wait.
    Busy(Option<Duration>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Gate {
    by_operator: Option<Halt>,
    outage: Option<Halt>,
    /// Why the receiver asked for a rest, until the next attempt passes.
    calm: Option<Halt>,
    /// Until then nothing begins, not even a probe.
    not_before: Timestamp,
    probes: u32,
    /// The orders that have met a passing fault since the receiver last answered.
    troubled: Vec<Seq>,
    /// How many faults since then were the receiver's.
    faults: u32,
    /// When the first of them did.
    troubled_since: Timestamp,
    /// Orders that had met a fault when another passed. Their next fault is held against them.
    suspects: Vec<Seq>,
    /// Suspects that have had that fault. It may be the start of another outage, until another order passes.
    charged: Vec<Seq>,
    /// Orders that have twice met a fault between others that passed.
    known_bad: Vec<Seq>,
    /// The orders that were told to come back later.
    resting: Vec<Seq>,
    /// When the rate allows the next call, in microseconds since 1970.
    next_call: i64,
    /// When the times above were last set, by which a clock that was set back is noticed.
    set_at: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Halt {
    since: Timestamp,
    reason: Reason,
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

/// What a passing fault costs its order.
#[derive(Debug, PartialEq)]
pub enum Cost {
    AnAttempt,
    /// Only this much time.
    Nothing(Duration),
}

fn remember(seqs: &mut Vec<Seq>, seq: Seq) {
    if !seqs.contains(&seq) {
        seqs.push(seq);
    }
    seqs.drain(..seqs.len().saturating_sub(MOST_REMEMBERED));
}

fn micros(span: Duration) -> i64 {
    span.as_nanos().div_ceil(1000).try_into().unwrap_or(i64::MAX)
}

impl Gate {
    pub fn pause(&mut self, now: Timestamp, reason: Reason) {
        let since = self.by_operator.as_ref().map_or(now, |halt| halt.since);
        self.by_operator = Some(Halt { since, reason });
    }

    /// An outage is not declared over, but probed at once. Returns the orders that need wait no longer.
    pub fn resume(&mut self) -> Vec<Seq> {
        self.by_operator = None;
        self.end_rest()
    }

    /// An operator's retry ends the wait for a probe, but a rest only if it was this order that was told to wait.
    pub fn note_retry(&mut self, seq: Seq) {
        if self.calm.is_none() || self.resting.contains(&seq) {
            self.end_rest();
        }
    }

    fn end_rest(&mut self) -> Vec<Seq> {
        self.not_before = Timestamp::default();
        self.calm = None;
        std::mem::take(&mut self.resting)
    }

    /// Whether an order that the present run of faults has failed can only just have failed.
    pub fn is_trouble_fresh(&self, now: Timestamp) -> bool {
        now.since(self.troubled_since) < Duration::from_secs(60)
    }

    /// The rate may have been raised since the last call.
    fn next_call(&self, spacing: Duration) -> i64 {
        self.next_call.min(self.set_at.0 * 1000 + micros(spacing))
    }

    pub fn is_in_outage(&self) -> bool {
        self.outage.is_some()
    }

    pub fn troubled(&self) -> &[Seq] {
        &self.troubled
    }

    pub fn why_paused(&self, now: Timestamp) -> Option<StagePause> {
        let calm = self.calm.as_ref().filter(|_| now < self.not_before);
        let halts = [
            (PauseKind::Operator, self.by_operator.as_ref()),
            (PauseKind::Outage, self.outage.as_ref()),
            (PauseKind::Busy, calm),
        ];
        let (kind, Halt { since, reason }) =
            halts.into_iter().find_map(|(kind, halt)| Some((kind, halt?.clone())))?;
        let next_try = (kind != PauseKind::Operator).then(|| self.not_before.max(now));
        Some(StagePause { kind, reason, since, next_try })
    }

    /// After the clock was set back, every wait starts anew from `now`.
    pub fn follow_clock(&mut self, now: Timestamp) {
        let back = self.set_at.since(now);
        if !back.is_zero() {
            self.not_before = self.not_before.minus(back);
            self.next_call = self.next_call.saturating_sub(micros(back)).max(0);
            self.set_at = now;
        }
    }

    /// `spacing` is the time that the stage's rate allows for each call.
    pub fn admit(&self, now: Timestamp, room: usize, spacing: Option<Duration>) -> Admit {
        let until_call = spacing.map_or(0, |spacing| self.next_call(spacing) - now.0 * 1000);
        if self.by_operator.is_some() {
            Admit::Paused(None)
        } else if now < self.not_before {
            Admit::Paused(Some(self.not_before.since(now)))
        } else if until_call > 0 {
            Admit::After(Duration::from_micros(until_call.unsigned_abs()))
        } else if self.outage.is_some() {
            Admit::Probe { takes_newest: self.probes % 2 == 1 }
        } else {
            let calls = |spacing: Duration| 1 + (-until_call).min(micros(CATCH_UP)) / micros(spacing).max(1);
            Admit::UpTo(spacing.map_or(room, |spacing| room.min(calls(spacing) as usize)))
        }
    }

    pub fn note_begun(&mut self, now: Timestamp, count: usize, spacing: Option<Duration>, retry: Retry) {
        if let Some(spacing) = spacing.filter(|_| count > 0) {
            let slack = if spacing < CATCH_UP { micros(CATCH_UP) } else { 0 };
            self.next_call =
                self.next_call(spacing).max(now.0 * 1000 - slack) + micros(spacing) * count as i64;
            self.set_at = now;
        } else if spacing.is_none() {
            self.next_call = 0;
        }
        if self.outage.is_some() && count > 0 {
            self.probes += 1;
            self.rest(now, backed_off(retry, self.probes + 1));
        }
    }

    fn rest(&mut self, now: Timestamp, span: Duration) {
        self.not_before = self.not_before.max(now.plus(span));
        self.set_at = now;
    }

    /// The receiver has taken or refused an order, so it is there. Returns how long it was away, if it was.
    pub fn note_answer(&mut self, now: Timestamp, seq: Seq) -> Option<Duration> {
        for charged in std::mem::take(&mut self.charged) {
            remember(&mut self.known_bad, charged);
        }
        self.troubled_since = Timestamp::default();
        for troubled in std::mem::take(&mut self.troubled) {
            remember(&mut self.suspects, troubled);
        }
        self.forget(seq);
        self.faults = 0;
        self.probes = 0;
        // A call that was under way may pass after the receiver has asked for a rest.
        if self.calm.is_none() || self.not_before <= now {
            self.end_rest();
        }
        if self.next_call == 0 && self.calm.is_none() {
            self.set_at = Timestamp::default();
        }
        self.outage.take().map(|outage| now.since(outage.since))
    }

    pub fn forget(&mut self, seq: Seq) {
        for seqs in [&mut self.suspects, &mut self.charged, &mut self.known_bad] {
            seqs.retain(|other| *other != seq);
        }
    }

    /// What looks like the receiver's fault is held against an order only as often as others pass.
    fn holds_against(&mut self, seq: Seq, is_receivers: bool) -> bool {
        let is_known_bad = self.known_bad.contains(&seq);
        let is_first_since_one_passed =
            (is_known_bad || self.suspects.contains(&seq)) && !self.charged.contains(&seq);
        if is_first_since_one_passed {
            remember(&mut self.charged, seq);
        }
        is_first_since_one_passed || (is_known_bad && !is_receivers)
    }

    pub fn note_fault(
        &mut self,
        now: Timestamp,
        seq: Seq,
        blame: Blame,
        reason: &Reason,
        retry: Retry,
    ) -> Cost {
        let halt = || Halt { since: now, reason: reason.clone() };
        let is_receivers = match blame {
            Blame::Unclear => false,
            Blame::Unavailable => !retry.has_set_attempts,
            Blame::Receiver | Blame::Away(_) | Blame::Busy(_) => true,
        };
        if self.outage.is_none() && !matches!(blame, Blame::Busy(_)) && self.holds_against(seq, is_receivers)
        {
            return Cost::AnAttempt;
        }
        // Calls that were under way together are one fault.
        self.faults += u32::from(is_receivers && self.not_before <= now);
        let rest = match blame {
            Blame::Away(asked) | Blame::Busy(Some(asked)) => Some(asked),
            Blame::Busy(None) => Some(backed_off(retry, self.faults)),
            _ => None,
        };
        if let Some(rest) = rest {
            self.rest(now, rest);
            self.calm.get_or_insert_with(halt);
            remember(&mut self.resting, seq);
        }
        if !matches!(blame, Blame::Busy(_)) {
            if self.troubled.is_empty() {
                self.troubled_since = now;
            }
            remember(&mut self.troubled, seq);
        }
        if let Some(outage) = &mut self.outage {
            outage.reason = reason.clone();
        } else if self.troubled.len() >= ORDERS_FOR_AN_OUTAGE || self.faults >= FAULTS_FOR_AN_OUTAGE {
            self.outage = Some(halt());
            self.rest(now, backed_off(retry, 1));
        }
        match blame {
            _ if self.outage.is_some() => Cost::Nothing(Duration::ZERO),
            Blame::Busy(_) => Cost::Nothing(self.not_before.since(now)),
            // Another order goes first, in case this one is the cause.
            Blame::Away(asked) => Cost::Nothing(asked + backed_off(retry, self.faults)),
            _ if is_receivers => Cost::Nothing(backed_off(retry, self.faults)),
            _ => Cost::AnAttempt,
        }
    }
}

fn backed_off(retry: Retry, count: u32) -> Duration {
    retry.delay(count, Retry::NO_JITTER).min(LONGEST_BETWEEN_PROBES)
}
