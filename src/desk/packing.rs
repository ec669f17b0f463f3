//! What the page's forms say of an order's goods: that they are packed, were packed otherwise, or are promised in part.
//! Each makes of its fields the data that a program would hand in.

use std::collections::BTreeMap;
use std::time::Duration;

use rust_decimal::Decimal;
use serde_json::{Value, json};

use super::shipments::{self, rows_of, shipment_of};
use super::work::lock;
use super::{Desk, DeskError, Objection};
use crate::base::calendar::Date;
use crate::fulfilment::{Blame, Refused};
use crate::order::life::{Command, Data, Lane, NotAllowed, Plan, Role, State, Status, StepResult};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::Reason;
use crate::order::shipment::Rest;
use crate::order::shipment::rows::Row;

/// The worker stage at which the order waits for someone, if it does.
pub fn waiting_at<'o>(order: &'o QueuedOrder, plan: &Plan) -> Option<&'o Lane> {
    let is_for_worker =
        |lane: &Lane| !lane.undo && plan.stage(&lane.stage).is_some_and(|stage| stage.role == Role::Worker);
    let mut steps = order.progress.steps.iter();
    let step = steps.find(|step| step.status == Status::Ready && is_for_worker(&step.lane))?;
    Some(&step.lane).filter(|_| is_to_pack(order))
}

/// The step that "done by hand" would pass, if that is one which packs.
pub fn packed_by_hand_at<'o>(order: &'o QueuedOrder, plan: &Plan) -> Option<&'o Lane> {
    let lane = &order.progress.steps[order.progress.step_to_skip()?].lane;
    Some(lane).filter(|lane| !lane.undo && plan.stage(&lane.stage).is_some_and(|stage| stage.packs))
}

/// Whether the order is under way, and no stage that it has passed has packed it.
pub fn is_to_pack(order: &QueuedOrder) -> bool {
    matches!(order.progress.state(), State::Queued | State::Active) && !order.progress.is_packed()
}

/// What a form does with the goods that it names.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Pack,
    PackByHand,
    Correct,
    Promise,
}

#[derive(Default)]
pub struct GoodsForm {
    /// The stage and the revision that the person had before them.
    pub stage: String,
    pub revision: u32,
    /// By the index of the row. One that is left out stays as it is.
    pub quantities: BTreeMap<usize, Decimal>,
    pub days: BTreeMap<usize, Date>,
    pub carrier: Option<String>,
    /// One for each parcel.
    pub tracking: Vec<String>,
    pub rest: Option<Rest>,
    pub reason: Option<String>,
}

/// The order's rows, each with the quantity that it has until the form says otherwise.
pub fn rows_with_quantities<'o>(queued: &'o QueuedOrder, plan: &Plan) -> Vec<(Row<'o>, Decimal)> {
    let is_packed = shipment_of(queued, plan).is_some();
    let with_quantity = |row: Row<'o>| {
        let quantity = if is_packed { row.shipped } else { row.promised };
        (row, quantity)
    };
    rows_of(queued, plan).into_iter().map(with_quantity).collect()
}

