//! Orders and their history.

use std::borrow::Cow;

use super::codec::{decode, decode_order, encode, encode_order};
use super::database::{Cell, Conditions, Dialect, Row, cells};
use super::identities::NewIdentity;
use super::tables::{HISTORY, ORDERS, STEPS};
use super::{Known, Result, Store, StoreError, Tally, Transaction, counts, identities, refusals, revisions};
use crate::base::calendar::Timestamp;
use crate::order::Order;
use crate::order::identity::{self, Identity};
use crate::order::life::{Event, Progress, State};
use crate::order::queued::{FileId, OrderWithHistory, QueuedOrder, Revision, Seq};

/// A page of orders ends early when it holds this much, so that huge orders come a few at a time.
pub(super) const PAGE_BYTES: usize = 2 << 20;

const FIRST_PAGE: usize = 64;
const LONGEST_PAGE: usize = 1000;

pub(super) const SELECT: &str = "SELECT orders.seq, body, progress, source, format, file_id, name, received_at \
                      FROM orders JOIN files ON files.id = file_id";

#[derive(Clone, Default)]
pub struct OrderQuery {
    pub state: Option<State>,
    pub stage: Option<String>,
    pub source: Option<String>,
    pub id: Option<String>,
    /// Part of the customer's name, in any letter case.
    pub customer: Option<String>,
    pub search: Option<Search>,
    pub received_since: Option<Timestamp>,
    pub after: Option<Seq>,
    pub before: Option<Seq>,
    pub newest_first: bool,
    pub limit: usize,
}

/// What a person typed into a search box. [`search_for`] tells which it is.
#[derive(Clone)]
pub enum Search {
    Id(String),
    /// Part of a customer's name, a SKU or a file's name.
    Text(String),
}

pub struct NewOrder<'a> {
    pub order: Cow<'a, Order>,
    pub identity: &'a Identity,
    pub likeness: i64,
    pub known: Known,
    pub file_id: FileId,
    pub format: &'a str,
    pub progress: Progress,
    pub events: Vec<Event>,
}

/// An order after a transition, with the progress that the store still has.
pub struct Transition {
    pub order: QueuedOrder,
    pub before: Progress,
    pub events: Vec<Event>,
    /// If it has a new revision: how that came about, and what the order said before.
    pub revised: Option<Box<(Revision, Order)>>,
}

pub(super) fn queued(mut row: Row) -> Result<QueuedOrder> {
    Ok(QueuedOrder {
        seq: row.take()?,
        order: decode_order(row.take()?)?,
        progress: decode(row.take()?)?,
        source: row.take()?,
        format: row.take()?,
        file_id: row.take()?,
        file: row.take()?,
        received_at: row.take()?,
    })
}

fn steps(seq: Seq, progress: &Progress) -> impl Iterator<Item = Vec<Cell<'_>>> {
    progress.agenda().map(move |(lane, due)| cells![lane.stage.as_str(), lane.undo, due.0, seq])
}

fn history(seq: Seq, last: i64, events: &[Event]) -> impl Iterator<Item = Vec<Cell<'_>>> {
    (last + 1..).zip(events).map(move |(number, Event { at, actor, event, stage, reason })| {
        cells![seq, number, *at, actor.as_str(), event.as_str(), stage.as_deref(), reason.as_deref()]
    })
}

impl OrderQuery {
    pub fn is_filtered(&self) -> bool {
        let texts = [&self.stage, &self.source, &self.id, &self.customer];
        texts.iter().any(|text| text.is_some())
            || self.state.is_some()
            || self.search.is_some()
            || self.received_since.is_some()
    }

    /// As far as that can change.
    pub fn still_fits(&self, progress: &Progress) -> bool {
        let is_at = |stage: &String| progress.steps.iter().any(|step| step.lane.stage == *stage);
        self.state.is_none_or(|state| progress.state() == state) && self.stage.as_ref().is_none_or(is_at)
    }
}

