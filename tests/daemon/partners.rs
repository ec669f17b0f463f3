//! Taking on a partner: rows that the queue keeps, units, drafts, and one partner's slip.

use serde_json::json;

use crate::answers::collect_one;
use crate::browser::Browser;
use crate::manual::read;
use crate::site::*;
use crate::web::Web;

fn to_store(id: u32, code: &str) -> String {
    order(id).replace(
        "<shipAddress>12 Harbour Road</shipAddress>",
        &format!("<shipTo><code>{code}</code></shipTo>"),
    )
}

fn bought(id: u32, buyer: &str, numbers: &str) -> String {
    order(id)
        .replace("<shipAddress>", &format!("<customerId>{buyer}</customerId><shipAddress>"))
        .replace("<quantity>", &format!("{numbers}<quantity>"))
}

#[test]
fn a_running_daemon_uses_a_row_from_the_next_file_on_and_misses_it_once_it_is_removed() {
    let site = Site::new(QUICK);
    let _daemon = site.start();
    site.ok(r#"table add default places --data {"code":"S1","city":"Leeds"}"#);
    site.send("1.xml", to_store(1, "s1"));
    site.drained();
    assert_eq!(site.orders()[0]["ship_address"], "Leeds");
    assert_eq!(site.check(to_store(1, "s1"), "")["outcome"], "valid");
    assert_eq!(
        picked(&site.one("table list default places --json"), "/code /added_by"),
        json!(["S1", "tester"])
    );

    site.ok("table remove default places s1");
    site.call("table remove default places s1").exits(5);
    site.send("2.xml", to_store(2, "s1"));
    site.drained();
    assert_eq!(site.outcomes(), ["accepted", "rejected"]);
}

#[test]
fn a_bad_row_is_refused_with_its_column() {
    let web = Web::start(Site::new(""));
    for (row, column) in [
        (json!({"code": "1"}), "sku"),
        (json!({"code": "1", "sku": "A", "factor": "1.000"}), "factor"),
        (json!({"skew": "A"}), "skew"),
    ] {
        let refusal = web.post("tables/default/items", &row.to_string()).json(400);
        assert!(refusal["detail"].as_str().unwrap().contains(column), "{refusal}");
    }
    let row = web
        .post("tables/default/items", r#"{"code": "1", "sku": "A", "factor": 12, "customer_id": "B"}"#)
        .json(201);
    assert_eq!(web.get("tables/default/items?search=a+12")[0]["factor"], "12");
    web.post("tables/default/items/remove", &row.to_string()).json(200);
    assert_eq!(web.get("tables/default/items"), json!([]));
}

#[test]
fn a_buyers_own_row_comes_first_and_then_a_gtin() {
    let site = Site::new("[[source]]\nname = 'default'\nitems = 'items.csv'\nunknown_items = 'reject'");
    site.write("items.csv", "code,sku,customer_id\n100,ANY,\n100,OWN,A\n04012345000016,BY-GTIN,\n");
    let both = "<buyerSku>100</buyerSku><gtin>4012345000016</gtin>";
    let skus = [("A", both), ("B", both), ("B", "<buyerSku>100</buyerSku>")].map(|(buyer, numbers)| {
        site.check(bought(1, buyer, numbers), "")["orders"][0]["details"][0]["sku"].clone()
    });
    assert_eq!(skus, ["OWN", "BY-GTIN", "ANY"]);
    assert_eq!(error_codes(&site.check(bought(1, "A", "<buyerSku>7</buyerSku>"), "")), ["unknown-item"]);
    assert_eq!(site.check(bought(1, "A", "<sku>OURS</sku>"), "")["outcome"], "valid");
}

#[test]
fn a_case_is_picked_as_twelve_and_changed_and_answered_as_a_case() {
    let site = Site::new(
        "[[source]]\nname = 'default'\noutbox = 'outbox'\nplaces = 'places.csv'\nseverity = { envelope = 'off' }\n\
         [[stage]]\nname = 'pack'\nkind = 'worker'\n[[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'\nfrom = 'pack'",
    );
    std::fs::create_dir(site.path("outbox")).unwrap();
    site.write("places.csv", "code,city\n0042,Leeds\n");
    site.ok(r#"table add default items --data {"code":"77","sku":"LID","factor":12,"unit":"EA"}"#);
    let order =
        read("sample-orders/edi/retailer-850.edi").replace("*50*EA*0.25**VN*LID-12", "*5*CA*10.00**BP*77");
    site.take(&order);
    let line = || picked(&site.orders()[0]["details"][1], "/sku /quantity /unit /unit_price");
    assert_eq!(line(), json!(["LID", "60", "EA", "0.8333333333"]));

    let (head, trailers) = (&order[..order.find("ST*850").unwrap()], &order[order.find("SE*").unwrap()..]);
    site.take(format!("{head}ST*860*0001~BCH*04*SA*NM-5501**1*20260302~POC*2*QD*4*0*CA~{trailers}"));
    site.ok("change accept 1");
    assert_eq!(line(), json!(["LID", "48", "EA", "0.8333333333"]));

    let token = site.one("claim")["token"].clone();
    site.ok(&format!(
        r#"done {} --data {{"lines":[{{"line_id":"2","quantity":36}}]}}"#,
        token.as_str().unwrap()
    ));
    let answer = collect_one(&site).replace('\n', "");
    assert!(answer.contains("PO1*2*4*CA*10.00*") && answer.contains("ACK*IQ*3*CA~ACK*IR*1*CA~"), "{answer}");
}

#[test]
fn an_instant_is_the_day_of_the_sources_zone() {
    let site = Site::new("[[source]]\nname = 'default'\ntimezone = 'Europe/Berlin'");
    for (written, day) in [
        ("2024-03-24T23:00:00Z", "2024-03-25"),
        ("2024-07-01 18:30:00 -0400", "2024-07-02"),
        ("2024-03-24T23:30:00", "2024-03-24"),
    ] {
        assert_eq!(site.check(order(1).replace("2024-03-25", written), "")["orders"][0]["order_date"], day);
    }
    site.configure("[[source]]\nname = 'default'\ntimezone = 'Berlin'");
    assert!(site.call("config check").exits(2).said.contains("Europe/Berlin"));
}

#[test]
fn a_slip_in_one_mapping_stops_only_what_reads_that_sources_files() {
    let site = Site::new("");
    site.take(without_address(1));
    site.take(order(2));
    site.write("acme.toml", "name = 'acme'\nordrs = '/a'");
    site.configure(
        "[[source]]\nname = 'default'\n[[source]]\nname = 'acme'\ndir = 'acme'\nmappings = ['acme.toml']",
    );
    site.ok("claim");
    site.call("replay 1").exits(1);
    assert!(site.status()["problems"].to_string().contains("acme.toml:2"));
    site.write("a.xml", order(3));
    for refused in ["config check", "run --once", "check --source acme a.xml"] {
        assert!(site.call(refused).exits(2).said.contains("acme.toml:2"), "{refused}");
    }
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn a_clerk_adds_an_unknown_store_in_four_clicks_and_every_file_that_waited_is_taken() {
    let web = Web::start(Site::new(""));
    for (id, code) in [(1, "S1"), (2, "S2"), (3, "S1")] {
        web.post("files", &to_store(id, code)).json(422);
    }
    let browser = Browser::open(&web, "de-DE", "/").await;
    browser.click("a[href^='/files?show=open']").await;
    browser.click("tbody a").await;
    browser.click(".add-row").await;
    browser.find("[name=street]").await.send_keys("1 <i>North</i> Street").await.unwrap();
    browser.check_page().await;
    browser.click("#add button").await;
    browser.find("#state .accepted").await;
    assert_eq!(web.site.ids(), [1, 3]);
    browser.go("/tables").await;
    assert!(browser.text("#rows").await.contains("1 <i>North</i> Street"));
    browser.check_page().await;
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn a_clerk_makes_a_mapping_for_an_unknown_spreadsheet() {
    let web = Web::start(Site::new(""));
    let table = read("sample-orders/tables/order-form.csv").replace("Order ref:", "Chit:");
    web.post("files", &table).json(422);
    let browser = Browser::open(&web, "fr-FR", "/files/1").await;
    browser.click("a[href$=mapping]").await;
    browser.find(".preview .error").await;
    browser.click("[name='order.id'] option[value*=Chit]").await;
    browser.click("#choices .primary").await;
    browser.find(".preview:not(:has(.error))").await;
    assert!(browser.text(".preview tbody").await.contains("PH-88"));
    browser.check_page().await;

    let chosen = browser.client.current_url().await.unwrap();
    web.site.write(
        "form.toml",
        web.ask(&format!("GET /files/1/mapping?{}&download=yes", chosen.query().unwrap()), "").body,
    );
    assert_eq!(
        picked(&web.site.check(table, "--mapping form.toml"), "/outcome /orders/0/id"),
        json!(["valid", "PH-88"])
    );
}
