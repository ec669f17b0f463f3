//! A source's tables of places, customers and items: their columns, and what makes a row sound.

use std::collections::HashMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::base::language::Language;
use crate::base::text::{collapse, is_rounded_number};
use crate::order::Address;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum TableKind {
    /// Addresses, by their codes
    Places,
    /// Buyers, by their ids
    Customers,
    /// Your SKUs, by a buyer's number or a GTIN
    Items,
}

impl TableKind {
    pub const ALL: [Self; 3] = [Self::Places, Self::Customers, Self::Items];

    pub fn as_str(self) -> &'static str {
        ["places", "customers", "items"][self as usize]
    }

    /// The key is first. Rows are stored in this order, so columns may only be added at the end.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Places => {
                &["code", "name", "street", "city", "postcode", "region", "country", "customer_id"]
            }
            Self::Customers => &["id", "name", "street", "city", "postcode", "region", "country"],
            Self::Items => &["code", "sku", "customer_id", "factor", "unit", "bin"],
        }
    }

    /// How many of the first columns a file is expected to have.
    pub fn usual_columns(self) -> usize {
        if self == Self::Items { 2 } else { 7 }
    }
}

/// Why a row is refused.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowFault {
    Empty(&'static str),
    ControlCharacter(&'static str),
    Rounded(&'static str),
    BadFactor,
    NoAddress,
    NoNameOrAddress,
}

impl RowFault {
    pub fn say(self, language: &Language) -> String {
        let (key, column) = match self {
            Self::Empty(column) => ("row-empty", column),
            Self::ControlCharacter(column) => ("row-control-character", column),
            Self::Rounded(column) => ("row-rounded", column),
            Self::BadFactor => ("row-bad-factor", "factor"),
            Self::NoAddress => ("row-no-address", "street"),
            Self::NoNameOrAddress => ("row-no-name-or-address", "name"),
        };
        language.say(key, &[("it", column)])
    }
}

/// A row that is sound.
#[derive(Clone, Debug, PartialEq)]
pub struct TableRow {
    pub kind: TableKind,
    /// One for each of the kind's columns.
    cells: Vec<String>,
}

impl TableRow {
    pub fn new<'c>(kind: TableKind, cells: impl IntoIterator<Item = &'c str>) -> Result<Self, RowFault> {
        let cells = cells.into_iter().chain(std::iter::repeat("")).take(kind.columns().len());
        let row = Self { kind, cells: cells.map(|cell| collapse(cell).into_owned()).collect() };
        for (column, cell) in row.named_cells() {
            // No order that holds one could be exported as XML.
            if cell.contains(|c| c < ' ') {
                return Err(RowFault::ControlCharacter(column));
            } else if is_rounded_number(cell) {
                return Err(RowFault::Rounded(column));
            }
        }
        let has_address = ["street", "city", "postcode"].iter().any(|column| !row.cell(column).is_empty());
        match kind {
            _ if row.cells[0].is_empty() => Err(RowFault::Empty(kind.columns()[0])),
            TableKind::Places if !has_address => Err(RowFault::NoAddress),
            TableKind::Customers if !has_address && row.cell("name").is_empty() => {
                Err(RowFault::NoNameOrAddress)
            }
            TableKind::Items if row.cell("sku").is_empty() => Err(RowFault::Empty("sku")),
            TableKind::Items if !row.cell("factor").is_empty() && row.factor().is_none() => {
                Err(RowFault::BadFactor)
            }
            _ => Ok(row),
        }
    }

    pub fn named_cells(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.kind.columns().iter().copied().zip(self.cells.iter().map(String::as_str))
    }

    pub fn cell(&self, wanted: &str) -> &str {
        self.named_cells().find(|(column, _)| *column == wanted).map_or("", |(_, cell)| cell)
    }

    pub fn code(&self) -> &str {
        &self.cells[0]
    }

    pub fn key(&self) -> String {
        key(self.code(), self.cell("customer_id"))
    }

    fn given(&self, column: &str) -> Option<String> {
        Some(self.cell(column)).filter(|cell| !cell.is_empty()).map(String::from)
    }

    /// Three digits after a mark could be a thousand, so only a point is taken for one, and never before just those.
    fn factor(&self) -> Option<Decimal> {
        let text = self.cell("factor");
        let is_doubtful = text.split_once('.').is_some_and(|(whole, part)| part.len() == 3 && whole != "0");
        text.parse().ok().filter(|factor| *factor > Decimal::ZERO && !is_doubtful)
    }

    pub fn address(&self) -> Address {
        let [name, street, city, postcode, region, country] =
            ["name", "street", "city", "postcode", "region", "country"].map(|column| self.given(column));
        Address {
            name,
            street: street.into_iter().collect(),
            city,
            postcode,
            region,
            country,
            ..Address::default()
        }
    }

    /// How many of ours one of theirs is, and our unit.
    pub fn conversion(&self) -> Option<(Decimal, Option<String>)> {
        let unit = self.given("unit");
        Some((self.factor().or(unit.as_ref().map(|_| Decimal::ONE))?, unit))
    }
}

/// Codes and buyers match in any letter case. No cell holds a tab.
pub fn key(code: &str, customer_id: &str) -> String {
    if customer_id.is_empty() { code.to_lowercase() } else { format!("{code}\t{customer_id}").to_lowercase() }
}

/// The rows of each kind, by their keys.
#[derive(Default)]
pub struct Tables([HashMap<String, TableRow, foldhash::fast::RandomState>; 3]);

impl Tables {
    pub fn get(&self, kind: TableKind, key: &str) -> Option<&TableRow> {
        self.0[kind as usize].get(key)
    }

    pub fn rows(&self, kind: TableKind) -> impl ExactSizeIterator<Item = &TableRow> {
        self.0[kind as usize].values()
    }

    /// Returns the row whose place it has taken.
    pub fn insert(&mut self, row: TableRow) -> Option<TableRow> {
        self.0[row.kind as usize].insert(row.key(), row)
    }

    pub fn remove(&mut self, kind: TableKind, key: &str) {
        self.0[kind as usize].remove(key);
    }
}
