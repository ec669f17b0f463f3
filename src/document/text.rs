//! A file as the text that is parsed, and that its findings point into.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::flaw::Flaw;
use super::syntax::Syntax;
use super::table::workbook;
use super::{edi, encoding, foreign, position};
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
                let read = Self { syntax: syntax_of(&text), text, is_of_workbook: false, flaw, remark };
                if read.syntax.is_edi() { read.unfolded() } else { read }
            }
        }
    }

    /// What was found in decoding it must then point into the new text.
    fn unfolded(mut self) -> Self {
        self.text = edi::segments::unfold(&self.text).into();
        self.remark = self.remark.map(|remark| remark.at(0..0));
        if let Some(Flaw::Malformed(finding) | Flaw::Unfinished(finding)) = &mut self.flaw {
            let at = self.text.find([char::REPLACEMENT_CHARACTER, '\0']).unwrap_or(0);
            **finding = finding.clone().at(at..self.text.ceil_char_boundary(at + 1));
        }
        self
    }
}

pub fn syntax_of(text: &str) -> Syntax {
    // A title and some remarks may stand above a table's first row.
    const LAST_LINE_FOR_A_ROW: usize = 100;
    let text = text.trim_start();
    // Neither belongs in JSON, but that is what its sender must be told.
    let is_comment_or_fence = |line: &str| ["//", "/*", "```"].iter().any(|start| line.starts_with(start));
    let after_comment = if is_comment_or_fence(text) { text.split_once('\n') } else { None };
    if text.starts_with('<') {
        return Syntax::Xml;
    } else if opens_json(after_comment.map_or(text, |(_, rest)| rest)) {
        return Syntax::Json;
    } else if let Some(edi) = edi::segments::syntax_of(text) {
        return edi;
    }
    let lines = position::lines(text).take(LAST_LINE_FOR_A_ROW).map(|(_, line)| line);
    let mut before_markup =
        lines.take_while(|line| !line.trim_start().starts_with('<') && !line.contains("</"));
    if before_markup.any(|line| line.contains([',', ';', '\t', '|'])) { Syntax::Table } else { Syntax::Xml }
}

fn opens_json(text: &str) -> bool {
    let opens_list = |rest: &str| rest.trim_start().chars().next().is_none_or(|c| "{[]\"".contains(c));
    text.starts_with('{') || text.strip_prefix('[').is_some_and(opens_list)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_makes_no_json_and_a_greeting_no_table() {
        for (text, wanted) in [
            ("[Orders]\nsku,qty", Syntax::Table),
            (" [\n{", Syntax::Json),
            ("// a, b\n{}", Syntax::Json),
            ("```\nsku,qty", Syntax::Table),
            ("Hello\n<order>a, b</order>", Syntax::Xml),
            ("a,b\n\"x\n<b>y</b>\",1", Syntax::Table),
            ("nothing", Syntax::Xml),
            ("ISA,Item\n1,2", Syntax::Table),
            ("IS\nA*00*", Syntax::X12),
        ] {
            assert_eq!(syntax_of(text), wanted, "{text}");
        }
    }
}
