//! A turn's transaction: it records the attempts that have ended, lets leases and waits run out, and
//! claims what the schedule says.

use std::time::Duration;

use super::schedule::{LaneState, Schedule, Work, schedule};
use crate::base::calendar::Timestamp;
use crate::fulfilment::labels;

use crate::fulfilment::action::Verdict;
use crate::fulfilment::gate::Gates;
use crate::fulfilment::ledger::{Lease, Ledger};
use crate::fulfilment::{back_orders, clock};
use crate::order::life::{Command, Due, Lane, Role, State, StepResult};
use crate::order::queued::Seq;
use crate::order::reason::{Cause, Reason};
use crate::settings::Settings;
use crate::store::{self, Store};

const ACTOR: &str = "daemon";
/// Short, so that another daemon soon takes over from a dead one; renewed while the attempt runs.
pub const LEASE: Duration = Duration::from_secs(15);
const AGED_AT_ONCE: usize = 256;

/// An attempt, by its order and lane.
pub type Key = (Seq, Lane);

/// How an attempt has ended, or that it goes on and needs a longer lease.
#[derive(Clone)]
pub struct AttemptResult {
    pub key: Key,
    pub token: String,
    pub verdict: Verdict,
}

/// What the runner brings to a turn.
#[derive(Clone, Default)]
pub struct TurnInput {
    pub results: Vec<AttemptResult>,
    /// The free places in each of the daemon's lanes that has any.
    pub room: Vec<(Lane, usize)>,
    /// Whether leases of an earlier daemon may be left.
    pub has_orphans: bool,
    pub has_suspect_in_flight: bool,
    /// The lanes that have an attempt in flight, or have had their one probe of a single run.
    pub no_probes: Vec<Lane>,
}

#[derive(Default)]
pub struct TurnOutcome {
    pub leases: Vec<Lease>,
    /// Attempts whose lease is no longer ours.
    pub lost: Vec<Key>,
    pub has_written: bool,
    /// How long until there is more to do; `None` if nothing is planned.
    pub next: Option<Duration>,
    pub waits_for_rate: bool,
    /// The lanes in which a probe was leased.
    pub probed: Vec<Lane>,
}

/// Tells the time; `Store::now`, except in tests.
type Clock<'c> = &'c dyn Fn(&mut Store) -> store::Result<Timestamp>;

pub fn take_turn(
    store: &mut Store,
    settings: &Settings,
    input: TurnInput,
    clock: Clock,
) -> store::Result<TurnOutcome> {
    let now = clock(store)?;
    clock::follow(store, settings, now)?;
    let mut gates = Gates::read(store, now)?;
    let planned = plan(store, settings, &input, &gates, now)?;
    let mut turn =
        TurnOutcome { next: planned.next, waits_for_rate: planned.waits_for_rate, ..TurnOutcome::default() };
    let has_orphans = input.has_orphans && !store.is_shared() && !input.room.is_empty();
    if input.results.is_empty()
        && planned.next != Some(Duration::ZERO)
        && !has_orphans
        && !gates.have_changed()
    {
        return Ok(turn);
    }

    let mut transaction = store.begin()?;
    if input.results.iter().any(|result| restart_for_back_order(settings, result).is_some()) {
        store::custody::begin_intake(&mut transaction)?;
    } else if !input.results.is_empty() {
        labels::prepare(&mut transaction, settings)?;
    }
    // While all is well, daemons do not wait for each other.
    let has_fault =
        input.results.iter().any(|result| matches!(result.verdict.answer, StepResult::Later { .. }));
    if has_fault
        || !gates.are_at_rest()
        || input.room.iter().any(|(lane, _)| settings.spacing_of(lane).is_some())
    {
        gates = Gates::lock(&mut transaction, now)?;
    }
    let now = clock(&mut transaction)?;
    let mut ledger = Ledger::at(now, &mut transaction, settings, ACTOR);
    turn.has_written = !input.results.is_empty() || has_orphans;
    let reports = record_results(&mut ledger, &mut gates, input.results, &mut turn.lost)?;
    for (lane, _) in input.room.iter().filter(|_| has_orphans) {
        end_orphans(&mut ledger, lane)?;
    }
    for (lane, from) in &planned.to_age {
        let to = if *from == Due::ALONE { Due::ALONE } else { Due(now.0) };
        turn.has_written |= !ledger.age(lane, (*from, to), AGED_AT_ONCE, &Command::Tick)?.is_empty();
    }
    if let Some(lane) = &planned.to_claim_alone {
        turn.leases.extend(gates.claim_alone(&mut ledger, lane, LEASE)?);
    }
    for (lane, room) in &planned.to_claim {
        turn.leases.extend(gates.claim(&mut ledger, lane, *room, LEASE)?);
    }
    turn.probed = turn
        .leases
        .iter()
        .map(|lease| lease.lane.clone())
        .filter(|lane| gates.of(lane).is_in_outage())
        .collect();
    ledger.write()?;
    turn.has_written |= ledger.has_written;
    gates.write(&mut ledger)?;
    transaction.commit()?;
    for report in reports {
        log_attempt(report);
    }
    gates.log_news();
    Ok(turn)
}

