//! The order as its sender last had it, without any amendment of ours.

use std::collections::HashSet;

use crate::order::change::{Means, OrderChange};
use crate::order::queued::QueuedOrder;
use crate::order::{Order, OrderDetail};
use crate::store::{self, Store};

pub fn as_asked(store: &mut Store, queued: &QueuedOrder) -> store::Result<Order> {
    let mut revisions = store::revisions::list(store, queued.seq)?;
    revisions.retain(|made| made.revision <= queued.progress.revision());
    if revisions.iter().all(|made| made.file_id.is_some()) {
        return Ok(queued.order.clone());
    }
    let changes = store::changes::of_order(store, queued.seq)?;
    let mut asked = Order::default();
    let mut before = Order::default();
    let mut last_file = 0;
    for made in revisions {
        let Some(revision) = store::revisions::get(store, queued.seq, made.revision)? else { continue };
        if let Some(file_id) = made.file_id {
            let since = changes.iter().filter(|(id, _)| (last_file + 1..=file_id).contains(&id.file_id));
            let since: Vec<_> = since.map(|(_, known)| &known.change).collect();
            asked = with_changes(asked, &before, revision.clone(), &since);
            last_file = file_id;
        }
        before = revision;
    }
    Ok(asked)
}

/// `changes` made `after` of `before`, which may hold amendments. What they do not name stays as it was `asked`.
fn with_changes(asked: Order, before: &Order, mut after: Order, changes: &[&OrderChange]) -> Order {
    if changes.is_empty() || changes.iter().any(|change| change.means == Means::Whole) {
        return after;
    }
    let mut named = HashSet::new();
    for change in changes {
        named.extend(change.order.details.iter().map(|line| line.line_id()));
        named.extend(change.removed.iter().map(|id| Some(id.as_str())));
    }
    let is_named = |line: &OrderDetail| named.contains(&line.line_id());
    after.details.retain(is_named);
    after.details.extend(asked.details.iter().filter(|line| !is_named(line)).cloned());
    let place = |line: &OrderDetail| asked.details.iter().position(|old| old.line_id() == line.line_id());
    after.details.sort_by_cached_key(|line| place(line).unwrap_or(usize::MAX));
    if after.more.delivery == before.more.delivery {
        after.more.delivery = asked.more.delivery.clone();
    }
    after
}
