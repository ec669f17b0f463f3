//! The command line: what each command is, and which file does it.

mod admin;
mod args;
mod check;
mod failure;
mod files;
mod orders;
mod run;
mod status;
mod work;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::fulfilment::Operation;
use crate::order::life::Answer;
use crate::output::table::Look;
use crate::settings::{Origin, Settings};
use crate::store::Store;
use args::{Arguments, Command};
use failure::Failure;

type Done = Result<(), Failure>;

/// Runs the command that the process was started with.
pub fn run_command_line() -> ExitCode {
    let Arguments { config, data_dir, json, command } = Arguments::parse();
    let look = Look {
        terminal: io::stdout().is_terminal(),
        colour: anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
    };
    let out = BufWriter::with_capacity(64 << 10, io::stdout());
    let mut shell = Shell { origin: Origin { config, data_dir, ..Origin::default() }, json, look, out };
    let done = shell.run(command);
    let flushed = shell.out.flush().map_err(Failure::from);
    done.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// What every command has to hand.
struct Shell {
    origin: Origin,
    json: bool,
    look: Look,
    out: BufWriter<Stdout>,
}

impl Shell {
    fn run(&mut self, command: Command) -> Done {
        match command {
            Command::Run(options) => self.run_daemon(&options),
            Command::Check(options) => self.check(&options),
            Command::List(filter) => self.list(filter),
            Command::Show { seq } => self.show(seq),
            Command::Export(options) => self.export(options),
            Command::Files { id: None, outcome, open, .. } => self.files(outcome, open),
            Command::Files { id: Some(id), original, .. } => self.file(id, original),
            Command::Replay { id, replace } => self.replay(id, replace),
            Command::Dismiss { id, why } => self.dismiss(id, why.reason.as_deref()),
            Command::Status => self.status(),
            Command::Claim { stage, lease, wait } => self.claim(stage.as_deref(), lease, wait),
            Command::Done { claim, data } => self.answer(&claim, Answer::Done(data)),
            Command::Release(claim) => self.answer(&claim, Answer::Release),
            Command::Extend { claim, lease } => self.answer(&claim, Answer::Extend(lease)),
            Command::Fail(claim) => self.answer(&claim, Answer::Fail),
            Command::Hold(order) => self.operate(&order, Operation::Hold, None),
            Command::Resume { order, data } => self.operate(&order, Operation::Resume, data),
            Command::Back(order) => self.operate(&order, Operation::Back, None),
            Command::Retry(order) => self.operate(&order, Operation::Retry, None),
            Command::Cancel(order) => self.operate(&order, Operation::Cancel, None),
            Command::Flow { format } => self.flow(format),
            Command::Config(command) => self.config(command),
            Command::Backup { file } => self.backup(&file),
            Command::Prune { older_than } => self.prune(older_than),
            Command::Store(command) => self.store(command),
            Command::Completions { shell } => self.completions(shell),
            Command::Manual => self.manual(),
        }
    }

    fn settings(&self) -> Result<Settings, Failure> {
        Ok(Settings::load(&self.origin)?)
    }

    /// The settings and their queue. Before the first run there is none, and it counts as empty.
    fn open(&self) -> Result<(Settings, Store), Failure> {
        let settings = self.settings()?;
        let store = match Store::open(&settings)? {
            Some(store) => store,
            None => {
                remark(&format!(
                    "there is no queue in {} yet; `orderdrop run` makes one",
                    settings.data_dir.display()
                ));
                Store::empty()?
            }
        };
        Ok((settings, store))
    }

    /// Prints `value` if JSON is asked for, and else `words`.
    fn tell(&mut self, value: &impl serde::Serialize, words: &str) -> Done {
        Ok(if self.json {
            crate::output::write_json_line(&mut self.out, value)
        } else {
            writeln!(self.out, "{words}")
        }?)
    }
}

/// Says something on standard error, which may be closed.
fn remark(words: &str) {
    let _ = writeln!(io::stderr(), "orderdrop: {}", crate::base::text::printable(words));
}

/// Who is typing, for the history.
fn actor() -> String {
    let name = ["SUDO_USER", "USER", "LOGNAME"].into_iter().find_map(|name| std::env::var(name).ok());
    name.map(|name| crate::base::text::brief(&name))
        .unwrap_or_else(|| format!("uid {}", rustix::process::getuid().as_raw()))
}
