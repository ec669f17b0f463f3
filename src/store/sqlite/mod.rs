//! The queue in one SQLite file: write-ahead log, full sync, numbered migrations.

use std::fs::OpenOptions;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, TransactionBehavior};

use super::database::{Cell, Database, Dialect, EachRow, Row, Rows, Server};
use super::note::Note;
use super::tables::Table;
use super::tally::Tally;
use super::{Result, StoreError};
use crate::base::calendar::Timestamp;
use crate::base::disk::{self, Doing};
use crate::base::{fault, owner};

pub const FILE_NAME: &str = "queue.db";
/// The format of a queue is the number of these that were applied. Only ever add to the end.
const MIGRATIONS: [&str; 10] = [
    include_str!("migrations/0001_queue.sql"),
    include_str!("migrations/0002_whole_order.sql"),
    include_str!("migrations/0003_desk.sql"),
    include_str!("migrations/0004_answers.sql"),
    include_str!("migrations/0005_lighter_intake.sql"),
    include_str!("migrations/0006_typed_facts.sql"),
    include_str!("migrations/0007_years_in_service.sql"),
    include_str!("migrations/0008_shipments.sql"),
    include_str!("migrations/0009_more_syntaxes.sql"),
    include_str!("migrations/0010_clerks_desk.sql"),
];
/// "ODRP", which marks the file as ours.
const APPLICATION_ID: i32 = 0x4F44_5250;
const PATIENCE: Duration = Duration::from_secs(15);

/// SQLite's own handler sleeps ever longer, and would miss the short gaps that long work leaves for others.
fn wait_for_lock(tries: i32) -> bool {
    const PAUSE: Duration = Duration::from_millis(2);
    std::thread::sleep(PAUSE);
    PAUSE * tries.unsigned_abs() < PATIENCE
}

static DIALECT: Dialect = Dialect {
    is_shared: false,
    lock_intake: None,
    lock_gates: None,
    lock_orders: "",
    lock_free_orders: "",
    lock_rows: "",
    among: ("IN (", ")"),
    find: "instr",
    grams: "$2",
    search: |index, is_falling| {
        let direction = if is_falling { "DESC" } else { "ASC" };
        format!(
            "SELECT rowid FROM {index}($1) WHERE rowid > $2 AND rowid < $3 ORDER BY rowid {direction} LIMIT $4"
        )
    },
};

pub struct Sqlite {
    connection: Connection,
    place: String,
    seen_version: Option<i64>,
    /// The path and the inode of a queue in use.
    file: Option<(PathBuf, u64)>,
}

fn failed(place: &str, cause: impl ToString) -> StoreError {
    StoreError::Failed { place: place.into(), cause: cause.to_string() }
}

impl Sqlite {
    /// An empty file counts as none. It is not opened, for SQLite would then delete the log beside it.
    pub fn exists(data_dir: &Path) -> Result<bool> {
        let path = data_dir.join(FILE_NAME);
        let exists = inode_of(&path)?.is_some();
        if !exists {
            Note::allow_new_queue(data_dir, &path.display().to_string(), false)?;
        }
        Ok(exists)
    }

    pub fn create(data_dir: &Path) -> Result<Self> {
        let path = data_dir.join(FILE_NAME);
        // Closing any descriptor of the file drops this process's locks on it, so it is opened only if new.
        if !Self::exists(data_dir)? && !path.exists() {
            disk::make_folder(data_dir)?;
            // Orders hold personal data. SQLite gives its other files the mode of this one.
            let file = OpenOptions::new().append(true).create(true).mode(0o640).open(&path);
            owner::hand_over_file(&file.doing("create", &path)?);
            disk::sync_folder(data_dir)?;
        }
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let mut this = Self::on(Connection::open_with_flags(&path, flags), path.display().to_string())?;
        let format = this.format()?;
        if format == 0 {
            Note::allow_new_queue(data_dir, &this.place, false)?;
        } else {
            this.attempt(mark_if_backup)?;
        }
        this.attempt(configure)?;
        this.migrate_from(format)?;
        this.file = inode_of(&path)?.map(|inode| (path, inode));
        Ok(this)
    }

    pub fn in_memory() -> Result<Self> {
        let mut this = Self::on(Connection::open_in_memory(), "memory".into())?;
        this.attempt(configure)?;
        this.migrate_from(0)?;
        Ok(this)
    }

