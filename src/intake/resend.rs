//! Holding a file's orders against the queue: each is new, a duplicate, or in conflict with an earlier one.

use std::collections::HashMap;

use super::Arrival;
use super::arrival::Digests;
use super::new_orders::NewOrders;
use super::rereading::Rereading;
use crate::base::text::quoted;
use crate::fulfilment::Ledger;
use crate::order::differences::differences;
use crate::order::finding::{Finding, MAX_FINDINGS};
use crate::order::life::Command;
use crate::order::queued::{FileId, Seq};
use crate::order::{Order, identity};
use crate::settings::Settings;
use crate::store::{self, Known, Transaction};

const DIFFERENCES_LISTED: usize = 5;

/// What becomes of one order, if its file is taken.
#[derive(Clone, Copy)]
pub enum Match {
    New(Known),
    Duplicate(Seq),
}

#[derive(Default)]
pub struct Comparison {
    /// One for each order, unless there are conflicts.
    pub matches: Vec<Match>,
    pub conflicts: Vec<Finding>,
}

/// An order that is to take the place of an earlier one.
struct Replacement {
    index: usize,
    old: Seq,
    new: Seq,
}

pub struct Comparer<'c, 'a> {
    pub transaction: &'c mut Transaction<'a>,
    pub settings: &'c Settings,
    pub new_orders: &'c NewOrders<'a>,
    pub arrival: &'c Arrival,
    pub file_id: FileId,
    /// Who asks that conflicting orders which have not started be replaced.
    pub replacer: Option<&'c str>,
    pub rereading: Rereading<'c>,
}

impl Comparer<'_, '_> {
    /// `stored` has what the store knows under the identity of each of the file's orders. If there
    /// is no conflict, the orders that give way are cancelled, and the file must be enqueued.
    pub fn compare(mut self, stored: &[Option<Known>]) -> store::Result<Comparison> {
        let (arrival, new_orders) = (self.arrival, self.new_orders);
        let mut comparison = Comparison::default();
        let mut replacements = Vec::new();
        let mut earlier_in_file = HashMap::new();
        let mut next_seq = new_orders.next_seq();
        for (index, (Digests { identity, fingerprint }, &stored)) in
            arrival.digests.iter().zip(stored).enumerate()
        {
            let in_file: Option<(usize, Known)> = earlier_in_file.get(identity).copied();
            let in_batch = new_orders.get(identity);
            let earlier = in_file.map(|(_, known)| known).or(in_batch.map(|new| new.known)).or(stored);
            if let Some(earlier) = earlier.filter(|earlier| earlier.fingerprint == *fingerprint) {
                comparison.matches.push(Match::Duplicate(earlier.seq));
                continue;
            }
            if let (None, None, Some(_)) = (in_file, in_batch, stored)
                && let Some(seq) = self.earlier_version_like(index)?
            {
                comparison.matches.push(Match::Duplicate(seq));
                continue;
            }
            let conflict = match (in_file, in_batch, stored) {
                (Some((first, _)), ..) => self.twice_in_file(first, index),
                (_, Some(new), _) => self.conflict(index, new.known.seq, Some(new.order), None),
                (.., Some(known)) if self.replacer.is_none() => {
                    self.conflict_with_stored(index, known.seq, None)?
                }
                _ => {
                    let version = stored.map_or(0, |earlier| earlier.version + 1);
                    let known = Known { seq: next_seq, version, fingerprint: *fingerprint };
                    replacements.extend(stored.map(|old| Replacement {
                        index,
                        old: old.seq,
                        new: known.seq,
                    }));
                    // Most files hold one order, and need no map.
                    if index + 1 < arrival.digests.len() {
                        earlier_in_file.insert(identity, (index, known));
                    }
                    comparison.matches.push(Match::New(known));
                    next_seq += 1;
                    continue;
                }
            };
            comparison.conflicts.push(conflict);
            if comparison.conflicts.len() == MAX_FINDINGS {
                break;
            }
        }
        if comparison.conflicts.is_empty() {
            comparison.conflicts = self.replace(&replacements)?;
        }
        Ok(comparison)
    }

