//! The word that a file has arrived, and what has become of it.

use std::time::Duration;

use crate::answers::{after, answering_site, collect, collect_one, peppol, peppol_change};
use crate::manual::read;
use crate::outbound::receiver_of_text;
use crate::site::*;

fn in_envelope(id: &str, document: &str) -> String {
    format!(
        "<StandardBusinessDocument><StandardBusinessDocumentHeader><Sender><Identifier>0088:4000001000005</Identifier></Sender>\
         <Receiver><Identifier>0088:4000002000004</Identifier></Receiver>\
         <DocumentIdentification><InstanceIdentifier>{id}</InstanceIdentifier></DocumentIdentification>\
         </StandardBusinessDocumentHeader>{}</StandardBusinessDocument>",
        document.split_once("?>").unwrap().1
    )
}

#[test]
fn each_file_gets_one_receipt_and_a_receipt_gets_none() {
    let site = answering_site("receipts = true");
    let mut receipts = Vec::new();
    for content in [order(1), order(1), without_address(2), "{\\rtf1}".into()] {
        site.take(content);
        receipts.push(collect_one(&site));
    }
    assert_eq!(after(&receipts.concat(), "<outcome>"), ["accepted", "duplicate", "rejected", "rejected"]);
    assert_eq!(after(&receipts[2], "<orderId>"), ["2"]);
    assert!(receipts[2].contains("No ship address"), "{}", receipts[2]);
    assert!(!receipts.concat().contains(site.path("").to_str().unwrap()));

    site.take(&receipts[2]);
    assert!(collect(&site).is_empty());
}

#[test]
fn a_receipt_outlasts_a_kill_while_its_outbox_is_away() {
    let site = answering_site("receipts = true");
    std::fs::remove_dir(site.path("outbox")).unwrap();
    site.write("outbox", "no folder");
    let daemon = site.start();
    site.send("po.xml", order(1));
    site.drained();
    drop(daemon);
    std::fs::remove_file(site.path("outbox")).unwrap();
    std::fs::create_dir(site.path("outbox")).unwrap();
    let _daemon = site.start();
    until("the receipt is there", || {
        files_below(&site.path("outbox")).iter().any(|path| path.extension().is_some_and(|it| it == "xml"))
    });
}

#[test]
fn an_answer_is_told_by_the_id_that_it_quotes_and_not_by_its_name() {
    let site = answering_site("receipts = true");
    site.send(format!("receipt-1-od_{}.xml", "a".repeat(32)), "<hello/>");
    site.call("run --once");
    let receipt = collect_one(&site);
    let id = &receipt[receipt.find("od_").unwrap()..][..35];
    site.take(format!("<thanks for='{id}'/>"));
    assert_eq!(collect(&site), [""; 0]);
}

#[test]
fn a_program_that_answers_each_receipt_is_left_the_last_word() {
    let site = answering_site("receipts = true");
    let is_answered = |round: &u32| {
        site.take(format!("<thanks round='{round}'/>"));
        !collect(&site).is_empty()
    };
    assert_eq!((1..30).take_while(is_answered).last(), Some(20));
    site.take(order(1));
    assert!(collect_one(&site).contains("accepted"));
}

#[test]
fn a_peppol_envelope_gets_one_response_and_a_change_that_is_kept_is_not_called_refused() {
    let site = answering_site("receipts = true");
    site.take(in_envelope("early", &peppol_change(30)));
    assert_eq!(after(&collect_one(&site), "<cbc:ResponseCode>"), ["AB"]);
    site.take(in_envelope("first", &peppol()));
    assert_eq!(after(&collect_one(&site), "<cbc:ResponseCode>"), ["AB"]);

    let second = in_envelope("second", &peppol().replace(">40<", ">41<"));
    site.take(&second);
    let receipt = collect_one(&site);
    assert_eq!(after(&receipt, "<cbc:ResponseCode>"), ["RE"]);
    assert_eq!(after(&receipt, "<cac:DocumentReference><cbc:ID>"), ["second"]);
    assert_eq!(after(&receipt, "schemeID=\"0088\">"), ["4000002000004", "4000001000005"]);
    site.take(&second);
    site.ok("replay 3 --as-new");
    assert_eq!(collect(&site), [""; 0]);
}

#[test]
fn a_cxml_receipt_can_be_a_status_update_and_is_not_sent_if_the_reply_refuses_it() {
    let refusal = "<cXML><Response><Status code='406' text='No'/></Response></cXML>";
    for (setting, element) in [
        ("", "<Response>"),
        ("answer_values.receipt = 'StatusUpdateRequest'", "<DocumentReference payloadID=\"5090@"),
    ] {
        let (url, calls) = receiver_of_text(|_| ("200 OK".into(), refusal.into()));
        let site = Site::new(&format!(
            "[[source]]\nname = 'default'\nreceipts = true\nanswer_url = '{url}'\n{setting}"
        ));
        site.send("early.xml", read("sample-orders/valid/school-cxml.xml").replace("\"new\"", "\"update\""));
        let log = site.call("run --once").said;
        let body = String::from_utf8(calls.lock().unwrap()[0].1.clone()).unwrap();
        assert!(body.contains(element), "{body}");
        assert_eq!(after(&body, "<Status code=\""), ["201"]);
        assert!(log.contains("was not sent") && log.contains("406"), "{log}");
    }
}

#[test]
fn a_receipt_and_a_cxml_confirmation_wait_as_long_as_they_are_asked_to() {
    let away = "<cXML><Response><Status code='560' text='Later'/></Response></cXML>";
    let confirm =
        "[[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'\nretry = { first_delay = '1ms' }";
    let sites = [("receipts = true", "429 Busy", ""), (confirm, "200 OK", away), (confirm, "503 Away", "")]
        .map(|(setting, status, reply)| {
            let (url, calls) =
                receiver_of_text(move |_| (format!("{status}\r\nretry-after: 600"), reply.into()));
            let site = Site::new(&format!("[[source]]\nname = 'default'\nanswer_url = '{url}'\n{setting}"));
            site.take(read("sample-orders/valid/school-cxml.xml"));
            (site, calls)
        });
    // Longer than the first delay of one that has not been asked.
    std::thread::sleep(Duration::from_millis(2500));
    for (site, calls) in sites {
        site.call("run --once");
        assert_eq!(calls.lock().unwrap().len(), 1);
    }
}
