//! Bytes to text. A byte-order mark decides; then the source's setting; then the declaration.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::edi::charset;
use super::flaw::Flaw;
use crate::base::say::Excerpt;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

pub struct Decoded<'a> {
    /// The text, with U+FFFD for whatever could not be decoded.
    pub text: Cow<'a, str>,
    /// Why the text cannot be parsed.
    pub flaw: Option<Flaw>,
    /// What to say about the encoding if the document is whole.
    pub remark: Option<Finding>,
}

/// The encoding that `label` names, in the spellings of the web, Windows and Python.
pub fn by_label(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase();
    let known = match label.as_str() {
        "cp932" | "shift-jis" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        "utf-8-sig" => "utf-8",
        "utf16" => "utf-16",
        other => other,
    };
    let spellings = [known.to_owned(), known.replace('_', "-"), known.replace(['-', '_'], "")];
    spellings.iter().find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))
}

/// `text` as the bytes of a file, with a declaration that says what they are.
pub fn as_utf8(mut text: String) -> Vec<u8> {
    if let Some(label) = declared_label(&text) {
        text.replace_range(label, "UTF-8");
    } else if !text.is_ascii() {
        for label in charset::labels(text.as_bytes()).collect::<Vec<_>>() {
            text.replace_range(label, charset::UNICODE);
        }
    }
    text.into_bytes()
}

pub fn decode<'a>(bytes: &'a [u8], setting: Option<&'static Encoding>) -> Decoded<'a> {
    // Each EDIFACT interchange declares its own.
    let mut starts: Vec<_> = charset::labels(bytes).skip(1).map(|label| label.start - "UNB+".len()).collect();
    if starts.is_empty() || bytes.is_ascii() || Encoding::for_bom(bytes).is_some() {
        return decode_one(bytes, setting);
    }
    starts.insert(0, 0);
    starts.push(bytes.len());
    let mut whole = Decoded { text: "".into(), flaw: None, remark: None };
    for Decoded { text, flaw, remark } in
        starts.windows(2).map(|two| decode_one(&bytes[two[0]..two[1]], setting))
    {
        whole.text.to_mut().push_str(&text);
        whole.flaw = whole.flaw.or(flaw);
        whole.remark = whole.remark.or(remark);
    }
    whole
}

fn decode_one<'a>(bytes: &'a [u8], setting: Option<&'static Encoding>) -> Decoded<'a> {
    let (proven, body) = prove(bytes);
    let head = match proven {
        Some(wide) if is_wide(wide) => wide.decode_without_bom_handling(&body[..body.len().min(2048)]).0,
        _ => String::from_utf8_lossy(&body[..declaration_end(body)]),
    };
    let label_at = declared_label(&head);
    let of_edifact = || {
        str::from_utf8(&body[charset::labels(body).next()?])
            .ok()
            .filter(|label| charset::by_label(label).is_some())
    };
    let label = label_at.clone().map(|at| &head[at]).or_else(of_edifact);
    let declared = label.and_then(|label| match label {
        "UTF-8" | "utf-8" => Some(UTF_8),
        _ => charset::by_label(label).or_else(|| by_label(label)),
    });
    let says_ascii = label.is_some_and(|label| label.to_ascii_lowercase().ends_with("ascii"));
    // Text in which the declaration can be read one byte to a letter is not UTF-16.
    let legacy = declared.filter(|&declared| declared != UTF_8 && !is_wide(declared) && !says_ascii);
    let is_utf8 = || str::from_utf8(body).is_ok();
    let encoding = match (proven, setting.filter(|&setting| !is_wide(setting)), legacy) {
        (Some(proven), ..) => proven,
        (None, Some(_), None) if is_utf8() => UTF_8,
        (None, setting, legacy) => setting.or(legacy).unwrap_or(UTF_8),
    };

    let (text, first_bad) = transcode(body, encoding);
    let label_at = label_at.filter(|at| text.get(at.clone()).is_some()).unwrap_or_default();
    let label = label.map(Excerpt::from);
    // Inside a shift sequence of ISO-2022-JP, NULs decode as bad bytes.
    let undecoded_hole =
        first_bad.as_ref().filter(|_| !is_wide(encoding) && body.contains(&0)).map(|bad| bad.in_text);
    let hole = memchr::memchr(0, text.as_bytes()).or(undecoded_hole);
    let flaw = if is_utf32(bytes) {
        Some(refusal(0..0, FindingKind::Utf32))
    } else if let Some(at) = hole {
        Some(Flaw::unfinished(at..at + 1, FindingKind::HasHoles))
    } else if text.trim().is_empty() {
        Some(Flaw::unfinished(0..0, FindingKind::Empty))
    } else if let (Some(label), None, None, None) = (&label, declared, proven, setting) {
        Some(refusal(label_at.clone(), FindingKind::UnknownEncoding { label: label.clone() }))
    } else {
        first_bad.map(|bad| bad.flaw(bytes, encoding))
    };

    let remark = label.filter(|_| setting.is_none() || proven.is_some()).and_then(|label| {
        let agrees =
            declared.is_some_and(|declared| declared == encoding || is_wide(declared) && is_wide(encoding));
        if !(agrees || says_ascii && body.is_ascii()) {
            let kind = FindingKind::WrongEncodingLabel { label, encoding: encoding.name().into() };
            Some(Finding::warning_of(kind).with([Remedy::DeclareEncoding]))
        } else if encoding.is_single_byte() && !body.is_ascii() && is_utf8() {
            let finding = Finding::error_of(FindingKind::LooksLikeUtf8 { label });
            Some(finding.with([Remedy::CorrectDeclaration, Remedy::DecideEncoding]))
        } else {
            None
        }
    });
    Decoded { text, flaw, remark: remark.map(|finding| finding.at(label_at)) }
}

