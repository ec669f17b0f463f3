//! Finding the orders that match a query.

use super::database::{Conditions, cells};
use super::order_query::{IS_UNFINISHED, OrderQuery};
use super::orders::{self, SELECT};
use super::search::{Candidates, Index};
use super::{Result, Store, StoreError, Tally, counts};
use crate::base::calendar::Date;
use crate::order::compare::search::Words;
use crate::order::queued::{QueuedOrder, Seq};

const FIRST_PAGE: usize = 64;
const LONGEST_PAGE: usize = 1000;

/// A page may be shorter than the limit although more follow; only an empty one is the last.
pub fn list(store: &mut Store, query: &OrderQuery) -> Result<Vec<QueuedOrder>> {
    if query.search == Some(Words::default()) {
        return Ok(Vec::new());
    } else if let Some(grams) = query.grams() {
        return search(store, query, grams);
    }
    if query.is_unprinted { unprinted(store, query) } else { select(store, query) }
}

fn select(store: &mut Store, query: &OrderQuery) -> Result<Vec<QueuedOrder>> {
    let conditions = query.conditions(store)?;
    let direction = if query.newest_first { "DESC" } else { "ASC" };
    let sql = format!("{SELECT} {} ORDER BY orders.seq {direction} LIMIT {}", conditions.sql(), query.limit);
    orders::select(store, &sql, conditions.parameters)
}

fn unprinted(store: &mut Store, query: &OrderQuery) -> Result<Vec<QueuedOrder>> {
    let mut rest = OrderQuery { limit: query.limit.max(FIRST_PAGE), ..query.clone() };
    let mut found = Vec::new();
    while is_room_in(&found, query) {
        let page = select(store, &rest)?;
        let Some(last) = page.last() else { break };
        rest = rest.beyond(last.seq);
        found.extend(page.into_iter().filter(|order| query.finds(order)));
    }
    found.truncate(query.limit);
    Ok(found)
}

fn is_room_in(page: &[QueuedOrder], query: &OrderQuery) -> bool {
    const MOST_LINES: usize = 20_000;
    page.len() < query.limit
        && page.iter().map(|queued| queued.order.details.len()).sum::<usize>() < MOST_LINES
}

fn search(store: &mut Store, query: &OrderQuery, grams: Vec<u32>) -> Result<Vec<QueuedOrder>> {
    let range = query.range(store)?;
    let mut candidates = Candidates::new(store, Index::Orders, grams, range, query.newest_first)?;
    // The stage is asked of each order itself, since listing all at a stage would be done for every candidate.
    let but_stage = OrderQuery { stage: None, ..query.clone() };
    let mut conditions = Conditions::default();
    conditions.add("orders.seq = ?", Some(0_i64));
    but_stage.add_filters(&mut conditions, store.database.dialect());
    conditions.add("due || '' <= ?", query.deliver_by.map(|day| day.to_string()));
    let sql = format!("{SELECT} {}", conditions.sql());
    let mut found: Vec<QueuedOrder> = Vec::new();
    while is_room_in(&found, query)
        && let Some(seqs) = candidates.next(store)?
    {
        let sets = seqs.iter().map(|&seq| conditions.with_first(seq));
        let matches = orders::look_up(store, &sql, sets, |order| {
            query.still_fits(&order.progress) && query.finds(order)
        })?;
        found.extend(matches.into_iter().flatten());
    }
    found.truncate(query.limit);
    Ok(found)
}

/// The orders, and the seq of the last if more follow it.
pub fn page(store: &mut Store, query: OrderQuery) -> Result<(Vec<QueuedOrder>, Option<Seq>)> {
    let mut orders = list(store, &OrderQuery { limit: query.limit + 1, ..query.clone() })?;

    let mut has_more = orders.len() > query.limit;
    orders.truncate(query.limit);
    let Some(last) = orders.last().map(|last| last.seq) else { return Ok((orders, None)) };
    if !has_more {
        // A page of large orders ends early.
        has_more = !list(store, &OrderQuery { limit: 1, ..query }.beyond(last))?.is_empty();
    }
    Ok((orders, has_more.then_some(last)))
}

