//! Which refused files are about which order, so that the order's page can say so.

use super::database::cells;
use super::{Result, Store, Transaction};
use crate::order::queued::{FileId, RefusedFile, Seq};

/// Nothing is kept for an order that was pruned.
pub fn add(transaction: &mut Transaction, file_id: FileId, about: &[(Seq, String)]) -> Result<()> {
    let sql = "INSERT INTO refusals (seq, file_id, reason) SELECT seq, $2, $3 FROM orders WHERE seq = $1 \
               ON CONFLICT DO NOTHING";
    transaction.execute(sql, about.iter().map(|(seq, reason)| cells![*seq, file_id, reason.as_str()]))
}

/// The latest few that no one has dealt with.
pub(super) fn open(store: &mut Store, seq: Seq) -> Result<Vec<RefusedFile>> {
    let sql = "SELECT file_id, reason FROM refusals JOIN files ON files.id = file_id \
               WHERE seq = $1 AND resolution IS NULL ORDER BY file_id DESC LIMIT 5";
    store.select(sql, cells![seq], |mut row| Ok(RefusedFile { file_id: row.take()?, reason: row.take()? }))
}
