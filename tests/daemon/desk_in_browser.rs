//! The desk's tasks in headless Chromium, with markup in every field that a sender fills.

use fantoccini::actions::{InputSource, KeyAction, KeyActions};
use fantoccini::key::Key;
use serde_json::{Value, json};

use crate::browser::Browser;
use crate::clerk::{SLY, desk_with, sly_order};
use crate::site::*;

impl Browser {
    /// Types as a scanner does, wherever the focus is.
    async fn scan(&self, code: &str) {
        let mut keys = KeyActions::new("scanner".into());
        for value in code.chars().chain([Key::Enter.into()]) {
            keys = keys.then(KeyAction::Down { value }).then(KeyAction::Up { value });
        }
        self.client.perform_actions(keys).await.unwrap();
    }

    async fn value_of(&self, expression: &str) -> Value {
        self.client.execute(&format!("return {expression}"), Vec::new()).await.unwrap()
    }

    async fn fill(&self, fields: &[(&str, &str)]) {
        for (name, text) in fields {
            let field = self.find(&format!("[name={name}]")).await;
            field.clear().await.unwrap();
            field.send_keys(text).await.unwrap();
        }
    }
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn slips_are_printed_and_packed_by_scans_alone_and_an_outdated_one_is_stopped() {
    let (web, browser) = desk_with(6, "en-GB").await;
    web.site.ok("resume --all --stage approve");
    browser.click("#due a[href$='unprinted=true']").await;
    browser.click("#whole-page").await;
    browser.click("[formaction='/slips']").await;
    browser.find(".slip").await;
    assert_eq!(web.site.orders()[0]["printed"], Value::Null);
    browser.client.print(Default::default()).await.unwrap();
    browser.find("#marked:not([hidden])").await;
    browser.check_page().await;
    assert_eq!(picked(&web.site.orders()[5], "/printed/by /printed/revision"), json!(["anna", 1]));

    browser.scan("PO-000001").await;
    browser.find("#packing").await;
    browser.click("[name=quantity-0]").await;
    browser.scan("1Z999").await;
    browser.scan("PO-000002").await;
    browser.find("#other-slip:not([hidden])").await;
    browser.check_page().await;
    browser.scan("PO-000001").await;
    browser.find("#state .done").await;
    assert_eq!(web.site.orders()[0]["data"]["pack"]["tracking"], "1Z999");

    web.site.ok(r#"amend 2 --data {"ship_address":"Elsewhere"}"#);
    web.site.ok("resume 2");
    browser.scan("PO-000002").await;
    browser.find("#outdated.error").await;
    browser.check_page().await;

    browser.go("/orders?sort=order").await;
    browser.click("[name=seq][value='3']").await;
    browser.value_of("document.querySelector('[name=seq][value=\"5\"]').dispatchEvent(new MouseEvent('click', { shiftKey: true, bubbles: true }))").await;
    browser.click("[value=pack-in-full]").await;
    browser.client.accept_alert().await.unwrap();
    assert_eq!(browser.text("#done").await, "Done for 3 orders");
    assert_eq!(web.site.states(), ["done", "queued", "done", "done", "done", "queued"]);
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn an_order_is_typed_in_noted_amended_and_ordered_again() {
    let (web, browser) = desk_with(1, "en-GB").await;
    browser.click("a[href='/new-order']").await;
    browser.click("[data-add-item]").await;
    let typed = [
        ("customer_name", SLY),
        ("currency", "EUR"),
        ("item-2", SLY),
        ("quantity-2", "2"),
        ("price-2", "3.2"),
    ];
    browser.fill(&typed).await;
    browser.click("main .primary").await;
    assert_eq!(browser.text(".error").await, "No ship address");
    browser.check_page().await;
    browser.fill(&[("ship_address", "1 Quay")]).await;
    browser.click("main .primary").await;
    assert_eq!([browser.text(".each").await, browser.text(".amount").await], ["€3.20", "€6.40"]);
    assert!(
        browser
            .text("#why")
            .await
            .starts_with("Waits at approve, as every order does. If no one acts, it fails on")
    );

    browser.click("[value^=approve]").await;
    browser.find("#state .queued").await;
    browser.enter("[name=text]", SLY).await;
    assert_eq!(browser.text(".note.own bdi").await, SLY);
    browser.click("a[href$=amend]").await;
    assert!(browser.text("#undoes").await.starts_with("The approval at approve no longer counts."));
    browser.fill(&[("price-0", "3"), ("sku-1", "LID"), ("quantity-1", "1"), ("price-1", "1")]).await;
    browser.click("main .primary").await;
    assert_eq!(browser.text("#total").await, "€7.00");
    let told = browser
        .value_of("[...document.querySelector('.history').querySelectorAll('b')].map((b) => b.textContent)")
        .await;
    assert_eq!(told, json!(["Received", "Approved", "Changed"]));
    browser.click("#every-step summary").await;
    browser.check_page().await;

    browser.go("/orders/1").await;
    browser.click("a[href^='/new-order?again']").await;
    browser.find(".item").await;
    browser.check_page().await;
    browser.click("main .primary").await;
    browser.find("#state").await;
    let orders = web.site.orders();
    let goods = "/customer_name /total /details/0/variant /details/1/ship_address";
    assert_eq!((picked(&orders[2], goods), &orders[2]["notes"]), (picked(&orders[0], goods), &json!([])));
    browser.go("/orders").await;
    assert!(browser.text(".noted").await.starts_with("Note: <img"));
    browser.check_page().await;
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn a_day_is_chosen_for_a_refused_file_and_the_month_is_read_in_french() {
    let (web, browser) = desk_with(2, "fr-FR").await;
    let faulty = sly_order("PO-7", 3)
        .replace("2024-03-25", "03/04/2026")
        .replace("</contact>", "<email>jo@buyer.test</email></contact>");
    web.post("files", &faulty).json(422);
    browser.go("/files/2").await;
    assert_eq!(browser.text("#questions time").await, "3 avril 2026");
    let link = browser.find("a[href^='mailto:jo@buyer']").await.attr("href").await.unwrap().unwrap();
    assert!(link.contains("&body=") && link.contains("PO%2D7"), "{link}");
    browser.check_page().await;
    browser.click("#questions [type=radio]").await;
    browser.click("[value=answer]").await;
    browser.find("#state .accepted").await;
    assert_eq!(web.site.orders()[2]["order_date"], "2026-04-03");

    browser.click("a[href='/report']").await;
    assert_eq!(browser.text("#figures b").await, "3");
    browser.check_page().await;
    browser.click("#by-sku td a").await;
    browser.find("tbody tr:nth-child(3) .id").await;
    browser.check_page().await;
    assert!(web.ask("GET /report/workbook", "").body.starts_with("PK"));
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver and axe-core"]
async fn on_a_phone_the_days_work_comes_first_and_no_page_is_wider_than_the_screen() {
    let (_web, browser) = desk_with(2, "de-DE").await;
    browser.client.set_window_size(390, 844).await.unwrap();
    browser.go("/").await;
    let seen =
        "document.querySelector('#needs li').getBoundingClientRect().bottom < innerHeight && innerWidth";
    assert_eq!(browser.value_of(seen).await, 390);
    for path in
        ["/", "/orders", "/due", "/orders/1", "/orders/1/amend", "/new-order", "/report", "/report/orders"]
    {
        browser.go(path).await;
        assert_eq!(
            browser.value_of("document.documentElement.scrollWidth <= innerWidth").await,
            true,
            "{path}"
        );
    }
}
