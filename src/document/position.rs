//! From offsets to lines and columns, and back to the lines.

use std::iter::Peekable;

use crate::order::check::finding::{Finding, Place};

/// The lines of `text`. CR, LF and CR LF each end one, and the last may be empty.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let rest = &text[start..];
        let end = memchr::memchr2(b'\r', b'\n', rest.as_bytes());
        next = end.map(|end| start + end + if rest[end..].starts_with("\r\n") { 2 } else { 1 });
        Some((start, &rest[..end.unwrap_or(rest.len())]))
    })
}

/// Finds the lines of findings that come in the order of the text, in one pass.
pub struct LineFinder<'t> {
    ahead: Peekable<Box<dyn Iterator<Item = (usize, &'t str)> + 't>>,
}

impl<'t> LineFinder<'t> {
    pub fn new(text: &'t str) -> Self {
        let numbered = (1..).zip(lines(text).map(|(_, line)| line));
        let ahead: Box<dyn Iterator<Item = _>> = Box::new(numbered);
        Self { ahead: ahead.peekable() }
    }

    /// Its number and its text, unless that is empty.
    pub fn of(&mut self, finding: &Finding) -> Option<(usize, &'t str)> {
        let wanted = finding.line_in_text()?;
        while self.ahead.next_if(|(number, _)| *number < wanted).is_some() {}
        let (_, line) = self.ahead.peek().filter(|(number, line)| *number == wanted && !line.is_empty())?;
        Some((finding.line? as usize, line))
    }
}

/// Gives each finding that points into `text` its line and column, and sorts them by place.
pub fn locate(text: &str, findings: &mut [Finding]) {
    let start_of = |finding: &Finding| match finding.place {
        Place::Text(span) => span.start,
        _ => u32::MAX,
    };
    findings.sort_by_key(start_of);
    let mut lines = (1..).zip(lines(text)).peekable();
    let Some(mut current) = lines.next() else { return };
    // The last place counted to, so that findings on one long line do not each count from its start.
    let (mut counted_to, mut column) = (0, 1);
    for finding in findings {
        let Place::Text(span) = finding.place else { continue };
        let span = span.range();
        while let Some(later) = lines.next_if(|(_, (start, _))| *start <= span.start) {
            (current, counted_to, column) = (later, later.1.0, 1);
        }
        let (number, (line_start, line)) = current;
        let count = |from, to: usize| {
            text.get(from..to.min(line_start + line.len())).map_or(0, |piece| piece.chars().count() as u32)
        };
        column += count(counted_to, span.start);
        counted_to = span.start;
        finding.line = Some(number - finding.lines_before_sheet());
        finding.column = Some(column);
        finding.length = Some(count(span.start, span.end));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_any_line_end_counts_once() {
        let text = "a\r\nb\réé xy z\nc";
        let at = |word: &str| text.find(word).map(|start| start..start + word.len()).unwrap();
        let mut findings = ["c", "z\nc", "xy"].map(|word| Finding::error("", "").at(at(word)));
        locate(text, &mut findings);
        let places =
            findings.map(|found| (found.line.unwrap(), found.column.unwrap(), found.length.unwrap()));
        assert_eq!(places, [(3, 4, 2), (3, 7, 1), (4, 1, 1)]);
    }
}
