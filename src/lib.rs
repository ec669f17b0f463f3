#![allow(dead_code)]
//! x
mod base;
mod document;
mod order;
mod settings;
pub use base::calendar::Date;
pub use document::{Reading, read};
pub use order::finding::{Finding, Severity};
pub use order::rules::{Rule, validate};
pub use order::{Address, Order, OrderDetail};
