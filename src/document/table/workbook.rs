//! An xlsx workbook as text: a line for each row, with tabs between its cells. A number or a day has a space before it.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use crate::document::container::archive::{self, Allowance};
use crate::document::flaw::Flaw;
use crate::document::tree::plain;
use crate::order::check::terms::FileType;

/// Where there are several sheets, each is followed by a line of this and its name.
pub const END_OF_SHEET: char = '\u{c}';
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// For a formula that was saved without its value.
const NOT_WORKED_OUT: &str = "#CALC!";

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

pub fn as_text(bytes: &[u8], most_bytes: u64) -> Result<String, Flaw> {
    archive::measure_zip(bytes, &mut Allowance::new(most_bytes))?;
    let damaged = |error: XlsxError| archive::damaged(FileType::Workbook, &error);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_of_cells = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<_> =
        workbook.sheets_metadata().iter().filter(is_of_cells).map(|sheet| sheet.name.clone()).collect();
    let mut text = String::new();
    // Many sheets may be one and the same part, so what they unpack to says nothing of the time that they take.
    let mut cells_left = most_bytes / 4;
    for name in &names {
        let mut sheet =
            SheetText { most_bytes: most_bytes.saturating_sub(text.len() as u64), ..SheetText::default() };
        if !sheet.read(&mut workbook, name, &mut cells_left).map_err(damaged)? {
            return Err(Allowance::new(most_bytes).exceeded());
        }
        sheet.drop_merged_remarks(&mut workbook, name).map_err(damaged)?;
        text += &sheet.text;
        if names.len() > 1 {
            let _ = writeln!(text, "{END_OF_SHEET}{}", plain(name));
        }
    }
    Ok(text)
}

#[derive(Default)]
struct SheetText {
    text: String,
    most_bytes: u64,
    /// Of the cell that is written next, unless more line ends or tabs come first.
    position: (u32, u32),
    /// The cells of the row in hand, and where its first starts.
    in_row: Vec<((u32, u32), usize)>,
    /// Each cell that is alone in its row, and where it is in the text.
    lone_cells: Vec<((u32, u32), std::ops::Range<usize>)>,
}

impl SheetText {
    /// False if it is too large.
    fn read(&mut self, workbook: &mut Workbook, name: &str, cells_left: &mut u64) -> Result<bool, XlsxError> {
        let mut cells = workbook.worksheet_cells_reader(name)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata()? {
            *cells_left = cells_left.saturating_sub(1);
            if self.text.len() as u64 > self.most_bytes || *cells_left == 0 {
                return Ok(false);
            } else if cell.pos.0 >= MOST_ROWS || cell.pos.1 >= MOST_COLUMNS {
                return Err(XlsxError::Unexpected("a cell lies beyond the sheet"));
            }
            match cell.value {
                DataRef::Empty if cell.formula.is_some() => {
                    self.add(cell.pos, &DataRef::SharedString(NOT_WORKED_OUT))?
                }
                DataRef::Empty | DataRef::SharedString("") => {}
                value => self.add(cell.pos, &value)?,
            }
        }
        self.end_row();
        Ok(true)
    }

    fn add(&mut self, position: (u32, u32), value: &DataRef) -> Result<(), XlsxError> {
        if self.in_row.last().is_some_and(|(last, _)| *last >= position) {
            return Err(XlsxError::Unexpected("its cells are out of order"));
        }
        while self.position.0 < position.0 {
            self.end_row();
        }
        self.text.extend(std::iter::repeat_n('\t', (position.1 - self.position.1) as usize));
        self.position = position;
        self.in_row.push((position, self.text.len()));
        let text = &mut self.text;
        let _ = match value {
            DataRef::Int(number) => write!(text, " {number}"),
            DataRef::Float(number) => write!(text, " {}", as_shown(*number)),
            DataRef::DateTime(instant) if instant.is_datetime() && (1.0..3e6).contains(&instant.as_f64()) => {
                let (year, month, day, ..) = instant.to_ymd_hms_milli();
                write!(text, " {year:04}-{month:02}-{day:02}")
            }
            DataRef::DateTime(other) => write!(text, " {}", other.as_f64()),
            DataRef::DateTimeIso(instant) => write!(text, " {}", plain(instant)),
            DataRef::String(words) | DataRef::DurationIso(words) => text.write_str(&plain(words)),
            DataRef::SharedString(words) => text.write_str(&plain(words)),
            DataRef::Bool(flag) => write!(text, "{flag}"),
            DataRef::Error(error) => write!(text, "{error}"),
            DataRef::Empty => Ok(()),
        };
        Ok(())
    }

    fn end_row(&mut self) {
        if let [(position, start)] = self.in_row[..] {
            self.lone_cells.push((position, start..self.text.len()));
        }
        self.in_row.clear();
        self.text.push('\n');
        self.position = (self.position.0 + 1, 0);
    }

    /// A remark that is merged across the table would be read as an item. Finding merged cells reads the sheet again.
    fn drop_merged_remarks(&mut self, workbook: &mut Workbook, name: &str) -> Result<(), XlsxError> {
        if self.lone_cells.is_empty() {
            return Ok(());
        }
        let merged = workbook.merge_cells_by_sheet_name(name)?;
        let across: foldhash::HashSet<_> =
            merged.iter().filter(|cells| cells.end.1 > cells.start.1).map(|cells| cells.start).collect();
        let (mut kept, mut done) = (String::with_capacity(self.text.len()), 0);
        for (_, remark) in self.lone_cells.iter().filter(|(position, _)| across.contains(position)) {
            kept += &self.text[done..remark.start];
            done = remark.end;
        }
        self.text = kept + &self.text[done..];
        Ok(())
    }
}

/// A spreadsheet shows 15 digits, so that 0.1 + 0.2 is 0.3. A whole number keeps all of its own.
fn as_shown(number: f64) -> f64 {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}
