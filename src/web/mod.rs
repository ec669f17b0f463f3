//! The operator's page, the API and the metrics. They call the same code as the command line.

mod api;
mod auth;
mod body;
mod metrics;
mod page;
mod problem;
mod server;

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::Response;
use axum::routing::get;
use axum::{Router, middleware};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

pub use auth::{Keys, KeysError};

use crate::base::calendar::Timestamp;
use crate::fulfilment::CurrentSetup;
use crate::intake::Outlets;
use crate::intake::status::{DaemonReport, Status};
use crate::settings::Settings;
use crate::store::{Pool, Store, Tallies};
use problem::Problem;

const CONNECTIONS_TO_THE_QUEUE: usize = 4;
/// Exports last as long as their readers like, so they have connections of their own.
const EXPORTS_AT_ONCE: usize = 2;
/// Each holds a whole file in memory.
const UPLOADS_AT_ONCE: usize = 4;

struct Shared {
    setup: CurrentSetup,
    outlets: Arc<Outlets>,
    keys: Keys,
    pool: Pool,
    exports: Pool,
    uploads: Semaphore,
}

type App = State<Arc<Shared>>;

pub async fn serve(listener: TcpListener, keys: Keys, setup: CurrentSetup, outlets: Arc<Outlets>) {
    let pool = |size| Pool::new(setup.borrow().settings.clone(), size);
    let (pool, exports, uploads) =
        (pool(CONNECTIONS_TO_THE_QUEUE), pool(EXPORTS_AT_ONCE), Semaphore::new(UPLOADS_AT_ONCE));
    let shared = Arc::new(Shared { setup, outlets, keys, pool, exports, uploads });
    let router = Router::new()
        .merge(api::routes())
        .merge(page::routes())
        .route("/metrics", get(metrics::metrics))
        .fallback(async || Problem::new(StatusCode::NOT_FOUND, "there is nothing at this address"))
        .layer(middleware::from_fn_with_state(shared.clone(), auth::guard))
        .route("/healthz", get(metrics::health))
        .route("/login", get(page::login::by_link).post(page::login::by_form))
        .layer(middleware::from_fn(problem::dress))
        .layer(middleware::map_response(secure))
        .with_state(shared);
    server::run(listener, router).await;
}

async fn secure(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, page::content_security_policy());
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

impl Shared {
    fn settings(&self) -> Arc<Settings> {
        self.setup.borrow().settings.clone()
    }

    async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Store, &Settings) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let settings = self.settings();
        self.pool.run(move |store| work(store, &settings)).await
    }

    /// Like [`Self::read`], and wakes the stages, even if the client has gone by then.
    async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Store, &Settings, &Outlets) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let outlets = self.outlets.clone();
        self.read(move |store, settings| {
            work(store, settings, &outlets).inspect(|_| outlets.changes.send_replace(()))
        })
        .await
    }

    /// A queue that fails is one of the problems that the status lists, and then there are no counts.
    async fn status(&self, hours_from: Timestamp) -> (Status, Option<Tallies>) {
        let counted = self.read(move |store, settings| {
            let mut status = Status::default();
            let tallies = status.add_queue(store, settings, hours_from)?;
            Ok((status, Some(tallies)))
        });
        let failed =
            |problem: Problem| (Status { problems: vec![problem.detail], ..Status::default() }, None);
        let (mut status, tallies) = counted.await.unwrap_or_else(failed);
        status.add_daemon(DaemonReport::of(&self.outlets));
        (status, tallies)
    }
}
