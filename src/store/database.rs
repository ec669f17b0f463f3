//! The seam between the queue and a database. Statements number their parameters `$1`, `$2`.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use super::tables::Table;
use super::{Result, StoreError};
use crate::base::calendar::Timestamp;

pub trait Database: Send {
    fn place(&self) -> &str;
    fn dialect(&self) -> &'static Dialect;
    /// Rises each time that a server is connected to anew.
    fn session_number(&self) -> u64 {
        0
    }
    /// `None` for a file.
    fn server(&mut self) -> Result<Option<Server>>;
    fn now(&mut self) -> Result<Timestamp>;
    fn begin(&mut self) -> Result<()>;
    /// Fails if the queue was copied elsewhere, which only a file ever is.
    fn refuse_if_moved(&self) -> Result<()> {
        Ok(())
    }
    fn commit(&mut self) -> Result<()>;
    fn rollback(&mut self);
    /// Runs `sql` once for each set of parameters, without waiting for the server in between.
    /// `each` gets the number of the set and a row, and may end that set's rows early.
    fn run(&mut self, sql: &str, sets: Rows<'_, '_>, each: EachRow) -> Result<()>;
    /// As `run`, where only the first row of each set is wanted.
    fn look_up(&mut self, sql: &str, sets: Rows<'_, '_>, each: EachRow) -> Result<()> {
        self.run(sql, sets, each)
    }
    /// `on_conflict` is that clause of the statement, or empty.
    fn insert(&mut self, table: &Table, rows: Rows<'_, '_>, on_conflict: &str) -> Result<()>;
    fn sync(&mut self) -> Result<()>;
    fn wait_for_change(&mut self, at_most: Duration) -> Result<()>;
    /// A server's files are its own affair.
    fn scrub(&mut self, _largest_to_rewrite: u64) -> Result<()> {
        Ok(())
    }
    fn copy_to_file(&mut self, path: &Path) -> Result<()>;
}

/// What tells the queue on one server from a copy of it.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Server {
    /// It is another in a dump that was restored.
    pub schema: String,
    /// It is another after a failover, or after a recovery from the server's own backup.
    pub timeline: String,
}

pub type Rows<'i, 'a> = &'i mut dyn Iterator<Item = Vec<Cell<'a>>>;
pub type EachRow<'e> = &'e mut dyn FnMut(usize, Row) -> Result<ControlFlow<()>>;

/// The words in which the databases differ.
pub struct Dialect {
    pub is_shared: bool,
    /// Makes other transactions that admit files wait, where beginning one does not.
    pub lock_intake: Option<&'static str>,
    /// Likewise for those that change gates.
    pub lock_gates: Option<&'static str>,
    /// Ends a query whose rows of `orders` are about to be changed.
    pub lock_orders: &'static str,
    /// The same, passing over rows that another transaction has.
    pub lock_free_orders: &'static str,
    /// Ends a query whose rows are about to be changed.
    pub lock_rows: &'static str,
    /// What goes round a query to ask whether a value is among its results.
    pub among: (&'static str, &'static str),
    /// The function that finds one text in another.
    pub find: &'static str,
    /// The value for a search index of the grams in `$2`, under the number in `$1`.
    pub grams: &'static str,
    /// The query on an index, in falling order or not, for up to `$4` numbers between `$2` and `$3` with the grams in `$1`.
    pub search: fn(&str, bool) -> String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    Null,
    Int(i64),
    Text(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
}

impl Cell<'_> {
    /// Those of a text or a blob.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
            Self::Null | Self::Int(_) => &[],
        }
    }

    pub fn to_static(&self) -> Cell<'static> {
        match self {
            Self::Null => Cell::Null,
            Self::Int(value) => Cell::Int(*value),
            Self::Text(text) => Cell::Text(text.to_string().into()),
            Self::Bytes(bytes) => Cell::Bytes(bytes.to_vec().into()),
        }
    }
}

/// A row of parameters.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::store::database::Cell::from($value)),*] };
}
pub(super) use cells;

