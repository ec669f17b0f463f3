//! A sender does not know what we have amended, so its change repeats the old values.

use std::collections::HashSet;

use super::Doubt;
use crate::order::Order;
use crate::order::amend::moved::{follow_addresses, follow_days};
use crate::order::compare::differences::{Altered, Difference, between};
use crate::order::schema::record::Record;

/// Where `order` still has the address or the days of `old`, it gets those of `new`, and its lines follow.
pub fn move_like(old: &Order, new: &Order, order: &mut Order) {
    if (&order.ship_address, &order.ship_to) == (&old.ship_address, &old.ship_to) {
        let moves = order.ship_address != new.ship_address;
        order.ship_address.clone_from(&new.ship_address);
        order.ship_to.clone_from(&new.ship_to);
        if moves {
            follow_addresses(old, order);
        }
    }
    let days =
        |order: &Order| (order.more.delivery.from, order.more.delivery.by, order.more.delivery.ship_by);
    if days(order) == days(old) && days(new) != days(old) {
        let delivery = &mut *order.more.delivery;
        (delivery.from, delivery.by, delivery.ship_by) = days(new);
        follow_days(old, order);
    }
    order.tidy();
}

/// Keeps the amended address and days in `changed`, and names the first other amendment that it would undo.
/// `asked` is the order as its sender last had it.
pub fn keep(asked: &Order, amended: &Order, changed: &mut Order) -> Option<Doubt> {
    // A change that says nothing else may be meant to undo just that.
    if between(asked, changed).next().is_some() {
        move_like(asked, amended, changed);
    }
    let by_sender: HashSet<_> = between(asked, changed).map(|difference| subject(&difference)).collect();
    let undone = between(asked, amended).find(|difference| !by_sender.contains(&subject(difference)))?;
    Some(Doubt::UndoesAmendment { amendment: Altered::from(undone) })
}

/// The line and the field that differ, whatever their values.
fn subject(difference: &Difference) -> (Option<usize>, Vec<String>) {
    match difference {
        Difference::LineGone(line) => (Some(line.number), Vec::new()),
        Difference::LineNew(line) => (None, vec![String::new(), line.detail.label().into()]),
        Difference::Field(line, field) => {
            let path = field.path.iter().copied().chain(field.key).map(String::from);
            (line.map(|line| line.number), path.collect())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::say::Say;
    use crate::order::example;

    fn with(address: &str, quantity: u32) -> Order {
        let mut order = Order { ship_address: Some(address.into()), ship_to: None, ..example() };
        order.details[0].quantity = Some(quantity.into());
        order
    }

    fn after(amended: Order, mut changed: Order) -> (Order, Option<String>) {
        let doubt = keep(&with("Old", 3), &amended, &mut changed);
        (changed, doubt.map(|doubt| doubt.for_operator()))
    }

    #[test]
    fn an_address_that_is_only_repeated_stays_amended_and_a_new_one_counts() {
        assert_eq!(after(with("Mended", 3), with("Old", 7)), (with("Mended", 7), None));
        assert_eq!(after(with("Mended", 3), with("New", 3)), (with("New", 3), None));
    }

    #[test]
    fn a_person_is_asked_before_any_other_amendment_is_undone() {
        let (changed, doubt) = after(with("Old", 2), with("New", 3));
        assert_eq!(changed, with("New", 3));
        assert_eq!(doubt.unwrap(), r#"it undoes an amendment: quantity of item 1 was "3" and is now "2""#);
        assert!(after(with("Mended", 3), with("Old", 3)).1.is_some());
    }
}
