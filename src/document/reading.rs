//! What a document holds, and what is wrong with it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::Explanation;
use super::places::Places;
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
}

/// A document that has been read, and whose orders no rule has seen yet.
#[derive(Default)]
pub(crate) struct Unchecked<'t> {
    pub shape: Shape,
    /// What the findings point into.
    pub(super) text: Cow<'t, str>,
    pub(super) format: String,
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
    pub fn into_orders(self) -> Vec<Order> {
        self.orders
    }
}

/// Whether waiting could change the verdict on a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Shape {
    /// Its root element has closed.
    #[default]
    Whole,
    /// It ends early or has holes, so its sender may still be at work.
    Unfinished,
    /// Nothing that is added can mend it.
    Broken,
}

impl Reading {
    /// Whether no finding is an error.
    pub fn is_valid(&self) -> bool {
        !self.findings.iter().any(Finding::is_error)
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

    pub(crate) fn too_large(limit: u64) -> Self {
        Self::refused(too_large(limit))
    }
}

pub(super) fn too_large(limit: u64) -> Finding {
    let kind = FindingKind::FileTooLarge { limit: bytesize::ByteSize(limit).to_string() };
    Finding::error_of(kind).with([Remedy::SplitFile, Remedy::RaiseMaxFileSize])
}
