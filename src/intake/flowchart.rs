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

use super::decide::decide;
use super::{Arrival, Committer, ReceivedFile};
use crate::document::Reading;
use crate::settings::OnInvalid;
use crate::store::{self, Outcome};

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
    for (&arrival, first_look) in arrivals.iter().zip(committer.first_look(arrivals)?) {
        let history = committer.history_of(arrival, first_look)?;
        let decision = decide(arrival, history, &committer.settings.plan);
        let is_valid = decision.outcome != Outcome::Rejected;
        if is_valid {
            committer.enqueue(arrival, decision)?;
        } else {
            committer.report_errors(arrival, decision)?;
            // Terminate: this file's run ends here, and if the operator wishes, so do all later ones.
            if on_invalid == OnInvalid::Stop {
                break;
            }
        }
    }
    Ok(())
}
