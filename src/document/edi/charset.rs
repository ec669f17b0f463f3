//! The character set that an EDIFACT interchange declares in its UNB.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

/// UNOA and UNOB are left out, since senders put any characters under them.
const SETS: [(&str, &str); 11] = [
    ("UNOC", "iso-8859-1"),
    ("UNOD", "iso-8859-2"),
    ("UNOE", "iso-8859-5"),
    ("UNOF", "iso-8859-7"),
    ("UNOG", "iso-8859-3"),
    ("UNOH", "iso-8859-4"),
    ("UNOI", "iso-8859-6"),
    ("UNOJ", "iso-8859-8"),
    ("UNOK", "iso-8859-9"),
    (UNICODE, "utf-8"),
    ("UNOY", "utf-8"),
];
pub const UNICODE: &str = "UNOW";

pub fn by_label(label: &str) -> Option<&'static Encoding> {
    let (_, name) = SETS.iter().find(|(known, _)| known.eq_ignore_ascii_case(label))?;
    Encoding::for_label(name.as_bytes())
}

/// Where each interchange of a file names its set. Anything but EDIFACT has none.
pub fn labels(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let start = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
    let searched = if start.starts_with(b"UN") { bytes } else { &[] };
    let labels =
        memchr::memmem::find_iter(searched, "UNB").map(|at| at + "UNB+".len()..at + "UNB+UNOC".len());
    labels
        .filter(|at| bytes.get(at.clone()).is_some_and(|label| label.starts_with(b"UNO") && label.is_ascii()))
}

/// The first set that can hold `text`: the wanted one, Latin-1, or Unicode.
pub fn fit_for<'l>(text: &str, wanted: &'l str) -> &'l str {
    let fits =
        |label: &&str| text.is_ascii() || by_label(label).is_some_and(|encoding| !encoding.encode(text).2);
    [wanted, "UNOC"].into_iter().find(fits).unwrap_or(UNICODE)
}

/// EDIFACT in the set that it declares. X12 declares none, and is written in `setting` if it fits.
pub fn encode(text: &str, setting: Option<&'static Encoding>) -> Vec<u8> {
    let declared = labels(text.as_bytes()).next().map(|at| by_label(&text[at]).unwrap_or(UTF_8));
    let (bytes, _, is_unfit) = declared.or(setting).unwrap_or(UTF_8).encode(text);
    if is_unfit { text.into() } else { bytes.into_owned() }
}
