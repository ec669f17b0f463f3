//! Senders' changes and cancellations, and operators' amendments.

use serde_json::{Value, json};

use crate::formats::{CXML, OPENTRANS, ORDER_X, UBL, document, edited};
use crate::site::*;
use crate::web::Web;

pub const APPLY: &str = "[[source]]\nname = 'default'\nchanges = 'apply'\n";
/// Each attempt leaves a line in `trail`: what it did, the seq, the key of the work, and the quantity.
pub const RESERVE: &str = r#"
[[stage]]
name = "reserve"
kind = "command"
run = ["sh", "-c", '''echo "do $ORDERDROP_SEQ $ORDERDROP_KEY $(grep -o '"quantity":"[0-9]*' | tr -dc 0-9)" >> trail''']
undo = { kind = "command", run = ["sh", "-c", '''echo "undo $ORDERDROP_SEQ $ORDERDROP_UNDOES $(grep -o '"quantity":"[0-9]*' | tr -dc 0-9)" >> trail'''] }
"#;
pub const PACK: &str = "[[stage]]\nname = 'pack'\nkind = 'wait'\n";
const UBL_CANCELLATION: &str = "sample-orders/changes/hotel-cancellation-ubl.xml";

pub fn change(id: u32, sequence: u32, quantity: u32) -> String {
    let renamed = order(id).replace("<order ", &format!("<orderChange sequence='{sequence}' "));
    renamed.replace("</order>", "</orderChange>").replace(">3<", &format!(">{quantity}<"))
}

pub fn cancellation(id: u32) -> String {
    format!("<orderCancellation id='{id}' customerName='Harbour Diner'/>")
}

/// For the hotel's order.
pub fn ubl_change(sequence: u32, status: &str, quantity: u32) -> String {
    let head = format!("<cbc:SequenceNumberID>{sequence}</cbc:SequenceNumberID><cac:OrderReference>");
    let line = format!(
        "<cac:OrderLine><cac:LineItem><cbc:ID>1</cbc:ID><cbc:LineStatusCode>{status}</cbc:LineStatusCode>\
         <cbc:Quantity>{quantity}</cbc:Quantity></cac:LineItem></cac:OrderLine></OrderChange>"
    );
    let change = document(UBL_CANCELLATION)
        .replace("OrderCancellation", "OrderChange")
        .replace("The refit is put off", "");
    change.replace("<cac:OrderReference>", &head).replace("</OrderChange>", &line)
}

pub fn trail(site: &Site) -> Vec<Vec<String>> {
    site.read("trail").lines().map(|line| line.split(' ').map(String::from).collect()).collect()
}

fn gist(site: &Site) -> Value {
    picked(&site.orders()[0], "/state /revision /details/0/quantity /pending_change/kind")
}

#[test]
fn a_change_holds_its_order_until_a_person_decides() {
    let site = Site::new("");
    site.take(document("sample-orders/valid/diner.xml"));
    let record = site.take(document("sample-orders/changes/diner-change.xml"));
    assert_eq!(picked(&record, "/outcome /orders"), json!(["accepted", [1]]));
    assert_eq!(gist(&site), json!(["held", 1, "3", "change"]));
    assert_eq!(site.status()["pending_changes"], 1);
    assert!(site.ok("change list").out.contains("quantity of item 1 was \"3\" and is now \"30\""));
    site.call("claim").exits(4);
    for refused in ["resume 1", "amend 1 --data {}", "change accept 1 --file 1"] {
        site.call(refused).exits(5);
    }

    site.ok("change accept 1 --file 2");
    assert_eq!(gist(&site), json!(["queued", 2, "30", null]));
    assert_eq!(site.status()["pending_changes"], 0);
    assert_eq!(
        picked(&site.one("show 1 --json"), "/revisions/0/file_id /revisions/1/file_id"),
        json!([1, 2])
    );
    assert_eq!(site.one("show 1 --revision 1 --json")["details"][0]["quantity"], "3");
    site.call("change accept 1").exits(5);
}

