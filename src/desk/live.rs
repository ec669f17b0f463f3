//! What only a running daemon has, for its page and its sockets to use.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;
use crate::base::sync::lock;
use crate::folders::{Health, Monitor};
use crate::fulfilment::CurrentSetup;
use crate::output::printer::Printer;
use crate::settings::Settings;
use crate::store::Changes;

#[derive(Clone)]
pub struct Live {
    pub monitor: Arc<Monitor>,
    pub setup: CurrentSetup,
    pub printer: Printer,
    pub changes: Changes,
    /// Why the stages stand still, though intake may work.
    pub stage_problem: Arc<Mutex<Option<String>>>,
}

/// What a daemon says of itself.
#[derive(Clone, Serialize, Deserialize)]
pub struct DaemonReport {
    pub pid: u32,
    pub started_at: Timestamp,
    pub health: Health,
}

impl Live {
    pub fn settings(&self) -> Arc<Settings> {
        self.setup.borrow().settings.clone()
    }

    pub fn health(&self) -> Health {
        let setup = self.setup.borrow().clone();
        let mut health = self.monitor.health();
        health.problem = health.problem.or(lock(&self.stage_problem).clone());
        health.output_problems.extend(setup.obstacles().into_iter().map(|obstacle| obstacle.problem));
        health
    }

    pub fn report(&self) -> DaemonReport {
        DaemonReport { pid: std::process::id(), started_at: self.monitor.started_at, health: self.health() }
    }
}
