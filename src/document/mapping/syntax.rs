//! Parsing a mapping file. Its keys are the model's fields, and the few that say where records lie.

use std::str::FromStr;

use toml::de::DeTable;

use super::columns;
use super::model::{
    ChangeMap, FieldMap, LineMap, Mapping, NoOrderSign, Property, RecordMap, SplitMap, StatusMap,
};
use super::path::Path;
use super::table::{Item, Parsed, Table, entries, listed, mistake, string, wording};
use super::way_syntax::{ARITHMETIC, WayParser};
use crate::document::position;
use crate::document::shorthand::Shorthand;
use crate::document::syntax::Syntax;
use crate::document::table::layout::{Layout, ORDER, ROW, name_of};
use crate::order::change::Means;
use crate::order::schema::record::{Declared, Field, Kind, Role, Schema};
use crate::order::{Address, Order, OrderDetail};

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

fn mapping<'a>(document: &'a DeTable<'a>) -> Parsed<Mapping> {
    let reads = match document.get("reads") {
        None => Syntax::Xml,
        Some(item) => Syntax::named(string(item)?).ok_or_else(|| {
            mistake(item.span(), "`reads` is \"xml\", \"json\", \"table\", \"x12\" or \"edifact\"")
        })?,
    };
    let ways = WayParser { reads };
    let keys = [
        "name",
        "reads",
        "syntax",
        "check_totals",
        "tests_apart",
        "refuse",
        "status",
        "order",
        "ship_to",
        "buyer_address",
        "line",
    ];
    let own_keys = if ways.reads_tables() { ["known_by", "quotes"] } else { ["orders", "change"] };
    let top = Table::new(document, 0..0, &[&keys[..], &own_keys].concat())?;
    let has_own_syntax = match top.get("syntax").map(|item| (item, string(item))) {
        None | Some((_, Ok("locale"))) => false,
        Some((_, Ok("xml"))) => true,
        Some((item, _)) => return Err(mistake(item.span(), "`syntax` is \"xml\" or \"locale\"")),
    };
    let address = |parser: Parser, key| {
        top.get(key).map(|item| parser.record(item, Address::declaration())).transpose()
    };
    let ship_to = address(Parser { ship_to: None, ways }, "ship_to")?;
    let parser = Parser { ship_to: ship_to.as_ref(), ways };
    let name = string(top.require("name")?)?.into();
    let orders = parser.where_it_is(&top, "orders", ORDER)?;
    let each = |key| top.get(key).into_iter().flat_map(listed);
    let refusals = each("refuse").map(|item| parser.refusal(item)).collect::<Parsed<_>>()?;
    let order = Table::of(top.require("order")?, &parser.keys_of(Order::declaration(), &["currencies"]))?;
    let mut header = parser.fields(&order, Order::declaration())?;
    if let Some((index, map)) = header.schema.index_of("ship_to").zip(ship_to.clone()) {
        header.insert(index, FieldMap::Record(map));
    }
    let needs = top.words("known_by")?.iter().map(|header| vec![name_of(header)]).collect();
    let mut mapping = Mapping {
        name,
        reads,
        layout: Layout { needs, has_no_quotes: top.flag("quotes")? == Some(false), ..Layout::default() },
        is_own: true,
        has_own_syntax: has_own_syntax || reads.is_edi(),
        has_sure_totals: top.flag("check_totals")?.unwrap_or(true),
        has_tests: top.flag("tests_apart")?.unwrap_or(true),
        orders,
        refusals,
        changes: each("change").map(|item| parser.change(item)).collect::<Parsed<_>>()?,
        statuses: each("status").map(|item| parser.status(item)).collect::<Parsed<_>>()?,
        header,
        currencies: ways.paths(&order, "currencies")?,
        buyers_address: address(parser, "buyer_address")?,
        line: parser.line(top.require("line")?)?,
    };
    if ways.reads_tables() {
        columns::complete(&mut mapping);
    }
    Ok(mapping)
}

/// Another key for `street`.
const STREET_LINES: &str = "street_lines";

/// `None` for a field that no mapping sets.
fn key_of(field: &Field) -> Option<&'static str> {
    match field.role {
        Role::Lines | Role::Parts | Role::Warnings | Role::Hidden => None,

        _ => Some(field.name),
    }
}

#[derive(Clone, Copy)]
struct Parser<'m> {
    ways: WayParser,
    /// What other addresses may take their parts from.
    ship_to: Option<&'m RecordMap>,
}

