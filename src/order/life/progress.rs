//! How far an order has come. This is stored as JSON, so fields may be added but never changed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Not;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::step::{Due, Status, Step, is_default};
use super::{Data, DeskNote, Lane, Plan, Printed, Promised, Remainder, Role, Untold};
use crate::base::calendar::Date;
use crate::order::change::{ChangeKind, Doubt, stored_doubts};
use crate::order::number::{FileId, Seq};
use crate::order::shipment::{Shipment, tracking_numbers_in};
use crate::order::{Order, legacy};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    clap::ValueEnum,
    utoipa::ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Queued,
    Active,
    Held,
    Done,
    Failed,
    Cancelled,
}

impl State {
    pub const ALL: [Self; 6] =
        [Self::Queued, Self::Active, Self::Held, Self::Done, Self::Failed, Self::Cancelled];

    pub fn as_str(self) -> &'static str {
        ["queued", "active", "held", "done", "failed", "cancelled"][self as usize]
    }

    pub fn is_final(self) -> bool {
        matches!(self, Self::Done | Self::Cancelled)
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    #[serde(skip_serializing_if = "is_default")]
    pub(super) course: Course,
    /// What is left of the current group of stages, or the undo in hand.
    pub steps: Vec<Step>,
    /// The stages that took effect, or may have, oldest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) passed: Vec<String>,
    /// Those of them that had an undo, for as long as the order could still need it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub undoable: Vec<String>,
    /// The stages that were still to come. One that is moved up the list is not missed for that.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) ahead: Vec<String>,
    /// Whether an operator holds it. A step in flight finishes; no other starts.
    #[serde(skip_serializing_if = "Not::not")]
    pub(super) on_hold: bool,
    /// Whether any stage was ever begun or passed.
    #[serde(skip_serializing_if = "Not::not")]
    pub(super) started: bool,
    /// How often each stage was taken back. Doing it again is new work, under a new key.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) rounds: BTreeMap<String, u32>,
    #[serde(skip_serializing_if = "Data::is_empty")]
    pub data: Data,
    /// For each stage that was passed and that packs or has returned data, whether it packed the order.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) has_packed: BTreeMap<String, bool>,
    /// How many revisions came before this one.
    #[serde(skip_serializing_if = "is_default")]
    pub(super) revised: u32,
    /// While the work on an earlier revision is being undone, that revision.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undoing_revision: Option<u32>,
    /// It halts the order as a hold does. On an order that is done it came too late, and stays until a person has seen it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<Box<PendingChange>>,
    /// The seq of an earlier order that this one may repeat.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twin: Option<i64>,
    /// One for each stage that has promised something, oldest first. The last counts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) promises: Vec<Promised>,
    /// Likewise for the stages that pack.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) shipments: Vec<Shipment>,
    /// The order that has what this one still owes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub back_order: Option<Seq>,
    /// Set if this is a back order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remainder: Option<Box<Remainder>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub untold: Vec<Untold>,
    /// Whether it was packed while it was being cancelled. It then goes no further until a person has decided.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_packed_late: bool,
    /// The file in which the sender cancels, while it is not yet known whether a packer is faster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unanswered_cancellation: Option<FileId>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub desk_notes: Vec<DeskNote>,
    /// Of its last slip.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub printed: Option<Box<Printed>>,
}

/// A sender's change or cancellation that waits for a person.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PendingChange {
    pub kind: ChangeKind,
    /// The file that brought it; of several, the last.
    pub file_id: i64,
    /// What accepting it would alter, cut short and in the operator's words. The page works it out anew, in full.
    pub differences: Vec<String>,
    /// The order's total once it is accepted, if that is another.
    #[serde(default)]
    pub total: Option<Decimal>,
    /// The sender's remarks on it.
    pub notes: Vec<String>,
    /// Where it can be read in more than one way.
    #[serde(deserialize_with = "stored_doubts")]
    pub doubts: Vec<Doubt>,
    /// The stages whose work would be undone.
    pub to_undo: Vec<String>,
    /// The stages that have acted, or may have, and have no undo.
    pub cannot_undo: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Course {
    #[default]
    Forward,
    /// Undoing until `keep` stages are left passed, and then entering `to` again.
    Back {
        keep: usize,
        to: String,
    },
    Cancelling,
    Done,
    Cancelled,
}

impl Progress {
    pub fn state(&self) -> State {
        match self.course {
            Course::Done => State::Done,
            Course::Cancelled => State::Cancelled,
            _ if self.steps.iter().any(|step| step.status == Status::Failed) => State::Failed,
            _ if self.is_halted() => State::Held,
            Course::Forward if self.steps.iter().any(Step::is_leased) => State::Active,
            Course::Forward if self.steps.iter().any(Step::is_waiting) => State::Held,
            Course::Forward => State::Queued,
            Course::Back { .. } | Course::Cancelling => State::Active,
        }
    }

    /// The stage that the order is at; of several side by side, a failed one or else the first.
    pub fn stage(&self) -> Option<&str> {
        self.steps.iter().find(|step| step.status == Status::Failed).or(self.steps.first())?.lane.name()
    }

