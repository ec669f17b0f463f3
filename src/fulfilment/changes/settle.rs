//! Applying what a change asks, or putting it to a person.

use super::judge::{Case, Request};
use crate::base::say::Say;
use crate::document::Reader;
use crate::fulfilment::answer::Decision;
use crate::fulfilment::answer::asked::{as_asked_in_whole, shipped_before};
use crate::fulfilment::family::Family;
use crate::fulfilment::ledger::{Ledger, Refused};
use crate::order::change::{ChangeKind, Doubt, KnownChange, Means, Proposal};
use crate::order::compare::differences::{Altered, differences};
use crate::order::life::{self, Command, PendingChange, Plan, State};
use crate::order::queued::{FileId, QueuedOrder};
use crate::order::reason::{Cause, Reason};
use crate::order::shipment::Portion;
use crate::order::{Order, legacy};
use crate::settings::{OnChange, Settings, Source};
use crate::store::{self, Store};

const DIFFERENCES_IN_HISTORY: usize = 5;

/// `expects_lines` says that a change is to be judged which goes by line ids.
pub fn case_of(
    store: &mut Store,
    (reader, plan): (&Reader, &Plan),
    mut queued: QueuedOrder,
    expects_lines: bool,
) -> store::Result<Case> {
    let family = Family::of(store, &queued)?;
    let mut known = Vec::new();
    for member in family.earlier.iter().chain([&queued]) {
        for (_, change) in store::changes::of_order(store, member.seq)? {
            known.push(KnownChange { is_open: change.is_open && member.seq == queued.seq, ..change });
        }
    }
    let shipped_before =
        queued.progress.remainder.is_some().then(|| shipped_before(store, &family)).transpose()?;
    let needs_line_ids = expects_lines || known.iter().any(|known| known.change.means.goes_by_lines());
    if needs_line_ids && legacy::may_lack_line_ids(&queued.order) {
        recover_line_ids(store, reader, &mut queued)?;
    }
    let is_amended = queued.progress.revision() > 1
        && store::revisions::list(store, queued.seq)?.iter().any(|made| made.file_id.is_none());
    let before_amendments = is_amended.then(|| as_asked_in_whole(store, &family, &queued)).transpose()?;
    Ok(Case { told: told(&queued, plan), queued, known, before_amendments, shipped_before })
}

fn told(QueuedOrder { order, progress, .. }: &QueuedOrder, plan: &Plan) -> Vec<Vec<Portion>> {
    if progress.state() != State::Done || progress.back_order.is_some() || progress.remainder.is_some() {
        return Vec::new();
    }
    let shipped = progress.shipment().map(|shipment| shipment.portions.clone());
    life::promised(order, progress, plan).into_iter().chain(shipped).collect()
}

fn recover_line_ids(store: &mut Store, reader: &Reader, queued: &mut QueuedOrder) -> store::Result<()> {
    let order = &mut queued.order;
    let original = store::originals::get(store, queued.file_id)?.unwrap_or_default();
    let labels = |order: &Order| order.details.iter().map(|line| line.label().to_owned()).collect::<Vec<_>>();
    let mut reread = reader.read_unchecked(&original).into_orders().into_iter();
    if let Some(reread) = reread.find(|reread| reread.id == order.id && labels(reread) == labels(order)) {
        let ids = legacy::recovered_line_ids(order, &reread);
        for (line, id) in order.details.iter_mut().zip(ids) {
            line.more.line_id = id.map(String::from);
        }
    }
    Ok(())
}

/// What waits for a person's decision. It may be acted on only if the order is locked.
pub fn waiting(store: &mut Store, settings: &Settings, queued: QueuedOrder) -> store::Result<Request> {
    let reader = settings.reader_of(&queued.source);
    Ok(case_of(store, (&reader, &settings.plan), queued, false)?.request(&reader))
}

