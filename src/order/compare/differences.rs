//! How one order differs from another.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::pairing::pair_lines;
use crate::base::language::Language;
use crate::base::say::{Excerpt, Say, kinds};
use crate::base::text::brief;
use crate::order::schema::record::{Extra, Record, Role, Value};
use crate::order::schema::words::in_words;
use crate::order::{Order, OrderDetail};

pub enum Difference<'o> {
    LineGone(Line<'o>),
    LineNew(Line<'o>),
    /// Of a line, or else of the order.
    Field(Option<Line<'o>>, ChangedField<'o>),
}

#[derive(Clone, Copy)]
pub struct Line<'o> {
    /// From 1: its place in the old order, or in the new one if it is new.
    pub number: usize,
    pub detail: &'o OrderDetail,
}

pub struct ChangedField<'o> {
    /// The names of the records that it lies in, and then its own.
    pub path: Vec<&'static str>,
    /// The sender's name for it, if it is one of the `extra` values.
    pub key: Option<&'o str>,
    pub old: Value<'o>,
    pub new: Value<'o>,
}

kinds! {
    /// A difference as it is kept, with its values cut short.
    pub enum Altered in differs {
        LineGone { line: Term, gist: String },
        LineNew { line: Term, gist: String },
        Field { field: FieldName, old: Term, new: Term },
        FieldOfLine { field: FieldName, line: Term, old: Term, new: Term },
        /// It ends a list that is not whole.
        More,
    }
}

kinds! {
    pub enum Term in term {
        Line { id: Excerpt },
        Item { number: usize },
        Nothing,
        Text { text: Excerpt },
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FieldName {
    path: Vec<String>,
    key: Option<Excerpt>,
}

/// The operator knows a field by its path in JSON, and a clerk by its label on the page.
impl Say for FieldName {
    fn say(&self, language: &Language) -> String {
        let (mut parts, joint) = if language.is_operators() {
            (self.path.clone(), ".")
        } else {
            (self.path.iter().map(|name| language.word("field", name)).collect(), " · ")
        };
        parts.extend(self.key.as_ref().map(|key| key.say(language)));
        parts.join(joint)
    }
}

/// The ways in which `new` is not `old`.
pub fn between<'o>(old: &'o Order, new: &'o Order) -> impl Iterator<Item = Difference<'o>> {
    let of_order = changed_fields(old, new, &[]).into_iter().map(|field| Difference::Field(None, field));
    let line_in = |order: &'o Order, index: usize| Line { number: index + 1, detail: &order.details[index] };
    let of_lines =
        pair_lines(&old.details, &new.details).into_iter().flat_map(move |(before, after)| {
            match (before.map(|index| line_in(old, index)), after.map(|index| line_in(new, index))) {
                (Some(before), Some(after)) if before.detail != after.detail => {
                    let of_line =
                        |field| Difference::Field(Some(Line { number: before.number, ..after }), field);
                    changed_fields(before.detail, after.detail, &[]).into_iter().map(of_line).collect()
                }
                (Some(gone), None) => vec![Difference::LineGone(gone)],
                (None, Some(added)) => vec![Difference::LineNew(added)],
                _ => Vec::new(),
            }
        });
    of_order.chain(of_lines)
}

/// At most `most` of them, and then `More` if there are more.
pub fn differences(old: &Order, new: &Order, most: usize) -> Vec<Altered> {
    let mut found = between(old, new);
    let mut kept: Vec<_> = found.by_ref().take(most).map(Altered::from).collect();
    kept.extend(found.next().map(|_| Altered::More));
    kept
}

fn changed_fields<'o>(
    old: &'o dyn Record,
    new: &'o dyn Record,
    within: &[&'static str],
) -> Vec<ChangedField<'o>> {
    let mut found = Vec::new();
    let mut has_other_address = false;
    for (index, field) in old.schema().fields.iter().enumerate() {
        let path = || [within, &[field.name]].concat();
        let before = found.len();
        match (old.get(index), new.get(index)) {
            _ if matches!(field.role, Role::Lines | Role::Warnings) => {}
            // The address on one line has said it already.
            _ if field.role == Role::ShipTo && has_other_address => {}
            (Value::Record(old), Value::Record(new)) => found.extend(changed_fields(old, new, &path())),
            (Value::Extra(old), Value::Extra(new)) => found.extend(changed_extras(old, new, &path())),
            (old, new) if in_words(old, true) == in_words(new, true) => {}
            (old, new) => found.push(ChangedField { path: path(), key: None, old, new }),
        }
        has_other_address |= field.role == Role::ShipAddress && found.len() > before;
    }
    found
}

fn changed_extras<'o>(old: &'o Extra, new: &'o Extra, path: &[&'static str]) -> Vec<ChangedField<'o>> {
    let keys: BTreeSet<_> =
        old.keys().chain(new.keys()).filter(|key| old.get(*key) != new.get(*key)).collect();
    let changed = |key: &'o String| {
        let [old, new] =
            [old, new].map(|extra| extra.get(key).map_or(Value::Absent, |text| Value::Text(text)));
        ChangedField { path: path.into(), key: Some(key), old, new }
    };
    keys.into_iter().map(changed).collect()
}

