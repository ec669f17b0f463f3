//! Finding the header of each sheet, and with it the format.

use std::ops::Range;

use super::cells::{Cell, DELIMITERS, Dialect, Quoting, Row};
use super::layout::{Layout, name_of};
use super::workbook::END_OF_SHEET;

/// Of the rows that are not empty.
const LAST_ROW_FOR_HEADER: usize = 200;

pub struct Sheet<'t> {
    /// Only in a workbook of several.
    pub name: Option<&'t str>,
    pub lines_before: u32,
    pub at: Range<usize>,
    pub dialect: Dialect,
    pub header: Option<Header>,
}

pub struct Header {
    /// The index of the first layout that fits.
    pub layout: usize,
    pub row: Row,
    /// Where the row after it starts.
    pub end: usize,
}

/// Plain text is one sheet.
pub fn sheets<'t>(text: &'t str, is_of_workbook: bool, layouts: &[&Layout]) -> Vec<Sheet<'t>> {
    if !is_of_workbook {
        return vec![of_plain_text(text, layouts)];
    }
    let dialect = Dialect { delimiter: b'\t', quoting: Quoting::Workbook };
    let (mut sheets, mut start, mut lines_before) = (Vec::new(), 0, 0);
    while start < text.len() {
        let end = text[start..].find(END_OF_SHEET).map_or(text.len(), |length| start + length);
        let name = text[end..].strip_prefix(END_OF_SHEET).and_then(|rest| rest.split('\n').next());
        let header = header(&text[..end], start, dialect, layouts);
        sheets.push(Sheet { name, lines_before, at: start..end, dialect, header });
        lines_before += memchr::memchr_iter(b'\n', &text.as_bytes()[start..end]).count() as u32 + 1;
        start = end + name.map_or(0, |name| name.len() + END_OF_SHEET.len_utf8() + 1);
    }
    sheets
}

fn of_plain_text<'t>(text: &str, layouts: &[&Layout]) -> Sheet<'t> {
    let declared = match text.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] if delimiter.is_ascii() => {
            Some([*delimiter])
        }
        _ => None,
    };
    let delimiters = declared.as_ref().map_or(&DELIMITERS[..], |declared| declared);
    let with_header = delimiters.iter().filter_map(|&delimiter| {
        let dialect = Dialect { delimiter, quoting: Quoting::Usual };
        Some((dialect, header(text, 0, dialect, layouts)?))
    });
    let (dialect, header) = match with_header.min_by_key(|(_, header)| header.end) {
        Some((dialect, header)) if layouts[header.layout].has_no_quotes && dialect.delimiter == b'\t' => {
            (Dialect { quoting: Quoting::None, ..dialect }, Some(header))
        }
        Some((dialect, header)) => (dialect, Some(header)),
        None => (Dialect::guess(text), None),
    };
    Sheet { name: None, lines_before: 0, at: 0..text.len(), dialect, header }
}

fn header(text: &str, start: usize, dialect: Dialect, layouts: &[&Layout]) -> Option<Header> {
    let (mut row, mut end, mut rows_seen) = (Row::default(), start, 0);
    while end < text.len() && rows_seen < LAST_ROW_FOR_HEADER {
        end = dialect.read_row(text, end, &mut row);
        rows_seen += usize::from(!row.cells.is_empty());
        if row.cells.len() < 2 {
            continue;
        }
        let names: Vec<_> = row.cells.iter().map(|cell: &Cell| name_of(&cell.text(text))).collect();
        if let Some(layout) = layouts.iter().position(|layout| layout.fits(&names)) {
            return Some(Header { layout, row, end });
        }
    }
    None
}
