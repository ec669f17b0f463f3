//! A back order's contents, and the whole order that its sender still has in mind.

use rust_decimal::Decimal;

use super::origins::origins;
use super::portion::{Portion, article};
use super::rows::resized;
use crate::order::{Order, OrderDetail};

/// One line for each of `portions`, with the id that the sender of `asked` knows it by.
pub fn lines_of(asked: &Order, order: &Order, portions: &[Portion]) -> Vec<OrderDetail> {
    let origins = origins(asked, order);
    let line_of = |portion: &Portion| {
        let entry = portion.entry;
        let mut line = resized(&order.details[entry], portion.quantity);
        // A line that a clerk has added must not be taken for the sender's line of that number.
        let id = origins[entry]
            .map_or_else(|| format!("+{}", entry + 1), |origin| asked.details[origin].id_at(origin));
        line.more.line_id.get_or_insert(id);
        line
    };
    portions.iter().map(line_of).collect()
}

/// The order for what is `owed`, and what has been promised of that.
pub fn rest_of(asked: &Order, order: &Order, owed: &[Portion]) -> (Order, Vec<Portion>) {
    let mut rest = Order { details: lines_of(asked, order, owed), ..order.clone() };
    let mut promised = Vec::new();
    for (entry, (line, portion)) in rest.details.iter_mut().zip(owed).enumerate() {
        if let Some(day) = portion.day {
            line.more.delivery.by = Some(day);
            line.more.delivery.ship_by = order.more.delivery.ship_by.map(|_| day);
        }
        promised.push(Portion { entry, is_later: false, ..portion.clone() });
    }
    (without_sums(rest), promised)
}

/// Charges and stated totals are for the whole order, and stay with the first.
fn without_sums(mut rest: Order) -> Order {
    rest.more.charges.clear();
    rest.more.stated = Default::default();
    rest.more.warnings.clear();
    for line in &mut rest.details {
        line.more.charges.clear();
        line.more.stated_total = None;
    }
    rest
}

fn is_same_line(one: &OrderDetail, other: &OrderDetail) -> bool {
    one.line_id() == other.line_id() && article(one) == article(other)
}

/// The whole order, of a back order and the lines that were `shipped` before it.
pub fn add_shipped(rest: &Order, shipped: &[OrderDetail]) -> Order {
    let mut whole = rest.clone();
    for line in shipped {
        match whole.details.iter_mut().find(|other| is_same_line(line, other)) {
            Some(same) => {
                let sum = same.quantity.unwrap_or_default().saturating_add(line.quantity.unwrap_or_default());
                *same = resized(same, sum);
            }
            None => whole.details.push(line.clone()),
        }
    }
    whole
}

/// What remains to be shipped of `whole`, and the ids of the lines of which it wants less than has been.
pub fn less_shipped(whole: &Order, shipped: &[OrderDetail], was: &Order) -> (Order, Vec<String>) {
    let mut rest = whole.clone();
    number_lines(&mut rest, &[shipped, &was.details].concat());
    let mut overshot = Vec::new();
    for line in shipped {
        let mut to_deduct = line.quantity.unwrap_or_default();
        for same in
            rest.details.iter_mut().filter(|other| other.line_id() == line.line_id() && other.sku == line.sku)
        {
            let wanted = same.quantity.unwrap_or_default();
            let part = wanted.min(to_deduct);
            *same = resized(same, wanted - part);
            to_deduct -= part;
        }
        overshot.extend(line.more.line_id.clone().filter(|_| to_deduct > Decimal::ZERO));
    }
    rest.details.retain(|line| line.quantity != Some(Decimal::ZERO));
    (without_sums(rest), overshot)
}

/// A line without an id gets the one that its item has among the `known` lines, or else a number that they lack.
fn number_lines(order: &mut Order, known: &[OrderDetail]) {
    let mut given: Vec<String> = Vec::new();
    let is_known = |id: &str| known.iter().any(|line| line.line_id() == Some(id));
    for (index, line) in order.details.iter_mut().enumerate().filter(|(_, line)| line.line_id().is_none()) {
        let of_item = known.iter().filter(|other| article(other) == article(line));
        let old = of_item.filter_map(|other| other.more.line_id.clone()).find(|id| !given.contains(id));
        let is_free = |id: &String| !is_known(id) && !given.contains(id);
        let id = old.or_else(|| (index + 1..).map(|number| number.to_string()).find(is_free));
        given.extend(id.clone());
        line.more.line_id = id;
    }
}
