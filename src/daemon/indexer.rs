//! The task that keeps the search indexes and the list of accepted files up to date. It rests during a flood.

use std::time::Duration;

use tokio::time::sleep;

use crate::desk::{self, Live};
use crate::store::Pool;

/// What arrives within this time is indexed together.
const GATHER: Duration = Duration::from_secs(2);
/// Between two transactions, so that whoever waits for the queue gets it.
const BREATHER: Duration = Duration::from_millis(5);
/// A single run that has taken fewer files than this has time for the indexes.
pub const FEW_FILES: u64 = 1000;

pub async fn keep_indexing(pool: Pool, live: Live) {
    let mut changed = live.changes.subscribe();
    loop {
        sleep(GATHER).await;
        changed.mark_unchanged();
        if catch_up(&pool, &live).await {
            let _ = changed.changed().await;
        }
    }
}

/// Says whether the indexes are now complete. A search is whole without them, and intake and the
/// stages report a failing queue, so a fault only ends this round.
pub async fn catch_up(pool: &Pool, live: &Live) -> bool {
    while !live.monitor.has_flood() {
        let settings = live.settings();
        match pool.run(move |store| desk::index_some(store, &settings)).await {
            Ok(true) => sleep(BREATHER).await,
            Ok(false) => return true,
            Err(_) => break,
        }
    }
    false
}
