//! How a month went, beside the month before.

use askama::Template;
use axum::extract::Query;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};

use super::render::{Page, ROWS_ON_A_PAGE, filters, link, render};
use super::ui::Ui;
use crate::base::calendar::Date;
use crate::desk::report::for_each_fate;
use crate::order::queued::Seq;
use crate::order::shipment::figures::{Figures, Grouping, Tabulation};
use crate::output::export::{self, Format};
use crate::settings::Settings;
use crate::store::{self, OrderQuery, Store};
use crate::web::{App, Problem};

const MOST_ORDERS_LISTED: usize = 1000;
/// In the units of its drawing.
const PLOT_HEIGHT: usize = 100;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    /// As in 2026-03. Empty for this one.
    month: String,
    /// With `key`, the row whose orders are listed.
    by: Option<Grouping>,
    key: Option<String>,
}

/// By its first day.
#[derive(Clone, Copy, PartialEq)]
struct Month(Date);

impl Month {
    fn of(view: &View) -> Result<Self, Problem> {
        let first = if view.month.is_empty() {
            Some(Date::today())
        } else {
            Date::from_iso(&format!("{}-01", view.month))
        };
        Ok(Self(first.ok_or_else(|| Problem::bad_request("write the month as in 2026-03"))?).plus(0))
    }

    fn plus(self, months: i32) -> Self {
        Self(self.0.month_after(months))
    }

    fn name(self) -> String {
        format!("{}-{:02}", self.0.year(), self.0.month())
    }

    fn query(self) -> OrderQuery {
        let [received_since, received_before] = [0, 1].map(|months| Some(self.plus(months).0.local_start()));
        OrderQuery { received_since, received_before, ..OrderQuery::default() }
    }

    fn link(self, path: &str) -> String {
        link(path, &View { month: self.name(), ..View::default() })
    }

    fn link_to_orders(self, by: Grouping, key: &str) -> String {
        link("/report/orders", &View { month: self.name(), by: Some(by), key: Some(key.into()) })
    }

    /// Its figures in all, and by each grouping.
    fn tabulate(self, store: &mut Store, settings: &Settings) -> store::Result<(Figures, [Tabulation; 3])> {
        let mut all = Tabulation::new(None);
        let mut tables = Grouping::ALL.map(|by| Tabulation::new(Some(by)));
        for_each_fate(store, &settings.plan, self.query(), |_, fate| {
            tables.iter_mut().chain([&mut all]).for_each(|table| table.add(fate));
        })?;
        Ok((all.into_rows().pop().unwrap_or_default(), tables))
    }
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "report.html")]
struct ReportPage {
    ui: Ui,
    month: Month,
    all: Figures,
    all_before: Figures,
    /// For each day of a month, its orders in this one and in the one before.
    days: Vec<(usize, usize)>,
    rankings: [Ranking; 2],
}

struct Ranking {
    by: Grouping,
    /// Each with its figures of the month before.
    rows: Vec<(Figures, Option<Figures>)>,
    left_out: usize,
}

impl Ranking {
    fn new(by: Grouping, now: Tabulation, before: &Tabulation) -> Self {
        let rows = now.into_rows();
        let left_out = rows.len().saturating_sub(ROWS_ON_A_PAGE);
        let with_before = |row: Figures| {
            let before = before.get(&row.key).cloned();
            (row, before)
        };
        Self { by, rows: rows.into_iter().take(ROWS_ON_A_PAGE).map(with_before).collect(), left_out }
    }
}

impl ReportPage {
    fn busiest(&self) -> usize {
        self.days.iter().map(|(now, before)| *now.max(before)).max().unwrap_or(0)
    }

    /// One order among thousands still shows.
    fn height(&self, count: &usize) -> usize {
        (count * PLOT_HEIGHT).div_ceil(self.busiest().max(1))
    }

    /// The days of this month that have orders, each with their count.
    fn busy_days(&self) -> Vec<(Date, usize)> {
        let days = (0..).zip(&self.days).filter(|(_, (count, _))| *count > 0);
        days.map(|(index, (count, _))| (self.month.0.plus_days(index), *count)).collect()
    }
}

pub async fn show(app: App, ui: Ui, Query(view): Query<View>) -> Page {
    let month = Month::of(&view)?;
    app.read(move |store, settings| {
        let (all, [by_day, by_customer, by_sku]) = month.tabulate(store, settings)?;
        let (all_before, [days_before, customers_before, skus_before]) =
            month.plus(-1).tabulate(store, settings)?;
        let orders_on = |table: &Tabulation, month: Month, day: u32| {
            table.get(&format!("{}-{day:02}", month.name())).map_or(0, |row| row.orders)
        };
        let days = (1..=31)
            .map(|day| (orders_on(&by_day, month, day), orders_on(&days_before, month.plus(-1), day)))
            .collect();
        let rankings = [
            Ranking::new(Grouping::Customer, by_customer, &customers_before),
            Ranking::new(Grouping::Sku, by_sku, &skus_before),
        ];
        Ok(render(&ReportPage { ui, month, all, all_before, days, rankings }))
    })
    .await
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "report-orders.html")]
struct OrdersPage {
    ui: Ui,
    month: Month,
    key: String,
    rows: Vec<OrderRow>,
    left_out: usize,
}

struct OrderRow {
    seq: Seq,
    id: Option<String>,
    customer: Option<String>,
    ship_by: Option<Date>,
    /// Of this order alone, and for an item only of that.
    figures: Figures,
}

pub async fn orders(app: App, ui: Ui, Query(view): Query<View>) -> Page {
    let month = Month::of(&view)?;
    app.read(move |store, settings| {
        let mut page =
            OrdersPage { ui, month, key: view.key.unwrap_or_default(), rows: Vec::new(), left_out: 0 };
        for_each_fate(store, &settings.plan, month.query(), |queued, fate| {
            let mut table = Tabulation::new(view.by);
            table.add(fate);
            match table.get(&page.key).cloned() {
                Some(_) if page.rows.len() == MOST_ORDERS_LISTED => page.left_out += 1,
                Some(figures) => page.rows.push(OrderRow {
                    seq: queued.seq,
                    id: queued.order.id.clone(),
                    customer: queued.order.customer_name.clone(),
                    ship_by: queued.order.ship_by(),
                    figures,
                }),
                None => {}
            }
        })?;
        Ok(render(&page))
    })
    .await
}

pub async fn workbook(app: App, ui: Ui, Query(view): Query<View>) -> Result<Response, Problem> {
    let month = Month::of(&view)?;
    app.read(move |store, settings| {
        let (_, tables) = month.tabulate(store, settings)?;
        let tables: Vec<_> = Grouping::ALL.into_iter().zip(tables.map(Tabulation::into_rows)).collect();
        let bytes = export::figures::workbook(&tables, ui.language)
            .map_err(|error| Problem::new(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))?;
        let download = format!("attachment; filename=\"report-{}.xlsx\"", month.name());
        Ok((
            [
                (header::CONTENT_TYPE, Format::Xlsx.media_type().into()),
                (header::CONTENT_DISPOSITION, download),
            ],
            bytes,
        )
            .into_response())
    })
    .await
}
