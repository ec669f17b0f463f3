//! What workers and operators can ask for.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::objection::{Mistake, Objection};
use crate::base::calendar::Timestamp;
use crate::base::say::Say;
use crate::base::text::{brief, quoted};
use crate::fulfilment::{Admit, Blame, Gates, Lease, Ledger, Refused, clock, seq_of, step_key};
use crate::order::life::{self, Command, Context, Data, Due, Lane, Role, StepResult};
use crate::order::queued::{OrderJson, QueuedOrder, Seq};
use crate::order::reason::Reason;
use crate::settings::Settings;
use crate::store::{self, Store, StoreError};

/// Orders that were queued before there were stages are sent to the first this many at a time.
const ROUTED_AT_ONCE: usize = 256;

#[derive(Debug, thiserror::Error)]
pub enum DeskError {
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Exists(String),
    #[error("{}", .0.for_operator())]
    Objection(Objection),
    #[error("{0} is no token that `claim` gives")]
    BadToken(String),
    #[error(transparent)]
    Refused(#[from] Refused),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl DeskError {
    pub fn unknown_order(seq: Seq) -> Self {
        Refused::Unknown(seq).into()
    }

    pub fn mistake(&self) -> Mistake {
        match self {
            Self::Usage(_) => Mistake::Usage,
            Self::NotFound(_) | Self::Refused(Refused::Unknown(_)) => Mistake::NotFound,
            Self::Objection(objection) => objection.mistake(),
            Self::Exists(_) | Self::BadToken(_) | Self::Refused(_) | Self::Store(_) => Mistake::Conflict,
        }
    }
}

impl From<Objection> for DeskError {
    fn from(objection: Objection) -> Self {
        Self::Objection(objection)
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Claim {
    pub token: String,
    /// The same on every claim of this step, also after a restore. Drop repeats by it.
    pub key: String,
    #[schema(value_type = String, format = DateTime)]
    pub expires_at: Timestamp,
    #[schema(value_type = OrderJson)]
    pub order: QueuedOrder,
}

impl From<Lease> for Claim {
    fn from(Lease { token, expires_at, lane, order }: Lease) -> Self {
        Self { token, key: step_key(&order, &lane, false), expires_at, order }
    }
}

/// An operator's command.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Operation {
    Hold,
    Resume,
    Back,
    Retry,
    Skip,
    Cancel,
    Told,
}

impl Operation {
    pub fn command(self, data: Option<Data>) -> Command {
        match self {
            Self::Hold => Command::Hold,
            Self::Resume => Command::Resume(data),
            Self::Back => Command::Back,
            Self::Retry => Command::Retry,
            Self::Skip => Command::Skip(data),
            Self::Cancel => Command::Cancel,
            Self::Told => Command::Told,
        }
    }

    pub fn past_tense(self) -> &'static str {
        ["held", "resumed", "sent back", "retried", "skipped ahead", "cancelled", "marked as told"]
            [self as usize]
    }
}

/// The order after an answer, and the end of its lease if the answer prolonged it.
#[derive(Serialize, utoipa::ToSchema)]
pub struct Reply {
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Timestamp>,
    #[schema(value_type = OrderJson)]
    pub order: QueuedOrder,
}

pub struct Desk<'a> {
    pub store: &'a mut Store,
    pub settings: &'a Settings,
    pub actor: &'a str,
}

