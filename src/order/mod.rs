//! What an order is, and what makes one valid. No I/O and no clock.

pub mod condition;
pub mod finding;
pub mod identity;
pub mod life;
pub mod queued;
pub mod rules;

use rust_decimal::Decimal;
use serde::Serialize;

use crate::base::calendar::Date;

/// An order as its sender wrote it. A value that is absent or could not be read is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Order {
    /// The sender's number for the order.
    pub id: Option<String>,
    /// The calendar day as written, never shifted by a time zone.
    #[schema(value_type = Option<String>, format = Date)]
    pub order_date: Option<Date>,
    /// The buyer's name.
    pub customer_name: Option<String>,
    /// The buyer's identifier, where the document has one.
    pub customer_id: Option<String>,
    /// The whole delivery address on one line.
    pub ship_address: Option<String>,
    /// The delivery address in parts, where the document has them.
    pub ship_to: Option<Address>,
    /// The currency of the prices, as written.
    pub currency: Option<String>,
    /// Whether the sender marked the order as a test.
    pub test: bool,
    /// The lines of the order.
    pub details: Vec<OrderDetail>,
}

/// One line of an [`Order`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct OrderDetail {
    /// What is ordered, in words.
    pub item_name: Option<String>,
    /// The item's number.
    pub sku: Option<String>,
    /// How many units are ordered.
    pub quantity: Option<Decimal>,
    /// The unit of the quantity, as written.
    pub unit: Option<String>,
    /// The price of one unit.
    pub unit_price: Option<Decimal>,
    /// Where this line goes, if it has an address of its own.
    pub ship_address: Option<String>,
}

/// A delivery address in parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Address {
    /// The recipient.
    pub name: Option<String>,
    /// The lines between name and city, house number included.
    pub street: Vec<String>,
    /// The city or town.
    pub city: Option<String>,
    /// The postal code.
    pub postcode: Option<String>,
    /// The state, province or county.
    pub region: Option<String>,
    /// The country, as a code where the document has one.
    pub country: Option<String>,
}

impl Order {
    /// The sum of quantity times unit price; `None` if one is missing or the sum is too large.
    pub fn total(&self) -> Option<Decimal> {
        self.details.iter().try_fold(Decimal::ZERO, |sum, line| {
            sum.checked_add(line.quantity?.checked_mul(line.unit_price?)?)
        })
    }
}

impl OrderDetail {
    /// What to call the item: its name, else its SKU.
    pub(crate) fn label(&self) -> &str {
        self.item_name.as_deref().or(self.sku.as_deref()).unwrap_or_default()
    }
}

impl Address {
    /// The address on one line. A name, region or country alone is nowhere to deliver to.
    pub(crate) fn one_line(&self) -> Option<String> {
        if self.street.is_empty() && self.city.is_none() && self.postcode.is_none() {
            return None;
        }
        let town = match (&self.postcode, &self.city) {
            (Some(postcode), Some(city)) => Some(format!("{postcode} {city}")),
            (postcode, city) => postcode.clone().or(city.clone()),
        };
        let parts = self.name.iter().chain(&self.street).chain(&town);
        let parts = parts.chain(&self.region).chain(&self.country);
        Some(parts.map(String::as_str).collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
pub(crate) fn example() -> Order {
    Order {
        id: Some("7".into()),
        order_date: Date::new(2024, 3, 25),
        customer_name: Some("Harbour Diner".into()),
        ship_address: Some("12 Harbour Road".into()),
        details: vec![OrderDetail {
            item_name: Some("Paper cups".into()),
            sku: Some("CUP-8".into()),
            quantity: Some(3.into()),
            unit_price: Some(Decimal::new(250, 2)),
            ..Default::default()
        }],
        ..Default::default()
    }
}
