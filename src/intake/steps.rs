//! The steps that the flowchart names.

use std::mem::take;
use std::sync::Arc;

use super::admission::{self, Admitted, Arrival, Terms};
use super::engine::Intake;
use super::examine::{Examined, Examiner};
use super::folder::Folder;
use super::inbox::{Inbox, Name, Tracked};
use super::load::{BATCH_BYTES, Loader};
use super::shelf::Owed;
use crate::base::fault;
use crate::base::sync::lock;
use crate::order::Order;
use crate::settings::OnInvalid;
use crate::store::{self, Receipt, Transaction, Whereabouts};

pub const BATCH_FILES: usize = 1024;

/// The files of one folder that are ready for one commit.
#[derive(Default)]
pub struct Batch {
    arrivals: Vec<Arrival>,
    /// The name and the next state of each arrival.
    files: Vec<(Name, Tracked)>,
    grown: Vec<(Name, Arrival, Tracked)>,
    /// Files that turned out to have a receipt already.
    known: Vec<(Name, Tracked, Receipt)>,
}

impl Batch {
    /// Takes out the files that another daemon has committed. Its turn to admit makes the answer last.
    fn set_known_aside(&mut self, transaction: &mut Transaction) -> store::Result<()> {
        transaction.take_intake_turn()?;
        let sightings = self
            .arrivals
            .iter()
            .filter_map(|arrival| Some((arrival.sighting.as_ref()?, arrival.whereabouts.as_ref()?)));
        let receipts = store::moves::receipts_from_same(transaction, &sightings.collect::<Vec<_>>())?;
        for ((arrival, (name, tracked)), receipt) in
            take(&mut self.arrivals).into_iter().zip(take(&mut self.files)).zip(receipts)
        {
            let is_this_file = |(receipt, is_sighting): &(Receipt, bool)| {
                let has_its_bytes = receipt.sha256.is_some() && receipt.sha256.as_ref() == arrival.sha256();
                *is_sighting
                    || (receipt.source == arrival.source.name
                        && (has_its_bytes || arrival.has_only_grown(receipt.size, receipt.sha256)))
            };
            match receipt.filter(is_this_file) {
                Some((receipt, _)) => self.known.push((name, tracked, receipt)),
                None => {
                    self.arrivals.push(arrival);
                    self.files.push((name, tracked));
                }
            }
        }
        Ok(())
    }
}

/// One file's run of the flowchart, once its outcome is durable.
pub struct Run {
    pub arrival: Arrival,
    pub receipt: Receipt,
    queued: Vec<usize>,
    name: Name,
    tracked: Tracked,
}

impl Run {
    pub fn queued_orders(&self) -> impl Iterator<Item = &Order> {
        self.queued.iter().map(|&index| &self.arrival.reading.orders[index])
    }
}

impl Intake {
    /// The next source in turn that has files to read, so that a flood in one starves no other.
    pub(super) fn poll(&mut self) -> Option<(usize, Folder)> {
        let count = self.inboxes.len();
        let index = (1..=count).map(|step| (self.turn + step) % count).find(|&index| self.can_read(index))?;
        self.turn = index;
        self.open_folder(index).map(|folder| (index, folder))
    }

    pub(super) fn read_and_validate(&mut self, index: usize, folder: Folder) -> Batch {
        let inbox = &mut self.inboxes[index];
        let loader = Loader {
            source: inbox.source.clone(),
            is_folder_local: folder.is_local(),
            folder,
            folder_inode: inbox.folder_id.map_or(0, |id| id.inode),
            max_file_bytes: self.settings.intake.max_file_bytes,
            is_store_shared: self.store.is_shared(),
            breadcrumb: self.breadcrumb.clone(),
        };
        let ahead = inbox.read_ahead.take();
        let loads = loader.load_batch(std::iter::from_fn(|| inbox.next_to_read()).take(BATCH_FILES), ahead);
        // To blame a file for a death, it must be the only one in hand.
        if inbox.backlog() > 0 && !lock(&self.breadcrumb).has_suspect() {
            inbox.read_ahead = loader.read_ahead(inbox.new_in_backlog(BATCH_FILES));
        }
        // Committing a large file takes memory too, so it stays the suspect until that is done.
        if loads.iter().flat_map(|(_, load)| load).flatten().all(|loaded| loaded.stamp.size < BATCH_BYTES) {
            self.clear_breadcrumb();
        }

        let mut examiner =
            Examiner { inbox: &mut self.inboxes[index], settings: &self.settings.intake, mode: self.mode };
        let mut batch = Batch {
            arrivals: Vec::with_capacity(loads.len()),
            files: Vec::with_capacity(loads.len()),
            ..Batch::default()
        };
        for (name, load) in loads {
            match examiner.examine(&name, load) {
                Examined::Ready(arrival, tracked) => {
                    batch.arrivals.push(*arrival);
                    batch.files.push((name, tracked));
                }
                Examined::Grown(arrival, tracked) => batch.grown.push((name, *arrival, tracked)),
                Examined::Gone(owed) => self.settled.extend(owed.map(|owed| (owed, None))),
                Examined::Waiting => {}
            }
        }
        batch
    }

