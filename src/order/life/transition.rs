//! Every transition of the life cycle.

use std::time::Duration;

use super::progress::{Course, Step};
use super::{
    Answer, Command, Data, Event, Lane, OnTimeout, PendingChange, Plan, Progress, Refusal, Retry, Role,
    Status, is_too_deep,
};
use crate::base::calendar::Timestamp;
use crate::order::condition::Facts;

/// The actor of what happens because time passed.
const CLOCK: &str = "clock";

/// All that a transition may depend on, beside the progress and the command.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub plan: &'a Plan,
    pub facts: Facts<'a>,
    pub now: Timestamp,
    pub actor: &'a str,
    pub reason: Option<&'a str>,
    /// A random number, for jitter.
    pub dice: u32,
}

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
        turn.tell("held", None, context.reason);
    }
    if let Some(twin) = start.twin {
        turn.tell("possible-duplicate", None, Some(&format!("it looks like seq {twin}")));
    }
    turn.enter_from(0);
    turn.note_timers(&Progress::default());
    (turn.progress, turn.events)
}

pub fn apply(
    progress: &Progress,
    command: Command,
    context: Context,
) -> Result<(Progress, Vec<Event>), Refusal> {
    let mut turn =
        Turn { progress: progress.clone(), events: Vec::new(), context: Context { actor: CLOCK, ..context } };
    turn.let_time_pass(matches!(command, Command::Orphan));
    turn.context = context;
    let state = turn.progress.state();
    let wrong = |rule| Refusal::WrongState { state, rule };
    // Without its stage, there is no telling which stages come next.
    let stranded = turn.progress.steps.iter().find(|step| !context.plan.serves(&step.lane));
    let moves_on = matches!(
        command,
        Command::Resume(_)
            | Command::Back
            | Command::Cancel
            | Command::Revise
            | Command::Skip(_)
            | Command::Answer { answer: Answer::Done(_), .. }
    );
    if let Some(step) = stranded.filter(|_| moves_on) {
        return Err(Refusal::Stranded(step.lane.stage.clone()));
    }
    let lost_undo = turn.progress.undoable.iter().find(|stage| !context.plan.serves(&Lane::undoing(stage)));
    if let (Some(stage), Command::Back | Command::Cancel | Command::Revise) = (lost_undo, &command) {
        return Err(Refusal::UndoIsGone(stage.clone()));
    }
    let waiting = turn.progress.change.as_ref().map(|change| change.kind.as_str());
    match command {
        Command::Resume(Some(data))
        | Command::Skip(Some(data))
        | Command::Answer { answer: Answer::Done(Some(data)), .. }
            if is_too_deep(&data) =>
        {
            Err(Refusal::DataTooDeep)
        }
        Command::Tick | Command::Orphan => Ok(()),
        Command::Claim { lane, token, lease } => turn.claim(&lane, token, lease),
        Command::Answer { token, answer } => turn.answer(&token, answer),
        Command::Decline => turn.end_wait_for_decision("change-declined"),
        Command::Withdraw => turn.end_wait_for_decision("change-withdrawn"),
        _ if state.is_final() => Err(Refusal::Finished(state)),
        Command::Resume(_) | Command::Back | Command::Skip(_) if waiting.is_some() => {
            Err(Refusal::ChangeWaits(waiting.unwrap_or_default()))
        }
        Command::Ask(change) => turn.ask(change).map_err(wrong),
        Command::Revise => turn.revise().map_err(wrong),
        Command::Hold => turn.hold().map_err(wrong),
        Command::Resume(data) => turn.resume(data).map_err(wrong),
        Command::Retry => turn.retry().map_err(wrong),
        Command::Skip(data) => turn.skip(data).map_err(wrong),
        Command::Excuse(lane) => turn.excuse(&lane).map_err(wrong),
        Command::Back => turn.back().map_err(wrong),
        Command::Cancel => turn.cancel(context.reason).map_err(wrong),
    }?;
    turn.note_timers(progress);
    Ok((turn.progress, turn.events))
}

