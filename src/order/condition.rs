//! Small typed questions about an order, asked by operators' rules and by stages.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

use rust_decimal::Decimal;
use serde_json::{Map, Value};

use super::finding::Part;
use super::{Order, OrderDetail};
use crate::base::text::brief;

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
    Id,
    Customer,
    CustomerId,
    Source,
    Country,
    Postcode,
    Currency,
    Test,
    Total,
    Lines,
    Sku,
    Item,
    Unit,
    Quantity,
    UnitPrice,
    /// A stage's name, then keys into what it returned.
    Data(Vec<String>),
}

/// The type of a field's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    Number,
    Flag,
    Any,
}

pub const FIELDS: [(&str, Field, Kind); 15] = [
    ("id", Field::Id, Kind::Text),
    ("customer", Field::Customer, Kind::Text),
    ("customer_id", Field::CustomerId, Kind::Text),
    ("source", Field::Source, Kind::Text),
    ("country", Field::Country, Kind::Text),
    ("postcode", Field::Postcode, Kind::Text),
    ("currency", Field::Currency, Kind::Text),
    ("test", Field::Test, Kind::Flag),
    ("total", Field::Total, Kind::Number),
    ("lines", Field::Lines, Kind::Number),
    ("sku", Field::Sku, Kind::Text),
    ("item", Field::Item, Kind::Text),
    ("unit", Field::Unit, Kind::Text),
    ("quantity", Field::Quantity, Kind::Number),
    ("unit_price", Field::UnitPrice, Kind::Number),
];

/// Text is held in lower case, and numbers in [`Test::In`] without trailing zeros.
#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    In(BTreeSet<String>),
    NotIn(BTreeSet<String>),
    Contains(String),
    StartsWith(String),
    Over(Decimal),
    Under(Decimal),
    AtLeast(Decimal),
    AtMost(Decimal),
    Present(bool),
}

impl Condition {
    /// Whether it holds; `None` if that depends on a value that the order lacks.
    pub fn holds(&self, facts: Facts) -> Option<bool> {
        match self {
            Self::Compare(field, test) if field.is_about_lines() && facts.line.is_none() => {
                let lines = facts.order.details.iter();
                any(lines.map(|line| test.passes(field.value(facts.of_line(line)))))
            }
            Self::Compare(field, test) => test.passes(field.value(facts)),
            Self::Any(parts) => any(parts.iter().map(|part| part.holds(facts))),
            Self::All(parts) => any(parts.iter().map(|part| part.holds(facts).map(|yes| !yes))).map(|no| !no),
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
        self.fields().into_iter().find_map(|field| match field {
            Field::Id => Some(Part::Id),
            Field::Customer | Field::CustomerId => Some(Part::Customer),
            Field::Country | Field::Postcode => Some(Part::ShipAddress),
            _ => None,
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
    fn is_about_lines(&self) -> bool {
        matches!(self, Self::Sku | Self::Item | Self::Unit | Self::Quantity | Self::UnitPrice)
    }

    fn value<'a>(&self, facts: Facts<'a>) -> Option<Cow<'a, str>> {
        let text = |value: &'a Option<String>| value.as_deref().map(Cow::Borrowed);
        let number = |value: Option<Decimal>| value.map(|n| n.normalize().to_string().into());
        let order = facts.order;
        match self {
            Self::Id => text(&order.id),
            Self::Customer => text(&order.customer_name),
            Self::CustomerId => text(&order.customer_id),
            Self::Source => Some(facts.source.into()),
            Self::Country => text(&order.ship_to.as_ref()?.country),
            Self::Postcode => text(&order.ship_to.as_ref()?.postcode),
            Self::Currency => text(&order.currency),
            Self::Test => Some(order.test.to_string().into()),
            Self::Total => number(facts.total),
            Self::Lines => Some(order.details.len().to_string().into()),
            Self::Sku => text(&facts.line?.sku),
            Self::Item => text(&facts.line?.item_name),
            Self::Unit => text(&facts.line?.unit),
            Self::Quantity => number(facts.line?.quantity),
            Self::UnitPrice => number(facts.line?.unit_price),
            Self::Data(path) => {
                let (stage, keys) = path.split_first()?;
                match keys.iter().try_fold(facts.data?.get(stage)?, |value, key| value.get(key))? {
                    Value::Null => None,
                    Value::String(text) => Some(text.into()),
                    Value::Number(n) => number(n.to_string().parse().ok()),
                    other => Some(other.to_string().into()),
                }
            }
        }
    }
}

impl Test {
    fn passes(&self, value: Option<Cow<str>>) -> Option<bool> {
        let text = || Some(value.as_ref()?.to_lowercase());
        let number = || value.as_ref()?.parse::<Decimal>().ok();
        Some(match self {
            Self::Present(wanted) => value.is_some() == *wanted,
            Self::In(set) => set.contains(&text()?),
            Self::NotIn(set) => !set.contains(&text()?),
            Self::Contains(part) => text()?.contains(part),
            Self::StartsWith(start) => text()?.starts_with(start),
            Self::Over(limit) => number()? > *limit,
            Self::Under(limit) => number()? < *limit,
            Self::AtLeast(limit) => number()? >= *limit,
            Self::AtMost(limit) => number()? <= *limit,
        })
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
            Self::Compare(Field::Data(path), test) => write!(f, "data.{} {test}", path.join(".")),
            Self::Compare(field, test) => {
                let name = FIELDS.iter().find(|(_, known, _)| known == field).map(|known| known.0);
                write!(f, "{} {test}", name.unwrap_or_default())
            }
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
        Condition::Compare(Field::Sku, Test::In([sku.to_owned()].into()))
    }

    #[test]
    fn a_missing_price_leaves_the_total_unknown() {
        let over_five = Condition::Compare(Field::Total, Test::Over(5.into()));
        let mut order = example();
        assert_eq!(over_five.holds(Facts::new(&order, "")), Some(true));
        order.details.push(OrderDetail { quantity: Some(1.into()), ..Default::default() });
        let facts = Facts::new(&order, "");
        assert_eq!(over_five.holds(facts), None);
        assert_eq!(Condition::Any(vec![over_five.clone(), sku_is("cup-8")]).holds(facts), Some(true));
        let no_test = Condition::Compare(Field::Test, Test::In(["true".to_owned()].into()));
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
}
