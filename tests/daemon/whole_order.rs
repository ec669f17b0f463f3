//! Delivery dates, notes, places and money, from every format to every way out.

use std::fs;

use serde_json::{Value, json};

use crate::formats::{CXML, OPENTRANS, ORDER_X, UBL, document, edited};
use crate::site::*;

const UBL_QUANTITY: &str = "<cbc:Quantity unitCode=\"EA\">5000</cbc:Quantity>";

fn with(id: u32, more: &str) -> String {
    order(id).replace("</order>", &format!("{more}</order>"))
}

fn all_codes(report: &Value) -> Vec<&str> {
    report["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

#[test]
fn every_format_gives_its_days_notes_and_line_ids() {
    let site = Site::new("");
    let native = with(1, "<deliveryDate>2026-03-04</deliveryDate><note>Ring</note>")
        .replace("<itemName>", "<lineId>A</lineId><itemName>");
    for (content, wanted) in [
        (native, json!(["2026-03-04", "2026-03-04", null, ["Ring"], "A"])),
        (document(UBL), json!(["2026-03-10", "2026-03-12", null, ["Before 07:00, at the back door"], "1"])),
        (document(CXML), json!([null, null, "2026-03-16", ["Closed on Fridays"], "1"])),
        (document(OPENTRANS), json!(["2026-03-05", "2026-03-06", null, ["Gekühlt liefern"], "10"])),
        (document(ORDER_X), json!(["2026-03-09", "2026-03-09", null, ["Fragile"], "1"])),
    ] {
        let order = &site.check(content, "")["orders"][0];
        let pointers = "/delivery/from /delivery/by /details/0/delivery/by /notes /details/0/line_id";
        assert_eq!(picked(order, pointers), wanted);
    }
}

#[test]
fn the_new_fields_reach_every_way_out_and_the_printed_order_keeps_its_form() {
    let site = Site::new("");
    site.send("hotel.xml", document(UBL));
    assert_eq!(
        site.ok("run --once").out,
        "Order on 2026-03-03 by Fjordkanten Hotell for:\n  5000 Linen napkin(s)\n"
    );
    for way_out in ["show 1", "export --format csv", "export --format xml", "export", "claim"] {
        let out = site.ok(way_out).out;
        for value in ["2026-03-12", "at the back door", "Housekeeping", "Spring refit", "White"] {
            assert!(out.contains(value), "`{way_out}` lacks {value}: {out}");
        }
    }
}

#[test]
fn a_resend_with_another_day_or_note_is_no_duplicate() {
    let site = Site::new("");
    site.send("1.xml", with(1, "<deliveryDate>2026-03-04</deliveryDate>"));
    site.ok("run --once");
    site.send("2.xml", with(1, "<deliveryDate>2026-03-05</deliveryDate><note>do not ship</note>"));
    site.call("run --once").exits(1);
    let report = site.ok("files 2").out;
    assert!(report.contains("2026-03-05") && report.contains("do not ship"), "{report}");
}

#[test]
fn a_mended_table_makes_no_resend_look_new() {
    let site = Site::new("[[source]]\nname = 'chain'\nplaces = 'places.csv'");
    let coded = order(1).replace("<shipAddress>12 Harbour Road</shipAddress>", "<shipTo code='7'/>");
    for (street, resend) in [("1 Old Road", ""), ("2 New Road", ""), ("3 Third Road", "<!-- again -->")] {
        site.write("places.csv", format!("code,street\n7,{street}\n"));
        site.send("order.xml", coded.clone() + resend);
        site.ok("run --once");
    }
    assert_eq!(site.outcomes(), ["accepted", "duplicate", "duplicate"]);
    assert_eq!(site.orders()[0]["ship_address"], "1 Old Road");
}

#[test]
fn a_place_given_by_its_code_is_looked_up_and_nothing_stands_in_for_it() {
    let site = Site::new("[[source]]\nname = 'chain'\nplaces = 'places.csv'\nship_to_buyer = true");
    site.write(
        "places.csv",
        "\u{feff}CODE;Name;Street;City;Postcode;Country\r\n;;;;;\r\n007;Shop 7;1 High St;Hull;HU1 3DZ;GB\r\n",
    );
    let to = |code: &str| {
        let delivery = format!(
            "<cac:Delivery><cac:DeliveryLocation><cbc:ID>{code}</cbc:ID></cac:DeliveryLocation></cac:Delivery>"
        );
        site.check(edited(UBL, UBL_QUANTITY, &(UBL_QUANTITY.to_owned() + &delivery)), "")
    };
    assert_eq!(to("007")["orders"][0]["details"][0]["ship_address"], "Shop 7, 1 High St, Hull HU1 3DZ, GB");
    let refused = to("7");
    assert_eq!(error_codes(&refused), ["unknown-place"]);
    assert!(refused["findings"][0]["message"].as_str().unwrap().contains("\"7\""));
}

#[test]
fn tables_give_a_buyer_and_our_sku_and_a_wrong_row_is_named() {
    let site = Site::new("[[source]]\nname = 'chain'\ncustomers = 'customers.csv'\nitems = 'items.csv'");
    site.write("customers.csv", "id,name,street\nc-1,Corner Shop,4 Mill Lane\n");
    site.write("items.csv", "code,sku\n0042,CUP-8\n");
    let bare = "<order id='1' customerId='C-1' orderDate='2026-03-02'><orderDetail buyerSku='0042' quantity='1'/></order>";
    let order = &site.check(bare, "")["orders"][0];
    assert_eq!(
        picked(order, "/customer_name /ship_address /details/0/sku /details/0/buyer_sku"),
        json!(["Corner Shop", "Corner Shop, 4 Mill Lane", "CUP-8", "0042"])
    );
    site.write("items.csv", "code,sku\n0042,CUP-8\n0043,\n");
    let said = site.call("config check").exits(2).said;
    assert!(said.contains("items.csv") && said.contains("line 3"), "{said}");
}

#[test]
fn the_buyers_address_serves_only_if_the_source_says_so() {
    let nowhere = document(UBL).replace("cac:DeliveryLocation", "cac:Other");
    assert_eq!(error_codes(&Site::new("").check(&nowhere, "")), ["no-ship-address"]);
    let report = Site::new("[[source]]\nname = 'a'\nship_to_buyer = true").check(&nowhere, "");
    assert_eq!(report["orders"][0]["ship_address"], "Fjordkanten Hotell, Postboks 40, Bergen");
}

#[test]
fn split_lines_and_the_parts_of_a_set_are_counted_once() {
    let site = Site::new("");
    let split = |first: u32| {
        let delivery = |quantity, day| {
            format!(
                "<cac:Delivery><cbc:Quantity>{quantity}</cbc:Quantity><cbc:LatestDeliveryDate>{day}</cbc:LatestDeliveryDate></cac:Delivery>"
            )
        };
        let deliveries = delivery(first, "2026-04-01") + &delivery(4000, "2026-05-01");
        site.check(edited(UBL, UBL_QUANTITY, &(UBL_QUANTITY.to_owned() + &deliveries)), "")
    };
    let pointers =
        "/total /details/0/quantity /details/1/quantity /details/1/line_id /details/1/delivery/by /warnings";
    assert_eq!(
        picked(&split(1000)["orders"][0], pointers),
        json!(["2100.00", "1000", "4000", "1", "2026-05-01", []])
    );
    assert_eq!(
        picked(&split(999)["orders"][0], pointers),
        json!(["2100.00", "5000", null, null, null, ["unread-value"]])
    );

    let part = "<cac:SubLineItem><cbc:ID>1a</cbc:ID><cbc:Quantity>2</cbc:Quantity><cac:Item><cbc:Name>Ring</cbc:Name></cac:Item></cac:SubLineItem>";
    let set = site.check(edited(UBL, "</cac:LineItem>", &format!("{part}</cac:LineItem>")), "");
    assert_eq!(
        picked(&set["orders"][0], "/total /details/0/parts/0/item_name /details/1"),
        json!(["2100.00", "Ring", null])
    );
}

#[test]
fn money_that_does_not_add_up_is_a_warning_that_a_stage_can_hold_on() {
    let site = Site::new(
        "[[stage]]\nname = 'check'\nkind = 'wait'\nwhen = { field = 'warning', is = ['total-differs', 'currency-differs', 'unit-differs'] }",
    );
    let discount = "1900.00</cbc:LineExtensionAmount><cac:AllowanceCharge><cbc:ChargeIndicator>false</cbc:ChargeIndicator><cbc:Amount>200</cbc:Amount></cac:AllowanceCharge>";
    let cases = [
        ("2100.00", "2100.01", json!(["done", []])),
        ("2100.00</cbc:LineExtensionAmount>", discount, json!(["done", []])),
        ("2100.00", "1900.00", json!(["held", ["total-differs"]])),
        ("\"NOK\">42", "\"EUR\">42", json!(["held", ["currency-differs"]])),
        ("\"EA\">100", "\"KGM\">100", json!(["held", ["unit-differs"]])),
    ];
    for (index, (old, new, wanted)) in cases.into_iter().enumerate() {
        site.send("order.xml", edited(UBL, old, new).replace("PO-7731", &index.to_string()));
        site.ok("run --once");
        assert_eq!(picked(&site.orders()[index], "/state /warnings"), wanted, "{new}");
    }
}

#[test]
fn a_later_field_that_cannot_be_read_keeps_the_senders_words_and_refuses_nothing() {
    let report = Site::new("").check(with(1, "<deliveryDate>as soon as possible</deliveryDate>"), "");
    assert_eq!(all_codes(&report), ["unread-value"]);
    assert_eq!(report["orders"][0]["extra"], json!({"unread delivery_date": "as soon as possible"}));
}

#[test]
fn an_attachment_comes_from_the_stored_file_and_is_never_fetched() {
    let site = Site::new("");
    let attachments = "<attachment name='plan.txt'><content>QmFjayBkb29y</content></attachment><attachment url='http://127.0.0.1:9/plan'/>";
    site.send("order.xml", with(1, attachments));
    site.ok("run --once");
    assert_eq!(site.ok("show 1 --attachment 1").out, "Back door");
    for missing in [2, 3] {
        site.call(&format!("show 1 --attachment {missing}")).exits(5);
    }
}

#[test]
fn a_mapping_tells_what_it_did() {
    let site = Site::new("");
    let mapping = fs::read_to_string(project_file("config/examples/purchase-order.toml")).unwrap();
    let purchase = document("config/examples/purchase-order.xml");
    site.write("right.toml", &mapping);
    let order = &site.check(&purchase, "--mapping right.toml")["orders"][0];
    assert_eq!(picked(order, "/delivery/by /details/0/extra/colour"), json!(["2026-03-09", "black"]));

    site.write("mistyped.toml", mapping.replace("price/@per", "price/@pre"));
    let explained = site.ok("check --explain --mapping mistyped.toml checked.xml").out;
    for words in
        ["path-selects-nothing", "price/@pre", "Tidewater Canteen", "extra.colour", "Left unread", "@per"]
    {
        assert!(explained.contains(words), "{words} is not in {explained}");
    }
    let refused = site.check(purchase.replace("count=\"6\"", "count=\"six\""), "--mapping right.toml");
    assert!(refused["findings"].to_string().contains("took it from @count"), "{refused}");

    let foreign = site.check("<Order><Head><No>1</No></Head><Rows><Row/></Rows></Order>", "");
    assert!(foreign["findings"].to_string().contains("describe that in a mapping"), "{foreign}");
}

#[test]
fn a_gtin_finds_its_row_at_any_length_and_no_other_code_does() {
    let site = Site::new("[[source]]\nname = 'default'\nitems = 'items.csv'");
    site.write("items.csv", "code,sku\n4000001000005,CUP-8\n");
    for (id, element, sku) in [(1, "gtin", "CUP-8"), (2, "buyerSku", "04000001000005")] {
        site.take(
            order(id).replace("<quantity>", &format!("<{element}>04000001000005</{element}><quantity>")),
        );
        assert_eq!(site.orders().last().unwrap()["details"][0]["sku"], sku);
    }
}
