//! Taking one file again, with the seqs that its orders had.

use std::collections::HashMap;
use std::sync::Arc;

use super::later_files::LaterFile;
use crate::base::disk::Doing;
use crate::base::text::{file_name, hex};
use crate::document::Reading;
use crate::intake::Arrival;
use crate::intake::{Committer, Content, IntakeOptions, ReceivedFile, flowchart};
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::queued::{Enclosure, FileId, Seq};
use crate::order::reason::Cause;
use crate::settings::{OnInvalid, Settings, Source};
use crate::store::forgotten::Setback;
use crate::store::logbook::{ByHand, LoggedFile};
use crate::store::{self, FileRecord, Outcome, Sha256, Store, custody};

pub const ACTOR: &str = "restore";

pub struct Retaker<'r> {
    pub store: &'r mut Store,
    settings: &'r Settings,
    former: Vec<Store>,
    setback: Setback,
    /// By the ids that the files had.
    new_ids: HashMap<FileId, FileId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Only if every order then gets the very seq that it had.
    WithSeqsFrom(Seq),
    WithNewSeqs,
    /// A change that came too late would be in time now, and a shipped order would ship again.
    RefusedAsBefore,
}

struct Found {
    name: String,
    bytes: Vec<u8>,
    enclosures: Vec<Enclosure>,
}

impl<'r> Retaker<'r> {
    /// `former` are queues that may have the bytes of files that are on no shelf.
    pub fn new(store: &'r mut Store, settings: &'r Settings, former: Vec<Store>, setback: Setback) -> Self {
        Self { store, settings, former, setback, new_ids: HashMap::new() }
    }

    /// False if its bytes or its source are not to be had.
    pub fn retake(&mut self, file: &LaterFile) -> store::Result<bool> {
        let source = match (&file.logged, &self.settings.sources[..]) {
            (Some(logged), _) => self.settings.source(&logged.source),
            (None, [only]) => Some(only),
            (None, _) => None,
        };
        let Some(source) = source else { return Ok(false) };
        let Some(found) = self.find(file)? else { return Ok(false) };
        let mut way = self.first_seq_of(file)?.map_or(Way::WithNewSeqs, Way::WithSeqsFrom);
        while let Some(other) = self.take(file, source, &found, way)? {
            way = other;
        }
        Ok(true)
    }

    fn find(&mut self, LaterFile { logged, shelved }: &LaterFile) -> store::Result<Option<Found>> {
        if let Some(file) = shelved.as_ref().filter(|file| file.size <= self.settings.intake.max_file_bytes) {
            let name = file_name(file.shelf.file_name().unwrap_or_default());
            let bytes = std::fs::read(&file.path).doing("read", &file.path)?;
            return Ok(Some(Found { name, bytes, enclosures: Vec::new() }));
        }
        let Some(logged) = logged else { return Ok(None) };
        let replayed = self.replayed_by(logged).and_then(|id| stored_in(self.store, id, logged));
        Ok(replayed
            .or_else(|| self.former.iter_mut().find_map(|former| stored_in(former, logged.id, logged))))
    }

    fn replayed_by(&self, logged: &LoggedFile) -> Option<FileId> {
        let id = logged.by_hand?.replay_of?;
        Some(self.new_ids.get(&id).copied().unwrap_or(id))
    }

    /// The first that its orders had and that the queue does not know.
    fn first_seq_of(&mut self, file: &LaterFile) -> store::Result<Option<Seq>> {
        let seqs = file.logged.as_ref().map_or(&[][..], |logged| &logged.orders);
        let are_kept = store::orders::are_kept(self.store, seqs)?;
        let unknown =
            seqs.iter().zip(are_kept).filter(|(seq, is_kept)| **seq > self.setback.last.seq && !is_kept);
        Ok(unknown.map(|(seq, _)| *seq).min())
    }

    /// If the file cannot be taken in this way, it leaves no trace and returns the way to try next.
    fn take(
        &mut self,
        file: &LaterFile,
        source: &Arc<Source>,
        found: &Found,
        way: Way,
    ) -> store::Result<Option<Way>> {
        let logged = file.logged.as_ref();
        let ByHand { replace, as_new, partial, .. } =
            logged.and_then(|logged| logged.by_hand).unwrap_or_default();
        // Its sender has had the receipt.
        let options = IntakeOptions {
            is_answered_at_once: true,
            ..IntakeOptions::of(replace, as_new, partial).unwrap_or_default()
        };
        store::table_rows::refresh(self.store, source)?;
        let content = Ok(Content::new(found.bytes.clone()));
        let received = ReceivedFile {
            source: source.clone(),
            name: found.name.clone(),
            size: found.bytes.len() as u64,
            content,
            options,
        };
        let mut arrival = match way {
            Way::RefusedAsBefore => {
                Arrival::new(received, Reading::refused(Finding::error_of(FindingKind::RefusedBeforeRestore)))
            }
            _ => flowchart::read_and_validate(received),
        };
        arrival.replay_of = logged.and_then(|logged| self.replayed_by(logged));

        let mut committer = Committer::new(self.store.begin()?, self.settings)?;
        committer.is_retaking = true;
        if let Way::WithSeqsFrom(first) = way {
            committer.number_orders_from(first);
        }
        flowchart::enqueue_or_report(&mut committer, &[&arrival], OnInvalid::Continue)?;
        let (transaction, mut records) = committer.records();
        let received_at = records[0].received_at;
        records[0].shelf = file.shelved.as_ref().map(|shelved| shelved.shelf.clone());
        let FileRecord { id, outcome, ref orders, .. } = *records[0];
        let has_old_seqs = matches!(way, Way::WithSeqsFrom(_));
        if has_old_seqs && logged.is_some_and(|logged| *orders != logged.orders) {
            return Ok(Some(Way::WithNewSeqs));
        } else if outcome == Outcome::Accepted && file.was_refused_whole() && way != Way::RefusedAsBefore {
            return Ok(Some(Way::RefusedAsBefore));
        }

        if has_old_seqs {
            // The index may have passed these seqs already.
            orders.iter().try_for_each(|&seq| store::search::note_revision(transaction, seq, 1))?;
            store::order_days::add(
                transaction,
                &orders.iter().map(|&seq| (seq, received_at)).collect::<Vec<_>>(),
            )?;
        }
        store::enclosures::add(transaction, id, &found.enclosures)?;
        if let Some(earlier) = arrival.replay_of {
            let resolution = Cause::SentAgain { file_id: id, actor: ACTOR.into() }.into();
            store::files::resolve(transaction, earlier, &resolution, Some(id))?;
        }
        if let Some(logged) = logged {
            self.setback.last.file_id = logged.id;
            self.setback.caught_up_to = logged.at;
            custody::set_setback(transaction, Some(self.setback))?;
            self.new_ids.insert(logged.id, id);
        }
        committer.commit(|_| {})?;
        Ok(None)
    }
}

/// A queue that was replaced may be damaged anywhere, so any fault only means that it does not have the file.
fn stored_in(store: &mut Store, id: FileId, logged: &LoggedFile) -> Option<Found> {
    let bytes = store::originals::get(store, id).ok()??;
    if Some(hex(&Sha256::of(&bytes).0)) != logged.sha256 {
        return None;
    }
    let name = store::files::get(store, id).ok()??.name;
    Some(Found { name, bytes, enclosures: store::enclosures::of_file(store, id).ok()? })
}
