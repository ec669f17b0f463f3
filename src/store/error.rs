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
    #[error("{0}")]
    Settings(String),
    #[error(transparent)]
    Disk(#[from] DiskError),
}

pub type Result<T, E = StoreError> = std::result::Result<T, E>;
