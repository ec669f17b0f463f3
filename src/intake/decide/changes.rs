//! Each change of a file is judged once, with those before it that are for the same order.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::decision::{Action, Draft, NewEntry};
use super::orders::Resend;
use crate::base::say::Excerpt;
use crate::fulfilment::changes::{Judgement, Request, judge};
use crate::intake::Arrival;
use crate::intake::history::History;
use crate::order::Order;
use crate::order::change::{Doubt, Means, OrderChange};
use crate::order::check::finding::{Finding, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::compare::identity::Identity;
use crate::order::life::Start;
use crate::order::number::QueueNumber;
use crate::order::queued::Seq;
use crate::order::reason::Cause;
use crate::settings::TestOrders;
use crate::store::Known;
use crate::store::changes::ChangeId;

/// The file's sound changes to one order, and what they ask together.
struct Sound {
    changes: Vec<(ChangeId, OrderChange)>,
    request: Box<Request>,
}

pub struct ChangeDecider<'d> {
    arrival: &'d Arrival,
    history: &'d mut History,
    draft: &'d mut Draft,
    sound: BTreeMap<Seq, Sound>,
    /// The new ids that changes earlier in the file give their orders.
    new_ids: HashMap<Identity, Seq>,
}

/// Of the orders that a change could be meant for, the one that it is taken to be for. With several, it gets a doubt.
pub fn addressed(change: &mut OrderChange, orders: &[Seq]) -> Option<Seq> {
    if let Some(&other) = orders.get(1) {
        change.doubts.push(Doubt::SameIdElsewhere { other: QueueNumber(other) });
    }
    orders.first().copied()
}

fn id_of(change: &OrderChange) -> Excerpt {
    change.order.id.as_deref().unwrap_or_default().into()
}

impl<'d> ChangeDecider<'d> {
    pub fn new(arrival: &'d Arrival, history: &'d mut History, draft: &'d mut Draft) -> Self {
        Self { arrival, history, draft, sound: BTreeMap::new(), new_ids: HashMap::new() }
    }

    pub fn decide_all(mut self, resends: Vec<Resend>) {
        let Arrival { reading, source, .. } = self.arrival;
        for Resend { index, seq } in resends {
            let change = OrderChange::whole(reading.orders[index].clone());
            self.judge(seq, index, change, reading.id_spans[index]);
        }
        if !reading.changes.is_empty() {
            let replaced = self.replaced_orders();
            for (index, (change, at)) in reading.changes.iter().enumerate() {
                let (mut change, number) = (change.clone(), reading.orders.len() + index);
                let by_new_id = self.new_ids.get(&Identity::of(&source.name, &change.order)).copied();
                match addressed(&mut change, &self.history.changes[index]).or(by_new_id) {
                    Some(seq) if replaced.contains(&seq) => {
                        let both = Finding::error_of(FindingKind::ReplacedAndChanged { id: id_of(&change) });
                        self.draft.refuse(Some(seq), vec![both.at(*at).with([Remedy::SendApart])]);
                    }
                    Some(seq) => self.judge(seq, number, change, *at),
                    None => match self.history.in_place_of_order.get(&index) {
                        Some(&version) if self.is_last_word(index) => {
                            self.queue_as_order(number, version, change)
                        }
                        _ => self.refuse_as_early(number, change, *at),
                    },
                }
            }
        }
        for Sound { changes, request } in self.sound.into_values() {
            self.draft.actions.push(Action::Change { changes, request });
        }
    }

    /// Their cases no longer hold.
    fn replaced_orders(&self) -> HashSet<Seq> {
        let replaced = |action: &Action| match action {
            Action::Add(entry) => entry.replaces,
            Action::Revise { seq, .. } => Some(*seq),
            _ => None,
        };
        self.draft.actions.iter().filter_map(replaced).collect()
    }

    fn change_id(&self, number: usize) -> ChangeId {
        ChangeId { file_id: self.history.file_id, number: number as i64 }
    }

