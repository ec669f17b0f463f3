//! Tables as people save them. `workbook` makes text of xlsx, `cells` parts text into rows, `sheets` finds each header
//! by a format's `layout`, and `orders` gives a small tree for each order. `grid` shows where findings are.

pub mod cells;
pub mod grid;
pub mod layout;
pub mod orders;
pub mod sheets;
mod sums;
#[cfg(test)]
mod tests;
pub mod workbook;
