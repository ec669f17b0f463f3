//! `run`, and what its ending means for the exit status.

use super::args::RunOptions;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::text::counted;
use crate::daemon::{self, Options};
use crate::intake::{Ending, Mode};
use crate::settings::Origin;

pub fn run_daemon(
    shell: &Shell,
    &RunOptions { once, samples, quiet, on_invalid, http }: &RunOptions,
) -> Done {
    if shell.json {
        return Err(Failure::Usage(
            "`run` prints no JSON; use `export`, or `format = \"json\"` under [log] for its logs".into(),
        ));
    }
    let (origin, mode) =
        (Origin { on_invalid, http, ..shell.origin.clone() }, if once { Mode::Once } else { Mode::Watch });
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