    fn judge(&mut self, seq: Seq, number: usize, change: OrderChange, at: Span) {
        let source = &self.arrival.source;
        match judge(seq, self.history.cases.get_mut(&seq), &source.reader, &change) {
            Judgement::Repeat => self.draft.orders.push(seq),
            Judgement::Sound(request) => {
                if let Some(identity) = change.new_identity(&source.name) {
                    self.new_ids.insert(identity, seq);
                }
                let mut changes = self.sound.remove(&seq).map(|earlier| earlier.changes).unwrap_or_default();
                changes.push((self.change_id(number), change));
                self.sound.insert(seq, Sound { changes, request });
                self.draft.orders.push(seq);
            }
            Judgement::Agreement => {
                self.draft.actions.push(Action::Agree {
                    seq,
                    id: self.change_id(number),
                    change: change.into(),
                });
                self.draft.orders.push(seq);
            }
            Judgement::TooLate(finding) => {
                // A replay that is refused again is no news to the sender.
                if self.arrival.replay_of.is_none() {
                    self.draft.actions.push(Action::DeclineAsLate { seq, kind: change.kind() });
                }
                self.draft.refuse(Some(seq), vec![finding.at(at)]);
            }
            Judgement::Refused(errors) => {
                self.draft.refuse(Some(seq), errors.into_iter().map(|error| error.at(at)).collect());
            }
        }
    }

    /// Whether neither an order of the file nor a later change in it stands for the same order.
    fn is_last_word(&self, index: usize) -> bool {
        let Arrival { digests, whole_changes, .. } = self.arrival;
        let later = self.history.in_place_of_order.range(index + 1..).map(|(later, _)| &whole_changes[later]);
        digests.iter().chain(later).all(|other| other.identity != whole_changes[&index].identity)
    }

    fn queue_as_order(&mut self, number: usize, version: i64, change: OrderChange) {
        let added = self.draft.actions.iter().filter(|action| matches!(action, Action::Add(_))).count();
        let seq = self.history.next_seq + added as Seq;
        let known = Known { seq, version, fingerprint: self.arrival.order(number).1.fingerprint };
        let is_held = change.order.test && self.arrival.source.test_orders == TestOrders::Hold;
        let why_held = is_held.then(|| Cause::MarkedAsTest.into());
        let start = Start { earlier_revisions: 0, twin: None };
        self.draft.actions.push(Action::Add(NewEntry {
            index: number,
            known,
            replaces: None,
            start,
            why_held,
        }));
        self.draft.actions.push(Action::KeepAsDecided {
            seq,
            id: self.change_id(number),
            change: change.into(),
        });
        self.draft.orders.push(seq);
    }

    /// It is kept all the same, unless it takes the rest of its file down with it.
    fn refuse_as_early(&mut self, number: usize, change: OrderChange, at: Span) {
        let Order { customer_id, customer_name, .. } = &change.order;
        let (kind, id, source) = (change.kind(), id_of(&change), self.arrival.source.name.clone());
        let mut unknown = Finding::error_of(match customer_id.as_ref().or(customer_name.as_ref()) {
            Some(buyer) => FindingKind::UnknownOrder { change: kind, id, buyer: buyer.into(), source },
            None => FindingKind::UnknownOrderOfNoBuyer { change: kind, id, source },
        });
        if self.arrival.is_partial {
            let as_order = Remedy::QueueAsOrder { file_id: self.history.file_id };
            unknown = unknown.with([Remedy::KeptUntilOrderArrives, Remedy::AlterByHand]);
            unknown = unknown.with((change.means == Means::Whole).then_some(as_order));
            self.draft.actions.push(Action::KeepEarly { id: self.change_id(number), change: change.into() });
        } else {
            unknown = unknown.with([Remedy::SendAlone]);
        }
        self.draft.refuse(None, vec![unknown.at(at)]);
    }
}
