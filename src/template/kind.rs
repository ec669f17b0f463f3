//! What a template writes, how values are escaped for that, and what makes the result well-formed.

use minijinja::Value;
use minijinja::value::ValueKind;

use super::functions::{ExactNumber, Json};
use crate::base::text::{defused, printable, printable_json, xml_escaped};
use crate::document::{self, Separators};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Xml,
    Json,
    Csv,
    Text,
    Edi,
}

impl Kind {
    pub fn of_ending(ending: &str) -> Option<Self> {
        [Self::Xml, Self::Json, Self::Csv, Self::Text, Self::Edi]
            .into_iter()
            .find(|kind| kind.ending().eq_ignore_ascii_case(ending))
    }

    pub fn ending(self) -> &'static str {
        ["xml", "json", "csv", "txt", "edi"][self as usize]
    }

    pub fn media_type(self) -> &'static str {
        [
            "text/xml; charset=utf-8",
            "application/json",
            "text/csv; charset=utf-8",
            "text/plain; charset=utf-8",
            "application/octet-stream",
        ][self as usize]
    }

    pub(super) fn escape(self, value: &Value) -> Result<String, String> {
        if let Some(ExactNumber(number)) = value.downcast_object_ref() {
            return Ok(number.to_string());
        }
        if let Some(Json(json)) = value.downcast_object_ref().filter(|_| self == Self::Json) {
            return Ok(printable_json(json).into_owned());
        }
        let text = match value.kind() {
            _ if self == Self::Json => {
                let json = serde_json::to_string(value).map_err(|error| error.to_string())?;
                return Ok(printable_json(&json).into_owned());
            }
            ValueKind::None | ValueKind::Undefined => return Ok(String::new()),
            ValueKind::Bool => value.is_true().to_string(),
            ValueKind::Seq | ValueKind::Map | ValueKind::Iterable => {
                return Err("this is a list or a record; take one of its parts, or join them".into());
            }
            _ => value.to_string(),
        };
        Ok(match self {
            // XML has no way to write most control characters.
            Self::Xml if text.contains(|c| !document::is_xml_char(c)) => {
                xml_escaped(&printable(&text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"))
            }
            Self::Xml => xml_escaped(&text),
            Self::Csv => as_cell(&text),
            Self::Edi => document::edi_writing::escape(&text),
            _ => printable(&text).into_owned(),
        })
    }

    /// For a text that takes the place of a plain word in a result.
    pub fn escape_within_text(self, text: &str) -> String {
        let escaped = self.escape(&text.into()).unwrap_or_default();
        if self == Self::Json { escaped[1..escaped.len() - 1].into() } else { escaped }
    }

    /// What is to take the place of a template's result, if anything; or what is wrong with it, and at which offset.
    pub(super) fn finish(
        self,
        text: &str,
        separators: Option<Separators>,
    ) -> Result<Option<String>, (String, usize)> {
        match self {
            Self::Edi => document::edi_writing::finish(text, separators).map(Some),
            _ => self.fault_of(text).map_or(Ok(None), Err),
        }
    }

    fn fault_of(self, text: &str) -> Option<(String, usize)> {
        match self {
            Self::Xml => document::fault_of_xml(text),
            Self::Json => {
                let error = serde_json::from_str::<serde::de::IgnoredAny>(text).err()?;
                let line_start: usize =
                    text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
                let hint = "a value brings its own quotes, so write none round it";
                Some((format!("{error}; {hint}"), line_start + error.column().saturating_sub(1)))
            }
            Self::Csv => {
                let delimiter = text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
                let mut rows = csv::ReaderBuilder::new()
                    .delimiter(delimiter)
                    .has_headers(false)
                    .from_reader(text.as_bytes());
                let error = rows.records().find_map(Result::err)?;
                let offset = error.position().map_or(0, |position| position.byte() as usize);
                Some(("a row has more or fewer cells than the first".into(), offset))
            }
            Self::Text | Self::Edi => None,
        }
    }
}

/// Whichever of the usual delimiters the template uses.
fn as_cell(text: &str) -> String {
    let is_number = text.parse::<rust_decimal::Decimal>().is_ok() && !text.starts_with('+');
    let text = if is_number { text.into() } else { defused(text) };
    if text.contains([',', ';', '|', '"']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into_owned()
    }
}
