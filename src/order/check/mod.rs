//! Completing an order, checking it, and saying what is wrong.

pub mod condition;
pub mod finding;
pub mod lookups;
pub mod rules;
