//! Writing to files: an order into a folder, or lines of history to the end of a file.

use std::fs::OpenOptions;
use std::io::Write;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use super::Verdict;
use crate::base::disk::{self, AtomicFile, DiskError, Doing};
use crate::fulfilment::ledger::Lease;
use crate::output::export;
use crate::settings::PayloadFormat;

async fn blocking(work: impl FnOnce() -> Result<(), DiskError> + Send + 'static) -> Result<(), String> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| error.to_string())?
        .map_err(|error| error.to_string())
}

/// The name is the same on every attempt, and nothing in it is the sender's text.
pub async fn write_order(dir: &Path, format: PayloadFormat, lease: &Lease, key: &str) -> Verdict {
    let (dir, order) = (dir.to_owned(), lease.order.clone());
    let name = format!("{}-{:08}-{key}", if lease.lane.undo { "undo" } else { "order" }, order.seq);
    let written = blocking(move || {
        let (bytes, format) = export::one_order(&order, format).doing("write an order to", &dir)?;
        disk::make_folder(&dir)?;
        AtomicFile::holding(&dir.join(name).with_extension(format.extension()), 0o666, &bytes)?.replace()
    });
    written.await.map_or_else(Verdict::later, |()| Verdict::DONE)
}

/// The file is opened anew each time, so it can be rotated.
pub async fn append(path: PathBuf, lines: String) -> Result<(), String> {
    blocking(move || {
        disk::make_folder(disk::parent(&path))?;
        let appended =
            OpenOptions::new().read(true).append(true).create(true).mode(0o640).open(&path).and_then(
                |mut file| {
                    // A full disk or a power cut can leave half a line, which must not spoil the next.
                    let mut last = [b'\n'];
                    file.metadata()?
                        .len()
                        .checked_sub(1)
                        .map(|end| file.read_exact_at(&mut last, end))
                        .transpose()?;
                    file.write_all([if last == *b"\n" { "" } else { "\n" }, &lines].concat().as_bytes())?;
                    file.sync_data()
                },
            );
        appended.doing("write", &path).and_then(|()| disk::sync_folder(disk::parent(&path)))
    })
    .await
}
