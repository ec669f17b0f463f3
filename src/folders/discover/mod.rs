//! Finding the files of a drop folder, and telling when each is ready to be read.

pub mod ignored;
pub mod scan;
pub mod survey;
pub mod tracker;
pub mod watch;
