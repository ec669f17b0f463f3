//! Looking at an order's goods, promising less of them, and correcting a shipment.

use super::work::lock;
use super::{Desk, DeskError};
use crate::fulfilment::answer::owing;
use crate::fulfilment::{Ledger, back_orders};
use crate::order::answer::Says;
use crate::order::life::{self, Command, Data, Plan};
use crate::order::number::QueueNumber;
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::{Cause, Reason};
use crate::order::shipment::rows::{Row, rows};
use crate::order::shipment::{Portion, Shipment, as_ordered};
use crate::store;

/// `None` also if its packing stage has returned wrong data. The stage that needs that says so.
pub fn shipment_of(queued: &QueuedOrder, plan: &Plan) -> Option<Shipment> {
    life::shipped(&queued.order, &queued.progress, plan).ok().flatten()
}

pub fn rows_of<'o>(queued: &'o QueuedOrder, plan: &Plan) -> Vec<Row<'o>> {
    let QueuedOrder { order, progress, .. } = queued;
    let promised = life::promised(order, progress, plan).unwrap_or_else(|_| as_ordered(order));
    rows(order, &promised, shipment_of(queued, plan).as_ref())
}

pub fn makes_back_orders(plan: &Plan) -> bool {
    plan.stages().iter().any(|stage| stage.back_order.is_some())
}

/// Ends a locked order's wait at `stage`, and promises only what `data` says.
pub(super) fn promise(
    ledger: &mut Ledger,
    seq: Seq,
    stage: &str,
    data: Data,
    reason: Option<&Reason>,
) -> Result<QueuedOrder, DeskError> {
    let confirming = ledger.settings.confirming_stage();
    let is_confirmed = ledger.locked(seq).zip(confirming).is_some_and(|(order, stage)| {
        order.progress.has_passed(&stage.name) || order.progress.remainder.is_some()
    });
    let queued = ledger.apply(seq, Command::Promise(stage.into(), data), reason)?.clone();
    if is_confirmed {
        owing::correction(ledger.transaction, ledger.settings, &queued, Says::Accepted, ledger.now)?;
    }
    Ok(queued)
}

/// What a correction has come to.
pub struct Corrected {
    pub order: QueuedOrder,
    /// Whether the shipment is other than it was.
    pub is_altered: bool,
    /// Its back order, if the quantities were altered and it has gone too far to follow them.
    pub unaltered_back_order: Option<Seq>,
}

pub fn correct(desk: &mut Desk, seq: Seq, data: Data, reason: Option<&str>) -> Result<Corrected, DeskError> {
    desk.within(|ledger| {
        let queued = lock_for_correction(ledger, seq)?;
        correct_locked(ledger, &queued, data, reason.map(Reason::typed).as_ref())
    })
}

/// A correction may make a back order, so it begins as intake does.
pub(super) fn lock_for_correction(ledger: &mut Ledger, seq: Seq) -> Result<QueuedOrder, DeskError> {
    store::custody::begin_intake(ledger.transaction)?;
    lock(ledger, seq)
}

pub(super) fn correct_locked(
    ledger: &mut Ledger,
    queued: &QueuedOrder,
    data: Data,
    reason: Option<&Reason>,
) -> Result<Corrected, DeskError> {
    let (seq, settings) = (queued.seq, ledger.settings);
    let is_rest_fixed = match queued.progress.back_order {
        Some(back_order) => !ledger.lock_one(back_order)?.is_some_and(|back_order| is_untouched(&back_order)),
        None => false,
    };
    let before = shipment_of(queued, &settings.plan);
    let mut order = ledger.apply(seq, Command::Correct { data, is_rest_fixed }, reason)?.clone();
    let after = order.progress.shipment().cloned();
    let differs = |part: fn(&Shipment) -> &[Portion]| {
        before.as_ref().map_or(&[][..], part) != after.as_ref().map_or(&[][..], part)
    };
    let (has_other_goods, has_other_rest) = (differs(|all| &all.portions), differs(|all| &all.owed));
    if has_other_rest {
        replace_back_order(ledger, queued)?;
        order = ledger.locked(seq).cloned().unwrap_or(order);
    }
    let is_altered = order.progress.shipment() != queued.progress.shipment();
    let was_advised =
        store::answers::of_order(ledger.transaction, seq)?.iter().any(|answer| answer.says == Says::Shipped);
    if is_altered && (was_advised || ((has_other_goods || has_other_rest) && settings.has_advising_stage())) {
        owing::correction(ledger.transaction, settings, &order, Says::Shipped, ledger.now)?;
    }
    let unaltered_back_order = order.progress.back_order.filter(|_| is_rest_fixed && has_other_goods);
    Ok(Corrected { order, is_altered, unaltered_back_order })
}

/// Whether another can take its place without anyone's work or decision being lost.
fn is_untouched(QueuedOrder { progress, .. }: &QueuedOrder) -> bool {
    !progress.has_started()
        && progress.revision() == 1
        && progress.change.is_none()
        && !progress.is_cancelled_or_soon()
}

fn replace_back_order(ledger: &mut Ledger, queued: &QueuedOrder) -> Result<(), DeskError> {
    if let Some(old) = queued.progress.back_order {
        let why = Cause::ShipmentCorrected { seq: QueueNumber(queued.seq) }.into();
        ledger.apply(old, Command::Cancel, Some(&why))?;
        ledger.apply(queued.seq, Command::HandRestTo(None), None)?;
    }
    let plan = &ledger.settings.plan;
    if let Some(restart_at) = plan.stages().iter().find_map(|stage| plan.restart_of(stage)) {
        back_orders::make(ledger, queued.seq, restart_at)?.expect("the shipment has just been read");
    }
    Ok(())
}