/// Up to the query's limit of the unfinished orders that have a day to ship by, the earliest first,
/// from beyond `cursor` on. Also says whether more follow.
pub fn by_due_day(
    store: &mut Store,
    query: &OrderQuery,
    mut cursor: Option<(Date, Seq)>,
) -> Result<(Vec<QueuedOrder>, bool)> {
    let mut found = Vec::new();
    while found.len() <= query.limit {
        let mut conditions = Conditions::default();
        conditions.add(
            "(due, orders.seq) > (?, $2)",
            Some(cursor.map(|(day, _)| day.to_string()).unwrap_or_default()),
        );
        conditions.parameters.push(cursor.map_or(0, |(_, seq)| seq).into());
        conditions.add("due <= ?", query.deliver_by.map(|day| day.to_string()));
        query.add_filters(&mut conditions, store.database.dialect());
        let limit = query.limit + 1;
        let sql = format!(
            "{SELECT} {} AND due IS NOT NULL ORDER BY due, orders.seq LIMIT {limit}",
            conditions.sql()
        );
        let page = orders::select(store, &sql, conditions.parameters)?;
        let Some(last) = page.last().and_then(|last| Some((last.due()?, last.seq))) else { break };
        cursor = Some(last);
        found.extend(page.into_iter().filter(|order| query.finds(order)));
    }
    let has_more = found.len() > query.limit;
    found.truncate(query.limit);
    Ok((found, has_more))
}

/// Calls `each` for all that match, a page at a time, so no lock is held while a slow reader
/// takes them. Orders that arrive meanwhile are left for the next time.
pub fn for_each<E: From<StoreError>>(
    store: &mut Store,
    query: OrderQuery,
    mut each: impl FnMut(&QueuedOrder) -> Result<(), E>,
) -> Result<(), E> {
    for_each_page(store, query, |_, page| page.iter().try_for_each(&mut each))
}

pub fn for_each_page<E: From<StoreError>>(
    store: &mut Store,
    query: OrderQuery,
    mut each: impl FnMut(&mut Store, &[QueuedOrder]) -> Result<(), E>,
) -> Result<(), E> {
    let end = counts::of(store, Tally::LastSeq)? + 1;
    let before = Some(query.before.map_or(end, |before| before.min(end)));
    let mut query = OrderQuery { before, limit: FIRST_PAGE, ..query };
    loop {
        let page = list(store, &query)?;
        let Some(last) = page.last() else { return Ok(()) };
        query.after = Some(last.seq);
        // A server sends all the rows that were asked for, also those that a full page has no room for.
        query.limit = (page.len() + page.len() / 4 + 1).min(LONGEST_PAGE);
        each(store, &page)?;
    }
}

/// Of all that match, whatever the limit.
pub fn seqs(store: &mut Store, query: &OrderQuery, only_unfinished: bool) -> Result<Vec<Seq>> {
    if query.search.is_some() || query.is_unprinted {
        let mut seqs = Vec::new();
        for_each(store, query.clone(), |order| {
            if !(only_unfinished && order.progress.state().is_final()) {
                seqs.push(order.seq);
            }
            Ok::<_, StoreError>(())
        })?;
        return Ok(seqs);
    }
    let mut conditions = query.conditions(store)?;
    conditions.add_if(only_unfinished, IS_UNFINISHED);
    let sql = format!("SELECT orders.seq FROM orders JOIN files ON files.id = file_id {}", conditions.sql());
    store.select(&sql, conditions.parameters, |mut row| row.take())
}

/// Whether any order has had this id.
pub fn is_an_id(store: &mut Store, text: &str) -> Result<bool> {
    let sql = "SELECT 1 FROM identities WHERE order_id = $1 LIMIT 1";
    Ok(!store.select(sql, cells![text], |_| Ok(()))?.is_empty())
}
