//! Files that are committed but not yet known to have left their drop folder.

use std::path::{Path, PathBuf};

use super::database::cells;
use super::files::{path_bytes, path_of, receipt};
use super::tables::FILES;
use super::{FileRecord, Result, Sha256, Store, Transaction, Whereabouts};
use crate::order::queued::FileId;

#[derive(Clone, Debug, PartialEq)]
pub struct StoredMove {
    pub receipt: FileRecord,
    pub whereabouts: Whereabouts,
}

pub fn pending(store: &mut Store) -> Result<Vec<StoredMove>> {
    let sql = format!(
        "SELECT {}, path, folder FROM pending_moves JOIN files ON id = file_id ORDER BY file_id",
        FILES.columns
    );
    store.select(&sql, cells![], |mut row| {
        let receipt = receipt(&mut row)?;
        let whereabouts =
            Whereabouts { path: path_of(row.take()?), folder: row.take::<i64>()?.cast_unsigned() };
        Ok(StoredMove { receipt, whereabouts })
    })
}

/// For each file, the receipt of that very sighting, or else the last whose move is owed from that
/// place; and whether it is of the sighting.
pub fn receipts_from_same(
    transaction: &mut Transaction,
    files: &[(&Sha256, &Whereabouts)],
) -> Result<Vec<Option<(FileRecord, bool)>>> {
    let columns = FILES.columns;
    let sql = format!(
        "SELECT {columns}, CAST(1 AS bigint) AS is_sighting FROM files WHERE sighting = $1 UNION ALL \
         SELECT {columns}, 0 FROM pending_moves JOIN files ON id = file_id WHERE path = $2 AND folder = $3 \
         ORDER BY is_sighting DESC, id DESC"
    );
    let sets = files.iter().map(|(sighting, Whereabouts { path, folder })| {
        cells![&sighting.0[..], path_bytes(path), folder.cast_signed()]
    });
    transaction.look_up(&sql, sets, |mut row| Ok((receipt(&mut row)?, row.take::<i64>()? == 1)))
}

/// For each shelf, whether a receipt has it, which another daemon may not have reached yet.
pub fn are_shelves_taken(transaction: &mut Transaction, shelves: &[PathBuf]) -> Result<Vec<bool>> {
    let sets = shelves.iter().map(|shelf| cells![path_bytes(shelf)]);
    Ok(transaction
        .look_up("SELECT id FROM files WHERE shelf = $1 LIMIT 1", sets, |_| Ok(()))?
        .iter()
        .map(Option::is_some)
        .collect())
}

/// Records that these moves are no longer owed.
pub fn settle(transaction: &mut Transaction, mut ids: Vec<FileId>) -> Result<()> {
    ids.sort_unstable();
    let runs = ids.chunk_by(|one, next| one + 1 == *next).map(|run| cells![run[0], run[run.len() - 1]]);
    transaction.execute("DELETE FROM pending_moves WHERE file_id BETWEEN $1 AND $2", runs)
}

/// Records that a file is not where its receipt had planned.
pub fn correct_shelf(transaction: &mut Transaction, id: FileId, shelf: &Path) -> Result<()> {
    transaction.execute("UPDATE files SET shelf = $2 WHERE id = $1", [cells![id, path_bytes(shelf)]])
}
