use std::time::Duration;

use super::schedule::{LaneState, Work, schedule};
use super::*;
use crate::base::calendar::Timestamp;
use crate::fulfilment::action::Verdict;
use crate::fulfilment::gate::{Blame, Gate};
use crate::order::check::condition::Facts;
use crate::order::compare::identity::{Identity, fingerprint};
use crate::order::life::{self, Context, Due, Lane, Retry, State};
use crate::order::reason::Reason;
use crate::order::{Order, example};
use crate::settings::Settings;
use crate::store::{self, FileRecord, Known, NewFile, NewOrder, Outcome, Store, Tally};

const EVENING: Timestamp = Timestamp(1_772_474_400_000);
const SECOND: Duration = Duration::from_secs(1);
const HOUR: Duration = Duration::from_secs(3600);

fn later(words: &str) -> Verdict {
    Verdict::later(Reason::of_program(words))
}

fn lane(name: &str, due: Due, has_suspect: bool, gate: Gate) -> LaneState {
    let work = Work::ByDaemon {
        room: 4,
        gate: gate.into(),
        spacing: Some(SECOND).filter(|_| name == "limited"),
        may_probe: true,
    };
    LaneState { lane: Lane::of(name), due, has_suspect, work }
}

#[test]
fn the_runner_sleeps_until_the_first_thing_that_it_may_do() {
    let mut paused = Gate::default();
    paused.pause(EVENING, Reason::typed(""));
    let mut limited = Gate::default();
    limited.note_begun(EVENING, 1, Some(SECOND), Retry::default());
    let in_an_hour = || lane("later", Due(EVENING.plus(HOUR).0), false, Gate::default());

    let idle = schedule(EVENING, vec![lane("paused", Due::NOW, true, paused), in_an_hour()], false);
    assert_eq!(
        (idle.next, idle.to_claim, idle.to_claim_alone, idle.waits_for_rate),
        (Some(HOUR), vec![], None, false)
    );
    let limited = schedule(EVENING, vec![lane("limited", Due::NOW, false, limited), in_an_hour()], false);
    assert_eq!((limited.next, limited.waits_for_rate), (Some(SECOND), true));
}

#[test]
fn steps_that_were_in_flight_at_a_death_go_one_at_a_time() {
    let lanes =
        || vec![lane("a", Due::NOW, true, Gate::default()), lane("b", Due::NEVER, true, Gate::default())];
    let first = schedule(EVENING, lanes(), false);
    assert_eq!((first.to_claim_alone, first.to_claim), (Some(Lane::of("a")), vec![(Lane::of("a"), 3)]));
    assert_eq!(schedule(EVENING, lanes(), true).to_claim_alone, None);
}

/// A real queue and real turns, with a clock that the test moves and a receiver that it plays.
struct Night {
    store: Store,
    settings: Settings,
    now: Timestamp,
    calls: usize,
}

impl Night {
    fn with_orders(count: i64) -> Self {
        let text = "[alerts]\nwebhook = { url = 'http://localhost' }\n[[stage]]\nname = 'wms'\nkind = 'webhook'\nurl = 'http://localhost'";
        let settings = Settings::of_text(text, tempfile::tempdir().unwrap().path()).unwrap();
        let mut store = Store::empty().unwrap();
        let mut transaction = store.begin().unwrap();
        let receipt = FileRecord {
            id: 1,
            name: "night.xml".into(),
            source: "default".into(),
            outcome: Outcome::Accepted,
            sha256: None,
            size: 0,
            received_at: EVENING,
            orders: Vec::new(),
            findings: Vec::new(),
            mentions: Vec::new(),
            replay_of: None,
            replayed_as: None,
            part_of: None,
            resolution: None,
            shelf: None,
        };
        store::files::add(
            &mut transaction,
            &[NewFile { receipt: &receipt, bytes: None, whereabouts: None, sighting: None }],
        )
        .unwrap();
        for seq in 1..=count {
            let order = Order { id: Some(seq.to_string()), ..example() };
            let context = Context {
                plan: &settings.plan,
                facts: Facts::new(&order, "default"),
                now: EVENING,
                actor: "test",
                reason: None,
                dice: 0,
            };
            let (progress, events) = life::arrive(Default::default(), context);
            let known = Known { seq, version: 0, fingerprint: fingerprint(&order) };
            let identity = &Identity::of("default", &order);
            let new = NewOrder {
                is_test: Some(false),
                as_read: &order,
                altered: None,
                identity,
                likeness: seq,
                known,
                file_id: 1,
                source: "default",
                format: "native",
                progress: progress.into(),
                events,
            };
            store::orders::add(&mut transaction, &[new], EVENING).unwrap();
        }
        transaction.commit().unwrap();
        Self { store, settings, now: EVENING, calls: 0 }
    }

