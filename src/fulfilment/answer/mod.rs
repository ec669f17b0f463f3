//! Answers to senders. `owing` says in the transaction of its cause that one is due, `render` makes its
//! text from a template, and `outbox` keeps that text, and `deliver` sends it.
//!
//! What a crash leaves: an answer without a text is written at the next try, and one with a text is
//! sent again as it is.

mod asked;
mod context;
pub mod deliver;
pub mod outbox;
pub mod owing;
mod render;

pub use render::{Writer, built_in_cxml_reply};
