use std::time::Duration;

use super::circuit_breaker::Cost;
use super::*;
use crate::base::calendar::Timestamp;
use crate::order::life::Retry;
use crate::order::reason::Reason;

const SECOND: Duration = Duration::from_secs(1);
const START: Timestamp = Timestamp(1_772_452_800_000);

fn fault(gate: &mut Gate, seq: i64, blame: Blame) -> Cost {
    gate.note_fault(START, seq, blame, &Reason::of_program("down"), Retry::default())
}

#[test]
fn one_orders_faults_are_its_own_and_three_orders_are_an_outage() {
    let mut gate = Gate::default();
    for seq in [1, 1, 1, 1, 1, 1, 2] {
        assert_eq!(fault(&mut gate, seq, Blame::Unclear), Cost::AnAttempt);
    }
    assert_eq!(gate.admit(START, 16, None), Admit::UpTo(16));
    assert_eq!(fault(&mut gate, 3, Blame::Unclear), Cost::Nothing(Duration::ZERO));
    assert_eq!(gate.admit(START, 16, None), Admit::Paused(Some(SECOND)));
}

#[test]
fn probes_take_turns_and_slow_down_and_one_answer_opens_the_gate() {
    let mut gate = Gate::default();
    for seq in 1..=3 {
        fault(&mut gate, seq, Blame::Unclear);
    }
    let mut now = START;
    let mut waits = Vec::new();
    for probe in 0..9 {
        let Admit::Paused(Some(wait)) = gate.admit(now, 16, None) else { panic!("{gate:?}") };
        waits.push(wait.as_secs());
        now = now.plus(wait);
        assert_eq!(gate.admit(now, 16, None), Admit::Probe { takes_newest: probe % 2 == 1 });
        gate.note_begun(now, 1, None, Retry::default());
    }
    assert_eq!(waits, [1, 2, 4, 8, 16, 32, 64, 120, 120]);
    assert_eq!(gate.note_answer(now, 9), Some(now.since(START)));
    assert_eq!(gate.admit(now, 16, None), Admit::UpTo(16));
}

#[test]
fn bad_orders_do_not_shut_the_gate_again_once_others_have_passed_between_them() {
    let mut gate = Gate::default();
    for seq in 1..=5 {
        fault(&mut gate, seq, Blame::Unclear);
    }
    gate.note_answer(START, 6);
    for seq in 1..=5 {
        assert_eq!(fault(&mut gate, seq, Blame::Unclear), Cost::AnAttempt);
    }
    gate.note_answer(START, 7);
    for seq in (1..=5).cycle().take(20) {
        assert_eq!(fault(&mut gate, seq, Blame::Unclear), Cost::AnAttempt);
    }
    assert!(!gate.is_in_outage());
}

#[test]
fn the_receivers_faults_cost_a_lone_order_nothing_unless_others_pass() {
    let mut gate = Gate::default();
    assert_eq!(fault(&mut gate, 1, Blame::Receiver), Cost::Nothing(SECOND));
    gate.note_answer(START, 2);
    assert_eq!(fault(&mut gate, 1, Blame::Receiver), Cost::AnAttempt);
    for _ in 0..5 {
        assert_ne!(fault(&mut gate, 1, Blame::Unavailable), Cost::AnAttempt);
    }
    assert!(gate.is_in_outage());

    let counted = Retry { has_set_attempts: true, ..Retry::default() };
    assert_eq!(
        Gate::default().note_fault(START, 1, Blame::Unavailable, &Reason::of_program(""), counted),
        Cost::AnAttempt
    );
}

#[test]
fn a_rest_that_was_asked_for_is_no_outage_and_outlasts_a_call_that_passes() {
    let mut gate = Gate::default();
    for seq in 1..=16 {
        assert_eq!(fault(&mut gate, seq, Blame::Busy(Some(60 * SECOND))), Cost::Nothing(60 * SECOND));
    }
    gate.note_answer(START, 17);
    assert_eq!(gate.why_paused(START).unwrap().kind, PauseKind::Busy);
    assert_eq!(gate.admit(START.plus(60 * SECOND), 16, None), Admit::UpTo(16));

    let set_back = START.minus(3600 * SECOND);
    gate.follow_clock(set_back);
    assert_eq!(gate.admit(set_back, 16, None), Admit::Paused(Some(60 * SECOND)));
}

#[test]
fn a_rate_that_is_raised_counts_at_once() {
    let mut gate = Gate::default();
    gate.note_begun(START, 1, Some(3600 * SECOND), Retry::default());
    assert_eq!(gate.admit(START, 1, Some(SECOND)), Admit::After(SECOND));
}

#[test]
fn a_rate_is_kept_and_reached() {
    for (spacing, wanted) in [(2 * SECOND, 30..=30), (SECOND / 3000, 179_000..=180_100)] {
        let mut gate = Gate::default();
        let mut calls = 0;
        for now in (0..60_000).step_by(4).map(|passed| Timestamp(START.0 + passed)) {
            if let Admit::UpTo(count) = gate.admit(now, 256, Some(spacing)) {
                gate.note_begun(now, count, Some(spacing), Retry::default());
                calls += count;
            }
        }
        assert!(wanted.contains(&calls), "{calls}");
    }
}

#[test]
fn a_gate_is_stored_under_the_released_names() {
    let at = Timestamp(5);
    let stored = serde_json::json!({
        "by_operator": null, "outage": null, "calm": {"since": at, "reason": "slow down"}, "not_before": START,
        "probes": 1, "troubled": [3], "faults": 2, "troubled_since": at, "suspects": [5], "charged": [6],
        "known_bad": [7], "resting": [8], "next_call": 7000, "set_at": at,
    });
    let gate: Gate = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(gate.why_paused(Timestamp(6)).unwrap().reason.to_string(), "slow down");
    assert_eq!(serde_json::to_value(gate).unwrap(), stored);
}
