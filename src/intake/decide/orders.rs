//! Each order of a file is new, a duplicate, a change, or in conflict with an earlier one.

use foldhash::HashMap;

use super::conflict;
use super::decision::{Action, Draft, NewEntry};
use crate::intake::arrival::{Arrival, Digests, OnConflict};
use crate::intake::history::{History, OrderHistory, Predecessors, Rival};
use crate::order::check::finding::MAX_FINDINGS;
use crate::order::check::finding_kind::UNKNOWN_ITEM;
use crate::order::check::lookups::UnknownItems;
use crate::order::check::remedy::Remedy;
use crate::order::compare::identity::{Identity, composed_fingerprint};
use crate::order::life::{self, Command, Context, Plan, Progress, Start, State};
use crate::order::number::QueueNumber;
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::Cause;
use crate::settings::{OnLookalike, OnResend, TestOrders};
use crate::store::Known;

/// An order that is its sender's way to change an earlier one.
pub struct Resend {
    pub index: usize,
    pub seq: Seq,
}

pub struct OrderDecider<'d> {
    arrival: &'d Arrival,
    history: &'d History,
    plan: &'d Plan,
    draft: &'d mut Draft,
    next_seq: Seq,
    resends: Vec<Resend>,
    /// The index and the seq of each order so far that the file brings or alters.
    news_by_identity: HashMap<&'d Identity, (usize, Seq)>,
    new_by_likeness: HashMap<(&'d str, i64), Seq>,
}

impl<'d> OrderDecider<'d> {
    pub fn new(arrival: &'d Arrival, history: &'d History, plan: &'d Plan, draft: &'d mut Draft) -> Self {
        Self {
            arrival,
            history,
            plan,
            draft,
            next_seq: history.next_seq,
            resends: Vec::new(),
            news_by_identity: HashMap::default(),
            new_by_likeness: HashMap::default(),
        }
    }

    /// Returns the orders that are to be judged as changes.
    pub fn decide_all(mut self) -> Vec<Resend> {
        self.draft.actions.reserve_exact(self.history.orders.len());
        for (index, of_order) in self.history.orders.iter().enumerate() {
            match (self.news_by_identity.get(&self.arrival.digests[index].identity), of_order) {
                (Some(&(first, seq)), _) => self.again_in_file(index, first, seq),
                (None, OrderHistory::Unknown { twin }) => self.add_first(index, *twin),
                (None, OrderHistory::Known(predecessors)) => self.with_predecessors(index, predecessors),
            }
            if self.draft.errors.len() >= MAX_FINDINGS && !self.arrival.is_partial {
                break;
            }
        }
        self.resends
    }

    fn again_in_file(&mut self, index: usize, first: usize, seq: Seq) {
        let orders = &self.arrival.reading.orders;
        if composed_fingerprint(&orders[first]) != composed_fingerprint(&orders[index]) {
            self.draft.refuse(None, vec![conflict::twice_in_file(self.arrival, first, index)]);
        } else if self.resends.binary_search_by_key(&first, |resend| resend.index).is_err() {
            self.draft.orders.push(seq);
        }
    }

    fn with_predecessors(&mut self, index: usize, Predecessors { latest, alike, rival }: &Predecessors) {
        let arrival = self.arrival;
        // In a file of many, an old order that is merely repeated is not what the operator means.
        let may_bring_back = arrival.is_replacing() && arrival.digests.len() == 1;
        match (alike, rival, arrival.on_conflict) {
            (Some(seq), ..) if !may_bring_back => self.draft.orders.push(*seq),
            (_, None, _) | (.., OnConflict::QueueAsNew) => self.add_later(index, *latest, None),
            (_, Some(rival), OnConflict::Replace) => self.replace(index, rival, *latest),
            (_, Some(rival), _) if arrival.source.resends == OnResend::Change => {
                self.note_news(index, rival.seq);
                self.resends.push(Resend { index, seq: rival.seq });
            }
            (_, Some(rival), _) => self.refuse_as_conflict(index, rival, None),
        }
    }

    fn replace(&mut self, index: usize, rival: &Rival, latest: Known) {
        let queued = self.history.cases.get(&rival.seq).map(|case| &case.queued);
        let is_cancelled = queued.is_some_and(|queued| queued.progress.state() == State::Cancelled);
        if !is_cancelled && self.says_the_same(index, rival, queued) {
            return self.draft.orders.push(rival.seq);
        }
        let (Some(queued), None) = (queued, conflict::obstacle(queued)) else {
            return self.refuse_as_conflict(index, rival, None);
        };
        if is_cancelled {
            self.add_later(index, latest, Some(queued));
        } else if let Some(obstacle) = self.obstacle_to_revising(queued) {
            self.refuse_as_conflict(index, rival, Some(obstacle));
        } else if queued.progress.has_started() {
            self.note_news(index, rival.seq);
            self.draft.orders.push(rival.seq);
            self.draft.actions.push(Action::Revise { index, seq: rival.seq });
        } else {
            self.add_later(index, latest, Some(queued));
        }
    }

