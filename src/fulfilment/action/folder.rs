//! Writing to files: an order or an answer into a folder, or lines of history to the end of a file.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Semaphore;

use super::Verdict;
use crate::base::call_timer::{CallTimer, HUNG_AFTER};
use crate::base::disk::{self, AtomicFile, DiskError, Doing};
use crate::base::mount_note::check_mounted;
use crate::base::mounts::Mounts;
use crate::base::owner;
use crate::fulfilment::gate::Blame;
use crate::order::reason::Reason;

/// A write that hangs keeps its thread, so this is the most that a share can cost.
const WRITES_AT_ONCE_ON_A_SHARE: usize = 4;

/// A folder that stages write to. It outlasts a reload, as do the writes that hang on it.
pub struct OutputFolder {
    dir: PathBuf,
    data_dir: PathBuf,
    timer: CallTimer,
    turns_on_share: Arc<Semaphore>,
}

impl OutputFolder {
    pub fn new(dir: &Path, data_dir: &Path) -> Self {
        Self {
            dir: dir.into(),
            data_dir: data_dir.into(),
            timer: CallTimer::default(),
            turns_on_share: Semaphore::new(WRITES_AT_ONCE_ON_A_SHARE).into(),
        }
    }

    /// Why no write should be begun just now. The words follow the folder's name.
    pub fn obstacle(&self, timeout: Duration) -> Option<String> {
        if self.timer.silence() >= timeout.min(HUNG_AFTER) {
            return Some("does not answer".into());
        }
        check_mounted(&self.dir, &self.data_dir).err().map(|why| format!("is away: {why}"))
    }

    /// Makes the folder if need be, and has `write` done on a thread that may hang.
    async fn write(
        &self,
        timeout: Duration,
        write: impl FnOnce(&Path) -> Result<(), DiskError> + Send + 'static,
    ) -> Verdict {
        if let Some(obstacle) = self.obstacle(timeout) {
            return Verdict::later(Reason::technical(format_args!("{} {obstacle}", self.dir.display())));
        }
        let (dir, timer) = (self.dir.clone(), self.timer.clone());
        let written = tokio::time::timeout(timeout, async {
            let turn = match Mounts::current().is_local(&dir) {
                true => None,
                false => self.turns_on_share.clone().acquire_owned().await.ok(),
            };
            tokio::task::spawn_blocking(move || {
                let _turn = turn;
                timer.time(|| disk::make_folder(&dir).and_then(|()| write(&dir)))
            })
            .await
        });
        match written.await {
            Ok(Ok(Ok(()))) => Verdict::DONE,
            Ok(Ok(Err(error))) => Verdict::later(Reason::of_program(error)).blaming(Blame::Unavailable),
            Ok(Err(error)) => Verdict::later(Reason::of_program(error)),
            Err(_) => Verdict::timed_out(timeout),
        }
    }

    /// It appears whole and synced, in place of any file of that name.
    pub async fn write_file(&self, name: String, bytes: Vec<u8>, timeout: Duration) -> Verdict {
        self.write(timeout, move |dir| AtomicFile::holding(&dir.join(name), 0o666, &bytes)?.replace()).await
    }

    /// The file is opened anew each time, so it can be rotated.
    pub async fn append(&self, path: PathBuf, lines: String, timeout: Duration) -> Verdict {
        self.write(timeout, move |dir| {
            let file = OpenOptions::new().read(true).append(true).create(true).mode(0o640).open(&path);
            file.and_then(|file| append_lines(file, &lines)).doing("write", &path)?;
            disk::sync_folder(dir)
        })
        .await
    }
}

fn append_lines(mut file: File, lines: &str) -> io::Result<()> {
    // A full disk or a power cut can leave half a line, which must not spoil the next.
    let mut last = [b'\n'];
    match file.metadata()?.len() {
        0 => owner::hand_over_file(&file),
        length => file.read_exact_at(&mut last, length - 1)?,
    }
    file.write_all([if last == *b"\n" { "" } else { "\n" }, lines].concat().as_bytes())?;
    file.sync_data()
}
