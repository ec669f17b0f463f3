//! The store's record of the drop folders: each batch is committed with the moves that it calls
//! for, and a move is struck off once it is done. What is left after a crash is handed out again.

use std::sync::Arc;
use std::time::Duration;

use foldhash::{HashMap, HashSet};

use super::monitor::Monitor;
use crate::base::calendar::Timestamp;
use crate::base::fault;
use crate::document::Shape;
use crate::folders::archive::pending::{FinishedMove, PendingMove};
use crate::folders::archive::shelf::Shelves;
use crate::folders::archive::shelf_names::{ShelfNames, Unshelved};
use crate::folders::discover::tracker::Recorded;
use crate::folders::disk::names::Name;
use crate::folders::worker::messages::{Batch, GrownFile, Mode, NewFile, WorkerId};
use crate::intake::{Committer, flowchart};
use crate::order::queued::FileId;
use crate::output::printer::Printer;
use crate::output::report;
use crate::settings::{Settings, Source};
use crate::store::{self, Changes, FileRecord, Outcome, Store, StoredMove, Transaction, logbook};

/// On a shared queue, how often to look for what other daemons left, and how long to leave it to them.
pub const LOOK_FOR_ORPHANS_EVERY: Duration = Duration::from_secs(5);
const ORPHAN_AFTER: Duration = Duration::from_secs(10);
/// If even that has left a file of another daemon's in its folder, it is moved from here.
pub const LEAVE_TO_OTHERS: Duration = ORPHAN_AFTER.saturating_add(LOOK_FOR_ORPHANS_EVERY.saturating_mul(2));
/// After this long, the folder that a move was to be from is taken to have been replaced.
const FOLDER_GONE_AFTER: Duration = Duration::from_secs(7 * 86400);

pub struct Journal {
    pub store: Store,
    pub settings: Arc<Settings>,
    /// Moves that are done but not yet recorded.
    pub finished: Vec<FinishedMove>,
    /// The moves that are with a worker, or in `finished`.
    handed_out: HashMap<FileId, (WorkerId, Arc<PendingMove>)>,
    shelf_names: ShelfNames,
    printer: Printer,
    changes: Changes,
    monitor: Arc<Monitor>,
}

/// All moves that the store has.
pub struct Leftovers {
    moves: Vec<StoredMove>,
    now: Timestamp,
}

impl Journal {
    pub fn new(
        store: Store,
        settings: Arc<Settings>,
        printer: Printer,
        changes: Changes,
        monitor: Arc<Monitor>,
    ) -> Self {
        Self {
            store,
            settings,
            finished: Vec::new(),
            handed_out: HashMap::default(),
            shelf_names: ShelfNames::default(),
            printer,
            changes,
            monitor,
        }
    }

    /// What became of each new file and then of each grown one. After an error that is not known.
    pub fn commit(
        &mut self,
        worker: WorkerId,
        batch: &Batch,
        shelves: &Shelves,
    ) -> store::Result<Vec<Recorded>> {
        let recorded = self.try_commit(batch, shelves).inspect_err(|_| self.restore_reservations())?;
        self.forget_finished();
        for (file, recorded) in batch.new_files.iter().zip(&recorded) {
            // A file that was replaced while it lingered is kept in the store alone.
            if let (Some(replaced), false) = (&file.replaces, matches!(recorded, Recorded::Not)) {
                self.handed_out.remove(&replaced.id);
                self.shelf_names.release(&replaced.shelf);
            }
            if let Recorded::Here(pending) = recorded {
                self.handed_out.insert(pending.id, (worker, pending.clone()));
                self.monitor.count_committed(file.age + file.read_at.elapsed());
            }
        }
        Ok(recorded)
    }

