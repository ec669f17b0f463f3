//! Places, sets and deliveries that senders give in odd ways. None may go wrong without a finding.

use serde_json::{Value, json};

use crate::formats::{OPENTRANS, UBL, edited};
use crate::site::*;

const UBL_QUANTITY: &str = "<cbc:Quantity unitCode=\"EA\">5000</cbc:Quantity>";

/// Each line is its attributes, its unit price, and what else is in it.
fn cxml(lines: &[(&str, &str, &str)]) -> String {
    let line = |(attributes, price, more): &(&str, &str, &str)| {
        format!(
            "<ItemOut {attributes}><ItemID><SupplierPartID>CUP</SupplierPartID></ItemID>\
             <ItemDetail><UnitPrice><Money>{price}</Money></UnitPrice></ItemDetail>{more}</ItemOut>"
        )
    };
    format!(
        "<cXML payloadID='1'><Request><OrderRequest><OrderRequestHeader orderID='1' orderDate='2026-03-02'>\
         <Total><Money>1</Money></Total>\
         <ShipTo><Address><Name>Plant</Name><PostalAddress><Street>1 Main St</Street></PostalAddress></Address></ShipTo>\
         </OrderRequestHeader>{}</OrderRequest></Request></cXML>",
        lines.iter().map(line).collect::<String>()
    )
}

fn ubl_line_with(deliveries: &str) -> String {
    edited(UBL, UBL_QUANTITY, &format!("{UBL_QUANTITY}{deliveries}"))
}

fn first_order(document: String, pointers: &str) -> Value {
    let report = Site::new("").check(document, "");
    assert!(error_codes(&report).is_empty(), "{report}");
    picked(&report["orders"][0], pointers)
}

#[test]
fn no_address_stands_in_for_a_code_wherever_the_code_is() {
    let lines_own =
        "<SHIPMENT_PARTIES_REFERENCE><DELIVERY_IDREF>78</DELIVERY_IDREF></SHIPMENT_PARTIES_REFERENCE>";
    let by_reference = edited(OPENTRANS, lines_own, "").replace("<DELIVERY_IDREF>77", "<DELIVERY_IDREF>ST9");
    let by_endpoint = "<cac:Delivery><cac:DeliveryParty><cbc:EndpointID>ST9</cbc:EndpointID></cac:DeliveryParty></cac:Delivery>";
    let part = (
        "lineNumber='2' parentLineNumber='1' quantity='1'",
        "0",
        "<ShipTo><Address addressID='ST9'/></ShipTo>",
    );
    for (document, refusal, place) in [
        (by_reference, "no-ship-address", "/ship_address"),
        (ubl_line_with(by_endpoint), "unknown-place", "/details/0/ship_address"),
        (
            cxml(&[("lineNumber='1' quantity='1'", "5", ""), part]),
            "unknown-place",
            "/details/0/parts/0/ship_address",
        ),
    ] {
        let refused = Site::new("").check(&document, "");
        assert_eq!(error_codes(&refused), [refusal]);
        assert!(refused["findings"].to_string().contains("ST9"), "{refused}");

        let site = Site::new("[[source]]\nname = 'chain'\nplaces = 'places.csv'");
        site.write("places.csv", "code,street\nST9,9 Mill Lane\n");
        assert_eq!(picked(&site.check(&document, "")["orders"][0], place), json!(["9 Mill Lane"]));
    }
}

#[test]
fn a_second_place_by_code_or_by_name_is_a_warning() {
    let at = |place: &str| {
        format!("<cac:Delivery><cac:DeliveryLocation>{place}</cac:DeliveryLocation></cac:Delivery>")
    };
    let party =
        |party: &str| format!("<cac:Delivery><cac:DeliveryParty>{party}</cac:DeliveryParty></cac:Delivery>");
    let mill_lane =
        at("<cbc:ID>ST1</cbc:ID><cac:Address><cbc:StreetName>Mill Lane</cbc:StreetName></cac:Address>");
    for (deliveries, warnings) in [
        (mill_lane.clone() + &at("<cbc:ID>ST9</cbc:ID>"), json!(["several-addresses"])),
        (at("<cbc:ID>ST9</cbc:ID>") + &mill_lane, json!(["several-addresses"])),
        (mill_lane.clone() + &at("<cbc:ID>ST1</cbc:ID>"), json!([])),
        (at("<cbc:Name>Store in Hamburg</cbc:Name>"), json!(["several-addresses"])),
        (at("<cbc:Name>FJORDKANTEN HOTELL</cbc:Name>"), json!([])),
        (party("<cac:Contact><cbc:Name>Ida</cbc:Name></cac:Contact>"), json!([])),
        (
            party(
                "<cbc:EndpointID>7</cbc:EndpointID><cac:PartyName><cbc:Name>Fjordkanten Hotell</cbc:Name></cac:PartyName>",
            ),
            json!([]),
        ),
    ] {
        assert_eq!(first_order(ubl_line_with(&deliveries), "/warnings")[0], warnings, "{deliveries}");
    }
}

