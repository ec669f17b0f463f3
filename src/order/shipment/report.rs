//! Reading what a stage has returned about the goods. Nothing here knows the order yet.

use std::collections::HashSet;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Wrong;
use crate::base::calendar::Date;

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// Every key must be ours, and well formed.
    Strict,
    /// For a stage that does not say `packs = true`. Its data may serve other ends too, under keys of its own.
    Lenient,
}

/// What becomes of the goods that are not there now.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rest {
    Later,
    Never,
}

#[derive(Default)]
pub struct Report {
    pub(super) lines: Vec<LineReport>,
    /// `None` if it names no parcel and no tracking number. Their carriers are only those that they name themselves.
    parcels: Option<Vec<Parcel>>,
    carrier: Option<String>,
    pub(super) rest: Option<Rest>,
}

pub(super) struct LineReport {
    pub line_id: String,
    pub quantity: Option<Decimal>,
    pub day: Option<Date>,
    pub sku: Option<String>,
    pub unit_price: Option<Decimal>,
    /// Whether more than was ordered is meant.
    pub is_over: bool,
}

/// This is stored, and is in public JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Parcel {
    pub carrier: Option<String>,
    pub tracking: Option<String>,
    /// The number on its GS1 label, if it has one.
    pub sscc: Option<String>,
    /// Empty if the packer did not say.
    pub lines: Vec<ParcelLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct ParcelLine {
    pub line_id: String,
    pub quantity: Decimal,
}

impl Report {
    pub fn read(data: &Map<String, Value>, reading: Reading) -> Result<Self, Wrong> {
        match reading {
            Reading::Strict => check_keys(data, &["lines", "parcels", "carrier", "tracking", "rest"])?,
            Reading::Lenient => check_spelling(data)?,
        }
        let lines = objects_in(data, "lines")?.into_iter().map(|line| read_line(line, reading));
        let rest = member(data, "rest").map(|rest| Rest::deserialize(rest).map_err(|_| Wrong::BadRest));
        Ok(Self {
            lines: lines.collect::<Result<_, _>>()?,
            parcels: read_all_parcels(data, reading)?,
            carrier: reading.forgive(text_in(data, "carrier"))?,
            rest: reading.forgive(rest.transpose())?,
        })
    }

    /// The parcels that there are now. A carrier alone is for those that there were, and numbers alone keep their carrier.
    pub fn parcels_after(&self, earlier: &[Parcel]) -> Vec<Parcel> {
        let Some(parcels) = &self.parcels else {
            let mut parcels = earlier.to_vec();
            if self.carrier.is_some() {
                parcels.resize_with(earlier.len().max(1), Parcel::default);
                for parcel in &mut parcels {
                    parcel.carrier.clone_from(&self.carrier);
                }
            }
            return parcels;
        };
        let with_carrier = |parcel: &Parcel| {
            let as_it_was = earlier.iter().find(|old| old.tracking == parcel.tracking).or(earlier.first());
            let carrier = parcel.carrier.as_ref().or(self.carrier.as_ref());
            Parcel { carrier: carrier.or_else(|| as_it_was?.carrier.as_ref()).cloned(), ..parcel.clone() }
        };
        let mut parcels: Vec<_> = parcels.iter().map(with_carrier).collect();
        keep_labels(&mut parcels, earlier);
        if parcels.is_empty() && self.carrier.is_some() {
            vec![with_carrier(&Parcel::default())]
        } else {
            parcels
        }
    }
}

impl Reading {
    /// A stage that is read leniently may use this key for something else.
    fn forgive<T: Default>(self, read: Result<T, Wrong>) -> Result<T, Wrong> {
        if self == Self::Lenient { Ok(read.unwrap_or_default()) } else { read }
    }
}

/// Whatever else the data holds.
pub fn tracking_numbers_in(data: &Map<String, Value>) -> impl Iterator<Item = String> {
    let parcels = read_all_parcels(data, Reading::Lenient).unwrap_or_default();
    parcels.into_iter().flatten().filter_map(|parcel| parcel.tracking)
}

fn member<'v>(object: &'v Map<String, Value>, key: &str) -> Option<&'v Value> {
    object.get(key).filter(|value| !value.is_null())
}

/// `None` if it is blank.
fn text_of(value: &Value, key: &str) -> Result<Option<String>, Wrong> {
    match value {
        Value::String(text) => Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty())),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(Wrong::NoText { key: key.into() }),
    }
}

fn text_in(object: &Map<String, Value>, key: &str) -> Result<Option<String>, Wrong> {
    member(object, key).map_or(Ok(None), |value| text_of(value, key))
}

fn number_in(line: &Map<String, Value>, key: &str, line_id: &str) -> Result<Option<Decimal>, Wrong> {
    let Some(value) = member(line, key) else { return Ok(None) };
    let number = text_of(value, key).ok().flatten().and_then(|text| text.parse::<Decimal>().ok());
    let wrong = || Wrong::BadNumber { line: line_id.into(), key: key.into() };
    number.filter(|number| *number >= Decimal::ZERO).map(Some).ok_or_else(wrong)
}

fn objects_in<'v>(object: &'v Map<String, Value>, key: &str) -> Result<Vec<&'v Map<String, Value>>, Wrong> {
    let Some(value) = member(object, key) else { return Ok(Vec::new()) };
    let objects = value.as_array().and_then(|items| items.iter().map(Value::as_object).collect());
    objects.ok_or_else(|| Wrong::NoList { key: key.into() })
}

