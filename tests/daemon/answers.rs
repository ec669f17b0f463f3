//! What senders are told, and that it echoes their own ids.

use serde_json::json;

use crate::manual::read;
use crate::outbound::receiver_of_text;
use crate::site::*;

const SOURCE: &str = "[[source]]\nname = 'default'\noutbox = 'outbox'\n";
const CONFIRM: &str = "[[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'\n";
const PACK: &str = "[[stage]]\nname = 'pack'\nkind = 'worker'\n";

pub fn peppol() -> String {
    read("tests/documents/peppol.xml")
}

pub fn peppol_change(quantity: u32) -> String {
    let refers = "<cbc:ID>C-1</cbc:ID><cbc:SequenceNumberID>1</cbc:SequenceNumberID>\
                  <cac:OrderReference><cbc:ID>K-2204</cbc:ID></cac:OrderReference>";
    peppol()
        .replace("<Order ", "<OrderChange ")
        .replace("</Order>", "</OrderChange>")
        .replace("<cbc:ID>K-2204</cbc:ID>", refers)
        .replace(">40<", &format!(">{quantity}<"))
}

/// The text after each place where `start` stands, up to the next tag or quote.
pub fn after<'t>(text: &'t str, start: &str) -> Vec<&'t str> {
    text.split(start).skip(1).map(|rest| rest.split(['<', '"']).next().unwrap().trim()).collect()
}

pub fn answering_site(settings: &str) -> Site {
    let site = Site::new(&format!("{SOURCE}{settings}"));
    std::fs::create_dir(site.path("outbox")).unwrap();
    site
}

/// Takes the answers out of the outbox, as a partner would.
pub fn collect(site: &Site) -> Vec<String> {
    site.ok("run --once");
    let mut paths = files_below(&site.path("outbox"));
    paths.sort();
    let take = |path| {
        let text = std::fs::read_to_string(path).unwrap();
        std::fs::remove_file(path).unwrap();
        text
    };
    paths.iter().map(take).collect()
}

#[track_caller]
pub fn collect_one(site: &Site) -> String {
    let [answer] = collect(site).try_into().unwrap();
    answer
}

fn finish_packing(site: &Site, data: &serde_json::Value) {
    let claim = site.one("claim --stage pack");
    Ran::of(site.command("done").args([claim["token"].as_str().unwrap(), "--data", &data.to_string()]))
        .exits(0);
}

pub fn answer_to(content: &str, says: &str, data: serde_json::Value) -> String {
    let site = answering_site(&format!(
        "{PACK}[[stage]]\nname = 'tell'\nkind = 'answer'\nsays = '{says}'\nfrom = 'pack'"
    ));
    site.take(content);
    finish_packing(&site, &data);
    collect_one(&site)
}

#[test]
fn a_peppol_response_names_the_order_both_parties_and_every_line() {
    let data = json!({"lines": [{"line_id": "10", "quantity": 30, "delivery_date": "2026-04-01"}, {"line_id": "20", "quantity": 0}]});
    let answer = answer_to(&peppol(), "accepted", data);
    assert_eq!(after(&answer, "<cbc:OrderResponseCode>"), ["CA"]);
    assert_eq!(after(&answer, "<cac:OrderReference><cbc:ID>"), ["K-2204"]);
    assert_eq!(after(&answer, "<cbc:EndpointID schemeID=\"0088\">"), ["4000002000004", "4000001000005"]);
    assert_eq!(after(&answer, "<cbc:LineID>"), ["10", "20"]);
    assert_eq!(after(&answer, "<cbc:LineStatusCode>"), ["3", "7"]);
    assert_eq!(after(&answer, "<cbc:Quantity unitCode=\"EA\">"), ["30"]);
    assert_eq!(after(&answer, "<cbc:EndDate>"), ["2026-04-01"]);
    assert_eq!(after(&answer, "<cbc:Name>"), ["Cups &amp; saucers", "Teapot"]);
}

#[test]
fn each_despatch_advice_has_the_senders_line_ids_the_quantities_and_the_tracking_number() {
    for (content, line_id, quantity, wanted_ids) in [
        (peppol(), "<cbc:LineID>", "<cbc:DeliveredQuantity unitCode=\"EA\">", &["10", "20"][..]),
        (read("sample-orders/valid/school-cxml.xml"), "lineNumber=\"", " quantity=\"", &["1"]),
        (order(7), "<line id=\"", "<quantity>", &["1"]),
    ] {
        let data = json!({"lines": [{"line_id": wanted_ids[0], "quantity": 2}], "carrier": "A & B", "tracking": "1Z99"});
        let answer = answer_to(&content, "shipped", data);
        assert_eq!(after(&answer, line_id), wanted_ids, "{answer}");
        assert_eq!(after(&answer, quantity)[0], "2", "{answer}");
        assert!(answer.contains(">A &amp; B<") && answer.contains(">1Z99<"), "{answer}");
    }
}

