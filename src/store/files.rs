//! Receipts and original bytes.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::codec::{decode, encode};
use super::database::{Conditions, Row, cells};
use super::tables::{FILES, ORIGINALS, PENDING_MOVES};
use super::{
    Outcome, Receipt, Result, Sha256, Store, StoreError, Tally, Transaction, Whereabouts, changes, identities,
};
use crate::order::finding::Finding;
use crate::order::queued::{FileId, Seq};

pub struct NewFile<'a> {
    pub receipt: &'a Receipt,
    pub bytes: Option<&'a [u8]>,
    pub whereabouts: Option<&'a Whereabouts>,
    pub sighting: Option<&'a Sha256>,
}

#[derive(Clone, Default)]
pub struct FileQuery {
    pub outcome: Option<Outcome>,
    pub only_open: bool,
    /// Part of the name, in any letter case.
    pub name: Option<String>,
    /// The page starts after this id, or before it if `newest_first`.
    pub cursor: Option<FileId>,
    pub newest_first: bool,
    pub limit: usize,
}

pub(super) fn path_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}

pub(super) fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

pub(super) fn receipt(row: &mut Row) -> Result<Receipt> {
    let (id, source, name, outcome): (_, _, _, &str) = (row.take()?, row.take()?, row.take()?, row.take()?);
    let outcome = Outcome::ALL.into_iter().find(|known| known.as_str() == outcome);
    let receipt = Receipt {
        id,
        source,
        name,
        outcome: outcome.ok_or_else(|| StoreError::Damaged(format!("the outcome of file {id}")))?,
        sha256: row.take::<Option<_>>()?.map(Sha256),
        size: row.take::<i64>()?.unsigned_abs(),
        received_at: row.take()?,
        orders: decode(row.take()?)?,
        findings: decode(row.take()?)?,
        shelf: row.take::<Option<_>>()?.map(path_of),
        replay_of: row.take()?,
        replayed_as: row.take()?,
        resolution: row.take()?,
    };
    row.take::<Option<&[u8]>>().map(|_sighting| receipt)
}

pub fn list(store: &mut Store, query: &FileQuery) -> Result<Vec<Receipt>> {
    let (beyond, direction) = if query.newest_first { ("id < ?", "DESC") } else { ("id > ?", "ASC") };
    let mut conditions = Conditions::default();
    conditions.add(beyond, query.cursor);
    // Spelled out, because a partial index is not used for a parameter.
    if let Some(outcome) = query.outcome {
        conditions.add_if(true, &format!("outcome = '{}'", outcome.as_str()));
    }
    conditions.add_if(query.only_open, "outcome = 'rejected' AND resolution IS NULL");
    let find = store.database.dialect().find;
    conditions.add(
        &format!("{find}(lower(name), lower(?)) > 0"),
        query.name.as_deref().map(|name| name.replace('\0', "")),
    );
    let sql = format!(
        "SELECT {} FROM files {} ORDER BY id {direction} LIMIT {}",
        FILES.columns,
        conditions.sql(),
        query.limit
    );
    store.select(&sql, conditions.parameters, |mut row| receipt(&mut row))
}

/// The files, and the cursor of the next page if there is one.
pub fn page(store: &mut Store, query: FileQuery) -> Result<(Vec<Receipt>, Option<FileId>)> {
    let mut files = list(store, &FileQuery { limit: query.limit + 1, ..query })?;
    let has_more = files.split_off(query.limit.min(files.len())).len() == 1;
    let next = files.last().filter(|_| has_more).map(|last| last.id);
    Ok((files, next))
}

pub fn for_each<E: From<StoreError>>(
    store: &mut Store,
    query: FileQuery,
    mut each: impl FnMut(Receipt) -> Result<(), E>,
) -> Result<(), E> {
    let mut query = FileQuery { limit: 200, ..query };
    loop {
        let page = list(store, &query)?;
        let Some(last) = page.last() else { return Ok(()) };
        query.cursor = Some(last.id);
        page.into_iter().try_for_each(&mut each)?;
    }
}

pub fn get(store: &mut Store, id: FileId) -> Result<Option<Receipt>> {
    let sql = format!("SELECT {} FROM files WHERE id = $1", FILES.columns);
    Ok(store.select(&sql, cells![id], |mut row| receipt(&mut row))?.pop())
}

pub fn original(store: &mut Store, id: FileId) -> Result<Option<Vec<u8>>> {
    let sql = "SELECT bytes FROM originals WHERE file_id = $1";
    Ok(store.select(sql, cells![id], |mut row| row.take().map(<[u8]>::to_vec))?.pop())
}

