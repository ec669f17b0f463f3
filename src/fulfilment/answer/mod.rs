//! Answers to senders. `due` decides on one, and `owing` records that in the transaction of its cause. `render`
//! makes its text from a template, `outbox` keeps that text, and `deliver` sends it.
//!
//! What a crash leaves: an answer without a text is written at the next try, and one with a text is
//! sent again as it is.

pub mod asked;
mod context;
pub mod deliver;
mod due;
pub mod outbox;
pub mod owing;
mod render;
mod shares;

pub use due::Decision;
pub use render::{Writer, built_in_cxml_reply};
