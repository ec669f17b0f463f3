//! One bad byte in the queue.

use std::fs;

use crate::moves::problems;
use crate::site::*;

const SHIP: &str = "[[stage]]\nname = 'ship'\nkind = 'folder'\ndir = 'out'\n";

/// With five orders that wait, of which the third has these bytes in place of the end of its item's name.
fn with_damage(bytes: &[u8; 2]) -> Site {
    let site = Site::new(SHIP);
    site.ok("stage pause ship");
    let orders: String =
        (1..=5).map(|id| order(id).replace("Paper cups", &format!("Carton no{id}x"))).collect();
    site.take(format!("<orders>{orders}</orders>"));
    site.ok("stage resume ship");
    let path = site.data.join("queue.db");
    let mut queue = fs::read(&path).unwrap();
    let at = queue.windows(5).position(|window| window == b"no3x\"").unwrap();
    queue[at + 3..at + 5].copy_from_slice(bytes);
    fs::write(path, queue).unwrap();
    site
}

#[test]
fn a_damaged_order_is_set_aside_and_shown_while_the_others_flow_and_can_be_mended() {
    for bytes in [b"x\0", b"\xff\"", b"y\""] {
        let site = with_damage(bytes);
        site.ok("run --once");
        assert_eq!(files_below(&site.path("out")).len(), 4);
        assert!(problems(&site).contains("order 3 is damaged"));
        let exported = site.ok("export --json");
        assert!(exported.records().len() == 4 && exported.said.contains("order 3 is damaged"));
        assert!(site.call("show 3").exits(5).said.contains("damaged"));

        site.ok("retry 3");
        site.ok("run --once");
        assert_eq!(site.one("list --json --search no3x")["state"], "done");
        assert_eq!(problems(&site), "[]");
    }
}

#[test]
fn a_backup_with_damage_is_kept_but_not_called_good() {
    let site = with_damage(b"y\"");
    assert!(site.call("backup backup.db").exits(3).said.contains("the orders with seq 3"));
    assert!(site.ok("restore backup.db").said.contains("the orders with seq 3"));
    assert_eq!(site.ids(), [1, 2, 4, 5]);
}

#[test]
fn an_order_whose_progress_is_damaged_can_only_be_erased() {
    let site = with_damage(b"x\"");
    let queue = rusqlite::Connection::open(site.data.join("queue.db")).unwrap();
    queue.execute("UPDATE orders SET progress = '{' WHERE seq = 3", []).unwrap();
    site.ok("run --once");
    assert!(site.call("retry 3").exits(5).said.contains("cannot be mended"));
    site.ok("erase 3");
    assert_eq!(
        picked(&site.status(), "/problems /orders/queued /stages/0/orders/queued"),
        serde_json::json!([[], 0, 0])
    );
}

#[test]
fn stages_that_the_queue_keeps_from_working_make_the_daemon_unhealthy() {
    let web = crate::web::Web::start(Site::new(SHIP));
    let queue = rusqlite::Connection::open(web.site.data.join("queue.db")).unwrap();
    queue.execute("INSERT INTO gates VALUES ('ship', 0, '{')", []).unwrap();
    until("it is unhealthy", || web.ask("GET /healthz", "").status == 503);
    queue.execute("DELETE FROM gates", []).unwrap();
    until("it is healthy", || web.ask("GET /healthz", "").status == 200);
}
