//! Where in a table its findings are: by sheet and column in words, and as marked cells.

use std::ops::Range;

use super::cells::Row;
use super::sheets::Sheet;
use crate::base::say::Excerpt;
use crate::document::position;
use crate::order::check::aside::Aside;
use crate::order::check::finding::{Finding, Place};

/// Beyond these, only the rows with a finding are shown.
const ROWS_SHOWN: usize = 200;
const COLUMNS_SHOWN: usize = 200;

pub struct GridRow {
    /// As the spreadsheet numbers it.
    pub number: u32,
    /// Its sheet's name, on the first row that is shown of that.
    pub sheet: Option<String>,
    pub is_header: bool,
    /// Each with whether a finding is about it.
    pub cells: Vec<(String, bool)>,
    /// The indexes of its findings.
    pub findings: Vec<usize>,
}

fn for_each_row(text: &str, sheet: &Sheet, mut each: impl FnMut(&Row)) {
    let (mut row, mut at) = (Row::default(), sheet.at.start);
    while at < sheet.at.end {
        at = sheet.dialect.read_row(&text[..sheet.at.end], at, &mut row);
        each(&row);
    }
}

/// Tells each finding that has no line yet its sheet and its column.
pub fn name_places(text: &str, sheets: &[Sheet], findings: &mut [Finding]) {
    let with_span = findings.iter_mut().filter_map(|finding| match finding.place {
        Place::Text(span) if finding.line.is_none() && span.end > 0 => Some((span.range(), finding)),
        _ => None,
    });
    let mut ahead: Vec<(Range<usize>, &mut Finding)> = with_span.collect();
    ahead.sort_by_key(|(at, _)| std::cmp::Reverse(at.start));
    for sheet in sheets {
        for_each_row(text, sheet, |row| {
            while let Some((at, finding)) = ahead.pop_if(|(at, _)| at.start <= row.at.end) {
                let cell = row.cells.iter().find(|cell| cell.at.start <= at.start && at.end <= cell.at.end);
                let header = sheet.header.as_ref().filter(|header| header.end <= row.at.start);
                let title = cell.zip(header).and_then(|(cell, header)| {
                    header.row.cells.iter().find(|title| title.column == cell.column)
                });
                if let Some(title) = title {
                    finding.add_aside(Aside::InColumn { name: Excerpt::from(&title.text(text)) });
                }
                if let Some(name) = sheet.name {
                    finding.add_aside(Aside::InSheet { name: name.into(), lines_before: sheet.lines_before });
                }
            }
        });
    }
}

/// `findings` have their lines, and are in the order of the text.
pub fn grid(text: &str, sheets: &[Sheet], findings: &[Finding]) -> Vec<GridRow> {
    let line_starts: Vec<_> = position::lines(text).map(|(start, _)| start).collect();
    let offset_of = |finding: &Finding| {
        let start = *line_starts.get(finding.line_in_text()?.checked_sub(1)?)?;
        let mut chars =
            text[start..].char_indices().skip(finding.column? as usize - 1).map(|(offset, _)| start + offset);
        let first = chars.next()?;
        Some(first..chars.nth(finding.length?.saturating_sub(1) as usize).unwrap_or(text.len()))
    };
    let places: Vec<_> = findings.iter().map(offset_of).collect();
    let mut rows = Vec::new();
    for sheet in sheets {
        let (mut name, shown_before) = (sheet.name.map(String::from), rows.len());
        let header = sheet.header.as_ref().map(|header| &header.row);
        for_each_row(text, sheet, |row| {
            let is_here = |index: &usize| {
                places[*index].as_ref().is_some_and(|at| (row.at.start..=row.at.end).contains(&at.start))
            };
            let own: Vec<_> = (0..places.len()).filter(is_here).collect();
            if row.cells.is_empty() || (rows.len() - shown_before >= ROWS_SHOWN && own.is_empty()) {
                return;
            }
            let width = row.width.max(header.map_or(0, |header| header.width)).min(COLUMNS_SHOWN);
            let mut cells = vec![(String::new(), false); width];
            for cell in row.cells.iter().filter(|cell| cell.column < width) {
                let is_in_cell = |at: &Range<usize>| cell.at.start <= at.start && at.end <= cell.at.end;
                cells[cell.column] =
                    (cell.text(text).into(), own.iter().flat_map(|&index| &places[index]).any(is_in_cell));
            }
            rows.push(GridRow {
                number: line_starts.partition_point(|&start| start <= row.at.start) as u32
                    - sheet.lines_before,
                sheet: name.take(),
                is_header: header.is_some_and(|header| header.at == row.at),
                cells,
                findings: own,
            });
        });
    }
    rows
}
