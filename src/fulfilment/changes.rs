//! A sender's change on its way to an order in the queue: judged, and then applied or put to a person.

use super::answer::owing::Decision;
use super::ledger::{Ledger, Refused};
use crate::base::say::{Excerpt, Say};
use crate::document::Reader;
use crate::order::Order;
use crate::order::change::{self, Admission, ChangeKind, Doubt, KnownChange, Means, OrderChange, Proposal};
use crate::order::check::finding::Finding;
use crate::order::compare::differences::{Altered, Difference, between, differences};
use crate::order::compare::identity::Identity;
use crate::order::life::{Command, PendingChange, State};
use crate::order::queued::{FileId, QueuedOrder, Seq};

use crate::order::check::aside::Aside;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::number::QueueNumber;
use crate::order::reason::{Cause, Reason};
use crate::settings::{OnChange, Settings, Source};
use crate::store::changes::ChangeId;
use crate::store::{self, Store};

const DIFFERENCES_KEPT: usize = 100;
const DIFFERENCES_IN_HISTORY: usize = 5;

pub enum Verdict {
    Sound(Box<Request>),
    /// It asks for nothing that was not asked before.
    Repeat,
    Refused(Vec<Finding>),
}

/// What an order's open changes ask of it.
pub struct Request {
    queued: QueuedOrder,
    proposal: Proposal,
    differences: Vec<Altered>,
    /// The sender's remarks on a cancellation. Those on a change are among its differences.
    notes: Vec<String>,
    /// What the rules have against the changed order.
    pub errors: Vec<Finding>,
}

/// Changes nothing, but leaves the order locked.
pub fn judge(ledger: &mut Ledger, reader: &Reader, seq: Seq, change: &OrderChange) -> store::Result<Verdict> {
    let id = Excerpt::from(change.order.id.as_deref().unwrap_or_default());
    let (kind, number) = (change.kind(), QueueNumber(seq));
    let too_late = |kind| {
        Verdict::Refused(vec![
            Finding::error_of(kind).with([Remedy::NothingWasChanged, Remedy::TellSenderAndDismiss]),
        ])
    };
    let Some(mut queued) = ledger.lock_one(seq)? else {
        return Ok(too_late(FindingKind::TooLateForPruned { change: kind, id, seq: number }));
    };
    let mut known = known_changes(ledger.transaction, seq)?;
    known.push(KnownChange { change: change.clone(), is_open: true });
    recover_line_ids(ledger.transaction, reader, &mut queued, &known)?;
    let admission = change::admit(&queued.order, &known[..known.len() - 1], change);
    let is_cancelled = queued.progress.is_cancelled_or_soon();
    Ok(match admission {
        Admission::Repeat => Verdict::Repeat,
        _ if is_cancelled && change.means == Means::Cancellation => Verdict::Repeat,
        _ if is_cancelled => too_late(FindingKind::TooLateForCancelled { change: kind, id, seq: number }),
        _ if queued.progress.state() == State::Done => {
            too_late(FindingKind::TooLateForDone { change: kind, id, seq: number })
        }
        Admission::Stale(newest) => {
            let sequence = change.sequence.unwrap_or_default();
            let stale = FindingKind::StaleChange { change: kind, id, seq: number, number: sequence, newest };
            let remedies = [Remedy::NothingWasChanged, Remedy::DismissIfOnlyLate, Remedy::UseHigherNumber];
            Verdict::Refused(vec![Finding::error_of(stale).with(remedies)])
        }
        Admission::New => {
            let request = Request::new(queued, reader, &known);
            // Across a gap there is no telling yet what the order will come to.
            if request.errors.is_empty() || request.proposal.has_gap {
                Verdict::Sound(request.into())
            } else {
                let of_result = |mut error: Finding| {
                    error.add_aside(Aside::InChangedOrder { id: id.clone() });
                    error
                };
                Verdict::Refused(request.errors.into_iter().map(of_result).collect())
            }
        }
    })
}

