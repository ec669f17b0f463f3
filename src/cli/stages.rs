//! `stage list`, `stage pause` and `stage resume`.

use super::failure::Done;
use super::shell::{Shell, actor};
use super::status::describe_stage;
use crate::base::calendar::Timestamp;
use crate::base::text::printable;
use crate::daemon::wake_daemons;
use crate::desk::stages::{self, Switch};
use crate::desk::{Desk, Status};
use crate::store::Store;

pub fn list(shell: &mut Shell, only: Option<&str>) -> Done {
    let (settings, mut store) = shell.open()?;
    let mut status = Status::default();
    status.add_queue(&mut store, &settings, Timestamp::now())?;
    for stage in status.stages.iter().filter(|stage| only.is_none_or(|name| stage.name == name)) {
        shell.tell(stage, &printable(&describe_stage(stage)))?;
    }
    Ok(())
}

pub fn switch(shell: &mut Shell, name: &str, switch: Switch, reason: Option<&str>) -> Done {
    let settings = shell.settings()?;
    // A pause that comes before the first run must be kept as well.
    let mut store = Store::create(&settings)?;
    stages::switch(
        &mut Desk { store: &mut store, settings: &settings, actor: &actor() },
        name,
        switch,
        reason,
    )?;
    wake_daemons(&settings.data_dir);
    list(shell, Some(name))
}

pub fn resume_all(shell: &mut Shell) -> Done {
    let (settings, mut store) = shell.open()?;
    stages::resume_all(&mut Desk { store: &mut store, settings: &settings, actor: &actor() })?;
    wake_daemons(&settings.data_dir);
    list(shell, None)
}