/// Applies a request if the source allows that and nothing speaks against it, and else asks a person.
/// Its changes must be in the store, and its order must have stayed locked since they were judged.
pub fn take(
    ledger: &mut Ledger,
    source: &Source,
    file_id: FileId,
    mut request: Request,
) -> store::Result<()> {
    let seq = request.queued.seq;
    ledger.lock_one(seq)?;
    let (_, cannot_undo) = request.queued.progress.work_so_far(&ledger.settings.plan);
    let is_sure = request.proposal.doubts.is_empty();
    let needs_no_one =
        request.asks_nothing() || (source.changes == OnChange::Apply && cannot_undo.is_empty());
    if is_sure && needs_no_one {
        match carry_out(ledger, &request, file_id, None)? {
            Ok(_) => {
                store::changes::close(ledger.transaction, seq)?;
                return ledger.write();
            }
            Err(refused) => request.proposal.doubts.push(Doubt::CannotBeApplied { why: refused.to_string() }),
        }
    }
    ask(ledger, request, file_id);
    ledger.write()
}

/// A cancellation hides the changes that wait beside it, so declining it does not decline those.
pub fn ask_about_the_rest(ledger: &mut Ledger, declined: &QueuedOrder) -> store::Result<()> {
    let changes = store::changes::of_order(ledger.transaction, declined.seq)?;
    // A change that leaves nothing of a back order also waits as a cancellation, and hides nothing.
    let is_cancellation = |known: &KnownChange| known.is_open && known.change.means == Means::Cancellation;
    if declined.progress.pending_change().is_none()
        || !changes.iter().any(|(_, known)| is_cancellation(known))
    {
        return Ok(());
    }
    let mut last_file = None;
    for (id, known) in changes {
        if known.change.means == Means::Cancellation {
            store::changes::close_one(ledger.transaction, id)?;
        } else if known.is_open {
            last_file = Some(id.file_id);
        }
    }
    if let Some(file_id) = last_file {
        let request = waiting(ledger.transaction, ledger.settings, declined.clone())?;
        ask(ledger, request, file_id);
    }
    Ok(())
}

fn ask(ledger: &mut Ledger, request: Request, file_id: FileId) {
    let reason = reason_for(&request, file_id);
    let total = request.new_total();
    let Request { queued, proposal: Proposal { kind, doubts, .. }, differences, notes, .. } = request;
    let (to_undo, cannot_undo) = queued.progress.work_so_far(&ledger.settings.plan);
    let differences = differences.iter().map(Say::for_operator).collect();
    let pending = PendingChange { kind, file_id, differences, total, notes, doubts, to_undo, cannot_undo };
    ledger
        .apply(queued.seq, Command::Ask(pending.into()), Some(&reason))
        .expect("the order was judged under this lock");
}

/// Does what is asked, and owes the sender word of that.
pub fn carry_out(
    ledger: &mut Ledger,
    request: &Request,
    file_id: FileId,
    remark: Option<&Reason>,
) -> store::Result<Result<QueuedOrder, Refused>> {
    let Request { queued, proposal, .. } = request;
    let reason = for_history(queued, ledger, remark, reason_for(request, file_id));
    let carried_out = match proposal.kind {
        ChangeKind::Cancellation => ledger.apply(queued.seq, Command::Cancel, Some(&reason)),
        _ if !request.asks_nothing() => {
            ledger.revise(queued.seq, proposal.order.clone(), Some(file_id), &reason)
        }
        _ if queued.progress.change.is_some() => {
            ledger.apply(queued.seq, Command::Withdraw, Some(&Cause::StaysAsItIs { file_id }.into()))
        }
        _ => Ok(queued),
    };
    let carried_out = carried_out.cloned();
    if let Ok(order) = &carried_out {
        let starts_again = !request.asks_nothing();
        ledger
            .tell_sender(order, Decision { kind: proposal.kind, file_id, is_accepted: true, starts_again })?;
    }
    Ok(carried_out)
}

fn reason_for(request: &Request, file_id: FileId) -> Reason {
    let differences = request.differences.iter().cloned().map(as_reason);
    let details = differences.chain(request.notes.iter().map(|note| Reason::typed(note)));
    Cause::SendersChange { change: request.proposal.kind, file_id }.because_if_any(listed(details))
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
