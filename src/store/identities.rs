//! What is known of every order and file that was ever accepted. Pruning leaves this.

use super::codec::{decode, encode};
use super::database::{Row, cells};
use super::tables::IDENTITIES;
use super::{Result, Sha256, Transaction};
use crate::order::identity::{Digest128, Identity};
use crate::order::queued::{FileId, Seq};

/// The form of the fingerprints that are made today.
const FORM: i64 = 2;

/// An order that was queued under an identity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Known {
    pub seq: Seq,
    pub version: i64,
    pub fingerprint: Digest128,
}

pub struct Version {
    pub known: Known,
    /// Whether its fingerprint has only the fields that the first release read.
    pub is_of_first_release: bool,
    /// The file that brought it, unless it was pruned.
    pub file: Option<(FileId, Sha256)>,
}

fn known(row: &mut Row) -> Result<Known> {
    Ok(Known { seq: row.take()?, version: row.take()?, fingerprint: row.take()? })
}

/// The latest order under each identity.
pub fn latest<'a>(
    transaction: &mut Transaction,
    identities: impl ExactSizeIterator<Item = &'a Identity>,
) -> Result<Vec<Option<Known>>> {
    let sql = "SELECT seq, version, fingerprint FROM identities WHERE order_id = $1 AND sender = $2 ORDER BY version DESC";
    let sets = identities.map(|identity| cells![identity.order_id.as_str(), &identity.sender[..]]);
    transaction.look_up(sql, sets, |mut row| known(&mut row))
}

/// Every order under an identity, the latest first.
pub fn versions(transaction: &mut Transaction, identity: &Identity) -> Result<Vec<Version>> {
    let sql = "SELECT identities.seq, version, fingerprint, form, files.id, sha256 FROM identities \
               LEFT JOIN orders ON orders.seq = identities.seq LEFT JOIN files ON files.id = orders.file_id \
               WHERE order_id = $1 AND sender = $2 ORDER BY version DESC";
    transaction.select(sql, cells![identity.order_id.as_str(), &identity.sender[..]], |mut row| {
        let known = known(&mut row)?;
        let form: i64 = row.take()?;
        let file = row.take::<Option<FileId>>()?.zip(row.take::<Option<_>>()?.map(Sha256));
        Ok(Version { known, is_of_first_release: form < FORM, file })
    })
}

pub(super) fn add<'a>(
    transaction: &mut Transaction,
    orders: impl Iterator<Item = (&'a Identity, &'a Known)>,
) -> Result<()> {
    let rows = orders.map(|(identity, known)| {
        cells![
            identity.order_id.as_str(),
            &identity.sender[..],
            known.version,
            &known.fingerprint[..],
            known.seq,
            FORM
        ]
    });
    transaction.insert(&IDENTITIES, rows)
}

fn short(sha256: &Sha256) -> &[u8] {
    &sha256.0[..16]
}

/// For each file, by its digest and source, the orders of the same bytes if they were accepted before.
pub fn accepted_before<'a>(
    transaction: &mut Transaction,
    files: impl ExactSizeIterator<Item = (&'a Sha256, &'a str)>,
) -> Result<Vec<Option<Vec<Seq>>>> {
    let sql = "SELECT orders FROM accepted_files WHERE digest = $1 AND source = $2";
    transaction.look_up(sql, files.map(|(sha256, source)| cells![short(sha256), source]), |mut row| {
        decode(row.take()?)
    })
}

pub(super) fn note_accepted(
    transaction: &mut Transaction,
    mut files: Vec<(&Sha256, &str, &[Seq])>,
) -> Result<()> {
    // Digests are spread evenly, so in any other order each would need its page read anew.
    files.sort_unstable_by_key(|(sha256, ..)| sha256.0);
    let sql = "INSERT INTO accepted_files (digest, source, orders) VALUES ($1, $2, $3) \
               ON CONFLICT (digest, source) DO UPDATE SET orders = excluded.orders";
    transaction.execute(
        sql,
        files.into_iter().map(|(sha256, source, orders)| cells![short(sha256), source, encode(&orders)]),
    )
}
