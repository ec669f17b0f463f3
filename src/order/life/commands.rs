//! What operators and senders can ask of an order that has not finished.

use super::progress::{Course, Step};
use super::turn::{Allowed, Turn};
use super::{Data, EventKind, Lane, NotAllowed, PendingChange, Progress, Role, Status};
use crate::order::reason::Cause;

pub fn hold(turn: &mut Turn) -> Allowed {
    if std::mem::replace(&mut turn.progress.on_hold, true) {
        return Err("it is on hold already");
    }
    turn.tell_here(EventKind::Held, turn.context.reason);
    Ok(())
}

pub fn resume(turn: &mut Turn, data: Option<Data>) -> Allowed {
    if turn.progress.on_hold {
        return end_hold(turn, data);
    }
    let index =
        turn.progress.steps.iter().position(Step::is_waiting).ok_or("only a held order can be resumed")?;
    end_wait(turn, index, data);
    Ok(())
}

pub fn end_hold(turn: &mut Turn, data: Option<Data>) -> Allowed {
    if !std::mem::take(&mut turn.progress.on_hold) {
        return Err("no one has put it on hold");
    }
    turn.progress.data.extend(data.map(|data| ("hold".into(), data.into())));
    turn.tell_here(EventKind::Resumed, turn.context.reason);
    Ok(())
}

pub fn approve(turn: &mut Turn, stage: &str) -> Allowed {
    if turn.progress.on_hold {
        return Err("it was put on hold, and that must be ended first");
    }
    let is_meant = |step: &Step| step.is_waiting() && step.lane.stage == stage;
    let index = turn.progress.steps.iter().position(is_meant).ok_or("it does not wait at that stage")?;
    end_wait(turn, index, None);
    Ok(())
}

fn end_wait(turn: &mut Turn, index: usize, data: Option<Data>) {
    turn.tell_of_step(EventKind::Resumed, index, turn.context.reason);
    match turn.context.plan.stage(&turn.progress.steps[index].lane.stage).map(|stage| stage.role) {
        Some(Role::Wait(_)) => turn.complete(index, data, None),
        // The stage has become one with work to do.
        _ => turn.progress.steps[index].status = Status::Ready,
    }
}

pub fn retry(turn: &mut Turn) -> Allowed {
    let is_stalled = |step: &Step| matches!(step.status, Status::Failed | Status::Postponed { .. });
    if !turn.progress.steps.iter().any(is_stalled) {
        return Err("only an order that failed, or waits for its next attempt, can be retried");
    }
    turn.tell_here(EventKind::Retried, turn.context.reason);
    for step in turn.progress.steps.iter_mut().filter(|step| is_stalled(step)) {
        (step.status, step.attempts) = (Status::Ready, 0);
    }
    turn.let_time_pass(false);
    Ok(())
}

/// Of several side by side, a failed one goes first. Like any step that was done, it is undone if the order is cancelled.
pub fn skip(turn: &mut Turn, data: Option<Data>) -> Allowed {
    let steps = &turn.progress.steps;
    let index = steps
        .iter()
        .position(|step| step.status == Status::Failed)
        .or(steps.iter().position(|step| !step.is_leased()));
    let index =
        index.ok_or("its step is in flight; hold the order, and skip the step if that attempt fails")?;
    turn.tell_of_step(EventKind::DoneByHand, index, turn.context.reason);
    turn.complete(index, data, None);
    Ok(())
}

pub fn excuse(turn: &mut Turn, lane: &Lane, even_if_failed: bool) -> Allowed {
    let is_meant = |step: &Step| step.lane == *lane && (even_if_failed || step.status != Status::Failed);
    let index = turn.progress.steps.iter().position(is_meant).ok_or("it is no longer at that stage")?;
    let step = &mut turn.progress.steps[index];
    step.attempts = step.is_leased().into();
    let had_failed = step.status == Status::Failed;
    if had_failed || matches!(step.status, Status::Postponed { .. }) {
        step.status = Status::Postponed { until: turn.context.now };
    }
    if had_failed {
        turn.tell_of_step(EventKind::Retried, index, Some(&Cause::ReceiverWasAway.into()));
    }
    Ok(())
}

pub fn back(turn: &mut Turn) -> Allowed {
    let Progress { course, steps, passed, .. } = &turn.progress;
    if *course != Course::Forward {
        return Err("it is being undone");
    } else if steps.iter().any(Step::is_leased) {
        return Err("a step is in flight; hold the order, and send it back when the step has ended");
    }
    let group_of = |stage: &String| turn.context.plan.group_index(stage);
    let here = steps.first().and_then(|step| group_of(&step.lane.stage));
    let earlier = passed.iter().rfind(|stage| group_of(stage).is_some() && group_of(stage) != here);
    let to = earlier.ok_or("it has passed no stage to go back to")?;
    let keep = passed.iter().position(|stage| group_of(stage) == group_of(to)).unwrap_or(0);
    let (to, left) = (
        to.clone(),
        steps.iter().map(|step| step.lane.stage.clone()).chain(passed[keep..].to_vec()).collect::<Vec<_>>(),
    );
    turn.progress.ahead.extend(left);
    turn.progress.course = Course::Back { keep, to };
    turn.tell_here(EventKind::SentBack, turn.context.reason);
    turn.retreat();
    Ok(())
}

pub fn ask(turn: &mut Turn, change: Box<PendingChange>) -> Allowed {
    if turn.progress.course == Course::Cancelling {
        return Err("it is being cancelled");
    }
    turn.progress.change = Some(change);
    turn.tell_here(EventKind::ChangeWaiting, turn.context.reason);
    Ok(())
}

pub fn end_wait_for_decision(turn: &mut Turn, event: EventKind) -> Result<(), NotAllowed> {
    turn.progress.change.take().ok_or(NotAllowed::NoChangeWaits)?;
    turn.tell_here(event, turn.context.reason);
    Ok(())
}

/// A hold stays, so that a change never releases what a person has stopped.
pub fn revise(turn: &mut Turn) -> Allowed {
    if turn.progress.course == Course::Cancelling {
        return Err("it is being cancelled");
    }
    turn.tell_here(EventKind::Changed, turn.context.reason);
    turn.progress.undoing_revision = turn.progress.undoing_revision.or(Some(turn.progress.revision()));
    turn.progress.revised += 1;
    turn.progress.change = None;
    // No stage has the empty name but the only one, so this leads to the first.
    turn.progress.course = Course::Back { keep: 0, to: String::new() };
    turn.retreat();
    Ok(())
}
