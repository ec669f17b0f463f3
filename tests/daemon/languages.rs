//! Holds the message files against each other, the templates and the code.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::manual::{first_column, read};
use crate::site::*;
use crate::web::Web;

/// Each key, with the variables in its message.
fn messages(text: &str) -> BTreeMap<&str, BTreeSet<&str>> {
    let entries = text
        .lines()
        .filter(|line| line.starts_with(char::is_lowercase))
        .filter_map(|line| line.split_once(" = "));
    entries
        .map(|(key, message)| {
            let variables = message.split("{ $").skip(1).filter_map(|rest| rest.split(' ').next());
            (key, variables.collect())
        })
        .collect()
}

fn text_below(folder: &str) -> String {
    let files = files_below(&project_file(folder)).into_iter().filter(|path| !path.ends_with("tests.rs"));
    files.map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// The quoted word that follows each `start`.
fn words_after<'t>(text: &'t str, start: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(start).skip(1).filter_map(|rest| rest.strip_prefix('"')?.split('"').next())
}

#[test]
fn every_language_has_every_message_with_the_same_variables() {
    let english = read("config/languages/en.ftl");
    for path in files_below(&project_file("config/languages")) {
        assert_eq!(messages(&fs::read_to_string(&path).unwrap()), messages(&english), "{path:?}");
    }
}

#[test]
fn every_message_that_is_asked_for_is_there_and_no_other() {
    let english = read("config/languages/en.ftl");
    // The unit tests hold each kind of fact against its message, whose key has the kind's capitals.
    let keys = messages(&english).into_keys().filter(|key| !key.contains(char::is_uppercase));
    let known: BTreeSet<String> = keys.map(String::from).collect();
    let code = text_below("src") + &text_below("config/formats");

    let calls = [".say(", ".say_with(", ".say_count(", "{ message = "];
    let mut asked: BTreeSet<String> =
        calls.into_iter().flat_map(|call| words_after(&code, call)).map(String::from).collect();
    asked.extend(known.iter().filter(|key| code.contains(&format!("\"{key}\""))).cloned());
    asked
        .extend(first_column(&read("docs/findings.md"), "code").iter().map(|code| format!("finding-{code}")));
    assert_eq!(asked.difference(&known).collect::<Vec<_>>(), [] as [&String; 0], "these are missing");

    let families: Vec<_> =
        [".word(", ".try_word("].into_iter().flat_map(|call| words_after(&code, call)).collect();
    let is_of_a_family = |key: &String| families.iter().any(|family| key.starts_with(&format!("{family}-")));
    assert_eq!(known.difference(&asked).find(|key| !is_of_a_family(key)), None, "this is never used");
}

#[test]
fn the_browser_chooses_the_language_unless_the_user_has() {
    let web = Web::start(Site::new(""));
    let heading = |headers: &str| {
        let page = web
            .ask_with("GET /orders", &format!("authorization: Bearer {}\r\n{headers}", web.token), "")
            .body;
        page.split("<h1>").nth(1).unwrap().split('<').next().unwrap().to_owned()
    };
    let choice = web.ask_with("GET /language?to=fr&next=//elsewhere.test", "", "");
    assert!(
        choice.head.contains("set-cookie: orderdrop_language=fr;") && choice.head.contains("location: /\r\n")
    );
    let german = "accept-language: de-AT, en;q=0.5\r\n";
    assert_eq!(
        ["", german, &format!("{german}cookie: orderdrop_language=fr\r\n")].map(heading),
        ["Orders", "Bestellungen", "Commandes"]
    );
}

#[test]
fn a_change_is_shown_in_the_clerks_language() {
    let web = Web::start(Site::new(""));
    web.post("files", &read("sample-orders/valid/diner.xml")).json(201);
    web.post("files", &read("sample-orders/changes/diner-change.xml")).json(201);
    let headers = format!("authorization: Bearer {}\r\naccept-language: de\r\n", web.token);
    let page = web.ask_with("GET /orders/1", &headers, "").body;
    let row = |label: &str| page.lines().find(|line| line.contains(label)).unwrap_or_default().to_owned();
    assert!(row("Lieferung · Bis").contains(r#"<b><time datetime="2026-03-09""#), "{page}");
    let quantities = r#"<td><data value="3">3</data></td><td><b><data value="30">30</data></b></td>"#;
    assert!(row("Position 1, Paper cups · Menge").contains(quantities), "{page}");
}

#[test]
fn a_change_of_only_an_attachments_contents_says_so() {
    let web = Web::start(Site::new(""));
    let document = |root: &str, content: &str| {
        format!(
            "<{root} id='7'><orderDate>2026-03-02</orderDate><customerName>Harbour Diner</customerName>\
             <shipAddress>12 Harbour Road</shipAddress><orderDetail itemName='Paper cups' quantity='3'/>\
             <attachment name='plan.txt'><content>{content}</content></attachment></{root}>"
        )
    };
    web.post("files", &document("order", "QmFjayBkb29y")).json(201);
    web.post("files", &document("orderChange", "U2lkZSBkb29y")).json(201);
    let page = web.ask_with("GET /orders/1", &format!("authorization: Bearer {}\r\n", web.token), "").body;
    assert!(page.contains("the same name, with other contents"), "{page}");
    assert!(!page.contains("<tfoot>"), "an order without prices has no total");

    assert_eq!(web.site.states(), ["held"]);
    let overview = web.ask_with("GET /", &format!("authorization: Bearer {}\r\n", web.token), "").body;
    assert_eq!(overview.matches(r#"href="/orders/1""#).count(), 1, "{overview}");
}

#[test]
fn an_order_on_hold_that_cannot_be_approved_says_what_to_do() {
    let web = Web::start(Site::new("[[stage]]\nname = 'look'\nkind = 'wait'"));
    web.post("files", &order(1)).json(201);
    web.site.ok("hold 1");
    let headers = format!("authorization: Bearer {}\r\n", web.token);
    let page = web.ask_with("POST /orders", &headers, "action=approve:look&seq=1").body;
    assert!(page.contains("It is on hold."), "{page}");
}
