//! Small typed questions about an order, asked by operators' rules and by stages.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

use rust_decimal::Decimal;
use serde_json::{Map, Value};

use super::finding::Part;
use crate::base::calendar::Date;
use crate::base::text::brief;
use crate::order::schema::field_path::FieldPath;
use crate::order::schema::record;
use crate::order::schema::words::in_words;
use crate::order::{Order, OrderDetail};

/// What a condition may look at.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub order: &'a Order,
    pub source: &'a str,
    /// The one line in question. Without it, a question about lines holds if it does for any.
    pub line: Option<&'a OrderDetail>,
    /// What earlier stages returned, by stage name.
    pub data: Option<&'a Map<String, Value>>,
    /// Worked out beforehand, or a rule about each line would add up all lines for each.
    total: Option<Decimal>,
}

impl<'a> Facts<'a> {
    pub fn new(order: &'a Order, source: &'a str) -> Self {
        Self { order, source, line: None, data: None, total: order.total() }
    }

    pub fn of_line(self, line: &'a OrderDetail) -> Self {
        Self { line: Some(line), ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Compare(Field, Test),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    Source,
    Total,
    Lines,
    /// A field of the order or of a line, under the name that it was asked by. For `extra` there is a `key`.
    Declared {
        name: String,
        path: FieldPath,
        key: Option<String>,
    },
    /// A stage's name, then keys into what it returned.
    Data(Vec<String>),
}

/// The type of a field's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    Number,
    Day,
    Flag,
    Any,
}

/// Shorter names for some fields.
const ALIASES: [(&str, &str); 6] = [
    ("customer", "customer_name"),
    ("country", "ship_to.country"),
    ("postcode", "ship_to.postcode"),
    ("item", "item_name"),
    ("warning", "warnings"),
    ("note", "notes"),
];

/// What an order says for a field.
enum Found<'a> {
    One(Option<Cow<'a, str>>),
    /// An empty list is known to hold nothing, whereas a value that is absent could have been any.
    List(&'a [String]),
}

/// Text is held in lower case, and numbers in [`Test::In`] without trailing zeros.
#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    In(BTreeSet<String>),
    NotIn(BTreeSet<String>),
    Contains(String),
    StartsWith(String),
    Over(Limit),
    Under(Limit),
    AtLeast(Limit),
    AtMost(Limit),
    Present(bool),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Number(Decimal),
    Day(Date),
}

impl Condition {
    /// Whether it holds; `None` if that depends on a value that the order lacks.
    pub fn holds(&self, facts: Facts) -> Option<bool> {
        match self {
            Self::Compare(field, test) if field.is_about_lines() && facts.line.is_none() => {
                let lines = facts.order.details.iter();
                // What is in a set counts too, as far as it says anything.
                let parts = lines.clone().flat_map(|line| &line.more.parts);
                let passes = |line| test.passes(field.value(facts.of_line(line)));
                any(lines
                    .map(passes)
                    .chain(parts.filter(|_| test.asks_for_text()).filter_map(passes).map(Some)))
            }
            Self::Compare(field, test) => test.passes(field.value(facts)),
            Self::Any(parts) => any(parts.iter().map(|part| part.holds(facts))),
            Self::All(parts) => any(parts.iter().map(|part| part.holds(facts).map(|yes| !yes))).map(|no| !no),
        }
    }

    /// The comparisons that keep it from being false, each with its test unless the order lacks the value.
    pub fn grounds(&self, facts: Facts) -> Vec<(Field, Option<Test>)> {
        match (self, self.holds(facts)) {
            (_, Some(false)) => Vec::new(),
            (Self::Compare(field, test), holds) => vec![(field.clone(), holds.map(|_| test.clone()))],
            (Self::All(parts) | Self::Any(parts), holds) => {
                let counts = |part: &&Self| holds.is_none() || part.holds(facts) == holds;
                parts.iter().filter(counts).flat_map(|part| part.grounds(facts)).collect()
            }
        }
    }

    pub fn fields(&self) -> Vec<&Field> {
        match self {
            Self::Compare(field, _) => vec![field],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::fields).collect(),
        }
    }

    pub fn is_about_lines(&self) -> bool {
        self.fields().into_iter().any(Field::is_about_lines)
    }

    /// The part of an order to point at when the condition fails.
    pub(crate) fn part(&self) -> Option<Part> {
        self.fields().into_iter().find_map(|field| match field.path()?.name.as_str() {
            "id" => Some(Part::Id),
            "customer_name" | "customer_id" => Some(Part::Customer),
            name => name.starts_with("ship_").then_some(Part::ShipAddress),
        })
    }
}

