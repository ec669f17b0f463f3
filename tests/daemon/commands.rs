//! The commands round the queue, and the settings.

use std::fs;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::site::*;

#[test]
fn reading_commands_create_nothing() {
    let site = Site::new("");
    fs::remove_dir_all(&site.data).unwrap();
    for words in [
        "list",
        "files",
        "status",
        "export",
        "flow",
        "config check",
        "config show",
        "prune --older-than 1d",
        "completions bash",
        "manual",
    ] {
        site.ok(words);
    }
    site.call("show 1").exits(5);
    site.call("claim").exits(4);
    site.call("backup copy.db").exits(3);
    assert!(!site.data.exists());
}

#[test]
fn filters_narrow_lists_and_exports() {
    let site = Site::new("");
    site.fill(1..=3);
    site.send("z.xml", order(4).replace("Harbour Diner", "CAFÉ Müller"));
    site.ok("run --once");
    site.ok("hold 2");
    let seqs = |words| {
        site.ok(words).records().iter().map(|order| order["seq"].as_i64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(seqs("list --json --state held"), [2]);
    assert_eq!(seqs("list --json --customer café"), [4]);
    assert_eq!(seqs("list --json --id 3 --since 1h"), [3]);
    assert_eq!(seqs("list --json --since 2999-01-01"), [0; 0]);
    assert_eq!(seqs("export --format jsonl --after 1 --state queued"), [3, 4]);
    assert_eq!(
        site.ok("list --id 2").out,
        "SEQ\tSTATE\tSTAGE\tID\tDATE\tCUSTOMER\tITEMS\tTOTAL\n2\theld\t\t2\t2024-03-25\tHarbour Diner\t1\t\n"
    );
    let status = site.status();
    assert_eq!(
        json!([status["running"], status["orders"]["queued"], status["oldest_waiting"]["seq"]]),
        json!([false, 3, 1])
    );
}

#[test]
fn exports_agree_with_each_other() {
    let site = Site::new("");
    site.call("run --once --samples").exits(1);
    let orders = site.orders();
    site.ok("export --output orders.json");
    site.call("export --output orders.xls").exits(2);
    assert_eq!(serde_json::from_str::<Vec<Value>>(&site.read("orders.json")).unwrap(), orders);

    let csv = site.ok("export --format csv").out;
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(csv.as_bytes()).deserialize().flatten().collect();
    let lines: Vec<_> = orders
        .iter()
        .flat_map(|order| order["details"].as_array().unwrap().iter().map(move |line| (order, line)))
        .collect();
    assert_eq!(rows.len(), lines.len());
    for (row, (order, line)) in rows.iter().zip(lines) {
        assert_eq!(
            json!([row["id"], row["ship_address"], row["quantity"]]),
            json!([order["id"], order["ship_address"], line["quantity"]])
        );
    }

    site.send("again.xml", site.ok("export --format xml").out);
    site.ok("run --once");
    assert_eq!(site.outcomes().last().unwrap(), "duplicate");
}

#[test]
fn a_senders_text_never_reaches_the_terminal_as_an_escape() {
    let site = Site::new("");
    let sly = |id| order(id).replace("Diner", "\u{9b}2J\u{202e}");
    site.send("\u{1b}[2J.xml", sly(1));
    site.send("\u{1b}]0;x.xml", sly(2).replace(">3<", ">\u{9b}<"));
    for words in [
        "run --once",
        "list",
        "list --json",
        "show 1",
        "files",
        "files 2",
        "status",
        "export --format csv",
        "replay 2",
    ] {
        let Ran { out, said, .. } = site.call(words);
        assert!(!(out + &said).contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{words}");
    }
}

#[test]
#[ignore = "needs script from util-linux"]
fn a_terminal_gets_a_table_in_colour_unless_asked_not_to() {
    let site = Site::new("");
    site.fill(1..=1);
    site.ok("run --once");
    let on_terminal = |no_color: &str| {
        let mut command = site.command_by(&["script", "-qec", &format!("{BINARY} files"), "/dev/null"], "");
        Ran::of(command.env("TERM", "xterm").env("NO_COLOR", no_color)).exits(0).out
    };
    assert!(on_terminal("").contains('┌') && on_terminal("").contains("\u{1b}["));
    assert!(on_terminal("1").contains('┌') && !on_terminal("1").contains('\u{1b}'));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let site = Site::new("");
    site.fill(1..=2);
    for words in [
        "run --once",
        "list",
        "files",
        "export --format csv",
        "export --format xlsx",
        "completions zsh",
        "manual",
        "flow",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let said = Ran::of(site.command(words).stdout(writer)).exits(0).said;
        assert!(!said.contains("panic"), "{words}: {said}");
    }
    assert_eq!(site.ids(), [1, 2]);
}

#[test]
fn check_reads_standard_input_and_goes_on_after_a_missing_file() {
    let site = Site::new("");
    site.write("a.xml", order(1));
    let ran = Ran::of(
        site.command("check --json nowhere.xml -")
            .stdin(Stdio::from(fs::File::open(site.path("a.xml")).unwrap())),
    )
    .exits(2);
    assert_eq!(ran.records()[0]["outcome"], "valid");
    assert!(ran.said.contains("cannot read nowhere.xml"));
}

#[test]
fn flags_beat_the_environment_which_beats_the_file() {
    let site = Site::new("");
    site.write("etc/other.toml", "data_dir = 'in-file'\n[intake]\nlinger = '3s'\nscan_every = '7s'");
    let shown = |words| {
        let mut command = site.command(words);
        command
            .env("ORDERDROP_CONFIG", "etc/other.toml")
            .env("ORDERDROP_INTAKE__LINGER", "0s")
            .env("ORDERDROP_INTAKE__WATCH", "false");
        Ran::of(command.env("ORDERDROP_OTHER", "no setting")).exits(0).records().remove(0)
    };
    let settings = shown("config show --json");
    assert_eq!(
        json!([settings["intake"]["linger"], settings["intake"]["scan_every"], settings["intake"]["watch"]]),
        json!(["0s", "7s", false])
    );
    assert!(settings["data_dir"].as_str().unwrap().ends_with("/etc/in-file"));
    assert!(shown("config show --json --data-dir /by-flag")["data_dir"] == "/by-flag");
    let said = Ran::of(site.command("config check").env("ORDERDROP_INTAKE__LINGR", "1s")).exits(2).said;
    assert!(said.contains("ORDERDROP_INTAKE__LINGR"), "{said}");
}

#[test]
fn the_shipped_settings_are_the_defaults_and_what_is_shown_loads_again() {
    let site = Site::new("");
    let defaults = site.ok("config show").out;
    for settings in [fs::read_to_string(project_file("config/orderdrop.toml")).unwrap(), defaults.clone()] {
        site.configure(&settings);
        assert_eq!(site.ok("config show").out, defaults);
    }
}

#[test]
fn the_examples_in_the_shipped_settings_are_valid() {
    let site = Site::new("");
    let shipped = fs::read_to_string(project_file("config/orderdrop.toml")).unwrap();
    // Examples are commented out with a bare #, and explanations with "# ".
    let lines = shipped
        .lines()
        .map(|line| line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')).unwrap_or(line));
    site.configure(&lines.collect::<Vec<_>>().join("\n"));
    site.write("skus.txt", "CUP-8");
    site.write("acme-stores.csv", "code,city\n7,Hull");
    site.write("acme.toml", fs::read(project_file("config/examples/purchase-order.toml")).unwrap());
    assert!(site.one("config show --json")["stage"].as_array().unwrap().len() > 1);
}

#[test]
fn the_flow_is_drawn_with_its_stages() {
    let site = Site::new(
        "[[stage]]\nname = 'approve'\nkind = 'wait'\nwhen = { field = 'customer', contains = '\"<&' }",
    );
    assert!(site.ok("flow").out.contains("valid -->|no| report_errors"));
    assert!(
        site.ok("flow --format dot")
            .out
            .contains(r#"[label="approve\nwait\nwhen customer contains \"<&", shape=box]"#)
    );
    let drawing = site.check(site.ok("flow --format svg").out, "");
    assert_eq!(error_codes(&drawing), ["not-an-order"], "it is well-formed");
}

#[test]
fn a_newer_queue_is_refused_untouched() {
    let site = Site::new("");
    site.ok("run --once");
    let queue = site.data.join("queue.db");
    rusqlite::Connection::open(&queue).unwrap().pragma_update(None, "user_version", 999).unwrap();
    let before = fs::read(&queue).unwrap();
    site.fill(1..=1);
    for words in ["run", "run --once", "list", "status", "claim"] {
        assert!(site.call(words).exits(3).said.contains("format 999"), "{words}");
    }
    assert!(fs::read(&queue).unwrap() == before && site.waiting() == 1);
}

#[test]
fn a_backup_made_while_running_restores_whole() {
    let site = Site::new(QUICK);
    let _daemon = site.start();
    site.fill(1..=50);
    site.drained();
    site.ok("hold 7 --reason credit");
    site.fill(51..=300);
    site.ok("backup copy.db");
    site.call("backup copy.db").exits(2);

    let restored = Site::new("");
    fs::copy(site.path("copy.db"), restored.data.join("queue.db")).unwrap();
    assert_eq!(restored.orders()[..50], site.orders()[..50]);
    assert_eq!(restored.one("show --json 7"), site.one("show --json 7"));
    assert_eq!(restored.ok("files 3 --original").out, order(3));
    restored.fill(1..=300);
    restored.ok("run --once");
    assert_eq!(restored.ids(), Vec::from_iter(1..=300));
}

#[test]
fn prune_deletes_only_what_is_old_and_finished_and_still_knows_a_duplicate() {
    let site = Site::new("");
    site.fill(1..=2);
    site.send("both.xml", format!("<orders>{}{}</orders>", order(3), order(4)));
    site.send("dismissed.xml", without_address(5));
    site.send("open.xml", without_address(6));
    site.call("run --once").exits(1);
    site.ok(&format!("done {}", site.one("claim")["token"].as_str().unwrap()));
    site.ok("cancel 4");
    site.ok("dismiss 4");
    assert_eq!(
        site.one("prune --json --older-than 1d"),
        json!({"orders": 0, "files": 0, "open_rejections": 0})
    );
    assert_eq!(
        site.one("prune --json --older-than 0s"),
        json!({"orders": 2, "files": 2, "open_rejections": 1})
    );
    assert_eq!((site.ids(), site.shelved("archive").len()), (vec![2, 3], 2));
    assert_eq!(files_below(&site.data.join("rejected")).len(), 2);

    site.send("again.xml", order(1));
    site.send("changed.xml", order(4).replace(">3<", ">9<"));
    site.send("new.xml", order(7));
    site.call("run --once").exits(1);
    assert_eq!(site.outcomes()[3..], ["duplicate", "rejected", "accepted"]);
    assert_eq!(site.orders()[2]["seq"], 5);
    assert_eq!(site.status()["files"], json!({"accepted": 3, "duplicate": 1, "rejected": 2}));
}
