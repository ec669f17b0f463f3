//! Spreadsheets, shops' exports and containers, through real folders.

use std::io::{Cursor, Write};

use serde_json::json;

use crate::browser::Browser;
use crate::site::*;
use crate::web::Web;

const HEADER: &str = "Order no,Date,Customer,Address,Item,Qty\n";

fn row(id: u32, item: &str) -> String {
    format!("{id},2026-03-25,Ann,1 Road,{item},2\n")
}

fn site_for_any_file(intake: &str) -> Site {
    Site::new(&format!(
        "[intake]\nscan_every = '50ms'\n{intake}\n[[source]]\nname = 'default'\ninclude = ['*']\n"
    ))
}

fn append(site: &Site, name: &str, text: &str) {
    let file = std::fs::File::options().append(true).create(true).open(site.drop.join(name));
    file.unwrap().write_all(text.as_bytes()).unwrap();
}

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn shopify(rows: &[(u32, &str, &str)]) -> String {
    let header = "Name,Financial Status,Fulfillment Status,Created at,Lineitem quantity,Lineitem name,\
                  Billing Name,Shipping Street,Shipping City\n";
    let row = |(id, paid, shipped): &(u32, &str, &str)| {
        format!("#{id},{paid},{shipped},2026-03-25 10:00:00 +0100,1,Cup,Ann,1 Road,Leeds\n")
    };
    header.to_owned() + &rows.iter().map(row).collect::<String>()
}

#[test]
fn a_table_waits_to_settle_while_whole_files_pass() {
    let site = site_for_any_file("settle = '1h'");
    let daemon = site.start();
    append(&site, "a.csv", &(HEADER.to_owned() + &row(1, "Cups")));
    site.send("b.xml", order(2));
    until("the XML is taken", || !site.orders().is_empty());
    assert_eq!(site.ids(), [2]);
    append(&site, "a.csv", &row(1, "Lids"));
    daemon.stop();

    site.configure("[intake]\nsettle = '200ms'");
    site.ok("run --once --include *.csv");
    assert_eq!(picked(&site.orders()[1], "/format /details/1/item_name"), json!(["table", "Lids"]));
}

#[test]
fn a_done_marker_spares_the_wait() {
    let site = Site::new(
        "[intake]\nsettle = '1h'\n[[source]]\nname = 'a'\ninclude = ['*.csv']\ndone_marker = '.done'",
    );
    site.send("a.csv", HEADER.to_owned() + &row(1, "Cups"));
    site.send("a.done", "");
    site.ok("run --once");
    assert_eq!((site.ids(), site.waiting()), (vec![1], 0));
}

#[test]
fn rows_that_are_appended_after_the_commit_are_taken_or_refused_aloud() {
    let site = site_for_any_file("settle = '50ms'\nlinger = '1h'");
    let _daemon = site.start();
    site.send("a.csv", HEADER.to_owned() + &row(1, "Cups"));
    until("it is taken", || site.ids() == [1]);
    append(&site, "a.csv", &row(2, "Cups"));
    until("the new order is taken", || site.ids() == [1, 2]);
    append(&site, "a.csv", &row(2, "Lids"));
    until("the third reading is recorded", || site.files().len() == 3);
    assert_eq!(error_codes(&site.files()[2]), ["conflict"]);
}

#[test]
fn a_table_that_is_left_alone_is_pointed_out_and_other_files_are_not() {
    let site = Site::new("");
    site.send("orders.csv", HEADER.to_owned() + &row(1, "Cups"));
    site.send("stock.csv", "bin,count\nA1,7\n");
    site.ok("run --once");
    let problems = site.status()["problems"].to_string();
    assert!(
        problems.contains("orders.csv") && problems.contains("*.csv") && !problems.contains("stock"),
        "{problems}"
    );
    assert_eq!((site.waiting(), site.files().len()), (2, 0));
}

