//! The commands that act on one order or file, on several, or on all that match.

use std::io::{self, IsTerminal, Write};

use super::args::{Extent, Files, Orders};
use super::failure::{Done, Failure, remark};
use super::shell::{Shell, actor};
use super::{files, orders, work};
use crate::base::text::counted;
use crate::daemon::wake_daemons;
use crate::desk::many::{self, FileCommand, Job, Summary};
use crate::desk::{Desk, Operation};
use crate::order::life::Data;
use crate::output::progress;
use crate::store::{FileQuery, OrderQuery};

const REFUSALS_SHOWN: usize = 20;

pub fn operate(shell: &mut Shell, chosen: Orders, operation: Operation, data: Option<Data>) -> Done {
    let Orders { seqs, extent, filter, why } = chosen;
    let reason = why.reason.as_deref();
    let query = OrderQuery::from(filter);
    let has_filter = query.is_filtered();
    check_choice(&extent, has_filter)?;
    if let ([seq], false) = (&seqs[..], extent.dry_run) {
        return work::operate(shell, *seq, operation, data, reason);
    }
    let (settings, mut store) = orders::open_for(shell, &query)?;
    let seqs = if extent.all { many::matching_orders(&mut store, &query)? } else { seqs };
    confirm(&extent, has_filter, &counted(seqs.len(), "unfinished order"))?;
    let bar = progress::bar("orders");
    let show = |done, total| {
        progress::update(&bar, done as u64, total as u64);
        wake_daemons(&settings.data_dir);
    };
    let job = Job { reason, is_dry_run: extent.dry_run, progress: &show };
    let desk = &mut Desk { store: &mut store, settings: &settings, actor: &actor() };
    let summary = many::operate(desk, &seqs, extent.all.then_some(&query), &operation.command(data), &job);
    bar.finish_and_clear();
    wake_daemons(&settings.data_dir);
    report(shell, &summary?, "order", operation.past_tense(), Failure::Refused)
}

pub fn handle_files(shell: &mut Shell, chosen: Files, command: FileCommand, reason: Option<&str>) -> Done {
    let Files { ids, extent, outcome, open } = chosen;
    let has_filter = outcome.is_some() || open;
    check_choice(&extent, has_filter)?;
    match (&ids[..], command) {
        _ if extent.dry_run => {}
        ([id], FileCommand::Replay(options)) => return files::replay(shell, *id, options),
        ([id], FileCommand::Dismiss) => return files::dismiss(shell, *id, reason),
        _ => {}
    }
    let (settings, mut store) = shell.open()?;
    let only_open = open || matches!(command, FileCommand::Dismiss);
    let ids = if extent.all {
        many::matching_files(&mut store, &settings, FileQuery { outcome, only_open, ..FileQuery::default() })?
    } else {
        ids
    };
    confirm(&extent, has_filter, &counted(ids.len(), "file"))?;
    let bar = progress::bar("files");
    let job = Job {
        reason,
        is_dry_run: extent.dry_run,
        progress: &|done, total| progress::update(&bar, done as u64, total as u64),
    };
    let desk = &mut Desk { store: &mut store, settings: &settings, actor: &actor() };
    let summary = many::handle_files(desk, &ids, command, &job, &mut |_| {});
    bar.finish_and_clear();
    wake_daemons(&settings.data_dir);
    match command {
        FileCommand::Replay(_) => report(shell, &summary?, "file", "replayed", |_| Failure::HasErrors),
        FileCommand::Dismiss => report(shell, &summary?, "file", "dismissed", Failure::Refused),
    }
}

fn check_choice(extent: &Extent, has_filter: bool) -> Done {
    if has_filter && !extent.all {
        Err(Failure::Usage("a filter goes with --all, not with numbers".into()))
    } else {
        Ok(())
    }
}

fn confirm(extent: &Extent, has_filter: bool, what: &str) -> Done {
    if !extent.all || has_filter || extent.yes || extent.dry_run {
        return Ok(());
    } else if !io::stdin().is_terminal() {
        return Err(Failure::Usage(format!(
            "with no filter this is for all of {what}; add --yes if that is meant"
        )));
    }
    write!(io::stderr(), "With no filter this is for all of {what}. Go on? [y/N] ")?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    if ["y", "yes"].contains(&answer.trim().to_lowercase().as_str()) {
        Ok(())
    } else {
        Err(Failure::Refused("nothing was done".into()))
    }
}

fn report(
    shell: &mut Shell,
    summary: &Summary,
    noun: &str,
    done: &str,
    failure: fn(String) -> Failure,
) -> Done {
    for refusal in summary.refusals.iter().take(if shell.json { 0 } else { REFUSALS_SHOWN }) {
        remark(&refusal.reason);
    }
    let would_be = if summary.dry_run { "would be " } else { "" };
    let refused =
        if summary.refused > 0 { format!(", and {} refused", summary.refused) } else { String::new() };
    shell.tell(summary, &format!("{} {would_be}{done}{refused}", counted(summary.done, noun)))?;
    if summary.refused > 0 && !summary.dry_run {
        Err(failure(format!("{} refused", counted(summary.refused, noun))))
    } else {
        Ok(())
    }
}
