//! Finding the orders that match a query.

use super::database::{Conditions, Dialect, cells};
use super::orders::{self, SELECT};
use super::search::{self, Candidates, Index};
use super::{Mark, Result, Store, StoreError, Tally, counts, order_days};
use crate::base::calendar::{Date, Timestamp};
use crate::order::compare::search::Words;
use crate::order::life::{Progress, State};
use crate::order::queued::{QueuedOrder, Seq};

const FIRST_PAGE: usize = 64;
const LONGEST_PAGE: usize = 1000;
/// Up to this many orders that are due are gathered by their index. More are soon met by reading on.
const FEW_DUE: i64 = 2000;

const IS_UNFINISHED: &str = "state IN ('queued', 'active', 'held', 'failed')";

#[derive(Clone, Default)]
pub struct OrderQuery {
    pub state: Option<State>,
    pub stage: Option<String>,
    pub source: Option<String>,
    pub id: Option<String>,
    /// Part of the customer's name, in any letter case.
    pub customer: Option<String>,
    pub search: Option<Words>,
    pub received_since: Option<Timestamp>,
    pub received_before: Option<Timestamp>,
    /// Only unfinished orders that must ship by this day.
    pub deliver_by: Option<Date>,
    pub is_short: bool,
    pub is_untold: bool,
    /// Only those that have not finished.
    pub is_back_order: bool,
    /// Only unfinished orders that name no day to ship by.
    pub is_undated: bool,
    /// Only those that wait to be packed, and have no slip of their revision.
    pub is_unprinted: bool,
    pub after: Option<Seq>,
    pub before: Option<Seq>,
    pub newest_first: bool,
    pub limit: usize,
}

impl OrderQuery {
    pub fn is_filtered(&self) -> bool {
        let texts = [&self.stage, &self.source, &self.id, &self.customer];
        texts.iter().any(|text| text.is_some())
            || self.state.is_some()
            || self.search.is_some()
            || self.received_since.is_some()
            || self.deliver_by.is_some()
            || self.is_short
            || self.is_untold
            || self.is_back_order
            || self.is_undated
            || self.is_unprinted
    }

    /// For the orders that follow this one.
    pub fn beyond(self, seq: Seq) -> Self {
        if self.newest_first { Self { before: Some(seq), ..self } } else { Self { after: Some(seq), ..self } }
    }

    /// As far as that can change.
    pub fn still_fits(&self, progress: &Progress) -> bool {
        let is_at = |stage: &String| progress.steps.iter().any(|step| step.lane.stage == *stage);
        self.state.is_none_or(|state| progress.state() == state) && self.stage.as_ref().is_none_or(is_at)
    }

    /// As far as SQL cannot tell.
    fn finds(&self, order: &QueuedOrder) -> bool {
        self.search.as_ref().is_none_or(|words| words.are_all_in(&order.words()))
            && (!self.is_unprinted || order.progress.needs_slip())
    }

    /// Of the filters, all but the search.
    fn add_filters<'q>(&'q self, conditions: &mut Conditions<'q>, dialect: &Dialect) {
        let Dialect { find, among: (among, end), .. } = dialect;
        conditions.add("state = ?", self.state.map(State::as_str));
        let at_stage = format!("orders.seq {among}SELECT seq FROM steps WHERE stage = ?{end}");
        conditions.add(&at_stage, self.stage.as_deref());
        conditions.add("source = ?", self.source.as_deref());
        let ids =
            "(SELECT seq, order_id FROM identities UNION ALL SELECT seq, order_id FROM back_orders) AS ids";
        let by_id = format!("orders.seq {among}SELECT seq FROM {ids} WHERE order_id = ?{end}");
        conditions.add(&by_id, self.id.as_deref());
        conditions.add(&format!("{find}(customer, ?) > 0"), self.customer.as_deref().map(str::to_lowercase));
        conditions.add("received_at >= ?", self.received_since);
        conditions.add("received_at < ?", self.received_before);
        conditions.add_if(self.is_undated, &format!("due IS NULL AND {IS_UNFINISHED}"));
        conditions.add_if(self.is_unprinted, "state = 'queued'");
        let marked = format!("orders.seq {among}SELECT seq FROM marks WHERE mark = ?{end}");
        conditions.add(&marked, self.is_short.then_some(Mark::Short.as_str()));
        conditions.add(&marked, self.is_untold.then_some(Mark::Untold.as_str()));
        conditions.add(&marked, self.is_back_order.then_some(Mark::BackOrder.as_str()));
    }

    /// The seqs between which all that match lie.
    fn range(&self, store: &mut Store) -> Result<(Option<Seq>, Option<Seq>)> {
        let first = self.received_since.map(|since| order_days::first_since(store, since)).transpose()?;
        let last = self.received_before.map(|before| order_days::last_before(store, before)).transpose()?;
        let before = self.before.into_iter().chain(last.map(|last| last + 1)).min();
        Ok((self.after.max(first.map(|first| first - 1)), before))
    }

    /// The grams by which the search index is to find them, unless another index is better.
    fn grams(&self) -> Option<Vec<u32>> {
        // A page of a source that seldom sends would otherwise read the whole queue.
        let is_only_by_source = self.newest_first && !Self { source: None, ..self.clone() }.is_filtered();
        match (&self.search, &self.source) {
            (Some(words), _) => Some(words.grams()),
            (None, Some(source)) if is_only_by_source => Some(vec![search::of_source(source)]),
            _ => None,
        }
    }

    fn conditions(&self, store: &mut Store) -> Result<Conditions<'_>> {
        let dialect = store.database.dialect();
        let mut conditions = Conditions::default();
        let (after, before) = self.range(store)?;
        conditions.add("orders.seq > ?", after);
        conditions.add("orders.seq < ?", before);
        self.add_filters(&mut conditions, dialect);
        if let Some(day) = self.deliver_by {
            let (among, end) = dialect.among;
            let clause = match counts::due_by(store, day)? {
                ..=FEW_DUE => format!("orders.seq {among}SELECT seq FROM orders WHERE due <= ?{end}"),
                // The empty text keeps the index out of it, which would have them all sorted for each page.
                _ => "due || '' <= ?".into(),
            };
            conditions.add(&clause, Some(day.to_string()));
        }
        Ok(conditions)
    }
}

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
