//! Every file that a source has accepted, by its digest. Pruning leaves this.
//!
//! Digests are spread evenly, so listing a batch's would rewrite a page of the table for each. They
//! are therefore listed later, many at once. Until then a file is in its receipt alone, and each
//! connection keeps enough of those digests in memory to tell when it must list them first.

use super::codec::{decode, encode};
use super::database::{Row, cells};
use super::tables::ACCEPTED_FILES;
use super::{FileRecord, Outcome, Result, Sha256, Store, Tally, Transaction, counts};
use crate::order::queued::{FileId, Seq};

/// Bounds a connection's memory, and the receipts that a new connection must read.
const MOST_UNLISTED: usize = 30_000;
/// A batch more than [`MOST_UNLISTED`], since each round of listing rewrites most pages of the table.
const FILES_AT_ONCE: usize = 32_000;
const BYTES_AT_ONCE: usize = 4 << 20;
const ACCEPTED_AFTER: &str = "FROM files WHERE id > $1 AND outcome = 'accepted' AND sha256 IS NOT NULL";

struct Entry {
    file_id: FileId,
    sha256: Sha256,
    source: String,
    /// As it is stored.
    orders: String,
}

/// For each file, by its digest and source, the orders of the same bytes if they were accepted before.
/// If one of them may be among those that are not listed, it lists them all first.
/// The transaction must have the turn to admit files, and must not have added any yet.
pub fn before(transaction: &mut Transaction, files: &[(&Sha256, &str)]) -> Result<Vec<Option<Vec<Seq>>>> {
    read_unlisted(transaction)?;
    let unlisted = &transaction.unlisted;
    if unlisted.digests_held() >= MOST_UNLISTED || files.iter().any(|(sha256, _)| unlisted.may_have(sha256)) {
        list_all(transaction)?;
    }
    let sql = "SELECT orders FROM accepted_files WHERE digest = $1 AND source = $2";
    let sets = files.iter().map(|(sha256, source)| cells![short(sha256), *source]);
    transaction.look_up(sql, sets, |mut row| decode(row.take()?))
}

fn read_unlisted(store: &mut Store) -> Result<()> {
    let listed = counts::of(store, Tally::LastListedFile)?;
    let last = counts::of(store, Tally::LastFileId)?;
    let read_up_to = store.unlisted.keep_what_holds(store.database.session_number(), listed);
    if read_up_to < last {
        let sql = format!("SELECT substr(sha256, 1, 8) {ACCEPTED_AFTER}");
        let digests = store.select(&sql, cells![read_up_to], |mut row| row.take())?;
        store.unlisted.extend_to(last, digests);
    }
    Ok(())
}

pub fn are_all_listed(store: &mut Store) -> Result<bool> {
    Ok(counts::of(store, Tally::LastListedFile)? >= counts::of(store, Tally::LastFileId)?)
}

pub(super) fn list_all(transaction: &mut Transaction) -> Result<()> {
    while !are_all_listed(transaction)? {
        list_some(transaction, FILES_AT_ONCE)?;
    }
    Ok(())
}

/// Lists the oldest of the files that are not listed yet.
pub fn list_some(transaction: &mut Transaction, most_files: usize) -> Result<()> {
    transaction.take_intake_turn()?;
    let listed = counts::of(transaction, Tally::LastListedFile)?;
    let sql = format!("SELECT id, sha256, source, orders {ACCEPTED_AFTER} ORDER BY id LIMIT $2");
    let entries = transaction.select_up_to(BYTES_AT_ONCE, &sql, cells![listed, most_files], entry)?;
    let reached = match entries.last() {
        Some(last) => last.file_id,
        None => counts::of(transaction, Tally::LastFileId)?,
    };
    write(transaction, entries)?;
    counts::set(transaction, Tally::LastListedFile, reached)
}

/// A file that grows after it was accepted is known by both its digests, though its receipt keeps only the new one.
/// The transaction must have the turn to admit files.
pub(super) fn note_growth(
    transaction: &mut Transaction,
    receipt: &FileRecord,
    new_digest: &Sha256,
) -> Result<()> {
    if receipt.outcome != Outcome::Accepted {
        return Ok(());
    }
    let is_listed = receipt.id <= counts::of(transaction, Tally::LastListedFile)?;
    let digests = receipt.sha256.filter(|_| !is_listed).into_iter().chain([*new_digest]);
    let entry = |sha256| Entry {
        file_id: receipt.id,
        sha256,
        source: receipt.source.clone(),
        orders: encode(&receipt.orders),
    };
    write(transaction, digests.map(entry).collect())
}

fn entry(mut row: Row) -> Result<Entry> {
    Ok(Entry { file_id: row.take()?, sha256: Sha256(row.take()?), source: row.take()?, orders: row.take()? })
}

fn write(transaction: &mut Transaction, mut entries: Vec<Entry>) -> Result<()> {
    // In any other order each would need its page read anew.
    entries.sort_unstable_by(|one, other| {
        (one.sha256.0, &one.source, other.file_id).cmp(&(other.sha256.0, &other.source, one.file_id))
    });
    // One statement must not change a row twice, and the latest file counts.
    entries.dedup_by(|one, other| one.sha256 == other.sha256 && one.source == other.source);
    if entries.is_empty() {
        return Ok(());
    }
    let mut rows = entries
        .iter()
        .map(|entry| cells![short(&entry.sha256), entry.source.as_str(), entry.orders.as_str()]);
    let on_conflict = "ON CONFLICT (digest, source) DO UPDATE SET orders = excluded.orders";
    transaction.database.insert(&ACCEPTED_FILES, &mut rows, on_conflict)
}

fn short(sha256: &Sha256) -> &[u8] {
    &sha256.0[..16]
}
