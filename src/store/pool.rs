//! The queue for async code: a few connections, each used on a thread where blocking is allowed.

use std::sync::{Arc, Mutex};

use tokio::sync::{Semaphore, watch};

use super::{Store, StoreError};
use crate::base::sync::lock;
use crate::settings::Settings;

#[derive(Clone)]
pub struct Pool(Arc<Shared>);

struct Shared {
    settings: Arc<Settings>,
    idle: Mutex<Vec<Store>>,
    permits: Arc<Semaphore>,
}

impl Pool {
    /// Connections are made when they are first needed.
    pub fn new(settings: Arc<Settings>, size: usize) -> Self {
        Self(Arc::new(Shared { settings, idle: Mutex::default(), permits: Semaphore::new(size).into() }))
    }

    /// Once `work` has started it runs to its end, even if the future is dropped.
    pub async fn run<T, E>(
        &self,
        work: impl FnOnce(&mut Store) -> Result<T, E> + Send + 'static,
    ) -> Result<T, E>
    where
        T: Send + 'static,
        E: From<StoreError> + Send + 'static,
    {
        let shared = self.0.clone();
        let permit = shared.permits.clone().acquire_owned().await;
        let running = tokio::task::spawn_blocking(move || {
            let idle = lock(&shared.idle).pop();
            let mut store = idle.map_or_else(|| Store::create(&shared.settings), Ok)?;
            let result = work(&mut store);
            lock(&shared.idle).push(store);
            drop(permit);
            result
        });
        match running.await {
            Ok(result) => result,
            // A panic ends the process, so this is the runtime shutting down.
            Err(_) => std::future::pending().await,
        }
    }
}

/// Tells the tasks of one daemon that the queue may have new work for them.
pub type Changes = watch::Sender<()>;
