//! Finding the passwords that some formats carry, so that they are never shown.
//!
//! This works on text, not on the tree, because malformed files are the ones that get shown.

use std::ops::Range;

use super::xml::is_name_char;

const SECRET_ELEMENTS: [&str; 3] = ["SharedSecret", "CredentialMac", "PASSWORD"];

pub fn is_secret(element: &str) -> bool {
    SECRET_ELEMENTS.iter().any(|name| name.eq_ignore_ascii_case(element))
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
            None if !closes && is_secret(name) && !rest.trim_start().starts_with("/>") => {
                // Attributes are hidden too: with a slip in the tag, the secret could be among them.
                open = Some((text.len() - rest.len() + usize::from(rest.starts_with('>')), name));
            }
            _ => {}
        }
    }
    found.extend(open.map(|(start, _)| start..text.len()));
    found
}

/// What stands in for each character of a secret.
pub const MASK: char = '•';

/// `text` with its secrets hidden. Lines and columns stay where they were.
pub fn mask(text: &str) -> String {
    let (mut masked, mut done) = (String::with_capacity(text.len()), 0);
    for secret in ranges(text) {
        masked.push_str(&text[done..secret.start]);
        masked.extend(text[secret.clone()].chars().map(|c| if matches!(c, '\r' | '\n') { c } else { MASK }));
        done = secret.end;
    }
    masked + &text[done..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_is_hidden_however_it_is_written() {
        for (text, masked) in [
            ("<SharedSecret>a<b</SharedSecret>c", "<SharedSecret>•••</SharedSecret>c"),
            ("<x:sharedsecret>a\nb</x:SharedSecret>", "<x:sharedsecret>•\n•</x:SharedSecret>"),
            ("<n_1-.:SharedSecret>a</n_1-.:SharedSecret>", "<n_1-.:SharedSecret>•</n_1-.:SharedSecret>"),
            ("<SharedSecret>cut", "<SharedSecret>•••"),
            ("<SharedSecret/>open", "<SharedSecret/>open"),
        ] {
            assert_eq!(mask(text), masked);
        }
    }
}
