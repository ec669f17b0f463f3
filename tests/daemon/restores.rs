//! A queue that is put back to an earlier day.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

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
