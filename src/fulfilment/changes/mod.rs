//! A sender's change on its way to an order in the queue. `judge` says without I/O whether it is sound and what
//! it asks, and `settle` applies that or puts it to a person.

mod judge;
mod settle;

pub use judge::{Case, Judgement, Request, judge};
pub use settle::{ask_about_the_rest, carry_out, case_of, put_in_place, take, waiting};
