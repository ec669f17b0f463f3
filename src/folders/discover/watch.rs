//! File-system events. They only save waiting for the next scan; nothing depends on them.
//!
//! Local folders share one watcher, since a user may have only so many. A folder on a share gets
//! its own, because a watcher's thread touches the folder and would hang with it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use notify::event::{CreateKind, ModifyKind, RemoveKind, RenameMode};
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use crate::base::mounts::Mounts;
use crate::base::sync::lock;
use crate::folders::worker::mailbox::Mailbox;
use crate::settings::Source;

/// Who hears of the events in each folder.
type Routes = Arc<Mutex<HashMap<PathBuf, Arc<Mailbox>>>>;

#[derive(Default)]
pub struct FolderWatcher {
    /// It is made for the first folder.
    watcher: Mutex<Option<RecommendedWatcher>>,
    routes: Routes,
}

/// Events come until this is dropped.
pub struct Watch {
    by: Arc<FolderWatcher>,
    path: PathBuf,
}

impl Watch {
    /// This touches the folder.
    pub fn start(
        source: &Source,
        for_local: &Arc<FolderWatcher>,
        mailbox: &Arc<Mailbox>,
    ) -> notify::Result<Self> {
        let path = source.dir.canonicalize()?;
        let is_local = Mounts::current().is_local_folder(&path, source.recursive);
        let watch = Self { by: if is_local { for_local.clone() } else { Arc::default() }, path };
        lock(&watch.by.routes).insert(watch.path.clone(), mailbox.clone());
        let mode = if source.recursive { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
        watch.by.add(&watch.path, mode)?;
        Ok(watch)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        lock(&self.by.routes).remove(&self.path);
        if let Some(watcher) = &mut *lock(&self.by.watcher) {
            // The watch of a deleted folder is gone already.
            let _ = watcher.unwatch(&self.path);
        }
    }
}

impl FolderWatcher {
    fn add(&self, path: &Path, mode: RecursiveMode) -> notify::Result<()> {
        let mut slot = lock(&self.watcher);
        let watcher = match &mut *slot {
            Some(watcher) => watcher,
            empty => {
                // The default mask includes opening, so that our own reads would wake us.
                let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
                let config = Config::default().with_event_kinds(kinds).with_follow_symlinks(false);
                let routes = self.routes.clone();
                empty.insert(RecommendedWatcher::new(move |event| pass_on(event, &routes), config)?)
            }
        };
        watcher.watch(path, mode)
    }
}

fn pass_on(event: notify::Result<Event>, routes: &Routes) {
    let routes = lock(routes);
    let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
        for mailbox in routes.values() {
            mailbox.ask_for_scan();
        }
        return;
    };
    let is_about_folder =
        matches!(event.kind, EventKind::Create(CreateKind::Folder) | EventKind::Remove(RemoveKind::Folder));
    // Mostly our own moves. An arrival by rename is also told on its own.
    let is_departure = matches!(
        event.kind,
        EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(RenameMode::From | RenameMode::Both))
    );
    for path in event.paths.iter().filter(|_| is_about_folder || !is_departure) {
        let Some((folder, mailbox)) = path.ancestors().find_map(|folder| routes.get_key_value(folder)) else {
            continue;
        };
        match path.strip_prefix(folder).map(Path::as_os_str) {
            Ok(name) if !name.is_empty() && !is_about_folder => mailbox.touch(name.into()),
            _ => mailbox.ask_for_scan(),
        }
    }
}
