//! Orders whose rows cannot be read. Whoever meets one sets it aside, so that all others go on.

use super::database::cells;
use super::{Result, Store};
use crate::order::life::Due;
use crate::order::queued::Seq;

/// A row, and what is wrong with it.
pub(super) type Unreadable = (Seq, String);

/// It needs no transaction, since it does no harm to be cut short or repeated.
pub(super) fn set_aside(store: &mut Store, rows: &[Unreadable]) -> Result<()> {
    for (seq, why) in rows {
        store.execute("UPDATE steps SET due = $2 WHERE seq = $1", [cells![*seq, Due::NEVER.0]])?;
        store
            .execute("UPDATE orders SET damage = $2 WHERE seq = $1", [cells![*seq, why.replace('\0', "")]])?;
        tracing::error!(seq, "order {seq} is damaged in the queue, and is set aside: {why}");
    }
    Ok(())
}

pub fn set_aside_so_far(store: &mut Store) -> Result<Vec<Seq>> {
    store.select("SELECT seq FROM orders WHERE damage IS NOT NULL ORDER BY seq", cells![], |mut row| {
        row.take()
    })
}

pub fn is_set_aside(store: &mut Store, seq: Seq) -> Result<bool> {
    let sql = "SELECT seq FROM orders WHERE seq = $1 AND damage IS NOT NULL";
    Ok(!store.select(sql, cells![seq], |_| Ok(()))?.is_empty())
}
