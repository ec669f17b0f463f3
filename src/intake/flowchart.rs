//! The flowchart. Each file is one run of it; the runs of a batch share one commit.
//!
//! ```text
//! poll ──> read ──> validate ──> valid? ──yes──> enqueue ──> print ──> archive
//!                                   └────no────> report errors ──> terminate
//! ```
//!
//! Polling and archiving are in `folders`. The middle is here, in two halves, because the first
//! needs no queue and so runs beside the commit of the batch before.

use std::borrow::Cow;

use super::{Arrival, Committer, ReceivedFile};
use crate::document::Reading;
use crate::settings::OnInvalid;
use crate::store;

pub fn read_and_validate(file: ReceivedFile) -> Arrival {
    let source = file.source.clone();
    let mut reader = Cow::Borrowed(&source.reader);
    if file.options.partial {
        reader.to_mut().is_partial = true;
    }
    let reading = match &file.content {
        Ok(content) => {
            let document = reader.read_unchecked(&content.bytes);
            reader.validate(document)
        }
        Err(refusal) => Reading::clone(refusal),
    };
    Arrival::new(file, reading)
}

/// Gives the files their outcomes, which the committer then makes durable and prints.
pub fn enqueue_or_report<'a>(
    committer: &mut Committer<'a>,
    arrivals: &[&'a Arrival],
    on_invalid: OnInvalid,
) -> store::Result<()> {
    committer.look_up_earlier_orders(arrivals)?;
    for &arrival in arrivals {
        if committer.takes_as_repeat(arrival)? {
            continue;
        }
        let comparison = committer.compare_with_queue(arrival)?;
        let is_valid = arrival.reading.is_valid() && comparison.conflicts.is_empty();
        if is_valid {
            committer.enqueue(arrival, comparison)?;
        } else {
            committer.report_errors(arrival, comparison)?;
            // Terminate: this file's run ends here, and if the operator wishes, so do all later ones.
            if on_invalid == OnInvalid::Stop {
                break;
            }
        }
    }
    Ok(())
}
