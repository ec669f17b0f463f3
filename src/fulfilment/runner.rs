//! Driving the stages: takes turns, and starts and watches the attempts that they lease.
//!
//! An attempt starts only after its claim is durable. If the daemon dies before the result is,
//! the step is tried again under the same key.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use tokio::sync::watch;
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::Instant;

use super::action::Verdict;
use super::ledger::Lease;
use super::turn::{Key, LEASE, TurnInput, take_turn};
use super::{CurrentSetup, Phase, Setup};
use crate::base::fault;
use crate::base::problem_log::ProblemLog;
use crate::order::life::{Lane, StepResult};
use crate::order::reason::Cause;
use crate::settings::Settings;
use crate::store::{self, Changes, Pool, Store};

const RENEW_EVERY: Duration = Duration::from_secs(4);
/// In case a wake-up was missed.
const LOOK_EVERY: Duration = Duration::from_secs(2);
/// The pause after a turn that found due work in others' hands.
const BACK_OFF: Duration = Duration::from_millis(50);
/// The pause after a wake-up, in which whoever caused it finishes and others may join in.
const GATHER: Duration = Duration::from_millis(1);
const RETRY_STORE_AFTER: Duration = Duration::from_secs(1);
/// On stopping, how long attempts in flight may take.
const GRACE: Duration = Duration::from_millis(2500);

struct Flight {
    token: String,
    task: AbortHandle,
    is_suspect: bool,
}

pub async fn run_stages(
    pool: Pool,
    mut setup: CurrentSetup,
    changes: Changes,
    mut phase: watch::Receiver<Phase>,
) -> store::Result<()> {
    let (mut tasks, mut flights) = (JoinSet::<(Key, Verdict)>::new(), HashMap::<Key, Flight>::new());
    let (mut changed, mut input) =
        (changes.subscribe(), TurnInput { has_orphans: true, ..TurnInput::default() });
    let (mut renew_at, mut stop_at, mut is_failing) = (Instant::now(), None, false);
    let mut probed_while_draining = Vec::new();
    let mut obstacle_log = ProblemLog::default();
    loop {
        let (now, current) = (*phase.borrow_and_update(), setup.borrow_and_update().clone());
        if now == Phase::Stopping && *stop_at.get_or_insert(Instant::now() + GRACE) <= Instant::now() {
            tasks.shutdown().await;
            let interrupted = Verdict::new(StepResult::Interrupted, Cause::DaemonStopped);
            input
                .answers
                .extend(flights.drain().map(|(key, flight)| (key, flight.token, interrupted.clone())));
        }
        if flights.is_empty() || Instant::now() >= renew_at {
            renew_at = Instant::now() + RENEW_EVERY;
            let renewal = Verdict::plain(StepResult::Extend(LEASE));
            input.answers.extend(
                flights.iter().map(|(key, flight)| (key.clone(), flight.token.clone(), renewal.clone())),
            );
        }
        input.room = if now == Phase::Stopping { Vec::new() } else { room(&current.settings, &flights) };
        // Orders wait for a folder that is away or hung, and use up no attempts.
        let obstacles = current.obstacles();
        input.room.retain(|(lane, _)| obstacles.iter().all(|obstacle| obstacle.lane.as_ref() != Some(lane)));
        obstacle_log.update(obstacles.into_iter().map(|obstacle| obstacle.problem).collect());

        input.no_probes =
            flights.keys().map(|(_, lane)| lane).chain(&probed_while_draining).cloned().collect();
        input.has_suspect_in_flight = flights.values().any(|flight| flight.is_suspect);

        changed.mark_unchanged();
        let (settings, planned) = (current.settings.clone(), input.clone());
        let mut wait = match pool.run(move |store| take_turn(store, &settings, planned, &Store::now)).await {
            Ok(turn) => {
                (input, is_failing) = (TurnInput::default(), false);
                turn.lost.iter().filter_map(|key| flights.remove(key)).for_each(|flight| flight.task.abort());
                if now == Phase::Draining {
                    probed_while_draining.extend(turn.probed);
                }
                for lease in turn.leases {
                    let (key, token) = ((lease.order.seq, lease.lane.clone()), lease.token.clone());
                    let is_suspect =
                        lease.order.progress.step(&lease.lane).is_some_and(|step| step.is_suspect);
                    let flight = Flight {
                        token,
                        is_suspect,
                        task: tasks.spawn(attempt(pool.clone(), current.clone(), lease)),
                    };
                    flights.insert(key, flight).inspect(|overtaken| overtaken.task.abort());
                }
                if turn.has_written {
                    changes.send_replace(());
                    changed.mark_unchanged();
                }
                let is_drained = now == Phase::Draining
                    && !turn.has_written
                    && turn.next != Some(Duration::ZERO)
                    && !turn.waits_for_rate;
                if flights.is_empty() && (is_drained || now == Phase::Stopping) {
                    return Ok(());
                }
                match turn.next {
                    // Our own signal may have hidden someone else's.
                    _ if turn.has_written => Duration::ZERO,
                    Some(Duration::ZERO) => BACK_OFF,
                    next => next.unwrap_or(LOOK_EVERY).min(LOOK_EVERY),
                }
            }
            Err(error) if now != Phase::Running && flights.is_empty() => return Err(error),
            Err(error) => {
                if !std::mem::replace(&mut is_failing, true) {
                    tracing::error!("{error}; the stages wait until it works again");
                }
                input.answers.retain(|(.., verdict)| !matches!(verdict.answer, StepResult::Extend(_)));
                tokio::time::sleep(RETRY_STORE_AFTER).await;
                Duration::ZERO
            }
        };
        wait = stop_at.map_or(wait, |at| wait.min(at.saturating_duration_since(Instant::now())));

        let first_ended = tokio::select! {
            biased;
            Some(ended) = tasks.join_next_with_id() => Some(ended),
            () = std::future::ready(()), if wait.is_zero() => None,
            _ = changed.changed() => tokio::time::sleep(GATHER).map(|()| None).await,
            _ = setup.changed() => None,
            _ = phase.changed() => None,
            () = tokio::time::sleep(wait) => None,
        };
        for (task, (key, verdict)) in
            first_ended.into_iter().chain(std::iter::from_fn(|| tasks.try_join_next_with_id())).flatten()
        {
            if flights.get(&key).is_some_and(|flight| flight.task.id() == task) {
                input.answers.extend(flights.remove(&key).map(|flight| (key, flight.token, verdict)));
            }
        }
    }
}

fn room(settings: &Settings, flights: &HashMap<Key, Flight>) -> Vec<(Lane, usize)> {
    let lanes =
        settings.stages.iter().flat_map(|stage| stage.actions().map(|(lane, _)| (lane, stage.concurrency)));
    let free = |(lane, most): (Lane, usize)| {
        let taken = flights.keys().filter(|(_, flying)| *flying == lane).count();
        (taken < most).then(|| (lane, most - taken))
    };
    lanes.filter_map(free).collect()
}

async fn attempt(pool: Pool, setup: Arc<Setup>, lease: Lease) -> (Key, Verdict) {
    fault::point("claimed");
    let verdict = setup.destinations.perform(&pool, &setup.settings, &lease).await;
    fault::point("performed");
    ((lease.order.seq, lease.lane), verdict)
}
