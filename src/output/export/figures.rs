//! A report as an Excel workbook, with a sheet for each grouping and a column for each currency.

use std::collections::BTreeSet;

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::columns::Cell;
use super::sheet::write_cell;
use crate::base::calendar::Date;
use crate::base::language::Language;
use crate::order::shipment::figures::{Figures, Grouping};

pub fn workbook(tables: &[(Grouping, Vec<Figures>)], language: &Language) -> Result<Vec<u8>, XlsxError> {
    /// A sender may write anything for a currency, and a sheet has room for 16,384 columns.
    const MOST_CURRENCIES: usize = 16_000;
    let say = |key| language.say(key, &[]);
    let day_format = Format::new().set_num_format("yyyy-mm-dd");
    let mut workbook = Workbook::new();
    for (by, rows) in tables {
        let title = language.word("by", by.as_str());
        let currencies: BTreeSet<_> = rows.iter().flat_map(|row| row.value.0.keys()).collect();
        let currencies: Vec<_> = currencies.into_iter().take(MOST_CURRENCIES).collect();
        let mut header = vec![title.clone(), say("orders"), say("shipped"), say("on-time"), say("in-full")];
        header.extend(
            currencies.iter().map(|currency| format!("{} {currency}", say("value")).trim_end().into()),
        );

        let sheet = workbook.add_worksheet().set_name(title)?;
        sheet.set_freeze_panes(1, 0)?.write_row_with_format(0, 0, header, &Format::new().set_bold())?;
        sheet.set_column_width(0, 32)?.set_column_range_width(1, 8, 14)?;
        for (number, row) in (1..).zip(rows) {
            let day = Date::from_iso(&row.key).filter(|_| *by == Grouping::Day);
            let mut cells = vec![day.map_or(Cell::Text(row.key.as_str().into()), Cell::Day)];
            cells.extend(
                [row.orders, row.shipped, row.on_time, row.in_full].map(|count| Cell::Number(count.into())),
            );
            cells.extend(
                currencies
                    .iter()
                    .map(|currency| row.value.0.get(*currency).map_or(Cell::Empty, |sum| Cell::Number(*sum))),
            );
            for (column, cell) in (0..).zip(&cells) {
                write_cell(sheet, (number, column), cell, &day_format)?;
            }
        }
    }
    workbook.save_to_buffer()
}
