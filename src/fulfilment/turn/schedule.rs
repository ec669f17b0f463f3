//! What a turn is to do, and how long to sleep if that is nothing. This is a pure function.

use std::time::Duration;

use crate::base::calendar::Timestamp;
use crate::fulfilment::gate::{Admit, Gate};
use crate::order::life::{Due, Lane};

pub struct LaneState {
    pub lane: Lane,
    /// When its first step is due.
    pub due: Due,
    /// Whether it has a step that was in flight when a daemon died.
    pub has_suspect: bool,
    pub work: Work,
}

pub enum Work {
    /// Workers or people do it. The daemon only lets the leases and waits run out that are due from this on.
    ByOthers(Due),
    ByDaemon {
        room: usize,
        gate: Box<Gate>,
        spacing: Option<Duration>,
        may_probe: bool,
    },
}

#[derive(Debug, Default, PartialEq)]
pub struct Schedule {
    pub to_age: Vec<(Lane, Due)>,
    pub to_claim: Vec<(Lane, usize)>,
    pub to_claim_alone: Option<Lane>,
    /// How long until there is more to do; `None` if nothing is planned.
    pub next: Option<Duration>,
    /// Whether work is due, and waits only for its rate.
    pub waits_for_rate: bool,
}

impl Schedule {
    fn wake_in(&mut self, span: Duration) {
        self.next = Some(self.next.map_or(span, |next| next.min(span)));
    }
}

pub fn schedule(now: Timestamp, lanes: Vec<LaneState>, has_suspect_in_flight: bool) -> Schedule {
    let mut schedule = Schedule::default();
    for LaneState { lane, due, has_suspect, work } in lanes {
        let until_due = (due != Due::NEVER).then(|| Timestamp(due.0).since(now));
        let is_due = until_due == Some(Duration::ZERO);
        let (mut room, gate, spacing, may_probe) = match work {
            Work::ByDaemon { room, gate, spacing, may_probe } => (room, gate, spacing, may_probe),
            Work::ByOthers(from) => {
                schedule.to_age.extend(has_suspect.then(|| (lane.clone(), Due::ALONE)));
                schedule.to_age.extend(is_due.then_some((lane, from)));
                if let Some(span) = if has_suspect { Some(Duration::ZERO) } else { until_due } {
                    schedule.wake_in(span);
                }
                continue;
            }
        };
        let takes_suspect = has_suspect && !has_suspect_in_flight && schedule.to_claim_alone.is_none();
        let Some(until_due) = (if takes_suspect { Some(Duration::ZERO) } else { until_due }) else {
            continue;
        };
        match gate.admit(now, room, spacing) {
            Admit::Paused(None) => {}
            Admit::Probe { .. } if !may_probe => {}
            Admit::Paused(Some(span)) => schedule.wake_in(span.max(until_due)),
            Admit::After(span) => {
                schedule.wake_in(span.max(until_due));
                schedule.waits_for_rate |= until_due.is_zero();
            }
            Admit::UpTo(_) | Admit::Probe { .. } => {
                schedule.wake_in(until_due);
                if takes_suspect {
                    schedule.to_claim_alone = Some(lane.clone());
                    room -= 1;
                }
                schedule.to_claim.extend((is_due && room > 0).then_some((lane, room)));
            }
        }
    }
    schedule
}
