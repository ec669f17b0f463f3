//! What is wrong with a file, and where.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::aside::Aside;
use super::diagnosis::Diagnosis;
use super::finding_kind::FindingKind;
use super::remedy::Remedy;
use super::terms::Audience;
use crate::base::language;
use crate::base::say::Say;
use crate::base::text::brief;

/// The reason with which a run of the flowchart terminates.
pub const HAS_ERRORS: &str = "One or more orders have errors";

/// The most errors, and the most warnings, that are listed for one file.
pub const MAX_FINDINGS: usize = 100;

/// Whether a finding refuses the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The file is refused.
    Error,
    /// The file is accepted all the same.
    Warning,
}

/// One thing that is wrong with a document or worth knowing about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Finding {
    /// Whether it refuses the file.
    pub severity: Severity,
    /// A name for this kind of finding that never changes, such as `no-items`.
    pub code: String,
    /// What is wrong, in words.
    pub message: String,
    /// The line in the document, from 1.
    pub line: Option<u32>,
    /// The character in that line, from 1.
    pub column: Option<u32>,
    /// How many characters of the line are meant.
    pub length: Option<u32>,
    /// What to do about it.
    pub help: Option<String>,
    #[serde(skip)]
    pub(crate) place: Place,
    /// The index in its file of the order that it is about, while the file is being read.
    #[serde(skip)]
    pub(crate) order: Option<u32>,
    /// What `message` and `help` were made of. A library user's finding has none, nor has one that a
    /// queue of format 5 or earlier held.
    #[serde(skip)]
    pub(crate) diagnosis: Option<Box<Diagnosis>>,
}

/// What a finding is about. Rules name a part of the order; reading turns that into a span of
/// the text, and the span into a line and a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Place {
    #[default]
    Unknown,
    Part(Part),
    Text(Span),
}

/// A part of an order. Lines are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Id,
    Date,
    Customer,
    ShipAddress,
    Lines,
    Total,
    Line(usize),
    LineTotal(usize),
    Quantity(usize),
    UnitPrice(usize),
}

