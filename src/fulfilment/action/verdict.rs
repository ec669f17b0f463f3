//! How an attempt at a step ended.

use std::time::Duration;

use crate::fulfilment::gate::Blame;
use crate::order::life::{StepResult, is_too_deep, with_long_numbers_quoted};
use crate::order::reason::{Cause, Reason};

pub const MAX_OUTPUT_BYTES: usize = 1 << 20;

/// How an attempt ended, and why if not simply well.
#[derive(Clone)]
pub struct Verdict {
    pub answer: StepResult,
    /// For a passing fault.
    pub blame: Blame,
    pub reason: Option<Reason>,
}

impl Verdict {
    pub const DONE: Self = Self::plain(StepResult::Done(None));

    pub const fn plain(answer: StepResult) -> Self {
        Self { answer, blame: Blame::Unclear, reason: None }
    }

    pub fn blaming(self, blame: Blame) -> Self {
        Self { blame, ..self }
    }

    /// It is done, and what it returned is kept if that is a JSON object.
    pub fn done_with(output: &[u8]) -> Self {
        let not_kept = |why: Cause| Self::new(StepResult::Done(None), why);
        match serde_json::from_slice(&with_long_numbers_quoted(output)) {
            _ if !output.trim_ascii_start().starts_with(b"{") => Self::DONE,
            _ if output.len() > MAX_OUTPUT_BYTES => not_kept(Cause::OutputTooLarge),
            Ok(data) if is_too_deep(&data) => not_kept(Cause::OutputTooDeep),
            Ok(data) => Self::plain(StepResult::Done(Some(data))),
            Err(error) => not_kept(Cause::OutputNotJson { error: error.to_string() }),
        }
    }

    pub fn new(answer: StepResult, reason: impl Into<Reason>) -> Self {
        Self { answer, blame: Blame::Unclear, reason: Some(reason.into()) }
    }

    /// It had no effect, and may work later.
    pub fn later(reason: impl Into<Reason>) -> Self {
        Self::new(StepResult::Later { in_doubt: false }, reason)
    }

    /// It may have had its effect.
    pub fn unknown(reason: impl Into<Reason>) -> Self {
        Self::new(StepResult::Later { in_doubt: true }, reason)
    }

    pub fn timed_out(timeout: Duration) -> Self {
        Self::unknown(Cause::NoAnswer { timeout: humantime::format_duration(timeout).to_string() })
            .blaming(Blame::Unavailable)
    }

    /// How long its receiver has asked to be left alone.
    pub fn asked_to_wait(&self) -> Option<Duration> {
        match self.blame {
            Blame::Away(wait) | Blame::Busy(Some(wait)) => Some(wait),
            _ => None,
        }
    }
}
