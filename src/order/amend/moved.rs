//! An order and its lines often have the same address, because one was taken from the other. When
//! one of them is moved, the other must not go on to the old place unnoticed.

use crate::order::Order;

/// Returns whether it had to guess that the change is meant for both, or for only one.
pub fn follow_addresses(old: &Order, new: &mut Order) -> bool {
    let Some(old_address) = &old.ship_address else { return false };
    let goes_there = |address: &Option<String>| address.as_ref() == Some(old_address);
    if !goes_there(&new.ship_address) {
        let mut has_guessed = false;
        for line in new.details.iter_mut().filter(|line| goes_there(&line.ship_address)) {
            line.ship_address.clone_from(&new.ship_address);
            line.more.ship_to.clone_from(&new.ship_to);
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
    new.ship_to.clone_from(&moved.more.ship_to);
    false
}
