//! The queue on PostgreSQL, which does all the coordinating between daemons.
//!
//! The connection is made when it is needed, and made anew after any fault, but never in the
//! middle of a transaction.

mod address;
mod session;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::runtime::{Builder, Runtime};

use super::database::{Database, Dialect, EachRow, Rows, Server};
use super::note::Note;
use super::tables::Table;
use super::{Result, StoreError};
use crate::base::calendar::Timestamp;
use crate::settings;
use address::Address;
use session::{Fault, MIGRATIONS, Session};

static DIALECT: Dialect = Dialect {
    is_shared: true,
    // The first number is "ODRP".
    lock_intake: Some("SELECT pg_advisory_xact_lock(1329877584, 2)"),
    lock_gates: Some("SELECT pg_advisory_xact_lock(1329877584, 3)"),
    lock_orders: "FOR UPDATE OF orders",
    lock_free_orders: "FOR UPDATE OF orders SKIP LOCKED",
    lock_rows: "FOR UPDATE",
    among: ("= ANY (ARRAY(", "))"),
    find: "strpos",
    grams: "string_to_array($2, ' ')::integer[] || block_of($1)",
    search: |index, is_falling| {
        format!("SELECT * FROM search_index('{index}', $1, $2, $3, {is_falling}, $4)")
    },
};

pub struct Postgres {
    place: String,
    settings: settings::Database,
    base_dir: PathBuf,
    /// The data folder whose queue this should be.
    pub data_dir: Option<PathBuf>,
    /// Whether the schema is made if there is none. One that is made too early spoils a `pg_restore`.
    pub may_create: bool,
    session: Option<(Session, Address)>,
    session_number: u64,
    /// Whether a transaction is open, and whether it has written.
    transaction: Option<bool>,
    /// Drives this connection alone, on the caller's thread. It is `None` only while being dropped.
    runtime: Option<Runtime>,
}

impl Postgres {
    pub fn new(database: &settings::Database, base_dir: &Path) -> Result<Self> {
        let place = database.url.to_string();
        Address::new(database, base_dir).map_err(StoreError::Settings)?;
        let runtime = Builder::new_current_thread().enable_all().build();
        let runtime =
            runtime.map_err(|error| StoreError::Failed { place: place.clone(), cause: error.to_string() })?;
        Ok(Self {
            place,
            settings: database.clone(),
            base_dir: base_dir.into(),
            data_dir: None,
            may_create: true,
            session: None,
            session_number: 0,
            transaction: None,
            runtime: Some(runtime),
        })
    }

    fn with_session<T>(
        &mut self,
        work: impl AsyncFnOnce(&mut Session, &Address) -> Result<T, Fault>,
    ) -> Result<T> {
        let Self {
            place,
            settings,
            base_dir,
            data_dir,
            may_create,
            session,
            session_number,
            transaction,
            runtime,
        } = self;
        let allow_new_queue = || {
            if let Some(data_dir) = &*data_dir {
                Note::allow_new_queue(data_dir, place, true)?;
            }
            if *may_create { Ok(()) } else { Err(StoreError::Absent(place.clone())) }
        };
        let done = runtime.as_ref().expect("it is not being dropped").block_on(async {
            let (mut current, address) = match session.take() {
                Some(open) if transaction.is_some() || !open.0.is_lost().await => open,
                _ if transaction.is_some() => return Err(Fault::Server("the connection was lost".into())),
                _ => {
                    *session_number += 1;
                    // Read anew each time, since the password or a certificate may have been changed.
                    let address = Address::new(settings, base_dir).map_err(Fault::Server)?;
                    (Session::connect(&address, allow_new_queue).await?, address)
                }
            };
            let done = work(&mut current, &address).await;
            *session = done.is_ok().then_some((current, address));
            if session.is_none() {
                // Lets the connection close now, and with it the transaction and its locks.
                tokio::time::sleep(Duration::from_millis(1)).await;
            }
            done
        });
        done.map_err(|fault| match fault {
            Fault::Server(cause) => StoreError::Failed { place: place.clone(), cause },
            Fault::TooNew(found) => {
                StoreError::TooNew { place: place.clone(), found, known: MIGRATIONS.len() }
            }
            Fault::Unfit(why) => StoreError::Settings(format!("the database at {place} {why}")),
            Fault::Ours(error) => error,
        })
    }

    fn command(&mut self, sql: &str) -> Result<()> {
        self.with_session(async |session, _| session.command(sql).await)
    }
}

impl Drop for Postgres {
    /// A plain drop of a runtime is not allowed in async code, which a pool may be dropped in.
    fn drop(&mut self) {
        self.runtime.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

impl Database for Postgres {
    fn place(&self) -> &str {
        &self.place
    }

    fn dialect(&self) -> &'static Dialect {
        &DIALECT
    }

    fn session_number(&self) -> u64 {
        self.session_number
    }

    fn server(&mut self) -> Result<Option<Server>> {
        self.with_session(async |session, _| session.server().await.map(Some))
    }

    fn now(&mut self) -> Result<Timestamp> {
        let mut now = Timestamp::default();
        self.run(
            "SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint",
            &mut [vec![]].into_iter(),
            &mut |_, mut row| {
                now = row.take()?;
                Ok(ControlFlow::Continue(()))
            },
        )?;
        Ok(now)
    }

    fn begin(&mut self) -> Result<()> {
        self.command("BEGIN")?;
        self.transaction = Some(false);
        Ok(())
    }

    fn commit(&mut self) -> Result<()> {
        let has_written = self.transaction == Some(true);
        let committed =
            self.with_session(async |session, address| session.commit(has_written, address).await);
        self.transaction = None;
        committed
    }

    fn rollback(&mut self) {
        if self.transaction.is_some() {
            // If this fails the connection is dropped, which rolls back as well.
            let _ = self.command("ROLLBACK");
        }
        self.transaction = None;
    }

    fn run(&mut self, sql: &str, sets: Rows, each: EachRow) -> Result<()> {
        self.transaction = self.transaction.map(|has_written| has_written || !sql.starts_with("SELECT"));
        self.with_session(async |session, _| session.run(sql, sets, each).await)
    }

    fn look_up(&mut self, sql: &str, sets: Rows, each: EachRow) -> Result<()> {
        const MANY: usize = 16;
        let only_reads = sql.starts_with("SELECT") && !sql.contains(" FOR ");
        if only_reads && sets.size_hint().0 >= MANY {
            self.with_session(async |session, _| session.look_up_together(sql, sets, each).await)
        } else {
            self.run(sql, sets, each)
        }
    }

    fn insert(&mut self, table: &Table, rows: Rows, on_conflict: &str) -> Result<()> {
        self.transaction = self.transaction.map(|_| true);
        self.with_session(async |session, _| session.insert(table, rows, on_conflict).await)
    }

    /// The server shows nothing that it has not synced itself, but may show what its standby lacks.
    fn sync(&mut self) -> Result<()> {
        self.with_session(async |session, address| session.confirm(address).await)
    }

    fn wait_for_change(&mut self, at_most: Duration) -> Result<()> {
        self.with_session(async |session, _| session.wait_for_notice(at_most).await)
    }

    fn copy_to_file(&mut self, _: &Path) -> Result<()> {
        Err(StoreError::Settings(
            "this queue is on PostgreSQL; back it up with `pg_dump --format=custom --schema=orderdrop`"
                .into(),
        ))
    }
}
