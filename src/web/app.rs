//! What every request has to hand.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::HeaderMap;
use tokio::sync::Semaphore;

use super::auth::{self, Caller, Keys, Peer, Throttle};
use super::problem::Problem;
use crate::base::calendar::Timestamp;
use crate::desk::{Live, Status};
use crate::output::printer::Printer;
use crate::settings::Settings;
use crate::store::{Pool, Store, Tallies};

const CONNECTIONS_TO_THE_QUEUE: usize = 4;

/// Exports last as long as their readers like, so they have connections of their own.
const EXPORTS_AT_ONCE: usize = 2;

/// Each holds a whole file in memory.
const UPLOADS_AT_ONCE: usize = 4;
/// Each takes 19 MiB and a core, which intake needs too.
const PASSWORD_CHECKS_AT_ONCE: usize = 1;
const LOGIN_TRIES: u32 = 5;
const WRONG_SECRETS: u32 = 10;
const ANOTHER_TRY_EVERY: Duration = Duration::from_secs(60);

pub struct Shared {
    pub live: Live,
    pub keys: Arc<Keys>,
    pub pool: Pool,
    pub exports: Pool,
    pub uploads: Semaphore,
    pub logins: Throttle,
    pub cxml_posts: Throttle,
    pub password_checks: Arc<Semaphore>,
}

pub type App = State<Arc<Shared>>;

impl Shared {
    pub fn new(keys: Arc<Keys>, live: Live) -> Self {
        let settings = live.settings();
        Self {
            pool: Pool::new(settings.clone(), CONNECTIONS_TO_THE_QUEUE),
            exports: Pool::new(settings, EXPORTS_AT_ONCE),
            uploads: Semaphore::new(UPLOADS_AT_ONCE),
            logins: Throttle::new(LOGIN_TRIES, ANOTHER_TRY_EVERY),
            cxml_posts: Throttle::new(WRONG_SECRETS, ANOTHER_TRY_EVERY),
            password_checks: Semaphore::new(PASSWORD_CHECKS_AT_ONCE).into(),
            live,
            keys,
        }
    }

    pub fn settings(&self) -> Arc<Settings> {
        self.live.settings()
    }

    pub async fn caller(&self, peer: Peer, headers: &HeaderMap) -> Result<Option<Caller>, Problem> {
        auth::identify(&self.keys, &self.pool, &self.settings(), peer, headers).await
    }

    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Store, &Settings) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let settings = self.settings();
        self.pool.run(move |store| work(store, &settings)).await
    }

    /// Like [`Self::read`], and wakes the stages, even if the client has gone by then.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Store, &Settings, &Printer) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let Live { printer, changes, .. } = self.live.clone();
        self.read(move |store, settings| {
            work(store, settings, &printer).inspect(|_| changes.send_replace(()))
        })
        .await
    }

    /// A queue that fails is one of the problems that the status lists, and then there are no counts.
    pub async fn status(&self, hours_from: Timestamp) -> (Status, Option<Tallies>) {
        let counted = self.read(move |store, settings| {
            let mut status = Status::default();
            let tallies = status.add_queue(store, settings, hours_from)?;
            Ok((status, Some(tallies)))
        });
        let failed =
            |problem: Problem| (Status { problems: vec![problem.detail], ..Status::default() }, None);
        let (mut status, tallies) = counted.await.unwrap_or_else(failed);
        status.add_daemon(self.live.report());
        (status, tallies)
    }
}
