//! Which of the sender's lines each of ours comes from.

use std::collections::{HashMap, HashSet};

use crate::order::{Order, OrderDetail};

/// For each entry of `current`, the entry of `asked` that it comes from. An amendment may have taken some out or
/// added some, and a back order has only a few.
pub fn origins(asked: &Order, current: &Order) -> Vec<Option<usize>> {
    let key = |line: &OrderDetail| line.more.line_id.clone().ok_or_else(|| line.label().to_owned());
    // By the key and the SKU, and by the key alone.
    let mut unmatched: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, line) in asked.details.iter().enumerate().rev() {
        // A back order gives a line that had no id its number as one.
        let by_number = line.line_id().is_none().then(|| Ok(line.id_at(index)));
        for key in [key(line)].into_iter().chain(by_number) {
            unmatched.entry((key.clone(), Some(&line.sku))).or_default().push(index);
            unmatched.entry((key, None)).or_default().push(index);
        }
    }
    let mut origins = Vec::new();
    for line in &current.details {
        let sku = Some(&line.sku).filter(|sku| unmatched.contains_key(&(key(line), Some(sku))));
        // The last one is left in, for a line that we have split.
        let take = |indexes: &mut Vec<usize>| {
            if indexes.len() > 1 { indexes.pop() } else { indexes.first().copied() }
        };
        origins.push(unmatched.get_mut(&(key(line), sku)).and_then(take));
    }
    // A line without an id that has only been given another name is still in its place.
    let matched: HashSet<usize> = origins.iter().flatten().copied().collect();
    for (index, origin) in origins.iter_mut().enumerate() {
        let lacks_id = |order: &Order| order.details.get(index).is_some_and(|line| line.line_id().is_none());
        let is_free = lacks_id(asked) && lacks_id(current) && !matched.contains(&index);
        *origin = origin.or(is_free.then_some(index));
    }
    origins
}
