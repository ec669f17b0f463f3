//! Where the parts of each order stand in the text, so that a rule's finding can point at one.

use std::collections::HashSet;

use crate::order::finding::{Part, Span};

/// A part that the document lacks stands where its order or its line does.
#[derive(Default)]
pub struct Places {
    orders: Vec<OrderPlaces>,
    /// The lines of all orders, one after another.
    lines: Vec<LinePlaces>,
    /// Parts that reading has already faulted, so that no rule says it again.
    faulted: HashSet<(usize, Part)>,
}

struct OrderPlaces {
    order: Span,
    id: Span,
    date: Span,
    customer: Span,
    ship_address: Span,
    first_line: usize,
}

struct LinePlaces {
    line: Span,
    quantity: Span,
    unit_price: Span,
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
            first_line,
        });
    }

    /// Returns the line's index in its order.
    pub fn start_line(&mut self, at: Span) -> usize {
        self.lines.push(LinePlaces { line: at, quantity: at, unit_price: at });
        self.lines.len() - 1 - self.orders.last().map_or(0, |order| order.first_line)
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
            Part::Line(index) => lines[index].line = at,
            Part::Quantity(index) => lines[index].quantity = at,
            Part::UnitPrice(index) => lines[index].unit_price = at,
        }
    }

    pub fn note_fault(&mut self, part: Part) {
        self.faulted.insert((self.orders.len().saturating_sub(1), part));
    }

    pub fn is_faulted(&self, order: usize, part: Part) -> bool {
        self.faulted.contains(&(order, part))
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
            Part::Line(index) => lines[index].line,
            Part::Quantity(index) => lines[index].quantity,
            Part::UnitPrice(index) => lines[index].unit_price,
        }
    }
}
