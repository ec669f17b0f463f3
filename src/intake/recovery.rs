//! Keeping account of the moves that are owed: those that come back from the mover, and those that
//! a dead daemon or a commit of unknown fate left in the store.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::engine::{Intake, Mode};
use super::inbox::{Inbox, Name, Phase, Tracked};
use super::mover::{Batch, Moved};
use super::shelf::Owed;
use crate::base::text::printable;
use crate::output::report;
use crate::store::{self, Outcome, PendingMove, Receipt};

/// On a shared queue, how often to look for what other daemons left, and how long to leave it to them.
const LOOK_FOR_ORPHANS_EVERY: Duration = Duration::from_secs(5);
const ORPHAN_AFTER: Duration = Duration::from_secs(10);
/// After this long, the folder that a move was owed from is taken to have been replaced.
const FOLDER_GONE_AFTER: Duration = Duration::from_secs(7 * 86400);

impl Intake {
    /// Every move that this daemon knows of and the store does not yet have as settled.
    pub(super) fn all_owed(&self) -> impl Iterator<Item = &Arc<Owed>> {
        self.inboxes.iter().flat_map(Inbox::all_owed).chain(self.settled.iter().map(|(owed, _)| owed))
    }

    pub(super) fn recover(&mut self) -> store::Result<()> {
        self.store.sync()?;
        let (now, is_shared) = (self.store.now()?, self.store.is_shared());
        let in_hand: HashSet<_> = self.all_owed().map(|owed| owed.id).collect();
        let mut is_complete = true;
        for PendingMove { receipt, whereabouts } in store::moves::pending(&mut self.store)? {
            let inbox = self.inboxes.iter_mut().find(|inbox| inbox.source.name == receipt.source);
            let Some(inbox) = inbox.filter(|_| !in_hand.contains(&receipt.id)) else { continue };
            let age = now.since(receipt.received_at);
            let is_our_folder =
                inbox.folder_id.is_some_and(|id| id.inode == whereabouts.folder) || age > FOLDER_GONE_AFTER;
            let is_orphan = self.mode == Mode::Once || age > self.settings.intake.linger + ORPHAN_AFTER;
            let name = Name::from(whereabouts.path.into_os_string());
            if is_shared && !(is_our_folder && is_orphan) {
                continue;
            } else if inbox.get(&name).is_some_and(|tracked| {
                tracked.is_with_mover() || tracked.owed.as_ref().is_some_and(|owed| owed.id > receipt.id)
            }) {
                is_complete = false;
                continue;
            }
            let report = match receipt.outcome {
                Outcome::Rejected => {
                    let text = inbox.source.reader.text_to_show(
                        &store::files::original(&mut self.store, receipt.id)?.unwrap_or_default(),
                    );
                    Some(report::for_rejected(&receipt.name, &text, &receipt.findings))
                }
                _ => None,
            };
            let owed = Arc::new(Owed::new(&receipt, report));
            self.promised.keep(&owed.shelf);
            self.settled.extend(inbox.untrack(&name).and_then(|older| older.owed).map(|older| (older, None)));
            inbox.track(
                name,
                Tracked { owed: Some(owed), ..Tracked::new(Phase::Retrying(None), Some(Instant::now())) },
            );
        }
        self.next_recovery = (is_shared || !is_complete).then(|| Instant::now() + LOOK_FOR_ORPHANS_EVERY);
        Ok(())
    }

    /// Waits for the daemon that committed a file to move it. If that has died, recovery finds the
    /// move that it owes; if even that leaves the file, it is moved from here.
    pub(super) fn leave_to_its_daemon(
        &mut self,
        index: usize,
        name: Name,
        tracked: Tracked,
        receipt: &Receipt,
    ) {
        let patience = self.settings.intake.linger + ORPHAN_AFTER + 2 * LOOK_FOR_ORPHANS_EVERY;
        let inbox = &mut self.inboxes[index];
        if tracked.still_since.elapsed() < patience {
            let due = (self.mode == Mode::Watch).then_some(tracked.still_since + patience);
            return inbox.track(name, Tracked { phase: Phase::Elsewhere, owed: None, due, ..tracked });
        }
        let report = (receipt.outcome == Outcome::Rejected)
            .then(|| report::for_rejected(&receipt.name, "", &receipt.findings));
        inbox.track(name, Tracked { owed: Some(Owed::new(receipt, report).into()), ..tracked });
    }

    pub(super) fn note_moved(&mut self, batch: Batch, results: Vec<Moved>) {
        let source = &batch.source;
        let mut inbox = self
            .inboxes
            .iter_mut()
            .find(|inbox| inbox.source.name == source.name && inbox.source.dir == source.dir);
        for (job, moved) in batch.jobs.into_iter().zip(results) {
            if let Moved::Settled { spare, .. } = &moved {
                self.settled.push((job.owed, spare.clone()));
            }
            // A reload may have taken the source away meanwhile.
            let Some(inbox) = inbox.as_deref_mut() else { continue };
            let Some(mut tracked) = inbox.untrack(&job.name) else { continue };
            let Phase::Moving { was_touched, was_stuck } =
                std::mem::replace(&mut tracked.phase, Phase::Lingering)
            else {
                inbox.track(job.name, tracked);
                continue;
            };
            inbox.moving -= 1;
            match moved {
                Moved::Settled { retake, .. } => {
                    retake.into_iter().for_each(|name| inbox.read_soon(name));
                    // Scans pass over a name that is being moved, so another file may have it by now.
                    if was_touched || job.is_retry {
                        inbox.notice(&batch.folder, [&*job.name].into_iter());
                    }
                }
                Moved::Changed => {
                    inbox.track(job.name.clone(), tracked);
                    inbox.read_soon(job.name);
                }
                Moved::Stuck { why, aside } => {
                    if was_stuck.as_ref() != Some(&why) {
                        tracing::error!(
                            source = source.name.as_str(),
                            "{}; its outcome stands, and the move is tried again",
                            printable(&why)
                        );
                    }
                    let due =
                        (self.mode == Mode::Watch).then(|| Instant::now() + self.settings.intake.scan_every);
                    inbox.track(
                        aside.unwrap_or(job.name.clone()),
                        Tracked { phase: Phase::Retrying(Some(why)), due, ..tracked },
                    );
                    inbox.notice(&batch.folder, [&*job.name].into_iter());
                }
            }
        }
    }
}