    fn clear_breadcrumb(&self) {
        if self.inboxes.iter().all(|inbox| inbox.read_ahead.is_none()) {
            lock(&self.breadcrumb).clear();
        }
    }

    /// Commits the batch. If that fails, its files are as if they had not been read.
    pub(super) fn enqueue_or_refuse(&mut self, index: usize, mut batch: Batch) -> store::Result<Vec<Run>> {
        let has_work = !(batch.arrivals.is_empty() && batch.grown.is_empty());
        self.promised.expect(self.inboxes.iter().map(Inbox::backlog).sum());
        let committed = if has_work { self.commit(&mut batch) } else { Ok(Vec::new()) };
        self.clear_breadcrumb();
        if committed.is_ok() && self.inboxes.iter().all(|inbox| inbox.backlog() == 0) {
            lock(&self.breadcrumb).acquit();
        }
        let Batch { arrivals, mut files, grown, known } = batch;
        for (name, tracked, receipt) in known {
            if committed.is_ok() {
                self.leave_to_its_daemon(index, name, tracked, &receipt)
            } else {
                self.inboxes[index].read_soon(name)
            }
        }
        let inbox = &mut self.inboxes[index];
        let left = files.split_off(committed.as_ref().map_or(0, Vec::len));
        left.into_iter().rev().for_each(|(name, _)| inbox.read_soon(name));
        for (name, _, tracked) in grown {
            if committed.is_ok() { inbox.track(name, tracked) } else { inbox.read_soon(name) }
        }
        let admitted = committed?;
        files
            .iter()
            .flat_map(|(_, tracked)| tracked.stamp)
            .for_each(|stamp| self.outlets.count_committed(stamp.age()));
        let runs = admitted.into_iter().zip(arrivals).zip(files);
        Ok(runs
            .map(|((Admitted { receipt, queued }, arrival), (name, tracked))| Run {
                arrival,
                receipt,
                queued,
                name,
                tracked,
            })
            .collect())
    }

    /// One transaction for the batch and for the moves that ended since the last one.
    pub(super) fn commit(&mut self, batch: &mut Batch) -> store::Result<Vec<Admitted>> {
        let (settings, promised) = (&*self.settings, &mut self.promised);
        let mut transaction = self.store.begin()?;
        if transaction.is_shared() && !batch.arrivals.is_empty() {
            batch.set_known_aside(&mut transaction)?;
        }
        // A shelf is free for another file only from the transaction on that settles its last claim.
        let mut settled: Vec<_> = self.settled.iter().map(|(owed, _)| owed).collect();
        settled.iter().for_each(|owed| promised.release(&owed.shelf));
        let mut admitted = Vec::new();
        if !batch.arrivals.is_empty() {
            let shelve = &mut |receipt: &Receipt, from: &Whereabouts| {
                promised.choose(settings, receipt, from.path.as_os_str())
            };
            let stops_at_rejection = settings.intake.on_invalid == OnInvalid::Stop;
            let terms = Terms { settings, stops_at_rejection, replacer: None, shelve };
            admitted = admission::admit(&mut transaction, &batch.arrivals, terms)?;
        }
        // A file that was replaced while it lingered is kept in the store alone.
        let recorded = batch.files[..admitted.len()].iter().map(|(_, tracked)| tracked);
        let recorded = recorded.chain(batch.known.iter().map(|(_, tracked, _)| tracked));
        let replaced: Vec<_> = recorded.flat_map(|tracked| &tracked.owed).collect();
        settled.extend(&replaced);
        store::moves::settle(&mut transaction, settled.iter().map(|owed| owed.id).collect())?;
        for (owed, spare) in &self.settled {
            spare
                .iter()
                .try_for_each(|spare| store::moves::correct_shelf(&mut transaction, owed.id, spare))?;
        }
        for (_, arrival, tracked) in &batch.grown {
            if let (Some(owed), Some((bytes, sha256))) = (&tracked.owed, &arrival.content) {
                store::files::extend_original(
                    &mut transaction,
                    owed.id,
                    bytes,
                    sha256,
                    arrival.sighting.as_ref(),
                )?;
            }
        }
        fault::point("committing");
        transaction.commit()?;
        replaced.iter().for_each(|owed| self.promised.release(&owed.shelf));
        self.settled.clear();
        self.note_store_problem(None);
        Ok(admitted)
    }

    /// Has the file moved once it has lingered: to the archive, or with `report` among the rejected.
    pub(super) fn shelve(&mut self, index: usize, run: Run, report: Option<String>) {
        let owed = Some(Arc::new(Owed::new(&run.receipt, report)));
        self.inboxes[index].track(run.name, Tracked { owed, ..run.tracked });
    }

    /// Ends a file's run. The daemon goes on unless it was told otherwise.
    pub(super) fn terminate(&mut self) {
        self.has_rejected = true;
        if self.settings.intake.on_invalid == OnInvalid::Stop {
            self.is_stopped_by_rejection = true;
            self.wind_down();
        }
    }
}
