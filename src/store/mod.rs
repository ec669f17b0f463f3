//! The durable queue. What is kept, and how it is asked for, is written once in portable SQL;
//! [`Database`] is the little that each database does its own way.
//!
//! All calls block. Nothing is visible to another connection before it is synced.

mod codec;
mod copy;
mod database;
mod files;
mod notices;
mod orders;
mod pool;
mod postgres;
mod sqlite;
mod tables;
mod tally;

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::time::Duration;

pub use files::{FileQuery, NewFile, Outcome, PendingMove, Receipt, Sha256, Whereabouts};
pub use notices::Notice;
pub use orders::{Change, Known, NewOrder, OrderQuery};
pub use pool::{Changes, Pool};
pub use tally::{Tallies, Tally};

use crate::base::calendar::Timestamp;
use crate::base::disk::DiskError;
use crate::settings::{self, Settings};
use database::Database;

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

/// One connection to the queue.
pub struct Store {
    database: Box<dyn Database>,
}

impl Store {
    /// Opens the queue, and makes it if there is none. A server is not contacted until it is needed.
    pub fn create(settings: &Settings) -> Result<Self> {
        match &settings.postgres {
            Some(database) => Self::on_postgres(database, &settings.base_dir),
            None => Ok(Self { database: Box::new(sqlite::Sqlite::create(&settings.data_dir)?) }),
        }
    }

    pub fn on_postgres(database: &settings::Database, base_dir: &Path) -> Result<Self> {
        Ok(Self { database: Box::new(postgres::Postgres::new(database, base_dir)?) })
    }

    /// Opens the queue if there is one.
    pub fn open(settings: &Settings) -> Result<Option<Self>> {
        let exists = settings.postgres.is_some() || sqlite::Sqlite::exists(&settings.data_dir)?;
        exists.then(|| Self::create(settings)).transpose()
    }

    /// An empty queue that is kept nowhere, for asking questions before the first run.
    pub fn empty() -> Result<Self> {
        Ok(Self { database: Box::new(sqlite::Sqlite::in_memory()?) })
    }

    /// Where the queue is, without any password.
    pub fn place(&self) -> &str {
        self.database.place()
    }

    /// Whether other daemons may be at work on the queue.
    pub fn is_shared(&self) -> bool {
        self.database.dialect().is_shared
    }

    /// The time by the one clock that all users of the queue share.
    pub fn now(&mut self) -> Result<Timestamp> {
        self.database.now()
    }

    /// Syncs whatever a killed process wrote but had not yet synced, before anything is done on its strength.
    pub fn sync(&mut self) -> Result<()> {
        self.database.sync()
    }

    /// Returns when another connection may have committed something, or after `at_most`.
    pub fn wait_for_change(&mut self, at_most: Duration) -> Result<()> {
        self.database.wait_for_change(at_most)
    }

    /// Writes a consistent copy to the empty file at `path`.
    pub fn copy_to_file(&mut self, path: &Path) -> Result<()> {
        self.database.copy_to_file(path)
    }

    pub fn begin(&mut self) -> Result<Transaction<'_>> {
        self.database.begin()?;
        Ok(Transaction { store: self, tallies: Tallies::default(), is_open: true })
    }
}

/// Dropping it without [`Transaction::commit`] rolls it back.
pub struct Transaction<'a> {
    store: &'a mut Store,
    /// Changes to the counts, written once at the end.
    tallies: Tallies,
    is_open: bool,
}

impl Transaction<'_> {
    /// Returns once all is on the disk. After an error it is not known whether it is.
    pub fn commit(mut self) -> Result<()> {
        self.write_tallies()?;
        self.database.commit()?;
        self.is_open = false;
        Ok(())
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        if self.is_open {
            self.store.database.rollback();
        }
    }
}

impl Deref for Transaction<'_> {
    type Target = Store;

    fn deref(&self) -> &Store {
        self.store
    }
}

impl DerefMut for Transaction<'_> {
    fn deref_mut(&mut self) -> &mut Store {
        self.store
    }
}
