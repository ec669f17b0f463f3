//! The fields in which a clerk types an order, or alters one.

use std::collections::HashMap;

use rust_decimal::Decimal;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::render::{LINES_SHOWN, typed};
use crate::order::shipment::rows::resized;
use crate::order::{Address, Order, OrderDetail};

const PARTS_OF_ADDRESS: [&str; 5] = ["name", "city", "postcode", "region", "country"];
/// Without a script, there is no adding more.
const EMPTY_LINES: usize = 2;

/// By name. A line's end in its index, and those beyond the order's own lines are new.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct OrderForm(HashMap<String, String>);

/// A carrier needs an address in parts, so one that has them is altered in them.
pub fn address_in_parts(order: &Order) -> Option<&Address> {
    order.ship_to.as_ref().filter(|place| place.is_deliverable())
}

/// What tells a line from another of the same name.
pub fn beside_label(line: &OrderDetail) -> Vec<&String> {
    let texts = [&line.sku, &line.more.variant, &line.unit, &line.ship_address];
    texts.into_iter().flatten().filter(|text| *text != line.label()).collect()
}

impl OrderForm {
    pub fn of(order: &Order) -> Self {
        let mut form = Self::default();
        if let Some(place) = address_in_parts(order) {
            let parts = [&place.name, &place.city, &place.postcode, &place.region, &place.country];
            PARTS_OF_ADDRESS.into_iter().zip(parts).for_each(|(name, part)| form.set(name, part.as_ref()));
            form.set("street", Some(place.street.join("\n")));
        }
        form.set("ship_address", order.ship_address.as_ref());
        form.set("from", order.more.delivery.from);
        form.set("by", order.more.delivery.by);
        form.set("notes", Some(order.more.notes.join("\n")));
        form.set("currency", order.currency.as_ref());
        for (index, line) in order.details.iter().enumerate().take(LINES_SHOWN) {
            form.set(&format!("quantity-{index}"), line.quantity);
            form.set(&format!("price-{index}"), line.unit_price);
            form.set(&format!("from-{index}"), line.more.delivery.from);
            form.set(&format!("by-{index}"), line.more.delivery.by);
        }
        form
    }

    pub fn set(&mut self, name: &str, value: Option<impl ToString>) {
        self.0.extend(value.map(|value| (name.into(), value.to_string())));
    }

    pub fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        typed(self.get(name))
    }

    pub fn of_line(&self, field: &str, index: impl std::fmt::Display) -> &str {
        self.get(&format!("{field}-{index}"))
    }

    /// The indexes of the new lines that have anything typed in.
    fn typed_lines(&self, order: &Order) -> Vec<usize> {
        let filled = self.0.iter().filter(|(_, value)| typed(value).is_some());
        let indexes = filled.filter_map(|(name, _)| name.split_once('-')?.1.parse::<u32>().ok());
        let mut indexes: Vec<_> =
            indexes.map(|index| index as usize).filter(|index| *index >= order.details.len()).collect();
        indexes.sort_unstable();
        indexes.dedup();
        indexes
    }

    /// Those, and some empty ones.
    pub fn new_lines(&self, order: &Order) -> Vec<usize> {
        let mut indexes = self.typed_lines(order);
        let next = indexes.last().map_or(order.details.len(), |last| last + 1);
        indexes.extend(next..next + EMPTY_LINES);
        indexes
    }

    /// What makes of `order` what the form says. `id_of` gives a new line its id.
    pub fn patch_for(&self, order: &Order, id_of: impl Fn(usize) -> Option<String>) -> Map<String, Value> {
        let lines_of = |name: &str| self.text(name).unwrap_or_default().lines().collect::<Vec<_>>();
        let mut patch = Map::new();
        if address_in_parts(order).is_some() {
            let mut place = json!({"street": lines_of("street")});
            for part in PARTS_OF_ADDRESS {
                place[part] = self.text(part).into();
            }
            patch.insert("ship_to".into(), place);
        } else {
            patch.insert("ship_address".into(), self.text("ship_address").into());
        }
        patch.insert("delivery".into(), json!({"from": self.text("from"), "by": self.text("by")}));
        patch.insert("notes".into(), lines_of("notes").into());
        if self.0.contains_key("currency") {
            patch.insert("currency".into(), self.text("currency").into());
        }
        let mut details = self.own_lines(order);
        for index in self.typed_lines(order) {
            let text = |field| typed(self.of_line(field, index));
            // It is our number already, so no table turns it into another.
            details.push(json!({
                "line_id": id_of(index), "item_name": text("item"), "sku": text("sku"), "seller_sku": text("sku"),
                "quantity": text("quantity"), "unit": text("unit"), "unit_price": text("price"),
            }));
        }
        patch.insert("details".into(), details.into());
        patch
    }

    /// A field that the form lacks stays as it is.
    fn own_lines(&self, order: &Order) -> Vec<Value> {
        let mut lines = Vec::new();
        for (index, line) in order.details.iter().enumerate() {
            let given = |field: &str| self.0.get(&format!("{field}-{index}")).map(|value| typed(value));
            let quantity = given("quantity").flatten().and_then(|quantity| quantity.parse().ok());
            let mut line = match quantity {
                Some(quantity) if quantity == Decimal::ZERO => continue,
                Some(quantity) => json!(resized(line, quantity)),
                None => json!(line),
            };
            for (field, name) in [("quantity", "quantity"), ("price", "unit_price")] {
                if let Some(value) = given(field) {
                    line[name] = value.into();
                }
            }
            for end in ["from", "by"] {
                if let Some(day) = given(end) {
                    line["delivery"][end] = day.into();
                }
            }
            lines.push(line);
        }
        lines
    }
}
