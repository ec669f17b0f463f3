//! Formats, mappings and rules, as an operator meets them.

use std::fs;

use serde_json::{Value, json};

use crate::site::*;

pub const UBL: &str = "sample-orders/valid/hotel-ubl.xml";
pub const CXML: &str = "sample-orders/valid/school-cxml.xml";
pub const OPENTRANS: &str = "tests/documents/opentrans.xml";
pub const ORDER_X: &str = "tests/documents/order-x.xml";

pub fn document(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

#[track_caller]
pub fn edited(path: &str, old: &str, new: &str) -> String {
    assert!(document(path).contains(old), "{path} lacks {old}");
    document(path).replace(old, new)
}

/// An order's header and its first line.
fn gist(report: &Value) -> String {
    let (order, line) = (&report["orders"][0], &report["orders"][0]["details"][0]);
    let header = ["id", "order_date", "customer_name", "customer_id", "ship_address", "currency"]
        .map(|key| &order[key]);
    let line = ["item_name", "sku", "quantity", "unit", "unit_price", "ship_address"].map(|key| &line[key]);
    header.iter().chain(&line).map(|value| value.as_str().unwrap_or("-")).collect::<Vec<_>>().join(" | ")
}

#[test]
fn the_standard_formats_are_read_with_no_settings_and_whatever_the_locale() {
    let site = Site::new("");
    for (path, wanted) in [
        (
            UBL,
            "PO-7731 | 2026-03-03 | Fjordkanten Hotell | NO-5521 | Sjøgata 14B, 8006 Bodø, NO | NOK | Linen napkin | NAP-40 | 5000 | EA | 0.42 | -",
        ),
        (
            CXML,
            "S-5090 | 2026-03-03 | Prairie School District | prairie-schools | Elm Creek School, Kitchen, 400 School Road, Elm Creek, NE 68836, US | USD | Lunch tray | TRAY-5 | 120 | EA | 3.10 | -",
        ),
        (
            OPENTRANS,
            "B-0042 | 2026-03-02 | Gasthof Zur Brücke | 77 | Küche, Ufer 3, 89073 Ulm, DE | EUR | - | 4000000000017 | 1.500 | KGM | 2.5 | Lagerhof 9, Neu-Ulm",
        ),
        (
            ORDER_X,
            "CMD-9 | 2026-03-02 | Bistrot du Quai | FR-3 | 2 quai Neuf, 44000 Nantes | EUR | Verre à eau | VER-25 | 48 | C62 | 1.5 | -",
        ),
    ] {
        for flags in ["", "--locale de-DE"] {
            let report = site.check(document(path), flags);
            assert_eq!((gist(&report).as_str(), &report["findings"]), (wanted, &json!([])));
        }
    }
}

#[test]
fn envelopes_and_lists_are_opened() {
    let site = Site::new("");
    let ubl = document(UBL).split_once("?>").unwrap().1.to_owned();
    assert_eq!(
        site.check(format!("<StandardBusinessDocument><Header/>{ubl}</StandardBusinessDocument>"), "")["format"],
        "ubl"
    );
    let list =
        format!("<ORDER_LIST>{}{}</ORDER_LIST>", document(OPENTRANS), edited(OPENTRANS, "B-0042", "B-0043"));
    assert_eq!(site.check(list, "")["orders"][1]["id"], "B-0043");
}

#[test]
fn a_lines_address_stands_for_the_order_but_a_buyers_never_does() {
    let site = Site::new("");
    let ubl = document(UBL);
    let delivery = &ubl[ubl.find("<cac:Delivery>").unwrap()..ubl.find("<cac:OrderLine>").unwrap()];
    assert_eq!(error_codes(&site.check(ubl.replace(delivery, ""), "")), ["no-ship-address"]);
    let order = &site
        .check(ubl.replace(delivery, "").replace("<cac:Price>", &format!("{delivery}<cac:Price>")), "")["orders"]
        [0];
    assert_eq!(
        json!([order["ship_to"]["street"], order["details"][0]["ship_address"]]),
        json!([["Sjøgata 14B"], "Sjøgata 14B, 8006 Bodø, NO"])
    );
}

#[test]
fn what_is_no_new_order_is_refused_as_what_it_is() {
    let site = Site::new("[[source]]\nname = 'a'\nchanges = 'reject'");
    let italian = "<cac:OrderDocumentReference><cbc:ID>1#2026-01-01#X#Cancelled</cbc:ID></cac:OrderDocumentReference><cac:Delivery>";
    for (content, what) in [
        (edited(UBL, "<Order ", "<Invoice ").replace("</Order>", "</Invoice>"), "a UBL Invoice"),
        (edited(UBL, ">false<", ">true<"), "a copy"),
        (edited(UBL, ">220<", ">348<"), "an order balance"),
        (edited(UBL, ">220<", ">221<"), "a blanket order"),
        (edited(UBL, "<cac:Delivery>", italian), "the cancellation"),
        (edited(CXML, "type=\"new\"", "type=\"update\""), "a change"),
        (edited(CXML, "type=\"new\"", "type=\"delete\""), "the cancellation"),
        (edited(CXML, "OrderRequest>", "ConfirmationRequest>"), "a cXML ConfirmationRequest"),
        ("<cXML><Header/><Message><PunchOutOrderMessage/></Message></cXML>".into(), "a punch-out cart"),
        (
            edited(OPENTRANS, "<ORDER ", "<ORDERRESPONSE ").replace("</ORDER>", "</ORDERRESPONSE>"),
            "an openTRANS ORDERRESPONSE",
        ),
        (edited(ORDER_X, ">220<", ">231<"), "a response"),
        (edited(ORDER_X, "<PurposeCode>9", "<PurposeCode>7"), "a duplicate"),
        ("<html/>".into(), "its root is <html>"),
    ] {
        let report = site.check(content, "");
        assert_eq!((error_codes(&report), &report["orders"]), (vec!["not-an-order"], &json!([])), "{what}");
        assert!(report["findings"][0]["message"].as_str().unwrap().contains(what), "{report}");
    }
}

#[test]
fn a_price_is_never_silently_wrong() {
    let site = Site::new("");
    assert_eq!(error_codes(&site.check(edited(UBL, ">100<", ">0<"), "")), ["bad-price"]);
    assert_eq!(
        error_codes(&site.check(edited(UBL, ">5000<", ">5,000<"), "--locale en-US")),
        ["ambiguous-number"]
    );
    let rounded = site.check(edited(UBL, ">100<", ">9<"), "");
    assert_eq!(
        json!([rounded["orders"][0]["details"][0]["unit_price"], rounded["orders"][0]["warnings"]]),
        json!(["4.6666666667", ["rounded", "total-differs"]])
    );
    let mixed = priced(1, "2.5").replace(">3<", ">1.200<");
    assert_eq!(error_codes(&site.check(mixed, "--locale de")), ["ambiguous-number"]);
}

#[test]
fn a_test_order_is_held_unless_its_source_says_otherwise() {
    for (setting, states) in [("hold", &["held"][..]), ("queue", &["queued"]), ("reject", &[])] {
        let site = Site::new(&format!("[[source]]\nname = 'a'\ntest_orders = '{setting}'"));
        site.send("a.xml", edited(CXML, "production", "test"));
        site.call("run --once").exits(i32::from(states.is_empty()));
        assert_eq!(
            (site.states(), &site.files()[0]["findings"][0]["code"]),
            (Vec::from_iter(states.iter().map(|&state| state.into())), &json!("test-order"))
        );
    }
}

#[test]
fn a_shared_secret_is_never_shown() {
    let site = Site::new("[intake]\nunfinished_after = '0s'");
    let one_line = document(CXML).replace('\n', "");
    let with_secret = |secret: &str| one_line.replace("sample-secret", secret);
    site.send("1.xml", with_secret("hunter2").replace("</Credential>      <UserAgent>", "</Wrong>"));
    site.send("2.xml", with_secret("&hunter2;"));
    site.send("3.xml", with_secret("<hunter2>"));
    site.send("4.xml", with_secret("hunter2").split("</SharedSecret>").next().unwrap());
    site.send("5.xml", with_secret("hunter2"));
    let commands =
        ["run --once", "files --json", "files 1", "files 2", "files 3", "files 4", "export", "show 1"];
    let mut shown: String =
        commands.iter().map(|words| site.call(words)).map(|ran| ran.out + &ran.said).collect();
    shown.extend((1..=4).map(|file| site.read(&format!("orderdrop-data/rejected/{file}.xml.errors.txt"))));
    assert!(shown.contains("<SharedSecret>•••") && !shown.contains("hunter2"), "{shown}");
}

#[test]
fn a_mapping_reads_a_format_of_ones_own_and_a_wrong_one_is_pointed_at() {
    let site = Site::new("[[source]]\nname = 'a'\nmappings = 'own.toml'");
    let (mapping, sample) = ("config/examples/purchase-order.toml", "config/examples/purchase-order.xml");
    site.write("own.toml", document(mapping));
    let wanted = "4471 | 2026-03-02 | Tidewater Canteen | C-19 | Tidewater Canteen, gate 2, 31 Dock Street, HU1 3DZ Hull | GBP | Cup lid | LID-8 | 2000 | - | 0.0185 | -";
    assert_eq!(gist(&site.check(document(sample), "")), wanted);
    assert_eq!(error_codes(&site.check(edited(sample, "\"order\"", "\"quote\""), "")), ["not-an-order"]);
    assert_eq!(
        error_codes(&site.check(edited(sample, "<price>3.20", "<price>1</price><price>3.20"), "")),
        ["repeated-field"]
    );
    site.write("sap.toml", document("config/examples/sap-orders05.toml"));
    assert_eq!(site.check(order(1), "--mapping sap.toml")["format"], "native");
    site.write("wrong.toml", edited(mapping, "quantity =", "quantiy ="));
    assert!(
        site.call("check --mapping wrong.toml checked.xml")
            .exits(2)
            .said
            .contains("wrong.toml:40:1: unknown key \"quantiy\"; did you mean `quantity`?")
    );
}

#[test]
fn a_source_has_its_own_chain_with_the_operators_rules() {
    let site = Site::new(
        "[[rule]]\nname = 'known-sku'\nmessage = 'We do not sell this'\nrequire = { field = 'sku', in_file = 'skus.txt' }\n\
         [[rule]]\nname = 'small-abroad'\nseverity = 'warning'\nwhen = { field = 'country', is_not = ['NO', 'SE'] }\nrequire = { field = 'total', at_least = 500 }\n\
         [[source]]\nname = 'all'\n\
         [[source]]\nname = 'pickup'\ndir = 'pickup'\nrules = ['ship-address', 'order-id']\nseverity = { ship-address = 'warning' }",
    );
    site.write("skus.txt", "\u{feff}# what we sell\r\nnap-40\r\n");
    assert_eq!(site.check(document(UBL), "--source all")["findings"], json!([]));
    let findings = site.check(document(CXML), "--source all")["findings"].clone();
    let gists: Vec<_> = findings
        .as_array()
        .unwrap()
        .iter()
        .map(|found| json!([found["severity"], found["code"], found["line"]]))
        .collect();
    assert_eq!(gists, [json!(["warning", "small-abroad", 16]), json!(["error", "known-sku", 36])]);
    assert_eq!(findings[1]["message"], "We do not sell this (Lunch tray)");
    let pickup = site.check(without_address(1), "--source pickup");
    assert_eq!(
        json!([pickup["outcome"], pickup["findings"][0]["code"]]),
        json!(["valid", "no-ship-address"])
    );
}
