//! The files that a mover makes on a shelf: reports, and drafts of copies.

use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;

use crate::base::disk::DiskError;
use crate::folders::folder::Piece;
use crate::folders::names::report_name;
use crate::folders::pending::PendingMove;
use crate::folders::shelf::ShelfFolder;

/// On a local disk, this many new files are synced one by one, and the rest with their whole file
/// system. That call does not reach the server of a share.
const FEW_FILES: usize = 8;

#[derive(Default)]
pub struct Writer {
    files_begun: usize,
}

impl Writer {
    pub fn has_left_files_unsynced(&self) -> bool {
        self.files_begun > FEW_FILES
    }

    pub fn write(&mut self, shelf: &ShelfFolder, name: OsString, piece: Piece) -> Result<(), DiskError> {
        self.files_begun += usize::from(piece.offset == 0);
        let is_synced = !shelf.is_local() || !self.has_left_files_unsynced();
        shelf.call(move |shelf| {
            let written = shelf.write(&name, &piece, is_synced);
            if written.as_ref().is_err_and(|error| error.cause.kind() != ErrorKind::NotFound) {
                let _ = shelf.remove(&name);
            }
            written
        })
    }

    pub fn write_report(
        &mut self,
        pending: &PendingMove,
        shelf: &ShelfFolder,
        name: &OsStr,
    ) -> Result<(), DiskError> {
        let Some(report) = &pending.report else { return Ok(()) };
        self.write(shelf, report_name(name), Piece::whole(report))
    }

    /// The name for the file. A rejected file's report is written first, so that it never lacks one.
    pub fn name_with_report(
        &mut self,
        pending: &PendingMove,
        shelf: &ShelfFolder,
    ) -> Result<OsString, DiskError> {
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

/// A file may end under another name than its report was written for, or under none. This gives it
/// its report where it lies, and takes away one that lies beside no file.
pub fn align_report(
    pending: &PendingMove,
    shelf: &ShelfFolder,
    spare_was_used: bool,
) -> Result<(), DiskError> {
    let Some(report) = &pending.report else { return Ok(()) };
    let report = Piece::whole(report);
    let names =
        [(pending.planned_name().to_owned(), !spare_was_used), (pending.spare_name(), spare_was_used)];
    shelf.call(move |shelf| {
        for (name, is_used) in names {
            let its_report = report_name(&name);
            if !shelf.has(&name)? {
                // One that stays is only litter.
                let _ = shelf.remove(&its_report);
            } else if is_used && !shelf.has(&its_report)? {
                shelf.write(&its_report, &report, true)?;
            }
        }
        Ok(())
    })
}
