//! An order's history as a person would tell it: what people did, what went wrong, and how it ended.

use super::ui::Ui;
use crate::order::life::{Event, EventKind, Plan};

pub struct Told<'e> {
    pub event: &'e Event,
    pub what: String,
    /// Empty for the daemon's own.
    pub by_whom: String,
}

fn is_by_daemon(actor: &str) -> bool {
    matches!(actor, "intake" | "daemon" | "clock")
}

pub fn by_whom(ui: &Ui, actor: &str) -> String {
    if is_by_daemon(actor) { String::new() } else { ui.say_with("by-whom", actor) }
}

fn as_it_is<'e>(ui: &Ui, event: &'e Event) -> Told<'e> {
    let what = ui.word("event", event.event.kind);
    let what = if event.event.is_of_undo { ui.say_with("of-undo", what) } else { what };
    Told { event, what, by_whom: by_whom(ui, &event.actor) }
}

pub fn every_step<'e>(ui: &Ui, history: &'e [Event]) -> Vec<Told<'e>> {
    history.iter().map(|event| as_it_is(ui, event)).collect()
}

pub fn in_short<'e>(ui: &Ui, history: &'e [Event], plan: &Plan) -> Vec<Told<'e>> {
    use EventKind::{
        Cancelled, Cancelling, Claimed, Completed, DoneByHand, Entered, Expired, Extended, Interrupted,
        Postponed, Released, Resumed, Skipped,
    };
    let mut rows: Vec<Told> = Vec::new();
    for (index, event) in history.iter().enumerate() {
        let follows = |kind: EventKind| {
            history[..index].last().is_some_and(|before| before.event.kind == kind && before.at == event.at)
        };
        let packs = event.stage.as_ref().and_then(|stage| plan.stage(stage)).is_some_and(|stage| stage.packs);
        let mut rename_last =
            |key: &str| rows.last_mut().into_iter().for_each(|last| last.what = ui.say(key));
        match event.event.kind {
            Entered | Skipped | Claimed | Extended | Released | Postponed | Expired | Interrupted => {}
            Completed if follows(Resumed) => rename_last("approved"),
            Cancelled if follows(Cancelling) => rename_last("event-cancelled"),
            Completed if follows(DoneByHand) || event.event.is_of_undo => {}
            Completed if packs => rows.push(Told { what: ui.say("packed"), ..as_it_is(ui, event) }),
            // A wait that has run out says so.
            Completed if is_by_daemon(&event.actor) && event.actor != "clock" => {}
            _ => rows.push(as_it_is(ui, event)),
        }
    }
    rows
}
