//! What is to be done about one file.

use crate::base::calendar::Timestamp;
use crate::base::say::Wording;
use crate::fulfilment::changes::Request;
use crate::order::change::{ChangeKind, OrderChange};
use crate::order::check::finding::{Finding, MAX_FINDINGS};
use crate::order::life::Start;
use crate::order::queued::Seq;
use crate::order::reason::Cause;
use crate::store::changes::ChangeId;
use crate::store::{Known, Outcome};

pub struct Decision {
    pub outcome: Outcome,
    /// To be taken in this order. A rejected file has those of its sound part, if it may be taken in part.
    pub actions: Vec<Action>,
    /// The orders in the queue that the file brings, changes or repeats.
    pub orders: Vec<Seq>,
    /// All of them, in the order of the file.
    pub findings: Vec<Finding>,
    /// The orders in the queue that its errors are about, each with the first of those.
    pub refusals: Vec<(Seq, Finding)>,
    /// The time at which the earlier orders were looked at, and at which the actions are sure to be allowed.
    pub now: Timestamp,
}

pub enum Action {
    Add(NewEntry),
    /// Makes the file's order at `index` the next revision of one that has started.
    Revise {
        index: usize,
        seq: Seq,
    },
    /// Keeps these changes to one order, and applies what they ask together or puts that to a person.
    Change {
        changes: Vec<(ChangeId, OrderChange)>,
        request: Box<Request>,
    },
    /// Keeps a change until its order arrives.
    KeepEarly {
        id: ChangeId,
        change: Box<OrderChange>,
    },
    /// Stops an order that its shop no longer shows as open.
    Hold {
        seq: Seq,
        why: Wording,
    },
    /// Keeps the change that an order was made of.
    KeepAsDecided {
        seq: Seq,
        id: ChangeId,
        change: Box<OrderChange>,
    },
    /// Tells the sender that its finished order is as the change asks.
    Agree {
        seq: Seq,
        id: ChangeId,
        change: Box<OrderChange>,
    },
    /// Tells the sender that its order had finished.
    DeclineAsLate {
        seq: Seq,
        kind: ChangeKind,
    },
}

pub struct NewEntry {
    /// Of the order in its file, whose changes count after its orders.
    pub index: usize,
    pub known: Known,
    /// An order that is cancelled, or has not started, and gives way to it.
    pub replaces: Option<Seq>,
    pub start: Start,
    pub why_held: Option<Box<Cause>>,
}

/// A decision in the making: what each order and change would come to if the file were taken.
#[derive(Default)]
pub struct Draft {
    pub actions: Vec<Action>,
    pub orders: Vec<Seq>,
    pub errors: Vec<Finding>,
    pub warnings: Vec<Finding>,
    pub refusals: Vec<(Seq, Finding)>,
}

impl Draft {
    /// `seq` is the order in the queue that the errors are about, if there is one.
    pub fn refuse(&mut self, seq: Option<Seq>, errors: Vec<Finding>) {
        if self.errors.len() < MAX_FINDINGS {
            self.refusals.extend(seq.zip(errors.first().cloned()));
            self.errors.extend(errors);
        }
    }
}
