//! The one way into the queue: a transaction that gives files their outcomes.
//!
//! A crash before the commit leaves no trace of the files. After it their orders are safe, but
//! may never be printed.

use super::Arrival;
use super::log::log_outcome;
use super::new_orders::NewOrders;
use super::rereading::Rereading;
use super::resend::{Comparer, Comparison, Match};
use crate::base::calendar::Timestamp;
use crate::base::fault;
use crate::fulfilment::notices;
use crate::order::condition::Facts;
use crate::order::finding::Finding;
use crate::order::life::{self, Context};
use crate::order::queued::{FileId, Seq};
use crate::output::text::print_order;
use crate::settings::{Settings, TestOrders};
use crate::store::{self, Known, NewFile, NewOrder, Outcome, Receipt, Transaction};

pub struct Committer<'a> {
    /// Callers may keep their own records in it.
    pub transaction: Transaction<'a>,
    /// One for each file that has an outcome so far. Callers may give them their shelves.
    pub receipts: Vec<Receipt>,
    /// Who asks that conflicting orders which have not started be replaced.
    pub replacer: Option<&'a str>,
    settings: &'a Settings,
    now: Timestamp,
    last_file_id: FileId,
    /// The file of each receipt.
    arrivals: Vec<&'a Arrival>,
    /// What the store knows under the identity of each order that is yet to be compared.
    earlier: std::vec::IntoIter<Option<Known>>,
    /// Likewise the orders of each file that was read, if its very bytes were accepted before.
    same_bytes: std::vec::IntoIter<Option<Vec<Seq>>>,
    new_orders: NewOrders<'a>,
    notices: Vec<(String, serde_json::Value)>,
}

impl<'a> Committer<'a> {
    pub fn new(mut transaction: Transaction<'a>, settings: &'a Settings) -> store::Result<Self> {
        let (last_file_id, last_seq) = store::counts::last_numbers(&mut transaction)?;
        Ok(Self {
            now: transaction.now()?,
            transaction,
            receipts: Vec::new(),
            replacer: None,
            settings,
            last_file_id,
            arrivals: Vec::new(),
            earlier: Vec::new().into_iter(),
            same_bytes: Vec::new().into_iter(),
            new_orders: NewOrders::after(last_seq),
            notices: Vec::new(),
        })
    }

    fn next_file_id(&self) -> FileId {
        self.last_file_id + self.receipts.len() as FileId + 1
    }

    /// Asks the store about all orders at once. The files must then be compared in this order.
    pub(super) fn look_up_earlier_orders(&mut self, arrivals: &[&Arrival]) -> store::Result<()> {
        let digests = arrivals.iter().flat_map(|arrival| &arrival.digests);
        let identities: Vec<_> = digests.map(|digests| &digests.identity).collect();
        self.new_orders.reserve(identities.len());
        self.receipts.reserve(arrivals.len());
        self.earlier = store::identities::latest(&mut self.transaction, identities.into_iter())?.into_iter();
        let files = arrivals
            .iter()
            .filter_map(|arrival| Some((&arrival.content.as_ref()?.sha256, &*arrival.source.name)));
        let files: Vec<_> = files.collect();
        self.same_bytes =
            store::identities::accepted_before(&mut self.transaction, files.into_iter())?.into_iter();
        Ok(())
    }

    /// Bytes that were accepted once are a duplicate for ever, however they would be read today,
    /// unless someone asks that today's reading replace the earlier. Says whether these are such.
    pub(super) fn takes_as_repeat(&mut self, arrival: &'a Arrival) -> bool {
        let accepted = arrival.content.as_ref().and_then(|_| self.same_bytes.next()?);
        let Some(seqs) = accepted.filter(|_| self.replacer.is_none()) else { return false };
        self.earlier.by_ref().take(arrival.digests.len()).count();
        let warnings = arrival.reading.findings.iter().filter(|finding| !finding.is_error());
        self.add_receipt(arrival, Outcome::Duplicate, seqs, warnings.cloned().collect());
        true
    }

