//! Orders on their way out of the queue: the life cycle on stored orders, and the daemon's own stages.

mod action;
pub mod answer;
pub mod back_orders;
pub mod changes;
pub mod clock;
pub mod family;
mod gate;
mod key;
mod labels;
mod ledger;
pub mod names;
pub mod notices;
mod notifier;
mod runner;
pub mod silence;
mod turn;

use std::collections::HashMap;
use std::sync::Arc;

use tokio::sync::watch;

pub use action::OrderTemplate;
pub use family::Family;
pub use gate::{Admit, Blame, Gates, PauseKind, StagePause};
pub use key::key as step_key;
pub use ledger::{Lease, Ledger, Refused, seq_of};
pub use notifier::send_notices;
pub use runner::run_stages;

use crate::base::text::collapse;
use crate::settings::{Secret, Settings, SettingsError};
use action::{Destinations, Obstacle};

/// The settings in force, with the secrets and clients that they call for.
pub struct Setup {
    pub settings: Arc<Settings>,
    destinations: Destinations,
    /// What each source that takes cXML posts asks of them.
    shared_secrets: HashMap<String, String>,
}

/// The set-up that a reload replaces.
pub type CurrentSetup = watch::Receiver<Arc<Setup>>;

impl Setup {
    /// What is known of folders is kept from the set-up `before`.
    pub fn new(settings: Arc<Settings>, before: Option<&Self>) -> Result<Self, SettingsError> {
        let destinations = Destinations::new(&settings, before.map(|before| &before.destinations));
        let mut shared_secrets = HashMap::new();
        for source in &settings.sources {
            if let Some(path) = &source.answering.shared_secret_file {
                let secret = Secret::read(path)
                    .map_err(|why| SettingsError(format!("source \"{}\": {why}", source.name)))?;
                // A document's text is read with its white space collapsed.
                shared_secrets.insert(source.name.clone(), collapse(&secret).into_owned());
            }
        }
        Ok(Self { destinations: destinations.map_err(SettingsError)?, shared_secrets, settings })
    }

    pub fn shared_secret(&self, source: &str) -> Option<&str> {
        self.shared_secrets.get(source).map(String::as_str)
    }

    pub fn obstacles(&self) -> Vec<Obstacle> {
        self.destinations.obstacles(&self.settings)
    }
}

/// How long the daemon's tasks go on.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Running,
    /// Until nothing more is due now.
    Draining,
    Stopping,
}
