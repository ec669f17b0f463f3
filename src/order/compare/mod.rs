//! Holding an order against another, or against the words of a search.

pub mod differences;
pub mod identity;
pub mod pairing;
pub mod search;
