//! Which queue a drop folder belongs to, so that a copy of the queue does not take the live one's files.
//!
//! The mark is an extended attribute of the folder, which no sender sees. Where none can be set, there is no such guard.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{XattrFlags, getxattr, setxattr};
use serde::{Deserialize, Serialize};

use crate::base::text::{hex, printable};
use crate::settings::{Settings, Source};
use crate::store::{QUEUE_FILE, Sha256};

#[derive(PartialEq, Serialize, Deserialize)]
struct Mark {
    id: String,
    /// An SQLite queue's, by which a copy of that whole folder is told from it.
    data_dir: Option<PathBuf>,
    place: String,
}

impl Mark {
    fn new(settings: &Settings, id: &str) -> Self {
        let data_dir = settings.postgres.is_none().then(|| settings.data_dir.clone());
        Self { id: id.into(), data_dir, place: settings.place_of_queue() }
    }

    /// A queue that is no longer where it was has been moved.
    fn is_same_queue(&self, other: &Self) -> bool {
        let file = |mark: &Self| {
            let facts = mark.data_dir.as_ref()?.join(QUEUE_FILE).metadata().ok()?;
            Some((facts.dev(), facts.ino()))
        };
        self.id == other.id && file(self).zip(file(other)).is_none_or(|(one, other)| one == other)
    }
}

/// Two queues may share a folder if each takes other files from it.
fn attribute(source: &Source) -> String {
    format!("user.orderdrop.{}", hex(&Sha256::of(source.selection.as_bytes()).0[..4]))
}

fn read(dir: &Path, attribute: &str) -> Option<Mark> {
    let mut bytes = [0; 4096];
    let length = getxattr(dir, attribute, &mut bytes[..]).ok()?;
    serde_json::from_slice(&bytes[..length]).ok()
}

/// Marks the folder as this queue's, unless it is another's. This hangs if the folder does.
pub fn claim(settings: &Settings, source: &Source, queue_id: &str) -> Result<(), String> {
    let ours = Mark::new(settings, queue_id);
    match read(&source.dir, &attribute(source)) {
        Some(found) if found == ours => {}
        // What lies in the data folder has gone along with the queue.
        Some(found) if !ours.is_same_queue(&found) && !source.dir.starts_with(&settings.data_dir) => {
            return Err(format!(
                "{} is the drop folder of another queue, at {}, so its files are left alone. \
                 If this queue replaces that one, run `orderdrop store adopt`",
                source.dir.display(),
                printable(&found.place)
            ));
        }
        // Daemons of one queue may spell its address differently.
        Some(found) if found.id == ours.id && found.data_dir == ours.data_dir => {}
        _ => take_over(settings, source, queue_id),
    }
    Ok(())
}

pub fn take_over(settings: &Settings, source: &Source, queue_id: &str) {
    if let Ok(mark) = serde_json::to_vec(&Mark::new(settings, queue_id)) {
        let _ = setxattr(&source.dir, attribute(source), &mark, XattrFlags::empty());
    }
}
