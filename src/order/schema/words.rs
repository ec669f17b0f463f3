//! Any field's value as one line of text.

use super::record::{Record, Role, Value, each, set_fields};

/// `None` if it is absent or empty. `to_compare` drops trailing zeros and includes hidden fields.
pub fn in_words(value: Value, to_compare: bool) -> Option<String> {
    let words = match value {
        Value::Absent => String::new(),
        Value::Text(text) => text.into(),
        Value::Texts(texts) => texts.join("; "),
        Value::Day(day) => day.to_string(),
        Value::Number(number) if to_compare => number.normalize().to_string(),
        Value::Number(number) => number.to_string(),
        Value::Flag(flag) => if flag { "yes" } else { "no" }.into(),
        Value::Extra(extra) => joined(extra.iter().map(|(name, value)| format!("{name}: {value}")), "; "),
        Value::Record(record) => record_in_words(record, to_compare),
        Value::Records(records) => {
            joined(each(records).map(|record| record_in_words(record, to_compare)), "; ")
        }
    };
    Some(words).filter(|words| !words.is_empty())
}

fn record_in_words(record: &dyn Record, to_compare: bool) -> String {
    let shown = set_fields(record, 0).filter(|(field, _)| to_compare || field.role != Role::Hidden);
    let named =
        |name: &str, value| Some(format!("{} {}", name.replace('_', " "), in_words(value, to_compare)?));
    joined(shown.filter_map(|(field, value)| named(field.name, value)), ", ")
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
