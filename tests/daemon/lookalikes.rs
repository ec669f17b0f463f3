//! Orders that only look new, or old.

use serde_json::json;

use crate::changes::{APPLY, PACK};
use crate::site::*;

fn feed(orders: impl IntoIterator<Item = String>) -> String {
    format!("<orders>{}</orders>", orders.into_iter().collect::<String>())
}

#[test]
fn the_same_order_under_another_name_or_source_is_held_with_a_link_to_its_twin() {
    let site = Site::new(
        "[[source]]\nname = 'default'\n[[source]]\nname = 'other'\ndir = 'other'\nlookalikes = 'queue'",
    );
    site.write("other/.keep", "");
    site.send("1.xml", order(1));
    site.take(order(1).replace("Diner", "Diner Ltd"));
    site.take(order(1).replace("Diner", "Inn").replace(">3<", ">4<"));
    site.write("other/1.xml", order(1));
    site.ok("run --once");
    let marks: Vec<_> = site.orders().iter().map(|order| picked(order, "/state /warnings/0")).collect();
    assert_eq!(
        json!(marks),
        json!([
            ["queued", null],
            ["held", "possible-duplicate"],
            ["queued", null],
            ["queued", "possible-duplicate"]
        ])
    );
    assert!(site.ok("show 2").out.contains("seq 1"));
}

#[test]
fn names_that_differ_only_in_unicode_form_are_one_buyer() {
    let site = Site::new("");
    let from = |name: &str| order(1).replace("Harbour Diner", name);
    site.take(from("Cafe\u{301}"));
    assert_eq!(site.take(from("Caf\u{e9}"))["outcome"], "duplicate");
    assert_eq!(error_codes(&site.take(from("Caf\u{e9}").replace(">3<", ">4<"))), ["conflict"]);
}

#[test]
fn a_number_comes_round_again_but_each_years_order_keeps_it() {
    let site = Site::new("[[source]]\nname = 'default'\nreuse_ids_after = '300d'");
    let in_year = |year: &str| order(1).replace("2024", year);
    for year in ["2024", "2025", "2026"] {
        assert_eq!(site.take(in_year(year))["outcome"], "accepted");
    }
    assert_eq!(site.take(in_year("2025") + " ")["outcome"], "duplicate");
    let edited = site.take(in_year("2025").replace(">3<", ">4<"));
    assert!(edited["findings"][0]["message"].as_str().unwrap().contains("as seq 2"), "{edited}");
}

#[test]
fn any_number_of_bad_orders_keep_no_sound_one_out_of_a_partial_file() {
    let site = Site::new("");
    let refused = site.take(feed((1..=150).map(without_address).chain([order(151)])));
    assert_eq!(refused["findings"][1]["message"], "No ship address (in order \"2\")");
    assert_eq!(site.ids(), [0; 0]);
    site.call("replay 1 --partial").exits(1);
    assert_eq!(site.ids(), [151]);

    site.configure("[[source]]\nname = 'default'\npartial = true");
    let record = site.take(feed([order(151).replace(">3<", ">4<"), order(152)]));
    assert_eq!((error_codes(&record), &record["orders"]), (vec!["conflict"], &json!([2])));
    site.take(feed([order(153)]).replace("</orders>", "<oder><orderDetail/></oder></orders>"));
    assert_eq!(site.ids(), [151, 152], "a fault of the whole file let an order in");
}

#[test]
fn an_edited_order_in_a_rolling_export_is_a_change_once() {
    let site = Site::new(&format!("{APPLY}resends = 'change'\n{PACK}"));
    let edited = || order(1).replace(">3<", ">4<");
    site.take(feed([order(1)]));
    site.take(feed([edited(), order(2)]));
    site.take(feed([edited(), order(2), order(3)]));
    site.take(feed([order(1), order(2)]));
    assert_eq!(site.outcomes(), ["accepted", "accepted", "accepted", "duplicate"]);
    assert_eq!(picked(&site.orders()[0], "/revision /details/0/quantity"), json!([2, "4"]));

    site.take(feed([order(2).replace(">3<", ">5<"), without_address(4)]));
    assert_eq!(site.orders()[1]["revision"], 1, "a file that was refused whole changed an order");
}

#[test]
fn a_changed_order_is_a_twin_too_and_replacing_a_twin_keeps_it_held() {
    let site = Site::new(APPLY);
    site.take(order(1));
    site.take(crate::changes::change(1, 1, 20));
    let twin = order(1).replace(">3<", ">20<").replace("Diner", "Diner Ltd");
    site.take(&twin);
    site.take(twin.replace("</order>", "<note>Ring</note></order>"));
    site.ok("replay 4 --replace");
    assert_eq!(site.states(), ["queued", "cancelled", "held"]);
}
