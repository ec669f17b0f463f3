//! The thread above the workers: it commits for them, restarts them, and reports on them.

pub mod health;
pub mod journal;
pub mod monitor;
pub mod supervisor;
pub mod workers;
