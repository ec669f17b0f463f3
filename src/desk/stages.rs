//! Pausing and resuming stages.

use super::work::{Desk, DeskError};
use crate::base::text::{printable, quoted};
use crate::order::life::{Lane, Role};

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Switch {
    Pause,
    Resume,
}

/// A stage's undo goes with it, since it calls on the same receiver.
pub fn switch(desk: &mut Desk, stage: &str, switch: Switch, reason: Option<&str>) -> Result<(), DeskError> {
    let Desk { settings, actor, .. } = *desk;
    let Some(planned) = settings.plan.stage(stage).filter(|_| !stage.is_empty()) else {
        return Err(DeskError::NotFound(format!(
            "the settings have no stage {}; `orderdrop stage list` shows them",
            quoted(stage)
        )));
    };
    if switch == Switch::Pause && matches!(planned.role, Role::Wait(_)) && planned.undo.is_none() {
        return Err(DeskError::Usage(format!(
            "stage \"{stage}\" is a wait, so it starts no work that could be paused"
        )));
    }
    let why = format!(
        "{actor} paused it{}",
        reason.map(|reason| format!(": {}", printable(reason))).unwrap_or_default()
    );
    desk.within_gates(true, |ledger, gates| {
        for lane in [Lane::of(stage), Lane::undoing(stage)] {
            match switch {
                Switch::Pause => gates.of(&lane).pause(ledger.now, why.clone()),
                Switch::Resume => gates.resume(ledger, &lane)?,
            }
        }
        Ok(())
    })
}
