//! A source's folder over time: it may be absent, read-only, or replaced by another.
//!
//! It is opened anew for each piece of work, so that an idle daemon keeps no mount busy.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::folder::{Folder, FolderId, Snapshot};
use super::queue_mark;
use crate::base::call_timer::CallTimer;
use crate::base::disk::{self, READ_ONLY_REMEDY};
use crate::folders::discover::watch::{FolderWatcher, Watch};
use crate::folders::worker::mailbox::Mailbox;
use crate::folders::worker::messages::Mode;
use crate::settings::{Settings, Source};

const RETRY_WATCH_AFTER: Duration = Duration::from_secs(60);

pub struct DropFolder {
    mode: Mode,
    local_watcher: Arc<FolderWatcher>,
    mailbox: Arc<Mailbox>,
    timer: CallTimer,
    /// The folder as it was last opened.
    id: Option<FolderId>,
    watch: Option<Watch>,
    /// When it is to be watched anew, after that failed.
    next_watch: Option<Instant>,
    /// The folder as it was when a scan last found nothing to take in it.
    when_empty: Option<Snapshot>,
    /// Why it cannot be read.
    pub problem: Option<String>,
}

pub struct Opened {
    pub folder: Folder,
    /// Whether events may have been missed.
    pub needs_scan: bool,
}

impl DropFolder {
    pub fn new(
        mode: Mode,
        local_watcher: Arc<FolderWatcher>,
        mailbox: Arc<Mailbox>,
        timer: CallTimer,
    ) -> Self {
        Self {
            mode,
            local_watcher,
            mailbox,
            timer,
            id: None,
            watch: None,
            next_watch: None,
            when_empty: None,
            problem: None,
        }
    }

    /// A folder outside the data folder may be a share that is not mounted yet, and is never made up.
    pub fn make_if_own(&self, settings: &Settings, source: &Source) {
        if source.dir.starts_with(&settings.data_dir)
            && let Err(error) = self.timer.time(|| disk::make_folder(&source.dir))
        {
            tracing::error!(source = source.name.as_str(), "{error}");
        }
    }

    pub fn inode(&self) -> Option<u64> {
        self.id.map(|id| id.inode)
    }

    pub fn is_watched(&self) -> bool {
        self.watch.is_some()
    }

    /// Opens the folder as it is now, and watches it anew if it is another than before.
    pub fn open(&mut self, settings: &Settings, source: &Source, queue_id: Option<&str>) -> Option<Opened> {
        let folder = Folder::open(&source.dir, &self.timer)
            .inspect_err(|error| self.note_problem(source, error))
            .ok()?;
        if let Some(id) = queue_id {
            let claimed = self.timer.time(|| queue_mark::claim(settings, source, id));
            claimed.inspect_err(|why| self.note_problem(source, why)).ok()?;
        }
        let is_another = self.id.replace(folder.id) != Some(folder.id);
        if is_another && folder.is_read_only() {
            let dir = source.dir.display();
            tracing::warn!(
                source = source.name.as_str(),
                "{dir} is read-only, so its files cannot be moved away; {READ_ONLY_REMEDY}"
            );
        }
        let wants_watch = is_another || self.next_watch.is_some_and(|due| due <= Instant::now());
        let needs_scan = wants_watch && self.mode == Mode::Watch;
        if needs_scan && settings.intake.watch {
            self.watch_anew(source, is_another);
        }
        Some(Opened { folder, needs_scan })
    }

    fn watch_anew(&mut self, source: &Source, is_first_try: bool) {
        self.stop_watching();
        let watch = self.timer.time(|| Watch::start(source, &self.local_watcher, &self.mailbox));
        if let (Err(error), true) = (&watch, is_first_try) {
            let dir = source.dir.display();
            tracing::warn!(
                source = source.name.as_str(),
                "cannot watch {dir} ({error}); only the scan will find its files. See fs.inotify in sysctl"
            );
        }
        self.next_watch = watch.is_err().then(|| Instant::now() + RETRY_WATCH_AFTER);
        self.watch = watch.ok();
    }

    fn stop_watching(&mut self) {
        let watch = self.watch.take();
        self.timer.time(|| drop(watch));
    }

    /// Has the next opening treat it as a new folder.
    pub fn forget(&mut self) {
        self.stop_watching();
        self.id = None;
        self.when_empty = None;
    }

    pub fn note_problem(&mut self, source: &Source, error: &impl ToString) {
        let problem = error.to_string();
        if self.problem.as_ref() != Some(&problem) && self.mode == Mode::Watch {
            tracing::error!(source = source.name.as_str(), "{problem}; waiting for it");
        }
        self.problem = Some(problem);
        self.when_empty = None;
        self.id = None;
    }

    /// Whether listing it can be spared: it is watched, and its own times show no change.
    pub fn is_still_empty(&self, folder: &Folder) -> bool {
        self.is_watched() && self.when_empty.is_some() && self.when_empty == folder.snapshot
    }

    pub fn note_scanned(&mut self, source: &Source, folder: &Folder, has_files: bool) {
        // A folder's times say nothing of the folders below it.
        self.when_empty = folder.snapshot.filter(|_| !has_files && !source.recursive);
        if self.problem.take().is_some() {
            tracing::info!(source = source.name.as_str(), "{} is there", source.dir.display());
        }
    }
}
