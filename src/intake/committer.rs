//! The one way into the queue: a transaction that gives files their outcomes.
//!
//! A crash before the commit leaves no trace of the files. After it their orders are safe, but
//! may never be printed.

use super::apply::Applier;
use super::changes::ChangeIntake;
use super::decide::Decision;
use super::history::{self, FirstLook, History, LookUp};
use super::log::log_outcome;
use super::new_orders::NewOrders;
use super::{Arrival, mending};
use crate::base::calendar::Timestamp;
use crate::base::fault;
use crate::fulfilment::answer::owing;
use crate::fulfilment::notices;
use crate::store::logbook::Entry;

use crate::order::queued::{FileId, Mention, Seq};
use crate::output::text::print_order;
use crate::settings::Settings;
use crate::store::awaited::Sent;
use crate::store::{self, FileRecord, NewFile, Outcome, Tally, Transaction};

/// In bytes.
const PRINTED_AT_ONCE: usize = 1 << 20;

pub struct Committer<'a> {
    /// Callers may keep their own records in it.
    pub transaction: Transaction<'a>,
    /// One for each file that has an outcome so far, members too.
    receipts: Vec<FileRecord>,
    /// Who replaces orders, if that is asked for.
    pub actor: &'a str,
    /// Whether its files came before, and are only taken again after a restore.
    pub is_retaking: bool,
    pub(super) settings: &'a Settings,
    now: Timestamp,
    last_file_id: FileId,
    /// The file of each receipt.
    arrivals: Vec<&'a Arrival>,

    new_orders: NewOrders<'a>,
    /// How many of the receipts, and of the new orders, are in the transaction already.
    files_written: usize,
    orders_written: usize,
    notices: Vec<(String, serde_json::Value)>,
}

impl<'a> Committer<'a> {
    pub fn new(mut transaction: Transaction<'a>, settings: &'a Settings) -> store::Result<Self> {
        let last = store::custody::begin_intake(&mut transaction)?;
        Ok(Self {
            now: transaction.now()?,
            transaction,
            receipts: Vec::new(),
            actor: "intake",
            is_retaking: false,
            settings,
            last_file_id: last.file_id,
            arrivals: Vec::new(),

            new_orders: NewOrders::after(last.seq),
            files_written: 0,
            orders_written: 0,
            notices: Vec::new(),
        })
    }

    /// For a file that is taken again, whose orders are to have the seqs that they had.
    pub fn number_orders_from(&mut self, first: Seq) {
        self.new_orders = NewOrders::after(first - 1);
    }

    fn next_file_id(&self) -> FileId {
        self.last_file_id + self.receipts.len() as FileId + 1
    }

    /// The id that the next file gets, after its members have had theirs.
    pub(super) fn id_for(&self, arrival: &Arrival) -> FileId {
        let members: usize = arrival.members.iter().map(|member| member.with_members().len()).sum();
        self.next_file_id() + members as FileId
    }

    /// For the container that is next.
    pub(super) fn members_of(&self, container: FileId) -> Vec<&FileRecord> {
        let within = self
            .receipts
            .iter()
            .rev()
            .take_while(|receipt| receipt.part_of.is_some_and(|id| id <= container));
        let mut members: Vec<_> = within.filter(|receipt| receipt.part_of == Some(container)).collect();
        members.reverse();
        members
    }

    /// One for each file so far that came by itself. Callers may give them their shelves, with the transaction.
    pub fn records(&mut self) -> (&mut Transaction<'a>, Vec<&mut FileRecord>) {
        (
            &mut self.transaction,
            self.receipts.iter_mut().filter(|receipt| receipt.part_of.is_none()).collect(),
        )
    }

    /// Asks the store about all files at once, and returns what it has for each.
    pub(super) fn first_look(&mut self, arrivals: &[&Arrival]) -> store::Result<Vec<FirstLook>> {
        self.new_orders.reserve(arrivals.iter().map(|arrival| arrival.digests.len()).sum());
        self.receipts.reserve(arrivals.len());
        history::first_look(&mut self.transaction, arrivals)
    }

    /// For the next file. The files before it in the batch count like any earlier ones.
    pub(super) fn history_of(&mut self, arrival: &'a Arrival, mut look: FirstLook) -> store::Result<History> {
        for (digests, earlier) in arrival.digests.iter().zip(&mut look.orders) {
            earlier.latest = self.new_orders.get(&digests.identity).or(earlier.latest);
            earlier.twin =
                earlier.twin.or_else(|| self.new_orders.twin(&digests.identity.order_id, digests.likeness));
        }
        let mut now = self.now;
        if !look.is_enough_for(arrival) {
            self.write_so_far(false)?;
            now = self.transaction.now()?;
        }
        let history = History {
            file_id: self.next_file_id(),
            next_seq: self.new_orders.next_seq(),
            now,
            ..History::default()
        };
        LookUp::new(&mut self.transaction, self.settings, arrival, history).complete(look)
    }

