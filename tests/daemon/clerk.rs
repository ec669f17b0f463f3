//! A clerk's day, in headless Chromium, with markup in every field that a sender fills.

use std::process::Command;

use fantoccini::wd::{PrintConfiguration, PrintSize};
use serde_json::json;

use crate::browser::Browser;
use crate::site::*;
use crate::users::{PASSWORD, add_user};
use crate::web::Web;

pub const SLY: &str = "<img src=x onerror=alert(1)><i>";
const STAGES: &str =
    "[[stage]]\nname = 'approve'\nkind = 'wait'\ntimeout = '3d'\n[[stage]]\nname = 'pack'\nkind = 'worker'";

/// Its second line goes to an address of its own.
pub fn sly_order(id: &str, quantity: u32) -> String {
    let sly = SLY.replace('<', "&lt;");
    format!(
        "<order id='{id}' idType='text'><orderDate>2024-03-25</orderDate><customerName>Müller {sly}</customerName>\
         <customerId>{sly}</customerId><shipAddress>1 Quay {sly}</shipAddress><currency>{sly}</currency>\
         <deliveryDate>2024-04-01</deliveryDate><note>Back door {sly}</note><contact><name>{sly}</name></contact>\
         <references><buyer>{sly}</buyer></references><delivery><carrier>\"{sly}</carrier></delivery>\
         <orderDetail><itemName>Cups {sly}</itemName><sku>A{sly}</sku><unit>{sly}</unit><quantity>{quantity}</quantity>\
         <unitPrice>77.31</unitPrice><variant>{sly}</variant><note>{sly}</note></orderDetail>\
         <orderDetail><itemName>Lids</itemName><sku>B</sku><quantity>1</quantity><unitPrice>77.31</unitPrice>\
         <shipAddress>2 Hill {sly}</shipAddress></orderDetail></order>"
    )
}

