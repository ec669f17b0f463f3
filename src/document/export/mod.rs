//! Reading back what `export` writes as JSON or as a table. Both go by the model's declarations, and need no mapping.

mod fields;
pub mod json;
pub mod table;