struct Turn<'a> {
    progress: Progress,
    events: Vec<Event>,
    context: Context<'a>,
}

/// The rule that an operator's command broke.
type Allowed = Result<(), &'static str>;

impl Turn<'_> {
    fn tell(&mut self, event: &str, lane: Option<&Lane>, reason: Option<&str>) {
        self.events.push(Event {
            at: self.context.now,
            actor: self.context.actor.into(),
            event: if lane.is_some_and(|lane| lane.undo) { format!("undo-{event}") } else { event.into() },
            stage: lane.and_then(Lane::name).map(String::from),
            reason: reason.map(String::from),
        });
    }

    fn tell_of_step(&mut self, event: &str, index: usize, reason: Option<&str>) {
        let lane = self.progress.steps[index].lane.clone();
        self.tell(event, Some(&lane), reason);
    }

    /// An operator's event, filed under the stage that the order is at.
    fn tell_here(&mut self, event: &str, reason: Option<&str>) {
        let lane = self.progress.stage().map(Lane::of);
        self.tell(event, lane.as_ref(), reason);
    }

    fn note_timers(&mut self, before: &Progress) {
        for step in &mut self.progress.steps {
            if before.step(&step.lane).is_none_or(|before| before.status != step.status) {
                step.timer_set_at = step.timer().map(|_| self.context.now);
            }
        }
    }

    /// A timer that was set later than now starts anew.
    fn follow_clock(&mut self) {
        let now = self.context.now;
        for step in &mut self.progress.steps {
            let back = step.timer_set_at.unwrap_or_default().since(now);
            if let Some(until) = step.timer().filter(|_| !back.is_zero()) {
                *until = until.minus(back);
                step.timer_set_at = Some(now);
            }
        }
    }

    fn let_time_pass(&mut self, daemon_is_gone: bool) {
        self.follow_clock();
        // A step that changes can take others with it, so each change starts the search again.
        while (0..self.progress.steps.len()).any(|index| self.age(index, daemon_is_gone)) {}
    }

    /// Brings one step up to the present, and says whether that changed it.
    fn age(&mut self, index: usize, daemon_is_gone: bool) -> bool {
        let Context { plan, now, .. } = self.context;
        let Step { lane, status, .. } = &self.progress.steps[index];
        let role = plan.stage(&lane.stage).filter(|_| !lane.undo).map(|stage| stage.role);
        match (status, role) {
            (Status::Leased { until, .. }, _)
                if *until <= now || daemon_is_gone && plan.is_for_daemon(lane) =>
            {
                let why =
                    if *until <= now { "the lease ran out" } else { "the daemon ended during the attempt" };
                let is_daemons = plan.is_for_daemon(lane);
                let step = &mut self.progress.steps[index];
                // With others in flight beside it, there is no telling that it was the cause.
                if is_daemons && !step.is_suspect {
                    step.attempts -= 1;
                }
                step.is_suspect = is_daemons;
                step.in_doubt = true;
                self.try_again(index, "expired", Some(why), None);
            }
            _ if self.progress.steps[index].is_suspect && !plan.is_for_daemon(lane) => {
                self.progress.steps[index].is_suspect = false
            }
            _ if self.progress.is_halted() => return false,
            (Status::Postponed { until }, _) if *until <= now => {
                self.progress.steps[index].status = Status::Ready
            }
            (Status::Waiting { until: Some(until) }, _) if *until <= now => {
                const WHY: Option<&str> = Some("the wait timed out");
                match role {
                    Some(Role::Wait(Some((_, OnTimeout::Continue)))) => self.complete(index, None, WHY),
                    Some(Role::Wait(Some((_, OnTimeout::Fail)))) => self.fail(index, WHY),
                    Some(Role::Wait(Some((_, OnTimeout::Cancel)))) => drop(self.cancel(WHY)),
                    Some(Role::Worker | Role::Daemon) => self.progress.steps[index].status = Status::Ready,
                    _ => self.progress.steps[index].status = Status::Waiting { until: None },
                }
            }
            // The order was queued before the operator had any stages.
            (Status::Ready, None) if lane.name().is_none() => {
                self.progress.steps.clear();
                self.enter_from(0);
            }
            (Status::Ready, Some(role @ Role::Wait(_))) => {
                self.progress.steps[index].status = self.first_status(role)
            }
            _ => return false,
        }
        true
    }

    fn first_status(&self, role: Role) -> Status {
        match role {
            Role::Wait(timeout) => {
                Status::Waiting { until: timeout.map(|(span, _)| self.context.now.plus(span)) }
            }
            Role::Worker | Role::Daemon => Status::Ready,
        }
    }

    /// Enters the first group that has a stage for this order: from number `first` on, or still ahead of it.
    fn enter_from(&mut self, first: usize) {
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
                let mut facts = self.context.facts;
                facts.data = Some(&self.progress.data);
                match stage.when.as_ref().filter(|when| when.holds(facts) == Some(false)) {
                    Some(when) => self.tell("skipped", Some(&lane), Some(&format!("only when {when}"))),
                    None => {
                        if lane.name().is_some() {
                            self.tell("entered", Some(&lane), None);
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
            self.finish(Course::Done, "done");
        }
    }

    fn finish(&mut self, course: Course, event: &str) {
        self.progress.course = course;
        self.progress.on_hold = false;
        self.progress.undoing_revision = None;
        self.progress.undoable.clear();
        self.progress.ahead.clear();
        self.tell(event, None, None);
        if let Some(change) = &self.progress.change {
            let why =
                format!("it finished while the {} in file {} waited", change.kind.as_str(), change.file_id);
            self.tell("too-late", None, Some(&why));
        }
    }

    fn claim(&mut self, lane: &Lane, token: String, lease: Duration) -> Result<(), Refusal> {
        let is_free =
            |step: &Step| step.lane == *lane && step.status == Status::Ready && !self.progress.is_halted();
        let index = self.progress.steps.iter().position(is_free).ok_or(Refusal::NothingToClaim)?;
        let step = &mut self.progress.steps[index];
        step.attempts += 1;
        step.status = Status::Leased { token, until: self.context.now.plus(lease) };
        let attempt = format!("attempt {}", step.attempts);
        self.progress.started = true;
        self.tell("claimed", Some(lane), Some(&attempt));
        Ok(())
    }

    fn answer(&mut self, token: &str, answer: Answer) -> Result<(), Refusal> {
        let holds = |step: &Step| matches!(&step.status, Status::Leased { token: held, .. } if held == token);
        let index = self.progress.steps.iter().position(holds).ok_or(Refusal::StaleToken)?;
        let Context { plan, now, reason, dice, .. } = self.context;
        let step = &mut self.progress.steps[index];
        let retry = plan.retry(&step.lane);
        step.is_suspect &= matches!(answer, Answer::Extend(_));
        match answer {
            Answer::Done(data) => self.complete(index, data, reason),
            Answer::Fail => self.fail(index, reason),
            Answer::Release(after) => {
                let usual = match step.attempts {
                    attempts if retry.has_set_delay => retry.delay(attempts, Retry::NO_JITTER),
                    attempts if step.was_released => retry.delay(attempts - 1, dice),
                    _ => Duration::ZERO,
                };
                step.was_released = true;
                let delay = Some(after.unwrap_or(usual)).filter(|delay| !delay.is_zero());
                self.try_again(index, "released", reason, delay.map(|delay| now.plus(delay)));
            }
            Answer::Extend(lease) => {
                step.status = Status::Leased { token: token.into(), until: now.plus(lease) };
                // The daemon renews its own leases all the time, which is no news.
                if !plan.is_for_daemon(&step.lane) {
                    self.tell_of_step("extended", index, reason);
                }
            }
            Answer::Later { in_doubt } => {
                step.in_doubt |= in_doubt;
                let delay = retry.delay(step.attempts, dice);
                self.try_again(index, "postponed", reason, Some(now.plus(delay)));
            }
            Answer::Excused { delay, in_doubt } => {
                step.attempts -= 1;
                step.in_doubt |= in_doubt;
                self.try_again(index, "postponed", reason, Some(now.plus(delay)));
            }
            Answer::Interrupted => {
                step.attempts -= 1;
                step.in_doubt = true;
                self.try_again(index, "interrupted", reason, None);
            }
        }
        Ok(())
    }

    fn try_again(&mut self, index: usize, event: &str, reason: Option<&str>, until: Option<Timestamp>) {
        let step = &mut self.progress.steps[index];
        if step.attempts >= self.context.plan.retry(&step.lane).attempts {
            let why = format!("gave up after attempt {}: {}", step.attempts, reason.unwrap_or(event));
            return self.fail(index, Some(&why));
        }
        step.status = until.map_or(Status::Ready, |until| Status::Postponed { until });
        self.tell_of_step(event, index, reason);
        self.retreat();
    }

    fn fail(&mut self, index: usize, reason: Option<&str>) {
        self.progress.steps[index].status = Status::Failed;
        self.tell_of_step("failed", index, reason);
        self.retreat();
    }

    fn complete(&mut self, index: usize, data: Option<Data>, reason: Option<&str>) {
        self.tell_of_step("completed", index, reason);
        let Lane { stage, undo } = self.progress.steps.remove(index).lane;
        self.progress.started = true;
        let next_group = self.context.plan.group_index(&stage).map_or(usize::MAX, |group| group + 1);
        if undo {
            self.take_back();
        } else {
            self.progress.data.extend(data.map(|data| (Self::data_key(&stage), data.into())));
            self.progress.undoable.extend(self.context.plan.retry_of_undo(&stage).map(|_| stage.clone()));
            self.progress.passed.push(stage);
        }
        match self.progress.course {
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
        if self.progress.course != Course::Cancelling {
            self.progress.data.remove(&stage);
            *self.progress.rounds.entry(stage).or_default() += 1;
        }
    }

    /// On the way back: waits for steps in flight, then starts the next undo, then arrives.
    fn retreat(&mut self) {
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
            None => self.finish(Course::Cancelled, "cancelled"),
        }
    }

    fn hold(&mut self) -> Allowed {
        if std::mem::replace(&mut self.progress.on_hold, true) {
            return Err("it is on hold already");
        }
        self.tell_here("held", self.context.reason);
        Ok(())
    }

    fn resume(&mut self, data: Option<Data>) -> Allowed {
        let reason = self.context.reason;
        if std::mem::take(&mut self.progress.on_hold) {
            self.progress.data.extend(data.map(|data| ("hold".into(), data.into())));
            self.tell_here("resumed", reason);
            return Ok(());
        }
        let index = self
            .progress
            .steps
            .iter()
            .position(Step::is_waiting)
            .ok_or("only a held order can be resumed")?;
        self.tell_of_step("resumed", index, reason);
        match self.context.plan.stage(&self.progress.steps[index].lane.stage).map(|stage| stage.role) {
            Some(Role::Wait(_)) => self.complete(index, data, None),
            // The stage has become one with work to do.
            _ => self.progress.steps[index].status = Status::Ready,
        }
        Ok(())
    }

    fn retry(&mut self) -> Allowed {
        let is_stalled = |step: &Step| matches!(step.status, Status::Failed | Status::Postponed { .. });
        if !self.progress.steps.iter().any(is_stalled) {
            return Err("only an order that failed, or waits for its next attempt, can be retried");
        }
        self.tell_here("retried", self.context.reason);
        for step in self.progress.steps.iter_mut().filter(|step| is_stalled(step)) {
            (step.status, step.attempts) = (Status::Ready, 0);
        }
        self.let_time_pass(false);
        Ok(())
    }

    /// Of several side by side, a failed one goes first. Like any step that was done, it is undone if the order is cancelled.
    fn skip(&mut self, data: Option<Data>) -> Allowed {
        let steps = &self.progress.steps;
        let index = steps
            .iter()
            .position(|step| step.status == Status::Failed)
            .or(steps.iter().position(|step| !step.is_leased()));
        let index =
            index.ok_or("its step is in flight; hold the order, and skip the step if that attempt fails")?;
        self.tell_of_step("done-by-hand", index, self.context.reason);
        self.complete(index, data, None);
        Ok(())
    }

    fn excuse(&mut self, lane: &Lane) -> Allowed {
        let step =
            self.progress.steps.iter_mut().find(|step| step.lane == *lane && step.status != Status::Failed);
        let step = step.ok_or("it is no longer at that stage")?;
        step.attempts = step.is_leased().into();
        if let Status::Postponed { until } = &mut step.status {
            *until = self.context.now.min(*until);
        }
        Ok(())
    }

    fn back(&mut self) -> Allowed {
        let Progress { course, steps, passed, .. } = &self.progress;
        if *course != Course::Forward {
            return Err("it is being undone");
        } else if steps.iter().any(Step::is_leased) {
            return Err("a step is in flight; hold the order, and send it back when the step has ended");
        }
        let group_of = |stage: &String| self.context.plan.group_index(stage);
        let here = steps.first().and_then(|step| group_of(&step.lane.stage));
        let earlier = passed.iter().rfind(|stage| group_of(stage).is_some() && group_of(stage) != here);
        let to = earlier.ok_or("it has passed no stage to go back to")?;
        let keep = passed.iter().position(|stage| group_of(stage) == group_of(to)).unwrap_or(0);
        let (to, left) = (
            to.clone(),
            steps
                .iter()
                .map(|step| step.lane.stage.clone())
                .chain(passed[keep..].to_vec())
                .collect::<Vec<_>>(),
        );
        self.progress.ahead.extend(left);
        self.progress.course = Course::Back { keep, to };
        self.tell_here("sent-back", self.context.reason);
        self.retreat();
        Ok(())
    }

    fn cancel(&mut self, reason: Option<&str>) -> Allowed {
        if self.progress.course == Course::Cancelling {
            return Err("it is being cancelled already");
        }
        self.tell_here("cancelling", reason);
        self.progress.course = Course::Cancelling;
        self.progress.on_hold = false;
        self.progress.change = None;
        self.retreat();
        Ok(())
    }

    fn ask(&mut self, change: Box<PendingChange>) -> Allowed {
        if self.progress.course == Course::Cancelling {
            return Err("it is being cancelled");
        }
        self.progress.change = Some(change);
        self.tell_here("change-waiting", self.context.reason);
        Ok(())
    }

    fn end_wait_for_decision(&mut self, event: &str) -> Result<(), Refusal> {
        self.progress.change.take().ok_or(Refusal::NoChangeWaits)?;
        self.tell_here(event, self.context.reason);
        Ok(())
    }

    /// A hold stays, so that a change never releases what a person has stopped.
    fn revise(&mut self) -> Allowed {
        if self.progress.course == Course::Cancelling {
            return Err("it is being cancelled");
        }
        self.tell_here("changed", self.context.reason);
        self.progress.undoing_revision = self.progress.undoing_revision.or(Some(self.progress.revision()));
        self.progress.revised += 1;
        self.progress.change = None;
        // No stage has the empty name but the only one, so this leads to the first.
        self.progress.course = Course::Back { keep: 0, to: String::new() };
        self.retreat();
        Ok(())
    }
}
