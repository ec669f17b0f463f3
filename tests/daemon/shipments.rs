//! Short lines, parcels, substitutes, back orders and corrections, by the commands.

use serde_json::{Value, json};

use crate::answers::{after, answering_site, collect, collect_one};
use crate::manual::read;
use crate::site::*;
use crate::web::Web;

pub const RESERVE: &str = "[[stage]]\nname = 'reserve'\nkind = 'worker'\n\
                           [[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'\nfrom = 'reserve'\n";
pub const SHIP: &str = "[[stage]]\nname = 'pack'\nkind = 'worker'\npacks = true\n\
                        [[stage]]\nname = 'advise'\nkind = 'answer'\nsays = 'shipped'\nfrom = 'pack'\n\
                        [[stage]]\nname = 'rest'\nkind = 'backorder'\n";
pub const CANCELLATION: &str =
    "<orderCancellation id='1'><customerName>Diner</customerName></orderCancellation>";

/// Order 1, or with a `sequence` a change to it. Line 10 is cups, and line 20 is lids.
pub fn cups_and_lids(cups: u32, lids: u32, sequence: Option<u32>) -> String {
    let line = |id, sku, quantity| {
        format!(
            "<orderDetail><lineId>{id}</lineId><sku>{sku}</sku><quantity>{quantity}</quantity><unitPrice>2.00</unitPrice></orderDetail>"
        )
    };
    let (root, number) =
        sequence.map_or(("order", String::new()), |number| ("orderChange", format!(" sequence='{number}'")));
    format!(
        "<{root} id='1'{number}><orderDate>2024-03-25</orderDate><customerName>Diner</customerName><shipAddress>1 Quay</shipAddress>\
         <contact><name>Ines Berg</name></contact>{}{}</{root}>",
        line(10, "CUP", cups),
        line(20, "LID", lids)
    )
}

pub fn with_data(site: &Site, words: &str, data: &Value) -> Ran {
    Ran::of(site.command(words).args(["--data", &data.to_string()]))
}

fn claim(site: &Site, stage: &str) -> String {
    site.one(&format!("claim --stage {stage}"))["token"].as_str().unwrap().into()
}

pub fn work(site: &Site, stage: &str, data: Value) {
    with_data(site, &format!("done {}", claim(site, stage)), &data).exits(0);
}

fn lids(quantity: u32) -> Value {
    json!({"lines": [{"line_id": "20", "quantity": quantity}]})
}

/// 30 of 50 lids have been shipped and advised, and order 2 has the rest.
fn after_a_short_day() -> Site {
    let site = answering_site(SHIP);
    site.take(cups_and_lids(10, 50, None));
    work(&site, "pack", lids(30));
    assert_eq!(after(&collect_one(&site), "<outstanding>"), ["20"]);
    site
}

fn seqs(site: &Site, filter: &str) -> Value {
    site.ok(&format!("list --json {filter}")).records().iter().map(|order| order["seq"].clone()).collect()
}

#[test]
fn a_back_order_can_be_short_again_and_each_advice_adds_to_the_last() {
    let site = after_a_short_day();
    assert_eq!(site.take(cups_and_lids(10, 50, None) + "\n")["outcome"], "duplicate");
    let mut keys = Vec::new();
    // With nothing packed, the next back order says just what this one did.
    for (seq, packed, advised) in [(2, 0, vec![]), (3, 15, vec!["15"]), (4, 5, vec!["5"])] {
        site.ok(&format!("resume {seq}"));
        let claim = site.one("claim");
        keys.push(claim["key"].clone());
        with_data(&site, &format!("done {}", claim["token"].as_str().unwrap()), &lids(packed)).exits(0);
        let advices = collect(&site).concat();
        assert_eq!(after(&advices, "<quantity>"), advised);
        assert!(!advices.contains("replaces"));
    }
    assert_ne!(keys[0], keys[1]);
    assert_eq!(site.states(), ["done"; 4]);
    assert_eq!([seqs(&site, "--short"), seqs(&site, "--id 1")], [json!([1, 2, 3]), json!([1, 2, 3, 4])]);
    assert!(site.ok("export --format csv").out.contains("shipped_sku"));
}