fn plan(
    store: &mut Store,
    settings: &Settings,
    input: &TurnInput,
    gates: &Gates,
    now: Timestamp,
) -> store::Result<Schedule> {
    let mut lanes = Vec::new();
    for stage in settings.plan.stages().iter().filter(|stage| stage.role != Role::Daemon) {
        let from = if stage.role == Role::Worker { Due::SOONEST } else { Due::NOW };
        lanes.push((Lane::of(&stage.name), Work::ByOthers(from)));
    }
    // Orders that were queued before there were stages.
    lanes.extend(settings.plan.stage("").is_none().then(|| (Lane::default(), Work::ByOthers(Due::NOW))));
    for (lane, room) in &input.room {
        let work = Work::ByDaemon {
            room: *room,
            gate: gates.get(lane).into(),
            spacing: settings.spacing_of(lane),
            may_probe: !input.no_probes.contains(lane),
        };
        lanes.push((lane.clone(), work));
    }
    let questions = lanes.iter().flat_map(|(lane, work)| {
        let from = if let Work::ByOthers(from) = work { *from } else { Due::NOW };
        [(lane.clone(), from), (lane.clone(), Due::ALONE)]
    });
    let dues = store::steps::next_due(store, &questions.collect::<Vec<_>>())?;
    let states = lanes.into_iter().zip(dues.chunks(2)).map(|((lane, work), dues)| LaneState {
        lane,
        due: dues[0],
        has_suspect: dues[1] == Due::ALONE,
        work,
    });
    Ok(schedule(now, states.collect(), input.has_suspect_in_flight))
}

/// The attempt, the order's state after it unless its lease was lost, and the reason.
type Report = (Key, Option<State>, Option<Reason>);

fn record_results(
    ledger: &mut Ledger,
    gates: &mut Gates,
    results: Vec<AttemptResult>,
    lost: &mut Vec<Key>,
) -> store::Result<Vec<Report>> {
    let mut reports = Vec::new();
    ledger.lock(results.iter().map(|result| result.key.0).collect())?;
    for mut result in results {
        if let Some(restart_at) = restart_for_back_order(ledger.settings, &result)
            && ledger.step_held_by(result.key.0, &result.token).is_some()
            && let Err(why) = back_orders::make(ledger, result.key.0, restart_at)?
        {
            result.verdict = Verdict::new(StepResult::Fail, Cause::WrongDataForLater { why });
        }
        let AttemptResult { key, token, verdict: Verdict { answer, blame, reason } } = result;
        let is_renewal = matches!(answer, StepResult::Extend(_));
        match gates.answer(ledger, (key.0, &token), answer, blame, reason.as_ref())? {
            Ok(_) if is_renewal => {}
            Ok(order) => reports.push((key, Some(order.progress.state()), reason)),
            Err(_) => {
                if is_renewal {
                    lost.push(key.clone());
                }
                reports.push((key, None, reason));
            }
        }
    }
    Ok(reports)
}

/// If the result is one that calls for a back order, the stage at which that starts.
fn restart_for_back_order<'s>(settings: &'s Settings, result: &AttemptResult) -> Option<&'s String> {
    let (_, lane) = &result.key;
    let is_done = !lane.undo && matches!(result.verdict.answer, StepResult::Done(_));
    settings.plan.restart_of(settings.plan.stage(&lane.stage).filter(|_| is_done)?)
}

/// The one daemon of a queue need not wait for the leases of the one before it to run out.
fn end_orphans(ledger: &mut Ledger, lane: &Lane) -> store::Result<()> {
    const MOST_IN_FLIGHT: usize = 512;
    // A lease that this misses, among very many postponed steps, runs out by itself.
    ledger
        .age(lane, (Due(ledger.now.0), Due(ledger.now.plus(LEASE).0)), MOST_IN_FLIGHT, &Command::Orphan)
        .map(drop)
}

fn log_attempt(((seq, lane), state, reason): Report) {
    let (stage, undo) = (lane.stage.as_str(), lane.undo);
    let what = if undo { "the undo of stage" } else { "stage" };
    match (state, reason) {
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
