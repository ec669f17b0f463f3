//! Text to segments, and a segment to its values. Each interchange names its own separators.

use std::borrow::Cow;
use std::ops::Range;

use crate::document::flaw::Flaw;
use crate::document::position;
use crate::document::syntax::Syntax;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

pub const ELEMENTS_OF_ISA: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Separators {
    pub syntax: Syntax,
    pub element: char,
    pub component: char,
    /// Any line break is `\n` here.
    pub terminator: char,
    /// It makes the next character plain. X12 has none.
    pub release: Option<char>,
    /// Nothing is split at it, but text must not hold it.
    pub repetition: Option<char>,
    pub decimal: char,
}

impl Separators {
    /// EDIFACT's where there is no UNA.
    pub const USUAL: Self = Self {
        syntax: Syntax::Edifact,
        element: '+',
        component: ':',
        terminator: '\'',
        release: Some('?'),
        repetition: None,
        decimal: '.',
    };

    /// What ends a segment that has a line to itself.
    pub fn line_end(self) -> String {
        if self.terminator == '\n' { "\n".into() } else { format!("{}\n", self.terminator) }
    }

    /// The UNA that names them. X12 has none.
    pub fn advice(self) -> String {
        let Self { component, element, decimal, .. } = self;
        let [release, repetition] = [self.release, self.repetition].map(|c| c.unwrap_or(' '));
        match self.syntax {
            Syntax::X12 => String::new(),
            _ => format!("UNA{component}{element}{decimal}{release}{repetition}{}", self.line_end()),
        }
    }
}

pub fn is_line_break(c: char) -> bool {
    matches!(c, '\r' | '\n')
}

/// What may stand between segments: indentation, and the marks of files that were joined.
fn is_padding(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\n' | '\u{a0}' | '\u{feff}' | '\u{1a}')
}

/// The characters from `at` on, with their offsets. Files are folded anywhere, so line breaks are left out.
pub fn letters(text: &str, at: usize) -> impl Iterator<Item = (usize, char)> + Clone {
    text[at..].char_indices().filter(|(_, c)| !is_line_break(*c)).map(move |(offset, c)| (at + offset, c))
}

/// The syntax that a text opens in, or may if it goes on.
pub fn syntax_of(text: &str) -> Option<Syntax> {
    if !text.starts_with(['I', 'U', 'G', 'S']) {
        return None;
    }
    let start: Vec<char> = letters(text, 0).map(|(_, c)| c).take(6).collect();
    let is_mark = |c: &char| !c.is_alphanumeric() && *c != ' ';
    match &start[..] {
        ['I'] | ['I', 'S'] | ['I', 'S', 'A'] | ['G', 'S', '*', ..] | ['S', 'T', '*', ..] => Some(Syntax::X12),
        ['I', 'S', 'A', mark, rest @ ..] if is_mark(mark) && !rest.iter().any(|c| c.is_alphabetic()) => {
            Some(Syntax::X12)
        }
        ['U'] | ['U', 'N'] | ['U', 'N', 'B'] | ['U', 'N', 'B' | 'H', '+', ..] => Some(Syntax::Edifact),
        ['U', 'N', 'A', marks @ ..] if marks.iter().all(is_mark) => Some(Syntax::Edifact),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub struct Segment<'t> {
    /// Without its terminator.
    pub text: &'t str,
    pub start: usize,
    tag_length: usize,
    pub separators: Separators,
    /// Whether its terminator is there.
    pub is_ended: bool,
}

/// One that is not empty. Elements and components count from 1, and the tag is element 0.
pub struct Field {
    pub element: usize,
    pub component: usize,
    pub at: Range<usize>,
    /// Whether it holds a release character.
    pub is_released: bool,
}

impl<'t> Segment<'t> {
    pub fn tag(&self) -> &'t str {
        &self.text[..self.tag_length]
    }

    pub fn at(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// X12's elements are left whole, since its free text may hold the component separator.
    pub fn fields(&self) -> impl Iterator<Item = Field> + use<'t> {
        let Self { text, start, separators, .. } = *self;
        let component = (separators.syntax == Syntax::Edifact).then_some(separators.component);
        // The first byte of each mark.
        let [one, two, three] = [Some(separators.element), component, separators.release]
            .map(|mark| mark.unwrap_or(separators.element).encode_utf8(&mut [0; 4]).as_bytes()[0]);
        let mut next = Some((0, 1, 0));
        let all = std::iter::from_fn(move || {
            let (element, part, from) = next.take()?;
            let (mut end, mut is_released, mut ahead) = (text.len(), false, from);
            while let Some(offset) =
                text.as_bytes()[ahead..].iter().position(|&byte| byte == one || byte == two || byte == three)
            {
                let at = ahead + offset;
                let mut chars = text[at..].chars();
                let c = chars.next()?;
                if c == separators.element || Some(c) == component {
                    let (element, part) =
                        if c == separators.element { (element + 1, 1) } else { (element, part + 1) };
                    (end, next) = (at, Some((element, part, at + c.len_utf8())));
                    break;
                } else if Some(c) == separators.release {
                    is_released = true;
                    chars.next();
                }
                ahead = text.len() - chars.as_str().len();
            }
            Some(Field { element, component: part, at: start + from..start + end, is_released })
        });
        all.filter(|field| field.element > 0 && !field.at.is_empty())
    }

    /// With its spaces, and without release characters.
    #[inline]
    pub fn text_of(&self, field: &Field) -> Cow<'t, str> {
        let written = &self.text[field.at.start - self.start..field.at.end - self.start];
        if field.is_released { self.without_releases(written).into() } else { written.into() }
    }

    fn without_releases(&self, written: &str) -> String {
        let mut chars = written.chars();
        let plain = || {
            chars.next().and_then(|c| if Some(c) == self.separators.release { chars.next() } else { Some(c) })
        };
        std::iter::from_fn(plain).collect()
    }

    pub fn field(&self, element: usize, component: usize) -> Option<Field> {
        self.fields().find(|field| (field.element, field.component) == (element, component))
    }

    /// Of the element's first component, trimmed. Empty if there is none.
    pub fn value(&self, element: usize) -> String {
        self.field(element, 1).map(|field| self.text_of(&field).trim().into()).unwrap_or_default()
    }

    /// Where an element stands, or the whole segment if that is empty.
    pub fn place_of(&self, element: usize) -> Range<usize> {
        self.field(element, 1).map_or(self.at(), |field| field.at)
    }
}

