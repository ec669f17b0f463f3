//! Kills at every durable step and at random moments, and senders who race the daemon.

use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use rustix::process::Signal;
use tempfile::TempDir;

use crate::oracle::{self, content};
use crate::site::*;

const EAGER: &str = "[intake]\nlinger = '0s'\n";
const KILLED: i32 = -9;

fn faulty(site: &Site, faults: &str) -> Daemon {
    site.launch(site.daemon("").env("ORDERDROP_FAULT", faults))
}

/// A site whose shelves are on another file system, or on the same.
fn site_with_shelves(elsewhere: bool) -> (Site, Option<TempDir>) {
    let site = Site::new(EAGER);
    let other = elsewhere.then(|| site.link_shelves_to("/dev/shm".as_ref()));
    if let Some(other) = &other {
        assert_ne!(other.path().metadata().unwrap().dev(), site.drop.metadata().unwrap().dev());
    }
    (site, other)
}

#[test]
fn a_kill_at_any_durable_step_loses_and_doubles_nothing() {
    let steps = [
        "reading:kill:7",
        "committing:kill:1",
        "committed:kill:1",
        "checked:kill:10",
        "renamed:kill:1",
        "renamed:kill:10",
        "moved:kill:1",
        "committing:kill:2",
    ];
    let cases = steps
        .into_iter()
        .flat_map(|step| [(step, false), (step, true)])
        .chain([("copied:kill:1", true), ("copied:kill:10", true)]);
    for (fault, elsewhere) in cases {
        let (site, _other) = site_with_shelves(elsewhere);
        oracle::send(&site, 1..=20);
        assert_eq!(faulty(&site, fault).end(), KILLED, "{fault} did not strike");
        oracle::judge(&site, 20, true);
    }
}

#[test]
fn a_copy_that_someone_else_began_is_finished_although_the_file_has_left_its_name() {
    let (site, _other) = site_with_shelves(true);
    site.configure("[intake]\nlinger = '1h'\nscan_every = '50ms'");
    let _daemon = site.start();
    site.send("a.xml", order(1));
    until("it is queued", || site.printed() == 1);
    std::fs::rename(site.drop.join("a.xml"), site.drop.join(".orderdrop-leaving-1")).unwrap();
    site.drained();
    assert_eq!(site.shelved("archive"), [order(1)]);
    assert_eq!(site.outcomes(), ["accepted"]);
}

#[test]
fn a_file_slipped_in_between_check_and_move_is_taken_again_whatever_kills_the_daemon() {
    for (then, elsewhere) in ["", "renamed:kill:1", "retaken:kill:1", "moved:kill:1"]
        .into_iter()
        .flat_map(|then| [(then, false), (then, true)])
    {
        let (site, _other) = site_with_shelves(elsewhere);
        let daemon = faulty(&site, &format!("checked:stop:1,{then}"));
        site.send("same.xml", content(1));
        daemon.await_pause();
        site.send("same.xml", content(2));
        daemon.signal(Signal::CONT);
        if then.is_empty() {
            until("both are printed", || site.printed() == 2);
            daemon.stop();
        } else {
            assert_eq!(daemon.end(), KILLED, "{then} did not strike");
        }
        site.send("same.xml", content(3));
        oracle::judge(&site, 3, false);
        assert_eq!(site.files().iter().filter(|file| file["name"] == "same.xml").count(), 3);
    }
}

#[test]
fn kills_at_random_moments_lose_and_double_nothing() {
    const ROUNDS: u32 = 24;
    const FILES: u32 = 150;
    for (seed, elsewhere) in [(1, false), (2, true)] {
        let ((site, _other), mut dice, mut struck) =
            (site_with_shelves(elsewhere), fastrand::Rng::with_seed(seed), 0);
        for round in 0..ROUNDS {
            oracle::send(&site, round * FILES + 1..=(round + 1) * FILES);
            let (waiting, daemon) = (site.waiting(), site.start());
            if round % 2 == 0 {
                until("a file has moved", || site.waiting() < waiting);
            }
            std::thread::sleep(Duration::from_micros(
                dice.u64(..200).pow(2) / if round % 2 == 0 { 20 } else { 1 },
            ));
            drop(daemon);
            struck += u32::from(site.waiting() > 0);
        }
        assert!(struck > 0, "no kill struck while there was work");
        oracle::judge(&site, ROUNDS * FILES, true);
    }
}

