//! Folders and files that others write to, opened safely.

pub mod drop_folder;
pub mod folder;
pub mod names;
pub mod open_file;
pub mod queue_mark;
pub mod stamp;
