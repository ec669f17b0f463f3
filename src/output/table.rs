//! Rows of text: ruled and coloured on a terminal, parted by tabs in a pipe.

use std::io::{self, Write};

use comfy_table::{Attribute, Cell, Color, ColumnConstraint, ContentArrangement, Width, presets};

use crate::base::text::printable;

/// A terminal's table is drawn after this many rows, so that a long list needs little memory.
const ROWS_AT_ONCE: usize = 1000;

/// The other columns hold ids, dates and amounts, which are never broken in two.
const WRAPPING: [&str; 3] = ["CUSTOMER", "NAME", "FINDINGS"];
const NARROWEST_WRAPPING: usize = 16;
/// These give way, in this order, where a terminal is too narrow for all.
const DISPENSABLE: [&str; 5] = ["ITEMS", "ORDERS", "SOURCE", "TOTAL", "DATE"];

#[derive(Clone, Copy)]
pub struct Look {
    pub terminal: bool,
    pub colour: bool,
}

pub struct Table<'a, const N: usize> {
    out: &'a mut dyn Write,
    header: [&'static str; N],
    look: Look,
    rows: Vec<[String; N]>,
    has_header: bool,
}

impl<'a, const N: usize> Table<'a, N> {
    pub fn new(out: &'a mut dyn Write, header: [&'static str; N], look: Look) -> Self {
        Self { out, header, look, rows: Vec::new(), has_header: false }
    }

    pub fn add(&mut self, row: [String; N]) -> io::Result<()> {
        self.add_with_note(row, None)
    }

    /// On a terminal the note stands under the row's first text that may wrap.
    pub fn add_with_note(&mut self, row: [String; N], note: Option<String>) -> io::Result<()> {
        let mut row = row.map(|cell| printable(&cell).into_owned());
        let column = self.header.iter().position(|title| WRAPPING.contains(title));
        if let (Some(column), Some(note), true) = (column, note, self.look.terminal) {
            row[column] += &format!("\n({})", printable(&note));
        }
        self.rows.push(row);
        if self.rows.len() == ROWS_AT_ONCE { self.draw() } else { Ok(()) }
    }

    /// Writes the rows that were added since the last time.
    pub fn draw(&mut self) -> io::Result<()> {
        let rows = std::mem::take(&mut self.rows);
        if rows.is_empty() {
            return Ok(());
        } else if !self.look.terminal {
            if !std::mem::replace(&mut self.has_header, true) {
                writeln!(self.out, "{}", self.header.join("\t"))?;
            }
            return rows.iter().try_for_each(|row| writeln!(self.out, "{}", row.join("\t")));
        }
        let mut table = comfy_table::Table::new();
        table.load_style(presets::UTF8_BORDERS_ONLY).set_content_arrangement(ContentArrangement::Dynamic);
        let colour = self.look.colour;
        table.set_header(self.header.map(|title| match colour {
            true => Cell::new(title).add_attribute(Attribute::Bold),
            false => Cell::new(title),
        }));
        for row in rows {
            table.add_row(row.iter().zip(self.header).map(|(text, title)| match hue(text) {
                Some(hue) if colour && matches!(title, "STATE" | "OUTCOME") => Cell::new(text).fg(hue),
                _ => Cell::new(text),
            }));
        }
        fit(&mut table, &self.header);
        writeln!(self.out, "{table}")
    }
}

fn fit(table: &mut comfy_table::Table, header: &[&str]) {
    /// The padding and the border after a column.
    const GAP: usize = 2;
    let widths = table.column_max_content_widths().into_iter().map(usize::from).zip(header);
    let mut needed: Vec<_> = widths
        .map(|(width, title)| {
            GAP + if WRAPPING.contains(title) { width.min(NARROWEST_WRAPPING) } else { width }
        })
        .collect();
    let room = table.width().map_or(usize::MAX, |width| usize::from(width).saturating_sub(1));
    for index in
        DISPENSABLE.iter().filter_map(|dispensable| header.iter().position(|title| title == dispensable))
    {
        if needed.iter().sum::<usize>() > room {
            needed[index] = 0;
        }
    }
    for ((column, title), needed) in table.column_iter_mut().zip(header).zip(needed) {
        column.set_padding((0, 1));
        column.set_constraint(match needed {
            0 => ColumnConstraint::Hidden,
            _ if WRAPPING.contains(title) => ColumnConstraint::LowerBoundary(Width::Fixed(needed as u16 - 1)),
            _ => ColumnConstraint::ContentWidth,
        });
    }
}

fn hue(word: &str) -> Option<Color> {
    match word {
        "accepted" | "done" => Some(Color::DarkGreen),
        "rejected" | "failed" => Some(Color::DarkRed),
        "held" | "duplicate" => Some(Color::DarkYellow),
        "active" => Some(Color::DarkCyan),
        _ => None,
    }
}