/// It ends after the first flaw. In a folded text, a segment's text holds line breaks.
pub struct Segments<'t> {
    text: &'t str,
    at: usize,
    separators: Separators,
    is_after_una: bool,
}

pub fn segments(text: &str) -> Segments<'_> {
    Segments { text, at: 0, separators: Separators::USUAL, is_after_una: false }
}

impl<'t> Iterator for Segments<'t> {
    type Item = Result<Segment<'t>, Flaw>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest =
            self.text[self.at..].trim_start_matches(|c| is_padding(c) || c == self.separators.terminator);
        let start = self.text.len() - rest.len();
        let is_after_una = std::mem::take(&mut self.is_after_una);
        let mut opening = letters(self.text, start).map(|(_, c)| c);
        let may_open = matches!(rest.as_bytes(), [b'I' | b'U', b'S' | b'N' | b'\r' | b'\n', ..]);
        let tag = if may_open { [(); 4].map(|()| opening.next()) } else { [None; 4] };
        self.at = self.text.len();
        let end = match tag {
            _ if rest.is_empty() => return None,
            [Some('I'), Some('S'), Some('A'), Some(mark)] if !mark.is_alphanumeric() => {
                self.read_isa(start, mark)
            }
            [Some('U'), Some('N'), Some('A'), _] => self.read_una(start),
            _ => {
                if !is_after_una && matches!(tag, [Some('U'), Some('N'), Some('B'), _]) {
                    // From version 4 on, a star repeats an element.
                    let has_star = rest.get("UNB+UNOA".len()..).is_some_and(|rest| rest.starts_with(":4"));
                    self.separators = Separators { repetition: has_star.then_some('*'), ..Separators::USUAL };
                }
                Ok(self.find_terminator(start))
            }
        };
        Some(end.map(|end| {
            if let Some(end) = &end {
                self.at = end.end;
            }
            let text = &self.text[start..end.as_ref().map_or(self.text.len(), |end| end.start)];
            let tag_length = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
            Segment { text, start, tag_length, separators: self.separators, is_ended: end.is_some() }
        }))
    }
}

/// Where a segment's terminator stands, if the text goes that far.
type Terminator = Option<Range<usize>>;

