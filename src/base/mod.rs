//! Small tools that every other module may use and that know nothing of orders.

pub mod calendar;
pub mod disk;
pub mod fault;
pub mod random;
pub mod sync;
pub mod text;
pub mod tls;