    /// A queue of any format, which is only read. Only what all formats have can be asked of it.
    pub fn to_read(path: &Path) -> Result<Self> {
        let this = Self::on(
            Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY),
            path.display().to_string(),
        )?;
        match this.format()? {
            0 => Err(failed(&this.place, "it is empty")),
            _ => Ok(this),
        }
    }

    /// A copy that is brought to today's format, and is still known for a backup afterwards.
    pub fn copy(path: &Path) -> Result<Self> {
        let mut this = Self::on(
            Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE),
            path.display().to_string(),
        )?;
        this.migrate_from(this.format()?)?;
        this.command("DELETE FROM moved")?;
        Ok(this)
    }

    fn on(connection: rusqlite::Result<Connection>, place: String) -> Result<Self> {
        let mut connection = connection.map_err(|error| failed(&place, error))?;
        connection.set_prepared_statement_cache_capacity(128);
        connection.busy_handler(Some(wait_for_lock)).map_err(|error| failed(&place, error))?;
        Ok(Self { connection, place, seen_version: None, file: None })
    }

    /// A file that is refused is left untouched.
    fn format(&self) -> Result<usize> {
        let keep_untouched = |untouched| {
            self.attempt(|connection| {
                connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, untouched)
            })
        };
        keep_untouched(true)?;
        let format = format_of(&self.connection, &self.place)?;
        keep_untouched(false)?;
        Ok(format)
    }

    fn migrate_from(&mut self, format: usize) -> Result<()> {
        if format == MIGRATIONS.len() {
            return Ok(());
        }
        let fail = |error| failed(&self.place, error);
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate).map_err(fail)?;
        // Another process may have been first.
        let format = format_of(&transaction, &self.place)?;
        let stamp =
            format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {}", MIGRATIONS.len());
        MIGRATIONS[format..]
            .iter()
            .chain([&stamp.as_str()])
            .try_for_each(|sql| transaction.execute_batch(sql))
            .map_err(fail)?;
        fault::point("migrating");
        transaction.commit().map_err(fail)
    }

    fn attempt<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        work(&self.connection).map_err(|error| failed(&self.place, error))
    }

    fn command(&self, sql: &str) -> Result<()> {
        self.attempt(|connection| connection.prepare_cached(sql)?.raw_execute().map(drop))
    }
}

/// `None` if there is no file, or an empty one.
fn inode_of(path: &Path) -> Result<Option<u64>> {
    match path.metadata() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
        facts => {
            Ok(Some(facts.doing("open", path)?).filter(|facts| facts.len() > 0).map(|facts| facts.ino()))
        }
    }
}

fn format_of(connection: &Connection, place: &str) -> Result<usize> {
    let sql = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) \
               FROM pragma_application_id, pragma_user_version";
    let marks = connection.query_row(sql, [], |row| <(i32, u32, u32)>::try_from(row));
    let (application, found, objects) = marks.map_err(|error| failed(place, error))?;
    let (found, known) = (found as usize, MIGRATIONS.len());
    if found > known {
        Err(StoreError::TooNew { place: place.into(), found, known })
    } else if application != APPLICATION_ID && objects > 0 {
        Err(failed(place, "it is another program's database"))
    } else {
        Ok(found)
    }
}

/// A queue in use always has a write-ahead log, and a backup of any release has none.
fn mark_if_backup(connection: &Connection) -> rusqlite::Result<()> {
    let journal: String = connection.query_row("PRAGMA journal_mode", [], |row| row.get(0))?;
    if journal != "wal" {
        connection.execute("INSERT OR REPLACE INTO tallies VALUES (?, ?, 1)", Tally::WasBackup.key())?;
    }
    Ok(())
}

fn configure(connection: &Connection) -> rusqlite::Result<()> {
    // Or a statement with a range or a limit among its parameters is compiled anew for each use.
    // With this, a partial index serves only where its condition is spelled out in the statement.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    // A larger cache or fewer checkpoints are no faster. Larger pages help a backlog, but delay a single file.
    let pragmas = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; \
                   PRAGMA journal_size_limit = 33554432; PRAGMA wal_autocheckpoint = 2000";
    let started = Instant::now();
    loop {
        // SQLite does not wait for the lock that a change of journal mode needs.
        match connection.execute_batch(pragmas) {
            Err(error)
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                    && started.elapsed() < PATIENCE =>
            {
                std::thread::sleep(Duration::from_millis(5));
            }
            result => return result,
        }
    }
}

fn bound<'a>(cells: &'a [Cell]) -> impl rusqlite::Params + 'a {
    rusqlite::params_from_iter(cells.iter().map(|cell| match cell {
        Cell::Null => ValueRef::Null,
        Cell::Int(value) => ValueRef::Integer(*value),
        Cell::Text(text) => ValueRef::Text(text.as_bytes()),
        Cell::Bytes(bytes) => ValueRef::Blob(bytes),
    }))
}

fn cell(value: ValueRef) -> Cell {
    match value {
        ValueRef::Null | ValueRef::Real(_) => Cell::Null,
        ValueRef::Integer(value) => value.into(),
        // A text that is damaged must fail its own row, and not the whole query.
        ValueRef::Text(bytes) => std::str::from_utf8(bytes).map_or(bytes.into(), Cell::from),
        ValueRef::Blob(bytes) => bytes.into(),
    }
}

impl Database for Sqlite {
    fn place(&self) -> &str {
        &self.place
    }

