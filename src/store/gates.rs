//! What holds each lane back: a pause, an outage or a rate. A lane with none of these has no row.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::codec::{decode, encode};
use super::database::cells;
use super::{Result, Store, Transaction};
use crate::order::life::Lane;

pub fn all<T: DeserializeOwned>(store: &mut Store) -> Result<Vec<(Lane, T)>> {
    store.select("SELECT stage, undo, state FROM gates", cells![], |mut row| {
        Ok((Lane { stage: row.take()?, undo: row.take::<i64>()? != 0 }, decode(row.take()?)?))
    })
}

pub fn lock(transaction: &mut Transaction) -> Result<()> {
    transaction.database.dialect().lock_gates.map_or(Ok(()), |lock| transaction.execute(lock, [cells![]]))
}

pub fn put(transaction: &mut Transaction, lane: &Lane, state: Option<&impl Serialize>) -> Result<()> {
    let Some(state) = state else {
        return transaction.execute(
            "DELETE FROM gates WHERE stage = $1 AND undo = $2",
            [cells![lane.stage.as_str(), lane.undo]],
        );
    };
    let sql = "INSERT INTO gates (stage, undo, state) VALUES ($1, $2, $3) \
               ON CONFLICT (stage, undo) DO UPDATE SET state = excluded.state";
    transaction.execute(sql, [cells![lane.stage.as_str(), lane.undo, encode(state)]])
}
