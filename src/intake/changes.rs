//! Tying a sender's change to its order, whichever of the two came first.

use super::decide::addressed;
use super::history;
use crate::base::calendar::Timestamp;
use crate::fulfilment::Ledger;
use crate::fulfilment::answer::{Decision, owing};
use crate::fulfilment::changes::{self, Judgement, Request};
use crate::order::change::{ChangeKind, OrderChange};
use crate::order::check::finding::Finding;

use crate::order::compare::identity::{self, Identity};
use crate::order::number::QueueNumber;
use crate::order::queued::{FileId, Seq};
use crate::order::reason::Cause;
use crate::settings::{Settings, Source};
use crate::store::changes::ChangeId;
use crate::store::identities::NewIdentity;
use crate::store::{self, Known, Transaction};

pub struct ChangeIntake<'c, 'a> {
    pub transaction: &'c mut Transaction<'a>,
    pub settings: &'c Settings,
    pub source: &'c Source,
    pub now: Timestamp,
}

impl<'a> ChangeIntake<'_, 'a> {
    fn ledger(&mut self) -> Ledger<'_, 'a> {
        Ledger::at(self.now, self.transaction, self.settings, "intake")
    }

    fn keep(&mut self, id: ChangeId, seq: Option<Seq>, change: &OrderChange) -> store::Result<()> {
        store::changes::add(
            self.transaction,
            id,
            &Identity::of(&self.source.name, &change.order),
            seq,
            change,
        )
    }

    pub fn keep_early(&mut self, id: ChangeId, change: &OrderChange) -> store::Result<()> {
        self.keep(id, None, change)
    }

    /// For a change that has had its effect: only its number and its repeats still matter.
    pub fn keep_as_decided(&mut self, seq: Seq, id: ChangeId, change: &OrderChange) -> store::Result<()> {
        self.keep(id, Some(seq), change)?;
        store::changes::close_one(self.transaction, id)
    }

    pub fn agree(&mut self, seq: Seq, id: ChangeId, change: OrderChange) -> store::Result<()> {
        self.keep_as_decided(seq, id, &OrderChange { only_agrees: true, ..change })?;
        let Some(order) = store::orders::get(self.transaction, seq)? else { return Ok(()) };
        let decision = Decision {
            kind: ChangeKind::Change,
            file_id: id.file_id,
            is_accepted: true,
            starts_again: false,
        };
        owing::decision(self.transaction, self.settings, &order, decision, self.now)
    }

    /// `sound` are the changes of one file that have made the request.
    pub fn take(&mut self, sound: &[(ChangeId, OrderChange)], request: Request) -> store::Result<()> {
        let (seq, source) = (request.queued.seq, self.source);
        for (id, change) in sound {
            self.keep(*id, Some(seq), change)?;
        }
        changes::take(&mut self.ledger(), source, sound[0].0.file_id, request)?;
        for (_, change) in sound {
            self.note_new_id(seq, change)?;
        }
        Ok(())
    }

    /// So that the next change can refer to the order by this one's id.
    fn note_new_id(&mut self, seq: Seq, change: &OrderChange) -> store::Result<()> {
        let Some(identity) = &change.new_identity(&self.source.name) else { return Ok(()) };
        if history::latest(self.transaction, identity)?.is_some() {
            return Ok(());
        }
        let known = Known { seq, version: 0, fingerprint: change.digest() };
        let alias = NewIdentity {
            identity,
            known,
            likeness: identity::likeness(&change.order),
            day: change.order.order_date,
            is_test: None,
        };
        store::identities::add(self.transaction, [alias].into_iter())?;
        self.catch_up(identity)
    }

    /// Has the changes that came before the order of this identity take effect, and closes their files.
    pub fn catch_up(&mut self, identity: &Identity) -> store::Result<()> {
        let mut early = store::changes::take_early(self.transaction, identity)?;
        early.sort_by_key(|(id, early)| (early.change.sequence.unwrap_or(u64::MAX), id.file_id, id.number));
        for (id, early) in early {
            let mut change = early.change;
            let orders = history::orders_meant_by(self.transaction, self.source, &change.order)?;
            match addressed(&mut change, &orders) {
                Some(seq) => {
                    let errors = self.judge_and_take(seq, id, change)?;
                    self.note_in_file(id.file_id, seq, errors)?;
                }
                // By its date it is for another order with this id.
                None => self.keep_early(id, &change)?,
            }
        }
        Ok(())
    }

    /// Returns what stands against it.
    fn judge_and_take(&mut self, seq: Seq, id: ChangeId, change: OrderChange) -> store::Result<Vec<Finding>> {
        let reader = &self.source.reader;
        let mut case = match self.ledger().lock_one(seq)? {
            Some(queued) => Some(changes::case_of(
                self.transaction,
                (reader, &self.settings.plan),
                queued,
                change.means.goes_by_lines(),
            )?),
            None => None,
        };
        match changes::judge(seq, case.as_mut(), reader, &change) {
            Judgement::Repeat => Ok(Vec::new()),
            Judgement::Sound(request) => self.take(&[(id, change)], *request).map(|()| Vec::new()),
            Judgement::Agreement => self.agree(seq, id, change).map(|()| Vec::new()),
            Judgement::TooLate(error) => {
                owing::too_late(self.transaction, self.settings, seq, (change.kind(), id.file_id))?;
                Ok(vec![error])
            }
            Judgement::Refused(errors) => Ok(errors),
        }
    }

    /// Adds to a file's record what has become of an early change in it.
    fn note_in_file(&mut self, file_id: FileId, seq: Seq, errors: Vec<Finding>) -> store::Result<()> {
        if let Some(first) = errors.first() {
            store::refusals::add(self.transaction, file_id, &[(seq, first.clone())])?;
        }
        store::files::add_later(self.transaction, file_id, seq, errors)?;
        let file = store::files::get(self.transaction, file_id)?;
        let mut errors = file.iter().flat_map(|file| &file.findings).filter(|finding| finding.is_error());
        if errors.all(Finding::is_about_kept_change)
            && !store::changes::has_early_in_file(self.transaction, file_id)?
        {
            let resolution = Cause::PassedOn { seq: QueueNumber(seq) }.into();
            store::files::resolve(self.transaction, file_id, &resolution, None)?;
        }
        Ok(())
    }
}
