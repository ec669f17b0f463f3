use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::base::calendar::Timestamp;
use crate::order::change::ChangeKind;
use crate::order::check::condition::{Condition, Facts, Field, Limit, Test};
use crate::order::{Order, example};

const MINUTE: Duration = Duration::from_secs(60);

/// One order under one plan, with a clock and the history so far.
struct Life {
    plan: Plan,
    order: Order,
    progress: Progress,
    history: Vec<Event>,
    now: Timestamp,
    tokens: Vec<String>,
}

impl Life {
    fn new(stages: Vec<Stage>) -> Self {
        let (plan, order, now) = (Plan::new(stages), example(), Timestamp(1));
        let mut life =
            Self { plan, order, progress: Progress::default(), history: vec![], now, tokens: vec![] };
        (life.progress, life.history) = arrive(Start::default(), life.context());
        life
    }

    fn context(&self) -> Context<'_> {
        let facts = Facts::new(&self.order, "default");
        Context { plan: &self.plan, facts, now: self.now, actor: "test", reason: None, dice: 0 }
    }

    fn run(&mut self, command: Command) -> Result<State, NotAllowed> {
        let (progress, events) = apply(&self.progress, command, self.context())?;
        self.progress = progress;
        self.history.extend(events);
        Ok(self.progress.state())
    }

    fn claim(&mut self, lane: Lane) -> Result<String, NotAllowed> {
        let token = self.tokens.len().to_string();
        self.run(Command::Claim { lane, token: token.clone(), lease: MINUTE })?;
        self.tokens.push(token.clone());
        Ok(token)
    }

    fn answer(&mut self, token: &str, answer: StepResult) -> Result<State, NotAllowed> {
        self.run(Command::Answer { token: token.into(), answer })
    }

    fn work(&mut self, lane: Lane) -> Result<State, NotAllowed> {
        let token = self.claim(lane)?;
        self.answer(&token, StepResult::Done(None))
    }

    fn wait(&mut self, span: Duration) -> State {
        self.now = self.now.plus(span);
        self.run(Command::Tick).unwrap()
    }

    fn lanes(&self) -> Vec<Lane> {
        self.progress.agenda().map(|(lane, _)| lane.clone()).collect()
    }
}

fn undoable(name: &str) -> Stage {
    Stage { role: Role::Daemon, undo: Some(Retry::default()), ..Stage::worker(name) }
}

fn waiting(name: &str, timeout: Option<OnTimeout>) -> Stage {
    Stage { role: Role::Wait(timeout.map(|action| (MINUTE, action))), ..Stage::worker(name) }
}

#[test]
fn too_many_lost_leases_fail_the_order_and_retry_starts_afresh() {
    let mut life =
        Life::new(vec![Stage { retry: Retry { attempts: 2, ..Retry::default() }, ..Stage::worker("pack") }]);
    let first = life.claim(Lane::of("pack")).unwrap();
    assert_eq!(life.wait(MINUTE), State::Queued);
    life.claim(Lane::of("pack")).unwrap();
    assert_eq!(life.answer(&first, StepResult::Done(None)), Err(NotAllowed::StaleToken));
    assert_eq!(life.wait(MINUTE), State::Failed);
    assert_eq!(life.run(Command::Retry), Ok(State::Queued));
    assert_eq!(life.work(Lane::of("pack")), Ok(State::Done));
    assert_eq!(life.run(Command::Cancel), Err(NotAllowed::Finished(State::Done)));
}

#[test]
fn a_timeout_continues_fails_or_cancels_and_a_late_resume_loses() {
    use OnTimeout::{Cancel, Continue, Fail};
    for (action, state) in [(Continue, State::Done), (Fail, State::Failed), (Cancel, State::Cancelled)] {
        let mut life = Life::new(vec![waiting("approve", Some(action))]);
        assert_eq!(life.wait(MINUTE / 2), State::Held);
        life.now = life.now.plus(MINUTE);
        assert!(life.run(Command::Resume(None)).is_err());
        assert_eq!(life.wait(Duration::ZERO), state);
    }
}

#[test]
fn cancelling_settles_the_step_in_flight_and_then_undoes_in_reverse() {
    let mut life = Life::new(vec![undoable("reserve"), undoable("charge"), undoable("ship")]);
    life.work(Lane::of("reserve")).unwrap();
    let token = life.claim(Lane::of("charge")).unwrap();
    life.run(Command::Cancel).unwrap();
    assert_eq!(life.lanes(), [Lane::of("charge")]);
    life.answer(&token, StepResult::Done(None)).unwrap();
    assert_eq!(life.work(Lane::undoing("charge")), Ok(State::Active));
    assert_eq!(life.work(Lane::undoing("reserve")), Ok(State::Cancelled));
}

