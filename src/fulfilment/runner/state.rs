//! What the stage runner knows between its turns.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::fulfilment::Phase;
use crate::fulfilment::action::Verdict;
use crate::fulfilment::ledger::Lease;
use crate::fulfilment::turn::{AttemptResult, Key, LEASE, TurnInput, TurnOutcome};
use crate::order::life::{Lane, StepResult};
use crate::order::reason::Cause;
use crate::store::{self, StoreError};

const RENEW_EVERY: Duration = Duration::from_secs(4);
/// In case a wake-up was missed.
const LOOK_EVERY: Duration = Duration::from_secs(2);
/// The pause after a turn that found due work in others' hands.
const BACK_OFF: Duration = Duration::from_millis(50);
const RETRY_STORE_AFTER: Duration = Duration::from_secs(1);
/// On stopping, how long running attempts may take.
const GRACE: Duration = Duration::from_millis(2500);

pub enum Event {
    /// It is time for a turn. `open_lanes` can be worked now, each with its concurrency.
    Tick {
        phase: Phase,
        open_lanes: Vec<(Lane, usize)>,
    },
    TurnTaken(TurnOutcome),
    TurnFailed(StoreError),
    AttemptEnded(AttemptResult),
}

pub enum Effect {
    TakeTurn(TurnInput),
    Start(Box<Lease>),
    /// The attempt with this token.
    Abort(String),
    /// And wait until they have ended.
    AbortAll,
    WakeOthers,
    /// The queue has begun to fail, or with `None` works again.
    Report(Option<StoreError>),
    /// Whatever happens meanwhile.
    Sleep(Duration),
    /// Or until an attempt ends or something else is new.
    Wait(Duration),
    End(store::Result<()>),
}

struct RunningAttempt {
    token: String,
    is_suspect: bool,
}

pub struct Runner {
    phase: Phase,
    running: HashMap<Key, RunningAttempt>,
    /// Kept until a turn has recorded them.
    unrecorded: Vec<AttemptResult>,
    has_had_a_turn: bool,
    is_store_failing: bool,
    renew_at: Instant,
    stop_at: Option<Instant>,
    probed_while_draining: Vec<Lane>,
}

impl Runner {
    pub fn new(now: Instant) -> Self {
        Self {
            phase: Phase::Running,
            running: HashMap::new(),
            unrecorded: Vec::new(),
            has_had_a_turn: false,
            is_store_failing: false,
            renew_at: now,
            stop_at: None,
            probed_while_draining: Vec::new(),
        }
    }

    pub fn on(&mut self, event: Event, now: Instant) -> Vec<Effect> {
        match event {
            Event::Tick { phase, open_lanes } => self.on_tick(phase, open_lanes, now),
            Event::TurnTaken(outcome) => self.on_turn_taken(outcome, now),
            Event::TurnFailed(error) => self.on_turn_failed(error),
            Event::AttemptEnded(result) => {
                // Its lease may have been lost, and the step claimed anew.
                if self.running.get(&result.key).is_some_and(|attempt| attempt.token == result.token) {
                    self.running.remove(&result.key);
                    self.unrecorded.push(result);
                }
                Vec::new()
            }
        }
    }

    fn on_tick(&mut self, phase: Phase, open_lanes: Vec<(Lane, usize)>, now: Instant) -> Vec<Effect> {
        self.phase = phase;
        let mut effects = Vec::new();
        if phase == Phase::Stopping && *self.stop_at.get_or_insert(now + GRACE) <= now {
            effects.push(Effect::AbortAll);
            let interrupted =
                self.for_each_running(&Verdict::new(StepResult::Interrupted, Cause::DaemonStopped));
            self.unrecorded.extend(interrupted);
            self.running.clear();
        }
        let mut results = self.unrecorded.clone();
        if self.running.is_empty() || now >= self.renew_at {
            self.renew_at = now + RENEW_EVERY;
            results.extend(self.for_each_running(&Verdict::plain(StepResult::Extend(LEASE))));
        }
        let busy_lanes = self.running.keys().map(|(_, lane)| lane);
        effects.push(Effect::TakeTurn(TurnInput {
            results,
            room: if phase == Phase::Stopping { Vec::new() } else { self.room_in(open_lanes) },
            has_orphans: !self.has_had_a_turn,
            has_suspect_in_flight: self.running.values().any(|attempt| attempt.is_suspect),
            no_probes: busy_lanes.chain(&self.probed_while_draining).cloned().collect(),
        }));
        effects
    }

    fn for_each_running(&self, verdict: &Verdict) -> Vec<AttemptResult> {
        let result = |(key, attempt): (&Key, &RunningAttempt)| AttemptResult {
            key: key.clone(),
            token: attempt.token.clone(),
            verdict: verdict.clone(),
        };
        self.running.iter().map(result).collect()
    }

    fn room_in(&self, open_lanes: Vec<(Lane, usize)>) -> Vec<(Lane, usize)> {
        let mut room = Vec::new();
        for (lane, concurrency) in open_lanes {
            let taken = self.running.keys().filter(|(_, busy)| *busy == lane).count();
            if taken < concurrency {
                room.push((lane, concurrency - taken));
            }
        }
        room
    }

    fn on_turn_taken(&mut self, turn: TurnOutcome, now: Instant) -> Vec<Effect> {
        self.unrecorded.clear();
        self.has_had_a_turn = true;
        if self.phase == Phase::Draining {
            self.probed_while_draining.extend(turn.probed);
        }

        let lost = turn.lost.iter().filter_map(|key| self.running.remove(key));
        let mut effects: Vec<_> = lost.map(|attempt| Effect::Abort(attempt.token)).collect();
        if std::mem::take(&mut self.is_store_failing) {
            effects.push(Effect::Report(None));
        }
        for lease in turn.leases {
            let is_suspect = lease.order.progress.step(&lease.lane).is_some_and(|step| step.is_suspect);
            let attempt = RunningAttempt { token: lease.token.clone(), is_suspect };
            if let Some(overtaken) = self.running.insert((lease.order.seq, lease.lane.clone()), attempt) {
                effects.push(Effect::Abort(overtaken.token));
            }
            effects.push(Effect::Start(lease.into()));
        }
        if turn.has_written {
            effects.push(Effect::WakeOthers);
        }

        let has_more_to_do = turn.has_written || turn.next == Some(Duration::ZERO) || turn.waits_for_rate;
        let is_over = match self.phase {
            Phase::Running => false,
            Phase::Draining => !has_more_to_do,
            Phase::Stopping => true,
        };
        if is_over && self.running.is_empty() {
            effects.push(Effect::End(Ok(())));
            return effects;
        }
        let wait = match turn.next {
            // Our own signal may have hidden someone else's.
            _ if turn.has_written => Duration::ZERO,
            Some(Duration::ZERO) => BACK_OFF,
            next => next.unwrap_or(LOOK_EVERY).min(LOOK_EVERY),
        };
        effects
            .push(Effect::Wait(self.stop_at.map_or(wait, |at| wait.min(at.saturating_duration_since(now)))));
        effects
    }

    fn on_turn_failed(&mut self, error: StoreError) -> Vec<Effect> {
        if self.phase != Phase::Running && self.running.is_empty() {
            return vec![Effect::End(Err(error))];
        }
        let mut effects = if self.is_store_failing { Vec::new() } else { vec![Effect::Report(Some(error))] };
        self.is_store_failing = true;
        effects.extend([Effect::Sleep(RETRY_STORE_AFTER), Effect::Wait(Duration::ZERO)]);
        effects
    }
}
