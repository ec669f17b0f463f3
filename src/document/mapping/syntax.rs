//! Parsing a mapping file. Its keys are the model's fields, and the few that say where records lie.

use std::str::FromStr;

use toml::de::DeTable;

use super::model::{
    ChangeMap, FieldMap, LineMap, Mapping, NoOrderSign, Origin, Property, RecordMap, SplitMap, Way, Ways,
    ways_in_words,
};
use super::table::{Item, Parsed, Table, entries, listed, mistake, path, paths, string, wording};
use crate::base::calendar::Date;
use crate::document::position;
use crate::document::shorthand::Shorthand;
use crate::order::change::Means;
use crate::order::schema::record::{Declared, Field, Kind, Role, Schema};
use crate::order::{Address, Order, OrderDetail};

const ARITHMETIC: [&str; 3] = ["divide_by", "multiply_by", "negate"];

impl FromStr for Mapping {
    /// `LINE:COLUMN: what is wrong`, to follow the file's name.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut mapping = parse(text)?;
        for change in mapping.changes.iter_mut().filter(|change| !change.names.is_empty()) {
            change.renamed = Some(parse(&with_names(text, &change.names))?.into());
        }
        Ok(mapping)
    }
}

fn parse(text: &str) -> Result<Mapping, String> {
    let document =
        DeTable::parse(text).map_err(|error| mistake(error.span().unwrap_or_default(), error.message()));
    document.and_then(|document| mapping(document.get_ref())).map_err(|mut found| {
        position::locate(text, std::slice::from_mut(&mut found));
        format!("{}:{}: {}", found.line.unwrap_or(1), found.column.unwrap_or(1), found.message)
    })
}

/// Replaces the names that a slash follows, which only those in paths are.
fn with_names(text: &str, names: &[(String, String)]) -> String {
    let rename = |piece: &str| {
        let step = piece.strip_suffix('/')?;
        let start = step.trim_end_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
        let (_, other) = names.iter().find(|(name, _)| *name == step[start.len()..])?;
        Some(format!("{start}{other}/"))
    };
    text.split_inclusive('/').map(|piece| rename(piece).unwrap_or(piece.into())).collect()
}

fn change(item: Item) -> Parsed<ChangeMap> {
    let keys = ["at", "means", "order_id", "renames", "sequence", "added", "removed", "kept", "ask", "names"];
    let table = Table::of(item, &keys)?;
    let means = table.require("means")?;
    let means = match string(means)? {
        "whole" => Means::Whole,
        "merge" => Means::Merge,
        "difference" => Means::Difference,
        "cancellation" => Means::Cancellation,
        _ => {
            return Err(mistake(
                means.span(),
                "`means` is \"whole\", \"merge\", \"difference\" or \"cancellation\"",
            ));
        }
    };
    let names = table.get("names").map(entries).transpose()?.into_iter().flatten();
    let names = names.map(|(name, other)| Ok((name.get_ref().to_string(), string(other)?.to_owned())));
    Ok(ChangeMap {
        at: paths(table.require("at")?)?,
        means,
        order_id: optional_ways(&table, "order_id", &[])?,
        renames: table.flag("renames")?.unwrap_or(false),
        sequence: optional_ways(&table, "sequence", &[])?,
        added: table.paths("added")?,
        removed: table.paths("removed")?,
        kept: table.paths("kept")?,
        ask: table.get("ask").map(wording).transpose()?,
        names: names.collect::<Parsed<_>>()?,
        renamed: None,
    })
}

