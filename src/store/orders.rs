//! Orders and their history.

use std::sync::Arc;

use super::codec::{decode, decode_order, encode, encode_order};
use super::damage::{self, Unreadable};
use super::database::{Cell, Row, cells};
use super::facts::{decode_reason, encode_reason};
use super::identities::NewIdentity;
use super::logbook::Entry;
use super::search::{self};
use super::tables::{BACK_ORDERS, HISTORY, ORDERS, STEPS};
use super::{
    Known, Result, Store, StoreError, Tally, Transaction, answers, counts, identities, marks, refusals,
    revisions,
};
use crate::base::calendar::Timestamp;
use crate::order::Order;
use crate::order::compare::identity::{self, Identity};
use crate::order::life::{Event, EventKind, EventName, Progress};
use crate::order::queued::{FileId, OrderWithHistory, QueuedOrder, Revision, Seq};
use crate::order::reason::{Cause, Reason};

/// A page of orders ends early when it holds this much, so that huge orders come a few at a time.
const PAGE_BYTES: usize = 2 << 20;

pub(super) const SELECT: &str = "SELECT orders.seq, body, checksum, progress, source, format, file_id, name, received_at \
                                 FROM orders JOIN files ON files.id = file_id AND damage IS NULL";

/// A file may bring very many, so each is kept small.
pub struct NewOrder<'a> {
    pub as_read: &'a Order,
    /// If intake has added to it.
    pub altered: Option<Box<Order>>,
    pub identity: &'a Identity,
    pub likeness: i64,
    /// `None` if its format has no tests, but only orders that ask to be looked at.
    pub is_test: Option<bool>,
    pub known: Known,
    pub file_id: FileId,
    pub source: &'a str,
    pub format: &'a str,
    /// Orders that start alike share it.
    pub progress: Arc<Progress>,
    pub events: Vec<Event>,
}

impl NewOrder<'_> {
    pub fn order(&self) -> &Order {
        self.altered.as_deref().unwrap_or(self.as_read)
    }
}

/// An order after a transition, with the progress that the store still has.
pub struct Transition {
    pub order: QueuedOrder,
    pub before: Progress,
    pub events: Vec<Event>,
    /// If it has a new revision: how that came about, and what the order said before.
    pub revised: Option<Box<(Revision, Order)>>,
}

fn checksum(body: &str) -> i64 {
    crc32fast::hash(body.as_bytes()).into()
}

fn queued(mut row: Row) -> Result<Result<QueuedOrder, Unreadable>> {
    let seq = row.take()?;
    let mut read = || {
        let body = row.take()?;
        if row.take::<Option<i64>>()?.is_some_and(|stored| stored != checksum(body)) {
            return Err(StoreError::Damaged("its contents do not match their checksum".into()));
        }
        Ok(QueuedOrder {
            seq,
            order: decode_order(body)?,
            progress: decode(row.take()?)?,
            source: row.take()?,
            format: row.take()?,
            file_id: row.take()?,
            file: row.take()?,
            received_at: row.take()?,
        })
    };
    match read() {
        Err(StoreError::Damaged(why)) => Ok(Err((seq, why))),
        read => read.map(Ok),
    }
}

/// A page of a query that starts with [`SELECT`]. Damaged orders are set aside, and others take their places.
pub(super) fn select(store: &mut Store, sql: &str, parameters: Vec<Cell>) -> Result<Vec<QueuedOrder>> {
    loop {
        let rows = store.select_up_to(PAGE_BYTES, sql, parameters.clone(), queued)?;
        let unreadable: Vec<_> = rows.iter().filter_map(|row| row.as_ref().err().cloned()).collect();
        if unreadable.is_empty() {
            return Ok(rows.into_iter().flatten().collect());
        }
        damage::set_aside(store, &unreadable)?;
    }
}

/// Likewise, the order for each set of parameters, if there is one and it `is_wanted`.
pub(super) fn look_up<'a>(
    store: &mut Store,
    sql: &str,
    sets: impl ExactSizeIterator<Item = Vec<Cell<'a>>>,
    is_wanted: impl Fn(&QueuedOrder) -> bool,
) -> Result<Vec<Option<QueuedOrder>>> {
    let rows =
        store.look_up(sql, sets, |row| Ok(queued(row)?.map(|order| Some(order).filter(&is_wanted))))?;
    let unreadable: Vec<_> = rows.iter().flatten().filter_map(|row| row.as_ref().err().cloned()).collect();
    damage::set_aside(store, &unreadable)?;
    Ok(rows.into_iter().map(|row| row?.ok()?).collect())
}

fn steps(seq: Seq, progress: &Progress) -> impl Iterator<Item = Vec<Cell<'_>>> {
    progress.agenda().map(move |(lane, due)| cells![lane.stage.as_str(), lane.undo, due.0, seq])
}

fn history(seq: Seq, last: i64, events: &[Event]) -> impl Iterator<Item = Vec<Cell<'_>>> {
    (last + 1..).zip(events).map(move |(number, Event { at, actor, event, stage, reason })| {
        let (words, facts) = encode_reason(reason.as_ref());
        cells![seq, number, *at, actor.as_str(), event.to_string(), stage.as_deref(), words, facts]
    })
}

