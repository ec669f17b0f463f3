//! Applying the life cycle to stored orders. Every transition, by anyone, goes through here.

use std::collections::BTreeMap;
use std::time::Duration;

use super::answer::{Decision, owing};
use super::{labels, notices};
use crate::base::calendar::Timestamp;
use crate::base::random;

use crate::order::Order;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::life::{self, Command, Context, Due, Lane, NotAllowed, Status, Step};
use crate::order::number::QueueNumber;
use crate::order::queued::{FileId, QueuedOrder, Revision, Seq};
use crate::order::reason::{Cause, Reason};
use crate::settings::Settings;
use crate::store::{self, Transaction, Transition};

#[derive(Debug, thiserror::Error)]
pub enum Refused {
    #[error("there is no order with seq {0}; a seq is a place in the queue, not the sender's order id")]
    Unknown(Seq),
    #[error("order {0} {1}")]
    NotAllowed(Seq, NotAllowed),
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
    pub transaction: &'l mut Transaction<'t>,
    pub settings: &'l Settings,
    pub actor: &'l str,
    pub now: Timestamp,
    locked: BTreeMap<Seq, Transition>,
    pub has_written: bool,
}

impl<'l, 't> Ledger<'l, 't> {
    pub fn new(
        transaction: &'l mut Transaction<'t>,
        settings: &'l Settings,
        actor: &'l str,
    ) -> store::Result<Self> {
        labels::prepare(transaction, settings)?;
        Ok(Self::at(transaction.now()?, transaction, settings, actor))
    }

    pub fn at(
        now: Timestamp,
        transaction: &'l mut Transaction<'t>,
        settings: &'l Settings,
        actor: &'l str,
    ) -> Self {
        Self { now, transaction, settings, actor, locked: BTreeMap::new(), has_written: false }
    }

    pub fn locked(&self, seq: Seq) -> Option<&QueuedOrder> {
        self.locked.get(&seq).map(|locked| &locked.order)
    }

    /// A locked order's step, if it is still leased under this token.
    pub fn step_held_by(&self, seq: Seq, token: &str) -> Option<Step> {
        let is_held = |status: &Status| matches!(status, Status::Leased { token: held, until } if held == token && *until > self.now);
        self.locked(seq)?.progress.steps.iter().find(|step| is_held(&step.status)).cloned()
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
        self.locked.entry(order.seq).or_insert_with(|| Transition {
            before: order.progress.clone(),
            order,
            events: Vec::new(),
            revised: None,
        });
    }

    /// Locks one order and brings it up to the present.
    pub fn lock_one(&mut self, seq: Seq) -> store::Result<Option<QueuedOrder>> {
        self.lock(vec![seq])?;
        Ok(self.apply(seq, Command::Tick, None).ok().cloned())
    }

    /// Gives an order that [`Self::lock_one`] has locked a new revision, at most once before a write.
    pub fn revise(
        &mut self,
        seq: Seq,
        new: Order,
        file_id: Option<FileId>,
        reason: &Reason,
    ) -> Result<&QueuedOrder, Refused> {
        let locked = self.locked.get_mut(&seq).ok_or(Refused::Unknown(seq))?;
        let old = std::mem::replace(&mut locked.order.order, new);
        let revised = self.apply(seq, Command::Revise, Some(reason)).map(|order| order.progress.revision());
        let locked = self.locked.get_mut(&seq).ok_or(Refused::Unknown(seq))?;
        match revised {
            Ok(revision) => {
                let made = Revision { revision, at: self.now, actor: self.actor.into(), file_id };
                locked.revised = Some(Box::new((made, old)));
                Ok(&locked.order)
            }
            Err(refused) => {
                locked.order.order = old;
                Err(refused)
            }
        }
    }

