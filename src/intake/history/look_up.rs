//! Completing the history of one file.

use super::first_look::{Earlier, FirstLook, latest};
use super::model::{History, OrderHistory, Predecessors, Rival};
use super::rereading::Rereading;
use super::shop;
use crate::fulfilment::{Ledger, changes, family};
use crate::intake::arrival::{Arrival, Digests, OnConflict};
use crate::order::check::finding::MAX_FINDINGS;
use crate::order::compare::identity::{self, Digest128};
use crate::order::queued::Seq;
use crate::order::{Order, legacy};
use crate::settings::{OnResend, Settings, Source};
use crate::store::awaited::Sent;
use crate::store::identities::Version;
use crate::store::{self, Known, Transaction};

pub struct LookUp<'l, 'a> {
    transaction: &'l mut Transaction<'a>,
    settings: &'l Settings,
    arrival: &'l Arrival,
    rereading: Rereading<'l>,
    history: History,
}

impl<'l, 'a> LookUp<'l, 'a> {
    /// `history` has the numbers and the time.
    pub fn new(
        transaction: &'l mut Transaction<'a>,
        settings: &'l Settings,
        arrival: &'l Arrival,
        history: History,
    ) -> Self {
        Self { transaction, settings, arrival, rereading: Rereading::new(&arrival.source.reader), history }
    }

    /// Changes nothing, but leaves locked the orders that the file may alter.
    pub fn complete(mut self, first_look: FirstLook) -> store::Result<History> {
        let arrival = self.arrival;
        self.history.same_bytes = first_look.same_bytes;
        self.history.refused_but_queued_as = self.refused_but_queued_as()?;
        // These come first, because a rival that is only in conflict is not locked.
        for (index, (change, _)) in arrival.reading.changes.iter().enumerate() {
            let orders = orders_meant_by(self.transaction, &arrival.source, &change.order)?;
            if let Some(&seq) = orders.first() {
                self.add_case(seq, true)?;
            } else if change.doubts.is_empty() || arrival.on_conflict == OnConflict::QueueAsNew {
                self.look_for_refused_order(index)?;
            }
            self.history.changes.push(orders);
        }
        self.history.orders.reserve_exact(first_look.orders.len());
        for (index, Earlier { latest, twin }) in first_look.orders.into_iter().enumerate() {
            let of_order = match latest {
                Some(latest) => OrderHistory::Known(self.predecessors(index, latest)?.into()),
                None => OrderHistory::Unknown { twin },
            };
            self.history.orders.push(of_order);
        }
        shop::add_statuses(self.transaction, arrival, &mut self.history)?;
        Ok(self.history)
    }

    /// A sender whose order was refused mends it by a change, since to that sender the order exists.
    fn look_for_refused_order(&mut self, index: usize) -> store::Result<()> {
        let Arrival { source, whole_changes, on_conflict, .. } = self.arrival;
        let Some(Digests { identity, is_test, .. }) = whole_changes.get(&index) else { return Ok(()) };
        let (file_id, is_test) = (self.history.file_id, *is_test == Some(true));
        let order = Sent { file_id, source: &source.name, identity, names_buyer: true, is_test };
        if *on_conflict == OnConflict::QueueAsNew || store::awaited::has(self.transaction, &order)? {
            let version = latest(self.transaction, identity)?.map_or(0, |latest| latest.version + 1);
            self.history.in_place_of_order.insert(index, version);
        }
        Ok(())
    }

    fn refused_but_queued_as(&mut self) -> store::Result<Option<Vec<Seq>>> {
        let Some(refused) = &self.arrival.refused else { return Ok(None) };
        let mut seqs = Vec::new();
        for (order, digests) in refused.to_compare.iter().zip(&refused.orders) {
            let versions = versions_of(self.transaction, &self.arrival.source, order)?;
            let Some(seq) = self.first_alike(&versions, order, digests.fingerprint)? else { return Ok(None) };
            seqs.push(seq);
        }
        Ok((!seqs.is_empty()).then_some(seqs))
    }

    fn predecessors(&mut self, index: usize, latest: Known) -> store::Result<Predecessors> {
        let arrival = self.arrival;
        let (order, fingerprint) = (&arrival.reading.orders[index], arrival.digests[index].fingerprint);
        if latest.fingerprint == fingerprint && !arrival.is_replacing() {
            return Ok(Predecessors { latest, alike: Some(latest.seq), rival: None });
        }
        let versions = versions_of(self.transaction, &arrival.source, order)?;
        let alike = self.first_alike(&versions, order, fingerprint)?;
        if alike.is_some() && !arrival.is_replacing() {
            return Ok(Predecessors { latest, alike, rival: None });
        }
        let rival = match of_same_use(self.transaction, &arrival.source, &versions, order)?.first() {
            Some(&first) => {
                let is_change = arrival.source.resends == OnResend::Change && !arrival.is_replacing();
                let seq = if is_change { family::last_of(self.transaction, first)? } else { first };
                Some(Rival { seq, is_alike: alike == Some(seq), as_sent: self.add_rival(seq, order)? })
            }
            None => None,
        };
        Ok(Predecessors { latest, alike, rival })
    }