#[test]
fn forecasts_and_deliveries_that_do_not_add_up_are_kept_in_words() {
    let firm = "<ScheduleLine quantity='4'><ShipTo><Address addressID='ST1'><PostalAddress><City>Hull</City></PostalAddress></Address></ShipTo></ScheduleLine>";
    let forecast =
        "<ScheduleLine quantity='6' requestedDeliveryDate='2026-04-10' commitmentCode='forecast'/>";
    assert_eq!(
        first_order(
            cxml(&[("quantity='12'", "1", &format!("{firm}{forecast}"))]),
            "/warnings /details/0/extra"
        ),
        json!([["unread-value"], {"unread split": "4 to Hull + 6 (forecast) by 2026-04-10"}])
    );

    let announced = ("quantity='6'", "1", forecast);
    assert_eq!(
        first_order(cxml(&[announced, ("quantity='2'", "1", "")]), "/total /extra/forecast"),
        json!(["2.00", "CUP: 6 by 2026-04-10"])
    );
    let refused = Site::new("").check(cxml(&[announced]), "");
    assert_eq!(error_codes(&refused), ["no-items"]);
    assert!(refused["findings"][0]["help"].as_str().unwrap().contains("forecasts"));
}

#[test]
fn a_part_finds_its_set_or_is_a_warning() {
    for (set, price, parent, wanted) in [
        ("lineNumber='00001' quantity='1'", "30", "1", json!(["30.00", []])),
        ("lineNumber='1' quantity='1'", "30", "9", json!(["50.00", ["unread-value"]])),
        ("lineNumber='1' quantity='1'", "30", "0", json!(["50.00", []])),
        ("lineNumber='1' quantity='3'", "0", "1", json!(["20.0000000001", ["rounded"]])),
    ] {
        let part = format!("lineNumber='2' quantity='2' parentLineNumber='{parent}'");
        assert_eq!(first_order(cxml(&[(set, price, ""), (&part, "10", "")]), "/total /warnings"), wanted);
    }
}

#[test]
fn an_export_gains_no_warning_from_a_total_that_its_format_does_not_check() {
    let site = Site::new("");
    site.take(cxml(&[("quantity='2'", "10", "")]));
    let read_back = site.check(site.ok("export --format xml").out, "");
    assert_eq!(picked(&read_back, "/findings /orders/0/stated/net /orders/0/warnings"), json!([[], "1", []]));
}

#[test]
fn a_resend_stays_a_duplicate_although_its_file_would_be_refused_today() {
    let site = Site::new("[[source]]\nname = 'chain'\nplaces = 'places.csv'");
    let sent = cxml(&[("quantity='2'", "10", "<ShipTo><Address addressID='ST9'/></ShipTo>")]);
    site.write("places.csv", "code,street\nST9,9 Mill Lane\n");
    site.take(&sent);
    site.write("places.csv", "code,street\nST1,1 High St\n");

    let again = site.take(sent.replace("payloadID='1'", "payloadID='2'"));
    assert_eq!(picked(&again, "/outcome /orders"), json!(["duplicate", [1]]));
    for (old, new) in [("quantity='2'", "quantity='3'"), ("ST9", "ST8"), ("orderID='1'", "orderID='2'")] {
        assert_eq!(error_codes(&site.take(sent.replace(old, new))), ["unknown-place"], "{new}");
    }
}

#[test]
fn a_resend_with_a_value_that_can_no_longer_be_read_is_no_duplicate() {
    let site = Site::new("[[source]]\nname = 'a'\nlocale = 'en-US'");
    site.take(priced(1, "1,250"));
    site.configure("[[source]]\nname = 'a'");
    assert_eq!(error_codes(&site.take(priced(1, "9,250"))), ["ambiguous-number"]);
}

#[test]
fn a_part_may_name_its_sets_place_by_the_code_alone() {
    let spelled_out =
        "<ShipTo><Address addressID='S7'><PostalAddress><City>Hull</City></PostalAddress></Address></ShipTo>";
    let part = ("quantity='1' parentLineNumber='1'", "0", "<ShipTo><Address addressID='S7'/></ShipTo>");
    let document = cxml(&[("quantity='1' lineNumber='1'", "5", spelled_out), part]);
    assert_eq!(first_order(document, "/details/0/parts/0/ship_address"), json!(["Hull"]));
}
