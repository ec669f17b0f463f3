//! The records of files, and the files that come by hand instead of through a folder: uploads, corrections and replays.
//! These take the same way into the queue, and are kept in the store alone.

use std::sync::Arc;

use super::Objection;
use crate::base::say::Say;
use crate::document::Reading;
use crate::document::correction::Correction;
use crate::intake::{Arrival, Committer, Content, IntakeOptions, ReceivedFile, flowchart};
use crate::order::queued::{Enclosure, FileId};
use crate::order::reason::{Cause, Reason};
use crate::settings::{OnInvalid, Settings, Source};
pub use crate::store::answers::receipts_of;
use crate::store::{self, FileQuery, FileRecord, Outcome, Store, StoreError};

#[derive(Debug, thiserror::Error)]
pub enum SubmitError {
    #[error("there is no file {0}")]
    NoSuchFile(FileId),
    #[error(
        "the queue does not have the bytes of file {0}, which was erased or never read; one that was never read can be \
         moved from the folder of rejected files into the drop folder"
    )]
    NeverRead(FileId),
    #[error("file {0} was not rejected, or is dealt with already")]
    NotOpen(FileId),
    #[error("the settings have no source \"{0}\"")]
    NoSuchSource(String),
    #[error("{0}")]
    FaultySource(String),
    #[error("{}", .0.for_operator())]
    Objection(Objection),
    #[error(transparent)]
    Store(#[from] StoreError),
}

pub struct Submission<'a> {
    pub source: &'a Arc<Source>,
    pub name: String,
    pub bytes: Vec<u8>,
    pub enclosures: Vec<Enclosure>,
    pub actor: &'a str,
    /// The file that this one replays or corrects, which is thereby dealt with.
    pub replay_of: Option<FileId>,
    pub options: IntakeOptions,
}

pub struct Submitted {
    pub receipt: FileRecord,
    /// The orders that were queued, as `run` prints them.
    pub printed: String,
}

pub fn submit(
    store: &mut Store,
    settings: &Settings,
    submission: Submission,
) -> Result<Submitted, StoreError> {
    let Submission { source, name, bytes, enclosures, actor, replay_of, options } = submission;
    store::table_rows::refresh(store, source)?;
    let size = bytes.len() as u64;
    let file = ReceivedFile { source: source.clone(), name, size, content: Ok(Content::new(bytes)), options };
    let mut arrival = match settings.intake.max_file_bytes {
        limit if size > limit => Arrival::new(file, Reading::too_large(limit)),
        _ => flowchart::read_and_validate(file),
    };
    arrival.replay_of = replay_of;

    let mut committer = Committer::new(store.begin()?, settings)?;
    committer.actor = actor;
    flowchart::enqueue_or_report(&mut committer, &[&arrival], OnInvalid::Continue)?;
    let FileRecord { id, outcome, .. } = *committer.records().1[0];
    if outcome != Outcome::Duplicate {
        store::enclosures::add(&mut committer.transaction, id, &enclosures)?;
    }
    if let Some(earlier) = replay_of {
        let resolution = Cause::SentAgain { file_id: id, actor: actor.into() }.into();
        store::files::resolve(&mut committer.transaction, earlier, &resolution, Some(id))?;
    }
    let mut printed = String::new();
    let receipt = committer.commit(|orders| printed += orders)?.remove(0);
    Ok(Submitted { receipt, printed })
}

/// The source of this name, if its mappings and tables could be read.
pub fn sound_source<'s>(settings: &'s Settings, name: &str) -> Result<&'s Arc<Source>, SubmitError> {
    let source = settings.source(name).ok_or_else(|| SubmitError::NoSuchSource(name.into()))?;
    source.sound_reader().map_err(|why| SubmitError::FaultySource(why.into()))?;
    Ok(source)
}

pub fn get(store: &mut Store, id: FileId) -> Result<FileRecord, SubmitError> {
    store::files::get(store, id)?.ok_or(SubmitError::NoSuchFile(id))
}

/// The files, and the cursor of the next page if there is one.
pub fn page(
    store: &mut Store,
    settings: &Settings,
    query: FileQuery,
) -> store::Result<(Vec<FileRecord>, Option<FileId>)> {
    let limit = query.limit;
    let mut files = store::files::list(
        store,
        &FileQuery { limit: limit + 1, sources: settings.sources.clone(), ..query },
    )?;
    let has_more = files.len() > limit;
    files.truncate(limit);
    let next = if has_more { files.last().map(|last| last.id) } else { None };
    Ok((files, next))
}

pub fn for_each<E: From<StoreError>>(
    store: &mut Store,
    settings: &Settings,
    query: FileQuery,
    mut each: impl FnMut(FileRecord) -> Result<(), E>,
) -> Result<(), E> {
    let mut query = FileQuery { limit: 200, ..query };
    loop {
        let (files, next) = page(store, settings, query.clone())?;
        files.into_iter().try_for_each(&mut each)?;
        if next.is_none() {
            return Ok(());
        }
        query.cursor = next;
    }
}

/// Its bytes as they came, secrets and all.
pub fn original(store: &mut Store, id: FileId) -> Result<Vec<u8>, SubmitError> {
    store::originals::get(store, id)?.ok_or(SubmitError::NeverRead(id))
}

pub struct Replay<'a> {
    pub id: FileId,
    pub actor: &'a str,
    pub options: IntakeOptions,
    pub corrected: Option<Mended>,
}

/// What a person has put right in a stored file.
pub enum Mended {
    /// Its whole text, as it was shown.
    Text(String),
    /// One for each of the questions that its errors come to.
    Answers(Vec<String>),
}

/// Sends a stored file through the flowchart again.
pub fn replay(store: &mut Store, settings: &Settings, replay: Replay) -> Result<Submitted, SubmitError> {
    let Replay { id, actor, options, corrected } = replay;
    let FileRecord { mut name, source, .. } = get(store, id)?;
    let source = sound_source(settings, &source)?;
    let mut bytes = original(store, id)?;
    match corrected {
        None => {}
        Some(Mended::Text(text)) => {
            bytes = source
                .reader
                .with_secrets_of(&bytes, &text)
                .ok_or(SubmitError::Objection(Objection::SecretAltered))?;
        }
        Some(Mended::Answers(answers)) => {
            let corrected =
                Correction::of(&source.reader, &bytes).and_then(|correction| correction.answered(&answers));
            let corrected = corrected.ok_or(SubmitError::Objection(Objection::AnswersDoNotFit))?;
            bytes = corrected.bytes;
            if corrected.is_now_json {
                name += ".json";
            }
        }
    }
    let enclosures = store::enclosures::of_file(store, id)?;
    Ok(submit(
        store,
        settings,
        Submission { source, name, bytes, enclosures, actor, replay_of: Some(id), options },
    )?)
}

/// Marks a rejected file as dealt with.
pub fn dismiss(
    store: &mut Store,
    id: FileId,
    actor: &str,
    reason: Option<&str>,
) -> Result<FileRecord, SubmitError> {
    let resolution = Cause::DismissedBy { actor: actor.into() }.because_if_any(reason.map(Reason::typed));
    let mut transaction = store.begin()?;
    let was_open = store::files::resolve(&mut transaction, id, &resolution, None)?;
    let receipt = store::files::get(&mut transaction, id)?.ok_or(SubmitError::NoSuchFile(id))?;
    transaction.commit()?;
    if was_open { Ok(receipt) } else { Err(SubmitError::NotOpen(id)) }
}
