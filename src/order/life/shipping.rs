//! Where a stage's data becomes a promise or a shipment, and what those are at any time.
//!
//! A stage's data is read when it is handed in, and the result is kept. A stage that was passed without such a result
//! had wrong data, or was passed under an earlier release. Its data is read when it is needed.

use super::{Context, DATA_OF_A_HOLD, Data, Plan, Progress, Promised};
use crate::base::calendar::Timestamp;
use crate::order::Order;
use crate::order::shipment::{self, Packing, Portion, Reading, Report, Shipment, Wrong};

/// What is handed in when a step ends.
pub enum Returned {
    /// It means what the stage's settings say.
    Data(Option<Data>),
    /// Whatever the stage is for, the order is packed so.
    Shipment(Data),
    /// Whatever the stage is for, this is promised.
    Promise(Data),
}

impl Returned {
    pub fn into_data(self) -> Option<Data> {
        match self {
            Self::Data(data) => data,
            Self::Shipment(data) | Self::Promise(data) => Some(data),
        }
    }
}

/// The stages that were passed after `stage`, or all if there is none.
fn passed_after<'p>(progress: &'p Progress, stage: Option<&String>) -> &'p [String] {
    // While an earlier revision is being undone, they are that one's.
    let passed = if progress.undoing_revision.is_some() { &[][..] } else { &progress.passed };
    let Some(stage) = stage else { return passed };
    passed.iter().position(|other| other == stage).map_or(&[], |index| &passed[index + 1..])
}

fn report_of(progress: &Progress, stage: &str) -> Result<Report, Wrong> {
    let data = progress.data.get(stage).and_then(|data| data.as_object());
    data.map_or(Ok(Report::default()), |data| Report::read(data, Reading::Lenient))
}

/// It is what was ordered, until a stage says otherwise.
pub fn promised(order: &Order, progress: &Progress, plan: &Plan) -> Result<Vec<Portion>, Wrong> {
    let last = progress.promises.last();
    let inherited = || progress.remainder.as_ref()?.promised.clone();
    let kept = last.map(|last| last.portions.clone()).or_else(inherited);
    let mut portions = kept.unwrap_or_else(|| shipment::as_ordered(order));
    let unread = passed_after(progress, last.map(|last| &last.stage)).iter().map(String::as_str);
    for stage in unread.chain([DATA_OF_A_HOLD]) {
        if plan.promises(stage) && progress.data.contains_key(stage) {
            portions = shipment::promised(order, &portions, &report_of(progress, stage)?, false)?;
        }
    }
    Ok(portions)
}

/// `None` until a stage has packed the order.
pub fn shipped(order: &Order, progress: &Progress, plan: &Plan) -> Result<Option<Shipment>, Wrong> {
    let mut shipment = progress.shipment().cloned();
    for stage in passed_after(progress, progress.shipment().map(|kept| &kept.stage)) {
        if plan.stage(stage).is_some_and(|stage| stage.packs) {
            let promised = &promised(order, progress, plan)?;
            let earlier = shipment.as_ref();
            let packing = Packing { order, promised, earlier, reading: Reading::Lenient, may_follow: false };
            shipment = Some(packing.shipment(&report_of(progress, stage)?, stage, Timestamp::default())?);
        }
    }
    Ok(shipment)
}

/// Whether a stage after `stage`, or any if there is none, would make a back order.
fn may_follow(progress: &Progress, context: &Context, stage: Option<&str>) -> bool {
    let later = context.plan.stages().iter().rev().take_while(|other| Some(other.name.as_str()) != stage);
    let mut makers = later.filter(|other| other.back_order.is_some());
    makers.any(|maker| maker.unmet_condition(context.facts, &progress.data).is_none())
}

/// Keeps what `returned` says of the goods, as `stage` is being passed. It fails only for data that must be right.
pub fn take_in(
    progress: &mut Progress,
    context: &Context,
    stage: &str,
    returned: &Returned,
) -> Result<(), Wrong> {
    let planned = context.plan.stage(stage);
    let (packs, is_checked) = planned.map_or((false, false), |stage| (stage.packs, stage.checks_data));
    let promises = context.plan.promises(stage);
    let (data, promises, packs, is_checked) = match returned {
        Returned::Data(data) => (data.as_ref(), promises && data.is_some(), packs, is_checked),
        Returned::Shipment(data) => (Some(data), promises, true, true),
        Returned::Promise(data) => (Some(data), true, packs, true),
    };
    if !promises && !packs {
        return Ok(());
    }
    let reading = if is_checked { Reading::Strict } else { Reading::Lenient };
    let read = || {
        let order = context.facts.order;
        let report = data.map_or(Ok(Report::default()), |data| Report::read(data, reading))?;
        let may_follow = may_follow(progress, context, Some(stage));
        let before = promised(order, progress, context.plan)?;
        let portions =
            promises.then(|| shipment::promised(order, &before, &report, may_follow)).transpose()?;
        let earlier = if packs { shipped(order, progress, context.plan)? } else { None };
        let packing = Packing { order, promised: &before, earlier: earlier.as_ref(), reading, may_follow };
        let shipment = packs.then(|| packing.shipment(&report, stage, context.now)).transpose()?;
        Ok((portions, shipment))
    };
    match read() {
        Ok((portions, shipment)) => {
            progress.promises.extend(portions.map(|portions| Promised { stage: stage.into(), portions }));
            progress.shipments.extend(shipment);
            Ok(())
        }
        Err(wrong) if is_checked && data.is_some() => Err(wrong),
        // The stage that needs it fails, and says why.
        Err(_) => Ok(()),
    }
}

/// The shipment of a finished order, as `data` says that it really was.
pub fn corrected(progress: &Progress, context: &Context, data: &Data) -> Result<Shipment, Wrong> {
    let order = context.facts.order;
    let earlier = shipped(order, progress, context.plan).unwrap_or_else(|_| progress.shipment().cloned());
    let packing = Packing {
        order,
        promised: &promised(order, progress, context.plan).unwrap_or_else(|_| shipment::as_ordered(order)),
        earlier: earlier.as_ref(),
        reading: Reading::Strict,
        may_follow: may_follow(progress, context, None),
    };
    let stage = earlier.as_ref().map(|earlier| &earlier.stage).or(progress.passed.last());
    let at = progress.shipment().map_or(context.now, |kept| kept.at);
    packing.shipment(&Report::read(data, Reading::Strict)?, stage.map_or("", String::as_str), at)
}