fn conditions<'q>(store: &Store, query: &'q OrderQuery) -> Conditions<'q> {
    let &Dialect { find, among: (among, end), .. } = store.database.dialect();
    let by_id = &format!("orders.seq {among}SELECT seq FROM identities WHERE order_id = ?{end}");
    let mut conditions = Conditions::default();
    conditions.add("orders.seq > ?", query.after);
    conditions.add("orders.seq < ?", query.before);
    conditions.add("state = ?", query.state.map(State::as_str));
    conditions.add(
        &format!("orders.seq {among}SELECT seq FROM steps WHERE stage = ?{end}"),
        query.stage.as_deref(),
    );
    conditions.add("source = ?", query.source.as_deref());
    conditions.add(by_id, query.id.as_deref());
    conditions.add(&format!("{find}(customer, ?) > 0"), query.customer.as_deref().map(str::to_lowercase));
    conditions.add("received_at >= ?", query.received_since);
    match &query.search {
        Some(Search::Id(id)) => conditions.add(by_id, Some(id.as_str())),
        Some(Search::Text(text)) => {
            let anywhere =
                ["customer", "skus", "lower(name)"].map(|column| format!("{find}({column}, ?) > 0"));
            conditions.add(&format!("({})", anywhere.join(" OR ")), Some(text.to_lowercase()));
        }
        None => {}
    }
    conditions
}

/// Of all that match, whatever the limit.
pub fn seqs(store: &mut Store, query: &OrderQuery, only_unfinished: bool) -> Result<Vec<Seq>> {
    let mut conditions = conditions(store, query);
    conditions.add_if(only_unfinished, "state IN ('queued', 'active', 'held', 'failed')");
    let sql = format!("SELECT orders.seq FROM orders JOIN files ON files.id = file_id {}", conditions.sql());
    store.select(&sql, conditions.parameters, |mut row| row.take())
}

/// A page may be shorter than the limit although more follow; only an empty one is the last.
pub fn list(store: &mut Store, query: &OrderQuery) -> Result<Vec<QueuedOrder>> {
    let conditions = conditions(store, query);
    let direction = if query.newest_first { "DESC" } else { "ASC" };
    let sql = format!("{SELECT} {} ORDER BY orders.seq {direction} LIMIT {}", conditions.sql(), query.limit);
    store.select_up_to(PAGE_BYTES, &sql, conditions.parameters, queued)
}

/// The orders, and the seq of the last if more follow it.
pub fn page(store: &mut Store, query: OrderQuery) -> Result<(Vec<QueuedOrder>, Option<Seq>)> {
    let orders = list(store, &query)?;
    let Some(last) = orders.last().map(|last| last.seq) else { return Ok((orders, None)) };
    let (after, before) =
        if query.newest_first { (query.after, Some(last)) } else { (Some(last), query.before) };
    let has_more = !list(store, &OrderQuery { after, before, limit: 1, ..query })?.is_empty();
    Ok((orders, has_more.then_some(last)))
}

/// Calls `each` for all that match, a page at a time, so no lock is held while a slow reader
/// takes them. Orders that arrive meanwhile are left for the next time.
pub fn for_each<E: From<StoreError>>(
    store: &mut Store,
    query: OrderQuery,
    mut each: impl FnMut(&QueuedOrder) -> Result<(), E>,
) -> Result<(), E> {
    let mut query =
        OrderQuery { before: Some(counts::of(store, Tally::LastSeq)? + 1), limit: FIRST_PAGE, ..query };
    loop {
        let page = list(store, &query)?;
        let Some(last) = page.last() else { return Ok(()) };
        query.after = Some(last.seq);
        // A server sends all the rows that were asked for, also those that a full page has no room for.
        query.limit = (page.len() + page.len() / 4 + 1).min(LONGEST_PAGE);
        page.iter().try_for_each(&mut each)?;
    }
}

/// An order's id is found through its index; only other text needs every order looked at.
pub fn search_for(store: &mut Store, text: &str) -> Result<Search> {
    let sql = "SELECT 1 FROM identities WHERE order_id = $1 LIMIT 1";
    let is_id = !store.select(sql, cells![text], |_| Ok(()))?.is_empty();
    Ok(if is_id { Search::Id(text.into()) } else { Search::Text(text.into()) })
}

pub fn get(store: &mut Store, seq: Seq) -> Result<Option<QueuedOrder>> {
    Ok(store.select(&format!("{SELECT} WHERE orders.seq = $1"), cells![seq], queued)?.pop())
}

