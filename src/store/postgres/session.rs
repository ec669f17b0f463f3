//! One connection to the server, from its settings and migrations to its statements.

use std::collections::HashMap;
use std::error::Error;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bytes::BytesMut;
use futures_util::future::try_join_all;
use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::sync::Notify;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::{IsNull, ToSql, Type, to_sql_checked};
use tokio_postgres::{AsyncMessage, Client, Config, Statement};

use super::address::Address;
use crate::base::fault;
use crate::base::text::with_causes;
use crate::store::StoreError;
use crate::store::database::{Cell, EachRow, Row, Rows, Server};
use crate::store::tables::Table;

/// The format of a queue is the number of these that were applied. Only ever add to the end.
pub const MIGRATIONS: [&str; 10] = [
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
/// A server that says nothing for this long is given up, and connected to anew.
const PATIENCE: Duration = Duration::from_secs(45);
const ROWS_AT_ONCE: usize = 2048;
const BYTES_AT_ONCE: usize = 1 << 20;
/// A message of more than that is given time to arrive on a line as slow as this.
const SLOWEST_BYTES_A_SECOND: usize = 256 << 10;

/// A paused daemon loses its locks within ten seconds. Every statement is written for an index, and
/// a plan made while the tables were empty must not scan them once they are not.
const SET_UP: &str = "
    SET search_path = orderdrop; SET client_min_messages = warning; SET default_transaction_isolation = 'read committed';
    SET idle_in_transaction_session_timeout = '10s'; SET tcp_user_timeout = '10s'; SET lock_timeout = '30s';
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off; SET jit = off;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

pub enum Fault {
    Server(String),
    TooNew(usize),
    /// The words follow "the database".
    Unfit(String),
    /// Whoever took the rows failed, or forbade a new queue.
    Ours(StoreError),
}

impl From<tokio_postgres::Error> for Fault {
    fn from(error: tokio_postgres::Error) -> Self {
        // The server's detail line may quote an order.
        Self::Server(error.as_db_error().map_or_else(|| with_causes(&error), |said| said.message().into()))
    }
}

async fn patiently<T>(answer: impl Future<Output = Result<T, tokio_postgres::Error>>) -> Result<T, Fault> {
    within(PATIENCE, answer).await
}

async fn within<T>(
    patience: Duration,
    answer: impl Future<Output = Result<T, tokio_postgres::Error>>,
) -> Result<T, Fault> {
    Ok(tokio::time::timeout(patience, answer)
        .await
        .map_err(|_| Fault::Server("the server does not answer".into()))??)
}

/// Whether the server may take a connection without TLS where it refused this one, as libpq would then try.
fn may_be_for_tls(error: &tokio_postgres::Error) -> bool {
    error.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION) || error.to_string().contains("TLS")
}

pub struct Session {
    client: Client,
    statements: HashMap<String, Statement>,
    notified: Arc<Notify>,
    has_been_warned: Arc<AtomicBool>,
    is_listening: bool,
}

impl Session {
    /// To the first host that answers and is fit.
    pub async fn connect(
        address: &Address,
        allow_new_queue: impl Fn() -> Result<(), StoreError>,
    ) -> Result<Self, Fault> {
        let mut complaints = Vec::new();
        for host in &address.hosts {
            match Self::connect_to(host, address).await {
                Ok(session) => return session.set_up(address, allow_new_queue).await,
                Err(Fault::Server(complaint)) => complaints.push(complaint),
                Err(fault) => return Err(fault),
            }
        }
        Err(Fault::Server(complaints.join("; the next host: ")))
    }

    async fn connect_to(host: &Config, Address { tls, connect_within, .. }: &Address) -> Result<Self, Fault> {
        let connecting = async {
            let refusal = match host.connect(tls.clone()).await {
                Err(error) if host.get_ssl_mode() == SslMode::Prefer && may_be_for_tls(&error) => error,
                connected => return connected,
            };
            host.clone().ssl_mode(SslMode::Disable).connect(tls.clone()).await.map_err(|_| refusal)
        };
        let (client, mut connection) = within(*connect_within, connecting).await?;
        let notified = Arc::new(Notify::new());
        let has_been_warned = Arc::new(AtomicBool::new(false));
        let (notify, warn) = (notified.clone(), has_been_warned.clone());
        tokio::spawn(async move {
            let mut messages = stream::poll_fn(|context| connection.poll_message(context));
            while let Some(Ok(message)) = messages.next().await {
                match message {
                    AsyncMessage::Notice(_) => warn.store(true, Ordering::Relaxed),
                    _ => notify.notify_one(),
                }
            }
            notify.notify_one();
        });
        Ok(Self { client, statements: HashMap::new(), notified, has_been_warned, is_listening: false })
    }

