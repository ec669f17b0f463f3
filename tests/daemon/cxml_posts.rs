//! `POST /cxml/SOURCE`, as the networks use it.

use crate::answers::after;
use crate::manual::read;
use crate::site::*;
use crate::web::{Answer, Web};

const SECRET: &str = "sample-secret";

fn school() -> String {
    read("sample-orders/valid/school-cxml.xml")
}

fn start() -> Web {
    let site = Site::new(
        "[[source]]\nname = 'schools'\nshared_secret_file = 'secret'\n[[source]]\nname = 'other'\ndir = 'other'",
    );
    site.write("secret", SECRET);
    Web::start(site)
}

fn post(web: &Web, body: &str) -> Answer {
    web.ask_with("POST /cxml/schools", "content-type: text/xml\r\n", body)
}

fn code(answer: &Answer) -> String {
    after(&answer.body, "<Status code=\"").concat()
}

#[test]
fn an_order_its_repeat_its_change_and_its_cancellation_are_taken() {
    let web = start();
    let next = |kind: &str, number: u32| {
        school()
            .replace("type=\"new\"", &format!("type=\"{kind}\" orderVersion=\"{number}\""))
            .replace("5090@", "5091@")
    };
    let update = next("update", 2).replace("Closed on Fridays", "Closed on Mondays");
    let codes = [school(), school(), update, next("delete", 3)].map(|body| code(&post(&web, &body)));
    assert_eq!(codes, ["200"; 4]);
    assert_eq!(web.site.outcomes(), ["accepted", "duplicate", "accepted", "accepted"]);
    assert_eq!(web.site.orders()[0]["pending_change"]["kind"], "cancellation");
}

#[test]
fn a_refusal_gives_its_reason() {
    let web = start();
    let answer = post(&web, &school().replace("quantity=\"120\"", "quantity=\"0\""));
    assert_eq!((answer.status, code(&answer)), (200, "400".into()));
    assert!(answer.body.to_lowercase().contains("quantity"), "{}", answer.body);
    let other = post(&web, &school().replace("OrderRequest>", "StatusUpdateRequest>"));
    assert!(other.body.contains("StatusUpdateRequest"), "{}", other.body);
}

#[test]
fn the_secret_opens_its_own_source_and_nothing_else() {
    let web = start();
    assert_eq!(web.ask_with("POST /cxml/other", "", &school()).status, 404);
    assert_eq!(
        web.ask_with("GET /api/v1/orders", &format!("authorization: Bearer {SECRET}\r\n"), "").status,
        401
    );
    assert_eq!(code(&post(&web, &school().replace(SECRET, &web.token))), "401");
    let in_wrong_place = school().replace(SECRET, "wrong").replacen(
        "</Identity>",
        &format!("</Identity><SharedSecret>{SECRET}</SharedSecret>"),
        1,
    );
    assert_eq!(code(&post(&web, &in_wrong_place)), "401");
    assert!(web.site.files().is_empty());
}

#[test]
fn guessing_is_stopped_after_ten_tries() {
    let web = start();
    let wrong = school().replace(SECRET, "wrong");
    assert_eq!([(); 10].map(|()| code(&post(&web, &wrong))), ["401"; 10]);
    let right = post(&web, &school());
    assert_eq!((right.status, code(&right)), (429, "560".into()), "in cXML only a 5xx is sent again");
}

#[test]
fn a_client_behind_two_proxies_has_one_count_whatever_its_port_and_its_own_claims() {
    let site = Site::new(
        "[http]\ntrusted_proxies = ['127.0.0.1', '10.0.0.0/8']\n[[source]]\nname = 'schools'\nshared_secret_file = 'secret'",
    );
    site.write("secret", SECRET);
    let web = Web::start(site);
    let from = |list: &str, body: &str| {
        code(&web.ask_with("POST /cxml/schools", &format!("x-forwarded-for: {list}\r\n"), body))
    };
    let wrong = school().replace(SECRET, "wrong");
    let codes: Vec<_> =
        (1..=11).map(|n| from(&format!("192.0.2.{n}, 203.0.113.5:47{n}, 10.0.0.9"), &wrong)).collect();
    assert_eq!(codes[9..], ["401", "560"]);
    assert_eq!(from("[2001:db8::7]:4700, 10.0.0.9", &school()), "200");
}