#[test]
fn each_standard_changes_and_cancels_its_order() {
    let italian = |id: &str, kind: &str| {
        let reference = format!(
            "<cac:OrderDocumentReference><cbc:ID>{id}#2026-03-03#NO-5521#{kind}</cbc:ID></cac:OrderDocumentReference><cac:Delivery>"
        );
        document(UBL).replace("PO-7731", kind).replace("<cac:Delivery>", &reference)
    };
    let cxml = |kind: &str| edited(CXML, "type=\"new\"", &format!("type='{kind}' orderVersion='2'"));
    let difference =
        edited(OPENTRANS, "</ORDER_ID>", "</ORDER_ID><ORDERCHANGE_SEQUENCE_ID>1</ORDERCHANGE_SEQUENCE_ID>")
            .replace("<ORDER ", "<ORDERCHANGE ")
            .replace("</ORDER>", "</ORDERCHANGE>")
            .replace("ORDER_HEADER", "ORDERCHANGE_HEADER")
            .replace("ORDER_INFO", "ORDERCHANGE_INFO")
            .replace("ORDER_ITEM_LIST", "ORDERCHANGE_ITEM_LIST");
    for (original, change, wanted, cancellation) in [
        (UBL, ubl_change(1, "3", 7), json!(["queued", 2, "7", null]), Some(document(UBL_CANCELLATION))),
        (
            UBL,
            italian("PO-7731", "Revised").replace("5000", "7"),
            json!(["queued", 2, "7", null]),
            Some(italian("Revised", "Cancelled")),
        ),
        (
            CXML,
            cxml("update").replace("\"120\"", "\"7\""),
            json!(["queued", 2, "7", null]),
            Some(cxml("delete")),
        ),
        (OPENTRANS, difference.replace("1.500", "-1"), json!(["queued", 2, "0.500", null]), None),
        (OPENTRANS, difference.clone(), json!(["held", 1, "1.500", "change"]), None),
        (
            ORDER_X,
            edited(ORDER_X, ">220<", ">230<").replace(">48<", ">7<"),
            json!(["held", 1, "48", "change"]),
            None,
        ),
    ] {
        let site = Site::new(APPLY);
        site.take(document(original));
        assert_eq!(site.check(&change, "")["changes"][0]["order_id"], site.orders()[0]["id"]);
        assert_eq!(site.take(&change)["outcome"], "accepted", "{change}");
        assert_eq!(site.take(change + "\n")["outcome"], "duplicate");
        assert_eq!(gist(&site), wanted);
        if let Some(cancellation) = cancellation {
            site.take(cancellation);
            assert_eq!(site.states(), ["cancelled"]);
        }
    }
}

#[test]
fn a_users_mapping_reads_changes_too() {
    let site = Site::new(&format!("{APPLY}mappings = 'own.toml'"));
    site.write("own.toml", document("config/examples/purchase-order.toml"));
    let purchase = "config/examples/purchase-order.xml";
    site.take(document(purchase));
    site.take(edited(purchase, "kind=\"order\"", "kind='amended' issue='2'").replace("2000", "7"));
    assert_eq!(gist(&site), json!(["queued", 2, "7", null]));
    site.take(edited(purchase, "kind=\"order\"", "kind='withdrawn'"));
    assert_eq!(site.states(), ["cancelled"]);
}

#[test]
fn a_change_reaches_no_other_buyers_order_and_must_pass_the_rules() {
    let site = Site::new(APPLY);
    site.take(document(UBL));
    assert_eq!(error_codes(&site.take(edited(UBL_CANCELLATION, "NO-5521", "NO-1"))), ["unknown-order"]);
    assert_eq!(error_codes(&site.take(ubl_change(1, "2", 5000))), ["no-items"]);
    assert_eq!(gist(&site), json!(["queued", 1, "5000", null]));
    assert_eq!(site.one("show 1 --json")["refused_files"][0]["file_id"], 3);
}

#[test]
fn one_cancellation_stops_the_orders_that_it_can_and_waits_for_the_others() {
    let site = Site::new(&format!("{APPLY}{RESERVE}{PACK}"));
    site.take(document(UBL));
    let second = "</cac:OrderReference><cac:OrderReference><cbc:ID>PO-2</cbc:ID></cac:OrderReference>";
    let record = site.take(edited(UBL_CANCELLATION, "</cac:OrderReference>", second));
    assert_eq!((error_codes(&record), &record["orders"]), (vec!["unknown-order"], &json!([1])));
    site.take(edited(UBL, "PO-7731", "PO-2"));
    assert_eq!(site.states(), ["cancelled"; 2]);
    assert!(
        trail(&site).iter().all(|line| line[1] == "1"),
        "a stage ran for an order that was cancelled beforehand"
    );
    assert_eq!(site.status()["open_rejections"], 0);
}