#[test]
fn a_step_is_undone_only_if_it_may_have_taken_effect() {
    for (in_doubt, lanes) in [(true, vec![Lane::undoing("charge")]), (false, vec![])] {
        let mut life = Life::new(vec![undoable("charge")]);
        let token = life.claim(Lane::of("charge")).unwrap();
        life.answer(&token, StepResult::Later { in_doubt }).unwrap();
        life.run(Command::Cancel).unwrap();
        assert_eq!(life.lanes(), lanes);
    }
}

#[test]
fn going_back_undoes_the_previous_stage_and_does_it_again_as_new_work() {
    let mut life = Life::new(vec![undoable("reserve"), waiting("pack", None)]);
    assert!(life.run(Command::Back).is_err());
    life.work(Lane::of("reserve")).unwrap();
    life.run(Command::Back).unwrap();
    assert_eq!(life.work(Lane::undoing("reserve")), Ok(State::Queued));
    assert_eq!((life.lanes(), life.progress.round("reserve")), (vec![Lane::of("reserve")], 1));
}

#[test]
fn a_later_stage_can_depend_on_what_an_earlier_one_returned() {
    let urgent = Field::Data(vec!["approve".into(), "urgent".into()]);
    let when = Some(Condition::Compare(urgent, Test::In(["true".to_owned()].into())));
    for (urgent, state) in [(true, State::Queued), (false, State::Done)] {
        let mut life =
            Life::new(vec![waiting("approve", None), Stage { when: when.clone(), ..Stage::worker("rush") }]);
        assert_eq!(
            life.run(Command::Resume(Some(Data::from_iter([("urgent".into(), urgent.into())])))),
            Ok(state)
        );
    }
}

#[test]
fn an_order_queued_before_there_were_stages_starts_at_the_first() {
    let mut life = Life::new(vec![]);
    life.plan = Plan::new(vec![waiting("approve", None)]);
    assert_eq!((life.wait(Duration::ZERO), life.progress.stage()), (State::Held, Some("approve")));
}

#[test]
fn a_stage_that_is_moved_up_is_still_done_but_one_added_above_is_not() {
    let mut life = Life::new(vec![waiting("approve", None), undoable("reserve")]);
    life.plan = Plan::new(vec![undoable("new"), undoable("reserve"), waiting("approve", None)]);
    life.run(Command::Resume(None)).unwrap();
    assert_eq!(life.work(Lane::of("reserve")), Ok(State::Done));
}

#[test]
fn a_wait_that_has_become_work_is_not_resumed_away() {
    let mut life = Life::new(vec![waiting("check", None)]);
    life.plan = Plan::new(vec![undoable("check")]);
    assert_eq!((life.run(Command::Resume(None)), life.lanes()), (Ok(State::Queued), vec![Lane::of("check")]));
}

#[test]
fn an_order_is_not_cancelled_without_an_undo_that_it_needs() {
    let mut life = Life::new(vec![undoable("reserve"), waiting("pack", None)]);
    life.work(Lane::of("reserve")).unwrap();
    life.plan = Plan::new(vec![waiting("pack", None)]);
    assert_eq!(life.run(Command::Cancel), Err(NotAllowed::UndoIsGone("reserve".into())));
}

#[test]
fn data_that_could_not_be_read_back_is_refused() {
    let data = serde_json::from_str(&format!("{{\"a\": {}{}}}", "[".repeat(125), "]".repeat(125))).unwrap();
    assert_eq!(
        Life::new(vec![waiting("approve", None)]).run(Command::Resume(data)),
        Err(NotAllowed::DataTooDeep)
    );
}

fn ask(kind: ChangeKind) -> Command {
    let [differences, notes, to_undo, cannot_undo] = Default::default();
    Command::Ask(Box::new(PendingChange {
        total: None,
        kind,
        file_id: 2,
        differences,
        notes,
        doubts: Vec::new(),
        to_undo,
        cannot_undo,
    }))
}

