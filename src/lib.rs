//! Reading and validating orders, as the `orderdrop` daemon does.
//!
//! [`read`] turns the bytes of a document into [`Order`]s and [`Finding`]s. [`validate`] checks an
//! order by the built-in rules and by any [`Rule`] of your own.
//!
//! ```
//! let reading = orderdrop::read(br#"<order id="7"><orderDate>2024-03-25</orderDate></order>"#);
//!
//! assert_eq!(reading.orders[0].id.as_deref(), Some("7"));
//! assert!(reading.findings.iter().any(|finding| finding.message == "No ship address"));
//! ```
//!
//! The types implement `utoipa`'s traits for the daemon's own use; that is no part of the interface.

mod base;
mod cli;
mod daemon;
mod desk;
mod document;
mod folders;
mod fulfilment;
mod intake;
mod order;
mod output;
mod settings;
mod store;
mod template;
mod web;

pub use base::calendar::Date;
pub use document::{Reading, read};
pub use order::check::finding::{Finding, Severity};
pub use order::check::rules::{Rule, validate};
pub use order::{Address, Order, OrderDetail};
pub use rust_decimal::Decimal;

/// The binary's entry point. It is no part of the library's interface.
#[doc(hidden)]
pub use cli::run_command_line;
