//! All that the decision on one file depends on, beside the file and the settings.

use std::collections::BTreeMap;

use crate::base::calendar::Timestamp;
use crate::base::say::Wording;
use crate::fulfilment::changes::Case;
use crate::order::Order;
use crate::order::queued::{FileId, Seq};
use crate::store::Known;

#[derive(Default)]
pub struct History {
    /// The id that the file gets.
    pub file_id: FileId,
    /// The seq that its first new order gets.
    pub next_seq: Seq,
    /// The time up to which the orders in `cases` were brought.
    pub now: Timestamp,
    /// The orders of the same bytes, if those were accepted before.
    pub same_bytes: Option<Vec<Seq>>,
    /// For a file that the rules refuse: the seqs of its orders, if each says the same as one in the queue.
    pub refused_but_queued_as: Option<Vec<Seq>>,
    /// One for each order of the file.
    pub orders: Vec<OrderHistory>,
    /// For each change of the file, the orders that it could be meant for, the latest first.
    pub changes: Vec<Vec<Seq>>,
    /// By their index, the changes that are to be queued in place of an order that never was, each with the version
    /// that it gets.
    pub in_place_of_order: BTreeMap<usize, i64>,
    /// The unfinished orders of which the file is the first to say this against picking them.
    pub stopped_by_shop: Vec<(Seq, Wording)>,
    /// The orders of the file, by index, that are open there and held here for what their shop had said.
    pub open_in_shop: Vec<(usize, Seq)>,
    /// Each rival, and the order that each change is for, unless it was pruned. Those that the file may alter are locked.
    pub cases: BTreeMap<Seq, Case>,
}

pub enum OrderHistory {
    /// This source and buyer have not used its id. `twin` is an order that looks the same.
    Unknown {
        twin: Option<Seq>,
    },
    Known(Box<Predecessors>),
}

/// The earlier orders with the same source, buyer and id.
pub struct Predecessors {
    pub latest: Known,
    /// The latest that says the same, or that did so at some revision.
    pub alike: Option<Seq>,
    /// It is looked for only if none is alike, or if the order is to replace it.
    pub rival: Option<Rival>,
}

/// The latest, passing over those from a time when the sender used the id for another order.
pub struct Rival {
    pub seq: Seq,
    pub is_alike: bool,
    /// Today's reading of it in its own file. Held against the stored order, a resend would also differ in
    /// all that was not read back then.
    pub as_sent: Option<Order>,
}
