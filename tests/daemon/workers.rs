//! Claims, and the operator's commands.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::site::*;

fn queued(settings: &str, count: u32) -> Site {
    let site = Site::new(settings);
    site.fill(1..=count);
    site.ok("run --once");
    site
}

pub fn claim(site: &Site, flags: &str) -> (String, Value) {
    let claim = site.one(&format!("claim {flags}"));
    (claim["token"].as_str().unwrap().into(), claim["order"].clone())
}

/// Four workers take all that there is, and return the seq of each order that they got.
pub fn race(site: &Site) -> Vec<u64> {
    let work = || {
        let claims = std::iter::from_fn(|| Some(site.call("claim")).filter(|ran| ran.status != 4));
        let finish = |ran: Ran| {
            let claim = ran.exits(0).records().remove(0);
            site.ok(&format!("done {}", claim["token"].as_str().unwrap()));
            claim["order"]["seq"].as_u64().unwrap()
        };
        claims.map(finish).collect::<Vec<_>>()
    };
    let mut taken =
        std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(work)).map(|worker| worker.join().unwrap()))
            .concat();
    taken.sort_unstable();
    taken
}

#[test]
fn racing_workers_get_each_order_once() {
    let site = queued("", 40);
    assert_eq!(race(&site), Vec::from_iter(1..=40));
    assert_eq!(site.states(), ["done"; 40]);
}

#[test]
fn a_lease_that_runs_out_frees_the_order_and_fences_its_token() {
    let site = queued("[[stage]]\nname = 'pack'\nkind = 'worker'\nretry = { attempts = 3 }", 1);
    let (first, _) = claim(&site, "--lease 1h");
    site.call("claim").exits(4);
    site.ok(&format!("extend {first} --lease 1ms"));
    let (second, _) = claim(&site, "--wait 1m");
    site.call(&format!("done {first}")).exits(5);
    site.ok(&format!("release {second}"));
    claim(&site, "--lease 1ms");
    let _daemon = site.start();
    site.await_states(&["failed"]);
    site.ok("retry 1");
    site.ok(&format!("fail {} --reason damaged", claim(&site, "").0));
    assert!(site.ok("show 1").out.contains("failed pack (tester): damaged"));
    site.call("done nonsense").exits(5);
}

#[test]
fn the_oldest_order_is_claimed_first_also_when_its_lease_ran_out() {
    let site = queued("", 3);
    let (token, _) = claim(&site, "");
    site.ok("hold 2");
    assert_eq!(claim(&site, "").1["seq"], 3);
    site.ok("resume 2");
    site.ok(&format!("extend {token} --lease 1ms"));
    until("the lease has run out", || site.call(&format!("extend {token} --lease 1ms")).status == 5);
    assert_eq!([claim(&site, "").1["seq"].clone(), claim(&site, "").1["seq"].clone()], [1, 2]);
}

#[test]
fn a_waiting_claim_gets_the_next_order_even_before_there_is_a_queue() {
    let site = Site::new("");
    let waiting = site.command("claim --wait 1m").stdout(Stdio::piped()).spawn().unwrap();
    let _daemon = site.start();
    site.fill(1..=1);
    let claim: Value = serde_json::from_slice(&waiting.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(json!([claim["order"]["id"], claim["order"]["state"]]), json!(["1", "active"]));
}

#[test]
fn orders_pass_worker_stages_by_name_and_can_be_sent_back() {
    let site = queued("", 1);
    site.configure("[[stage]]\nname = 'pick'\nkind = 'worker'\n[[stage]]\nname = 'pack'\nkind = 'worker'");
    assert!(site.call("claim").exits(2).said.contains("pick, pack"));
    site.call("claim --stage pack").exits(4);
    site.call("back 1").exits(5);
    site.ok(&format!("done {} --data {{\"bin\":7}}", claim(&site, "--stage pick").0));
    let (token, order) = claim(&site, "--stage pack");
    assert_eq!(order["data"], json!({"pick": {"bin": 7}}));
    site.call("back 1").exits(5);
    site.ok(&format!("release {token}"));
    assert_eq!(site.ok("back 1").out, "Order 1 is queued at pick\n");
    ["pick", "pack"]
        .iter()
        .for_each(|stage| drop(site.ok(&format!("done {}", claim(&site, &format!("--stage {stage}")).0))));
    assert!(site.call("cancel 1").exits(5).said.contains("is done"));
}

#[test]
fn a_conflict_cancels_an_order_that_has_not_started_and_revises_one_that_has() {
    let site = queued("", 2);
    site.ok(&format!("release {}", claim(&site, "").0));
    (1..=2).for_each(|id| site.send(format!("changed-{id}.xml"), order(id).replace(">3<", ">4<")));
    site.call("run --once").exits(1);
    site.ok("replay 3 --replace");
    assert_eq!(site.one("show 1 --json")["revision"], 2);
    site.call("replay 4").exits(1);
    site.ok("replay 4 --replace");
    assert_eq!(site.states(), ["queued", "cancelled", "queued"]);
    assert_eq!(site.ok("list --json --id 2").records().len(), 2);
    assert_eq!(site.one("replay 4 --json")["orders"], json!([3]));
}
