//! Telling systemd how things stand. Without systemd, or if it does not listen, nothing happens.

use std::time::Duration;

use sd_notify::NotifyState;

use crate::base::text::{counted, printable};
use crate::desk::Live;

const STATUS_EVERY: Duration = Duration::from_secs(2);
/// Intake turns at least once a second, so a shorter silence means nothing.
const SHORTEST_SILENCE: Duration = Duration::from_secs(2);

fn tell(states: &[NotifyState]) {
    let _ = sd_notify::notify(states);
}

pub fn ready() {
    tell(&[NotifyState::Ready]);
}

pub fn reloading() {
    tell(&[NotifyState::Reloading].into_iter().chain(NotifyState::monotonic_usec_now()).collect::<Vec<_>>());
}

pub fn stopping() {
    tell(&[NotifyState::Stopping]);
}

/// Keeps the status line true, and feeds the watchdog for as long as intake's loop turns,
/// which a folder that hangs does not keep it from doing.
pub async fn keep_informed(live: Live) {
    if std::env::var_os("NOTIFY_SOCKET").is_none() {
        return;
    }
    let (watchdog, mut told) = (sd_notify::watchdog_enabled(), String::new());
    loop {
        let status = status_line(&live);
        if status != told {
            tell(&[NotifyState::Status(&status)]);
            told = status;
        }
        if watchdog.is_some_and(|timeout| live.monitor.silence() < (timeout / 2).max(SHORTEST_SILENCE)) {
            tell(&[NotifyState::Watchdog]);
        }
        tokio::time::sleep(watchdog.map_or(STATUS_EVERY, |timeout| STATUS_EVERY.min(timeout / 3))).await;
    }
}

fn status_line(live: &Live) -> String {
    let health = live.health();
    if let Some(problem) = health.problems().next() {
        return printable(problem).into_owned();
    }
    let stuck = health.stuck_files();
    let stuck = if stuck > 0 { format!(", {stuck} stuck") } else { String::new() };
    format!(
        "Watching {}; {} taken{stuck}",
        counted(health.sources.len(), "folder"),
        counted(live.monitor.files_committed(), "file")
    )
}
