//! The steps that the flowchart names.

use std::mem::take;
use std::sync::Arc;

use super::admission::{self, Admitted, Arrival, Terms};
use super::engine::Intake;
use super::examine::{Examined, Examiner};
use super::folder::Folder;
use super::inbox::{Name, Tracked};
use super::shelf::Owed;
use crate::base::fault;
use crate::order::Order;
use crate::settings::OnInvalid;
use crate::store::{self, Receipt, Transaction, Whereabouts};

pub const BATCH_FILES: usize = 1024;
const BATCH_BYTES: u64 = 4 << 20;

/// The files of one folder that are ready for one commit.
#[derive(Default)]
pub struct Batch {
    arrivals: Vec<Arrival>,
    /// The name and the next state of each arrival.
    files: Vec<(Name, Tracked)>,
    grown: Vec<(Name, Vec<u8>, Tracked)>,
    /// Files that turned out to have a receipt already.
    known: Vec<(Name, Tracked, Receipt)>,
}

impl Batch {
    /// Takes out the files that another daemon has committed. Its turn to admit makes the answer last.
    fn set_known_aside(&mut self, transaction: &mut Transaction) -> store::Result<()> {
        transaction.start_admitting()?;
        let sightings = self.arrivals.iter().filter_map(|arrival| {
            Some((
                arrival.sighting.as_ref()?,
                arrival.whereabouts.as_ref()?,
                arrival.content.as_ref().map(|(_, sha256)| sha256),
            ))
        });
        let receipts = transaction.receipts_of_same(&sightings.collect::<Vec<_>>())?;
        for ((arrival, (name, tracked)), receipt) in
            take(&mut self.arrivals).into_iter().zip(take(&mut self.files)).zip(receipts)
        {
            match receipt {
                Some(receipt) => self.known.push((name, tracked, receipt)),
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

    pub(super) fn read_and_validate(&mut self, index: usize, folder: &Folder) -> Batch {
        let mut examiner = Examiner {
            inbox: &mut self.inboxes[index],
            folder,
            settings: &self.settings.intake,
            mode: self.mode,
            is_store_shared: self.store.is_shared(),
            breadcrumb: &mut self.breadcrumb,
        };
        let (mut batch, mut bytes, mut last_size) = (Batch::default(), 0, 0);
        for _ in 0..BATCH_FILES {
            let Some(name) = examiner.inbox.next_to_read() else { break };
            let examined = examiner.examine(&name);
            let tracked = match &examined {
                Examined::Ready(_, tracked) | Examined::Grown(_, tracked) => Some(tracked),
                _ => examiner.inbox.get(&name),
            };
            last_size = tracked.and_then(|tracked| tracked.stamp).map_or(0, |stamp| stamp.size);
            match examined {
                Examined::Ready(arrival, tracked) => {
                    batch.arrivals.push(*arrival);
                    batch.files.push((name, tracked));
                }
                Examined::Grown(content, tracked) => batch.grown.push((name, content, tracked)),
                Examined::Gone(owed) => self.settled.extend(owed.map(|owed| (owed, None))),
                Examined::Waiting => {}
            }
            bytes += last_size;
            if bytes >= BATCH_BYTES {
                break;
            }
        }
        // Committing a large file takes memory too, so it stays the suspect until that is done.
        if last_size < BATCH_BYTES {
            self.breadcrumb.clear();
        }
        batch
    }

    /// Commits the batch. If that fails, its files are as if they had not been read.
    pub(super) fn enqueue_or_refuse(&mut self, index: usize, mut batch: Batch) -> store::Result<Vec<Run>> {
        let has_work = !(batch.arrivals.is_empty() && batch.grown.is_empty());
        let committed = if has_work { self.commit(&mut batch) } else { Ok(Vec::new()) };
        self.breadcrumb.clear();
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
        transaction.settle_moves(settled.iter().map(|owed| owed.id).collect())?;
        for (owed, spare) in &self.settled {
            spare.iter().try_for_each(|spare| transaction.correct_shelf(owed.id, spare))?;
        }
        for (_, bytes, tracked) in &batch.grown {
            let grown = tracked.owed.iter().filter_map(|owed| owed.sha256.map(|sha256| (owed.id, sha256)));
            grown.into_iter().try_for_each(|(id, sha256)| transaction.extend_original(id, bytes, &sha256))?;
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