#[test]
fn opentrans_and_order_x_are_answered_line_by_line() {
    for (path, line_id, quantity) in [
        ("tests/documents/opentrans.xml", "<LINE_ITEM_ID>", "<QUANTITY>"),
        (
            "tests/documents/order-x.xml",
            "<ram:BuyerOrderReferencedDocument><ram:LineID>",
            "<ram:AgreedQuantity",
        ),
    ] {
        let values = "answer_values = { buyer_id = 'B-1', supplier_id = 'S-1', seller_name = 'Galley' }\n";
        let site = answering_site(&format!("{values}{CONFIRM}"));
        site.take(read(path));
        let (answer, order) = (collect_one(&site), &site.orders()[0]);
        let mut ids: Vec<_> = order["details"]
            .as_array()
            .unwrap()
            .iter()
            .map(|line| line["line_id"].as_str().unwrap())
            .collect();
        ids.dedup();
        assert_eq!(after(&answer, line_id), ids, "{answer}");
        assert_eq!(answer.matches(quantity).count(), ids.len());
        assert!(answer.contains(&format!(">{}<", order["id"].as_str().unwrap())), "{answer}");
    }
}

#[test]
fn what_the_order_lacks_is_named_and_then_taken_from_the_settings() {
    let site = answering_site(CONFIRM);
    site.take(peppol().replace("4000002000004", ""));
    assert_eq!(site.states(), ["failed"]);
    assert!(site.ok("show 1").out.contains("answer_values.seller_endpoint"));

    site.configure(&format!("{SOURCE}answer_values.seller_endpoint = '0192:910000001'\n{CONFIRM}"));
    site.ok("retry 1");
    assert_eq!(after(&collect_one(&site), "<cbc:EndpointID schemeID=\"0192\">"), ["910000001"]);
}

#[test]
fn a_profile_that_wants_no_response_gets_none_and_history_says_why() {
    let site = answering_site(CONFIRM);
    site.take(peppol().replace("advanced_ordering", "order_only"));
    assert_eq!((collect(&site).len(), site.states()), (0, vec!["done".to_owned()]));
    assert!(site.ok("show 1").out.contains("order_only, wants no response"));
}

#[test]
fn a_change_is_confirmed_by_its_own_id_and_our_cancellation_is_told() {
    let site = answering_site(&format!("{CONFIRM}{PACK}"));
    site.take(peppol());
    assert_eq!(after(&collect_one(&site), "<cbc:OrderResponseCode>"), ["AP"]);

    site.take(peppol_change(50));
    site.ok("change accept 1");
    let answer = collect_one(&site);
    assert_eq!(after(&answer, "<cbc:OrderResponseCode>"), ["AP"]);
    assert_eq!(after(&answer, "<cac:OrderChangeDocumentReference><cbc:ID>"), ["C-1"]);

    site.ok("cancel 1");
    let answer = collect_one(&site);
    assert_eq!(after(&answer, "<cbc:OrderResponseCode>"), ["RE"]);
    assert!(!answer.contains("OrderChangeDocumentReference"), "{answer}");
    assert!(collect(&site).is_empty());
}

#[test]
fn a_change_that_is_declined_is_answered_with_a_refusal() {
    let site = answering_site(&format!("{CONFIRM}{PACK}"));
    site.take(peppol());
    collect(&site);
    site.one("claim --stage pack");
    site.take(peppol_change(50));
    site.ok("change decline 1");
    let answer = collect_one(&site);
    assert_eq!(after(&answer, "<cbc:OrderResponseCode>"), ["RE"]);
    assert_eq!(after(&answer, "<cac:OrderChangeDocumentReference><cbc:ID>"), ["C-1"]);
}

#[test]
fn an_order_that_is_replaced_before_its_confirmation_is_not_rejected() {
    let site = answering_site(&format!("{PACK}{CONFIRM}"));
    site.take(order(1));
    site.take(order(1).replace(">3<", ">4<"));
    site.ok("replay 2 --replace");
    assert_eq!((site.states(), collect(&site).len()), (vec!["cancelled".into(), "queued".into()], 0));
}

