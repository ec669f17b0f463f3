//! Giving files their outcome, within one transaction: accepted, duplicate or rejected.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::calendar::Timestamp;
use crate::base::text::{printable, quoted};
use crate::document::{Reading, Shape};
use crate::fulfilment::{Ledger, notices};
use crate::order::Order;
use crate::order::condition::Facts;
use crate::order::finding::{Finding, HAS_ERRORS, MAX_FINDINGS};
use crate::order::identity::{self, Digest128, Identity};
use crate::order::life::{self, Command, Context};
use crate::order::queued::{FileId, Seq};
use crate::settings::{Settings, Source, TestOrders};
use crate::store::{self, Known, NewFile, NewOrder, Outcome, Receipt, Sha256, Transaction, Whereabouts};

/// A file that has been read and validated.
pub struct Arrival {
    pub source: Arc<Source>,
    pub name: String,
    pub size: u64,
    /// `None` if it was refused unread.
    pub content: Option<(Vec<u8>, Sha256)>,
    pub reading: Reading,
    /// Where it lies, if it came through a drop folder.
    pub whereabouts: Option<Whereabouts>,
    pub sighting: Option<Sha256>,
    pub replay_of: Option<FileId>,
    /// The identity and the fingerprint of each order, if the file is valid.
    digests: Vec<(Identity, Digest128)>,
}

impl Arrival {
    pub fn new(
        source: Arc<Source>,
        name: String,
        size: u64,
        content: Option<(Vec<u8>, Sha256)>,
        reading: Reading,
    ) -> Self {
        let orders = if reading.is_valid() { &reading.orders[..] } else { &[] };
        let digests = orders
            .iter()
            .map(|order| (Identity::of(&source.name, order), identity::fingerprint(order)))
            .collect();
        Self {
            source,
            name,
            size,
            content,
            reading,
            whereabouts: None,
            sighting: None,
            replay_of: None,
            digests,
        }
    }

    /// Whether this is a whole document that starts with another, of this size and digest.
    pub fn has_only_grown(&self, size: u64, sha256: Option<Sha256>) -> bool {
        let start = self
            .bytes()
            .filter(|_| self.reading.shape == Shape::Whole)
            .and_then(|bytes| bytes.get(..size as usize));
        start.is_some_and(|start| {
            Some(Sha256::of(start)) == sha256 && self.source.reader.read(start).shape == Shape::Whole
        })
    }

    pub fn sha256(&self) -> Option<&Sha256> {
        self.content.as_ref().map(|(_, sha256)| sha256)
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        self.content.as_ref().map(|(bytes, _)| &bytes[..])
    }
}

pub struct Admitted {
    pub receipt: Receipt,
    /// Which of the file's orders are new to the queue.
    pub queued: Vec<usize>,
}

pub struct Terms<'a> {
    pub settings: &'a Settings,
    /// Whether files after the first rejected one are left without an outcome.
    pub stops_at_rejection: bool,
    /// Who asks that conflicting orders which have not started be replaced.
    pub replacer: Option<&'a str>,
    /// Chooses where a file from a drop folder will be kept; another place, if the receipt has one.
    pub shelve: &'a mut dyn FnMut(&Receipt, &Whereabouts) -> PathBuf,
}

/// Returns the outcome of each of the first files, which is of all unless the terms stop it early.
pub fn admit(
    transaction: &mut Transaction,
    arrivals: &[Arrival],
    terms: Terms,
) -> store::Result<Vec<Admitted>> {
    let (last_file, last_seq) = store::counts::last_numbers(transaction)?;
    let identities: Vec<_> =
        arrivals.iter().flat_map(|arrival| &arrival.digests).map(|(identity, _)| identity).collect();
    let mut stored = &store::orders::known(transaction, identities.iter().copied())?[..];
    let now = transaction.now()?;
    let (fresh, orders) = (HashMap::with_capacity(identities.len()), Vec::with_capacity(identities.len()));
    let mut gate = Gate { transaction, terms, now, last_seq, fresh, orders, notices: Vec::new() };

    let mut admitted = Vec::with_capacity(arrivals.len());
    for (id, arrival) in (last_file + 1..).zip(arrivals) {
        let known = stored.split_off(..arrival.digests.len()).unwrap_or_default();
        let verdict = gate.decide(id, arrival, known)?;
        let stops = gate.terms.stops_at_rejection && verdict.receipt.outcome == Outcome::Rejected;
        admitted.push(verdict);
        if stops {
            break;
        }
    }

    if gate.transaction.is_shared() {
        let shelves: Vec<_> = admitted.iter().map(|admitted| admitted.receipt.shelf.as_deref()).collect();
        let taken = store::moves::are_shelves_taken(gate.transaction, &shelves)?;
        for ((Admitted { receipt, .. }, arrival), _) in
            admitted.iter_mut().zip(arrivals).zip(taken).filter(|(_, taken)| *taken)
        {
            receipt.shelf =
                arrival.whereabouts.as_ref().map(|whereabouts| (gate.terms.shelve)(receipt, whereabouts));
        }
    }

    let files = admitted.iter().zip(arrivals).map(|(Admitted { receipt, .. }, arrival)| NewFile {
        receipt,
        bytes: arrival.bytes(),
        whereabouts: arrival.whereabouts.as_ref(),
        sighting: arrival.sighting.as_ref(),
    });
    store::files::add(gate.transaction, &files.collect::<Vec<_>>())?;
    store::orders::add(gate.transaction, &gate.orders, now)?;
    store::notices::add(gate.transaction, &gate.notices, now)?;
    Ok(admitted)
}

