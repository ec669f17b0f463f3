//! The files that were posted along with a cXML document.

use super::database::{Row, cells};
use super::tables::ENCLOSURES;
use super::{Result, Store, Transaction};
use crate::order::queued::{Enclosure, FileId};

pub fn add(transaction: &mut Transaction, file_id: FileId, enclosures: &[Enclosure]) -> Result<()> {
    let rows = enclosures.iter().enumerate().map(|(index, Enclosure { content_id, name, bytes })| {
        cells![file_id, index + 1, content_id.as_str(), name.as_deref(), &bytes[..]]
    });
    transaction.insert(&ENCLOSURES, rows)
}

pub fn of_file(store: &mut Store, file_id: FileId) -> Result<Vec<Enclosure>> {
    let read = |mut row: Row| {
        Ok(Enclosure { content_id: row.take()?, name: row.take()?, bytes: row.take::<&[u8]>()?.into() })
    };
    store.select(
        "SELECT content_id, name, bytes FROM enclosures WHERE file_id = $1 ORDER BY number",
        cells![file_id],
        read,
    )
}
