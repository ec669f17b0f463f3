//! The flowchart: what becomes of a file that is whole.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use serde_json::json;

use crate::site::*;

#[test]
fn a_dropped_order_is_queued_printed_and_archived() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    fs::write(site.drop.join("order.xml"), order(1234)).unwrap();
    site.drained();
    daemon.stop();

    assert_eq!(site.read("stdout"), "Order on 2024-03-25 by Harbour Diner for:\n  3 Paper cups(s)\n");
    let mut queued = site.one("list --json");
    let received_at = queued.as_object_mut().unwrap().remove("received_at").unwrap();
    let archived = site.data.join("archive").join(&received_at.as_str().unwrap()[..10]).join("order.xml");
    assert_eq!(fs::read_to_string(archived).unwrap(), order(1234));
    let delivery = json!({"from": null, "by": null, "ship_by": null, "terms": null, "carrier": null, "pickup": false, "partial": null});
    let references = json!({"buyer": null, "contract": null, "cost_centre": null});
    let line = json!({
        "item_name": "Paper cups", "sku": null, "quantity": "3", "unit": null, "unit_price": null, "ship_address": null,
        "line_id": null, "seller_sku": null, "buyer_sku": null, "gtin": null, "variant": null, "description": null,
        "ship_to": null, "delivery": delivery, "notes": [], "references": references, "charges": [], "stated_total": null,
        "tax_percent": null, "extra": {}, "parts": [], "factor": null, "buyer_unit": null,
    });
    let wanted = json!({
        "seq": 1, "state": "queued", "stage": null, "id": "1234", "order_date": "2024-03-25", "customer_name": "Harbour Diner",
        "customer_id": null, "ship_address": "12 Harbour Road", "ship_to": null, "currency": null, "test": false,
        "details": [line], "source": "default", "format": "native", "file": "order.xml", "file_id": 1, "data": {},
        "revision": 1, "pending_change": null, "total": null, "warnings": [], "delivery": delivery, "notes": [], "contact": null, "bill_to": null,
        "references": references, "charges": [], "stated": {"net": null, "tax": null, "gross": null}, "attachments": [], "extra": {},
        "shipment": null, "back_order": null, "back_order_of": null, "untold": [], "desk_notes": [], "printed": null,
    });
    assert_eq!(queued, wanted);
}

#[test]
fn a_rejected_file_gets_the_report_that_check_gives_and_hurts_no_other() {
    let site = Site::new("");
    let bad = fs::read(project_file("sample-orders/invalid/three-errors.xml")).unwrap();
    site.send("bad.xml", &bad);
    site.send("good.xml", order(2));
    assert!(site.call("run --once").exits(1).said.contains("One or more orders have errors"));
    site.ok("run --once");

    assert_eq!(site.ids(), [2]);
    assert_eq!(fs::read(site.data.join("rejected/bad.xml")).unwrap(), bad);
    let report = site.read("orderdrop-data/rejected/bad.xml.errors.txt");
    for words in [
        "Order ID is not valid",
        "No ship address",
        "Must have at least one item in order",
        "bad.xml:2:12",
        "help:",
    ] {
        assert!(report.contains(words), "{words} is not in {report}");
    }
    site.write("bad.xml", &bad);
    let checked = site.call("check bad.xml").exits(1).out;
    assert_eq!(checked.rsplit_once("\n\n").unwrap().0, report.rsplit_once("\n\n").unwrap().0);
}

#[test]
fn on_invalid_stop_ends_the_daemon_and_leaves_later_files_alone() {
    let site = Site::new(QUICK);
    site.send("1.xml", order(1));
    site.send("2.xml", without_address(2));
    site.send("3.xml", order(3));
    assert_eq!(site.launch(&mut site.daemon("--on-invalid stop")).end(), 1);
    assert_eq!((site.outcomes(), site.waiting()), (vec!["accepted".into(), "rejected".into()], 1));
    site.ok("run --once --on-invalid stop");
    assert_eq!(site.ids(), [1, 3]);
}

