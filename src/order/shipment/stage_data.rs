//! Reading what a stage has returned about an order's lines: their quantities and days.

use std::collections::{HashMap, HashSet};

use rust_decimal::Decimal;
use serde_json::Value;

use crate::base::calendar::Date;
use crate::base::text::quoted;
use crate::order::{Order, OrderDetail};

/// What a stage said of one line.
#[derive(Clone, Copy, Default)]
pub struct LineReport {
    pub quantity: Option<Decimal>,
    pub delivery_date: Option<Date>,
}

pub fn text_of(value: &Value) -> Option<String> {
    let text = value
        .as_str()
        .map(|text| text.trim().to_owned())
        .or_else(|| value.as_number().map(ToString::to_string));
    text.filter(|text| !text.is_empty())
}

fn read_report(entry: &Value) -> Result<(String, LineReport), String> {
    let id = text_of(&entry["line_id"]).ok_or("each of its `lines` needs a `line_id`")?;
    let wrong = |name: &str, rule: &str| format!("for line {}, `{name}` must be {rule}", quoted(&id));
    let mut report = LineReport::default();
    if !entry["quantity"].is_null() {
        let quantity = text_of(&entry["quantity"]).and_then(|text| text.parse::<Decimal>().ok());
        report.quantity = Some(
            quantity
                .filter(|number| *number >= Decimal::ZERO)
                .ok_or_else(|| wrong("quantity", "a number from 0 up"))?,
        );
    }
    if !entry["delivery_date"].is_null() {
        let day = entry["delivery_date"].as_str().and_then(Date::from_iso);
        report.delivery_date = Some(day.ok_or_else(|| wrong("delivery_date", "a day such as 2026-03-12"))?);
    }
    if report.quantity.is_none()
        && report.delivery_date.is_none()
        && entry.as_object().is_some_and(|keys| keys.len() > 1 && !keys.contains_key("quantity"))
    {
        return Err(wrong("quantity", "given, or else `delivery_date`"));
    }
    Ok((id, report))
}

/// Other keys are the stage's own business, but one that is nearly ours would make an answer wrong unseen.
pub fn check_spelling(data: &Value) -> Result<(), String> {
    for (key, value) in data.as_object().into_iter().flatten() {
        let ours: &[&str] = if value.is_array() { &["lines"] } else { &["carrier", "tracking"] };
        let is_meant = |ours: &&&str| key != **ours && strsim::osa_distance(&key.to_lowercase(), ours) <= 1;
        if let Some(meant) = ours.iter().find(is_meant) {
            return Err(format!("it has the key {}, which should probably be `{meant}`", quoted(key)));
        }
    }
    Ok(())
}

/// One for each entry of the order's details.
pub fn reports_of_entries(order: &Order, data: &Value) -> Result<Vec<LineReport>, String> {
    let mut entries_by_id: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, line) in order.details.iter().enumerate() {
        entries_by_id.entry(line.id_at(index)).or_default().push(index);
    }
    let mut reports_by_id: HashMap<String, Vec<LineReport>> = HashMap::new();
    let listed = if data["lines"].is_null() {
        &Vec::new()
    } else {
        data["lines"].as_array().ok_or("its `lines` must be a list")?
    };
    for entry in listed {
        let (id, report) = read_report(entry)?;
        if !entries_by_id.contains_key(&id) {
            return Err(format!("it names line {}, which the order does not have", quoted(&id)));
        }
        reports_by_id.entry(id).or_default().push(report);
    }

    let mut of_entries = vec![LineReport::default(); order.details.len()];
    for (id, report) in reports_by_id {
        let entries = &entries_by_id[&id];
        if report.len() == entries.len() {
            for (&index, report) in entries.iter().zip(report) {
                of_entries[index] = report;
            }
            continue;
        }
        if entries.iter().any(|&index| article(&order.details[index]) != article(&order.details[entries[0]]))
        {
            return Err(format!(
                "several items have the line id {}, so name each of them in turn",
                quoted(&id)
            ));
        }
        // It is about the line as a whole, so the first entry stands for all.
        let total = report.iter().filter_map(|report| report.quantity).reduce(Decimal::saturating_add);
        let delivery_date = report.iter().filter_map(|report| report.delivery_date).max();
        for &index in entries {
            of_entries[index].quantity = total.map(|_| Decimal::ZERO);
        }
        of_entries[entries[0]] = LineReport { quantity: total, delivery_date };
    }
    Ok(of_entries)
}

/// Gives the order's lines the quantities that a stage has said, unless its data is wrong.
pub fn take_quantities(order: &mut Order, data: &Value) {
    let report = reports_of_entries(order, data).unwrap_or_default();
    for (line, report) in order.details.iter_mut().zip(report) {
        line.quantity = report.quantity.or(line.quantity);
    }
}

/// `shipped`, with the `confirmed` quantity for each line that it does not name.
pub fn with_confirmed(mut shipped: Value, confirmed: &Value) -> Value {
    let lines_of = |data: &Value| data["lines"].as_array().cloned().unwrap_or_default();
    let mut lines = lines_of(&shipped);
    let named: HashSet<_> = lines.iter().map(|line| text_of(&line["line_id"])).collect();
    lines.extend(lines_of(confirmed).into_iter().filter(|line| !named.contains(&text_of(&line["line_id"]))));
    if shipped["lines"].is_null() || shipped["lines"].is_array() {
        shipped["lines"] = lines.into();
    }
    shipped
}

pub fn article(line: &OrderDetail) -> (Option<&str>, &str) {
    (line.sku.as_deref(), line.label())
}
