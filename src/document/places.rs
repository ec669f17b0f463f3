//! Where the parts of each order stand in the text, so that a rule's finding can point at one.

use std::collections::HashSet;

use crate::order::check::finding::{Part, Span};

/// A part that the document lacks stands where its order or its line does.
#[derive(Default)]
pub struct Places {
    orders: Vec<OrderPlaces>,
    /// The lines of all orders, one after another.
    lines: Vec<LinePlaces>,
    /// The parts that reading has already faulted, so that no rule says it again. A line's go by
    /// where the line stands, since its index may yet change.
    faulted: HashSet<(u32, Part)>,
}

struct OrderPlaces {
    order: Span,
    id: Span,
    date: Span,
    customer: Span,
    ship_address: Span,
    total: Span,
    first_line: usize,
}

#[derive(Clone, Copy)]
struct LinePlaces {
    line: Span,
    quantity: Span,
    unit_price: Span,
    total: Span,
}

impl Places {
    pub fn start_order(&mut self, at: Span) {
        let first_line = self.lines.len();
        self.orders.push(OrderPlaces {
            order: at,
            id: at,
            date: at,
            customer: at,
            ship_address: at,
            total: at,
            first_line,
        });
    }

    fn first_line(&self) -> usize {
        self.orders.last().map_or(0, |order| order.first_line)
    }

    /// Returns the line's index in its order.
    pub fn start_line(&mut self, at: Span) -> usize {
        self.lines.push(LinePlaces { line: at, quantity: at, unit_price: at, total: at });
        self.lines.len() - 1 - self.first_line()
    }

    /// For a line that has become `count` entries.
    pub fn repeat_last_line(&mut self, count: usize) {
        if let Some(last) = self.lines.pop() {
            self.lines.extend(std::iter::repeat_n(last, count));
        }
    }

    /// `is_kept` has one value for each line of the order in hand.
    pub fn keep_lines(&mut self, is_kept: &[bool]) {
        let lines = self.lines.split_off(self.first_line());
        self.lines
            .extend(lines.into_iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(line, _)| line));
    }

    pub fn expect_lines(&mut self, count: usize) {
        self.lines.reserve(count);
    }

    /// Notes where a part of the order in hand stands.
    pub fn note(&mut self, part: Part, at: Span) {
        let Some(order) = self.orders.last_mut() else { return };
        let lines = &mut self.lines[order.first_line..];
        match part {
            Part::Id => order.id = at,
            Part::Date => order.date = at,
            Part::Customer => order.customer = at,
            Part::ShipAddress => order.ship_address = at,
            Part::Total => order.total = at,
            Part::Quantity(index) => lines[index].quantity = at,
            Part::UnitPrice(index) => lines[index].unit_price = at,
            Part::LineTotal(index) => lines[index].total = at,
            Part::Lines | Part::Line(_) => {}
        }
    }

    fn fault_key(&self, order: usize, part: Part) -> (u32, Part) {
        match part {
            Part::Quantity(index) => (self.of_part(order, Part::Line(index)).start, Part::Quantity(0)),
            Part::UnitPrice(index) => (self.of_part(order, Part::Line(index)).start, Part::UnitPrice(0)),
            _ => (self.of_order(order).start, part),
        }
    }

    pub fn note_fault(&mut self, part: Part) {
        self.faulted.insert(self.fault_key(self.orders.len() - 1, part));
    }

    pub fn is_faulted(&self, order: usize, part: Part) -> bool {
        self.faulted.contains(&self.fault_key(order, part))
    }

    pub fn of_order(&self, order: usize) -> Span {
        self.orders[order].order
    }

    pub fn of_part(&self, order: usize, part: Part) -> Span {
        let order = &self.orders[order];
        let lines = &self.lines[order.first_line..];
        match part {
            Part::Id => order.id,
            Part::Date => order.date,
            Part::Customer => order.customer,
            Part::ShipAddress => order.ship_address,
            Part::Total => order.total,
            Part::Lines => order.order,
            Part::Line(index) => lines[index].line,
            Part::Quantity(index) => lines[index].quantity,
            Part::UnitPrice(index) => lines[index].unit_price,
            Part::LineTotal(index) => lines[index].total,
        }
    }
}
