//! Opening the queues that earlier releases wrote. `tests/queues/write` made them.

use std::fs;

use serde_json::{Value, json};

use crate::postgres_server::PostgresServer;
use crate::site::*;

fn kept(name: &str) -> String {
    fs::read_to_string(project_file("tests/queues").join(name)).unwrap()
}

fn on_sqlite(format: u32) -> Site {
    let site = Site::new(&kept("orderdrop.toml"));
    fs::copy(project_file(&format!("tests/queues/format-{format}/queue.db")), site.data.join("queue.db"))
        .unwrap();
    site
}

fn on_postgres(server: &PostgresServer, format: u32) -> Site {
    let mut site = Site::new(&kept("orderdrop.toml"));
    let url = server.new_database();
    site.write("dump.sql", kept(&format!("format-{format}/postgres.sql")));
    tool(
        "psql",
        ["--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file", site.path("dump.sql").to_str().unwrap(), &url],
    );
    site.database = Some(url);
    site
}

/// Whether `new` has every value that `old` has.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

fn assert_values_are_kept(site: &Site, format: u32) {
    let old: Value = kept(&format!("format-{format}/orders.jsonl"))
        .lines()
        .map(|line| line.parse::<Value>().unwrap())
        .collect();
    let new = Value::from(site.orders());
    assert!(keeps(&new, &old), "{new}");
}

fn assert_it_goes_on(site: &Site) {
    assert_values_are_kept(site, 1);
    assert_eq!(site.events(1), ["received", "entered approve", "held approve"]);

    // More is read of this file now, and its address is written in another order.
    let school = site.ok(&format!("files {} --original", site.orders()[2]["file_id"])).out;
    assert_eq!(site.take(&school)["outcome"], "duplicate");
    assert_eq!(site.take(school.replace("  ", " "))["outcome"], "duplicate");
    let later = site.take(school.replace("2026-03-16", "2026-03-17"));
    assert_eq!(error_codes(&later), ["conflict"]);
    let message = later["findings"][0]["message"].as_str().unwrap();
    assert!(message.contains("2026-03-17") && !message.contains("Fridays"), "{message}");
    assert_values_are_kept(site, 1);

    site.write("open", "");
    for seq in [3, 4] {
        site.call(&format!("retry {seq}"));
    }
    site.ok("run --once");
    assert_eq!(site.states()[2..4], ["done", "done"]);
    let keys: std::collections::BTreeSet<_> = site.read("keys").lines().map(String::from).collect();
    assert_eq!(Vec::from_iter(keys), Vec::from_iter(kept("format-1/keys").lines()));

    site.ok("prune --older-than 0s");
    assert_eq!(site.take(&school)["outcome"], "duplicate");
    assert_eq!(site.take(school.replace("  ", "\t"))["outcome"], "duplicate");
    assert_eq!(error_codes(&site.take(school.replace("\"120\"", "\"121\""))), ["conflict"]);
    assert!(site.take(order(77))["orders"][0].as_i64().unwrap() >= 6);
}

#[cfg(debug_assertions)]
fn kill_during_the_upgrade(site: &Site) {
    let killed = Ran::of(site.command("run --once").env("ORDERDROP_FAULT", "migrating:kill:1"));
    assert_eq!(killed.status, -1, "{}", killed.said);
}

#[test]
fn a_queue_of_format_1_keeps_its_values_and_keys_and_knows_its_resends() {
    let site = on_sqlite(1);
    #[cfg(debug_assertions)]
    kill_during_the_upgrade(&site);
    assert_it_goes_on(&site);
}

#[test]
fn an_order_of_format_1_takes_a_change_by_line_ids_and_is_found_as_a_twin() {
    let site = on_sqlite(1);
    site.take(crate::changes::ubl_change(1, "3", 7));
    site.ok("change accept 2");
    assert_eq!(picked(&site.orders()[1], "/details/0/quantity /details/1"), json!(["7", null]));

    let diner = site.ok(&format!("files {} --original", site.orders()[0]["file_id"])).out;
    assert_eq!(site.take(diner.replace("Diner", "Diner Ltd"))["findings"][0]["code"], "possible-duplicate");
}

#[test]
#[ignore = "needs postgresql"]
fn a_queue_of_format_1_on_postgresql_goes_on_likewise() {
    let server = PostgresServer::new();
    let site = on_postgres(&server, 1);
    #[cfg(debug_assertions)]
    kill_during_the_upgrade(&site);
    assert_it_goes_on(&site);
}

#[test]
#[ignore = "needs postgresql"]
fn a_connection_of_an_earlier_format_can_no_longer_write() {
    let server = PostgresServer::new();
    let site = on_postgres(&server, 1);
    site.ok("run --once");
    for how_it_began in ["", "SET orderdrop.format = 4;"] {
        let mut as_it_did = std::process::Command::new("psql");
        as_it_did.env("PGAPPNAME", "orderdrop");
        as_it_did.args([
            "--command",
            &format!("{how_it_began} UPDATE orderdrop.orders SET state = 'done'"),
            site.database.as_ref().unwrap(),
        ]);
        assert!(Ran::of(&mut as_it_did).exits(1).said.contains("a newer orderdrop has upgraded this queue"));
    }
    assert_values_are_kept(&site, 1);
}

/// The formats after the first have delivery days, from which the upgrade works out what is due.
fn assert_later_format_opens(site: &Site, format: u32) {
    assert_values_are_kept(site, format);
    let due = site.ok("list --json --deliver-by 2026-03-16").records();
    assert!(due.iter().any(|order| order["id"] == "S-5090"), "{due:?}");
    assert_eq!(site.status()["due"]["overdue"], site.ok("list --json --deliver-by today").records().len());
    assert!(
        site.ok("list --json --deliver-by 2026-03-15").records().iter().all(|order| order["id"] != "S-5090")
    );

    for file in site.files() {
        let original = site.ok(&format!("files {} --original", file["id"])).out;
        let digest = sha256(original);
        assert_eq!(file["sha256"], digest, "{}", file["name"]);
    }

    site.call("run --once");
    assert_eq!(site.one("list --json --search prairie")["id"], "S-5090");
    assert!(site.one("files --json --open --search ambiguous")["mentions"][0]["order_id"].is_string());
}

const LATER_FORMATS: [u32; 6] = [2, 4, 5, 8, 9, 10];

#[test]
fn queues_of_later_formats_open_whole() {
    for format in LATER_FORMATS {
        assert_later_format_opens(&on_sqlite(format), format);
    }
}

#[test]
#[ignore = "needs postgresql"]
fn queues_of_later_formats_on_postgresql_open_whole() {
    let server = PostgresServer::new();
    for format in LATER_FORMATS {
        assert_later_format_opens(&on_postgres(&server, format), format);
    }
}

#[test]
fn what_format_5_stored_as_words_is_shown_to_a_clerk_and_not_to_a_sender() {
    let web = crate::web::Web::start(on_sqlite(5));
    assert!(web.ask("GET /orders/1", "").body.contains("Ask first"));
    let file = web.site.one("files --json --open --search ambiguous");
    assert!(file["findings"][0]["help"].as_str().unwrap().contains("`locale`"));
    assert!(web.ask(&format!("GET /files/{}", file["id"]), "").body.contains("could be 3 April 2026"));
    let letter = web.site.ok(&format!("files {} --letter", file["id"])).out;
    assert!(letter.contains("03/04/2026") && !letter.contains("locale"), "{letter}");
}