#[test]
fn senders_who_reuse_their_names_race_the_daemon_and_lose_nothing() {
    const SENDERS: u32 = 3;
    const LAST: u32 = 450;
    let site = Site::new(&format!("{EAGER}[log]\nformat = 'json'"));
    let daemon = site.start();
    std::thread::scope(|scope| {
        for sender in 1..=SENDERS {
            let (site, mut dice) = (&site, fastrand::Rng::with_seed(sender.into()));
            scope.spawn(move || {
                for (count, id) in (1..).zip((sender..=LAST).step_by(SENDERS as usize)) {
                    site.send(format!("sender-{sender}.xml"), content(id));
                    // A sender who overwrites what was never read is outside the promises.
                    until("it has an outcome", || {
                        site.read("stderr").matches(&format!("\"file\":\"sender-{sender}.xml\"")).count()
                            >= count
                    });
                    std::thread::sleep(Duration::from_micros(dice.u64(..300)));
                }
            });
        }
    });
    daemon.stop();
    oracle::judge(&site, LAST, false);
}

#[test]
fn a_file_that_kills_the_process_is_set_aside_and_a_panic_leaves_nothing_half_alive() {
    for (action, status) in [("kill", KILLED), ("panic", -6)] {
        let site = Site::new(QUICK);
        site.send("a.xml", order(1));
        site.send("poison.xml", order(2));
        site.send("z.xml", order(3));
        let fault = format!("reading:{action}:poison.xml");
        (0..3).for_each(|_| assert_eq!(faulty(&site, &fault).end(), status));
        let _daemon = faulty(&site, &fault);
        site.drained();
        assert_eq!((site.ids(), site.shelved("rejected")), (vec![1, 3], vec![order(2)]));
        assert_eq!(error_codes(&site.one("files --json --outcome rejected")), ["crashed"]);
    }
}

#[test]
fn two_files_that_kill_the_process_do_not_shield_each_other() {
    let site = Site::new("");
    ["1.xml", "2.xml", "3.xml"].iter().zip(1..).for_each(|(name, id)| site.send(name, order(id)));
    let run = || {
        Ran::of(site.command("run --once").env("ORDERDROP_FAULT", "reading:kill:1.xml,reading:kill:2.xml"))
            .status
    };
    assert_eq!((0..10).map(|_| run()).position(|status| status == 1), Some(6));
    assert_eq!((site.ids(), site.shelved("rejected")), (vec![3], vec![order(1), order(2)]));
}

/// Stages that note each attempt as "WHAT SEQ KEY" in the file `trail`.
fn noting_stages(names: &[&str]) -> String {
    let run = |word: String| format!("['sh', '-c', 'echo {word} $ORDERDROP_SEQ $ORDERDROP_KEY >> trail']");
    let stage = |name: &&str| {
        let (forward, undo) = (run(name.to_string()), run(format!("un{name}")));
        format!(
            "[[stage]]\nname = '{name}'\nkind = 'command'\nrun = {forward}\nretry = {{ attempts = 99 }}\nundo = {{ kind = 'command', run = {undo} }}\n"
        )
    };
    names.iter().map(stage).collect()
}

#[test]
fn kills_skip_no_stage_repeat_none_that_is_recorded_and_let_undo_complete() {
    const ORDERS: u32 = 12;
    let site = Site::new(&format!(
        "{EAGER}{}[[stage]]\nname = 'pack'\nkind = 'wait'",
        noting_stages(&["reserve", "charge"])
    ));
    let mut dice = fastrand::Rng::with_seed(3);
    let mut kill_until = |state: &str| {
        let mut kills = 0;
        while site.states() != vec![state; ORDERS as usize] {
            let fault = format!("{}:kill:{}", ["claimed", "performed"][dice.usize(..2)], dice.u32(1..10));
            kills += u32::from(Ran::of(site.command("run --once").env("ORDERDROP_FAULT", fault)).status != 0);
        }
        assert!(kills > 1, "no kill struck");
    };
    site.fill(1..=ORDERS);
    kill_until("held");
    (1..=ORDERS).for_each(|seq| drop(site.ok(&format!("cancel {seq}"))));
    kill_until("cancelled");

    let trail = site.read("trail");
    for seq in 1..=ORDERS {
        let mut attempts: Vec<Vec<_>> = trail.lines().map(|line| line.split(' ').collect()).collect();
        attempts.retain(|attempt| attempt[1] == seq.to_string());
        attempts.dedup();
        assert_eq!(
            attempts.iter().map(|attempt| attempt[0]).collect::<Vec<_>>(),
            ["reserve", "charge", "uncharge", "unreserve"]
        );
        let completed: Vec<_> =
            site.events(seq).into_iter().filter(|event| event.contains("completed")).collect();
        assert_eq!(
            completed,
            ["completed reserve", "completed charge", "undo-completed charge", "undo-completed reserve"]
        );
    }
    site.ok("run --once");
    assert_eq!(site.read("trail"), trail);
}
