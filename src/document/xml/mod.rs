//! Text to tree, refusing all that XML 1.0 calls not well-formed.
//!
//! quick-xml splits the text into tokens but lets much through, so each token is checked here.
//! Nothing external is ever opened and no declared entity is expanded.

mod cursor;
mod doctype;
mod markup;
mod parse;
pub mod secrets;
mod text;

pub use cursor::is_xml_char;
pub use parse::parse;