#[test]
fn a_cxml_confirmation_is_repeated_byte_for_byte_until_the_reply_itself_says_yes() {
    let status = |code: u16| format!("<cXML><Response><Status code='{code}' text='x'/></Response></cXML>");
    let mut replies = ["<html/>".into(), status(560), status(201)].into_iter();
    let (url, calls) = receiver_of_text(move |_| ("200 OK".into(), replies.next().unwrap()));
    let source = format!("[[source]]\nname = 'default'\nanswer_url = '{url}'\nanswer_secret_file = 'ours'\n");
    let site = Site::new(&format!("{source}{CONFIRM}retry = {{ first_delay = '1ms' }}"));
    site.write("ours", "s3cret&ours\n");
    site.send("po.xml", read("sample-orders/valid/school-cxml.xml"));
    let _daemon = site.start();
    site.await_states(&["done"]);

    let bodies: Vec<_> =
        calls.lock().unwrap().iter().map(|(_, body)| String::from_utf8(body.clone()).unwrap()).collect();
    assert_eq!(bodies, [&bodies[0]; 3].map(String::clone));
    assert_eq!(after(&bodies[0], "<Identity>"), ["galley-supplies", "prairie-schools", "galley-supplies"]);
    assert_eq!(after(&bodies[0], "<DocumentReference payloadID=\""), ["5090@buyer.example"]);
    assert_eq!(after(&bodies[0], "<SharedSecret>"), ["s3cret&amp;ours"]);
    assert!(!site.ok("show 1 --json").out.contains("s3cret"));
}

#[test]
fn a_kept_answer_is_on_the_page_without_its_secret() {
    let site = answering_site(&format!("answer_secret_file = 'ours'\n{CONFIRM}"));
    site.write("ours", "s3cret-of-ours");
    site.take(read("sample-orders/valid/school-cxml.xml"));
    assert!(collect_one(&site).contains("s3cret-of-ours"));
    let web = crate::web::Web::start(site);
    let id = web.get("orders/1")["answers"][0]["id"].as_str().unwrap().to_owned();
    assert!(web.ask("GET /orders/1", "").body.contains(&id));
    let kept = web.ask(&format!("GET /api/v1/answers/{id}"), "").body;
    assert!(kept.contains("ConfirmationRequest") && !kept.contains("s3cret"), "{kept}");
}

#[test]
fn an_outbox_in_a_drop_folder_is_refused() {
    let site = Site::new("[[source]]\nname = 'default'\ndir = 'in'\noutbox = 'in'");
    assert!(site.call("config check").exits(2).said.contains("outbox"));
}

#[test]
fn the_example_templates_write_a_senders_text_as_text() {
    let hostile = order(1).replace("Harbour Diner", "=A; \"B\" {{ 1 + 1 }}");
    let render = |name: &str| {
        let path = project_file(&format!("config/examples/{name}"));
        let site = Site::new(&format!(
            "[[stage]]\nname = 'out'\nkind = 'folder'\ndir = 'outbox'\ntemplate = {path:?}"
        ));
        site.take(&hostile);
        collect_one(&site)
    };
    let written: serde_json::Value = serde_json::from_str(&render("warehouse-order.json")).unwrap();
    assert_eq!(picked(&written, "/recipient /items/0/count"), json!(["=A; \"B\" {{ 1 + 1 }}", 3]));
    assert_eq!(
        render("pick-rows.csv").lines().nth(1),
        Some("1;\"'=A; \"\"B\"\" {{ 1 + 1 }}\";;Paper cups;3;12 Harbour Road")
    );
}

#[test]
fn a_webhook_posts_its_template_and_a_wrong_name_is_found_beforehand() {
    let (url, calls) = receiver_of_text(|_| ("200 OK".into(), String::new()));
    let site =
        Site::new(&format!("[[stage]]\nname = 'wms'\nkind = 'webhook'\nurl = '{url}'\ntemplate = 'wms.xml'"));
    site.write("wms.xml", "<job>\n{{ order.customer_nam }}</job>");
    let complaint = site.call("config check").exits(2).said;
    assert!(complaint.contains("wms.xml:2") && complaint.contains("`customer_name`"), "{complaint}");

    site.write("wms.xml", "<job>{{ order.customer_name }}</job>");
    site.take(order(1));
    let calls = calls.lock().unwrap();
    assert_eq!(calls[0].1, b"<job>Harbour Diner</job>");
    assert!(calls[0].0["content-type"].to_str().unwrap().starts_with("text/xml"));
}