    fn dialect(&self) -> &'static Dialect {
        &DIALECT
    }

    fn server(&mut self) -> Result<Option<Server>> {
        Ok(None)
    }

    fn now(&mut self) -> Result<Timestamp> {
        Ok(Timestamp::now())
    }

    fn begin(&mut self) -> Result<()> {
        self.rollback();
        // SQLite would go on writing to a file that has no name any more.
        if let Some((path, inode)) = &self.file
            && inode_of(path)? != Some(*inode)
        {
            return Err(StoreError::Lost(self.place.clone()));
        }
        self.command("BEGIN IMMEDIATE")?;
        self.refuse_if_moved().inspect_err(|_| self.rollback())
    }

    fn refuse_if_moved(&self) -> Result<()> {
        let moved = self.attempt(|connection| {
            connection.prepare_cached("SELECT place FROM moved")?.query_row([], |row| row.get(0)).optional()
        })?;
        moved.map_or(Ok(()), |to| Err(StoreError::Moved { place: self.place.clone(), to }))
    }

    fn commit(&mut self) -> Result<()> {
        self.command("COMMIT")
    }

    fn rollback(&mut self) {
        if !self.connection.is_autocommit() {
            // If this fails, the next `begin` tries again and reports it.
            let _ = self.command("ROLLBACK");
        }
    }

    fn run(&mut self, sql: &str, sets: Rows, each: EachRow) -> Result<()> {
        let fail = |error| failed(&self.place, error);
        let mut statement = self.connection.prepare_cached(&sql.replace('$', "?")).map_err(fail)?;
        let width = statement.column_count();
        for (index, parameters) in sets.enumerate() {
            let mut rows = statement.query(bound(&parameters)).map_err(fail)?;
            while let Some(row) = rows.next().map_err(fail)? {
                let cells = (0..width)
                    .map(|column| row.get_ref(column).map(cell))
                    .collect::<rusqlite::Result<Vec<_>>>();
                if each(index, Row::new(&cells.map_err(fail)?))?.is_break() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Many rows go into one statement, which then opens the table and its indexes once for all.
    fn insert(&mut self, Table { name, columns }: &Table, rows: Rows, on_conflict: &str) -> Result<()> {
        const ROWS_AT_ONCE: usize = 32;
        let width = columns.split(',').count();
        let places = format!("({})", vec!["?"; width].join(","));
        // With OR FAIL no journal is kept to undo one statement. A failure ends the whole transaction anyway.
        let sql = |rows| {
            format!(
                "INSERT OR FAIL INTO {name} ({columns}) VALUES {} {on_conflict}",
                vec![&*places; rows].join(",")
            )
        };
        self.attempt(|connection| {
            let mut cells = Vec::new();
            let mut of_many = None;
            for row in rows {
                cells.extend(row);
                if cells.len() == width * ROWS_AT_ONCE {
                    let statement = match &mut of_many {
                        Some(statement) => statement,
                        none => none.insert(connection.prepare_cached(&sql(ROWS_AT_ONCE))?),
                    };
                    statement.execute(bound(&cells))?;
                    cells.clear();
                }
            }
            let mut of_one = connection.prepare_cached(&sql(1))?;
            for row in cells.chunks(width) {
                of_one.execute(bound(row))?;
            }
            Ok(())
        })
    }

    fn sync(&mut self) -> Result<()> {
        // SQLite takes no locks on the log itself, so opening and closing it here is harmless.
        let log = Path::new(self.connection.path().unwrap_or_default()).with_extension("db-wal");
        match std::fs::File::open(&log) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(()),
            file => Ok(file.and_then(|file| file.sync_data()).doing("sync", &log)?),
        }
    }

    /// SQLite has no signal between processes, but asking for this number reads only shared memory.
    fn wait_for_change(&mut self, at_most: Duration) -> Result<()> {
        const ASK_EVERY: Duration = Duration::from_millis(50);
        let started = Instant::now();
        loop {
            let version = self.attempt(|connection| {
                connection.prepare_cached("PRAGMA data_version")?.query_row([], |row| row.get(0))
            })?;
            if self.seen_version.replace(version) != Some(version) || started.elapsed() >= at_most {
                return Ok(());
            }
            std::thread::sleep(ASK_EVERY.min(at_most.saturating_sub(started.elapsed())));
        }
    }

    fn scrub(&mut self, largest_to_rewrite: u64) -> Result<()> {
        let size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
        let size: i64 = self.attempt(|connection| connection.query_row(size, [], |row| row.get(0)))?;
        if size.unsigned_abs() <= largest_to_rewrite {
            // A search index only notes its deletions, until it is merged.
            let rewrite = "INSERT INTO order_index (order_index) VALUES ('optimize'); \
                           INSERT INTO file_index (file_index) VALUES ('optimize'); VACUUM";
            self.attempt(|connection| connection.execute_batch(rewrite))?;
        }
        // It does not wait for another connection's checkpoint.
        for _ in 0..20 {
            let is_busy: bool = self.attempt(|connection| {
                connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))
            })?;
            if !is_busy {
                return Ok(());
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        Err(failed(&self.place, "a long read keeps what was deleted in its log; run this again"))
    }

    fn copy_to_file(&mut self, path: &Path) -> Result<()> {
        let path = ValueRef::Text(path.as_os_str().as_bytes());
        self.attempt(|connection| connection.execute("VACUUM INTO ?", [path]).map(drop))
    }
}
