//! The first page: what must ship and what needs a person, and then the flow with its counts and the last day.

use std::time::Duration;

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Path;
use axum::response::Redirect;

use super::render::{MAX_FORM_BYTES, Page, filters, render, typed};
use super::ui::Ui;
use crate::base::calendar::{Date, Timestamp};
use crate::desk::stages::{self, Switch};
use crate::desk::{self, Desk, StageStatus, Status, changes};
use crate::folders::{Files, SourceHealth};
use crate::fulfilment::PauseKind;
use crate::order::life::State;
use crate::order::queued::QueuedOrder;
use crate::settings::Settings;
use crate::store::{self, FileQuery, FileRecord, OrderQuery, Outcome, Store, Tallies, Tally};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

const HOUR: Duration = Duration::from_secs(3600);
/// How many of each kind are listed as needing a person.
const LISTED: usize = 4;
/// Slips to print are counted one by one.
const MOST_COUNTED: usize = 200;
/// The height of the plot, in the units of its drawing.
const PLOT_HEIGHT: i64 = 100;

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "overview.html")]
struct Overview {
    ui: Ui,
    status: Status,
    tallies: Tallies,
    work: Work,
    groups: Vec<Vec<StageBox>>,
    hours: Vec<Hour>,
    busiest: i64,
}

/// What is there for people to do.
#[derive(Default)]
struct Work {
    rejected: Vec<FileRecord>,
    changed: Vec<QueuedOrder>,
    untold: Vec<QueuedOrder>,
    /// Failed and held orders: their state, their count, and the first few.
    halted: Vec<(State, i64, Vec<QueuedOrder>)>,
    undated: i64,
    /// Up to [`MOST_COUNTED`].
    unprinted: usize,
}

impl Work {
    fn read(store: &mut Store, settings: &Settings, counts: [(State, i64); 2]) -> store::Result<Self> {
        let open = FileQuery { only_open: true, newest_first: true, limit: LISTED, ..FileQuery::default() };
        let changed = changes::undecided(store, 5 * LISTED)?;
        let mut halted = Vec::new();
        for (state, count) in counts.into_iter().filter(|(_, count)| *count > 0) {
            let query =
                OrderQuery { state: Some(state), limit: LISTED + changed.len(), ..OrderQuery::default() };
            let mut orders = desk::orders::list(store, &query)?;
            // A waiting change holds its order, which is listed with the changes already.
            orders
                .retain(|order| state != State::Held || changed.iter().all(|listed| listed.seq != order.seq));
            orders.truncate(LISTED);
            if !orders.is_empty() {
                halted.push((state, count, orders));
            }
        }
        let unprinted = OrderQuery {
            is_unprinted: true,
            newest_first: true,
            limit: MOST_COUNTED,
            ..OrderQuery::default()
        };
        Ok(Self {
            rejected: desk::files::page(store, settings, open)?.0,
            untold: desk::orders::list(
                store,
                &OrderQuery { is_untold: true, limit: LISTED, ..OrderQuery::default() },
            )?,
            undated: desk::orders::count_undated(store)?,
            unprinted: desk::orders::list(store, &unprinted)?.len(),
            changed,
            halted,
        })
    }
}

struct StageBox {
    /// Empty for the one worker stage of a queue without stages.
    name: String,
    kind: String,
    counts: Vec<(State, i64)>,
}

struct Hour {
    start: Timestamp,
    accepted: i64,
    rejected: i64,
}

impl Overview {
    fn files(&self, outcome: Outcome) -> i64 {
        self.tallies.get(Tally::Files(outcome))
    }

    fn orders(&self, state: State) -> i64 {
        self.tallies.get(Tally::Orders(state))
    }

    fn in_folders(&self) -> usize {
        self.status.sources.iter().map(|source| source.backlog + source.unfinished.count).sum()
    }

