//! Keeping a sender's text harmless and short when it is shown.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt::Write;
use std::os::unix::ffi::OsStrExt;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Whether a terminal would act on `c`, or reorder the text round it, instead of showing it.
pub fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with every [active](is_active) character spelled out, as in `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape_active(text, |c| c.escape_unicode().to_string())
}

/// JSON text with the active characters that JSON itself lets through written as escapes.
pub fn printable_json(json: &str) -> Cow<'_, str> {
    escape_active(json, |c| format!("\\u{:04x}", u32::from(c)))
}

/// As most texts are. A fold over bytes is vectorised, so this is quicker than a look at each character.
fn is_printable_ascii(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & (b' '..=b'~').contains(&byte))
}

fn escape_active(text: &str, spell: impl Fn(char) -> String) -> Cow<'_, str> {
    if is_printable_ascii(text) || !text.contains(is_active) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_active(c) { safe.push_str(&spell(c)) } else { safe.push(c) }
    }
    safe.into()
}

/// The start of `text`, printable and of bounded length, for use in a message.
pub fn brief(text: &str) -> String {
    const MAX_CHARS: usize = 80;
    match text.char_indices().nth(MAX_CHARS) {
        Some((cut, _)) => format!("{}…", printable(&text[..cut])),
        None => printable(text).into_owned(),
    }
}

/// [`brief`], in double quotes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", brief(text))
}

/// A file name as text. Bytes that are not UTF-8 are spelled out, as in `\xFC`.
pub fn file_name(name: &OsStr) -> String {
    let mut text = String::with_capacity(name.len());
    for chunk in name.as_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02X}");
        }
    }
    text
}

/// Drops white space round `text` and turns each run of it inside into one space.
pub fn collapse(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let has_other_space = !is_printable_ascii(text) && text.contains(|c: char| c.is_whitespace() && c != ' ');
    let has_double_space = text.as_bytes().windows(2).fold(false, |any, two| any | (two == b"  "));
    if !has_other_space && !has_double_space {
        return text.into();
    }
    let mut tidied = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        tidied.extend([if tidied.is_empty() { "" } else { " " }, word]);
    }
    tidied.into()
}

/// The search indexes store what comes of this, so it must never change.
pub fn without_case_and_accents(text: &str) -> impl Iterator<Item = char> {
    text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase)
}

/// Sorts as people do: in any letter case, without regard to accents, and A-9 before A-10.
pub fn natural_key(text: &str) -> String {
    const DIGITS: usize = 20;
    let letters: Vec<char> = without_case_and_accents(text).collect();
    let mut key = String::new();
    for run in letters.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.extend(std::iter::repeat_n('0', DIGITS.saturating_sub(run.len())));
        }
        key.extend(run);
    }
    key
}

/// The known word that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_WORD: usize = 64;
    if word.len() > LONGEST_WORD {
        return None;
    }
    let word = word.to_lowercase().replace(['_', '-'], "");
    let slips = |candidate: &str| {
        let candidate = candidate.to_lowercase().replace(['_', '-'], "");
        let distance = strsim::damerau_levenshtein(&word, &candidate);
        let is_part = word.len() >= 4 && (candidate.contains(&word) || word.contains(&candidate));
        (distance <= candidate.len().div_ceil(4) || is_part).then_some(distance)
    };
    let scored = known.into_iter().filter_map(|candidate| Some((slips(candidate)?, candidate)));
    scored.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

/// "1 order", "2 orders".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(0) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// Lower-case hexadecimal.
pub fn hex(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .map(|digit| char::from(DIGITS[usize::from(digit)]))
        .collect()
}

/// An error followed by each of its causes.
pub fn with_causes(error: &dyn std::error::Error) -> String {
    let causes = std::iter::successors(Some(error), |&error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

/// `text` with an apostrophe wherever a spreadsheet could take what follows for a formula: at the
/// start, and after a semicolon, where spreadsheets in much of Europe start a new cell.
pub fn defused(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    if !text.split(';').any(is_risky) {
        return text;
    }
    let cells = text.split(';').map(|cell| if is_risky(cell) { format!("'{cell}") } else { cell.into() });
    cells.collect::<Vec<_>>().join(";").into()
}

/// Without the apostrophes that [`defused`] adds.
pub fn undefused(text: &str) -> Cow<'_, str> {
    if !text.contains('\'') {
        return text.into();
    }
    let cells =
        text.split(';').map(|cell| cell.strip_prefix('\'').filter(|rest| is_risky(rest)).unwrap_or(cell));
    cells.collect::<Vec<_>>().join(";").into()
}

fn is_risky(cell: &str) -> bool {
    cell.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// As a spreadsheet saves a long number: 2E+12 or 4,00638E+12.
pub fn is_rounded_number(cell: &str) -> bool {
    let is_number = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
    };
    matches!(cell.as_bytes(), [.., b'E', b'+', _, _])
        && is_number(&cell[..cell.len() - 4])
        && is_number(&cell[cell.len() - 2..])
}

/// For an element's text or an attribute's value.
pub fn xml_escaped(text: &str) -> String {
    let mut safe = String::new();
    for c in quick_xml::escape::escape(text).chars() {
        let _ = if is_active(c) { write!(safe, "&#{};", u32::from(c)) } else { safe.write_char(c) };
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_escapes_and_reordering_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\u{9b}\u{202e}é"), r"a\u{1b}[2J\u{9b}\u{202e}é");
        assert_eq!(printable_json("\"\u{9b}\""), r#""\u009b""#);
    }

    #[test]
    fn white_space_collapses() {
        assert_eq!(collapse("\n a  b\t\r\nc\u{a0}d "), "a b c d");
    }

    #[test]
    fn only_a_close_word_is_suggested() {
        let known = ["shipAddress", "quantity"];
        assert_eq!(nearest("shipAdress", known), Some("shipAddress"));
        assert_eq!(nearest("colour", known), None);
    }
}
