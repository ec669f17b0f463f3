//! In words, how one order differs from another.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::record::{Record, Role, Value};
use super::words::in_words;
use super::{Order, OrderDetail};
use crate::base::text::{brief, quoted};

/// At most `most` ways in which `new` is not `old`, and then "and more" if there are more.
pub fn differences(old: &Order, new: &Order, most: usize) -> Vec<String> {
    let mut found = Vec::new();
    compare_records(old, new, "", "", &mut found);
    for (number, (old, new)) in (1..).zip(pair_lines(&old.details, &new.details)) {
        if found.len() > most {
            break;
        }
        let name = |line: &OrderDetail| {
            line.more.line_id.as_deref().map_or(format!("item {number}"), |id| format!("line {}", brief(id)))
        };
        match (old, new) {
            (Some(old), Some(new)) if old != new => {
                compare_records(old, new, "", &format!(" of {}", name(new)), &mut found)
            }
            (Some(old), None) => found.push(format!("{} ({}) is gone", name(old), gist(old))),
            (None, Some(new)) => found.push(format!("{} ({}) is new", name(new), gist(new))),
            _ => {}
        }
    }
    if found.len() > most {
        found.truncate(most);
        found.push("and more".into());
    }
    found
}

fn gist(line: &OrderDetail) -> String {
    format!("{} {}", line.quantity.unwrap_or_default().normalize(), brief(line.label()))
}

/// By their ids if all have one, so that a line that is taken out does not shift the rest.
fn pair_lines<'a>(
    old: &'a [OrderDetail],
    new: &'a [OrderDetail],
) -> Vec<(Option<&'a OrderDetail>, Option<&'a OrderDetail>)> {
    if old.iter().chain(new).any(|line| line.more.line_id.is_none()) {
        return (0..old.len().max(new.len())).map(|index| (old.get(index), new.get(index))).collect();
    }
    let mut unpaired: HashMap<_, VecDeque<_>> = HashMap::new();
    for (index, line) in new.iter().enumerate() {
        unpaired.entry(&line.more.line_id).or_default().push_back(index);
    }
    let mut partner = |line: &OrderDetail| unpaired.get_mut(&line.more.line_id)?.pop_front();
    let partners: Vec<_> = old.iter().map(&mut partner).collect();
    let added: BTreeSet<_> = unpaired.into_values().flatten().collect();
    let kept = old.iter().zip(partners).map(|(old, partner)| (Some(old), partner.map(|index| &new[index])));
    kept.chain(added.into_iter().map(|index| (None, Some(&new[index])))).collect()
}

/// A field is named as `prefix`, its own name and `suffix`.
fn compare_records(old: &dyn Record, new: &dyn Record, prefix: &str, suffix: &str, found: &mut Vec<String>) {
    let mut has_other_address = false;
    for (index, field) in old.schema().fields.iter().enumerate() {
        let name = format!("{prefix}{}", field.name);
        let before = found.len();
        match (old.get(index), new.get(index)) {
            _ if matches!(field.role, Role::Lines | Role::Warnings) => {}
            // The address on one line has said it already.
            _ if field.role == Role::ShipTo && has_other_address => {}
            (Value::Record(old), Value::Record(new)) => {
                compare_records(old, new, &format!("{name}."), suffix, found)
            }
            (Value::Extra(old), Value::Extra(new)) => {
                for key in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
                    let name = format!("{name}.{}{suffix}", brief(key));
                    found.extend(difference(&name, old.get(key).cloned(), new.get(key).cloned()));
                }
            }
            (old, new) => {
                found.extend(difference(&format!("{name}{suffix}"), in_words(old, true), in_words(new, true)))
            }
        }
        has_other_address |= field.role == Role::ShipAddress && found.len() > before;
    }
}

fn difference(name: &str, old: Option<String>, new: Option<String>) -> Option<String> {
    const SHOWN_BEFORE: usize = 30;
    // Long texts are cut when they are shown, so a long start that they share is left out.
    let [old_text, new_text] = [&old, &new].map(|text| text.as_deref().unwrap_or_default());
    let shared = old_text.chars().zip(new_text.chars()).take_while(|(old, new)| old == new).count();
    let skipped = if shared > 2 * SHOWN_BEFORE { shared - SHOWN_BEFORE } else { 0 };
    let show = |text: &Option<String>| match text {
        None => "nothing".into(),
        Some(text) if skipped == 0 => quoted(text),
        Some(text) => quoted(&format!("…{}", text.chars().skip(skipped).collect::<String>())),
    };
    (old != new).then(|| format!("{name} was {} and is now {}", show(&old), show(&new)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::calendar::Date;
    use crate::order::example;

    #[test]
    fn a_difference_is_named() {
        let mut changed = example();
        changed.details[0].quantity = Some(4.into());
        changed.details[0].unit_price = "2.5".parse().ok();
        changed.more.delivery.by = Date::new(2024, 4, 2);
        changed.add_warning("rounded");
        assert_eq!(
            differences(&example(), &changed, 5),
            [
                r#"delivery.by was nothing and is now "2024-04-02""#,
                r#"quantity of item 1 was "3" and is now "4""#
            ]
        );
        assert_eq!(differences(&example(), &changed, 1)[1], "and more");
    }

    #[test]
    fn lines_are_paired_by_their_ids() {
        let with_lines = |ids: &[&str]| {
            let mut order = example();
            order.details = vec![order.details[0].clone(); ids.len()];
            for (line, id) in order.details.iter_mut().zip(ids) {
                line.more.line_id = Some(id.to_string());
            }
            order
        };
        assert_eq!(
            differences(&with_lines(&["1", "2"]), &with_lines(&["2", "3"]), 5),
            ["line 1 (3 Paper cups) is gone", "line 3 (3 Paper cups) is new"]
        );
    }
}
