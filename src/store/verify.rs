//! Reading a whole copy of the queue, to see whether it could serve.

use super::database::cells;
use super::{
    FileQuery, OrderQuery, Result, Sha256, Store, StoreError, damage, files, order_lists, originals,
};
use crate::order::queued::{FileId, Seq};

/// What cannot be read in a queue that is sound otherwise.
#[derive(Default)]
pub struct Flaws {
    pub orders: Vec<Seq>,
    /// Their bytes.
    pub files: Vec<FileId>,
}

/// For SQLite. It fails if the file itself is unsound.
pub fn verify(store: &mut Store) -> Result<Flaws> {
    let complaints = store.select("PRAGMA integrity_check(1)", cells![], |mut row| row.take::<String>())?;
    if complaints != ["ok"] {
        return Err(StoreError::Failed { place: store.place().into(), cause: complaints.concat() });
    }
    order_lists::for_each(store, OrderQuery::default(), |_| Ok::<_, StoreError>(()))?;
    let mut flaws = Flaws { orders: damage::set_aside_so_far(store)?, files: Vec::new() };

    let mut query = FileQuery { limit: 500, ..FileQuery::default() };
    loop {
        let page = files::list(store, &query)?;
        let Some(last) = page.last() else { return Ok(flaws) };
        query.cursor = Some(last.id);
        for file in page {
            match originals::get(store, file.id) {
                Ok(bytes) if bytes.as_ref().is_none_or(|bytes| Some(Sha256::of(bytes)) == file.sha256) => {}
                Ok(_) | Err(StoreError::Damaged(_)) => flaws.files.push(file.id),
                Err(error) => return Err(error),
            }
        }
    }
}
