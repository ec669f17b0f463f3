//! How orders went: how many, what they were worth, and whether they left on time and in full.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::rows::Row;
use crate::base::calendar::Date;
use crate::order::money::Sums;
use crate::order::{Order, OrderDetail};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Grouping {
    /// The day on which an order was received, in this machine's time zone
    Day,
    /// The customer's name, in any letter case
    Customer,
    /// The SKU, or the name of an item that has none
    Sku,
}

impl Grouping {
    pub const ALL: [Self; 3] = [Self::Day, Self::Customer, Self::Sku];

    pub fn as_str(self) -> &'static str {
        ["day", "customer", "sku"][self as usize]
    }
}

/// All but `value` count orders.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Figures {
    pub key: String,
    pub orders: usize,
    /// As ordered.
    pub value: Sums,
    pub shipped: usize,
    pub on_time: usize,
    pub in_full: usize,
}

/// What has become of one item of an order, its back orders included.
#[derive(Default)]
struct Item<'o> {
    lines: Vec<&'o OrderDetail>,
    ordered: Decimal,
    wanted_by: Option<Date>,
    shipped: Decimal,
    is_late: bool,
}

/// One order as its sender sees it.
pub struct Fate<'o> {
    order: &'o Order,
    received_on: Date,
    items: BTreeMap<String, Item<'o>>,
}

fn name_of(line: &OrderDetail) -> &str {
    line.sku.as_deref().unwrap_or(line.label())
}

impl<'o> Fate<'o> {
    pub fn new(order: &'o Order, received_on: Date) -> Self {
        let mut items = BTreeMap::<_, Item>::new();
        for line in &order.details {
            let item = items.entry(name_of(line).to_lowercase()).or_default();
            item.lines.push(line);
            item.ordered = item.ordered.saturating_add(line.quantity.unwrap_or_default());
            item.wanted_by = item.wanted_by.into_iter().chain(order.ship_by_of(line)).min();
        }
        Self { order, received_on, items }
    }

    /// The rows of the order or of one of its back orders, which left on `day`. A substitute counts as its item.
    pub fn add_shipment(&mut self, rows: &[Row], day: Date) {
        for row in rows.iter().filter(|row| !row.shipped.is_zero()) {
            if let Some(item) = self.items.get_mut(&name_of(row.line).to_lowercase()) {
                item.shipped = item.shipped.saturating_add(row.shipped);
                item.is_late |= item.wanted_by.is_some_and(|wanted_by| day > wanted_by);
            }
        }
    }

    /// Each key that it counts under, with the items that count there.
    fn parts(&self, by: Option<Grouping>) -> Vec<(String, Vec<&Item<'o>>)> {
        let key = match by {
            None => String::new(),
            Some(Grouping::Day) => self.received_on.to_string(),
            Some(Grouping::Customer) => {
                self.order.customer_name.clone().or(self.order.customer_id.clone()).unwrap_or_default()
            }
            Some(Grouping::Sku) => {
                return self.items.values().map(|item| (name_of(item.lines[0]).into(), vec![item])).collect();
            }
        };
        vec![(key, self.items.values().collect())]
    }
}

/// Figures by key.
pub struct Tabulation {
    /// `None` for one row of all orders.
    by: Option<Grouping>,
    /// By the key in lower case. Each has the first spelling.
    rows: BTreeMap<String, Figures>,
}

impl Tabulation {
    pub fn new(by: Option<Grouping>) -> Self {
        Self { by, rows: BTreeMap::new() }
    }

    pub fn add(&mut self, fate: &Fate) {
        for (key, items) in fate.parts(self.by) {
            let row =
                self.rows.entry(key.to_lowercase()).or_insert_with(|| Figures { key, ..Figures::default() });
            row.orders += 1;
            row.value.add(fate.order, items.iter().flat_map(|item| item.lines.iter().copied()));
            if items.iter().any(|item| !item.shipped.is_zero()) {
                row.shipped += 1;
                row.on_time += usize::from(items.iter().all(|item| !item.is_late));
                row.in_full += usize::from(items.iter().all(|item| item.shipped >= item.ordered));
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<&Figures> {
        self.rows.get(&key.to_lowercase())
    }

    /// Days in their order, and anything else by its value, the largest first.
    pub fn into_rows(self) -> Vec<Figures> {
        let mut rows: Vec<_> = self.rows.into_values().collect();
        if self.by != Some(Grouping::Day) {
            rows.sort_by_key(|row| std::cmp::Reverse((row.value.largest(), row.orders)));
        }
        rows
    }
}