impl From<i64> for Cell<'_> {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<usize> for Cell<'_> {
    fn from(value: usize) -> Self {
        Self::Int(value.try_into().unwrap_or(i64::MAX))
    }
}

impl From<bool> for Cell<'_> {
    fn from(value: bool) -> Self {
        Self::Int(value.into())
    }
}

impl From<Timestamp> for Cell<'_> {
    fn from(value: Timestamp) -> Self {
        Self::Int(value.0)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(value: &'a str) -> Self {
        Self::Text(value.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(value: String) -> Self {
        Self::Text(value.into())
    }
}

impl<'a> From<&'a [u8]> for Cell<'a> {
    fn from(value: &'a [u8]) -> Self {
        Self::Bytes(value.into())
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// A row of results, whose cells are taken in order.
pub struct Row<'r, 'a>(std::slice::Iter<'r, Cell<'a>>);

impl<'r, 'a> Row<'r, 'a> {
    pub fn new(cells: &'r [Cell<'a>]) -> Self {
        Self(cells.iter())
    }

    pub fn cells(&self) -> &'r [Cell<'a>] {
        self.0.as_slice()
    }

    pub fn take<T: FromCell<'r>>(&mut self) -> Result<T> {
        self.0
            .next()
            .and_then(T::from_cell)
            .ok_or_else(|| StoreError::Damaged("a column has the wrong type".into()))
    }
}

pub trait FromCell<'r>: Sized {
    fn from_cell(cell: &'r Cell) -> Option<Self>;
}

impl FromCell<'_> for i64 {
    fn from_cell(cell: &Cell) -> Option<Self> {
        if let Cell::Int(value) = cell { Some(*value) } else { None }
    }
}

impl FromCell<'_> for Timestamp {
    fn from_cell(cell: &Cell) -> Option<Self> {
        i64::from_cell(cell).map(Self)
    }
}

impl<'r> FromCell<'r> for &'r str {
    fn from_cell(cell: &'r Cell) -> Option<Self> {
        if let Cell::Text(text) = cell { Some(text) } else { None }
    }
}

impl FromCell<'_> for String {
    fn from_cell(cell: &Cell) -> Option<Self> {
        <&str>::from_cell(cell).map(Self::from)
    }
}

impl<'r> FromCell<'r> for &'r [u8] {
    fn from_cell(cell: &'r Cell) -> Option<Self> {
        if let Cell::Bytes(bytes) = cell { Some(bytes) } else { None }
    }
}

impl<const N: usize> FromCell<'_> for [u8; N] {
    fn from_cell(cell: &Cell) -> Option<Self> {
        <&[u8]>::from_cell(cell)?.try_into().ok()
    }
}

impl<'r, T: FromCell<'r>> FromCell<'r> for Option<T> {
    fn from_cell(cell: &'r Cell) -> Option<Self> {
        if *cell == Cell::Null { Some(None) } else { T::from_cell(cell).map(Some) }
    }
}

/// A `WHERE` clause that grows a condition at a time.
#[derive(Default)]
pub struct Conditions<'a> {
    clauses: Vec<String>,
    pub parameters: Vec<Cell<'a>>,
}

impl<'a> Conditions<'a> {
    /// Adds `clause` if there is a `value`, which takes the place of each `?` in it.
    pub fn add(&mut self, clause: &str, value: Option<impl Into<Cell<'a>>>) {
        if let Some(value) = value {
            self.parameters.push(value.into());
            self.clauses.push(clause.replace('?', &format!("${}", self.parameters.len())));
        }
    }

    /// The parameters with another value in place of the first, for asking the same of many rows.
    pub fn with_first(&self, value: i64) -> Vec<Cell<'a>> {
        let mut parameters = self.parameters.clone();
        parameters[0] = value.into();
        parameters
    }

    pub fn add_if(&mut self, wanted: bool, clause: &str) {
        self.clauses.extend(wanted.then(|| clause.into()));
    }

    pub fn sql(&self) -> String {
        if self.clauses.is_empty() { String::new() } else { format!("WHERE {}", self.clauses.join(" AND ")) }
    }
}