    async fn set_up(
        self,
        address: &Address,
        allow_new_queue: impl Fn() -> Result<(), StoreError>,
    ) -> Result<Self, Fault> {
        // A trigger keeps a release that does not say this from writing.
        self.command(&format!("SET orderdrop.format = {}; {SET_UP}", MIGRATIONS.len())).await?;
        // A server that has restarted shows the commits that were still waiting for its standby.
        self.confirm(address).await?;
        let format = self.format().await?;
        if format == 0 {
            allow_new_queue().map_err(Fault::Ours)?;
        }
        if format < MIGRATIONS.len() {
            self.check_encoding(format > 0).await?;
            self.migrate().await?;
        }
        Ok(self)
    }

    /// Returns once the synchronous standby, if there is one, has all that this session can see. The log is sent in
    /// order, so it is enough that it has one more record.
    pub async fn confirm(&self, address: &Address) -> Result<(), Fault> {
        let has_standby =
            "SELECT WHERE current_setting('synchronous_standby_names') <> '' AND NOT pg_is_in_recovery()";
        if !self.has(has_standby).await? {
            return Ok(());
        }
        self.has_been_warned.store(false, Ordering::Relaxed);
        let record = self.client.batch_execute("SELECT pg_logical_emit_message(true, 'orderdrop', '')");
        match tokio::time::timeout(address.connect_within, record).await {
            Ok(Ok(())) if !self.has_been_warned.load(Ordering::Relaxed) => return Ok(()),
            Ok(done) => done?,
            Err(_) => {
                // Or each try would leave a process on the server, until it has no connections left.
                let _ = within(
                    address.connect_within,
                    self.client.cancel_token().cancel_query(address.tls.clone()),
                )
                .await;
            }
        }
        Err(Fault::Server("its synchronous standby does not confirm what is written".into()))
    }

    /// A commit that wrote nothing does not wait for the standby, though it may have read what the standby lacks. One
    /// whose wait an administrator has cancelled succeeds with a warning.
    pub async fn commit(&self, has_written: bool, address: &Address) -> Result<(), Fault> {
        self.has_been_warned.store(false, Ordering::Relaxed);
        self.command(if has_written { "NOTIFY orderdrop; COMMIT" } else { "COMMIT" }).await?;
        if has_written && !self.has_been_warned.load(Ordering::Relaxed) {
            return Ok(());
        }
        self.confirm(address).await
    }

    /// A queue that is there already must go on opening.
    async fn check_encoding(&self, has_queue: bool) -> Result<(), Fault> {
        let encoding: String =
            patiently(self.client.query_one("SHOW server_encoding", &[])).await?.try_get(0)?;
        let why = format!(
            "has the encoding {encoding}, which cannot hold every name; use one made with `createdb --encoding UTF8`"
        );
        match encoding.as_str() {
            "UTF8" => {}
            _ if has_queue => tracing::warn!("the database {why}, and move the queue there with pg_dump"),
            _ => return Err(Fault::Unfit(why)),
        }
        Ok(())
    }

