//! Reading each member of a container that may be an order.

use super::archive::{self, Allowance, Packed};
use super::{mail, pdf};
use crate::base::text::{brief, printable};
use crate::document::flaw::Flaw;
use crate::document::foreign;
use crate::document::reading::{Member, Reading, Shape};
use crate::order::check::aside::Aside;
use crate::order::check::finding::{Finding, Findings};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::FileType;

const MOST_DEPTH: usize = 3;

pub fn is_container(what: &FileType) -> bool {
    matches!(what, FileType::Zip | FileType::Gzip | FileType::Mail | FileType::Pdf)
}

/// How what is no container is read.
pub trait Documents {
    /// `None` if it can be no order. The bytes are those that were read, which a `charset` may have altered.
    fn read_member(&self, name: &str, bytes: Vec<u8>, charset: Option<&str>) -> Option<(Vec<u8>, Reading)>;
}

pub fn read(bytes: &[u8], what: FileType, most_bytes: u64, documents: &dyn Documents) -> Reading {
    let mut opener = Opener { allowance: Allowance::new(most_bytes), documents };
    opener.open(bytes, what, "", 1).unwrap_or_else(Reading::flawed)
}

fn unpack(bytes: &[u8], what: &FileType, allowance: &mut Allowance) -> Result<Vec<Packed>, Flaw> {
    match what {
        FileType::Gzip => archive::gunzip(bytes, allowance),
        FileType::Mail => mail::parts(bytes, allowance),
        FileType::Pdf => pdf::embedded_files(bytes, allowance),
        _ => archive::unzip(bytes, allowance),
    }
}

/// Whether `is_sought` holds of any file in it, or could of one that cannot be unpacked.
pub fn may_hold(bytes: &[u8], what: &FileType, most_bytes: u64, is_sought: &dyn Fn(Vec<u8>) -> bool) -> bool {
    let mut allowance = Allowance::new(most_bytes);
    let mut ahead = vec![(bytes.to_vec(), what.clone())];
    while let Some((bytes, what)) = ahead.pop() {
        // A PDF that cannot be opened is still searched as it is.
        let all = match unpack(&bytes, &what, &mut allowance) {
            Ok(all) => all,
            Err(_) if what == FileType::Pdf && !allowance.is_exceeded => continue,
            Err(_) => return true,
        };
        for Packed { content, .. } in all {
            let Ok(member) = content else { return true };
            match foreign::binary_type(&member).filter(is_container) {
                Some(what) => ahead.push((member, what)),
                None if is_sought(member) => return true,
                None => {}
            }
        }
    }
    false
}

struct Opener<'d> {
    allowance: Allowance,
    documents: &'d dyn Documents,
}

impl Opener<'_> {
    fn open(&mut self, bytes: &[u8], what: FileType, own_name: &str, depth: usize) -> Result<Reading, Flaw> {
        if depth > MOST_DEPTH {
            let finding = Finding::error_of(FindingKind::PackedTooDeep { most: MOST_DEPTH });
            return Err(Flaw::Malformed(finding.with([Remedy::Unpack]).into()));
        }
        let all = unpack(bytes, &what, &mut self.allowance)?;
        let (mut members, mut findings) = (Vec::new(), Findings::default());
        for mut packed in all {
            if what == FileType::Gzip {
                packed.name = own_name.trim_end_matches(".gz").into();
            }
            members.extend(self.read_packed(packed, depth, &mut findings)?);
        }
        if members.is_empty() && !findings.has_errors() {
            findings.push(
                Finding::error_of(FindingKind::NothingInside { what: what.clone() })
                    .with([Remedy::SendAsXml]),
            );
        }
        let shape = if what == FileType::Mail && mail::may_grow(bytes) { Shape::Open } else { Shape::Whole };
        Ok(Reading {
            members,
            findings: findings.into_vec(),
            shape,
            is_container: true,
            ..Reading::default()
        })
    }

    /// `None` if it is skipped or cannot be unpacked, which `findings` are told.
    fn read_packed(
        &mut self,
        packed: Packed,
        depth: usize,
        findings: &mut Findings,
    ) -> Result<Option<Member>, Flaw> {
        let name = printable(&packed.name[..packed.name.floor_char_boundary(255)]).into_owned();
        let bytes = match packed.content {
            Ok(bytes) => bytes,
            Err(mut finding) => {
                finding.add_aside(Aside::InMember { name: brief(&name) });
                findings.push(*finding);
                return Ok(None);
            }
        };
        let read = match foreign::binary_type(&bytes) {
            _ if packed.is_mail_text || name.split('/').any(|folder| folder == "__MACOSX") => None,
            Some(what) if is_container(&what) => {
                self.read_container(&bytes, what, &name, depth + 1)?.map(|reading| (bytes, reading))
            }
            what => {
                if what == Some(FileType::Workbook)
                    && let Err(flaw) = archive::measure_zip(&bytes, &mut self.allowance)
                    && self.allowance.is_exceeded
                {
                    return Err(flaw);
                }
                self.documents.read_member(&name, bytes, packed.charset.as_deref())
            }
        };
        if read.is_none() {
            let kind = if packed.is_mail_text {
                FindingKind::MailTextSkipped
            } else {
                FindingKind::MemberSkipped { name: (&name).into() }
            };
            findings.push(Finding::warning_of(kind));
        }
        Ok(read.map(|(bytes, reading)| Member { name, bytes, reading }))
    }

    /// `None` for a PDF that is only to be looked at, and so may lie at any depth.
    fn read_container(
        &mut self,
        bytes: &[u8],
        what: FileType,
        name: &str,
        depth: usize,
    ) -> Result<Option<Reading>, Flaw> {
        if what == FileType::Pdf {
            let mut trial = Allowance::new(self.allowance.bytes_left());
            if pdf::embedded_files(bytes, &mut trial).is_ok_and(|embedded| embedded.is_empty()) {
                return Ok(None);
            }
        }
        match self.open(bytes, what, name, depth) {
            Err(flaw) if self.allowance.is_exceeded => Err(flaw),
            opened => Ok(Some(opened.unwrap_or_else(Reading::flawed))),
        }
    }
}
