//! Moving committed files to their shelves.

pub mod expected;
pub mod kept;
pub mod mover;
pub mod mover_thread;
pub mod pending;
pub mod shelf;
pub mod shelf_names;
