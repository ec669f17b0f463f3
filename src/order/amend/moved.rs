//! An order and its lines often have the same address or day, because one was taken from the other. When
//! one of them is moved, the other must not stay behind unnoticed.

use crate::base::calendar::Date;
use crate::order::Order;

/// Returns whether it had to guess that the change is meant for both, or for only one.
pub fn follow_addresses(old: &Order, new: &mut Order) -> bool {
    let Some(old_address) = &old.ship_address else { return false };
    let goes_there = |address: &Option<String>| address.as_ref() == Some(old_address);
    if !goes_there(&new.ship_address) {
        let mut has_guessed = false;
        for line in new.details.iter_mut().filter(|line| goes_there(&line.ship_address)) {
            line.ship_address.clone_from(&new.ship_address);
            line.more.ship_to = new.ship_to.clone().map(Box::new);
            has_guessed = true;
        }
        return has_guessed;
    }
    let went_there = |order: &Order| order.details.iter().any(|line| goes_there(&line.ship_address));
    let with_own_address = new.details.iter().find(|line| line.ship_address.is_some());
    let Some(moved) = with_own_address.filter(|_| went_there(old) && !went_there(new)) else { return false };
    if new.details.iter().any(|line| line.ship_address.is_none()) {
        return true;
    }
    new.ship_address.clone_from(&moved.ship_address);
    new.ship_to = moved.more.ship_to.as_deref().cloned();
    false
}

/// Lines that are wanted on the order's old days follow it to its new ones. Returns false if its last day was moved, and
/// no line would come on another day for that.
pub fn follow_days(old: &Order, new: &mut Order) -> bool {
    let (was, now) = (&old.more.delivery, new.more.delivery.clone());
    let follow = |own: Option<Date>, was: Option<Date>, now: Option<Date>| {
        if own.is_some() && own == was { now } else { own }
    };
    for line in &mut new.details {
        let own = &line.more.delivery;
        let days = (
            follow(own.from, was.from, now.from),
            follow(own.by, was.by, now.by),
            follow(own.ship_by, was.ship_by, now.ship_by),
        );
        if days != (own.from, own.by, own.ship_by) {
            let own = &mut *line.more.delivery;
            (own.from, own.by, own.ship_by) = days;
        }
    }
    let last_days = |order: &Order| -> Vec<_> {
        order.details.iter().map(|line| line.more.delivery.by.or(order.more.delivery.by)).collect()
    };
    let after = last_days(new);
    now.by.is_none()
        || now.by == was.by
        || after.is_empty()
        || after.contains(&now.by)
        || after != last_days(old)
}
