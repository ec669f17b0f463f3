//! The lists of orders: all of them, newest first, with a search that also finds refused files; and what is due.

use std::collections::BTreeSet;

use askama::Template;
use axum::extract::RawQuery;
use axum::response::{IntoResponse, Redirect, Response};

use super::actions::{Action, Button, PACK_IN_FULL};
use super::list_view::View;
use super::render::{ROWS_ON_A_PAGE, filters, link, render};
use super::ui::Ui;
use super::waiting;
use crate::base::calendar::Date;
use crate::desk::listing::{self, Column, Survey};
use crate::desk::{self, Halt, packing, slips};
use crate::order::life::State;
use crate::order::queued::{QueuedOrder, Seq};
use crate::output::export::Format;
use crate::settings::Settings;
use crate::store::{self, FileQuery, FileRecord, OrderQuery, Outcome, Store};
use crate::web::api::orders::Filter;
use crate::web::{App, Problem};

const REFUSED_FILES_LISTED: usize = 10;

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "orders.html")]
struct ListPage {
    ui: Ui,
    view: View,
    stages: Vec<String>,
    sources: Vec<String>,
    rows: Vec<(QueuedOrder, Option<Halt>)>,
    next_page: Option<String>,
    survey: Survey,
    /// Unfinished orders that no list by due day has.
    undated: i64,
    /// The orders whose whole id was searched for, if other matches may hide them.
    with_that_id: Vec<QueuedOrder>,
    refused: Vec<FileRecord>,
    has_more_refused: bool,
    warnings: Vec<String>,
    buttons: Vec<Button>,
    /// "All that match" means none that arrive after the reader has looked.
    last_seq: Seq,
    today: Date,
}

impl ListPage {
    fn has_labels(&self) -> bool {
        self.rows.iter().any(|(queued, _)| queued.progress.has_labels())
    }

    fn export(&self, format: &Format) -> String {
        link("/api/v1/export", &Filter { format: Some(*format), ..self.view.for_api() })
    }

    fn is_filtered(&self) -> bool {
        !View { sort: None, ..self.view.clone() }.first_page().ends_with('?')
    }

    fn deliver_by(&self) -> Option<Date> {
        Date::from_words(&self.view.filter.deliver_by).ok()
    }

    /// The key of each span's name, its address, and whether it is the one shown.
    fn spans(&self) -> Vec<(&'static str, String, bool)> {
        let spans = [("today", Some(0)), ("tomorrow", Some(1)), ("week", Some(7)), ("all", None)];
        let span = |(name, days): (&'static str, Option<i64>)| {
            let day = days.map(|days| self.today.plus_days(days));
            let deliver_by = day.map(|day| day.to_string()).unwrap_or_default();
            (
                name,
                link("/due", &Filter { deliver_by, cursor: None, ..self.view.filter.clone() }),
                day == self.deliver_by(),
            )
        };
        spans.into_iter().map(span).collect()
    }

    /// Likewise for the kinds of order that have a list of their own. The names are those of the filter.
    fn kinds(&self) -> Vec<(&'static str, String, bool)> {
        let shown = link("/orders", &Filter { cursor: None, ..self.view.filter.clone() });
        let kind = |name: &'static str| {
            let filter = Filter {
                unprinted: name == "unprinted",
                undated: name == "undated",
                short: name == "short",
                back_orders: name == "back_orders",
                untold: name == "untold",
                cursor: None,
                ..self.view.filter.clone()
            };
            let address = link("/orders", &filter);
            let is_shown = address == shown;
            (name, address, is_shown)
        };
        ["all", "unprinted", "undated", "short", "back_orders", "untold"].map(kind).into()
    }

    fn is_overdue(&self, order: &QueuedOrder) -> bool {
        order.due().is_some_and(|day| day < self.today)
    }
}

pub async fn all(app: App, ui: Ui, RawQuery(query): RawQuery) -> Result<Response, Problem> {
    let view = View::of(&format!("/orders?{}", query.unwrap_or_default()))?;
    if view.filter.q.trim().starts_with(slips::BY_SEQ) {
        return Ok(Redirect::to(&link("/scan", &[("code", &view.filter.q)])).into_response());
    }
    app.read(move |store, settings| Ok(render(&list(store, settings, ui, view)?).into_response())).await
}

pub async fn due(app: App, ui: Ui, RawQuery(query): RawQuery) -> Result<Response, Problem> {
    let view = View::of(&format!("/due?{}", query.unwrap_or_default()))?;
    app.read(move |store, settings| Ok(render(&list(store, settings, ui, view)?).into_response())).await
}

