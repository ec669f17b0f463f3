//! How an attempt at a step ended.

use std::time::Duration;

use crate::order::life::Answer;

/// How an attempt ended, and why if not simply well.
#[derive(Clone)]
pub struct Verdict {
    pub answer: Answer,
    pub reason: Option<String>,
}

impl Verdict {
    pub const DONE: Self = Self { answer: Answer::Done(None), reason: None };

    pub fn new(answer: Answer, reason: impl Into<String>) -> Self {
        Self { answer, reason: Some(reason.into()) }
    }

    /// It had no effect, and may work later.
    pub fn later(reason: impl Into<String>) -> Self {
        Self::new(Answer::Later { not_before: Duration::ZERO, in_doubt: false }, reason)
    }

    /// It may have had its effect.
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::new(Answer::Later { not_before: Duration::ZERO, in_doubt: true }, reason)
    }

    pub fn timed_out(timeout: Duration) -> Self {
        Self::unknown(format!("no answer within {}", humantime::format_duration(timeout)))
    }

    pub fn into_result(self) -> Result<(), String> {
        if matches!(self.answer, Answer::Done(_)) { Ok(()) } else { Err(self.reason.unwrap_or_default()) }
    }
}