pub fn get(store: &mut Store, seq: Seq) -> Result<Option<QueuedOrder>> {
    Ok(select(store, &format!("{SELECT} WHERE orders.seq = $1"), cells![seq])?.pop())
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
    let sql =
        "SELECT at, actor, event, stage, reason, reason_facts FROM history WHERE seq = $1 ORDER BY number";
    let later = store.select(sql, cells![order.seq], |mut row| {
        Ok(Event {
            at: row.take()?,
            actor: row.take()?,
            event: EventName::parse(row.take()?)
                .ok_or_else(|| StoreError::Damaged(format!("the history of order {seq}")))?,
            stage: row.take()?,
            reason: decode_reason(row.take()?, row.take()?)?,
        })
    })?;
    let reason = Some(Cause::Received { file_id: order.file_id, name: order.file.clone() }.into());
    let arrival = Event {
        at: order.received_at,
        actor: "intake".into(),
        event: EventKind::Received.into(),
        stage: None,
        reason,
    };
    Ok(Some(OrderWithHistory {
        order,
        history: [arrival].into_iter().chain(later).collect(),
        revisions: revisions::list(store, seq)?,
        refused_files: refusals::open(store, seq)?,
        answers: answers::of_order(store, seq)?,
    }))
}

/// For each order, the reason that was given when it was last held or last failed.
pub fn why_halted(store: &mut Store, orders: &[&QueuedOrder]) -> Result<Vec<Option<Reason>>> {
    let sql = "SELECT reason, reason_facts FROM history \
               WHERE seq = $1 AND event IN ($2, 'undo-' || $2) ORDER BY number DESC LIMIT 1";
    let sets = orders.iter().map(|order| cells![order.seq, order.progress.state().as_str()]);
    let reasons = store.look_up(sql, sets, |mut row| decode_reason(row.take()?, row.take()?))?;
    Ok(reasons.into_iter().map(Option::flatten).collect())
}

/// `None` unless it is done.
pub fn done_at(store: &mut Store, seq: Seq) -> Result<Option<Timestamp>> {
    let sql = "SELECT at FROM history WHERE seq = $1 AND event = 'done'";
    Ok(store.select(sql, cells![seq], |mut row| row.take())?.pop())
}

/// Their seqs must follow the last one without a gap.
pub fn add(transaction: &mut Transaction, orders: &[NewOrder], now: Timestamp) -> Result<()> {
    transaction.tallies.add(Tally::LastSeq, orders.len() as i64);
    for run in orders.chunk_by(|one, next| (one.source, &one.progress) == (next.source, &next.progress)) {
        count(transaction, run[0].source, &run[0].progress, run.len() as i64);
    }
    for day in orders.iter().filter_map(|new| new.progress.due_day_of(new.order())) {
        transaction.tallies.add(Tally::Due(day), 1);
    }
    let rows = orders
        .iter()
        .map(|new| row((new.known.seq, new.file_id), new.format, new.order(), &new.progress, now));
    transaction.insert(&ORDERS, rows)?;
    let identities = orders.iter().map(|new| NewIdentity {
        identity: new.identity,
        known: new.known,
        likeness: new.likeness,
        day: new.order().order_date,
        is_test: new.is_test,
    });
    identities::add(transaction, identities)?;
    transaction.insert(&STEPS, orders.iter().flat_map(|new| steps(new.known.seq, &new.progress)))?;
    transaction.insert(&HISTORY, orders.iter().flat_map(|new| history(new.known.seq, 0, &new.events)))
}

/// The transaction must have the turn to admit files.
pub fn next_seq(transaction: &mut Transaction) -> Result<Seq> {
    Ok(counts::of(transaction, Tally::LastSeq)? + transaction.tallies.get(Tally::LastSeq) + 1)
}

/// Its seq must be the next. It gets no identity, so no resend is ever compared with it.
pub fn add_back_order(
    transaction: &mut Transaction,
    new: &QueuedOrder,
    events: &[Event],
    now: Timestamp,
) -> Result<()> {
    let QueuedOrder { seq, order, progress, .. } = new;
    transaction.tallies.add(Tally::LastSeq, 1);
    count(transaction, &new.source, progress, 1);
    if let Some(day) = new.due() {
        transaction.tallies.add(Tally::Due(day), 1);
    }
    transaction.insert(&ORDERS, [row((*seq, new.file_id), &new.format, order, progress, now)])?;
    transaction.insert(
        &BACK_ORDERS,
        [cells![*seq, progress.back_order_of(), order.id.as_deref().unwrap_or_default()]],
    )?;
    marks::follow(transaction, *seq, &Progress::default(), progress)?;
    transaction.insert(&STEPS, steps(*seq, progress))?;
    transaction.insert(&HISTORY, history(*seq, 0, events))
}

