//! `status`: what the queue knows, and what only a daemon or a look at the folders can tell.

use std::collections::BTreeMap;

use super::failure::Done;
use super::shell::Shell;
use super::survey;
use crate::base::calendar::Timestamp;
use crate::base::text::counted;
use crate::daemon::ask_daemons;
use crate::desk::{DueCounts, StageStatus, Status};
use crate::folders::SourceHealth;
use crate::order::life::State;
use crate::output::text::{age, labelled};
use crate::store::Store;

pub fn status(shell: &mut Shell) -> Done {
    let (settings, mut status) = (shell.settings()?, Status::default());
    for answer in ask_daemons(&settings.data_dir) {
        match answer {
            Ok(report) => status.add_daemon(report),
            Err(problem) => status.add_problem(problem),
        }
    }
    let counted = Store::open(&settings).and_then(|store| {
        let exists = store.is_some();
        status.add_queue(&mut store.map_or_else(Store::empty, Ok)?, &settings, Timestamp::now())?;
        if !exists {
            status.queue = format!("none yet in {}; `orderdrop run` makes one", settings.place_of_queue());
        }
        Ok(exists)
    });
    if !status.running && !matches!(counted, Ok(false)) {
        status.add_health(survey::all_sources(&settings, &shell.origin));
    }
    if let Err(error) = &counted {
        status.add_problem(error.to_string());
    }
    shell.tell(&status, in_words(&status).trim_end())?;
    Ok(counted.map(drop)?)
}

fn by_state(counts: &BTreeMap<State, i64>) -> String {
    let present: Vec<_> = counts
        .iter()
        .filter(|(_, count)| **count > 0)
        .map(|(state, count)| format!("{count} {state}"))
        .collect();
    if present.is_empty() { "none".into() } else { present.join(", ") }
}

pub fn describe_stage(StageStatus { name, orders, paused }: &StageStatus) -> String {
    let mut words = format!("{name}: {}", by_state(orders));
    if let Some(pause) = paused {
        let now = Timestamp::now();
        let next_try = match pause.next_try {
            Some(at) if at <= now => ", next try now".into(),
            Some(at) => format!(", next try in {}", age(at.since(now))),
            None => String::new(),
        };
        words += &format!("; paused for {}{next_try}: {}", age(now.since(pause.since)), pause.reason);
    }
    words
}

fn in_words(status: &Status) -> String {
    let mut lines: Vec<(&str, String)> =
        status.problems.iter().map(|problem| ("Problem", problem.clone())).collect();
    let ago = |instant| age(Timestamp::now().since(instant));
    lines.extend(
        status
            .daemons
            .iter()
            .map(|daemon| ("Daemon", format!("running for {}, pid {}", ago(daemon.started_at), daemon.pid))),
    );
    lines.extend((!status.running).then(|| ("Daemon", "not running".into())));
    if !status.orders.is_empty() {
        let files: Vec<_> =
            status.files.iter().map(|(outcome, count)| format!("{count} {}", outcome.as_str())).collect();
        lines.extend([
            ("Queue", status.queue.clone()),
            ("Orders", by_state(&status.orders)),
            ("Files", files.join(", ")),
        ]);
    }
    if status.open_rejections > 0 {
        lines.push((
            "To deal with",
            format!("{}; see `orderdrop files --open`", counted(status.open_rejections, "rejected file")),
        ));
    }
    if status.pending_changes > 0 {
        lines.push((
            "To decide",
            format!(
                "{} from senders; see `orderdrop change list`",
                counted(status.pending_changes, "change")
            ),
        ));
    }
    if status.untold > 0 {
        lines.push((
            "To tell",
            format!("{}; see `orderdrop list --untold`", counted(status.untold, "sender")),
        ));
    }
    if status.back_orders > 0 {
        lines.push((
            "Owed",
            format!("{}; see `orderdrop list --back-orders`", counted(status.back_orders, "back order")),
        ));
    }
    if status.due.by_tomorrow() > 0 {
        let DueCounts { overdue, today, tomorrow } = status.due;
        let counts = format!("{overdue} overdue, {today} today, {tomorrow} tomorrow");
        lines.push(("To ship", format!("{counts}; see `orderdrop list --deliver-by tomorrow`")));
    }
    if let Some(oldest) = &status.oldest_waiting {
        lines.push((
            "Oldest",
            format!("seq {}, {}, received {} ago", oldest.seq, oldest.state, ago(oldest.received_at)),
        ));
    }
    lines.extend(status.stages.iter().map(|stage| ("Stage", describe_stage(stage))));
    for SourceHealth { name, dir, watching, backlog, unfinished, stuck, ignored, last_file_at, .. } in
        &status.sources
    {
        let how = if status.running && !watching { ", by scanning only" } else { "" };
        lines.push(("Source", format!("{name}: {dir}{how}")));
        lines.extend(last_file_at.map(|at| ("", format!("last file {} ago", ago(at)))));
        lines.extend((*backlog > 0).then(|| ("", format!("{} to read or move", counted(*backlog, "file")))));
        for (kind, files) in [("stuck", stuck), ("unfinished", unfinished), ("ignored", ignored)] {
            lines.extend((files.count > 0).then(|| ("", format!("{} {kind}", files.count))));
            lines.extend(files.files.iter().map(|file| ("", format!("  {}: {}", file.name, file.reason))));
            lines.extend((files.count > files.files.len()).then(|| ("", "  and more".into())));
        }
    }
    lines.iter().map(|(label, value)| labelled(label, value)).collect()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::fulfilment::{PauseKind, StagePause};

    #[test]
    fn a_paused_stage_says_when_it_is_tried_next() {
        let now = Timestamp::now();
        let described = |next_try| {
            let since = now.minus(Duration::from_secs(7200));
            let pause = StagePause {
                kind: PauseKind::Outage,
                reason: crate::order::reason::Reason::of_program("no answer"),
                since,
                next_try,
            };
            describe_stage(&StageStatus { name: "wms".into(), orders: BTreeMap::new(), paused: Some(pause) })
        };
        assert_eq!(described(Some(now)), "wms: none; paused for 2 hours, next try now: no answer");
        assert_eq!(
            described(Some(now.plus(Duration::from_secs(5400)))),
            "wms: none; paused for 2 hours, next try in 1 hour: no answer"
        );
    }
}
