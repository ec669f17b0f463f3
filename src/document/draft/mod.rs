//! Drafting a mapping from a sample, by its names, its values and its shape.

mod sample;
#[cfg(test)]
mod tests;
mod words;
mod writing;

pub use writing::{Draft, NoDraft};
