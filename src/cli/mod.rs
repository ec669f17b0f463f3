//! The command line: what each command is, and which file does it.

mod admin;
mod args;
mod changes;
mod check;
mod failure;
mod files;
mod orders;
mod run;
mod shell;
mod status;
mod survey;
mod work;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::desk::Operation;
use crate::desk::changes::Decision;
use crate::intake::Wishes;
use crate::order::life::Answer;
use crate::settings::Origin;
use args::{Arguments, ChangeCommand, Command};
use failure::{Done, Failure};
use shell::Shell;

/// Runs the command that the process was started with.
pub fn run_command_line() -> ExitCode {
    let Arguments { config, data_dir, json, command } = Arguments::parse();
    let skips_tables =
        !matches!(command, Command::Run(_) | Command::Check(_) | Command::Replay { .. } | Command::Config(_));
    let mut shell = Shell::new(Origin { config, data_dir, skips_tables, ..Origin::default() }, json);
    let done = dispatch(&mut shell, command);
    let flushed = shell.out.flush().map_err(Failure::from);
    done.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(shell: &mut Shell, command: Command) -> Done {
    match command {
        Command::Run(options) => run::run_daemon(shell, &options),
        Command::Check(options) => check::check(shell, &options),
        Command::List(filter) => orders::list(shell, filter),
        Command::Show { seq, revision: Some(revision), .. } => changes::show_revision(shell, seq, revision),
        Command::Show { seq, attachment: None, .. } => orders::show(shell, seq),
        Command::Show { seq, attachment: Some(number), .. } => orders::attachment(shell, seq, number),
        Command::Export(options) => orders::export(shell, options),
        Command::Files { id: None, outcome, open, .. } => files::files(shell, outcome, open),
        Command::Files { id: Some(id), original, .. } => files::file(shell, id, original),
        Command::Replay { id, replace, as_new, partial } => {
            files::replay(shell, id, Wishes::of(replace, as_new, partial).unwrap_or_default())
        }
        Command::Dismiss { id, why } => files::dismiss(shell, id, why.reason.as_deref()),
        Command::Status { survey_shares: false } => status::status(shell),
        Command::Status { survey_shares: true } => survey::print_shares(shell),
        Command::Reload => run::reload(shell),
        Command::Claim { stage, lease, wait } => work::claim(shell, stage.as_deref(), lease, wait),
        Command::Done { claim, data } => work::answer(shell, &claim, Answer::Done(data)),
        Command::Release(claim) => work::answer(shell, &claim, Answer::Release),
        Command::Extend { claim, lease } => work::answer(shell, &claim, Answer::Extend(lease)),
        Command::Fail(claim) => work::answer(shell, &claim, Answer::Fail),
        Command::Hold(order) => work::operate(shell, &order, Operation::Hold, None),
        Command::Resume { order, data } => work::operate(shell, &order, Operation::Resume, data),
        Command::Back(order) => work::operate(shell, &order, Operation::Back, None),
        Command::Retry(order) => work::operate(shell, &order, Operation::Retry, None),
        Command::Cancel(order) => work::operate(shell, &order, Operation::Cancel, None),
        Command::Change(ChangeCommand::List) => changes::list(shell),
        Command::Change(ChangeCommand::Accept(seen)) => changes::decide(shell, &seen, Decision::Accept),
        Command::Change(ChangeCommand::Decline(seen)) => changes::decide(shell, &seen, Decision::Decline),
        Command::Amend { order, data, revision } => changes::amend(shell, &order, data, revision),
        Command::Flow { format } => admin::flow(shell, format),
        Command::Config(command) => admin::config(shell, command),
        Command::Backup { file } => admin::backup(shell, &file),
        Command::Prune { older_than } => admin::prune(shell, older_than),
        Command::Store(command) => admin::store(shell, command),
        Command::Completions { shell: dialect } => admin::completions(shell, dialect),
        Command::Manual => admin::manual(shell),
    }
}
