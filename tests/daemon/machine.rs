//! Faults of the machine that need no mounts.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use rustix::process::Signal;

use crate::site::*;

#[test]
fn the_scan_finds_what_raises_no_event() {
    let site = Site::new(&format!("{QUICK}watch = false"));
    let _daemon = site.start();
    site.fill(1..=3);
    site.drained();
    assert!(site.ids() == [1, 2, 3] && site.status()["sources"][0]["watching"] == false);
}

#[test]
fn events_alone_lose_nothing_when_their_queue_overflows() {
    let site = Site::new("[intake]\nlinger = '0s'\nscan_every = '1h'");
    let daemon = site.start();
    site.fill(1..=1);
    site.drained();
    daemon.signal(Signal::STOP);
    daemon.await_pause();
    let capacity: usize =
        fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap().trim().parse().unwrap();
    for turn in 0..=capacity / 2 {
        fs::write(site.drop.join(format!("{}.tmp", turn % 2)), "x").unwrap();
    }
    site.fill(2..=20);
    daemon.signal(Signal::CONT);
    until("all are queued", || site.ids().len() == 20);
}

#[test]
#[ignore = "needs user namespaces"]
fn without_inotify_the_daemon_warns_and_scans() {
    for limit in ["max_inotify_instances", "max_inotify_watches"] {
        let site = Site::new(QUICK);
        let script = format!("echo 0 > /proc/sys/user/{limit} && exec \"$0\" \"$@\"");
        let launcher = ["unshare", "--user", "--map-root-user", "sh", "-c", &script, BINARY];
        let _daemon = site.launch(&mut site.logged(site.command_by(&launcher, "run")));
        site.await_log("only the scan will find its files");
        site.fill(1..=1);
        site.drained();
        assert_eq!(site.ids(), [1]);
    }
}

#[test]
fn a_folder_may_be_absent_deleted_or_replaced() {
    let site = Site::new(&format!("{QUICK}[[source]]\nname = 'share'\ndir = 'share'"));
    let is_missed = || site.status()["problems"].to_string().contains("share");
    site.call("run --once").exits(3);
    let _daemon = site.start();
    for id in 1..=2 {
        until("it is missed", is_missed);
        site.write("share/a.xml", order(id));
        until("it is archived", || site.shelved("archive").len() == id as usize && !is_missed());
        fs::remove_dir(site.path("share")).unwrap();
    }
    site.write("share/.keep", "");
    site.write("other/a.xml", order(3));
    until("it is back", || !is_missed());
    fs::rename(site.path("share"), site.path("old")).unwrap();
    fs::rename(site.path("other"), site.path("share")).unwrap();
    until("the new folder is read", || site.ids() == [1, 2, 3]);
}

#[test]
fn links_pipes_and_folders_are_never_opened() {
    let site = Site::new("");
    site.write("outside.xml", order(9));
    symlink(site.path("outside.xml"), site.drop.join("link.xml")).unwrap();
    rustix::fs::mkfifoat(rustix::fs::CWD, site.drop.join("pipe.xml"), 0o666.into()).unwrap();
    fs::create_dir(site.drop.join("folder.xml")).unwrap();
    site.fill(1..=1);
    site.ok("run --once");
    assert!(site.ids() == [1] && site.waiting() == 3 && site.status()["sources"][0]["ignored"]["count"] == 3);
}

#[test]
fn an_unreadable_file_is_kept_and_tried_again() {
    let site = Site::new(QUICK);
    site.fill(1..=2);
    let locked = site.drop.join("0000001.xml");
    fs::set_permissions(&locked, Permissions::from_mode(0o000)).unwrap();
    // Root reads anything, and another user may not reach the build folder.
    let binary = site.path("orderdrop");
    tool("cp", [BINARY.as_ref(), binary.as_os_str()]);
    let mut daemon = site.logged(site.command_by(&[binary.to_str().unwrap()], "run"));
    if is_root() {
        tool("chown", ["-R".as_ref(), "65534".as_ref(), site.path("").as_os_str()]);
        daemon.uid(65534);
    }
    let _daemon = site.launch(&mut daemon);
    until("it shows as stuck", || {
        site.status()["sources"][0]["stuck"].to_string().contains("Permission denied")
    });
    assert_eq!(site.ids(), [2]);
    fs::set_permissions(&locked, Permissions::from_mode(0o644)).unwrap();
    site.drained();
    assert_eq!(site.outcomes(), ["accepted"; 2]);
}

#[test]
fn a_file_that_cannot_be_moved_is_queued_once_and_shown_as_stuck() {
    let site = Site::new(QUICK);
    site.write("orderdrop-data/archive", "a file is in the way");
    site.fill(1..=1);
    site.call("run --once").exits(3);
    let _daemon = site.start();
    until("it shows as stuck", || site.status()["sources"][0]["stuck"]["count"] == 1);
    site.send("0000001.xml", order(2));
    until("the next file of that name is queued too", || site.ids() == [1, 2]);
    fs::remove_file(site.data.join("archive")).unwrap();
    site.drained();
    assert_eq!((site.outcomes(), site.shelved("archive")), (vec!["accepted".into(); 2], vec![order(2)]));
}

#[test]
fn limits_refuse_a_file_with_a_short_report() {
    let site = Site::new("[intake]\nmax_file_size = '1MiB'");
    fs::File::create(site.drop.join("1-large.xml")).unwrap().set_len(1 << 36).unwrap();
    site.send("2-deep.xml", "<order>".repeat(100_000));
    site.send("3-many.xml", format!("<orders>{}</orders>", "<order/>".repeat(100_000)));
    site.call("run --once").exits(1);
    let files = site.files();
    assert_eq!([error_codes(&files[0]), error_codes(&files[1])], [["too-large"], ["too-deep"]]);
    assert!(files[0]["sha256"].is_null() && site.data.join("rejected/1-large.xml").exists());
    site.call("replay 1").exits(5);
    assert_eq!(error_codes(&files[2]).len(), 100);
    assert!(site.read("orderdrop-data/rejected/3-many.xml.errors.txt").contains("Only the first 100 errors"));
}
