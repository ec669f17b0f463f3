//! The rows below a header as orders. Each order becomes a tree of its own, so that a long table takes little memory.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::cells::{self, Cell, Dialect, Row};
use super::layout::{Layout, ORDER, ROW, Uses, label_node, name_of};
use super::sheets::{Header, Sheet};
use super::sums::{self, Sums};
use crate::base::say::Excerpt;
use crate::base::text::is_rounded_number;
use crate::document::flaw::Flaw;
use crate::document::name::is_secret_name;
use crate::document::tree::{Content, Tree, TreeBuilder};
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

const GOODS: Uses = Uses::ITEM.and(Uses::QUANTITY);
const PLACES: [Uses; 2] = [Uses::ADDRESS, Uses::DELIVERY];
/// How many orders of one id are told apart by their buyers. Any more are refused as being in the file twice.
const MOST_BUYERS_OF_AN_ID: usize = 64;
/// What a spreadsheet shows where it has no value.
const NO_VALUES: [&str; 9] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

#[derive(Clone, Default)]
struct Column {
    /// Among the names.
    name: Range<usize>,
    uses: Uses,
    is_secret: bool,
}

pub struct Table<'t> {
    text: &'t str,
    dialect: Dialect,
    header: &'t Header,
    names: String,
    /// As wide as the header.
    columns: Vec<Column>,
    /// What stands after each label, with its name.
    labelled: Vec<(Range<usize>, Cell)>,
}

/// One order's rows, and what is wrong with them.
pub struct Piece<'t> {
    pub tree: Tree<'t>,
    /// Cells that have no value. They do not matter in an order that is skipped.
    pub spoilt: Vec<Finding>,
    /// Rows whose cells may not be under their headers.
    pub shifted: Vec<Finding>,
}

/// An order while its rows are gathered.
struct Group {
    /// Where its first row that names a buyer starts.
    buyers_row: Option<u32>,
    earlier_with_id: Option<u32>,
}

impl<'t> Table<'t> {
    pub fn new(text: &'t str, sheet: &Sheet, header: &'t Header, layout: &Layout) -> Self {
        let text = &text[..sheet.at.end];
        let columns = vec![Column::default(); header.row.width];
        let names = format!("{ORDER}{ROW}");
        let mut table = Self { text, dialect: sheet.dialect, header, names, columns, labelled: Vec::new() };
        for cell in &header.row.cells {
            let name = name_of(&cell.text(text));
            let uses = layout.columns.get(&name).copied().unwrap_or_default();
            table.columns[cell.column] =
                Column { name: table.add_name(&name), uses, is_secret: is_secret_name(&name) };
        }
        table.find_labels(sheet.at.start, &layout.labels);
        table
    }

    fn add_name(&mut self, name: &str) -> Range<usize> {
        self.names += name;
        self.names.len() - name.len()..self.names.len()
    }

    fn find_labels(&mut self, mut at: usize, labels: &[String]) {
        let mut row = Row::default();
        while at < self.header.row.at.start && !labels.is_empty() {
            at = self.dialect.read_row(self.text, at, &mut row);
            for (label, value) in row.cells.iter().zip(row.cells.iter().skip(1)) {
                let [name, next] = [label, value].map(|cell| name_of(&cell.text(self.text)));
                // A label may be merged over several cells, and one without a value is followed by the next.
                if labels.contains(&name) && !labels.contains(&next) {
                    let name = self.add_name(&label_node(&name));
                    self.labelled.push((name, value.clone()));
                }
            }
        }
    }

    pub fn has_column(&self, name: &str) -> bool {
        self.columns.iter().any(|column| self.names[column.name.clone()] == *name)
    }

    fn uses(&self, cell: &Cell) -> Uses {
        self.columns.get(cell.column).map(|column| column.uses).unwrap_or_default()
    }

