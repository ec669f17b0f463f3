//! The gates in the queue. Every claim and every answer, by a daemon or a worker, passes through here.

use std::collections::BTreeMap;
use std::time::Duration;

use super::circuit_breaker::{Blame, Cost};
use super::state::{Admit, Gate, PauseKind, StagePause};
use crate::base::calendar::Timestamp;

use crate::fulfilment::ledger::{Lease, Ledger, Refused};
use crate::fulfilment::notices;
use crate::fulfilment::notices::StageNews;
use crate::order::life::{Command, Lane, State, Step, StepResult};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::{Cause, Reason};
use crate::store::{self, Store, Transaction};

#[derive(Default)]
pub struct Gates {
    stored: BTreeMap<Lane, Gate>,
    current: BTreeMap<Lane, Gate>,
    /// Each stage that has paused itself or come back.
    news: Vec<(Lane, StageNews)>,
}

impl Gates {
    pub fn read(store: &mut Store, now: Timestamp) -> store::Result<Self> {
        let stored: BTreeMap<_, Gate> = store::gates::all(store)?.into_iter().collect();
        let mut current = stored.clone();
        for gate in current.values_mut() {
            gate.follow_clock(now);
        }
        Ok(Self { stored, current, news: Vec::new() })
    }

    /// For changing them. This comes before any order is locked, so that no two transactions wait for each other.
    pub fn lock(transaction: &mut Transaction, now: Timestamp) -> store::Result<Self> {
        store::gates::lock(transaction)?;
        Self::read(transaction, now)
    }

    /// Whether a claim or a good answer would change none of them, so that they need no lock.
    pub fn are_at_rest(&self) -> bool {
        self.stored.is_empty()
    }

    /// Whether the clock was set back since they were written.
    pub fn have_changed(&self) -> bool {
        self.stored != self.current
    }

    pub fn of(&mut self, lane: &Lane) -> &mut Gate {
        self.current.entry(lane.clone()).or_default()
    }

    pub fn get(&self, lane: &Lane) -> Gate {
        self.current.get(lane).cloned().unwrap_or_default()
    }

    /// Of the stage itself, or else of its undo.
    pub fn pause_of(&self, stage: &str, now: Timestamp) -> Option<StagePause> {
        [Lane::of(stage), Lane::undoing(stage)]
            .iter()
            .find_map(|lane| self.current.get(lane)?.why_paused(now))
    }

    /// Leases what the lane's gate admits, up to `room`.
    pub fn claim(
        &mut self,
        ledger: &mut Ledger,
        lane: &Lane,
        room: usize,
        lease: Duration,
    ) -> store::Result<Vec<Lease>> {
        let spacing = ledger.settings.spacing_of(lane);
        let leases = match self.get(lane).admit(ledger.now, room, spacing) {
            Admit::UpTo(count) => ledger.claim(lane, count, lease)?,
            Admit::Probe { takes_newest } => ledger.claim_probe(lane, takes_newest, lease)?,
            Admit::After(_) | Admit::Paused(_) => Vec::new(),
        };
        self.note_begun(ledger, lane, leases.len());
        Ok(leases)
    }

    /// Leases one step that was in flight when a daemon died.
    pub fn claim_alone(
        &mut self,
        ledger: &mut Ledger,
        lane: &Lane,
        lease: Duration,
    ) -> store::Result<Vec<Lease>> {
        if matches!(
            self.get(lane).admit(ledger.now, 1, ledger.settings.spacing_of(lane)),
            Admit::After(_) | Admit::Paused(_)
        ) {
            return Ok(Vec::new());
        }
        let leases = ledger.claim_alone(lane, lease)?;
        self.note_begun(ledger, lane, leases.len());
        Ok(leases)
    }

    /// Whoever asks for one order has it in hand, so only an operator's pause stands in the way.
    pub fn claim_order(
        &mut self,
        ledger: &mut Ledger,
        lane: &Lane,
        seq: Seq,
        lease: Duration,
    ) -> store::Result<Option<Lease>> {
        if self.get(lane).why_paused(ledger.now).is_some_and(|pause| pause.kind == PauseKind::Operator) {
            return Ok(None);
        }
        ledger.claim_order(lane, seq, lease)
    }

    fn note_begun(&mut self, ledger: &Ledger, lane: &Lane, count: usize) {
        let settings = ledger.settings;
        self.of(lane).note_begun(ledger.now, count, settings.spacing_of(lane), settings.plan.retry(lane));
    }

