//! What templates can call, beyond Jinja's own filters.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use minijinja::value::{Object, ObjectRepr};
use minijinja::{Environment, Error, ErrorKind, State, Value};
use rust_decimal::Decimal;

use crate::base::calendar::Date;
use crate::base::text::quoted;
use crate::document::{Element, Separators};

/// How a template ends itself early.
#[derive(Debug, thiserror::Error)]
pub enum Stop {
    #[error("{0}")]
    Skip(String),
    #[error("{0}")]
    Untold(String),
    #[error("{0}")]
    Fail(String),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::from(ErrorKind::InvalidOperation).with_source(stop)
    }
}

fn wrong(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, why.into())
}

pub fn add_to(environment: &mut Environment) {
    environment.add_filter("number", number);
    environment.add_filter("date", date);
    environment.add_filter("tojson", to_json);
    environment.add_filter("at", at);
    environment.add_filter("each", each);
    environment.add_filter("cut", cut);
    environment.add_test("holding", is_holding);
    environment.add_test("gln", is_gln);
    environment.add_function("skip", |why: String| Err::<Value, Error>(Stop::Skip(why).into()));
    environment.add_function("untold", |why: String| Err::<Value, Error>(Stop::Untold(why).into()));
    environment.add_function("fail", |why: String| Err::<Value, Error>(Stop::Fail(why).into()));
    environment.add_function("need", need);
}

/// A decimal that a float would not write digit for digit. It cannot be reckoned with.
#[derive(Debug)]
pub struct ExactNumber(pub Decimal);

impl Object for ExactNumber {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

/// With every digit, and in JSON without quotes.
fn number(value: Value, decimals: Option<u32>) -> Result<Value, Error> {
    if value.is_none() || value.is_undefined() {
        return Ok(value);
    }
    let mut number: Decimal = value
        .to_string()
        .parse()
        .map_err(|_| wrong(format!("{} is no number", quoted(&value.to_string()))))?;
    if let Some(decimals) = decimals {
        number.rescale(decimals);
        return Ok(Value::from_object(ExactNumber(number)));
    }
    let digits = number.normalize().to_string();
    let as_float = digits.parse::<f64>().ok().filter(|float| float.to_string() == digits).map(Value::from);
    let as_integer = digits.parse::<i64>().ok().map(Value::from);
    Ok(as_integer.or(as_float).unwrap_or_else(|| Value::from_object(ExactNumber(number))))
}

fn date(value: Value, pattern: &str) -> Result<Value, Error> {
    if value.is_none() || value.is_undefined() {
        return Ok(value);
    }
    let text = value.to_string();
    let day = text
        .get(.."2026-03-01".len())
        .and_then(Date::from_iso)
        .ok_or_else(|| wrong(format!("{} is no day", quoted(&text))))?;
    let unfit = || Error::new(ErrorKind::SyntaxError, format!("{pattern:?} is no pattern for a day"));
    Ok(day.by_pattern(pattern).ok_or_else(unfit)?.into())
}

/// A value that has been written as JSON. In any other kind of document that is text, and is escaped as such.
#[derive(Debug)]
pub struct Json(pub String);

impl Object for Json {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn to_json(value: Value) -> Result<Value, Error> {
    let json = match value.downcast_object_ref() {
        Some(ExactNumber(number)) => number.to_string(),
        None => serde_json::to_string(&value).map_err(|error| wrong(error.to_string()))?,
    };
    Ok(Value::from_object(Json(json)))
}

/// Whether it is thirteen digits, of which the last checks the others.
fn is_gln(value: Value) -> bool {
    let text = value.as_str().unwrap_or_default();
    let digits: Vec<u32> = text.chars().filter_map(|c| c.to_digit(10)).collect();
    let sum: u32 = digits.iter().zip([1, 3].iter().cycle()).map(|(digit, weight)| digit * weight).sum();
    text.len() == 13 && digits.len() == 13 && sum.is_multiple_of(10)
}

struct OfSender(Element);

impl fmt::Debug for OfSender {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "<{}>", self.0.name())
    }
}

impl Object for OfSender {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }
}

/// A part of the sender's document, for the filters `at` and `each`.
pub fn element(element: Option<&Element>) -> Value {
    element.map_or(Value::from(()), |element| Value::from_object(OfSender(element.clone())))
}

pub fn separators_of(value: &Value) -> Option<Separators> {
    value.downcast_object_ref().and_then(|OfSender(element)| element.separators())
}

/// Whether a part of the sender's document takes up one of these lines.
fn is_holding(value: Value, lines: Vec<u32>) -> bool {
    let Some(OfSender(element)) = value.downcast_object_ref() else { return false };
    let (first, last) = element.lines();
    lines.iter().any(|line| (first..=last).contains(line))
}

fn cut(value: Value, most: usize) -> Value {
    value.as_str().map_or(value.clone(), |text| text.chars().take(most).collect::<String>().into())
}

fn wrong_path(path: &str) -> impl FnOnce(String) -> Error {
    move |why| Error::new(ErrorKind::SyntaxError, format!("in the path {path:?}: {why}"))
}

/// The first text that one of the paths selects, or none.
fn at(from: Value, paths: minijinja::value::Rest<String>) -> Result<Value, Error> {
    for path in paths.iter() {
        let Some(OfSender(element)) = from.downcast_object_ref() else { break };
        if let Some(text) = element.text_at(path).map_err(wrong_path(path))? {
            return Ok(text.into());
        }
    }
    Ok(Value::from(()))
}

fn each(from: Value, path: &str) -> Result<Vec<Value>, Error> {
    let Some(OfSender(from)) = from.downcast_object_ref() else { return Ok(Vec::new()) };
    Ok(from.all_at(path).map_err(wrong_path(path))?.iter().map(Some).map(element).collect())
}

/// A source's `answer_values`. One that is not set is none, and letter case makes no difference.
#[derive(Debug, Default)]
pub struct AnswerValues {
    pub source: String,
    pub values: BTreeMap<String, String>,
}

impl Object for AnswerValues {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let wanted = key.as_str()?;
        let found = self.values.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        Some(found.map_or(Value::from(()), |(_, value)| value.as_str().into()))
    }
}

/// One of the source's `answer_values`. If that is not set, the answer fails and says what to set.
fn need(state: &State, key: &str, what: &str) -> Result<Value, Error> {
    let values = state.lookup("values").unwrap_or_default();
    let value = values.get_attr(key)?;
    match values.downcast_object_ref() {
        Some(AnswerValues { source, .. }) if !value.is_true() => {
            let key = if key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                key.into()
            } else {
                quoted(key)
            };
            Err(Stop::Fail(format!(
                "the answer needs {what}; set `answer_values.{key}` for source \"{source}\""
            ))
            .into())
        }
        _ => Ok(value),
    }
}
