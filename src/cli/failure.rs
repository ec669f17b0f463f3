//! Every way for a command to fail, and its exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::base::disk::DiskError;
use crate::daemon::DaemonError;
use crate::desk::{DeskError, Mistake, SubmitError};
use crate::order::check::finding::HAS_ERRORS;
use crate::settings::SettingsError;
use crate::store::StoreError;

pub type Done = Result<(), Failure>;

pub enum Failure {
    HasErrors,
    Usage(String),
    Environment(String),
    NothingToClaim,
    Refused(String),
    /// The reader has seen enough, as `head` has; that is no fault.
    PipeClosed,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, words) = match self {
            Self::PipeClosed => return ExitCode::SUCCESS,
            Self::HasErrors => (1, HAS_ERRORS.into()),
            Self::Usage(words) => (2, words),
            Self::Environment(words) => (3, words),
            Self::NothingToClaim => (4, "there is nothing to claim".into()),
            Self::Refused(words) => (5, words),
        };
        remark(&words);
        status.into()
    }
}

/// Of the standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::Environment(format!("cannot write the output: {error}")),
        }
    }
}

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Self {
        Self::Usage(error.0)
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Settings(words) => Self::Usage(words),
            other => Self::Environment(other.to_string()),
        }
    }
}

impl From<DiskError> for Failure {
    fn from(error: DiskError) -> Self {
        Self::Environment(error.to_string())
    }
}

impl From<DaemonError> for Failure {
    fn from(error: DaemonError) -> Self {
        match error {
            DaemonError::Settings(error) => error.into(),
            DaemonError::Store(error) => error.into(),
            other => Self::Environment(other.to_string()),
        }
    }
}

impl From<DeskError> for Failure {
    fn from(error: DeskError) -> Self {
        match error {
            DeskError::Store(error) => error.into(),
            misused if misused.mistake() == Mistake::Usage => Self::Usage(misused.to_string()),
            refused => Self::Refused(refused.to_string()),
        }
    }
}

impl From<SubmitError> for Failure {
    fn from(error: SubmitError) -> Self {
        match error {
            SubmitError::Store(error) => error.into(),
            SubmitError::FaultySource(why) => Self::Usage(why),
            refused => Self::Refused(refused.to_string()),
        }
    }
}

/// Says something on standard error, which may be closed.
pub fn remark(words: &str) {
    let _ = writeln!(io::stderr(), "orderdrop: {}", crate::base::text::printable(words));
}
