//! A file as the text that is parsed, and that its findings point into.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::flaw::Flaw;
use super::syntax::Syntax;
use super::table::workbook;
use super::{encoding, foreign};
use crate::order::check::finding::Finding;
use crate::order::check::terms::FileType;

#[derive(Default)]
pub struct Text<'t> {
    pub text: Cow<'t, str>,
    pub syntax: Syntax,
    /// Whether it was made of a workbook's cells, and so is not the file's own.
    pub is_of_workbook: bool,
    /// Why it cannot be parsed.
    pub flaw: Option<Flaw>,
    /// What to say about its encoding if it can.
    pub remark: Option<Finding>,
}

impl<'t> Text<'t> {
    /// A container has none. `most_bytes` is what a workbook may unpack to.
    pub fn of(bytes: &'t [u8], setting: Option<&'static Encoding>, most_bytes: u64) -> Self {
        match foreign::binary_type(bytes) {
            Some(FileType::Workbook) => {
                let empty = Self { syntax: Syntax::Table, is_of_workbook: true, ..Self::default() };
                match workbook::as_text(bytes, most_bytes) {
                    Ok(text) => Self { text: text.into(), ..empty },
                    Err(flaw) => Self { flaw: Some(flaw), ..empty },
                }
            }
            Some(other) => Self { flaw: Some(foreign::flaw(other)), ..Self::default() },
            None => {
                let encoding::Decoded { text, flaw, remark } = encoding::decode(bytes, setting);
                Self { syntax: Syntax::of(&text), text, is_of_workbook: false, flaw, remark }
            }
        }
    }
}
