//! How other threads get the intake thread's attention.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::mover::{Batch, Moved};
use crate::base::sync::lock;
use crate::settings::Settings;

/// Beyond this many paths, one scan is cheaper than remembering them.
const MAX_PATHS: usize = 8192;

#[derive(Default)]
pub struct Doorbell {
    news: Mutex<Option<News>>,
    rung: Condvar,
}

#[derive(Default)]
pub(super) struct News {
    pub paths: HashSet<OsString>,
    pub rescan: bool,
    pub moved: Vec<(Batch, Vec<Moved>)>,
    pub settings: Option<Arc<Settings>>,
    pub stop: bool,
}

impl Doorbell {
    pub(super) fn ring(&self, add: impl FnOnce(&mut News)) {
        add(lock(&self.news).get_or_insert_default());
        self.rung.notify_one();
    }

    pub(super) fn touch(&self, paths: Vec<PathBuf>) {
        self.ring(|news| match news.paths.len() < MAX_PATHS {
            true => news.paths.extend(paths.into_iter().map(OsString::from)),
            false => news.rescan = true,
        });
    }

    pub fn stop(&self) {
        self.ring(|news| news.stop = true);
    }

    pub fn reload(&self, settings: Arc<Settings>) {
        self.ring(|news| news.settings = Some(settings));
    }

    pub(super) fn wait(&self, at_most: Duration) -> News {
        let waited = self.rung.wait_timeout_while(lock(&self.news), at_most, |news| news.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.take().unwrap_or_default()
    }
}
