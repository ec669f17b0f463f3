//! A queue that is put back to an earlier day.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::postgres::{site_on, sql};
use crate::postgres_server::PostgresServer;
use crate::site::*;

pub fn lose_queue(site: &Site) {
    for name in ["queue.db", "queue.db-wal", "queue.db-shm"] {
        let _ = fs::remove_file(site.data.join(name));
    }
}

fn copy_in(site: &Site, backup: &std::path::Path) {
    lose_queue(site);
    fs::copy(backup, site.data.join("queue.db")).unwrap();
}

fn numbers(file: &Value) -> [i64; 2] {
    [&file["id"], &file["orders"][0]].map(|number| number.as_i64().unwrap())
}

#[track_caller]
fn assert_all_differ(taken: &[Value]) {
    for which in [0, 1] {
        let distinct: BTreeSet<_> = taken.iter().map(|file| numbers(file)[which]).collect();
        assert_eq!(distinct.len(), taken.len(), "{taken:?}");
    }
}

#[test]
fn no_number_is_given_twice_however_often_and_wherever_a_backup_is_copied_in() {
    let site = Site::new("");
    site.take(order(1));
    site.ok("backup backup.db");
    let mut taken = vec![site.take(order(2))];
    for id in [3, 4] {
        copy_in(&site, &site.path("backup.db"));
        taken.push(site.take(order(id)));
    }
    let elsewhere = Site::new("");
    copy_in(&elsewhere, &site.path("backup.db"));
    taken.push(elsewhere.take(order(5)));
    assert_all_differ(&taken);

    assert_eq!(numbers(&site.take(order(6))), numbers(&taken[2]).map(|number| number + 1));
    assert_eq!(site.ok("export --json --after 2").records().len(), 2);
    assert_eq!(site.ok("list --json --search harbour").records().len(), 3);
}

#[test]
fn a_snapshot_of_the_file_is_noticed_too() {
    let site = Site::new("");
    site.take(order(1));
    site.ok("status");
    fs::copy(site.data.join("queue.db"), site.path("snapshot.db")).unwrap();
    let later = site.take(order(2));
    copy_in(&site, &site.path("snapshot.db"));
    assert_all_differ(&[later, site.take(order(3))]);
}

#[test]
fn a_claims_key_does_not_depend_on_the_seq() {
    let site = Site::new("");
    site.ok("run --once");
    site.ok("backup backup.db");
    let claim_anew = || {
        site.take(order(1));
        site.one("claim")
    };
    let first = claim_anew();
    copy_in(&site, &site.path("backup.db"));
    let second = claim_anew();
    assert!(first["key"].is_string() && first["key"] == second["key"]);
    assert_ne!(first["order"]["seq"], second["order"]["seq"]);
}

pub fn dump(site: &Site) {
    let (url, file) = (site.database.as_ref().unwrap(), site.path("queue.dump"));
    tool("pg_dump", ["--format=custom", "--schema=orderdrop", "--file", file.to_str().unwrap(), url]);
}

pub fn put_dump_back(site: &Site) {
    sql(site, "DROP SCHEMA IF EXISTS orderdrop CASCADE");
    let (url, file) = (site.database.as_ref().unwrap(), site.path("queue.dump"));
    tool("pg_restore", ["--single-transaction", "--dbname", url, file.to_str().unwrap()]);
}

#[test]
#[ignore = "needs postgresql"]
fn a_restored_dump_skips_ahead_even_without_its_data_folder() {
    let server = PostgresServer::new();
    let site = site_on(&server, "");
    site.take(order(1));
    dump(&site);
    let later = site.take(order(2));
    put_dump_back(&site);
    fs::remove_dir_all(&site.data).unwrap();
    fs::create_dir_all(&site.drop).unwrap();
    assert_all_differ(&[later, site.take(order(3))]);
}

const SHIP: &str = "[[stage]]\nname = 'ship'\nkind = 'folder'\ndir = 'out'\n";

pub fn change(id: u32, quantity: u32) -> String {
    order(id)
        .replace("<order ", "<orderChange ")
        .replace("</order>", "</orderChange>")
        .replace(">3<", &format!(">{quantity}<"))
}

fn shipped(site: &Site) -> Vec<std::path::PathBuf> {
    files_below(&site.path("out"))
}

/// After the backup: an order that ships and is changed too late, one that is cancelled, one that is changed twice,
/// and a file of another source that is taken in part.
fn a_busy_day(site: &Site, back_up: impl Fn()) {
    site.configure(&format!(
        "[[source]]\nname = 'default'\n[[source]]\nname = 'shop'\ndir = 'shop'\npartial = true\n{SHIP}"
    ));
    fs::create_dir(site.path("shop")).unwrap();
    site.take(order(1));
    back_up();
    site.take(order(2));
    assert_eq!(error_codes(&site.take(change(2, 9))), ["too-late"]);
    site.ok("stage pause ship");
    site.take(format!("<orders>{}{}</orders>", order(3), order(4)));
    site.ok("cancel 3");
    for quantity in [5, 6] {
        site.take(change(4, quantity));
        site.ok("change accept 4");
    }
    site.write("shop/both.xml", format!("<orders>{}{}</orders>", order(5), without_address(6)));
    site.ok("stage resume ship");
    site.call("run --once").exits(1);
    assert_eq!(shipped(site).len(), 4);
}

