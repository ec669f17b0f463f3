//! What the life cycle needs to know of the operator's stages.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Data;
use crate::order::check::condition::{Condition, Facts};

/// The stages in order. It is never empty.
#[derive(Clone, Debug)]
pub struct Plan {
    stages: Vec<Stage>,
    /// The stages whose data a confirmation tells.
    pub promising: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub name: String,
    pub role: Role,
    pub when: Option<Condition>,
    pub group: Option<String>,
    pub retry: Retry,
    /// How its undo is retried, if it has one.
    pub undo: Option<Retry>,
    /// Whether doing it again puts right what it did before, as a new confirmation does.
    pub supersedes_itself: bool,
    /// Whether an order that has passed it is packed.
    pub packs: bool,
    /// Whether data that is no sound shipment is refused.
    pub checks_data: bool,
    pub back_order: Option<BackOrders>,
}

/// How a stage makes back orders.
#[derive(Clone, Debug)]
pub struct BackOrders {
    /// `None` for the first stage that packs.
    pub restart_at: Option<String>,
}

/// Who moves an order on from a stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Worker,
    Wait(Option<(Duration, OnTimeout)>),
    Daemon,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OnTimeout {
    Continue,
    Fail,
    Cancel,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Retry {
    pub attempts: u32,
    pub first_delay: Duration,
    pub max_delay: Duration,
    /// Whether the operator wrote these two, or they are the defaults.
    pub has_set_attempts: bool,
    pub has_set_delay: bool,
}

/// One kind of work: a stage, or its undo.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Lane {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub stage: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undo: bool,
}

impl OnTimeout {
    pub fn as_str(self) -> &'static str {
        ["continue", "fail", "cancel"][self as usize]
    }
}

impl Lane {
    pub fn of(stage: &str) -> Self {
        Self { stage: stage.into(), undo: false }
    }

    pub fn undoing(stage: &str) -> Self {
        Self { stage: stage.into(), undo: true }
    }

    /// `None` for the nameless worker stage of a queue that has no stages.
    pub fn name(&self) -> Option<&str> {
        Some(self.stage.as_str()).filter(|name| !name.is_empty())
    }
}

impl Default for Retry {
    fn default() -> Self {
        Self {
            attempts: 10,
            first_delay: Duration::from_secs(1),
            max_delay: Duration::from_secs(3600),
            has_set_attempts: false,
            has_set_delay: false,
        }
    }
}

impl Retry {
    /// The dice for the full delay.
    pub const NO_JITTER: u32 = 1000;

    /// The wait after attempt number `attempts`. It doubles each time, and `dice` picks a point in
    /// its upper half so that orders which failed together do not return together.
    pub fn delay(&self, attempts: u32, dice: u32) -> Duration {
        let doubled = self.first_delay.saturating_mul(2_u32.saturating_pow(attempts.saturating_sub(1)));
        let half = doubled.min(self.max_delay) / 2;
        half + half / 1000 * (dice % 1001)
    }
}

impl Stage {
    /// Its `when`, if that keeps out an order with these facts and this data. One that cannot be told does not.
    pub fn unmet_condition<'a>(&self, mut facts: Facts<'a>, data: &'a Data) -> Option<&Condition> {
        facts.data = Some(data);
        self.when.as_ref().filter(|when| when.holds(facts) == Some(false))
    }

    pub fn worker(name: &str) -> Self {
        Self {
            name: name.into(),
            role: Role::Worker,
            when: None,
            group: None,
            retry: Retry::default(),
            undo: None,
            supersedes_itself: false,
            packs: false,
            checks_data: false,
            back_order: None,
        }
    }
}

impl Plan {
    pub fn new(stages: Vec<Stage>) -> Self {
        Self {
            stages: if stages.is_empty() { vec![Stage::worker("")] } else { stages },
            promising: Vec::new(),
        }
    }

    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub fn stage(&self, name: &str) -> Option<&Stage> {
        self.stages.iter().find(|stage| stage.name == name)
    }

    pub fn promises(&self, stage: &str) -> bool {
        self.promising.iter().any(|name| name == stage)
    }

    /// Where the back orders of this stage start.
    pub fn restart_of<'p>(&'p self, stage: &'p Stage) -> Option<&'p String> {
        let first_to_pack = || self.stages.iter().find(|stage| stage.packs).map(|stage| &stage.name);
        stage.back_order.as_ref()?.restart_at.as_ref().or_else(first_to_pack)
    }

    /// Runs of stages that go side by side; most are of one stage.
    pub fn groups(&self) -> impl Iterator<Item = &[Stage]> {
        self.stages.chunk_by(|one, next| one.group.is_some() && one.group == next.group)
    }

    pub fn group_index(&self, name: &str) -> Option<usize> {
        self.groups().position(|group| group.iter().any(|stage| stage.name == name))
    }

    /// `None` if the stage has no undo.
    pub fn retry_of_undo(&self, stage: &str) -> Option<Retry> {
        self.stage(stage)?.undo
    }

    /// Whether an order in `lane` can move on under this plan.
    pub fn serves(&self, lane: &Lane) -> bool {
        if lane.undo {
            self.retry_of_undo(&lane.stage).is_some()
        } else {
            lane.name().is_none() || self.stage(&lane.stage).is_some()
        }
    }

    pub fn is_for_daemon(&self, lane: &Lane) -> bool {
        lane.undo || self.stage(&lane.stage).is_some_and(|stage| stage.role == Role::Daemon)
    }

    pub fn retry(&self, lane: &Lane) -> Retry {
        let stage = self.stage(&lane.stage);
        stage.and_then(|stage| if lane.undo { stage.undo } else { Some(stage.retry) }).unwrap_or_default()
    }
}