    /// Another fingerprint may be no doing of the sender's, since more is read today or a table has changed.
    fn first_alike(
        &mut self,
        versions: &[Version],
        order: &Order,
        fingerprint: Digest128,
    ) -> store::Result<Option<Seq>> {
        if versions.is_empty() {
            return Ok(None);
        }
        let composed = identity::composed_fingerprint(order);
        for version in versions {
            let Known { seq, fingerprint: stored, .. } = version.known;
            if [composed, fingerprint].contains(&stored)
                || store::revisions::has(self.transaction, seq, &composed)?
            {
                return Ok(Some(seq));
            }
            let is_alike = match version.file {
                // An operator who replaces a file by itself wants it read anew.
                Some((_, sha256)) if self.arrival.is_replacing() && Some(sha256) == self.arrival.sha256() => {
                    false
                }
                Some((file, _)) => self.rereading.finds(self.transaction, file, &composed)?,
                None => version.is_of_first_release && stored == legacy::first_release_fingerprint(order),
            };
            if is_alike {
                return Ok(Some(seq));
            }
        }
        Ok(None)
    }

    /// Adds its case, and returns it as it was sent if a conflict with it may come to be listed.
    fn add_rival(&mut self, seq: Seq, resent: &Order) -> store::Result<Option<Order>> {
        let may_be_altered = self.arrival.is_replacing() || self.arrival.source.resends == OnResend::Change;
        self.add_case(seq, may_be_altered)?;
        let Some(case) = self.history.cases.get(&seq) else { return Ok(None) };
        if case.queued.progress.revision() > 1 || self.history.cases.len() > MAX_FINDINGS {
            return Ok(None);
        }
        let is_that_order = |order: &&Order| {
            (&order.id, &order.customer_id) == (&resent.id, &resent.customer_id) && *order != resent
        };
        Ok(self
            .rereading
            .orders_in(self.transaction, case.queued.file_id)?
            .iter()
            .find(is_that_order)
            .cloned())
    }

    fn add_case(&mut self, seq: Seq, locks: bool) -> store::Result<()> {
        if self.history.cases.contains_key(&seq) {
            return Ok(());
        }
        let queued = if locks {
            Ledger::at(self.history.now, self.transaction, self.settings, "intake").lock_one(seq)?
        } else {
            store::orders::get(self.transaction, seq)?
        };
        if let Some(queued) = queued {
            let Arrival { source, reading, .. } = self.arrival;
            let expects_lines = reading.changes.iter().any(|(change, _)| change.means.goes_by_lines());
            self.history.cases.insert(
                seq,
                changes::case_of(
                    self.transaction,
                    (&source.reader, &self.settings.plan),
                    queued,
                    expects_lines,
                )?,
            );
        }
        Ok(())
    }
}

/// The orders that a change could be for, the latest first. A back order stands in for the order that it completes.
pub fn orders_meant_by(
    transaction: &mut Transaction,
    source: &Source,
    change: &Order,
) -> store::Result<Vec<Seq>> {
    let versions = versions_of(transaction, source, change)?;
    let mut seqs = of_same_use(transaction, source, &versions, change)?;
    if let Some(latest) = seqs.first_mut() {
        *latest = family::last_of(transaction, *latest)?;
    }
    Ok(seqs)
}

/// All that came with the order's source, buyer and id, the latest first.
fn versions_of(transaction: &mut Transaction, source: &Source, order: &Order) -> store::Result<Vec<Version>> {
    let mut versions = Vec::new();
    for identity in legacy::identities(&source.name, order) {
        versions.extend(store::identities::versions(transaction, &identity)?);
    }
    Ok(versions)
}

/// Without tests for a real order and the reverse, and without those from a time when the sender used the id for
/// another order than this.
fn of_same_use(
    transaction: &mut Transaction,
    source: &Source,
    versions: &[Version],
    order: &Order,
) -> store::Result<Vec<Seq>> {
    let reuse = source.reuse_ids_after.zip(order.order_date);
    let mut seqs = Vec::new();
    for &Version { known: Known { seq, .. }, mut day, mut is_test, .. } in versions {
        if (is_test.is_none() || (reuse.is_some() && day.is_none()))
            && let Some(queued) = store::orders::get(transaction, seq)?
        {
            day = day.or(queued.order.order_date);
            is_test = source.reader.has_tests(&queued.format).then_some(queued.order.test);
        }
        let is_long_ago =
            reuse.zip(day).is_some_and(|((enough, today), day)| day.distance_to(today) >= enough);
        if !is_long_ago && is_test != Some(!order.test) {
            seqs.push(seq);
        }
    }
    Ok(seqs)
}