    /// Applies `command` to a locked order. A refusal changes nothing.
    pub fn apply(
        &mut self,
        seq: Seq,
        command: Command,
        reason: Option<&Reason>,
    ) -> Result<&QueuedOrder, Refused> {
        let Transition { order, events, .. } = self.locked.get_mut(&seq).ok_or(Refused::Unknown(seq))?;

        let is_postponed = matches!(
            command,
            Command::Answer { answer: life::StepResult::Later { .. } | life::StepResult::Release(_), .. }
        );
        let context = Context {
            plan: &self.settings.plan,
            facts: order.facts(),
            now: self.now,
            actor: self.actor,
            reason,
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
        // A step whose lease ran out may fail or become a suspect instead, and then the next is tried.
        let mut tried = Vec::new();
        loop {
            let due = self.age(lane, (Due::NOW, Due(self.now.0)), limit, &Command::Tick)?;
            let leases = self.lease(lane, &due, false, lease)?;
            if !leases.is_empty() || due.is_empty() || due == tried {
                return Ok(leases);
            }
            tried = due;
        }
    }

    pub fn claim_alone(&mut self, lane: &Lane, lease: Duration) -> store::Result<Vec<Lease>> {
        let due = self.age(lane, (Due::ALONE, Due::ALONE), 1, &Command::Tick)?;
        self.lease(lane, &due, true, lease)
    }

    pub fn claim_probe(
        &mut self,
        lane: &Lane,
        takes_newest: bool,
        lease: Duration,
    ) -> store::Result<Vec<Lease>> {
        self.write()?;
        let Some(seq) = store::steps::for_probe(self.transaction, lane, takes_newest, Due(self.now.0))?
        else {
            return Ok(Vec::new());
        };
        self.lock_one(seq)?;
        self.lease(lane, &[seq], false, lease)
    }

    /// `None` if that order has no free step in `lane`.
    pub fn claim_order(&mut self, lane: &Lane, seq: Seq, lease: Duration) -> store::Result<Option<Lease>> {
        self.lock_one(seq)?;
        Ok(self.lease(lane, &[seq], false, lease)?.pop())
    }

    fn lease(
        &mut self,
        lane: &Lane,
        seqs: &[Seq],
        takes_suspects: bool,
        lease: Duration,
    ) -> store::Result<Vec<Lease>> {
        let secret = random::token();
        let mut leases = Vec::new();
        for &seq in seqs {
            let is_suspect = self
                .locked(seq)
                .and_then(|order| order.progress.step(lane))
                .is_some_and(|step| step.is_suspect);
            if is_suspect && !takes_suspects {
                continue;
            }
            let token = format!("{seq}-{secret}");
            let command = Command::Claim { lane: lane.clone(), token: token.clone(), lease };
            let Ok(mut order) = self.apply(seq, command, None).cloned() else { continue };
            // An undo gets the order, and with it the key, that its step had.
            if let Some(revision) = order.progress.undoing_revision
                && let Some(as_it_was) = store::revisions::get(self.transaction, seq, revision)?
            {
                order.order = as_it_was;
                order.progress.go_back_to_revision(revision);
            }
            // A mail or a webhook may go to the sender.
            if self.settings.plan.is_for_daemon(lane) {
                order = order.without_desk_notes();
            }
            leases.push(Lease { token, expires_at: self.now.plus(lease), lane: lane.clone(), order });
        }
        Ok(leases)
    }

    /// Owes the sender word of what became of its change or cancellation.
    pub fn tell_sender(&mut self, order: &QueuedOrder, decision: Decision) -> store::Result<()> {
        owing::decision(self.transaction, self.settings, order, decision, self.now)
    }

    /// Of the orders that are cancelled now.
    fn cancel_back_orders(&mut self) -> store::Result<()> {
        let is_newly_cancelled = |made: &&Transition| {
            made.order.progress.is_cancelled_or_soon() && !made.before.is_cancelled_or_soon()
        };
        let link = |order: &QueuedOrder| Some((order.seq, order.progress.back_order?));
        let mut links: Vec<_> =
            self.locked.values().filter(is_newly_cancelled).filter_map(|made| link(&made.order)).collect();
        while let Some((first, back_order)) = links.pop() {
            self.lock(vec![back_order])?;
            let reason = Cause::FirstOrderCancelled { seq: QueueNumber(first) }.into();
            // One that has finished stays as it is.
            let _ = self.apply(back_order, Command::Cancel, Some(&reason));
            links.extend(self.locked(back_order).and_then(link));
        }
        Ok(())
    }

    /// Writes what has happened so far into the transaction. What is never written is forgotten.
    pub fn write(&mut self) -> store::Result<()> {
        self.cancel_back_orders()?;
        let mut transitions: Vec<_> = std::mem::take(&mut self.locked).into_values().collect();
        transitions.retain(|made| made.order.progress != made.before || !made.events.is_empty());
        self.has_written |= !transitions.is_empty();
        if let Some(prefix) = &self.settings.gs1_prefix {
            for transition in &mut transitions {
                labels::number_parcels(self.transaction, prefix, transition)?;
            }
        }
        let mut notices = Vec::new();
        for Transition { order, before, events, .. } in &transitions {
            match (&before.change, &order.progress.change) {
                (Some(_), None) => store::changes::close(self.transaction, order.seq)?,
                (_, Some(change)) if order.progress.state().is_final() && !before.state().is_final() => {
                    let finding = Finding::error_of(FindingKind::DoneBeforeDecision { change: change.kind })
                        .with([Remedy::TellSenderAndDecline { seq: order.seq }]);
                    store::files::add_later(self.transaction, change.file_id, order.seq, vec![finding])?;
                }
                _ => {}
            }
            notices::about_order(self.settings, order.seq, &order.order, events, &mut notices);
        }
        store::orders::record(self.transaction, &transitions, self.now)?;
        for transition in &transitions {
            owing::after_transition(self.transaction, self.settings, transition, self.now)?;
        }
        store::notices::add(self.transaction, &notices, self.now)
    }
}

/// The order that a token is for.
pub fn seq_of(token: &str) -> Option<Seq> {
    token.split_once('-')?.0.parse().ok()
}
