//! The one way into the queue: a transaction that gives files their outcomes.
//!
//! A crash before the commit leaves no trace of the files. After it their orders are safe, but
//! may never be printed.

use super::changes::{ChangeIntake, Received};
use super::earlier::{self, Earlier};
use super::log::log_outcome;
use super::new_orders::NewOrders;
use super::rereading::Rereading;
use super::resend::{Comparer, Comparison};
use super::taking::{Taken, Taker};
use super::{Arrival, OnConflict, mending, repeats};
use crate::base::calendar::Timestamp;
use crate::base::fault;
use crate::fulfilment::answer::owing;
use crate::fulfilment::notices;
use crate::order::check::finding::Finding;
use crate::order::queued::{FileId, Seq};
use crate::output::text::print_order;
use crate::settings::Settings;
use crate::store::awaited::Sent;
use crate::store::{self, FileRecord, NewFile, Outcome, Transaction};

pub struct Committer<'a> {
    /// Callers may keep their own records in it.
    pub transaction: Transaction<'a>,
    /// One for each file that has an outcome so far. Callers may give them their shelves.
    pub receipts: Vec<FileRecord>,
    /// Who replaces orders, if that is asked for.
    pub actor: &'a str,
    settings: &'a Settings,
    now: Timestamp,
    last_file_id: FileId,
    /// The file of each receipt.
    arrivals: Vec<&'a Arrival>,
    /// What the store knows of each order that is yet to be compared.
    earlier: std::vec::IntoIter<Option<Box<Earlier>>>,
    /// Likewise the orders of each file that was read, if its very bytes were accepted before.
    same_bytes: std::vec::IntoIter<Option<Vec<Seq>>>,
    new_orders: NewOrders<'a>,
    /// How many of the receipts, and of the new orders, are in the transaction already.
    files_written: usize,
    orders_written: usize,
    notices: Vec<(String, serde_json::Value)>,
}

impl<'a> Committer<'a> {
    pub fn new(mut transaction: Transaction<'a>, settings: &'a Settings) -> store::Result<Self> {
        let (last_file_id, last_seq) = store::counts::last_numbers(&mut transaction)?;
        Ok(Self {
            now: transaction.now()?,
            transaction,
            receipts: Vec::new(),
            actor: "intake",
            settings,
            last_file_id,
            arrivals: Vec::new(),
            earlier: Vec::new().into_iter(),
            same_bytes: Vec::new().into_iter(),
            new_orders: NewOrders::after(last_seq),
            files_written: 0,
            orders_written: 0,
            notices: Vec::new(),
        })
    }

    fn next_file_id(&self) -> FileId {
        self.last_file_id + self.receipts.len() as FileId + 1
    }

    /// Asks the store about all orders at once. The files must then be compared in this order.
    pub(super) fn look_up_earlier_orders(&mut self, arrivals: &[&Arrival]) -> store::Result<()> {
        self.earlier = earlier::look_up(&mut self.transaction, arrivals)?.into_iter();
        self.new_orders.reserve(self.earlier.len());
        self.receipts.reserve(arrivals.len());
        let files = arrivals
            .iter()
            .filter_map(|arrival| Some((&arrival.content.as_ref()?.sha256, &*arrival.source.name)));
        let files: Vec<_> = files.collect();
        self.same_bytes = store::accepted::before(&mut self.transaction, &files)?.into_iter();
        Ok(())
    }

    /// Bytes that were accepted once are a duplicate for ever, however they would be read today,
    /// unless someone asks that today's reading replace the earlier. So is a resend of queued
    /// orders that would be refused today. Says whether these are such.
    pub(super) fn takes_as_repeat(&mut self, arrival: &'a Arrival) -> store::Result<bool> {
        let mut accepted = arrival.content.as_ref().and_then(|_| self.same_bytes.next()?);
        if accepted.is_none() && arrival.on_conflict == OnConflict::AsTheSourceSays {
            accepted = repeats::of_queued_orders(&mut self.transaction, arrival)?;
        }
        let Some(seqs) = accepted.filter(|_| arrival.on_conflict != OnConflict::Replace) else {
            return Ok(false);
        };
        if self.changes_a_later_order(arrival, &seqs)? {
            return Ok(false);
        }
        self.earlier.by_ref().take(arrival.digests.len()).count();
        let warnings = arrival.reading.findings.iter().filter(|finding| !finding.is_error());
        self.add_receipt(arrival, Outcome::Duplicate, seqs, warnings.cloned().collect());
        Ok(true)
    }