fn any(answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut verdict = Some(false);
    for answer in answers {
        match answer {
            Some(true) => return answer,
            Some(false) => {}
            None => verdict = None,
        }
    }
    verdict
}

impl Field {
    /// Any field but `data`, by its name in a condition.
    pub fn named(name: &str) -> Option<(Self, Kind)> {
        match name {
            "source" => return Some((Self::Source, Kind::Text)),
            "total" => return Some((Self::Total, Kind::Number)),
            "lines" => return Some((Self::Lines, Kind::Number)),
            _ => {}
        }
        let full = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, full)| full);
        FieldPath::all().into_iter().find_map(|(path, kind)| {
            let rest = full.strip_prefix(&path.name)?;
            let (kind, key) = match kind {
                record::Kind::Extra => (Kind::Text, Some(rest.strip_prefix('.')?.to_lowercase())),
                _ if !rest.is_empty() => return None,
                record::Kind::Day => (Kind::Day, None),
                record::Kind::Number => (Kind::Number, None),
                record::Kind::Flag { .. } => (Kind::Flag, None),
                _ => (Kind::Text, None),
            };
            Some((Self::Declared { name: name.into(), path, key }, kind))
        })
    }

    pub fn all_names() -> Vec<String> {
        let short = ["source", "total", "lines"].into_iter().chain(ALIASES.map(|(alias, _)| alias));
        short.map(String::from).chain(FieldPath::all().into_iter().map(|(path, _)| path.name)).collect()
    }

    fn path(&self) -> Option<&FieldPath> {
        if let Self::Declared { path, .. } = self { Some(path) } else { None }
    }

    fn is_about_lines(&self) -> bool {
        self.path().is_some_and(|path| path.is_of_line)
    }

    fn value<'a>(&self, facts: Facts<'a>) -> Found<'a> {
        let number = |number: Decimal| number.normalize().to_string().into();
        Found::One(match self {
            Self::Source => Some(facts.source.into()),
            Self::Total => facts.total.map(number),
            Self::Lines => Some(facts.order.details.len().to_string().into()),
            Self::Declared { path, key, .. } => match path.value(facts.order, facts.line) {
                record::Value::Text(text) => Some(text.into()),
                record::Value::Texts(texts) => return Found::List(texts),
                record::Value::Flag(flag) => Some(flag.to_string().into()),
                record::Value::Extra(extra) => {
                    let entry = extra.iter().find(|(name, _)| Some(name.to_lowercase()) == *key);
                    entry.map(|(_, value)| value.into())
                }
                other => in_words(other, true).map(Cow::Owned),
            },
            Self::Data(path) => {
                let of_stage = facts.data.and_then(|data| data.get(&path[0]));
                match path[1..].iter().fold(of_stage, |value, key| value?.get(key)) {
                    None | Some(Value::Null) => None,
                    Some(Value::String(text)) => Some(text.into()),
                    Some(Value::Number(written)) => written.to_string().parse().ok().map(number),
                    Some(other) => Some(other.to_string().into()),
                }
            }
        })
    }
}

impl Test {
    fn asks_for_text(&self) -> bool {
        matches!(self, Self::In(_) | Self::Contains(_) | Self::StartsWith(_))
    }

    fn passes(&self, found: Found) -> Option<bool> {
        match (self, found) {
            (Self::Present(wanted), Found::One(value)) => Some(value.is_some() == *wanted),
            (Self::Present(wanted), Found::List(values)) => Some(values.is_empty() != *wanted),
            (_, Found::One(value)) => self.passes_for(&value?),
            (Self::NotIn(_), Found::List(values)) => {
                Some(values.iter().all(|value| self.passes_for(value) == Some(true)))
            }
            (_, Found::List(values)) => any(values.iter().map(|value| self.passes_for(value))),
        }
    }

