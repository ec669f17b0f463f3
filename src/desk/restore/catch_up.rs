//! Making up for what a restored queue has forgotten: its files are taken again, and what people had stopped is held.

use std::path::PathBuf;

use serde::Serialize;

use super::decisions::Decisions;
use super::later_files::{LaterFile, later_files};
use super::retake::{ACTOR, Retaker};
use crate::base::calendar::Timestamp;
use crate::base::fault;
use crate::fulfilment::{Gates, Ledger};
use crate::order::life::{Lane, Role};
use crate::order::queued::{FileId, Seq};
use crate::order::reason::Cause;
use crate::settings::Settings;
use crate::store::forgotten::Forgotten;
use crate::store::logbook::LoggedDecision;
use crate::store::{self, Outcome, Store, custody};

#[derive(Serialize)]
pub struct Restored {
    /// The queue knew nothing later than this file.
    pub last_file_at: Timestamp,
    pub files_taken_again: usize,
    pub not_taken_again: Vec<NotTaken>,
    /// About the orders that are unfinished now.
    pub forgotten: Vec<LoggedDecision>,
    /// The orders that were put on hold for that.
    pub held: Vec<Seq>,
}

#[derive(Serialize)]
pub struct NotTaken {
    /// The id that it had, if that is known.
    pub file_id: Option<FileId>,
    pub source: Option<String>,
    pub at: Option<Timestamp>,
    /// Where it lies, if it was found. Then its source is what is lacking.
    pub path: Option<PathBuf>,
}

/// With the one worker stage that a queue without stages has.
pub(super) fn pause_all(store: &mut Store, settings: &Settings) -> store::Result<()> {
    let mut transaction = store.begin()?;
    let mut ledger = Ledger::new(&mut transaction, settings, ACTOR)?;
    let mut gates = Gates::lock(ledger.transaction, ledger.now)?;
    let stages = settings.plan.stages().iter();
    for stage in stages.filter(|stage| !matches!(stage.role, Role::Wait(_)) || stage.undo.is_some()) {
        for lane in [Lane::of(&stage.name), Lane::undoing(&stage.name)] {
            gates.of(&lane).pause(ledger.now, Cause::Restored.into());
        }
    }
    gates.write(&mut ledger)?;
    transaction.commit()
}

pub fn catch_up(store: &mut Store, settings: &Settings, former: Vec<Store>) -> store::Result<Restored> {
    let setback = custody::setback_to_make_up(store)?;
    pause_all(store, settings)?;
    let Forgotten { files, decisions } = Forgotten::since(store, &setback)?;
    let later = later_files(store, settings, &setback, files)?;

    let mut restored = Restored {
        last_file_at: setback.last_file_at,
        files_taken_again: 0,
        not_taken_again: Vec::new(),
        forgotten: Vec::new(),
        held: Vec::new(),
    };
    let mut retaker = Retaker::new(store, settings, former, setback);
    let mut decisions = Decisions::new(decisions, setback.caught_up_to);
    for file in later {
        if let Some(logged) = &file.logged {
            decisions.remake_up_to(logged.at, retaker.store, settings)?;
        }
        if retaker.retake(&file)? {
            restored.files_taken_again += 1;
            fault::point("taken again");
        } else if file.shelved.is_some()
            || file.logged.as_ref().is_some_and(|logged| logged.outcome != Outcome::Duplicate)
        {
            let LaterFile { logged, shelved } = file;
            restored.not_taken_again.push(NotTaken {
                file_id: logged.as_ref().map(|logged| logged.id),
                at: logged.as_ref().map(|logged| logged.at),
                source: logged.map(|logged| logged.source),
                path: shelved.map(|shelved| shelved.path),
            });
        }
    }
    (restored.forgotten, restored.held) = decisions.finish(store, settings)?;
    Ok(restored)
}