fn row<'r>(
    (seq, file_id): (Seq, FileId),
    format: &'r str,
    order: &Order,
    progress: &Progress,
    now: Timestamp,
) -> Vec<Cell<'r>> {
    let body = encode_order(order);
    let checksum = checksum(&body);
    cells![
        seq,
        file_id,
        progress.state().as_str(),
        now,
        encode(progress),
        searched_customer(order),
        // The search indexes have taken the place of the column of SKUs.
        "",
        format,
        body,
        progress.due_day_of(order).map(|day| day.to_string()),
        checksum,
        Cell::Null
    ]
}

fn searched_customer(order: &Order) -> String {
    order.customer_name.as_deref().unwrap_or_default().to_lowercase()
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
    let as_twin = NewIdentity {
        identity,
        known,
        likeness: identity::likeness(order),
        day: order.order_date,
        is_test: None,
    };
    identities::add(transaction, [as_twin].into_iter())?;
    set_body(transaction, *seq, made.revision, order)
}

fn set_body(transaction: &mut Transaction, seq: Seq, revision: u32, order: &Order) -> Result<()> {
    search::note_revision(transaction, seq, revision.into())?;
    let body = encode_order(order);
    let sql =
        "UPDATE orders SET customer = $2, skus = '', checksum = $3, body = $4, damage = NULL WHERE seq = $1";
    transaction.execute(sql, [cells![seq, searched_customer(order), checksum(&body), body]])
}

/// The file and the progress of an order that is set aside. `None` if its progress is what is damaged.
pub fn remains(store: &mut Store, seq: Seq) -> Result<Option<(FileId, Progress)>> {
    let read = |mut row: Row| Ok((row.take()?, decode(row.take()?)?));
    match store.select("SELECT file_id, progress FROM orders WHERE seq = $1", cells![seq], read) {
        Err(StoreError::Damaged(_)) => Ok(None),
        found => Ok(found?.pop()),
    }
}

/// Gives an order that is set aside its contents back, and lets it go on.
pub fn mend(transaction: &mut Transaction, seq: Seq, order: &Order, progress: &Progress) -> Result<()> {
    set_body(transaction, seq, progress.revision(), order)?;
    transaction.execute("DELETE FROM steps WHERE seq = $1", [cells![seq]])?;
    transaction.insert(&STEPS, steps(seq, progress))
}

pub(super) fn count(transaction: &mut Transaction, source: &str, progress: &Progress, change: i64) {
    let state = progress.state();
    if change > 0 {
        transaction.latest_timer =
            progress.steps.iter().map(|step| step.timer_set_at).fold(transaction.latest_timer, Option::max);
    }
    transaction.tallies.add(Tally::Orders(state), change);
    if !state.is_final() {
        transaction.tallies.add(Tally::FromSource(source), change);
        for stage in progress.data.keys() {
            transaction.tallies.add(Tally::WithData(stage), change);
        }
    }
    progress.undoable.iter().for_each(|stage| transaction.tallies.add(Tally::Undoable(stage), change));
    progress
        .agenda()
        .for_each(|(lane, _)| transaction.tallies.add(Tally::AtStage(&lane.stage, state), change));
}

/// The orders with these seqs, which no one else can change until the transaction ends.
pub fn lock(transaction: &mut Transaction, seqs: &[Seq]) -> Result<Vec<Option<QueuedOrder>>> {
    let sql = format!("{SELECT} WHERE orders.seq = $1 {}", transaction.database.dialect().lock_orders);
    look_up(transaction, &sql, seqs.iter().map(|&seq| cells![seq]), |_| true)
}

/// Keeps transitions of locked orders, each with its events.
pub fn record(transaction: &mut Transaction, transitions: &[Transition], now: Timestamp) -> Result<()> {
    for Transition { order, before, events, revised } in transitions {
        if let Some((made, old)) = revised.as_deref() {
            keep_revision(transaction, order, made, old)?;
        }
        let as_it_was = revised.as_deref().map_or(&order.order, |(_, old)| old);
        for (due, change) in [(before.due_day_of(as_it_was), -1), (order.due(), 1)] {
            if let Some(day) = due {
                transaction.tallies.add(Tally::Due(day), change);
            }
        }
        marks::follow(transaction, order.seq, before, &order.progress)?;
        if before.tracking_numbers() != order.progress.tracking_numbers()
            || before.desk_notes != order.progress.desk_notes
        {
            search::note_revision(transaction, order.seq, now.0)?;
        }
        count(transaction, &order.source, before, -1);
        count(transaction, &order.source, &order.progress, 1);
        transaction.logbook.extend(events.iter().filter_map(|event| Entry::of_event(order.seq, event)));
        for Event { event, stage, .. } in events {
            transaction
                .tallies
                .add(Tally::Events(stage.as_deref().unwrap_or_default(), &event.to_string()), 1);
        }
    }
    let updates = transitions.iter().map(|Transition { order, .. }| {
        let due = order.due().map(|day| day.to_string());
        cells![order.seq, order.progress.state().as_str(), now, encode(&order.progress), due]
    });
    transaction.execute(
        "UPDATE orders SET state = $2, changed_at = $3, progress = $4, due = $5 WHERE seq = $1",
        updates,
    )?;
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
