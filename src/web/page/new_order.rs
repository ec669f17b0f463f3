//! Typing in an order, from nothing or from an earlier one. It becomes a file, and takes any file's way.

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Query;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use serde::Deserialize;

use super::order_form::{self, OrderForm};
use super::render::{LINES_SHOWN, MAX_LARGE_FORM_BYTES, Page, filters, render};
use super::ui::Ui;
use crate::base::calendar::Date;
use crate::desk::{self, Desk, new_order};
use crate::order::Order;
use crate::order::amend::patch::patched;
use crate::order::check::finding::Finding;
use crate::order::queued::Seq;
use crate::settings::Settings;
use crate::store::{Outcome, Store};
use crate::web::auth::Caller;
use crate::web::{App, Problem, body};

#[derive(Deserialize)]
pub struct Start {
    /// The order that is ordered again.
    again: Option<Seq>,
}

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "new-order.html")]
struct NewOrderPage {
    ui: Ui,
    /// What the form starts from.
    order: Order,
    form: OrderForm,
    sources: Vec<String>,
    errors: Vec<Finding>,
}

impl NewOrderPage {
    fn new(store: &mut Store, settings: &Settings, ui: Ui, again: Option<Seq>) -> Result<Self, Problem> {
        let earlier = again.map(|seq| desk::orders::get(store, seq)).transpose()?;
        let order = earlier.as_ref().map(|earlier| new_order::again(&earlier.order)).unwrap_or_default();
        let mut form = OrderForm::of(&order);
        form.set("id", Some(new_order::unused_id()));
        form.set("order_date", Some(Date::today()));
        form.set("customer_name", order.customer_name.as_ref());
        form.set("customer_id", order.customer_id.as_ref());
        form.set("source", earlier.map(|earlier| earlier.source));
        let sources = settings.sources.iter().map(|source| source.name.clone()).collect();
        Ok(Self { ui, order, form, sources, errors: Vec::new() })
    }

    fn typed_order(&self) -> Result<Order, Problem> {
        let mut patch = self.form.patch_for(&self.order, |_| None);
        for name in ["order_date", "customer_name"] {
            patch.insert(name.into(), self.form.text(name).into());
        }
        let mut order = patched(&self.order, &patch, &Default::default()).map_err(Problem::bad_request)?;
        [order.id, order.customer_id] =
            ["id", "customer_id"].map(|name| self.form.text(name).map(String::from));
        Ok(order)
    }
}

pub async fn show(app: App, ui: Ui, Query(Start { again }): Query<Start>) -> Page {
    app.read(move |store, settings| Ok(render(&NewOrderPage::new(store, settings, ui, again)?))).await
}

pub async fn submit(
    app: App,
    ui: Ui,
    Extension(Caller { actor, .. }): Extension<Caller>,
    Query(Start { again }): Query<Start>,
    body: Body,
) -> Result<Response, Problem> {
    let form: OrderForm = body::form(body, MAX_LARGE_FORM_BYTES).await?;
    app.write(move |store, settings, printer| {
        let page = NewOrderPage { form, ..NewOrderPage::new(store, settings, ui, again)? };
        let source = page.form.text("source").unwrap_or(&page.sources[0]);
        let submitted = match new_order::take(&mut Desk { store, settings, actor: &actor }, source, &page.typed_order()?)? {
            Ok(submitted) => submitted,
            Err(errors) => return Ok((StatusCode::BAD_REQUEST, render(&NewOrderPage { errors, ..page })).into_response()),
        };
        printer.print_if_room(&submitted.printed);
        let next = match (submitted.receipt.outcome, &submitted.receipt.orders[..]) {
            (Outcome::Accepted, [seq]) => format!("/orders/{seq}"),
            // The file's page says that it had come before, or what it conflicts with.
            _ => format!("/files/{}", submitted.receipt.id),
        };
        Ok(Redirect::to(&next).into_response())
    })
    .await
}
