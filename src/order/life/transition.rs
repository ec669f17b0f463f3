//! The ways into the life cycle: an order or a back order arrives, or a command is applied to it.

use super::shipping::Returned;
use super::turn::{Broken, Turn};
use super::{
    Command, Context, Event, EventKind, Lane, NotAllowed, Progress, Remainder, StepResult, claims, commands,
    is_too_deep, timers,
};
use crate::order::number::QueueNumber;
use crate::order::reason::Cause;

/// The actor of what happens because time passed.
const CLOCK: &str = "clock";

/// What sets a new order apart.
#[derive(Clone, Copy, Default)]
pub struct Start {
    /// The revisions of a cancelled order that it takes the place of, whose keys it must not use again.
    pub earlier_revisions: u32,
    pub twin: Option<i64>,
}

/// The progress of a new order. With a `reason` in the context, it starts on hold.
pub fn arrive(start: Start, context: Context) -> (Progress, Vec<Event>) {
    let progress = Progress { revised: start.earlier_revisions, twin: start.twin, ..Progress::default() };
    let mut turn = Turn { progress, events: Vec::new(), context };
    if context.reason.is_some() {
        turn.progress.on_hold = true;
        turn.tell(EventKind::Held, None, context.reason);
    }
    if let Some(twin) = start.twin {
        let why = Cause::LooksLike { twin: QueueNumber(twin) };
        turn.tell(EventKind::PossibleDuplicate, None, Some(&why.into()));
    }
    turn.enter_from(0);
    timers::note_timers(&mut turn, &Progress::default());
    (turn.progress, turn.events)
}

/// It starts on hold, since only a person knows when the goods are there.
pub fn arrive_as_back_order(remainder: Remainder, context: Context) -> (Progress, Vec<Event>) {
    let why = Cause::RestOf { seq: QueueNumber(remainder.previous) }.into();
    let first = context.plan.group_index(&remainder.restart_at).unwrap_or(0);
    let progress = Progress { on_hold: true, remainder: Some(remainder.into()), ..Progress::default() };
    let mut turn = Turn { progress, events: Vec::new(), context };
    turn.tell(EventKind::Held, None, Some(&why));
    turn.enter_from(first);
    timers::note_timers(&mut turn, &Progress::default());
    (turn.progress, turn.events)
}

pub fn apply(
    progress: &Progress,
    command: Command,
    context: Context,
) -> Result<(Progress, Vec<Event>), NotAllowed> {
    let mut turn =
        Turn { progress: progress.clone(), events: Vec::new(), context: Context { actor: CLOCK, ..context } };
    timers::let_time_pass(&mut turn, matches!(command, Command::Orphan));
    turn.context = context;
    let state = turn.progress.state();
    let wrong = |broken| match broken {
        Broken::Rule(rule) => NotAllowed::WrongState { state, rule },
        Broken::Data(wrong) => NotAllowed::WrongData(wrong),
    };
    // Without its stage, there is no telling which stages come next.
    let stranded = turn.progress.steps.iter().find(|step| !context.plan.serves(&step.lane));
    let moves_on = matches!(
        command,
        Command::Resume(_)
            | Command::Approve(_)
            | Command::Promise(..)
            | Command::Back
            | Command::Cancel
            | Command::Revise
            | Command::Skip(_)
            | Command::Answer {
                answer: StepResult::Done(_)
                    | StepResult::Packed(_)
                    | StepResult::Unneeded
                    | StepResult::Untold(_),
                ..
            }
    );
    if let Some(step) = stranded.filter(|_| moves_on) {
        return Err(NotAllowed::Stranded(step.lane.stage.clone()));
    }
    let lost_undo = turn.progress.undoable.iter().find(|stage| !context.plan.serves(&Lane::undoing(stage)));
    if let (Some(stage), Command::Back | Command::Cancel | Command::Revise) = (lost_undo, &command) {
        return Err(NotAllowed::UndoIsGone(stage.clone()));
    }
    let waiting = turn.progress.change.as_ref().map(|change| change.kind.as_str());
    let back_order = turn.progress.back_order;
    match command {
        Command::Resume(Some(data))
        | Command::Skip(Some(data))
        | Command::Answer { answer: StepResult::Done(Some(data)), .. }
            if is_too_deep(&data) =>
        {
            Err(NotAllowed::DataTooDeep)
        }
        Command::Tick | Command::Orphan => Ok(()),
        Command::Claim { lane, token, lease } => claims::claim(&mut turn, &lane, token, lease),
        Command::Answer { token, answer } => claims::answer(&mut turn, &token, answer),
        Command::Decline => commands::end_wait_for_decision(&mut turn, EventKind::ChangeDeclined),
        Command::Withdraw => commands::end_wait_for_decision(&mut turn, EventKind::ChangeWithdrawn),
        Command::Correct { data, is_rest_fixed } => {
            commands::correct(&mut turn, &data, is_rest_fixed).map_err(wrong)
        }
        Command::HandRestTo(seq) => {
            commands::hand_rest_to(&mut turn, seq);
            Ok(())
        }
        Command::Untold(what) => {
            turn.note_untold(what);
            Ok(())
        }
        Command::Told => commands::told(&mut turn).map_err(wrong),
        Command::Note(text) => {
            commands::note(&mut turn, text);
            Ok(())
        }
        Command::Printed(revision) => commands::printed(&mut turn, revision).map_err(wrong),
        Command::NotPrinted(revision) => {
            turn.progress.printed.take_if(|printed| printed.revision == revision);
            Ok(())
        }
        _ if state.is_final() => Err(NotAllowed::Finished(state)),
        // Packing it again would owe its rest twice.
        Command::Back | Command::Revise if back_order.is_some() => {
            Err(NotAllowed::HasBackOrder(back_order.unwrap_or_default()))
        }
        Command::Resume(_)
        | Command::Approve(_)
        | Command::Promise(..)
        | Command::EndHold
        | Command::Back
        | Command::Skip(_)
            if waiting.is_some() =>
        {
            Err(NotAllowed::ChangeWaits(waiting.unwrap_or_default()))
        }
        Command::Ask(change) => commands::ask(&mut turn, change).map_err(wrong),
        Command::Revise => commands::revise(&mut turn).map_err(wrong),
        Command::Hold => commands::hold(&mut turn).map_err(wrong),
        Command::Resume(data) => commands::resume(&mut turn, data).map_err(wrong),
        Command::Approve(stage) => commands::approve(&mut turn, &stage, Returned::Data(None)).map_err(wrong),
        Command::Promise(stage, data) => {
            commands::approve(&mut turn, &stage, Returned::Promise(data)).map_err(wrong)
        }
        Command::HoldAgain => {
            turn.progress.on_hold = false;
            commands::hold(&mut turn).map_err(wrong)
        }
        Command::EndHold => commands::end_hold(&mut turn, None).map_err(wrong),
        Command::Retry => commands::retry(&mut turn).map_err(wrong),
        Command::Skip(data) => commands::skip(&mut turn, data).map_err(wrong),
        Command::Excuse { lane, even_if_failed } => {
            commands::excuse(&mut turn, &lane, even_if_failed).map_err(wrong)
        }
        Command::Back => commands::back(&mut turn).map_err(wrong),
        Command::Cancel => turn.cancel(context.reason).map_err(wrong),
    }?;
    timers::note_timers(&mut turn, progress);
    Ok((turn.progress, turn.events))
}
