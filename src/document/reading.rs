//! What a document holds, and what is wrong with it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::Explanation;
use super::flaw::Flaw;
use super::places::Places;
use super::syntax::Syntax;
use crate::base::say::Wording;
use crate::order::Order;
use crate::order::change::OrderChange;
use crate::order::check::finding::{Finding, Findings, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

/// What a document holds, and what is wrong with it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The orders as far as they could be read, even if a rule fails.
    pub orders: Vec<Order>,
    /// Errors and warnings, in the order of the document.
    pub findings: Vec<Finding>,
    pub(crate) shape: Shape,
    /// `native`, or the name of the mapping that read it.
    pub(crate) format: String,
    /// Where each order's id stands.
    pub(crate) id_spans: Vec<Span>,
    /// Whether each order is free of errors. Empty if the whole file is.
    pub(crate) soundness: Vec<bool>,
    /// Those that are free of errors, each with where its order's id stands.
    pub(crate) changes: Vec<(OrderChange, Span)>,
    pub(crate) explanation: Option<Box<Explanation>>,
    pub(crate) syntax: Syntax,
    /// What a shop says against picking some of its orders. Those that are skipped are not among `orders`.
    pub(crate) statuses: Vec<ShopStatus>,
    /// Whether its format tells of statuses, so that an order without one is known to be open.
    pub(crate) has_statuses: bool,
    /// Then it has no orders of its own, and its findings are only those that are about no member.
    pub(crate) is_container: bool,
    pub(crate) members: Vec<Member>,
}

/// A file in a container, which may be an order.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// It may be empty.
    pub name: String,
    pub bytes: Vec<u8>,
    pub reading: Reading,
}

#[derive(Clone, Debug)]
pub(crate) struct ShopStatus {
    /// Only its id and its buyer.
    pub order: Order,
    pub why: Wording,
}

/// A document that has been read, and whose orders no rule has seen yet.
#[derive(Default)]
pub(crate) struct Unchecked<'t> {
    pub shape: Shape,
    /// What the findings point into.
    pub(super) text: Cow<'t, str>,
    pub(super) syntax: Syntax,
    pub(super) is_of_workbook: bool,
    pub(super) format: String,
    pub(super) statuses: Vec<ShopStatus>,
    pub(super) has_statuses: bool,
    pub(super) orders: Vec<Order>,
    /// By index, those of `orders` that are no new orders but changes, which are yet to be given their contents.
    pub(super) changes: BTreeMap<usize, OrderChange>,
    pub(super) places: Places,
    pub(super) findings: Findings,
    /// The index of the mapping that read it, if that is one of the reader's own.
    pub(super) own_mapping: Option<usize>,
    pub(super) has_unsure_totals: bool,
    pub(super) explanation: Option<Explanation>,
    /// The bytes of the attachment that was asked for.
    pub(super) attachment: Option<Vec<u8>>,
}

impl Unchecked<'_> {
    pub(super) fn flawed(flaw: Flaw) -> Self {
        let (shape, finding) = parts_of(flaw);
        let mut document = Self { shape, ..Self::default() };
        document.findings.push(finding);
        document
    }

    pub fn into_orders(self) -> Vec<Order> {
        self.orders
    }
}

/// Whether waiting could change the verdict on a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Shape {
    /// Its end is there.
    #[default]
    Whole,
    /// It reads as whole, but would also if more were to come, as a table does.
    Open,
    /// It ends early or has holes, so its sender may still be at work.
    Unfinished,
    /// Nothing that is added can mend it.
    Broken,
}

impl Reading {
    /// Whether no finding is an error.
    pub fn is_valid(&self) -> bool {
        !self.findings.iter().any(Finding::is_error)
            && self.members.iter().all(|member| member.reading.is_valid())
    }

    /// Leaves out the orders that have errors.
    pub(crate) fn keep_sound_orders(&mut self) {
        let soundness = std::mem::take(&mut self.soundness);
        let mut of_orders = soundness.iter();
        self.orders.retain(|_| of_orders.next() != Some(&false));
        let mut of_spans = soundness.iter();
        self.id_spans.retain(|_| of_spans.next() != Some(&false));
    }

    pub(crate) fn refused(finding: Finding) -> Self {
        Self { findings: vec![finding], shape: Shape::Broken, ..Self::default() }
    }

    pub(super) fn flawed(flaw: Flaw) -> Self {
        let (shape, finding) = parts_of(flaw);
        Self { shape, ..Self::refused(finding) }
    }

    /// A container's as if it were one document. Each finding names its member, and has the line in that.
    pub(crate) fn merged(mut self) -> Self {
        for Member { name, reading, .. } in std::mem::take(&mut self.members) {
            let member = reading.merged();
            if self.orders.is_empty() && self.changes.is_empty() {
                self.format = member.format;
            }
            self.findings.extend(member.findings.iter().map(|finding| finding.in_member(&name)));
            self.orders.extend(member.orders);
            self.changes.extend(member.changes);
            self.statuses.extend(member.statuses);
        }
        self
    }

    pub(crate) fn too_large(limit: u64) -> Self {
        Self::refused(too_large(limit))
    }
}

pub(super) fn too_large(limit: u64) -> Finding {
    let kind = FindingKind::FileTooLarge { limit: bytesize::ByteSize(limit).to_string() };
    Finding::error_of(kind).with([Remedy::SplitFile, Remedy::RaiseMaxFileSize])
}

fn parts_of(flaw: Flaw) -> (Shape, Finding) {
    match flaw {
        Flaw::Unfinished(finding) => (Shape::Unfinished, *finding),
        Flaw::Malformed(finding) => (Shape::Broken, *finding),
    }
}
