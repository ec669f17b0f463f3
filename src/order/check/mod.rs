//! Completing an order, checking it, and saying what is wrong.

pub mod aside;
pub mod condition;
pub mod diagnosis;
pub mod finding;
pub mod finding_kind;
pub mod lookups;
pub mod remedy;
pub mod rules;
pub mod tables;
pub mod terms;
