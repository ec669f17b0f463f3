//! Parsing a mapping file, with errors that point at the line.

use std::ops::Range;
use std::str::FromStr;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::model::{AddressMap, Field, Header, LineMap, Mapping, Origin, Refusal, Way};
use super::path::Path;
use crate::base::calendar::Date;
use crate::base::text::{nearest, quoted};
use crate::document::position;
use crate::order::finding::Finding;

type Item<'a> = &'a Spanned<DeValue<'a>>;
type Parsed<T> = Result<T, Box<Finding>>;

impl FromStr for Mapping {
    /// `LINE:COLUMN: what is wrong`, to follow the file's name.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let document =
            DeTable::parse(text).map_err(|error| mistake(error.span().unwrap_or_default(), error.message()));
        document.and_then(|document| mapping(document.get_ref())).map_err(|mut found| {
            position::locate(text, std::slice::from_mut(&mut found));
            format!("{}:{}: {}", found.line.unwrap_or(1), found.column.unwrap_or(1), found.message)
        })
    }
}

fn mistake(at: Range<usize>, message: impl Into<String>) -> Box<Finding> {
    Finding::error("", message).at(at).into()
}

/// A table all of whose keys are known.
#[derive(Clone)]
struct Table<'a> {
    entries: &'a DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Table<'a> {
    fn new(entries: &'a DeTable<'a>, span: Range<usize>, known: &[&str]) -> Parsed<Self> {
        let Some(key) = entries.keys().find(|key| !known.contains(&key.get_ref().as_ref())) else {
            return Ok(Self { entries, span });
        };
        let advice = match nearest(key.get_ref(), known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("the keys here are {}", known.join(", ")),
        };
        Err(mistake(key.span(), format!("unknown key {}; {advice}", quoted(key.get_ref()))))
    }

    fn of(item: Item<'a>, known: &[&str]) -> Parsed<Self> {
        match item.get_ref() {
            DeValue::Table(entries) => Self::new(entries, item.span(), known),
            _ => Err(mistake(item.span(), "expected a table")),
        }
    }

    fn get(&self, key: &str) -> Option<Item<'a>> {
        self.entries.get(key)
    }

    fn require(&self, key: &str) -> Parsed<Item<'a>> {
        self.get(key).ok_or_else(|| mistake(self.span.clone(), format!("`{key}` is missing")))
    }

    fn field(&self, key: &str, extras: &[&str]) -> Parsed<Field> {
        self.get(key).map_or(Ok(Field::new()), |item| field(item, extras))
    }
}

/// The items of a list, or the item itself if it is none.
fn listed(item: Item) -> Vec<Item> {
    match item.get_ref() {
        DeValue::Array(items) => items.iter().collect(),
        _ => vec![item],
    }
}

fn string(item: Item<'_>) -> Parsed<&str> {
    item.get_ref().as_str().ok_or_else(|| mistake(item.span(), "expected text in quotes"))
}

fn path(item: Item) -> Parsed<Path> {
    string(item)?.parse().map_err(|why: String| mistake(item.span(), why))
}

fn paths(item: Item) -> Parsed<Vec<Path>> {
    listed(item).into_iter().map(path).collect()
}

fn mapping<'a>(document: &'a DeTable<'a>) -> Parsed<Mapping> {
    let top =
        Table::new(document, 0..0, &["name", "syntax", "orders", "refuse", "order", "ship_to", "line"])?;
    let has_own_syntax = match top.get("syntax").map(|item| (item, string(item))) {
        None | Some((_, Ok("locale"))) => false,
        Some((_, Ok("xml"))) => true,
        Some((item, _)) => return Err(mistake(item.span(), "`syntax` is \"xml\" or \"locale\"")),
    };
    let ship_to = top.get("ship_to").map(|item| address(item, None)).transpose()?;
    Ok(Mapping {
        name: string(top.require("name")?)?.into(),
        has_own_syntax,
        orders: paths(top.require("orders")?)?,
        refusals: top.get("refuse").into_iter().flat_map(listed).map(refusal).collect::<Parsed<_>>()?,
        header: header(top.require("order")?)?,
        line: line(top.require("line")?, ship_to.as_ref())?,
        ship_to,
    })
}

fn refusal(item: Item) -> Parsed<Refusal> {
    let table = Table::of(item, &["when", "is"])?;
    Ok(Refusal { when: path(table.require("when")?)?, is: string(table.require("is")?)?.into() })
}

