//! One turn of the stage runner: `schedule` decides what to do, and `take` does it in one transaction.

mod schedule;
mod take;
#[cfg(test)]
mod tests;

pub use take::{AttemptResult, Key, LEASE, TurnInput, TurnOutcome, take_turn};