    pub(super) fn enqueue(
        &mut self,
        arrival: &'a Arrival,
        decision: Decision,
        part_of: Option<FileId>,
    ) -> store::Result<()> {
        self.carry_out(arrival, decision, part_of)
    }

    /// In the file's record, on the pages of the orders that they are about, and by an alert.
    pub(super) fn report_errors(
        &mut self,
        arrival: &'a Arrival,
        decision: Decision,
        part_of: Option<FileId>,
    ) -> store::Result<()> {
        let file_id = self.next_file_id();
        store::refusals::add(&mut self.transaction, file_id, &decision.refusals)?;
        self.carry_out(arrival, decision, part_of)?;
        let record = self.receipts.last().expect("it has just been added");
        if part_of.is_none() {
            notices::about_rejected_file(self.settings, record, &mut self.notices);
        }
        Ok(())
    }

    /// Takes the decision's actions, and gives the file its record.
    fn carry_out(
        &mut self,
        arrival: &'a Arrival,
        decision: Decision,
        part_of: Option<FileId>,
    ) -> store::Result<()> {
        let Decision { outcome, actions, orders, findings, now, .. } = decision;
        let file_id = self.next_file_id();
        let mut applier = Applier {
            transaction: &mut self.transaction,
            new_orders: &mut self.new_orders,
            notices: &mut self.notices,
            settings: self.settings,
            actor: self.actor,
            now,
            arrival,
            file_id,
        };
        for action in actions {
            applier.apply(action)?;
        }
        let of_members =
            self.members_of(file_id).into_iter().flat_map(|member| member.mentions.iter().cloned());
        let mentions = arrival.mentions().into_iter().chain(of_members).take(Mention::MOST).collect();
        self.receipts.push(FileRecord {
            id: file_id,
            name: arrival.name.clone(),
            source: arrival.source.name.clone(),
            outcome,
            sha256: arrival.sha256(),
            size: arrival.size,
            received_at: self.now,
            orders,
            mentions,
            part_of,
            findings,
            replay_of: arrival.replay_of,
            replayed_as: None,
            resolution: None,
            shelf: None,
        });
        self.arrivals.push(arrival);
        Ok(())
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
            is_test: new.is_test == Some(true),
        });
        mending::close_mended(&mut self.transaction, arrived)?;

        let identities: Vec<_> = orders.iter().map(|new| new.identity).collect();
        let have_early = store::changes::have_early(&mut self.transaction, &identities)?;
        for (new, _) in orders.iter().zip(have_early).filter(|(_, has_early)| *has_early) {
            let source = source_of(new.file_id);
            let now = self.transaction.now()?;
            let mut intake =
                ChangeIntake { transaction: &mut self.transaction, settings: self.settings, source, now };
            intake.catch_up(new.identity)?;
        }
        Ok(())
    }

    fn note_deliveries(&mut self) -> store::Result<()> {
        let entries = self
            .receipts
            .iter()
            .zip(&self.arrivals)
            .filter(|(receipt, _)| receipt.part_of.is_none())
            .map(|(receipt, arrival)| Entry::of_file(receipt, arrival.by_hand()));
        self.transaction.logbook.extend(entries);
        // The files of one batch are of one source.
        if let Some(FileRecord { source, .. }) =
            self.receipts.iter().find(|receipt| receipt.replay_of.is_none() && receipt.part_of.is_none())
        {
            store::counts::raise(&mut self.transaction, Tally::Delivered(source), self.now)?;
        }
        Ok(())
    }

    /// Makes all durable, and only then gives `print` the new orders and logs the outcomes. Returns the
    /// [`Self::records`].
    pub fn commit(mut self, mut print: impl FnMut(&str)) -> store::Result<Vec<FileRecord>> {
        self.write_so_far(true)?;
        store::notices::add(&mut self.transaction, &self.notices, self.now)?;
        // A replay that is refused again is no news to the sender.
        let is_replay = self.receipts.last().is_some_and(|last| last.replay_of.is_some());
        let is_news = |receipt: &FileRecord| !is_replay || !receipt.orders.is_empty();
        let to_answer = self
            .receipts
            .iter()
            .zip(&self.arrivals)
            .filter(|(receipt, arrival)| arrival.wants_receipt && is_news(receipt));
        owing::receipts(&mut self.transaction, to_answer.map(|(receipt, _)| receipt), self.now)?;
        if !self.is_retaking {
            self.note_deliveries()?;
        }
        fault::point("committing");
        self.transaction.commit()?;
        fault::point("committed");

        let mut printed = String::new();
        for new in self.new_orders.all() {
            if printed.len() >= PRINTED_AT_ONCE {
                print(&printed);
                printed.clear();
            }
            print_order(&mut printed, new.order());
        }
        print(&printed);
        for receipt in &self.receipts {
            log_outcome(receipt);
        }
        self.receipts.retain(|receipt| receipt.part_of.is_none());
        Ok(self.receipts)
    }
}
