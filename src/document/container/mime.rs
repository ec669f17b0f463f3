//! MIME, as a mail has it, or a cXML post with attachments.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use memchr::memmem;
use quoted_printable::ParseMode::Robust;

use crate::base::text::printable;
use crate::order::queued::Enclosure;

/// The value of `name=` in a header's value, without its quotes.
fn parameter<'h>(header: &'h str, name: &str) -> Option<&'h str> {
    let mut is_quoted = false;
    let is_separator = |c: char| {
        is_quoted ^= c == '"';
        c == ';' && !is_quoted
    };
    let mut pairs = header.split(is_separator).filter_map(|pair| pair.split_once('='));
    pairs
        .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
        .map(|(_, value)| value.trim().trim_matches('"'))
}

pub fn charset(content_type: &str) -> Option<&str> {
    parameter(content_type, "charset")
}

pub struct Part {
    pub enclosure: Enclosure,
    pub charset: Option<String>,
}

/// What a multipart content type says.
#[derive(Clone, Copy)]
pub struct Multipart<'h> {
    pub boundary: &'h str,
    /// The content id of the part that is the document.
    start: Option<&'h str>,
}

impl<'h> Multipart<'h> {
    /// `None` if the content type is not multipart.
    pub fn of(content_type: &'h str) -> Option<Self> {
        content_type.trim_start().to_ascii_lowercase().starts_with("multipart/").then(|| Self {
            boundary: parameter(content_type, "boundary").unwrap_or_default(),
            start: parameter(content_type, "start").map(|id| id.trim_matches(['<', '>'])),
        })
    }

    /// Takes out the part that is named as the document, or else the first.
    pub fn take_document(self, parts: &mut Vec<Part>) -> Option<Part> {
        let is_named = |part: &Part| Some(part.enclosure.content_id.as_str()) == self.start;
        let index = parts.iter().position(is_named).unwrap_or(0);
        (index < parts.len()).then(|| parts.remove(index))
    }
}

pub struct Parts<'b> {
    /// Each with its headers.
    pub parts: Vec<&'b [u8]>,
    /// Whether the closing boundary was reached. If not, the last part is cut short.
    pub is_whole: bool,
}

/// It stops once it has more than `most_parts`.
pub fn split<'b>(body: &'b [u8], boundary: &str, most_parts: usize) -> Parts<'b> {
    let delimiter = format!("--{boundary}");
    let mut parts = Vec::new();
    let mut start = None;
    for at in memmem::find_iter(body, &delimiter).filter(|&at| at == 0 || body[at - 1] == b'\n') {
        let rest = &body[at + delimiter.len()..];
        let is_last = rest.starts_with(b"--");
        if !is_last && !rest.first().is_some_and(u8::is_ascii_whitespace) {
            continue;
        }
        if let Some(part) = start.and_then(|start| body.get(start..at)) {
            // The line break before a boundary belongs to the boundary.
            let part = part.strip_suffix(b"\n").unwrap_or(part);
            parts.push(part.strip_suffix(b"\r").unwrap_or(part));
        }
        if is_last || parts.len() > most_parts {
            return Parts { parts, is_whole: is_last };
        }
        start = memchr::memchr(b'\n', rest).map(|line_end| at + delimiter.len() + line_end + 1);
    }
    parts.extend(start.map(|start| &body[start..]));
    Parts { parts, is_whole: false }
}

/// A part, parted from its headers.
pub struct Headed<'b> {
    /// Each on one line.
    headers: Vec<String>,
    pub content: &'b [u8],
}

impl<'b> Headed<'b> {
    pub fn of(part: &'b [u8]) -> Self {
        const MOST_HEADERS: usize = 1000;
        let (mut headers, mut content) = (Vec::<String>::new(), part);
        for line in part.split_inclusive(|&byte| byte == b'\n') {
            content = &content[line.len()..];
            let text = String::from_utf8_lossy(line);
            let has_room = headers.len() < MOST_HEADERS;
            match headers.last_mut() {
                _ if text.trim().is_empty() => break,
                Some(folded) if text.starts_with([' ', '\t']) => *folded += text.trim_end(),
                _ if has_room => headers.push(text.trim_end().into()),
                _ => {}
            }
        }
        Self { headers, content }
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        let mut pairs = self.headers.iter().filter_map(|line| line.split_once(':'));
        pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map_or("", |(_, value)| value.trim())
    }
}

