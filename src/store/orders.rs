//! Orders, their identities, their open steps and their history.

use super::codec::{decode, decode_order, encode, encode_order};
use super::database::{Cell, Conditions, Dialect, Row, cells};
use super::tables::{HISTORY, IDENTITIES, ORDERS, STEPS};
use super::{Result, Store, StoreError, Tally, Transaction};
use crate::base::calendar::Timestamp;
use crate::order::Order;
use crate::order::identity::{Digest128, Identity};
use crate::order::life::{Due, Event, Lane, Progress, State};
use crate::order::queued::{FileId, OrderWithHistory, QueuedOrder, Seq};

/// A page of orders ends early when it holds this much, so that huge orders come a few at a time.
const PAGE_BYTES: usize = 2 << 20;

const SELECT: &str = "SELECT orders.seq, body, progress, source, format, file_id, name, received_at \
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

/// What a person typed into a search box. [`Store::search_for`] tells which it is.
#[derive(Clone)]
pub enum Search {
    Id(String),
    /// Part of a customer's name, a SKU or a file's name.
    Text(String),
}

/// The latest order that was queued under an identity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Known {
    pub seq: Seq,
    pub version: i64,
    pub fingerprint: Digest128,
}

pub struct NewOrder<'a> {
    pub order: &'a Order,
    pub identity: &'a Identity,
    pub known: Known,
    pub file_id: FileId,
    pub format: &'a str,
    pub progress: Progress,
    pub events: Vec<Event>,
}

/// An order after a transition, with the progress that the store still has.
pub struct Change {
    pub order: QueuedOrder,
    pub before: Progress,
    pub events: Vec<Event>,
}

