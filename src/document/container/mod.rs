//! Files that hold other files. `archive`, `mail` and `pdf` unpack them, and `members` reads what comes out.

pub mod archive;
pub mod mail;
pub mod members;
pub mod mime;
mod pdf;
#[cfg(test)]
mod tests;
