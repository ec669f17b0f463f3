//! No text of a sender's or a clerk's steers the daemon, and none is altered on its way to a reader.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use quick_xml::escape::{escape, unescape};

use crate::site::*;
use crate::web::Web;

/// Pieces of the daemon's own words, of its markup, and of its templates' and messages' syntax.
const PIECES: [&str; 26] = [
    "--replace",
    "--as-new",
    "--partial",
    "`orderdrop replay 1`",
    "seq 4",
    "failed",
    "undo-",
    "conflict",
    "too-late",
    "; run ",
    ". They ",
    ": ",
    "\"",
    "'",
    "`",
    "<b>",
    "</td>",
    "&amp;",
    "{ $id }",
    "{{ key }}",
    "%s",
    "\\n",
    "(",
    "é漢📦",
    "od_0123456789abcdef0123456789abcdef",
    "attempt 3",
];

fn text() -> impl Strategy<Value = String> {
    let piece =
        prop_oneof![3 => prop::sample::select(&PIECES[..]).prop_map(String::from), 1 => "[!-~¡-¬À-ž]{1,6}"];
    let collapsed = |pieces: Vec<String>| pieces.concat().split_whitespace().collect::<Vec<_>>().join(" ");
    prop::collection::vec(piece, 1..5).prop_map(collapsed)
}

/// A text for each place where a sender or a clerk may write.
type Texts = [String; 9];

fn document(root: &str, number: u32, quantity: u32, texts: &Texts) -> String {
    let [id, customer, address, item, sku, note] = std::array::from_fn(|index| escape(&texts[index]));
    format!(
        "<{root} id=\"{number}.{id}\" idType=\"text\"><orderDate>2026-03-02</orderDate>\
         <customerName>{customer}</customerName><shipAddress>{address}</shipAddress><note>{note}</note>\
         <orderDetail><itemName>{item}</itemName><sku>{sku}</sku><quantity>{quantity}</quantity></orderDetail></{root}>"
    )
}

/// The label of each button.
fn buttons(page: &str) -> Vec<String> {
    let label = |rest: &str| rest.split_once('>').unwrap().1.split('<').next().unwrap().trim().to_owned();
    page.split("<button").skip(1).map(label).collect()
}

#[track_caller]
fn assert_shows(page: &str, texts: &[String]) {
    let between_tags = page.split('<').filter_map(|rest| Some(rest.split_once('>')?.1));
    let words: String = between_tags.map(|words| unescape(words).unwrap_or(words.into())).collect();
    for text in texts {
        assert!(words.contains(text), "{text:?} is not in {words}");
    }
}

/// Takes an order through a refusal, a conflict, a hold and a change, and returns all that was offered on the way.
fn live_through(web: &Web, number: u32, texts: &Texts) -> Vec<Vec<String>> {
    let [.., name, hold_reason, dismissal] = texts;
    let page = |path: String| web.ask(&format!("GET {path}"), "").body;
    let form = |path: String, action: &str, reason: &str| {
        let form = serde_urlencoded::to_string([("action", action), ("reason", reason)]).unwrap();
        assert_eq!(web.ask(&format!("POST {path}"), &form).status, 303);
    };
    let upload = |root, quantity, status| {
        let query = serde_urlencoded::to_string([("name", name.replace('/', "|"))]).unwrap();
        web.post(&format!("files?{query}"), &document(root, number, quantity, texts)).json(status)
    };
    let mut offered = Vec::new();

    let refused = upload("order", 0, 422);
    let file_path = format!("/files/{}", refused["id"]);
    offered.push(buttons(&page(file_path.clone())));
    form(file_path.clone(), "dismiss", dismissal);
    assert_shows(&page(file_path), &[dismissal.clone(), name.replace('/', "|")]);

    let seq = upload("order", 3, 201)["orders"][0].clone();
    let conflict = upload("order", 4, 422);
    offered.push(error_codes(&conflict).into_iter().map(String::from).collect());
    offered.push(buttons(&page(format!("/files/{}", conflict["id"]))));

    let order_path = format!("/orders/{seq}");
    offered.push(buttons(&page(order_path.clone())));
    form(order_path.clone(), "hold", hold_reason);
    let held = page(order_path.clone());
    assert_shows(&held, &[&texts[..6], std::slice::from_ref(hold_reason)].concat());
    offered.push(buttons(&held));
    let history = web.get(&format!("orders/{seq}"))["history"].clone();
    assert_eq!(history.as_array().unwrap().last().unwrap()["reason"], **hold_reason);

    upload("orderChange", 5, 201);
    offered.push(buttons(&page(order_path)));
    offered.push(web.site.events(seq.as_u64().unwrap() as u32));
    offered
}

#[test]
fn any_text_in_any_field_is_shown_intact_and_changes_no_action() {
    let web = Web::start(Site::new(""));
    let usual = live_through(&web, 0, &std::array::from_fn(|index| format!("plain{index}")));
    assert!(usual.iter().all(|offered| !offered.is_empty()), "{usual:?}");

    let config = ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    };
    let number = Cell::new(0);
    let outcome = TestRunner::new(config).run(&prop::array::uniform9(text()), |texts| {
        number.set(number.get() + 1);
        prop_assert_eq!(&live_through(&web, number.get(), &texts), &usual);
        Ok(())
    });
    outcome.unwrap();
}
