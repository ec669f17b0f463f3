//! The receipt of each file.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::codec::{decode, encode};
use super::database::{Conditions, Row, cells};
use super::facts::{decode_findings, decode_reason, encode_findings, encode_reason};
use super::logbook::Entry;
use super::search::{Candidates, Index};
use super::tables::{FILES, PENDING_MOVES};
use super::{
    FileRecord, Outcome, Result, Sha256, Store, StoreError, Tally, Transaction, Whereabouts, accepted,
    awaited, changes, originals,
};
use crate::base::calendar::{Date, Timestamp};
use crate::document::Reader;
use crate::order::check::finding::Finding;
use crate::order::compare::search::Words;
use crate::order::queued::{FileId, Mention, Seq};
use crate::order::reason::Reason;
use crate::settings::Source;

pub struct NewFile<'a> {
    pub receipt: &'a FileRecord,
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
    pub search: Option<Words>,
    /// For a search, which reads each file in its source's encoding.
    pub sources: Vec<Arc<Source>>,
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

pub(super) fn receipt(row: &mut Row) -> Result<FileRecord> {
    let (id, source, name, outcome): (_, _, _, &str) = (row.take()?, row.take()?, row.take()?, row.take()?);
    let outcome = Outcome::ALL.into_iter().find(|known| known.as_str() == outcome);
    let receipt = FileRecord {
        id,
        source,
        name,
        outcome: outcome.ok_or_else(|| StoreError::Damaged(format!("the outcome of file {id}")))?,
        sha256: row.take::<Option<_>>()?.map(Sha256),
        size: row.take::<i64>()?.unsigned_abs(),
        received_at: row.take()?,
        orders: decode(row.take()?)?,
        findings: decode_findings(row.take()?)?,
        shelf: row.take::<Option<_>>()?.map(path_of),
        replay_of: row.take()?,
        replayed_as: row.take()?,
        resolution: None,
        mentions: Vec::new(),
        part_of: None,
    };
    let resolution = row.take()?;
    let _sighting: Option<&[u8]> = row.take()?;
    let mentions: Vec<_> = row.take::<Option<&str>>()?.map(decode).transpose()?.unwrap_or_default();
    let mentions = mentions.into_iter().map(|(order_id, customer_name)| Mention { order_id, customer_name });
    let resolution = decode_reason(resolution, row.take()?)?;
    Ok(FileRecord { mentions: mentions.collect(), resolution, part_of: row.take()?, ..receipt })
}

/// As pairs without names, since every file has some.
fn encode_mentions(receipt: &FileRecord) -> String {
    encode(
        &receipt
            .mentions
            .iter()
            .map(|mention| (&mention.order_id, &mention.customer_name))
            .collect::<Vec<_>>(),
    )
}

pub fn set_mentions(transaction: &mut Transaction, receipt: &FileRecord) -> Result<()> {
    transaction.execute(
        "UPDATE files SET mentions = $2 WHERE id = $1",
        [cells![receipt.id, encode_mentions(receipt)]],
    )
}

/// What a search finds a file by. A rejected one may be in no known format, so the start of its text counts too.
pub fn words(store: &mut Store, receipt: &FileRecord, sources: &[Arc<Source>]) -> Result<Words> {
    let mut words = Words::default();
    words.add(&receipt.name);
    for Mention { order_id, customer_name } in &receipt.mentions {
        words.add_each([order_id, customer_name]);
    }
    if receipt.outcome == Outcome::Rejected {
        let start = originals::start_of_rejected(store, receipt.id)?;
        let text = match sources.iter().find(|source| source.name == receipt.source) {
            Some(source) => source.reader.text_to_show(&start),
            None => Reader::default().text_to_show(&start),
        };
        words.add(&without_references(&text));
    }
    Ok(words)
}

/// With `K&#246;ln` as `Köln`. An ampersand that begins no reference stays.
fn without_references(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.bytes().take("#x10FFFF;".len()).position(|byte| byte == b';').map_or(0, |at| at + 1);
        let reference = format!("&{}", &piece[..end]);
        plain += &quick_xml::escape::unescape(&reference).unwrap_or(reference.as_str().into());
        plain += &piece[end..];
    }
    plain
}

impl FileQuery {
    /// Of the filters, all but the search.
    fn add_filters<'q>(&'q self, conditions: &mut Conditions<'q>, store: &Store) {
        // Spelled out, because a partial index is not used for a parameter.
        if let Some(outcome) = self.outcome {
            conditions.add_if(true, &format!("outcome = '{}'", outcome.as_str()));
        }
        conditions.add_if(self.only_open, "outcome = 'rejected' AND resolution IS NULL");
        let has_name = format!("{}(lower(name), lower(?)) > 0", store.database.dialect().find);
        conditions.add(&has_name, self.name.as_deref().map(|name| name.replace('\0', "")));
    }
}

