//! A buyer keeps books from our answers alone, through short packs, corrections, changes, cancellations and kills.

use std::time::Duration;

use serde_json::{Value, json};

use crate::answers::{answering_site, peppol, peppol_change};
use crate::books::{Books, Format};
use crate::manual::read;
use crate::postgres::sql;
use crate::shipments::{CANCELLATION, RESERVE, SHIP, cups_and_lids, with_data};
use crate::site::*;

const LINES: [&str; 2] = ["10", "20"];

/// The order, with a `number` a change to it, and without `quantities` its cancellation.
fn document(format: Format, number: u32, quantities: Option<[u32; 2]>) -> String {
    let [cups, lids] = quantities.unwrap_or([1, 1]);
    match (format, quantities) {
        (Format::Native, None) => CANCELLATION.into(),
        (Format::Native, _) => cups_and_lids(cups, lids, (number > 0).then_some(number)),
        (Format::Peppol, _) => {
            let text = if number > 0 { peppol_change(40) } else { peppol() };
            let text = text.replace(">40<", ">cups<").replace(">6<", &format!(">{lids}<"));
            let text = text.replace(">cups<", &format!(">{cups}<")).replace(">C-1<", &format!(">{number}<"));
            let text = text.replace("NumberID>1<", &format!("NumberID>{number}<"));
            if quantities.is_some() { text } else { text.replace("OrderChange", "OrderCancellation") }
        }
        (Format::Cxml, _) => {
            let school = read("sample-orders/valid/school-cxml.xml");
            let (head, rest) = school.split_once("<ItemOut").unwrap();
            let (item, tail) = rest.split_once("</ItemOut>").unwrap();
            let item = |id: &str, quantity: u32| {
                let own = item
                    .replace("\"120\"", &format!("\"{quantity}\""))
                    .replace("TRAY-5", &format!("TRAY-{id}"));
                format!(
                    "<ItemOut{}</ItemOut>",
                    own.replace("lineNumber=\"1\"", &format!("lineNumber=\"{id}\""))
                )
            };
            let kind = if number == 0 { "new" } else { quantities.map_or("delete", |_| "update") };
            let head = head.replace("\"new\"", &format!("\"{kind}\" orderVersion=\"{}\"", number + 1));
            let head = head.replace("5090@buyer.example", &number.to_string());
            [head, item(LINES[0], cups), item(LINES[1], lids), tail.into()].concat()
        }
    }
}

struct Trade {
    site: Site,
    dice: fastrand::Rng,
    format: Format,
    books: Books,
    sent: u32,
    story: Vec<String>,
}

impl Trade {
    /// A daemon is killed at some moment, and the next one finishes.
    fn let_daemons_run(&mut self) {
        let mut doomed = self.site.logged(self.site.command("run --once")).spawn().unwrap();
        std::thread::sleep(Duration::from_micros(self.dice.u64(..60_000)));
        doomed.kill().unwrap();
        doomed.wait().unwrap();
        until("the daemon has nothing in hand", || {
            // On a shared queue the killed daemon keeps its turn to send for a minute.
            if self.site.database.is_some() {
                sql(&self.site, "UPDATE orderdrop.notices SET not_before = at");
            }
            self.site.call("run --once");
            let is_daemons =
                |order: &Value| ["confirm", "advise", "rest"].iter().any(|stage| order["stage"] == *stage);
            !self.site.orders().iter().any(is_daemons)
                && self.answers().iter().all(|answer| answer["state"] != "owed")
        });
        let answers = self.answers();
        let mut paths = files_below(&self.site.path("outbox"));
        paths.retain(|path| path.extension().is_some_and(|ending| ending == "xml"));
        // The clock of a file system is too coarse to part two answers that follow each other at once.
        paths.sort_by_cached_key(|path| {
            let is_this = |answer: &Value| path.to_string_lossy().contains(answer["id"].as_str().unwrap());
            (path.metadata().unwrap().modified().unwrap(), answers.iter().position(is_this))
        });
        for answer in paths.iter().map(|path| std::fs::read_to_string(path).unwrap()) {
            self.books.enter(self.format, &answer);
        }
    }

    fn answers(&self) -> Vec<Value> {
        let of_order = |order: &Value| {
            self.site.one(&format!("show --json {}", order["seq"]))["answers"].as_array().unwrap().clone()
        };
        self.site.orders().iter().flat_map(of_order).collect()
    }

    /// Some or all of each line, and never nothing at all.
    fn some_of(&mut self, order: &Value) -> Value {
        let mut lines = Vec::new();
        for (index, line) in order["details"].as_array().unwrap().iter().enumerate() {
            let most: u64 = line["quantity"].as_str().unwrap().parse().unwrap();
            let quantity = self.dice.u64(u64::from(index == 0)..=most);
            lines.extend(
                (self.dice.u8(..3) > 0).then(|| json!({"line_id": line["line_id"], "quantity": quantity})),
            );
        }
        json!({"lines": lines, "rest": if self.dice.u8(..5) > 0 { "later" } else { "never" }})
    }

