//! Altering an order by hand.

pub(super) mod moved;
pub mod patch;
