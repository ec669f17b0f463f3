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

use super::decide::{decide, decide_container};
use super::history::FirstLook;
use super::{Arrival, Committer, Content, ReceivedFile};
use crate::document::Reading;
use crate::order::queued::FileId;
use crate::settings::OnInvalid;
use crate::store::{self, Outcome};

pub fn read_and_validate(file: ReceivedFile) -> Arrival {
    let source = file.source.clone();
    let mut reader = Cow::Borrowed(&source.reader);
    if file.options.partial {
        reader.to_mut().is_partial = true;
    }
    let tables_version = reader.lookups.version();
    let reading = match &file.content {
        Ok(content) => reader.read(&content.bytes),
        Err(refusal) => Reading::clone(refusal),
    };
    Arrival { tables_version, ..Arrival::new(file, reading) }
}

/// For a file from a folder, if its source's tables have changed since it was read.
pub fn read_again_if_stale(arrival: &Arrival) -> Option<Arrival> {
    let Arrival { source, name, size, content, tables_version, .. } = arrival;
    let content = content.as_ref().filter(|_| *tables_version != source.reader.lookups.version())?;
    let content = Ok(Content { bytes: content.bytes.clone(), sha256: content.sha256 });
    let file = ReceivedFile {
        source: source.clone(),
        name: name.clone(),
        size: *size,
        content,
        options: Default::default(),
    };
    Some(Arrival {
        whereabouts: arrival.whereabouts.clone(),
        sighting: arrival.sighting,
        ..read_and_validate(file)
    })
}

/// Gives the files their outcomes, which the committer then makes durable and prints.
pub fn enqueue_or_report<'a>(
    committer: &mut Committer<'a>,
    arrivals: &[&'a Arrival],
    on_invalid: OnInvalid,
) -> store::Result<()> {
    let with_members: Vec<_> = arrivals.iter().flat_map(|arrival| arrival.with_members()).collect();
    let mut first_looks = committer.first_look(&with_members)?.into_iter();
    for arrival in arrivals {
        let outcome = run(committer, arrival, None, &mut first_looks)?;
        // Terminate: a refused file's run has ended, and if the operator wishes, so do all later ones.
        if outcome == Outcome::Rejected && on_invalid == OnInvalid::Stop {
            break;
        }
    }
    Ok(())
}

/// Each member of a container has a run of its own, before the container's.
fn run<'a>(
    committer: &mut Committer<'a>,
    arrival: &'a Arrival,
    part_of: Option<FileId>,
    first_looks: &mut impl Iterator<Item = FirstLook>,
) -> store::Result<Outcome> {
    let own_id = committer.id_for(arrival);
    for member in &arrival.members {
        run(committer, member, Some(own_id), first_looks)?;
    }
    let history = committer.history_of(arrival, first_looks.next().expect("each file has had one"))?;
    let decision = match committer.members_of(own_id)[..] {
        [] => decide(arrival, history, &committer.settings.plan),
        ref members => decide_container(arrival, members, history.now),
    };
    let outcome = decision.outcome;
    if outcome == Outcome::Rejected {
        committer.report_errors(arrival, decision, part_of)?;
    } else {
        committer.enqueue(arrival, decision, part_of)?;
    }
    Ok(outcome)
}