fn header(item: Item) -> Parsed<Header> {
    let keys = ["id", "order_date", "customer_name", "customer_id", "ship_address", "currency", "test"];
    let table = Table::of(item, &keys)?;
    Ok(Header {
        id: table.field("id", &[])?,
        order_date: table.field("order_date", &["pattern"])?,
        customer_name: table.field("customer_name", &[])?,
        customer_id: table.field("customer_id", &[])?,
        ship_address: table.field("ship_address", &[])?,
        currency: table.field("currency", &[])?,
        test: table.get("test").map_or(Ok(Vec::new()), paths)?,
    })
}

fn line(item: Item, header_address: Option<&AddressMap>) -> Parsed<LineMap> {
    const ARITHMETIC: [&str; 2] = ["divide_by", "multiply_by"];
    let keys = ["at", "item_name", "sku", "quantity", "unit", "unit_price", "ship_address", "ship_to"];
    let table = Table::of(item, &keys)?;
    Ok(LineMap {
        at: paths(table.require("at")?)?,
        item_name: table.field("item_name", &[])?,
        sku: table.field("sku", &[])?,
        quantity: table.field("quantity", &ARITHMETIC)?,
        unit: table.field("unit", &[])?,
        unit_price: table.field("unit_price", &ARITHMETIC)?,
        ship_address: table.field("ship_address", &[])?,
        ship_to: table.get("ship_to").map(|item| address(item, header_address)).transpose()?,
    })
}

/// A line's address that has only `at` takes its parts from `inherited`.
fn address(item: Item, inherited: Option<&AddressMap>) -> Parsed<AddressMap> {
    let table = Table::of(item, &["at", "name", "street_lines", "city", "postcode", "region", "country"])?;
    let at = paths(table.require("at")?)?;
    if let Some(inherited) = inherited.filter(|_| table.entries.len() == 1) {
        return Ok(AddressMap { at, ..inherited.clone() });
    }
    let street_lines = table.get("street_lines").into_iter().flat_map(listed);
    Ok(AddressMap {
        at,
        name: table.field("name", &[])?,
        street_lines: street_lines.map(|line| field(line, &[])).collect::<Parsed<_>>()?,
        city: table.field("city", &[])?,
        postcode: table.field("postcode", &[])?,
        region: table.field("region", &[])?,
        country: table.field("country", &[])?,
    })
}

/// `extras` are the keys that this field has beside the usual ones.
fn field(item: Item, extras: &[&str]) -> Parsed<Field> {
    listed(item).into_iter().map(|item| way(item, extras)).collect()
}

fn way(item: Item, extras: &[&str]) -> Parsed<Way> {
    let plain =
        |origin| Way { origin, date_pattern: None, divide_by: Field::new(), multiply_by: Field::new() };
    if !item.get_ref().is_table() {
        return path(item).map(|path| plain(Origin::Path(path)));
    }
    let table = Table::of(item, &[&["path", "value", "join", "with"], extras].concat())?;
    let origin = match ["path", "value", "join", "with"].map(|key| table.get(key)) {
        [Some(item), None, None, None] => Origin::Path(path(item)?),
        [None, Some(item), None, None] => Origin::Constant(string(item)?.into()),
        [None, None, Some(parts), with] => Origin::Join {
            parts: listed(parts).into_iter().map(|part| field(part, &[])).collect::<Parsed<_>>()?,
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
    Ok(Way {
        date_pattern: date_pattern.transpose()?,
        divide_by: table.field("divide_by", &[])?,
        multiply_by: table.field("multiply_by", &[])?,
        ..plain(origin)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_is_pointed_at() {
        for (order, wanted) in [
            ("custmer_name = 'a'", "4:1: unknown key \"custmer_name\"; did you mean `customer_name`?"),
            ("id = 'a[@b=c]'", "4:6: expected a value in quotes before \"c]\""),
            ("id = ['a', 'b[c']", "4:12: expected `]` at the end of the path"),
            ("id = 'last()'", "4:6: there is no function \"last\" here"),
            ("id = 7", "4:6: expected text in quotes"),
            ("id = { path = 'a', value = 'b' }", "4:6: give one of"),
            ("id = { path = 'a', divide_by = 'b' }", "4:20: unknown key \"divide_by\""),
            ("order_date = { path = 'a', pattern = 'dd.MM.yyyy' }", "4:38: a pattern needs"),
            ("id = 'a", "4:8: "),
        ] {
            let text = format!("name = 'x'\norders = '/x'\n[order]\n{order}\n[line]\nat = 'y'");
            let error = text.parse::<Mapping>().unwrap_err();
            assert!(error.starts_with(wanted), "{error}");
        }
    }
}
