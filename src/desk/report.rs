//! Going through orders for a report. Tests and cancelled orders are left out, and a back order counts with its original.

use std::collections::HashSet;

use super::shipments::{rows_of, shipment_of};
use crate::base::calendar::Timestamp;
use crate::fulfilment::Family;
use crate::order::life::{Plan, State};
use crate::order::queued::QueuedOrder;
use crate::order::shipment::figures::{Fate, Figures, Grouping, Tabulation};
use crate::store::{self, OrderQuery, Store, StoreError};

pub fn rows(store: &mut Store, plan: &Plan, query: OrderQuery, by: Grouping) -> store::Result<Vec<Figures>> {
    let mut table = Tabulation::new(Some(by));
    for_each_fate(store, plan, query, |_, fate| table.add(fate))?;
    Ok(table.into_rows())
}

/// Calls `each` once for each order that matches, or whose back order does.
pub fn for_each_fate(
    store: &mut Store,
    plan: &Plan,
    query: OrderQuery,
    mut each: impl FnMut(&QueuedOrder, &Fate),
) -> store::Result<()> {
    let mut with_relatives = HashSet::new();
    store::order_lists::for_each_page(store, query, |store, page| {
        for found in page {
            let family = Family::of(store, found)?;
            let members: Vec<_> = family.with(found).collect();
            let original = members[0];
            let is_left_out =
                family.has_dropped(found) || original.order.test || original.progress.is_cancelled_or_soon();
            if is_left_out || (members.len() > 1 && !with_relatives.insert(original.seq)) {
                continue;
            }
            let mut fate = Fate::new(&original.order, original.received_at.local_day());
            for member in members {
                add_shipment(store, plan, member, &mut fate)?;
            }
            each(original, &fate);
        }
        Ok::<_, StoreError>(())
    })
}

/// An order that is done without any stage having packed it counts as shipped then, as promised.
fn add_shipment(store: &mut Store, plan: &Plan, queued: &QueuedOrder, fate: &mut Fate) -> store::Result<()> {
    let shipment = shipment_of(queued, plan);
    let is_done = queued.progress.state() == State::Done;
    if queued.progress.is_cancelled_or_soon() || (shipment.is_none() && !is_done) {
        return Ok(());
    }
    let mut rows = rows_of(queued, plan);
    if shipment.is_none() {
        for row in &mut rows {
            row.shipped = row.promised;
        }
    }
    // An earlier release kept no time of packing.
    let mut left_at = shipment.map(|shipment| shipment.at).filter(|at| *at != Timestamp::default());
    if left_at.is_none() && queued.order.ship_by().is_some() {
        left_at = store::orders::done_at(store, queued.seq)?;
    }
    fate.add_shipment(&rows, left_at.unwrap_or_else(Timestamp::now).local_day());
    Ok(())
}