impl Parser<'_> {
    /// A table has no use for those that say where records lie.
    fn keys_of(&self, schema: &Schema, others: &[&'static str]) -> Vec<&'static str> {
        let properties =
            schema.fields.iter().any(|field| matches!(field.kind, Kind::Extra)).then_some("properties");
        let fields = schema.fields.iter().filter_map(key_of);
        fields
            .chain(Shorthand::of(schema).map(Shorthand::key))
            .chain(properties)
            .chain(schema.is::<Address>().then_some(STREET_LINES))
            .chain(others.iter().copied())
            .filter(|key| !(self.ways.reads_tables() && ["at", "parts", "split", "properties"].contains(key)))
            .collect()
    }

    fn change(&self, item: Item) -> Parsed<ChangeMap> {
        let keys =
            ["at", "means", "order_id", "renames", "sequence", "added", "removed", "kept", "ask", "names"];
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
            at: self.where_it_is(&table, "at", ".")?,
            means,
            order_id: self.ways.optional_ways(&table, "order_id", &[])?,
            renames: table.flag("renames")?.unwrap_or(false),
            sequence: self.ways.optional_ways(&table, "sequence", &[])?,
            added: self.ways.paths(&table, "added")?,
            removed: self.ways.paths(&table, "removed")?,
            kept: self.ways.paths(&table, "kept")?,
            ask: table.get("ask").map(wording).transpose()?,
            names: names.collect::<Parsed<_>>()?,
            renamed: None,
        })
    }

    fn refusal(&self, item: Item) -> Parsed<NoOrderSign> {
        let table = Table::of(item, &["when", "is"])?;
        Ok(NoOrderSign { when: self.ways.sign(table.require("when")?)?, is: wording(table.require("is")?)? })
    }

    fn extra(&self, named: Option<Item>, properties: Option<Item>) -> Parsed<Option<FieldMap>> {
        if named.is_none() && properties.is_none() {
            return Ok(None);
        }
        let named = named.map(entries).transpose()?.into_iter().flatten();
        let named = named.map(|(key, item)| Ok((key.get_ref().to_string(), self.ways.ways(item, &[])?)));
        let property = |item| {
            let table = Table::of(item, &["at", "name", "value"])?;
            let at = self.where_it_is(&table, "at", ".")?;
            Ok(Property {
                at,
                name: self.ways.ways(table.require("name")?, &[])?,
                value: self.ways.ways(table.require("value")?, &[])?,
            })
        };
        let properties = properties.into_iter().flat_map(listed).map(property).collect::<Parsed<_>>()?;
        Ok(Some(FieldMap::Extra { named: named.collect::<Parsed<_>>()?, properties }))
    }

    fn status(&self, item: Item) -> Parsed<StatusMap> {
        let table = Table::of(item, &["value", "of_lines", "open", "hold", "skip", "skip_if_all", "is"])?;
        Ok(StatusMap {
            value: self.ways.ways(table.require("value")?, &[])?,
            is_of_lines: table.flag("of_lines")?.unwrap_or(false),
            open: table.words("open")?,
            hold: table.words("hold")?,
            skip: table.words("skip")?,
            skip_if_all: table.words("skip_if_all")?,
            is: table.get("is").map(wording).transpose()?,
        })
    }

    /// The paths under a key that is needed. In a table they are always `in_table`.
    fn where_it_is(&self, table: &Table, key: &str, in_table: &str) -> Parsed<Vec<Path>> {
        if self.ways.reads_tables() {
            let path: Path = in_table.parse().expect("our own paths are tested");
            return Ok(vec![Path { written: "the rows".into(), ..path }]);
        }
        table.require(key)?;
        self.ways.paths(table, key)
    }

    fn line(&self, item: Item) -> Parsed<LineMap> {
        let schema = OrderDetail::declaration();
        let table = Table::of(
            item,
            &self.keys_of(schema, &["at", "currencies", "price_unit", "parent", "parts", "split"]),
        )?;
        let at = self.where_it_is(&table, "at", ROW)?;
        Ok(LineMap {
            fields: RecordMap { at, ..self.fields(&table, schema)? },
            currencies: self.ways.paths(&table, "currencies")?,
            price_unit: self.ways.optional_ways(&table, "price_unit", &[])?,
            parent: self.ways.optional_ways(&table, "parent", &[])?,
            parts: self.ways.paths(&table, "parts")?,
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
            quantity: self.ways.ways(table.require("quantity")?, &ARITHMETIC)?,
            forecast: self.ways.paths(&table, "forecast")?,
        })
    }

    /// An address that has only `at`, or says that it is `like` the order's, takes the parts that it lacks from there.
    fn record(&self, item: Item, schema: &'static Schema) -> Parsed<RecordMap> {
        let is_address = schema.is::<Address>();
        let table =
            Table::of(item, &self.keys_of(schema, if is_address { &["at", "like"] } else { &["at"] }))?;
        let mut map = self.fields(&table, schema)?;
        if !is_address {
            return Ok(map);
        }
        map.at = self.where_it_is(&table, "at", ".")?;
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
            let by_other_name = || table.get(STREET_LINES).filter(|_| field.name == "street");
            let map = match (field.kind, key_of(field).and_then(|key| table.get(key)).or_else(by_other_name))
            {
                (Kind::Extra, named) => self.extra(named, table.get("properties"))?,
                (kind, Some(item)) => Some(self.field(kind, item)?),
                (_, None) => None,
            };
            fields.extend(map.map(|map| (index, map)));
        }
        let shorthand =
            Shorthand::of(schema).and_then(|shorthand| Some((shorthand, table.get(shorthand.key())?)));
        let shorthand = shorthand
            .map(|(shorthand, item)| self.ways.ways(item, &["pattern"]).map(|ways| (shorthand, ways)));
        Ok(RecordMap { schema, at: self.ways.paths(table, "at")?, fields, shorthand: shorthand.transpose()? })
    }

    fn field(&self, kind: Kind, item: Item) -> Parsed<FieldMap> {
        let each = || listed(item).into_iter();
        Ok(match kind {
            Kind::Text | Kind::Extra => FieldMap::Single(self.ways.ways(item, &[])?),
            Kind::Day => FieldMap::Single(self.ways.ways(item, &["pattern"])?),
            Kind::Number => FieldMap::Single(self.ways.ways(item, &ARITHMETIC)?),
            Kind::Flag { is_optional: true } => FieldMap::Single(self.ways.ways(item, &["negate"])?),
            Kind::Flag { is_optional: false } => {
                FieldMap::Sign(each().map(|item| self.ways.sign(item)).collect::<Parsed<_>>()?)
            }
            Kind::Texts => {
                FieldMap::Texts(each().map(|item| self.ways.ways(item, &[])).collect::<Parsed<_>>()?)
            }
            Kind::Record { schema, .. } => FieldMap::Record(self.record(item, schema())?),
            Kind::Records(schema) => {
                FieldMap::Records(each().map(|item| self.record(item, schema())).collect::<Parsed<_>>()?)
            }
        })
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
