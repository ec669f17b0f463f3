//! What a document holds, and what is wrong with it.

use crate::order::Order;
use crate::order::finding::{Finding, Span};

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

    pub(crate) fn refused(finding: Finding) -> Self {
        Self { findings: vec![finding], shape: Shape::Broken, ..Self::default() }
    }

    pub(crate) fn too_large(limit: u64) -> Self {
        let message = format!("The file is larger than the limit of {}", bytesize::ByteSize(limit));
        let help = "split it into smaller files, or raise `intake.max_file_size`";
        Self::refused(Finding::error("too-large", message).with_help(help))
    }
}