impl<'t> Segments<'t> {
    fn find_terminator(&self, start: usize) -> Terminator {
        let Separators { terminator, release, .. } = self.separators;
        // Mostly the first one is it, which is much quicker to find.
        if let Some(byte) = u8::try_from(terminator).ok().filter(u8::is_ascii_punctuation) {
            let at = start + memchr::memchr(byte, &self.text.as_bytes()[start..])?;
            if self.text[..at].ends_with(|c| Some(c) != release && !is_line_break(c)) {
                return Some(at..at + 1);
            }
        }
        let mut is_released = false;
        for (at, c) in self.text[start..].char_indices() {
            if (c == terminator && !is_released) || (terminator == '\n' && is_line_break(c)) {
                return Some(start + at..start + at + c.len_utf8());
            } else if !is_line_break(c) {
                is_released = !is_released && Some(c) == release;
            }
        }
        None
    }

    /// A line break is the terminator, unless it only folds the line just before the real one.
    fn terminator_after(&self, (at, last): (usize, char)) -> Option<(Range<usize>, char)> {
        let after = at + last.len_utf8();
        let mut ahead = self.text[after..].char_indices();
        let line_break = ahead.clone().take_while(|(_, c)| is_padding(*c)).find(|(_, c)| is_line_break(*c));
        let (offset, c) = match ahead.find(|(_, c)| !is_padding(*c)) {
            Some(next) if line_break.is_none() || !next.1.is_alphanumeric() => next,
            _ => (line_break?.0, '\n'),
        };
        Some((after + offset..after + offset + c.len_utf8(), c))
    }

    /// It should have 106 characters, but not all do.
    fn read_isa(&mut self, start: usize, element: char) -> Result<Terminator, Flaw> {
        const LONGEST: usize = 200;
        const REPETITION: usize = 11;
        let bad = || {
            Flaw::malformed(
                start..start + 1,
                FindingKind::BadSeparators { tag: "ISA".into() },
                Remedy::CorrectEdi,
            )
        };
        let (mut chars, mut repetition) = (letters(self.text, start).take(LONGEST), None);
        self.separators = Separators { syntax: Syntax::X12, element, release: None, ..Separators::USUAL };
        for number in 1..=ELEMENTS_OF_ISA {
            if chars.find(|(_, c)| *c == element).is_none() {
                return if letters(self.text, start).nth(LONGEST).is_some() { Err(bad()) } else { Ok(None) };
            } else if number == REPETITION {
                repetition = chars.clone().next().map(|(_, c)| c).filter(|c| c.is_ascii_punctuation());
            }
        }
        let Some(last) = chars.next() else { return Ok(None) };
        let Some((at, terminator)) = self.terminator_after(last) else { return Ok(None) };
        self.separators = Separators { component: last.1, terminator, repetition, ..self.separators };
        let is_usable = !last.1.is_alphanumeric() && !terminator.is_alphanumeric() && terminator != element;
        if is_usable { Ok(Some(at)) } else { Err(bad()) }
    }

    fn read_una(&mut self, start: usize) -> Result<Terminator, Flaw> {
        let named: Vec<_> = letters(self.text, start).skip("UNA".len()).take(5).collect();
        let [(_, component), (_, element), (_, decimal), (_, release), last] = named[..] else {
            return Ok(None);
        };
        let Some((at, terminator)) = self.terminator_after(last) else { return Ok(None) };
        let [release, repetition] = [release, last.1].map(|c| Some(c).filter(|c| *c != ' '));
        let marks = [Some(component), Some(element), release, Some(terminator)];
        let is_unfit = |(index, mark): (usize, &Option<char>)| {
            mark.is_some_and(|c| c.is_alphanumeric() || c == ' ' || marks[..index].contains(mark))
        };
        if marks.iter().enumerate().any(is_unfit) {
            let kind = FindingKind::BadSeparators { tag: "UNA".into() };
            return Err(Flaw::malformed(start..at.end, kind, Remedy::CorrectEdi));
        }
        self.separators = Separators {
            syntax: Syntax::Edifact,
            element,
            component,
            terminator,
            release,
            repetition,
            decimal,
        };
        self.is_after_una = true;
        Ok(Some(at))
    }
}

/// The same interchanges with a segment on each line, so that a line's number is its segment's.
pub fn unfold(text: &str) -> String {
    let (mut lines, mut all) = (String::with_capacity(text.len() + text.len() / 8), segments(text));
    loop {
        let rest = &text[all.at..];
        match all.next() {
            Some(Ok(segment)) => {
                lines.extend(position::lines(segment.text).map(|(_, line)| line));
                if segment.is_ended {
                    lines.extend(Some(segment.separators.terminator).filter(|c| *c != '\n'));
                    lines.push('\n');
                }
            }
            Some(Err(_)) => return lines + rest.trim_start_matches(is_padding),
            None => return lines,
        }
    }
}