    /// The server counts the time in which a message arrives as idle, so a large one gets more of it.
    async fn send_chunk<T>(
        &self,
        chunk: &[Vec<Cell<'_>>],
        sending: impl Future<Output = Result<T, tokio_postgres::Error>>,
    ) -> Result<T, Fault> {
        let bytes: usize = chunk.iter().flatten().map(|cell| cell.bytes().len()).sum();
        if bytes <= 2 * BYTES_AT_ONCE {
            return patiently(sending).await;
        }
        let patience = PATIENCE + Duration::from_secs((bytes / SLOWEST_BYTES_A_SECOND) as u64);
        self.command(&format!("SET LOCAL idle_in_transaction_session_timeout = '{}s'", patience.as_secs()))
            .await?;
        let sent = within(patience, sending).await?;
        self.command("SET LOCAL idle_in_transaction_session_timeout = '10s'").await?;
        Ok(sent)
    }

    async fn has(&self, sql: &str) -> Result<bool, Fault> {
        Ok(!patiently(self.client.query_typed(sql, &[])).await?.is_empty())
    }

    pub async fn server(&self) -> Result<Server, Fault> {
        // A new cluster may number its tables as the old one did. A provider may withhold the cluster's id.
        let may_ask =
            self.has("SELECT WHERE has_function_privilege('pg_control_system()', 'EXECUTE')").await?;
        let cluster = if may_ask { "(SELECT system_identifier FROM pg_control_system())" } else { "0" };
        let sql = format!(
            "SELECT concat({cluster}, ' ', to_regclass('orderdrop.migrations')::oid), left(pg_walfile_name(pg_current_wal_lsn()), 8)"
        );
        let row = patiently(self.client.query_typed_one(&sql, &[])).await?;
        Ok(Server { schema: row.try_get(0)?, timeline: row.try_get(1)? })
    }

    async fn format(&self) -> Result<usize, Fault> {
        if !self
            .has("SELECT FROM pg_tables WHERE schemaname = 'orderdrop' AND tablename = 'migrations'")
            .await?
        {
            return Ok(0);
        }
        let applied: i64 = patiently(self.client.query_one("SELECT count(*) FROM orderdrop.migrations", &[]))
            .await?
            .try_get(0)?;
        Some(applied as usize)
            .filter(|format| *format <= MIGRATIONS.len())
            .ok_or(Fault::TooNew(applied as usize))
    }

    /// Daemons that start together take turns here, and all but the first find nothing to do.
    async fn migrate(&self) -> Result<(), Fault> {
        self.command("SELECT pg_advisory_lock(1329877584, 1)").await?;
        let mut script = String::from("BEGIN; SET LOCAL enable_seqscan = on; SET LOCAL work_mem = '64MB';");
        // An administrator may have made the schema, and withheld the right to make one.
        if !self.has("SELECT FROM pg_namespace WHERE nspname = 'orderdrop'").await? {
            script += "CREATE SCHEMA orderdrop;";
        }
        script += "CREATE TABLE IF NOT EXISTS orderdrop.migrations (number bigint PRIMARY KEY);";
        for (number, migration) in (1..).zip(MIGRATIONS).skip(self.format().await?) {
            script += &format!("{migration}\nINSERT INTO migrations VALUES ({number});");
        }
        self.command(&script).await?;
        fault::point("migrating");
        self.command("COMMIT; SELECT pg_advisory_unlock(1329877584, 1)").await
    }

    /// Whether the server has closed the connection since it was last used.
    pub async fn is_lost(&self) -> bool {
        // Once to hear of it, and once for the connection's task to act on it.
        for _ in 0..2 {
            tokio::task::yield_now().await;
        }
        self.client.is_closed()
    }

    pub async fn command(&self, sql: &str) -> Result<(), Fault> {
        patiently(self.client.batch_execute(sql)).await
    }

    async fn prepare(&mut self, sql: &str) -> Result<Statement, Fault> {
        const MAX_STATEMENTS: usize = 128;
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        } else if self.statements.len() == MAX_STATEMENTS {
            self.statements.clear();
        }
        let statement = patiently(self.client.prepare(sql)).await?;
        Ok(self.statements.entry(sql.into()).or_insert(statement).clone())
    }

    pub async fn run(&mut self, sql: &str, sets: Rows<'_, '_>, each: EachRow<'_>) -> Result<(), Fault> {
        let (statement, mut done) = (self.prepare(sql).await?, 0);
        while let Some(chunk) = next_chunk(sets) {
            let sent =
                try_join_all(chunk.iter().map(|parameters| self.client.query_raw(&statement, parameters)));
            for (index, rows) in (done..).zip(self.send_chunk(&chunk, sent).await?) {
                // All rows are taken even when they are not wanted, since an error may come after them.
                let (mut rows, mut is_wanted) = (pin!(rows), true);
                while let Some(row) = patiently(rows.try_next()).await? {
                    is_wanted =
                        is_wanted && each(index, Row::new(&cells(&row)?)).map_err(Fault::Ours)?.is_continue();
                }
            }
            done += chunk.len();
        }
        Ok(())
    }

