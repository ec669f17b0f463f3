//! The open steps of unfinished orders, by which work is found.

use super::database::{Dialect, Row, cells};
use super::orders::{self, SELECT};
use super::{Result, Store, Transaction};
use crate::order::life::{Due, Lane};
use crate::order::queued::{QueuedOrder, Seq};

/// Every lane that has a step. It hops from one to the next, so the number of steps does not matter.
pub fn lanes(store: &mut Store) -> Result<Vec<Lane>> {
    let sql = "SELECT stage, undo FROM steps WHERE stage = $1 AND undo > $2 ORDER BY stage, undo LIMIT 1";
    let later = "SELECT stage, undo FROM steps WHERE stage > $1 ORDER BY stage, undo LIMIT 1";
    let read = |mut row: Row| Ok(Lane { stage: row.take()?, undo: row.take::<i64>()? != 0 });
    let mut lanes: Vec<Lane> = Vec::new();
    loop {
        let (stage, undo) = lanes.last().map_or(("", -1), |last| (last.stage.as_str(), i64::from(last.undo)));
        let mut next = store.select(sql, cells![stage, undo], read)?;
        if next.is_empty() {
            next = store.select(later, cells![stage], read)?;
        }
        let Some(lane) = next.pop() else { return Ok(lanes) };
        lanes.push(lane);
    }
}

pub fn count(store: &mut Store, lane: &Lane) -> Result<i64> {
    let sql = "SELECT count(*) FROM steps WHERE stage = $1 AND undo = $2";
    Ok(store.select(sql, cells![lane.stage.as_str(), lane.undo], |mut row| row.take())?.pop().unwrap_or(0))
}

/// For each lane, when its first step that is due no earlier than the given time is due.
pub fn next_due(store: &mut Store, lanes: &[(Lane, Due)]) -> Result<Vec<Due>> {
    let sql = "SELECT due FROM steps WHERE stage = $1 AND undo = $2 AND due >= $3 ORDER BY due LIMIT 1";
    let sets = lanes.iter().map(|(lane, from)| cells![lane.stage.as_str(), lane.undo, from.0]);
    let found = store.look_up(sql, sets, |mut row| row.take().map(Due))?;
    Ok(found.into_iter().map(|due| due.unwrap_or(Due::NEVER)).collect())
}

/// Locks the oldest orders whose step in `lane` is due within `when`, passing over locked ones.
pub fn lock_due(
    transaction: &mut Transaction,
    lane: &Lane,
    when: (Due, Due),
    limit: usize,
) -> Result<Vec<QueuedOrder>> {
    // Enough to find free orders behind those that others have locked, and few enough to sort.
    const CANDIDATES: usize = 512;
    let candidates = |due: &str, most: usize| {
        let steps =
            format!("SELECT seq FROM steps WHERE stage = $1 AND undo = $2 AND due {due} ORDER BY due, seq");
        format!("SELECT seq FROM ({steps} LIMIT {most}) AS part")
    };
    let (from, to) = when;
    let timed = candidates("BETWEEN $3 AND $4", CANDIDATES);
    let ready =
        candidates("= 0", if transaction.is_shared() { CANDIDATES } else { limit.next_power_of_two() });
    let due = if from == Due::NOW { format!("{ready} UNION ALL {timed}") } else { timed };
    let &Dialect { lock_free_orders: lock, among: (among, end), .. } = transaction.database.dialect();
    let sql = format!("{SELECT} WHERE orders.seq {among}{due}{end} ORDER BY orders.seq LIMIT $5 {lock}");
    let parameters = cells![
        lane.stage.as_str(),
        lane.undo,
        if from == Due::NOW { Due::SOONEST.0 } else { from.0 },
        to.0,
        limit
    ];
    orders::select(transaction, &sql, parameters)
}

/// An order to probe a lane with: one that has not been tried, or else the one that has waited longest since.
pub fn for_probe(store: &mut Store, lane: &Lane, takes_newest: bool, now: Due) -> Result<Option<Seq>> {
    let direction = if takes_newest { "DESC" } else { "ASC" };
    let untried = format!(
        "SELECT seq FROM steps WHERE stage = $1 AND undo = $2 AND due = 0 ORDER BY seq {direction} LIMIT 1"
    );
    if let Some(seq) =
        store.select(&untried, cells![lane.stage.as_str(), lane.undo], |mut row| row.take())?.pop()
    {
        return Ok(Some(seq));
    }
    let tried = "SELECT seq FROM steps WHERE stage = $1 AND undo = $2 AND due BETWEEN 1 AND $3 ORDER BY due, seq LIMIT 1";
    Ok(store.select(tried, cells![lane.stage.as_str(), lane.undo, now.0], |mut row| row.take())?.pop())
}

/// A page of the steps that wait for a time, in the order of that.
pub fn timed_after(
    store: &mut Store,
    lane: &Lane,
    (due, seq): (Due, Seq),
    limit: usize,
) -> Result<Vec<(Due, Seq)>> {
    let sql = "SELECT due, seq FROM steps WHERE stage = $1 AND undo = $2 AND (due, seq) > ($3, $4) AND due < $5 \
               ORDER BY due, seq LIMIT $6";
    let parameters = cells![lane.stage.as_str(), lane.undo, due.0, seq, Due::NEVER.0, limit];
    store.select(sql, parameters, |mut row| Ok((Due(row.take()?), row.take()?)))
}