#[test]
fn an_order_and_its_changes_may_come_in_one_batch_in_any_order() {
    let site = Site::new(APPLY);
    for (name, content) in
        [change(1, 2, 20), order(1), change(1, 1, 10), order(2), change(2, 1, 10), order(3)]
            .iter()
            .enumerate()
    {
        site.send(format!("{name}.xml"), content);
    }
    site.call("run --once").exits(1);
    let quantities: Vec<_> =
        site.orders().iter().map(|order| order["details"][0]["quantity"].clone()).collect();
    assert_eq!(quantities, ["20", "10", "3"]);
    assert_eq!(error_codes(&site.files()[2]), ["stale-change"]);
    assert_eq!((site.waiting(), site.shelved("archive").len(), site.shelved("rejected").len()), (0, 4, 2));
}

#[test]
fn the_undo_gets_the_order_as_it_was_and_going_back_to_it_is_new_work() {
    let site = Site::new(&format!("{APPLY}{RESERVE}{PACK}"));
    for content in [order(1), change(1, 1, 7), change(1, 2, 3)] {
        site.take(content);
    }
    let trail = trail(&site);
    let steps: Vec<_> = trail.iter().map(|line| format!("{} {}", line[0], line[3])).collect();
    assert_eq!(steps, ["do 3", "undo 3", "do 7", "undo 7", "do 3"]);
    assert!(
        trail[0][2] == trail[1][2] && trail[2][2] == trail[3][2] && trail[0][2] != trail[4][2],
        "{trail:?}"
    );
}

#[test]
fn what_cannot_be_undone_goes_to_a_person_who_is_told_so() {
    let site = Site::new(&format!("{APPLY}[[stage]]\nname = 'erp'\nkind = 'folder'\ndir = 'out'\n{PACK}"));
    site.take(order(1));
    site.take(cancellation(1));
    assert_eq!(site.orders()[0]["pending_change"]["cannot_undo"], json!(["erp"]));
    assert!(site.ok("change accept 1").said.contains("erp has passed the order on and has no undo"));
    assert_eq!(site.states(), ["cancelled"]);
    assert_eq!(error_codes(&site.take(change(1, 1, 7))), ["too-late"]);
}

#[test]
fn an_order_that_finishes_while_its_cancellation_waits_says_that_it_was_too_late() {
    let site = Site::new("");
    site.take(order(1));
    let token = site.one("claim")["token"].as_str().unwrap().to_owned();
    site.take(cancellation(1));
    site.ok(&format!("done {token}"));
    assert_eq!(gist(&site), json!(["done", 1, "3", null]));
    assert_eq!(error_codes(&site.files()[1]), ["too-late"]);
    assert!(site.call("change accept 1").exits(5).said.contains("too-late"));
    site.ok("prune --older-than 0s");
    assert!(site.ok("change list").out.contains("too late"));
    site.ok("change decline 1");
    assert_eq!(site.status()["pending_changes"], 0);
}

#[test]
fn a_cancelled_order_can_be_brought_back_under_new_keys() {
    let site = Site::new(&format!("{RESERVE}{PACK}"));
    site.take(order(1));
    site.ok("cancel 1");
    assert!(site.ok("replay 1").out.contains("duplicate"));
    site.ok("run --once");
    site.ok("replay 1 --replace");
    site.ok("run --once");
    assert_eq!(site.states(), ["cancelled", "held"]);
    assert_ne!(trail(&site)[0][2], trail(&site)[2][2]);
}

#[test]
fn a_report_names_only_remedies_that_work() {
    let site = Site::new(PACK);
    site.take(order(1));
    let help =
        |quantity: &str| site.take(order(1).replace(">3<", quantity))["findings"][0]["help"].to_string();
    assert!(help(">4<").contains("--replace"));
    assert!(site.ok("show 1").out.starts_with("File 2 was refused"));
    site.ok("resume 1");
    assert!(!help(">5<").contains("--replace"));
    site.call("replay 3 --replace").exits(1);
    site.ok("replay 3 --as-new");
    assert_eq!(site.states(), ["done", "held"]);
}

