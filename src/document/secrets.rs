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

/// `edited`, with the secrets of `original` put back where it still has their dots. `None` if some dots cannot
/// be told to stand for one of them.
pub fn restore(edited: &str, original: &str) -> Option<String> {
    // A browser changes line breaks.
    let length = |text: &str| text.chars().filter(|c| !matches!(c, '\r' | '\n')).count();
    let secrets: Vec<&str> = ranges(original).into_iter().map(|range| &original[range]).collect();
    let places = ranges(edited);
    let (mut restored, mut done) = (String::with_capacity(edited.len()), 0);
    for (index, place) in places.iter().enumerate() {
        let (before, dots) = (&edited[..place.start], &edited[place.clone()]);
        if !dots.contains(MASK) {
            continue;
        }
        // There it would be read as a value of the order, and be shown.
        let is_in_cdata = before.rfind("<![CDATA[") > before.rfind("]]>");
        let candidates = if places.len() == secrets.len() { &secrets[index..=index] } else { &secrets[..] };
        let mut fitting = candidates.iter().filter(|secret| length(secret) == length(dots));
        let secret = fitting.next()?;
        if is_in_cdata || dots.matches(MASK).count() != length(dots) || fitting.any(|other| other != secret) {
            return None;
        }
        restored.extend([&edited[done..place.start], secret]);
        done = place.end;
    }
    Some(restored + &edited[done..])
}

/// For bytes that cannot be decoded whole. Each byte of a secret becomes a star, and the others stay.
pub fn mask_bytes(bytes: &[u8]) -> Vec<u8> {
    let ascii: String = bytes.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { '?' }).collect();
    let mut masked = bytes.to_vec();
    for secret in ranges(&ascii) {
        masked[secret].fill(b'*');
    }
    masked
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

    #[test]
    fn dots_are_given_their_secrets_back_or_refused() {
        let [mac, secret] = ["<CredentialMac>xy</CredentialMac>", "<SharedSecret>a\nbc</SharedSecret>"];
        let original = format!("<a q='0'>{mac}{secret}</a>");
        let shown = mask(&original).replace('\n', "\r\n").replace('0', "3");
        assert_eq!(restore(&shown, &original), Some(original.replace('0', "3")));
        assert_eq!(restore(&mask(secret), &original).as_deref(), Some(secret));

        let typed = "<SharedSecret>new</SharedSecret>";
        assert_eq!(restore(typed, &original).as_deref(), Some(typed));
        for edited in [
            "<SharedSecret>••••</SharedSecret>",
            "<SharedSecret>••x</SharedSecret>",
            "<note><![CDATA[<SharedSecret>•••</SharedSecret>]]></note>",
        ] {
            assert_eq!(restore(edited, &original), None, "{edited}");
        }
    }
}
