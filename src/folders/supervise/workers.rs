//! Keeping one worker running for each source in the settings.
//!
//! A folder never has two: the worker of a source that a reload took away or renamed must end
//! first. So however often the settings are reloaded, no more threads pile up on a hung mount.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::monitor::SourceMonitor;
use crate::base::sync::lock;
use crate::folders::worker::mailbox::Mailbox;
use crate::folders::worker::messages::{ToWorker, WorkerId};
use crate::folders::worker::{Common, Worker};
use crate::settings::{Settings, Source};

pub struct WorkerHandle {
    pub source: Arc<Source>,
    pub mailbox: Arc<Mailbox>,
    pub monitor: Arc<SourceMonitor>,
    /// Whether it has been told to stop.
    pub is_retiring: bool,
    /// The folder that it last asked about.
    pub folder_inode: Option<u64>,
    /// Whether a commit of its has failed since it last recovered. Its later batches must not be committed.
    pub must_recover: bool,
    /// When it is to get the moves that it asked for.
    pub recovery_due: Option<Instant>,
}

pub struct Workers {
    pub common: Arc<Common>,
    pub running: BTreeMap<WorkerId, WorkerHandle>,
    last_id: WorkerId,
}

impl Workers {
    pub fn new(common: Common) -> Self {
        Self { common: common.into(), running: BTreeMap::new(), last_id: 0 }
    }

    /// Starts the workers that are missing and can be had, and shows them all to the monitor.
    pub fn start_missing(&mut self, settings: &Arc<Settings>) -> io::Result<()> {
        let mut monitors = Vec::new();
        for source in &settings.sources {
            let on_folder = self.running.values().find(|worker| worker.source.dir == source.dir);
            monitors.push(match on_folder {
                Some(worker) => worker.monitor.clone(),
                None => self.start(settings, source)?,
            });
        }
        self.common.monitor.observe(monitors, lock(&self.common.shelves).clone());
        Ok(())
    }

    fn start(&mut self, settings: &Arc<Settings>, source: &Arc<Source>) -> io::Result<Arc<SourceMonitor>> {
        self.last_id += 1;
        let mailbox = Arc::new(Mailbox::default());
        let monitor = Arc::new(SourceMonitor::new(source));
        let common = self.common.clone();
        let worker = Worker::new(
            self.last_id,
            common,
            mailbox.clone(),
            monitor.clone(),
            settings.clone(),
            source.clone(),
        );
        std::thread::Builder::new().name("source".into()).spawn(move || worker.run())?;
        let handle = WorkerHandle {
            source: source.clone(),
            mailbox,
            monitor: monitor.clone(),
            is_retiring: false,
            folder_inode: None,
            must_recover: false,
            recovery_due: None,
        };
        self.running.insert(self.last_id, handle);
        Ok(monitor)
    }

    /// Gives new settings to the workers whose sources stay, and has the others stop by `deadline`.
    pub fn reload(&mut self, settings: &Arc<Settings>, deadline: Instant) {
        for worker in self.running.values_mut().filter(|worker| !worker.is_retiring) {
            match settings.source(&worker.source.name).filter(|source| source.dir == worker.source.dir) {
                Some(source) => {
                    worker.source = source.clone();
                    worker.mailbox.send(ToWorker::Reload(settings.clone()));
                }
                None => worker.retire(deadline),
            }
        }
    }

    pub fn stop(&mut self, deadline: Instant) {
        for worker in self.running.values_mut() {
            worker.retire(deadline);
        }
    }
}

impl WorkerHandle {
    fn retire(&mut self, deadline: Instant) {
        self.is_retiring = true;
        self.mailbox.send(ToWorker::Stop(deadline));
    }
}
