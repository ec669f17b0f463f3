//! Telling a bad order from a bad receiver. Each lane has a gate, which hears how attempts end and
//! says how many may begin. `state` is that decision as a pure function, and `gates` keeps it in the queue.

mod gates;
mod state;
#[cfg(test)]
mod tests;

pub use gates::Gates;
pub use state::{Admit, Blame, Gate, PauseKind, StagePause};