#[test]
fn overlapping_exports_queue_each_order_once_and_stop_what_the_shop_has_refunded() {
    let site = site_for_any_file("settle = '0s'");
    let first = site.take(shopify(&[
        (1, "paid", "unfulfilled"),
        (2, "pending", "unfulfilled"),
        (3, "paid", "fulfilled"),
    ]));
    assert_eq!(picked(&first, "/findings/0/code /findings/1/code"), json!(["shop-status", "order-skipped"]));
    assert_eq!(site.states(), ["queued", "held"]);

    let second =
        shopify(&[(1, "refunded", "unfulfilled"), (2, "pending", "unfulfilled"), (4, "paid", "unfulfilled")]);
    site.take(&second);
    assert_eq!(
        (site.ids(), site.states()),
        (vec![1, 2, 4], ["held", "held", "queued"].map(String::from).into())
    );

    site.ok("resume 1");
    site.take(second + "#5,paid,unfulfilled,2026-03-26,1,Cup,Jo,2 Road,York\n");
    assert_eq!(site.states(), ["queued", "held", "queued", "queued"]);
}

#[test]
fn each_member_has_its_outcome_and_its_container_is_settled_with_the_last() {
    let site = site_for_any_file("");
    let archive = zipped(&[("../1.xml", &order(1)), ("2.xml", &without_address(2)), ("readme", "Hello")]);
    let container = site.take(&archive);
    let files = site.files();
    let of = |name: &str| files.iter().find(|file| file["name"] == name).unwrap();
    let id = &of("taken.xml")["id"];
    assert_eq!(picked(of("../1.xml"), "/outcome /part_of"), json!(["accepted", id]), "{container}");
    assert_eq!(picked(of("2.xml"), "/outcome /part_of"), json!(["rejected", id]));
    assert_eq!(of("taken.xml")["outcome"], "rejected");
    assert!(of("taken.xml")["findings"].to_string().contains("member-skipped"));
    assert_eq!(files_below(&site.data.join("rejected")).len(), 2);

    site.take(zipped(&[("1.xml", &order(1)), ("2.xml", &order(2))]));
    assert_eq!((site.ids(), site.status()["open_rejections"].clone()), (vec![1, 2], json!(0)));
}

#[test]
fn erasing_an_order_erases_the_container_that_it_came_in() {
    let site = site_for_any_file("");
    site.take(zipped(&[("1.xml", &order(1))]));
    site.take(zipped(&[("change.xml", &crate::changes::change(1, 1, 30))]));
    site.ok("cancel 1");
    site.ok("erase 1");
    assert!(site.files().iter().all(|file| file["name"].as_str().unwrap().starts_with("erased")));
    assert_eq!(site.shelved("archive"), [""; 0]);
}

#[test]
fn a_restore_takes_a_later_containers_members_again() {
    let mut site = site_for_any_file("");
    site.database = None;
    site.take(order(1));
    site.ok("backup backup.db");
    site.take(zipped(&[("2.xml", &order(2)), ("3.xml", &order(3))]));
    let restored = site.one("restore backup.db --json");
    assert_eq!((site.ids(), &restored["not_taken_again"]), (vec![1, 2, 3], &json!([])));
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn a_clerk_previews_a_table_and_sees_a_faulty_cell_marked() {
    let web = Web::start(Site::new(""));
    web.site.write("sound.csv", HEADER.to_owned() + &row(1, "<i>Cups</i>"));
    let browser = Browser::open(&web, "en-GB", "/files").await;
    browser.find("[type=file]").await.send_keys(web.site.path("sound.csv").to_str().unwrap()).await.unwrap();
    assert!(browser.text(".preview tbody").await.contains("2 × <i>Cups</i>"));
    browser.check_page().await;
    assert!(web.site.orders().is_empty());
    browser.click("#upload button.primary").await;
    browser.find("#upload a").await;
    assert_eq!(web.site.ids(), [1]);

    web.post("files?name=a.csv", &(HEADER.to_owned() + &row(2, "Cups").replace(",2\n", ",two\n"))).json(422);
    browser.go("/files/2").await;
    assert_eq!(browser.text(".grid mark").await, "two");
    browser.check_page().await;
}