#[test]
fn a_revision_waits_for_the_step_in_flight_undoes_in_reverse_and_asks_for_approval_again() {
    let mut life = Life::new(vec![
        waiting("approve", None),
        undoable("reserve"),
        undoable("charge"),
        waiting("pack", None),
    ]);
    life.run(Command::Resume(None)).unwrap();
    life.work(Lane::of("reserve")).unwrap();
    let token = life.claim(Lane::of("charge")).unwrap();
    life.run(Command::Revise).unwrap();
    life.answer(&token, StepResult::Done(None)).unwrap();
    life.work(Lane::undoing("charge")).unwrap();
    life.run(Command::Revise).unwrap();
    assert_eq!((life.progress.undoing_revision, life.progress.revision()), (Some(1), 3));
    assert_eq!(life.work(Lane::undoing("reserve")), Ok(State::Held));
    assert_eq!((life.progress.stage(), life.progress.undoing_revision), (Some("approve"), None));
}

#[test]
fn neither_resume_nor_a_timeout_gets_past_a_waiting_change_and_no_decision_ends_a_hold() {
    let mut life = Life::new(vec![waiting("approve", Some(OnTimeout::Continue))]);
    life.run(ask(ChangeKind::Cancellation)).unwrap();
    assert_eq!(life.run(Command::Resume(None)), Err(NotAllowed::ChangeWaits("cancellation")));
    assert_eq!(life.wait(2 * MINUTE), State::Held);

    for decision in [Command::Decline, Command::Revise] {
        let mut life = Life::new(vec![]);
        life.run(Command::Hold).unwrap();
        life.run(ask(ChangeKind::Change)).unwrap();
        assert_eq!(life.run(decision), Ok(State::Held));
    }
}

#[test]
fn only_the_first_release_frees_an_order_at_once() {
    let mut life = Life::new(vec![]);
    for is_free in [true, false] {
        let token = life.claim(Lane::default()).unwrap();
        life.answer(&token, StepResult::Release(None)).unwrap();
        assert_eq!(life.progress.steps[0].status == Status::Ready, is_free);
    }
}

#[test]
fn a_wait_or_a_lease_that_was_set_by_a_clock_far_ahead_starts_anew() {
    let mut life = Life::new(vec![Stage::worker("pack"), waiting("cool", Some(OnTimeout::Continue))]);
    for _ in 0..2 {
        life.now = Timestamp(1).plus(1000 * MINUTE);
        let token = life.claim(Lane::of("pack")).unwrap();
        if life.tokens.len() == 2 {
            life.answer(&token, StepResult::Done(None)).unwrap();
        }
        life.now = Timestamp(1);
        let before = life.wait(Duration::ZERO);
        assert_ne!(life.wait(MINUTE), before);
    }
    assert_eq!(life.progress.state(), State::Done);
}

#[test]
fn delays_double_within_their_bounds() {
    let retry =
        Retry { attempts: 99, first_delay: Duration::from_secs(2), max_delay: MINUTE, ..Retry::default() };
    let seconds = |attempts, dice| retry.delay(attempts, dice).as_secs();
    assert_eq!(
        [seconds(1, 0), seconds(1, 1000), seconds(3, 1000), seconds(90, 0), seconds(90, 1000)],
        [1, 2, 8, 30, 60]
    );
}

fn any_plan() -> impl Strategy<Value = Vec<Stage>> {
    prop::collection::vec((0..6_usize, any::<[bool; 3]>(), 1..4_u32), 0..6).prop_map(|shapes| {
        let stage =
            |(index, (role, [grouped, has_undo, skipped], attempts)): (usize, (usize, [bool; 3], u32))| {
                let timeouts = [OnTimeout::Continue, OnTimeout::Fail, OnTimeout::Cancel]
                    .map(|action| Some((MINUTE, action)));
                let roles =
                    [[Role::Worker, Role::Daemon, Role::Wait(None)], timeouts.map(Role::Wait)].concat();
                let retry = Retry { attempts, ..Retry::default() };
                Stage {
                    supersedes_itself: false,
                    packs: false,
                    checks_data: false,
                    back_order: None,
                    role: roles[role],
                    when: (skipped && role == 0)
                        .then(|| Condition::Compare(Field::Total, Test::Over(Limit::Number(1000.into())))),
                    group: grouped.then(|| "together".into()),
                    retry,
                    undo: has_undo.then_some(retry),
                    name: format!("s{index}"),
                }
            };
        shapes.into_iter().enumerate().map(stage).collect()
    })
}

