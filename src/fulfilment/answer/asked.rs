//! The order as its sender last had it, without any amendment of ours.

use std::collections::{HashMap, HashSet};

use crate::fulfilment::family::Family;
use crate::order::change::{self, Means, OrderChange, amendments};
use crate::order::queued::{FileId, QueuedOrder, Revision};
use crate::order::shipment::back_order::{add_shipped, lines_of};
use crate::order::{Order, OrderDetail};
use crate::store::{self, Store};

/// For a back order, with what was shipped before it.
pub fn as_asked_in_whole(store: &mut Store, family: &Family, queued: &QueuedOrder) -> store::Result<Order> {
    Ok(asked_and_shipped(store, family.with(queued))?.0)
}

/// The lines that have left in the orders before this one, under the ids that their sender knows.
pub fn shipped_before(store: &mut Store, family: &Family) -> store::Result<Vec<OrderDetail>> {
    Ok(asked_and_shipped(store, family.earlier.iter())?.1)
}

/// The order as the change in this file has it, if that only agreed with us.
pub fn as_agreed(store: &mut Store, queued: &QueuedOrder, file_id: FileId) -> store::Result<Option<Order>> {
    let mut changes = store::changes::of_order(store, queued.seq)?.into_iter();
    let agreement = changes.rfind(|(id, known)| id.file_id == file_id && known.change.only_agrees);
    Ok(agreement.map(|(_, known)| change::apply(&queued.order, &known.change, &mut Vec::new())))
}

fn asked_and_shipped<'q>(
    store: &mut Store,
    members: impl Iterator<Item = &'q QueuedOrder>,
) -> store::Result<(Order, Vec<OrderDetail>)> {
    let mut asked = Order::default();
    let mut shipped = Vec::new();
    for (index, member) in members.enumerate() {
        let is_by_sender = |made: &Revision| made.revision > 1 && made.file_id.is_some();
        if index == 0 || store::revisions::list(store, member.seq)?.iter().any(is_by_sender) {
            let ids = asked.details.iter().enumerate().map(|(index, line)| (line.id_at(index), index));
            let places: HashMap<_, _> = ids.rev().collect();
            asked = add_shipped(&as_asked(store, member)?, &shipped);
            asked
                .details
                .sort_by_key(|line| line.line_id().and_then(|id| places.get(id)).unwrap_or(&usize::MAX));
        }
        if let Some(shipment) = member.progress.shipment().filter(|_| member.progress.back_order.is_some()) {
            shipped.extend(lines_of(&asked, &member.order, &shipment.portions));
        }
    }
    Ok((asked, shipped))
}

fn as_asked(store: &mut Store, queued: &QueuedOrder) -> store::Result<Order> {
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
            let since = since.map(|(_, known)| &known.change);
            let since: Vec<_> = since.filter(|change| change.means != Means::Cancellation).collect();
            asked = with_changes(asked, &before, revision.clone(), &since);
            last_file = file_id;
        }
        before = revision;
    }
    Ok(asked)
}

/// `changes` made `after` of `before`, which may hold amendments. What they do not name stays as it was `asked`.
fn with_changes(asked: Order, before: &Order, mut after: Order, changes: &[&OrderChange]) -> Order {
    let as_sent =
        changes.iter().fold(asked.clone(), |order, next| change::apply(&order, next, &mut Vec::new()));
    if changes.last().is_some_and(|last| last.means == Means::Whole) {
        return as_sent;
    } else if changes.is_empty() || changes.iter().any(|change| change.means == Means::Whole) {
        return after;
    }
    amendments::move_like(before, &as_sent, &mut after);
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