struct Gate<'g, 't, 's, 'a> {
    transaction: &'g mut Transaction<'t>,
    terms: Terms<'s>,
    now: Timestamp,
    last_seq: Seq,
    /// The orders that this batch adds, which the store does not know yet, by their place in `orders`.
    fresh: HashMap<&'a Identity, usize>,
    orders: Vec<NewOrder<'a>>,
    notices: Vec<(String, serde_json::Value)>,
}

impl<'a> Gate<'_, '_, '_, 'a> {
    fn decide(
        &mut self,
        id: FileId,
        arrival: &'a Arrival,
        stored: &[Option<Known>],
    ) -> store::Result<Admitted> {
        let before = (self.orders.len(), self.notices.len());
        let (mut seqs, mut queued, mut conflicts, mut replaced) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, ((identity, fingerprint), &stored)) in arrival.digests.iter().zip(stored).enumerate() {
            let in_batch = self.fresh.get(identity).map(|&place| &self.orders[place]);
            let earlier = in_batch.map(|new| new.known).or(stored);
            match earlier {
                Some(earlier) if earlier.fingerprint == *fingerprint => seqs.push(earlier.seq),
                Some(earlier) if in_batch.is_some() || self.terms.replacer.is_none() => {
                    if conflicts.len() < MAX_FINDINGS {
                        conflicts.push(self.conflict(id, arrival, index, earlier.seq, None)?);
                    }
                }
                _ => {
                    let seq = self.last_seq + self.orders.len() as i64 + 1;
                    let version = earlier.map_or(0, |earlier| earlier.version + 1);
                    self.add_order(id, arrival, index, Known { seq, version, fingerprint: *fingerprint });
                    replaced.extend(earlier.map(|earlier| (index, earlier.seq, seq)));
                    seqs.push(seq);
                    queued.push(index);
                }
            }
        }
        if conflicts.is_empty() {
            conflicts = self.replace(id, arrival, &replaced)?;
        }

        let mut findings = arrival.reading.findings.clone();
        let outcome = match (arrival.reading.is_valid() && conflicts.is_empty(), queued.is_empty()) {
            (true, false) => Outcome::Accepted,
            (true, true) => Outcome::Duplicate,
            (false, _) => Outcome::Rejected,
        };
        if !conflicts.is_empty() {
            // A file is taken or refused whole.
            self.orders.drain(before.0..).for_each(|dropped| _ = self.fresh.remove(dropped.identity));
            self.notices.truncate(before.1);
            (seqs, queued) = Default::default();
            findings.extend(conflicts);
            arrival.source.reader.locate(arrival.bytes().unwrap_or_default(), &mut findings);
        }
        seqs.dedup();
        let mut receipt = Receipt {
            id,
            name: arrival.name.clone(),
            source: arrival.source.name.clone(),
            outcome,
            sha256: arrival.sha256().copied(),
            size: arrival.size,
            received_at: self.now,
            orders: seqs,
            findings,
            replay_of: arrival.replay_of,
            replayed_as: None,
            resolution: None,
            shelf: None,
        };
        receipt.shelf =
            arrival.whereabouts.as_ref().map(|whereabouts| (self.terms.shelve)(&receipt, whereabouts));
        notices::about_file(self.terms.settings, &receipt, &mut self.notices);
        Ok(Admitted { receipt, queued })
    }

    fn add_order(&mut self, file_id: FileId, arrival: &'a Arrival, index: usize, known: Known) {
        let (order, identity, settings) =
            (&arrival.reading.orders[index], &arrival.digests[index].0, self.terms.settings);
        let is_held = order.test && arrival.source.test_orders == TestOrders::Hold;
        let (progress, events) = life::arrive(Context {
            plan: &settings.plan,
            facts: Facts::new(order, &arrival.source.name),
            now: self.now,
            actor: "intake",
            reason: is_held.then_some("the sender marked it as a test"),
            dice: 0,
        });
        notices::about_order(settings, known.seq, order, &events, &mut self.notices);
        self.fresh.insert(identity, self.orders.len());
        self.orders.push(NewOrder {
            order,
            identity,
            known,
            file_id,
            format: &arrival.reading.format,
            progress,
            events,
        });
    }

    /// Cancels the earlier orders, all or none, and returns a finding for each that is in the way.
    fn replace(
        &mut self,
        id: FileId,
        arrival: &Arrival,
        replaced: &[(usize, Seq, Seq)],
    ) -> store::Result<Vec<Finding>> {
        let Some(actor) = self.terms.replacer.filter(|_| !replaced.is_empty()) else { return Ok(Vec::new()) };
        let mut ledger = Ledger::new(self.transaction, self.terms.settings, actor)?;
        ledger.lock(replaced.iter().map(|&(_, old, _)| old).collect())?;
        let refusal = |&(index, old, new): &(usize, Seq, Seq)| {
            let refused =
                ledger.apply(old, Command::Replace, Some(&format!("replaced by order {new}"))).err()?;
            Some((index, old, refused.to_string()))
        };
        let refusals: Vec<_> = replaced.iter().filter_map(refusal).take(MAX_FINDINGS).collect();
        if refusals.is_empty() {
            ledger.write()?;
        }
        refusals
            .into_iter()
            .map(|(index, old, why)| self.conflict(id, arrival, index, old, Some(why)))
            .collect()
    }

    fn conflict(
        &mut self,
        id: FileId,
        arrival: &Arrival,
        index: usize,
        seq: Seq,
        obstacle: Option<String>,
    ) -> store::Result<Finding> {
        let order = &arrival.reading.orders[index];
        let in_batch =
            self.orders.iter().rfind(|new| new.known.seq == seq).map(|new| (new.order.clone(), new.file_id));
        let earlier: Option<(Order, FileId)> = match in_batch {
            None => store::orders::get(self.transaction, seq)?.map(|queued| (queued.order, queued.file_id)),
            found => found,
        };
        let differences = match &earlier {
            Some((earlier, _)) => identity::differences(earlier, order).join("; "),
            None => "that order has since been pruned".into(),
        };
        let (what, help) = match earlier {
            Some((_, file)) if file == id => ("is in this file twice".into(), "give each order an id of its own".into()),
            _ => (
                format!("is already in the queue, as seq {seq}"),
                obstacle.unwrap_or(format!(
                    "a new order needs a new id; to put this one in place of the earlier, run `orderdrop replay {id} --replace`"
                )),
            ),
        };
        let message = format!(
            "Order {} {what}, with other contents: {differences}",
            quoted(order.id.as_deref().unwrap_or_default())
        );
        Ok(Finding::error("conflict", message).at(arrival.reading.id_spans[index]).with_help(help))
    }
}