#[test]
fn what_cannot_be_promised_now_is_told_as_outstanding_and_follows() {
    let site = answering_site(&format!("{RESERVE}{SHIP}restart_at = 'reserve'"));
    site.take(cups_and_lids(10, 50, None));
    work(
        &site,
        "reserve",
        json!({"lines": [{"line_id": "20", "quantity": 30, "sku": "LID-XL", "unit_price": "2.35"}]}),
    );
    let response = collect_one(&site);
    assert_eq!([after(&response, "<outstanding>"), after(&response, "substitute=\"")], [["20"], ["LID-XL"]]);
    work(&site, "pack", json!({}));
    collect_one(&site);
    assert_eq!(
        picked(&site.orders()[0], "/shipment/lines/1/sku /shipment/lines/1/shipped"),
        json!(["LID-XL", "30"])
    );
    assert_eq!(
        picked(&site.orders()[1], "/stage /details/0/sku /details/0/quantity"),
        json!(["reserve", "LID", "20"])
    );
}

#[test]
fn a_change_is_to_the_whole_order_and_alters_only_the_rest() {
    let site = after_a_short_day();
    assert_eq!(site.take(cups_and_lids(10, 60, Some(1)))["orders"], json!([2]));
    site.ok("change accept 2");
    assert_eq!(
        picked(&site.orders()[1], "/state /details/0/quantity /details/1"),
        json!(["held", "30", null])
    );
    assert_eq!(after(&collect_one(&site), "<quantity>"), ["10", "60"]);

    site.take(cups_and_lids(10, 25, Some(2)));
    assert_eq!(site.orders()[1]["pending_change"]["kind"], "cancellation");
    assert_eq!(site.one("change decline 2 --json")["pending_change"], json!(null));
    collect_one(&site);

    site.take(CANCELLATION);
    site.ok("change accept 2");
    assert_eq!(after(&collect_one(&site), "<quantity>"), ["10", "30"]);
}

#[test]
fn wrong_data_is_refused_while_the_claim_stands_and_fails_a_programs_step() {
    let site = answering_site(SHIP);
    site.take(cups_and_lids(10, 50, None));
    let done = format!("done {}", claim(&site, "pack"));
    for (data, why) in [
        (lids(500), "\"over\": true"),
        (json!({"Tracking": "1Z"}), "`tracking`"),
        (
            json!({"parcels": [{"lines": [{"line_id": "10", "quantity": 10}]}]}),
            "the parcels hold 0 of line \"20\"",
        ),
    ] {
        assert!(with_data(&site, &done, &data).exits(5).said.contains(why), "{data}");
    }
    site.ok(&format!("{done} --data {{\"tracking\":9400111899223344556677}}"));
    assert_eq!(
        [seqs(&site, "--search 9400111899223344556677"), seqs(&site, "--search berg")],
        [json!([1]), json!([1])]
    );

    let site = Site::new(
        "[[stage]]\nname = 'pack'\nkind = 'command'\npacks = true\nrun = ['echo', '{\"rest\": 1}']",
    );
    site.take(order(1));
    assert_eq!(picked(&site.orders()[0], "/state /shipment"), json!(["failed", null]));
}

#[test]
fn a_correction_replaces_the_advice_and_a_back_order_that_no_one_has_begun() {
    let site = after_a_short_day();
    with_data(&site, "shipment correct 1", &lids(25)).exits(0);
    with_data(&site, "shipment correct 1", &lids(25)).exits(0);
    let advice = collect_one(&site);
    assert_eq!((after(&advice, "replaces=\"").len(), after(&advice, "<outstanding>")), (1, vec!["25"]));
    assert_eq!(site.states(), ["done", "cancelled", "held"]);

    site.ok("resume 3");
    claim(&site, "pack");
    assert!(with_data(&site, "shipment correct 1", &lids(24)).exits(0).said.contains("stays as it is"));
    assert_eq!(site.states(), ["done", "cancelled", "active"]);
    with_data(&site, "shipment correct 3", &lids(1)).exits(5);
}

