//! What operators and senders can ask of an order.

use super::progress::Course;
use super::shipping::{self, Returned};
use super::step::Step;
use super::turn::{Allowed, Turn};
use super::{
    DATA_OF_A_HOLD, Data, DeskNote, EventKind, Lane, NotAllowed, PendingChange, Printed, Progress, Role,
    Status, timers,
};
use crate::order::number::{QueueNumber, Seq};
use crate::order::reason::Cause;

pub fn hold(turn: &mut Turn) -> Allowed {
    if std::mem::replace(&mut turn.progress.on_hold, true) {
        return Err("it is on hold already".into());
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
    end_wait(turn, index, Returned::Data(data))
}

pub fn end_hold(turn: &mut Turn, data: Option<Data>) -> Allowed {
    if !std::mem::take(&mut turn.progress.on_hold) {
        return Err("no one has put it on hold".into());
    }
    turn.progress.data.extend(data.map(|data| (DATA_OF_A_HOLD.into(), data.into())));
    turn.tell_here(EventKind::Resumed, turn.context.reason);
    turn.progress.unanswered_cancellation = None;
    if std::mem::take(&mut turn.progress.is_packed_late) && turn.progress.steps.is_empty() {
        let packed_in = turn.progress.passed.last().and_then(|stage| turn.context.plan.group_index(stage));
        turn.enter_from(packed_in.map_or(usize::MAX, |group| group + 1));
    }
    Ok(())
}

pub fn approve(turn: &mut Turn, stage: &str, returned: Returned) -> Allowed {
    if turn.progress.on_hold {
        return Err("it was put on hold, and that must be ended first".into());
    }
    let is_meant = |step: &Step| step.is_waiting() && step.lane.stage == stage;
    let index = turn.progress.steps.iter().position(is_meant).ok_or("it does not wait at that stage")?;
    end_wait(turn, index, returned)
}

fn end_wait(turn: &mut Turn, index: usize, returned: Returned) -> Allowed {
    turn.tell_of_step(EventKind::Resumed, index, turn.context.reason);
    match turn.context.plan.stage(&turn.progress.steps[index].lane.stage).map(|stage| stage.role) {
        Some(Role::Wait(_)) => turn.complete(index, returned, None)?,
        // The stage has become one with work to do.
        _ => turn.progress.steps[index].status = Status::Ready,
    }
    Ok(())
}

pub fn retry(turn: &mut Turn) -> Allowed {
    let is_stalled = |step: &Step| matches!(step.status, Status::Failed | Status::Postponed { .. });
    if !turn.progress.steps.iter().any(is_stalled) {
        return Err("only an order that failed, or waits for its next attempt, can be retried".into());
    }
    turn.tell_here(EventKind::Retried, turn.context.reason);
    for step in turn.progress.steps.iter_mut().filter(|step| is_stalled(step)) {
        (step.status, step.attempts) = (Status::Ready, 0);
    }
    timers::let_time_pass(turn, false);
    Ok(())
}

/// Like any step that was done, it is undone if the order is cancelled.
pub fn skip(turn: &mut Turn, data: Option<Data>) -> Allowed {
    let steps = &turn.progress.steps;
    let index = turn
        .progress
        .step_to_skip()
        .ok_or("its step is in flight; hold the order, and skip the step if that attempt fails")?;
    let stage = turn.context.plan.stage(&steps[index].lane.stage);
    if stage.is_some_and(|stage| stage.back_order.is_some()) && steps[index].status != Status::Failed {
        return Err("only the daemon can make its back order, so that step cannot be skipped".into());
    }
    turn.tell_of_step(EventKind::DoneByHand, index, turn.context.reason);
    Ok(turn.complete(index, Returned::Data(data), None)?)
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
        return Err("it is being undone".into());
    } else if steps.iter().any(Step::is_leased) {
        return Err("a step is in flight; hold the order, and send it back when the step has ended".into());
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
        return Err("it is being cancelled".into());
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
        return Err("it is being cancelled".into());
    }
    turn.tell_here(EventKind::Changed, turn.context.reason);
    turn.progress.undoing_revision = turn.progress.undoing_revision.or(Some(turn.progress.revision()));
    turn.progress.revised += 1;
    turn.progress.change = None;
    turn.progress.forget_goods();
    // No stage has the empty name but the only one, so that leads to the first.
    let to =
        turn.progress.remainder.as_ref().map(|remainder| remainder.restart_at.clone()).unwrap_or_default();
    turn.progress.course = Course::Back { keep: 0, to };
    turn.retreat();
    Ok(())
}

pub fn correct(turn: &mut Turn, data: &Data, is_rest_fixed: bool) -> Allowed {
    if turn.progress.course != Course::Done {
        return Err(
            "only a finished order's shipment can be corrected; send this one back to be packed again".into(),
        );
    }
    let mut shipment = shipping::corrected(&turn.progress, &turn.context, data)?;
    if let Some(earlier) = turn.progress.shipment().filter(|_| is_rest_fixed) {
        shipment.owed.clone_from(&earlier.owed);
    }
    if turn.progress.shipment() != Some(&shipment) {
        turn.progress.shipments = vec![shipment];
        turn.tell(EventKind::Corrected, None, turn.context.reason);
    }
    Ok(())
}

pub fn hand_rest_to(turn: &mut Turn, back_order: Option<Seq>) {
    turn.progress.back_order = back_order;
    if let Some(seq) = back_order {
        turn.tell_here(EventKind::BackOrdered, Some(&Cause::RestIn { seq: QueueNumber(seq) }.into()));
    }
}

pub fn told(turn: &mut Turn) -> Allowed {
    if std::mem::take(&mut turn.progress.untold).is_empty() {
        return Err("its sender has been told all that there is".into());
    }
    turn.tell(EventKind::Told, None, turn.context.reason);
    Ok(())
}

pub fn note(turn: &mut Turn, text: String) {
    turn.progress.desk_notes.push(DeskNote { at: turn.context.now, by: turn.context.actor.into(), text });
}

/// A page that was opened before a change prints the old slip, and that is what is then lying about.
pub fn printed(turn: &mut Turn, revision: u32) -> Allowed {
    if !(1..=turn.progress.revision()).contains(&revision) {
        return Err("it has no such revision".into());
    }
    turn.progress.printed =
        Some(Printed { at: turn.context.now, by: turn.context.actor.into(), revision }.into());
    Ok(())
}