fn mapping<'a>(document: &'a DeTable<'a>) -> Parsed<Mapping> {
    let keys = [
        "name",
        "syntax",
        "check_totals",
        "tests_apart",
        "orders",
        "refuse",
        "change",
        "order",
        "ship_to",
        "buyer_address",
        "line",
    ];
    let top = Table::new(document, 0..0, &keys)?;
    let has_own_syntax = match top.get("syntax").map(|item| (item, string(item))) {
        None | Some((_, Ok("locale"))) => false,
        Some((_, Ok("xml"))) => true,
        Some((item, _)) => return Err(mistake(item.span(), "`syntax` is \"xml\" or \"locale\"")),
    };
    let ship_to = top
        .get("ship_to")
        .map(|item| Parser { ship_to: None }.record(item, Address::declaration()))
        .transpose()?;
    let parser = Parser { ship_to: ship_to.as_ref() };
    let name = string(top.require("name")?)?.into();
    let orders = paths(top.require("orders")?)?;
    let refusals = top.get("refuse").into_iter().flat_map(listed).map(refusal).collect::<Parsed<_>>()?;
    let order = Table::of(top.require("order")?, &keys_of(Order::declaration(), &["currencies"]))?;
    let mut header = parser.fields(&order, Order::declaration())?;
    if let Some((index, map)) =
        header.schema.index_of("ship_to").zip(ship_to.clone()).filter(|(index, _)| !header.has(*index))
    {
        header.fields.insert(
            header.fields.partition_point(|(earlier, _)| *earlier < index),
            (index, FieldMap::Record(map)),
        );
    }
    Ok(Mapping {
        name,
        is_own: true,
        has_own_syntax,
        has_sure_totals: top.flag("check_totals")?.unwrap_or(true),
        has_tests: top.flag("tests_apart")?.unwrap_or(true),
        orders,
        refusals,
        changes: top.get("change").into_iter().flat_map(listed).map(change).collect::<Parsed<_>>()?,
        header,
        currencies: order.paths("currencies")?,
        buyers_address: top
            .get("buyer_address")
            .map(|item| parser.record(item, Address::declaration()))
            .transpose()?,
        line: parser.line(top.require("line")?)?,
    })
}

fn refusal(item: Item) -> Parsed<NoOrderSign> {
    let table = Table::of(item, &["when", "is"])?;
    Ok(NoOrderSign { when: path(table.require("when")?)?, is: wording(table.require("is")?)? })
}

/// `None` for a field that no mapping sets.
fn key_of(field: &Field) -> Option<&'static str> {
    match field.role {
        Role::Lines | Role::Parts | Role::Warnings | Role::Hidden => None,
        _ if field.name == "street" => Some("street_lines"),
        _ => Some(field.name),
    }
}

fn keys_of(schema: &Schema, others: &[&'static str]) -> Vec<&'static str> {
    let properties =
        schema.fields.iter().any(|field| matches!(field.kind, Kind::Extra)).then_some("properties");
    let fields = schema.fields.iter().filter_map(key_of);
    fields
        .chain(Shorthand::of(schema).map(Shorthand::key))
        .chain(properties)
        .chain(others.iter().copied())
        .collect()
}

struct Parser<'m> {
    /// What other addresses may take their parts from.
    ship_to: Option<&'m RecordMap>,
}

impl Parser<'_> {
    fn line(&self, item: Item) -> Parsed<LineMap> {
        let schema = OrderDetail::declaration();
        let table = Table::of(
            item,
            &keys_of(schema, &["at", "currencies", "price_unit", "parent", "parts", "split"]),
        )?;
        table.require("at")?;
        Ok(LineMap {
            fields: self.fields(&table, schema)?,
            currencies: table.paths("currencies")?,
            price_unit: optional_ways(&table, "price_unit", &[])?,
            parent: optional_ways(&table, "parent", &[])?,
            parts: table.paths("parts")?,
            split: table.get("split").map(|item| self.split(item)).transpose()?,
        })
    }

    fn split(&self, item: Item) -> Parsed<SplitMap> {
        let keys = ["at", "quantity", "forecast", "ship_address", "ship_to", "delivery", "delivery_date"];
        let table = Table::of(item, &keys)?;
        table.require("at")?;
        let mut fields = self.fields(&table, OrderDetail::declaration())?;
        fields.fields.retain(|(index, _)| fields.schema.fields[*index].role != Role::Quantity);
        Ok(SplitMap {
            fields,
            quantity: ways(table.require("quantity")?, &ARITHMETIC)?,
            forecast: table.paths("forecast")?,
        })
    }

    /// An address that has only `at`, or says that it is `like` the order's, takes the parts that it lacks from there.
    fn record(&self, item: Item, schema: &'static Schema) -> Parsed<RecordMap> {
        let is_address = schema.is::<Address>();
        let table = Table::of(item, &keys_of(schema, if is_address { &["at", "like"] } else { &["at"] }))?;
        let mut map = self.fields(&table, schema)?;
        if !is_address {
            return Ok(map);
        }
        table.require("at")?;
        let model = match (table.get("like"), self.ship_to) {
            (Some(like), Some(ship_to)) if string(like)? == "ship_to" => Some(ship_to),
            (Some(like), _) => {
                return Err(mistake(
                    like.span(),
                    "an address can be `like = \"ship_to\"`, if there is a [ship_to]",
                ));
            }
            (None, ship_to) => ship_to.filter(|_| table.entries.len() == 1),
        };
        let inherited: Vec<_> = model
            .iter()
            .flat_map(|model| &model.fields)
            .filter(|(index, _)| !map.has(*index))
            .cloned()
            .collect();
        map.fields.extend(inherited);
        map.fields.sort_by_key(|(index, _)| *index);
        Ok(map)
    }

    fn fields(&self, table: &Table, schema: &'static Schema) -> Parsed<RecordMap> {
        let mut fields = Vec::new();
        for (index, field) in schema.fields.iter().enumerate() {
            let map = match (field.kind, key_of(field).and_then(|key| table.get(key))) {
                (Kind::Extra, named) => extra(named, table.get("properties"))?,
                (kind, Some(item)) => Some(self.field(kind, item)?),
                (_, None) => None,
            };
            fields.extend(map.map(|map| (index, map)));
        }
        let shorthand =
            Shorthand::of(schema).and_then(|shorthand| Some((shorthand, table.get(shorthand.key())?)));
        let shorthand =
            shorthand.map(|(shorthand, item)| ways(item, &["pattern"]).map(|ways| (shorthand, ways)));
        Ok(RecordMap { schema, at: table.paths("at")?, fields, shorthand: shorthand.transpose()? })
    }

    fn field(&self, kind: Kind, item: Item) -> Parsed<FieldMap> {
        let each = || listed(item).into_iter();
        Ok(match kind {
            Kind::Text | Kind::Extra => FieldMap::Single(ways(item, &[])?),
            Kind::Day => FieldMap::Single(ways(item, &["pattern"])?),
            Kind::Number => FieldMap::Single(ways(item, &ARITHMETIC)?),
            Kind::Flag { is_optional: true } => FieldMap::Single(ways(item, &["negate"])?),
            Kind::Flag { is_optional: false } => FieldMap::Sign(paths(item)?),
            Kind::Texts => FieldMap::Texts(each().map(|item| ways(item, &[])).collect::<Parsed<_>>()?),
            Kind::Record { schema, .. } => FieldMap::Record(self.record(item, schema())?),
            Kind::Records(schema) => {
                FieldMap::Records(each().map(|item| self.record(item, schema())).collect::<Parsed<_>>()?)
            }
        })
    }
}

