//! The command line: what each command is, and which file does it.

mod admin;
mod args;
mod changes;
mod check;
mod failure;
mod files;
mod help;
mod many;
mod map;
mod orders;
mod render;
mod report;
mod run;
mod shell;
mod stages;
mod status;
mod survey;
mod tables;
mod upkeep;
mod users;
mod work;

use std::io::Write;
use std::process::ExitCode;

use clap::FromArgMatches;

use crate::desk::Operation;
use crate::desk::changes::Decision;
use crate::desk::many::FileCommand;
use crate::desk::stages::Switch;
use crate::intake::IntakeOptions;
use crate::order::compare::search::Words;
use crate::order::life::StepResult;
use crate::order::queued::Seq;
use crate::settings::Origin;
use crate::store::FileQuery;
use args::{Arguments, ChangeCommand, Command, ShipmentCommand, StageCommand, StoreCommand};
use failure::{Done, Failure};
use shell::Shell;

/// Runs the command that the process was started with.
pub fn run_command_line() -> ExitCode {
    let Arguments { config, data_dir, json, command } =
        Arguments::from_arg_matches(&help::program().get_matches()).unwrap_or_else(|error| error.exit());
    let skips_tables = !matches!(
        command,
        Command::Run(_)
            | Command::Check(_)
            | Command::Render(_)
            | Command::Replay { .. }
            | Command::Amend { .. }
            | Command::Restore { .. }
            | Command::Retry(_)
            | Command::Config(_)
            | Command::Map { .. }
            | Command::Table(_)
    );
    let bears_faults =
        !matches!(command, Command::Run(_) | Command::Reload | Command::Config(_) | Command::Restore { .. });
    let mut shell =
        Shell::new(Origin { config, data_dir, skips_tables, bears_faults, ..Origin::default() }, json);
    let done = dispatch(&mut shell, command);
    let flushed = shell.out.flush().map_err(Failure::from);
    done.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(shell: &mut Shell, command: Command) -> Done {
    match command {
        Command::Run(options) => run::run_daemon(shell, &options),
        Command::Check(options) => check::check(shell, &options),
        Command::List(filter) => orders::list(shell, filter.into()),
        Command::Show { seq, id, attachment, revision } => {
            show(shell, orders::named(shell, seq, id)?, attachment, revision)
        }
        Command::Export(options) => orders::export(shell, options),
        Command::Report(options) => report::report(shell, options),
        Command::Files { id: None, outcome, open, search, .. } => {
            let search = search.as_deref().map(Words::of);
            files::files(shell, FileQuery { outcome, only_open: open, search, ..FileQuery::default() })
        }
        Command::Files { id: Some(id), letter: Some(language), .. } => files::letter(shell, id, &language),
        Command::Files { id: Some(id), original, .. } => files::file(shell, id, original),
        Command::Replay { files, replace, as_new, partial } => {
            let options = IntakeOptions::of(replace, as_new, partial).unwrap_or_default();
            many::handle_files(shell, files, FileCommand::Replay(options), None)
        }
        Command::Dismiss { files, why } => {
            many::handle_files(shell, files, FileCommand::Dismiss, why.reason.as_deref())
        }
        Command::Status { survey_shares: false } => status::status(shell),
        Command::Status { survey_shares: true } => survey::print_shares(shell),
        Command::Reload => run::reload(shell),
        Command::Claim(options) => work::claim(shell, options),
        Command::Done { claim, data } => work::answer(shell, &claim, StepResult::Done(data)),
        Command::Release { claim, after } => work::answer(shell, &claim, StepResult::Release(after)),
        Command::Extend { claim, lease } => work::answer(shell, &claim, StepResult::Extend(lease)),
        Command::Fail(claim) => work::answer(shell, &claim, StepResult::Fail),
        Command::Hold(orders) => many::operate(shell, orders, Operation::Hold, None),
        Command::Resume { orders, data } => many::operate(shell, orders, Operation::Resume, data),
        Command::Back(orders) => many::operate(shell, orders, Operation::Back, None),
        Command::Retry(orders) => many::operate(shell, orders, Operation::Retry, None),
        Command::Cancel(orders) => many::operate(shell, orders, Operation::Cancel, None),
        Command::Skip { orders, data } => many::operate(shell, orders, Operation::Skip, data),
        Command::Stage(StageCommand::List) => stages::list(shell, None),
        Command::Stage(StageCommand::Pause { name, why }) => {
            stages::switch(shell, &name, Switch::Pause, why.reason.as_deref())
        }
        Command::Stage(StageCommand::Resume { name: None, .. }) => stages::resume_all(shell),
        Command::Stage(StageCommand::Resume { name: Some(name), .. }) => {
            stages::switch(shell, &name, Switch::Resume, None)
        }
        Command::Change(ChangeCommand::List) => changes::list(shell),
        Command::Change(ChangeCommand::Accept(seen)) => changes::decide(shell, &seen, Decision::Accept),
        Command::Change(ChangeCommand::Decline(seen)) => changes::decide(shell, &seen, Decision::Decline),
        Command::Amend { order, data, revision } => changes::amend(shell, &order, data, revision),
        Command::Note { seq, text } => work::note(shell, seq, &text),
        Command::Shipment(ShipmentCommand::Correct { order, data }) => {
            work::correct_shipment(shell, &order, data)
        }
        Command::Told(orders) => many::operate(shell, orders, Operation::Told, None),
        Command::Map { sample, source } => map::map(shell, &sample, source.as_deref()),
        Command::Table(command) => tables::table(shell, command),
        Command::User(command) => users::user(shell, command),
        Command::Render(options) => render::render(shell, *options),
        Command::Flow { format } => admin::flow(shell, format),
        Command::Config(command) => admin::config(shell, command),
        Command::Backup { file } => upkeep::backup(shell, &file),
        Command::Restore { file } => upkeep::restore(shell, file.as_deref()),
        Command::Prune { older_than } => upkeep::prune(shell, older_than),
        Command::Store(StoreCommand::Copy { to, password_file }) => upkeep::copy(shell, &to, password_file),
        Command::Erase { seqs } => upkeep::erase(shell, &seqs),
        Command::Store(StoreCommand::Adopt) => upkeep::adopt(shell),
        Command::Completions { shell: dialect } => admin::completions(shell, dialect),
        Command::Manual => admin::manual(shell),
    }
}

fn show(shell: &mut Shell, seqs: Vec<Seq>, attachment: Option<usize>, revision: Option<u32>) -> Done {
    match (&seqs[..], attachment, revision) {
        (_, None, None) => seqs.iter().try_for_each(|&seq| orders::show(shell, seq)),
        (&[seq], Some(number), _) => orders::attachment(shell, seq, number),
        (&[seq], _, Some(revision)) => changes::show_revision(shell, seq, revision),
        _ => Err(Failure::Usage(format!("several orders have that id; name one by its seq: {seqs:?}"))),
    }
}