    fn cells_for<'r>(&self, row: &'r Row, uses: Uses) -> impl Iterator<Item = &'r Cell> {
        row.cells.iter().filter(move |cell| self.uses(cell).has_any(uses))
    }

    fn is_line(&self, row: &Row) -> bool {
        self.cells_for(row, GOODS).next().is_some()
    }

    fn is_same(&self, one: &Cell, other: &Cell) -> bool {
        self.text[one.at.clone()] == self.text[other.at.clone()]
            || one.text(self.text) == other.text(self.text)
    }

    /// The start of each row that says anything of an order, after the number of that order. They are sorted.
    pub fn rows_by_order(&self) -> Result<Vec<(u32, u32)>, Flaw> {
        let has_keys = self.columns.iter().any(|column| column.uses.has_any(Uses::KEY));
        let parts_orders = if has_keys { Uses::KEY } else { Uses::ID };
        let mut latest_with_id = HashMap::<Cow<str>, u32>::default();
        let (mut groups, mut rows) = (Vec::<Group>::new(), Vec::<(u32, u32)>::new());
        let (mut row, mut buyers_row) = (Row::default(), Row::default());
        let (mut at, mut has_short_rows) = (self.header.end, false);
        let mut sums = Sums::default();
        while at < self.text.len() {
            let start = at as u32;
            at = self.dialect.read_row(self.text, at, &mut row);
            self.check_end(&row, has_short_rows)?;
            let id = self.cells_for(&row, parts_orders).next().map(|cell| cell.text(self.text));
            let names_buyer = self.cells_for(&row, Uses::BUYER).next().is_some();
            // Tables that were joined repeat their header.
            let is_header = self.text[row.at.clone()] == self.text[self.header.row.at.clone()];
            if !names_buyer && self.has_title_of_sums(&row) {
                self.check_sum(&row, &rows, &mut sums)?;
                continue;
            }
            // A last row of sums may have any other word in place of an id, if it names no one and nothing.
            let is_sum = id.as_ref().is_some_and(|id| {
                !id.contains(|c: char| c.is_ascii_digit()) && !latest_with_id.contains_key(id)
            }) && !names_buyer
                && self.cells_for(&row, Uses::ITEM).next().is_none()
                && self.text[at..].trim_start().is_empty();
            if is_header || is_sum || !(self.is_line(&row) || (id.is_some() && names_buyer)) {
                continue;
            }
            has_short_rows |= row.width < self.columns.len();
            let latest = match &id {
                Some(id) => latest_with_id.get(id).copied(),
                None => rows.last().map(|(above, _)| *above),
            };
            let with_id = std::iter::successors(latest, |&group| groups[group as usize].earlier_with_id);
            let own = with_id.take(if id.is_some() { MOST_BUYERS_OF_AN_ID } else { 1 }).find(|&group| {
                let Some(start) = groups[group as usize].buyers_row.filter(|_| names_buyer) else {
                    return true;
                };
                if buyers_row.at.start != start as usize {
                    self.dialect.read_row(self.text, start as usize, &mut buyers_row);
                }
                !self.names_other_buyer(&row, &buyers_row)
            });
            let own = own.unwrap_or_else(|| {
                let earlier_with_id = id.and_then(|id| latest_with_id.insert(id, groups.len() as u32));
                groups.push(Group { buyers_row: None, earlier_with_id });
                groups.len() as u32 - 1
            });
            if names_buyer {
                groups[own as usize].buyers_row.get_or_insert(start);
            }
            rows.push((own, start));
        }
        rows.sort_unstable();
        Ok(rows)
    }

    /// In the place of its only item, or if it has none, of its id.
    fn has_title_of_sums(&self, row: &Row) -> bool {
        let mut items = self.cells_for(row, Uses::ITEM);
        let title = items.next().or_else(|| self.cells_for(row, Uses::ID).next());
        title.is_some_and(|title| sums::is_title(&self.text[title.at.clone()])) && items.next().is_none()
    }

    /// If it does not add up, it may be a line after all, or rows may be missing.
    fn check_sum(&self, row: &Row, rows_above: &[(u32, u32)], sums: &mut Sums) -> Result<(), Flaw> {
        let Some(stated) = self.cells_for(row, Uses::QUANTITY).next() else { return Ok(()) };
        let mut above = Row::default();
        for &(order, start) in &rows_above[sums.rows..] {
            self.dialect.read_row(self.text, start as usize, &mut above);
            let quantity = self.cells_for(&above, Uses::QUANTITY).next();
            sums.add(order, quantity.map(|cell| &self.text[cell.at.clone()]));
        }
        let text = &self.text[stated.at.clone()];
        if sums.close(text) {
            return Ok(());
        }
        Err(Flaw::malformed(
            stated.at.clone(),
            FindingKind::SumDiffers { text: text.into() },
            Remedy::CorrectSum,
        ))
    }

    fn names_other_buyer(&self, row: &Row, earlier: &Row) -> bool {
        self.cells_for(row, Uses::BUYER).any(|cell| {
            let above = earlier.cells.iter().find(|above| above.column == cell.column);
            let lowered = |cell: &Cell| cell.text(self.text).to_lowercase();
            above.is_some_and(|above| !self.is_same(above, cell) && lowered(above) != lowered(cell))
        })
    }

    /// A last row that lacks its line end is cut short if it alone lacks cells too.
    fn check_end(&self, row: &Row, has_short_rows: bool) -> Result<(), Flaw> {
        if let Some(quote) = row.open_quote {
            return Err(Flaw::unfinished(quote..quote + 1, FindingKind::OpenQuote));
        }
        let is_short = row.width < self.columns.len() && !has_short_rows;
        if row.at.end == self.text.len() && is_short && (self.is_line(row) || row.width > 2) {
            return Err(Flaw::unfinished(row.at.clone(), FindingKind::EndsInRow));
        }
        Ok(())
    }

    /// Whether any cell, read or not, has a decimal comma.
    pub fn decimal_comma(&self) -> Option<Excerpt> {
        let (mut row, mut at) = (Row::default(), self.header.end);
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        while at < self.text.len() {
            at = self.dialect.read_row(self.text, at, &mut row);
            let mut texts = row.cells.iter().map(|cell| &self.text[cell.at.clone()]);
            let has_comma = |text: &&str| {
                text.split_once(',')
                    .is_some_and(|(whole, part)| is_digits(whole) && is_digits(part) && part.len() < 3)
            };
            if let Some(found) = texts.find(has_comma) {
                return Some(found.into());
            }
        }
        None
    }

    /// The order's node has the labelled cells, and each value that its rows give for the order. A row's node has
    /// the line's cells, and with `keeps_unread` those that nothing reads.
    pub fn piece(&self, starts: &[(u32, u32)], keeps_unread: bool) -> Piece<'_> {
        let (mut first, mut row) = (Row::default(), Row::default());
        self.dialect.read_row(self.text, starts[0].1 as usize, &mut first);
        let expected = 2 + self.labelled.len() + (first.cells.len() + 1) * starts.len();
        let mut tree = TreeBuilder::new(self.text, Some(&self.names), expected, cells::decode);
        let (mut spoilt, mut shifted) = (Vec::new(), Vec::new());
        tree.open(0..ORDER.len(), Content::Group, first.at.start);
        for (name, cell) in &self.labelled {
            spoilt.extend(self.fault_of_cell(cell));
            tree.add(name.clone(), cell.kind, cell.at.clone());
        }
        for cell in self.cells_for(&first, Uses::ORDER.and(Uses::ADDRESS).and(Uses::DELIVERY)) {
            self.add(&mut tree, cell);
        }
        for (index, (_, start)) in starts.iter().enumerate() {
            let row = if index == 0 {
                &first
            } else {
                self.dialect.read_row(self.text, *start as usize, &mut row);
                &row
            };
            shifted.extend(self.fault_of_row(row));
            let read = row.cells.iter().filter(|cell| self.uses(cell) != Uses::default());
            spoilt.extend(read.filter_map(|cell| self.fault_of_cell(cell)));
            self.add_row(&mut tree, row, &first, keeps_unread);
        }
        tree.close(first.at.end);
        Piece { tree: tree.finish(), spoilt, shifted }
    }

    fn add_row(&self, tree: &mut TreeBuilder, row: &Row, first: &Row, keeps_unread: bool) {
        let is_news = |cell: &Cell| {
            let above = first.cells.binary_search_by_key(&cell.column, |above| above.column);
            !above.is_ok_and(|index| self.is_same(&first.cells[index], cell))
        };
        let mut of_line = Uses::LINE;
        if row.at != first.at {
            for cell in self.cells_for(row, Uses::ORDER).filter(|cell| is_news(cell)) {
                self.add(tree, cell);
            }
            for place in PLACES.into_iter().filter(|&place| self.cells_for(row, place).any(is_news)) {
                of_line = of_line.and(place);
            }
        }
        if !self.is_line(row) {
            return;
        }
        tree.open(ORDER.len()..ORDER.len() + ROW.len(), Content::Group, row.at.start);
        for cell in &row.cells {
            let uses = self.uses(cell);
            if uses.has_any(of_line) || (keeps_unread && uses == Uses::default()) {
                self.add(tree, cell);
            }
        }
        tree.close(row.at.end);
    }

    fn add(&self, tree: &mut TreeBuilder, cell: &Cell) {
        let Some(column) = self.columns.get(cell.column) else { return };
        tree.add(column.name.clone(), cell.kind, cell.at.clone());
        if column.is_secret {
            tree.make_last_secret();
        }
    }

    fn fault_of_cell(&self, cell: &Cell) -> Option<Finding> {
        let text = &self.text[cell.at.clone()];
        let (kind, remedy) = if text.starts_with('#') && NO_VALUES.contains(&text) {
            (FindingKind::CellWithoutValue { text: text.into() }, Remedy::WorkOutFormula)
        } else if is_rounded_number(text) {
            (FindingKind::RoundedCell { text: text.into() }, Remedy::FormatAsText)
        } else {
            return None;
        };
        Some(Finding::error_of(kind).at(cell.at.clone()).with([remedy]))
    }

    fn fault_of_row(&self, row: &Row) -> Option<Finding> {
        // In a workbook, a remark beside the table shifts nothing.
        if self.dialect.quoting == cells::Quoting::Workbook {
            return None;
        }
        let width = self.columns.len();
        if let Some(beyond) = row.cells.last().filter(|last| last.column >= width) {
            let finding = Finding::error_of(FindingKind::TooManyCells { cells: row.width, width });
            return Some(finding.at(beyond.at.clone()).with([Remedy::QuoteCell]));
        }
        let holds_a_row = |cell: &&Cell| {
            let inside = &self.text.as_bytes()[cell.at.clone()];
            let count = || memchr::memchr_iter(self.dialect.delimiter, inside).count();
            cell.at.len() >= width && inside.contains(&b'\n') && count() + 1 >= width.max(3)
        };
        let swollen = row.cells.iter().find(holds_a_row)?;
        Some(Finding::error_of(FindingKind::QuoteRunsOn).at(swollen.at.clone()).with([Remedy::QuoteCell]))
    }
}
