//! Everything that is written for people and other programs to read.

pub mod change_text;
pub mod export;
pub mod flow;
pub mod letter;
pub mod order_text;

pub mod printer;
pub mod progress;
pub mod report;
pub mod spool;
pub mod table;
pub mod telling;
pub mod text;

use std::io::{self, Write};

use serde::Serialize;

use crate::base::text::printable_json;

/// `value` as JSON on one line, safe to print on a terminal.
pub fn json(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("output has only text for keys");
    match printable_json(&json) {
        std::borrow::Cow::Owned(escaped) => escaped,
        std::borrow::Cow::Borrowed(_) => json,
    }
}

pub fn write_json_line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    out.write_all((json(value) + "\n").as_bytes())
}
