//! What an order is, and what makes one valid. No I/O and no clock.

mod address;
pub mod amend;
pub mod answer;
#[cfg(test)]
pub mod arbitrary;
pub mod change;
pub mod check;
pub mod compare;
pub mod legacy;
pub mod life;
mod model;
pub mod money;
pub mod number;
pub mod queued;
pub mod reason;
pub mod schema;
pub mod shipment;
mod units;

pub use address::Address;
pub(crate) use model::{Attachment, MAX_NESTING, as_money};
pub use model::{Order, OrderDetail};

#[cfg(test)]
pub(crate) fn example() -> Order {
    Order {
        id: Some("7".into()),
        order_date: crate::base::calendar::Date::new(2024, 3, 25),
        customer_name: Some("Harbour Diner".into()),
        ship_address: Some("12 Harbour Road".into()),
        details: vec![OrderDetail {
            item_name: Some("Paper cups".into()),
            sku: Some("CUP-8".into()),
            quantity: Some(3.into()),
            unit_price: Some(rust_decimal::Decimal::new(250, 2)),
            ..Default::default()
        }],
        ..Default::default()
    }
}