impl Line<'_> {
    fn name(&self) -> Term {
        match self.detail.line_id() {
            Some(id) => Term::Line { id: id.into() },
            None => Term::Item { number: self.number },
        }
    }

    fn gist(&self) -> String {
        format!("{} {}", self.detail.quantity.unwrap_or_default().normalize(), brief(self.detail.label()))
    }
}

impl ChangedField<'_> {
    /// Whether all that differs is not shown, as an attachment's digest is not.
    pub fn looks_the_same(&self) -> bool {
        in_words(self.old, false) == in_words(self.new, false)
    }

    /// Long texts are cut when they are shown, so a long start that they share is left out.
    fn both_values(&self) -> [Term; 2] {
        const SHOWN_BEFORE: usize = 30;
        let texts = [self.old, self.new].map(|value| in_words(value, true));
        let [old, new] = texts.each_ref().map(|text| text.as_deref().unwrap_or_default());
        let shared = old.chars().zip(new.chars()).take_while(|(old, new)| old == new).count();
        let skipped = if shared > 2 * SHOWN_BEFORE { shared - SHOWN_BEFORE } else { 0 };
        texts.map(|text| match text {
            None => Term::Nothing,
            Some(text) if skipped == 0 => Term::Text { text: Excerpt::from(&text) },
            Some(text) => {
                let end: String = text.chars().skip(skipped).collect();
                Term::Text { text: Excerpt::from(&format!("…{end}")) }
            }
        })
    }
}

impl From<Difference<'_>> for Altered {
    fn from(difference: Difference) -> Self {
        match difference {
            Difference::LineGone(line) => Self::LineGone { line: line.name(), gist: line.gist() },
            Difference::LineNew(line) => Self::LineNew { line: line.name(), gist: line.gist() },
            Difference::Field(line, changed) => {
                let path = changed.path.iter().map(|&name| name.into()).collect();
                let field = FieldName { path, key: changed.key.map(Excerpt::from) };
                let [old, new] = changed.both_values();
                match line {
                    Some(line) => Self::FieldOfLine { field, line: line.name(), old, new },
                    None => Self::Field { field, old, new },
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::calendar::Date;
    use crate::order::example;

    fn in_words(old: &Order, new: &Order, most: usize) -> Vec<String> {
        differences(old, new, most).iter().map(Say::for_operator).collect()
    }

    #[test]
    fn a_difference_is_named() {
        let mut changed = example();
        changed.details[0].quantity = Some(4.into());
        changed.details[0].unit_price = "2.5".parse().ok();
        changed.more.delivery.by = Date::new(2024, 4, 2);
        changed.add_warning("rounded");
        assert_eq!(
            in_words(&example(), &changed, 5),
            [
                r#"delivery.by was nothing and is now "2024-04-02""#,
                r#"quantity of item 1 was "3" and is now "4""#
            ]
        );
        assert_eq!(in_words(&example(), &changed, 1)[1], "and more");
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
            in_words(&with_lines(&["1", "2"]), &with_lines(&["2", "3"]), 5),
            ["line 1 (3 Paper cups) is gone", "line 3 (3 Paper cups) is new"]
        );
    }
}