fn refusal(at: Range<usize>, kind: FindingKind) -> Flaw {
    Flaw::Malformed(Finding::error_of(kind).at(at).with([Remedy::SaveAsUtf8, Remedy::NameEncoding]).into())
}

fn is_wide(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

fn is_utf32(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xFF\xFE\0\0<\0\0\0") || bytes.starts_with(b"\0\0\xFE\xFF\0\0\0<")
}

/// The encoding that the first bytes prove, and the bytes after any marks.
fn prove(bytes: &[u8]) -> (Option<&'static Encoding>, &[u8]) {
    if let Some((encoding, length)) = Encoding::for_bom(bytes) {
        // Joining files or saving twice can repeat the mark.
        let marks = bytes.chunks(length).take_while(|chunk| *chunk == &bytes[..length]).count();
        return (Some(encoding), &bytes[marks * length..]);
    }
    let opens = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match *bytes {
        [first, 0, 1..=255, 0, ..] if opens(first) => (Some(UTF_16LE), bytes),
        [0, first, 0, 1..=255, ..] if opens(first) => (Some(UTF_16BE), bytes),
        _ => (None, bytes),
    }
}

fn declaration_end(body: &[u8]) -> usize {
    if body.trim_ascii_start().starts_with(b"<?xml") { memchr::memchr(b'>', body).unwrap_or(0) } else { 0 }
}

fn declared_label(head: &str) -> Option<Range<usize>> {
    let head = head.split('>').next().filter(|head| head.split_whitespace().next() == Some("<?xml"))?;
    let value = head.split_once("encoding")?.1.trim_start().strip_prefix('=')?.trim_start();
    let quote = value.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    let start = head.len() - value.len() + 1;
    Some(start..start + value[1..].find(quote)?)
}

/// The first bytes that could not be decoded.
struct BadBytes {
    /// Where they start, counted back from the end of the file.
    from_end: usize,
    in_text: usize,
    /// Whether they are only the start of a character that the file's end cut off.
    cut_off: bool,
}

impl BadBytes {
    fn flaw(self, bytes: &[u8], encoding: &'static Encoding) -> Flaw {
        let at = self.in_text..self.in_text + char::REPLACEMENT_CHARACTER.len_utf8();
        if self.cut_off || matches!(bytes, [0xFF] | [0xFE]) {
            return Flaw::unfinished(at, FindingKind::EndsInCharacter);
        }
        let offset = bytes.len().saturating_sub(self.from_end.max(1));
        let byte = format!("0x{:02X}", bytes[offset]);
        refusal(at, FindingKind::BadByte { byte, offset, encoding: encoding.name().into() })
    }
}

fn transcode<'a>(body: &'a [u8], encoding: &'static Encoding) -> (Cow<'a, str>, Option<BadBytes>) {
    if (encoding == UTF_8 || encoding.is_ascii_compatible() && body.is_ascii())
        && let Ok(text) = str::from_utf8(body)
    {
        return (text.into(), None);
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut first_bad) = (String::with_capacity(body.len() / 2 + 16), None);
    let (mut rest, mut at_end) = (body, false);
    let mut piece = "\0".repeat(4096);
    loop {
        let (result, read, written) = decoder.decode_to_str_without_replacement(rest, &mut piece, at_end);
        text.push_str(&piece[..written]);
        rest = &rest[read..];
        match result {
            DecoderResult::InputEmpty if at_end => return (text.into(), first_bad),
            // What the decoder still holds now is an unfinished character.
            DecoderResult::InputEmpty => at_end = true,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, read_after) => {
                let from_end = rest.len() + usize::from(length) + usize::from(read_after);
                first_bad.get_or_insert(BadBytes { from_end, in_text: text.len(), cut_off: at_end });
                text.push(char::REPLACEMENT_CHARACTER);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{SHIFT_JIS, WINDOWS_1250, WINDOWS_1252};

    fn declaring(label: &str, body: &[u8]) -> Vec<u8> {
        [format!("<?xml version='1.0' encoding='{label}'?><a>").as_bytes(), body, b"</a>"].concat()
    }

    fn verdict(bytes: &[u8], setting: Option<&'static Encoding>) -> (String, Option<String>) {
        let decoded = decode(bytes, setting);
        let finding = decoded.flaw.map(|(Flaw::Malformed(finding) | Flaw::Unfinished(finding))| *finding);
        let inner = decoded.text.split(['<', '>']).nth_back(2).unwrap_or_default().to_owned();
        (inner, finding.or(decoded.remark).map(|finding| finding.code))
    }

    #[test]
    fn a_declared_legacy_encoding_is_read() {
        let japanese = SHIFT_JIS.encode("株式会社").0;
        assert_eq!(verdict(&declaring("Shift_JIS", &japanese), None), ("株式会社".into(), None));
        assert_eq!(verdict(&declaring("latin-1", b"\xe9\x80"), None), ("é€".into(), None));
    }

    #[test]
    fn proof_beats_the_declaration_with_a_warning() {
        let warned = ("é".into(), Some("wrong-encoding-label".into()));
        assert_eq!(verdict(&declaring("utf-16", "é".as_bytes()), None), warned);
        let marked = [b"\xEF\xBB\xBF", &declaring("ISO-8859-1", "é".as_bytes())[..]].concat();
        assert_eq!(verdict(&marked, None), warned);
    }

    #[test]
    fn doubt_is_refused_until_the_setting_decides() {
        for (bytes, setting) in [
            (declaring("UTF-8", b"\xe9"), WINDOWS_1252),
            (declaring("ISO-8859-1", "é".as_bytes()), UTF_8),
            (declaring("klingon", b"\xe9"), WINDOWS_1250),
        ] {
            assert_eq!(verdict(&bytes, None).1.as_deref(), Some("bad-encoding"));
            assert_eq!(verdict(&bytes, Some(setting)), ("é".into(), None));
        }
    }

    #[test]
    fn the_setting_does_not_garble_a_true_utf8_file() {
        assert_eq!(verdict(&declaring("UTF-8", "é".as_bytes()), Some(WINDOWS_1252)), ("é".into(), None));
    }

    #[test]
    fn a_bad_byte_is_named() {
        let Some(Flaw::Malformed(finding)) = decode(b"<a>M\xfcller</a>", None).flaw else { panic!() };
        assert_eq!(finding.message, "The byte 0xFC, at offset 4, is not valid UTF-8");
    }
}
