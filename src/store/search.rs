//! The search indexes. They are filled after intake and only narrow a search down: each order or
//! file that they give, or that they do not have yet, is then looked at itself.

use super::database::cells;
use super::{Result, Store, Tally, Transaction, counts};
use crate::order::queued::Seq;

/// More would only slow a search down that these have narrowed enough.
const MOST_GRAMS_ASKED: usize = 24;
const CANDIDATES_AT_ONCE: usize = 64;
/// The entry of a rejected file has this too, which is beyond all grams.
pub const OF_REJECTED: u32 = 1 << 23;

/// The entry of an order has this too, which is likewise beyond all grams. It is stored, so it must never change.
pub fn of_source(name: &str) -> u32 {
    1 << 23 | crc32fast::hash(name.as_bytes()) >> 9
}

#[derive(Clone, Copy, PartialEq)]
pub enum Index {
    Orders,
    Files,
}

impl Index {
    fn table(self) -> &'static str {
        match self {
            Self::Orders => "order_index",
            Self::Files => "file_index",
        }
    }

    /// The last number that intake has given out.
    pub fn last_number(self, store: &mut Store) -> Result<i64> {
        counts::of(store, if self == Self::Orders { Tally::LastSeq } else { Tally::LastFileId })
    }

    pub fn filled_up_to(self, store: &mut Store) -> Result<i64> {
        self.ask_how_far(store, "")
    }

    /// Likewise, and has other daemons wait with filling it until the transaction ends.
    pub fn lock(self, transaction: &mut Transaction) -> Result<i64> {
        let lock = transaction.database.dialect().lock_rows;
        self.ask_how_far(transaction, lock)
    }

    fn ask_how_far(self, store: &mut Store, lock: &str) -> Result<i64> {
        let sql = format!("SELECT up_to FROM indexed WHERE name = $1 {lock}");
        Ok(store.select(&sql, cells![self.table()], |mut row| row.take())?.pop().unwrap_or(0))
    }

    pub fn note_filled_up_to(self, transaction: &mut Transaction, number: i64) -> Result<()> {
        transaction.execute("UPDATE indexed SET up_to = $2 WHERE name = $1", [cells![self.table(), number]])
    }

    /// Each entry is a number that is not in it yet, and its grams.
    pub fn add(self, transaction: &mut Transaction, entries: &[(i64, Vec<u32>)]) -> Result<()> {
        let grams = transaction.database.dialect().grams;
        let sql = format!("INSERT INTO {} (rowid, grams) VALUES ($1, {grams})", self.table());
        transaction.execute(&sql, entries.iter().map(|(number, grams)| cells![*number, spelled(grams)]))
    }

    pub fn remove(self, transaction: &mut Transaction, numbers: &[i64]) -> Result<()> {
        let sql = format!("DELETE FROM {} WHERE rowid = $1", self.table());
        transaction.execute(&sql, numbers.iter().map(|&number| cells![number]))
    }
}

fn spelled(grams: &[u32]) -> String {
    grams.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
}

/// `revision` is any number that the order has not used for this.
pub fn note_revision(transaction: &mut Transaction, seq: Seq, revision: i64) -> Result<()> {
    let sql = "INSERT INTO unindexed_revisions (seq, revision) VALUES ($1, $2) ON CONFLICT DO NOTHING";
    transaction.execute(sql, [cells![seq, revision]])
}

/// The orders whose entries are out of date.
pub fn revised(store: &mut Store) -> Result<Vec<Seq>> {
    store.select("SELECT DISTINCT seq FROM unindexed_revisions", cells![], |mut row| row.take())
}

/// Whoever calls this must then read the orders anew, and index them in the same transaction.
pub fn forget_revisions(transaction: &mut Transaction, seqs: &[Seq]) -> Result<()> {
    transaction.execute("DELETE FROM unindexed_revisions WHERE seq = $1", seqs.iter().map(|&seq| cells![seq]))
}

/// The numbers that are worth a look, a few at a time.
pub(super) struct Candidates {
    index: Index,
    grams: String,
    filled_up_to: i64,
    revised: Vec<Seq>,
    /// What is left to search lies between these two.
    after: i64,
    before: i64,
    is_falling: bool,
}

impl Candidates {
    pub fn new(
        store: &mut Store,
        index: Index,
        mut grams: Vec<u32>,
        (after, before): (Option<i64>, Option<i64>),
        is_falling: bool,
    ) -> Result<Self> {
        grams.truncate(MOST_GRAMS_ASKED);
        let end = index.last_number(store)? + 1;
        Ok(Self {
            index,
            // The index knows nothing of words that are too short to have a gram.
            filled_up_to: if grams.is_empty() { 0 } else { index.filled_up_to(store)? },
            grams: spelled(&grams),
            revised: if index == Index::Orders { revised(store)? } else { Vec::new() },
            after: after.unwrap_or(0).clamp(0, end),
            before: before.unwrap_or(end).clamp(0, end),
            is_falling,
        })
    }

    /// Spares a look at each of the many other files that a common word is in.
    pub fn keep_to_rejected(&mut self) {
        self.grams += &format!(" {OF_REJECTED}");
    }

    /// In the order that was asked for; `None` when there are no more.
    pub fn next(&mut self, store: &mut Store) -> Result<Option<Vec<i64>>> {
        if self.after + 1 >= self.before {
            return Ok(None);
        }
        let first = if self.is_falling { self.before - 1 } else { self.after + 1 };
        let (mut numbers, end) = if first > self.filled_up_to {
            let after = self.after.max(self.filled_up_to);
            (self.ask_table(store, after)?, if self.is_falling { after + 1 } else { self.before - 1 })
        } else {
            let before = self.before.min(self.filled_up_to + 1);
            (self.ask_index(store, before)?, if self.is_falling { self.after + 1 } else { before - 1 })
        };
        let reached = numbers.get(CANDIDATES_AT_ONCE - 1).copied().unwrap_or(end);
        let passed = first.min(reached)..=first.max(reached);
        numbers.extend(self.revised.iter().filter(|seq| passed.contains(seq)));
        numbers.sort_unstable();
        numbers.dedup();
        if self.is_falling {
            numbers.reverse();
            self.before = reached;
        } else {
            self.after = reached;
        }
        Ok(Some(numbers))
    }

    /// Numbers have gaps of millions after a restore, so they cannot simply be counted through.
    fn ask_table(&self, store: &mut Store, after: i64) -> Result<Vec<i64>> {
        let (table, number) = if self.index == Index::Orders { ("orders", "seq") } else { ("files", "id") };
        let direction = if self.is_falling { "DESC" } else { "ASC" };
        let sql = format!(
            "SELECT {number} FROM {table} WHERE {number} > $1 AND {number} < $2 ORDER BY {number} {direction} LIMIT $3"
        );
        store.select(&sql, cells![after, self.before, CANDIDATES_AT_ONCE], |mut row| row.take())
    }

    fn ask_index(&self, store: &mut Store, before: i64) -> Result<Vec<i64>> {
        let sql = (store.database.dialect().search)(self.index.table(), self.is_falling);
        store.select(&sql, cells![self.grams.as_str(), self.after, before, CANDIDATES_AT_ONCE], |mut row| {
            row.take()
        })
    }
}