#[track_caller]
fn assert_the_day_is_made_up_for(site: &Site, restore: &str) {
    let essentials = || -> Vec<_> {
        site.orders()
            .iter()
            .map(|order| picked(order, "/seq /id /source /revision /details/0/quantity"))
            .collect()
    };
    let before = shipped(site);
    fs::remove_dir_all(site.path("out")).unwrap();
    let restored = site.one(&format!("restore --json {restore}"));
    assert_eq!(
        picked(&restored, "/not_taken_again /held /forgotten/0/seq /forgotten/1"),
        json!([[], [3], 3, null])
    );
    let wanted = json!([
        [1, "1", "default", 1, "3"],
        [2, "2", "default", 1, "3"],
        [3, "3", "default", 1, "3"],
        [4, "4", "default", 3, "6"],
        [5, "5", "shop", 1, "3"]
    ]);
    assert_eq!(Value::from(essentials()), wanted);
    assert_eq!(error_codes(&site.files()[2]), ["refused-before"]);

    site.ok("run --once");
    assert!(shipped(site).is_empty() && site.status()["problems"] == json!([]));
    site.ok("stage resume --all");
    site.ok("run --once");
    assert_eq!(shipped(site), before[1..]);
    assert_eq!(site.states()[2], "held");
    assert!(site.take(order(7))["orders"][0].as_i64().unwrap() > 1_000_000);
    assert_eq!(site.ok("list --json --search harbour").records().len(), 6);
}

#[test]
fn a_restore_takes_later_files_again_under_their_old_seqs_and_ships_nothing_unasked() {
    let site = Site::new("");
    a_busy_day(&site, || drop(site.ok("backup backup.db")));
    lose_queue(&site);
    assert_the_day_is_made_up_for(&site, "backup.db");
}

#[test]
#[ignore = "needs postgresql"]
fn on_postgresql_it_does_what_remains_after_pg_restore() {
    let server = PostgresServer::new();
    let site = site_on(&server, "");
    a_busy_day(&site, || dump(&site));
    assert!(site.call("restore").exits(2).said.contains("has not gone back"));
    put_dump_back(&site);
    site.ok("run --once");
    assert!(site.status()["problems"][0].as_str().unwrap().contains("orderdrop restore"));
    assert_the_day_is_made_up_for(&site, "");
}

#[test]
#[cfg(debug_assertions)]
fn a_restore_that_is_killed_can_be_run_again() {
    for (fault, again) in
        [("set aside:kill:1", "backup.db"), ("taken again:kill:1", ""), ("taken again:kill:3", "backup.db")]
    {
        let site = Site::new("");
        a_busy_day(&site, || drop(site.ok("backup backup.db")));
        Ran::of(site.command("restore backup.db").env("ORDERDROP_FAULT", fault)).exits(-1);
        assert_the_day_is_made_up_for(&site, again);
    }
}

#[test]
fn an_upload_comes_back_from_the_replaced_queue_and_is_named_if_that_is_gone() {
    let web = crate::web::Web::start(Site::new(""));
    web.site.ok("backup backup.db");
    web.post("files?name=up.xml", &order(1)).json(201);
    web.site.call("restore backup.db").exits(3);
    web.daemon.stop();
    let site = web.site;

    let former = site.one("restore --json backup.db")["former_queue"].as_str().unwrap().to_owned();
    assert_eq!(picked(&site.orders()[0], "/seq /file"), json!([1, "up.xml"]));
    site.call("claim").exits(4);
    site.ok("stage resume --all");
    site.ok("claim");

    fs::remove_file(former).unwrap();
    lose_queue(&site);
    let restored = site.one("restore --json backup.db");
    assert_eq!(
        picked(&restored, "/not_taken_again/0/file_id /not_taken_again/0/source"),
        json!([1, "default"])
    );
}

#[test]
fn without_a_logbook_the_shelves_are_taken_oldest_first() {
    let site = Site::new("[[source]]\nname = 'default'\nchanges = 'apply'");
    site.take(order(1));
    site.ok("backup backup.db");
    for (name, quantity) in [("z.xml", 5), ("a.xml", 6)] {
        site.send(name, change(1, quantity));
        site.ok("run --once");
    }
    fs::remove_dir_all(site.data.join("logbook")).unwrap();
    assert_eq!(site.one("restore --json backup.db")["files_taken_again"], 2);
    assert_eq!(site.orders()[0]["details"][0]["quantity"], "6");
}

#[test]
fn what_is_no_sound_backup_leaves_the_queue_alone() {
    let site = Site::new("");
    site.fill(1..=200);
    site.ok("run --once");
    site.ok("backup backup.db");
    let sound = fs::read(site.path("backup.db")).unwrap();
    for bytes in [&b""[..], b"not a database", &sound[..sound.len() / 2]] {
        site.write("bad.db", bytes);
        assert!(site.call("restore bad.db").exits(3).said.contains("bad.db"));
    }
    site.call("restore absent.db").exits(3);
    assert_eq!(site.take(order(201))["orders"], json!([201]));
}
