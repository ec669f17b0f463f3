//! The fields of an order as declarations, and what walks them.

pub(super) mod declare;
pub mod field_path;
mod json;
pub mod record;
pub mod words;
