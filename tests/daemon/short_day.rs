//! A day when goods are short, in headless Chromium.

use serde_json::json;

use crate::answers::answering_site;
use crate::browser::Browser;
use crate::manual::read;
use crate::shipments::{SHIP, cups_and_lids};
use crate::site::*;
use crate::web::Web;

const SUBMIT: &str = "main button.primary";

async fn set(browser: &Browser, selector: &str, text: &str) {
    browser.find(selector).await.clear().await.unwrap();
    browser.enter(selector, text).await;
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn less_is_promised_and_packed_and_the_rest_is_released_and_passed_by_hand() {
    let approve = "[[stage]]\nname = 'approve'\nkind = 'wait'\n[[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'\n";
    let web = Web::start(answering_site(&format!("{approve}{SHIP}")));
    web.post("files", &cups_and_lids(10, 1000, None)).json(201);
    let browser = Browser::open(&web, "en-GB", "/orders/1").await;

    browser.click("a[href$='/promise']").await;
    set(&browser, "[name=quantity-0]", "8").await;
    browser.check_page().await;
    browser.click(SUBMIT).await;
    browser.click("[name=rest][value=never]").await;
    assert_eq!(browser.text("#items .promised").await, "8");
    until("it is confirmed", || web.get("orders/1")["stage"] == "pack");

    browser.go("/orders/1/pack").await;
    assert_eq!(browser.text("#customer").await, "Diner");
    // One digit and Enter, as a scanner would send them.
    set(&browser, "[name=quantity-1]", "1").await;
    browser.enter("[name=carrier]", "Swift; Freight").await;
    browser.enter("[name=tracking]", "1Z1\n1Z2").await;
    browser.check_page().await;
    browser.click(SUBMIT).await;
    assert!(browser.text("#differences").await.contains("1,000"));
    browser.check_page().await;
    assert_eq!(web.get("orders/1")["shipment"], json!(null));
    browser.click("[name=rest][value=later]").await;
    web.site.await_states(&["done", "held"]);

    browser.go("/orders?short=true").await;
    browser.click("tr:has(.badge.short) .id a").await;
    assert_eq!(
        [
            browser.text("#items tr:last-child .shipped").await,
            browser.text("#items tr:last-child .owed").await
        ],
        ["1", "999"]
    );
    assert!(browser.text("#parcels").await.contains("1Z2"));
    browser.check_page().await;
    browser.click("a[href$='/correct']").await;
    set(&browser, "[name=quantity-1]", "100").await;
    browser.check_page().await;
    browser.click(SUBMIT).await;
    browser.click("[name=rest][value=later]").await;
    browser.click("#back-order a[href='/orders/3']").await;
    browser.find("#original a[href='/orders/1']").await;

    browser.go("/").await;
    browser.click("a[href='/orders?back_orders=true']").await;
    assert_eq!(browser.text("tbody .why").await, "900 × LID");
    browser.click("[name=seq]").await;
    browser.check_page().await;
    browser.click("button[value=resume]").await;
    browser.find("#done").await;
    browser.go("/orders/3").await;
    browser.click("a[href$='/by-hand']").await;
    assert!(browser.text("#will-be-told").await.contains("will be advised"));
    assert_eq!(browser.find("[name=carrier]").await.prop("value").await.unwrap().unwrap(), "Swift; Freight");
    browser.click(SUBMIT).await;
    web.site.await_states(&["done", "cancelled", "done"]);
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn a_sender_who_cannot_be_told_stands_under_needs_a_person_until_someone_has_rung() {
    let web = Web::start(answering_site(SHIP));
    web.post("files", &read("tests/documents/order-x.xml")).json(201);
    assert_eq!(web.ask("POST /orders/1/pack", "stage=pack&revision=1&quantity-0=40&rest=never").status, 303);
    web.site.await_states(&["done"]);
    let browser = Browser::open(&web, "fr", "/").await;
    browser.click("h3:has([href*=untold]) + ul a").await;
    browser.check_page().await;
    browser.click("#untold [value=told]").await;
    until("it is noted", || web.get("orders/1")["untold"] == json!([]));
}
