//! What a sender means by a test, an update or a remark is understood.

use serde_json::json;

use crate::answers::{after, answering_site, collect_one, peppol, peppol_change};
use crate::formats::document;
use crate::manual::read;
use crate::shipments::{RESERVE, cups_and_lids, with_data, work};
use crate::site::*;

fn school() -> String {
    read("sample-orders/valid/school-cxml.xml")
}

fn update(version: u32, quantity: u32) -> String {
    let kind = format!("type=\"update\" orderVersion=\"{version}\"");
    school().replace("type=\"new\"", &kind).replace("\"120\"", &format!("\"{quantity}\""))
}

fn as_test(document: &str) -> String {
    document.replace("\"production\"", "\"test\"")
}

#[test]
fn an_update_mends_a_refused_order_once_and_keeps_its_number() {
    let site = Site::new("");
    site.take(school().replace("\"120\"", "\"0\""));
    let outcomes =
        [update(3, 30), update(3, 30) + " ", update(2, 20)].map(|text| site.take(text)["outcome"].clone());
    assert_eq!(outcomes, ["accepted", "duplicate", "rejected"]);
    let [order] = site.orders().try_into().unwrap();
    assert_eq!(picked(&order, "/state /details/0/quantity /pending_change"), json!(["queued", "30", null]));
    assert!(!site.files()[0]["resolution"].is_null());
}

#[test]
fn an_update_whose_order_never_came_can_be_queued_as_that_order() {
    let site = Site::new("");
    let file = site.take(update(2, 20));
    assert!(file["findings"][0]["help"].as_str().unwrap().contains("replay 1 --as-new"));
    site.ok("replay 1 --as-new");
    let [order] = site.orders().try_into().unwrap();
    assert_eq!(picked(&order, "/details/0/quantity /pending_change"), json!(["20", null]));
}

#[test]
fn tests_and_real_orders_never_meet_even_after_pruning() {
    let site = Site::new("");
    site.take(school().replace("\"120\"", "\"0\""));
    site.take(as_test(&school()));
    assert!(site.files()[0]["resolution"].is_null(), "a test has mended a real order");
    site.ok("cancel 1");
    site.ok("erase 1");
    assert_eq!(site.take(school())["outcome"], "accepted");
    assert_eq!(error_codes(&site.take(as_test(&update(2, 5)))), ["too-late"]);
    assert_eq!(site.states(), ["queued"]);
    assert_eq!(site.take(update(2, 7))["outcome"], "accepted");
}

#[test]
fn an_opentrans_order_that_asks_to_be_stopped_is_no_test_apart() {
    let site = Site::new("");
    let stop = "<ORDER_HEADER><CONTROL_INFO><STOP_AUTOMATIC_PROCESSING>Look</STOP_AUTOMATIC_PROCESSING></CONTROL_INFO>";
    site.take(document("tests/documents/opentrans.xml").replace("<ORDER_HEADER>", stop));
    assert_eq!(error_codes(&site.take(document("tests/documents/opentrans.xml"))), ["conflict"]);
}

#[test]
fn change_after_change_leaves_an_amended_address_and_asks_before_undoing_a_quantity() {
    let site = Site::new("[[source]]\nname = 'default'\nchanges = 'apply'");
    site.take(cups_and_lids(10, 50, None));
    with_data(&site, "amend 1", &json!({"ship_address": "9 New Road"})).exits(0);
    for number in 1..=2 {
        site.take(cups_and_lids(10 + number, 50, Some(number)));
    }
    let mut order = site.orders().remove(0);
    assert_eq!(
        picked(&order, "/ship_address /details/0/quantity /pending_change"),
        json!(["9 New Road", "12", null])
    );

    order["details"][1]["quantity"] = "40".into();
    with_data(&site, "amend 1", &json!({"details": order["details"]})).exits(0);
    site.take(cups_and_lids(13, 50, Some(3)));
    let change = &site.orders()[0]["pending_change"];
    let doubt = r#"it undoes an amendment: quantity of line 20 was "50" and is now "40""#;
    assert_eq!(picked(change, "/doubts /total"), json!([[doubt], "126.00"]));
    assert!(site.ok("change list").out.contains("The total was 104.00 and would be 126.00"));
}

#[test]
fn a_buyer_who_changes_its_finished_order_to_our_promise_is_told_yes() {
    let site = answering_site(RESERVE);
    site.take(peppol());
    work(&site, "reserve", json!({"lines": [{"line_id": "10", "quantity": 25}]}));
    let response = collect_one(&site);
    assert_eq!(after(&response, "<cbc:MaximumBackorderQuantity>"), ["0"]);

    assert_eq!(site.take(peppol_change(25))["outcome"], "accepted");
    let response = collect_one(&site);
    assert_eq!(after(&response, "<cbc:OrderResponseCode>"), ["AP"]);
    assert_eq!(after(&response, "<cac:OrderChangeDocumentReference><cbc:ID>"), ["C-1"]);
    assert_eq!(
        error_codes(&site.take(peppol_change(26).replace("NumberID>1<", "NumberID>2<"))),
        ["too-late"]
    );
}

#[test]
fn a_declined_cxml_change_is_untold() {
    let site = answering_site("");
    site.take(school());
    site.take(update(2, 7));
    site.ok("change decline 1");
    site.ok("run --once");
    assert_eq!(site.orders()[0]["untold"][0]["what"], "change-declined");
}

#[test]
fn what_a_driver_needs_is_read_in_each_standard_and_a_person_can_be_the_buyer() {
    let site = Site::new("");
    for (path, before, remark) in [
        ("tests/documents/opentrans.xml", "<c:ZIP>", "<c:ADDRESS_REMARKS>Gate 3</c:ADDRESS_REMARKS>"),
        ("tests/documents/peppol.xml", "<cac:Address>", "<cbc:Description>Gate 3</cbc:Description>"),
        (
            "sample-orders/valid/school-cxml.xml",
            "</ShipTo>",
            "<TransportInformation><ShippingInstructions><Description>Gate 3</Description></ShippingInstructions></TransportInformation>",
        ),
        ("tests/documents/order-x.xml", "</ShipToTradeParty>", "<Description>Gate 3</Description>"),
    ] {
        let report = site.check(document(path).replacen(before, &format!("{remark}{before}"), 1), "");
        assert_eq!(report["orders"][0]["ship_to"]["notes"], json!(["Gate 3"]), "{path}");
    }
    let person = "<CONTACT_DETAILS><c:CONTACT_NAME>Berg</c:CONTACT_NAME><c:FIRST_NAME>Ines</c:FIRST_NAME></CONTACT_DETAILS>";
    let text = document("tests/documents/opentrans.xml")
        .replace("<c:NAME>Gasthof</c:NAME><c:NAME2>Zur Brücke</c:NAME2>", person);
    assert_eq!(
        picked(&site.check(text, ""), "/orders/0/customer_name /orders/0/customer_id"),
        json!(["Ines Berg", "77"])
    );
}
