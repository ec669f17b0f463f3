//! The TOML of a mapping, with errors that point at the line.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::language;
use crate::base::say::Wording;
use crate::base::text::{nearest, quoted};
use crate::order::check::finding::Finding;

pub type Item<'a> = &'a Spanned<DeValue<'a>>;
pub type Parsed<T> = Result<T, Box<Finding>>;

pub fn mistake(at: Range<usize>, message: impl Into<String>) -> Box<Finding> {
    Finding::error("", message).at(at).into()
}

/// A table all of whose keys are known.
pub struct Table<'a> {
    pub entries: &'a DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Table<'a> {
    pub fn new(entries: &'a DeTable<'a>, span: Range<usize>, known: &[&str]) -> Parsed<Self> {
        let Some(key) = entries.keys().find(|key| !known.contains(&key.get_ref().as_ref())) else {
            return Ok(Self { entries, span });
        };
        let advice = match nearest(key.get_ref(), known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if known.contains(&"extra") => {
                format!("put a key of your own under `extra`. The keys here are {}", known.join(", "))
            }
            None => format!("the keys here are {}", known.join(", ")),
        };
        Err(mistake(key.span(), format!("unknown key {}; {advice}", quoted(key.get_ref()))))
    }

    pub fn of(item: Item<'a>, known: &[&str]) -> Parsed<Self> {
        Self::new(entries(item)?, item.span(), known)
    }

    pub fn get(&self, key: &str) -> Option<Item<'a>> {
        self.entries.get(key)
    }

    pub fn require(&self, key: &str) -> Parsed<Item<'a>> {
        self.get(key).ok_or_else(|| mistake(self.span.clone(), format!("`{key}` is missing")))
    }

    pub fn flag(&self, key: &str) -> Parsed<Option<bool>> {
        let read = |item: Item| {
            item.get_ref().as_bool().ok_or_else(|| mistake(item.span(), "expected true or false"))
        };
        self.get(key).map(read).transpose()
    }

    pub fn text(&self, key: &str) -> Parsed<Option<String>> {
        Ok(self.get(key).map(string).transpose()?.map(String::from))
    }

    /// In lower case. None if the key is absent.
    pub fn words(&self, key: &str) -> Parsed<Vec<String>> {
        self.get(key).into_iter().flat_map(listed).map(|item| Ok(string(item)?.to_lowercase())).collect()
    }
}

pub fn entries<'a>(item: Item<'a>) -> Parsed<&'a DeTable<'a>> {
    item.get_ref().as_table().ok_or_else(|| mistake(item.span(), "expected a table"))
}

/// The items of a list, or the item itself if it is none.
pub fn listed(item: Item) -> Vec<Item> {
    match item.get_ref() {
        DeValue::Array(items) => items.iter().collect(),
        _ => vec![item],
    }
}

pub fn string(item: Item<'_>) -> Parsed<&str> {
    item.get_ref().as_str().ok_or_else(|| mistake(item.span(), "expected text in quotes"))
}

/// Text, or the key of a message that is there in every language.
pub fn wording(item: Item) -> Parsed<Wording> {
    if !item.get_ref().is_table() {
        return Ok(Wording::Text(string(item)?.into()));
    }
    let named = Table::of(item, &["message"])?.require("message")?;
    let key = string(named)?;
    if !language::english().has(key) {
        return Err(mistake(named.span(), format!("the language files have no message {}", quoted(key))));
    }
    Ok(Wording::Message { key: key.into(), value: String::new() })
}
