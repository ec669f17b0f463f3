//! How the queue can fail.

use crate::base::disk::DiskError;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the queue at {place} failed: {cause}")]
    Failed { place: String, cause: String },
    #[error(
        "the queue at {place} has format {found}, but this orderdrop knows formats up to {known}; install a newer one"
    )]
    TooNew { place: String, found: usize, known: usize },
    #[error("the queue holds a record that cannot be read ({0}); restore it from a backup")]
    Damaged(String),
    #[error("there is no queue at {0} yet")]
    Absent(String),
    #[error(
        "the queue at {0} is gone or empty, though it has taken files. Put it back with `orderdrop restore`. To start \
         afresh run `orderdrop store adopt`; an old order that is sent again then ships again"
    )]
    Lost(String),
    #[error(
        "the queue at {place} is not the one that has taken this data folder's files, which was at {noted}. Mend \
         [store], or bring an SQLite queue along with `orderdrop store copy`. To go on with this one all the same, \
         run `orderdrop store adopt`"
    )]
    Another { place: String, noted: String },
    #[error(
        "the queue at {place} was copied to {to}, and takes nothing more. Set `url` under [store] to that. To go on \
         here all the same, run `orderdrop store adopt`"
    )]
    Moved { place: String, to: String },
    #[error("{0}")]
    Settings(String),
    #[error(transparent)]
    Disk(#[from] DiskError),
}

impl StoreError {
    /// Whether only a person can mend it, so that there is no use in waiting.
    pub fn is_lasting(&self) -> bool {
        !matches!(self, Self::Failed { .. } | Self::Disk(_))
    }
}

pub type Result<T, E = StoreError> = std::result::Result<T, E>;
