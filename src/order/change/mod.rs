//! What a sender asks of an earlier order, and what the order would become. Reading gives a change
//! as a value, and applying it is a pure function.

pub mod amendments;
mod doubt;
mod kind;
mod merge;
mod model;
mod proposal;
#[cfg(test)]
mod tests;

pub use doubt::{Doubt, stored_doubts};
pub use kind::ChangeKind;
pub use merge::apply;
pub use model::{Means, OrderChange};
pub use proposal::{Admission, KnownChange, Proposal, admit, propose};