    fn left_alone(source: &SourceHealth) -> [(&str, &Files); 2] {
        [("unfinished", &source.unfinished), ("ignored", &source.ignored)]
    }

    /// The stages that start work, and are not paused by an operator.
    fn pausable(&self) -> Vec<&StageStatus> {
        let is_wait =
            |name: &str| self.groups.iter().flatten().any(|stage| stage.name == name && stage.kind == "wait");
        let is_running =
            |stage: &StageStatus| stage.paused.as_ref().is_none_or(|pause| pause.kind != PauseKind::Operator);
        self.status.stages.iter().filter(|stage| is_running(stage) && !is_wait(&stage.name)).collect()
    }

    fn needs_no_one(&self) -> bool {
        let has_stuck = self.status.sources.iter().any(|source| source.stuck.count > 0);
        self.status.problems.is_empty()
            && self.work.rejected.is_empty()
            && self.work.changed.is_empty()
            && self.work.untold.is_empty()
            && self.work.halted.is_empty()
            && !has_stuck
    }

    /// One file among thousands still shows.
    fn height(&self, count: &i64) -> i64 {
        (count * PLOT_HEIGHT / self.busiest.max(1)).max(2 * count.signum())
    }

    fn day_total(&self) -> (i64, i64) {
        self.hours
            .iter()
            .fold((0, 0), |(accepted, rejected), hour| (accepted + hour.accepted, rejected + hour.rejected))
    }
}

impl StageBox {
    fn total(&self) -> i64 {
        self.counts.iter().map(|(_, count)| count).sum()
    }
}

fn groups(settings: &Settings, tallies: &Tallies) -> Vec<Vec<StageBox>> {
    let stage_box = |name: &str| StageBox {
        name: name.into(),
        kind: settings.stage(name).map_or("worker".into(), |stage| stage.kind.clone()),
        counts: State::ALL
            .map(|state| (state, tallies.get(Tally::AtStage(name, state))))
            .into_iter()
            .filter(|(_, count)| *count > 0)
            .collect(),
    };
    settings.plan.groups().map(|group| group.iter().map(|stage| stage_box(&stage.name)).collect()).collect()
}

pub async fn show(app: App, ui: Ui) -> Page {
    let now = Timestamp::now();
    let first_hour = Timestamp(now.0 - now.0 % HOUR.as_millis() as i64).minus(23 * HOUR);
    let (status, tallies) = app.status(first_hour).await;
    let tallies = tallies.unwrap_or_default();
    let counts = [State::Failed, State::Held].map(|state| (state, tallies.get(Tally::Orders(state))));
    let work = app.read(move |store, settings| Ok(Work::read(store, settings, counts)?));
    // If the queue fails, the status says so, and that is what the page is for then.
    let work = work.await.unwrap_or_default();
    let hour = |start| Hour {
        start,
        accepted: tallies.get(Tally::Hour(start, Outcome::Accepted)),
        rejected: tallies.get(Tally::Hour(start, Outcome::Rejected)),
    };
    let hours: Vec<_> = (0..24).map(|passed| hour(first_hour.plus(passed * HOUR))).collect();
    let busiest = hours.iter().map(|hour| hour.accepted + hour.rejected).max().unwrap_or(0);
    let groups = groups(&app.settings(), &tallies);
    Ok(render(&Overview { ui, status, tallies, work, groups, hours, busiest }))
}

#[derive(serde::Deserialize)]
struct SwitchForm {
    switch: Switch,
    #[serde(default)]
    reason: String,
}

pub async fn switch_stage(
    app: App,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Path(name): Path<String>,
    body: Body,
) -> Result<Redirect, Problem> {
    let SwitchForm { switch, reason } = body::form(body, MAX_FORM_BYTES).await?;
    app.write(move |store, settings, _| {
        stages::switch(&mut Desk { store, settings, actor: &actor }, &name, switch, typed(&reason))?;
        Ok(Redirect::to("/"))
    })
    .await
}
