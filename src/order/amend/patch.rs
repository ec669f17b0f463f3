//! An operator's amendment: a JSON merge patch (RFC 7396) of an order.

use serde_json::{Map, Value as Json};

use super::moved::{follow_addresses, follow_days};
use crate::base::calendar::Date;
use crate::base::text::{collapse, nearest, quoted};
use crate::order::check::lookups::Lookups;
use crate::order::schema::record::{Record, Role, Slot};
use crate::order::{Address, MAX_NESTING, Order, OrderDetail};

/// An order is known by the first two, and the others are not a person's to give.
const FIXED: [&str; 5] = ["id", "customer_id", "attachments", "warnings", "total"];

/// An error names the field and what is wrong with its value.
pub fn patched(order: &Order, patch: &Map<String, Json>, lookups: &Lookups) -> Result<Order, String> {
    if let Some(name) = FIXED.iter().find(|name| patch.contains_key(**name)) {
        return Err(format!("`{name}` cannot be amended"));
    }
    let mut new = order.clone();
    patch_record(&mut new, patch, "")?;
    keep_in_step((&order.ship_address, &order.ship_to), &mut new.ship_address, &mut new.ship_to);
    for (index, line) in new.details.iter_mut().enumerate() {
        // Lines are replaced all at once, so the one that this was is found by its item.
        let is_same =
            |old: &&OrderDetail| old.more.line_id == line.more.line_id && old.label() == line.label();
        let old = order.details.get(index).filter(is_same).or_else(|| order.details.iter().find(is_same));
        let old = old.cloned().unwrap_or_default();
        let mut place = line.more.ship_to.take().map(|boxed| *boxed);
        keep_in_step(
            (&old.ship_address, &old.more.ship_to.as_deref().cloned()),
            &mut line.ship_address,
            &mut place,
        );
        line.more.ship_to = place.map(Box::new);
        if line.amount() != old.amount() && line.more.stated_total == old.more.stated_total {
            line.more.stated_total = None;
        }
        line.tidy();
    }
    lookups.look_up_places(&mut new);
    follow_addresses(order, &mut new);
    if !follow_days(order, &mut new) {
        return Err(
            "each line has a delivery day of its own, so the order's would move none; amend the lines' days"
                .into(),
        );
    }
    let has_other_money = new.total() != order.total() || new.more.charges != order.more.charges;
    if has_other_money && new.more.stated == order.more.stated {
        new.more.stated = Default::default();
    }
    new.tidy();
    Ok(new)
}

/// An address is held on one line and in parts, and neither may go on saying what the other no longer does.
fn keep_in_step(
    old: (&Option<String>, &Option<Address>),
    line: &mut Option<String>,
    parts: &mut Option<Address>,
) {
    let line_of = |parts: &Option<Address>| parts.as_ref().and_then(Address::one_line);
    let has_new_line = line != old.0;
    let has_new_parts = line_of(parts) != line_of(old.1);
    let code_of = |parts: &Option<Address>| parts.as_ref().and_then(|parts| parts.more.code.clone());
    let new_code = code_of(parts).filter(|_| code_of(parts) != code_of(old.1));
    if let Some(parts) = parts.as_mut().filter(|_| has_new_parts && new_code.is_none()) {
        parts.more.code = None;
    }
    if new_code.is_some() && !has_new_line && !has_new_parts {
        // Only the code is left, for the source's places to fill in.
        *line = None;
        parts.insert(Address::default()).more.code = new_code;
    } else if has_new_line && !has_new_parts {
        let contact = parts.take().and_then(|parts| parts.more.contact.clone());
        if contact.is_some() {
            parts.get_or_insert_default().more.contact = contact;
        }
    } else if has_new_parts && !has_new_line && parts.is_some() {
        *line = line_of(parts);
    }
}

fn patch_record(record: &mut dyn Record, patch: &Map<String, Json>, outer: &str) -> Result<(), String> {
    let fields = record.schema().fields;
    for (key, value) in patch {
        let name = format!("{outer}{key}");
        let Some(index) = record.schema().index_of(key).filter(|&index| fields[index].role != Role::Hidden)
        else {
            let advice = nearest(key, fields.iter().map(|field| field.name));
            let advice = advice.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            return Err(format!("{} is no field that can be amended{advice}", quoted(&name)));
        };
        if !value.is_object() {
            record.clear(index);
        }
        if !value.is_null() {
            put(record.slot(index), value, &name)?;
        }
    }
    record.tidy();
    Ok(())
}

