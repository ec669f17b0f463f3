//! The outbox for alerts and copies of history. A notice is kept in the transaction of its cause.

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

impl Store {
    pub fn first_notice(&mut self, channel: &str) -> Result<Option<Notice>> {
        Ok(self.select(SELECT, cells![channel, 1_i64], notice)?.pop())
    }
}

impl Transaction<'_> {
    pub fn add_notices(&mut self, notices: &[(String, serde_json::Value)], now: Timestamp) -> Result<()> {
        self.insert(
            &NOTICES,
            notices.iter().map(|(channel, body)| cells![channel.as_str(), now, now, 0_i64, encode(body)]),
        )
    }

    /// The oldest notices of a channel, which no one else can change until the transaction ends.
    pub fn lock_notices(&mut self, channel: &str, limit: usize) -> Result<Vec<Notice>> {
        let sql = format!("{SELECT} {}", self.database.dialect().lock_rows);
        self.select(&sql, cells![channel, limit], notice)
    }

    pub fn postpone_notice(&mut self, id: i64, until: Timestamp, attempts: i64) -> Result<()> {
        self.execute(
            "UPDATE notices SET not_before = $2, attempts = $3 WHERE id = $1",
            [cells![id, until, attempts]],
        )
    }

    pub fn delete_notices(&mut self, notices: &[Notice]) -> Result<()> {
        self.execute("DELETE FROM notices WHERE id = $1", notices.iter().map(|notice| cells![notice.id]))
    }
}