pub async fn desk_with(orders: u32, language: &str) -> (Web, Browser) {
    let web = Web::start(Site::new(STAGES));
    add_user(&web.site, "anna", "clerk");
    let orders: String = (1..=orders).map(|number| sly_order(&format!("PO-{number:06}"), 3)).collect();
    web.post("files?name=%3Ci%3E.xml", &format!("<orders>{orders}</orders>")).json(201);
    let browser = Browser::start(&web, language, "/").await;
    browser.check_page().await;
    browser.find("[name=name]").await.send_keys("anna").await.unwrap();
    browser.enter("[name=password]", PASSWORD).await;
    browser.find("#user").await;
    (web, browser)
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn one_search_finds_an_order_and_a_refused_one_whose_report_can_be_copied() {
    let (web, browser) = desk_with(2, "en-GB").await;
    web.post("files", &sly_order("PO-007802", 0)).json(422);
    web.post("files", &sly_order("PO-000001", 4)).json(422);
    browser.check_page().await;
    browser.enter("[name=q]", "muller 0002").await;
    assert_eq!(browser.text("#selection .id").await.trim(), "PO-000002");
    browser.click("#selection .id a").await;
    assert_eq!(browser.text("#customer bdi").await, format!("Müller {SLY}"));
    browser.check_page().await;

    browser.go("/orders?q=7802").await;
    assert!(browser.text("#refused").await.contains("PO-007802 Müller"));
    browser.check_page().await;
    browser.click("#refused a").await;
    browser.click("[data-copy]").await;
    browser.check_page().await;
    browser.find("[name=reason]").await.send_keys("\u{e009}v").await.unwrap();
    let pasted = browser.find("[name=reason]").await.prop("value").await.unwrap().unwrap();
    assert!(
        pasted.contains("We could not accept your file upload.xml")
            && pasted.contains("Quantity 0 of item 1"),
        "{pasted}"
    );
    let conflict = web.ask("GET /files/3/report", "");
    assert!(
        conflict.head.contains("attachment")
            && conflict.body.contains("PO-000001")
            && !conflict.body.contains("replay")
    );
    for path in ["/files/3", "/orders/1", "/orders/1/amend", "/orders/9"] {
        browser.go(path).await;
        browser.check_page().await;
    }

    web.post("files", &sly_order("PO-007802", 1)).json(201);
    browser.go("/files?q=7802&show=rejected").await;
    assert!(browser.text("tbody").await.contains("dealt with"));
    browser.check_page().await;
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn sixty_orders_are_approved_in_three_clicks_but_not_one_on_hold_or_one_that_came_since() {
    let (web, browser) = desk_with(61, "en-GB").await;
    web.site.ok("hold 61 --reason unpaid");
    browser.click("a[href='/orders?state=held']").await;
    assert_eq!(browser.text("tbody tr:first-child .why").await, "On hold: unpaid");
    assert!(
        browser.text("tbody tr:last-child .why").await.starts_with("Waits at approve, as every order does.")
    );
    browser.click("[name=all]").await;
    web.post("files", &order(7)).json(201);
    browser.check_page().await;
    assert_eq!(browser.text("button[value^=approve]").await, "Approve");
    browser.click("button[value^=approve]").await;
    assert!(browser.text(".items").await.contains("PO-000061"));
    browser.check_page().await;
    assert_eq!(picked(&web.site.status(), "/orders/queued /orders/held"), json!([60, 2]));

    for seq in [1, 2] {
        let claim = web.site.one(&format!("claim --seq {seq}"));
        web.site.ok(&format!("fail {} --reason jammed", claim["token"].as_str().unwrap()));
    }
    browser.go("/orders?state=failed").await;
    assert_eq!(browser.text(".why").await, "jammed");
    browser.click("#whole-page").await;
    browser.click("[value=retry]").await;
    assert_eq!(browser.text("#done").await, "Done for 2 orders");

    browser.go("/orders?q=PO-000003").await;
    browser.click(".id a").await;
    browser.click("[value=cancel]").await;
    browser.client.accept_alert().await.unwrap();
    browser.find("#state .cancelled").await;
    assert!(browser.text(".history").await.contains("Cancelled · pack by anna"));
    while browser.client.current_url().await.unwrap().path() != "/orders" {
        browser.client.back().await.unwrap();
    }
    browser.find("tbody .cancelled").await;
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver, axe-core, poppler and zbar"]
async fn what_is_due_is_picked_printed_and_packed_in_german() {
    let (web, browser) = desk_with(3, "de-DE").await;
    web.post("files", &sly_order("Nº &lt;i>4", 5)).json(201);
    web.site.ok("resume 1 2 4");
    browser.click("#due a[href$=tomorrow]").await;
    assert_eq!(browser.text(".overdue").await, "überfällig");
    browser.click("#whole-page").await;
    browser.check_page().await;
    browser.click("[formaction='/pick-list']").await;
    assert!(browser.text("#left-out").await.contains("PO-000003"));
    assert_eq!(browser.text("tbody .figure b").await, "11");
    browser.check_page().await;

    // The ticks are as they were left, though the list has grown.
    web.post("files", &sly_order("PO-000005", 5)).json(201);
    web.site.ok("resume 5");
    browser.client.back().await.unwrap();
    browser.find("[name=seq][value='5']:not(:checked)").await;
    browser.click("[formaction='/slips']").await;
    browser.find(".slip").await;
    browser.check_page().await;
    for size in [PrintSize::A4, PrintSize::US_LETTER] {
        let printed =
            browser.client.print(PrintConfiguration::builder().size(size).build().unwrap()).await.unwrap();
        web.site.write("slips.pdf", printed);
        let script =
            "pdftotext slips.pdf && pdftoppm -r 200 -gray slips.pdf page && zbarimg --quiet --raw page-*";
        let read =
            Ran::of(Command::new("sh").args(["-c", script]).current_dir(web.site.path(""))).exits(0).out;
        assert_eq!(read, "PO-000001\nPO-000001\nPO-000002\nPO-000002\n##4\n##4\n");
        let text = web.site.read("slips.txt");
        assert!(
            text.contains("Lieferschein 2/2") && text.contains("Back door") && text.contains("2 Hill"),
            "{text}"
        );
        assert!(!text.contains("77") && !text.contains("Abmelden"), "{text}");
    }

    browser.go("/").await;
    browser.enter("[name=q]", "##4").await;
    browser.find("[name=quantity-0]").await.clear().await.unwrap();
    browser.find("[name=quantity-0]").await.send_keys("4").await.unwrap();
    browser.check_page().await;
    browser.enter("[name=tracking]", "1Z999").await;
    browser.click("main button.primary").await;
    browser.find("#differences").await;
    browser.check_page().await;
    browser.click("[name=rest][value=never]").await;
    browser.find("#state .done").await;
    browser.check_page().await;
    assert_eq!(
        picked(&web.get("orders/4"), "/data/pack/lines /data/pack/tracking"),
        json!([[{"line_id": "1", "quantity": "4"}, {"line_id": "2", "quantity": "1"}], "1Z999"])
    );
    browser.click("footer [lang=fr]").await;
    assert!(browser.text("html[lang=fr] h1").await.starts_with("Commande"));
}
