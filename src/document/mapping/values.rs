//! Getting the values that a mapping's ways lead to.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::model::{Origin, Way, Ways, ways_in_words};
use super::path::{Gives, Path, Walker};
use crate::base::text::collapse;
use crate::document::assembly::Assembly;
use crate::document::tree::{self, Node};
use crate::document::value::{Scope, Value};
use crate::order::check::finding::{Finding, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

/// Text that is kept costs this much more of the budget than text that is only looked at.
const KEEPING_COST: usize = 8;

pub struct Finder<'f, 'r> {
    pub walker: Walker,
    pub out: &'f mut Assembly<'r>,
    /// While a mapping is on trial: each path that was tried, by its place in the mapping, and whether it ever selected anything.
    pub tried: Option<BTreeMap<usize, (String, bool)>>,
}

impl<'f, 'r> Finder<'f, 'r> {
    pub fn new(text_length: usize, out: &'f mut Assembly<'r>) -> Self {
        Self { walker: Walker::for_text_of(text_length), out, tried: None }
    }

    /// Ends a trial with a warning for each path that has selected nothing.
    pub fn report_untried(&mut self, mapping: &str, at: Span) {
        let tried = self.tried.take().into_iter().flat_map(BTreeMap::into_values);
        for (path, _) in tried.filter(|(_, has_selected)| !has_selected) {
            let kind = FindingKind::PathSelectsNothing { path, mapping: mapping.into() };
            self.out.report(Finding::warning_of(kind).at(at).with([Remedy::CheckPath]));
        }
    }

    /// Whether it is on trial or explaining, so that no path may be passed over.
    pub fn is_watched(&self) -> bool {
        self.tried.is_some() || self.out.explanation.is_some()
    }

    pub fn is_spent(&self) -> bool {
        self.walker.is_spent() || self.out.is_spent()
    }

    #[inline]
    pub fn select<'a>(&mut self, path: &Path, from: Node<'a>) -> Vec<Node<'a>> {
        let nodes = if path.is_ruled_out(from) { Vec::new() } else { self.walker.all(path, from) };
        if let Some(tried) = &mut self.tried {
            tried.entry(path.offset).or_insert_with(|| (path.written.clone(), false)).1 |= !nodes.is_empty();
        }
        nodes
    }

    pub fn first_selection<'a>(&mut self, paths: &[Path], from: Node<'a>) -> Vec<Node<'a>> {
        paths.iter().map(|path| self.select(path, from)).find(|nodes| !nodes.is_empty()).unwrap_or_default()
    }

    /// Signs are expected to select nothing, so they do not count as tried.
    pub fn has_sign(&self, signs: &[Path], from: Node) -> bool {
        signs.iter().any(|sign| self.walker.first(sign, from).is_some())
    }

    /// Those that are not empty.
    pub fn values_at<'a>(&mut self, path: &'a Path, from: Node<'a>) -> Vec<Value<'a>> {
        let nodes = self.select(path, from);
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            let value = self.walker.value(path, node);
            if !value.text.is_empty() && self.walker.spend(value.text.len() * KEEPING_COST) {
                values.push(value);
            }
        }
        if let Some(explanation) = &mut self.out.explanation
            && matches!(path.gives, Gives::Text | Gives::OwnText)
        {
            for value in &values {
                explanation.note_read(value.node, path.gives == Gives::Text);
            }
        }
        values
    }

    fn values_of<'a>(&mut self, way: &'a Way, from: Node<'a>) -> Vec<Value<'a>> {
        let mut values = self.whole_values_of(way, from);
        if takes_a_part(way) {
            for value in &mut values {
                value.text = part_of(&value.text, way).into();
            }
            values.retain(|value| !value.text.is_empty());
        }
        values
    }

    fn whole_values_of<'a>(&mut self, way: &'a Way, from: Node<'a>) -> Vec<Value<'a>> {
        let (text, span) = match &way.origin {
            Origin::Path(path) => return self.values_at(path, from),
            Origin::Constant(text) => (text.clone(), from.name_span()),
            Origin::Join { parts, with } => {
                let pieces: Vec<_> = parts.iter().filter_map(|part| self.first(part, from)).collect();
                let texts: Vec<&str> = pieces.iter().map(|piece| &*piece.text).collect();
                (texts.join(with), pieces.first().map_or(from.name_span(), |piece| piece.span))
            }
        };
        let text = collapse(&text).into_owned();
        let is_kept = !text.is_empty() && self.walker.spend(text.len() * KEEPING_COST);
        is_kept
            .then(|| Value { text: text.into(), span, node: from, path: Some(&way.written) })
            .into_iter()
            .collect()
    }

    /// The values of the first way that gives any.
    pub(super) fn all<'a>(&mut self, ways: &'a Ways, from: Node<'a>) -> Option<(Vec<Value<'a>>, &'a Way)> {
        for way in ways {
            if matches!(&way.origin, Origin::Path(path) if self.tried.is_none() && path.is_ruled_out(from)) {
                continue;
            }
            let values = self.values_of(way, from);
            if !values.is_empty() {
                return Some((values, way));
            }
        }
        None
    }

    /// The first value: names and descriptions may repeat, in several languages.
    pub(super) fn first<'a>(&mut self, ways: &'a Ways, from: Node<'a>) -> Option<Value<'a>> {
        let is_watched = self.is_watched();
        for way in ways {
            let first = match &way.origin {
                Origin::Path(path) if !is_watched && path.is_ruled_out(from) => continue,
                Origin::Path(path) if !is_watched && !takes_a_part(way) => {
                    let first = self.walker.first_value(path, from);
                    first.filter(|value| self.walker.spend(value.text.len() * KEEPING_COST))
                }
                _ => self.values_of(way, from).into_iter().next(),
            };
            if first.is_some() {
                return first;
            }
        }
        None
    }

    /// The one value of a field where taking the first of two would be a guess.
    pub(super) fn only<'a>(
        &mut self,
        ways: &'a Ways,
        from: Node<'a>,
        scope: &Scope,
    ) -> Option<(Value<'a>, &'a Way)> {
        let Some((values, way)) = self.all(ways, from) else {
            if !ways.is_empty() {
                self.out.note_absent(scope, || ways_in_words(ways));
            }
            return None;
        };
        let mut values = values.into_iter();
        let value = values.next()?;
        if let Some(again) = values.find(|other| other.text != value.text) {
            self.out.repeated(scope, again);
        }
        Some((value, way))
    }

    pub(super) fn number(&mut self, ways: &Ways, from: Node, scope: &Scope) -> Option<Decimal> {
        let (value, way) = self.only(ways, from, scope)?;
        self.work_out(&value, way, from, scope)
    }

    /// An operand that is absent counts as 1.
    fn operand(&mut self, ways: &Ways, from: Node, scope: &Scope) -> Option<Decimal> {
        match (!ways.is_empty()).then(|| self.only(ways, from, scope)).flatten() {
            Some((value, way)) => self.work_out(&value, way, from, scope),
            None => Some(Decimal::ONE),
        }
    }

    fn work_out(&mut self, value: &Value, way: &Way, from: Node, scope: &Scope) -> Option<Decimal> {
        let factor = self.operand(&way.multiply_by, from, &scope.operand("multiply_by"));
        let divisor = self.operand(&way.divide_by, from, &scope.operand("divide_by"));
        self.out.note(scope, value);
        let (mut number, factor, divisor) = (self.out.number(scope, value)?, factor?, divisor?);
        if way.negates && !number.is_zero() {
            number = -number;
        }
        if factor == Decimal::ONE && divisor == Decimal::ONE {
            return Some(number);
        }
        let sum = format!("{number} × {factor} ÷ {divisor}");
        // A discount on an item that is free is nothing, but a price with a factor of nothing is a mistake.
        let is_usable_factor = factor > Decimal::ZERO || (factor.is_zero() && !scope.is_strict);
        let product = number.checked_mul(factor).filter(|_| is_usable_factor && divisor > Decimal::ZERO);
        let Some(exact) = product.and_then(|product| product.checked_div(divisor)) else {
            let kind = FindingKind::NoUsableNumber { sum, is_quantity: scope.is_quantity() };
            self.out.fault(scope, value, kind, &[Remedy::PositiveFactor]);
            return None;
        };
        Some(self.out.rounded(exact, value.span, |kept| FindingKind::Rounded { sum, kept }))
    }
}

fn takes_a_part(way: &Way) -> bool {
    way.before.is_some()
        || way.after.is_some()
        || way.without.is_some()
        || way.is_html
        || !way.codes.is_empty()
}

fn part_of(mut text: &str, way: &Way) -> String {
    if let Some(start) = &way.after {
        text = text.split_once(start).map_or("", |(_, rest)| rest);
    }
    if let Some(end) = &way.before {
        text = text.split(end).next().unwrap_or_default();
    }
    text = way.without.as_ref().and_then(|start| text.strip_prefix(start)).unwrap_or(text);
    if !way.codes.is_empty() {
        let known = way.codes.iter().find(|(code, _)| code.eq_ignore_ascii_case(text.trim()));
        known.map(|(_, meaning)| meaning.clone()).unwrap_or_default()
    } else if way.is_html {
        tree::plain(&html_escape::decode_html_entities(text)).into()
    } else {
        text.trim().into()
    }
}
