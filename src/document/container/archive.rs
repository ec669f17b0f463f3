//! ZIP and gzip, and the limits on all unpacking. A declared size may be false, so bytes are counted as they come.

use std::fmt::Display;
use std::io::{self, Cursor, ErrorKind, Read, Write};

use flate2::read::MultiGzDecoder;
use memchr::memmem;
use zip::ZipArchive;

use crate::base::say::Excerpt;
use crate::document::flaw::Flaw;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::FileType;

const MOST_MEMBERS: usize = 10_000;
const ENTRY_OF_DIRECTORY: &[u8] = b"PK\x01\x02";
const END_OF_DIRECTORY: &[u8] = b"PK\x05\x06";

/// A file as it comes out of a container.
pub struct Packed {
    /// Only a label. It is empty for a mail's own text, and for what has no name.
    pub name: String,
    pub content: Result<Vec<u8>, Box<Finding>>,
    /// What a mail says of it.
    pub charset: Option<String>,
    pub is_mail_text: bool,
}

impl Packed {
    pub fn new(name: impl Into<String>, content: Result<Vec<u8>, Box<Finding>>) -> Self {
        Self { name: name.into(), content, charset: None, is_mail_text: false }
    }
}

/// What one file may still unpack to, at any depth.
pub struct Allowance {
    most_bytes: u64,
    bytes_left: u64,
    members_left: usize,
    /// Then nothing of the file is taken.
    pub is_exceeded: bool,
}

impl Allowance {
    pub fn new(most_bytes: u64) -> Self {
        Self { most_bytes, bytes_left: most_bytes, members_left: MOST_MEMBERS, is_exceeded: false }
    }

    pub fn bytes_left(&self) -> u64 {
        self.bytes_left
    }

    pub fn members_left(&self) -> usize {
        self.members_left
    }

    pub fn exceeded(&mut self) -> Flaw {
        self.is_exceeded = true;
        let kind = FindingKind::UnpacksTooLarge { limit: bytesize::ByteSize(self.most_bytes).to_string() };
        Flaw::Malformed(Finding::error_of(kind).with([Remedy::SplitFile, Remedy::RaiseMaxFileSize]).into())
    }

    pub fn count_member(&mut self, bytes: u64) -> Result<(), Flaw> {
        let Some(members_left) = self.members_left.checked_sub(1) else {
            self.is_exceeded = true;
            return Err(too_many_members());
        };
        self.members_left = members_left;
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    /// The outer error is the allowance's, and the inner the member's own.
    fn unpack(&mut self, member: impl Read, into: &mut impl Write) -> Result<io::Result<()>, Flaw> {
        let mut bounded = member.take(self.bytes_left + 1);
        let copied = io::copy(&mut bounded, into);
        self.count_member(self.bytes_left + 1 - bounded.limit())?;
        Ok(copied.map(drop))
    }
}

fn too_many_members() -> Flaw {
    Flaw::Malformed(
        Finding::error_of(FindingKind::TooManyMembers { most: MOST_MEMBERS })
            .with([Remedy::SplitFile])
            .into(),
    )
}

pub fn damaged(what: FileType, why: &impl Display) -> Flaw {
    let kind = FindingKind::DamagedFile { what, detail: Excerpt::from(&why.to_string()) };
    Flaw::Malformed(Finding::error_of(kind).with([Remedy::MakeAnew]).into())
}

pub fn cut_short(what: FileType) -> Flaw {
    Flaw::Unfinished(Finding::error_of(FindingKind::FileEndsEarly { what }).with([Remedy::SendWhole]).into())
}

/// Its directory takes memory for each entry, so those are counted first.
pub fn open_zip(bytes: &[u8]) -> Result<ZipArchive<Cursor<&[u8]>>, Flaw> {
    const SHORTEST_END: usize = 22;
    let end = memmem::rfind(bytes, END_OF_DIRECTORY).filter(|end| bytes.len() - end >= SHORTEST_END);
    // An archive that lies unpacked in this one has an end too, and would be found in place of a missing one.
    let is_at_end = |end: &usize| {
        let comment = usize::from(u16::from_le_bytes([bytes[end + 20], bytes[end + 21]]));
        bytes.get(end + SHORTEST_END + comment..).is_some_and(|rest| memmem::find(rest, b"PK").is_none())
    };
    end.filter(is_at_end).ok_or_else(|| cut_short(FileType::Zip))?;
    if memmem::find_iter(bytes, ENTRY_OF_DIRECTORY).nth(2 * MOST_MEMBERS).is_some() {
        return Err(too_many_members());
    }
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(FileType::Zip, &error))?;
    if zip.offset() > 0 { Err(cut_short(FileType::Zip)) } else { Ok(zip) }
}

pub fn unzip(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Packed>, Flaw> {
    let mut zip = open_zip(bytes)?;
    // The library keeps only the last of them.
    let directory = bytes.get(zip.central_directory_start() as usize..).unwrap_or_default();
    if memmem::find_iter(directory, ENTRY_OF_DIRECTORY).count() > zip.len() {
        return Err(Flaw::Malformed(
            Finding::error_of(FindingKind::SameNameTwice).with([Remedy::MakeAnew]).into(),
        ));
    }
    let mut members = Vec::new();
    for index in 0..zip.len() {
        let name = zip.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned();
        let is_locked = zip.by_index_raw(index).is_ok_and(|member| member.encrypted());
        let mut content = Vec::new();
        let unpacked = match zip.by_index(index) {
            Ok(member) => allowance.unpack(member, &mut content)?.map_err(|error| error.to_string()),
            Err(error) => allowance.count_member(0).map(|()| Err(error.to_string()))?,
        };
        let is_folder = name.ends_with(['/', '\\']) && content.is_empty();
        let content = match unpacked {
            Ok(()) if is_folder => continue,
            Ok(()) => Ok(content),
            Err(_) if is_locked => {
                Err(Finding::error_of(FindingKind::LockedMember).with([Remedy::Decrypt]).into())
            }
            Err(why) => Err(damaged(FileType::Zip, &why).finding().clone().into()),
        };
        members.push(Packed::new(name, content));
    }
    Ok(members)
}

/// Counts what a workbook unpacks to, and keeps nothing.
pub fn measure_zip(bytes: &[u8], allowance: &mut Allowance) -> Result<(), Flaw> {
    let mut zip = open_zip(bytes)?;
    for index in 0..zip.len() {
        let part = zip.by_index(index).map_err(|error| damaged(FileType::Workbook, &error))?;
        allowance.unpack(part, &mut io::sink())?.map_err(|error| damaged(FileType::Workbook, &error))?;
    }
    Ok(())
}

pub fn gunzip(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Packed>, Flaw> {
    let mut content = Vec::new();
    match allowance.unpack(MultiGzDecoder::new(bytes), &mut content)? {
        Ok(()) => Ok(vec![Packed::new("", Ok(content))]),
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(cut_short(FileType::Gzip)),
        Err(error) => Err(damaged(FileType::Gzip, &error)),
    }
}
