//! Holding a file's orders against the queue: each is new, a duplicate, a change, or in conflict with an earlier one.

use std::collections::HashMap;

use super::arrival::Digests;
use super::earlier::{self, Earlier};
use super::rereading::Rereading;
use super::{Arrival, OnConflict, conflict};
use crate::fulfilment::Ledger;
use crate::fulfilment::changes::{self, Verdict};
use crate::order::Order;
use crate::order::change::OrderChange;
use crate::order::check::finding::{Finding, MAX_FINDINGS};
use crate::order::check::remedy::Remedy;
use crate::order::compare::identity;
use crate::order::life::{Command, State};
use crate::order::number::QueueNumber;
use crate::order::queued::{FileId, QueuedOrder, Seq};
use crate::settings::{OnResend, Settings};
use crate::store::identities::Version;
use crate::store::{self, Known, Transaction};

/// What becomes of one order, if its file is taken.
#[derive(Clone, Copy)]
pub enum Match {
    New(Newcomer),
    Duplicate(Seq),
    /// The sender's way to change this order.
    Changes(Seq),
    /// An operator makes it the next revision of this order, which has started.
    Revises(Seq),
    Refused,
}

#[derive(Clone, Copy)]
pub struct Newcomer {
    pub known: Known,
    pub twin: Option<Seq>,
    /// An order that is cancelled, or has not started, and gives way to it.
    pub replaces: Option<Seq>,
}

#[derive(Default)]
pub struct Comparison {
    /// One for each order, unless the file is refused whole.
    pub matches: Vec<Match>,
    /// What the queue has against the file's orders and changes.
    pub conflicts: Vec<Finding>,
    /// The orders in the queue that those are about, each with the first reason.
    pub about: Vec<(Seq, Finding)>,
}

impl Comparison {
    pub fn refuse(&mut self, seq: Option<Seq>, findings: Vec<Finding>) {
        if self.conflicts.len() < MAX_FINDINGS {
            self.about.extend(seq.zip(findings.first().cloned()));
            self.conflicts.extend(findings);
        }
    }
}

/// The earlier order, if the refusal is about one, and the findings.
type Refusal = (Option<Seq>, Vec<Finding>);

pub struct Comparer<'c, 'a> {
    pub transaction: &'c mut Transaction<'a>,
    pub settings: &'c Settings,
    pub arrival: &'c Arrival,
    pub file_id: FileId,
    pub next_seq: Seq,
    pub rereading: Rereading<'c>,
}

impl Comparer<'_, '_> {
    /// Changes nothing. `earlier` has one entry for each order of the file.
    pub fn compare(mut self, earlier: &[Option<Box<Earlier>>]) -> store::Result<Comparison> {
        let arrival = self.arrival;
        let mut comparison = Comparison::default();
        let mut first_in_file = HashMap::new();
        for (index, (Digests { identity, .. }, earlier)) in arrival.digests.iter().zip(earlier).enumerate() {
            let found = match (first_in_file.get(identity), earlier.as_deref()) {
                (Some(&first), _) => self.again_in_file(first, comparison.matches[first], index),
                (None, Some(earlier @ Earlier { latest: Some(latest), .. })) => {
                    self.with_earlier(index, earlier, *latest)?
                }
                (None, earlier) => {
                    Ok(self.newcomer(index, None, earlier.and_then(|earlier| earlier.twin), None))
                }
            };
            // Most files hold one order, and need no map.
            if index + 1 < arrival.digests.len() && !matches!(found, Ok(Match::Duplicate(_)) | Err(_)) {
                first_in_file.insert(identity, index);
            }
            comparison.matches.push(*found.as_ref().unwrap_or(&Match::Refused));
            if let Err((seq, findings)) = found {
                comparison.refuse(seq, findings);
            }
            if comparison.conflicts.len() >= MAX_FINDINGS && !arrival.is_partial {
                break;
            }
        }
        Ok(comparison)
    }