    /// In words, why it is not going forward.
    pub fn detour(&self) -> Option<&'static str> {
        match self.course {
            Course::Back { .. } if self.undoing_revision.is_some() => Some("undoing its earlier revision"),
            Course::Back { .. } => Some("on its way back"),
            Course::Cancelling => Some("being cancelled"),
            _ => None,
        }
    }

    pub fn step(&self, lane: &Lane) -> Option<&Step> {
        self.steps.iter().find(|step| step.lane == *lane)
    }

    pub fn revision(&self) -> u32 {
        self.revised + 1
    }

    /// For an undo, which is given the order as it was when the work was done.
    pub fn go_back_to_revision(&mut self, revision: u32) {
        self.revised = revision - 1;
        self.passed.clear();
        self.forget_goods();
    }

    /// They name entries of the order's details, so they hold for one revision only.
    pub(super) fn forget_goods(&mut self) {
        self.promises.clear();
        self.shipments.clear();
        if let Some(remainder) = &mut self.remainder {
            remainder.promised = None;
        }
    }

    pub fn has_labels(&self) -> bool {
        self.shipment().is_some_and(|shipment| shipment.parcels.iter().any(|parcel| parcel.sscc.is_some()))
    }

    pub fn shipment_mut(&mut self) -> Option<&mut Shipment> {
        self.shipments.last_mut()
    }

    pub fn shipment(&self) -> Option<&Shipment> {
        self.shipments.last()
    }

    pub fn has_kept_goods(&self) -> bool {
        !self.promises.is_empty() || !self.shipments.is_empty()
    }

    pub fn is_short(&self) -> bool {
        self.shipment().is_some_and(|shipment| shipment.is_short)
    }

    pub fn back_order_of(&self) -> Option<Seq> {
        self.remainder.as_ref().map(|remainder| remainder.previous)
    }

    /// Those of its parcels, and any others that a stage has returned.
    pub fn tracking_numbers(&self) -> BTreeSet<String> {
        let parcels = self.shipments.iter().flat_map(|shipment| &shipment.parcels);
        let returned = self.data.values().filter_map(|data| data.as_object()).flat_map(tracking_numbers_in);
        parcels.filter_map(|parcel| parcel.tracking.clone()).chain(returned).collect()
    }

    pub(super) fn is_halted(&self) -> bool {
        self.on_hold || self.change.is_some()
    }

    pub fn is_on_hold(&self) -> bool {
        self.on_hold
    }

    pub fn has_started(&self) -> bool {
        self.started
    }

    pub fn has_passed(&self, stage: &str) -> bool {
        self.passed.iter().any(|passed| passed == stage)
    }

    pub fn is_packed(&self) -> bool {
        self.passed.iter().any(|stage| match self.has_packed.get(stage) {
            Some(has_packed) => *has_packed,
            None => self.data.get(stage).is_some_and(legacy::counted_as_packed),
        })
    }

    pub fn has_current_slip(&self) -> bool {
        self.printed.as_ref().is_some_and(|printed| printed.revision == self.revision())
    }

    /// Whether the order was changed after its last slip was printed, and is still to be packed.
    pub fn has_outdated_slip(&self) -> bool {
        self.printed.is_some() && !self.has_current_slip() && !self.is_packed() && !self.state().is_final()
    }

    pub fn needs_slip(&self) -> bool {
        self.state() == State::Queued && !self.is_packed() && !self.has_current_slip()
    }

    pub fn is_cancelled_or_soon(&self) -> bool {
        matches!(self.course, Course::Cancelling | Course::Cancelled)
    }

    pub fn pending_change(&self) -> Option<&PendingChange> {
        self.change.as_deref().filter(|_| !self.state().is_final())
    }

    /// The stages that have told someone of the order, or may have, as those with an undo and those without.
    pub fn work_so_far(&self, plan: &Plan) -> (Vec<String>, Vec<String>) {
        let begun = self.steps.iter().filter(|step| !step.lane.undo && (step.is_leased() || step.in_doubt));
        let stages = self.passed.iter().chain(begun.map(|step| &step.lane.stage));
        let needs_no_undo = |name: &String| {
            plan.stage(name).is_some_and(|stage| {
                (matches!(stage.role, Role::Wait(_)) || stage.supersedes_itself) && stage.undo.is_none()
            })
        };
        let named = stages
            .filter(|name| !needs_no_undo(name))
            .map(|name| if name.is_empty() { "worker".into() } else { name.clone() });
        named.partition(|name| plan.retry_of_undo(name).is_some())
    }

    /// The day by which `order` must ship, unless it has finished.
    pub fn due_day_of(&self, order: &Order) -> Option<Date> {
        if self.state().is_final() { None } else { order.ship_by() }
    }

    /// The wait that a person can end now, if there is one.
    pub fn open_wait(&self) -> Option<&Step> {
        self.steps.iter().find(|step| step.is_waiting() && !self.is_halted())
    }

    /// The index of the step that is meant if a person says that it was done by hand. A failed one goes first.
    pub fn step_to_skip(&self) -> Option<usize> {
        let failed = self.steps.iter().position(|step| step.status == Status::Failed);
        failed.or(self.steps.iter().position(|step| !step.is_leased()))
    }

    pub fn round(&self, stage: &str) -> u32 {
        self.rounds.get(stage).copied().unwrap_or(0)
    }

    /// Each step's lane and when it is due. The stores index these to find work.
    pub fn agenda(&self) -> impl Iterator<Item = (&Lane, Due)> {
        self.steps.iter().map(|step| {
            let due = match step.status {
                Status::Leased { until, .. } => Due(until.0),
                _ if self.is_halted() => Due::NEVER,
                Status::Ready if step.is_suspect => Due::ALONE,
                Status::Ready => Due::NOW,
                Status::Postponed { until } | Status::Waiting { until: Some(until) } => Due(until.0),
                Status::Waiting { until: None } | Status::Failed => Due::NEVER,
            };
            (&step.lane, due)
        })
    }
}
