//! How an order moves: entering stages, leaving them, and retreating through them.

use super::progress::Course;
use super::shipping::{self, Returned};
use super::step::Step;
use super::{Context, Data, Event, EventKind, EventName, Lane, Progress, Role, Stage, Status, Untold};
use crate::base::calendar::Timestamp;
use crate::order::answer::Says;
use crate::order::change::ChangeKind;
use crate::order::reason::{Cause, Reason};
use crate::order::shipment::Wrong;

/// One transition in the making.
pub struct Turn<'a> {
    pub progress: Progress,
    pub events: Vec<Event>,
    pub context: Context<'a>,
}

/// Why an operator's command is refused.
pub enum Broken {
    Rule(&'static str),
    Data(Wrong),
}

pub type Allowed = Result<(), Broken>;

impl From<&'static str> for Broken {
    fn from(rule: &'static str) -> Self {
        Self::Rule(rule)
    }
}

impl From<Wrong> for Broken {
    fn from(wrong: Wrong) -> Self {
        Self::Data(wrong)
    }
}

impl Turn<'_> {
    pub fn tell(&mut self, event: EventKind, lane: Option<&Lane>, reason: Option<&Reason>) {
        self.events.push(Event {
            at: self.context.now,
            actor: self.context.actor.into(),
            event: EventName { kind: event, is_of_undo: lane.is_some_and(|lane| lane.undo) },
            stage: lane.and_then(Lane::name).map(String::from),
            reason: reason.cloned(),
        });
    }

    pub fn tell_of_step(&mut self, event: EventKind, index: usize, reason: Option<&Reason>) {
        let lane = self.progress.steps[index].lane.clone();
        self.tell(event, Some(&lane), reason);
    }

    /// An operator's event, filed under the stage that the order is at.
    pub fn tell_here(&mut self, event: EventKind, reason: Option<&Reason>) {
        let lane = self.progress.stage().map(Lane::of);
        self.tell(event, lane.as_ref(), reason);
    }

    pub fn first_status(&self, role: Role) -> Status {
        match role {
            Role::Wait(timeout) => {
                Status::Waiting { until: timeout.map(|(span, _)| self.context.now.plus(span)) }
            }
            Role::Worker | Role::Daemon => Status::Ready,
        }
    }

    /// Enters the first group that has a stage for this order: from number `first` on, or still ahead of it.
    pub fn enter_from(&mut self, first: usize) {
        let ahead = std::mem::take(&mut self.progress.ahead);
        for (index, group) in self.context.plan.groups().enumerate() {
            let is_entered = !self.progress.steps.is_empty();
            for stage in group.iter().filter(|stage| index >= first || ahead.contains(&stage.name)) {
                if self.progress.passed.contains(&stage.name) {
                    continue;
                } else if is_entered {
                    self.progress.ahead.push(stage.name.clone());
                    continue;
                }
                let lane = Lane::of(&stage.name);
                match self.why_needless(stage) {
                    Some(why) => self.tell(EventKind::Skipped, Some(&lane), Some(&why.into())),
                    None => {
                        if lane.name().is_some() {
                            self.tell(EventKind::Entered, Some(&lane), None);
                        }
                        // A large file has many orders, and a first push makes room for four.
                        self.progress.steps.reserve_exact(1);
                        self.progress.steps.push(Step {
                            lane,
                            status: self.first_status(stage.role),
                            ..Step::default()
                        });
                    }
                }
            }
        }
        if self.progress.steps.is_empty() {
            self.finish(Course::Done, EventKind::Done);
        }
    }

    fn why_needless(&self, stage: &Stage) -> Option<Cause> {
        let facts = self.context.facts;
        if let Some(when) = stage.unmet_condition(facts, &self.progress.data) {
            return Some(Cause::OnlyWhen { condition: when.to_string() });
        }
        stage.back_order.as_ref()?;
        let shipment = shipping::shipped(facts.order, &self.progress, self.context.plan).ok()?;
        let is_owed = shipment.is_some_and(|shipment| !shipment.owed.is_empty());
        (!is_owed || self.progress.back_order.is_some()).then_some(Cause::NothingOwed)
    }

    fn finish(&mut self, course: Course, event: EventKind) {
        self.progress.course = course;
        self.progress.on_hold = false;
        self.progress.undoing_revision = None;
        self.progress.undoable.clear();
        self.progress.ahead.clear();
        self.tell(event, None, None);
        if let Some(change) = &self.progress.change {
            let why = Cause::FinishedFirst { change: change.kind, file_id: change.file_id }.into();
            self.tell(EventKind::TooLate, None, Some(&why));
        }
    }

    pub fn try_again(
        &mut self,
        index: usize,
        event: EventKind,
        reason: Option<&Reason>,
        until: Option<Timestamp>,
    ) {
        let step = &mut self.progress.steps[index];
        if step.attempts >= self.context.plan.retry(&step.lane).attempts {
            // Only a worker's release may come without a reason.
            let last = reason.cloned().unwrap_or(Cause::HandedBack.into());
            let why = Cause::GaveUp { number: step.attempts }.because(last);
            return self.fail(index, Some(&why));
        }
        step.status = until.map_or(Status::Ready, |until| Status::Postponed { until });
        self.tell_of_step(event, index, reason);
        self.retreat();
    }

    pub fn fail(&mut self, index: usize, reason: Option<&Reason>) {
        self.progress.steps[index].status = Status::Failed;
        self.tell_of_step(EventKind::Failed, index, reason);
        self.retreat();
    }

    /// Whether the step may be filling a box that only a person can empty again.
    fn is_packing(&self, step: &Step) -> bool {
        let stage = self.context.plan.stage(&step.lane.stage);
        step.is_leased() && stage.is_some_and(|stage| stage.packs && stage.undo.is_none())
    }

    /// The box is full after all, so a person must say whether it is unpacked or shipped.
    fn stop_cancelling(&mut self, index: usize) {
        let plan = self.context.plan;
        let own = &self.progress.steps[index].lane.stage;
        // Those beside it were given up.
        let beside = plan.group_index(own).and_then(|group| plan.groups().nth(group)).unwrap_or_default();
        self.progress.ahead.extend(beside.iter().map(|stage| stage.name.clone()));
        self.progress.course = Course::Forward;
        self.progress.on_hold = true;
        self.progress.is_packed_late = true;
        self.tell_of_step(EventKind::Held, index, Some(&Cause::PackedThoughCancelled.into()));
    }

    /// It changes nothing if it fails.
    pub fn complete(
        &mut self,
        index: usize,
        returned: Returned,
        reason: Option<&Reason>,
    ) -> Result<(), Wrong> {
        let Lane { stage, undo } = self.progress.steps[index].lane.clone();
        // On the way back, the data is about the order as it was.
        if !undo && self.progress.undoing_revision.is_none() {
            shipping::take_in(&mut self.progress, &self.context, &stage, &returned)?;
        }
        if matches!(returned, Returned::Shipment(_)) {
            self.progress.has_packed.insert(stage.clone(), true);
        }
        self.tell_of_step(EventKind::Completed, index, reason);
        if self.progress.course == Course::Cancelling && self.is_packing(&self.progress.steps[index]) {
            self.stop_cancelling(index);
        }
        self.leave_step(index, true, returned.into_data());
        Ok(())
    }

    pub fn note_untold(&mut self, what: Says) {
        self.progress.untold.push(Untold { what, at: self.context.now });
        self.tell_here(EventKind::Untold, self.context.reason);
    }

    pub fn leave_step(&mut self, index: usize, took_effect: bool, data: Option<Data>) {
        let Lane { stage, undo } = self.progress.steps.remove(index).lane;
        self.progress.started = true;
        let next_group = self.context.plan.group_index(&stage).map_or(usize::MAX, |group| group + 1);
        if undo {
            self.take_back();
        } else if took_effect {
            let packs = self.context.plan.stage(&stage).is_some_and(|stage| stage.packs);
            if packs || data.is_some() {
                self.progress.has_packed.entry(stage.clone()).or_insert(packs);
            }
            self.progress.data.extend(data.map(|data| (Self::data_key(&stage), data.into())));
            self.progress.undoable.extend(self.context.plan.retry_of_undo(&stage).map(|_| stage.clone()));
            self.progress.passed.push(stage);
        }
        match self.progress.course {
            Course::Forward if self.progress.is_packed_late => {}
            Course::Forward if self.progress.steps.is_empty() => self.enter_from(next_group),
            _ => self.retreat(),
        }
    }

    fn data_key(stage: &str) -> String {
        if stage.is_empty() { "worker".into() } else { stage.into() }
    }

    /// Forgets that the last stage was passed.
    fn take_back(&mut self) {
        let Some(stage) = self.progress.passed.pop() else { return };
        self.progress.undoable.retain(|other| *other != stage);
        self.progress.promises.retain(|promise| promise.stage != stage);
        self.progress.shipments.retain(|shipment| shipment.stage != stage);
        if self.progress.course != Course::Cancelling {
            self.progress.data.remove(&stage);
            self.progress.has_packed.remove(&stage);
            *self.progress.rounds.entry(stage).or_default() += 1;
        }
    }

    /// On the way back: waits for steps in flight, then starts the next undo, then arrives.
    pub fn retreat(&mut self) {
        let plan = self.context.plan;
        let (keep, to) = match &self.progress.course {
            Course::Back { keep, to } => (*keep, Some(to.clone())),
            Course::Cancelling => (0, None),
            _ => return,
        };
        let Progress { steps, passed, .. } = &mut self.progress;
        let has_undo = |stage: &str| plan.retry_of_undo(stage).is_some();
        let abandoned = steps.extract_if(.., |step| !step.lane.undo && !step.is_leased());
        passed.extend(
            abandoned.filter(|step| step.in_doubt && has_undo(&step.lane.stage)).map(|step| step.lane.stage),
        );
        if !steps.is_empty() {
            return;
        }
        self.progress.is_packed_late = false;
        if to.is_none() {
            self.progress.unanswered_cancellation = None;
        }
        while let Some(stage) = self.progress.passed[keep..].last() {
            if has_undo(stage) {
                return self.progress.steps.push(Step { lane: Lane::undoing(stage), ..Step::default() });
            }
            self.take_back();
        }
        match to {
            Some(to) => {
                self.progress.course = Course::Forward;
                self.progress.undoing_revision = None;
                self.enter_from(plan.group_index(&to).unwrap_or(0));
            }
            None => self.finish(Course::Cancelled, EventKind::Cancelled),
        }
    }

    pub fn cancel(&mut self, reason: Option<&Reason>) -> Allowed {
        if self.progress.course == Course::Cancelling {
            return Err("it is being cancelled already".into());
        }
        self.tell_here(EventKind::Cancelling, reason);
        self.progress.course = Course::Cancelling;
        self.progress.on_hold = false;
        let asked = self.progress.change.take().filter(|change| change.kind == ChangeKind::Cancellation);
        if let Some(asked) = asked.filter(|_| self.progress.steps.iter().any(|step| self.is_packing(step))) {
            self.progress.unanswered_cancellation = Some(asked.file_id);
        }
        self.retreat();
        Ok(())
    }
}
