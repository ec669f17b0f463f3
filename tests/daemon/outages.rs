//! Receivers that are away or busy, paused stages, and commands for many orders at once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use serde_json::{Value, json};

use crate::outbound::receiver_that;
use crate::site::*;
use crate::web::Web;

const QUICK_RETRY: &str = "retry = { attempts = 2, first_delay = '20ms', max_delay = '100ms' }";

fn webhook(url: &str, more: &str) -> String {
    format!("[[stage]]\nname = 'wms'\nkind = 'webhook'\nurl = '{url}'\n{more}\n")
}

#[test]
fn a_receiver_that_is_away_pauses_its_stage_with_one_alert_and_fails_no_order() {
    for answer in ["404 Not Found", "500 Broken"] {
        let is_back = Arc::new(AtomicBool::new(false));
        let heard = is_back.clone();
        let (url, calls) = receiver_that(move |_| {
            (if heard.load(Ordering::Relaxed) { "200 OK" } else { answer }.into(), String::new())
        });
        let (alert_url, alerts) = receiver_that(|_| ("200 OK".into(), String::new()));
        let site = Site::new(&format!(
            "[alerts]\ngather = '1ms'\nwebhook = {{ url = '{alert_url}' }}\n{}",
            webhook(&url, QUICK_RETRY)
        ));
        site.fill(1..=20);
        let web = Web::start(site);
        until("many probes have failed", || calls.lock().unwrap().len() > 45);
        assert_eq!(web.site.status()["stages"][0]["paused"]["kind"], "outage");
        assert!(web.ask("GET /", "").body.contains(&answer[..3]));
        assert!(!web.ask("GET /metrics", "").body.contains("reason=\"outage\"} 0\n"));

        is_back.store(true, Ordering::Relaxed);
        web.site.await_states(&["done"; 20]);
        until("both alerts are sent", || alerts.lock().unwrap().len() == 2);
        let texts: Vec<_> = alerts
            .lock()
            .unwrap()
            .iter()
            .map(|(_, body)| serde_json::from_slice::<Value>(body).unwrap()["text"].clone())
            .collect();
        assert_eq!(texts, ["orderdrop: stage wms paused", "orderdrop: stage wms resumed"]);
    }
}

#[test]
fn a_single_run_probes_once_and_even_a_single_attempt_is_given_back() {
    let (url, calls) = receiver_that(|_| ("500 Broken".into(), String::new()));
    let site = Site::new(&webhook(&url, "retry = { attempts = 1, first_delay = '1ms', max_delay = '1ms' }"));
    site.fill(1..=5);
    site.ok("run --once");
    assert_eq!(site.states(), ["queued"; 5]);
    assert!(calls.lock().unwrap().len() >= 5);
    site.ok("cancel --all --yes");
    assert_eq!(site.status()["stages"][0]["paused"], Value::Null);
}

#[test]
fn a_rest_that_a_receiver_asks_for_ends_when_the_stage_is_resumed() {
    let mut answers = ["422 No", "429 Wait\r\nretry-after: 3600"].into_iter();
    let (url, _) = receiver_that(move |_| (answers.next().unwrap_or("200 OK").into(), String::new()));
    let site = Site::new(&webhook(&url, "concurrency = 1"));
    site.fill(1..=2);
    for command in ["run --once", "retry 1", "run --once"] {
        site.ok(command);
    }
    assert_eq!(site.states(), ["queued"; 2]);
    site.ok("stage resume wms");
    site.ok("run --once");
    assert_eq!(site.states(), ["done"; 2]);
}

#[test]
fn a_rate_spaces_the_calls_and_a_single_run_waits_for_it() {
    let times = Arc::new(Mutex::new(Vec::new()));
    let noted = times.clone();
    let (url, _) = receiver_that(move |_| {
        noted.lock().unwrap().push(Instant::now());
        ("200 OK".into(), String::new())
    });
    let site = Site::new(&webhook(&url, "rate = '10/s'"));
    site.fill(1..=6);
    let started = Instant::now();
    site.ok("run --once");
    assert_eq!(site.states(), ["done"; 6]);
    assert!((times.lock().unwrap()[5] - started).as_millis() >= 499, "it called too fast");
}