/// Keeps a sound change, and applies it if the source allows that and nothing speaks against it.
pub fn take(
    ledger: &mut Ledger,
    source: &Source,
    id: ChangeId,
    change: &OrderChange,
    mut request: Request,
) -> store::Result<()> {
    let seq = request.queued.seq;
    store::changes::add(
        ledger.transaction,
        id,
        &Identity::of(&source.name, &change.order),
        Some(seq),
        change,
    )?;
    let (_, cannot_undo) = request.queued.progress.work_so_far(&ledger.settings.plan);
    let is_sure = request.proposal.doubts.is_empty();
    let needs_no_one =
        request.asks_nothing() || (source.changes == OnChange::Apply && cannot_undo.is_empty());
    if is_sure && needs_no_one {
        match request.carry_out(ledger, id.file_id, None)? {
            Ok(_) => {
                store::changes::close(ledger.transaction, seq)?;
                return ledger.write();
            }
            Err(refused) => request.proposal.doubts.push(Doubt::CannotBeApplied { why: refused.to_string() }),
        }
    }
    request.ask(ledger, id.file_id);
    ledger.write()
}

/// A cancellation hides the changes that wait beside it, so declining it does not decline those.
pub fn ask_about_the_rest(ledger: &mut Ledger, declined: &QueuedOrder) -> store::Result<()> {
    if declined.progress.pending_change().is_none_or(|change| change.kind != ChangeKind::Cancellation) {
        return Ok(());
    }
    let mut last_file = None;
    for (id, known) in store::changes::of_order(ledger.transaction, declined.seq)? {
        if known.change.means == Means::Cancellation {
            store::changes::close_one(ledger.transaction, id)?;
        } else if known.is_open {
            last_file = Some(id.file_id);
        }
    }
    if let Some(file_id) = last_file {
        waiting(ledger.transaction, ledger.settings, declined.clone())?.ask(ledger, file_id);
    }
    Ok(())
}

/// What waits for a person's decision. It may be acted on only if the order is locked.
pub fn waiting(store: &mut Store, settings: &Settings, mut queued: QueuedOrder) -> store::Result<Request> {
    let reader = settings.reader_of(&queued.source);
    let known = known_changes(store, queued.seq)?;
    recover_line_ids(store, &reader, &mut queued, &known)?;
    Ok(Request::new(queued, &reader, &known))
}

fn known_changes(store: &mut Store, seq: Seq) -> store::Result<Vec<KnownChange>> {
    Ok(store::changes::of_order(store, seq)?.into_iter().map(|(_, known)| known).collect())
}

/// The first release did not read line ids, and a change by lines cannot do without them.
fn recover_line_ids(
    store: &mut Store,
    reader: &Reader,
    queued: &mut QueuedOrder,
    known: &[KnownChange],
) -> store::Result<()> {
    let order = &mut queued.order;
    let goes_by_lines =
        known.iter().any(|known| matches!(known.change.means, Means::Merge | Means::Difference));
    if !goes_by_lines || order.details.iter().any(|line| line.more.line_id.is_some()) {
        return Ok(());
    }
    let original = store::originals::get(store, queued.file_id)?.unwrap_or_default();
    let labels = |order: &Order| order.details.iter().map(|line| line.label().to_owned()).collect::<Vec<_>>();
    let mut reread = reader.read_unchecked(&original).into_orders().into_iter();
    if let Some(reread) = reread.find(|reread| reread.id == order.id && labels(reread) == labels(order)) {
        for (line, reread) in order.details.iter_mut().zip(reread.details) {
            line.more.line_id.clone_from(&reread.more.line_id);
        }
    }
    Ok(())
}

impl Request {
    fn new(queued: QueuedOrder, reader: &Reader, known: &[KnownChange]) -> Self {
        let mut proposal = change::propose(&queued.order, known);
        let cancellations =
            known.iter().filter(|known| known.is_open && known.change.means == Means::Cancellation);
        let notes = cancellations.flat_map(|known| known.change.order.more.notes.clone()).collect();
        let errors = match proposal.kind {
            ChangeKind::Change => reader.check_changed(&mut proposal.order),
            ChangeKind::Cancellation => Vec::new(),
        };
        let differences = differences(&queued.order, &proposal.order, DIFFERENCES_KEPT);
        Self { queued, proposal, differences, notes, errors }
    }

