//! Driving the stages. Each turn is one transaction: it records the attempts that have ended,
//! lets leases and waits run out, and claims as many steps as there are free places.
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
use super::ledger::{Lease, Ledger};
use super::{CurrentSetup, Phase, Setup};
use crate::base::calendar::Timestamp;
use crate::base::fault;
use crate::base::problem_log::ProblemLog;
use crate::base::text::printable;
use crate::order::life::{Answer, Command, Due, Lane, Role, State};
use crate::order::queued::Seq;
use crate::settings::Settings;
use crate::store::{self, Changes, Pool, Store};

const ACTOR: &str = "daemon";
/// Short, so that another daemon soon takes over from a dead one; renewed while the attempt runs.
const LEASE: Duration = Duration::from_secs(15);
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
const AGED_AT_ONCE: usize = 256;

/// An attempt, by its order and lane.
type Key = (Seq, Lane);

struct Flight {
    token: String,
    task: AbortHandle,
}

/// What one turn is to do.
#[derive(Clone, Default)]
struct Agenda {
    answers: Vec<(Key, String, Verdict)>,
    /// The free places in each of the daemon's lanes.
    room: Vec<(Lane, usize)>,
    /// Whether leases of an earlier daemon may be left.
    has_orphans: bool,
}

#[derive(Default)]
struct Turn {
    leases: Vec<Lease>,
    /// Attempts whose lease is no longer ours.
    lost: Vec<Key>,
    has_written: bool,
    /// How long until there is more to do; `None` if nothing is planned.
    next: Option<Duration>,
}

