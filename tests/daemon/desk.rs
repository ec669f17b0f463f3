//! The clerk's and the packer's work, by commands and by the page's forms.

use serde_json::{Value, json};

use crate::manual::read;
use crate::site::*;
use crate::web::Web;

const PACK: &str = "[[stage]]\nname = 'pack'\nkind = 'worker'\npacks = true\n";
const CONFIRM: &str = "[[source]]\nname = 'default'\noutbox = 'outbox'\n[[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'\n";

/// Each line is an SKU, a quantity and a unit, at 2 euros.
pub fn goods(id: u32, header: &str, lines: &[(&str, u32, &str)]) -> String {
    let line = |(sku, quantity, unit): &(&str, u32, &str)| {
        format!(
            "<orderDetail><sku>{sku}</sku><quantity>{quantity}</quantity><unit>{unit}</unit><unitPrice>2</unitPrice></orderDetail>"
        )
    };
    format!(
        "<order id='{id}'><orderDate>2024-03-25</orderDate><customerName>Harbour Diner</customerName>\
         <shipAddress>12 Harbour Road</shipAddress><currency>EUR</currency>{header}{}</order>",
        lines.iter().map(line).collect::<String>()
    )
}

fn with_orders(settings: &str, count: u32) -> Web {
    let web = Web::start(Site::new(settings));
    web.post("files", &format!("<orders>{}</orders>", (1..=count).map(order).collect::<String>())).json(201);
    web
}

/// Its words, without markup.
fn text_of(web: &Web, path: &str) -> String {
    let page = web.ask(&format!("GET {path}"), "").body;
    let main = page.split("<main").nth(1).unwrap().split("</main>").next().unwrap();
    let words = main
        .split('<')
        .filter_map(|piece| piece.split_once('>'))
        .flat_map(|(_, text)| text.split_whitespace());
    words.collect::<Vec<_>>().join(" ")
}