    fn order(&self, index: usize) -> &Order {
        &self.arrival.reading.orders[index]
    }

    fn newcomer(
        &mut self,
        index: usize,
        after: Option<Known>,
        twin: Option<Seq>,
        replaces: Option<Seq>,
    ) -> Match {
        let version = after.map_or(0, |earlier| earlier.version + 1);
        let known =
            Known { seq: self.next_seq, version, fingerprint: self.arrival.digests[index].fingerprint };
        self.next_seq += 1;
        Match::New(Newcomer { known, twin, replaces })
    }

    fn again_in_file(&mut self, first: usize, first_match: Match, index: usize) -> Result<Match, Refusal> {
        let is_same = identity::composed_fingerprint(self.order(first))
            == identity::composed_fingerprint(self.order(index));
        match first_match {
            Match::New(Newcomer { known: Known { seq, .. }, .. })
            | Match::Changes(seq)
            | Match::Revises(seq)
                if is_same =>
            {
                Ok(Match::Duplicate(seq))
            }
            _ => Err((None, vec![conflict::twice_in_file(self.arrival, first, index)])),
        }
    }

    fn with_earlier(
        &mut self,
        index: usize,
        earlier: &Earlier,
        latest: Known,
    ) -> store::Result<Result<Match, Refusal>> {
        let arrival = self.arrival;
        let Digests { identity, fingerprint, .. } = &arrival.digests[index];
        let is_replacing = arrival.on_conflict == OnConflict::Replace;
        // In a file of many, an old order that is merely repeated is not what the operator means.
        let may_bring_back = is_replacing && arrival.digests.len() == 1;
        if latest.fingerprint == *fingerprint && !may_bring_back {
            return Ok(Ok(Match::Duplicate(latest.seq)));
        }
        let mut versions = store::identities::versions(self.transaction, identity)?;
        if let Some(older) = &earlier.older_identity {
            versions.extend(store::identities::versions(self.transaction, older)?);
        }
        if !may_bring_back && let Some(seq) = self.version_like(index, &versions)? {
            return Ok(Ok(Match::Duplicate(seq)));
        }
        let rival = match self.version_with_same_use(index, &versions)? {
            Some(rival) if arrival.on_conflict != OnConflict::QueueAsNew => rival,
            _ => return Ok(Ok(self.newcomer(index, Some(latest), None, None))),
        };
        if is_replacing {
            self.replacing(index, rival, latest)
        } else if arrival.source.resends == OnResend::Change {
            self.as_change(index, rival.known.seq)
        } else {
            self.conflict(index, rival.known.seq, None).map(Err)
        }
    }

    /// The rare path: the latest fingerprint differs, but that may be no doing of the sender's.
    fn version_like(&mut self, index: usize, versions: &[Version]) -> store::Result<Option<Seq>> {
        let composed = identity::composed_fingerprint(self.order(index));
        for version in versions {
            let stored = version.known.fingerprint;
            let is_alike = [composed, self.arrival.digests[index].fingerprint].contains(&stored)
                || store::revisions::has(self.transaction, version.known.seq, &composed)?
                || match version.file {
                    // An operator who replaces a file by itself wants it read anew.
                    Some((_, sha256))
                        if Some(sha256) == self.arrival.sha256()
                            && self.arrival.on_conflict == OnConflict::Replace =>
                    {
                        false
                    }
                    Some((file, _)) => self.rereading.finds(self.transaction, file, &composed)?,
                    None => {
                        version.is_of_first_release
                            && stored == identity::first_release_fingerprint(self.order(index))
                    }
                };
            if is_alike {
                return Ok(Some(version.known.seq));
            }
        }
        Ok(None)
    }