    fn try_commit(&mut self, batch: &Batch, shelves: &Shelves) -> store::Result<Vec<Recorded>> {
        if let Some(first) = batch.new_files.first() {
            store::table_rows::refresh(&mut self.store, &first.arrival.source)?;
        }
        let read_again: Vec<_> = batch
            .new_files
            .iter()
            .map(|file| flowchart::read_again_if_stale(&file.arrival).map(Box::new))
            .collect();
        let mut committer = Committer::new(self.store.begin()?, &self.settings)?;
        let by_others = receipts_by_others(&mut committer.transaction, &batch.new_files)?;
        let ours =
            batch.new_files.iter().zip(&read_again).zip(&by_others).filter(|(_, receipt)| receipt.is_none());
        let (ours, arrivals): (Vec<_>, Vec<_>) =
            ours.map(|((file, again), _)| (file, again.as_deref().unwrap_or(&file.arrival))).unzip();
        flowchart::enqueue_or_report(&mut committer, &arrivals, self.settings.intake.on_invalid)?;

        // A shelf is free for another file only from the transaction on that strikes off its last move.
        for (_, pending) in self.finished.iter().filter_map(|finished| self.handed_out.get(&finished.id)) {
            self.shelf_names.release(&pending.shelf);
        }
        let (transaction, records) = committer.records();
        let count = records.len();
        let unshelved = records.into_iter().zip(&ours);
        let unshelved = unshelved.map(|(receipt, file)| Unshelved { receipt, from: &file.name }).collect();
        self.shelf_names.choose(shelves, transaction, unshelved, batch.backlog)?;

        let known = batch.new_files.iter().zip(&by_others).filter(|(_, receipt)| receipt.is_some());
        let with_outcome = ours[..count].iter().copied().chain(known.map(|(file, _)| file));
        let replaced = with_outcome.flat_map(|file| &file.replaces).map(|pending| pending.id);
        strike_off(&mut committer.transaction, &self.finished, replaced.collect())?;
        for GrownFile { arrival, pending, .. } in &batch.grown_files {
            if let Some(content) = &arrival.content {
                let sighting = arrival.sighting.as_ref();
                store::files::extend_original(
                    &mut committer.transaction,
                    pending.id,
                    &content.bytes,
                    &content.sha256,
                    sighting,
                )?;
            }
        }
        let receipts = committer.commit(|orders| {
            self.printer.print(orders);
            self.changes.send_replace(());
        })?;

        let mut receipts = receipts.iter();
        let new = batch.new_files.iter().zip(by_others).map(|(NewFile { arrival, .. }, by_other)| {
            let pending =
                |receipt| pending_move(receipt, &arrival.source, arrival.bytes().unwrap_or_default());
            match &by_other {
                Some(receipt) => Recorded::Elsewhere(pending(receipt)),
                None => receipts.next().map_or(Recorded::Not, |receipt| Recorded::Here(pending(receipt))),
            }
        });
        let grown = batch.grown_files.iter().map(|GrownFile { arrival, pending, .. }| {
            let pending =
                PendingMove { sha256: arrival.sha256(), size: arrival.size, ..PendingMove::clone(pending) };
            Recorded::Here(pending.into())
        });
        Ok(new.chain(grown).collect())
    }

    /// For when no batch comes that they could go with.
    pub fn record_finished(&mut self) -> store::Result<()> {
        let mut transaction = self.store.begin()?;
        strike_off(&mut transaction, &self.finished, Vec::new())?;
        fault::point("committing");
        transaction.commit()?;
        for (_, pending) in self.finished.iter().filter_map(|finished| self.handed_out.get(&finished.id)) {
            self.shelf_names.release(&pending.shelf);
        }
        self.forget_finished();
        Ok(())
    }

    fn forget_finished(&mut self) {
        for finished in std::mem::take(&mut self.finished) {
            self.handed_out.remove(&finished.id);
        }
        if self.handed_out.is_empty() {
            self.handed_out.shrink_to_fit();
            self.shelf_names.shrink();
        }
    }

    fn restore_reservations(&mut self) {
        self.shelf_names = ShelfNames::default();
        for (_, pending) in self.handed_out.values() {
            self.shelf_names.reserve(&pending.shelf);
        }
    }

    /// Lets a later worker have the moves that this one did not finish.
    pub fn take_back_from(&mut self, worker: WorkerId) {
        let finished: HashSet<_> = self.finished.iter().map(|finished| finished.id).collect();
        self.handed_out.retain(|id, (holder, _)| *holder != worker || finished.contains(id));
    }

    pub fn leftovers(&mut self) -> store::Result<Leftovers> {
        let moves = store::moves::pending(&mut self.store)?;
        if !moves.is_empty() {
            self.store.sync()?;
        }
        Ok(Leftovers { now: self.store.now()?, moves })
    }

