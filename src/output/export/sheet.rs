//! Writing rows as CSV and as an Excel workbook.

use std::io;

use rust_decimal::prelude::ToPrimitive;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::columns::{Cell, for_each_row, header};
use super::writer::{Export, Out};
use crate::base::text::defused;
use crate::order::queued::QueuedOrder;

pub struct Csv<'a>(csv::Writer<Out<'a>>);

impl<'a> Csv<'a> {
    pub fn start(out: Out<'a>) -> io::Result<Self> {
        let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out);
        writer.write_record(header()).map_err(io_error)?;
        Ok(Self(writer))
    }
}

/// Keeps the kind of the error, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

impl Export for Csv<'_> {
    fn add(&mut self, order: &QueuedOrder) -> io::Result<()> {
        let written = for_each_row(order, |row| {
            for value in row {
                match value {
                    Cell::Empty => self.0.write_field(""),
                    Cell::Text(text) => self.0.write_field(&*defused(text)),
                    Cell::Number(number) => self.0.write_field(number.to_string()),
                    Cell::Day(day) => self.0.write_field(day.to_string()),
                    Cell::Flag(flag) => self.0.write_field(if *flag { "true" } else { "false" }),
                }?;
            }
            self.0.write_record(None::<&str>)
        });
        written.map_err(io_error)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.0.flush()
    }
}

/// Rows go to temporary files as they come. A full sheet is followed by another.
pub struct Xlsx<'a> {
    out: Out<'a>,
    workbook: Workbook,
    sheets: usize,
    next_row: u32,
    day_format: Format,
}

const ROWS_IN_A_SHEET: u32 = 1 << 20;
const CHARS_IN_A_CELL: usize = 32_767;
/// Excel keeps no more digits of a number; a longer one is written as text, which is exact.
const DIGITS_IN_A_NUMBER: u32 = 15;

impl<'a> Xlsx<'a> {
    pub fn start(out: Out<'a>) -> Self {
        let day_format = Format::new().set_num_format("yyyy-mm-dd");
        Self { out, workbook: Workbook::new(), sheets: 0, next_row: ROWS_IN_A_SHEET, day_format }
    }

    fn add_sheet(&mut self) -> Result<(), XlsxError> {
        (self.sheets, self.next_row) = (self.sheets + 1, 1);
        let sheet = self.workbook.add_worksheet_with_constant_memory()?;
        sheet.set_name(if self.sheets == 1 { "Orders".into() } else { format!("Orders {}", self.sheets) })?;
        sheet.set_freeze_panes(1, 0)?.write_row_with_format(0, 0, header(), &Format::new().set_bold())?;
        for (column, title) in (0..).zip(header()) {
            let is_wide = ["name", "address", "street", "file", "_at", "notes", "description"]
                .iter()
                .any(|end| title.ends_with(end));
            sheet.set_column_width(column, if is_wide { 28 } else { 12 })?;
        }
        Ok(())
    }

    fn add_row(&mut self, row: &[Cell]) -> Result<(), XlsxError> {
        if self.next_row == ROWS_IN_A_SHEET {
            self.add_sheet()?;
        }
        let sheet = self.workbook.worksheet_from_index(self.sheets - 1)?;
        for (column, value) in (0..).zip(row) {
            write_cell(sheet, (self.next_row, column), value, &self.day_format)?;
        }
        self.next_row += 1;
        Ok(())
    }
}

pub(super) fn write_cell(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    value: &Cell,
    day_format: &Format,
) -> Result<(), XlsxError> {
    match value {
        Cell::Empty => return Ok(()),
        Cell::Text(text) if text.len() > CHARS_IN_A_CELL && text.encode_utf16().count() > CHARS_IN_A_CELL => {
            let start: String = text.chars().take(CHARS_IN_A_CELL / 2 - 20).collect();
            sheet.write_string(row, column, start + "… [cut to fit]")
        }
        Cell::Text(text) => sheet.write_string(row, column, &**text),
        Cell::Flag(flag) => sheet.write_boolean(row, column, *flag),
        Cell::Number(number) => match number.to_f64() {
            Some(float) if number.normalize().mantissa().abs() < 10_i128.pow(DIGITS_IN_A_NUMBER) => {
                sheet.write_number(row, column, float)
            }
            _ => sheet.write_string(row, column, number.to_string()),
        },
        Cell::Day(day) => {
            let day = ExcelDateTime::from_ymd(day.year() as u16, day.month() as u8, day.day() as u8)?;
            sheet.write_datetime_with_format(row, column, day, day_format)
        }
    }
    .map(drop)
}

impl Export for Xlsx<'_> {
    fn add(&mut self, order: &QueuedOrder) -> io::Result<()> {
        for_each_row(order, |row| self.add_row(row)).map_err(io::Error::other)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.sheets == 0 {
            self.add_sheet().map_err(io::Error::other)?;
        }
        // The library panics when its writer fails, as a closed pipe does; a file of our own does not close.
        let mut packed = tempfile::tempfile()?;
        self.workbook.save_to_writer(&mut packed).map_err(io::Error::other)?;
        io::Seek::rewind(&mut packed)?;
        io::copy(&mut packed, self.out)?;
        self.out.flush()
    }
}
