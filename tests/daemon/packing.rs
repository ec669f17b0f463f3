//! Which orders the pick list, the slips and the Pack form are for.

use crate::search::placed;
use crate::site::*;
use crate::web::Web;

#[test]
fn two_buyers_own_numbers_are_not_added_up() {
    let web = Web::start(Site::new(""));
    for (id, item) in [("X", "Bolts"), ("Y", "Paint")] {
        let order = placed(id, id, "")
            .replace("Paper cups</itemName>", &format!("{item}</itemName><buyerSku>100</buyerSku>"));
        web.post("files", &order).json(201);
    }
    let page = web.ask("GET /pick-list?seq=1&seq=2", "").body;
    assert!(page.contains("Bolts") && page.contains("Paint"), "{page}");
}

#[test]
fn a_packed_order_is_not_picked_again_and_a_failed_one_gets_no_slip() {
    let stages = "[[stage]]\nname = 'pack'\nkind = 'worker'\n[[stage]]\nname = 'invoice'\nkind = 'worker'";
    let web = Web::start(Site::new(stages));
    web.post("files", &format!("<orders>{}{}</orders>", order(1), order(2))).json(201);
    let pack = || web.ask("POST /orders/1/pack", "stage=pack&revision=1&tracking=1Z");
    assert_eq!(pack().status, 303);
    assert!(pack().body.contains("not waiting to be packed"));
    assert_eq!(web.ask("GET /orders/1/pack", "").status, 409);
    assert!(!web.ask("GET /pick-list?seq=1", "").body.contains("Paper cups"));

    let claim = web.site.one("claim --stage pack");
    web.site.ok(&format!("fail {}", claim["token"].as_str().unwrap()));
    let has_slip = |seq| web.ask(&format!("GET /slips?seq={seq}"), "").body.contains("Paper cups");
    assert_eq!([1, 2].map(has_slip), [true, false]);

    web.site.ok("back 1");
    assert_eq!(web.ask("GET /orders/1/pack", "").status, 200);
}

#[test]
fn a_stage_packs_because_the_settings_say_so_and_not_by_what_it_returns() {
    let data = r#"{"lines":[{"line_id":"1","quantity":3}],"tracking":"by-batch"}"#;
    let advice = "[[stage]]\nname = 'tell'\nkind = 'answer'\nsays = 'shipped'\nfrom = 'first'";
    for (setting, later, is_packed) in [("", "", false), ("packs = true", "", true), ("", advice, true)] {
        let web = Web::start(Site::new(&format!(
            "[[source]]\nname = 'default'\noutbox = 'outbox'\n[[stage]]\nname = 'first'\nkind = 'worker'\n{setting}\n\
             [[stage]]\nname = 'second'\nkind = 'worker'\n{later}"
        )));
        web.post("files", &order(1)).json(201);
        let claim = web.site.one("claim --stage first");
        web.post(
            &format!("claims/{}/done", claim["token"].as_str().unwrap()),
            &format!(r#"{{"data":{data}}}"#),
        )
        .json(200);
        assert_eq!(
            web.ask("GET /pick-list?seq=1", "").body.contains("Paper cups"),
            !is_packed,
            "{setting}{later}"
        );
    }
}
