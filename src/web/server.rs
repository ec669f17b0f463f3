//! Accepting connections, with a bound on their number and on how slow they may be.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;

use super::auth::Peer;

/// Well below the usual limit on descriptors, which intake needs too.
const MAX_CONNECTIONS: usize = 256;
/// For a request's head to arrive, and so also for an idle connection.
const HEAD_WITHIN: Duration = Duration::from_secs(10);
const MAX_HEAD_BYTES: usize = 64 << 10;
/// For a client to take any of what is sent to it.
const TAKEN_WITHIN_MILLISECONDS: u32 = 60_000;

/// Set once a connection has shown a token.
#[derive(Clone, Default)]
pub struct Trust(Arc<AtomicBool>);

impl Trust {
    pub fn grant(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub async fn run(listener: TcpListener, router: Router) {
    let mut open: VecDeque<(Trust, JoinHandle<()>)> = VecDeque::new();
    loop {
        let Ok((stream, address)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        open.retain(|(_, task)| !task.is_finished());
        if open.len() >= MAX_CONNECTIONS {
            // Strangers who only hold connections open give way, so they cannot lock anyone out.
            let oldest_stranger = open.iter().position(|(trust, _)| !trust.0.load(Ordering::Relaxed));
            let Some((_, task)) = oldest_stranger.and_then(|index| open.remove(index)) else { continue };
            task.abort();
        }
        let trust = Trust::default();
        open.push_back((
            trust.clone(),
            tokio::spawn(converse(stream, Peer(address.ip().to_canonical()), router.clone(), trust)),
        ));
    }
}

async fn converse(stream: TcpStream, peer: Peer, router: Router, trust: Trust) {
    let _ = stream.set_nodelay(true);
    let _ = rustix::net::sockopt::set_tcp_user_timeout(&stream, TAKEN_WITHIN_MILLISECONDS);
    let service = TowerToHyperService::new(
        Router::new().fallback_service(router).layer(Extension(trust)).layer(Extension(peer)),
    );
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(HEAD_WITHIN).max_buf_size(MAX_HEAD_BYTES);
    // A client that goes away or talks nonsense is its own concern.
    let _ = builder.serve_connection(TokioIo::new(stream), service).await;
}
