//! What people have decided since the backup. Decisions on senders' changes are made again, each between the same
//! files as before, since an order's keys depend on its revision. After any other, the order is held for a person.

use std::collections::{BTreeMap, VecDeque};

use super::retake::ACTOR;
use crate::base::calendar::Timestamp;
use crate::desk::changes::{self, Decision};
use crate::desk::{Desk, DeskError};
use crate::fulfilment::Ledger;
use crate::order::life::{Command, EventKind};
use crate::order::queued::Seq;
use crate::order::reason::Cause;
use crate::settings::Settings;
use crate::store::logbook::LoggedDecision;
use crate::store::{self, Store, custody};

pub struct Decisions {
    /// Oldest first.
    to_come: VecDeque<LoggedDecision>,
    not_remade: Vec<LoggedDecision>,
    /// A restore that was cut short has remade those up to here.
    remade_up_to: Timestamp,
}

impl Decisions {
    pub fn new(mut logged: Vec<LoggedDecision>, remade_up_to: Timestamp) -> Self {
        // What a sender's file has done by itself, it does again.
        let is_by_file =
            |decision: &LoggedDecision| decision.actor == "intake" && decision.event == EventKind::Changed;
        logged.retain(|decision| decision.actor != ACTOR && !is_by_file(decision));
        Self { to_come: logged.into(), not_remade: Vec::new(), remade_up_to }
    }

    pub fn remake_up_to(
        &mut self,
        time: Timestamp,
        store: &mut Store,
        settings: &Settings,
    ) -> store::Result<()> {
        while self.to_come.front().is_some_and(|next| next.at < time) {
            let logged = self.to_come.pop_front().expect("it has just been seen");
            if !self.remake(&logged, store, settings)? {
                self.not_remade.push(logged);
            }
        }
        Ok(())
    }

    /// Says whether the queue now has what the decision did.
    fn remake(&self, logged: &LoggedDecision, store: &mut Store, settings: &Settings) -> store::Result<bool> {
        let decision = match logged.event {
            _ if logged.at <= self.remade_up_to => return Ok(false),
            // With no change waiting it was an amendment, and is refused below.
            EventKind::Changed => Decision::Accept,
            EventKind::ChangeDeclined => Decision::Decline,
            EventKind::ChangeWaiting => {
                return Ok(store::orders::get(store, logged.seq)?
                    .is_some_and(|order| order.progress.change.is_some()));
            }
            _ => return Ok(false),
        };
        match changes::decide(&mut Desk { store, settings, actor: ACTOR }, logged.seq, decision, None, None) {
            Err(DeskError::Store(error)) => Err(error),
            decided => Ok(decided.is_ok()),
        }
    }

    /// Ends the restore. Returns what stays forgotten of the unfinished orders, and which of them are held for that.
    pub fn finish(
        mut self,
        store: &mut Store,
        settings: &Settings,
    ) -> store::Result<(Vec<LoggedDecision>, Vec<Seq>)> {
        self.remake_up_to(Timestamp(i64::MAX), store, settings)?;
        let mut forgotten = self.not_remade;
        // A cancellation is two events, of which a person made the first.
        let cancelling: Vec<_> =
            forgotten.iter().filter(|one| one.event == EventKind::Cancelling).map(|one| one.seq).collect();
        forgotten.retain(|one| one.event != EventKind::Cancelled || !cancelling.contains(&one.seq));

        let mut transaction = store.begin()?;
        custody::set_setback(&mut transaction, None)?;
        let mut ledger = Ledger::new(&mut transaction, settings, ACTOR)?;
        ledger.lock(forgotten.iter().map(|decision| decision.seq).collect())?;
        forgotten.retain(|decision| {
            ledger.locked(decision.seq).is_some_and(|order| !order.progress.state().is_final())
        });
        let mut held = Vec::new();
        for (seq, LoggedDecision { actor, at, .. }) in still_stopping(&forgotten) {
            let reason = Cause::DecisionForgotten { actor: actor.clone(), at: at.to_string() }.into();
            // It is refused only if the order is on hold already.
            let _ = ledger.apply(seq, Command::Hold, Some(&reason));
            held.push(seq);
        }
        ledger.write()?;
        transaction.commit()?;
        Ok((forgotten, held))
    }
}

/// For each order, a decision after which it must not simply go on as it is.
fn still_stopping(decisions: &[LoggedDecision]) -> BTreeMap<Seq, &LoggedDecision> {
    let mut holds = BTreeMap::new();
    let mut others = BTreeMap::new();
    for decision in decisions {
        match decision.event {
            EventKind::Held => drop(holds.insert(decision.seq, decision)),
            EventKind::Resumed => drop(holds.remove(&decision.seq)),
            _ => drop(others.insert(decision.seq, decision)),
        }
    }
    holds.extend(others);
    holds
}
