//! A shipment as exports, claims, stages and the API give it.

use rust_decimal::Decimal;
use serde::Serialize;

use super::rows::rows;
use super::{Parcel, Shipment};
use crate::base::calendar::Timestamp;
use crate::order::Order;

/// What has left the building.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Shipment)]
pub struct ShipmentJson<'a> {
    #[schema(value_type = String, format = DateTime)]
    at: Timestamp,
    /// Whether any line has less than was ordered.
    short: bool,
    /// One for each of the order's details, and one more for each further item that was shipped in its place.
    lines: Vec<ShippedLine>,
    parcels: &'a [Parcel],
}

#[derive(Serialize, utoipa::ToSchema)]
struct ShippedLine {
    line_id: String,
    /// Of the item that was shipped, which may be a substitute.
    sku: Option<String>,
    ordered: Decimal,
    shipped: Decimal,
}

impl<'a> ShipmentJson<'a> {
    pub fn of(order: &Order, shipment: &'a Shipment) -> Self {
        let only_shipped = Shipment { portions: shipment.portions.clone(), ..Shipment::default() };
        let lines = rows(order, &[], Some(&only_shipped)).into_iter().map(|row| ShippedLine {
            line_id: row.line_id(),
            sku: row.sku().cloned(),
            ordered: row.ordered.unwrap_or_default(),
            shipped: row.shipped,
        });
        Self { at: shipment.at, short: shipment.is_short, lines: lines.collect(), parcels: &shipment.parcels }
    }
}
