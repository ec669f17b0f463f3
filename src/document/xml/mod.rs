//! Text to tree, refusing all that XML 1.0 calls not well-formed.
//!
//! quick-xml splits the text into tokens but lets much through, so each token is checked here. Start tags go to its
//! tag parser directly, since its reader would check their UTF-8 again and keep their names.
//! Nothing external is ever opened and no declared entity is expanded.

mod cursor;
mod doctype;
mod markup;
mod parse;
pub mod secrets;
mod text;

pub use cursor::is_xml_char;
pub use parse::parse;
