//! The files with a source's tables of places, customers and items.

use encoding_rs::Encoding;

use super::complaint::{Checked, Within};
use super::load::read_text_in;
use super::{schema, table_text};
use crate::order::check::tables::{TableKind, Tables};

pub fn read(source: &schema::Source, encoding: Option<&'static Encoding>) -> Checked<Tables> {
    let mut tables = Tables::default();
    for (kind, path) in TableKind::ALL.into_iter().zip([&source.places, &source.customers, &source.items]) {
        let Some(path) = path else { continue };
        let text = read_text_in(path, encoding).within(kind.as_str())?;
        table_text::parse(&text, kind, &mut tables).within(path.display()).within(kind.as_str())?;
    }
    Ok(tables)
}