/// The one log line for a file's outcome.
pub fn log_outcome(receipt: &Receipt) {
    let Receipt { id: file_id, source, outcome, orders, findings, .. } = receipt;
    let (file, source, outcome) = (printable(&receipt.name), source.as_str(), outcome.as_str());
    let listed = |errors: bool| {
        let mut found = findings.iter().filter(|finding| finding.is_error() == errors).map(|finding| {
            match finding.line {
                Some(line) => format!("{} [{}, line {line}]", finding.message, finding.code),
                None => format!("{} [{}]", finding.message, finding.code),
            }
        });
        let mut first: Vec<_> = found.by_ref().take(5).collect();
        first.extend(found.next().map(|_| "and more".into()));
        (!first.is_empty()).then(|| printable(&first.join("; ")).into_owned())
    };
    if let Some(errors) = listed(true) {
        return tracing::warn!(
            source,
            file = &*file,
            file_id,
            outcome,
            "{file} rejected (source {source}, file {file_id}). {HAS_ERRORS}: {errors}"
        );
    }
    let (seq, orders, more) = (orders[0], orders.len(), if orders.len() > 1 { " and more" } else { "" });
    let warnings = listed(false).map(|warnings| format!(". Warnings: {warnings}")).unwrap_or_default();
    tracing::info!(
        source,
        file = &*file,
        file_id,
        outcome,
        orders,
        seq,
        "{file} {outcome} (source {source}, file {file_id}): seq {seq}{more}{warnings}"
    );
}
