//! Giving each parcel its SSCC, in the transaction that records its packing.

use crate::order::shipment::Parcel;
use crate::order::shipment::sscc::CompanyPrefix;
use crate::settings::Settings;
use crate::store::serials::{self, Series};
use crate::store::{self, Transaction, Transition};

/// To be called before any order is locked, so that a queue which has gone back in time skips ahead first.
pub fn prepare(transaction: &mut Transaction, settings: &Settings) -> store::Result<()> {
    if settings.gs1_prefix.is_some() {
        store::custody::begin_drawing(transaction)?;
    }
    Ok(())
}

pub fn number_parcels(
    transaction: &mut Transaction,
    prefix: &CompanyPrefix,
    made: &mut Transition,
) -> store::Result<()> {
    let progress = &mut made.order.progress;
    let Some(shipment) = progress.shipment_mut().filter(|shipment| made.before.shipment() != Some(shipment))
    else {
        return Ok(());
    };
    // A label is often needed before there is a tracking number.
    if shipment.parcels.is_empty() && shipment.portions.iter().any(|portion| !portion.quantity.is_zero()) {
        shipment.parcels.push(Parcel::default());
    }
    for parcel in shipment.parcels.iter_mut().filter(|parcel| parcel.sscc.is_none()) {
        parcel.sscc = prefix.sscc(serials::draw(transaction, Series::Sscc, 1)?);
        if parcel.sscc.is_none() {
            tracing::error!(
                seq = made.order.seq,
                "a parcel has no SSCC, since `gs1_prefix` has none left; set a shorter prefix"
            );
        }
    }
    Ok(())
}
