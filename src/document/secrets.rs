//! Finding the passwords that some formats carry, so that they are never shown.
//!
//! This works on text, not on the tree, because malformed files are the ones that get shown.

use std::ops::Range;

use super::syntax::Syntax;
use super::text::syntax_of;
use super::{edi, json, table, xml};
use crate::order::check::finding::{Finding, Place};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

/// The ranges of `text` that hold secrets, in order. Any text may quote XML or EDI.
pub fn ranges(text: &str) -> Vec<Range<usize>> {
    let mut found = xml::secrets::ranges(text);
    found.extend(edi::secrets::ranges(text));
    match syntax_of(text) {
        Syntax::Xml | Syntax::X12 | Syntax::Edifact => {}
        Syntax::Json => found.extend(json::secrets(text)),
        Syntax::Table => found.extend(table::cells::secrets(text)),
    }
    found.sort_by_key(|range| range.start);
    found.dedup_by(|later, earlier| {
        let overlaps = later.start <= earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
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

/// Takes the words out of any finding that could quote a secret.
pub fn hide_in(findings: &mut [Finding], text: &str) {
    let secrets = ranges(text);
    // A closing tag's name starts two bytes after what it closes.
    let slack = if syntax_of(text) == Syntax::Xml { 2 } else { 0 };
    for finding in findings.iter_mut() {
        let Place::Text(span) = finding.place else { continue };
        let within = |secret: &std::ops::Range<usize>| {
            (secret.start..=secret.end + slack).contains(&span.range().start)
        };
        if secrets.iter().any(within) {
            let stand_in = Finding::error_of(FindingKind::NearSecret { code: finding.code.clone() });
            *finding =
                Finding { severity: finding.severity, ..stand_in.at(span).with([Remedy::CloseSecret]) };
        }
    }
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

/// For bytes that cannot be decoded whole. Each byte of a secret becomes a star, or an x in EDI, and the others stay.
pub fn mask_bytes(bytes: &[u8]) -> Vec<u8> {
    let ascii: String = bytes.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { '?' }).collect();
    let mut masked = bytes.to_vec();
    for secret in ranges(&ascii) {
        masked[secret].fill(if syntax_of(&ascii).is_edi() { b'x' } else { b'*' });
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
            ("<a>ISA</a><b>ISA-12-3-4-5</b><c/>", "<a>ISA</a><b>ISA-12-3-4-5</b><c/>"),
            ("Sent as\nISA*01*ab*01*cd*ZZ", "Sent as\nISA*01*••*01*••*ZZ"),
            (
                r#"{"a": "token", "Token" : "x\"y", "order_key": "cut"#,
                r#"{"a": "token", "Token" : "••••", "order_key": "•••"#,
            ),
            ("id;Order Key\n1;\"a;b\"\n", "id;Order Key\n1;\"•••\"\n"),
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
