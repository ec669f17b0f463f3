//! Each lane has a gate, which hears how attempts end and says how many may begin. `state` is that decision as a pure
//! function, and `gates` keeps it in the queue.

mod circuit_breaker;
mod gates;
mod rate_limit;
mod state;
#[cfg(test)]
mod tests;

pub use circuit_breaker::Blame;
pub use gates::Gates;
pub use state::{Admit, Gate, PauseKind, StagePause};
