//! A buyer keeps books from our answers alone, through short packs, corrections, changes, cancellations and kills.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde_json::{Value, json};

use crate::answers::{after, answering_site};
use crate::manual::read;
use crate::postgres::sql;
use crate::shipments::{CANCELLATION, RESERVE, SHIP, cups_and_lids, with_data};
use crate::site::*;

const LINES: [&str; 2] = ["10", "20"];

/// By line id.
type Quantities = BTreeMap<String, u64>;

#[derive(Default)]
struct Books {
    read: BTreeSet<String>,
    /// By the id of each advice that stands.
    advised: BTreeMap<String, Quantities>,
    /// What will have come in the end.
    expected: Quantities,
}

fn number(text: &str, start: &str) -> Option<u64> {
    after(text, start).first().map(|digits| digits.trim_start_matches('>').parse().unwrap())
}

/// The number in the first element of this name, whatever its attributes.
fn in_element(text: &str, name: &str) -> Option<u64> {
    number(text.split_once(&format!("<cbc:{name}"))?.1, ">")
}

impl Books {
    fn received(&self, line: &str) -> u64 {
        self.advised.values().filter_map(|advice| advice.get(line)).sum()
    }

    /// `lines` are each line's id, quantity and what is outstanding.
    fn enter_advice(&mut self, id: &str, lines: Vec<(String, u64, u64)>) {
        self.advised
            .insert(id.into(), lines.iter().map(|(line, quantity, _)| (line.clone(), *quantity)).collect());
        for (line, _, outstanding) in lines {
            self.expected.insert(line.clone(), self.received(&line) + outstanding);
        }
    }

    fn enter_native(&mut self, answer: &str) {
        let line = |text: &str| {
            (
                text.split('"').next().unwrap().to_owned(),
                number(text, "<quantity>").unwrap(),
                number(text, "<outstanding>").unwrap_or(0),
            )
        };
        let lines: Vec<_> = answer.split("<line id=\"").skip(1).map(line).collect();
        if answer.contains("<despatchAdvice") {
            self.advised.retain(|id, _| !after(answer, "replaces=\"").contains(&id.as_str()));
            self.enter_advice(after(answer, " id=\"")[0], lines);
        } else {
            self.expected.extend(
                lines.into_iter().map(|(line, quantity, outstanding)| (line, quantity + outstanding)),
            );
        }
    }

    fn enter_peppol(&mut self, answer: &str, ordered: &Quantities) {
        let lines = |element: &str, quantity: &str, rest: &str| -> Vec<_> {
            let line = |text: &str| {
                let [quantity, rest] = [quantity, rest].map(|name| in_element(text, name).unwrap_or(0));
                (after(text, "<cbc:LineID>")[0].to_owned(), quantity, rest)
            };
            answer.split(element).skip(1).map(line).collect()
        };
        match after(answer, "<cbc:OrderResponseCode>")[..] {
            [] => self.enter_advice(
                after(answer, "<cbc:ID>")[0],
                lines("<cac:DespatchLine>", "DeliveredQuantity", "OutstandingQuantity"),
            ),
            ["AP"] => self.expected = ordered.clone(),
            _ => {
                self.expected.clear();
                for (line, quantity, rest) in lines("<cac:OrderLine>", "Quantity", "MaximumBackorderQuantity")
                {
                    *self.expected.entry(line).or_default() += quantity + rest;
                }
            }
        }
    }
}

struct Trade {
    site: Site,
    dice: fastrand::Rng,
    is_peppol: bool,
    ordered: Quantities,
    books: Books,
    changes: u32,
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
            match self.books.read.insert(answer.clone()) {
                true if self.is_peppol => self.books.enter_peppol(&answer, &self.ordered),
                true => self.books.enter_native(&answer),
                false => {}
            }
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

    fn ask_and_decide(&mut self, document: String) {
        let file = self.site.take(&document);
        self.story.push(document);
        let decision = if self.dice.u8(..3) > 0 { "accept" } else { "decline" };
        self.tell(format!("change {decision} {}", file["orders"][0].as_i64().unwrap_or(1)), None);
    }

    fn take_a_step(&mut self) {
        let orders = self.site.orders();
        let open = orders.iter().find(|order| order["state"] == "queued" || order["state"] == "held");
        let done: Vec<_> = orders.iter().filter(|order| order["state"] == "done").collect();
        match (self.dice.u8(..12), open) {
            (0..2, _) if !self.is_peppol => {
                self.changes += 1;
                let change = cups_and_lids(self.dice.u32(5..15), self.dice.u32(30..70), Some(self.changes));
                self.ask_and_decide(change);
            }
            (2, _) if !self.is_peppol && !done.is_empty() => self.ask_and_decide(CANCELLATION.into()),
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
            assert_eq!(theirs, (shipped, shipped + owed), "line {line} after {:#?}", self.story);
        }
        true
    }
}

#[test]
fn a_buyers_books_equal_ours_or_the_order_is_untold() {
    let seeds = std::env::var("SEEDS").map_or(6, |count| count.parse().unwrap());
    let mut compared = 0;
    for seed in 0..seeds {
        let is_peppol = seed % 3 == 2;
        let (document, ordered) = if is_peppol {
            (read("tests/documents/peppol.xml"), [40, 6])
        } else {
            (cups_and_lids(10, 50, None), [10, 50])
        };
        let site = answering_site(&format!("{RESERVE}{SHIP}"));
        site.take(document);
        let ordered = LINES.map(String::from).into_iter().zip(ordered).collect();
        let dice = fastrand::Rng::with_seed(seed);
        let mut trade =
            Trade { site, dice, is_peppol, ordered, books: Books::default(), changes: 0, story: Vec::new() };
        for _ in 0..9 {
            trade.take_a_step();
            trade.let_daemons_run();
            compared += u64::from(trade.compare_books());
        }
    }
    assert!(compared > 2 * seeds, "only {compared} comparisons were made");
}
