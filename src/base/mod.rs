//! Small tools that every other module may use and that know nothing of orders.

pub mod calendar;
pub mod call_timer;
pub mod disk;
pub mod fault;
pub mod language;
pub mod mount_note;
pub mod mounts;
pub mod owner;
pub mod problem_log;
pub mod random;
pub mod say;
pub mod sync;
pub mod text;
pub mod tls;
