//! `run` and `reload`, and what their endings mean for the exit status.

use serde_json::json;

use super::args::RunOptions;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::text::counted;
use crate::daemon::{self, Options, ReloadVerdict};
use crate::folders::{Ending, Mode};
use crate::settings::Origin;

pub fn run_daemon(
    shell: &Shell,
    &RunOptions { once, samples, quiet, on_invalid, http, ref include }: &RunOptions,
) -> Done {
    if shell.json {
        return Err(Failure::Usage(
            "`run` prints no JSON; use `export`, or `format = \"json\"` under [log] for its logs".into(),
        ));
    }
    let (origin, mode) = (
        Origin { on_invalid, http, include: include.clone(), ..shell.origin.clone() },
        if once { Mode::Once } else { Mode::Watch },
    );
    let Ending { has_rejected, is_stopped_by_rejection, health } =
        daemon::run(&Options { origin, mode, samples, quiet })?;
    if !once {
        return if is_stopped_by_rejection { Err(Failure::HasErrors) } else { Ok(()) };
    }
    let stuck = health.stuck_files();
    let stuck = (stuck > 0).then(|| format!("{} could not be read or moved", counted(stuck, "file")));
    let problems: Vec<_> = health.problems().cloned().chain(stuck).collect();
    match (has_rejected, problems.is_empty()) {
        (false, true) => Ok(()),
        (false, false) => Err(Failure::Environment(problems.join("; "))),
        // Only this run can tell of the rejection; a fault that lasts shows in the next.
        (true, _) => {
            problems.iter().for_each(|problem| remark(problem));
            Err(Failure::HasErrors)
        }
    }
}

pub fn reload(shell: &mut Shell) -> Done {
    let data_dir = shell.origin.data_dir_alone()?;
    let answers = daemon::reload_daemons(&data_dir);
    if answers.is_empty() {
        let why = match daemon::ask_daemons(&data_dir).is_empty() {
            true => "no daemon is running there; if you have changed `data_dir`, restart the daemon",
            false => "the daemon there is of an earlier release; restart it, or send it SIGHUP",
        };
        return Err(Failure::Environment(format!("cannot reload in {}: {why}", data_dir.display())));
    }
    let mut failures = Vec::new();
    for answer in answers {
        match answer {
            Err(why) => failures.push(Failure::Environment(why)),
            Ok(ReloadVerdict { pid, refusal: Some(why), .. }) => {
                failures
                    .push(Failure::Usage(format!("the daemon (pid {pid}) keeps its old settings: {why}")));
            }
            Ok(ReloadVerdict { pid, refusal: None, warnings }) => {
                for warning in &warnings {
                    remark(warning);
                }
                let words = format!("The daemon (pid {pid}) has reloaded its settings");
                shell.tell(&json!({"pid": pid, "reloaded": true, "warnings": warnings}), &words)?;
            }
        }
    }
    let last = failures.pop();
    for failure in failures {
        failure.report();
    }
    last.map_or(Ok(()), Err)
}
