//! What is deleted is gone from every file.

use std::fs;

use serde_json::json;

use crate::restores::change;
use crate::site::*;

fn hers(text: String) -> String {
    text.replace("Harbour Diner", "Ingrid Quellmann").replace("Harbour Road", "Zedernpfad")
}

/// The files in the data folder that name her.
fn holders(site: &Site) -> Vec<std::path::PathBuf> {
    let names_her = |bytes: Vec<u8>| {
        let text = String::from_utf8_lossy(&bytes).to_lowercase();
        text.contains("quellmann") || text.contains("zedernpfad")
    };
    files_below(&site.data).into_iter().filter(|path| fs::read(path).is_ok_and(names_her)).collect()
}

#[test]
fn an_order_is_erased_from_every_file_that_holds_it_and_its_neighbour_stays() {
    let site = Site::new(&format!("{QUICK}[[source]]\nname = 'default'\noutbox = 'outbox'\nreceipts = true"));
    site.take(hers(order(1)).replace(">3<", ">0<"));
    site.send("quellmann.xml", format!("<orders>{}{}</orders>", hers(order(1)), order(2)));
    site.ok("run --once");
    site.take(hers(order(1)));
    site.take(hers(order(1)).replace(">3<", ">4<"));
    site.take(hers(change(1, 5)));
    site.ok("change accept 1");
    assert!(site.call("erase 1").exits(5).said.contains("has not finished"));
    site.ok("cancel 1 --reason Quellmann");
    let _daemon = site.start();

    site.call("erase 1 9").exits(5);
    assert_eq!(picked(&site.one("erase --json 1"), "/orders /files"), json!([1, 5]));
    assert_eq!(holders(&site), [""; 0].map(std::path::PathBuf::from));
    assert_eq!(picked(&site.status(), "/orders/queued /orders/cancelled /open_rejections"), json!([1, 0, 0]));
    assert_eq!(site.one("claim")["order"]["id"], "2");

    site.send("again.xml", hers(order(1)));
    site.drained();
    assert_eq!(site.outcomes().pop().unwrap(), "duplicate");
}

#[test]
fn a_refused_file_with_others_orders_is_not_erased_unseen() {
    let site = Site::new("");
    site.take(hers(order(1)));
    site.ok("cancel 1");
    site.take(format!("<orders>{}{}</orders>", hers(order(1)), without_address(2)));
    assert!(site.call("erase 1").exits(5).said.contains("also holds other orders"));
    site.ok("dismiss 2");
    site.ok("erase 1");
    assert!(holders(&site).is_empty());
}

#[test]
fn a_shelf_that_is_away_keeps_the_record_until_its_file_can_be_deleted() {
    for words in ["prune --older-than 0s", "erase 1"] {
        let site = Site::new("[intake]\narchive_dir = 'share/archive'");
        site.take(hers(order(1)));
        site.ok("cancel 1");
        fs::rename(site.path("share"), site.path("away")).unwrap();
        assert!(site.call(words).exits(3).said.contains("share/archive"));
        fs::rename(site.path("away"), site.path("share")).unwrap();
        let _daemon = site.start();
        site.ok(words);
        assert!(files_below(&site.path("share")).is_empty() && holders(&site).is_empty(), "{words}");
    }
}

#[test]
fn a_queue_that_a_restore_has_replaced_is_named_by_erase_and_deleted_by_prune() {
    let site = Site::new("");
    site.take(hers(order(1)));
    site.ok("cancel 1");
    site.ok("backup backup.db");
    site.ok("restore backup.db");
    assert!(site.ok("erase 1").said.contains("queue.before-restore-"));
    site.ok("prune --older-than 1d");
    assert!(!holders(&site).is_empty());
    site.ok("prune --older-than 0s");
    assert!(holders(&site).is_empty());
}
