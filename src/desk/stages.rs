//! Pausing and resuming stages.

use super::work::{Desk, DeskError};

use super::Objection;
use crate::order::life::{Lane, Role};
use crate::order::reason::{Cause, Reason};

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
        return Err(Objection::NoSuchStage { stage: stage.into() }.into());
    };
    if switch == Switch::Pause && matches!(planned.role, Role::Wait(_)) && planned.undo.is_none() {
        return Err(DeskError::Usage(format!(
            "stage \"{stage}\" is a wait, so it starts no work that could be paused"
        )));
    }
    let why = Cause::PausedBy { actor: actor.into() }.because_if_any(reason.map(Reason::typed));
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

/// With the one worker stage that a queue without stages has.
pub fn resume_all(desk: &mut Desk) -> Result<(), DeskError> {
    let stages = desk.settings.plan.stages();
    desk.within_gates(true, |ledger, gates| {
        for stage in stages {
            gates.resume(ledger, &Lane::of(&stage.name))?;
            gates.resume(ledger, &Lane::undoing(&stage.name))?;
        }
        // It was paused before there were stages.
        gates.resume(ledger, &Lane::default())?;
        Ok(gates.resume(ledger, &Lane::undoing(""))?)
    })
}
