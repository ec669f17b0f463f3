//! Getting the documents that belong to an order: its attachments, and our answers. Nothing is ever fetched from elsewhere.

use super::DeskError;
use crate::base::text::{printable, quoted};
use crate::document::Reader;
use crate::order::answer::AnswerRecord;
use crate::order::queued::Seq;
use crate::settings::Settings;
use crate::store::answers::AnswerText;
use crate::store::{self, Store};

pub struct Download {
    /// As the sender gave it.
    pub name: Option<String>,
    pub bytes: Vec<u8>,
}

/// `number` counts from 1.
pub fn attachment(
    store: &mut Store,
    settings: &Settings,
    seq: Seq,
    number: usize,
) -> Result<Download, DeskError> {
    let queued = store::orders::get(store, seq)?.ok_or(DeskError::unknown_order(seq))?;
    let listed = number.checked_sub(1).and_then(|index| queued.order.more.attachments.get(index));
    let listed =
        listed.ok_or_else(|| DeskError::NotFound(format!("order {seq} has no attachment {number}")))?;
    let mut files = vec![queued.file_id];
    files.extend(store::changes::of_order(store, seq)?.iter().map(|(id, _)| id.file_id));
    files.extend(store::revisions::list(store, seq)?.iter().filter_map(|revision| revision.file_id));
    let reader = Reader { reads_changes: true, ..settings.reader_of(&queued.source) };
    for file_id in files.into_iter().rev() {
        if let Some(sha256) = &listed.sha256 {
            if let Some(bytes) =
                reader.attachment(&store::originals::get(store, file_id)?.unwrap_or_default(), sha256)
            {
                return Ok(Download { name: listed.name.clone(), bytes });
            }
        } else if let Some(content_id) = listed.content_id() {
            let mut enclosures = store::enclosures::of_file(store, file_id)?.into_iter();
            if let Some(found) = enclosures.find(|enclosure| enclosure.content_id == content_id) {
                return Ok(Download { name: found.name.or(listed.name.clone()), bytes: found.bytes });
            }
        }
    }
    Err(DeskError::NotFound(format!(
        "attachment {number} of order {seq} did not come with its file, and is never fetched from elsewhere"
    )))
}

pub fn answer_with_text(store: &mut Store, id: &str) -> Result<(AnswerRecord, AnswerText), DeskError> {
    let id = printable(id);
    let found = store::answers::get(store, &id)?.zip(store::answers::text(store, &id)?);
    found.ok_or_else(|| {
        DeskError::NotFound(format!("no answer has been written under the id {}", quoted(&id)))
    })
}

/// With our secret masked. `None` until it is written.
pub fn answer_text(store: &mut Store, answer: &AnswerRecord) -> store::Result<Option<String>> {
    Ok(store::answers::text(store, &answer.id)?.map(|text| text.masked()))
}