impl Desk<'_> {
    pub const USUAL_LEASE: &'static str = "5m";
    /// The bounds on how long a waiting worker pauses between two looks.
    pub const SHORTEST_PAUSE: Duration = Duration::from_millis(20);
    const LONGEST_PAUSE: Duration = Duration::from_secs(2);

    pub(super) fn within<T>(
        &mut self,
        work: impl FnOnce(&mut Ledger) -> Result<T, DeskError>,
    ) -> Result<T, DeskError> {
        let mut transaction = self.store.begin()?;
        let mut ledger = Ledger::new(&mut transaction, self.settings, self.actor)?;
        let result = work(&mut ledger)?;
        ledger.write()?;
        transaction.commit()?;
        Ok(result)
    }

    pub(super) fn within_gates<T>(
        &mut self,
        needs_lock: bool,
        work: impl FnOnce(&mut Ledger, &mut Gates) -> Result<T, DeskError>,
    ) -> Result<T, DeskError> {
        self.within(|ledger| {
            let mut gates = Gates::read(ledger.transaction, ledger.now)?;
            // While all is well, workers do not wait for each other.
            if needs_lock || !gates.are_at_rest() {
                gates = Gates::lock(ledger.transaction, ledger.now)?;
            }
            let result = work(ledger, &mut gates)?;
            gates.write(ledger)?;
            Ok(result)
        })
    }

    /// An operator's retry also ends a stage's wait for its next probe.
    pub(super) fn try_at_once(&mut self, retried: &[(Lane, Seq)]) -> Result<(), DeskError> {
        if retried.is_empty() {
            return Ok(());
        }
        self.within_gates(false, |_, gates| {
            for (lane, seq) in retried {
                gates.of(lane).breaker.note_retry(*seq);
            }
            Ok(())
        })
    }

    /// The worker stage that is named, or the only one.
    pub fn worker_lane(settings: &Settings, stage: Option<&str>) -> Result<Lane, DeskError> {
        let workers = settings.plan.stages().iter().filter(|stage| stage.role == Role::Worker);
        let names: Vec<_> = workers.map(|stage| stage.name.as_str()).collect();
        Err(DeskError::Usage(match (stage, &names[..]) {
            (Some(name), _) if names.contains(&name) => return Ok(Lane::of(name)),
            (None, [only]) => return Ok(Lane::of(only)),
            (_, []) => "the settings have no stage of the kind \"worker\" to claim from".into(),
            (_, [""]) => "the settings have no stages; claim without naming one".into(),
            (_, names) => format!("name one of the worker stages: {}", names.join(", ")),
        }))
    }

    /// A claim on the oldest free order, or only on `seq`. Else how long to pause before asking again if the queue
    /// does not change.
    pub fn claim(
        &mut self,
        lane: &Lane,
        seq: Option<Seq>,
        lease: Duration,
    ) -> Result<Result<Claim, Duration>, DeskError> {
        check_lease(lease)?;
        if let Some(seq) = seq {
            return Ok(self.claim_order(lane, seq, lease)?.ok_or(Self::LONGEST_PAUSE));
        }
        loop {
            let now = self.store.now()?;
            clock::follow(self.store, self.settings, now)?;
            let gates = Gates::read(self.store, now)?;
            if let Admit::Paused(span) = gates.get(lane).admit(now, 1, None)
                && !gates.have_changed()
            {
                return Ok(Err(span
                    .unwrap_or(Self::LONGEST_PAUSE)
                    .clamp(Self::SHORTEST_PAUSE, Self::LONGEST_PAUSE)));
            }
            // Looking first spares idle workers the write lock.
            let dues =
                store::steps::next_due(self.store, &[(lane.clone(), Due::NOW), (Lane::default(), Due::NOW)])?;
            let pause = Timestamp(dues[0].0).since(now);
            let has_unrouted = lane.name().is_some() && dues[1] == Due::NOW;
            let nothing = Err(pause.clamp(Self::SHORTEST_PAUSE, Self::LONGEST_PAUSE));
            if !pause.is_zero() && !has_unrouted {
                return Ok(nothing);
            }
            let (lease, has_routed) = self.within_gates(false, |ledger, gates| {
                let has_routed = has_unrouted
                    && !ledger
                        .age(&Lane::default(), (Due::NOW, Due::NOW), ROUTED_AT_ONCE, &Command::Tick)?
                        .is_empty();
                Ok((gates.claim(ledger, lane, 1, lease)?.pop(), has_routed))
            })?;
            match lease {
                Some(lease) => return Ok(Ok(lease.into())),
                None if has_routed => {}
                None => return Ok(nothing),
            }
        }
    }

    /// `None` if the order is not free at this lane.
    fn claim_order(&mut self, lane: &Lane, seq: Seq, lease: Duration) -> Result<Option<Claim>, DeskError> {
        self.within_gates(false, |ledger, gates| {
            lock(ledger, seq)?;
            let lease = gates.claim_order(ledger, lane, seq, lease)?;
            Ok(lease.map(Claim::from))
        })
    }

    /// Whether `command` would be allowed on the order as it is.
    pub fn allows(&self, order: &QueuedOrder, command: Command) -> bool {
        let context = Context {
            plan: &self.settings.plan,
            facts: order.facts(),
            now: Timestamp::now(),
            actor: self.actor,
            reason: None,
            dice: 0,
        };
        life::apply(&order.progress, command, context).is_ok()
    }

    pub fn answer(
        &mut self,
        token: &str,
        answer: StepResult,
        reason: Option<&str>,
    ) -> Result<Reply, DeskError> {
        let seq = seq_of(token).ok_or_else(|| DeskError::BadToken(quoted(token)))?;
        let lease = if let StepResult::Extend(lease) = answer { Some(check_lease(lease)?) } else { None };
        self.within_gates(matches!(answer, StepResult::Release(_)), |ledger, gates| {
            ledger.lock(vec![seq])?;
            let reason = reason.map(Reason::of_program);
            let order = gates.answer(ledger, (seq, token), answer, Blame::Unclear, reason.as_ref())??;
            Ok(Reply { expires_at: lease.map(|lease| ledger.now.plus(lease)), order })
        })
    }

    pub fn operate(
        &mut self,
        seq: Seq,
        command: Command,
        reason: Option<&str>,
    ) -> Result<QueuedOrder, DeskError> {
        let order = self.within(|ledger| {
            ledger.lock(vec![seq])?;
            Ok(ledger.apply(seq, command.clone(), reason.map(Reason::typed).as_ref())?.clone())
        })?;
        self.try_at_once(&retried_steps(&command, &order))?;
        Ok(order)
    }
}

pub(super) fn lock(ledger: &mut Ledger, seq: Seq) -> Result<QueuedOrder, DeskError> {
    ledger.lock_one(seq)?.ok_or(DeskError::unknown_order(seq))
}

/// `order` is as `command` has left it.
pub(super) fn retried_steps(command: &Command, order: &QueuedOrder) -> Vec<(Lane, Seq)> {
    let steps = order.progress.steps.iter().filter(|_| matches!(command, Command::Retry));
    steps.map(|step| (step.lane.clone(), order.seq)).collect()
}

/// The name that a worker gives itself cannot pass for a person's, since the real one stands beside it.
pub fn actor_as_worker(actor: &str, worker: Option<&str>) -> String {
    worker.map_or(actor.into(), |worker| format!("{} ({actor})", brief(worker)))
}

fn check_lease(lease: Duration) -> Result<Duration, DeskError> {
    if lease < Duration::from_millis(1) {
        Err(DeskError::Usage("a lease must be longer than zero".into()))
    } else {
        Ok(lease)
    }
}