    /// As the rival says now. It has no `queued` if it was pruned.
    fn says_the_same(&self, index: usize, rival: &Rival, queued: Option<&QueuedOrder>) -> bool {
        let Some(queued) = queued else { return rival.is_alike };
        let is_as_it_came = queued.progress.revision() == 1;
        (is_as_it_came && rival.is_alike)
            || composed_fingerprint(&queued.order)
                == composed_fingerprint(&self.arrival.reading.orders[index])
    }

    fn obstacle_to_revising(&self, queued: &QueuedOrder) -> Option<Remedy> {
        let context = Context {
            plan: self.plan,
            facts: queued.facts(),
            now: self.history.now,
            actor: "",
            reason: None,
            dice: 0,
        };
        let why = life::apply(&queued.progress, Command::Revise, context).err()?;
        Some(Remedy::EarlierIsStranded { seq: QueueNumber(queued.seq), why: format!("it {why}") })
    }

    fn refuse_as_conflict(&mut self, index: usize, rival: &Rival, obstacle: Option<Remedy>) {
        let queued = self.history.cases.get(&rival.seq).map(|case| &case.queued);
        let remedies = match obstacle {
            Some(obstacle) => vec![obstacle],
            None => conflict::remedies(self.arrival, self.history.file_id, queued, self.plan),
        };
        let earlier = rival.as_sent.as_ref().or(queued.map(|queued| &queued.order));
        let finding = conflict::with_queued(self.arrival, index, rival.seq, earlier).with(remedies);
        self.draft.refuse(Some(rival.seq), vec![finding]);
    }

    /// The first order under its id from this source and buyer.
    fn add_first(&mut self, index: usize, twin: Option<Seq>) {
        let Digests { identity, likeness, .. } = &self.arrival.digests[index];
        let twin =
            twin.or_else(|| self.new_by_likeness.get(&(identity.order_id.as_str(), *likeness)).copied());
        let is_held = twin.is_some() && self.arrival.source.lookalikes == OnLookalike::Hold;
        self.add(index, 0, None, Start { earlier_revisions: 0, twin }, is_held.then_some(Cause::MayBeResend));
    }

    /// One that comes after `latest`, and perhaps in place of another order.
    fn add_later(&mut self, index: usize, latest: Known, replaced: Option<&QueuedOrder>) {
        let nothing = Progress::default();
        let progress = replaced.map_or(&nothing, |replaced| &replaced.progress);
        let earlier_revisions = progress.revision() - u32::from(!progress.has_started());
        let start = Start { earlier_revisions, twin: progress.twin };
        let why_held = progress.is_on_hold().then_some(Cause::ReplacedWasHeld);
        self.add(index, latest.version + 1, replaced.map(|replaced| replaced.seq), start, why_held);
    }

    fn add(
        &mut self,
        index: usize,
        version: i64,
        replaces: Option<Seq>,
        start: Start,
        why_held: Option<Cause>,
    ) {
        let arrival = self.arrival;
        let known = Known { seq: self.next_seq, version, fingerprint: arrival.digests[index].fingerprint };
        self.next_seq += 1;
        if let Some(twin) = start.twin
            && self.draft.warnings.len() < MAX_FINDINGS
        {
            self.draft.warnings.push(conflict::with_twin(arrival, index, twin));
        }
        let is_held_as_test =
            arrival.reading.orders[index].test && arrival.source.test_orders == TestOrders::Hold;
        let by_shop = arrival
            .held_by_shop
            .get(&arrival.digests[index].identity)
            .map(|why| Cause::ShopSays { why: why.clone() });
        let has_unknown_item = arrival.source.reader.lookups.unknown_items == UnknownItems::Hold
            && arrival.reading.orders[index].more.warnings.iter().any(|code| code == UNKNOWN_ITEM);
        let own = is_held_as_test
            .then_some(Cause::MarkedAsTest)
            .or(has_unknown_item.then_some(Cause::HasUnknownItem));
        let why_held = by_shop.or(why_held).or(own).map(Box::new);
        if self.has_orders_after(index) {
            let Digests { identity, likeness, .. } = &arrival.digests[index];
            self.new_by_likeness.entry((&identity.order_id, *likeness)).or_insert(known.seq);
        }
        self.note_news(index, known.seq);
        self.draft.orders.push(known.seq);
        self.draft.actions.push(Action::Add(NewEntry { index, known, replaces, start, why_held }));
    }

    fn note_news(&mut self, index: usize, seq: Seq) {
        if self.has_orders_after(index) {
            self.news_by_identity.insert(&self.arrival.digests[index].identity, (index, seq));
        }
    }

    /// Most files hold one order, and need no maps.
    fn has_orders_after(&self, index: usize) -> bool {
        index + 1 < self.arrival.digests.len()
    }
}