impl GoodsForm {
    /// The order's rows with the form's quantities, and whether any of those is other than it was.
    pub fn filled_rows<'o>(&self, queued: &'o QueuedOrder, plan: &Plan) -> (Vec<(Row<'o>, Decimal)>, bool) {
        let mut rows = rows_with_quantities(queued, plan);
        let mut is_altered = false;
        for (index, (_, quantity)) in rows.iter_mut().enumerate() {
            let given = self.quantities.get(&index).copied().unwrap_or(*quantity);
            is_altered |= given != *quantity;
            *quantity = given;
        }
        (rows, is_altered)
    }

    fn lines(&self, rows: &[(Row, Decimal)]) -> Value {
        let has_substitutes = rows.iter().any(|(row, _)| row.substitute.is_some());
        let line = |(index, (row, quantity)): (usize, &(Row, Decimal))| {
            let mut line = json!({"line_id": row.line_id(), "quantity": quantity});
            if let Some(sku) = row.sku().filter(|_| has_substitutes) {
                line["sku"] = json!(sku);
            }
            if let Some(day) = self.days.get(&index) {
                line["delivery_date"] = json!(day);
            }
            if *quantity > row.promised {
                line["over"] = true.into();
            }
            line
        };
        rows.iter().enumerate().map(line).collect()
    }

    fn as_data(&self, purpose: Purpose, queued: &QueuedOrder, plan: &Plan) -> Result<Data, DeskError> {
        if queued.progress.revision() != self.revision {
            return Err(Objection::ChangedMeanwhile { seq: queued.seq }.into());
        }
        let (rows, is_altered) = self.filled_rows(queued, plan);
        let is_empty = rows.iter().all(|(_, quantity)| quantity.is_zero());
        let mut data = Data::from_iter([("lines".into(), self.lines(&rows))]);
        match purpose {
            Purpose::Promise if is_empty && self.rest != Some(Rest::Later) => {
                return Err(Objection::NothingPromised.into());
            }
            Purpose::Promise => check_promise(&rows)?,
            Purpose::Correct => {
                if !is_altered {
                    data.remove("lines");
                }
                data.extend(self.altered_parcels(queued, plan, is_altered));
            }
            Purpose::Pack | Purpose::PackByHand if is_empty => return Err(Objection::NothingPacked.into()),
            Purpose::Pack | Purpose::PackByHand => {
                let tracking =
                    if self.tracking.len() > 1 { json!(self.tracking) } else { json!(self.tracking.first()) };
                data.extend([("carrier".into(), json!(self.carrier)), ("tracking".into(), tracking)]);
            }
        }
        data.extend(self.rest.map(|rest| ("rest".into(), json!(rest))));
        Ok(data)
    }

    /// Only what differs, since the form has no room for each parcel's own carrier and contents.
    fn altered_parcels(&self, queued: &QueuedOrder, plan: &Plan, has_other_lines: bool) -> Data {
        let parcels = shipment_of(queued, plan).unwrap_or_default().parcels;
        let mut data = Data::new();
        if self.carrier.as_ref() != parcels.iter().find_map(|parcel| parcel.carrier.as_ref()) {
            data.insert("carrier".into(), json!(self.carrier));
        }
        let are_contents_outdated = has_other_lines && parcels.iter().any(|parcel| !parcel.lines.is_empty());
        if are_contents_outdated
            || !self.tracking.iter().eq(parcels.iter().flat_map(|parcel| &parcel.tracking))
        {
            data.insert("tracking".into(), json!(self.tracking));
        }
        data
    }

    /// For the history: what the person typed, or else the parcels.
    fn reason(&self) -> Option<Reason> {
        let parcels = self.carrier.iter().chain(&self.tracking).cloned().collect::<Vec<_>>().join(" ");
        self.reason
            .clone()
            .or(Some(parcels))
            .filter(|words| !words.is_empty())
            .map(|words| Reason::typed(&words))
    }
}

fn check_promise(rows: &[(Row, Decimal)]) -> Result<(), Objection> {
    for (row, quantity) in rows {
        if let Some(ordered) = row.line.quantity.filter(|ordered| *quantity > row.promised.max(*ordered)) {
            return Err(Objection::PromisedTooMuch { line: row.entry + 1, ordered });
        }
    }
    Ok(())
}

/// Does in one transaction what the form says.
pub fn hand_in(
    desk: &mut Desk,
    seq: Seq,
    purpose: Purpose,
    form: &GoodsForm,
) -> Result<QueuedOrder, DeskError> {
    let plan = &desk.settings.plan;
    let reason = form.reason();
    let reason = reason.as_ref();
    let not_there = || Refused::NotAllowed(seq, NotAllowed::NothingToClaim);
    match purpose {
        Purpose::Pack => desk.within_gates(false, |ledger, gates| {
            let queued = lock(ledger, seq)?;
            if queued.progress.has_outdated_slip() {
                return Err(Objection::OutdatedSlip.into());
            }
            let data = form.as_data(purpose, &queued, plan)?;
            let lease = gates.claim_order(ledger, &Lane::of(&form.stage), seq, Duration::from_secs(60))?;
            let token = lease.ok_or_else(not_there)?.token;
            Ok(gates.answer(ledger, (seq, &token), StepResult::Packed(data), Blame::Unclear, reason)??)
        }),
        Purpose::PackByHand => desk.within(|ledger| {
            let queued = lock(ledger, seq)?;
            packed_by_hand_at(&queued, plan).filter(|lane| lane.stage == form.stage).ok_or_else(not_there)?;
            let data = form.as_data(purpose, &queued, plan)?;
            Ok(ledger.apply(seq, Command::Skip(Some(data)), reason)?.clone())
        }),
        Purpose::Correct => desk.within(|ledger| {
            let queued = shipments::lock_for_correction(ledger, seq)?;
            let data = form.as_data(purpose, &queued, plan)?;
            Ok(shipments::correct_locked(ledger, &queued, data, reason)?.order)
        }),
        Purpose::Promise => desk.within(|ledger| {
            let data = form.as_data(purpose, &lock(ledger, seq)?, plan)?;
            shipments::promise(ledger, seq, &form.stage, data, reason)
        }),
    }
}

/// As the Pack form would, left as it is.
pub fn pack_in_full(desk: &mut Desk, seq: Seq, reason: Option<&str>) -> Result<QueuedOrder, DeskError> {
    let queued = super::orders::get(desk.store, seq)?;
    let lane = waiting_at(&queued, &desk.settings.plan)
        .ok_or(Refused::NotAllowed(seq, NotAllowed::NothingToClaim))?;
    let form = GoodsForm {
        stage: lane.stage.clone(),
        revision: queued.progress.revision(),
        carrier: queued.order.more.delivery.carrier.clone(),
        reason: reason.map(String::from),
        ..GoodsForm::default()
    };
    hand_in(desk, seq, Purpose::Pack, &form)
}