/// The seqs of a list's rows.
fn listed(web: &Web, path: &str) -> Vec<u32> {
    let page = web.ask(&format!("GET {path}"), "").body;
    page.split("name=\"seq\" value=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap().parse().unwrap())
        .collect()
}

fn led_to(web: &Web, request: &str, body: &str) -> String {
    let answer = web.ask(request, body);
    answer
        .head
        .lines()
        .find_map(|line| line.strip_prefix("location: "))
        .unwrap_or_else(|| panic!("{}", answer.body))
        .into()
}

#[test]
fn a_note_is_found_moves_nothing_and_is_in_nothing_that_the_daemon_sends() {
    let site = Site::new(
        "[[source]]\nname = 'default'\noutbox = 'outbox'\nanswer_templates = { accepted = 'all.json' }\n\
         [[stage]]\nname = 'approve'\nkind = 'wait'\n[[stage]]\nname = 'erp'\nkind = 'folder'\ndir = 'outbox'\n\
         [[stage]]\nname = 'confirm'\nkind = 'answer'\nsays = 'accepted'",
    );
    site.write("all.json", "{{ order.desk_notes }}");
    site.take(order(1));
    site.ok("note 1 slow-payer");
    assert_eq!(
        picked(&site.orders()[0], "/state /revision /desk_notes/0/by /desk_notes/0/text"),
        json!(["held", 1, "tester", "slow-payer"])
    );
    site.ok("resume 1");
    site.ok("run --once");
    let sent: Vec<_> =
        files_below(&site.path("outbox")).iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    assert_eq!((sent.len(), sent.concat().contains("payer")), (2, false));

    site.ok("note 1 rang-again");
    for word in ["payer", "again"] {
        assert_eq!(site.one(&format!("list --json --search {word}"))["state"], "done");
    }
    assert!(site.ok("show 1").out.contains("tester: rang-again"));
    Ran::of(site.command("note 1").arg(" ")).exits(2);
}

#[test]
fn a_slip_is_printed_once_and_an_outdated_one_does_not_pack() {
    let web = with_orders(PACK, 3);
    assert_eq!(led_to(&web, "GET /scan?code=2", ""), "/orders/2/pack?slip=1");
    led_to(&web, "POST /slips", "slip=1.1&slip=2.1&slip=3.1");
    led_to(&web, "POST /slips", "slip=3.1&undo=yes");
    assert_eq!(listed(&web, "/orders?unprinted=true"), [3]);
    assert!(text_of(&web, "/slips?seq=1&seq=3").contains("1 of these was printed before"));

    web.site.ok(r#"amend 2 --data {"ship_address":"Elsewhere"}"#);
    assert_eq!(listed(&web, "/orders?unprinted=true"), [3, 2]);
    assert_eq!(web.ask("GET /orders/2/pack", "").status, 409);
    assert_eq!(web.ask("POST /orders/2/pack", "stage=pack&revision=2").status, 409);
    let refused = web.ask("POST /orders", "action=pack-in-full&seq=1&seq=2&seq=3").body;
    assert!(refused.contains("changed after its slip was printed"));
    assert_eq!(web.site.states(), ["done", "queued", "done"]);

    assert!(text_of(&web, "/slips?seq=2").contains("##2.2"));
    led_to(&web, "POST /slips", "slip=2.2");
    let status_after = |code: &str| {
        web.ask(&format!("GET {}", led_to(&web, &format!("GET /scan?code={code}"), "")), "").status
    };
    assert_eq!(["2", "%23%232", "%23%232.2"].map(status_after), [409, 409, 200]);
    assert_eq!(led_to(&web, "GET /scan?code=1", ""), "/orders/1");
}

#[test]
fn an_id_that_two_customers_use_packs_neither_by_a_scan() {
    let web = with_orders(PACK, 1);
    web.post("files", &order(1).replace("Harbour Diner", "Other").replace("Paper", "Tin")).json(201);
    led_to(&web, "POST /slips", "slip=1.1");
    web.site.ok("cancel 1");
    assert_eq!(led_to(&web, "GET /scan?code=1", ""), "/orders?q=1");
}

#[test]
fn the_pick_list_has_a_row_for_each_item_in_the_order_of_the_bins() {
    let site = Site::new("[[source]]\nname = 'default'\nitems = 'items.csv'");
    site.write("items.csv", "code,sku,bin\nCUP-12,CUP-12,A-10\n8,lid-1,A-9\n");
    let web = Web::start(site);
    web.post("files", &goods(1, "", &[("CUP-12", 3, "pcs"), ("BAG-10", 1, "box"), ("LID-1", 2, "EA")]))
        .json(201);
    web.post("files", &goods(2, "", &[("cup-12", 4, "PCE"), ("CUP-12", 5, "box"), ("BAG-9", 1, "box")]))
        .json(201);
    let text = text_of(&web, "/pick-list?seq=1&seq=2");
    let skus: Vec<_> = text
        .split(' ')
        .filter(|word| word.len() > 4 && word.contains('-') && word.starts_with(char::is_alphabetic))
        .collect();
    assert_eq!(skus, ["LID-1", "CUP-12", "BAG-9", "BAG-10"]);
    assert!(text.contains("A-10 CUP-12 – 7 pcs + 5 box"), "{text}");
}

#[test]
fn a_list_is_sorted_across_its_pages_and_added_up_and_due_counts_what_it_lacks() {
    let web = Web::start(Site::new(""));
    let day = |id| if id > 57 { "<deliveryDate>2024-04-01</deliveryDate>" } else { "" };
    let orders: String = (1..=60).map(|id| goods(id, day(id), &[("A-1", id * 7 % 61, "")])).collect();
    web.post("files", &format!("<orders>{orders}</orders>")).json(201);
    let by_total =
        [listed(&web, "/orders?sort=-total"), listed(&web, "/orders?sort=-total&cursor=50")].concat();
    assert_eq!(by_total.iter().map(|id| id * 7 % 61).collect::<Vec<_>>(), (1..=60).rev().collect::<Vec<_>>());
    assert_eq!(listed(&web, "/orders?sort=order")[8..10], [9, 10]);
    assert!(text_of(&web, "/orders").contains("60 orders · 3660.00 EUR"));
    assert!(text_of(&web, "/due").contains("57 unfinished orders name no date"));
    assert_eq!(listed(&web, "/orders?undated=true")[0], 57);
}

#[test]
fn a_list_by_source_customer_or_day_is_the_same_before_and_after_the_indexing() {
    let site = Site::new("[[source]]\nname = 'default'\n[[source]]\nname = 'rare'\ndir = 'rare'");
    site.write("rare/a.xml", order(1).replace("Paper", "Tin").replace("Harbour", "Café"));
    site.take(order(2));
    let rare = site.one("list --json --source rare")["seq"].as_u64().unwrap() as u32;
    let web = Web::start(site);
    web.post("files?source=rare", &order(3)).json(201);
    assert_eq!(listed(&web, "/orders?source=rare"), [3, rare]);
    assert_eq!(listed(&web, "/orders?since=1h").len(), 3);
    assert_eq!(listed(&web, "/orders?customer=AF%C3%89+di"), [rare]);
    assert_eq!(listed(&web, "/orders?customer=harbour&source=rare"), [3]);
    // The index has the words of items too.
    assert_eq!(listed(&web, "/orders?customer=paper"), [0; 0]);
    assert_eq!(web.site.one("report --json --since 1h --before 9000-01-01")["orders"], 3);
    assert_eq!(web.site.ok("report --json --before 1h").out, "");
}

#[test]
fn a_typed_order_meets_the_rules_is_taken_once_and_can_be_ordered_again() {
    let web = Web::start(Site::new(
        "[[rule]]\nname = 'few'\nrequire = { field = 'quantity', under = '100' }\nmessage = 'Too many'",
    ));
    let form = |quantity| {
        format!(
            "id=T-1&order_date=2026-03-02&customer_name=Jo&ship_address=1+Quay&notes=Ring&currency=EUR&sku-0=CUP&quantity-0={quantity}&price-0=3.2&item-1="
        )
    };
    let refused = web.ask("POST /new-order", &form(100));
    assert!(
        refused.status == 400
            && refused.body.contains("Too many")
            && refused.body.contains("value=\"1 Quay\"")
    );
    assert_eq!(web.site.outcomes(), [""; 0]);
    assert_eq!(
        [5, 5].map(|quantity| led_to(&web, "POST /new-order", &form(quantity))),
        ["/orders/1", "/files/2"]
    );

    let again = "id=T-2&order_date=2026-03-09&customer_name=Jo&ship_address=1+Quay&quantity-0=6&price-0=3.2&item-1=Lids&quantity-1=1";
    assert_eq!(led_to(&web, "POST /new-order?again=1", again), "/orders/2");
    let pointers = "/id /currency /notes /details/0/sku /details/0/quantity /details/1/item_name";
    assert_eq!(picked(&web.get("orders/2"), pointers), json!(["T-2", "EUR", [], "CUP", "6", "Lids"]));
}

#[test]
fn an_amended_price_is_confirmed_and_an_added_item_is_left_to_a_person_to_tell() {
    let web = Web::start(Site::new(&format!("{CONFIRM}{PACK}")));
    web.post("files", &goods(1, "", &[("CUP-12", 3, "pcs")])).json(201);
    let is_confirmed = |times| {
        files_below(&web.site.path("outbox")).len() == times && web.site.orders()[0]["stage"] == "pack"
    };
    until("it is confirmed", || is_confirmed(1));
    led_to(
        &web,
        "POST /orders/1/amend",
        "revision=1&ship_address=1+Quay&quantity-0=3&price-0=1.75&sku-1=LID&quantity-1=2",
    );
    until("it is confirmed again", || is_confirmed(2));
    let answers: String = files_below(&web.site.path("outbox"))
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    assert!(answers.contains("1.75") && !answers.contains("LID"), "{answers}");
    assert_eq!(picked(&web.get("orders/1"), "/details/1/sku /untold/0/what"), json!(["LID", "accepted"]));
}

#[test]
fn a_wait_says_why_and_what_follows() {
    let web = Web::start(Site::new(
        "[[stage]]\nname = 'approve'\nkind = 'wait'\ntimeout = '3d'\non_timeout = 'cancel'\n\
         when = { any = [{ field = 'total', over = '100' }, { field = 'note', contains = 'credit' }] }",
    ));
    web.post("files", &priced(1, "50")).json(201);
    web.post("files", &order(2)).json(201);
    assert!(
        text_of(&web, "/orders/1")
            .contains("The reason: Total is over 100 . If no one acts, it is cancelled on")
    );
    assert!(text_of(&web, "/orders/2").contains("The reason: Total is not known ."));
}

fn mended(web: &Web, file: &str, answers: &str) -> Vec<Value> {
    let id = web.post("files", file).json(422)["id"].clone();
    let next = led_to(web, &format!("POST /files/{id}"), &format!("action=answer&{answers}"));
    let seqs = web.get(&next[1..])["orders"].as_array().unwrap().clone();
    seqs.iter().map(|seq| web.get(&format!("orders/{seq}"))).collect()
}

#[test]
fn a_refused_file_is_mended_by_its_values() {
    let site = Site::new("[[source]]\nname = 'default'\nitems = 'items.csv'");
    site.write("items.csv", "code,sku,factor\nBOX,CUP,12\n");
    let web = Web::start(site);
    let table = "Order no,Date,Customer,Address,SKU,Qty\n1,03/04/2026,Ann,1 Road,A,1\n1,03/04/2026,Ann,1 Road,BOX,two\n2,03/04/2026,Jo,,B,3\n";
    let orders = mended(&web, table, "answer-0=2026-04-03&answer-1=2&answer-2=2+Hill");
    assert_eq!(
        picked(&orders[0], "/order_date /details/1/sku /details/1/quantity"),
        json!(["2026-04-03", "CUP", "24"])
    );
    assert_eq!(picked(&orders[1], "/order_date /ship_address"), json!(["2026-04-03", "2 Hill"]));

    let edi = read("sample-orders/edi/retailer-850.edi").replace("*120*", "*0*");
    web.site.ok(r#"table add default places --data {"code":"0042","city":"Hull"}"#);
    web.site.ok(r#"table add default places --data {"code":"0077","city":"York"}"#);
    assert_eq!(mended(&web, &edi, "answer-0=120")[0]["format"], "x12");
    assert_eq!(web.site.status()["open_rejections"], 0);

    let id = web.post("files", &read("sample-orders/invalid/three-errors.xml")).json(422)["id"].clone();
    assert!(!text_of(&web, &format!("/files/{id}")).contains("Put it right"), "no value gives it an item");
}

#[test]
fn the_report_counts_a_back_order_with_its_original_and_leaves_out_tests_and_cancellations() {
    let site = Site::new(&format!("{PACK}[[stage]]\nname = 'rest'\nkind = 'backorder'"));
    let day = |day: &str| format!("<deliveryDate>{day}</deliveryDate>");
    for (id, header) in (1..).zip([
        day("2099-01-01"),
        day("2024-04-01"),
        String::new(),
        String::new(),
        "<test>true</test>".into(),
    ]) {
        site.take(goods(
            id,
            &header,
            &[("CUP-12", 10, ""), (if id == 1 { "lid-1" } else { "LID-1" }, 5, "")],
        ));
    }
    let pack = |seq: u32, data: Value| {
        let token = site.one(&format!("claim --seq {seq}"))["token"].clone();
        site.ok(&format!("done {} --data {data}", token.as_str().unwrap()));
        site.ok("run --once");
    };
    pack(1, json!({"lines": [{"line_id": "2", "quantity": 1}], "rest": "later"}));
    pack(2, json!({}));
    site.ok("cancel 4");
    let rows = |flags: &str| -> Vec<_> {
        let rows = site.ok(&format!("report --json {flags}")).records();
        rows.iter().map(|row| picked(row, "/key /orders /value/EUR /shipped /on_time /in_full")).collect()
    };
    assert_eq!(rows("--by customer"), [json!(["Harbour Diner", 3, "90.00", 2, 1, 1])]);
    assert_eq!(
        rows("--by sku"),
        [json!(["CUP-12", 3, "60.00", 2, 1, 2]), json!(["lid-1", 3, "30.00", 2, 1, 1])]
    );
    assert_eq!(rows("--by customer --back-orders"), [json!(["Harbour Diner", 1, "30.00", 1, 1, 0])]);
    site.ok("resume 6");
    pack(6, json!({}));
    assert_eq!(rows("--by customer"), [json!(["Harbour Diner", 3, "90.00", 2, 1, 2])]);
}
