//! The files that a mover makes on a shelf: reports, and drafts of copies.
//!
//! Another daemon may be making the same move. So each has drafts of its own, and a report that is
//! there is kept or replaced in one step, never removed first.

use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;

use foldhash::HashSet;

use crate::base::disk::DiskError;
use crate::folders::archive::pending::PendingMove;
use crate::folders::archive::shelf::ShelfFolder;
use crate::folders::disk::folder::{Folder, Piece};
use crate::folders::disk::names::{drafted_file, report_name};
use crate::order::queued::FileId;
use crate::store::Sha256;

/// On a local disk, this many new files are synced one by one, and the rest with their whole file
/// system. That call does not reach the server of a share.
const FEW_FILES: usize = 8;

type Tried<T> = Result<T, DiskError>;

#[derive(Default)]
pub struct Writer {
    files_begun: usize,
}

impl Writer {
    pub fn has_left_files_unsynced(&self) -> bool {
        self.files_begun > FEW_FILES
    }

    fn syncs_each_file_on(&self, shelf: &ShelfFolder) -> bool {
        !shelf.is_local() || !self.has_left_files_unsynced()
    }

    pub fn write_draft(&mut self, pending: &PendingMove, shelf: &ShelfFolder, piece: Piece) -> Tried<()> {
        self.files_begun += usize::from(piece.offset == 0);
        let is_synced = self.syncs_each_file_on(shelf);
        let draft = shelf.draft_name(pending.id);
        shelf.call(move |shelf| write_draft(shelf, &draft, &piece, is_synced))
    }

    pub fn write_report(&mut self, pending: &PendingMove, shelf: &ShelfFolder, name: &OsStr) -> Tried<()> {
        let Some(report) = Report::of(pending, shelf, name) else { return Ok(()) };
        self.files_begun += 1;
        let is_synced = self.syncs_each_file_on(shelf);
        shelf.call(move |shelf| report.write(shelf, is_synced))
    }

    /// The name for the file. A rejected file's report is written first, so that it never lacks one.
    pub fn name_with_report(&mut self, pending: &PendingMove, shelf: &ShelfFolder) -> Tried<OsString> {
        let planned = pending.planned_name().to_owned();
        if pending.report.is_none() {
            return Ok(planned);
        }
        if !shelf.has(&planned)? && self.write_report(pending, shelf, &planned).is_ok() {
            return Ok(planned);
        }
        let spare = pending.spare_name();
        self.write_report(pending, shelf, &spare)?;
        Ok(spare)
    }
}

/// For a file that lies under `name`, which may not be the name that its report was written for.
pub fn align_report(pending: &PendingMove, shelf: &ShelfFolder, name: &OsStr) -> Tried<()> {
    let Some(report) = Report::of(pending, shelf, name) else { return Ok(()) };
    let unused =
        if name == pending.planned_name() { pending.spare_name() } else { pending.planned_name().into() };
    shelf.call(move |shelf| {
        if !shelf.has(&report.name)? {
            report.write(shelf, true)?;
        }
        if !shelf.has(&unused)? {
            // One that stays is only litter.
            let _ = shelf.remove(&report_name(&unused));
        }
        Ok(())
    })
}

/// Removes what daemons that died had drafted for these files. A draft that stays is only litter.
pub fn sweep_drafts(shelf: &ShelfFolder, ids: HashSet<FileId>) {
    let _ = shelf.call(move |shelf| {
        let mut drafts = Vec::new();
        shelf.list(false, &mut |name, _| {
            if drafted_file(name).is_some_and(|id| ids.contains(&id)) {
                drafts.push(name.to_owned());
            }
        })?;
        drafts.iter().try_for_each(|draft| shelf.remove(draft))
    });
}

fn write_draft(shelf: &Folder, draft: &OsStr, piece: &Piece, is_synced: bool) -> Tried<()> {
    if piece.offset == 0 {
        shelf.remove(draft)?;
    }
    shelf.write(draft, piece, is_synced)
}

struct Report {
    name: OsString,
    draft: OsString,
    text: Piece,
}

impl Report {
    fn of(pending: &PendingMove, shelf: &ShelfFolder, file_name: &OsStr) -> Option<Self> {
        let text = Piece { offset: 0, bytes: pending.report.clone()?.into(), modified: None };
        Some(Self { name: report_name(file_name), draft: shelf.draft_name(pending.id), text })
    }

    fn write(&self, shelf: &Folder, is_synced: bool) -> Tried<()> {
        match shelf.write(&self.name, &self.text, is_synced) {
            Err(error) if error.cause.kind() == ErrorKind::AlreadyExists => self.keep_or_replace(shelf),
            written => written,
        }
    }

    fn keep_or_replace(&self, shelf: &Folder) -> Tried<()> {
        if let Ok(Some(there)) = shelf.open_file(&self.name)
            && there.stamp.size == self.text.bytes.len() as u64
            && there.digest().is_ok_and(|digest| digest == Sha256::of(&self.text.bytes))
            && there.handle.call(std::fs::File::sync_all).is_ok()
        {
            return Ok(());
        }
        write_draft(shelf, &self.draft, &self.text, true)?;
        shelf.replace(&self.name, &self.draft).inspect_err(|_| drop(shelf.remove(&self.draft)))
    }
}
