//! What we tell a sender of each of its lines: in full, changed or refused.

use std::collections::{HashMap, HashSet};

use rust_decimal::{Decimal, RoundingStrategy};
use serde::Serialize;
use serde_json::Value;

use super::stage_data::{article, check_spelling, reports_of_entries, text_of};
use crate::base::calendar::Date;
use crate::base::text::quoted;
use crate::order::model::{Charge, as_money};
use crate::order::{Order, OrderDetail};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Extent {
    Full,
    Changed,
    Refused,
}

/// One of the sender's lines. One that was split between days or places is whole again here.
#[derive(Debug, Serialize)]
pub struct PromisedLine {
    pub line_id: String,
    pub item: OrderDetail,
    pub ordered: Decimal,
    pub quantity: Decimal,
    /// Of what was ordered, what is not promised.
    pub short: Decimal,
    /// Set only if it is not as the sender asked.
    pub delivery_date: Option<Date>,
    pub status: Extent,
    /// What the promised quantity costs, with its share of the line's charges and discounts.
    pub amount: Option<Decimal>,
    #[serde(skip)]
    charges: Decimal,
    /// Whether another item has the same line id.
    pub shares_id: bool,
}

#[derive(Debug, Default, Serialize)]
pub struct Amounts {
    pub lines: Decimal,
    /// With the order's own charges and discounts.
    pub net: Decimal,
}

#[derive(Debug, Serialize)]
pub struct Promise {
    pub lines: Vec<PromisedLine>,
    pub amounts: Amounts,
    #[serde(skip)]
    charges: Decimal,
    pub status: Extent,
    pub carrier: Option<String>,
    pub tracking: Option<String>,
}

/// For each entry of `current`, the entry of `asked` that it comes from. An amendment may have taken some out or added some.
fn origins(asked: &Order, current: &Order) -> Vec<Option<usize>> {
    let key = |line: &OrderDetail| line.more.line_id.clone().ok_or_else(|| line.label().to_owned());
    let mut unmatched: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, line) in asked.details.iter().enumerate().rev() {
        unmatched.entry(key(line)).or_default().push(index);
    }
    // The last one is left in, for a line that an amendment has split.
    let take =
        |indexes: &mut Vec<usize>| if indexes.len() > 1 { indexes.pop() } else { indexes.first().copied() };
    let mut origins: Vec<_> =
        current.details.iter().map(|line| take(unmatched.get_mut(&key(line))?)).collect();
    // A line without an id that has only been given another name is still in its place.
    let matched: HashSet<usize> = origins.iter().flatten().copied().collect();
    for (index, origin) in origins.iter_mut().enumerate() {
        let is_free = asked.details.get(index).is_some_and(|line| line.more.line_id.is_none())
            && !matched.contains(&index);
        *origin = origin.or(is_free.then_some(index));
    }
    origins
}

fn sum_of(charges: &[Charge]) -> Decimal {
    charges.iter().filter_map(|charge| charge.amount).fold(Decimal::ZERO, Decimal::saturating_add)
}

impl PromisedLine {
    fn cost(&self) -> Option<Decimal> {
        let charges = self.charges.checked_mul(self.quantity)?.checked_div(self.ordered).unwrap_or_default();
        let cost = self.quantity.checked_mul(self.item.unit_price?)?.checked_add(charges)?;
        Some(as_money(cost.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)))
    }
}

