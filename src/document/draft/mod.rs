//! Drafting a mapping from a sample, by its names, its values and its shape.

mod choices;
mod sample;
mod shape;
#[cfg(test)]
mod tests;
mod words;

pub use choices::{Draft, NoDraft};
