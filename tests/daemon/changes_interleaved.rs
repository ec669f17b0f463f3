//! Orders, changes, resends, decisions and kills, in seeded random order.

use std::collections::BTreeMap;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::changes::{PACK, RESERVE, cancellation, change, trail};
use crate::postgres::site_on;
use crate::postgres_server::PostgresServer;
use crate::site::*;

const ORDERS: u32 = 24;
const LAST_QUANTITY: u32 = 30;

fn settings(changes: &str) -> String {
    format!(
        "{QUICK}[[source]]\nname = 'default'\nchanges = '{changes}'\n{RESERVE}retry = {{ attempts = 99 }}\n{PACK}"
    )
}

fn is_to_be_cancelled(id: u32) -> bool {
    id.is_multiple_of(3)
}

fn documents_about(id: u32) -> Vec<String> {
    let mut documents = vec![order(id), change(id, 1, 10), change(id, 2, 20), change(id, 3, LAST_QUANTITY)];
    documents.extend(is_to_be_cancelled(id).then(|| cancellation(id)));
    documents.extend(documents.clone().into_iter().map(|document| document + "\n"));
    documents
}

fn accept_what_waits(site: &Site, at_most: usize) {
    for waiting in site.ok("change list --json").records().iter().take(at_most) {
        site.call(&format!("change accept {}", waiting["seq"]));
    }
}

fn play(site: &Site, daemons: usize, seed: u64) {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut documents: Vec<_> = (1..=ORDERS).flat_map(documents_about).collect();
    dice.shuffle(&mut documents);
    let mut running: Vec<_> = (0..daemons).map(|_| site.start()).collect();
    for (round, some) in documents.chunks(12).enumerate() {
        for (index, document) in some.iter().enumerate() {
            site.send(format!("{round}-{index}.xml"), document);
        }
        accept_what_waits(site, dice.usize(..4));
        if round % 3 == 1 {
            let victim = running.swap_remove(dice.usize(..daemons));
            victim.signal(Signal::KILL);
            victim.end();
            running.push(site.start());
        } else if round == 2 {
            until("some order has started", || !trail(site).is_empty());
        }
    }
    site.drained();
    until("every order has come to rest", || {
        accept_what_waits(site, usize::MAX);
        let is_at_rest = |order: &Value| {
            order["state"] == "cancelled" || picked(order, "/stage /pending_change") == json!(["pack", null])
        };
        site.orders().iter().all(is_at_rest)
    });
    judge(site);
}

fn judge(site: &Site) {
    assert_eq!(site.ids(), Vec::from_iter(1..=ORDERS));
    let trail = trail(site);
    assert!(trail.iter().any(|line| line[0] == "undo"), "no change met an order that had started");
    for order in site.orders() {
        let seq = order["seq"].to_string();
        let mut in_effect = BTreeMap::new();
        for line in trail.iter().filter(|line| line[1] == seq) {
            if line[0] == "do" {
                in_effect.insert(&line[2], &line[3]);
                assert_eq!(in_effect.len(), 1, "seq {seq} was reserved twice over");
            } else if let Some(done) = in_effect.remove(&line[2]) {
                // An attempt whose daemon was killed may have read no order, and so have no quantity.
                assert!(
                    *done == line[3] || done.is_empty() || line[3].is_empty(),
                    "an undo got another revision"
                );
            }
        }
        let in_effect: Vec<_> = in_effect.into_values().cloned().collect();
        if is_to_be_cancelled(order["id"].as_str().unwrap().parse().unwrap()) {
            assert_eq!((order["state"].as_str(), in_effect), (Some("cancelled"), vec![]), "seq {seq}");
            assert_nothing_starts_after_the_cancellation(site, &seq);
        } else {
            assert_eq!(order["details"][0]["quantity"], LAST_QUANTITY.to_string());
            assert_eq!(in_effect, [LAST_QUANTITY.to_string()], "seq {seq}");
        }
    }
}

fn assert_nothing_starts_after_the_cancellation(site: &Site, seq: &str) {
    let shown = site.one(&format!("show {seq} --json"));
    let history = shown["history"].as_array().unwrap();
    let came = history.iter().position(|event| event["reason"].to_string().contains("cancellation")).unwrap();
    assert!(history[came..].iter().all(|event| event["event"] != "claimed"), "{shown}");
}

#[test]
fn every_order_ends_as_its_sender_last_said() {
    for (seed, changes) in [(1, "apply"), (2, "review")] {
        play(&Site::new(&settings(changes)), 1, seed);
    }
}

#[test]
#[ignore = "needs postgresql"]
fn every_order_ends_as_its_sender_last_said_with_two_daemons() {
    let server = PostgresServer::new();
    for (seed, changes) in [(3, "apply"), (4, "review")] {
        play(&site_on(&server, &settings(changes)), 2, seed);
    }
}