/// Their ids must follow the last one without a gap.
pub fn add(transaction: &mut Transaction, files: &[NewFile]) -> Result<()> {
    for run in files.chunk_by(|one, next| one.receipt.outcome == next.receipt.outcome) {
        let (receipt, count) = (run[0].receipt, run.len() as i64);
        count_like(transaction, receipt, count);
        transaction.tallies.add(Tally::Hour(receipt.received_at, receipt.outcome), count);
        transaction.tallies.add(Tally::Received(receipt.outcome), count);
        transaction.tallies.add(Tally::LastFileId, count);
    }
    let rows = files.iter().map(|NewFile { receipt, sighting, .. }| {
        let Receipt { id, source, name, outcome, sha256, size, received_at, orders, findings, .. } = receipt;
        cells![
            *id,
            source.as_str(),
            name.as_str(),
            outcome.as_str(),
            sha256.as_ref().map(|digest| &digest.0[..]),
            size.cast_signed(),
            *received_at,
            encode(orders),
            encode(findings),
            receipt.shelf.as_deref().map(path_bytes),
            receipt.replay_of,
            receipt.replayed_as,
            receipt.resolution.as_deref(),
            sighting.map(|digest| &digest.0[..]),
        ]
    });
    transaction.insert(&FILES, rows)?;
    transaction
        .insert(&ORIGINALS, files.iter().filter_map(|file| Some(cells![file.receipt.id, file.bytes?])))?;
    let accepted = files.iter().filter_map(|file| as_accepted(file.receipt));
    identities::note_accepted(transaction, accepted.collect())?;
    add_pending_moves(transaction, files)
}

fn add_pending_moves(transaction: &mut Transaction, files: &[NewFile]) -> Result<()> {
    let pending = files.iter().filter_map(|file| {
        let Whereabouts { path, folder } = file.whereabouts?;
        Some(cells![file.receipt.id, path_bytes(path), folder.cast_signed()])
    });
    transaction.insert(&PENDING_MOVES, pending)
}

/// For files that were added without their whereabouts, before their shelves were chosen.
pub fn add_moves(transaction: &mut Transaction, files: &[NewFile]) -> Result<()> {
    let shelves = files
        .iter()
        .filter_map(|file| Some(cells![file.receipt.id, path_bytes(file.receipt.shelf.as_ref()?)]));
    transaction.execute("UPDATE files SET shelf = $2 WHERE id = $1", shelves)?;
    add_pending_moves(transaction, files)
}

/// Adds to a receipt what has since become of a change in its file.
pub fn add_later(transaction: &mut Transaction, id: FileId, seq: Seq, findings: Vec<Finding>) -> Result<()> {
    let Some(mut receipt) = get(transaction, id)? else { return Ok(()) };
    receipt.findings.extend(findings);
    if !receipt.orders.contains(&seq) {
        receipt.orders.push(seq);
    }
    let row = cells![id, encode(&receipt.orders), encode(&receipt.findings)];
    transaction.execute("UPDATE files SET orders = $2, findings = $3 WHERE id = $1", [row])
}

fn as_accepted(receipt: &Receipt) -> Option<(&Sha256, &str, &[Seq])> {
    let sha256 = receipt.sha256.as_ref().filter(|_| receipt.outcome == Outcome::Accepted)?;
    Some((sha256, &receipt.source, &receipt.orders))
}

fn count_like(transaction: &mut Transaction, like: &Receipt, change: i64) {
    transaction.tallies.add(Tally::Files(like.outcome), change);
    transaction.tallies.add(Tally::OpenRejections, if like.is_open_rejection() { change } else { 0 });
}

/// Adds bytes that arrived after a document had closed, such as a last line break.
pub fn extend_original(
    transaction: &mut Transaction,
    id: FileId,
    bytes: &[u8],
    sha256: &Sha256,
    sighting: Option<&Sha256>,
) -> Result<()> {
    let row = cells![id, &sha256.0[..], bytes.len(), sighting.map(|digest| &digest.0[..])];
    // Another daemon may have given the same sighting a receipt, which must not fail this batch for ever.
    let unless_taken = "CASE WHEN EXISTS (SELECT 1 FROM files WHERE sighting = $4) THEN sighting ELSE $4 END";
    transaction.execute(
        &format!("UPDATE files SET sha256 = $2, size = $3, sighting = {unless_taken} WHERE id = $1"),
        [row],
    )?;
    let receipt = get(transaction, id)?;
    identities::note_accepted(transaction, receipt.iter().filter_map(as_accepted).collect())?;
    transaction.execute("UPDATE originals SET bytes = $2 WHERE file_id = $1", [cells![id, bytes]])
}

/// Marks a rejection as dealt with, and says whether it was open.
pub fn resolve(
    transaction: &mut Transaction,
    id: FileId,
    resolution: &str,
    replayed_as: Option<FileId>,
) -> Result<bool> {
    let sql = "UPDATE files SET resolution = $2, replayed_as = $3 \
               WHERE id = $1 AND outcome = 'rejected' AND resolution IS NULL RETURNING id";
    let changed = transaction.select(sql, cells![id, resolution, replayed_as], |_| Ok(()))?.len();
    transaction.tallies.add(Tally::OpenRejections, -(changed as i64));
    Ok(changed > 0)
}

pub fn delete(transaction: &mut Transaction, receipts: &[Receipt]) -> Result<()> {
    transaction.erase_deleted()?;
    let ids = || receipts.iter().map(|receipt| cells![receipt.id]);
    let deleted = transaction.look_up("DELETE FROM files WHERE id = $1 RETURNING id", ids(), |_| Ok(()))?;
    for (receipt, _) in receipts.iter().zip(deleted).filter(|(_, deleted)| deleted.is_some()) {
        count_like(transaction, receipt, -1);
    }
    changes::forget_early(transaction, receipts.iter().map(|receipt| receipt.id))?;
    transaction.execute("DELETE FROM originals WHERE file_id = $1", ids())
}