pub async fn run_stages(
    pool: Pool,
    mut setup: CurrentSetup,
    changes: Changes,
    mut phase: watch::Receiver<Phase>,
) -> store::Result<()> {
    let (mut tasks, mut flights) = (JoinSet::<(Key, Verdict)>::new(), HashMap::<Key, Flight>::new());
    let (mut changed, mut agenda) = (changes.subscribe(), Agenda { has_orphans: true, ..Agenda::default() });
    let (mut renew_at, mut stop_at, mut is_failing) = (Instant::now(), None, false);
    let mut obstacle_log = ProblemLog::default();
    loop {
        let (now, current) = (*phase.borrow_and_update(), setup.borrow_and_update().clone());
        if now == Phase::Stopping && *stop_at.get_or_insert(Instant::now() + GRACE) <= Instant::now() {
            tasks.shutdown().await;
            let interrupted = Verdict::new(Answer::Interrupted, "the daemon was stopped");
            agenda
                .answers
                .extend(flights.drain().map(|(key, flight)| (key, flight.token, interrupted.clone())));
        }
        if flights.is_empty() || Instant::now() >= renew_at {
            renew_at = Instant::now() + RENEW_EVERY;
            let renewal = Verdict { answer: Answer::Extend(LEASE), reason: None };
            agenda.answers.extend(
                flights.iter().map(|(key, flight)| (key.clone(), flight.token.clone(), renewal.clone())),
            );
        }
        agenda.room = if now == Phase::Stopping { Vec::new() } else { room(&current.settings, &flights) };
        // Orders wait for a folder that is away or hung, and use up no attempts.
        let obstacles = current.obstacles();
        agenda.room.retain(|(lane, _)| obstacles.iter().all(|obstacle| obstacle.lane.as_ref() != Some(lane)));
        obstacle_log.update(obstacles.into_iter().map(|obstacle| obstacle.problem).collect());

        changed.mark_unchanged();
        let (settings, planned) = (current.settings.clone(), agenda.clone());
        let mut wait = match pool.run(move |store| take_turn(store, &settings, planned)).await {
            Ok(turn) => {
                (agenda, is_failing) = (Agenda::default(), false);
                turn.lost.iter().filter_map(|key| flights.remove(key)).for_each(|flight| flight.task.abort());
                for lease in turn.leases {
                    let (key, token) = ((lease.order.seq, lease.lane.clone()), lease.token.clone());
                    let flight = Flight { token, task: tasks.spawn(attempt(current.clone(), lease)) };
                    flights.insert(key, flight).inspect(|overtaken| overtaken.task.abort());
                }
                if turn.has_written {
                    changes.send_replace(());
                    changed.mark_unchanged();
                }
                let is_drained =
                    now == Phase::Draining && !turn.has_written && turn.next != Some(Duration::ZERO);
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
                agenda.answers.retain(|(.., verdict)| !matches!(verdict.answer, Answer::Extend(_)));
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
                agenda.answers.extend(flights.remove(&key).map(|flight| (key, flight.token, verdict)));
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

async fn attempt(setup: Arc<Setup>, lease: Lease) -> (Key, Verdict) {
    fault::point("claimed");
    let verdict = setup.destinations.perform(&setup.settings, &lease).await;
    fault::point("performed");
    ((lease.order.seq, lease.lane), verdict)
}

fn take_turn(store: &mut Store, settings: &Settings, agenda: Agenda) -> store::Result<Turn> {
    let plan = &settings.plan;
    // In others' lanes only leases and waits that run out are the daemon's business.
    let others = plan.stages().iter().filter(|stage| stage.role != Role::Daemon);
    let mut lanes: Vec<_> = others
        .map(|stage| {
            (Lane::of(&stage.name), if stage.role == Role::Worker { Due::SOONEST } else { Due::NOW })
        })
        .collect();
    lanes.extend(plan.stage("").is_none().then(|| (Lane::default(), Due::NOW)));
    let aged_lanes = lanes.len();
    lanes.extend(agenda.room.iter().map(|(lane, _)| (lane.clone(), Due::NOW)));

    let (dues, now) = (store::steps::next_due(store, &lanes)?, store.now()?);
    let next = dues.iter().min().filter(|due| **due != Due::NEVER).map(|due| Timestamp(due.0).since(now));
    let mut turn = Turn { next, ..Turn::default() };
    let has_orphans = agenda.has_orphans && !store.is_shared() && !agenda.room.is_empty();
    if agenda.answers.is_empty() && next != Some(Duration::ZERO) && !has_orphans {
        return Ok(turn);
    }

    let mut transaction = store.begin()?;
    let mut ledger = Ledger::new(&mut transaction, settings, ACTOR)?;
    let (now, mut reports) = (ledger.now, Vec::new());
    turn.has_written = !agenda.answers.is_empty();
    ledger.lock(agenda.answers.iter().map(|((seq, _), ..)| *seq).collect())?;
    for ((seq, lane), token, Verdict { answer, reason }) in agenda.answers {
        let is_renewal = matches!(answer, Answer::Extend(_));
        match ledger.apply(seq, Command::Answer { token, answer }, reason.as_deref()) {
            Ok(_) if is_renewal => {}
            Ok(order) => reports.push((seq, lane, Some(order.progress.state()), reason)),
            Err(_) => {
                turn.lost.extend(is_renewal.then(|| (seq, lane.clone())));
                reports.push((seq, lane, None, reason));
            }
        }
    }
    for (lane, _) in agenda.room.iter().filter(|_| has_orphans) {
        end_orphans(&mut ledger, lane)?;
    }
    for ((lane, from), _) in lanes[..aged_lanes].iter().zip(dues).filter(|(_, due)| due.0 <= now.0) {
        turn.has_written |= !ledger.age(lane, (*from, Due(now.0)), AGED_AT_ONCE, &Command::Tick)?.is_empty();
    }
    for (lane, free) in &agenda.room {
        turn.leases.extend(ledger.claim(lane, *free, LEASE)?);
    }
    turn.has_written |= !turn.leases.is_empty();
    ledger.write()?;
    transaction.commit()?;
    reports.into_iter().for_each(log_attempt);
    Ok(turn)
}

/// The one daemon of a queue need not wait for the leases of the one before it to run out.
fn end_orphans(ledger: &mut Ledger, lane: &Lane) -> store::Result<()> {
    const MOST_IN_FLIGHT: usize = 512;
    // A lease that this misses, among very many postponed steps, runs out by itself.
    ledger
        .age(lane, (Due(ledger.now.0), Due(ledger.now.plus(LEASE).0)), MOST_IN_FLIGHT, &Command::Orphan)
        .map(drop)
}

fn log_attempt((seq, lane, state, reason): (Seq, Lane, Option<State>, Option<String>)) {
    let (stage, undo) = (lane.stage.as_str(), lane.undo);
    let what = if undo { "the undo of stage" } else { "stage" };
    match (state, reason.as_deref().map(printable)) {
        (None, _) => tracing::warn!(
            seq,
            stage,
            undo,
            "order {seq}: the lease on {what} {stage} ran out, so its result is not recorded"
        ),
        (Some(state), None) => tracing::info!(
            seq,
            stage,
            undo,
            state = state.as_str(),
            "order {seq} passed {what} {stage} and is {state}"
        ),
        (Some(state), Some(why)) => tracing::warn!(
            seq,
            stage,
            undo,
            state = state.as_str(),
            "order {seq} at {what} {stage}: {why}; it is {state}"
        ),
    }
}
