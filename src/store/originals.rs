//! The bytes of each file as it was received. Longer ones are kept as an LZ4 block, since XML
//! repeats itself and would otherwise be most of what the queue writes.

use super::database::{Cell, Row, cells};
use super::tables::ORIGINALS;
use super::{FileRecord, Outcome, Result, Store, StoreError, Transaction};
use crate::order::queued::FileId;

/// Compressing a shorter file costs more time than it saves.
const SHORTEST_COMPRESSED: usize = 2048;

fn row<'a>(receipt: &FileRecord, bytes: &'a [u8]) -> Vec<Cell<'a>> {
    // The database itself cuts out the start of a rejected file.
    if bytes.len() >= SHORTEST_COMPRESSED && receipt.outcome != Outcome::Rejected {
        let compressed = lz4_flex::block::compress(bytes);
        if compressed.len() < bytes.len() {
            return cells![receipt.id, Cell::Bytes(compressed.into()), bytes.len()];
        }
    }
    cells![receipt.id, bytes, Cell::Null]
}

pub(super) fn add<'a>(
    transaction: &mut Transaction,
    files: impl Iterator<Item = (&'a FileRecord, &'a [u8])>,
) -> Result<()> {
    transaction.insert(&ORIGINALS, files.map(|(receipt, bytes)| row(receipt, bytes)))
}

pub(super) fn replace(transaction: &mut Transaction, receipt: &FileRecord, bytes: &[u8]) -> Result<()> {
    let sql = "UPDATE originals SET bytes = $2, whole_size = $3 WHERE file_id = $1";
    transaction.execute(sql, [row(receipt, bytes)])
}

pub fn get(store: &mut Store, id: FileId) -> Result<Option<Vec<u8>>> {
    let whole = |mut row: Row| {
        let stored: &[u8] = row.take()?;
        let Some(whole_size) = row.take::<Option<i64>>()? else { return Ok(stored.to_vec()) };
        decompress(stored, whole_size)
            .ok_or_else(|| StoreError::Damaged(format!("the original of file {id}")))
    };
    let sql = "SELECT bytes, whole_size FROM originals WHERE file_id = $1";
    Ok(store.select(sql, cells![id], whole)?.pop())
}

fn decompress(block: &[u8], whole_size: i64) -> Option<Vec<u8>> {
    /// No block stands for more than this many times its length, so a damaged size takes no memory.
    const BEST_RATIO: usize = 256;
    let size = usize::try_from(whole_size).ok().filter(|size| size / BEST_RATIO <= block.len())?;
    lz4_flex::block::decompress(block, size).ok().filter(|whole| whole.len() == size)
}

/// The first MiB. A rejected file is never compressed.
pub(super) fn start_of_rejected(store: &mut Store, id: FileId) -> Result<Vec<u8>> {
    let sql = "SELECT substr(bytes, 1, 1048576) FROM originals WHERE file_id = $1";
    let start = |mut row: Row| Ok(row.take::<Option<&[u8]>>()?.unwrap_or_default().to_vec());
    Ok(store.select(sql, cells![id], start)?.pop().unwrap_or_default())
}
