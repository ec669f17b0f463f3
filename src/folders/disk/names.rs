//! The names that files get on their way to a shelf, which is the archive or the folder of rejected files.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::disk::AtomicFile;
use crate::order::queued::FileId;
use crate::store::Outcome;

/// A file's path below its drop folder.
pub type Name = Arc<OsStr>;

const MAX_NAME_BYTES: usize = 255;
const REPORT_ENDING: &str = ".errors.txt";
/// A file that turned out not to be the one committed goes back to its folder under this prefix,
/// since its own name may be taken again. It is then read whatever the source's filters say.
const RETAKE_PREFIX: &str = ".orderdrop-retake-";
/// A file on its way to another file system is first put beyond its sender's reach.
const LEAVING_PREFIX: &str = ".orderdrop-leaving-";

pub fn leaving_name(from: &OsStr, id: FileId) -> OsString {
    Path::new(from).with_file_name(format!("{LEAVING_PREFIX}{id}")).into()
}

/// `maker` tells one daemon's draft for a file from another's.
pub fn draft_name(id: FileId, maker: &str) -> OsString {
    format!("{}{id}-{maker}", AtomicFile::DRAFT_PREFIX).into()
}

/// The file that this is a draft for, by any daemon. Those of earlier releases name no maker.
pub fn drafted_file(name: &OsStr) -> Option<FileId> {
    name.to_str()?.strip_prefix(AtomicFile::DRAFT_PREFIX)?.split('-').next()?.parse().ok()
}

pub fn retake_name(senders: &Path, id: FileId) -> OsString {
    let mut name = OsString::from(format!("{RETAKE_PREFIX}{id}-"));
    name.push(fitted_within(senders.file_name().unwrap_or_default(), "", MAX_NAME_BYTES - name.len()));
    senders.with_file_name(name).into()
}

/// `name` without what Windows, FAT and exFAT forbid in one.
pub fn safe_anywhere(name: &OsStr) -> OsString {
    let is_forbidden =
        |c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER || r#""*:<>?\|"#.contains(c);
    name.to_string_lossy().replace(is_forbidden, "_").trim_end_matches(['.', ' ']).into()
}

pub fn report_name(name: &OsStr) -> OsString {
    [name, REPORT_ENDING.as_ref()].join(OsStr::new(""))
}

pub fn is_report(name: &OsStr) -> bool {
    name.as_bytes().ends_with(REPORT_ENDING.as_bytes())
}

fn retaken(name: &OsStr) -> Option<&OsStr> {
    let last = name.as_bytes().rsplit(|&byte| byte == b'/').next()?;
    let numbered = last.strip_prefix(RETAKE_PREFIX.as_bytes())?;
    let own = numbered.splitn(2, |&byte| byte == b'-').nth(1)?;
    (!matches!(own, b"" | b"." | b"..")).then_some(OsStr::from_bytes(own))
}

pub fn is_retake(name: &OsStr) -> bool {
    retaken(name).is_some()
}

/// The name that the sender gave the file.
pub fn senders_name(name: &OsStr) -> PathBuf {
    retaken(name).map_or(name.into(), |own| Path::new(name).with_file_name(own))
}

/// `name` with `mark` before its ending, cut so that it and its report fit in a folder.
pub fn fitted(name: &OsStr, mark: &str, outcome: Outcome) -> OsString {
    fitted_within(
        name,
        mark,
        MAX_NAME_BYTES - if outcome == Outcome::Rejected { REPORT_ENDING.len() } else { 0 },
    )
}

fn fitted_within(name: &OsStr, mark: &str, room: usize) -> OsString {
    const LONGEST_ENDING: usize = 10;
    let name = name.as_bytes();
    let point =
        name.iter().rposition(|&byte| byte == b'.').filter(|point| name.len() - point <= LONGEST_ENDING);
    let (stem, ending) = name.split_at(point.unwrap_or(name.len()));
    let mut kept = stem.len().min(room - mark.len() - ending.len());
    while kept > 1 && stem.get(kept).is_some_and(|byte| byte & 0xC0 == 0x80) {
        kept -= 1;
    }
    OsString::from_vec([&stem[..kept], mark.as_bytes(), ending].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_is_cut_between_characters_and_keeps_its_ending() {
        let name = fitted(OsStr::new(&("é".repeat(125) + "x.xml")), ".17", Outcome::Rejected);
        assert_eq!(name, OsStr::new(&("é".repeat(118) + ".17.xml")));
        assert!(report_name(&name).len() <= MAX_NAME_BYTES);
    }

    #[test]
    fn a_file_that_is_taken_again_keeps_its_senders_name() {
        let once = retake_name(Path::new("in/a-1.xml"), 7);
        let twice = retake_name(&senders_name(&once), 8);
        assert_eq!(twice, "in/.orderdrop-retake-8-a-1.xml");
        assert_eq!(senders_name(&twice), Path::new("in/a-1.xml"));
    }

    #[test]
    fn a_safe_name_has_nothing_that_windows_forbids() {
        assert_eq!(safe_anywhere(OsStr::from_bytes(b"12:30 M\xfcller?.xml.")), "12_30 M_ller_.xml");
    }
}
