//! Answers to senders. `owing` says in the transaction of its cause that one is due, `writer` makes its
//! text from a template, and `post` keeps that text and then sends it.
//!
//! What a crash leaves: an answer without a text is written at the next try, and one with a text is
//! sent again as it is.

mod asked;
mod context;
pub mod owing;
pub mod post;
mod writer;

pub use writer::{Writer, built_in_cxml_reply};