/// A range of bytes in a document's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<std::ops::Range<usize>> for Span {
    // Reading refuses documents long before their offsets outgrow 32 bits.
    fn from(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

impl Finding {
    /// A finding that refuses the file.
    pub fn error(code: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code: code.into(),
            message: message.into(),
            line: None,
            column: None,
            length: None,
            help: None,
            place: Place::Unknown,
            order: None,
            diagnosis: None,
        }
    }

    /// A finding that lets the file through.
    pub fn warning(code: impl Into<String>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Adds the remedy.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn error_of(kind: FindingKind) -> Self {
        let finding = Self::error(kind.code(), kind.for_operator());
        Self { diagnosis: Some(Diagnosis::new(kind).into()), ..finding }
    }

    pub(crate) fn warning_of(kind: FindingKind) -> Self {
        Self { severity: Severity::Warning, ..Self::error_of(kind) }
    }

    pub(crate) fn with(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        if let Some(diagnosis) = &mut self.diagnosis {
            diagnosis.remedies.extend(remedies);
            self.help = diagnosis.help_for(Audience::Operator, language::operators());
        }
        self
    }

    pub(crate) fn add_aside(&mut self, aside: Aside) {
        self.message += &format!(" ({})", aside.for_operator());
        if let Some(diagnosis) = &mut self.diagnosis {
            diagnosis.asides.push(aside);
        }
    }

    /// As its container has it. A member without a name is the only one.
    pub(crate) fn in_member(&self, name: &str) -> Self {
        let mut finding = Self { place: Place::Unknown, ..self.clone() };
        if !name.is_empty() {
            finding.add_aside(Aside::InMember { name: brief(name) });
        }
        finding
    }

    /// A message's refusal as a warning, for a file that has orders beside it.
    pub(crate) fn passed_over(self) -> Self {
        let Some(diagnosis) = self.diagnosis else { return self };
        let kind = FindingKind::MessageSkipped { why: diagnosis.kind.into() };
        Self { place: self.place, ..Self::warning_of(kind) }
    }

    /// The lines of the text that are of earlier sheets. Its own `line` counts from the top of its sheet.
    pub(crate) fn lines_before_sheet(&self) -> u32 {
        let mut asides = self.diagnosis.iter().flat_map(|diagnosis| &diagnosis.asides);
        let before = asides.find_map(|aside| match aside {
            Aside::InSheet { lines_before, .. } => Some(*lines_before),
            _ => None,
        });
        before.unwrap_or(0)
    }

    pub(crate) fn line_in_text(&self) -> Option<usize> {
        Some((self.line? + self.lines_before_sheet()) as usize)
    }

    pub(crate) fn about(self, part: Part) -> Self {
        Self { place: Place::Part(part), ..self }
    }

    pub(crate) fn at(self, span: impl Into<Span>) -> Self {
        Self { place: Place::Text(span.into()), ..self }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it is about a change that waits for its order.
    pub(crate) fn is_about_kept_change(&self) -> bool {
        match &self.diagnosis {
            Some(diagnosis) => diagnosis.remedies.contains(&Remedy::KeptUntilOrderArrives),
            // Up to format 5 a finding had no other fact than its code.
            None => self.code == "unknown-order",
        }
    }

    /// Whether it is about a member that could not be unpacked, and so has no record of its own.
    pub(crate) fn is_about_unpacking(&self) -> bool {
        let kind = self.diagnosis.as_ref().map(|diagnosis| &diagnosis.kind);
        matches!(kind, Some(FindingKind::LockedMember | FindingKind::DamagedFile { .. }))
    }
}

/// The findings of one file. It keeps a bounded number, and errors never give way to warnings.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    kept: Vec<Finding>,
    errors: usize,
    warnings: usize,
    /// The order that findings are about for now.
    pub order_in_hand: Option<u32>,
    /// The orders that have an error; `None` stands for the file as a whole.
    faulty: HashSet<Option<u32>>,
    /// Whether the sound orders are wanted however many errors there are.
    pub reads_on: bool,
}

impl Findings {
    pub fn push(&mut self, mut finding: Finding) {
        finding.order = self.order_in_hand;
        if finding.is_error() {
            self.faulty.insert(finding.order);
        }
        let count = if finding.is_error() { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= MAX_FINDINGS {
            self.kept.push(finding);
        }
    }

    /// Whether reading on could only find errors that would not be listed.
    pub fn is_full(&self) -> bool {
        self.errors > MAX_FINDINGS && !self.reads_on
    }

    pub fn count(&self) -> usize {
        self.kept.len()
    }

    /// Has those from this index on point at `span`.
    pub fn point_at(&mut self, first: usize, span: Span) {
        for finding in &mut self.kept[first..] {
            finding.place = Place::Text(span);
        }
    }

    /// Whether neither this order nor the file as a whole has an error.
    pub fn is_sound(&self, order: usize) -> bool {
        self.errors == 0 || !(self.faulty.contains(&None) || self.faulty.contains(&Some(order as u32)))
    }

    /// Whether every order was read, and the file as a whole has no error.
    pub fn are_only_about_orders(&self) -> bool {
        !self.is_full() && !self.faulty.contains(&None)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn has_any(&self) -> bool {
        !self.kept.is_empty()
    }

    pub fn wants_warnings(&self) -> bool {
        self.warnings <= MAX_FINDINGS
    }

    pub fn into_vec(mut self) -> Vec<Finding> {
        if self.errors > MAX_FINDINGS {
            self.kept.push(Finding::warning_of(FindingKind::TooManyErrors { most: MAX_FINDINGS }));
        }
        if self.warnings > MAX_FINDINGS {
            self.kept.push(Finding::warning_of(FindingKind::TooManyWarnings { most: MAX_FINDINGS }));
        }
        self.kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_is_kept_behind_any_number_of_warnings() {
        let mut findings = Findings::default();
        (0..1000).for_each(|_| findings.push(Finding::warning("noise", "")));
        findings.push(Finding::error("real", ""));
        let codes: Vec<_> = findings.into_vec().into_iter().map(|finding| finding.code).collect();
        assert_eq!(codes[MAX_FINDINGS..], ["real", "too-many-findings"]);
    }
}
