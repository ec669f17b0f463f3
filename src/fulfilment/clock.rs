//! A clock that was set back. The times that steps wait for would then lie too far ahead, so each starts anew.

use std::time::Duration;

use super::ledger::Ledger;
use crate::base::calendar::Timestamp;
use crate::order::life::{Command, Due};
use crate::settings::Settings;
use crate::store::{self, Store, Tally};

/// A smaller step back delays nothing that anyone would notice.
const SLACK: Duration = Duration::from_secs(1);
const AT_ONCE: usize = 1000;

/// Costs one look-up unless a timer was set later than `now`.
pub fn follow(store: &mut Store, settings: &Settings, now: Timestamp) -> store::Result<()> {
    let back = Timestamp(store::counts::of(store, Tally::LatestTimer)?).since(now);
    if back <= SLACK {
        return Ok(());
    }
    tracing::warn!(
        "the clock has gone back by at least {} s; retries, waits and leases start anew",
        back.as_secs()
    );
    for lane in store::steps::lanes(store)? {
        let mut after = (Due(now.0), 0);
        loop {
            let steps = store::steps::timed_after(store, &lane, after, AT_ONCE)?;
            let Some(&last) = steps.last() else { break };
            after = last;
            let mut transaction = store.begin()?;
            let mut ledger = Ledger::at(now, &mut transaction, settings, "clock");
            ledger.lock(steps.iter().map(|(_, seq)| *seq).collect())?;
            for (_, seq) in steps {
                let _ = ledger.apply(seq, Command::Tick, None);
            }
            ledger.write()?;
            transaction.commit()?;
        }
    }
    let mut transaction = store.begin()?;
    store::notices::bring_forward(&mut transaction, now)?;
    store::counts::reset_latest_timer(&mut transaction, now)?;
    transaction.commit()
}