/// For each seq, whether its order is still kept.
pub fn are_kept(store: &mut Store, seqs: &[Seq]) -> Result<Vec<bool>> {
    let found = store.look_up(
        "SELECT seq FROM orders WHERE seq = $1",
        seqs.iter().map(|&seq| cells![seq]),
        |_| Ok(()),
    )?;
    Ok(found.iter().map(Option::is_some).collect())
}

/// The history starts with the arrival, which the order's own row records.
pub fn with_history(store: &mut Store, seq: Seq) -> Result<Option<OrderWithHistory>> {
    let Some(order) = get(store, seq)? else { return Ok(None) };
    let sql = "SELECT at, actor, event, stage, reason FROM history WHERE seq = $1 ORDER BY number";
    let later = store.select(sql, cells![order.seq], |mut row| {
        Ok(Event {
            at: row.take()?,
            actor: row.take()?,
            event: row.take()?,
            stage: row.take()?,
            reason: row.take()?,
        })
    })?;
    let reason = Some(format!("in file {}, {}", order.file_id, order.file));
    let arrival = Event {
        at: order.received_at,
        actor: "intake".into(),
        event: "received".into(),
        stage: None,
        reason,
    };
    Ok(Some(OrderWithHistory {
        order,
        history: [arrival].into_iter().chain(later).collect(),
        revisions: revisions::list(store, seq)?,
        refused_files: refusals::open(store, seq)?,
    }))
}

/// Their seqs must follow the last one without a gap.
pub fn add(transaction: &mut Transaction, orders: &[NewOrder], now: Timestamp) -> Result<()> {
    transaction.tallies.add(Tally::LastSeq, orders.len() as i64);
    for run in orders.chunk_by(|one, next| one.progress == next.progress) {
        count(transaction, &run[0].progress, run.len() as i64);
    }
    let rows = orders.iter().map(|NewOrder { order, known, file_id, format, progress, .. }| {
        cells![
            known.seq,
            *file_id,
            progress.state().as_str(),
            now,
            encode(progress),
            searched_customer(order),
            searched_skus(order),
            *format,
            encode_order(order)
        ]
    });
    transaction.insert(&ORDERS, rows)?;
    let identities = orders.iter().map(|new| NewIdentity {
        identity: new.identity,
        known: new.known,
        likeness: new.likeness,
        day: new.order.order_date,
    });
    identities::add(transaction, identities)?;
    transaction.insert(&STEPS, orders.iter().flat_map(|new| steps(new.known.seq, &new.progress)))?;
    transaction.insert(&HISTORY, orders.iter().flat_map(|new| history(new.known.seq, 0, &new.events)))
}

fn searched_customer(order: &Order) -> String {
    order.customer_name.as_deref().unwrap_or_default().to_lowercase()
}

fn searched_skus(order: &Order) -> String {
    let skus: Vec<_> = order.details.iter().filter_map(|line| line.sku.as_deref()).collect();
    skus.join("\n").to_lowercase()
}

/// An order's first revision gets a row of its own only once there is a second.
fn keep_revision(
    transaction: &mut Transaction,
    queued: &QueuedOrder,
    made: &Revision,
    old: &Order,
) -> Result<()> {
    let QueuedOrder { seq, order, file_id, received_at, .. } = queued;
    if revisions::list(transaction, *seq)?.is_empty() {
        let first = Revision {
            revision: made.revision - 1,
            at: *received_at,
            actor: "intake".into(),
            file_id: Some(*file_id),
        };
        revisions::add(transaction, *seq, &first, old)?;
    }
    revisions::add(transaction, *seq, made, order)?;
    // Under a sender that no order has, it is found only by its likeness.
    let sender = identity::digest_of(format!("revision {} of {seq}", made.revision).as_bytes());
    let identity = &Identity { order_id: order.id.clone().unwrap_or_default(), sender };
    let known = Known { seq: *seq, version: 0, fingerprint: identity::fingerprint(order) };
    let as_twin = NewIdentity { identity, known, likeness: identity::likeness(order), day: order.order_date };
    identities::add(transaction, [as_twin].into_iter())?;
    let row = cells![*seq, searched_customer(order), searched_skus(order), encode_order(order)];
    transaction.execute("UPDATE orders SET customer = $2, skus = $3, body = $4 WHERE seq = $1", [row])
}

