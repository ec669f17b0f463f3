//! What has left the building, and what is still owed.

use std::collections::{BTreeMap, HashSet};
use std::ops::Not;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::Wrong;
use super::portion::{Portion, allot, by_entry, entries_by_id, leftover, total, usual_rest};
use super::report::{Parcel, Reading, Report, Rest};
use crate::base::calendar::Timestamp;
use crate::order::Order;

/// Goods that are weighed or cut come a little over. More than this is more likely a slip of the finger.
const MOST_OVER_IN_PERCENT: i64 = 110;

/// This is stored, so fields may be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shipment {
    /// The stage that packed it.
    pub stage: String,
    pub at: Timestamp,
    pub portions: Vec<Portion>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parcels: Vec<Parcel>,
    /// What is to follow.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub owed: Vec<Portion>,
    /// What was settled about the rest, if there was any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest: Option<Rest>,
    /// Whether any line has less than was ordered.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_short: bool,
}

/// All that a shipment is made from, beside the packer's report.
pub struct Packing<'p> {
    pub order: &'p Order,
    pub promised: &'p [Portion],
    /// What an earlier stage has packed, or what is being corrected. It stays where the report is silent.
    pub earlier: Option<&'p Shipment>,
    pub reading: Reading,
    /// Whether a back order can be made.
    pub may_follow: bool,
}

impl Packing<'_> {
    pub fn shipment(&self, report: &Report, stage: &str, at: Timestamp) -> Result<Shipment, Wrong> {
        let Self { order, promised, earlier, reading, may_follow } = *self;
        let for_now: Vec<_> = promised.iter().filter(|portion| !portion.is_later).cloned().collect();
        let unnamed = earlier.map_or(&for_now, |earlier| &earlier.portions);
        let portions = allot(order, promised, unnamed, &report.lines)?;
        let (put_off, missing): (Vec<_>, Vec<_>) =
            leftover(order, promised, &portions).into_iter().partition(|portion| portion.is_later);
        let said = report.rest.or(earlier.and_then(|earlier| earlier.rest));
        let mut parcels = report.parcels_after(earlier.map_or(&[], |earlier| &earlier.parcels));
        let are_parcels_right = self.check_parcels(&parcels, &portions);
        if reading == Reading::Strict {
            self.check_excess(report, &portions)?;
            are_parcels_right?;
            if said.is_none() {
                self.check_whole(&missing)?;
            }
        } else if are_parcels_right.is_err() {
            for parcel in &mut parcels {
                parcel.lines.clear();
            }
        }

        let has_rest = !missing.is_empty() || !put_off.is_empty();
        let mut owed = match said.unwrap_or(usual_rest(order, &missing, may_follow)) {
            Rest::Later => [missing, put_off].concat(),
            Rest::Never if said.is_none() => put_off,
            Rest::Never => Vec::new(),
        };
        owed.sort_by_key(|portion| portion.entry);
        let mut entries = order.details.iter().zip(by_entry(order, &portions));
        let is_short = entries.any(|(line, shipped)| total(&shipped) < line.quantity.unwrap_or_default());
        let rest = said.filter(|_| has_rest);
        Ok(Shipment { stage: stage.into(), at, portions, parcels, owed, rest, is_short })
    }

    fn check_whole(&self, missing: &[Portion]) -> Result<(), Wrong> {
        let mut lines = missing.iter().map(|portion| (portion.entry, &self.order.details[portion.entry]));
        match lines.find(|(_, line)| self.order.forbids_parts_of(line)) {
            Some((entry, line)) => Err(Wrong::NoPartDeliveries { line: (&line.id_at(entry)).into() }),
            None => Ok(()),
        }
    }

    fn check_excess(&self, report: &Report, portions: &[Portion]) -> Result<(), Wrong> {
        let named = |is_over: bool| -> HashSet<_> {
            report.lines.iter().filter(|line| line.is_over == is_over).map(|line| &line.line_id).collect()
        };
        let (to_check, meant) = (named(false), named(true));
        let [shipped, promised] = [portions, self.promised].map(|portions| self.sums_by_id(portions));
        for (id, entries) in entries_by_id(self.order) {
            let quantities = entries.iter().filter_map(|&entry| self.order.details[entry].quantity);
            let Some(ordered) = quantities.reduce(Decimal::saturating_add) else { continue };
            let most = ordered.max(promised[&id]).saturating_mul(Decimal::new(MOST_OVER_IN_PERCENT, 2));
            if shipped[&id] > most && to_check.contains(&id) && !meant.contains(&id) {
                return Err(Wrong::TooMuch { line: (&id).into(), quantity: shipped[&id], ordered });
            }
        }
        Ok(())
    }

    fn check_parcels(&self, parcels: &[Parcel], portions: &[Portion]) -> Result<(), Wrong> {
        if parcels.iter().all(|parcel| parcel.lines.is_empty()) {
            return Ok(());
        }
        let shipped = self.sums_by_id(portions);
        let mut packed: BTreeMap<_, _> = shipped.keys().map(|id| (id, Decimal::ZERO)).collect();
        for line in parcels.iter().flat_map(|parcel| &parcel.lines) {
            let unknown = || Wrong::UnknownLine { line: (&line.line_id).into() };
            let sum = packed.get_mut(&line.line_id).ok_or_else(unknown)?;
            *sum = sum.saturating_add(line.quantity);
        }
        let may_be_elsewhere = parcels.iter().any(|parcel| parcel.lines.is_empty());
        for (id, in_parcels) in packed {
            let shipped = shipped[id];
            if in_parcels > shipped || (in_parcels < shipped && !may_be_elsewhere) {
                return Err(Wrong::ParcelsDiffer { line: id.into(), in_parcels, shipped });
            }
        }
        Ok(())
    }

    /// It has every line of the order.
    fn sums_by_id(&self, portions: &[Portion]) -> BTreeMap<String, Decimal> {
        let portions = by_entry(self.order, portions);
        let sum = |entries: Vec<usize>| total(entries.iter().flat_map(|&entry| &portions[entry]));
        entries_by_id(self.order).into_iter().map(|(id, entries)| (id, sum(entries))).collect()
    }
}
