//! What a sender has been told, as the pages of an order and of a file show it.

use crate::desk;
use crate::order::answer::AnswerRecord;
use crate::store::{self, Store};

/// The download has the rest.
const SHOWN_BYTES: usize = 20_000;

pub struct ShownAnswer {
    pub record: AnswerRecord,
    pub text: Option<String>,
}

pub fn with_texts(store: &mut Store, records: Vec<AnswerRecord>) -> store::Result<Vec<ShownAnswer>> {
    let start = |text: String| match text.floor_char_boundary(SHOWN_BYTES) {
        end if end < text.len() => format!("{}…", &text[..end]),
        _ => text,
    };
    let mut shown = Vec::new();
    for record in records {
        shown.push(ShownAnswer { text: desk::answer_text(store, &record)?.map(start), record });
    }
    Ok(shown)
}