pub fn list(store: &mut Store, query: &FileQuery) -> Result<Vec<FileRecord>> {
    if let Some(words) = &query.search {
        return search(store, query, words);
    }
    let (beyond, direction) = if query.newest_first { ("id < ?", "DESC") } else { ("id > ?", "ASC") };
    let mut conditions = Conditions::default();
    conditions.add(beyond, query.cursor);
    query.add_filters(&mut conditions, store);
    let FileQuery { limit, .. } = query;
    let sql = format!(
        "SELECT {} FROM files {} ORDER BY id {direction} LIMIT {limit}",
        FILES.columns,
        conditions.sql()
    );
    store.select(&sql, conditions.parameters, |mut row| receipt(&mut row))
}

fn search(store: &mut Store, query: &FileQuery, wanted: &Words) -> Result<Vec<FileRecord>> {
    if *wanted == Words::default() {
        return Ok(Vec::new());
    }
    let range = if query.newest_first { (None, query.cursor) } else { (query.cursor, None) };
    let mut candidates = Candidates::new(store, Index::Files, wanted.grams(), range, query.newest_first)?;
    if query.only_open || query.outcome == Some(Outcome::Rejected) {
        candidates.keep_to_rejected();
    }
    let mut conditions = Conditions::default();
    conditions.add("id = ?", Some(0_i64));
    query.add_filters(&mut conditions, store);
    let sql = format!("SELECT {} FROM files {}", FILES.columns, conditions.sql());
    let mut found = Vec::new();
    while found.len() < query.limit
        && let Some(ids) = candidates.next(store)?
    {
        let sets = ids.iter().map(|&id| conditions.with_first(id));
        for receipt in store.look_up(&sql, sets, |mut row| receipt(&mut row))?.into_iter().flatten() {
            if found.len() < query.limit && wanted.are_all_in(&words(store, &receipt, &query.sources)?) {
                found.push(receipt);
            }
        }
    }
    Ok(found)
}

pub fn get(store: &mut Store, id: FileId) -> Result<Option<FileRecord>> {
    let sql = format!("SELECT {} FROM files WHERE id = $1", FILES.columns);
    Ok(store.select(&sql, cells![id], |mut row| receipt(&mut row))?.pop())
}

pub fn members(store: &mut Store, container: FileId) -> Result<Vec<FileRecord>> {
    let sql = format!("SELECT {} FROM files WHERE part_of = $1 ORDER BY id", FILES.columns);
    store.select(&sql, cells![container], |mut row| receipt(&mut row))
}

/// Where the rejected files lie, and the others that came from `day` on, each with its digest.
pub fn shelves_since(store: &mut Store, day: Date) -> Result<Vec<(PathBuf, Option<Sha256>)>> {
    let sql = "SELECT shelf, sha256 FROM files WHERE shelf IS NOT NULL AND (outcome = 'rejected' OR received_at >= $1)";
    store.select(sql, cells![Timestamp::from(day)], |mut row| {
        Ok((path_of(row.take()?), row.take::<Option<_>>()?.map(Sha256)))
    })
}

/// How often, in the `span` before `file`, its source has delivered refused files that name no order. Files that
/// were committed together count once.
pub fn deliveries_without_order(store: &mut Store, file: &FileRecord, span: Duration) -> Result<usize> {
    let sql = "SELECT count(DISTINCT received_at) FROM \
               (SELECT source, mentions, received_at FROM files WHERE outcome = 'rejected' AND id <= $1 \
               ORDER BY id DESC LIMIT 1000) AS latest WHERE source = $2 AND mentions = '[]' AND received_at > $3";
    let parameters = cells![file.id, file.source.as_str(), file.received_at.minus(span)];
    Ok(store.select(sql, parameters, |mut row| row.take::<i64>())?.pop().unwrap_or(0) as usize)
}

/// Whether its source has sent the same bytes among the last few thousand files. No index has the digests.
pub fn has_come_lately(store: &mut Store, file: &FileRecord) -> Result<bool> {
    let sql = "SELECT 1 FROM (SELECT source, sha256 FROM files WHERE id < $1 ORDER BY id DESC LIMIT 5000) AS latest \
               WHERE source = $2 AND sha256 = $3 LIMIT 1";
    let Some(Sha256(digest)) = &file.sha256 else { return Ok(false) };
    Ok(!store.select(sql, cells![file.id, file.source.as_str(), &digest[..]], |_| Ok(()))?.is_empty())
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
        let FileRecord { id, source, name, outcome, sha256, size, received_at, orders, findings, .. } =
            receipt;
        let (resolution, resolution_facts) = encode_reason(receipt.resolution.as_ref());
        cells![
            *id,
            source.as_str(),
            name.as_str(),
            outcome.as_str(),
            sha256.as_ref().map(|digest| &digest.0[..]),
            size.cast_signed(),
            *received_at,
            encode(orders),
            encode_findings(findings),
            receipt.shelf.as_deref().map(path_bytes),
            receipt.replay_of,
            receipt.replayed_as,
            resolution,
            sighting.map(|digest| &digest.0[..]),
            encode_mentions(receipt),
            resolution_facts,
            receipt.part_of
        ]
    });
    transaction.insert(&FILES, rows)?;
    originals::add(transaction, files.iter().filter_map(|file| Some((file.receipt, file.bytes?))))?;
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
    let row = cells![id, encode(&receipt.orders), encode_findings(&receipt.findings)];
    transaction.execute("UPDATE files SET orders = $2, findings = $3 WHERE id = $1", [row])
}

