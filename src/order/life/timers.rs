//! What the passing of time does to an order: leases, delays and waits run out.

use super::shipping::Returned;
use super::step::Step;
use super::turn::Turn;
use super::{Context, EventKind, OnTimeout, Progress, Role, Status};
use crate::order::reason::Cause;

pub fn note_timers(turn: &mut Turn, before: &Progress) {
    for step in &mut turn.progress.steps {
        if before.step(&step.lane).is_none_or(|before| before.status != step.status) {
            step.timer_set_at = step.timer().map(|_| turn.context.now);
        }
    }
}

/// A timer that was set later than now starts anew.
fn follow_clock(turn: &mut Turn) {
    let now = turn.context.now;
    for step in &mut turn.progress.steps {
        let back = step.timer_set_at.unwrap_or_default().since(now);
        if let Some(until) = step.timer().filter(|_| !back.is_zero()) {
            *until = until.minus(back);
            step.timer_set_at = Some(now);
        }
    }
}

pub fn let_time_pass(turn: &mut Turn, daemon_is_gone: bool) {
    follow_clock(turn);
    // A step that changes can take others with it, so each change starts the search again.
    while (0..turn.progress.steps.len()).any(|index| age(turn, index, daemon_is_gone)) {}
}

/// Brings one step up to the present, and says whether that changed it.
fn age(turn: &mut Turn, index: usize, daemon_is_gone: bool) -> bool {
    let Context { plan, now, .. } = turn.context;
    let Step { lane, status, .. } = &turn.progress.steps[index];
    let role = plan.stage(&lane.stage).filter(|_| !lane.undo).map(|stage| stage.role);
    match (status, role) {
        (Status::Leased { until, .. }, _) if *until <= now || daemon_is_gone && plan.is_for_daemon(lane) => {
            let why = if *until <= now { Cause::LeaseRanOut } else { Cause::DaemonEnded };
            let is_daemons = plan.is_for_daemon(lane);
            let step = &mut turn.progress.steps[index];
            // With others in flight beside it, there is no telling that it was the cause.
            if is_daemons && !step.is_suspect {
                step.attempts -= 1;
            }
            step.is_suspect = is_daemons;
            step.in_doubt = true;
            turn.try_again(index, EventKind::Expired, Some(&why.into()), None);
        }
        _ if turn.progress.steps[index].is_suspect && !plan.is_for_daemon(lane) => {
            turn.progress.steps[index].is_suspect = false
        }
        _ if turn.progress.is_halted() => return false,
        (Status::Postponed { until }, _) if *until <= now => {
            turn.progress.steps[index].status = Status::Ready
        }
        (Status::Waiting { until: Some(until) }, _) if *until <= now => {
            let why = Some(&Cause::WaitTimedOut.into());
            match role {
                Some(Role::Wait(Some((_, OnTimeout::Continue)))) => {
                    drop(turn.complete(index, Returned::Data(None), why))
                }
                Some(Role::Wait(Some((_, OnTimeout::Fail)))) => turn.fail(index, why),
                Some(Role::Wait(Some((_, OnTimeout::Cancel)))) => drop(turn.cancel(why)),
                Some(Role::Worker | Role::Daemon) => turn.progress.steps[index].status = Status::Ready,
                _ => turn.progress.steps[index].status = Status::Waiting { until: None },
            }
        }
        // The order was queued before the operator had any stages.
        (Status::Ready, None) if lane.name().is_none() => {
            turn.progress.steps.clear();
            turn.enter_from(0);
        }
        (Status::Ready, Some(role @ Role::Wait(_))) => {
            turn.progress.steps[index].status = turn.first_status(role)
        }
        _ => return false,
    }
    true
}
