//! Which orders are the rest of which.

use std::collections::BTreeSet;

use super::database::cells;
use super::{Result, Store};
use crate::order::queued::Seq;

/// These orders, and all that are their back orders or whose back orders they are, at any remove.
pub fn with_relatives(store: &mut Store, seqs: &[Seq]) -> Result<BTreeSet<Seq>> {
    let sql = "SELECT previous FROM back_orders WHERE seq = $1 UNION SELECT seq FROM back_orders WHERE previous = $1";
    let mut found = BTreeSet::new();
    let mut to_follow = seqs.to_vec();
    while let Some(seq) = to_follow.pop() {
        if found.insert(seq) {
            to_follow.extend(store.select(sql, cells![seq], |mut row| row.take::<Seq>())?);
        }
    }
    Ok(found)
}
