//! What the queue knows that bears on a file. `first_look` asks about a whole batch at once, and `look_up`
//! then asks the rest for one file, which for most files is nothing.

mod first_look;
mod look_up;
mod model;
mod rereading;
mod shop;

pub use first_look::{FirstLook, first_look, latest};
pub use look_up::{LookUp, orders_meant_by};
pub use model::{History, OrderHistory, Predecessors, Rival};