    /// A cancellation says so little that the one for a later order with the same id can have the same bytes.
    fn changes_a_later_order(&mut self, arrival: &Arrival, seqs: &[Seq]) -> store::Result<bool> {
        for (change, _) in &arrival.reading.changes {
            self.write_so_far(false)?;
            let orders = earlier::orders_of(&mut self.transaction, &arrival.source, &change.order)?;
            if orders.first().is_some_and(|latest| !seqs.contains(latest)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn compare_with_queue(&mut self, arrival: &'a Arrival) -> store::Result<Comparison> {
        let mut earlier: Vec<_> = self.earlier.by_ref().take(arrival.digests.len()).collect();
        let mut needs_the_batch = !arrival.reading.changes.is_empty();
        for (digests, earlier) in arrival.digests.iter().zip(&mut earlier) {
            if let Some(in_batch) = self.new_orders.get(&digests.identity) {
                needs_the_batch |=
                    in_batch.fingerprint != digests.fingerprint || arrival.on_conflict == OnConflict::Replace;
                earlier.get_or_insert_default().latest = Some(in_batch);
            }
        }
        if needs_the_batch {
            self.write_so_far(false)?;
        }
        let comparer = Comparer {
            file_id: self.next_file_id(),
            next_seq: self.new_orders.next_seq(),
            transaction: &mut self.transaction,
            settings: self.settings,
            arrival,
            rereading: Rereading::new(&arrival.source.reader),
        };
        let mut comparison = comparer.compare(&earlier)?;
        for (change, at) in &arrival.reading.changes {
            if let Received::Refused(seq, findings) = self.changes_of(arrival).judge(change)? {
                let is_too_late = findings.iter().any(|finding| finding.code == "too-late");
                if let Some(seq) = seq.filter(|_| is_too_late && arrival.replay_of.is_none()) {
                    let asked = (change.kind(), self.next_file_id());
                    owing::too_late(&mut self.transaction, self.settings, seq, asked)?;
                }
                comparison.refuse(seq, findings.into_iter().map(|finding| finding.at(*at)).collect());
            }
        }
        Ok(comparison)
    }

    fn changes_of<'c>(&'c mut self, arrival: &'c Arrival) -> ChangeIntake<'c, 'a> {
        ChangeIntake { transaction: &mut self.transaction, settings: self.settings, source: &arrival.source }
    }

    pub(super) fn enqueue(&mut self, arrival: &'a Arrival, mut comparison: Comparison) -> store::Result<()> {
        let taken = self.taker(arrival).take_what_is_sound(&mut comparison)?;
        self.conclude(arrival, taken, comparison)
    }

    /// Nothing of a refused file is queued, unless it is one that may be taken in part.
    pub(super) fn report_errors(
        &mut self,
        arrival: &'a Arrival,
        mut comparison: Comparison,
    ) -> store::Result<()> {
        let taken = if arrival.is_partial {
            self.taker(arrival).take_what_is_sound(&mut comparison)?
        } else {
            Taken::default()
        };
        self.conclude(arrival, taken, comparison)
    }

    fn taker(&mut self, arrival: &'a Arrival) -> Taker<'_, 'a> {
        Taker {
            file_id: self.next_file_id(),
            transaction: &mut self.transaction,
            new_orders: &mut self.new_orders,
            notices: &mut self.notices,
            settings: self.settings,
            actor: self.actor,
            now: self.now,
            arrival,
        }
    }

    fn conclude(
        &mut self,
        arrival: &'a Arrival,
        mut taken: Taken,
        comparison: Comparison,
    ) -> store::Result<()> {
        let mut findings = arrival.reading.findings.clone();
        if !comparison.conflicts.is_empty() || !taken.warnings.is_empty() {
            findings.extend(comparison.conflicts);
            findings.extend(taken.warnings);
            arrival.source.reader.locate(arrival.bytes().unwrap_or_default(), &mut findings);
            let file_id = self.next_file_id();
            store::refusals::add(&mut self.transaction, file_id, &comparison.about)?;
        }
        let outcome = match taken.has_news {
            _ if findings.iter().any(Finding::is_error) => Outcome::Rejected,
            true => Outcome::Accepted,
            false => Outcome::Duplicate,
        };
        taken.seqs.dedup();
        self.add_receipt(arrival, outcome, taken.seqs, findings);
        Ok(())
    }

    fn add_receipt(
        &mut self,
        arrival: &'a Arrival,
        outcome: Outcome,
        orders: Vec<Seq>,
        findings: Vec<Finding>,
    ) {
        let receipt = FileRecord {
            id: self.next_file_id(),
            name: arrival.name.clone(),
            source: arrival.source.name.clone(),
            outcome,
            sha256: arrival.sha256(),
            size: arrival.size,
            received_at: self.now,
            orders,
            mentions: arrival.mentions(),
            findings,
            replay_of: arrival.replay_of,
            replayed_as: None,
            resolution: None,
            shelf: None,
        };
        notices::about_file(self.settings, &receipt, &mut self.notices);
        self.receipts.push(receipt);
        self.arrivals.push(arrival);
    }

    /// Puts the batch so far into the transaction, so that what follows finds it there like any earlier order.
    /// Only at the end do the files have their shelves.
    fn write_so_far(&mut self, is_at_end: bool) -> store::Result<()> {
        let files = self.receipts.iter().zip(&self.arrivals).map(|(receipt, arrival)| NewFile {
            receipt,
            bytes: arrival.bytes(),
            whereabouts: arrival.whereabouts.as_ref().filter(|_| is_at_end),
            sighting: arrival.sighting.as_ref(),
        });
        if is_at_end {
            store::files::add_moves(
                &mut self.transaction,
                &files.clone().take(self.files_written).collect::<Vec<_>>(),
            )?;
        }
        store::files::add(&mut self.transaction, &files.skip(self.files_written).collect::<Vec<_>>())?;

        let orders = &self.new_orders.all()[self.orders_written..];
        store::orders::add(&mut self.transaction, orders, self.now)?;
        self.orders_written += orders.len();

        for (receipt, arrival) in self.receipts.iter().zip(&self.arrivals).skip(self.files_written) {
            if receipt.outcome == Outcome::Rejected {
                mending::await_orders(&mut self.transaction, receipt, arrival)?;
            }
        }
        self.files_written = self.receipts.len();
        let source_of = |file_id: FileId| &self.arrivals[(file_id - self.last_file_id - 1) as usize].source;
        let arrived = orders.iter().map(|new| Sent {
            file_id: new.file_id,
            source: &source_of(new.file_id).name,
            identity: new.identity,
            names_buyer: true,
        });
        mending::close_mended(&mut self.transaction, arrived)?;

        let identities: Vec<_> = orders.iter().map(|new| new.identity).collect();
        let have_early = store::changes::have_early(&mut self.transaction, &identities)?;
        for (new, _) in orders.iter().zip(have_early).filter(|(_, has_early)| *has_early) {
            let source = source_of(new.file_id);
            let mut intake =
                ChangeIntake { transaction: &mut self.transaction, settings: self.settings, source };
            intake.catch_up(new.known.seq, new.identity)?;
        }
        Ok(())
    }

    /// Makes all durable, and only then gives `print` the new orders and logs the outcomes.
    pub fn commit(mut self, print: impl FnOnce(&str)) -> store::Result<Vec<FileRecord>> {
        self.write_so_far(true)?;
        store::notices::add(&mut self.transaction, &self.notices, self.now)?;
        // A replay that is refused again is no news to the sender.
        let is_news = |receipt: &FileRecord| receipt.replay_of.is_none() || !receipt.orders.is_empty();
        let to_answer = self
            .receipts
            .iter()
            .zip(&self.arrivals)
            .filter(|(receipt, arrival)| arrival.wants_receipt && is_news(receipt));
        owing::receipts(&mut self.transaction, to_answer.map(|(receipt, _)| receipt), self.now)?;
        fault::point("committing");
        self.transaction.commit()?;
        fault::point("committed");

        let mut printed = String::new();
        for new in self.new_orders.all() {
            print_order(&mut printed, &new.order);
        }
        print(&printed);
        for receipt in &self.receipts {
            log_outcome(receipt);
        }
        Ok(self.receipts)
    }
}
