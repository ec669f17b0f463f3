//! Telling a bad order from a bad receiver, by how attempts end.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;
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

/// What a passing fault costs its order.
#[derive(Debug, PartialEq)]
pub enum Cost {
    AnAttempt,
    /// Only this much time.
    Nothing(Duration),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pause {
    pub since: Timestamp,
    pub reason: Reason,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CircuitBreaker {
    pub outage: Option<Pause>,
    /// Why the receiver asked for a rest, until the next attempt passes.
    #[serde(rename = "calm")]
    pub throttled: Option<Pause>,
    /// Until then nothing begins, not even a probe.
    pub not_before: Timestamp,
    pub probes: u32,
    /// The orders that have met a passing fault since the receiver last answered.
    #[serde(rename = "troubled")]
    pub faulted: Vec<Seq>,
    /// How many faults since then were the receiver's.
    faults: u32,
    /// When the first of them did.
    #[serde(rename = "troubled_since")]
    first_fault_at: Timestamp,
    /// Orders that had met a fault when another passed. Their next fault is held against them.
    suspects: Vec<Seq>,
    /// Suspects that have had that fault. It may be the start of another outage, until another order passes.
    charged: Vec<Seq>,
    /// Orders that have twice met a fault between others that passed.
    known_bad: Vec<Seq>,
    /// The orders that were told to come back later.
    resting: Vec<Seq>,
}

impl CircuitBreaker {
    /// An operator's retry ends the wait for a probe, but a rest only if it was this order that was told to wait.
    pub fn note_retry(&mut self, seq: Seq) {
        if self.throttled.is_none() || self.resting.contains(&seq) {
            self.end_rest();
        }
    }

    /// Returns the orders that need wait no longer.
    pub fn end_rest(&mut self) -> Vec<Seq> {
        self.not_before = Timestamp::default();
        self.throttled = None;
        std::mem::take(&mut self.resting)
    }

    fn rest(&mut self, now: Timestamp, span: Duration) {
        self.not_before = self.not_before.max(now.plus(span));
    }

    /// Whether an order that the present run of faults has failed can only just have failed.
    pub fn are_faults_fresh(&self, now: Timestamp) -> bool {
        now.since(self.first_fault_at) < Duration::from_secs(60)
    }

    pub fn note_probe(&mut self, now: Timestamp, retry: Retry) {
        self.probes += 1;
        self.rest(now, backed_off(retry, self.probes + 1));
    }

    /// The receiver has taken or refused an order, so it is there. Returns how long it was away, if it was.
    pub fn note_answer(&mut self, now: Timestamp, seq: Seq) -> Option<Duration> {
        for charged in std::mem::take(&mut self.charged) {
            remember(&mut self.known_bad, charged);
        }
        self.first_fault_at = Timestamp::default();
        for faulted in std::mem::take(&mut self.faulted) {
            remember(&mut self.suspects, faulted);
        }
        self.forget(seq);
        self.faults = 0;
        self.probes = 0;
        // A call that was under way may pass after the receiver has asked for a rest.
        if self.throttled.is_none() || self.not_before <= now {
            self.end_rest();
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
        let pause = || Pause { since: now, reason: reason.clone() };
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
            self.throttled.get_or_insert_with(pause);
            remember(&mut self.resting, seq);
        }
        if !matches!(blame, Blame::Busy(_)) {
            if self.faulted.is_empty() {
                self.first_fault_at = now;
            }
            remember(&mut self.faulted, seq);
        }
        if let Some(outage) = &mut self.outage {
            outage.reason = reason.clone();
        } else if self.faulted.len() >= ORDERS_FOR_AN_OUTAGE || self.faults >= FAULTS_FOR_AN_OUTAGE {
            self.outage = Some(pause());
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

fn remember(seqs: &mut Vec<Seq>, seq: Seq) {
    if !seqs.contains(&seq) {
        seqs.push(seq);
    }
    seqs.drain(..seqs.len().saturating_sub(MOST_REMEMBERED));
}

fn backed_off(retry: Retry, count: u32) -> Duration {
    retry.delay(count, Retry::NO_JITTER).min(LONGEST_BETWEEN_PROBES)
}
