//! Senders' changes and cancellations: those that were tied to an order, and those that came before theirs.

use super::codec::{decode, decode_order, encode, encode_order};
use super::database::{Row, cells};
use super::tables::CHANGES;
use super::{Result, Store, Transaction};
use crate::order::change::{KnownChange, OrderChange};
use crate::order::compare::identity::Identity;
use crate::order::queued::{FileId, Seq};

/// The seq of a change whose order has not arrived.
const EARLY: Seq = 0;

/// A change's file, and its place in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChangeId {
    pub file_id: FileId,
    pub number: i64,
}

fn stored(mut row: Row) -> Result<(ChangeId, KnownChange)> {
    let id = ChangeId { file_id: row.take()?, number: row.take()? };
    let is_open = row.take::<i64>()? != 0;
    let head: OrderChange = decode(row.take()?)?;
    let change = OrderChange { order: decode_order(row.take()?)?, ..head };
    Ok((id, KnownChange { change, is_open }))
}

/// With a seq it is open, and without one it waits for its order.
pub fn add(
    transaction: &mut Transaction,
    id: ChangeId,
    identity: &Identity,
    seq: Option<Seq>,
    change: &OrderChange,
) -> Result<()> {
    let row = cells![
        id.file_id,
        id.number,
        identity.order_id.as_str(),
        &identity.sender[..],
        seq.unwrap_or(EARLY),
        seq.is_some(),
        encode(change),
        encode_order(&change.order)
    ];
    transaction.insert(&CHANGES, [row])
}

/// In the order of their arrival.
pub fn of_order(store: &mut Store, seq: Seq) -> Result<Vec<(ChangeId, KnownChange)>> {
    let sql =
        "SELECT file_id, number, is_open, head, body FROM changes WHERE seq = $1 ORDER BY file_id, number";
    store.select(sql, cells![seq], stored)
}

/// Marks all of an order's changes as decided.
pub fn close(transaction: &mut Transaction, seq: Seq) -> Result<()> {
    transaction.execute("UPDATE changes SET is_open = 0 WHERE seq = $1", [cells![seq]])
}

pub fn close_one(transaction: &mut Transaction, id: ChangeId) -> Result<()> {
    transaction.execute(
        "UPDATE changes SET is_open = 0 WHERE file_id = $1 AND number = $2",
        [cells![id.file_id, id.number]],
    )
}

/// The orders that have a change on which no one has decided.
pub fn undecided(store: &mut Store) -> Result<Vec<Seq>> {
    store.select("SELECT DISTINCT seq FROM changes WHERE is_open = 1 ORDER BY seq", cells![], |mut row| {
        row.take()
    })
}

/// For each identity, whether a change waits for an order of that id.
pub fn have_early(store: &mut Store, identities: &[&Identity]) -> Result<Vec<bool>> {
    if store.select("SELECT 1 FROM changes WHERE seq = $1 LIMIT 1", cells![EARLY], |_| Ok(()))?.is_empty() {
        return Ok(vec![false; identities.len()]);
    }
    let sets = identities.iter().map(|identity| cells![EARLY, identity.order_id.as_str()]);
    let found =
        store.look_up("SELECT 1 FROM changes WHERE seq = $1 AND order_id = $2 LIMIT 1", sets, |_| Ok(()))?;
    Ok(found.iter().map(Option::is_some).collect())
}

/// Removes and returns those that wait for this order.
pub fn take_early(
    transaction: &mut Transaction,
    identity: &Identity,
) -> Result<Vec<(ChangeId, KnownChange)>> {
    let sql = "DELETE FROM changes WHERE seq = $1 AND order_id = $2 AND sender = $3 \
               RETURNING file_id, number, is_open, head, body";
    transaction.select(sql, cells![EARLY, identity.order_id.as_str(), &identity.sender[..]], stored)
}

pub fn has_early_in_file(store: &mut Store, file_id: FileId) -> Result<bool> {
    let sql = "SELECT 1 FROM changes WHERE file_id = $1 AND seq = $2 LIMIT 1";
    Ok(!store.select(sql, cells![file_id, EARLY], |_| Ok(()))?.is_empty())
}

/// For files that are deleted.
pub(super) fn forget_early(transaction: &mut Transaction, files: impl Iterator<Item = FileId>) -> Result<()> {
    transaction
        .execute("DELETE FROM changes WHERE file_id = $1 AND seq = $2", files.map(|id| cells![id, EARLY]))
}
