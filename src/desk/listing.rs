//! A list's count and sum, and its order by any column.
//!
//! These need each order, so they are made of a list's first orders alone, and cost the same at any size of queue.

use rust_decimal::Decimal;

use crate::base::calendar::Date;
use crate::base::text::natural_key;
use crate::order::life::State;
use crate::order::money::Sums;
use crate::order::queued::{QueuedOrder, Seq};
use crate::store::{self, OrderQuery, Store, order_lists};

const MOST_SURVEYED: usize = 1000;
/// Each match of words that seldom meet costs a long walk through the index.
const MOST_SURVEYED_OF_SEARCH: usize = 100;
const AT_ONCE: usize = 250;

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Order,
    Customer,
    State,
    ShipBy,
    Total,
    Received,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Text(String),
    State(State, Option<String>),
    Day(Date),
    Number(Decimal),
}

impl Column {
    pub const ALL: [Self; 6] =
        [Self::Order, Self::Customer, Self::State, Self::ShipBy, Self::Total, Self::Received];

    pub fn as_str(self) -> &'static str {
        ["order", "customer", "state", "ship-by", "total", "received"][self as usize]
    }

    fn value_of(self, QueuedOrder { order, progress, received_at, .. }: &QueuedOrder) -> Option<Value> {
        match self {
            Self::Order => order.id.as_deref().map(natural_key).map(Value::Text),
            Self::Customer => order.customer_name.as_deref().map(natural_key).map(Value::Text),
            Self::State => Some(Value::State(progress.state(), progress.stage().map(String::from))),
            Self::ShipBy => order.ship_by().map(Value::Day),
            Self::Total => order.total_as_money().map(Value::Number),
            Self::Received => Some(Value::Number(received_at.0.into())),
        }
    }
}

#[derive(Default)]
pub struct Survey {
    /// Sorted, if that was asked for.
    pub seqs: Vec<Seq>,
    /// Without tests and cancelled orders, and without back orders whose goods are counted already.
    pub sums: Sums,
    /// Whether more orders match than these.
    pub is_cut: bool,
}

/// Of the newest that match, or with `is_by_due_day` of those that are due first. `sort` also says whether it falls.
pub fn survey(
    store: &mut Store,
    query: &OrderQuery,
    is_by_due_day: bool,
    sort: Option<(Column, bool)>,
) -> store::Result<Survey> {
    let query = OrderQuery { limit: AT_ONCE, newest_first: true, ..query.clone() };
    let mut survey = Survey { is_cut: true, ..Survey::default() };
    let most = if query.search.is_some() { MOST_SURVEYED_OF_SEARCH } else { MOST_SURVEYED };
    let mut rows = Vec::new();
    let mut back_orders = Vec::new();
    let mut last: Option<QueuedOrder> = None;
    while survey.is_cut && rows.len() < most {
        let rest = OrderQuery { limit: AT_ONCE.min(most - rows.len()), ..query.clone() };
        let (mut page, has_more) = if is_by_due_day {
            order_lists::by_due_day(store, &rest, last.and_then(|last| Some((last.due()?, last.seq))))?
        } else {
            let (page, next) =
                order_lists::page(store, OrderQuery { before: last.map(|last| last.seq), ..rest })?;
            (page, next.is_some())
        };
        for queued in &page {
            rows.push((sort.and_then(|(column, _)| column.value_of(queued)), queued.seq));
            match queued.progress.back_order_of() {
                _ if queued.order.test || queued.progress.is_cancelled_or_soon() => {}
                Some(previous) => back_orders.push((previous, queued.order.clone())),
                None => survey.sums.add(&queued.order, &queued.order.details),
            }
        }
        survey.is_cut = has_more;
        last = page.pop();
    }
    if let Some((_, is_falling)) = sort {
        // What has no value comes last either way.
        rows.sort_by(|(one, _), (other, _)| {
            one.is_none().cmp(&other.is_none()).then(if is_falling { other.cmp(one) } else { one.cmp(other) })
        });
    }
    survey.seqs = rows.into_iter().map(|(_, seq)| seq).collect();
    for (_, rest) in back_orders.iter().filter(|(previous, _)| !survey.seqs.contains(previous)) {
        survey.sums.add(rest, &rest.details);
    }
    Ok(survey)
}