    fn pass(&mut self, span: Duration, receiver: impl Fn(i64) -> Verdict) {
        let end = self.now.plus(span);
        let mut results = Vec::new();
        while self.now < end || !results.is_empty() {
            let room = if self.now < end { vec![(Lane::of("wms"), 16)] } else { Vec::new() };
            let input = TurnInput { results, room, ..TurnInput::default() };
            let now = self.now;
            let turn = take_turn(&mut self.store, &self.settings, input, &|_| Ok(now)).unwrap();
            self.calls += turn.leases.len();
            let pause = if turn.has_written { Duration::ZERO } else { turn.next.unwrap_or(span) };
            self.now = self.now.plus(pause.max(Duration::from_millis(5))).min(end);
            let answer = |lease: crate::fulfilment::Lease| super::AttemptResult {
                key: (lease.order.seq, lease.lane),
                token: lease.token,
                verdict: receiver(lease.order.seq),
            };
            results = turn.leases.into_iter().map(answer).collect();
        }
    }

    fn done_and_failed(&mut self) -> [i64; 2] {
        [State::Done, State::Failed]
            .map(|state| store::counts::of(&mut self.store, Tally::Orders(state)).unwrap())
    }

    fn alerts(&mut self) -> Vec<String> {
        let notices = store::notices::lock(&mut self.store.begin().unwrap(), "alert-webhook", 1000).unwrap();
        notices.iter().map(|notice| notice.body["event"].as_str().unwrap().into()).collect()
    }
}

#[test]
fn a_night_without_the_receiver_fails_no_order() {
    for (orders, blame) in [(500, Blame::Unclear), (500, Blame::Receiver), (1, Blame::Unavailable)] {
        let mut night = Night::with_orders(orders);
        night.pass(12 * HOUR, |_| later("down").blaming(blame));
        assert!((300..420).contains(&night.calls), "{} calls", night.calls);
        night.pass(130 * SECOND, |_| Verdict::DONE);
        assert_eq!(night.done_and_failed(), [orders, 0]);
        assert_eq!(night.alerts(), ["stage-paused", "stage-resumed"]);
    }
}

#[test]
fn a_run_of_bad_orders_fails_and_keeps_no_good_one_waiting() {
    let mut night = Night::with_orders(60);
    let receiver = |seq| if seq <= 40 { later("it chokes") } else { Verdict::DONE };
    night.pass(60 * SECOND, receiver);
    assert_eq!(night.done_and_failed()[0], 20);
    night.pass(HOUR, receiver);
    assert_eq!(night.done_and_failed(), [20, 40]);
}

#[test]
fn one_good_answer_in_the_middle_of_an_outage_fails_no_order() {
    let mut night = Night::with_orders(30);
    night.pass(2 * HOUR, |_| later("down"));
    let has_answered = std::cell::Cell::new(false);
    night.pass(2 * HOUR, |_| if has_answered.replace(true) { later("down") } else { Verdict::DONE });
    assert_eq!(night.done_and_failed(), [1, 0]);
}

#[test]
fn an_order_that_is_always_told_to_wait_does_not_hold_up_the_others() {
    let mut night = Night::with_orders(100);
    night.pass(10 * SECOND, |seq| {
        if seq == 1 { later("wait").blaming(Blame::Away(SECOND)) } else { Verdict::DONE }
    });
    assert_eq!(night.done_and_failed()[0], 99);
}

#[test]
fn a_clock_that_was_a_year_ahead_strands_neither_a_retry_nor_a_probe() {
    for orders in [1, 20] {
        let mut night = Night::with_orders(orders);
        night.now = EVENING.plus(365 * 24 * HOUR);
        night.pass(10 * SECOND, |_| later("down"));
        night.now = EVENING;
        night.pass(60 * SECOND, |_| Verdict::DONE);
        assert_eq!(night.done_and_failed(), [orders, 0]);
    }
}