    /// The moves for a source's folder that no one has. On a shared queue, another daemon may.
    pub fn hand_out(
        &mut self,
        leftovers: &Leftovers,
        worker: WorkerId,
        source: &Source,
        folder_inode: u64,
        mode: Mode,
    ) -> store::Result<Vec<(Name, Arc<PendingMove>)>> {
        let mut moves = Vec::new();
        let mut entries = Vec::new();
        for StoredMove { receipt, whereabouts } in &leftovers.moves {
            if receipt.source != source.name || self.handed_out.contains_key(&receipt.id) {
                continue;
            }
            let age = leftovers.now.since(receipt.received_at);
            let is_our_folder = whereabouts.folder == folder_inode || age > FOLDER_GONE_AFTER;
            let is_orphan = mode == Mode::Once || age > self.settings.intake.linger + ORPHAN_AFTER;
            if self.store.is_shared() && !(is_our_folder && is_orphan) {
                continue;
            }
            let bytes = match receipt.outcome {
                Outcome::Rejected => store::originals::get(&mut self.store, receipt.id)?,
                _ => None,
            };
            let pending = pending_move(receipt, source, &bytes.unwrap_or_default());
            moves.push((whereabouts.path.as_os_str().into(), pending));
            entries.push(logbook::Entry::of_file(receipt, None));
        }
        // Whoever left these may have died between their commit and its lines.
        let _ = logbook::append(&self.settings.data_dir, &entries);
        for (_, pending) in &moves {
            self.shelf_names.reserve(&pending.shelf);
            self.handed_out.insert(pending.id, (worker, pending.clone()));
        }
        Ok(moves)
    }
}

fn pending_move(receipt: &FileRecord, source: &Source, bytes: &[u8]) -> Arc<PendingMove> {
    let report = (receipt.outcome == Outcome::Rejected)
        .then(|| report::for_rejected(receipt, &source.reader.text_to_show(bytes)));
    PendingMove::new(receipt, report).into()
}

fn strike_off(
    transaction: &mut Transaction,
    finished: &[FinishedMove],
    mut ids: Vec<FileId>,
) -> store::Result<()> {
    for FinishedMove { id, spare } in finished {
        ids.push(*id);
        if let Some(spare) = spare {
            store::moves::correct_shelf(transaction, *id, spare)?;
        }
    }
    store::moves::settle(transaction, ids)
}

/// For each file, the receipt that another daemon has given it. Having the turn to admit files makes the answer last.
fn receipts_by_others(
    transaction: &mut Transaction,
    files: &[NewFile],
) -> store::Result<Vec<Option<FileRecord>>> {
    if !transaction.is_shared() {
        return Ok(vec![None; files.len()]);
    }
    let arrivals = files.iter().map(|file| &file.arrival);
    let sightings =
        arrivals.filter_map(|arrival| arrival.sighting.as_ref().zip(arrival.whereabouts.as_ref()));
    let found = store::moves::receipts_from_same(transaction, &sightings.collect::<Vec<_>>())?;
    let mut receipts = Vec::with_capacity(files.len());
    for (file, found) in files.iter().zip(found) {
        receipts.push(match found {
            Some((receipt, is_this_sighting)) if is_this_sighting || is_of(transaction, &receipt, file)? => {
                Some(receipt)
            }
            _ => None,
        });
    }
    Ok(receipts)
}

/// Whether a receipt from the file's place is of this file. Either daemon may have read it before
/// the litter after its end had come.
fn is_of(transaction: &mut Transaction, receipt: &FileRecord, file: &NewFile) -> store::Result<bool> {
    let arrival = &file.arrival;
    let Some(bytes) = arrival.bytes().filter(|_| receipt.source == arrival.source.name) else {
        return Ok(false);
    };
    if receipt.sha256 == arrival.sha256() || arrival.has_only_grown(receipt.size, receipt.sha256) {
        return Ok(true);
    }
    let may_be_stale =
        file.replaces.is_none() && arrival.reading.shape == Shape::Whole && arrival.size < receipt.size;
    Ok(may_be_stale
        && store::originals::get(transaction, receipt.id)?.is_some_and(|grown| grown.starts_with(bytes)))
}
