//! Deleting orders, and what files hold of them. Identities stay, so that a resend is still a duplicate.

use super::database::{Row, cells};
use super::facts::encode_reason;
use super::search::Index;
use super::{FileRecord, Result, Store, Tally, Transaction, changes, files, marks, orders, revisions};
use crate::base::calendar::{Date, Timestamp};
use crate::order::life::State;
use crate::order::queued::{FileId, Seq};
use crate::order::reason::Cause;

/// Deletes up to `limit` orders beyond `after` that reached `state` before `cutoff`, and returns their seqs. An order
/// stays for as long as its back order does, whose answers need it.
pub fn delete_finished(
    transaction: &mut Transaction,
    state: State,
    cutoff: Timestamp,
    after: Seq,
    limit: usize,
) -> Result<Vec<Seq>> {
    assert!(state.is_final(), "an unfinished order is never deleted");
    let sql = "DELETE FROM orders WHERE seq IN \
               (SELECT seq FROM orders WHERE state = $1 AND changed_at < $2 AND seq > $3 \
               AND seq NOT IN (SELECT seq FROM changes WHERE is_open = 1) \
        AND NOT EXISTS (SELECT 1 FROM answers WHERE answers.seq = orders.seq AND answers.state = 'owed' \
        AND (says NOT IN ('accepted', 'shipped') OR is_correction = 1)) \
               AND NOT EXISTS (SELECT 1 FROM marks WHERE mark = 'untold' AND marks.seq = orders.seq) \
               AND NOT EXISTS (SELECT 1 FROM back_orders WHERE previous = orders.seq) ORDER BY seq LIMIT $4) RETURNING seq";
    let seqs: Vec<Seq> =
        transaction.select(sql, cells![state.as_str(), cutoff, after, limit], |mut row| row.take())?;
    transaction.tallies.add(Tally::Orders(state), -(seqs.len() as i64));
    delete_belongings(transaction, &seqs)?;
    Ok(seqs)
}

fn delete_belongings(transaction: &mut Transaction, seqs: &[Seq]) -> Result<()> {
    for table in ["history", "changes", "refusals", "answers", "back_orders"] {
        transaction
            .execute(&format!("DELETE FROM {table} WHERE seq = $1"), seqs.iter().map(|&seq| cells![seq]))?;
    }
    marks::remove_all(transaction, seqs)?;
    revisions::keep_only_fingerprints(transaction, seqs)?;
    Index::Orders.remove(transaction, seqs)
}

/// An order that has finished or is set aside, if it is still there.
pub fn delete_order(transaction: &mut Transaction, seq: Seq) -> Result<()> {
    let progress = orders::remains(transaction, seq)?.map(|(_, progress)| progress);
    let sql = "DELETE FROM orders WHERE seq = $1 RETURNING state, due, (SELECT source FROM files WHERE id = file_id)";
    let read = |mut row: Row| {
        Ok((
            row.take::<String>()?,
            row.take::<Option<&str>>()?.and_then(Date::from_iso),
            row.take::<String>()?,
        ))
    };
    let Some((state, due, source)) = transaction.select(sql, cells![seq], read)?.pop() else { return Ok(()) };
    let state = State::ALL.into_iter().find(|known| known.as_str() == state).unwrap_or(State::Queued);
    let mut stages: Vec<String> = Vec::new();
    if !state.is_final() {
        stages = transaction.select(
            "DELETE FROM steps WHERE seq = $1 RETURNING stage",
            cells![seq],
            |mut row| row.take(),
        )?;
    }
    if let Some(day) = due {
        transaction.tallies.add(Tally::Due(day), -1);
    }
    match progress {
        Some(progress) => orders::count(transaction, &source, &progress, -1),
        None => {
            transaction.tallies.add(Tally::Orders(state), -1);
            transaction.tallies.add(Tally::FromSource(&source), -i64::from(!state.is_final()));
            for stage in &stages {
                transaction.tallies.add(Tally::AtStage(stage, state), -1);
            }
        }
    }
    delete_belongings(transaction, &[seq])
}

/// Those that have changed the order, or were refused for what they say of it.
pub fn later_files_of(store: &mut Store, seq: Seq) -> Result<Vec<FileId>> {
    let sql = "SELECT file_id FROM changes WHERE seq = $1 UNION SELECT file_id FROM refusals WHERE seq = $1 \
               UNION SELECT file_id FROM revisions WHERE seq = $1 AND file_id IS NOT NULL";
    store.select(sql, cells![seq], |mut row| row.take())
}

/// Leaves of a file only its numbers and the `mentions` that the record has now. Its other orders need its row.
pub fn empty_file(transaction: &mut Transaction, file: &FileRecord) -> Result<()> {
    let id = || [cells![file.id]];
    if file.resolution.is_some() {
        // A person's reason may name the customer.
        let (words, facts) = encode_reason(Some(&Cause::Erased.into()));
        transaction.execute(
            "UPDATE files SET resolution = $2, resolution_facts = $3 WHERE id = $1",
            [cells![file.id, words, facts]],
        )?;
    }
    files::resolve(transaction, file.id, &Cause::Erased.into(), None)?;
    let row = cells![file.id, format!("erased-{}", file.id)];
    transaction.execute("UPDATE files SET name = $2, findings = '[]', shelf = NULL WHERE id = $1", [row])?;
    files::set_mentions(transaction, file)?;
    changes::forget_early(transaction, [file.id].into_iter())?;
    Index::Files.remove(transaction, &[file.id])?;
    transaction.execute("DELETE FROM answers WHERE file_id = $1 AND seq IS NULL", id())?;
    transaction.execute("DELETE FROM enclosures WHERE file_id = $1", id())?;
    transaction.execute("DELETE FROM originals WHERE file_id = $1", id())
}
