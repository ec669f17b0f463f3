//! What is known of every order that was ever accepted. Pruning leaves this.

use super::database::{Cell, Row, cells};
use super::tables::IDENTITIES;
use super::{Result, Sha256, Transaction};
use crate::base::calendar::Date;
use crate::order::compare::identity::{Digest128, Identity};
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
    /// The order's date, unless it has none or the first release queued it.
    pub day: Option<Date>,
    /// `None` if the order itself must be asked.
    pub is_test: Option<bool>,
}

/// An order under another identity that a new one may repeat.
#[derive(Clone, Copy)]
pub enum Twin {
    Found(Seq),
    /// There is none among those whose likeness is known, but the first release queued orders of this id.
    AmongOlder,
}

pub struct NewIdentity<'a> {
    pub identity: &'a Identity,
    pub known: Known,
    pub likeness: i64,
    pub day: Option<Date>,
    pub is_test: Option<bool>,
}

fn known(row: &mut Row) -> Result<Known> {
    Ok(Known { seq: row.take()?, version: row.take()?, fingerprint: row.take()? })
}

/// For each id, whether any sender has used it. Mostly none has, and nothing else need be asked.
pub fn are_in_use<'a>(
    transaction: &mut Transaction,
    ids: impl ExactSizeIterator<Item = &'a str>,
) -> Result<Vec<bool>> {
    let sql = "SELECT 1 FROM identities WHERE order_id = $1 LIMIT 1";
    Ok(transaction.look_up(sql, ids.map(|id| cells![id]), |_| Ok(()))?.iter().map(Option::is_some).collect())
}

/// For each order id and likeness.
pub fn twins<'a>(
    transaction: &mut Transaction,
    orders: impl ExactSizeIterator<Item = (&'a str, i64)>,
) -> Result<Vec<Option<Twin>>> {
    let first_with = |likeness| {
        format!("(SELECT seq FROM identities WHERE order_id = $1 AND likeness = {likeness} LIMIT 1)")
    };
    let sql = format!("SELECT {}, {}", first_with("$2"), first_with("0"));
    let found = transaction.look_up(&sql, orders.map(|(id, likeness)| cells![id, likeness]), |mut row| {
        let twin = row.take::<Option<Seq>>()?.map(Twin::Found);
        Ok(twin.or(row.take::<Option<Seq>>()?.map(|_| Twin::AmongOlder)))
    })?;
    Ok(found.into_iter().map(Option::flatten).collect())
}

/// A few of the orders with this id whose likeness is not known.
pub fn without_likeness(transaction: &mut Transaction, id: &str) -> Result<Vec<Seq>> {
    let sql = "SELECT seq FROM identities WHERE order_id = $1 AND likeness = 0 LIMIT 16";
    transaction.select(sql, cells![id], |mut row| row.take())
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

/// Those of the order with this id and seq.
pub fn fingerprints_of(transaction: &mut Transaction, order_id: &str, seq: Seq) -> Result<Vec<Digest128>> {
    let sql = "SELECT fingerprint FROM identities WHERE order_id = $1 AND seq = $2";
    transaction.select(sql, cells![order_id, seq], |mut row| row.take())
}

/// The latest few orders with this id that have not finished, whoever sent them.
pub fn unfinished_with_id(transaction: &mut Transaction, order_id: &str) -> Result<Vec<Seq>> {
    let sql = "SELECT DISTINCT orders.seq FROM identities JOIN orders ON orders.seq = identities.seq \
               WHERE order_id = $1 AND state NOT IN ('done', 'cancelled') ORDER BY orders.seq DESC LIMIT 16";
    transaction.select(sql, cells![order_id], |mut row| row.take())
}

/// Every order under an identity, the latest first.
pub fn versions(transaction: &mut Transaction, identity: &Identity) -> Result<Vec<Version>> {
    let sql = "SELECT identities.seq, version, fingerprint, form, files.id, sha256, day, is_test FROM identities \
               LEFT JOIN orders ON orders.seq = identities.seq LEFT JOIN files ON files.id = orders.file_id \
               WHERE order_id = $1 AND sender = $2 ORDER BY version DESC";
    transaction.select(sql, cells![identity.order_id.as_str(), &identity.sender[..]], |mut row| {
        let known = known(&mut row)?;
        let form: i64 = row.take()?;
        let file = row.take::<Option<FileId>>()?.zip(row.take::<Option<_>>()?.map(Sha256));
        let day = row.take::<Option<&str>>()?.and_then(Date::from_iso);
        let is_test = row.take::<Option<i64>>()?.map(|flag| flag != 0);
        Ok(Version { known, is_of_first_release: form < FORM, file, day, is_test })
    })
}

pub fn add<'a>(transaction: &mut Transaction, orders: impl Iterator<Item = NewIdentity<'a>>) -> Result<()> {
    let rows = orders.map(|NewIdentity { identity, known, likeness, day, is_test }| {
        cells![
            identity.order_id.as_str(),
            &identity.sender[..],
            known.version,
            Cell::Bytes(known.fingerprint.to_vec().into()),
            known.seq,
            FORM,
            likeness,
            day.map(|day| day.to_string()),
            is_test
        ]
    });
    transaction.insert(&IDENTITIES, rows)
}
