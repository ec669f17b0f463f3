//! Whether a change is sound, and what it asks of its order. No I/O and no clock.

use std::borrow::Cow;

use rust_decimal::Decimal;

use crate::base::say::Excerpt;
use crate::document::Reader;
use crate::order::change::{self, Admission, ChangeKind, Doubt, KnownChange, Means, OrderChange, Proposal};
use crate::order::check::aside::Aside;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::compare::differences::{Altered, Difference, between, differences};
use crate::order::life::State;
use crate::order::number::QueueNumber;
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::shipment::back_order::{add_shipped, less_shipped};
use crate::order::shipment::{Portion, agrees_with};
use crate::order::{Order, OrderDetail};

const DIFFERENCES_KEPT: usize = 100;

/// An order, with all that bears on a change to it.
pub struct Case {
    pub queued: QueuedOrder,
    /// In the order of their arrival.
    pub known: Vec<KnownChange>,
    /// The order as its sender last had it, if one of our own people has altered it since.
    pub before_amendments: Option<Order>,
    /// What a finished order was promised, and what it shipped, unless it has a back order or is one.
    pub told: Vec<Vec<Portion>>,
    /// For a back order, the lines that have left before it.
    pub shipped_before: Option<Vec<OrderDetail>>,
}

pub enum Judgement {
    Sound(Box<Request>),
    /// It asks for nothing that was not asked before.
    Repeat,
    /// The order is done, and the change asks for just what was promised or shipped.
    Agreement,
    /// The order has finished.
    TooLate(Finding),
    Refused(Vec<Finding>),
}

/// What an order's open changes ask of it.
pub struct Request {
    pub queued: QueuedOrder,
    pub proposal: Proposal,
    pub(super) differences: Vec<Altered>,
    /// The sender's remarks on a cancellation. Those on a change are among its differences.
    pub(super) notes: Vec<String>,
    /// What the rules have against the changed order.
    pub errors: Vec<Finding>,
}

/// There is no case if the order with this seq was pruned. A sound change joins the case, so that the next
/// is judged with it.
pub fn judge(seq: Seq, case: Option<&mut Case>, reader: &Reader, change: &OrderChange) -> Judgement {
    let id = Excerpt::from(change.order.id.as_deref().unwrap_or_default());
    let (kind, seq) = (change.kind(), QueueNumber(seq));
    let Some(case) = case else {
        return too_late(FindingKind::TooLateForPruned { change: kind, id, seq });
    };
    let progress = &case.queued.progress;
    let is_cancelled = progress.is_cancelled_or_soon();
    match change::admit(&case.whole_order(), &case.known, change) {
        Admission::Repeat => Judgement::Repeat,
        _ if is_cancelled && kind == ChangeKind::Cancellation => Judgement::Repeat,
        _ if is_cancelled => too_late(FindingKind::TooLateForCancelled { change: kind, id, seq }),
        _ if case.is_agreed_by(change) => {
            case.known.push(KnownChange { change: change.clone(), is_open: false });
            Judgement::Agreement
        }
        _ if progress.state() == State::Done => {
            too_late(FindingKind::TooLateForDone { change: kind, id, seq })
        }
        Admission::Stale(newest) => {
            let number = change.sequence.unwrap_or_default();
            let stale = Finding::error_of(FindingKind::StaleChange { change: kind, id, seq, number, newest });
            let remedies = [Remedy::NothingWasChanged, Remedy::DismissIfOnlyLate, Remedy::UseHigherNumber];
            Judgement::Refused(vec![stale.with(remedies)])
        }
        Admission::New => case.try_with(change, reader, &id),
    }
}

fn too_late(kind: FindingKind) -> Judgement {
    Judgement::TooLate(
        Finding::error_of(kind).with([Remedy::NothingWasChanged, Remedy::TellSenderAndDismiss]),
    )
}

impl Case {
    /// What the sender means when it names the order.
    fn whole_order(&self) -> Cow<'_, Order> {
        match &self.shipped_before {
            Some(shipped) => Cow::Owned(add_shipped(&self.queued.order, shipped)),
            None => Cow::Borrowed(&self.queued.order),
        }
    }

    fn is_agreed_by(&self, change: &OrderChange) -> bool {
        if self.told.is_empty() || change.kind() == ChangeKind::Cancellation {
            return false;
        }
        let changed = change::apply(&self.queued.order, change, &mut Vec::new());
        self.told.iter().any(|portions| agrees_with(&changed, &self.queued.order, portions))
    }

    /// Makes of a proposal for the whole order one for this back order.
    fn narrow_to_rest(&self, proposal: &mut Proposal, shipped: &[OrderDetail]) {
        let (rest, overshot) = less_shipped(&proposal.order, shipped, &self.queued.order);
        proposal.doubts.push(Doubt::PartHasShipped);
        proposal.doubts.extend(overshot.iter().map(|line| Doubt::LessThanShipped { line: line.into() }));
        if rest.details.is_empty() {
            proposal.kind = ChangeKind::Cancellation;
        }
        proposal.order = if proposal.kind == ChangeKind::Change { rest } else { self.queued.order.clone() };
    }

    fn try_with(&mut self, change: &OrderChange, reader: &Reader, id: &Excerpt) -> Judgement {
        self.known.push(KnownChange { change: change.clone(), is_open: true });
        let mut request = self.request(reader);
        // Across a gap there is no telling yet what the order will come to.
        if request.errors.is_empty() || request.proposal.has_gap {
            return Judgement::Sound(request.into());
        }
        self.known.pop();
        for error in &mut request.errors {
            error.add_aside(Aside::InChangedOrder { id: id.clone() });
            if let Some(diagnosis) = &mut error.diagnosis {
                diagnosis.rests_on_amendment = self.before_amendments.is_some();
            }
        }
        Judgement::Refused(request.errors)
    }

    pub fn request(&self, reader: &Reader) -> Request {
        let Self { queued, known, .. } = self;
        let mut proposal = change::propose(&self.whole_order(), known);
        if let Some(asked) = self.before_amendments.as_ref().filter(|_| proposal.kind == ChangeKind::Change) {
            proposal.doubts.extend(change::amendments::keep(asked, &self.whole_order(), &mut proposal.order));
        }
        let cancellations =
            known.iter().filter(|known| known.is_open && known.change.means == Means::Cancellation);
        let notes = cancellations.flat_map(|known| known.change.order.more.notes.clone()).collect();
        let errors = match proposal.kind {
            ChangeKind::Change => reader.check_changed(&mut proposal.order),
            ChangeKind::Cancellation => Vec::new(),
        };
        if let Some(shipped) = &self.shipped_before {
            self.narrow_to_rest(&mut proposal, shipped);
        }
        let differences = differences(&queued.order, &proposal.order, DIFFERENCES_KEPT);
        Request { queued: queued.clone(), proposal, differences, notes, errors }
    }
}

impl Request {
    pub fn differences(&self) -> impl Iterator<Item = Difference<'_>> {
        between(&self.queued.order, &self.proposal.order)
    }

    /// Of the changed order, if that is another than it was.
    pub fn new_total(&self) -> Option<Decimal> {
        self.proposal.order.total_as_money().filter(|total| Some(*total) != self.queued.order.total())
    }

    pub(super) fn asks_nothing(&self) -> bool {
        self.proposal.kind == ChangeKind::Change && self.differences.is_empty()
    }
}
