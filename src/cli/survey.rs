//! Looking at the drop folders for `status`, when there is no daemon to ask.
//!
//! Shares are looked at by a child process. A process that waits on a hung mount may be beyond
//! killing, and the command must end all the same.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::failure::Done;
use super::shell::Shell;
use crate::base::mounts::Mounts;
use crate::folders::{self, Health, SourceHealth};
use crate::output;
use crate::settings::{Origin, Settings, Source};

const PATIENCE: Duration = Duration::from_secs(5);

fn is_on_share(source: &Source) -> bool {
    !Mounts::current().is_local_folder(&source.dir, source.recursive)
}

pub fn all_sources(settings: &Settings, origin: &Origin) -> Health {
    let shares = settings.sources.iter().filter(|source| is_on_share(source)).count();
    let answers = if shares > 0 { ask_child(origin, shares) } else { Ok(Vec::new()) };
    let look_at = |source: &Source| match &answers {
        Ok(answers) if is_on_share(source) => {
            let answer = answers.iter().find(|answer| answer.name == source.name);
            answer.cloned().unwrap_or_else(|| folders::unanswered(source))
        }
        _ => folders::survey(settings, source),
    };
    Health { sources: settings.sources.iter().map(|source| look_at(source)).collect(), ..Health::default() }
}

fn ask_child(origin: &Origin, shares: usize) -> io::Result<Vec<SourceHealth>> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["status", "--survey-shares"]);
    for (flag, path) in [("--config", &origin.config), ("--data-dir", &origin.data_dir)] {
        if let Some(path) = path {
            command.arg(flag).arg(path);
        }
    }
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let lines = BufReader::new(child.stdout.take().expect("it is piped")).lines();
    let (sender, answers) = mpsc::channel();
    std::thread::spawn(move || {
        for line in lines.map_while(Result::ok) {
            let _ = sender.send(serde_json::from_str(&line));
        }
    });
    let deadline = Instant::now() + PATIENCE;
    let in_time =
        std::iter::from_fn(|| answers.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok());
    let answers = in_time.take(shares).flatten().collect();
    // It is not waited for, since it may never end.
    let _ = child.kill();
    Ok(answers)
}

/// The child's part: one line for each source on a share, as soon as it has answered.
pub fn print_shares(shell: &mut Shell) -> Done {
    let settings = &shell.settings()?;
    std::thread::scope(|scope| {
        for source in settings.sources.iter().filter(|source| is_on_share(source)) {
            scope.spawn(move || {
                let line = output::json(&folders::survey(settings, source)) + "\n";
                io::stdout().write_all(line.as_bytes())
            });
        }
    });
    Ok(())
}