impl Promise {
    /// `asked` is the order as its sender last had it, `current` as it is after any amendment, and `data` what a
    /// stage said of that.
    pub fn new(asked: &Order, current: &Order, data: &Value) -> Result<Self, String> {
        let mut lines: Vec<PromisedLine> = Vec::new();
        let mut index_by_key = HashMap::new();
        let mut line_of_entry = Vec::new();
        for (index, item) in asked.details.iter().enumerate() {
            let line_id = item.id_at(index);
            let line = *index_by_key.entry((line_id.clone(), article(item))).or_insert(lines.len());
            if line == lines.len() {
                let zero = Decimal::ZERO;
                let status = Extent::Full;
                lines.push(PromisedLine {
                    line_id,
                    item: item.clone(),
                    ordered: zero,
                    quantity: zero,
                    short: zero,
                    delivery_date: None,
                    status,
                    amount: None,
                    charges: zero,
                    shares_id: false,
                });
            }
            lines[line].charges = lines[line].charges.saturating_add(sum_of(&item.more.charges));
            lines[line].ordered = lines[line].ordered.saturating_add(item.quantity.unwrap_or_default());
            line_of_entry.push(line);
        }

        let mut counts: HashMap<String, usize> = HashMap::new();
        for line in &lines {
            *counts.entry(line.line_id.clone()).or_default() += 1;
        }
        for line in &mut lines {
            line.shares_id = counts[&line.line_id] > 1;
        }

        let window = |order: &Order, line: &OrderDetail| {
            let (own, usual) = (&line.more.delivery, &order.more.delivery);
            (own.from.or(usual.from), own.by.or(usual.by))
        };
        let said = check_spelling(data).and_then(|()| reports_of_entries(current, data)).map_err(|why| {
            format!("the data for the answer is wrong: {why}; send the order back to the stage that gave it")
        })?;
        for ((item, said), origin) in current.details.iter().zip(said).zip(origins(asked, current)) {
            let Some(origin) = origin else { continue };
            let line = &mut lines[line_of_entry[origin]];
            let OrderDetail { sku, unit, unit_price, .. } = &asked.details[origin];
            if (sku, unit, unit_price) != (&item.sku, &item.unit, &item.unit_price) {
                return Err(format!(
                    "line {} was amended to another item, unit or price, which an answer cannot tell; \
                     tell the sender yourself, and skip this step",
                    quoted(&line.line_id)
                ));
            }
            line.quantity = line.quantity.saturating_add(said.quantity.or(item.quantity).unwrap_or_default());
            let (from, by) = window(asked, &asked.details[origin]);
            let is_as_asked =
                |day: &Date| by.is_some_and(|by| *day <= by) && from.is_none_or(|from| from <= *day);
            let day = said.delivery_date.or(window(current, item).1);
            line.delivery_date = line.delivery_date.max(day.filter(|day| !is_as_asked(day)));
        }

        let mut promise = Self {
            lines,
            amounts: Amounts::default(),
            charges: sum_of(&asked.more.charges),
            status: Extent::Full,
            carrier: text_of(&data["carrier"]),
            tracking: text_of(&data["tracking"]),
        };
        promise.judge();
        Ok(promise)
    }

    pub fn refuse_all(&mut self) {
        for line in &mut self.lines {
            line.quantity = Decimal::ZERO;
        }
        self.judge();
        self.status = Extent::Refused;
    }