    /// Gives an answer to a locked order. `blame` counts if the answer is a passing fault.
    pub fn answer(
        &mut self,
        ledger: &mut Ledger,
        (seq, token): (Seq, &str),
        mut answer: StepResult,
        blame: Blame,
        reason: Option<&Reason>,
    ) -> store::Result<Result<QueuedOrder, Refused>> {
        let Some(Step { lane, was_released, .. }) = ledger.step_held_by(seq, token) else {
            return Ok(ledger.apply(seq, Command::Answer { token: token.into(), answer }, reason).cloned());
        };
        let was_in_outage = self.of(&lane).is_in_outage();
        let why = || reason.cloned().unwrap_or_else(|| Cause::WorkersHandBack.into());
        let in_doubt = match answer {
            StepResult::Later { in_doubt } => Some(in_doubt),
            // A first release is routine, and one with a time is a plan.
            StepResult::Release(None) if was_released || was_in_outage => Some(false),
            _ => None,
        };
        if let Some(in_doubt) = in_doubt {
            let retry = ledger.settings.plan.retry(&lane);
            if let Cost::Nothing(delay) = self.of(&lane).note_fault(ledger.now, seq, blame, &why(), retry) {
                answer = StepResult::Excused { delay, in_doubt };
            }
        } else if matches!(
            answer,
            StepResult::Done(_)
                | StepResult::Packed(_)
                | StepResult::Unneeded
                | StepResult::Untold(_)
                | StepResult::Fail
        ) && let Some(away) = self.of(&lane).note_answer(ledger.now, seq)
        {
            self.news.push((lane.clone(), StageNews::Resumed { away }));
        }
        let answered = ledger.apply(seq, Command::Answer { token: token.into(), answer }, reason).cloned();
        if answered.as_ref().is_ok_and(|order| order.progress.state() == State::Failed) {
            self.of(&lane).breaker.forget(seq);
        }
        if !was_in_outage && self.of(&lane).is_in_outage() {
            self.give_attempts_back(ledger, &lane)?;
            self.news.push((lane, StageNews::Paused(why())));
        }
        Ok(answered)
    }

    /// To the orders that met the outage before it was known to be one.
    fn give_attempts_back(&mut self, ledger: &mut Ledger, lane: &Lane) -> store::Result<()> {
        let faulted = self.of(lane).breaker.faulted.clone();
        // One that failed a while ago may have been dealt with by hand.
        let even_if_failed = self.of(lane).breaker.are_faults_fresh(ledger.now);
        excuse(ledger, faulted, &Command::Excuse { lane: lane.clone(), even_if_failed })
    }

    pub fn resume(&mut self, ledger: &mut Ledger, lane: &Lane) -> store::Result<()> {
        let resting = self.of(lane).resume();
        excuse(ledger, resting, &Command::Excuse { lane: lane.clone(), even_if_failed: false })
    }

    pub fn write(&mut self, ledger: &mut Ledger) -> store::Result<()> {
        for (lane, gate) in &self.current {
            let gate = Some(gate).filter(|gate| **gate != Gate::default());
            if gate != self.stored.get(lane) {
                store::gates::put(ledger.transaction, lane, gate)?;
            }
        }
        let mut alerts = Vec::new();
        for (lane, news) in &self.news {
            notices::about_stage(ledger.settings, ledger.now, lane, news, &mut alerts);
        }
        store::notices::add(ledger.transaction, &alerts, ledger.now)
    }

    /// For after the commit.
    pub fn log_news(&self) {
        for (Lane { stage, undo }, news) in &self.news {
            let what = if *undo { "the undo of stage" } else { "stage" };
            let reason = news.reason();
            match news {
                StageNews::Paused(_) => tracing::error!(
                    stage,
                    undo,
                    "{what} {stage} has paused itself, and its orders wait: {reason}"
                ),
                StageNews::Resumed { .. } => {
                    tracing::info!(stage, undo, "{what} {stage} works again; {reason}")
                }
            }
        }
    }
}

fn excuse(ledger: &mut Ledger, seqs: Vec<Seq>, command: &Command) -> store::Result<()> {
    ledger.lock(seqs.clone())?;
    for seq in seqs {
        // It may have been cancelled or pruned since.
        let _ = ledger.apply(seq, command.clone(), None);
    }
    Ok(())
}
