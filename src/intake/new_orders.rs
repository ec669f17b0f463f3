//! The orders that a batch adds.

use std::sync::Arc;

use foldhash::HashMap;

use crate::order::compare::identity::Identity;
use crate::order::life::Progress;
use crate::order::queued::Seq;
use crate::store::{Known, NewOrder};

pub struct NewOrders<'a> {
    last_stored: Seq,
    orders: Vec<NewOrder<'a>>,
    index_by_identity: HashMap<&'a Identity, usize>,
    seq_by_likeness: HashMap<(&'a str, i64), Seq>,
}

impl<'a> NewOrders<'a> {
    pub fn after(last_stored: Seq) -> Self {
        Self {
            last_stored,
            orders: Vec::new(),
            index_by_identity: HashMap::default(),
            seq_by_likeness: HashMap::default(),
        }
    }

    pub fn reserve(&mut self, count: usize) {
        self.orders.reserve(count);
        self.index_by_identity.reserve(count);
        self.seq_by_likeness.reserve(count);
    }

    pub fn next_seq(&self) -> Seq {
        self.last_stored + self.orders.len() as Seq + 1
    }

    /// That of the last order, if it is the same.
    pub fn shared(&self, progress: Progress) -> Arc<Progress> {
        match self.orders.last() {
            Some(last) if *last.progress == progress => last.progress.clone(),
            _ => Arc::new(progress),
        }
    }

    pub fn push(&mut self, order: NewOrder<'a>) {
        self.index_by_identity.insert(order.identity, self.orders.len());
        self.seq_by_likeness.entry((&order.identity.order_id, order.likeness)).or_insert(order.known.seq);
        self.orders.push(order);
    }

    pub fn get(&self, identity: &Identity) -> Option<Known> {
        self.index_by_identity.get(identity).map(|&index| self.orders[index].known)
    }

    pub fn twin(&self, order_id: &'a str, likeness: i64) -> Option<Seq> {
        self.seq_by_likeness.get(&(order_id, likeness)).copied()
    }

    pub fn all(&self) -> &[NewOrder<'a>] {
        &self.orders
    }
}
