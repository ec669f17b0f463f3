//! Taking on changed settings, or keeping the old ones and saying why.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::sync::watch;

use super::{DaemonError, systemd};
use crate::folders::SupervisorHandle;
use crate::fulfilment::{Setup, names};
use crate::order::life::Lane;
use crate::settings::{Origin, Settings, SettingsError};
use crate::store::Store;
use crate::web::Keys;

/// How long a batch or a turn of the stages takes, but for the largest files.
const WORK_IN_HAND: Duration = Duration::from_millis(500);

#[derive(Serialize, Deserialize)]
pub struct ReloadVerdict {
    pub pid: u32,
    /// Why the old settings stay in force.
    pub refusal: Option<String>,
    pub warnings: Vec<String>,
}

/// Reads the tokens and secrets that settings name, as a start or a reload does.
pub fn vet(settings: Arc<Settings>, before: Option<&Setup>) -> Result<Setup, DaemonError> {
    Keys::vet(&settings)?;
    Ok(Setup::new(settings, before)?)
}

pub struct Reloader<'a> {
    pub origin: &'a Origin,
    pub setup: &'a watch::Sender<Arc<Setup>>,
    pub intake: &'a SupervisorHandle,
    /// If the page is served.
    pub keys: Option<&'a Keys>,
}

impl Reloader<'_> {
    pub fn reload(&self) -> ReloadVerdict {
        systemd::reloading();
        let mut verdict = ReloadVerdict { pid: std::process::id(), refusal: None, warnings: Vec::new() };
        match self.replace_settings() {
            Ok(()) => {
                verdict.warnings = self.setup.borrow().settings.all_warnings();
                for warning in &verdict.warnings {
                    tracing::warn!("{warning}");
                }
                tracing::info!("the settings were reloaded");
            }
            Err(error) => {
                tracing::error!("the settings were not reloaded, and the old ones stay in force: {error}");
                verdict.refusal = Some(error.to_string());
            }
        }
        systemd::ready();
        verdict
    }

    fn replace_settings(&self) -> Result<(), DaemonError> {
        let before = self.setup.borrow().clone();
        let old = &before.settings;
        let new = Arc::new(Settings::load(self.origin)?);
        if (&new.data_dir, &new.postgres, &new.http, &new.log)
            != (&old.data_dir, &old.postgres, &old.http, &old.log)
        {
            let why = "a change of `data_dir`, [store], [http] or [log] needs a restart";
            return Err(SettingsError(why.into()).into());
        }
        // A new connection, so that a changed password is tried now and not when the others are lost.
        let mut store = Store::create(old)?;
        refuse_stranding(&mut store, &new, old)?;
        let setup = vet(new.clone(), Some(&before))?;
        if let Some(keys) = self.keys {
            keys.read_again(&new)?;
        }
        self.apply(setup.into());
        let keeps_every_lane = old.plan.stages().iter().all(|stage| {
            new.plan.serves(&Lane::of(&stage.name))
                && (stage.undo.is_none() || new.plan.serves(&Lane::undoing(&stage.name)))
        });
        if keeps_every_lane && old.sources.iter().all(|source| new.source(&source.name).is_some()) {
            return Ok(());
        }
        // Work in hand under the old settings may have given an order a stage or a source that is now gone.
        std::thread::sleep(WORK_IN_HAND);
        refuse_stranding(&mut store, &new, old).inspect_err(|_| self.apply(before.clone()))
    }

    fn apply(&self, setup: Arc<Setup>) {
        self.setup.send_replace(setup.clone());
        self.intake.reload(setup.settings.clone());
    }
}

fn refuse_stranding(store: &mut Store, new: &Settings, old: &Settings) -> Result<(), DaemonError> {
    let mut reasons = Vec::from_iter(names::stranded(store, &new.plan)?);
    reasons.extend(names::orphaned(store, new, Some(old))?);
    if reasons.is_empty() { Ok(()) } else { Err(SettingsError(reasons.join(". ")).into()) }
}
