//! What an order is, and what makes one valid. No I/O and no clock.

mod address;
pub mod answer;
#[cfg(test)]
pub mod arbitrary;
pub mod change;
pub mod condition;
mod declare;
pub mod differences;
pub mod field_path;
pub mod finding;
pub mod identity;
mod json;
pub mod life;
pub mod lookups;
mod model;
pub mod money;
mod moved;
pub mod patch;
pub mod promise;
pub mod queued;
pub mod record;
pub mod rules;
pub mod search;
pub mod stage_data;
pub mod words;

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
