use std::time::{Duration, Instant};

use super::state::{Effect, Event, Runner};
use crate::base::calendar::Timestamp;
use crate::fulfilment::Phase;
use crate::fulfilment::action::Verdict;
use crate::fulfilment::ledger::Lease;
use crate::fulfilment::turn::{AttemptResult, TurnInput, TurnOutcome};
use crate::order::life::{Lane, StepResult};
use crate::store::StoreError;

struct Bench {
    runner: Runner,
    now: Instant,
}

impl Bench {
    /// With one attempt running, under the token "a".
    fn new() -> Self {
        let now = Instant::now();
        let mut bench = Self { runner: Runner::new(now), now };
        assert!(bench.tick(Phase::Running, 0).has_orphans);
        bench.lease("a");
        bench
    }

    fn on(&mut self, event: Event) -> Vec<Effect> {
        self.runner.on(event, self.now)
    }

    fn tick(&mut self, phase: Phase, seconds_later: u64) -> TurnInput {
        self.now += Duration::from_secs(seconds_later);
        let last = self.on(Event::Tick { phase, open_lanes: vec![(Lane::of("ship"), 2)] }).pop();
        let Some(Effect::TakeTurn(input)) = last else { panic!("no turn is taken") };
        input
    }

    fn lease(&mut self, token: &str) -> Vec<Effect> {
        let mut order = crate::template::sample_order().0;
        order.seq = 1;
        let lease = Lease { token: token.into(), lane: Lane::of("ship"), expires_at: Timestamp(0), order };
        self.on(Event::TurnTaken(TurnOutcome { leases: vec![lease], ..TurnOutcome::default() }))
    }

    fn end(&mut self, token: &str) {
        self.on(Event::AttemptEnded(AttemptResult {
            key: (1, Lane::of("ship")),
            token: token.into(),
            verdict: Verdict::DONE,
        }));
    }
}

#[test]
fn a_running_attempt_takes_a_place_and_has_its_lease_renewed() {
    let mut bench = Bench::new();
    let input = bench.tick(Phase::Running, 1);
    assert_eq!((input.room, input.results.len(), input.has_orphans), (vec![(Lane::of("ship"), 1)], 0, false));
    assert!(matches!(bench.tick(Phase::Running, 4).results[0].verdict.answer, StepResult::Extend(_)));
}

#[test]
fn a_result_is_kept_until_a_turn_has_recorded_it_and_the_fault_is_logged_once() {
    let mut bench = Bench::new();
    bench.end("a");
    for is_first in [true, false] {
        assert_eq!(bench.tick(Phase::Running, 1).results.len(), 1);
        let effects = bench.on(Event::TurnFailed(StoreError::Settings(String::new())));
        assert_eq!(matches!(effects[0], Effect::Report(Some(_))), is_first);
    }
    bench.on(Event::TurnTaken(TurnOutcome::default()));
    assert!(bench.tick(Phase::Running, 1).results.is_empty());
}

#[test]
fn an_attempt_that_was_overtaken_is_aborted_and_its_result_dropped() {
    let mut bench = Bench::new();
    assert!(matches!(&bench.lease("b")[..], [Effect::Abort(token), Effect::Start(_), _] if token == "a"));
    bench.end("a");
    assert!(bench.tick(Phase::Running, 0).results.is_empty());
}

#[test]
fn a_stop_waits_a_little_and_then_hands_the_step_back() {
    let mut bench = Bench::new();
    assert!(bench.tick(Phase::Stopping, 0).room.is_empty());
    assert!(matches!(bench.on(Event::TurnTaken(TurnOutcome::default()))[..], [Effect::Wait(_)]));
    assert!(matches!(bench.tick(Phase::Stopping, 3).results[0].verdict.answer, StepResult::Interrupted));
    assert!(matches!(bench.on(Event::TurnTaken(TurnOutcome::default()))[..], [Effect::End(Ok(()))]));
}
