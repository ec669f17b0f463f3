//! Checking a written condition against the type of its field.

use std::collections::BTreeSet;
use std::path::Path;

use rust_decimal::Decimal;
use serde_json::Value;

use super::complaint::{Checked, Within};
use super::schema;
use crate::base::calendar::Date;
use crate::base::text::{collapse, nearest};
use crate::order::check::condition::{Condition, Field, Kind, Limit, Test};

/// `earlier` are the names under which there may be data by then.
pub fn resolve(written: &schema::Condition, earlier: &[&str]) -> Checked<Condition> {
    let parts = |parts: &[schema::Condition]| {
        parts.iter().map(|part| resolve(part, earlier)).collect::<Checked<Vec<_>>>()
    };
    let field = written.field.as_deref().map(|name| field(name, earlier)).transpose()?;
    let tests = tests(written, field.as_ref().map_or(Kind::Any, |(_, kind)| *kind))?;
    match (field, &written.all, &written.any) {
        (Some((field, _)), None, None) if !tests.is_empty() => {
            let mut each: Vec<_> =
                tests.into_iter().map(|test| Condition::Compare(field.clone(), test)).collect();
            Ok(if each.len() == 1 { each.remove(0) } else { Condition::All(each) })
        }
        (None, Some(all), None) if tests.is_empty() && !all.is_empty() => parts(all).map(Condition::All),
        (None, None, Some(any)) if tests.is_empty() && !any.is_empty() => parts(any).map(Condition::Any),
        _ => Err("give a `field` with a comparison, as in { field = \"total\", over = \"1000\" }, \
                  or a list of conditions under `all` or `any`"
            .into()),
    }
}

fn field(name: &str, earlier: &[&str]) -> Checked<(Field, Kind)> {
    if let Some(path) = name.strip_prefix("data.") {
        let path: Vec<_> = path.split('.').map(String::from).collect();
        if path.len() < 2 || !earlier.contains(&path[0].as_str()) {
            return Err(format!(
                "\"{name}\" must be data.STAGE.KEY, where STAGE is a stage that comes before"
            ));
        }
        return Ok((Field::Data(path), Kind::Any));
    }
    Field::named(name).ok_or_else(|| match nearest(name, Field::all_names().iter().map(String::as_str)) {
        Some(meant) if meant.ends_with("extra") => format!("give a key too, as in \"{meant}.colour\""),
        Some(meant) => format!("there is no field \"{name}\"; did you mean \"{meant}\"?"),
        None => format!(
            "there is no field \"{name}\"; fields are named as in an order's JSON, such as \"delivery.by\""
        ),
    })
}

fn tests(written: &schema::Condition, kind: Kind) -> Checked<Vec<Test>> {
    let fits = |needed: Kind, key: &str| match kind == needed || kind == Kind::Any {
        true => Ok(()),
        false => Err(format!("`{key}` does not apply to a field of this type ({kind:?})").to_lowercase()),
    };
    let mut tests = Vec::new();
    for (key, limit, test) in [
        ("over", &written.over, Test::Over as fn(_) -> _),
        ("under", &written.under, Test::Under),
        ("at_least", &written.at_least, Test::AtLeast),
        ("at_most", &written.at_most, Test::AtMost),
    ] {
        if let Some(limit) = limit {
            let limit = match kind {
                Kind::Day => day(limit).map(Limit::Day).within(key)?,
                _ => fits(Kind::Number, key).and_then(|()| number(limit).map(Limit::Number).within(key))?,
            };
            tests.push(test(limit));
        }
    }
    for (key, part, test) in [
        ("contains", &written.contains, Test::Contains as fn(_) -> _),
        ("starts_with", &written.starts_with, Test::StartsWith),
    ] {
        if let Some(part) = part {
            fits(Kind::Text, key)?;
            tests.push(test(part.to_lowercase()));
        }
    }
    for (key, values, file, test) in [
        ("is", &written.is, &written.in_file, Test::In as fn(_) -> _),
        ("is_not", &written.is_not, &written.not_in_file, Test::NotIn),
    ] {
        if let Some(values) = values {
            let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
            tests.push(test(
                values.iter().map(|value| member(value, kind)).collect::<Checked<_>>().within(key)?,
            ));
        }
        if let Some(file) = file {
            fits(Kind::Text, "in_file")?;
            tests.push(test(list(file)?));
        }
    }
    tests.extend(written.given.map(Test::Present));
    Ok(tests)
}

fn number(value: &Value) -> Checked<Decimal> {
    let text = value.as_str().map_or_else(|| value.to_string(), String::from);
    Decimal::from_str_exact(&text)
        .map_err(|_| format!("{value} is no number; write one as in \"1000\" or \"99.50\""))
}

fn day(value: &Value) -> Checked<Date> {
    let day = value.as_str().and_then(Date::from_iso);
    day.ok_or_else(|| format!("{value} is no day; write one in quotes, as in \"2026-03-25\""))
}

/// A value in the form in which conditions compare it.
fn member(value: &Value, kind: Kind) -> Checked<String> {
    match (value, kind) {
        (Value::String(text), Kind::Text | Kind::Any) => Ok(collapse(text).to_lowercase()),
        (Value::Bool(flag), Kind::Flag | Kind::Any) => Ok(flag.to_string()),
        (_, Kind::Number | Kind::Any) => number(value).map(|number| number.normalize().to_string()),
        (_, Kind::Day) => day(value).map(|day| day.to_string()),
        (_, Kind::Text) => Err(format!("{value} must be text in quotes")),
        (_, Kind::Flag) => Err(format!("{value} must be true or false")),
    }
}

/// One value a line. Lines that start with `# ` are comments.
fn list(path: &Path) -> Checked<BTreeSet<String>> {
    let text = super::load::read_text(path)?;
    let lines =
        text.split(['\r', '\n']).map(collapse).filter(|line| !line.is_empty() && !line.starts_with("# "));
    Ok(lines.map(|line| line.to_lowercase()).collect())
}

/// A word on each name that a condition compares `source` with and that no source has. It is no
/// error, since orders from a source that was taken out may still be on their way.
pub fn unknown_sources(written: &schema::File) -> Vec<String> {
    let of_rules = written.rule.iter().flat_map(|rule| {
        rule.when
            .iter()
            .chain([&rule.require])
            .map(|condition| (format!("rule \"{}\"", rule.name), condition))
    });
    let of_stages = written
        .stage
        .iter()
        .filter_map(|stage| Some((format!("stage \"{}\"", stage.name.as_deref()?), stage.when.as_ref()?)));
    let known: Vec<_> = written.source.iter().map(|source| source.name.as_str()).collect();
    let mut warnings = Vec::new();
    for (place, condition) in of_rules.chain(of_stages) {
        for name in compared_sources(condition) {
            if !known.iter().any(|known| known.to_lowercase() == collapse(name).to_lowercase()) {
                let advice = match nearest(name, known.iter().copied()) {
                    Some(meant) => format!("did you mean \"{meant}\"?"),
                    None => format!("there are {}", known.join(", ")),
                };
                warnings.push(format!(
                    "{place}: its condition names the source {name:?}, which does not exist; {advice}"
                ));
            }
        }
    }
    warnings
}

fn compared_sources(condition: &schema::Condition) -> Vec<&str> {
    let compared =
        condition.is.iter().chain(&condition.is_not).filter(|_| condition.field.as_deref() == Some("source"));
    let values =
        compared.flat_map(|values| values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice));
    let parts = condition.all.iter().chain(&condition.any).flatten();
    values.filter_map(Value::as_str).chain(parts.flat_map(compared_sources)).collect()
}
