//! Telling whether the time has come for a file that was read to have its outcome.

use std::sync::Arc;
use std::time::Duration;

use super::admission::Arrival;
use super::engine::Mode;
use super::inbox::{Inbox, Name, Phase, Tracked};
use super::load::{Load, Loaded};
use super::shelf::Owed;
use crate::base::text::printable;
use crate::document::Shape;
use crate::settings;

/// A file that keeps changing gets at most one part in this many of the thread's time.
const REST_FACTOR: u32 = 10;

pub struct Examiner<'a> {
    pub inbox: &'a mut Inbox,
    pub settings: &'a settings::Intake,
    pub mode: Mode,
}

pub enum Examined {
    /// Its outcome is to be committed; then it is to be tracked as given.
    Ready(Box<Arrival>, Tracked),
    /// It is a committed document, with more litter after its end.
    Grown(Box<Arrival>, Tracked),
    /// It is tracked, and there is nothing to commit.
    Waiting,
    /// It is no longer there, so neither is any move that was owed.
    Gone(Option<Arc<Owed>>),
}

impl Examiner<'_> {
    pub fn examine(&mut self, name: &Name, load: Load) -> Examined {
        match load {
            Ok(Some(loaded)) => self.judge(name, loaded),
            Ok(None) => Examined::Gone(self.inbox.untrack(name).and_then(|tracked| tracked.owed)),
            Err(error) => {
                let phase = Phase::Unreadable(error.to_string());
                let earlier = self.inbox.untrack(name);
                if earlier.as_ref().is_none_or(|earlier| earlier.phase != phase) {
                    let source = self.inbox.source.name.as_str();
                    tracing::error!(
                        source,
                        "{}; it stays, and is tried again",
                        printable(&error.to_string())
                    );
                }
                let owed = earlier.and_then(|earlier| earlier.owed);
                self.wait(name, Tracked { owed, ..Tracked::new(phase, None) })
            }
        }
    }

    fn wait(&mut self, name: &Name, tracked: Tracked) -> Examined {
        self.inbox.track(name.clone(), tracked);
        Examined::Waiting
    }

    fn judge(&mut self, name: &Name, Loaded { stamp, is_racy, started, took, arrival }: Loaded) -> Examined {
        let earlier = self.inbox.get(name);
        let unchanged_since =
            earlier.filter(|earlier| earlier.stamp == Some(stamp)).map(|earlier| earlier.still_since);
        let (still_since, owed) =
            (unchanged_since.unwrap_or(started), earlier.and_then(|earlier| earlier.owed.clone()));
        let linger = if self.mode == Mode::Once { Duration::ZERO } else { self.settings.linger };
        let (rests_until, due) = (started + took * REST_FACTOR, Some(still_since + linger));
        let mut tracked = Tracked {
            stamp: Some(stamp),
            is_racy,
            still_since,
            rests_until,
            phase: Phase::Lingering,
            owed,
            due,
        };
        let Some(arrival) = arrival else {
            let (phase, due) = (Phase::being_written(), Some(rests_until + Duration::from_millis(1)));
            return self.wait(name, Tracked { stamp: None, phase, due, ..tracked });
        };

        if let Some(owed) = &tracked.owed {
            let (sha256, size) = (arrival.sha256().copied(), stamp.size);
            if (owed.sha256, owed.size) == (sha256, size) {
                return self.wait(name, tracked);
            } else if arrival.has_only_grown(owed.size, owed.sha256) {
                tracked.owed = Some(Owed { sha256, size, ..Owed::clone(owed) }.into());
                return Examined::Grown(arrival, tracked);
            }
        }
        let patience = match arrival.reading.shape {
            Shape::Whole => return Examined::Ready(arrival, tracked),
            Shape::Broken => linger,
            Shape::Unfinished => self.settings.unfinished_after,
        };
        // A single run has no past of its own to go by.
        let still_for = if self.mode == Mode::Once { stamp.age() } else { started - still_since };
        if still_for >= patience {
            return Examined::Ready(arrival, tracked);
        }
        let look_again =
            if is_racy && unchanged_since.is_none() { stamp.tick().min(patience) } else { patience };
        tracked.due = (self.mode == Mode::Watch).then_some(still_since + look_again);
        tracked.phase =
            Phase::Unfinished(arrival.reading.findings.into_iter().map(|finding| finding.message).collect());
        self.wait(name, tracked)
    }
}