    fn tell(&mut self, words: String, data: Option<Value>) {
        let ran = match &data {
            Some(data) => with_data(&self.site, &words, data),
            None => self.site.call(&words),
        };
        self.story.push(format!("{words} {} {}", data.unwrap_or_default(), ran.said));
    }

    fn send(&mut self, quantities: Option<[u32; 2]>) -> Value {
        let asked = LINES.map(String::from).into_iter().zip(quantities.unwrap_or_default().map(u64::from));
        self.books.asked.insert(self.sent.to_string(), asked.collect());
        self.story.push(format!("document {} asks for {quantities:?}", self.sent));
        let file = self.site.take(document(self.format, self.sent, quantities));
        self.sent += 1;
        file
    }

    fn ask_and_decide(&mut self, quantities: Option<[u32; 2]>) {
        let file = self.send(quantities);
        let decision = if self.dice.u8(..3) > 0 { "accept" } else { "decline" };
        self.tell(format!("change {decision} {}", file["orders"][0].as_i64().unwrap_or(1)), None);
    }

    fn take_a_step(&mut self) {
        let orders = self.site.orders();
        let open = orders.iter().find(|order| order["state"] == "queued" || order["state"] == "held");
        let done: Vec<_> = orders.iter().filter(|order| order["state"] == "done").collect();
        match (self.dice.u8(..12), open) {
            (0..2, _) => {
                let quantities = [self.dice.u32(5..15), self.dice.u32(30..70)];
                self.ask_and_decide(Some(quantities));
            }
            (2, _) if !done.is_empty() => self.ask_and_decide(None),
            (3, Some(order)) if order["stage"] == "pack" => {
                self.tell(format!("cancel {}", order["seq"]), None)
            }
            (4..6, _) | (_, None) if !done.is_empty() => {
                let order = done[self.dice.usize(..done.len())];
                let data = self.some_of(order);
                self.tell(format!("shipment correct {}", order["seq"]), Some(data));
            }
            (_, Some(order)) => {
                self.site.call(&format!("resume {}", order["seq"]));
                let claims =
                    self.site.call(&format!("claim --stage {}", order["stage"].as_str().unwrap())).records();
                let claim =
                    claims.first().unwrap_or_else(|| panic!("{order} is stuck after {:#?}", self.story));
                let data = self.some_of(order);
                self.tell(format!("done {}", claim["token"].as_str().unwrap()), Some(data));
            }
            _ => {}
        }
    }

    /// Says whether there was anything to compare. The first order's promise is in no JSON, so that waits for its shipment.
    fn compare_books(&self) -> bool {
        let orders = self.site.orders();
        if orders[0]["state"] == "queued" || orders.iter().any(|order| order["untold"] != json!([])) {
            return false;
        }
        for line in LINES {
            let sum = |state: &str, list: &str, key: &str| -> u64 {
                let lines = orders
                    .iter()
                    .filter(|order| order["state"] == state)
                    .flat_map(|order| order.pointer(list).unwrap().as_array().unwrap());
                lines
                    .filter(|of| of["line_id"] == line)
                    .map(|of| of[key].as_str().unwrap().parse::<u64>().unwrap())
                    .sum()
            };
            let shipped = sum("done", "/shipment/lines", "shipped");
            let owed = sum("held", "/details", "quantity") + sum("queued", "/details", "quantity");
            let theirs = (self.books.received(line), self.books.expected.get(line).copied().unwrap_or(0));
            assert_eq!(
                theirs,
                (shipped, shipped + owed),
                "{:?}, line {line}, after {:#?}",
                self.format,
                self.story
            );
        }
        true
    }
}

#[test]
fn a_buyers_books_equal_ours_or_the_order_is_untold() {
    let seeds = std::env::var("SEEDS").map_or(6, |count| count.parse().unwrap());
    let mut compared = 0;
    for seed in 0..seeds {
        let format = [Format::Native, Format::Cxml, Format::Peppol][seed as usize % 3];
        let site = answering_site(&format!("{RESERVE}{SHIP}"));
        let dice = fastrand::Rng::with_seed(seed);
        let mut trade = Trade { site, dice, format, books: Books::default(), sent: 0, story: Vec::new() };
        trade.send(Some([10, 50]));
        for _ in 0..9 {
            trade.take_a_step();
            trade.let_daemons_run();
            compared += u64::from(trade.compare_books());
        }
    }
    assert!(compared > 2 * seeds, "only {compared} comparisons were made");
}
