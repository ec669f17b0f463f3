//! Reading XML's grammar piece by piece. Running out of text is unfinished, never malformed.

use std::ops::Range;

use crate::base::say::Excerpt;
use crate::document::flaw::Flaw;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::{Expected, Markup};

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\n')
}

pub fn is_name_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | '_' | ':' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}'
        | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}'
        | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}'
        | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

pub fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || matches!(c, '_' | ':' | '-' | '.');
    }
    is_name_start(c) || matches!(c, '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}

const IS_IN_ASCII_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte: u8 = 0;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':' | b'-' | b'.');
        byte += 1;
    }
    table
};

pub fn is_ascii_name(bytes: &[u8]) -> bool {
    bytes.iter().fold(true, |all, &byte| all & IS_IN_ASCII_NAME[usize::from(byte)])
}

/// How many bytes at the start can begin no markup, and no `]]>`.
pub fn plain_text_length(bytes: &[u8]) -> usize {
    const ENDS_IT: [bool; 256] = {
        let mut table = [false; 256];
        (table[b'<' as usize], table[b'&' as usize], table[b']' as usize]) = (true, true, true);
        table
    };
    bytes.iter().position(|&byte| ENDS_IT[usize::from(byte)]).unwrap_or(bytes.len())
}

pub fn is_xml_char(c: char) -> bool {
    is_space(c) || (c >= ' ' && !matches!(c, '\u{fffe}' | '\u{ffff}'))
}

/// A position within one piece of markup.
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    start: usize,

    within: Markup,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize, within: Markup) -> Self {
        Self { text, at, start: at, within }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn bytes(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[cold]
    pub fn ran_out(&self) -> Flaw {
        Flaw::unfinished(self.start..self.text.len(), FindingKind::EndsInside { within: self.within })
    }

    #[inline]
    pub fn peek(&self) -> Result<char, Flaw> {
        match self.bytes().first() {
            Some(byte) if byte.is_ascii() => Ok(char::from(*byte)),
            _ => self.rest().chars().next().ok_or_else(|| self.ran_out()),
        }
    }

    /// Passes `word` if it comes next. Fails if the text ends partway through it.
    #[inline(always)]
    pub fn take(&mut self, word: &str) -> Result<bool, Flaw> {
        if self.bytes().starts_with(word.as_bytes()) {
            self.at += word.len();
            return Ok(true);
        }
        if self.bytes().len() < word.len() && word.starts_with(self.rest()) {
            Err(self.ran_out())
        } else {
            Ok(false)
        }
    }

    #[inline(always)]
    pub fn expect(&mut self, word: &str) -> Result<(), Flaw> {
        if self.take(word)? { Ok(()) } else { Err(self.unexpected(Expected::Word { word: word.into() })) }
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Range<usize> {
        let start = self.at;
        self.at += self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len());
        start..self.at
    }

    /// Passes white space, and says whether there was any.
    #[inline]
    pub fn space(&mut self) -> bool {
        let start = self.at;
        self.pass_until(|byte| !is_space(byte.into()));
        self.at > start
    }

    /// `ends` must not part the bytes of a character.
    pub fn pass_until(&mut self, ends: impl Fn(u8) -> bool) {
        let bytes = self.bytes();
        self.at += bytes.iter().position(|&byte| ends(byte)).unwrap_or(bytes.len());
    }

    pub fn expect_space(&mut self) -> Result<(), Flaw> {
        if self.space() { Ok(()) } else { Err(self.unexpected(Expected::Space)) }
    }

    pub fn name(&mut self) -> Result<Range<usize>, Flaw> {
        if !is_name_start(self.peek()?) {
            return Err(self.unexpected(Expected::Name));
        }
        let start = self.at;
        self.pass_until(|byte| !IS_IN_ASCII_NAME[usize::from(byte)]);
        if !self.peek()?.is_ascii() {
            self.take_while(is_name_char);
        }
        self.peek().map(|_| start..self.at)
    }

    /// Passes all up to and including `end`, and returns what came before it.
    pub fn until(&mut self, end: &str) -> Result<Range<usize>, Flaw> {
        let length = self.rest().find(end).ok_or_else(|| self.ran_out())?;
        let passed = self.at..self.at + length;
        self.at = passed.end + end.len();
        Ok(passed)
    }

    pub fn open_quote(&mut self) -> Result<char, Flaw> {
        let quote = self.peek()?;
        if !matches!(quote, '"' | '\'') {
            return Err(self.unexpected(Expected::QuotedValue));
        }
        self.at += 1;
        Ok(quote)
    }

    /// Passes a text in quotes, and returns what is between them.
    pub fn literal(&mut self) -> Result<Range<usize>, Flaw> {
        let quote = self.open_quote()?;
        self.until(quote.encode_utf8(&mut [0; 4]))
    }

    /// The flaw of finding something else than `wanted` here.
    pub fn unexpected(&self, wanted: Expected) -> Flaw {
        let Ok(found) = self.peek() else { return self.ran_out() };
        let remedy = match found {
            '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»' | '″' => Remedy::UseStraightQuotes,
            '\u{a0}' => Remedy::UseOrdinarySpaces,
            _ if self.at == self.start + 1 && self.text[self.start..].starts_with('<') => {
                Remedy::EscapeLessThan
            }
            _ => Remedy::CorrectMarkup,
        };
        let at = self.at..self.at + found.len_utf8();
        let found = Excerpt::from(&self.text[at.clone()]);
        Flaw::malformed(at, FindingKind::Unexpected { wanted, within: self.within, found }, remedy)
    }
}
