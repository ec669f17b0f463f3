//! A worker's second thread, which moves one batch while the worker reads the next.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::mover::{self, MoveBatch};
use crate::folders::worker::mailbox::Mailbox;
use crate::folders::worker::messages::ToWorker;

const MOST_JOINED_FILES: usize = 4096;
/// Slower batches are not joined: a sender's next file of the same name waits until its batch is over.
const QUICK_MOVE: Duration = Duration::from_micros(200);

/// The thread is started by the first batch, and lasts until it is told to rest.
#[derive(Default)]
pub struct MoverThread {
    batches: Option<mpsc::Sender<MoveBatch>>,
    /// How many files it has that it has not yet reported on.
    pub files_in_hand: usize,
}

impl MoverThread {
    pub fn give(&mut self, batch: MoveBatch, report_to: &Arc<Mailbox>) {
        self.files_in_hand += batch.jobs.len();
        if self.batches.is_none() {
            self.batches = start(report_to.clone()).ok();
        }
        match &self.batches {
            Some(batches) => batches.send(batch).expect("the thread lasts as long as its sender"),
            None => move_and_report(batch, report_to),
        }
    }

    /// Lets the thread end if it has nothing to do, so that an idle source costs one thread.
    pub fn rest(&mut self) {
        if self.files_in_hand == 0 {
            self.batches = None;
        }
    }
}

fn start(report_to: Arc<Mailbox>) -> std::io::Result<mpsc::Sender<MoveBatch>> {
    let (sender, batches) = mpsc::channel();
    // A higher priority would take a backlog about 5% faster, but needs a privilege.
    std::thread::Builder::new().name("mover".into()).spawn(move || serve(&batches, &report_to))?;
    Ok(sender)
}

/// Syncing a large folder costs the same after any number of moves, so batches that wait are joined.
fn serve(batches: &mpsc::Receiver<MoveBatch>, report_to: &Mailbox) {
    let mut next = None;
    let mut was_quick = false;
    while let Some(mut batch) = next.take().or_else(|| batches.recv().ok()) {
        while was_quick
            && batch.jobs.len() < MOST_JOINED_FILES
            && let Ok(waiting) = batches.try_recv()
        {
            if !batch.goes_with(&waiting) {
                next = Some(waiting);
                break;
            }
            batch.jobs.extend(waiting.jobs);
        }
        let quick_until = Instant::now() + QUICK_MOVE * batch.jobs.len() as u32;
        move_and_report(batch, report_to);
        was_quick = Instant::now() < quick_until;
    }
}

fn move_and_report(batch: MoveBatch, report_to: &Mailbox) {
    let results = mover::move_all(&batch);
    report_to.send(ToWorker::Moved(batch.jobs.into_iter().zip(results).collect()));
}
