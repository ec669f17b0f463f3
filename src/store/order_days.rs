//! Which seqs the orders of each day have, so that a question about a month reads only that month.
//!
//! It is filled with the search index. A seq need not rise with the time: a clock may be set back, and a back order
//! counts as received with its file.

use std::collections::BTreeMap;

use super::database::cells;
use super::search::Index;
use super::{Result, Store, Transaction};
use crate::base::calendar::Timestamp;
use crate::order::queued::Seq;

/// Each order's seq, and when it was received.
pub fn add(transaction: &mut Transaction, orders: &[(Seq, Timestamp)]) -> Result<()> {
    let mut days = BTreeMap::new();
    for &(seq, received_at) in orders {
        let (first, last) = days.entry(received_at.date()).or_insert((seq, seq));
        (*first, *last) = (seq.min(*first), seq.max(*last));
    }
    let sql = "INSERT INTO order_days (day, first_seq, last_seq) VALUES ($1, $2, $3) ON CONFLICT (day) DO UPDATE SET \
               first_seq = CASE WHEN $2 < order_days.first_seq THEN $2 ELSE order_days.first_seq END, \
               last_seq = CASE WHEN $3 > order_days.last_seq THEN $3 ELSE order_days.last_seq END";
    transaction
        .execute(sql, days.into_iter().map(|(day, (first, last))| cells![day.to_string(), first, last]))
}

/// No order with a lower seq was received at `since` or later.
pub(super) fn first_since(store: &mut Store, since: Timestamp) -> Result<Seq> {
    let first_unknown = Index::Orders.filled_up_to(store)? + 1;
    let sql = "SELECT min(first_seq) FROM order_days WHERE day >= $1";
    Ok(one_seq(store, sql, cells![since.date().to_string()])?
        .map_or(first_unknown, |first| first.min(first_unknown)))
}

/// No order with a higher seq was received earlier than `before`.
pub(super) fn last_before(store: &mut Store, before: Timestamp) -> Result<Seq> {
    let filled = Index::Orders.filled_up_to(store)?;
    let known = one_seq(
        store,
        "SELECT max(last_seq) FROM order_days WHERE day <= $1",
        cells![before.date().to_string()],
    )?;
    let sql =
        "SELECT max(seq) FROM orders JOIN files ON files.id = file_id WHERE seq > $1 AND received_at < $2";
    Ok(one_seq(store, sql, cells![filled, before])?.max(known).unwrap_or(0))
}

fn one_seq(store: &mut Store, sql: &str, parameters: Vec<super::database::Cell>) -> Result<Option<Seq>> {
    Ok(store.select(sql, parameters, |mut row| row.take())?.pop().flatten())
}