#[test]
fn pruning_an_order_takes_its_answers_along() {
    let site = answering_site(&format!("receipts = true\n{CONFIRM}"));
    site.take(order(1));
    assert_eq!(collect(&site).len(), 2);
    let id = site.one("show 1 --json")["answers"][0]["id"].as_str().unwrap().to_owned();
    site.ok("prune --older-than 0s");
    assert_eq!(crate::web::Web::start(site).ask(&format!("GET /api/v1/answers/{id}"), "").status, 404);
}

const ADVISE: &str = "[[stage]]\nname = 'tell'\nkind = 'answer'\nsays = 'shipped'\nfrom = 'pack'\n";

#[test]
fn what_was_not_confirmed_is_not_advised_and_a_second_advice_replaces_the_first() {
    let stock = "[[stage]]\nname = 'stock'\nkind = 'wait'\n";
    let last = "[[stage]]\nname = 'invoice'\nkind = 'wait'\n";
    let site = answering_site(&format!("{stock}{CONFIRM}from = 'stock'\n{PACK}{ADVISE}{last}"));
    site.take(read("sample-orders/valid/school-cxml.xml"));
    site.ok(r#"resume 1 --data {"lines":[{"line_id":1,"quantity":70}]}"#);
    assert_eq!(after(&collect_one(&site), " quantity=\""), ["120", "70", "50"]);

    finish_packing(&site, &json!({"carrier": "X"}));
    let first = collect_one(&site);
    assert_eq!(after(&first, " quantity=\""), ["70"]);
    site.ok("back 1");
    let second = collect_one(&site);
    assert_eq!(after(&second, "operation=\""), ["update"]);
    assert_eq!(after(&second, "<DocumentReference payloadID=\"")[0], after(&first, "payloadID=\"")[0]);
}

#[test]
fn an_amendment_is_still_told_after_the_sender_has_changed_another_line() {
    let site = answering_site(&format!("{CONFIRM}{PACK}"));
    site.take(peppol());
    collect(&site);
    let mut lines = site.orders()[0]["details"].clone();
    lines[1]["quantity"] = "2".into();
    Ran::of(site.command("amend 1 --data").arg(json!({"details": lines}).to_string())).exits(0);
    collect(&site);

    let change = peppol_change(50);
    site.take(format!("{}</OrderChange>", change.rsplit_once("<cac:OrderLine>").unwrap().0));
    site.ok("change accept 1");
    let answer = collect_one(&site);
    assert_eq!(after(&answer, "<cbc:LineStatusCode>"), ["5", "3"]);
    assert_eq!(after(&answer, "<cbc:Quantity unitCode=\"EA\">"), ["50", "2"]);
}

#[test]
fn a_change_that_comes_too_late_is_declined() {
    let site = answering_site(CONFIRM);
    site.take(peppol());
    collect(&site);
    site.take(peppol_change(50));
    assert_eq!(after(&collect_one(&site), "<cbc:OrderResponseCode>"), ["RE"]);
}

#[test]
fn a_resend_that_comes_too_late_is_declined() {
    let site = answering_site("resends = 'change'\n[[stage]]\nname = 'ship'\nkind = 'folder'\ndir = 'out'");
    site.take(order(1));
    assert_eq!(error_codes(&site.take(order(1).replace(">3<", ">30<"))), ["too-late"]);
    assert!(collect_one(&site).contains("change-declined"));
}

/// Line 1 is a set of two, whose part is line 2. Line 3 has these ControlKeys.
fn cxml_with_a_set(keys: &str) -> String {
    let school = read("sample-orders/valid/school-cxml.xml");
    let item = |number: u32, quantity: u32, more: &str, keys: &str| {
        format!(
            "<ItemOut lineNumber='{number}' quantity='{quantity}' requestedDeliveryDate='2091-03-0{number}' {more}>\
             <ItemID><SupplierPartID>P{number}</SupplierPartID></ItemID><ItemDetail><UnitOfMeasure>EA</UnitOfMeasure></ItemDetail>{keys}</ItemOut>"
        )
    };
    let items = [
        item(1, 2, "itemType='composite'", ""),
        item(2, 12, "parentLineNumber='1'", ""),
        item(3, 5, "", &format!("<ControlKeys><{keys} value='notAllowed'/></ControlKeys>")),
    ];
    let (head, tail) =
        (school.split_once("<ItemOut").unwrap().0, school.rsplit_once("</ItemOut>").unwrap().1);
    [head, &items.concat(), tail].concat()
}

#[test]
fn cxml_answers_name_the_parts_of_a_set_and_leave_out_a_line_that_forbids_them() {
    let half = json!({"lines": [{"line_id": "1", "quantity": 1}]});
    let confirmation = answer_to(&cxml_with_a_set("OCInstruction"), "accepted", half.clone());
    assert_eq!(after(&confirmation, " lineNumber=\""), ["1", "2"]);
    assert_eq!(after(&confirmation, "type=\"reject\" quantity=\""), ["1", "6"]);
    let notice = answer_to(&cxml_with_a_set("ASNInstruction"), "shipped", half);
    assert_eq!(
        (after(&notice, " quantity=\""), after(&notice, "parentLineNumber=\"")),
        (vec!["1", "6"], vec!["1"])
    );
    assert_eq!(after(&notice, "deliveryDate=\""), ["2091-03-01T12:00:00+00:00"]);
}

#[test]
fn an_order_that_is_cancelled_before_its_confirmation_is_rejected_with_a_reason() {
    let site = answering_site(&format!("{PACK}{CONFIRM}"));
    site.take(read("sample-orders/valid/school-cxml.xml"));
    site.ok("cancel 1");
    let answer = collect_one(&site);
    assert!(
        answer.contains("type=\"reject\"") && answer.contains("has been cancelled by the supplier"),
        "{answer}"
    );
}

#[test]
fn refusing_all_of_a_changed_peppol_order_cites_no_change() {
    let site = answering_site(&format!("{PACK}{CONFIRM}from = 'pack'"));
    site.take(peppol());
    site.take(peppol_change(20));
    site.ok("change accept 1");
    finish_packing(
        &site,
        &json!({"lines": [{"line_id": "10", "quantity": 0}, {"line_id": "20", "quantity": 0}]}),
    );
    let answer = collect_one(&site);
    assert!(answer.contains(">RE<") && !answer.contains("OrderChangeDocumentReference"), "{answer}");
}

#[test]
fn order_x_repeats_the_buyers_address_and_accepts_no_line_of_a_declined_change() {
    let address = "<PostalTradeAddress><CityName>Lyon</CityName><CountryID>FR</CountryID></PostalTradeAddress></BuyerTradeParty>";
    let placed = read("tests/documents/order-x.xml").replace("</BuyerTradeParty>", address);
    let site = answering_site(&format!("answer_values = {{ seller_name = 'Us' }}\n{CONFIRM}{PACK}"));
    site.take(&placed);
    let confirmation = collect_one(&site);
    assert_eq!(
        [after(&confirmation, "<ram:CityName>"), after(&confirmation, "<ram:LineStatusCode>")],
        [["Lyon"], ["5"]]
    );
    site.take(placed.replace(">220<", ">230<").replace(">48<", ">60<"));
    site.ok("change decline 1");
    assert_eq!(after(&collect_one(&site), "<ram:LineStatusCode>"), ["6"]);
}

#[test]
fn a_peppol_advice_says_where_the_goods_go_and_a_ship_notice_has_the_orders_carrier() {
    let advice = answer_to(&peppol(), "shipped", json!({}));
    assert_eq!(
        [after(&advice, "<cbc:StreetName>"), after(&advice, "<cbc:PostalZone>")],
        [["Uferweg 3"], ["88131"]]
    );
    let carrier = "<CarrierIdentifier domain='companyName'>Swift</CarrierIdentifier></ShipTo>";
    let notice = answer_to(
        &read("sample-orders/valid/school-cxml.xml").replace("</ShipTo>", carrier),
        "shipped",
        json!({}),
    );
    assert_eq!(after(&notice, "\"companyName\">"), ["Swift"]);
}

#[test]
fn a_source_can_have_its_peppol_answers_in_an_envelope() {
    let site = answering_site(&format!(
        "answer_values = {{ envelope = 'peppol', seller_country = 'DE' }}\n{CONFIRM}"
    ));
    site.take(peppol());
    let response = collect_one(&site);
    assert_eq!(after(&response, "upis\">"), ["0088:4000002000004", "0088:4000001000005"]);
    assert_eq!(after(&response, "PROCESSID</Type><InstanceIdentifier>"), after(&response, "<cbc:ProfileID>"));
    assert!(response.trim_end().ends_with("</OrderResponse>\n</StandardBusinessDocument>"), "{response}");
}