    fn passes_for(&self, value: &str) -> Option<bool> {
        let against = |limit: &Limit| match limit {
            Limit::Number(limit) => Some(value.parse::<Decimal>().ok()?.cmp(limit)),
            Limit::Day(limit) => Some(Date::from_iso(value)?.cmp(limit)),
        };
        Some(match self {
            Self::Present(wanted) => *wanted,
            Self::In(set) => set.contains(&value.to_lowercase()),
            Self::NotIn(set) => !set.contains(&value.to_lowercase()),
            Self::Contains(part) => value.to_lowercase().contains(part),
            Self::StartsWith(start) => value.to_lowercase().starts_with(start),
            Self::Over(limit) => against(limit)?.is_gt(),
            Self::Under(limit) => against(limit)?.is_lt(),
            Self::AtLeast(limit) => against(limit)?.is_ge(),
            Self::AtMost(limit) => against(limit)?.is_le(),
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Day(day) => day.fmt(f),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Source => f.write_str("source"),
            Self::Total => f.write_str("total"),
            Self::Lines => f.write_str("lines"),
            Self::Declared { name, .. } => f.write_str(name),
            Self::Data(path) => write!(f, "data.{}", path.join(".")),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], word| {
            let worded = parts.iter().map(|part| match part {
                Self::Compare(..) => part.to_string(),
                _ => format!("({part})"),
            });
            worded.collect::<Vec<_>>().join(word)
        };
        match self {
            Self::All(parts) => f.write_str(&joined(parts, " and ")),
            Self::Any(parts) => f.write_str(&joined(parts, " or ")),
            Self::Compare(field, test) => write!(f, "{field} {test}"),
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |set: &BTreeSet<String>| match set.len() {
            ..=5 => set.iter().map(|value| brief(value)).collect::<Vec<_>>().join(" or "),
            count => format!("one of {count} listed values"),
        };
        match self {
            Self::In(set) => write!(f, "is {}", listed(set)),
            Self::NotIn(set) => write!(f, "is not {}", listed(set)),
            Self::Contains(part) => write!(f, "contains {part}"),
            Self::StartsWith(start) => write!(f, "starts with {start}"),
            Self::Over(limit) => write!(f, "over {limit}"),
            Self::Under(limit) => write!(f, "under {limit}"),
            Self::AtLeast(limit) => write!(f, "at least {limit}"),
            Self::AtMost(limit) => write!(f, "at most {limit}"),
            Self::Present(true) => f.write_str("is given"),
            Self::Present(false) => f.write_str("is not given"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::example;

    fn sku_is(sku: &str) -> Condition {
        Condition::Compare(Field::named("sku").unwrap().0, Test::In([sku.to_owned()].into()))
    }

    #[test]
    fn a_missing_price_leaves_the_total_unknown() {
        let over_five = Condition::Compare(Field::Total, Test::Over(Limit::Number(5.into())));
        let mut order = example();
        assert_eq!(over_five.holds(Facts::new(&order, "")), Some(true));
        order.details.push(OrderDetail { quantity: Some(1.into()), ..Default::default() });
        let facts = Facts::new(&order, "");
        assert_eq!(over_five.holds(facts), None);
        assert_eq!(Condition::Any(vec![over_five.clone(), sku_is("cup-8")]).holds(facts), Some(true));
        let no_test =
            Condition::Compare(Field::named("test").unwrap().0, Test::In(["true".to_owned()].into()));
        assert_eq!(Condition::All(vec![over_five, no_test]).holds(facts), Some(false));
    }

    #[test]
    fn a_question_about_lines_holds_if_any_line_says_yes() {
        let mut order = example();
        order.details.push(OrderDetail { sku: Some("LID".into()), ..Default::default() });
        let facts = Facts::new(&order, "");
        assert_eq!(sku_is("lid").holds(facts), Some(true));
        assert_eq!(sku_is("lid").holds(facts.of_line(&order.details[0])), Some(false));
    }

    #[test]
    fn an_empty_list_is_known_to_hold_nothing_and_days_compare() {
        let holds = |order: &Order, name: &str, test| {
            Condition::Compare(Field::named(name).unwrap().0, test).holds(Facts::new(order, ""))
        };
        let listed = |value: &str| BTreeSet::from([value.to_owned()]);
        let mut order = example();
        assert_eq!(holds(&order, "warning", Test::In(listed("rounded"))), Some(false));
        assert_eq!(holds(&order, "warning", Test::NotIn(listed("rounded"))), Some(true));
        order.add_warning("rounded");
        order.add_warning("other");
        assert_eq!(holds(&order, "warning", Test::NotIn(listed("rounded"))), Some(false));

        let april = || Test::AtLeast(Limit::Day(Date::new(2024, 4, 1).unwrap()));
        assert_eq!(holds(&order, "details.delivery.by", april()), None);
        order.details[0].more.delivery.by = Date::new(2024, 4, 1);
        order.details[0].more.extra.insert("Colour".into(), "Red".into());
        assert_eq!(holds(&order, "details.delivery.by", april()), Some(true));
        assert_eq!(holds(&order, "details.extra.colour", Test::In(listed("red"))), Some(true));
    }
}
