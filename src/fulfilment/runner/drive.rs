//! The task that takes the runner's turns, and starts and watches its attempts.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use tokio::sync::watch;
use tokio::task::{AbortHandle, JoinSet};

use super::state::{Effect, Event, Runner};
use crate::base::fault;
use crate::base::problem_log::ProblemLog;
use crate::base::sync::lock;
use crate::fulfilment::ledger::Lease;
use crate::fulfilment::turn::{AttemptResult, take_turn};
use crate::fulfilment::{CurrentSetup, Phase, Setup};
use crate::order::life::Lane;
use crate::store::{self, Changes, Pool, Store};

/// The pause after a wake-up, in which whoever caused it finishes and others may join in.
const GATHER: Duration = Duration::from_millis(1);

/// `problem` is given the reason for as long as the queue fails.
pub async fn run_stages(
    pool: Pool,
    mut setup: CurrentSetup,
    changes: Changes,
    mut phase: watch::Receiver<Phase>,
    problem: Arc<Mutex<Option<String>>>,
) -> store::Result<()> {
    let mut runner = Runner::new(Instant::now());
    let mut effects = VecDeque::new();
    let mut tasks = JoinSet::new();
    let mut tasks_by_token = HashMap::<String, AbortHandle>::new();
    let mut changed = changes.subscribe();
    let mut obstacle_log = ProblemLog::default();
    let mut current = setup.borrow().clone();
    loop {
        let mut events = Vec::new();
        match effects.pop_front() {
            None => {
                current = setup.borrow_and_update().clone();
                events.push(Event::Tick {
                    phase: *phase.borrow_and_update(),
                    open_lanes: open_lanes(&current, &mut obstacle_log),
                });
            }
            Some(Effect::TakeTurn(input)) => {
                changed.mark_unchanged();
                let settings = current.settings.clone();
                let taken = pool.run(move |store| take_turn(store, &settings, input, &Store::now)).await;
                events.push(taken.map_or_else(Event::TurnFailed, Event::TurnTaken));
            }
            Some(Effect::Start(lease)) => {
                tasks_by_token
                    .insert(lease.token.clone(), tasks.spawn(attempt(pool.clone(), current.clone(), *lease)));
            }
            Some(Effect::Abort(token)) => {
                if let Some(task) = tasks_by_token.remove(&token) {
                    task.abort();
                }
            }
            Some(Effect::AbortAll) => tasks.shutdown().await,
            Some(Effect::WakeOthers) => {
                changes.send_replace(());
                changed.mark_unchanged();
            }
            Some(Effect::Report(error)) => {
                if let Some(error) = &error {
                    tracing::error!("{error}; the stages wait until it works again");
                }
                *lock(&problem) = error.map(|error| error.to_string());
            }
            Some(Effect::Sleep(span)) => tokio::time::sleep(span).await,
            Some(Effect::Wait(span)) => {
                let first_ended = tokio::select! {
                    biased;
                    Some(ended) = tasks.join_next() => Some(ended),
                    () = std::future::ready(()), if span.is_zero() => None,
                    _ = changed.changed() => tokio::time::sleep(GATHER).map(|()| None).await,
                    _ = setup.changed() => None,
                    _ = phase.changed() => None,
                    () = tokio::time::sleep(span) => None,
                };
                for result in
                    first_ended.into_iter().chain(std::iter::from_fn(|| tasks.try_join_next())).flatten()
                {
                    tasks_by_token.remove(&result.token);
                    events.push(Event::AttemptEnded(result));
                }
            }
            Some(Effect::End(result)) => return result,
        }
        for event in events {
            effects.extend(runner.on(event, Instant::now()));
        }
    }
}

/// Orders wait for a folder that is away or hung, and use up no attempts.
fn open_lanes(setup: &Setup, obstacle_log: &mut ProblemLog) -> Vec<(Lane, usize)> {
    let obstacles = setup.obstacles();
    let lanes = setup
        .settings
        .stages
        .iter()
        .flat_map(|stage| stage.actions().map(|(lane, _)| (lane, stage.concurrency)));
    let open = lanes
        .filter(|(lane, _)| obstacles.iter().all(|obstacle| obstacle.lane.as_ref() != Some(lane)))
        .collect();
    obstacle_log.update(obstacles.into_iter().map(|obstacle| obstacle.problem).collect());
    open
}

async fn attempt(pool: Pool, setup: Arc<Setup>, lease: Lease) -> AttemptResult {
    fault::point("claimed");
    let verdict = setup.destinations.perform(&pool, &setup.settings, &lease).await;
    fault::point("performed");
    AttemptResult { key: (lease.order.seq, lease.lane), token: lease.token, verdict }
}