fn extra(named: Option<Item>, properties: Option<Item>) -> Parsed<Option<FieldMap>> {
    if named.is_none() && properties.is_none() {
        return Ok(None);
    }
    let named = named.map(entries).transpose()?.into_iter().flatten();
    let named = named.map(|(key, item)| Ok((key.get_ref().to_string(), ways(item, &[])?)));
    let property = |item| {
        let table = Table::of(item, &["at", "name", "value"])?;
        let at = paths(table.require("at")?)?;
        Ok(Property {
            at,
            name: ways(table.require("name")?, &[])?,
            value: ways(table.require("value")?, &[])?,
        })
    };
    let properties = properties.into_iter().flat_map(listed).map(property).collect::<Parsed<_>>()?;
    Ok(Some(FieldMap::Extra { named: named.collect::<Parsed<_>>()?, properties }))
}

fn optional_ways(table: &Table, key: &str, extras: &[&str]) -> Parsed<Ways> {
    table.get(key).map_or(Ok(Ways::new()), |item| ways(item, extras))
}

/// `extras` are the keys that this field has beside the usual ones.
fn ways(item: Item, extras: &[&str]) -> Parsed<Ways> {
    listed(item).into_iter().map(|item| way(item, extras)).collect()
}

fn way(item: Item, extras: &[&str]) -> Parsed<Way> {
    if !item.get_ref().is_table() {
        return path(item).map(|path| plain(Origin::Path(path)));
    }
    let table = Table::of(item, &[&["path", "value", "join", "with", "before"], extras].concat())?;
    let origin = match ["path", "value", "join", "with"].map(|key| table.get(key)) {
        [Some(item), None, None, None] => Origin::Path(path(item)?),
        [None, Some(item), None, None] => Origin::Constant(string(item)?.into()),
        [None, None, Some(parts), with] => Origin::Join {
            parts: listed(parts).into_iter().map(|part| ways(part, &[])).collect::<Parsed<_>>()?,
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
        before: table.get("before").map(string).transpose()?.map(String::from),
        divide_by: optional_ways(&table, "divide_by", &ARITHMETIC)?,
        multiply_by: optional_ways(&table, "multiply_by", &ARITHMETIC)?,
        negates: table.flag("negate")?.unwrap_or(false),
        ..plain(origin)
    })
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
        divide_by: Ways::new(),
        multiply_by: Ways::new(),
        negates: false,
    }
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
            let error = text.parse::<Mapping>().err().unwrap();
            assert!(error.starts_with(wanted), "{error}");
        }
    }
}
