//! Tying a sender's change to the order of that source and that buyer, whichever of the two came first.

use super::earlier;

use crate::fulfilment::Ledger;
use crate::fulfilment::changes::{self, Verdict};
use crate::order::Order;
use crate::order::change::{Doubt, OrderChange};
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::compare::identity::{self, Identity};
use crate::order::number::QueueNumber;
use crate::order::queued::Seq;
use crate::order::reason::Cause;
use crate::settings::{Settings, Source};
use crate::store::changes::ChangeId;
use crate::store::identities::NewIdentity;
use crate::store::{self, Known, Transaction};

pub enum Received {
    Taken(Seq),
    Repeat(Seq),
    /// Without a seq, its order is not known.
    Refused(Option<Seq>, Vec<Finding>),
}

pub struct ChangeIntake<'c, 'a> {
    pub transaction: &'c mut Transaction<'a>,
    pub settings: &'c Settings,
    pub source: &'c Source,
}

impl ChangeIntake<'_, '_> {
    /// What would become of it. This changes nothing.
    pub fn judge(&mut self, change: &OrderChange) -> store::Result<Received> {
        let Some(&seq) = earlier::orders_of(self.transaction, self.source, &change.order)?.first() else {
            let help = [Remedy::SendAlone];
            return Ok(Received::Refused(None, vec![self.unknown_order(change).with(help)]));
        };
        let mut ledger = Ledger::new(self.transaction, self.settings, "intake")?;
        Ok(match changes::judge(&mut ledger, &self.source.reader, seq, change)? {
            Verdict::Sound(_) => Received::Taken(seq),
            Verdict::Repeat => Received::Repeat(seq),
            Verdict::Refused(findings) => Received::Refused(Some(seq), findings),
        })
    }

    pub fn receive(&mut self, id: ChangeId, change: &OrderChange) -> store::Result<Received> {
        match earlier::orders_of(self.transaction, self.source, &change.order)?[..] {
            [] => {}
            [seq] => return self.receive_for(seq, id, change),
            [seq, other, ..] => {
                let mut change = change.clone();
                change.doubts.push(Doubt::SameIdElsewhere { other: QueueNumber(other) });
                return self.receive_for(seq, id, &change);
            }
        }
        store::changes::add(
            self.transaction,
            id,
            &Identity::of(&self.source.name, &change.order),
            None,
            change,
        )?;
        let help = [Remedy::KeptUntilOrderArrives, Remedy::AlterByHand];
        Ok(Received::Refused(None, vec![self.unknown_order(change).with(help)]))
    }

    fn unknown_order(&self, change: &OrderChange) -> Finding {
        let Order { id, customer_id, customer_name, .. } = &change.order;
        let (change, id, source) =
            (change.kind(), id.as_deref().unwrap_or_default().into(), self.source.name.clone());
        Finding::error_of(match customer_id.as_ref().or(customer_name.as_ref()) {
            Some(buyer) => FindingKind::UnknownOrder { change, id, buyer: buyer.into(), source },
            None => FindingKind::UnknownOrderOfNoBuyer { change, id, source },
        })
    }

    pub fn receive_for(&mut self, seq: Seq, id: ChangeId, change: &OrderChange) -> store::Result<Received> {
        let mut ledger = Ledger::new(self.transaction, self.settings, "intake")?;
        match changes::judge(&mut ledger, &self.source.reader, seq, change)? {
            Verdict::Sound(request) => changes::take(&mut ledger, self.source, id, change, *request)?,
            Verdict::Repeat => return Ok(Received::Repeat(seq)),
            Verdict::Refused(findings) => return Ok(Received::Refused(Some(seq), findings)),
        }
        self.note_new_id(seq, change)?;
        Ok(Received::Taken(seq))
    }

    /// So that the next change can refer to the order by this one's id.
    fn note_new_id(&mut self, seq: Seq, change: &OrderChange) -> store::Result<()> {
        let Some(order_id) = change.new_id.clone() else { return Ok(()) };
        let identity = &Identity { order_id, ..Identity::of(&self.source.name, &change.order) };
        if earlier::latest(self.transaction, identity)?.is_some() {
            return Ok(());
        }
        let known = Known { seq, version: 0, fingerprint: change.digest() };
        let alias = NewIdentity {
            identity,
            known,
            likeness: identity::likeness(&change.order),
            day: change.order.order_date,
        };
        store::identities::add(self.transaction, [alias].into_iter())?;
        self.catch_up(seq, identity)
    }

    /// Has the changes that came before this order take effect, and closes their files.
    pub fn catch_up(&mut self, seq: Seq, identity: &Identity) -> store::Result<()> {
        let mut early = store::changes::take_early(self.transaction, identity)?;
        early.sort_by_key(|(id, early)| (early.change.sequence.unwrap_or(u64::MAX), id.file_id, id.number));
        for (id, early) in early {
            let findings = match self.receive(id, &early.change)? {
                // By its date it is for another order with this id, and it waits on.
                Received::Refused(None, _) => continue,
                Received::Refused(_, findings) => findings,
                _ => Vec::new(),
            };
            if let Some(first) = findings.first() {
                store::refusals::add(self.transaction, id.file_id, &[(seq, first.clone())])?;
            }
            store::files::add_later(self.transaction, id.file_id, seq, findings)?;
            let receipt = store::files::get(self.transaction, id.file_id)?;
            let mut findings = receipt.iter().flat_map(|receipt| &receipt.findings);
            if findings.all(|finding| !finding.is_error() || finding.code == "unknown-order")
                && !store::changes::has_early_in_file(self.transaction, id.file_id)?
            {
                store::files::resolve(
                    self.transaction,
                    id.file_id,
                    &Cause::PassedOn { seq: QueueNumber(seq) }.into(),
                    None,
                )?;
            }
        }
        Ok(())
    }
}
