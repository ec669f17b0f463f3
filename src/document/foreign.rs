//! Telling by its first bytes what a file is that is no plain text.

use super::container::archive;
use super::flaw::Flaw;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::FileType;

/// For a file of a type that holds no orders, or none that can be read.
pub fn flaw(what: FileType) -> Flaw {
    let remedy = match what {
        FileType::Archive { .. } | FileType::Compressed { .. } => Remedy::Unpack,
        FileType::Encrypted => Remedy::Decrypt,
        FileType::Rtf => Remedy::SaveAsText,
        FileType::OldOffice | FileType::OtherOffice => Remedy::ExportAsXml,
        _ => Remedy::SendAsXml,
    };
    Flaw::malformed(0..0, FindingKind::NotXml { what }, remedy)
}

pub fn binary_type(bytes: &[u8]) -> Option<FileType> {
    let archive = |name: &str| FileType::Archive { name: name.into() };
    let compressed = |name: &str| FileType::Compressed { name: name.into() };
    Some(match bytes {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => type_of_zip(bytes),
        [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c, ..] => archive("7-Zip"),
        [b'R', b'a', b'r', b'!', 0x1a, 7, ..] => archive("RAR"),
        [0x1f, 0x8b, 8, ..] => FileType::Gzip,
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => compressed("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => compressed("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => compressed("Zstandard"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => FileType::OldOffice,
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] | [b'G', b'I', b'F', b'8', _, b'a', ..] => {
            FileType::Picture
        }
        _ if bytes.starts_with(b"%PDF-") => FileType::Pdf,
        _ if bytes.starts_with(b"{\\rtf") => FileType::Rtf,
        _ if bytes.starts_with(b"-----BEGIN ") => FileType::Encrypted,
        _ if is_mail(bytes) => FileType::Mail,
        _ => return None,
    })
}

/// By the names in its directory. A workbook that lies unpacked in an archive has a directory too, so ours is sought.
fn type_of_zip(bytes: &[u8]) -> FileType {
    let Ok(zip) = archive::open_zip(bytes) else { return FileType::Zip };
    let has = |name: &str| zip.index_for_name(name).is_some();
    if has("xl/workbook.xml") {
        FileType::Workbook
    } else if has("[Content_Types].xml") || has("META-INF/manifest.xml") {
        FileType::OtherOffice
    } else {
        FileType::Zip
    }
}

/// Whether it opens with nothing but headers, of which one is a mail program's.
fn is_mail(bytes: &[u8]) -> bool {
    const SIGNS: [&str; 4] = ["mime-version", "content-type", "received", "message-id"];
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
    let opens_with_header =
        bytes.iter().find(|byte| !is_in_name(byte)) == Some(&b':') || bytes.starts_with(b"From ");
    if !bytes.first().is_some_and(u8::is_ascii_alphabetic) || !opens_with_header {
        return false;
    }
    let lines = bytes.split(|&byte| byte == b'\n').skip(bytes.starts_with(b"From ").into());
    for line in lines.filter(|line| !line.starts_with(b" ") && !line.starts_with(b"\t")) {
        let end = line.iter().position(|byte| !is_in_name(byte));
        match end.map(|end| line.split_at(end)) {
            Some((name, [b':', ..]))
                if SIGNS.iter().any(|sign| sign.as_bytes().eq_ignore_ascii_case(name)) =>
            {
                return true;
            }
            Some((_, [b':', ..])) => {}
            _ => break,
        }
    }
    false
}

/// Whether a text is XML, and neither a web page nor a picture.
pub fn is_data_markup(text: &str) -> bool {
    let mut tags = text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
    let root =
        tags.next().and_then(|tag| tag.split(|c: char| !c.is_alphanumeric()).next()).unwrap_or_default();
    text.trim_start().starts_with('<')
        && !["html", "svg", "div", "p"].iter().any(|page| page.eq_ignore_ascii_case(root))
}
