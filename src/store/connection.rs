//! A connection to the queue, its transactions, and the few ways in which statements are run.

use std::ops::{ControlFlow, Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::database::{Cell, Database, Row, cells};
use super::note::Note;
use super::tables::Table;
use super::tally::Tally;
use super::unlisted::Unlisted;
use super::{Result, StoreError, Tallies, logbook, postgres, sqlite};
use crate::base::calendar::Timestamp;
use crate::base::disk::DiskError;
use crate::settings::{self, Settings};

/// One connection to the queue.
pub struct Store {
    pub(super) database: Box<dyn Database>,
    pub(super) unlisted: Unlisted,
    /// `None` for a queue that is only looked at, copied to or kept nowhere.
    pub(super) data_dir: Option<PathBuf>,
    /// Once this connection has taken the queue into its data folder's custody.
    pub queue_id: Option<String>,
}

impl Store {
    fn on(database: impl Database + 'static) -> Self {
        Self { database: Box::new(database), unlisted: Unlisted::default(), data_dir: None, queue_id: None }
    }

    /// Opens the queue, and makes it if there has never been one. A server is not contacted until it is needed.
    pub fn create(settings: &Settings) -> Result<Self> {
        Self::connect(settings, true)
    }

    fn connect(settings: &Settings, may_create: bool) -> Result<Self> {
        let data_dir = Some(settings.data_dir.clone());
        let Some(database) = &settings.postgres else {
            return Ok(Self { data_dir, ..Self::on(sqlite::Sqlite::create(&settings.data_dir)?) });
        };
        let mut server = postgres::Postgres::new(database, &settings.base_dir)?;
        server.data_dir = data_dir.clone();
        server.may_create = may_create;
        Ok(Self { data_dir, ..Self::on(server) })
    }

    pub fn on_postgres(database: &settings::Database, base_dir: &Path) -> Result<Self> {
        Ok(Self::on(postgres::Postgres::new(database, base_dir)?))
    }

    /// Opens the queue if there is one, and makes nothing.
    pub fn open(settings: &Settings) -> Result<Option<Self>> {
        if settings.postgres.is_none() && !sqlite::Sqlite::exists(&settings.data_dir)? {
            return Ok(None);
        }
        let mut store = Self::connect(settings, false)?;
        match store.now() {
            Err(StoreError::Absent(_)) => Ok(None),
            reached => reached.map(|_| Some(store)),
        }
    }

    /// An SQLite queue of any format that is not in use, such as a backup. It is not changed.
    pub fn to_read(path: &Path) -> Result<Self> {
        Ok(Self::on(sqlite::Sqlite::to_read(path)?))
    }

    /// What [`Self::copy_to_file`] has written, in today's format.
    pub fn of_copy(path: &Path) -> Result<Self> {
        Ok(Self::on(sqlite::Sqlite::copy(path)?))
    }

    /// An empty queue that is kept nowhere, for asking questions before the first run.
    pub fn empty() -> Result<Self> {
        Ok(Self::on(sqlite::Sqlite::in_memory()?))
    }

    /// Where the queue is, without any password.
    pub fn place(&self) -> &str {
        self.database.place()
    }

    pub(super) fn data_dir(&self) -> Option<&Path> {
        self.data_dir.as_deref()
    }

    pub(super) fn url(&self) -> Option<String> {
        self.is_shared().then(|| self.place().into())
    }

    pub(super) fn note(&self) -> Result<Option<Note>> {
        Ok(self.data_dir.as_deref().map(Note::read).transpose()?.flatten())
    }

    /// Whether other daemons may be at work on the queue.
    pub fn is_shared(&self) -> bool {
        self.database.dialect().is_shared
    }

    /// The time by the one clock that all users of the queue share.
    pub fn now(&mut self) -> Result<Timestamp> {
        self.database.now()
    }

    /// Makes durable all that has been read, before anything is done on its strength. A process that was killed may
    /// not have synced it.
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

    /// Clears the queue's files of what was deleted. A queue of over `largest_to_rewrite` bytes is not written anew,
    /// since others wait meanwhile, and may keep scraps where rows have lain before.
    pub fn scrub(&mut self, largest_to_rewrite: u64) -> Result<()> {
        self.database.scrub(largest_to_rewrite)
    }

    pub fn begin(&mut self) -> Result<Transaction<'_>> {
        self.database.begin()?;
        Ok(Transaction {
            store: self,
            tallies: Tallies::default(),
            latest_timer: None,
            new_note: None,
            logbook: Vec::new(),
            is_open: true,
        })
    }

    pub(super) fn select<T>(
        &mut self,
        sql: &str,
        parameters: Vec<Cell>,
        read: impl Fn(Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.select_up_to(usize::MAX, sql, parameters, read)
    }

    /// Stops after the row that takes the text of all rows past `max_bytes`.
    pub(super) fn select_up_to<T>(
        &mut self,
        max_bytes: usize,
        sql: &str,
        parameters: Vec<Cell>,
        read: impl Fn(Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (mut found, mut bytes) = (Vec::new(), 0);
        self.database.run(sql, &mut [parameters].into_iter(), &mut |_, row| {
            bytes += row.cells().iter().map(|cell| cell.bytes().len()).sum::<usize>();
            found.push(read(row)?);
            Ok(if bytes < max_bytes { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        Ok(found)
    }

    /// The first row, if any, for each set of parameters.
    pub(super) fn look_up<'a, T>(
        &mut self,
        sql: &str,
        mut sets: impl ExactSizeIterator<Item = Vec<Cell<'a>>>,
        read: impl Fn(Row) -> Result<T>,
    ) -> Result<Vec<Option<T>>> {
        let mut found: Vec<_> = (0..sets.len()).map(|_| None).collect();
        if !found.is_empty() {
            self.database.look_up(sql, &mut sets, &mut |index, row| {
                found[index] = Some(read(row)?);
                Ok(ControlFlow::Break(()))
            })?;
        }
        Ok(found)
    }

    pub(super) fn execute<'a>(
        &mut self,
        sql: &str,
        sets: impl IntoIterator<Item = Vec<Cell<'a>>>,
    ) -> Result<()> {
        let mut sets = sets.into_iter().peekable();
        match sets.peek() {
            Some(_) => self.database.run(sql, &mut sets, &mut |_, _| Ok(ControlFlow::Continue(()))),
            None => Ok(()),
        }
    }

    pub(super) fn insert<'a>(
        &mut self,
        table: &Table,
        rows: impl IntoIterator<Item = Vec<Cell<'a>>>,
    ) -> Result<()> {
        let mut rows = rows.into_iter().peekable();
        if rows.peek().is_some() { self.database.insert(table, &mut rows, "") } else { Ok(()) }
    }
}

/// Dropping it without [`Transaction::commit`] rolls it back.
pub struct Transaction<'a> {
    store: &'a mut Store,
    /// Changes to the counts, written once at the end.
    pub(super) tallies: Tallies,
    /// When something in it was set to wait for a time, if anything was.
    pub(super) latest_timer: Option<Timestamp>,
    /// For the data folder, once this is committed. Its numbers are those from before the files that this adds.
    pub(super) new_note: Option<Note>,
    /// Likewise.
    pub logbook: Vec<logbook::Entry>,
    is_open: bool,
}

impl Transaction<'_> {
    /// Returns once all is on the disk. After an error it is not known whether it is.
    pub fn commit(mut self) -> Result<()> {
        if let Some(note) = &mut self.new_note {
            note.last.file_id += self.tallies.get(Tally::LastFileId);
            note.last.seq += self.tallies.get(Tally::LastSeq);
        }
        self.write_tallies()?;
        self.database.commit()?;
        self.is_open = false;
        if let Err(error) = self.write_beside_queue() {
            tracing::warn!("{error}; a restore could not rely on it");
        }
        Ok(())
    }

    /// What this writes matters only once the queue is lost, so no commit fails for it.
    fn write_beside_queue(&self) -> Result<(), DiskError> {
        let Some(data_dir) = &self.data_dir else { return Ok(()) };
        if let Some(note) = &self.new_note {
            note.write(data_dir)?;
        }
        logbook::append(data_dir, &self.logbook)
    }

    /// In the order of their keys, so that two transactions never wait for each other's rows.
    fn write_tallies(&mut self) -> Result<()> {
        let sql = "INSERT INTO tallies (kind, name, count) VALUES ($1, $2, $3) \
                   ON CONFLICT (kind, name) DO UPDATE SET count = tallies.count + excluded.count";
        let changes = std::mem::take(&mut self.tallies).into_changes();
        self.execute(sql, changes.map(|((kind, name), change)| cells![kind, name, change]))?;
        let sql = "INSERT INTO tallies (kind, name, count) VALUES ($1, $2, $3) \
                   ON CONFLICT (kind, name) DO UPDATE SET count = excluded.count WHERE tallies.count < excluded.count";
        let (kind, name) = Tally::LatestTimer.key();
        let row = self.latest_timer.map(|at| cells![kind, name, at]);
        self.execute(sql, row)
    }

    /// Takes the turn to admit files. Turns follow one another, so numbers become visible in rising order.
    pub fn take_intake_turn(&mut self) -> Result<()> {
        self.database.dialect().lock_intake.map_or(Ok(()), |lock| self.execute(lock, [cells![]]))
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
