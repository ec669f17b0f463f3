//! What is known of the files in one drop folder, and what is next for each. It has no I/O and no
//! clock: the worker tells it what it saw and when, and does what it says.

mod file;
mod read;
mod state;
#[cfg(test)]
mod tests;

pub use file::Recorded;
pub use read::{FileRead, Next, Timing};
pub use state::{Look, Tracker};
