//! The commands about the installation: settings, drawings, upkeep and manuals.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::args::{ConfigCommand, StoreCommand};
use super::failure::{Done, Failure, remark};
use super::help::{self, EXIT_STATUSES};
use super::shell::Shell;
use crate::base::disk::AtomicFile;
use crate::base::text::counted;
use crate::output::flow;
use crate::settings::{Database, Secret, Settings};
use crate::store::{Store, StoreError};
use crate::{daemon, desk};

pub fn flow(shell: &mut Shell, format: flow::Format) -> Done {
    let drawing = flow::draw(&shell.settings()?, format);
    Ok(shell.out.write_all(drawing.as_bytes())?)
}

pub fn config(shell: &mut Shell, command: ConfigCommand) -> Done {
    let settings = Arc::new(Settings::load(&shell.origin)?);
    for warning in settings.all_warnings() {
        remark(&warning);
    }
    if let ConfigCommand::Show = command {
        let shown = settings.as_written()?;
        return shell.tell(&shown, shown.to_string().trim_end());
    }
    daemon::vet(settings.clone(), None)?;
    // This runs before each start, and a queue that is away for now must not prevent one.
    match Store::open(&settings)
        .and_then(|store| store.map(|mut store| desk::stranded(&mut store, &settings.plan)).transpose())
    {
        Ok(Some(Some(stranded))) => return Err(Failure::Usage(stranded)),
        Ok(_) => {}
        Err(wrong @ StoreError::Settings(_)) => return Err(wrong.into()),
        Err(error) => remark(&format!("the stages were not checked against the queue: {error}")),
    }
    let file = settings.file.as_ref().map(|file| file.display().to_string());
    let [sources, stages] =
        [counted(settings.sources.len(), "source"), counted(settings.stages.len(), "stage")];
    let words = format!(
        "{} valid: {sources}, {stages}",
        file.as_ref().map_or("The default settings are".into(), |file| format!("{file} is"))
    );
    shell.tell(&json!({"file": file, "valid": true}), &words)
}

pub fn backup(shell: &mut Shell, path: &Path) -> Done {
    let settings = shell.settings()?;
    if path.symlink_metadata().is_ok() {
        return Err(Failure::Usage(format!(
            "{} exists, and a backup never overwrites; name a new file",
            path.display()
        )));
    }
    let nothing =
        || Failure::Environment(format!("there is no queue in {} to back up", settings.data_dir.display()));
    let mut store = Store::open(&settings)?.ok_or_else(nothing)?;
    let copy = AtomicFile::create(path, 0o600)?;
    store.copy_to_file(copy.draft_path())?;
    copy.keep_new()?;
    let file = path.display().to_string();
    shell.tell(&json!({"file": file}), &format!("The queue is backed up to {file}"))
}

pub fn store(shell: &mut Shell, StoreCommand::Copy { to, password_file }: StoreCommand) -> Done {
    let (settings, database) = (shell.settings()?, Database::new(Secret::new(&to), password_file));
    let mut target =
        Store::on_postgres(&database.map_err(|why| Failure::Usage(why.into()))?, Path::new("."))?;
    let source = Store::open(&settings)?.filter(|source| !source.is_shared());
    let nothing = || {
        Failure::Usage("these settings have no SQLite queue; copy first, and set [store] afterwards".into())
    };
    let mut source = source.ok_or_else(nothing)?;
    // Orders that a daemon took after the copy would be left behind.
    let _lock = daemon::InstanceLock::take(&settings)?;
    let rows = desk::copy_queue(&mut source, &mut target)?;
    let [orders, files] = [counted(rows["orders"], "order"), counted(rows["files"], "file")];
    let words = format!(
        "Copied and verified {orders} and {files}. Now set `url` under [store] to {}",
        target.place()
    );
    shell.tell(&json!({"rows": rows}), &words)
}

pub fn prune(shell: &mut Shell, older_than: Duration) -> Done {
    let (settings, mut store) = shell.open()?;
    let cutoff = store.now()?.minus(older_than);
    let pruned = desk::prune(&mut store, &settings, cutoff)?;
    let mut words =
        format!("Deleted {} and {}", counted(pruned.orders, "order"), counted(pruned.files, "file"));
    if pruned.open_rejections > 0 {
        words += &format!(
            "; kept {} that no one has dealt with (see `orderdrop dismiss`)",
            counted(pruned.open_rejections, "rejected file")
        );
    }
    shell.tell(&pruned, &words)
}

pub fn completions(shell: &mut Shell, dialect: clap_complete::Shell) -> Done {
    // The generator panics if its writer fails.
    let mut script = Vec::new();
    clap_complete::generate(dialect, &mut help::program(), "orderdrop", &mut script);
    Ok(shell.out.write_all(&script)?)
}

/// One page, with a section for each command.
pub fn manual(shell: &mut Shell) -> Done {
    let program = help::program().disable_help_subcommand(true);
    let page = clap_mangen::Man::new(program.clone());
    page.render_title(&mut shell.out)?;
    page.render_name_section(&mut shell.out)?;
    page.render_synopsis_section(&mut shell.out)?;
    page.render_options_section(&mut shell.out)?;
    writeln!(shell.out, ".SH COMMANDS")?;
    for command in program.get_subcommands() {
        let help = command
            .clone()
            .bin_name(format!("orderdrop {}", command.get_name()))
            .disable_help_flag(true)
            .term_width(70)
            .render_help();
        let lines: String = help
            .to_string()
            .lines()
            .map(|line| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-")))
            .collect();
        writeln!(shell.out, ".SS {}\n.nf\n{lines}.fi", command.get_name())?;
    }
    Ok(writeln!(
        shell.out,
        ".SH EXIT STATUS\n.nf\n{EXIT_STATUSES}\n.fi\n.SH SEE ALSO\nThe guides in /usr/share/doc/orderdrop"
    )?)
}
