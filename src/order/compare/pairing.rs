//! Which line of one order is which line of another.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use crate::order::OrderDetail;

/// The index of a line among the old ones, and among the new.
pub type Pair = (Option<usize>, Option<usize>);

struct Pairing<'l> {
    old: &'l [OrderDetail],
    new: &'l [OrderDetail],
    partner_of_old: Vec<Option<usize>>,
    is_new_taken: Vec<bool>,
}

/// By id, then by item, and only then by place. The old lines come first, and then those that are new.
pub fn pair_lines(old: &[OrderDetail], new: &[OrderDetail]) -> Vec<Pair> {
    let mut pairing =
        Pairing { old, new, partner_of_old: vec![None; old.len()], is_new_taken: vec![false; new.len()] };
    pairing.pair_by(|_, line| line.line_id());
    // Two ids that differ are two lines, even of one item.
    if old.iter().chain(new).any(|line| line.line_id().is_none()) {
        let item = |line: &OrderDetail| {
            (line.sku.as_ref().or(line.item_name.as_ref()).cloned(), line.more.variant.clone())
        };
        pairing.pair_by(|_, line| Some((item(line), line.quantity, &line.ship_address)));
        pairing.pair_by(|_, line| Some(item(line)));
        pairing.pair_by(|index, _| Some(index));
    }
    let kept = pairing.partner_of_old.into_iter().enumerate().map(|(index, partner)| (Some(index), partner));
    let added = (0..new.len()).filter(|&index| !pairing.is_new_taken[index]);
    kept.chain(added.map(|index| (None, Some(index)))).collect()
}

impl<'l> Pairing<'l> {
    /// Of the lines that have no partner yet, those with the same key.
    fn pair_by<K: Eq + Hash>(&mut self, key_of: impl Fn(usize, &'l OrderDetail) -> Option<K>) {
        let mut free: HashMap<K, VecDeque<usize>> = HashMap::new();
        for (index, line) in self.new.iter().enumerate().filter(|(index, _)| !self.is_new_taken[*index]) {
            if let Some(key) = key_of(index, line) {
                free.entry(key).or_default().push_back(index);
            }
        }
        for (index, line) in self.old.iter().enumerate() {
            if self.partner_of_old[index].is_none()
                && let Some(partner) = key_of(index, line).and_then(|key| free.get_mut(&key)?.pop_front())
            {
                self.partner_of_old[index] = Some(partner);
                self.is_new_taken[partner] = true;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(old: &str, new: &str) -> Vec<Pair> {
        let line = |sku: char| OrderDetail { sku: Some(sku.into()), ..OrderDetail::default() };
        let [old, new] = [old, new].map(|skus| skus.chars().map(line).collect::<Vec<_>>());
        pair_lines(&old, &new)
    }

    #[test]
    fn without_ids_lines_go_by_their_items_and_then_by_their_places() {
        assert_eq!(pairs("abc", "bc"), [(Some(0), None), (Some(1), Some(0)), (Some(2), Some(1))]);
        assert_eq!(pairs("ab", "xab"), [(Some(0), Some(1)), (Some(1), Some(2)), (None, Some(0))]);
        assert_eq!(pairs("ab", "ax"), [(Some(0), Some(0)), (Some(1), Some(1))]);
    }
}