fn make_move(life: &mut Life, kind: u8, pick: usize) {
    let lane = life.lanes().into_iter().cycle().nth(pick % 4).unwrap_or_default();
    let token = life.tokens.iter().rev().nth(pick % 3).cloned().unwrap_or_default();
    let later = StepResult::Later { in_doubt: pick.is_multiple_of(2) };
    let answers = [
        StepResult::Release(None),
        StepResult::Excused { delay: MINUTE, in_doubt: true },
        StepResult::Fail,
        StepResult::Interrupted,
        StepResult::Extend(MINUTE),
        later,
    ];
    let commands = [
        Command::Hold,
        Command::Back,
        Command::Retry,
        Command::Cancel,
        Command::Orphan,
        Command::Skip(None),
        Command::Excuse { lane: lane.clone(), even_if_failed: true },
        Command::Revise,
        Command::Decline,
        ask(ChangeKind::Change),
        ask(ChangeKind::Cancellation),
    ];
    let _ = match kind {
        0..=2 => life.claim(lane).map(|_| State::Active),
        3..=4 => life.answer(&token, StepResult::Done(None)),
        5 => life.answer(&token, answers[pick % answers.len()].clone()),
        6 => life.run(commands[pick % commands.len()].clone()),
        7 => life.run(Command::Resume(None)),
        _ => Ok(life.wait(MINUTE / 2)),
    };
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_sequence_of_commands_skips_repeats_or_strands_a_stage(
        stages in any_plan(),
        moves in prop::collection::vec((0..9_u8, 0..60_usize), 0..60),
    ) {
        let mut life = Life::new(stages);
        for (kind, pick) in moves {
            let before = life.progress.clone();
            make_move(&mut life, kind, pick);
            let after = &life.progress;
            let without_change = |progress: &Progress| Progress { change: None, ..progress.clone() };
            prop_assert!(!before.state().is_final() || without_change(&before) == without_change(after), "a final state changed");
            let is_started = |step: &&Step| step.is_leased() && !before.step(&step.lane).is_some_and(|step| step.is_leased());
            let started = after.steps.iter().find(is_started).map(|step| &step.lane);
            prop_assert!(started.is_none() || before.change.is_none(), "a step started while a change waited");
            prop_assert!(started.is_none_or(|lane| lane.undo) || !before.is_cancelled_or_soon(), "a step started on a cancelled order");
            let goes_on_with_earlier_work = after.undoing_revision.is_none() && before.undoing_revision.is_some() && !after.undoable.is_empty();
            prop_assert!(!goes_on_with_earlier_work, "a revision began before the one before was undone");
            prop_assert_eq!(life.progress.state().is_final(), life.progress.steps.is_empty());
            let stored = serde_json::to_string(&life.progress).unwrap();
            prop_assert_eq!(&serde_json::from_str::<Progress>(&stored).unwrap(), &life.progress);
        }

        // From any state, willing workers and operators bring the order to an end.
        for _ in 0..40 {
            life.wait(MINUTE);
            for command in [Command::Decline, Command::Retry, Command::Resume(None)] {
let _ = life.run(command);
}
            life.lanes().into_iter().for_each(|lane| drop(life.work(lane)));
        }
        let state = life.progress.state();
        prop_assert!(state.is_final(), "stranded as {state}: {:?}", life.progress);

        let mut in_effect = BTreeMap::new();
        for Event { event, stage, .. } in &life.history {
            let name = stage.clone().unwrap_or_default();
            let has_undo = life.plan.stage(&name).is_some_and(|stage| stage.undo.is_some());
            match event.to_string().as_str() {
                // The one stage of a queue without stages is entered with no event, so it cannot be followed here.
                "completed" if name.is_empty() && life.progress.revision() > 1 => drop(in_effect.insert(name, false)),
                "completed" => prop_assert!(in_effect.insert(name, has_undo).is_none(), "a stage was repeated"),
                "undo-completed" => drop(in_effect.remove(&name)),
                "entered" if !has_undo && life.history.iter().any(|event| ["sent-back", "changed"].contains(&event.event.to_string().as_str())) => {
                    in_effect.remove(&name);
                }
                _ => {}
            }
        }
        match state {
            State::Done => {
                let due = life.plan.stages().iter().filter(|stage| stage.when.is_none());
                prop_assert!(in_effect.keys().eq(due.map(|stage| &stage.name)), "a stage was skipped");
            }
            _ => prop_assert!(!in_effect.values().any(|&has_undo| has_undo), "an undo was left out"),
        }
    }
}
