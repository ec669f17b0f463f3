//! A list of orders as its address has it: which orders, in what order, and from where on.

use axum::http::StatusCode;

use super::render::{ROWS_ON_A_PAGE, link};
use crate::base::calendar::Date;
use crate::desk::listing::Column;
use crate::store::{OrderQuery, Store};
use crate::web::Problem;
use crate::web::api::orders::Filter;

#[derive(Clone, Default)]
pub struct View {
    pub is_by_due_day: bool,
    pub filter: Filter,
    /// With the filter's cursor, where a page by due day starts.
    pub day: Option<Date>,
    /// The column, and whether it falls. The filter's cursor then counts the rows before the page.
    pub sort: Option<(Column, bool)>,
    /// How many orders the reader has just acted on.
    pub done: Option<usize>,
}

impl View {
    /// From a path with its query.
    pub fn of(address: &str) -> Result<Self, Problem> {
        let (path, query) = address.split_once('?').unwrap_or((address, ""));
        let unread =
            |error| Problem::new(StatusCode::BAD_REQUEST, format!("the address is not as expected: {error}"));
        let mut pairs: Vec<(String, String)> = serde_urlencoded::from_str(query).map_err(unread)?;
        let mut take =
            |name: &str| pairs.extract_if(.., |(key, _)| key == name).last().map(|(_, value)| value);
        let day = take("day").and_then(|day| Date::from_iso(&day));
        let done = take("done").and_then(|count| count.parse().ok());
        let sort = take("sort").and_then(|sort| {
            let column =
                Column::ALL.into_iter().find(|column| column.as_str() == sort.trim_start_matches('-'))?;
            Some((column, sort.starts_with('-')))
        });
        let filter = serde_urlencoded::from_str(&serde_urlencoded::to_string(pairs).unwrap_or_default())
            .map_err(unread)?;
        Ok(Self { is_by_due_day: path == "/due", filter, day, sort, done })
    }

    pub fn path(&self) -> &'static str {
        if self.is_by_due_day { "/due" } else { "/orders" }
    }

    pub fn first_page(&self) -> String {
        self.page_from(None)
    }

    pub fn page_from(&self, cursor: Option<i64>) -> String {
        let address = link(self.path(), &Filter { cursor, ..self.filter.clone() });
        match self.sort {
            Some((column, is_falling)) => {
                format!("{address}&sort={}{}", if is_falling { "-" } else { "" }, column.as_str())
            }
            None => address,
        }
    }

    /// Where a click on a column's head leads, and how the list is sorted by it now.
    pub fn sorted_by(&self, column: Column) -> (String, Option<&'static str>) {
        let now = self.sort.filter(|(sorted, _)| *sorted == column).map(|(_, is_falling)| is_falling);
        let is_falling = now.map_or(column == Column::Total, |is_falling| !is_falling);
        let address = Self { sort: Some((column, is_falling)), ..self.clone() }.first_page();
        (address, now.map(|is_falling| if is_falling { "descending" } else { "ascending" }))
    }

    /// The filter by which the API gives the same orders.
    pub fn for_api(&self) -> Filter {
        let mut filter = Filter { cursor: None, ..self.filter.clone() };
        if !filter.q.is_empty() {
            filter.search = std::mem::take(&mut filter.q);
        }
        if self.is_by_due_day && filter.deliver_by.is_empty() {
            filter.deliver_by = Date::LAST.to_string();
        }
        filter
    }

    pub fn query(&self, store: &mut Store) -> Result<OrderQuery, Problem> {
        Ok(OrderQuery { limit: ROWS_ON_A_PAGE, ..self.for_api().query(store)? })
    }
}