fn count_like(transaction: &mut Transaction, like: &FileRecord, change: i64) {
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
    let Some(receipt) = get(transaction, id)? else { return Ok(()) };
    accepted::note_growth(transaction, &receipt, sha256)?;
    let row = cells![id, &sha256.0[..], bytes.len(), sighting.map(|digest| &digest.0[..])];
    // Another daemon may have given the same sighting a receipt, which must not fail this batch for ever.
    let unless_taken = "CASE WHEN EXISTS (SELECT 1 FROM files WHERE sighting = $4) THEN sighting ELSE $4 END";
    transaction.execute(
        &format!("UPDATE files SET sha256 = $2, size = $3, sighting = {unless_taken} WHERE id = $1"),
        [row],
    )?;
    let grown = FileRecord { sha256: Some(*sha256), size: bytes.len() as u64, ..receipt };
    transaction.logbook.push(Entry::of_file(&grown, None));
    originals::replace(transaction, &grown, bytes)
}

/// Marks a rejection as dealt with, and says whether it was open. A container's members go with it, and it goes with
/// the last of them, unless it has a fault of its own.
pub fn resolve(
    transaction: &mut Transaction,
    id: FileId,
    resolution: &Reason,
    replayed_as: Option<FileId>,
) -> Result<bool> {
    const OPEN_MEMBERS: &str =
        "SELECT id FROM files WHERE part_of = $1 AND outcome = 'rejected' AND resolution IS NULL";
    let was_open = resolve_one(transaction, id, resolution, replayed_as)?;
    let mut ahead = vec![id];
    while let Some(container) = ahead.pop() {
        for member in transaction.select(OPEN_MEMBERS, cells![container], |mut row| row.take())? {
            resolve_one(transaction, member, resolution, None)?;
            ahead.push(member);
        }
    }
    let mut member = get(transaction, id)?.filter(|_| was_open);
    while let Some(id) = member.and_then(|member| member.part_of)
        && transaction.select(&format!("{OPEN_MEMBERS} LIMIT 1"), cells![id], |_| Ok(()))?.is_empty()
    {
        member = get(transaction, id)?
            .filter(|container| !container.findings.iter().any(Finding::is_about_unpacking));
        if member.is_some() {
            resolve_one(transaction, id, resolution, None)?;
        }
    }
    Ok(was_open)
}

fn resolve_one(
    transaction: &mut Transaction,
    id: FileId,
    resolution: &Reason,
    replayed_as: Option<FileId>,
) -> Result<bool> {
    let sql = "UPDATE files SET resolution = $2, replayed_as = $3, resolution_facts = $4 \
               WHERE id = $1 AND outcome = 'rejected' AND resolution IS NULL RETURNING id";
    let (words, facts) = encode_reason(Some(resolution));
    let changed = transaction.select(sql, cells![id, words, replayed_as, facts], |_| Ok(()))?.len();
    transaction.tallies.add(Tally::OpenRejections, -(changed as i64));
    awaited::forget(transaction, id)?;
    Ok(changed > 0)
}

/// This may take the turn to admit files, so the transaction must hold no other lock yet.
pub fn delete(transaction: &mut Transaction, receipts: &[FileRecord]) -> Result<()> {
    // Until a file is listed, only its receipt tells that it was accepted.
    accepted::list_all(transaction)?;
    let ids = || receipts.iter().map(|receipt| cells![receipt.id]);
    let deleted = transaction.look_up("DELETE FROM files WHERE id = $1 RETURNING id", ids(), |_| Ok(()))?;
    for (receipt, _) in receipts.iter().zip(deleted).filter(|(_, deleted)| deleted.is_some()) {
        count_like(transaction, receipt, -1);
    }
    Index::Files.remove(transaction, &receipts.iter().map(|receipt| receipt.id).collect::<Vec<_>>())?;
    changes::forget_early(transaction, receipts.iter().map(|receipt| receipt.id))?;
    transaction.execute("DELETE FROM answers WHERE file_id = $1 AND seq IS NULL", ids())?;
    transaction.execute("DELETE FROM enclosures WHERE file_id = $1", ids())?;
    transaction.execute("DELETE FROM originals WHERE file_id = $1", ids())
}
