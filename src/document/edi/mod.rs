//! X12 and EDIFACT. One tokeniser serves both, and what a segment means is in a mapping.

pub mod charset;
pub mod envelope;
pub mod loops;
mod numbers;
pub mod places;
pub mod secrets;
pub mod segments;
#[cfg(test)]
mod tests;
pub mod totals;
pub mod write;
