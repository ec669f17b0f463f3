//! Orders in the formats that other programs read. Each is written an order at a time.

mod columns;
pub mod figures;
mod sheet;
mod writer;
mod xml;

use std::io;

use serde::{Deserialize, Serialize};

use crate::order::queued::QueuedOrder;
use crate::settings::PayloadFormat;
use writer::{Export, Out};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// One array of orders
    Json,
    /// One order a line
    Jsonl,
    /// One row for each item of each order
    Csv,
    /// The native format, which `check` and `run` read back
    Xml,
    /// An Excel workbook with the rows of csv
    Xlsx,
}

impl Format {
    pub fn start(self, out: Out<'_>) -> io::Result<Box<dyn Export + '_>> {
        Ok(match self {
            Self::Json => Box::new(JsonArray { out, is_empty: true }),
            Self::Jsonl => Box::new(JsonLines(out)),
            Self::Csv => Box::new(sheet::Csv::start(out)?),
            Self::Xml => Box::new(xml::Xml::start(out)?),
            Self::Xlsx => Box::new(sheet::Xlsx::start(out)),
        })
    }

    pub fn extension(self) -> &'static str {
        ["json", "jsonl", "csv", "xml", "xlsx"][self as usize]
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Jsonl => "application/jsonl",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xml => "application/xml",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }
}

/// One order as a file of its own, and the format that names it.
pub fn one_order(order: &QueuedOrder, format: PayloadFormat) -> io::Result<(Vec<u8>, Format)> {
    let (written_as, named_as) = match format {
        PayloadFormat::Json => (Format::Jsonl, Format::Json),
        PayloadFormat::Xml => (Format::Xml, Format::Xml),
        PayloadFormat::Csv => (Format::Csv, Format::Csv),
    };
    let mut bytes = Vec::new();
    let mut export = written_as.start(&mut bytes)?;
    export.add(order)?;
    export.finish().map(|()| (bytes, named_as))
}

struct JsonLines<'a>(Out<'a>);

impl Export for JsonLines<'_> {
    fn add(&mut self, order: &QueuedOrder) -> io::Result<()> {
        super::write_json_line(self.0, order)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.0.flush()
    }
}

struct JsonArray<'a> {
    out: Out<'a>,
    is_empty: bool,
}

impl Export for JsonArray<'_> {
    fn add(&mut self, order: &QueuedOrder) -> io::Result<()> {
        let before = if std::mem::take(&mut self.is_empty) { "[\n" } else { ",\n" };
        write!(self.out, "{before}{}", super::json(order))
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.out.write_all(if self.is_empty { b"[]\n" } else { b"\n]\n" })?;
        self.out.flush()
    }
}

#[cfg(test)]
mod tests;
