//! Doing for one file what its comparison with the queue has found: adding orders, and changing earlier ones.

use std::borrow::Cow;
use std::collections::HashSet;

use super::arrival::Digests;
use super::changes::{ChangeIntake, Received};
use super::new_orders::NewOrders;
use super::resend::{Comparison, Match, Newcomer};
use super::{Arrival, conflict};
use crate::base::calendar::Timestamp;
use crate::fulfilment::{Ledger, changes, notices};
use crate::order::change::OrderChange;
use crate::order::check::condition::Facts;
use crate::order::check::finding::{Finding, MAX_FINDINGS, Place};
use crate::order::life::{self, Command, Context, Progress, Start};
use crate::order::queued::{FileId, Seq};
use crate::order::reason::{Cause, Reason};
use crate::settings::{OnLookalike, Settings, TestOrders};
use crate::store::changes::ChangeId;
use crate::store::{self, NewOrder, Transaction};

/// What was taken of one file.
#[derive(Default)]
pub struct Taken {
    pub seqs: Vec<Seq>,
    pub has_news: bool,
    pub warnings: Vec<Finding>,
}

pub struct Taker<'t, 'a> {
    pub transaction: &'t mut Transaction<'a>,
    pub new_orders: &'t mut NewOrders<'a>,
    pub notices: &'t mut Vec<(String, serde_json::Value)>,
    pub settings: &'a Settings,
    pub actor: &'a str,
    pub now: Timestamp,
    pub arrival: &'a Arrival,
    pub file_id: FileId,
}

impl<'a> Taker<'_, 'a> {
    fn changes(&mut self) -> ChangeIntake<'_, 'a> {
        ChangeIntake { transaction: self.transaction, settings: self.settings, source: &self.arrival.source }
    }

    pub fn take_what_is_sound(&mut self, comparison: &mut Comparison) -> store::Result<Taken> {
        let arrival = self.arrival;
        let mut taken = Taken::default();
        let file_id = self.file_id;
        for (index, found) in std::mem::take(&mut comparison.matches).into_iter().enumerate() {
            let order = &arrival.reading.orders[index];
            let seq = match found {
                Match::Refused => continue,
                Match::Duplicate(seq) => seq,
                Match::New(newcomer) => {
                    let warning = self.add_order(index, newcomer)?;
                    if taken.warnings.len() < MAX_FINDINGS {
                        taken.warnings.extend(warning);
                    }
                    newcomer.known.seq
                }
                Match::Changes(seq) => {
                    let id = ChangeId { file_id, number: index as i64 };
                    self.changes().receive_for(seq, id, &OrderChange::whole(order.clone()))?;
                    seq
                }
                Match::Revises(seq) => {
                    let mut ledger = Ledger::new(self.transaction, self.settings, self.actor)?;
                    let queued = ledger.lock_one(seq)?.expect("it was locked when it was compared");
                    if let Err(refused) =
                        changes::put_in_place(&mut ledger, &queued, order.clone(), Some(file_id), None)
                    {
                        comparison.refuse(Some(seq), vec![Finding::error("conflict", refused.to_string())]);
                    }
                    ledger.write()?;
                    seq
                }
            };
            taken.seqs.push(seq);
            taken.has_news |= !matches!(found, Match::Duplicate(_));
        }
        self.take_changes(&mut taken, comparison)?;
        Ok(taken)
    }

    /// Each is judged once more, because one before it in the file may have been for the same order.
    fn take_changes(&mut self, taken: &mut Taken, comparison: &mut Comparison) -> store::Result<()> {
        let arrival = self.arrival;
        let spans: HashSet<_> = arrival.reading.changes.iter().map(|(_, at)| at.start).collect();
        comparison
            .conflicts
            .retain(|finding| !matches!(finding.place, Place::Text(at) if spans.contains(&at.start)));
        let file_id = self.file_id;
        for (number, (change, at)) in (arrival.digests.len() as i64..).zip(&arrival.reading.changes) {
            match self.changes().receive(ChangeId { file_id, number }, change)? {
                Received::Taken(seq) => {
                    taken.seqs.push(seq);
                    taken.has_news = true;
                }
                Received::Repeat(seq) => taken.seqs.push(seq),
                Received::Refused(seq, findings) => {
                    comparison.refuse(seq, findings.into_iter().map(|finding| finding.at(*at)).collect());
                }
            }
        }
        Ok(())
    }

    /// Returns the warning for an order that looks like an earlier one.
    fn add_order(&mut self, index: usize, newcomer: Newcomer) -> store::Result<Option<Finding>> {
        let arrival = self.arrival;
        let Newcomer { known, twin, replaces } = newcomer;
        let Digests { identity, likeness, .. } = &arrival.digests[index];
        let mut order = Cow::Borrowed(&arrival.reading.orders[index]);
        let replaced =
            replaces.map(|old| self.cancel_in_favour_of(old, known.seq)).transpose()?.unwrap_or_default();
        let twin = twin
            .or_else(|| self.new_orders.twin(&identity.order_id, *likeness))
            .filter(|_| known.version == 0);
        let is_held_as_twin = twin.is_some() && arrival.source.lookalikes == OnLookalike::Hold;
        let twin = twin.or(replaced.twin);
        let warning = twin.map(|twin| conflict::with_twin(arrival, index, twin));
        if let Some(warning) = &warning {
            order.to_mut().add_warning(&warning.code);
        }
        let why_held = if is_held_as_twin {
            Some(Cause::MayBeResend)
        } else if replaced.is_on_hold() {
            Some(Cause::ReplacedWasHeld)
        } else {
            (order.test && arrival.source.test_orders == TestOrders::Hold).then_some(Cause::MarkedAsTest)
        }
        .map(Reason::from);
        let earlier_revisions = replaced.revision() - u32::from(!replaced.has_started());
        let context = Context {
            plan: &self.settings.plan,
            facts: Facts::new(&order, &arrival.source.name),
            now: self.now,
            actor: "intake",
            reason: why_held.as_ref(),
            dice: 0,
        };
        let (progress, events) = life::arrive(Start { earlier_revisions, twin }, context);
        notices::about_order(self.settings, known.seq, &order, &events, self.notices);
        self.new_orders.push(NewOrder {
            order,
            identity,
            likeness: *likeness,
            known,
            file_id: self.file_id,
            format: &arrival.reading.format,
            progress,
            events,
        });
        Ok(warning)
    }

    /// Returns how far the old order had come.
    fn cancel_in_favour_of(&mut self, old: Seq, new: Seq) -> store::Result<Progress> {
        let mut ledger = Ledger::new(self.transaction, self.settings, self.actor)?;
        let progress = ledger.lock_one(old)?.expect("it was locked when it was compared").progress;
        // This is refused only if it is cancelled already.
        let _ = ledger.apply(old, Command::Cancel, Some(&Cause::ReplacedByOrder { seq: new }.into()));
        ledger.write()?;
        Ok(progress)
    }
}