#[test]
fn the_document_is_the_part_that_start_names_and_a_compressed_post_is_told_so() {
    let web = start();
    let parts = format!(
        "--b\r\nContent-ID: <plan>\r\n\r\nDoor 4\r\n--b\r\nContent-ID: <order>\r\n\r\n{}\r\n--b--\r\n",
        school()
    );
    let named = "content-type: multipart/related; boundary=b; start=\"<order>\"\r\n";
    assert_eq!(code(&web.ask_with("POST /cxml/schools", named, &parts)), "200");
    assert_eq!(code(&web.ask_with("POST /cxml/schools", "content-encoding: gzip\r\n", "x")), "415");
}

#[test]
fn a_profile_request_is_answered_and_not_stored() {
    let web = start();
    let head = school().split("<OrderRequest>").next().unwrap().to_owned();
    let answer = post(&web, &format!("{head}<ProfileRequest/></Request></cXML>"));
    assert_eq!(after(&answer.body, "<URL>"), ["http://own.test/cxml/schools"]);
    assert!(web.site.files().is_empty());
}

#[test]
fn an_attachment_of_a_multipart_post_can_be_downloaded() {
    let web = start();
    let attached = "<Attachment><URL>cid:plan@buyer.example</URL></Attachment></Comments>";
    let parts = format!(
        "--edge\r\nContent-Type: text/xml\r\n\r\n{}\r\n--edge\r\nContent-Type: text/plain\r\n\
         Content-ID: <plan@buyer.example>\r\nContent-Transfer-Encoding: base64\r\n\r\nZG9vciA0\r\n",
        school().replace("</Comments>", attached)
    );
    let post = |body: &str| {
        web.ask_with("POST /cxml/schools", "content-type: multipart/related; boundary=\"edge\"\r\n", body)
    };
    assert_eq!(code(&post(&parts)), "400", "it was cut off");
    assert_eq!(code(&post(&format!("{parts}--edge--\r\n"))), "200");
    assert_eq!(web.ask("GET /api/v1/orders/1/attachments/1", "").body, "door 4");
}

#[test]
fn a_post_that_is_too_large_is_not_stored() {
    let site = Site::new(
        "[intake]\nmax_file_size = 1000\n[[source]]\nname = 'schools'\nshared_secret_file = 'secret'",
    );
    site.write("secret", SECRET);
    let web = Web::start(site);
    assert_eq!(post(&web, &school()).status, 413);
    assert!(web.site.files().is_empty());
}

#[test]
#[ignore = "needs postgresql"]
fn a_post_is_to_be_repeated_while_the_queue_is_away() {
    let server = crate::postgres_server::PostgresServer::new();
    let site =
        crate::postgres::site_on(&server, "[[source]]\nname = 'schools'\nshared_secret_file = 'secret'");
    site.write("secret", SECRET);
    let web = Web::start(site);
    server.stop();
    let answer = post(&web, &school());
    assert_eq!((answer.status, code(&answer)), (503, "560".into()));
    server.start();
    until("the post is taken", || code(&post(&web, &school())) == "200");
    assert_eq!(web.site.outcomes(), ["accepted"]);
}

#[test]
fn the_charset_of_a_part_counts_where_the_document_would_be_refused() {
    let web = start();
    let document = school().replace("400 School Road", "M=FChlenweg").replace("=\"", "=3D\"");
    let part = "content-type: text/xml; charset=ISO-8859-1\r\ncontent-transfer-encoding: quoted-printable";
    let parts = format!("--b\r\n{part}\r\n\r\n{document}\r\n--b--\r\n");
    assert_eq!(
        code(&web.ask_with("POST /cxml/schools", "content-type: multipart/related; boundary=b\r\n", &parts)),
        "200"
    );
    assert_eq!(web.site.orders()[0]["ship_to"]["street"][1], "Mühlenweg");
}
