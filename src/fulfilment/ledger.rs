//! Applying the life cycle to stored orders. Every transition, by anyone, goes through here.

use std::collections::BTreeMap;
use std::time::Duration;

use super::notices;
use crate::base::calendar::Timestamp;
use crate::base::random;
use crate::base::text::printable;
use crate::order::life::{self, Command, Context, Due, Lane, Refusal};
use crate::order::queued::{QueuedOrder, Seq};
use crate::settings::Settings;
use crate::store::{self, Change, Transaction};

/// The longest reason that history keeps, in characters.
const MAX_REASON: usize = 2000;

#[derive(Debug, thiserror::Error)]
pub enum Refused {
    #[error("there is no order with seq {0}; a seq is a place in the queue, not the sender's order id")]
    Unknown(Seq),
    #[error("order {0} {1}")]
    NotAllowed(Seq, Refusal),
}

/// A step that has been leased.
pub struct Lease {
    pub token: String,
    pub expires_at: Timestamp,
    pub lane: Lane,
    pub order: QueuedOrder,
}

/// The orders that a transaction has locked, and what has happened to them in it so far.
pub struct Ledger<'l, 't> {
    transaction: &'l mut Transaction<'t>,
    settings: &'l Settings,
    actor: &'l str,
    pub now: Timestamp,
    locked: BTreeMap<Seq, Change>,
}

impl<'l, 't> Ledger<'l, 't> {
    pub fn new(
        transaction: &'l mut Transaction<'t>,
        settings: &'l Settings,
        actor: &'l str,
    ) -> store::Result<Self> {
        Ok(Self { now: transaction.now()?, transaction, settings, actor, locked: BTreeMap::new() })
    }

    /// Locks in rising order, so that two transactions never wait for each other.
    pub fn lock(&mut self, mut seqs: Vec<Seq>) -> store::Result<()> {
        seqs.sort_unstable();
        seqs.dedup();
        store::orders::lock(self.transaction, &seqs)?
            .into_iter()
            .flatten()
            .for_each(|order| self.hold(order));
        Ok(())
    }

    fn hold(&mut self, order: QueuedOrder) {
        self.locked.entry(order.seq).or_insert_with(|| Change {
            before: order.progress.clone(),
            order,
            events: Vec::new(),
        });
    }

    /// Applies `command` to a locked order. A refusal changes nothing.
    pub fn apply(
        &mut self,
        seq: Seq,
        command: Command,
        reason: Option<&str>,
    ) -> Result<&QueuedOrder, Refused> {
        let Change { order, events, .. } = self.locked.get_mut(&seq).ok_or(Refused::Unknown(seq))?;
        let reason = reason.map(|reason| printable(reason).chars().take(MAX_REASON).collect::<String>());
        let is_postponed = matches!(command, Command::Answer { answer: life::Answer::Later { .. }, .. });
        let context = Context {
            plan: &self.settings.plan,
            facts: order.facts(),
            now: self.now,
            actor: self.actor,
            reason: reason.as_deref(),
            dice: if is_postponed { u32::from_le_bytes(random::bytes()) } else { 0 },
        };
        let (progress, more) =
            life::apply(&order.progress, command, context).map_err(|why| Refused::NotAllowed(seq, why))?;
        order.progress = progress;
        events.extend(more);
        Ok(order)
    }

    /// Lets time pass, or applies `Orphan`, for up to `limit` orders whose step in `lane` is due
    /// within `when`. Returns their seqs.
    pub fn age(
        &mut self,
        lane: &Lane,
        when: (Due, Due),
        limit: usize,
        command: &Command,
    ) -> store::Result<Vec<Seq>> {
        self.write()?;
        let orders = store::steps::lock_due(self.transaction, lane, when, limit)?;
        let seqs: Vec<_> = orders.iter().map(|order| order.seq).collect();
        orders.into_iter().for_each(|order| self.hold(order));
        for &seq in &seqs {
            let _ = self.apply(seq, command.clone(), None);
        }
        Ok(seqs)
    }

    /// Leases the oldest free steps of `lane`, up to `limit`.
    pub fn claim(&mut self, lane: &Lane, limit: usize, lease: Duration) -> store::Result<Vec<Lease>> {
        let (mut leases, expires_at, secret) = (Vec::new(), self.now.plus(lease), random::token());
        // A step whose lease ran out for the last time fails instead, and then the next is tried.
        let mut tried = Vec::new();
        while leases.is_empty() {
            let due = self.age(lane, (Due::NOW, Due(self.now.0)), limit, &Command::Tick)?;
            if due.is_empty() || due == tried {
                break;
            }
            for &seq in &due {
                let token = format!("{seq}-{secret}");
                if let Ok(order) =
                    self.apply(seq, Command::Claim { lane: lane.clone(), token: token.clone(), lease }, None)
                {
                    leases.push(Lease { token, expires_at, lane: lane.clone(), order: order.clone() });
                }
            }
            tried = due;
        }
        Ok(leases)
    }

    /// Writes what has happened so far into the transaction. What is never written is forgotten.
    pub fn write(&mut self) -> store::Result<()> {
        let changes = std::mem::take(&mut self.locked).into_values();
        let changes: Vec<_> = changes
            .filter(|change| change.order.progress != change.before || !change.events.is_empty())
            .collect();
        let mut notices = Vec::new();
        for Change { order, events, .. } in &changes {
            notices::about_order(self.settings, order.seq, &order.order, events, &mut notices);
        }
        store::orders::record(self.transaction, &changes, self.now)?;
        store::notices::add(self.transaction, &notices, self.now)
    }
}

/// The order that a token is for.
pub fn seq_of(token: &str) -> Option<Seq> {
    token.split_once('-')?.0.parse().ok()
}
