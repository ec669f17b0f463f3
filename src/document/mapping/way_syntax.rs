//! Parsing the paths and the values of a mapping.

use super::columns;
use super::model::{Origin, Way, Ways, ways_in_words};
use super::path::Path;
use super::table::{Item, Parsed, Table, entries, listed, mistake, string};
use crate::base::calendar::Date;
use crate::document::syntax::Syntax;
use crate::document::table::layout::name_of;

pub const ARITHMETIC: [&str; 3] = ["divide_by", "multiply_by", "negate"];

#[derive(Clone, Copy)]
pub struct WayParser {
    pub reads: Syntax,
}

impl WayParser {
    pub fn reads_tables(self) -> bool {
        self.reads == Syntax::Table
    }

    pub fn path(self, item: Item) -> Parsed<Path> {
        let path = match string(item)? {
            header if self.reads_tables() => columns::to_column(header),
            written => written.parse().map_err(|why: String| mistake(item.span(), why))?,
        };
        Ok(Path { offset: item.span().start, ..path })
    }

    /// None if the key is absent.
    pub fn paths(self, table: &Table, key: &str) -> Parsed<Vec<Path>> {
        table.get(key).into_iter().flat_map(listed).map(|item| self.path(item)).collect()
    }

    /// A path that selects something if what it stands for is so. A cell says no by a word.
    pub fn sign(self, item: Item) -> Parsed<Path> {
        if !self.reads_tables() {
            return self.path(item);
        }
        let header = string(item)?;
        Ok(columns::to_child(&name_of(header), "[. != ('false', '0', 'no', 'n')]", header))
    }

    /// `extras` are the keys that this field has beside the usual ones.
    pub fn ways(self, item: Item, extras: &[&str]) -> Parsed<Ways> {
        listed(item).into_iter().map(|item| self.way(item, extras)).collect()
    }

    pub fn optional_ways(self, table: &Table, key: &str, extras: &[&str]) -> Parsed<Ways> {
        table.get(key).map_or(Ok(Ways::new()), |item| self.ways(item, extras))
    }

    fn way(self, item: Item, extras: &[&str]) -> Parsed<Way> {
        if !item.get_ref().is_table() {
            return self.path(item).map(|path| plain(Origin::Path(path)));
        }
        let label = if self.reads_tables() { &["label"][..] } else { &[] };
        let keys = [
            &["path", "value", "join", "with", "before", "after", "without", "html", "codes"],
            label,
            extras,
        ];
        let table = Table::of(item, &keys.concat())?;
        let origin = match ["path", "label", "value", "join", "with"].map(|key| table.get(key)) {
            [Some(item), None, None, None, None] => Origin::Path(self.path(item)?),
            [None, Some(item), None, None, None] => {
                Origin::Path(Path { offset: item.span().start, ..columns::to_label(string(item)?) })
            }
            [None, None, Some(item), None, None] => Origin::Constant(string(item)?.into()),
            [None, None, None, Some(parts), with] => Origin::Join {
                parts: listed(parts).into_iter().map(|part| self.ways(part, &[])).collect::<Parsed<_>>()?,
                with: with.map_or(Ok(" "), string)?.into(),
            },
            _ => {
                return Err(mistake(
                    item.span(),
                    "give one of `path`, `value` and `join`; `with` goes with `join`",
                ));
            }
        };
        let date_pattern = table.get("pattern").map(|item| match string(item)? {
            pattern if Date::is_pattern(pattern) => Ok(pattern.to_owned()),
            _ => Err(mistake(item.span(), "a pattern needs a year, a month and a day, as in \"%d/%m/%Y\"")),
        });
        let codes = table.get("codes").map(entries).transpose()?.into_iter().flatten();
        let codes =
            codes.map(|(code, meaning)| Ok((code.get_ref().to_string(), string(meaning)?.to_owned())));
        Ok(Way {
            codes: codes.collect::<Parsed<_>>()?,
            date_pattern: date_pattern.transpose()?,
            before: table.text("before")?,
            after: table.text("after")?,
            without: table.text("without")?,
            is_html: table.flag("html")?.unwrap_or(false),
            divide_by: self.optional_ways(&table, "divide_by", &ARITHMETIC)?,
            multiply_by: self.optional_ways(&table, "multiply_by", &ARITHMETIC)?,
            negates: table.flag("negate")?.unwrap_or(false),
            ..plain(origin)
        })
    }
}

fn plain(origin: Origin) -> Way {
    let written = match &origin {
        Origin::Path(path) => path.written.clone(),
        Origin::Constant(text) => format!("the constant {text:?}"),
        Origin::Join { parts, .. } => parts.iter().map(ways_in_words).collect::<Vec<_>>().join(" + "),
    };
    Way {
        origin,
        written,
        date_pattern: None,
        before: None,
        after: None,
        without: None,
        is_html: false,
        codes: Vec::new(),
        divide_by: Ways::new(),
        multiply_by: Ways::new(),
        negates: false,
    }
}
