//! Mending a refused file by its values: which questions its errors come to, and the file that the answers make.
//!
//! What a mapping reads is mended in its text, since its answers may quote that. A table and our own formats become JSON,
//! because a repeated cell or a missing element has no one place in the text to mend.

use std::collections::HashMap;

use rust_decimal::Decimal;

use super::reading::Unchecked;
use super::syntax::Syntax;
use super::{Reader, as_utf8, export, native};
use crate::base::calendar::Date;
use crate::order::check::finding::{Finding, MAX_FINDINGS, Part, Place, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::{Order, as_money};

pub struct Question {
    pub finding: Finding,
    pub wants: Wanted,
    /// The two readings of a value that is ambiguous.
    pub choices: Vec<String>,
    /// The index of each order that it is about, and the part of that.
    parts: Vec<(usize, Part)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Text,
    Day,
    Number,
}

impl Question {
    /// How many values its answer stands for.
    pub fn count(&self) -> usize {
        self.parts.len()
    }
}

pub struct Correction<'t> {
    document: Unchecked<'t>,
    pub questions: Vec<Question>,
}

pub struct Corrected {
    pub bytes: Vec<u8>,
    pub is_now_json: bool,
}

impl<'t> Correction<'t> {
    /// `None` unless each of the file's errors can be mended by a value.
    pub fn of(reader: &Reader, bytes: &'t [u8]) -> Option<Self> {
        let errors: Vec<_> = reader.read(bytes).findings.into_iter().filter(Finding::is_error).collect();
        let mut correction = Self { document: reader.read_unchecked(bytes), questions: Vec::new() };
        if errors.is_empty() || errors.len() >= MAX_FINDINGS || !correction.loses_nothing() {
            return None;
        }
        let mut orders_by_place = HashMap::new();
        for (index, order) in correction.document.orders.iter().enumerate() {
            let of_lines =
                (0..order.details.len()).flat_map(|line| [Part::Quantity(line), Part::UnitPrice(line)]);
            for part in [Part::Id, Part::Date, Part::Customer, Part::ShipAddress].into_iter().chain(of_lines)
            {
                let span = correction.document.places.of_part(index, part);
                if errors.iter().any(|error| error.place == Place::Text(span)) {
                    orders_by_place.entry(span.start).or_insert_with(Vec::new).push((index, part));
                }
            }
        }
        for error in errors {
            let Place::Text(span) = error.place else { return None };
            correction.ask(error, orders_by_place.get(&span.start)?)?;
        }
        Some(correction)
    }

    /// In these a value is the order's as it stands. A mapping may multiply it, or divide it by another.
    fn is_plain_format(&self) -> bool {
        let Unchecked { format, own_mapping, .. } = &self.document;
        own_mapping.is_none()
            && [native::NAME, export::table::NAME, export::json::NAME].contains(&format.as_str())
    }

    fn is_mended_in_text(&self) -> bool {
        !self.is_plain_format() && self.document.syntax != Syntax::Table
    }

    /// JSON holds only new orders, without the bytes of attachments or what a shop has said.
    fn loses_nothing(&self) -> bool {
        let Unchecked { orders, changes, statuses, .. } = &self.document;
        self.is_mended_in_text()
            || (changes.is_empty()
                && statuses.is_empty()
                && orders.iter().all(|order| order.more.attachments.is_empty()))
    }

