//! Rows of text: ruled and coloured on a terminal, parted by tabs in a pipe.

use std::io::{self, Write};

use comfy_table::{Attribute, Cell, Color, ContentArrangement, presets};

use crate::base::text::printable;

/// A terminal's table is drawn after this many rows, so that a long list needs little memory.
const ROWS_AT_ONCE: usize = 1000;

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
        self.rows.push(row.map(|cell| printable(&cell).into_owned()));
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
        writeln!(self.out, "{table}")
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