#[test]
fn two_people_who_amend_at_once_do_not_overwrite_each_other() {
    let site = Site::new("");
    site.take(order(1));
    let web = Web::start(site);
    let amend = |data: Value, revision: Value| {
        web.post("orders/1/amend", &json!({"data": data, "revision": revision}).to_string())
    };
    amend(json!({"ship_address": "9 New Road"}), 1.into()).json(200);
    amend(json!({"ship_address": "2 Old Road"}), 1.into()).json(409);
    amend(json!({"details": []}), Value::Null).json(400);
    let amended = amend(json!({"notes": ["Ring"]}), Value::Null).json(200);
    assert_eq!(picked(&amended, "/revision /ship_address /notes"), json!([3, "9 New Road", ["Ring"]]));
    assert_eq!(web.get("orders/1/revisions/1")["ship_address"], "12 Harbour Road");

    let mut whole = web.get("orders?id=1")["orders"][0].clone();
    whole["details"][0]["quantity"] = "8".into();
    assert_eq!(amend(whole.clone(), Value::Null).json(200)["details"][0]["quantity"], "8");
    amend(whole, Value::Null).json(409);

    web.post("files?name=again.xml", &(order(1) + " ")).json(200);
    web.post("files?name=stop.xml", &cancellation(1)).json(201);
    assert!(web.ask("GET /metrics", "").body.contains("orderdrop_pending_changes 1"));
    assert_eq!(web.get("changes")["orders"][0]["seq"], 1);
    assert_eq!(web.post("orders/1/change/accept", "").json(200)["state"], "cancelled");
}

#[test]
fn declining_a_cancellation_brings_back_the_change_that_it_hid() {
    let site = Site::new("");
    for content in [order(1), change(1, 1, 30), cancellation(1)] {
        site.take(content);
    }
    site.ok("change decline 1");
    assert_eq!(gist(&site), json!(["held", 1, "3", "change"]));
    site.ok("change accept 1");
    assert_eq!(gist(&site), json!(["queued", 2, "30", null]));
}

#[test]
fn where_ids_are_used_again_a_change_goes_by_its_date_and_a_cancellation_to_a_person() {
    let site = Site::new(&format!("{APPLY}reuse_ids_after = '300d'"));
    let next_year = |content: String| content.replace("2024", "2025");
    for content in [order(1), next_year(change(1, 1, 20)), next_year(order(1)), change(1, 1, 10)] {
        site.take(content);
    }
    let quantities: Vec<_> =
        site.orders().iter().map(|order| order["details"][0]["quantity"].clone()).collect();
    assert_eq!(quantities, ["10", "20"]);

    for content in [order(2), cancellation(2), next_year(order(2)), cancellation(2)] {
        site.take(content);
    }
    assert_eq!(site.states()[2..], ["cancelled", "held"]);
}

#[test]
fn lines_on_the_old_day_follow_an_amended_one_and_a_day_that_would_move_none_is_refused() {
    let site = Site::new("");
    let on = |day: &str| {
        format!(
            "<orderDetail><sku>A</sku><quantity>1</quantity><deliveryDate>{day}</deliveryDate></orderDetail>"
        )
    };
    for (id, first) in [(1, "2091-03-01"), (2, "2091-03-02")] {
        site.take(format!(
            "<order id='{id}'><orderDate>2024-03-25</orderDate><customerName>A</customerName><shipAddress>B</shipAddress>\
             <deliveryDate>2091-03-01</deliveryDate>{}{}</order>",
            on(first),
            on("2091-06-01")
        ));
    }
    let amend = |seq| {
        site.call(&format!(r#"amend {seq} --data {{"delivery":{{"from":"2091-04-05","by":"2091-04-05"}}}}"#))
    };
    amend(1).exits(0);
    let order = &site.orders()[0];
    let day_of =
        |line: usize| order["details"][line]["delivery"]["by"].as_str().or(order["delivery"]["by"].as_str());
    assert_eq!([0, 1].map(day_of), [Some("2091-04-05"), Some("2091-06-01")]);
    assert!(amend(2).exits(2).said.contains("would move none"));
}
