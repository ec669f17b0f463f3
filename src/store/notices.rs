//! The outbox for alerts, copies of history and the answers that no stage sends. A notice is kept in the transaction of its cause.

use super::codec::{decode, encode};
use super::database::{Row, cells};
use super::tables::NOTICES;
use super::{Result, Store, Transaction};
use crate::base::calendar::Timestamp;

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub id: i64,
    pub at: Timestamp,
    /// On the first notice of a channel: until when the channel is taken, or rests after a failure.
    pub not_before: Timestamp,
    pub attempts: i64,
    pub body: serde_json::Value,
}

const SELECT: &str =
    "SELECT id, at, not_before, attempts, body FROM notices WHERE channel = $1 ORDER BY id LIMIT $2";

fn notice(mut row: Row) -> Result<Notice> {
    Ok(Notice {
        id: row.take()?,
        at: row.take()?,
        not_before: row.take()?,
        attempts: row.take()?,
        body: decode(row.take()?)?,
    })
}

pub fn first(store: &mut Store, channel: &str) -> Result<Option<Notice>> {
    Ok(store.select(SELECT, cells![channel, 1_i64], notice)?.pop())
}

/// For each channel, whether it has any.
pub fn are_waiting(store: &mut Store, channels: &[String]) -> Result<Vec<bool>> {
    let sets = channels.iter().map(|channel| cells![channel.as_str()]);
    let found =
        store.look_up("SELECT id FROM notices WHERE channel = $1 ORDER BY id LIMIT 1", sets, |_| Ok(()))?;
    Ok(found.iter().map(Option::is_some).collect())
}

pub fn add(
    transaction: &mut Transaction,
    notices: &[(String, serde_json::Value)],
    now: Timestamp,
) -> Result<()> {
    if !notices.is_empty() {
        transaction.latest_timer = Some(now);
    }
    transaction.insert(
        &NOTICES,
        notices.iter().map(|(channel, body)| cells![channel.as_str(), now, now, 0_i64, encode(body)]),
    )
}

/// The oldest notices of a channel, which no one else can change until the transaction ends.
pub fn lock(transaction: &mut Transaction, channel: &str, limit: usize) -> Result<Vec<Notice>> {
    let sql = format!("{SELECT} {}", transaction.database.dialect().lock_rows);
    transaction.select(&sql, cells![channel, limit], notice)
}

pub fn postpone(transaction: &mut Transaction, id: i64, until: Timestamp, attempts: i64) -> Result<()> {
    transaction.execute(
        "UPDATE notices SET not_before = $2, attempts = $3 WHERE id = $1",
        [cells![id, until, attempts]],
    )
}

pub fn delete(transaction: &mut Transaction, notices: &[Notice]) -> Result<()> {
    transaction.execute("DELETE FROM notices WHERE id = $1", notices.iter().map(|notice| cells![notice.id]))
}

/// For after the clock was set back.
pub fn bring_forward(transaction: &mut Transaction, now: Timestamp) -> Result<()> {
    transaction.execute("UPDATE notices SET not_before = $1 WHERE not_before > $1", [cells![now]])?;
    transaction.execute("UPDATE notices SET at = $1 WHERE at > $1", [cells![now]])
}