/// The orders, and the address of the next page if there is one.
fn one_page(
    store: &mut Store,
    view: &View,
    query: &OrderQuery,
    survey: &Survey,
) -> store::Result<(Vec<QueuedOrder>, Option<String>)> {
    let cursor = view.filter.cursor;
    let after = |seq| view.page_from(Some(seq));
    if view.sort.is_some() {
        let before = cursor.and_then(|rows| usize::try_from(rows).ok()).unwrap_or(0).min(survey.seqs.len());
        let next = Some(before + ROWS_ON_A_PAGE).filter(|next| *next < survey.seqs.len());
        let orders = desk::orders::kept(store, survey.seqs[before..].iter().copied().take(ROWS_ON_A_PAGE))?;
        return Ok((orders, next.map(|rows| after(rows as i64))));
    }
    if view.is_by_due_day {
        let (orders, has_more) = desk::orders::by_due_day(store, query, view.day.zip(cursor))?;
        let last = orders.last().filter(|_| has_more);
        let next = last.and_then(|last| Some(format!("{}&day={}", after(last.seq), last.due()?)));
        return Ok((orders, next));
    }
    let (orders, last) =
        desk::orders::page(store, OrderQuery { before: cursor, newest_first: true, ..query.clone() })?;
    Ok((orders, last.map(after)))
}

fn list(store: &mut Store, settings: &Settings, ui: Ui, view: View) -> Result<ListPage, Problem> {
    let query = view.query(store)?;
    let last_seq = desk::orders::last_seq(store)?;
    let survey = listing::survey(store, &query, view.is_by_due_day, view.sort)?;
    let (orders, next_page) = one_page(store, &view, &query, &survey)?;

    let mut with_that_id = Vec::new();
    let mut refused = Vec::new();
    let mut more_refused = None;
    if query.search.is_some() && view.filter.cursor.is_none() && !view.is_by_due_day {
        if next_page.is_some() {
            let by_id = OrderQuery {
                id: Some(view.filter.q.trim().replace('\0', "")),
                search: None,
                limit: 5,
                ..query.clone()
            };
            with_that_id = desk::orders::list(store, &by_id)?;
        }
        let files = FileQuery {
            outcome: Some(Outcome::Rejected),
            search: query.search.clone(),
            newest_first: true,
            limit: REFUSED_FILES_LISTED,
            ..FileQuery::default()
        };
        (refused, more_refused) = desk::files::page(store, settings, files)?;
    }
    let has_more_refused = more_refused.is_some();

    let buttons = if ui.can_write { buttons_for(&orders, &view, &ui, settings) } else { Vec::new() };
    let halts = desk::halts(store, &settings.plan, &orders)?;
    Ok(ListPage {
        warnings: desk::unknown_names(&query, settings),
        stages: settings.stages.iter().map(|stage| stage.name.clone()).collect(),
        sources: settings.sources.iter().map(|source| source.name.clone()).collect(),
        rows: orders.into_iter().zip(halts).collect(),
        today: Date::today(),
        undated: if view.is_by_due_day { desk::orders::count_undated(store)? } else { 0 },
        survey,
        ui,
        view,
        next_page,
        with_that_id,
        refused,
        has_more_refused,
        buttons,
        last_seq,
    })
}

fn buttons_for(orders: &[QueuedOrder], view: &View, ui: &Ui, settings: &Settings) -> Vec<Button> {
    let actions = orders.iter().flat_map(|order| Action::all_for(&order.progress));
    let mut actions: BTreeSet<_> =
        actions.filter(|action| !matches!(action, Action::Skip | Action::Back)).collect();
    actions.extend(view.filter.untold.then_some(Action::Told));
    let has_several_waits = actions.iter().filter(|action| matches!(action, Action::Approve(_))).count() > 1;
    let mut buttons = Vec::new();
    for action in actions {
        let mut button = action.button(ui, settings);
        match &action {
            Action::Approve(stage) if has_several_waits => button.label += &format!(" ({stage})"),
            Action::EndHold if view.filter.back_orders => button.label = ui.say("release-back-orders"),
            Action::Cancel => button.label = ui.say("cancel-selected"),
            _ => {}
        }
        buttons.push(button);
    }
    if orders.iter().any(|order| packing::waiting_at(order, &settings.plan).is_some()) {
        let question = Some(ui.say("confirm-pack-in-full"));
        buttons.push(Button {
            value: PACK_IN_FULL.into(),
            label: ui.say("pack-in-full"),
            class: "",
            question,
        });
    }
    buttons
}
