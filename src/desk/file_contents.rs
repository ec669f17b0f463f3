//! What is in a stored file, as people may see it.

use super::Objection;
use super::files::{SubmitError, get, original};
use crate::document::correction::{Correction, Question};
use crate::document::{GridRow, salvage, sender_of_mail};
use crate::order::queued::FileId;
use crate::settings::Settings;
use crate::store::{self, FileRecord, Store};

/// With its bytes as anyone who can see the page may have them.
pub fn without_secrets(
    store: &mut Store,
    settings: &Settings,
    id: FileId,
) -> Result<(FileRecord, Vec<u8>), SubmitError> {
    let file = get(store, id)?;
    let bytes = settings.reader_of(&file.source).without_secrets(original(store, id)?);
    Ok((file, bytes.ok_or(SubmitError::Objection(Objection::MayHoldSecret { file_id: id }))?))
}

pub fn members(store: &mut Store, container: FileId) -> store::Result<Vec<FileRecord>> {
    store::files::members(store, container)
}

/// How a file's contents are shown.
pub struct Contents {
    /// Empty unless it is a table.
    pub grid: Vec<GridRow>,
    /// Whether its text can be corrected and sent again.
    pub is_text: bool,
}

pub fn contents(store: &mut Store, settings: &Settings, file: &FileRecord) -> store::Result<Contents> {
    let (reader, bytes) =
        (settings.reader_of(&file.source), store::originals::get(store, file.id)?.unwrap_or_default());
    Ok(Contents { grid: reader.grid(&bytes, &file.findings), is_text: reader.ending_of(&bytes).1 })
}

/// With the text that its findings point into, whose secrets are masked.
pub fn with_text(
    store: &mut Store,
    settings: &Settings,
    id: FileId,
) -> Result<(FileRecord, String), SubmitError> {
    let file = get(store, id)?;
    let bytes = store::originals::get(store, id)?.unwrap_or_default();
    let text = settings.reader_of(&file.source).text_to_show(&bytes);
    Ok((file, text))
}

/// What must be asked to mend a refused file. Empty if values alone cannot mend it.
pub fn questions(store: &mut Store, settings: &Settings, file: &FileRecord) -> store::Result<Vec<Question>> {
    let Some(source) = settings.source(&file.source) else { return Ok(Vec::new()) };
    store::table_rows::refresh(store, source)?;
    let bytes = store::originals::get(store, file.id)?.unwrap_or_default();
    Ok(Correction::of(&source.reader, &bytes).map(|correction| correction.questions).unwrap_or_default())
}

/// The mail address of whoever sent the file, or of its orders' contact.
pub fn address_of_sender(
    store: &mut Store,
    settings: &Settings,
    file: &FileRecord,
) -> store::Result<Option<String>> {
    let reader = settings.reader_of(&file.source);
    let bytes = store::originals::get(store, file.id)?.unwrap_or_default();
    let contacts = salvage(&reader, &bytes)
        .orders
        .into_iter()
        .filter_map(|order| order.more.contact.as_ref()?.email.clone());
    let mut contacts: Vec<_> = contacts.collect();
    contacts.dedup();
    // The report names every order in the file, so it must not go to one buyer among several.
    if let [contact] = &contacts[..] {
        return Ok(Some(contact.clone()));
    }
    let container = file.part_of.map(|id| store::originals::get(store, id)).transpose()?.flatten();
    Ok(sender_of_mail(&container.unwrap_or(bytes)))
}
