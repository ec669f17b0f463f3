//! The books that a buyer keeps from our answers alone, by the rules of each format.

use std::collections::{BTreeMap, BTreeSet};

use crate::answers::after;

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Native,
    Peppol,
    Cxml,
}

/// By line id.
type Quantities = BTreeMap<String, u64>;

#[derive(Default)]
pub struct Books {
    /// By the id of each document of the buyer's. The order is "0".
    pub asked: BTreeMap<String, Quantities>,
    read: BTreeSet<String>,
    /// By the id of each advice that stands.
    advised: BTreeMap<String, Quantities>,
    /// The document that the last cXML answer names.
    answered: String,
    /// By the last cXML confirmation.
    confirmed: Quantities,
    /// What will have come in the end.
    pub expected: Quantities,
}

fn number(text: &str, start: &str) -> Option<u64> {
    after(text, start).first().map(|digits| digits.trim_start_matches('>').parse().unwrap())
}

/// The number in the first element of this name, whatever its attributes.
fn in_element(text: &str, name: &str) -> Option<u64> {
    number(text.split_once(&format!("<cbc:{name}"))?.1, ">")
}

impl Books {
    pub fn received(&self, line: &str) -> u64 {
        self.advised.values().filter_map(|advice| advice.get(line)).sum()
    }

    /// An answer that comes again is known by its text.
    pub fn enter(&mut self, format: Format, answer: &str) {
        if self.read.insert(answer.into()) {
            match format {
                Format::Native => self.enter_native(answer),
                Format::Peppol => self.enter_peppol(answer),
                Format::Cxml => self.enter_cxml(answer),
            }
        }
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

    fn enter_peppol(&mut self, answer: &str) {
        let lines = |element: &str, quantity: &str, rest: &str| -> Vec<_> {
            let line = |text: &str| {
                let [quantity, rest] = [quantity, rest].map(|name| in_element(text, name).unwrap_or(0));
                (after(text, "<cbc:LineID>")[0].to_owned(), quantity, rest)
            };
            answer.split(element).skip(1).map(line).collect()
        };
        let change = after(answer, "<cac:OrderChangeDocumentReference><cbc:ID>").pop();
        match after(answer, "<cbc:OrderResponseCode>")[..] {
            [] => self.enter_advice(
                after(answer, "<cbc:ID>")[0],
                lines("<cac:DespatchLine>", "DeliveredQuantity", "OutstandingQuantity"),
            ),
            ["AP"] => self.expected = self.asked[change.unwrap_or("0")].clone(),
            // Only the change is declined.
            ["RE"] if change.is_some() => {}
            _ => {
                self.expected.clear();
                for (line, quantity, rest) in lines("<cac:OrderLine>", "Quantity", "MaximumBackorderQuantity")
                {
                    *self.expected.entry(line).or_default() += quantity + rest;
                }
            }
        }
    }

    /// A ship notice does not say what is outstanding, but only whether anything is, and in words what never comes.
    fn enter_cxml(&mut self, answer: &str) {
        self.answered = after(answer, "<DocumentReference payloadID=\"").pop().unwrap().into();
        let id_of = |item: &str| after(item, "lineNumber=\"")[0].to_owned();
        if let [id] = after(answer, "shipmentID=\"")[..] {
            let items = answer.split("<ShipNoticeItem").skip(1);
            let advice = items.map(|item| (id_of(item), number(item, "quantity=\"").unwrap()));
            self.advised.insert(id.into(), advice.collect());
            let is_complete = after(answer, "fulfillmentType=\"") == ["complete"];
            for line in self.asked["0"].keys() {
                let never = number(&answer.replace(" will not", "<"), &format!("Of line {line}, "));
                let left = never.map(|never| self.asked[&self.answered][line] - never);
                let confirmed = left.or(self.confirmed.get(line).copied()).filter(|_| !is_complete);
                self.expected.insert(line.clone(), self.received(line).max(confirmed.unwrap_or(0)));
            }
            return;
        }
        let will_come = |item: &str| -> u64 {
            let statuses = item.split("<ConfirmationStatus type=\"").skip(1);
            let kept = statuses.filter(|status| !status.starts_with("reject"));
            kept.map(|status| number(status, "quantity=\"").unwrap()).sum()
        };
        self.confirmed = match after(answer, "<ConfirmationHeader type=\"")[0] {
            "accept" => self.asked[&self.answered].clone(),
            _ => {
                answer.split("<ConfirmationItem").skip(1).map(|item| (id_of(item), will_come(item))).collect()
            }
        };
        self.expected = self.confirmed.clone();
    }
}