    pub fn differences(&self) -> impl Iterator<Item = Difference<'_>> {
        between(&self.queued.order, &self.proposal.order)
    }

    fn ask(self, ledger: &mut Ledger, file_id: FileId) {
        let reason = self.as_reason(file_id);
        let Self { queued, proposal: Proposal { kind, doubts, .. }, differences, notes, .. } = self;
        let (to_undo, cannot_undo) = queued.progress.work_so_far(&ledger.settings.plan);
        let differences = differences.iter().map(Say::for_operator).collect();
        let pending = PendingChange { kind, file_id, differences, notes, doubts, to_undo, cannot_undo };
        ledger
            .apply(queued.seq, Command::Ask(pending.into()), Some(&reason))
            .expect("the order was judged under this lock");
    }

    fn asks_nothing(&self) -> bool {
        self.proposal.kind == ChangeKind::Change && self.differences.is_empty()
    }

    fn as_reason(&self, file_id: FileId) -> Reason {
        let differences = self.differences.iter().cloned().map(as_reason);
        let details = differences.chain(self.notes.iter().map(|note| Reason::typed(note)));
        Cause::SendersChange { change: self.proposal.kind, file_id }.because_if_any(listed(details))
    }

    pub fn carry_out(
        &self,
        ledger: &mut Ledger,
        file_id: FileId,
        remark: Option<&Reason>,
    ) -> store::Result<Result<QueuedOrder, Refused>> {
        let carried_out = self.apply(ledger, file_id, remark);
        if let Ok(order) = &carried_out {
            let decision = Decision {
                kind: self.proposal.kind,
                file_id,
                is_accepted: true,
                starts_again: !self.asks_nothing(),
            };
            ledger.tell_sender(order, decision)?;
        }
        Ok(carried_out)
    }

    fn apply(
        &self,
        ledger: &mut Ledger,
        file_id: FileId,
        remark: Option<&Reason>,
    ) -> Result<QueuedOrder, Refused> {
        let seq = self.queued.seq;
        let reason = for_history(&self.queued, ledger, remark, self.as_reason(file_id));
        match self.proposal.kind {
            ChangeKind::Cancellation => ledger.apply(seq, Command::Cancel, Some(&reason)),
            _ if !self.asks_nothing() => {
                ledger.revise(seq, self.proposal.order.clone(), Some(file_id), &reason)
            }
            _ if self.queued.progress.change.is_some() => {
                ledger.apply(seq, Command::Withdraw, Some(&Cause::StaysAsItIs { file_id }.into()))
            }
            _ => Ok(&self.queued),
        }
        .cloned()
    }
}

fn as_reason(difference: Altered) -> Reason {
    Cause::Differs { difference }.into()
}

/// The first few, if there are any.
fn listed(mut details: impl Iterator<Item = Reason>) -> Option<Reason> {
    let mut items: Vec<_> = details.by_ref().take(DIFFERENCES_IN_HISTORY).collect();
    items.extend(details.next().map(|_| as_reason(Altered::More)));
    (!items.is_empty()).then(|| Cause::Listed { items }.into())
}

fn for_history(queued: &QueuedOrder, ledger: &Ledger, remark: Option<&Reason>, what: Reason) -> Reason {
    let (_, cannot_undo) = queued.progress.work_so_far(&ledger.settings.plan);
    let before = [remark.cloned(), Cause::not_undone(&cannot_undo).map(Reason::from)];
    before.into_iter().flatten().rfold(what, |rest, first| first.then(rest))
}

/// Gives a locked order the contents that an operator wants, by the path that a sender's change takes.
pub fn put_in_place(
    ledger: &mut Ledger,
    queued: &QueuedOrder,
    new: Order,
    file_id: Option<FileId>,
    remark: Option<&Reason>,
) -> Result<QueuedOrder, Refused> {
    let how = file_id.map_or(Cause::Amended, |file_id| Cause::ReplacedByFile { file_id });
    let details = listed(differences(&queued.order, &new, DIFFERENCES_IN_HISTORY).into_iter().map(as_reason));
    let reason = for_history(queued, ledger, remark, how.because_if_any(details));
    ledger.revise(queued.seq, new, file_id, &reason).cloned()
}
