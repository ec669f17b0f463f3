//! Reading the counts, which cost the same at any size of queue.

use super::database::cells;
use super::tally::hour_of;
use super::{Result, Store, Tallies, Tally, Transaction};
use crate::base::calendar::{Date, Timestamp};

/// All counts but those of due days; of the hourly ones, those from `hours_from` on.
pub fn all(store: &mut Store, hours_from: Timestamp) -> Result<Tallies> {
    let sql = "SELECT kind, name, count FROM tallies WHERE kind < 'hour' \
               UNION ALL SELECT kind, name, count FROM tallies WHERE kind > 'hour' AND kind < 'wanted' \
               UNION ALL SELECT kind, name, count FROM tallies WHERE kind = 'hour' AND name >= $1";
    let rows = store
        .select(sql, cells![hour_of(hours_from)], |mut row| Ok(((row.take()?, row.take()?), row.take()?)))?;
    Ok(Tallies(rows.into_iter().collect()))
}

pub fn of(store: &mut Store, tally: Tally) -> Result<i64> {
    let (kind, name) = tally.key();
    let sql = "SELECT count FROM tallies WHERE kind = $1 AND name = $2";
    Ok(store.select(sql, cells![kind, name], |mut row| row.take())?.pop().unwrap_or(0))
}

/// At once, and not as a change at the end of the transaction.
pub(super) fn set(transaction: &mut Transaction, tally: Tally, count: i64) -> Result<()> {
    let (kind, name) = tally.key();
    let sql = "INSERT INTO tallies (kind, name, count) VALUES ($1, $2, $3) \
               ON CONFLICT (kind, name) DO UPDATE SET count = excluded.count";
    transaction.execute(sql, [cells![kind, name, count]])
}

/// For a tally that is an instant. Says whether this one is later than what it had.
pub fn raise(transaction: &mut Transaction, tally: Tally, to: Timestamp) -> Result<bool> {
    let (kind, name) = tally.key();
    let sql = "INSERT INTO tallies (kind, name, count) VALUES ($1, $2, $3) \
               ON CONFLICT (kind, name) DO UPDATE SET count = excluded.count WHERE tallies.count < excluded.count RETURNING 1";
    Ok(!transaction.select(sql, cells![kind, name, to], |_| Ok(()))?.is_empty())
}

/// How many unfinished orders must ship by `day`, or should have.
pub fn due_by(store: &mut Store, day: Date) -> Result<i64> {
    let (kind, name) = Tally::Due(day).key();
    let sql = "SELECT CAST(coalesce(sum(count), 0) AS bigint) FROM tallies WHERE kind = $1 AND name <= $2";
    Ok(store.select(sql, cells![kind, name], |mut row| row.take())?.pop().unwrap_or(0))
}

pub fn reset_latest_timer(transaction: &mut Transaction, now: Timestamp) -> Result<()> {
    let (kind, name) = Tally::LatestTimer.key();
    transaction.latest_timer = None;
    transaction
        .execute("UPDATE tallies SET count = $3 WHERE kind = $1 AND name = $2", [cells![kind, name, now]])
}
