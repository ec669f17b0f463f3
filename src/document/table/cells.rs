//! Delimited text as rows of cells, each with its place. A CSV library gives only a row's.

use std::borrow::Cow;
use std::ops::Range;

use crate::document::name::is_secret_name;
use crate::document::tree::{self, Content};

pub const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    Usual,
    None,
    /// No quotes, and a number or a day has a space before it.
    Workbook,
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: u8,
    pub quoting: Quoting,
}

/// One that is not empty.
#[derive(Clone)]
pub struct Cell {
    pub column: usize,
    /// Without its quotes or padding.
    pub at: Range<usize>,
    pub kind: Content,
}

#[derive(Default)]
pub struct Row {
    /// Without its line end.
    pub at: Range<usize>,
    pub cells: Vec<Cell>,
    /// With the empty ones.
    pub width: usize,
    /// A quote that nothing closes.
    pub open_quote: Option<usize>,
}

impl Cell {
    pub fn text<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let raw = &text[self.at.clone()];
        if self.kind == Content::Coded { decode(raw, false) } else { tree::plain(raw) }
    }
}

/// For a cell that has quotes in it.
pub fn decode(raw: &str, _: bool) -> Cow<'_, str> {
    tree::plain(&raw.replace("\"\"", "\"")).into_owned().into()
}

impl Dialect {
    /// Reads the row that starts at `start` into `row`, and returns where the next does.
    pub fn read_row(self, text: &str, start: usize, row: &mut Row) -> usize {
        let bytes = text.as_bytes();
        row.cells.clear();
        (row.width, row.open_quote) = (0, None);
        let mut at = start;
        loop {
            let padding = bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
            let opens = self.quoting == Quoting::Usual && bytes.get(at + padding) == Some(&b'"');
            let quoted = if opens { self.quoted(bytes, at + padding, row) } else { None };
            let (inside, kind, end) = quoted.unwrap_or_else(|| {
                let length = memchr::memchr3(self.delimiter, b'\n', b'\r', &bytes[at..]);
                let end = length.map_or(bytes.len(), |length| at + length);
                let is_typed = self.quoting == Quoting::Workbook && padding > 0;
                (at + padding..end, if is_typed { Content::Typed } else { Content::Plain }, end)
            });
            let mut content = &text[inside.clone()];
            if content.as_bytes().last().is_some_and(|last| !last.is_ascii_graphic()) {
                content = content.trim_end_matches(|c: char| c <= ' ' || c.is_whitespace());
            }
            if !content.is_empty() {
                row.cells.push(Cell {
                    column: row.width,
                    at: inside.start..inside.start + content.len(),
                    kind,
                });
            }
            row.width += 1;
            if bytes.get(end) != Some(&self.delimiter) {
                row.at = start..end;
                return (end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 }).min(bytes.len());
            }
            at = end + 1;
        }
    }

    fn ends_cell(self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    /// What is inside the quotes, and where the cell ends. `None` if the quote is only the text's first letter.
    fn quoted(self, bytes: &[u8], quote: usize, row: &mut Row) -> Option<(Range<usize>, Content, usize)> {
        let (mut at, mut kind) = (quote + 1, Content::Plain);
        loop {
            let Some(offset) = memchr::memchr(b'"', &bytes[at..]) else {
                row.open_quote = Some(quote);
                return None;
            };
            let closing = at + offset;
            if bytes.get(closing + 1) == Some(&b'"') {
                (at, kind) = (closing + 2, Content::Coded);
                continue;
            }
            let end = closing + 1 + bytes[closing + 1..].iter().take_while(|&&byte| byte == b' ').count();
            return bytes.get(end).is_none_or(|&byte| self.ends_cell(byte)).then_some((
                quote + 1..closing,
                kind,
                end,
            ));
        }
    }

    /// For a table whose header is not known: by the delimiter that its first lines have most of.
    pub fn guess(text: &str) -> Self {
        let start = &text.as_bytes()[..text.len().min(4096)];
        let count = |delimiter: &u8| memchr::memchr_iter(*delimiter, start).count();
        Self { delimiter: DELIMITERS.into_iter().max_by_key(count).unwrap_or(b','), quoting: Quoting::Usual }
    }
}

/// The cells below each that has a secret's name.
pub fn secrets(text: &str) -> Vec<Range<usize>> {
    let dialect = Dialect::guess(text);
    let (mut row, mut at) = (Row::default(), 0);
    let (mut columns, mut found) = (Vec::new(), Vec::new());
    while at < text.len() {
        at = dialect.read_row(text, at, &mut row);
        // A delimiter that lacks its quotes shifts the cells after it.
        let is_secret = |cell: &&Cell| {
            columns.iter().any(|&(column, width)| {
                (column..=column + row.width.saturating_sub(width)).contains(&cell.column)
            })
        };
        found.extend(row.cells.iter().filter(is_secret).map(|cell| cell.at.clone()));
        if columns.is_empty() {
            let headers = row.cells.iter().filter(|cell| is_secret_name(&text[cell.at.clone()]));
            columns.extend(headers.take(16).map(|cell| (cell.column, row.width)));
        }
    }
    found
}
