//! The passwords in the headers of an interchange. They are found in a folded, cut or broken one too.

use std::ops::Range;

use super::segments::{Separators, letters, syntax_of};
use crate::document::syntax::Syntax;

pub fn is_secret(tag: &str, element: usize) -> bool {
    matches!((tag, element), ("ISA", 2 | 4) | ("UNB", 6) | ("UNG", 8))
}

pub fn ranges(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut named) = (Vec::new(), Separators::USUAL);
    let start = text.len() - text.trim_start().len();
    let is_x12 = syntax_of(&text[start..]) == Some(Syntax::X12);
    // An item may be called ISA-12, so only a file's first header is believed whatever its shape.
    let is_isa = |at, element: char, again| {
        (is_x12 && at == start)
            || (element == again
                && (element == '*' || (is_x12 && !element.is_alphanumeric() && !" -./".contains(element))))
    };
    for at in memchr::memchr2_iter(b'I', b'U', text.as_bytes()) {
        let mut ahead = letters(text, at).map(|(_, c)| c);
        match [(); 9].map(|()| ahead.next().unwrap_or(' ')) {
            ['I', 'S', 'A', element, _, _, again, ..] if is_isa(at, element, again) => {
                let separators = Separators { element, release: None, terminator: '\n', ..Separators::USUAL };
                // Where a qualifier is missing, the password has slipped into the third element.
                let elements = elements(text, at, separators).take(5).skip(2);
                found.extend(
                    elements
                        .enumerate()
                        .filter(|(index, at)| *index != 1 || at.len() > 4)
                        .map(|(_, at)| at)
                        .filter(|_| starts_segment(text, at, element)),
                );
            }
            ['U', 'N', 'A', component, element, _, release, _, terminator] if !element.is_alphanumeric() => {
                let release = Some(release).filter(|c| *c != ' ');
                let terminator = if terminator.is_alphanumeric() { '\n' } else { terminator };
                named = Separators { component, element, release, terminator, ..Separators::USUAL };
            }
            ['U', 'N', kind @ ('B' | 'G'), element, ..] if [named.element, '+'].contains(&element) => {
                let separators = if element == named.element { named } else { Separators::USUAL };
                let mut elements = elements(text, at, separators);
                found.extend(
                    elements
                        .nth(if kind == 'B' { 6 } else { 8 })
                        .filter(|_| starts_segment(text, at, element)),
                );
            }
            _ => {}
        }
    }
    found.retain(|at| !text[at.clone()].trim().is_empty());
    found
}

/// As against a value that ends in the same letters.
fn starts_segment(text: &str, at: usize, element: char) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t']).chars().next_back();
    before.is_none_or(|c| !c.is_alphanumeric() && c != element)
}

/// Of the header at `start`, with its tag as the first.
fn elements(text: &str, start: usize, separators: Separators) -> impl Iterator<Item = Range<usize>> {
    const LONGEST_HEADER: usize = 500;
    let text = &text[..text.ceil_char_boundary(start + LONGEST_HEADER)];
    let (mut chars, mut next) = (letters(text, start), Some(start));
    std::iter::from_fn(move || {
        let from = next.take()?;
        while let Some((at, c)) = chars.next() {
            if Some(c) == separators.release {
                chars.next();
            } else if c == separators.element || c == separators.terminator {
                next = (c == separators.element).then_some(at + c.len_utf8());
                return Some(from..at);
            }
        }
        Some(from..text.len())
    })
}
