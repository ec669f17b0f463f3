use std::ffi::OsStr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::*;
use crate::base::calendar::Timestamp;
use crate::document::Shape;
use crate::folders::archive::pending::{FinishedMove, MoveJob, MoveResult, PendingMove};
use crate::folders::disk::names::Name;
use crate::folders::disk::stamp::{Stamp, Trust};
use crate::folders::supervise::health::SourceHealth;
use crate::store::{Outcome, Sha256};

const SECOND: Duration = Duration::from_secs(1);
const TIMING: Timing = Timing {
    linger: SECOND,
    settle: Duration::from_secs(10),
    unfinished_after: Duration::from_secs(300),
    retry_after: Duration::from_secs(2),
    leave_to_others: Duration::from_secs(20),
    is_single_run: false,
};

/// A tracker with a clock, and one file whose stamp depends on its size alone.
struct Scene {
    tracker: Tracker,
    now: Instant,
    name: Name,
    trust: Trust,
}

fn stamp(text: &str) -> Stamp {
    Stamp { inode: 1, size: text.len() as u64, modified: 1, changed: 1 }
}

fn pending(id: i64, text: &str) -> Arc<PendingMove> {
    Arc::new(PendingMove {
        id,
        outcome: Outcome::Accepted,
        shelf: "day/a.xml".into(),
        sha256: Some(Sha256::of(text.as_bytes())),
        size: text.len() as u64,
        received_at: Timestamp(0),
        report: None,
    })
}

fn finished(id: i64) -> FinishedMove {
    FinishedMove { id, spare: None }
}

impl Scene {
    fn new(trust: Trust) -> Self {
        Self { tracker: Tracker::new(TIMING), now: Instant::now(), name: OsStr::new("a.xml").into(), trust }
    }

    /// A scan finds the file with this text. Returns what is next if that has it read. A whole text ends in a point.
    fn scan(&mut self, text: &str) -> Option<Next> {
        if self.tracker.notice(&self.name) {
            self.tracker.saw(vec![Look { name: self.name.clone(), stamp: Some(stamp(text)) }], self.now);
        }
        let name = self.tracker.next_to_read()?;
        let read = FileRead {
            stamp: stamp(text),
            trust: self.trust,
            age: Duration::ZERO,
            started: self.now,
            took: Duration::from_millis(1),
            sha256: Some(Sha256::of(text.as_bytes())),
            shape: Some(if text.ends_with('.') { Shape::Whole } else { Shape::Unfinished }),
            flaw: "it ends early".into(),
            has_only_grown: false,
        };
        Some(self.tracker.was_read(&name, read))
    }

    fn record(&mut self, recorded: Recorded) {
        self.tracker.was_committed(self.name.clone(), recorded, self.now);
    }

    fn with_committed(trust: Trust, text: &str) -> Self {
        let mut scene = Self::new(trust);
        assert_eq!(scene.scan(text), Some(Next::Commit { replaces: None }));
        scene.record(Recorded::Here(pending(1, text)));
        scene
    }

    fn wait(&mut self, span: Duration) -> Option<MoveJob> {
        self.now += span;
        self.tracker.take_due(self.now, 9, true).pop()
    }

    fn health(&self) -> SourceHealth {
        let mut health = SourceHealth::default();
        self.tracker.add_to(&mut health);
        health
    }
}

#[test]
fn a_whole_file_is_committed_at_once_and_moved_after_it_has_lingered() {
    let mut scene = Scene::with_committed(Trust::Full, "one.");
    assert!(scene.wait(SECOND / 2).is_none() && scene.scan("one.").is_none());
    let job = scene.wait(SECOND / 2).unwrap();
    scene.tracker.was_moved(job, MoveResult::Done { spare: None }, scene.now);
    assert_eq!(scene.tracker.finished, [finished(1)]);
    assert_eq!(scene.health(), SourceHealth::default());
}

#[test]
fn on_a_share_an_unchanged_stamp_hides_no_other_file() {
    let mut scene = Scene::with_committed(Trust::OnShare, "one.");
    scene.wait(SECOND / 4);
    assert_eq!(scene.scan("one."), Some(Next::Wait));
    scene.wait(SECOND / 4);
    assert_eq!(scene.scan("two."), Some(Next::Commit { replaces: Some(pending(1, "one.")) }));
}

#[test]
fn on_a_share_a_file_that_fills_up_under_one_stamp_is_not_given_up() {
    let mut scene = Scene::new(Trust::OnShare);
    for text in ["o___", "on__", "one_"] {
        assert_eq!(scene.scan(text), Some(Next::Wait));
        scene.wait(200 * SECOND);
    }
    assert_eq!(scene.scan("one_"), Some(Next::Wait));
    scene.wait(100 * SECOND);
    assert_eq!(scene.scan("one_"), Some(Next::Commit { replaces: None }));
}

#[test]
fn on_a_disk_an_unfinished_file_is_read_again_only_when_it_changes_or_its_time_is_up() {
    let mut scene = Scene::new(Trust::Full);
    assert_eq!(scene.scan("o"), Some(Next::Wait));
    scene.wait(299 * SECOND);
    assert_eq!((scene.scan("o"), scene.health().unfinished.count), (None, 1));
    assert_eq!(scene.scan("on"), Some(Next::Wait));
    assert_eq!(scene.scan("one"), None, "it rests for ten times as long as it took");
    scene.wait(SECOND);
    assert_eq!(scene.scan("one"), Some(Next::Wait));
    scene.wait(300 * SECOND);
    assert_eq!(scene.scan("one"), Some(Next::Commit { replaces: None }));
}

