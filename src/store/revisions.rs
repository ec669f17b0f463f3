//! Every revision of the orders that were changed.

use super::codec::{decode_order, encode_order};
use super::database::cells;
use super::tables::REVISIONS;
use super::{Result, Store, Transaction};
use crate::order::Order;
use crate::order::compare::identity::{self, Digest128};
use crate::order::queued::{Revision, Seq};

pub(super) fn add(transaction: &mut Transaction, seq: Seq, made: &Revision, order: &Order) -> Result<()> {
    let fingerprint = identity::composed_fingerprint(order);
    let Revision { revision, at, actor, file_id } = made;
    let row = cells![
        seq,
        i64::from(*revision),
        &fingerprint[..],
        *at,
        actor.as_str(),
        *file_id,
        encode_order(order)
    ];
    transaction.insert(&REVISIONS, [row])
}

pub fn list(store: &mut Store, seq: Seq) -> Result<Vec<Revision>> {
    let sql = "SELECT revision, at, actor, file_id FROM revisions WHERE seq = $1 ORDER BY revision";
    store.select(sql, cells![seq], |mut row| {
        Ok(Revision {
            revision: row.take::<i64>()? as u32,
            at: row.take()?,
            actor: row.take()?,
            file_id: row.take()?,
        })
    })
}

pub fn get(store: &mut Store, seq: Seq, revision: u32) -> Result<Option<Order>> {
    let sql = "SELECT body FROM revisions WHERE seq = $1 AND revision = $2 AND body <> ''";
    Ok(store.select(sql, cells![seq, i64::from(revision)], |mut row| decode_order(row.take()?))?.pop())
}

/// Whether the order has or had a revision with this composed fingerprint.
pub fn has(store: &mut Store, seq: Seq, fingerprint: &Digest128) -> Result<bool> {
    let sql = "SELECT 1 FROM revisions WHERE seq = $1 AND fingerprint = $2";
    Ok(!store.select(sql, cells![seq, &fingerprint[..]], |_| Ok(()))?.is_empty())
}

pub(super) fn keep_only_fingerprints(transaction: &mut Transaction, seqs: &[Seq]) -> Result<()> {
    transaction.execute(
        "UPDATE revisions SET body = '', actor = '' WHERE seq = $1",
        seqs.iter().map(|&seq| cells![seq]),
    )
}
