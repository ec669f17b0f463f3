//! Doing what was decided for one file. Nothing here is refused any more.

use super::Arrival;
use super::arrival::Digests;
use super::changes::ChangeIntake;
use super::decide::{Action, NewEntry};
use super::new_orders::NewOrders;
use crate::base::calendar::Timestamp;
use crate::fulfilment::answer::owing;
use crate::fulfilment::{Ledger, changes, notices};
use crate::order::check::condition::Facts;
use crate::order::check::finding_kind::POSSIBLE_DUPLICATE;
use crate::order::life::{self, Command, Context};
use crate::order::queued::{FileId, Seq};
use crate::order::reason::{Cause, Reason};
use crate::settings::Settings;
use crate::store::{self, NewOrder, Transaction};

pub struct Applier<'t, 'a> {
    pub transaction: &'t mut Transaction<'a>,
    pub new_orders: &'t mut NewOrders<'a>,
    pub notices: &'t mut Vec<(String, serde_json::Value)>,
    pub settings: &'a Settings,
    /// Who replaces orders.
    pub actor: &'a str,
    pub now: Timestamp,
    pub arrival: &'a Arrival,
    pub file_id: FileId,
}

impl<'a> Applier<'_, 'a> {
    pub fn apply(&mut self, action: Action) -> store::Result<()> {
        match action {
            Action::Add(entry) => self.add(entry),
            Action::Revise { index, seq } => self.revise(index, seq),
            Action::Change { changes, request } => self.changes().take(&changes, *request),
            Action::KeepEarly { id, change } => self.changes().keep_early(id, &change),
            Action::Hold { seq, why } => self.hold(seq, Cause::ShopSays { why }.into()),
            Action::KeepAsDecided { seq, id, change } => self.changes().keep_as_decided(seq, id, &change),
            Action::Agree { seq, id, change } => self.changes().agree(seq, id, *change),
            Action::DeclineAsLate { seq, kind } => {
                owing::too_late(self.transaction, self.settings, seq, (kind, self.file_id))
            }
        }
    }

    fn changes(&mut self) -> ChangeIntake<'_, 'a> {
        ChangeIntake {
            transaction: self.transaction,
            settings: self.settings,
            source: &self.arrival.source,
            now: self.now,
        }
    }

    fn add(&mut self, NewEntry { index, known, replaces, start, why_held }: NewEntry) -> store::Result<()> {
        if let Some(old) = replaces {
            self.cancel_in_favour_of(old, known.seq)?;
        }
        let arrival = self.arrival;
        let (as_read, Digests { identity, likeness, is_test, .. }) = arrival.order(index);
        let altered = start.twin.map(|_| {
            let mut order = Box::new(as_read.clone());
            order.add_warning(POSSIBLE_DUPLICATE);
            order
        });
        let order = altered.as_deref().unwrap_or(as_read);
        let why_held = why_held.map(|cause| Reason::Daemon { cause });
        let context = Context {
            plan: &self.settings.plan,
            facts: Facts::new(order, &arrival.source.name),
            now: self.now,
            actor: "intake",
            reason: why_held.as_ref(),
            dice: 0,
        };
        let (progress, events) = life::arrive(start, context);
        notices::about_order(self.settings, known.seq, order, &events, self.notices);

        self.new_orders.push(NewOrder {
            as_read,
            altered,
            identity,
            likeness: *likeness,
            is_test: *is_test,
            known,
            file_id: self.file_id,
            source: &arrival.source.name,
            format: &arrival.reading.format,
            progress: self.new_orders.shared(progress),
            events,
        });
        Ok(())
    }

    fn cancel_in_favour_of(&mut self, old: Seq, new: Seq) -> store::Result<()> {
        let mut ledger = Ledger::at(self.now, self.transaction, self.settings, self.actor);
        ledger.lock_one(old)?;
        // This is refused only if it is cancelled already.
        let _ = ledger.apply(old, Command::Cancel, Some(&Cause::ReplacedByOrder { seq: new }.into()));
        ledger.write()
    }

    fn hold(&mut self, seq: Seq, why: Reason) -> store::Result<()> {
        let mut ledger = Ledger::at(self.now, self.transaction, self.settings, "intake");
        ledger.lock_one(seq)?;
        // This is refused only if it has finished meanwhile.
        let _ = ledger.apply(seq, Command::HoldAgain, Some(&why));
        ledger.write()
    }

    fn revise(&mut self, index: usize, seq: Seq) -> store::Result<()> {
        const DECIDED: &str = "it was found to be allowed, under this lock and at this time";
        let order = self.arrival.reading.orders[index].clone();
        let mut ledger = Ledger::at(self.now, self.transaction, self.settings, self.actor);
        let queued = ledger.lock_one(seq)?.expect(DECIDED);
        changes::put_in_place(&mut ledger, &queued, order, Some(self.file_id), None).expect(DECIDED);
        ledger.write()
    }
}
