//! The commands about the installation: settings, drawings and manuals.

use std::io::Write;
use std::sync::Arc;

use serde_json::json;

use super::args::ConfigCommand;
use super::failure::{Done, Failure, remark};
use super::help::{self, EXIT_STATUSES};
use super::shell::Shell;
use crate::base::text::counted;
use crate::output::flow;
use crate::settings::Settings;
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
    let look_over = |mut store: Store| {
        Ok((desk::stranded(&mut store, &settings.plan)?, desk::orphaned(&mut store, &settings, None)?))
    };
    match Store::open(&settings).and_then(|store| store.map(look_over).transpose()) {
        Ok(Some((Some(stranded), _))) => return Err(Failure::Usage(stranded)),
        Ok(Some((None, warnings))) => warnings.iter().for_each(|warning| remark(warning)),
        Ok(None) => {}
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
