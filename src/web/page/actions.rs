//! The buttons that act on one order or on many.

use super::ui::Ui;
use crate::order::life::{Command, Progress, State, Status};
use crate::settings::Settings;
use crate::web::Problem;

/// The value of the one button that is no command of the life cycle.
pub const PACK_IN_FULL: &str = "pack-in-full";

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    /// Ends the wait at this stage.
    Approve(String),
    EndHold,
    Retry,
    Skip,
    Hold,
    Back,
    Cancel,
    Told,
}

pub struct Button {
    pub value: String,
    pub label: String,
    pub class: &'static str,
    /// What to ask before it is done.
    pub question: Option<String>,
}

impl Action {
    const SIMPLE: [(Self, &'static str); 7] = [
        (Self::EndHold, "resume"),
        (Self::Retry, "retry"),
        (Self::Skip, "skip"),
        (Self::Hold, "hold"),
        (Self::Back, "back"),
        (Self::Cancel, "cancel"),
        (Self::Told, "told"),
    ];

    pub fn of_value(value: &str) -> Result<Self, Problem> {
        let approval = value.strip_prefix("approve:").map(|stage| Self::Approve(stage.into()));
        let simple = || Self::SIMPLE.into_iter().find(|(_, name)| *name == value).map(|(action, _)| action);
        approval.or_else(simple).ok_or_else(|| Problem::bad_request("the form names no action"))
    }

    /// Those that make sense for an order, if the life cycle allows them. Beside a decision on the
    /// sender's change none does, and holding or skipping an order that stands still would only puzzle.
    pub fn all_for(progress: &Progress) -> Vec<Self> {
        if progress.change.is_some() || progress.state().is_final() {
            return Vec::new();
        }
        let is_stalled = progress
            .steps
            .iter()
            .any(|step| matches!(step.status, Status::Failed | Status::Postponed { .. }));
        let mut actions =
            Vec::from_iter(progress.open_wait().map(|step| Self::Approve(step.lane.stage.clone())));
        actions.extend(progress.is_on_hold().then_some(Self::EndHold));
        actions.extend(is_stalled.then_some(Self::Retry));
        if progress.state() != State::Held {
            actions.extend([Self::Skip, Self::Hold]);
        }
        actions.extend([Self::Back, Self::Cancel]);
        actions
    }

    pub fn command(&self) -> Command {
        match self {
            Self::Approve(stage) => Command::Approve(stage.clone()),
            Self::EndHold => Command::EndHold,
            Self::Retry => Command::Retry,
            Self::Skip => Command::Skip(None),
            Self::Hold => Command::Hold,
            Self::Back => Command::Back,
            Self::Cancel => Command::Cancel,
            Self::Told => Command::Told,
        }
    }

    pub fn button(&self, ui: &Ui, settings: &Settings) -> Button {
        if let Self::Approve(stage) = self {
            let label = settings.stage(stage).and_then(|stage| stage.button.clone());
            let label = label.unwrap_or_else(|| ui.say("action-approve"));
            return Button { value: format!("approve:{stage}"), label, class: "primary", question: None };
        }
        let name = Self::SIMPLE.iter().find(|(action, _)| action == self).map_or("", |(_, name)| name);
        let class = match self {
            Self::EndHold | Self::Retry => "primary",
            Self::Cancel => "danger",
            _ => "",
        };
        Button {
            value: name.into(),
            label: ui.word("action", name),
            class,
            question: ui.try_word("confirm", name),
        }
    }
}
