//! Recognising files that are named `.xml` but are something else.

use super::xml::Flaw;

const SIGNATURES: [(&[u8], &str, &str); 9] = [
    (b"PK\x03\x04", "a ZIP archive or an Office file", "unpack it, or export the order as XML"),
    (b"%PDF-", "a PDF", "send the order as XML"),
    (b"\x1f\x8b\x08", "compressed with gzip", "unpack it"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "unpack it"),
    (b"\xd0\xcf\x11\xe0", "an Excel, Word or Outlook file", "export the order as XML"),
    (b"\x89PNG", "a picture", "send the order as XML"),
    (b"\xff\xd8\xff", "a picture", "send the order as XML"),
    (b"{\\rtf", "a word processor's RTF", "save it as plain text"),
    (b"-----BEGIN ", "encrypted or signed", "decrypt it before it reaches the drop folder"),
];

fn flaw(kind: &str, help: &str) -> Flaw {
    Flaw::malformed(0..0, format!("The file is {kind}, not XML"), help)
}

/// By the first bytes. This comes before the test for NULs, which such files are full of.
pub fn by_signature(bytes: &[u8]) -> Option<Flaw> {
    let (_, kind, help) = SIGNATURES.iter().find(|(signature, ..)| bytes.starts_with(signature))?;
    Some(flaw(kind, help))
}

/// By the first line of a text that does not open with markup.
pub fn by_text(text: &str) -> Option<Flaw> {
    let text = text.trim_start();
    if text.starts_with('<') {
        return None;
    }
    let line = text.lines().next()?;
    let kind = if line.starts_with(['{', '[']) {
        "JSON"
    } else if ["UNA", "UNB+", "ISA*"].iter().any(|start| line.starts_with(start)) {
        "an EDI message"
    } else if line.contains([',', ';', '\t']) && !line.contains('<') {
        "a CSV table"
    } else {
        return None;
    };
    Some(flaw(kind, "export the order as XML; giving a file the name .xml does not convert it"))
}
