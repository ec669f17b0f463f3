//! Which refused files are about which order, so that the order's page can say so.

use super::database::cells;
use super::facts::{decode_findings, encode_findings};
use super::{Result, Store, Transaction};
use crate::order::check::finding::Finding;
use crate::order::queued::{FileId, RefusedFile, Seq};

/// Nothing is kept for an order that was pruned.
pub fn add(transaction: &mut Transaction, file_id: FileId, about: &[(Seq, Finding)]) -> Result<()> {
    let sql = "INSERT INTO refusals (seq, file_id, reason, reason_facts) \
               SELECT seq, $2, $3, $4 FROM orders WHERE seq = $1 ON CONFLICT DO NOTHING";
    let rows = about.iter().map(|(seq, finding)| {
        cells![*seq, file_id, finding.message.as_str(), encode_findings(std::slice::from_ref(finding))]
    });
    transaction.execute(sql, rows)
}

/// The latest few that no one has dealt with.
pub(super) fn open(store: &mut Store, seq: Seq) -> Result<Vec<RefusedFile>> {
    let sql = "SELECT file_id, reason, reason_facts FROM refusals JOIN files ON files.id = file_id \
               WHERE seq = $1 AND resolution IS NULL ORDER BY file_id DESC LIMIT 5";
    store.select(sql, cells![seq], |mut row| {
        let (file_id, words): (_, &str) = (row.take()?, row.take()?);
        let with_facts = decode_findings(row.take::<Option<&str>>()?.unwrap_or("[]"))?.pop();
        Ok(RefusedFile { file_id, reason: with_facts.unwrap_or_else(|| Finding::error("", words)) })
    })
}