    /// `there` are the parts that stand where the error points.
    fn ask(&mut self, finding: Finding, there: &[(usize, Part)]) -> Option<()> {
        use FindingKind as Kind;
        let diagnosis = finding.diagnosis.as_ref()?;
        let (wants, is_written) = match diagnosis.kind {
            Kind::BadOrderId | Kind::NoCustomer | Kind::NoShipAddress => (Wanted::Text, false),
            Kind::NoDate => (Wanted::Day, false),
            Kind::NoQuantity { .. } => (Wanted::Number, false),
            Kind::BadDate { .. } | Kind::AmbiguousDate { .. } => (Wanted::Day, true),
            Kind::BadNumber { .. }
            | Kind::AmbiguousNumber { .. }
            | Kind::QuantityNotAboveZero { .. }
            | Kind::NegativePrice { .. } => (Wanted::Number, true),
            _ => return None,
        };
        let is_meant = |part: Part| match diagnosis.kind {
            Kind::BadOrderId => part == Part::Id,
            Kind::NoCustomer => part == Part::Customer,
            Kind::NoShipAddress => part == Part::ShipAddress,
            Kind::NoDate => part == Part::Date,
            Kind::NoQuantity { item } => part == Part::Quantity(item - 1),
            _ => true,
        };
        let parts: Vec<_> = there.iter().copied().filter(|(_, part)| is_meant(*part)).collect();
        let can_be_put = if self.is_mended_in_text() {
            is_written
        } else {
            self.is_plain_format() || wants != Wanted::Number
        };
        if parts.is_empty() || !can_be_put {
            return None;
        }
        let choices = diagnosis.remedies.iter().find_map(|remedy| match remedy {
            Remedy::WriteEither { one, other } => Some(vec![one.clone(), other.clone()]),
            _ => None,
        });
        let choices = choices.unwrap_or_default();
        // A table repeats one day for many orders, and that is asked about once.
        match self.questions.iter_mut().find(|asked| !choices.is_empty() && asked.choices == choices) {
            Some(asked) => asked.parts.extend(parts),
            None => self.questions.push(Question { finding, wants, choices, parts }),
        }
        Some(())
    }

    /// With one answer for each question. `None` if they do not fit.
    pub fn answered(mut self, answers: &[String]) -> Option<Corrected> {
        if answers.len() != self.questions.len() {
            return None;
        }
        let mut in_text = Vec::new();
        for (question, typed) in self.questions.iter().zip(answers) {
            let answer = Answer::read(question.wants, typed)?;
            for &(order, part) in &question.parts {
                in_text.push((self.document.places.of_part(order, part), answer.written()));
                answer.put(&mut self.document.orders[order], part);
            }
        }
        Some(if self.is_mended_in_text() {
            Corrected { bytes: as_utf8(replaced(&self.document.text, in_text)), is_now_json: false }
        } else {
            let bytes =
                serde_json::to_vec_pretty(&self.document.orders).expect("an order has only text for keys");
            Corrected { bytes, is_now_json: true }
        })
    }
}

enum Answer {
    Text(String),
    Day(Date),
    Number(Decimal),
}

impl Answer {
    fn read(wanted: Wanted, typed: &str) -> Option<Self> {
        match wanted {
            Wanted::Text => {
                Some(typed.trim()).filter(|text| !text.is_empty()).map(|text| Self::Text(text.into()))
            }
            Wanted::Day => Date::from_iso(typed).map(Self::Day),
            Wanted::Number => {
                Decimal::from_str_exact(typed).ok().map(|number| Self::Number(number.normalize()))
            }
        }
    }

    /// So that it reads one way in any locale. Words are never put into a text.
    fn written(&self) -> String {
        match self {
            Self::Text(_) => String::new(),
            Self::Day(day) => day.to_string(),
            Self::Number(number) if number.scale() == 3 => format!("{number}0"),
            Self::Number(number) => number.to_string(),
        }
    }

    fn put(&self, order: &mut Order, part: Part) {
        // The items table may have put the line into our unit, and the answer is in the buyer's.
        let factor_of = |line: usize| order.details[line].more.factor.unwrap_or(Decimal::ONE);
        match (self, part) {
            (Self::Text(text), Part::Id) => order.id = Some(text.clone()),
            (Self::Text(text), Part::Customer) => order.customer_name = Some(text.clone()),
            (Self::Text(text), Part::ShipAddress) => order.ship_address = Some(text.clone()),
            (Self::Day(day), Part::Date) => order.order_date = Some(*day),
            (Self::Number(number), Part::Quantity(line)) => {
                order.details[line].quantity = number.checked_mul(factor_of(line))
            }
            (Self::Number(number), Part::UnitPrice(line)) => {
                order.details[line].unit_price = number.checked_div(factor_of(line)).map(as_money)
            }
            _ => {}
        }
    }
}

fn replaced(text: &str, mut values: Vec<(Span, String)>) -> String {
    values.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    values.dedup_by_key(|(span, _)| span.start);
    let mut text = text.to_owned();
    for (span, value) in values {
        text.replace_range(span.range(), &value);
    }
    text
}
