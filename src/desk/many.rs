//! One command for many orders or files, in short transactions, so that intake goes on meanwhile.

use std::collections::BTreeSet;
use std::time::Duration;

use serde::Serialize;

use super::files::{self, Replay, SubmitError};
use super::packing;
use super::work::{Desk, DeskError, retried_steps};
use crate::fulfilment::Ledger;
use crate::intake::IntakeOptions;
use crate::order::life::Command;
use crate::order::queued::{FileId, Seq};
use crate::order::reason::Reason;
use crate::settings::Settings;
use crate::store::{self, FileQuery, OrderQuery, Outcome, Store, StoreError};

const ORDERS_AT_ONCE: usize = 1000;
/// Between two transactions, so that whoever waits for the queue gets it.
const BREATHER: Duration = Duration::from_millis(4);
const ONE_BY_ONE_BETWEEN_BREATHERS: usize = 16;
const REFUSALS_LISTED: usize = 1000;

#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct Summary {
    /// How many were done, or in a dry run would be.
    pub done: usize,
    pub refused: usize,
    /// The first 1000 of those.
    pub refusals: Vec<BulkRefusal>,
    pub dry_run: bool,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct BulkRefusal {
    /// The order's seq, or the file's id.
    pub number: i64,
    pub reason: String,
}

impl Summary {
    fn count(&mut self, number: i64, refusal: Option<String>) {
        let Some(reason) = refusal else { return self.done += 1 };
        self.refused += 1;
        if self.refusals.len() < REFUSALS_LISTED {
            self.refusals.push(BulkRefusal { number, reason });
        }
    }
}

pub struct Job<'a> {
    pub reason: Option<&'a str>,
    pub is_dry_run: bool,
    /// Hears how many of how many have been seen to.
    pub progress: &'a dyn Fn(usize, usize),
}

/// Those that match now. Finished ones are left out, unless they are asked for by their state or as untold.
pub fn matching_orders(store: &mut Store, query: &OrderQuery) -> store::Result<Vec<Seq>> {
    store::order_lists::seqs(store, query, query.state.is_none() && !query.is_untold)
}

/// With a `query`, an order that has left its state or stage since it was chosen is passed over.
pub fn operate(
    desk: &mut Desk,
    seqs: &[Seq],
    query: Option<&OrderQuery>,
    command: &Command,
    job: &Job,
) -> Result<Summary, DeskError> {
    let seqs = Vec::from_iter(BTreeSet::from_iter(seqs.iter().copied()));
    let mut summary = Summary { dry_run: job.is_dry_run, ..Summary::default() };
    let reason = job.reason.map(Reason::typed);
    let mut retried = Vec::new();
    for (index, some) in seqs.chunks(ORDERS_AT_ONCE).enumerate() {
        let mut transaction = desk.store.begin()?;
        let mut ledger = Ledger::new(&mut transaction, desk.settings, desk.actor)?;
        ledger.lock(some.to_vec())?;
        for &seq in some {
            if query
                .is_none_or(|query| ledger.locked(seq).is_some_and(|order| query.still_fits(&order.progress)))
            {
                let applied = ledger.apply(seq, command.clone(), reason.as_ref());
                retried.extend(applied.iter().flat_map(|order| retried_steps(command, order)));
                summary.count(seq, applied.err().map(|refused| refused.to_string()));
            }
        }
        if job.is_dry_run {
            drop(transaction);
        } else {
            ledger.write()?;
            transaction.commit()?;
        }
        (job.progress)(index * ORDERS_AT_ONCE + some.len(), seqs.len());
        std::thread::sleep(BREATHER);
    }
    if !job.is_dry_run {
        desk.try_at_once(&retried)?;
    }
    Ok(summary)
}

pub fn pack_in_full(desk: &mut Desk, seqs: &[Seq], reason: Option<&str>) -> Result<Summary, DeskError> {
    let mut summary = Summary::default();
    for (index, seq) in BTreeSet::from_iter(seqs.iter().copied()).into_iter().enumerate() {
        match packing::pack_in_full(desk, seq, reason) {
            Err(DeskError::Store(error)) => return Err(error.into()),
            packed => summary.count(seq, packed.err().map(|refused| refused.to_string())),
        }
        if index % ONE_BY_ONE_BETWEEN_BREATHERS == ONE_BY_ONE_BETWEEN_BREATHERS - 1 {
            std::thread::sleep(BREATHER);
        }
    }
    Ok(summary)
}

pub fn matching_files(
    store: &mut Store,
    settings: &Settings,
    query: FileQuery,
) -> store::Result<Vec<FileId>> {
    let mut ids = Vec::new();
    files::for_each(store, settings, query, |receipt| {
        ids.push(receipt.id);
        Ok::<_, StoreError>(())
    })?;
    Ok(ids)
}

#[derive(Clone, Copy)]
pub enum FileCommand {
    Replay(IntakeOptions),
    Dismiss,
}

/// A replay that is rejected again counts as refused. `print` gets the orders that are queued.
pub fn handle_files(
    desk: &mut Desk,
    ids: &[FileId],
    command: FileCommand,
    job: &Job,
    print: &mut dyn FnMut(&str),
) -> store::Result<Summary> {
    let ids = BTreeSet::from_iter(ids.iter().copied());
    let mut summary = Summary { dry_run: job.is_dry_run, ..Summary::default() };
    for (index, &id) in ids.iter().enumerate() {
        let refusal = match handle_file(desk, id, command, job, print) {
            Err(SubmitError::Store(error)) => return Err(error),
            Err(refused) => Some(refused.to_string()),
            Ok(rejection) => rejection,
        };
        summary.count(id, refusal);
        (job.progress)(index + 1, ids.len());
        if index % ONE_BY_ONE_BETWEEN_BREATHERS == ONE_BY_ONE_BETWEEN_BREATHERS - 1 && !job.is_dry_run {
            std::thread::sleep(BREATHER);
        }
    }
    Ok(summary)
}

fn handle_file(
    desk: &mut Desk,
    id: FileId,
    command: FileCommand,
    job: &Job,
    print: &mut dyn FnMut(&str),
) -> Result<Option<String>, SubmitError> {
    let Desk { store, settings, actor } = desk;
    match command {
        _ if job.is_dry_run => {
            let receipt = files::get(store, id)?;
            match command {
                FileCommand::Dismiss if !receipt.is_open_rejection() => Err(SubmitError::NotOpen(id)),
                FileCommand::Replay(_) if receipt.sha256.is_none() => Err(SubmitError::NeverRead(id)),
                _ => Ok(None),
            }
        }
        FileCommand::Dismiss => files::dismiss(store, id, actor, job.reason).map(|_| None),
        FileCommand::Replay(options) => {
            let submitted = files::replay(store, settings, Replay { id, actor, options, corrected: None })?;
            print(&submitted.printed);
            let receipt = submitted.receipt;
            let again = || {
                format!(
                    "file {id} was rejected again, as file {}: {}",
                    receipt.id,
                    receipt.first_error().unwrap_or_default()
                )
            };
            Ok((receipt.outcome == Outcome::Rejected).then(again))
        }
    }
}