/// A parameter that may be in pieces and percent-encoded, by RFC 2231, or in encoded words, as mail programs write it.
fn file_name(header: &str, key: &str) -> Option<String> {
    let in_charset = |label: &str, bytes: &[u8]| {
        encoding_rs::Encoding::for_label(label.as_bytes())
            .unwrap_or(encoding_rs::UTF_8)
            .decode(bytes)
            .0
            .into_owned()
    };
    let piece = |number| {
        parameter(header, &format!("{key}*{number}*")).or(parameter(header, &format!("{key}*{number}")))
    };
    let pieces: String =
        parameter(header, &format!("{key}*")).into_iter().chain((0..20).map_while(piece)).collect();
    if let [label, _language, encoded] = pieces.splitn(3, '\'').collect::<Vec<_>>()[..] {
        return Some(in_charset(label, &Vec::from_iter(percent_encoding::percent_decode_str(encoded))));
    }
    let written = if pieces.is_empty() { parameter(header, key)? } else { &pieces };
    let decoded = |word: &str| match word
        .strip_prefix("=?")?
        .strip_suffix("?=")?
        .splitn(3, '?')
        .collect::<Vec<_>>()[..]
    {
        [label, "B" | "b", text] => Some(in_charset(label, &STANDARD.decode(text).ok()?)),
        [label, _, text] => {
            Some(in_charset(label, &quoted_printable::decode(text.replace('_', "=20"), Robust).ok()?))
        }
        _ => None,
    };
    written.split_whitespace().map(decoded).collect::<Option<String>>().or(Some(written.into()))
}

/// Of a part that is cut short, as much as can be decoded.
pub fn decode(part: &[u8]) -> Result<Part, String> {
    let headed = Headed::of(part);
    let (header, content) = (|name| headed.header(name), headed.content);
    let bytes = match header("content-transfer-encoding").to_ascii_lowercase().as_str() {
        "" | "7bit" | "8bit" | "binary" => content.to_vec(),
        "base64" => {
            let letters: Vec<u8> =
                content.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
            STANDARD
                .decode(&letters)
                .or_else(|_| decode_start(&letters))
                .map_err(|_| "A part is no valid base64")?
        }
        "quoted-printable" => quoted_printable::decode(content, Robust).map_err(|error| error.to_string())?,
        _ => return Err("A part has an unknown Content-Transfer-Encoding".into()),
    };
    let name =
        file_name(header("content-disposition"), "filename").or(file_name(header("content-type"), "name"));
    let enclosure = Enclosure {
        content_id: printable(header("content-id").trim_matches(['<', '>'])).into_owned(),
        name: name.map(|name| printable(&name).into_owned()),
        bytes,
    };
    Ok(Part { enclosure, charset: charset(header("content-type")).map(String::from) })
}

/// Without padding, or ending partway through a group of four.
fn decode_start(letters: &[u8]) -> Result<Vec<u8>, base64::DecodeError> {
    let lenient = base64::engine::general_purpose::NO_PAD.with_decode_allow_trailing_bits(true);
    let whole = &letters[..letters.len() - usize::from(letters.len() % 4 == 1)];
    base64::engine::GeneralPurpose::new(&base64::alphabet::STANDARD, lenient).decode(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_keep_their_exact_bytes_and_a_cut_is_noticed() {
        let body = b"preamble\r\n--b\r\ncontent-type: text/xml\r\n\r\n<a/>\r\n--bb\r\n--b\r\nContent-ID: <x@y>\r\n\
            Content-Disposition: attachment;\r\n filename=\"a;b.pdf\"\r\nContent-Transfer-Encoding: BASE64\r\n\r\nAP8N\r\nCg==\r\n--b--\r\n";
        assert_eq!(
            Multipart::of("Multipart/Related; type=\"text/xml\"; boundary=\"b\"").unwrap().boundary,
            "b"
        );
        let Parts { parts, is_whole } = split(body, "b", 9);
        let [document, attachment] = [0, 1].map(|index| decode(parts[index]).unwrap().enclosure);
        assert!(is_whole && document.bytes == b"<a/>\r\n--bb");
        assert_eq!(
            (&*attachment.content_id, attachment.name.as_deref(), &attachment.bytes[..]),
            ("x@y", Some("a;b.pdf"), &b"\0\xff\r\n"[..])
        );
        for end in 0..body.len() - 2 {
            let cut = split(&body[..end], "b", 9);
            assert!(!cut.is_whole, "{end}");
            cut.parts.into_iter().for_each(|part| drop(decode(part)));
        }
    }
}