    /// The rare path: the latest fingerprint differs, but that may be no doing of the sender's.
    fn earlier_version_like(&mut self, index: usize) -> store::Result<Option<Seq>> {
        let Digests { identity, fingerprint } = &self.arrival.digests[index];
        let mut versions = store::identities::versions(self.transaction, identity)?;
        if self.replacer.is_some() {
            // An operator may bring an earlier version back, or have a file's own order read anew.
            versions.truncate(1);
            versions.retain(|latest| latest.file.map(|(_, sha256)| sha256) != self.arrival.sha256());
        }
        for version in versions {
            let is_alike = version.known.fingerprint == *fingerprint
                || match version.file {
                    Some((file, _)) => self.rereading.finds(self.transaction, file, fingerprint)?,
                    None => {
                        let order = &self.arrival.reading.orders[index];
                        version.is_of_first_release
                            && version.known.fingerprint == identity::first_release_fingerprint(order)
                    }
                };
            if is_alike {
                return Ok(Some(version.known.seq));
            }
        }
        Ok(None)
    }

    /// Cancels the earlier orders, all or none, and returns a finding for each that is in the way.
    fn replace(&mut self, replacements: &[Replacement]) -> store::Result<Vec<Finding>> {
        let Some(actor) = self.replacer.filter(|_| !replacements.is_empty()) else { return Ok(Vec::new()) };
        let mut ledger = Ledger::new(self.transaction, self.settings, actor)?;
        ledger.lock(replacements.iter().map(|replacement| replacement.old).collect())?;
        let mut refusals = Vec::new();
        for replacement in replacements {
            let reason = format!("replaced by order {}", replacement.new);
            if let Err(refused) = ledger.apply(replacement.old, Command::Replace, Some(&reason)) {
                refusals.push((replacement, refused.to_string()));
            }
        }
        if refusals.is_empty() {
            ledger.write()?;
        }
        let listed = refusals.into_iter().take(MAX_FINDINGS);
        listed
            .map(|(refused, why)| self.conflict_with_stored(refused.index, refused.old, Some(why)))
            .collect()
    }

    fn conflict_with_stored(
        &mut self,
        index: usize,
        seq: Seq,
        obstacle: Option<String>,
    ) -> store::Result<Finding> {
        let Some(stored) = store::orders::get(self.transaction, seq)? else {
            return Ok(self.conflict(index, seq, None, obstacle));
        };
        // Or all that was not read when it came would be listed before what the sender has changed.
        let resent = &self.arrival.reading.orders[index];
        let is_that_order = |order: &&Order| {
            (&order.id, &order.customer_id) == (&resent.id, &resent.customer_id) && *order != resent
        };
        let reread =
            self.rereading.orders_in(self.transaction, stored.file_id)?.iter().find(is_that_order).cloned();
        Ok(self.conflict(index, seq, Some(&reread.unwrap_or(stored.order)), obstacle))
    }

    fn conflict(&self, index: usize, seq: Seq, earlier: Option<&Order>, obstacle: Option<String>) -> Finding {
        let remedy = format!(
            "a new order needs a new id; to put this one in place of the earlier, run `orderdrop replay {} --replace`",
            self.file_id
        );
        self.finding(index, &format!("is already in the queue, as seq {seq}"), earlier)
            .with_help(obstacle.unwrap_or(remedy))
    }

    fn twice_in_file(&self, first: usize, index: usize) -> Finding {
        self.finding(index, "is in this file twice", Some(&self.arrival.reading.orders[first]))
            .with_help("give each order an id of its own")
    }

    fn finding(&self, index: usize, what: &str, earlier: Option<&Order>) -> Finding {
        let order = &self.arrival.reading.orders[index];
        let differences = match earlier {
            Some(earlier) => differences(earlier, order, DIFFERENCES_LISTED).join("; "),
            None => "that order has since been pruned".into(),
        };
        let id = quoted(order.id.as_deref().unwrap_or_default());
        Finding::error("conflict", format!("Order {id} {what}, with other contents: {differences}"))
            .at(self.arrival.reading.id_spans[index])
    }
}
