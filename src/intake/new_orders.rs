//! The orders that a batch adds, which the store does not know yet.

use std::collections::HashMap;

use crate::order::identity::Identity;
use crate::order::queued::Seq;
use crate::store::NewOrder;

pub struct NewOrders<'a> {
    last_stored: Seq,
    orders: Vec<NewOrder<'a>>,
    index_by_identity: HashMap<&'a Identity, usize>,
}

impl<'a> NewOrders<'a> {
    pub fn after(last_stored: Seq) -> Self {
        Self { last_stored, orders: Vec::new(), index_by_identity: HashMap::new() }
    }

    pub fn reserve(&mut self, count: usize) {
        self.orders.reserve(count);
        self.index_by_identity.reserve(count);
    }

    pub fn next_seq(&self) -> Seq {
        self.last_stored + self.orders.len() as Seq + 1
    }

    pub fn push(&mut self, order: NewOrder<'a>) {
        self.index_by_identity.insert(order.identity, self.orders.len());
        self.orders.push(order);
    }

    pub fn get(&self, identity: &Identity) -> Option<&NewOrder<'a>> {
        self.index_by_identity.get(identity).map(|&index| &self.orders[index])
    }

    pub fn all(&self) -> &[NewOrder<'a>] {
        &self.orders
    }
}
