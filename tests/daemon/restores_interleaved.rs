//! Orders, changes, cancels, backups, restores and kills in a seeded mix.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::restores::{change, lose_queue};
use crate::site::*;

/// The receiver keeps what it gets under its key, and so drops repeats.
const SETTINGS: &str = r#"
[[stage]]
name = "approve"
kind = "wait"
[[stage]]
name = "ship"
kind = "command"
run = ["sh", "-c", 'mkdir -p got; cat > "part-$$"; test -s "part-$$" && mv "part-$$" "got/$ORDERDROP_KEY"']
"#;

/// An operator and a sender, and what they believe.
struct Years {
    site: Site,
    dice: fastrand::Rng,
    /// By id, of the orders that are not cancelled.
    quantities: BTreeMap<u32, u32>,
    approved: BTreeSet<u32>,
    last_id: u32,
    backups: u32,
    kills: u32,
    restores: u32,
}

impl Years {
    fn order(&self, id: u32) -> Value {
        let [order] = self.site.ok(&format!("list --json --id {id}")).records().try_into().unwrap();
        order
    }

    fn run(&mut self) {
        let point = self
            .dice
            .choice(["committing", "committed", "renamed", "moved", "claimed", "performed"])
            .unwrap();
        let ran = Ran::of(self.site.command("run --once").env("ORDERDROP_FAULT", format!("{point}:kill:1")));
        self.kills += u32::from(ran.status == -1);
        self.site.call("run --once");
        assert_eq!(self.site.waiting(), 0);
    }

    fn step(&mut self, number: u32) {
        let chosen = self.dice.choice(self.quantities.keys().copied());
        match (self.dice.u32(..12), chosen) {
            (0..=2, _) | (_, None) => {
                self.last_id += 1;
                self.quantities.insert(self.last_id, 3);
                self.site.send(format!("{number}.xml"), order(self.last_id));
                self.run();
            }
            (3..=4, Some(id)) => self.change(id, 10 + number),
            (5, Some(id)) if !self.approved.contains(&id) => {
                self.site.ok(&format!("cancel {}", self.order(id)["seq"]));
                self.quantities.remove(&id);
            }
            (5..=7, Some(id)) => {
                self.approved.insert(id);
                self.site.call(&format!("resume {}", self.order(id)["seq"]));
                self.run();
            }
            (8..=9, _) => {
                self.backups += 1;
                self.site.ok(&format!("backup {}.db", self.backups));
            }
            _ => self.restore(),
        }
    }

    /// It is accepted unless the order may have shipped.
    fn change(&mut self, id: u32, quantity: u32) {
        self.site.send(format!("change-{quantity}.xml"), change(id, quantity));
        self.run();
        let order = self.order(id);
        if !self.approved.contains(&id) {
            self.site.ok(&format!("change accept {}", order["seq"]));
            self.quantities.insert(id, quantity);
        } else if !order["pending_change"].is_null() {
            self.site.ok(&format!("change decline {}", order["seq"]));
        }
    }

    /// Of any earlier backup. The operator knows only what the command says.
    fn restore(&mut self) {
        if self.dice.bool() {
            lose_queue(&self.site);
        }
        let restore = format!("restore --json {}.db", self.dice.u32(..=self.backups));
        if self.dice.bool() {
            Ran::of(self.site.command(&restore).env("ORDERDROP_FAULT", "taken again:kill:2"));
        }
        let restored = self.site.one(&restore);
        assert_eq!(restored["not_taken_again"], serde_json::json!([]));
        for decision in restored["forgotten"].as_array().unwrap() {
            if decision["event"].as_str().unwrap().starts_with("cancel") {
                self.site.call(&format!("cancel {}", decision["seq"]));
            }
        }
        self.site.ok("stage resume --all");
        self.restores += 1;
    }
}

#[test]
fn every_order_that_was_not_cancelled_is_delivered_once() {
    for seed in 1..=3 {
        let site = Site::new(SETTINGS);
        site.ok("run --once");
        site.ok("backup 0.db");
        let mut years = Years {
            site,
            dice: fastrand::Rng::with_seed(seed),
            quantities: BTreeMap::new(),
            approved: BTreeSet::new(),
            last_id: 0,
            backups: 0,
            kills: 0,
            restores: 0,
        };
        for number in 0..50 {
            years.step(number);
        }
        let Years { site, quantities, kills, restores, .. } = years;
        assert!(kills > 2 && restores > 2, "seed {seed}: {kills} kills and {restores} restores");
        site.ok("resume --all --state held");
        site.ok("run --once");

        let read = |path| serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap();
        let number = |text: &Value| text.as_str().unwrap().parse::<u32>().unwrap();
        let got = files_below(&site.path("got")).into_iter().map(read);
        let mut delivered: Vec<_> =
            got.map(|order| (number(&order["id"]), number(&order["details"][0]["quantity"]))).collect();
        delivered.sort_unstable();
        assert_eq!(delivered, Vec::from_iter(quantities), "seed {seed}");
    }
}
