//! What a list of orders can be narrowed by, and how each of those is asked of the database.

use super::database::{Conditions, Dialect};
use super::{Mark, Result, Store, counts, order_days, search};
use crate::base::calendar::{Date, Timestamp};
use crate::order::compare::search::Words;
use crate::order::life::{Progress, State};
use crate::order::queued::{QueuedOrder, Seq};

/// Up to this many orders that are due are gathered by their index. More are soon met by reading on.
const FEW_DUE: i64 = 2000;

/// The index `orders_undated` serves only a statement that spells this as it does.
pub(super) const IS_UNFINISHED: &str = "state IN ('queued', 'active', 'held', 'failed')";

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
    pub(super) fn finds(&self, order: &QueuedOrder) -> bool {
        self.search.as_ref().is_none_or(|words| words.are_all_in(&order.words()))
            && (!self.is_unprinted || order.progress.needs_slip())
    }

    /// Of the filters, all but the search.
    pub(super) fn add_filters<'q>(&'q self, conditions: &mut Conditions<'q>, dialect: &Dialect) {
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
    pub(super) fn range(&self, store: &mut Store) -> Result<(Option<Seq>, Option<Seq>)> {
        let first = self.received_since.map(|since| order_days::first_since(store, since)).transpose()?;
        let last = self.received_before.map(|before| order_days::last_before(store, before)).transpose()?;
        let before = self.before.into_iter().chain(last.map(|last| last + 1)).min();
        Ok((self.after.max(first.map(|first| first - 1)), before))
    }

    /// The grams by which the search index is to find them, unless another index is better.
    pub(super) fn grams(&self) -> Option<Vec<u32>> {
        if let Some(words) = &self.search {
            return Some(words.grams());
        }
        // A list for a customer or a source that seldom sends would otherwise read the whole queue.
        // An export of one source is mostly of many orders, and those are read faster without the index.
        let mut grams = self.customer.as_deref().map(|part| Words::of(part).grams()).unwrap_or_default();
        grams.extend(self.source.as_deref().filter(|_| self.newest_first).map(search::of_source));
        let has_other_filter = Self { source: None, customer: None, ..self.clone() }.is_filtered();
        (!has_other_filter && !grams.is_empty()).then_some(grams)
    }

    pub(super) fn conditions(&self, store: &mut Store) -> Result<Conditions<'_>> {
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
