//! Recognising files that are named `.xml` but are something else.

use super::flaw::Flaw;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::FileType;

fn flaw(what: FileType) -> Flaw {
    let remedy = match what {
        FileType::Zip => Remedy::UnpackOrExport,
        FileType::Archive { .. } | FileType::Compressed { .. } => Remedy::Unpack,
        FileType::Pdf | FileType::Picture => Remedy::SendAsXml,
        FileType::Rtf => Remedy::SaveAsText,
        FileType::Encrypted => Remedy::Decrypt,
        FileType::OldOffice | FileType::Json | FileType::Edi | FileType::Csv => Remedy::ExportAsXml,
    };
    Flaw::malformed(0..0, FindingKind::NotXml { what }, remedy)
}

/// By the first bytes.
pub fn binary_type(bytes: &[u8]) -> Option<FileType> {
    let archive = |name: &str| FileType::Archive { name: name.into() };
    let compressed = |name: &str| FileType::Compressed { name: name.into() };
    Some(match bytes {
        [b'P', b'K', 3, 4, ..] => FileType::Zip,
        [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c, ..] => archive("7-Zip"),
        [b'R', b'a', b'r', b'!', 0x1a, 7, ..] => archive("RAR"),
        [0x1f, 0x8b, 8, ..] => compressed("gzip"),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => compressed("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => compressed("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => compressed("Zstandard"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => FileType::OldOffice,
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => FileType::Picture,
        _ if bytes.starts_with(b"%PDF-") => FileType::Pdf,
        _ if bytes.starts_with(b"{\\rtf") => FileType::Rtf,
        _ if bytes.starts_with(b"-----BEGIN ") => FileType::Encrypted,
        _ => return None,
    })
}

/// Whether a ZIP archive is a document of Microsoft Office or in OpenDocument. Its names are not compressed.
pub fn is_office_file(zip: &[u8]) -> bool {
    ["[Content_Types].xml", "mimetypeapplication/vnd.oasis.opendocument"]
        .iter()
        .any(|name| memchr::memmem::find(zip, name.as_bytes()).is_some())
}

/// This comes before the test for NULs, which such files are full of.
pub fn by_signature(bytes: &[u8]) -> Option<Flaw> {
    binary_type(bytes).map(flaw)
}

/// By the first line of a text that does not open with markup.
pub fn by_text(text: &str) -> Option<Flaw> {
    let text = text.trim_start();
    if text.starts_with('<') {
        return None;
    }
    let line = text.lines().next()?;
    let what = if line.starts_with(['{', '[']) {
        FileType::Json
    } else if ["UNA", "UNB+", "ISA*"].iter().any(|start| line.starts_with(start)) {
        FileType::Edi
    } else if line.contains([',', ';', '\t']) && !line.contains('<') {
        FileType::Csv
    } else {
        return None;
    };
    Some(flaw(what))
}
