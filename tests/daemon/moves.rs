//! A queue that is lost, copied, moved or exchanged.

use std::fs;

use serde_json::json;

use crate::postgres::{site_on, sql};
use crate::postgres_server::PostgresServer;
use crate::restores::lose_queue;
use crate::site::*;

pub fn problems(site: &Site) -> String {
    site.status()["problems"].to_string()
}

#[track_caller]
fn assert_it_stops_until_a_fresh_start(site: &Site) {
    site.send("again.xml", order(1));
    for words in ["run", "run --once", "list", "claim", "hold 1", "status"] {
        let said = site.call(words).said;
        assert!(said.contains("orderdrop restore") && said.contains("store adopt"), "{words}: {said}");
    }
    assert_eq!(site.waiting(), 1);
    site.ok("store adopt");
    site.ok("run --once");
    assert!(site.orders()[0]["seq"].as_i64().unwrap() > 1);
    assert_eq!(problems(site), "[]");
}

#[test]
fn a_queue_that_was_deleted_or_emptied_is_not_made_anew() {
    for is_emptied in [false, true] {
        let site = Site::new("");
        site.take(order(1));
        lose_queue(&site);
        if is_emptied {
            site.write("orderdrop-data/queue.db", "");
        }
        assert_it_stops_until_a_fresh_start(&site);
    }
}

#[test]
fn a_daemon_takes_no_file_into_a_queue_that_was_deleted_under_it() {
    let site = Site::new(QUICK);
    let _daemon = site.start();
    site.send("a.xml", order(1));
    site.drained();
    lose_queue(&site);
    site.send("b.xml", order(2));
    site.await_log("is gone or empty");
    assert_eq!(site.waiting(), 1);
}

#[test]
fn a_copy_leaves_the_live_drop_folder_alone_until_it_is_told_that_it_replaces_that_queue() {
    let live = Site::new("");
    let source = format!("[[source]]\nname = 'default'\ndir = '{}'", live.drop.display());
    live.take(order(1));
    let [of_backup, of_folder] = [Site::new(&source), Site::new(&source)];
    live.ok(&format!("backup {}", of_backup.data.join("queue.db").display()));
    for name in ["queue.db", "queue.note"] {
        fs::copy(live.data.join(name), of_folder.data.join(name)).unwrap();
    }
    live.send("b.xml", order(2));
    for copy in [&of_backup, &of_folder] {
        assert!(copy.call("run --once").exits(3).said.contains("the drop folder of another queue"));
    }
    assert_eq!(live.waiting(), 1);
    of_backup.ok("store adopt");
    of_backup.ok("run --once");
    assert_eq!(of_backup.ids(), [1, 2]);
}

#[test]
fn a_data_folder_that_is_moved_goes_on_with_nothing_asked() {
    let site = Site::new("[[source]]\nname = 'default'\ndir = 'in'");
    site.write("in/a.xml", order(1));
    site.ok("run --once");
    fs::rename(&site.data, site.path("elsewhere")).unwrap();
    site.write("in/b.xml", order(2));
    site.ok("run --once --data-dir elsewhere");
    assert_eq!(site.one("list --json --id 2 --data-dir elsewhere")["seq"], 2);
}

#[test]
#[ignore = "needs postgresql"]
fn a_schema_is_made_only_by_what_writes_and_never_in_place_of_one_that_was_dropped() {
    let server = PostgresServer::new();
    let site = site_on(&server, "");
    for words in ["status", "list", "export", "config check", "claim", "prune --older-than 1d"] {
        site.call(words);
    }
    assert_eq!(sql(&site, "SELECT count(*) FROM pg_namespace WHERE nspname = 'orderdrop'"), "0");
    site.take(order(1));
    sql(&site, "DROP SCHEMA orderdrop CASCADE");
    assert_it_stops_until_a_fresh_start(&site);
}

#[test]
#[ignore = "needs postgresql"]
fn no_order_is_left_behind_on_the_way_to_postgresql() {
    let server = PostgresServer::new();
    let (mut site, url) = (Site::new(""), server.new_database());
    site.take(order(1));
    site.send("late.xml", order(2));

    site.database = Some(url.clone());
    assert!(site.call("run --once").exits(3).said.contains("store copy"));
    site.database = None;
    site.ok(&format!("store copy --to {url}"));
    for words in ["run --once", "claim"] {
        assert!(site.call(words).exits(3).said.contains("was copied to"), "{words}");
    }
    assert!(problems(&site).contains("was copied to"));
    site.database = Some(url);
    site.ok("run --once");
    assert_eq!((picked(&site.orders()[1], "/seq /id"), problems(&site)), (json!([2, "2"]), "[]".into()));

    // As if an earlier release had been given [store] without a copy.
    fs::remove_file(site.data.join("queue.note")).unwrap();
    site.database = Some(server.new_database());
    site.ok("run --once");
    assert!(problems(&site).contains("1 unfinished order"));
}
