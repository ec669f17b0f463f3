//! Leasing a step, and what its holder answers.

use std::time::Duration;

use super::shipping::Returned;
use super::step::Step;
use super::turn::Turn;
use super::{Context, EventKind, Lane, NotAllowed, Retry, Status, StepResult};
use crate::order::reason::Cause;

pub fn claim(turn: &mut Turn, lane: &Lane, token: String, lease: Duration) -> Result<(), NotAllowed> {
    let is_free =
        |step: &Step| step.lane == *lane && step.status == Status::Ready && !turn.progress.is_halted();
    let index = turn.progress.steps.iter().position(is_free).ok_or(NotAllowed::NothingToClaim)?;
    let step = &mut turn.progress.steps[index];
    step.attempts += 1;
    step.status = Status::Leased { token, until: turn.context.now.plus(lease) };
    let attempt = Cause::Attempt { number: step.attempts }.into();
    turn.progress.started = true;
    turn.tell(EventKind::Claimed, Some(lane), Some(&attempt));
    Ok(())
}

pub fn answer(turn: &mut Turn, token: &str, answer: StepResult) -> Result<(), NotAllowed> {
    let holds = |step: &Step| matches!(&step.status, Status::Leased { token: held, .. } if held == token);
    let index = turn.progress.steps.iter().position(holds).ok_or(NotAllowed::StaleToken)?;
    let Context { plan, now, reason, dice, .. } = turn.context;
    let step = &mut turn.progress.steps[index];
    let retry = plan.retry(&step.lane);
    step.is_suspect &= matches!(answer, StepResult::Extend(_));
    match answer {
        StepResult::Done(data) => hand_in(turn, index, Returned::Data(data))?,
        StepResult::Packed(data) => hand_in(turn, index, Returned::Shipment(data))?,
        StepResult::Untold(what) => {
            turn.note_untold(what);
            turn.leave_step(index, false, None);
        }
        StepResult::Unneeded => {
            turn.tell_of_step(EventKind::Skipped, index, reason);
            turn.leave_step(index, false, None);
        }
        StepResult::Fail => turn.fail(index, reason),
        StepResult::Release(after) => {
            let usual = match step.attempts {
                attempts if retry.has_set_delay => retry.delay(attempts, Retry::NO_JITTER),
                attempts if step.was_released => retry.delay(attempts - 1, dice),
                _ => Duration::ZERO,
            };
            step.was_released = true;
            let delay = Some(after.unwrap_or(usual)).filter(|delay| !delay.is_zero());
            turn.try_again(index, EventKind::Released, reason, delay.map(|delay| now.plus(delay)));
        }
        StepResult::Extend(lease) => {
            step.status = Status::Leased { token: token.into(), until: now.plus(lease) };
            // The daemon renews its own leases all the time, which is no news.
            if !plan.is_for_daemon(&step.lane) {
                turn.tell_of_step(EventKind::Extended, index, reason);
            }
        }
        StepResult::Later { in_doubt } => {
            step.in_doubt |= in_doubt;
            let delay = retry.delay(step.attempts, dice);
            turn.try_again(index, EventKind::Postponed, reason, Some(now.plus(delay)));
        }
        StepResult::Excused { delay, in_doubt } => {
            step.attempts -= 1;
            step.in_doubt |= in_doubt;
            turn.try_again(index, EventKind::Postponed, reason, Some(now.plus(delay)));
        }
        StepResult::Interrupted => {
            step.attempts -= 1;
            step.in_doubt = true;
            turn.try_again(index, EventKind::Interrupted, reason, None);
        }
    }
    Ok(())
}

/// A worker still has the goods, and keeps its claim if its data is wrong. No one could mend a program's.
fn hand_in(turn: &mut Turn, index: usize, returned: Returned) -> Result<(), NotAllowed> {
    match turn.complete(index, returned, turn.context.reason) {
        Err(why) if turn.context.plan.is_for_daemon(&turn.progress.steps[index].lane) => {
            turn.fail(index, Some(&Cause::WrongData { why }.into()));
            Ok(())
        }
        done => done.map_err(NotAllowed::WrongData),
    }
}
