//! What an operator, a clerk and a sender each learn.

use crate::answers::{answering_site, collect_one};
use crate::manual::read;
use crate::site::*;
use crate::web::Web;

fn in_german(web: &Web, path: &str) -> String {
    let headers = format!("authorization: Bearer {}\r\naccept-language: de\r\n", web.token);
    web.ask_with(&format!("GET {path}"), &headers, "").body
}

#[test]
fn a_sender_learns_of_a_rule_only_what_was_written_for_it() {
    let rule = "receipts = true\n[[rule]]\nname = 'credit-stop'\n\
                require = { field = 'customer', is_not = ['Harbour Diner', 'Old Bakery'] }\n";
    let [message, help] = ["Your account is at seq 4 of its `limit`", "ring us; run --replace"];
    for written in [String::new(), format!("message = '{message}'\nhelp = '{help}'")] {
        let site = answering_site(&format!("{rule}{written}"));
        let file = site.take(order(1));
        assert_eq!(error_codes(&file), ["credit-stop"]);
        for told in [collect_one(&site), site.ok("files 1 --letter").out] {
            assert!(!told.to_lowercase().contains("old bakery"), "{told}");
            if written.is_empty() {
                assert!(told.contains("cannot accept this order") && !told.contains("credit-stop"), "{told}");
            } else {
                assert!(told.contains(message) && told.contains(help), "{told}");
            }
        }
    }
}

#[test]
fn the_letter_names_the_order_and_comes_in_the_senders_language() {
    let web = Web::start(Site::new(""));
    web.post("files?name=po.xml", &without_address(7)).json(422);
    let letter = web.ask("GET /files/1/report?language=de", "").body;
    assert!(letter.starts_with("Sehr geehrte Damen und Herren,"), "{letter}");
    assert!(letter.contains("Bestellung 7 von Harbour Diner") && letter.contains("Die Lieferadresse fehlt"));
    assert!(!letter.contains("no-ship-address") && !letter.contains("ship_to_buyer"), "{letter}");
    assert_eq!(web.site.ok("files 1 --letter de").out, letter);
    assert_eq!(web.ask("GET /files/1/report?language=sv", "").status, 400);
}

#[test]
fn a_clerk_reads_findings_and_history_in_their_language_and_the_json_stays_english() {
    let web = Web::start(Site::new(""));
    web.post("files?name=a.xml", &without_address(1)).json(422);
    web.post("files?name=b.xml", &order(2)).json(201);
    assert!(in_german(&web, "/files/1").contains("Die Lieferadresse fehlt"));
    assert!(in_german(&web, "/orders/1").contains("in Datei 2, b.xml"));
    assert_eq!(web.get("orders/1")["history"][0]["reason"], "in file 2, b.xml");
}

#[test]
fn no_report_on_a_file_that_was_taken_in_part_denies_that() {
    let site = Site::new("[[source]]\nname = 'default'\npartial = true");
    site.take(format!("<orders>{}{}</orders>", order(1), without_address(2)));
    assert_eq!(site.ids(), [1]);
    let mut paths = files_below(&site.data.join("rejected"));
    let report = std::fs::read_to_string(paths.pop().unwrap()).unwrap();
    assert!(report.contains("no-ship-address") && !report.contains("othing"), "{report}");
    assert!(site.ok("files 1 --letter").out.contains("part"));
}

#[test]
fn a_secret_survives_mending_on_the_page_and_leaves_in_no_archive() {
    let refused = read("sample-orders/valid/school-cxml.xml").replace("quantity=\"120\"", "quantity=\"0\"");
    let web = Web::start(Site::new(""));
    web.post("files", &refused).json(422);
    let shown = web.ask("GET /api/v1/files/1/original", "").body;
    assert!(!shown.contains("sample-secret"));

    let mend = |text: String| {
        let form = serde_urlencoded::to_string([("action", "resubmit"), ("text", &text)]).unwrap();
        web.ask("POST /files/1", &form).status
    };
    let mended = shown.replace("quantity=\"0\"", "quantity=\"120\"");
    assert_eq!(mend(mended.replacen('•', "", 1)), 400);
    assert_eq!(mend(mended), 303);
    assert!(web.site.ok("files 2 --original").out.contains("<SharedSecret>sample-secret<"));

    web.post("files", &format!("PK\u{3}\u{4}{refused}")).json(422);
    assert_eq!(web.ask("GET /api/v1/files/3/original", "").status, 409);
}

#[test]
fn a_refused_file_is_searched_in_its_sources_encoding() {
    let site = Site::new("[[source]]\nname = 'default'\nencoding = 'windows-1252'");
    let text = order(1).replace("Harbour Road", "M\u{fc}hlenweg").replace(">3<", ">0<");
    site.take(text.chars().map(|letter| letter as u8).collect::<Vec<_>>());
    assert_eq!(site.one("files --json --search muhlenweg")["id"], 1);
}