    fn judge(&mut self) {
        for line in &mut self.lines {
            line.short = line.ordered.saturating_sub(line.quantity).max(Decimal::ZERO);
            line.amount = line.cost();
            line.status = if line.quantity.is_zero() && !line.ordered.is_zero() {
                line.delivery_date = None;
                Extent::Refused
            } else if line.quantity == line.ordered && line.delivery_date.is_none() {
                Extent::Full
            } else {
                Extent::Changed
            };
        }
        let all_are = |extent| self.lines.iter().all(|line| line.status == extent);
        self.status = [Extent::Full, Extent::Refused]
            .into_iter()
            .find(|extent| all_are(*extent))
            .unwrap_or(Extent::Changed);
        let lines =
            self.lines.iter().filter_map(|line| line.amount).fold(Decimal::ZERO, Decimal::saturating_add);
        let charges = if self.status == Extent::Refused { Decimal::ZERO } else { self.charges };
        self.amounts = Amounts { lines, net: lines.saturating_add(charges) };
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn order(lines: &[(Option<&str>, &str, u32)]) -> Order {
        let mut order = Order::default();
        order.more.delivery.by = Date::new(2026, 3, 10);
        for (id, name, quantity) in lines {
            let mut line = OrderDetail {
                item_name: Some((*name).into()),
                quantity: Some((*quantity).into()),
                ..Default::default()
            };
            line.more.line_id = id.map(Into::into);
            order.details.push(line);
        }
        order
    }

    fn promised(asked: &Order, current: &Order, lines: Value) -> Result<String, String> {
        let promise = Promise::new(asked, current, &json!({"lines": lines}))?;
        let line = |line: &PromisedLine| {
            format!("{} {}/{} {:?}", line.line_id, line.quantity, line.ordered, line.status)
        };
        Ok(promise.lines.iter().map(line).collect::<Vec<_>>().join(", "))
    }

    #[test]
    fn a_split_line_is_answered_as_one_whether_its_parts_or_its_sum_are_given() {
        let split = order(&[(Some("10"), "a", 3), (Some("20"), "b", 1), (Some("10"), "a", 4)]);
        for lines in [
            json!([{"line_id": 10, "quantity": 5}]),
            json!([{"line_id": "10"}, {"line_id": "10", "quantity": "2"}]),
        ] {
            assert_eq!(promised(&split, &split, lines).unwrap(), "10 5/7 Changed, 20 1/1 Full");
        }
    }

    #[test]
    fn a_short_line_keeps_its_share_of_a_discount() {
        let mut priced = order(&[(Some("1"), "a", 4)]);
        let charge = |amount: i32| vec![Charge { amount: Some(amount.into()), reason: None }];
        priced.details[0].unit_price = Some(10.into());
        priced.details[0].more.charges = charge(-2);
        priced.more.charges = charge(5);
        let promise =
            Promise::new(&priced, &priced, &json!({"lines": [{"line_id": 1, "quantity": 3}]})).unwrap();
        assert_eq!(json!(promise.amounts), json!({"lines": "28.50", "net": "33.50"}));
    }

    #[test]
    fn only_a_day_outside_the_wanted_ones_is_a_change() {
        let one = order(&[(None, "a", 3)]);
        let on = |day| promised(&one, &one, json!([{"line_id": "1", "delivery_date": day}])).unwrap();
        assert_eq!([on("2026-03-09"), on("2026-03-11")], ["1 3/3 Full", "1 3/3 Changed"]);
    }

    #[test]
    fn what_a_clerk_has_amended_is_told_against_what_the_sender_asked() {
        let asked = order(&[(None, "a", 3), (None, "b", 4), (None, "c", 5)]);
        let amended = order(&[(None, "b", 2), (None, "c", 5)]);
        assert_eq!(
            promised(&asked, &amended, Value::Null).unwrap(),
            "1 0/3 Refused, 2 2/4 Changed, 3 5/5 Full"
        );
    }

    #[test]
    fn a_renamed_line_is_the_same_but_another_unit_cannot_be_told() {
        let asked = order(&[(None, "a", 3), (None, "b", 4)]);
        let mut amended = order(&[(None, "a, large", 3), (None, "b", 4)]);
        assert_eq!(promised(&asked, &amended, Value::Null).unwrap(), "1 3/3 Full, 2 4/4 Full");
        amended.details[1].unit = Some("BX".into());
        assert!(promised(&asked, &amended, Value::Null).unwrap_err().contains("line \"2\" was amended"));
    }

    #[test]
    fn a_key_that_is_nearly_ours_is_refused_and_others_are_let_be() {
        let one = order(&[(Some("10"), "a", 3)]);
        for (data, meant) in [
            (json!({"line": []}), "`lines`"),
            (json!({"trackng": "1Z"}), "`tracking`"),
            (json!({"Carrier": "A"}), "`carrier`"),
        ] {
            assert!(Promise::new(&one, &one, &data).unwrap_err().contains(meant), "{data}");
        }
        assert!(Promise::new(&one, &one, &json!({"line": 4, "carrier_id": 7, "tracking": "1Z"})).is_ok());
    }

    #[test]
    fn data_that_could_mean_something_else_is_refused() {
        let one = order(&[(Some("10"), "a", 3)]);
        for lines in [
            json!([{"line_id": "1"}]),
            json!([{"line_id": "10", "qty": 1}]),
            json!([{"line_id": "10", "quantity": -1}]),
            json!({}),
        ] {
            assert!(promised(&one, &one, lines.clone()).is_err(), "{lines}");
        }
    }
}