fn count(transaction: &mut Transaction, progress: &Progress, change: i64) {
    let state = progress.state();
    if change > 0 {
        transaction.latest_timer =
            progress.steps.iter().map(|step| step.timer_set_at).fold(transaction.latest_timer, Option::max);
    }
    transaction.tallies.add(Tally::Orders(state), change);
    progress.undoable.iter().for_each(|stage| transaction.tallies.add(Tally::Undoable(stage), change));
    progress
        .agenda()
        .for_each(|(lane, _)| transaction.tallies.add(Tally::AtStage(&lane.stage, state), change));
}

/// The orders with these seqs, which no one else can change until the transaction ends.
pub fn lock(transaction: &mut Transaction, seqs: &[Seq]) -> Result<Vec<Option<QueuedOrder>>> {
    let sql = format!("{SELECT} WHERE orders.seq = $1 {}", transaction.database.dialect().lock_orders);
    transaction.look_up(&sql, seqs.iter().map(|&seq| cells![seq]), queued)
}

/// Keeps transitions of locked orders, each with its events.
pub fn record(transaction: &mut Transaction, transitions: &[Transition], now: Timestamp) -> Result<()> {
    for Transition { order, before, events, revised } in transitions {
        if let Some((made, old)) = revised.as_deref() {
            keep_revision(transaction, order, made, old)?;
        }
        count(transaction, before, -1);
        count(transaction, &order.progress, 1);
        for Event { event, stage, .. } in events {
            transaction.tallies.add(Tally::Events(stage.as_deref().unwrap_or_default(), event), 1);
        }
    }
    let updates = transitions.iter().map(|Transition { order, .. }| {
        cells![order.seq, order.progress.state().as_str(), now, encode(&order.progress)]
    });
    transaction
        .execute("UPDATE orders SET state = $2, changed_at = $3, progress = $4 WHERE seq = $1", updates)?;
    let old_steps = transitions.iter().flat_map(|transition| steps(transition.order.seq, &transition.before));
    transaction
        .execute("DELETE FROM steps WHERE stage = $1 AND undo = $2 AND due = $3 AND seq = $4", old_steps)?;
    transaction.insert(
        &STEPS,
        transitions.iter().flat_map(|transition| steps(transition.order.seq, &transition.order.progress)),
    )?;
    let sql = "SELECT number FROM history WHERE seq = $1 ORDER BY number DESC LIMIT 1";
    let lasts = transaction.look_up(
        sql,
        transitions.iter().map(|transition| cells![transition.order.seq]),
        |mut row| row.take(),
    )?;
    let events = transitions
        .iter()
        .zip(lasts)
        .flat_map(|(transition, last)| history(transition.order.seq, last.unwrap_or(0), &transition.events));
    transaction.insert(&HISTORY, events)
}

/// Deletes up to `limit` orders beyond `after` that reached `state` before `cutoff`, and returns their seqs.
pub fn delete_finished(
    transaction: &mut Transaction,
    state: State,
    cutoff: Timestamp,
    after: Seq,
    limit: usize,
) -> Result<Vec<Seq>> {
    assert!(state.is_final(), "an unfinished order is never deleted");
    transaction.erase_deleted()?;
    let sql = "DELETE FROM orders WHERE seq IN \
               (SELECT seq FROM orders WHERE state = $1 AND changed_at < $2 AND seq > $3 \
               AND seq NOT IN (SELECT seq FROM changes WHERE is_open = 1) ORDER BY seq LIMIT $4) RETURNING seq";
    let seqs: Vec<Seq> =
        transaction.select(sql, cells![state.as_str(), cutoff, after, limit], |mut row| row.take())?;
    transaction.tallies.add(Tally::Orders(state), -(seqs.len() as i64));
    for table in ["history", "changes", "refusals"] {
        transaction
            .execute(&format!("DELETE FROM {table} WHERE seq = $1"), seqs.iter().map(|&seq| cells![seq]))?;
    }
    revisions::keep_only_fingerprints(transaction, &seqs)?;
    Ok(seqs)
}
