//! The state of things, for `status`, the page and the metrics.

use std::collections::BTreeMap;

use serde::Serialize;

use super::DaemonReport;
use super::upkeep::problems_of_upkeep;
use crate::base::calendar::{Date, Timestamp};
use crate::base::text::counted;
use crate::folders::{Health, SourceHealth};
use crate::fulfilment::notices::Channel;
use crate::fulfilment::silence::{self, Silence};
use crate::fulfilment::{Gates, PauseKind, StagePause, names};
use crate::order::life::State;
use crate::order::queued::Seq;
use crate::settings::Settings;
use crate::store::{self, Mark, OrderQuery, Outcome, Store, Tallies, Tally};

#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct Status {
    /// Whether a daemon with this data folder is alive.
    pub running: bool,
    pub daemons: Vec<Daemon>,
    pub queue: String,
    /// What keeps work from flowing.
    pub problems: Vec<String>,
    pub orders: BTreeMap<State, i64>,
    pub files: BTreeMap<Outcome, i64>,
    /// Rejected files that no one has dealt with.
    pub open_rejections: i64,
    /// Orders whose sender has sent a change or a cancellation on which no one has decided.
    pub pending_changes: i64,
    /// Back orders that have not finished.
    pub back_orders: i64,
    /// Orders whose sender should know something that its format cannot tell.
    pub untold: i64,
    pub due: DueCounts,
    pub oldest_waiting: Option<Oldest>,
    pub stages: Vec<StageStatus>,
    pub sources: Vec<SourceHealth>,
    /// By source, since the queue may be asked before the folders or after them.
    #[serde(skip)]
    pub last_files: BTreeMap<String, Timestamp>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Daemon {
    pub pid: u32,
    #[schema(value_type = String, format = DateTime)]
    pub started_at: Timestamp,
}

/// The unfinished orders by the day on which they must ship, in the time zone of the machine that counts.
#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct DueCounts {
    pub overdue: i64,
    pub today: i64,
    pub tomorrow: i64,
}

impl DueCounts {
    fn read(store: &mut Store) -> store::Result<Self> {
        let today = Date::today();
        Ok(Self {
            overdue: store::counts::due_by(store, today.plus_days(-1))?,
            today: store::counts::of(store, Tally::Due(today))?,
            tomorrow: store::counts::of(store, Tally::Due(today.plus_days(1)))?,
        })
    }

    pub fn by_tomorrow(&self) -> i64 {
        self.overdue + self.today + self.tomorrow
    }
}

/// The first of the orders that are neither done nor cancelled.
#[derive(Serialize, utoipa::ToSchema)]
pub struct Oldest {
    #[schema(value_type = i64)]
    pub seq: Seq,
    pub state: State,
    #[schema(value_type = String, format = DateTime)]
    pub received_at: Timestamp,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct StageStatus {
    pub name: String,
    pub orders: BTreeMap<State, i64>,
    pub paused: Option<StagePause>,
}

fn unfinished() -> impl Iterator<Item = State> {
    State::ALL.into_iter().filter(|state| !state.is_final())
}

impl Status {
    pub fn add_daemon(&mut self, DaemonReport { pid, started_at, health }: DaemonReport) {
        self.running = true;
        self.daemons.push(Daemon { pid, started_at });
        self.add_health(health);
    }

    pub fn add_health(&mut self, health: Health) {
        health.problems().for_each(|problem| self.add_problem(problem.clone()));
        for source in health.sources {
            source.overlooked.iter().for_each(|words| self.add_problem(words.clone()));
            if !self.sources.iter().any(|known| known.dir == source.dir) {
                self.sources.push(source);
            }
        }
        self.date_sources();
    }

    fn date_sources(&mut self) {
        for source in &mut self.sources {
            source.last_file_at = self.last_files.get(&source.name).copied();
        }
    }

    pub fn add_problem(&mut self, problem: String) {
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    /// Adds what the queue knows, and returns its counts with the hourly ones from `hours_from` on.
    pub fn add_queue(
        &mut self,
        store: &mut Store,
        settings: &Settings,
        hours_from: Timestamp,
    ) -> store::Result<Tallies> {
        self.queue = store.place().into();
        let tallies = store::counts::all(store, hours_from)?;
        self.orders = State::ALL.map(|state| (state, tallies.get(Tally::Orders(state)))).into();
        self.files = Outcome::ALL.map(|outcome| (outcome, tallies.get(Tally::Files(outcome)))).into();
        self.open_rejections = tallies.get(Tally::OpenRejections);
        self.pending_changes = store::changes::undecided(store)?.len() as i64;
        self.back_orders = Mark::BackOrder.count(store)?;
        self.untold = Mark::Untold.count(store)?;
        self.due = DueCounts::read(store)?;
        let now = store.now()?;
        let gates = Gates::read(store, now)?;
        for stage in &settings.stages {
            let orders = unfinished().map(|state| (state, tallies.get(Tally::AtStage(&stage.name, state))));
            let orders: BTreeMap<_, _> = orders.collect();
            // An outage with no order left to probe with holds nothing up.
            let is_news = |pause: &StagePause| {
                pause.kind != PauseKind::Outage || orders.values().any(|count| *count > 0)
            };
            let paused = gates.pause_of(&stage.name, now).filter(is_news);
            self.stages.push(StageStatus { name: stage.name.clone(), orders, paused });
        }
        // With no stages, the workers' one stage has no name to be listed under.
        match gates.pause_of("", now).filter(|_| settings.stages.is_empty()) {
            Some(StagePause { kind: PauseKind::Operator, reason, .. }) => {
                self.problems
                    .push(format!("nothing can be claimed until `orderdrop stage resume --all`: {reason}"));
            }
            Some(pause) => {
                self.problems.push(format!("claims are slowed down until one is finished: {}", pause.reason))
            }
            None => {}
        }
        for channel in Channel::all(settings).iter().map(Channel::name) {
            if let Some(first) = store::notices::first(store, &channel)?.filter(|first| first.attempts > 0) {
                self.problems.push(format!(
                    "what is for {channel} has not been sent since {}; the daemon's log says why",
                    first.at
                ));
            }
        }
        for (source, count, reason) in store::answers::failures(store)? {
            self.problems
                .push(format!("{} to {source} cannot be written: {reason}", counted(count, "answer")));
        }
        for state in unfinished().filter(|state| self.orders[state] > 0) {
            let first = store::order_lists::list(
                store,
                &OrderQuery { state: Some(state), limit: 1, ..OrderQuery::default() },
            )?
            .pop();
            if let Some(first) =
                first.filter(|first| self.oldest_waiting.as_ref().is_none_or(|oldest| first.seq < oldest.seq))
            {
                self.oldest_waiting = Some(Oldest { seq: first.seq, state, received_at: first.received_at });
            }
        }
        self.problems.extend(names::stranded(store, &settings.plan)?);
        self.problems.extend(problems_of_upkeep(store, settings)?);
        self.problems.extend(super::tables::problems(store, settings)?);
        self.problems.extend(silence::silences(store, settings)?.iter().map(Silence::in_words));
        for source in &settings.sources {
            self.last_files
                .extend(silence::last_file_at(store, &source.name)?.map(|at| (source.name.clone(), at)));
        }
        self.date_sources();
        Ok(tallies)
    }
}
