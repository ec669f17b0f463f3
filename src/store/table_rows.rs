//! The rows of places, customers and items that the queue keeps, as a list of edits.

use std::path::Path;

use super::database::{Row, cells};
use super::tables::TABLE_EDITS;
use super::{Result, Store, Transaction};
use crate::base::calendar::Timestamp;
use crate::order::check::lookups::KeptRows;
use crate::order::check::tables::{TableKind, TableRow};
use crate::settings::Source;

/// It tells `check` to ask the queue, which that otherwise leaves alone.
const SIGN_IN_DATA_FOLDER: &str = "has-table-rows";

pub struct Edit {
    pub row: TableRow,
    pub is_removal: bool,
    pub actor: String,
    pub at: Timestamp,
}

/// `condition` may end in an order and a limit.
fn select(store: &mut Store, condition: &str, parameters: Vec<super::database::Cell>) -> Result<Vec<Edit>> {
    let sql = format!("SELECT kind, cells, is_removal, actor, at FROM table_edits WHERE {condition}");
    let read = |mut stored: Row| {
        let (kind, cells) = (stored.take::<&str>()?, stored.take::<&str>()?);
        let kind = TableKind::ALL.into_iter().find(|known| known.as_str() == kind);
        let row = kind.and_then(|kind| TableRow::new(kind, cells.split('\t')).ok());
        let (is_removal, actor, at) = (stored.take::<i64>()? == 1, stored.take()?, stored.take()?);
        Ok(row.map(|row| Edit { row, is_removal, actor, at }))
    };
    Ok(store.select(&sql, parameters, read)?.into_iter().flatten().collect())
}

/// The edits that made the rows which there are now, by their keys.
pub fn current(store: &mut Store, source: &str, kind: TableKind) -> Result<Vec<Edit>> {
    select(store, "source = $1 AND kind = $2 AND is_current = 1 ORDER BY key", cells![source, kind.as_str()])
}

pub fn with_key(store: &mut Store, source: &str, kind: TableKind, key: &str) -> Result<Option<Edit>> {
    Ok(select(
        store,
        "source = $1 AND kind = $2 AND key = $3 AND is_current = 1",
        cells![source, kind.as_str(), key],
    )?
    .pop())
}

/// Newest first.
pub fn history(store: &mut Store, source: &str, kind: TableKind, limit: usize) -> Result<Vec<Edit>> {
    select(
        store,
        "source = $1 AND kind = $2 ORDER BY number DESC LIMIT $3",
        cells![source, kind.as_str(), limit],
    )
}

pub fn sources_with_rows(store: &mut Store) -> Result<Vec<String>> {
    store.select("SELECT DISTINCT source FROM table_edits WHERE is_current = 1", cells![], |mut row| {
        row.take()
    })
}

fn last_edit(store: &mut Store) -> Result<(i64, i64)> {
    let sql = "SELECT number, at FROM table_edits ORDER BY number DESC LIMIT 1";
    Ok(store.select(sql, cells![], |mut row| Ok((row.take()?, row.take()?)))?.pop().unwrap_or_default())
}

/// Edits become visible in the order of their numbers, since each takes the turn to admit files.
pub fn edit(
    transaction: &mut Transaction,
    source: &str,
    row: &TableRow,
    is_removal: bool,
    actor: &str,
) -> Result<()> {
    transaction.take_intake_turn()?;
    let ((last, _), now) = (last_edit(transaction)?, transaction.now()?);
    let (kind, key) = (row.kind.as_str(), row.key());
    let cells = row.named_cells().map(|(_, cell)| cell).collect::<Vec<_>>().join("\t");
    let sql = "UPDATE table_edits SET is_current = 0 WHERE source = $1 AND kind = $2 AND key = $3";
    transaction.execute(sql, [cells![source, kind, key.as_str()]])?;
    let sql = format!(
        "INSERT INTO table_edits ({}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
        TABLE_EDITS.columns
    );
    transaction.execute(
        &sql,
        [cells![last + 1, source, kind, key.as_str(), cells.as_str(), is_removal, !is_removal, actor, now]],
    )
}

/// Brings a source's lookups up to what the queue has now.
pub fn refresh(store: &mut Store, source: &Source) -> Result<()> {
    let (lookups, last) = (&source.reader.lookups, last_edit(store)?);
    let known = lookups.version();
    // A preview goes through a queue that is kept nowhere, and has no rows.
    if known == last || (last.0 == 0 && store.data_dir().is_none()) {
        return Ok(());
    }
    // After a failover the same number may be another edit's.
    let sql = "SELECT 1 FROM table_edits WHERE number = $1 AND at = $2";
    let goes_on = !store.select(sql, cells![known.0, known.1], |_| Ok(()))?.is_empty();
    let condition = "number > $1 AND number <= $2 AND source = $3 ORDER BY number";
    let edits =
        select(store, condition, cells![if goes_on { known.0 } else { 0 }, last.0, source.name.as_str()])?;
    let mut kept = lookups.kept_mut();
    if kept.version != known {
        // Another thread has been here meanwhile.
        drop(kept);
        return refresh(store, source);
    } else if !goes_on {
        *kept = KeptRows::default();
    }
    for Edit { row, is_removal, .. } in edits {
        if is_removal { kept.tables.remove(row.kind, &row.key()) } else { drop(kept.tables.insert(row)) }
    }
    kept.version = last;
    if let Some(data_dir) = store.data_dir().filter(|data_dir| !may_have_any(data_dir)) {
        // Without it, `check` only misses these rows.
        let _ = std::fs::write(data_dir.join(SIGN_IN_DATA_FOLDER), "");
    }
    Ok(())
}

pub fn may_have_any(data_dir: &Path) -> bool {
    data_dir.join(SIGN_IN_DATA_FOLDER).exists()
}