fn queued(mut row: Row) -> Result<QueuedOrder> {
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

impl Store {
    /// A page may be shorter than the limit although more follow; only an empty one is the last.
    pub fn orders(&mut self, query: &OrderQuery) -> Result<Vec<QueuedOrder>> {
        let &Dialect { find, among: (among, end), .. } = self.database.dialect();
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
        let direction = if query.newest_first { "DESC" } else { "ASC" };
        let sql =
            format!("{SELECT} {} ORDER BY orders.seq {direction} LIMIT {}", conditions.sql(), query.limit);
        self.select_up_to(PAGE_BYTES, &sql, conditions.parameters, queued)
    }

    /// The orders, and the seq of the last if more follow it.
    pub fn page_of_orders(&mut self, query: OrderQuery) -> Result<(Vec<QueuedOrder>, Option<Seq>)> {
        let orders = self.orders(&query)?;
        let Some(last) = orders.last().map(|last| last.seq) else { return Ok((orders, None)) };
        let (after, before) =
            if query.newest_first { (query.after, Some(last)) } else { (Some(last), query.before) };
        let has_more = !self.orders(&OrderQuery { after, before, limit: 1, ..query })?.is_empty();
        Ok((orders, has_more.then_some(last)))
    }

    /// Calls `each` for all that match, a page at a time, so no lock is held while a slow reader
    /// takes them. Orders that arrive meanwhile are left for the next time.
    pub fn for_each_order<E: From<StoreError>>(
        &mut self,
        query: OrderQuery,
        mut each: impl FnMut(&QueuedOrder) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut query = OrderQuery { before: Some(self.tally(Tally::LastSeq)? + 1), limit: 1000, ..query };
        loop {
            let page = self.orders(&query)?;
            let Some(last) = page.last() else { return Ok(()) };
            query.after = Some(last.seq);
            page.iter().try_for_each(&mut each)?;
        }
    }

    /// An order's id is found through its index; only other text needs every order looked at.
    pub fn search_for(&mut self, text: &str) -> Result<Search> {
        let sql = "SELECT 1 FROM identities WHERE order_id = $1 LIMIT 1";
        let is_id = !self.select(sql, cells![text], |_| Ok(()))?.is_empty();
        Ok(if is_id { Search::Id(text.into()) } else { Search::Text(text.into()) })
    }

    pub fn order(&mut self, seq: Seq) -> Result<Option<QueuedOrder>> {
        Ok(self.select(&format!("{SELECT} WHERE orders.seq = $1"), cells![seq], queued)?.pop())
    }

    /// For each seq, whether its order is still kept.
    pub fn are_kept(&mut self, seqs: &[Seq]) -> Result<Vec<bool>> {
        let found = self.look_up(
            "SELECT seq FROM orders WHERE seq = $1",
            seqs.iter().map(|&seq| cells![seq]),
            |_| Ok(()),
        )?;
        Ok(found.iter().map(Option::is_some).collect())
    }

    /// The history starts with the arrival, which the order's own row records.
    pub fn order_with_history(&mut self, seq: Seq) -> Result<Option<OrderWithHistory>> {
        let Some(order) = self.order(seq)? else { return Ok(None) };
        let sql = "SELECT at, actor, event, stage, reason FROM history WHERE seq = $1 ORDER BY number";
        let later = self.select(sql, cells![order.seq], |mut row| {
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
        Ok(Some(OrderWithHistory { order, history: [arrival].into_iter().chain(later).collect() }))
    }

    /// Every lane that has a step. It hops from one to the next, so the number of steps does not matter.
    pub fn lanes(&mut self) -> Result<Vec<Lane>> {
        let sql = "SELECT stage, undo FROM steps WHERE stage = $1 AND undo > $2 ORDER BY stage, undo LIMIT 1";
        let later = "SELECT stage, undo FROM steps WHERE stage > $1 ORDER BY stage, undo LIMIT 1";
        let read = |mut row: Row| Ok(Lane { stage: row.take()?, undo: row.take::<i64>()? != 0 });
        let mut lanes: Vec<Lane> = Vec::new();
        loop {
            let (stage, undo) =
                lanes.last().map_or(("", -1), |last| (last.stage.as_str(), i64::from(last.undo)));
            let mut next = self.select(sql, cells![stage, undo], read)?;
            if next.is_empty() {
                next = self.select(later, cells![stage], read)?;
            }
            let Some(lane) = next.pop() else { return Ok(lanes) };
            lanes.push(lane);
        }
    }

    pub fn count_steps(&mut self, lane: &Lane) -> Result<i64> {
        let sql = "SELECT count(*) FROM steps WHERE stage = $1 AND undo = $2";
        Ok(self.select(sql, cells![lane.stage.as_str(), lane.undo], |mut row| row.take())?.pop().unwrap_or(0))
    }

    /// For each lane, when its first step that is due no earlier than the given time is due.
    pub fn next_due(&mut self, lanes: &[(Lane, Due)]) -> Result<Vec<Due>> {
        let sql = "SELECT due FROM steps WHERE stage = $1 AND undo = $2 AND due >= $3 ORDER BY due LIMIT 1";
        let sets = lanes.iter().map(|(lane, from)| cells![lane.stage.as_str(), lane.undo, from.0]);
        let found = self.look_up(sql, sets, |mut row| row.take().map(Due))?;
        Ok(found.into_iter().map(|due| due.unwrap_or(Due::NEVER)).collect())
    }
}

impl Transaction<'_> {
    pub fn known<'a>(
        &mut self,
        identities: impl ExactSizeIterator<Item = &'a Identity>,
    ) -> Result<Vec<Option<Known>>> {
        let sql = "SELECT seq, version, fingerprint FROM identities WHERE order_id = $1 AND sender = $2 ORDER BY version DESC";
        let sets = identities.map(|identity| cells![identity.order_id.as_str(), &identity.sender[..]]);
        self.look_up(sql, sets, |mut row| {
            Ok(Known { seq: row.take()?, version: row.take()?, fingerprint: row.take()? })
        })
    }

    /// Their seqs must follow the last one without a gap.
    pub fn add_orders(&mut self, orders: &[NewOrder], now: Timestamp) -> Result<()> {
        self.tallies.add(Tally::LastSeq, orders.len() as i64);
        for run in orders.chunk_by(|one, next| one.progress == next.progress) {
            self.count_orders(&run[0].progress, run.len() as i64);
        }
        let rows = orders.iter().map(|NewOrder { order, known, file_id, format, progress, .. }| {
            let customer = order.customer_name.as_deref().unwrap_or_default().to_lowercase();
            let skus: Vec<_> = order.details.iter().filter_map(|line| line.sku.as_deref()).collect();
            let (state, skus) = (progress.state().as_str(), skus.join("\n").to_lowercase());
            cells![
                known.seq,
                *file_id,
                state,
                now,
                encode(progress),
                customer,
                skus,
                *format,
                encode_order(order)
            ]
        });
        self.insert(&ORDERS, rows)?;
        let identities = orders.iter().map(|NewOrder { identity, known, .. }| {
            cells![
                identity.order_id.as_str(),
                &identity.sender[..],
                known.version,
                &known.fingerprint[..],
                known.seq
            ]
        });
        self.insert(&IDENTITIES, identities)?;
        self.insert(&STEPS, orders.iter().flat_map(|new| steps(new.known.seq, &new.progress)))?;
        self.insert(&HISTORY, orders.iter().flat_map(|new| history(new.known.seq, 0, &new.events)))
    }

    fn count_orders(&mut self, progress: &Progress, change: i64) {
        let state = progress.state();
        self.tallies.add(Tally::Orders(state), change);
        progress.undoable.iter().for_each(|stage| self.tallies.add(Tally::Undoable(stage), change));
        progress.agenda().for_each(|(lane, _)| self.tallies.add(Tally::AtStage(&lane.stage, state), change));
    }

    /// The orders with these seqs, which no one else can change until the transaction ends.
    pub fn lock_orders(&mut self, seqs: &[Seq]) -> Result<Vec<Option<QueuedOrder>>> {
        let sql = format!("{SELECT} WHERE orders.seq = $1 {}", self.database.dialect().lock_orders);
        self.look_up(&sql, seqs.iter().map(|&seq| cells![seq]), queued)
    }

    /// Locks the oldest orders whose step in `lane` is due within `when`, passing over locked ones.
    pub fn lock_due(&mut self, lane: &Lane, when: (Due, Due), limit: usize) -> Result<Vec<QueuedOrder>> {
        // Enough to find free orders behind those that others have locked, and few enough to sort.
        const CANDIDATES: usize = 512;
        let candidates = |due: &str, most: usize| {
            let steps = format!(
                "SELECT seq FROM steps WHERE stage = $1 AND undo = $2 AND due {due} ORDER BY due, seq"
            );
            format!("SELECT seq FROM ({steps} LIMIT {most}) AS part")
        };
        let (from, to) = when;
        let timed = candidates("BETWEEN $3 AND $4", CANDIDATES);
        let ready = candidates("= 0", if self.is_shared() { CANDIDATES } else { limit.next_power_of_two() });
        let due = if from == Due::NOW { format!("{ready} UNION ALL {timed}") } else { timed };
        let &Dialect { lock_free_orders: lock, among: (among, end), .. } = self.database.dialect();
        let sql = format!("{SELECT} WHERE orders.seq {among}{due}{end} ORDER BY orders.seq LIMIT $5 {lock}");
        let parameters = cells![lane.stage.as_str(), lane.undo, from.max(Due::SOONEST).0, to.0, limit];
        self.select_up_to(PAGE_BYTES, &sql, parameters, queued)
    }

    /// Keeps transitions of locked orders, each with its events.
    pub fn record(&mut self, changes: &[Change], now: Timestamp) -> Result<()> {
        for Change { order, before, events } in changes {
            self.count_orders(before, -1);
            self.count_orders(&order.progress, 1);
            for Event { event, stage, .. } in events {
                self.tallies.add(Tally::Events(stage.as_deref().unwrap_or_default(), event), 1);
            }
        }
        let updates = changes.iter().map(|Change { order, .. }| {
            cells![order.seq, order.progress.state().as_str(), now, encode(&order.progress)]
        });
        self.execute("UPDATE orders SET state = $2, changed_at = $3, progress = $4 WHERE seq = $1", updates)?;
        let old_steps = changes.iter().flat_map(|change| steps(change.order.seq, &change.before));
        self.execute(
            "DELETE FROM steps WHERE stage = $1 AND undo = $2 AND due = $3 AND seq = $4",
            old_steps,
        )?;
        self.insert(
            &STEPS,
            changes.iter().flat_map(|change| steps(change.order.seq, &change.order.progress)),
        )?;
        let sql = "SELECT number FROM history WHERE seq = $1 ORDER BY number DESC LIMIT 1";
        let lasts =
            self.look_up(sql, changes.iter().map(|change| cells![change.order.seq]), |mut row| row.take())?;
        let events = changes
            .iter()
            .zip(lasts)
            .flat_map(|(change, last)| history(change.order.seq, last.unwrap_or(0), &change.events));
        self.insert(&HISTORY, events)
    }

    /// Deletes up to `limit` orders beyond `after` that reached `state` before `cutoff`, and returns their seqs.
    pub fn delete_finished(
        &mut self,
        state: State,
        cutoff: Timestamp,
        after: Seq,
        limit: usize,
    ) -> Result<Vec<Seq>> {
        assert!(state.is_final(), "an unfinished order is never deleted");
        self.erase_deleted()?;
        let sql = "DELETE FROM orders WHERE seq IN \
                   (SELECT seq FROM orders WHERE state = $1 AND changed_at < $2 AND seq > $3 ORDER BY seq LIMIT $4) RETURNING seq";
        let seqs: Vec<Seq> =
            self.select(sql, cells![state.as_str(), cutoff, after, limit], |mut row| row.take())?;
        self.tallies.add(Tally::Orders(state), -(seqs.len() as i64));
        self.execute("DELETE FROM history WHERE seq = $1", seqs.iter().map(|&seq| cells![seq]))?;
        Ok(seqs)
    }
}
