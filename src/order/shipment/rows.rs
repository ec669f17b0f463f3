//! Ordered, promised, shipped and owed side by side, as people and exports get them.

use rust_decimal::Decimal;

use super::Shipment;
use super::portion::{Portion, by_entry};
use crate::base::calendar::Date;
use crate::order::{Order, OrderDetail};

/// One entry of an order's details, or a substitute for it. Each entry has one row or more.
#[derive(Clone)]
pub struct Row<'o> {
    pub entry: usize,
    pub line: &'o OrderDetail,
    pub substitute: Option<String>,
    /// Set only if it is not the line's.
    pub unit_price: Option<Decimal>,
    /// Of an entry's rows, only the first has it.
    pub ordered: Option<Decimal>,
    /// Without what is promised only for a back order.
    pub promised: Decimal,
    /// How much was promised for each day that a stage has named.
    pub days: Vec<(Date, Decimal)>,
    pub shipped: Decimal,
    pub owed: Decimal,
}

pub fn rows<'o>(order: &'o Order, promised: &[Portion], shipment: Option<&Shipment>) -> Vec<Row<'o>> {
    let (put_off, for_now): (Vec<_>, Vec<_>) = promised.iter().cloned().partition(|portion| portion.is_later);
    let (shipped, owed) =
        shipment.map_or((&[][..], &put_off), |shipment| (&shipment.portions, &shipment.owed));
    let [promised, shipped, owed] = [&for_now, shipped, owed].map(|portions| by_entry(order, portions));
    let mut rows = Vec::new();
    for (entry, line) in order.details.iter().enumerate() {
        let mut of_entry = EntryRows { entry, line, rows: Vec::new() };
        for portion in &promised[entry] {
            let row = of_entry.row_for(portion);
            row.promised = row.promised.saturating_add(portion.quantity);
            row.days.extend(portion.day.map(|day| (day, portion.quantity)));
        }
        for portion in &shipped[entry] {
            let row = of_entry.row_for(portion);
            row.shipped = row.shipped.saturating_add(portion.quantity);
        }
        for portion in &owed[entry] {
            let row = of_entry.row_for(portion);
            row.owed = row.owed.saturating_add(portion.quantity);
        }
        if of_entry.rows.is_empty() {
            of_entry.row_for(&Portion::default());
        }
        rows.extend(of_entry.rows);
    }
    rows
}

struct EntryRows<'o> {
    entry: usize,
    line: &'o OrderDetail,
    rows: Vec<Row<'o>>,
}

impl<'o> EntryRows<'o> {
    fn row_for(&mut self, portion: &Portion) -> &mut Row<'o> {
        let found = self.rows.iter().position(|row| row.substitute == portion.substitute);
        let index = found.unwrap_or(self.rows.len());
        if found.is_none() {
            self.rows.push(Row {
                entry: self.entry,
                line: self.line,
                substitute: portion.substitute.clone(),
                unit_price: None,
                ordered: self.line.quantity.filter(|_| index == 0),
                promised: Decimal::ZERO,
                days: Vec::new(),
                shipped: Decimal::ZERO,
                owed: Decimal::ZERO,
            });
        }
        let row = &mut self.rows[index];
        row.unit_price = portion.unit_price.or(row.unit_price);
        row
    }
}

impl Row<'_> {
    pub fn line_id(&self) -> String {
        self.line.id_at(self.entry)
    }

    pub fn sku(&self) -> Option<&String> {
        self.substitute.as_ref().or(self.line.sku.as_ref())
    }

    /// What this much of the row's set is made of, at any depth. A substitute has no parts that we know of.
    pub fn parts(&self, quantity: Decimal) -> Vec<OrderDetail> {
        if self.substitute.is_some() {
            return Vec::new();
        }
        let set = resized(self.line, quantity);
        set.with_parts().into_iter().skip(1).map(|(_, part)| part.clone()).collect()
    }
}

/// The line with another quantity. The quantities of a set's parts are for the whole line, so they follow.
pub fn resized(line: &OrderDetail, quantity: Decimal) -> OrderDetail {
    fn scale(part: &mut OrderDetail, new: Decimal, old: Decimal) {
        let scaled =
            |quantity: Decimal| Some(quantity.checked_mul(new)?.checked_div(old)?.round_dp(6).normalize());
        part.quantity = part.quantity.map(|quantity| scaled(quantity).unwrap_or(quantity));
        part.more.stated_total = None;
        for inner in &mut part.more.parts {
            scale(inner, new, old);
        }
    }
    let mut resized = line.clone();
    if let Some(old) = line.quantity.filter(|old| *old != quantity) {
        scale(&mut resized, quantity, old);
    }
    OrderDetail { quantity: Some(quantity), ..resized }
}