#[test]
fn a_senders_cancellation_is_answered_once_it_is_known_what_became_of_the_box() {
    for (decision, state, says) in
        [("cancel", "cancelled", "cancellation-accepted"), ("resume", "done", "cancellation-declined")]
    {
        let site = answering_site(SHIP);
        site.take(cups_and_lids(10, 50, None));
        let token = claim(&site, "pack");
        site.take(CANCELLATION);
        site.ok("change accept 1");
        site.ok(&format!("done {token}"));
        assert_eq!((collect(&site).len(), site.states()), (0, vec!["held".into()]));
        site.ok(&format!("{decision} 1"));
        assert_eq!(after(&collect(&site).concat(), "says=\""), [says]);
        assert_eq!(
            (site.states(), site.orders()[0]["shipment"].is_null()),
            (vec![state.into()], decision == "cancel")
        );
    }
}

#[test]
fn peppol_cannot_replace_an_advice_so_a_person_must_tell() {
    let site = answering_site(SHIP);
    site.take(read("tests/documents/peppol.xml"));
    work(&site, "pack", json!({"tracking": ["1Z1", "1Z2"]}));
    assert_eq!(
        after(&collect_one(&site), "<cac:TransportHandlingUnit><cbc:ID>"),
        ["1Z1", "1Z2", "1Z1", "1Z2"]
    );
    with_data(&site, "shipment correct 1", &json!({"tracking": "1Z3"})).exits(0);
    assert_eq!((collect(&site).len(), &site.orders()[0]["untold"][0]["what"]), (0, &json!("shipped")));
    site.ok("prune --older-than 0s");
    assert_eq!(seqs(&site, "--untold"), json!([1]));
    site.ok("told 1");
    assert_eq!((seqs(&site, "--untold"), &site.status()["untold"]), (json!([]), &json!(0)));
}

#[test]
fn an_order_and_its_back_order_are_cancelled_pruned_and_erased_together() {
    let site = answering_site(&format!("{SHIP}[[stage]]\nname = 'invoice'\nkind = 'worker'"));
    site.take(cups_and_lids(10, 50, None));
    work(&site, "pack", lids(30));
    collect_one(&site);
    assert!(site.call("back 1").exits(5).said.contains("has a back order"));
    site.ok("cancel 1");
    assert_eq!(after(&collect_one(&site), "<status>"), ["refused"]);
    assert_eq!(site.states(), ["cancelled"; 2]);
    assert!(site.ok("erase 2").out.contains("2 orders"));

    let site = after_a_short_day();
    site.ok("prune --older-than 0s");
    assert_eq!(site.states(), ["done", "held"]);
    site.ok("cancel 2");
    assert_eq!(after(&collect_one(&site), "<quantity>"), ["10", "30"]);
    site.ok("prune --older-than 0s");
    assert_eq!(site.orders().len(), 0);
}

#[test]
fn the_pick_list_adds_up_only_what_lies_on_one_shelf() {
    let web = Web::start(Site::new(""));
    let lines = [
        ("N/A", "Bolts", 11, ""),
        ("N/A", "Paint", 13, ""),
        ("HAT-1", "Hat", 17, "<extra name='size'>S</extra>"),
        ("HAT-1", "Hat", 19, "<extra name='size'>L</extra>"),
        ("CUP-8", "Cups", 20, ""),
        ("SET-1", "Set", 2, "<part><sku>CUP-8</sku><quantity>12</quantity></part>"),
    ];
    let line = |(sku, name, quantity, more): (&str, &str, u32, &str)| {
        format!(
            "<orderDetail><sku>{sku}</sku><itemName>{name}</itemName><quantity>{quantity}</quantity>{more}</orderDetail>"
        )
    };
    let head = "<orderDate>2024-03-25</orderDate><customerName>A</customerName><shipAddress>B</shipAddress>";
    web.post("files", &format!("<order id='1'>{head}{}</order>", lines.map(line).concat())).json(201);
    let page = web.ask("GET /pick-list?seq=1", "").body;
    assert_eq!(after(&page, "<b><data value=\""), ["32", "19", "17", "11", "13"]);
}