#[test]
fn a_backlog_is_read_oldest_first_and_then_by_name() {
    let mut scene = Scene::new(Trust::Full);
    let looks = [("c", 2), ("b", 2), ("a", 3), ("d", 1)].map(|(name, modified)| Look {
        name: OsStr::new(name).into(),
        stamp: Some(Stamp { modified, ..stamp("") }),
    });
    scene.tracker.saw(looks.into(), scene.now);
    let names: Vec<_> = std::iter::from_fn(|| scene.tracker.next_to_read()).collect();
    assert_eq!(names.join(OsStr::new("")), "dbca");
}

#[test]
fn a_change_during_a_commit_or_a_move_is_looked_at_afterwards() {
    let mut scene = Scene::new(Trust::Full);
    scene.scan("one.");
    assert_eq!(scene.scan("three."), None);
    scene.record(Recorded::Here(pending(1, "one.")));
    assert_eq!(scene.tracker.to_look_at.pop(), Some(scene.name.clone()));
    let job = scene.wait(SECOND).unwrap();
    assert_eq!(scene.scan("three."), None);
    scene.tracker.was_moved(job, MoveResult::Done { spare: None }, scene.now);
    assert_eq!(scene.tracker.to_look_at, [scene.name.clone()]);
}

#[test]
fn a_commit_that_failed_but_had_happened_makes_no_second_receipt() {
    let mut scene = Scene::new(Trust::Full);
    scene.scan("one.");
    scene.record(Recorded::Not);
    scene.tracker.adopt(vec![(scene.name.clone(), pending(1, "one."))], scene.now);
    assert_eq!(scene.scan("one."), None);
    let job = scene.wait(Duration::ZERO).unwrap();
    assert!(job.is_retry && job.stamp.is_none());
    scene.tracker.was_moved(job, MoveResult::Changed, scene.now);
    assert_eq!(scene.scan("one."), Some(Next::Wait));
    assert_eq!(scene.wait(SECOND).unwrap().pending.id, 1);
}

#[test]
fn two_moves_left_under_one_name_are_taken_on_in_turn() {
    let mut scene = Scene::new(Trust::Full);
    let moves = [pending(1, "one."), pending(2, "two.")].map(|pending| (scene.name.clone(), pending));
    scene.tracker.adopt(moves.into(), scene.now);
    let first = scene.wait(Duration::ZERO).unwrap();
    let aside: Name = first.leaving_name().into();
    scene.tracker.was_moved(
        first,
        MoveResult::Stuck { why: "full".into(), aside: Some(aside.clone()) },
        scene.now,
    );
    scene.tracker.adopt(Vec::new(), scene.now);
    assert_eq!(scene.wait(Duration::ZERO).unwrap().pending.id, 2);
    assert_eq!(scene.wait(2 * SECOND).unwrap().name, aside);
    assert_eq!(scene.tracker.finished, []);
}

#[test]
fn a_stuck_move_is_tried_again_and_complained_of_once() {
    let mut scene = Scene::with_committed(Trust::Full, "one.");
    for _ in 0..3 {
        let job = scene.wait(2 * SECOND).unwrap();
        scene.tracker.was_moved(job, MoveResult::Stuck { why: "full".into(), aside: None }, scene.now);
        assert!(scene.wait(SECOND).is_none());
    }
    assert_eq!((scene.tracker.complaints.len(), scene.health().stuck.count), (1, 1));
}

#[test]
fn a_move_that_has_failed_waits_until_there_is_time_for_it() {
    let mut scene = Scene::with_committed(Trust::Full, "one.");
    let job = scene.wait(2 * SECOND).unwrap();
    scene.tracker.was_moved(job, MoveResult::Stuck { why: "full".into(), aside: None }, scene.now);
    scene.now += 9 * SECOND;
    assert_eq!(scene.tracker.next_timer(false), None);
    assert!(scene.tracker.take_due(scene.now, 9, false).is_empty());
    assert!(scene.wait(Duration::ZERO).is_some());
}

#[test]
fn another_daemons_file_is_left_to_it_for_a_while() {
    let mut scene = Scene::new(Trust::Full);
    for is_taken_over in [false, true] {
        assert_eq!(scene.scan("one."), Some(Next::Commit { replaces: None }));
        scene.record(Recorded::Elsewhere(pending(1, "one.")));
        assert_eq!(scene.wait(20 * SECOND).is_some(), is_taken_over);
    }
}

#[test]
fn a_file_that_vanishes_takes_its_move_with_it_and_a_reload_does_not() {
    let mut scene = Scene::with_committed(Trust::Full, "one.");
    scene.tracker.start_over(TIMING);
    assert!(scene.tracker.has_move_due_by(scene.now + SECOND));
    scene.tracker.is_gone(&scene.name);
    assert!(scene.wait(SECOND).is_none());
    assert_eq!(scene.tracker.finished, [finished(1)]);
}
