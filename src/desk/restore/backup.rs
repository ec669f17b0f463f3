//! The SQLite queue as a file.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::catch_up::pause_all;
use crate::base::calendar::Timestamp;
use crate::base::disk::{self, AtomicFile, DiskError, Doing};
use crate::base::fault;
use crate::settings::Settings;
use crate::store::verify::{Flaws, verify};
use crate::store::{self, QUEUE_FILE, Store, StoreError};

const FORMER_QUEUE: &str = "queue.before-restore-";

/// A copy with flaws is kept all the same, since it may be the best that there is.
pub fn back_up(store: &mut Store, path: &Path) -> store::Result<Flaws> {
    let copy = AtomicFile::create(path, 0o600)?;
    store.copy_to_file(copy.draft_path())?;
    let flaws =
        verify(&mut Store::of_copy(copy.draft_path())?).map_err(|error| about(store.place(), error))?;
    copy.keep_new()?;
    Ok(flaws)
}

/// The draft's name would mean nothing to a person.
fn about(place: &str, error: StoreError) -> StoreError {
    match error {
        StoreError::Failed { cause, .. } => StoreError::Failed { place: place.into(), cause },
        other => other,
    }
}

/// Returns the backup's flaws, and where the present queue is now if there was one.
pub fn put_in_place(settings: &Settings, backup: &Path) -> store::Result<(Flaws, Option<PathBuf>)> {
    let queue = settings.data_dir.join(QUEUE_FILE);
    let copy = AtomicFile::create(&queue, 0o640)?;
    Store::to_read(backup)?.copy_to_file(copy.draft_path())?;
    let mut store = Store::of_copy(copy.draft_path())?;
    let flaws = verify(&mut store).map_err(|error| about(&backup.display().to_string(), error))?;
    pause_all(&mut store, settings)?;
    drop(store);

    let former = former_queue(&settings.data_dir, Timestamp::now());
    for ending in ["db", "db-wal", "db-shm"] {
        let path = queue.with_extension(ending);
        match fs::rename(&path, former.with_extension(ending)) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            renamed => renamed.doing("move", &path)?,
        }
    }
    disk::sync_folder(&settings.data_dir)?;
    fault::point("set aside");
    copy.keep_new()?;
    Ok((flaws, former.exists().then_some(former)))
}

/// The queues that restores have replaced, with their logs; the latest first.
pub fn former_queues(data_dir: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(data_dir).into_iter().flatten().flatten();
    let ours = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(FORMER_QUEUE));
    let mut paths: Vec<_> = ours.map(|entry| entry.path()).collect();
    paths.sort_by(|one, other| other.cmp(one));
    paths
}

pub fn delete_former_queues(data_dir: &Path, replaced_before: Timestamp) -> Result<(), DiskError> {
    let first_to_keep = former_queue(data_dir, replaced_before).with_extension("");
    for path in former_queues(data_dir).into_iter().filter(|path| *path < first_to_keep) {
        fs::remove_file(&path).doing("remove", &path)?;
    }
    Ok(())
}

/// These names sort by time.
fn former_queue(data_dir: &Path, replaced_at: Timestamp) -> PathBuf {
    data_dir.join(format!("{FORMER_QUEUE}{}.db", replaced_at.to_string().replace([':', '.'], "-")))
}
