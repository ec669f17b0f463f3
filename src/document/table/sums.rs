//! Telling a row of sums from a line, where its title stands in the place of an id or an item.

use rust_decimal::Decimal;

use super::layout::name_of;

const TITLES: [&str; 13] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "zwischensumme",
    "sous-total",
    "total général",
    "somme",
];

pub fn is_title(text: &str) -> bool {
    // Most cells are ruled out without a copy.
    text.len() <= 16
        && text.starts_with(['T', 't', 'G', 'g', 'S', 's', 'Z', 'z'])
        && TITLES.contains(&name_of(text).as_str())
}

/// The quantities of the rows so far, added up in each way that a row of sums may mean.
#[derive(Default)]
pub struct Sums {
    /// How many rows are in them.
    pub rows: usize,
    all: Decimal,
    since_last_title: Decimal,
    last_order: Option<u32>,
    of_last_order: Decimal,
}

impl Sums {
    pub fn add(&mut self, order: u32, quantity: Option<&str>) {
        if self.last_order.replace(order) != Some(order) {
            self.of_last_order = Decimal::ZERO;
        }
        let quantity = quantity.and_then(|text| readings(text).next()).unwrap_or_default();
        for sum in [&mut self.all, &mut self.since_last_title, &mut self.of_last_order] {
            *sum = sum.saturating_add(quantity);
        }
        self.rows += 1;
    }

    /// Whether a row of sums with this quantity agrees with the rows above it.
    pub fn close(&mut self, quantity: &str) -> bool {
        let sums = [self.all, std::mem::take(&mut self.since_last_title), self.of_last_order];
        readings(quantity).any(|stated| sums.contains(&stated))
    }
}

/// With a point or a comma as the decimal mark, and then as a mark of thousands.
fn readings(text: &str) -> impl Iterator<Item = Decimal> {
    [text.replace(',', "."), text.replace(['.', ',', ' ', '\''], "")]
        .into_iter()
        .filter_map(|text| text.parse().ok())
}