    /// The latest of them, passing over those from a time when the sender used the id for another order.
    fn version_with_same_use<'v>(
        &mut self,
        index: usize,
        versions: &'v [Version],
    ) -> store::Result<Option<&'v Version>> {
        for version in versions {
            if !earlier::is_another_use(
                self.transaction,
                &self.arrival.source,
                version,
                &self.arrival.reading.orders[index],
            )? {
                return Ok(Some(version));
            }
        }
        Ok(None)
    }

    fn as_change(&mut self, index: usize, seq: Seq) -> store::Result<Result<Match, Refusal>> {
        let change = OrderChange::whole(self.order(index).clone());
        let mut ledger = Ledger::new(self.transaction, self.settings, "intake")?;
        Ok(match changes::judge(&mut ledger, &self.arrival.source.reader, seq, &change)? {
            Verdict::Sound(_) => Ok(Match::Changes(seq)),
            Verdict::Repeat => Ok(Match::Duplicate(seq)),
            Verdict::Refused(findings) => {
                let at_id = |finding: Finding| finding.at(self.arrival.reading.id_spans[index]);
                Err((Some(seq), findings.into_iter().map(at_id).collect()))
            }
        })
    }

    fn replacing(
        &mut self,
        index: usize,
        rival: &Version,
        latest: Known,
    ) -> store::Result<Result<Match, Refusal>> {
        let seq = rival.known.seq;
        let queued = Ledger::new(self.transaction, self.settings, "intake")?.lock_one(seq)?;
        let is_as_it_came = queued.as_ref().is_none_or(|queued| queued.progress.revision() == 1);
        let is_same = queued.as_ref().is_some_and(|queued| {
            identity::composed_fingerprint(&queued.order) == identity::composed_fingerprint(self.order(index))
        }) || (is_as_it_came
            && self.version_like(index, std::slice::from_ref(rival))?.is_some());
        let is_cancelled = queued.as_ref().is_some_and(|queued| queued.progress.state() == State::Cancelled);
        let (progress, obstacle) = match &queued {
            _ if is_same && !is_cancelled => return Ok(Ok(Match::Duplicate(seq))),
            Some(queued) if conflict::obstacle(Some(queued)).is_none() => {
                (&queued.progress, self.refusal_to_revise(queued)?)
            }
            _ => return self.conflict(index, seq, None).map(Err),
        };
        Ok(match obstacle {
            Some(obstacle) if !is_cancelled => Err(self.conflict(index, seq, Some(obstacle))?),
            _ if progress.has_started() && !is_cancelled => Ok(Match::Revises(seq)),
            _ => Ok(self.newcomer(index, Some(latest), None, Some(seq))),
        })
    }

    /// Tries it in a ledger that is never written.
    fn refusal_to_revise(&mut self, queued: &QueuedOrder) -> store::Result<Option<Remedy>> {
        let mut ledger = Ledger::new(self.transaction, self.settings, "intake")?;
        ledger.lock_one(queued.seq)?;
        Ok(ledger.apply(queued.seq, Command::Revise, None).err().map(|refused| Remedy::EarlierIsStranded {
            seq: QueueNumber(queued.seq),
            why: refused.to_string(),
        }))
    }

    fn conflict(&mut self, index: usize, seq: Seq, obstacle: Option<Remedy>) -> store::Result<Refusal> {
        let stored = store::orders::get(self.transaction, seq)?;
        let mut said = stored.as_ref().map(|stored| &stored.order);
        // Or all that was not read when it came would be listed before what the sender has changed.
        if let Some(stored) = stored.as_ref().filter(|stored| stored.progress.revision() == 1) {
            let resent = &self.arrival.reading.orders[index];
            let is_that_order = |order: &&Order| {
                (&order.id, &order.customer_id) == (&resent.id, &resent.customer_id) && *order != resent
            };
            said = self
                .rereading
                .orders_in(self.transaction, stored.file_id)?
                .iter()
                .find(is_that_order)
                .or(said);
        }
        let help = obstacle.map(|obstacle| vec![obstacle]).unwrap_or_else(|| {
            conflict::remedies(self.arrival, self.file_id, stored.as_ref(), &self.settings.plan)
        });
        Ok((Some(seq), vec![conflict::with_queued(self.arrival, index, seq, said).with(help)]))
    }
}
