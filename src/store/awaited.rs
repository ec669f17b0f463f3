//! The orders of refused files that have yet to arrive sound.

use super::database::{Cell, cells};
use super::{Result, Transaction};
use crate::order::compare::identity::Identity;
use crate::order::queued::FileId;

/// An order as a file brought it.
pub struct Sent<'a> {
    pub file_id: FileId,
    pub source: &'a str,
    pub identity: &'a Identity,
    pub names_buyer: bool,
    pub is_test: bool,
}

const SAME_ORDER: &str = "FROM awaited WHERE order_id = $1 AND source = $2 AND (sender = $3 OR length(sender) = 0) \
                          AND file_id < $4 AND coalesce(is_test, $5) = $5";

fn key<'a>(Sent { file_id, source, identity, is_test, .. }: &'a Sent) -> Vec<Cell<'a>> {
    cells![identity.order_id.as_str(), *source, &identity.sender[..], *file_id, *is_test]
}

/// Whether an earlier file with this order was refused, and no one has dealt with that.
pub fn has(transaction: &mut Transaction, order: &Sent) -> Result<bool> {
    Ok(!transaction
        .select(&format!("SELECT file_id {SAME_ORDER} LIMIT 1"), key(order), |_| Ok(()))?
        .is_empty())
}

pub fn add(transaction: &mut Transaction, refused: &[Sent]) -> Result<()> {
    let sql = "INSERT INTO awaited (order_id, source, sender, file_id, is_test) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING";
    let rows = refused.iter().map(|Sent { file_id, source, identity, names_buyer, is_test }| {
        let sender = if *names_buyer { &identity.sender[..] } else { &[] };
        cells![identity.order_id.as_str(), *source, sender, *file_id, *is_test]
    });
    transaction.execute(sql, rows)
}

pub fn are_there_any(transaction: &mut Transaction) -> Result<bool> {
    Ok(!transaction.select("SELECT file_id FROM awaited LIMIT 1", cells![], |_| Ok(()))?.is_empty())
}

/// Returns the refused files that now await nothing, each with the file that brought its last order.
pub fn strike_off(transaction: &mut Transaction, arrived: &[Sent]) -> Result<Vec<(FileId, FileId)>> {
    let found =
        transaction.look_up(&format!("SELECT file_id {SAME_ORDER}"), arrived.iter().map(key), |_| Ok(()))?;
    let mut complete = Vec::new();
    for (order, _) in arrived.iter().zip(found).filter(|(_, found)| found.is_some()) {
        let sql = format!("DELETE {SAME_ORDER} RETURNING file_id");
        for file_id in transaction.select(&sql, key(order), |mut row| row.take::<FileId>())? {
            let sql = "SELECT file_id FROM awaited WHERE file_id = $1 LIMIT 1";
            if transaction.select(sql, cells![file_id], |_| Ok(()))?.is_empty() {
                complete.push((file_id, order.file_id));
            }
        }
    }
    Ok(complete)
}

/// For a file that was dealt with in another way.
pub(super) fn forget(transaction: &mut Transaction, file_id: FileId) -> Result<()> {
    transaction.execute("DELETE FROM awaited WHERE file_id = $1", [cells![file_id]])
}
