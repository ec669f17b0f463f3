//! File-system events. They only save waiting for the next scan; nothing depends on them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use notify::event::{CreateKind, ModifyKind, RemoveKind, RenameMode};
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::Doorbell;
use crate::base::disk;
use crate::settings::Source;

pub struct Watch {
    doorbell: Arc<Doorbell>,
    watcher: Option<RecommendedWatcher>,
}

impl Watch {
    pub fn new(doorbell: Arc<Doorbell>) -> Self {
        Self { doorbell, watcher: None }
    }

    /// Returns the path under which the source's events will come.
    pub fn add(&mut self, source: &Source) -> notify::Result<PathBuf> {
        let watcher = match &mut self.watcher {
            Some(watcher) => watcher,
            empty => {
                // The default mask includes opening, so that our own reads would wake us.
                let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
                let config = Config::default().with_event_kinds(kinds).with_follow_symlinks(false);
                let doorbell = self.doorbell.clone();
                empty.insert(RecommendedWatcher::new(move |event| pass_on(event, &doorbell), config)?)
            }
        };
        let path = disk::resolve(&source.dir);
        let mode = if source.recursive { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
        watcher.watch(&path, mode).map(|()| path)
    }

    pub fn remove(&mut self, path: &Path) {
        // The watch of a deleted folder is gone already.
        let _ = self.watcher.as_mut().map(|watcher| watcher.unwatch(path));
    }
}

fn pass_on(event: notify::Result<Event>, doorbell: &Doorbell) {
    let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
        return doorbell.ring(|news| news.rescan = true);
    };
    match event.kind {
        EventKind::Create(CreateKind::Folder) | EventKind::Remove(RemoveKind::Folder) => {
            doorbell.ring(|news| news.rescan = true);
        }
        // Mostly our own moves. An arrival by rename is also told on its own.
        EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(RenameMode::From | RenameMode::Both)) => {}
        _ => doorbell.touch(event.paths),
    }
}
