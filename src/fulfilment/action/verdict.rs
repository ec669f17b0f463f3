//! How an attempt at a step ended.

use std::time::Duration;

use crate::fulfilment::gate::Blame;
use crate::order::life::{StepResult, is_too_deep};

pub const MAX_OUTPUT_BYTES: usize = 1 << 20;

/// How an attempt ended, and why if not simply well.
#[derive(Clone)]
pub struct Verdict {
    pub answer: StepResult,
    /// For a passing fault.
    pub blame: Blame,
    pub reason: Option<String>,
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
        let not_kept = |why: &str| {
            Self::new(StepResult::Done(None), format!("done, but what it returned {why} and was not kept"))
        };
        match serde_json::from_slice(output) {
            _ if !output.trim_ascii_start().starts_with(b"{") => Self::DONE,
            _ if output.len() > MAX_OUTPUT_BYTES => not_kept("is over 1 MiB"),
            Ok(data) if is_too_deep(&data) => not_kept("is nested too deep"),
            Ok(data) => Self::plain(StepResult::Done(Some(data))),
            Err(error) => not_kept(&format!("is no JSON object ({error})")),
        }
    }

    pub fn new(answer: StepResult, reason: impl Into<String>) -> Self {
        Self { answer, blame: Blame::Unclear, reason: Some(reason.into()) }
    }

    /// It had no effect, and may work later.
    pub fn later(reason: impl Into<String>) -> Self {
        Self::new(StepResult::Later { in_doubt: false }, reason)
    }

    /// It may have had its effect.
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::new(StepResult::Later { in_doubt: true }, reason)
    }

    pub fn timed_out(timeout: Duration) -> Self {
        Self::unknown(format!("no answer within {}", humantime::format_duration(timeout)))
            .blaming(Blame::Unavailable)
    }

    /// With any remark on what was done.
    pub fn into_result(self) -> Result<Option<String>, String> {
        if matches!(self.answer, StepResult::Done(_)) {
            Ok(self.reason)
        } else {
            Err(self.reason.unwrap_or_default())
        }
    }
}
