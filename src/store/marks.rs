//! The few orders that lists can be narrowed to by something in their progress.

use super::database::cells;
use super::tables::MARKS;
use super::{Result, Store, Transaction};
use crate::order::life::Progress;
use crate::order::queued::Seq;

#[derive(Clone, Copy)]
pub enum Mark {
    Short,
    Untold,
    /// One that has not finished.
    BackOrder,
}

impl Mark {
    const ALL: [Self; 3] = [Self::Short, Self::Untold, Self::BackOrder];

    /// As it is stored.
    pub(super) fn as_str(self) -> &'static str {
        ["short", "untold", "back order"][self as usize]
    }

    fn is_on(self, progress: &Progress) -> bool {
        match self {
            Self::Short => progress.is_short(),
            Self::Untold => !progress.untold.is_empty(),
            Self::BackOrder => progress.remainder.is_some() && !progress.state().is_final(),
        }
    }

    pub fn count(self, store: &mut Store) -> Result<i64> {
        let sql = "SELECT count(*) FROM marks WHERE mark = $1";
        Ok(store.select(sql, cells![self.as_str()], |mut row| row.take())?.pop().unwrap_or(0))
    }
}

const REMOVE: &str = "DELETE FROM marks WHERE mark = $1 AND seq = $2";

pub(super) fn follow(
    transaction: &mut Transaction,
    seq: Seq,
    before: &Progress,
    after: &Progress,
) -> Result<()> {
    for mark in Mark::ALL {
        match (mark.is_on(before), mark.is_on(after)) {
            (false, true) => transaction.insert(&MARKS, [cells![mark.as_str(), seq]])?,
            (true, false) => transaction.execute(REMOVE, [cells![mark.as_str(), seq]])?,
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn remove_all(transaction: &mut Transaction, seqs: &[Seq]) -> Result<()> {
    let rows = seqs.iter().flat_map(|&seq| Mark::ALL.map(|mark| cells![mark.as_str(), seq]));
    transaction.execute(REMOVE, rows)
}