#[test]
fn a_webhook_logs_in_keeps_its_reply_and_never_shows_its_key() {
    let (url, calls) = receiver_that(|order| match order["id"].as_str().unwrap() {
        "1" => ("200 OK".into(), r#"{"tracking": "1Z9"}"#.into()),
        "2" => ("409 Have it".into(), String::new()),
        _ => ("404 No".into(), "the key sesame is wrong".into()),
    });
    let site = Site::new(&webhook(
        &url,
        "headers = { X-Tenant = 'Galley' }\nheader_files = { Authorization = 'key' }\ndone_on = [409]",
    ));
    site.write("key", "Bearer sesame\n");
    site.fill(1..=3);
    let log = site.ok("run --once").said;
    assert_eq!(site.states(), ["done", "done", "queued"]);
    assert_eq!(site.orders()[0]["data"], json!({"wms": {"tracking": "1Z9"}}));
    let headers = &calls.lock().unwrap()[0].0;
    assert_eq!([&headers["authorization"], &headers["x-tenant"]], ["Bearer sesame", "Galley"]);
    assert!(!(log + &site.ok("config show").out + &site.ok("show 3").out).contains("sesame"));
}

#[test]
fn a_pause_holds_for_workers_and_daemons_until_it_is_ended() {
    let site = Site::new(
        "[[stage]]\nname = 'pack'\nkind = 'worker'\n[[stage]]\nname = 'ship'\nkind = 'folder'\ndir = 'out'",
    );
    site.ok("stage pause pack --reason stocktaking");
    site.ok("stage pause ship");
    site.call("stage pause nowhere").exits(5);
    site.take(order(1));
    site.call("claim").exits(4);
    assert!(site.ok("status").out.contains("tester paused it: stocktaking"));
    site.ok("stage resume pack");
    site.ok(&format!("done {}", site.one("claim")["token"].as_str().unwrap()));
    site.ok("run --once");
    assert_eq!(site.states(), ["queued"]);
    let web = Web::start(site);
    assert_eq!(web.post("stages/ship/resume", "").json(200)["paused"], Value::Null);
    web.site.await_states(&["done"]);
}

#[test]
fn a_worker_that_hands_every_order_back_fails_none() {
    let site = Site::new("");
    site.fill(1..=20);
    site.ok("run --once");
    let mut releases = 0;
    while let Some(claim) = site.call("claim").records().pop().filter(|_| releases < 40) {
        site.ok(&format!("release {}", claim["token"].as_str().unwrap()));
        releases += 1;
    }
    assert!(releases < 40 && site.states() == ["queued"; 20], "{releases} releases");
    let claim = site.one("claim --wait 30s");
    site.ok(&format!("done {}", claim["token"].as_str().unwrap()));
    let claim = site.one("claim");
    assert!(
        site.ok(&format!("release {} --after 1h", claim["token"].as_str().unwrap()))
            .out
            .contains("next attempt at")
    );
}

#[test]
fn an_order_that_kills_the_daemon_fails_alone() {
    // The others are still at work when it strikes.
    let run =
        "if [ $ORDERDROP_SEQ = 1 ]; then sleep 0.1; kill -KILL $PPID; elif [ ! -e calm ]; then sleep 60; fi";
    let site = Site::new(&format!(
        "[[stage]]\nname = 'a'\nkind = 'command'\nrun = ['sh', '-c', '{run}']\nretry = {{ attempts = 2 }}"
    ));
    site.fill(1..=4);
    site.call("run --once").exits(-1);
    site.write("calm", "");
    until("all have ended", || {
        site.call("run --once");
        site.states() == ["failed", "done", "done", "done"]
    });
}

#[test]
fn many_orders_are_handled_at_once_and_each_refusal_is_named() {
    let site = Site::new(
        "[[stage]]\nname = 'label'\nkind = 'command'\nrun = ['sh', '-c', 'test -e mended -o $ORDERDROP_SEQ = 1']",
    );
    site.fill(1..=6);
    site.ok("run --once");
    assert_eq!(site.ok("retry --all --state failed --dry-run").out, "5 orders would be retried\n");
    assert!(site.call("cancel --all").exits(2).said.contains("5 unfinished orders; add --yes"));
    site.call("retry 2 --state failed").exits(2);

    let skipped = site.call("skip 1 2 99 --data {\"label\":7}").exits(5);
    assert_eq!(skipped.out, "1 order skipped ahead, and 2 refused\n");
    assert!(skipped.said.contains("order 1 is done") && skipped.said.contains("no order with seq 99"));
    assert_eq!(picked(&site.orders()[1], "/state /data/label/label"), json!(["done", 7]));

    site.ok("cancel --all --id 3");
    site.write("mended", "");
    let web = Web::start(site);
    web.post("bulk/orders/retry", r#"{"all": true}"#).json(400);
    assert_eq!(web.post("bulk/orders/retry?state=failed", r#"{"all": true}"#).json(200)["done"], 3);
    web.site.await_states(&["done", "done", "cancelled", "done", "done", "done"]);
}

#[test]
fn many_files_are_replayed_or_dismissed_at_once() {
    let site = Site::new("");
    for (id, content) in [without_address(1), without_address(2), "<html/>".into()].iter().enumerate() {
        site.send(format!("{id}.xml"), content);
    }
    site.call("run --once").exits(1);
    site.configure("[[source]]\nname = 'default'\nseverity = { ship-address = 'off' }");
    assert_eq!(site.call("replay --all --open").exits(1).out, "2 files replayed, and 1 refused\n");
    assert_eq!(site.ids(), [1, 2]);
    let web = Web::start(site);
    assert_eq!(web.post("bulk/files/dismiss", r#"{"all": true, "open": true}"#).json(200)["done"], 1);
    assert_eq!(web.site.status()["open_rejections"], 0);
}
