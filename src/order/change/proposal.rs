//! What all the changes that have come for an order make of it, in whatever order they came.

use std::collections::HashSet;

use super::model::{Means, OrderChange};
use super::{ChangeKind, Doubt, merge};
use crate::base::say::Say;
use crate::order::Order;
use crate::order::compare::differences::differences;

#[derive(Clone, Debug)]
pub struct KnownChange {
    pub change: OrderChange,
    /// Whether it is yet to be applied or declined.
    pub is_open: bool,
}

/// What the open changes ask for together.
#[derive(Debug)]
pub struct Proposal {
    pub kind: ChangeKind,
    pub order: Order,
    /// Why it must not be applied unasked.
    pub doubts: Vec<Doubt>,
    /// Whether a change has come before one that it builds on.
    pub has_gap: bool,
}

#[derive(Debug, PartialEq)]
pub enum Admission {
    New,
    Repeat,
    /// The change with this number has come already, and leaves nothing of this one.
    Stale(u64),
}

/// `known` is in the order of arrival.
pub fn admit(order: &Order, known: &[KnownChange], change: &OrderChange) -> Admission {
    let digest = change.digest();
    if known.iter().any(|known| known.change.digest() == digest) {
        return Admission::Repeat;
    }
    let Some(sequence) = change.sequence else { return Admission::New };
    let numbers = || known.iter().filter_map(|known| known.change.sequence);
    let Some(newest) = numbers().max().filter(|newest| *newest >= sequence) else { return Admission::New };
    let is_stale = match change.means {
        // A cancellation may repeat the number of the last change.
        Means::Cancellation => newest > sequence,
        _ if numbers().any(|number| number == sequence) => true,
        Means::Whole => true,
        Means::Difference => false,
        Means::Merge => {
            let with_it = [known, &[KnownChange { change: change.clone(), is_open: true }]].concat();
            let without = propose(order, known).order;
            let mut with = propose(order, &with_it).order;
            // Its remarks are about a state of things that has passed.
            with.more.notes.clone_from(&without.more.notes);
            with.more.stated = without.more.stated.clone();
            differences(&without, &with, 0).is_empty()
        }
    };
    if is_stale { Admission::Stale(newest) } else { Admission::New }
}

/// `order` has had the changes that are no longer open, unless they were declined.
pub fn propose(order: &Order, known: &[KnownChange]) -> Proposal {
    let mut open: Vec<_> = known.iter().filter(|known| known.is_open).map(|known| &known.change).collect();
    // Those without a number keep the order of their arrival, behind the others.
    open.sort_by_key(|change| change.sequence.unwrap_or(u64::MAX));
    let mut proposal =
        Proposal { kind: ChangeKind::Change, order: order.clone(), doubts: Vec::new(), has_gap: false };
    if let Some(cancellation) = open.iter().find(|change| change.means == Means::Cancellation) {
        proposal.kind = ChangeKind::Cancellation;
        proposal.add_own_doubts(cancellation);
        return proposal;
    }
    for change in open {
        proposal.add(change, known);
    }
    let mut listed = HashSet::new();
    proposal.doubts.retain(|doubt| listed.insert(doubt.for_operator()));
    proposal
}

impl Proposal {
    fn add_own_doubts(&mut self, change: &OrderChange) {
        self.doubts.extend(change.doubts.iter().cloned());
        if change.order.test && !self.order.test {
            self.doubts.push(Doubt::MarkedAsTest);
        }
    }

    fn add(&mut self, change: &OrderChange, known: &[KnownChange]) {
        self.add_own_doubts(change);
        let numbers: HashSet<_> = known.iter().filter_map(|known| known.change.sequence).collect();
        let decided = known.iter().filter(|known| !known.is_open).map(|known| &known.change);
        let newer: Vec<_> =
            decided.filter(|other| change.sequence.is_some() && other.sequence > change.sequence).collect();
        let mut change = change.clone();
        match (change.means, change.sequence) {
            (means, None) if means == Means::Difference || !numbers.is_empty() => {
                self.doubts.push(Doubt::NoSequence);
            }
            (Means::Difference, Some(sequence)) => {
                if let Some(missing) = (1..sequence).find(|number| !numbers.contains(number)) {
                    self.has_gap = true;
                    self.doubts.push(Doubt::BuildsOnMissing { number: missing });
                } else if !newer.is_empty() {
                    self.doubts.push(Doubt::LaterWasDecided);
                }
            }
            (Means::Merge, _) if newer.iter().any(|newer| newer.means != Means::Merge) => return,
            (Means::Merge, _) => {
                for newer in newer {
                    merge::give_way(&mut change, newer);
                }
            }
            _ => {}
        }
        let doubts_before = self.doubts.len();
        self.order = merge::apply(&self.order, &change, &mut self.doubts);
        // A line that it cannot find may be in a change that is still on its way.
        let is_early =
            change.sequence.is_some_and(|sequence| (1..sequence).any(|number| !numbers.contains(&number)));
        self.has_gap |= is_early && self.doubts.len() > doubts_before;
    }
}
