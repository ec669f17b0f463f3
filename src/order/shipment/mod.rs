//! What is promised and shipped of an order.

pub mod promise;
pub mod stage_data;
