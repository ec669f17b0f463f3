//! Picking and packing: what to fetch for many orders, what goes to each address, and saying that it is packed.

use std::collections::BTreeMap;
use std::time::Duration;

use rust_decimal::Decimal;
use serde_json::json;

use super::{Desk, DeskError, Objection};
use crate::fulfilment::answer::outbox;
use crate::fulfilment::{Blame, Refused};
use crate::order::life::{Data, Lane, NotAllowed, Plan, Role, State, Status, StepResult};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::Reason;
use crate::order::shipment::stage_data;
use crate::order::{Address, Order, OrderDetail};
use crate::settings::Settings;

/// One article, summed over the orders.
pub struct Pick<'a> {
    /// The first line that asks for it.
    pub line: &'a OrderDetail,
    pub quantity: Decimal,
    /// How much of it each order takes.
    pub shares: Vec<(&'a QueuedOrder, Decimal)>,
}

/// In the order of the SKUs. Lines are added up only if their SKU (or else name), variant and unit agree.
pub fn pick_list(orders: &[QueuedOrder]) -> Vec<Pick<'_>> {
    let mut picks = BTreeMap::new();
    for queued in orders {
        for line in &queued.order.details {
            let name = line.sku.is_none().then(|| line.label().to_lowercase());
            // Two buyers may have the same number for different things.
            let is_buyers_number = line.more.seller_sku.is_none() && line.sku == line.more.buyer_sku;
            let buyer = (is_buyers_number && line.sku.is_some()).then_some((
                &queued.source,
                &queued.order.customer_id,
                &queued.order.customer_name,
            ));
            let article = (name, &line.sku, buyer, &line.more.variant, &line.unit);
            let pick =
                picks.entry(article).or_insert(Pick { line, quantity: Decimal::ZERO, shares: Vec::new() });
            let quantity = line.quantity.unwrap_or_default();
            pick.quantity = pick.quantity.saturating_add(quantity);
            match pick.shares.last_mut().filter(|(last, _)| last.seq == queued.seq) {
                Some((_, share)) => *share = share.saturating_add(quantity),
                None => pick.shares.push((queued, quantity)),
            }
        }
    }
    picks.into_values().collect()
}

/// The order with the quantities that its sender was promised.
pub fn as_confirmed(mut queued: QueuedOrder, settings: &Settings) -> QueuedOrder {
    let confirmed = outbox::confirmed_data(settings, &queued);
    stage_data::take_quantities(&mut queued.order, &confirmed);
    queued
}

/// The lines of one order that go to one address.
pub struct Parcel<'a> {
    pub address: Option<&'a String>,
    pub place: Option<&'a Address>,
    pub lines: Vec<&'a OrderDetail>,
}

pub fn parcels(order: &Order) -> Vec<Parcel<'_>> {
    let mut parcels: Vec<Parcel> = Vec::new();
    let mut index_by_place = BTreeMap::new();
    for line in &order.details {
        let (address, place) = order.destination_of(line);
        // Two people at one address get a parcel each.
        let person = place.and_then(|place| place.more.contact.as_ref()?.name.as_ref());
        let recipient = (address, person, place.and_then(|place| place.more.code.as_ref()));
        let index = *index_by_place.entry(recipient).or_insert(parcels.len());
        if index == parcels.len() {
            parcels.push(Parcel { address, place, lines: Vec::new() });
        }
        parcels[index].lines.push(line);
    }
    parcels
}

/// The worker stage at which the order waits for someone, if it does.
pub fn waiting_at<'o>(order: &'o QueuedOrder, plan: &Plan) -> Option<&'o Lane> {
    let is_for_worker =
        |lane: &Lane| !lane.undo && plan.stage(&lane.stage).is_some_and(|stage| stage.role == Role::Worker);
    let mut steps = order.progress.steps.iter();
    let step = steps.find(|step| step.status == Status::Ready && is_for_worker(&step.lane))?;
    Some(&step.lane).filter(|_| is_to_pack(order))
}

/// Whether the order is under way, and no stage that it has passed has packed it.
pub fn is_to_pack(order: &QueuedOrder) -> bool {
    matches!(order.progress.state(), State::Queued | State::Active) && !order.progress.is_packed()
}

pub struct Packed {
    pub lane: Lane,
    /// The revision that the packer had before them.
    pub revision: u32,
    /// By the index of the line. One that is left out was packed in full.
    pub quantities: BTreeMap<usize, Decimal>,
    pub carrier: Option<String>,
    pub tracking: Option<String>,
}

impl Packed {
    fn as_data(&self, order: &Order) -> Result<Data, DeskError> {
        let mut lines = Vec::new();
        let mut is_anything_packed = false;
        for (index, line) in order.details.iter().enumerate() {
            let ordered = line.quantity.unwrap_or_default();
            let quantity = self.quantities.get(&index).copied().unwrap_or(ordered);
            if quantity < Decimal::ZERO || (quantity > ordered && line.quantity.is_some()) {
                return Err(Objection::PackedTooMuch { line: index + 1, ordered }.into());
            }
            is_anything_packed |= quantity > Decimal::ZERO;
            lines.push(json!({"line_id": line.id_at(index), "quantity": quantity}));
        }
        if !is_anything_packed {
            return Err(Objection::NothingPacked.into());
        }
        let data =
            [("lines", json!(lines)), ("carrier", json!(self.carrier)), ("tracking", json!(self.tracking))];
        Ok(data.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }
}

/// Claims the order and finishes the claim in one transaction.
pub fn pack(desk: &mut Desk, seq: Seq, packed: &Packed) -> Result<QueuedOrder, DeskError> {
    let settings = desk.settings;
    desk.within_gates(false, |ledger, gates| {
        let queued = ledger.lock_one(seq)?.ok_or(DeskError::unknown_order(seq))?;
        if queued.progress.revision() != packed.revision {
            return Err(Objection::ChangedMeanwhile { seq }.into());
        }
        let data = packed.as_data(&as_confirmed(queued, settings).order)?;
        let lease = gates.claim_order(ledger, &packed.lane, seq, Duration::from_secs(60))?;
        let lease = lease.ok_or(Refused::NotAllowed(seq, NotAllowed::NothingToClaim))?;
        let reason =
            [&packed.carrier, &packed.tracking].into_iter().flatten().cloned().collect::<Vec<_>>().join(" ");
        let reason = (!reason.is_empty()).then(|| Reason::typed(&reason));
        Ok(gates.answer(
            ledger,
            (seq, &lease.token),
            StepResult::Packed(data),
            Blame::Unclear,
            reason.as_ref(),
        )??)
    })
}
