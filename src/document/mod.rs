//! Bytes to text to tree to [`Order`]. No I/O.

mod assembly;
mod container;
mod culture;
mod encoding;
mod explanation;
mod export;
mod flaw;
mod foreign;
mod formats;
mod json;
mod mapping;
mod name;
mod native;
mod original;
mod places;
mod position;
mod reader;
mod reading;
mod salvage;
mod secrets;
mod shorthand;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod value;
mod xml;

pub(crate) use container::mime;
pub(crate) use culture::Locale;
use encoding::as_utf8;
pub(crate) use encoding::by_label as encoding_by_label;
pub(crate) use explanation::Explanation;
pub(crate) use foreign::binary_type;
pub(crate) use mapping::Mapping;
pub(crate) use original::{Element, Located, fault_of_xml};
pub(crate) use position::{LineFinder, lines};
pub use reader::read;
pub(crate) use reader::{MAX_BYTES, Reader};
pub use reading::Reading;
pub(crate) use reading::{Member, Shape, ShopStatus};
pub(crate) use salvage::salvage;
pub(crate) use syntax::Syntax;
pub(crate) use table::grid::GridRow;
pub(crate) use xml::is_xml_char;
