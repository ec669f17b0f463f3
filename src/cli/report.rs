//! `report`.

use super::args::ReportOptions;
use super::failure::Done;
use super::orders::open_for;
use super::shell::Shell;
use crate::desk;
use crate::order::shipment::figures::{Figures, Grouping};
use crate::output::{self, table::Table};
use crate::store::OrderQuery;

pub fn report(shell: &mut Shell, ReportOptions { by, before, filter }: ReportOptions) -> Done {
    let query = OrderQuery { received_before: before, ..filter.into() };
    let (settings, mut store) = open_for(shell, &query)?;
    let rows = desk::report::rows(&mut store, &settings.plan, query, by)?;
    if shell.json {
        return Ok(rows.iter().try_for_each(|row| output::write_json_line(&mut shell.out, row))?);
    }
    let title = match by {
        Grouping::Day => "DAY",
        Grouping::Customer => "CUSTOMER",
        Grouping::Sku => "SKU",
    };
    let mut table =
        Table::new(&mut shell.out, [title, "COUNT", "VALUE", "SHIPPED", "ON TIME", "IN FULL"], shell.look);
    for Figures { key, orders, value, shipped, on_time, in_full } in rows {
        let amounts: Vec<_> =
            value.0.iter().map(|(currency, sum)| format!("{sum} {currency}").trim_end().to_owned()).collect();
        table.add([
            key,
            orders.to_string(),
            amounts.join(" + "),
            shipped.to_string(),
            on_time.to_string(),
            in_full.to_string(),
        ])?;
    }
    Ok(table.draw()?)
}