#[test]
fn a_resend_is_a_duplicate_and_a_changed_one_a_conflict() {
    let site = Site::new("");
    let [respelled, changed] = [order(1).replace(">3<", "> 3.0 <"), order(1).replace(">3<", ">4<")];
    for (content, status) in
        [(order(1), 0), (respelled, 0), (changed, 1), (order(1).replace("Diner", "Inn"), 0)]
    {
        site.send("order.xml", content);
        site.call("run --once").exits(status);
    }
    assert_eq!(site.outcomes(), ["accepted", "duplicate", "rejected", "accepted"]);
    let files = site.files();
    assert_eq!(files[1]["orders"], json!([1]));
    let conflict = &files[2]["findings"][0];
    assert_eq!((&conflict["code"], &conflict["line"]), (&json!("conflict"), &json!(1)));
    assert!(conflict["message"].as_str().unwrap().ends_with(r#"quantity of item 1 was "3" and is now "4""#));
    assert_eq!(site.shelved("archive").len(), 3);
}

#[test]
fn duplicates_and_conflicts_are_found_within_one_batch_and_one_file() {
    let site = Site::new("");
    let changed = |id| order(id).replace(">3<", ">4<");
    site.send("a.xml", order(1));
    site.send("b.xml", order(1));
    site.send("c.xml", format!("<orders>{}{}</orders>", order(2), changed(1)));
    site.send("d.xml", format!("<orders>{}{}</orders>", order(3), changed(3)));
    site.send("e.xml", format!("<orders>{}{}{}</orders>", order(1), changed(2), changed(2)));
    site.call("run --once").exits(1);
    assert_eq!(site.outcomes(), ["accepted", "duplicate", "rejected", "rejected", "accepted"]);
    assert_eq!((site.ids(), &site.files()[4]["orders"]), (vec![1, 2], &json!([1, 2])));
}

#[test]
fn a_file_of_several_orders_is_refused_whole_with_every_orders_errors() {
    let site = Site::new("");
    site.send(
        "a.xml",
        format!("<orders>{}{}{}</orders>", without_address(1), order(2), order(3).replace(">3<", ">0<")),
    );
    site.call("run --once").exits(1);
    assert_eq!(
        (site.ids(), error_codes(&site.files()[0])),
        (vec![], vec!["no-ship-address", "bad-quantity"])
    );
}

#[test]
fn a_backlog_is_queued_oldest_first_and_then_by_name() {
    let site = Site::new("");
    let (now, year) = (SystemTime::now(), Duration::from_secs(365 * 86400));
    for (name, id, modified) in
        [("a.xml", 4, now + year), ("c.xml", 3, now), ("b.xml", 2, now), ("d.xml", 1, now - 40 * year)]
    {
        site.send(name, order(id));
        File::open(site.drop.join(name)).unwrap().set_modified(modified).unwrap();
    }
    site.ok("run --once");
    assert_eq!(
        site.orders().iter().map(|order| order["id"].as_str().unwrap()).collect::<Vec<_>>(),
        ["1", "2", "3", "4"]
    );
}

#[test]
fn a_backlog_of_several_batches_keeps_its_order_while_the_queue_fails() {
    let mut site = Site::new("");
    site.database = None;
    site.ok("run --once");
    let queue = rusqlite::Connection::open(site.data.join("queue.db")).unwrap();
    let refusal = "CREATE TRIGGER refuse BEFORE INSERT ON orders BEGIN SELECT raise(FAIL, 'not now'); END";
    queue.execute_batch(refusal).unwrap();
    for id in 1..=2100 {
        site.send(format!("{id:04}.xml"), order(id));
    }
    let _daemon = site.start();
    site.await_log("not now");
    queue.execute_batch("DROP TRIGGER refuse").unwrap();
    site.drained();
    let ids: Vec<u32> =
        site.orders().iter().map(|order| order["id"].as_str().unwrap().parse().unwrap()).collect();
    assert_eq!((ids.len(), ids.windows(2).find(|two| two[0] > two[1])), (2100, None));
}

#[test]
fn each_file_of_a_long_mixed_backlog_reaches_its_own_shelf() {
    let site = Site::new("");
    for id in 1..=2500 {
        site.send(format!("{id:04}.xml"), if id % 500 == 0 { without_address(id) } else { order(id) });
    }
    site.call("run --once --quiet").exits(1);
    let count = |folder| files_below(&site.data.join(folder)).len();
    // Each rejected file has its report beside it.
    assert_eq!([count("drop"), count("archive"), count("rejected")], [0, 2495, 10]);
}

#[test]
fn a_replay_links_to_the_file_and_deals_with_its_rejection() {
    let site = Site::new("");
    site.send("a.xml", order(1).replace("2024-03-25", "08/11/2008"));
    site.call("run --once").exits(1);
    site.call("replay 1").exits(1);
    site.configure("[[source]]\nname = 'default'\nlocale = 'en-GB'");
    assert!(site.ok("replay 2").out.starts_with("Order on 2008-11-08"));
    assert_eq!((&site.files()[2]["replay_of"], &site.status()["open_rejections"]), (&json!(2), &json!(0)));
    assert_eq!(site.one("replay 1 --json")["outcome"], "duplicate");
    site.call("replay 9").exits(5);
}

#[test]
fn the_samples_run_with_no_settings_and_no_folders() {
    let site = Site::new("");
    fs::remove_dir_all(&site.data).unwrap();
    fs::remove_file(site.path("orderdrop.toml")).unwrap();
    let _daemon = site.launch(&mut site.daemon("--samples"));
    until("the samples are printed", || site.printed() == 5);
    site.await_log(&format!("drop order files into {}", site.drop.canonicalize().unwrap().display()));
    site.send("next.xml", order(1));
    until("the next file is printed", || site.printed() == 6);
    for (folder, status) in [("valid", 0), ("invalid", 1)] {
        for sample in files_below(&project_file("sample-orders").join(folder)) {
            let record =
                site.files().into_iter().find(|file| sample.ends_with(file["name"].as_str().unwrap()));
            assert_eq!(i32::from(record.unwrap()["outcome"] == "rejected"), status, "{sample:?}");
        }
    }
}

#[test]
fn each_outcome_is_one_line_of_the_log() {
    let site = Site::new("[log]\nformat = 'json'");
    site.send("a\n.xml", order(1));
    site.send("b.xml", without_address(2));
    let said = site.call("run --once --quiet").exits(1).said;
    let lines: Vec<serde_json::Value> =
        said.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    let outcomes: Vec<_> =
        lines.iter().map(|line| json!([line["file"], line["outcome"], line["level"]])).collect();
    assert_eq!(outcomes, [json!([r"a\u{a}.xml", "accepted", "INFO"]), json!(["b.xml", "rejected", "WARN"])]);
}

#[test]
fn a_backlog_of_larger_files_keeps_its_order_though_two_threads_read_it() {
    let site = Site::new("");
    let padding = format!("<!--{}-->", " ".repeat(30_000));
    for id in 1..=200 {
        site.send(format!("{id:03}.xml"), order(id) + &padding);
    }
    site.ok("run --once");
    let ids: Vec<u32> =
        site.orders().iter().map(|order| order["id"].as_str().unwrap().parse().unwrap()).collect();
    assert_eq!(ids, Vec::from_iter(1..=200));
}
