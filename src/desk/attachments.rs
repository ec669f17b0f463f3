//! Getting an attachment out of the file that an order came in. Nothing is ever fetched from elsewhere.

use super::DeskError;
use crate::document::Reader;
use crate::order::queued::Seq;
use crate::settings::Settings;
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
    let mut bytes = None;
    if let Some(sha256) = &listed.sha256 {
        let reader = Reader { reads_changes: true, ..settings.reader_of(&queued.source) };
        let mut files = vec![queued.file_id];
        files.extend(store::changes::of_order(store, seq)?.iter().map(|(id, _)| id.file_id));
        files.extend(store::revisions::list(store, seq)?.iter().filter_map(|revision| revision.file_id));
        while bytes.is_none()
            && let Some(file_id) = files.pop()
        {
            bytes = reader.attachment(&store::files::original(store, file_id)?.unwrap_or_default(), sha256);
        }
    }
    let not_inside = || {
        DeskError::NotFound(format!(
            "attachment {number} of order {seq} is not inside its file, and is never fetched from elsewhere"
        ))
    };
    Ok(Download { name: listed.name.clone(), bytes: bytes.ok_or_else(not_inside)? })
}
