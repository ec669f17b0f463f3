//! The running process: start-up, signals, reloading, and stopping within seconds whatever is stuck.

mod control;
mod error;
mod indexer;
mod instance;
mod logging;
mod process;
mod reload;
mod samples;
mod serve;
mod systemd;

pub use control::{ask_daemons, reload_daemons, wake_daemons};
pub use error::DaemonError;
pub use instance::InstanceLock;
pub use reload::{ReloadVerdict, vet};
pub use serve::{Options, run};
