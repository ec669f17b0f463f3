//! The stages that need no network.

use std::fs;

use serde_json::{Value, json};

use crate::site::*;

const EAGER_RETRY: &str = "retry = { attempts = 3, first_delay = '1ms' }";

fn command(name: &str, script: &str, more: &str) -> String {
    format!("[[stage]]\nname = '{name}'\nkind = 'command'\nrun = ['sh', '-c', '''{script}''']\n{more}\n")
}

#[test]
fn a_command_gets_the_order_and_what_it_returns_steers_later_stages() {
    let when = |answer| format!("when = {{ field = 'data.look.in_stock', is = {answer} }}");
    let stages = [
        command("look", "cat > seen.json; echo '{\"in_stock\": false}'", ""),
        command("ship", "touch shipped", &when(true)),
        command("reorder", "cat > later.json", &when(false)),
    ];
    let site = Site::new(&stages.concat());
    site.send("a.xml", order(1).replace("Diner", "$(touch x); Diner"));
    site.ok("run --once");
    let [seen, later] =
        ["seen.json", "later.json"].map(|name| serde_json::from_str::<Value>(&site.read(name)).unwrap());
    assert_eq!(
        json!([seen["customer_name"], later["data"]]),
        json!(["Harbour $(touch x); Diner", {"look": {"in_stock": false}}])
    );
    let wanted = "received, entered look, claimed look, completed look, skipped ship, entered reorder, claimed reorder, completed reorder, done";
    assert_eq!(site.events(1).join(", "), wanted);
}

#[test]
fn exit_75_is_retried_and_any_other_failure_is_final() {
    let script =
        "echo $ORDERDROP_SEQ >> tries; echo no stock >&2; test $ORDERDROP_SEQ = 1 && exit 75; exit 1";
    let site = Site::new(&command("reserve", script, EAGER_RETRY));
    let _daemon = site.start();
    site.fill(1..=2);
    site.await_states(&["failed"; 2]);
    assert_eq!([site.read("tries").matches('1').count(), site.read("tries").matches('2').count()], [3, 1]);
    assert!(site.ok("show 2").out.contains("sh exited with status 1: no stock"));
}

#[test]
fn a_timeout_ends_the_whole_process_group() {
    let site = Site::new(&command(
        "slow",
        "sleep 600 & echo $! > child; wait",
        "timeout = '1s'\nretry = { attempts = 1 }",
    ));
    site.fill(1..=1);
    site.ok("run --once");
    assert!(site.ok("show 1").out.contains("no answer within 1s"));
    until("the child has ended", || has_ended(&site, "child"));
}

fn has_ended(site: &Site, pid_file: &str) -> bool {
    fs::read_to_string(format!("/proc/{}/status", site.read(pid_file).trim()))
        .map_or(true, |status| status.contains("zombie"))
}

#[test]
fn a_command_dies_with_the_daemon_but_what_a_finished_one_left_lives_on() {
    let stages = [
        command("quick", "sleep 60 & echo $! > left", ""),
        command("slow", "sleep 600 & echo $! > child; wait", ""),
    ];
    let site = Site::new(&stages.concat());
    site.fill(1..=1);
    let daemon = site.start();
    until("it has started", || site.read("child").ends_with('\n'));
    drop(daemon);
    until("the child has ended", || has_ended(&site, "child"));
    assert!(!has_ended(&site, "left"));
    tool("sh", ["-c", &format!("kill {}", site.read("left"))]);
}

#[test]
fn settings_that_drop_an_undo_which_an_order_may_need_are_refused() {
    let pack = "[[stage]]\nname = 'pack'\nkind = 'wait'\n";
    let site = Site::new(&(command("reserve", "true", "undo = { kind = 'command', run = ['true'] }") + pack));
    site.fill(1..=1);
    site.ok("run --once");
    site.configure(pack);
    assert!(site.call("run").exits(2).said.contains("1 order that may need the undo of stage \"reserve\""));
    site.ok("resume 1");
    site.ok("config check");
}

#[test]
fn a_stop_hands_back_what_is_in_flight_and_a_cancel_waits_for_it() {
    let undo = "undo = { kind = 'command', run = ['touch', 'undone'] }\nretry = { attempts = 1 }";
    let site = Site::new(&command("slow", "until test -e go; do sleep 0.02; done", undo));
    site.fill(1..=1);
    let daemon = site.start();
    site.await_states(&["active"]);
    daemon.stop();
    assert_eq!(site.states(), ["queued"]);

    let _daemon = site.start();
    site.await_states(&["active"]);
    assert!(site.ok("cancel 1").out.contains("being cancelled") && !site.path("undone").exists());
    site.write("go", "");
    site.await_states(&["cancelled"]);
    assert!(site.path("undone").exists());
}

#[test]
fn a_group_runs_side_by_side_and_a_blocked_stage_is_bounded_and_holds_up_no_other() {
    let meet = |own: &str, other: &str| {
        command(
            own,
            &format!("touch {own}$ORDERDROP_SEQ; until test -e {other}$ORDERDROP_SEQ; do sleep 0.02; done"),
            "group = 'both'",
        )
    };
    let blocked = command(
        "blocked",
        "until test -e go; do sleep 0.02; done",
        "concurrency = 2\nwhen = { field = 'id', is_not = '4' }",
    );
    let site = Site::new(&[blocked, meet("a", "b"), meet("b", "a")].concat());
    site.fill(1..=4);
    let _daemon = site.start();
    site.await_states(&["active", "active", "queued", "done"]);
    site.write("go", "");
    site.await_states(&["done"; 4]);
}

#[test]
fn a_wait_times_out_across_a_restart_and_an_unknown_total_is_not_skipped() {
    let wait = "[[stage]]\nname = 'approve'\nkind = 'wait'\ntimeout = '2s'\non_timeout = 'cancel'\nwhen = { field = 'total', over = 1000 }";
    let site = Site::new(wait);
    site.send("1.xml", priced(1, "333.33"));
    site.send("2.xml", priced(2, "333.34"));
    site.send("3.xml", order(3));
    site.ok("run --once");
    let _daemon = site.start();
    site.await_states(&["done", "cancelled", "cancelled"]);
}

#[test]
fn a_folder_stage_writes_whole_files_under_names_of_its_own() {
    let stage = |format| {
        format!(
            "[[stage]]\nname = '{format}'\nkind = 'folder'\ndir = 'out'\nformat = '{format}'\nhistory_file = 'log/{format}.jsonl'\n"
        )
    };
    let site = Site::new(&["csv", "json", "xml"].map(stage).concat());
    site.send("a.xml", order(1).replace("id=\"1\"", "id='../../x' idType='text'"));
    site.ok("run --once");
    let written = files_below(&site.path("out"));
    assert!(
        written.len() == 3
            && written.iter().all(|path| path
                .file_name()
                .unwrap()
                .to_str()
                .unwrap()
                .starts_with("order-00000001-od_"))
    );
    let xml = written.iter().find(|path| path.extension().unwrap() == "xml").unwrap();
    assert_eq!(site.check(fs::read(xml).unwrap(), "")["orders"][0]["id"], "../../x");
    let history = site.read("log/json.jsonl");
    let events: Vec<_> =
        history.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["event"].clone()).collect();
    assert_eq!(events, ["entered", "claimed", "completed"]);
}
