//! The goods that an answer accounts for. No I/O and no clock.

use crate::base::calendar::Timestamp;
use crate::fulfilment::family::Family;
use crate::order::Order;
use crate::order::answer::Says;
use crate::order::life::{self, Data, Plan, State};
use crate::order::queued::QueuedOrder;
use crate::order::shipment::promise::{Document, Share, Standing};
use crate::order::shipment::rows::rows;
use crate::order::shipment::{self, Packing, Parcel, Portion, Reading, Report, Shipment, Wrong};

/// What one answer has to say of the order that it is about.
pub struct OwnGoods {
    pub document: Document,
    is_called_off: bool,
    promised: Vec<Portion>,
    shipment: Option<Shipment>,
    pub parcels: Vec<Parcel>,
}

impl OwnGoods {
    /// `data` is laid over what the order's stages have said.
    pub fn of(queued: &QueuedOrder, plan: &Plan, says: Says, data: Option<&Data>) -> Result<Self, Wrong> {
        let QueuedOrder { order, progress, .. } = queued;
        let document = if says == Says::Shipped { Document::Advice } else { Document::Response };
        let is_called_off = matches!(says, Says::Cancelled | Says::CancellationAccepted);
        let mut goods =
            Self { document, is_called_off, promised: Vec::new(), shipment: None, parcels: Vec::new() };
        if is_called_off {
            return Ok(goods);
        }
        let read = |data: Option<&Data>| {
            data.map_or(Ok(Report::default()), |data| Report::read(data, Reading::Lenient))
        };
        goods.promised = life::promised(order, progress, plan)?;
        if document == Document::Response {
            goods.promised = shipment::promised(order, &goods.promised, &read(data)?, false)?;
            goods.shipment = progress.shipment().filter(|_| data.is_none()).cloned();
            let of_stage =
                plan.promising.iter().rev().find_map(|stage| progress.data.get(stage)?.as_object());
            goods.parcels = read(data.or(of_stage))?.parcels_after(&[]);
            return Ok(goods);
        }
        let mut shipment = life::shipped(order, progress, plan)?;
        if shipment.is_none() || data.is_some() {
            let earlier = shipment.as_ref();
            let packing = Packing {
                order,
                promised: &goods.promised,
                earlier,
                reading: Reading::Lenient,
                may_follow: false,
            };
            shipment = Some(packing.shipment(&read(data)?, "", Timestamp::default())?);
        }
        goods.parcels = shipment.iter().flat_map(|shipment| shipment.parcels.clone()).collect();
        Ok(Self { shipment, ..goods })
    }

    pub fn is_shipped_as_promised(&self, queued: &QueuedOrder) -> bool {
        rows(&queued.order, &self.promised, self.shipment.as_ref())
            .iter()
            .all(|row| row.shipped == row.promised)
    }

    /// Whether they are just what `changed` asks of the order.
    pub fn are_asked_by(&self, changed: &Order, queued: &QueuedOrder) -> bool {
        let portions = self.shipment.as_ref().map_or(&self.promised, |shipment| &shipment.portions);
        shipment::agrees_with(changed, &queued.order, portions)
    }

    /// These goods, and those of the order's relatives.
    pub fn with_family<'o>(
        &self,
        queued: &'o QueuedOrder,
        family: &'o Family,
        plan: &Plan,
    ) -> Vec<Share<'o>> {
        let apart = if self.document == Document::Advice { Standing::ShippedApart } else { Standing::Told };
        let mut shares = Vec::new();
        for member in family.with(queued) {
            let QueuedOrder { order, progress, .. } = member;
            let is_own = member.seq == queued.seq;
            let mut add =
                |portions: Vec<Portion>, standing| shares.push(Share { order, portions, standing, is_own });
            let shipment = if is_own { self.shipment.as_ref() } else { progress.shipment() };
            match shipment {
                _ if is_own && self.is_called_off => {}
                _ if !is_own && progress.is_cancelled_or_soon() => {}
                Some(shipment) => {
                    add(shipment.portions.clone(), if is_own { Standing::Told } else { apart });
                    if progress.back_order.is_none() {
                        add(shipment.owed.clone(), Standing::Outstanding);
                    }
                }
                None if is_own => add(self.promised.clone(), Standing::Told),
                None => {
                    let promised =
                        life::promised(order, progress, plan).unwrap_or_else(|_| shipment::as_ordered(order));
                    add(
                        promised,
                        if progress.state() == State::Done { apart } else { Standing::Outstanding },
                    );
                }
            }
        }
        shares
    }
}