fn nearly<'k>(key: &str, ours: &[&'k str]) -> Option<&'k str> {
    ours.iter().copied().find(|ours| key != *ours && strsim::osa_distance(&key.to_lowercase(), ours) <= 1)
}

fn check_keys(object: &Map<String, Value>, ours: &[&str]) -> Result<(), Wrong> {
    let Some(key) = object.keys().find(|key| !ours.contains(&key.as_str())) else { return Ok(()) };
    Err(match nearly(key, ours) {
        Some(meant) => Wrong::Misspelt { key: key.into(), meant: meant.into() },
        None => Wrong::UnknownKey { key: key.into() },
    })
}

/// Other keys are the stage's own business, but one that is nearly ours would make an answer wrong unseen.
fn check_spelling(data: &Map<String, Value>) -> Result<(), Wrong> {
    for (key, value) in data {
        let ours: &[&str] = if value.is_array() { &["lines"] } else { &["carrier", "tracking"] };
        if let Some(meant) = nearly(key, ours) {
            return Err(Wrong::Misspelt { key: key.into(), meant: meant.into() });
        }
    }
    Ok(())
}

fn line_id_in(line: &Map<String, Value>) -> Result<String, Wrong> {
    text_in(line, "line_id").ok().flatten().ok_or(Wrong::NoLineId)
}

fn read_line(line: &Map<String, Value>, reading: Reading) -> Result<LineReport, Wrong> {
    if reading == Reading::Strict {
        check_keys(line, &["line_id", "quantity", "delivery_date", "sku", "unit_price", "over"])?;
    }
    let line_id = line_id_in(line)?;
    let day = member(line, "delivery_date").map(|day| {
        day.as_str().and_then(Date::from_iso).ok_or_else(|| Wrong::BadDay { line: (&line_id).into() })
    });
    let report = LineReport {
        quantity: number_in(line, "quantity", &line_id)?,
        day: day.transpose()?,
        sku: reading.forgive(text_in(line, "sku"))?,
        unit_price: reading.forgive(number_in(line, "unit_price", &line_id))?,
        is_over: member(line, "over") == Some(&Value::Bool(true)),
        line_id,
    };
    // Its quantity may be under a key that we do not know.
    let has_other_keys =
        line.keys().any(|key| !["line_id", "sku", "unit_price", "over"].contains(&key.as_str()));
    if has_other_keys && !line.contains_key("quantity") && report.day.is_none() {
        return Err(Wrong::NothingSaid { line: (&report.line_id).into() });
    }
    Ok(report)
}

fn read_all_parcels(data: &Map<String, Value>, reading: Reading) -> Result<Option<Vec<Parcel>>, Wrong> {
    let listed = member(data, "parcels").map(|_| {
        objects_in(data, "parcels")?.into_iter().map(|parcel| read_parcel(parcel, reading)).collect()
    });
    let mut parcels: Option<Vec<_>> = reading.forgive(listed.transpose())?;
    if let Some(tracking) = member(data, "tracking") {
        let parcels = parcels.get_or_insert_default();
        let mut known: HashSet<_> = parcels.iter().map(|parcel| parcel.tracking.clone()).collect();
        for number in tracking.as_array().map_or(std::slice::from_ref(tracking), Vec::as_slice) {
            let tracking = reading.forgive(text_of(number, "tracking"))?;
            // A scanner may have read one label twice.
            if tracking.is_some() && known.insert(tracking.clone()) {
                parcels.push(Parcel { tracking, ..Parcel::default() });
            }
        }
    }
    Ok(parcels)
}

fn read_parcel(parcel: &Map<String, Value>, reading: Reading) -> Result<Parcel, Wrong> {
    if reading == Reading::Strict {
        check_keys(parcel, &["carrier", "tracking", "lines"])?;
    }
    let lines = objects_in(parcel, "lines")
        .and_then(|lines| lines.into_iter().map(|line| read_parcel_line(line, reading)).collect());
    Ok(Parcel {
        carrier: text_in(parcel, "carrier")?,
        tracking: text_in(parcel, "tracking")?,
        sscc: None,
        lines: reading.forgive(lines)?,
    })
}

fn read_parcel_line(line: &Map<String, Value>, reading: Reading) -> Result<ParcelLine, Wrong> {
    if reading == Reading::Strict {
        check_keys(line, &["line_id", "quantity"])?;
    }
    let line_id = line_id_in(line)?;
    let missing = || Wrong::BadNumber { line: (&line_id).into(), key: "quantity".into() };
    let quantity = number_in(line, "quantity", &line_id)?.ok_or_else(missing)?;
    Ok(ParcelLine { line_id, quantity })
}
/// A label is stuck to its parcel. That is known by its tracking number, or if that was mended by its turn.
fn keep_labels(parcels: &mut [Parcel], earlier: &[Parcel]) {
    let mut unclaimed: Vec<_> = earlier.iter().filter(|old| old.sscc.is_some()).collect();
    for parcel in parcels.iter_mut().filter(|parcel| parcel.tracking.is_some()) {
        let same = unclaimed.iter().position(|old| old.tracking == parcel.tracking);
        parcel.sscc = same.and_then(|index| unclaimed.remove(index).sscc.clone());
    }
    for (parcel, old) in parcels.iter_mut().filter(|parcel| parcel.sscc.is_none()).zip(unclaimed) {
        parcel.sscc.clone_from(&old.sscc);
    }
}
