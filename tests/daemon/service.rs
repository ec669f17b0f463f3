//! The daemon as a service: systemd's protocol, signals, and the unit itself.

use std::fs;
use std::process::{Command, Stdio};

use rustix::process::Signal;

use crate::site::*;

#[test]
fn systemd_hears_of_status_life_and_stopping() {
    let site = Site::new(QUICK);
    let mut command =
        site.logged(site.command_by(&["sh", "-c", "WATCHDOG_PID=$$ exec \"$0\" run", BINARY], ""));
    let daemon = site.launch(command.env("WATCHDOG_USEC", "300000"));
    site.fill(1..=2);
    daemon.await_notification("STATUS=Watching 1 folder; 2 files taken");
    daemon.await_notification("WATCHDOG=1");
    daemon.signal(Signal::INT);
    daemon.await_notification("STOPPING=1");
    assert_eq!((daemon.end(), site.waiting()), (0, 0));
}

#[test]
fn one_daemon_has_the_queue_and_commands_work_beside_it() {
    let site = Site::new("");
    // Longer than a socket's address can be.
    let data = format!("--data-dir {}", "deep/".repeat(30));
    let daemon = site.launch(&mut site.daemon(&data));
    assert!(site.call(&format!("run --once {data}")).exits(3).said.contains("another daemon"));
    assert_eq!(site.one(&format!("status --json {data}"))["daemons"][0]["pid"], daemon.process.0.id());
    drop(daemon);
    assert_eq!(site.one(&format!("status --json {data}"))["running"], false);
    site.ok(&format!("run --once {data}"));
}

#[test]
fn stalled_output_starves_the_watchdog_but_not_the_stop() {
    let site = Site::new("[intake]\nlinger = '0s'");
    let large = |id| order(id).replace("Paper cups", &"x".repeat(1 << 20));
    let mut command = site.command_by(&["sh", "-c", "WATCHDOG_PID=$$ exec \"$0\" run 2>&1", BINARY], "");
    let daemon = site.launch(command.env("WATCHDOG_USEC", "300000").stdout(Stdio::piped()));
    for id in 1..=3 {
        site.send(format!("{id}.xml"), large(id));
        until("it is queued", || site.status()["orders"]["queued"] == id);
    }
    daemon.await_notification("nothing reads its standard output");
    daemon.notifications.try_iter().count();
    assert!(
        daemon
            .notifications
            .recv_timeout(std::time::Duration::from_millis(500))
            .ok()
            .is_none_or(|heard| !heard.contains("WATCHDOG"))
    );
    daemon.stop();
    site.ok("run --once --quiet");
    assert_eq!(site.outcomes(), ["accepted"; 3]);
}

#[test]
fn a_reload_applies_good_settings_and_keeps_the_old_for_bad_ones() {
    let stage = |name: &str| format!("[[stage]]\nname = '{name}'\nkind = 'wait'\n");
    let site = Site::new(&format!("{QUICK}{}", stage("approve")));
    let daemon = site.start();
    site.fill(1..=2);
    site.await_states(&["held"; 2]);
    for (settings, complaint) in
        [("nonsense".into(), "line 1"), (stage("other"), "strand 2 orders at stage \"approve\"")]
    {
        site.configure(&settings);
        assert!(site.call("config check").exits(2).said.contains(complaint));
        daemon.signal(Signal::HUP);
        site.await_log(complaint);
    }
    assert!(site.call("resume 1").exits(5).said.contains("these settings do not have"));

    site.write("pickup/a.xml", without_address(3));
    let sources = "[[source]]\nname = 'default'\n[[source]]\nname = 'pickup'\ndir = 'pickup'\nseverity = { ship-address = 'off' }\n";
    site.configure(&format!("{QUICK}{sources}{}{}{}", stage("before"), stage("approve"), stage("after")));
    daemon.signal(Signal::HUP);
    site.await_states(&["held"; 3]);
    site.ok("resume 1");
    assert_eq!(
        site.orders().iter().map(|order| order["stage"].as_str().unwrap()).collect::<Vec<_>>(),
        ["after", "approve", "before"]
    );
}

#[test]
#[ignore = "needs systemd-analyze"]
fn the_unit_is_sound_and_well_confined() {
    let site = Site::new("");
    let unit = fs::read_to_string(project_file("systemd/orderdrop.service")).unwrap();
    site.write("orderdrop.service", unit.replace("/usr/bin/orderdrop", BINARY));
    let analyze = |flags: &[&str]| {
        Ran::of(Command::new("systemd-analyze").args(flags).arg(site.path("orderdrop.service"))).exits(0)
    };
    assert_eq!(analyze(&["verify", "--man=no"]).said, "");
    assert!(
        analyze(&["security", "--offline=true", "--threshold=20"]).out.contains("Overall exposure level")
    );
}
