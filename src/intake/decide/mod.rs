//! What becomes of a file: a pure function of the file, its history and the stages. No I/O and no clock.

mod changes;
mod conflict;
mod decision;
mod file;
mod orders;
#[cfg(test)]
mod tests;

pub use changes::addressed;
pub use decision::{Action, Decision, NewEntry};
pub use file::{decide, decide_container};
