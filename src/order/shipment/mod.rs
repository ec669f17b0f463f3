//! What is promised and shipped of an order. Both are lists of portions of what was ordered.
//!
//! `report` reads a stage's data, `portion` and `shipped` make the two values of it, and the rest are functions of
//! those: `rows` for people, `promise` for the sender, `figures` for the owner, and `back_order` for what is still owed.

mod agreement;
pub mod back_order;
pub mod figures;
mod json;
mod origins;
pub mod packs;
mod portion;
pub mod promise;
mod report;
pub mod rows;
mod shipped;
pub mod sscc;
#[cfg(test)]
mod tests;
mod wrong;

pub use agreement::agrees_with;
pub use json::ShipmentJson;
pub use origins::origins;
pub use portion::{Portion, as_ordered, promised};
pub use report::{Parcel, Reading, Report, Rest, tracking_numbers_in};
pub use shipped::{Packing, Shipment};
pub use wrong::Wrong;