    pub(super) fn compare_with_queue(&mut self, arrival: &Arrival) -> store::Result<Comparison> {
        let stored: Vec<_> = self.earlier.by_ref().take(arrival.digests.len()).collect();
        let comparer = Comparer {
            file_id: self.next_file_id(),
            transaction: &mut self.transaction,
            settings: self.settings,
            new_orders: &self.new_orders,
            arrival,
            replacer: self.replacer,
            rereading: Rereading::new(&arrival.source.reader),
        };
        comparer.compare(&stored)
    }

    pub(super) fn enqueue(&mut self, arrival: &'a Arrival, matches: &[Match]) {
        let mut outcome = Outcome::Duplicate;
        let mut seqs = Vec::with_capacity(matches.len());
        for (index, found) in matches.iter().enumerate() {
            match *found {
                Match::Duplicate(seq) => seqs.push(seq),
                Match::New(known) => {
                    self.add_order(arrival, index, known);
                    seqs.push(known.seq);
                    outcome = Outcome::Accepted;
                }
            }
        }
        seqs.dedup();
        self.add_receipt(arrival, outcome, seqs, arrival.reading.findings.clone());
    }

    /// A file is refused whole: none of its orders is queued.
    pub(super) fn report_errors(&mut self, arrival: &'a Arrival, conflicts: Vec<Finding>) {
        let mut findings = arrival.reading.findings.clone();
        if !conflicts.is_empty() {
            findings.extend(conflicts);
            arrival.source.reader.locate(arrival.bytes().unwrap_or_default(), &mut findings);
        }
        self.add_receipt(arrival, Outcome::Rejected, Vec::new(), findings);
    }

    fn add_order(&mut self, arrival: &'a Arrival, index: usize, known: Known) {
        let order = &arrival.reading.orders[index];
        let is_held = order.test && arrival.source.test_orders == TestOrders::Hold;
        let (progress, events) = life::arrive(Context {
            plan: &self.settings.plan,
            facts: Facts::new(order, &arrival.source.name),
            now: self.now,
            actor: "intake",
            reason: is_held.then_some("the sender marked it as a test"),
            dice: 0,
        });
        notices::about_order(self.settings, known.seq, order, &events, &mut self.notices);
        self.new_orders.push(NewOrder {
            order,
            identity: &arrival.digests[index].identity,
            known,
            file_id: self.next_file_id(),
            format: &arrival.reading.format,
            progress,
            events,
        });
    }

    fn add_receipt(
        &mut self,
        arrival: &'a Arrival,
        outcome: Outcome,
        orders: Vec<Seq>,
        findings: Vec<Finding>,
    ) {
        let receipt = Receipt {
            id: self.next_file_id(),
            name: arrival.name.clone(),
            source: arrival.source.name.clone(),
            outcome,
            sha256: arrival.sha256(),
            size: arrival.size,
            received_at: self.now,
            orders,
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

    /// Makes all durable, and only then gives `print` the new orders and logs the outcomes.
    pub fn commit(mut self, print: impl FnOnce(&str)) -> store::Result<Vec<Receipt>> {
        let files = self.receipts.iter().zip(&self.arrivals).map(|(receipt, arrival)| NewFile {
            receipt,
            bytes: arrival.bytes(),
            whereabouts: arrival.whereabouts.as_ref(),
            sighting: arrival.sighting.as_ref(),
        });
        store::files::add(&mut self.transaction, &files.collect::<Vec<_>>())?;
        store::orders::add(&mut self.transaction, self.new_orders.all(), self.now)?;
        store::notices::add(&mut self.transaction, &self.notices, self.now)?;
        fault::point("committing");
        self.transaction.commit()?;
        fault::point("committed");

        let mut printed = String::new();
        for new in self.new_orders.all() {
            print_order(&mut printed, new.order);
        }
        print(&printed);
        for receipt in &self.receipts {
            log_outcome(receipt);
        }
        Ok(self.receipts)
    }
}
