//! Numbers that leave the building, and so must never be given out twice. No prune touches them.

use super::database::cells;
use super::{Result, Transaction};

/// After a restore they skip this share of what seqs do, since they have fewer digits to spend.
const SHARE_OF_A_SKIP: i64 = 100;

#[derive(Clone, Copy)]
pub enum Series<'a> {
    /// EDI's control numbers for the partner with this id. No renaming of a source affects that.
    Control(&'a str),
    Sscc,
}

/// Every series is at least this far, even one that a restore has forgotten.
const FLOOR: &str = "floor";

/// The first of `count` numbers in a row.
pub fn draw(transaction: &mut Transaction, series: Series, count: i64) -> Result<i64> {
    let name = match series {
        Series::Control(partner) => format!("control {partner}"),
        Series::Sscc => "sscc".into(),
    };
    let floor = highest(transaction, &format!("AND name = '{FLOOR}'"))?;
    let sql = "INSERT INTO tallies (kind, name, count) VALUES ('serial', $1, $2) \
               ON CONFLICT (kind, name) DO UPDATE SET count = tallies.count + $3 RETURNING count";
    let last: Option<i64> =
        transaction.select(sql, cells![name, floor + count, count], |mut row| row.take())?.pop();
    Ok(last.unwrap_or(count) - count + 1)
}

fn highest(transaction: &mut Transaction, condition: &str) -> Result<i64> {
    let sql = format!("SELECT coalesce(max(count), 0) FROM tallies WHERE kind = 'serial' {condition}");
    Ok(transaction.select(&sql, cells![], |mut row| row.take())?.pop().unwrap_or(0))
}

/// For a queue that has gone back in time, and whose seqs are now `seqs_skipped` further on.
pub(super) fn skip_ahead(transaction: &mut Transaction, seqs_skipped: i64) -> Result<()> {
    let floor = highest(transaction, "")? + seqs_skipped / SHARE_OF_A_SKIP;
    let sql = "INSERT INTO tallies (kind, name, count) VALUES ('serial', $1, 0) ON CONFLICT DO NOTHING";
    transaction.execute(sql, [cells![FLOOR]])?;
    transaction.execute("UPDATE tallies SET count = $1 WHERE kind = 'serial'", [cells![floor]])
}