    /// The first row of `sql` for each set, in one statement, which spares the server starting it for each.
    pub async fn look_up_together(
        &mut self,
        sql: &str,
        sets: Rows<'_, '_>,
        each: EachRow<'_>,
    ) -> Result<(), Fault> {
        let single = self.prepare(sql).await?;
        let width = single.params().len();
        let names: Vec<_> = (1..=width).map(|place| format!("p{place}")).collect();
        let for_one = (1..=width).rev().fold(sql.to_owned(), |sql, place| {
            sql.replace(&format!("${place}"), &format!("wanted.p{place}"))
        });
        let together = format!(
            "SELECT found.*, wanted.number FROM {} WITH ORDINALITY AS wanted ({}, number), \
             LATERAL (SELECT * FROM ({for_one}) AS candidates LIMIT 1) AS found",
            unnest(single.params().iter()),
            names.join(", ")
        );
        let statement = self.prepare(&together).await?;
        let mut done = 0;
        while let Some(chunk) = next_chunk(sets) {
            let sent = self.client.query_raw(&statement, by_column(&chunk));
            let mut rows = pin!(self.send_chunk(&chunk, sent).await?);
            while let Some(row) = patiently(rows.try_next()).await? {
                let number: i64 = row.get(row.len() - 1);
                let cells = cells(&row)?;
                let _ = each(done + number as usize - 1, Row::new(&cells[..cells.len() - 1]))
                    .map_err(Fault::Ours)?;
            }
            done += chunk.len();
        }
        Ok(())
    }

    /// One array for each column. Unlike COPY, this never leaves the server waiting for a paused daemon.
    pub async fn insert(
        &mut self,
        Table { name, columns }: &Table,
        rows: Rows<'_, '_>,
        on_conflict: &str,
    ) -> Result<(), Fault> {
        let shape = self.prepare(&format!("SELECT {columns} FROM {name}")).await?;
        let arrays = unnest(shape.columns().iter().map(|column| column.type_()));
        let statement = self
            .prepare(&format!("INSERT INTO {name} ({columns}) SELECT * FROM {arrays} {on_conflict}"))
            .await?;
        while let Some(chunk) = next_chunk(rows) {
            self.send_chunk(&chunk, self.client.execute_raw(&statement, by_column(&chunk))).await?;
        }
        Ok(())
    }

    pub async fn wait_for_notice(&mut self, at_most: Duration) -> Result<(), Fault> {
        // Something may have changed before the listening began.
        if !std::mem::replace(&mut self.is_listening, true) {
            return self.command("LISTEN orderdrop").await;
        }
        let _ = tokio::time::timeout(at_most, self.notified.notified()).await;
        Ok(())
    }
}

/// The rows that are given as one array for each of these columns.
fn unnest<'t>(types: impl Iterator<Item = &'t Type>) -> String {
    let arrays: Vec<_> = (1..).zip(types).map(|(place, of)| format!("${place}::{of}[]")).collect();
    format!("unnest({})", arrays.join(", "))
}

fn by_column<'c, 'a>(rows: &'c [Vec<Cell<'a>>]) -> Vec<Vec<&'c Cell<'a>>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| &row[column]).collect()).collect()
}

fn next_chunk<'a>(rows: Rows<'_, 'a>) -> Option<Vec<Vec<Cell<'a>>>> {
    let (mut chunk, mut bytes) = (Vec::new(), 0);
    while chunk.len() < ROWS_AT_ONCE
        && bytes < BYTES_AT_ONCE
        && let Some(row) = rows.next()
    {
        bytes += row.iter().map(|cell| cell.bytes().len()).sum::<usize>();
        chunk.push(row);
    }
    (!chunk.is_empty()).then_some(chunk)
}

fn cells(row: &tokio_postgres::Row) -> Result<Vec<Cell<'_>>, tokio_postgres::Error> {
    let cell = |(index, column): (usize, &tokio_postgres::Column)| match *column.type_() {
        Type::INT8 => row.try_get::<_, Option<i64>>(index).map(Cell::from),
        Type::TEXT => row.try_get::<_, Option<&str>>(index).map(Cell::from),
        Type::BYTEA => row.try_get::<_, Option<&[u8]>>(index).map(Cell::from),
        _ => Ok(Cell::Null),
    };
    row.columns().iter().enumerate().map(cell).collect()
}

impl ToSql for Cell<'_> {
    fn to_sql(&self, kind: &Type, out: &mut BytesMut) -> Result<IsNull, Box<dyn Error + Sync + Send>> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Int(value) => value.to_sql_checked(kind, out),
            Self::Text(text) => text.to_sql_checked(kind, out),
            Self::Bytes(bytes) => bytes.to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}
