//! Driving the stages. `state` decides what happens next, with no I/O and no clock, and `drive` does it.
//!
//! An attempt starts only after its claim is durable. If the daemon dies before the result is,
//! the step is tried again under the same key.

mod drive;
mod state;
#[cfg(test)]
mod tests;

pub use drive::run_stages;
