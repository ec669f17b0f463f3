//! What the order desk asks: did it arrive, and what is due?

use serde_json::{Value, json};

use crate::changes::change;
use crate::site::*;
use crate::web::Web;

pub fn placed(id: &str, customer: &str, more: &str) -> String {
    let order = order(0)
        .replace("id=\"0\"", &format!("id=\"{id}\" idType=\"text\""))
        .replace("Harbour Diner", customer);
    order.replace("</shipAddress>", &format!("</shipAddress>{more}"))
}

pub fn due(id: u32, day: &str) -> String {
    placed(&id.to_string(), "Harbour Diner", &format!("<deliveryDate>{day}</deliveryDate>"))
}

fn ids(orders: &[Value]) -> Vec<&str> {
    orders.iter().map(|order| order["id"].as_str().unwrap()).collect()
}

fn found(site: &Site, text: &str) -> String {
    ids(&Ran::of(site.command("list --json --search").arg(text)).exits(0).records()).join(" ")
}

#[test]
fn any_part_of_any_word_is_found_whether_it_is_indexed_or_not() {
    let site = Site::new("");
    let orders = [
        placed("PO-007802", "Müller Gastro GmbH", "<customerId>K-4409</customerId>"),
        placed("WEB-1", "山田商事", "<references><contract>RAHMEN/77</contract></references>")
            .replace("Paper cups", "Crème brûlée dish"),
    ];
    site.send("monday.xml", format!("<orders>{}</orders>", orders.concat()));
    // A run that stops at a rejection ends without indexing.
    site.send("wrong.xml", without_address(3));
    site.call("run --once --on-invalid stop").exits(1);
    for _ in ["before", "after"] {
        for (text, wanted) in [
            ("7802", "PO-007802"),
            ("MULLER k4409", "PO-007802"),
            ("creme rahmen/77", "WEB-1"),
            ("山田", "WEB-1"),
            ("harbour rd", ""),
            ("harbour ro monday", "PO-007802 WEB-1"),
            ("b1", "WEB-1"),
            ("gastro creme", ""),
            ("\"* OR NEAR(", ""),
            ("%", ""),
        ] {
            assert_eq!(found(&site, text), wanted, "{text}");
        }
        site.ok("run --once");
    }
}