fn put(slot: Slot, value: &Json, name: &str) -> Result<(), String> {
    let wanted = |what: &str| format!("`{name}` must be {what}");
    let list = || value.as_array().ok_or_else(|| wanted("a list"));
    let flag = || value.as_bool().ok_or_else(|| wanted("true or false"));
    let object = || value.as_object().ok_or_else(|| wanted("an object"));
    match slot {
        Slot::Text(slot) => *slot = text(value, name)?,
        Slot::Texts(texts) => {
            for item in list()? {
                texts.extend(text(item, name)?);
            }
        }
        Slot::Day(day) => {
            *day = Some(
                value.as_str().and_then(Date::from_iso).ok_or_else(|| wanted("a day, as in 2026-03-10"))?,
            );
        }
        Slot::Number(number) => {
            let written = value.as_str().map_or_else(|| value.to_string(), |text| text.trim().into());
            *number = Some(
                rust_decimal::Decimal::from_str_exact(&written).map_err(|_| wanted("a number, as in 2.5"))?,
            );
        }
        Slot::Flag(slot) => *slot = flag()?,
        Slot::OptionalFlag(slot) => *slot = Some(flag()?),
        Slot::Extra(extra) => {
            for (key, value) in object()? {
                let key = text(&key.as_str().into(), name)?.ok_or_else(|| wanted("without empty keys"))?;
                match text(value, name)? {
                    Some(text) => extra.insert(key, text),
                    None => extra.remove(&key),
                };
            }
        }
        Slot::Record(record) => patch_record(record, object()?, &format!("{name}."))?,
        Slot::Records(records) => {
            if name.matches('[').count() > MAX_NESTING {
                return Err(wanted("nested less deep"));
            }
            for (index, item) in list()?.iter().enumerate() {
                let item = item.as_object().ok_or_else(|| wanted("a list of objects"))?;
                patch_record(records.add(), item, &format!("{name}[{index}]."))?;
            }
        }
    }
    Ok(())
}

/// As a reader would give it, so that it can be exported in any format.
fn text(value: &Json, name: &str) -> Result<Option<String>, String> {
    let text = match value {
        Json::Null => return Ok(None),
        Json::String(text) => collapse(text),
        _ => return Err(format!("`{name}` must be text in quotes")),
    };
    if text.chars().any(|c| c < ' ' || matches!(c, '\u{fffe}' | '\u{ffff}')) {
        return Err(format!("`{name}` has a control character in it"));
    }
    Ok(Some(text.into_owned()).filter(|text| !text.is_empty()))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::example;

    use crate::order::check::tables::{TableKind, TableRow};

    fn with(order: &Order, patch: Json) -> Result<Order, String> {
        let mut lookups = Lookups::default();
        lookups.of_files.insert(TableRow::new(TableKind::Places, ["s2", "", "", "Annex"]).unwrap());
        patched(order, patch.as_object().unwrap(), &lookups)
    }

    #[test]
    fn an_address_on_one_line_and_in_parts_stay_in_step() {
        let in_parts = with(&example(), json!({"ship_to": {"street": ["1 Quay"], "city": "Hull"}})).unwrap();
        assert_eq!(in_parts.ship_address.as_deref(), Some("1 Quay, Hull"));
        let moved = with(&in_parts, json!({"ship_to": {"city": "York"}})).unwrap();
        assert_eq!(moved.ship_address.as_deref(), Some("1 Quay, York"));
        assert_eq!(with(&moved, json!({"ship_address": "9 New Road"})).unwrap().ship_to, None);
    }

    #[test]
    fn a_new_code_is_looked_up_and_lines_that_went_to_the_old_address_follow() {
        let mut order = example();
        order.details[0].ship_address = order.ship_address.clone();
        let moved = with(&order, json!({"ship_to": {"code": "S2"}})).unwrap();
        assert_eq!([&moved.ship_address, &moved.details[0].ship_address], [&Some("Annex".into()); 2]);
        assert_eq!(
            with(&moved, json!({"ship_to": {"city": "York"}})).unwrap().ship_to.unwrap().more.code,
            None
        );
    }

    #[test]
    fn a_mistake_names_its_field() {
        for (patch, wanted) in [
            (json!({"id": "8"}), "`id` cannot be amended"),
            (json!({"note": ["x"]}), "did you mean `notes`?"),
            (json!({"delivery": {"by": "soon"}}), "`delivery.by` must be a day"),
            (json!({"details": [{"quantity": "1,5"}]}), "`details[0].quantity` must be a number"),
            (json!({"notes": ["a\u{0}"]}), "control character"),
        ] {
            let error = with(&example(), patch).unwrap_err();
            assert!(error.contains(wanted), "{error}");
        }
    }
}
