//! Why a daemon cannot start, or refuses new settings.

use std::io;
use std::net::SocketAddr;

use crate::base::disk::DiskError;
use crate::settings::SettingsError;
use crate::store::StoreError;
use crate::web::KeysError;

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(
        "another daemon is using the queue in {0}; stop it first, or use the commands that work beside it"
    )]
    Taken(String),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Disk(#[from] DiskError),
    #[error("cannot listen on {0}: {1}")]
    Listen(SocketAddr, io::Error),
    #[error("cannot start: {0}")]
    System(#[from] io::Error),
}

impl From<KeysError> for DaemonError {
    fn from(error: KeysError) -> Self {
        match error {
            KeysError::Disk(error) => error.into(),
            wrong => SettingsError(wrong.to_string()).into(),
        }
    }
}
