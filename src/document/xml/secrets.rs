//! The elements that hold passwords.

use std::ops::Range;

use super::cursor::is_name_char;

const SECRET_ELEMENTS: [&str; 3] = ["SharedSecret", "CredentialMac", "PASSWORD"];

pub fn is_secret(element: &[u8]) -> bool {
    SECRET_ELEMENTS.iter().any(|name| name.as_bytes().eq_ignore_ascii_case(element))
}

/// The ranges of `text` that hold secrets, in order. One that is never closed runs to the end.
pub fn ranges(text: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut open: Option<(usize, &str)> = None;
    for at in memchr::memchr_iter(b'<', text.as_bytes()) {
        let tag = text[at + 1..].trim_start();
        let (closes, tag) = tag.strip_prefix('/').map_or((false, tag), |tag| (true, tag));
        let (name, rest) = tag.split_at(tag.find(|c: char| !is_name_char(c)).unwrap_or(tag.len()));
        let name = name.rsplit(':').next().unwrap_or(name);
        match open {
            Some((start, opened)) if closes && name.eq_ignore_ascii_case(opened) => {
                found.push(start.min(at)..at);
                open = None;
            }
            None if !closes && is_secret(name.as_bytes()) && !rest.trim_start().starts_with("/>") => {
                // Attributes are hidden too: with a slip in the tag, the secret could be among them.
                open = Some((text.len() - rest.len() + usize::from(rest.starts_with('>')), name));
            }
            _ => {}
        }
    }
    found.extend(open.map(|(start, _)| start..text.len()));
    found
}