#[test]
fn a_search_pages_through_indexed_unindexed_and_changed_orders_in_both_directions() {
    let site = Site::new("");
    let many = |ids: std::ops::RangeInclusive<u32>| {
        let each = ids.map(|id| order(id).replace("Paper", if id % 3 == 0 { "Glass" } else { "Paper" }));
        format!("<orders>{}</orders>", each.collect::<String>())
    };
    site.take(many(1..=400));
    site.send("more.xml", many(401..=600));
    site.send("wrong.xml", without_address(0));
    site.call("run --once --on-invalid stop").exits(1);
    site.ok(r#"amend 2 --data {"details":[{"item_name":"Glass","quantity":"1"}]}"#);
    site.ok(r#"amend 3 --data {"details":[{"item_name":"Tin","quantity":"1"}]}"#);
    let wanted: Vec<_> = [2].into_iter().chain((6..=600).step_by(3)).map(|id| id.to_string()).collect();
    assert_eq!(found(&site, "glass"), wanted.join(" "));

    let web = Web::start(site);
    let mut newest_first = Vec::new();
    let mut next = Some("/orders?q=glass".to_owned());
    while let Some(address) = next {
        let page = web.ask(&format!("GET {address}"), "").body;
        newest_first.extend(
            page.split("name=\"seq\" value=\"")
                .skip(1)
                .map(|rest| rest.split('"').next().unwrap().to_owned()),
        );
        next = page
            .split_once("\" rel=\"next\"")
            .map(|(before, _)| before.rsplit('"').next().unwrap().replace("&#38;", "&"));
    }
    newest_first.reverse();
    assert_eq!(newest_first, wanted);
    web.daemon.stop();
    web.site.ok("run --once");
    assert_eq!([found(&web.site, "glass"), found(&web.site, "tin")], [wanted.join(" "), "3".into()]);
}

#[test]
fn the_apis_q_still_takes_a_whole_id_for_that_order_alone() {
    let web = Web::start(Site::new(""));
    web.post("files", &format!("<orders>{}{}</orders>", order(700), order(7001))).json(201);
    let listed =
        |query: &str| ids(web.get(&format!("orders?{query}"))["orders"].as_array().unwrap()).join(" ");
    assert_eq!(["q=700", "search=700", "q=001"].map(listed), ["700", "700 7001", "7001"]);
    assert_eq!(web.site.one("show --json --id 7001")["seq"], 2);
    web.site.call("show --id 70").exits(5);
}

#[test]
fn a_refused_file_says_whose_orders_it_holds_and_is_found_by_anything_in_it() {
    let site = Site::new("");
    site.take(placed("WEB-1", "Bella Napoli", "").replace(">3<", ">0<"));
    site.take(placed("WEB-2", "Old Bakery", "").replace("Paper cups", "Salt & pepper"));
    site.take("<Invoice><Nr>INV-77</Nr><SharedSecret>hunter2</SharedSecret></Invoice>");
    site.send("late.xml", format!("<Invoice>{}<Town>K&#246;ln & Bonn</Town></Invoice>", " ".repeat(100_000)));
    let mentions: Vec<_> = site
        .files()
        .iter()
        .map(|file| picked(file, "/mentions/0/order_id /mentions/0/customer_name"))
        .collect();
    assert_eq!(json!(mentions), json!([["WEB-1", "Bella Napoli"], ["WEB-2", "Old Bakery"], [null, null]]));
    site.call("run --once");
    for (text, wanted) in
        [("koln", vec![4]), ("web-1", vec![1]), ("pepper", vec![2]), ("inv77", vec![3]), ("hunter2", vec![])]
    {
        let files = site.ok(&format!("files --json --open --search {text}")).records();
        assert_eq!(json!(files.iter().map(|file| &file["id"]).collect::<Vec<_>>()), json!(wanted), "{text}");
    }
}

#[test]
fn a_rejection_closes_only_once_all_its_orders_have_arrived_sound() {
    let site = Site::new("");
    let is_open = |id: u32| site.one(&format!("files --json {id}"))["resolution"].is_null();
    site.take(order(1));
    site.take(format!("<orders>{}{}{}</orders>", order(1), order(2), without_address(3)));
    site.take(order(4).replace("Paper cups", "Salt & pepper"));
    site.take(order(1).replace(">3<", ">4<"));
    site.take(without_address(5).replace("id=\"5\"", ""));

    site.take(order(2));
    site.take(order(3).replace("Harbour Diner", "Another Buyer").replace("12 H", "1 H"));
    assert!(is_open(2));
    site.take(order(3));
    site.take(order(4));
    // The earlier order again does not settle a conflict, and an order without an id is never known to have come.
    site.take(order(1) + " ");
    site.take(order(5));
    assert_eq!([2, 3, 4, 5].map(is_open), [false, false, true, true]);
    assert_eq!(
        json!([site.one("files --json 2")["replayed_as"], site.status()["open_rejections"]]),
        json!([8, 2])
    );

    site.send("a.xml", without_address(6));
    site.send("b.xml", order(6));
    site.call("run --once");
    assert_eq!(site.status()["open_rejections"], 2);
}

#[test]
fn what_is_due_follows_changes_and_leaves_when_it_has_finished() {
    let web = Web::start(Site::new("[[source]]\nname = 'default'\nchanges = 'apply'"));
    let site = &web.site;
    let with_early_line =
        due(4, "2070-01-01").replace("</quantity>", "</quantity><deliveryDate>2024-03-28</deliveryDate>");
    let orders =
        [due(1, "2024-04-02"), due(2, "2024-04-01"), due(3, "2070-01-01"), with_early_line, order(5)];
    web.post("files", &format!("<orders>{}</orders>", orders.concat())).json(201);
    let listed = |day: &str| ids(&site.ok(&format!("list --json --deliver-by {day}")).records()).join(" ");
    assert_eq!(["2024-04-01", "tomorrow"].map(listed), ["2 4", "1 2 4"]);
    let page = web.ask("GET /due", "").body;
    let shown: Vec<_> = page.split("name=\"seq\" value=\"").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!(shown, ["4", "2", "1", "3"]);
    assert!(web.ask("GET /metrics", "").body.contains("orderdrop_orders_due{when=\"overdue\"} 3"));

    site.ok("cancel 4");
    web.post("files", &change(1, 1, 30)).json(201);
    site.ok(r#"amend 5 --data {"delivery":{"ship_by":"2024-05-01"}}"#);
    let claim = site.one("claim --seq 2 --worker bench-3");
    site.call("claim --seq 2").exits(4);
    site.ok(&format!("done {}", claim["token"].as_str().unwrap()));
    assert_eq!(json!([listed("today"), site.status()["due"]["overdue"]]), json!(["5", 1]));
    assert_eq!(site.one("show --json 2")["history"][1]["actor"], "bench-3 (tester)");
}

#[test]
fn pruning_empties_the_indexes() {
    let site = Site::new("");
    site.take(order(1));
    site.ok("cancel 1");
    let entries = || match &site.database {
        Some(url) => tool(
            "psql",
            [
                url,
                "-Atc",
                "SELECT (SELECT count(*) FROM orderdrop.order_index) + count(*) FROM orderdrop.file_index",
            ],
        )
        .trim()
        .parse()
        .unwrap(),
        None => {
            let sql = "SELECT (SELECT count(*) FROM order_index) + count(*) FROM file_index";
            rusqlite::Connection::open(site.data.join("queue.db"))
                .unwrap()
                .query_row(sql, [], |row| row.get::<_, i64>(0))
                .unwrap()
        }
    };
    assert_eq!(entries(), 2);
    site.ok("prune --older-than 0s");
    assert_eq!(entries(), 0);
}

#[test]
fn two_orders_under_one_id_are_not_mended_by_one_of_them() {
    let site = Site::new("");
    site.take(format!("<orders>{}{}</orders>", order(1), order(1).replace(">3<", ">4<")));
    site.take(order(1));
    assert_eq!(site.status()["open_rejections"], 1);
}

#[test]
fn the_day_on_which_an_order_must_leave_counts_before_a_later_one_on_its_line() {
    let site = Site::new("");
    site.take(order(1).replace("</quantity>", "</quantity><deliveryDate>2070-01-01</deliveryDate>"));
    site.ok(r#"amend 1 --data {"delivery":{"ship_by":"2024-05-01"}}"#);
    assert_eq!(site.status()["due"]["overdue"], 1);
}
