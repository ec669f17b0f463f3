//! Why a file is no document, and whether waiting could mend that.

use std::ops::Range;

use crate::order::check::finding::{Finding, Place};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

#[derive(Debug)]
pub enum Flaw {
    /// More text could make it one.
    Unfinished(Box<Finding>),
    /// No more text could.
    Malformed(Box<Finding>),
}

impl Flaw {
    pub fn finding(&self) -> &Finding {
        let (Self::Unfinished(finding) | Self::Malformed(finding)) = self;
        finding
    }

    /// Its offset in the text.
    pub fn start(&self) -> Option<usize> {
        if let Place::Text(span) = self.finding().place { Some(span.range().start) } else { None }
    }

    pub fn unfinished(at: Range<usize>, kind: FindingKind) -> Self {
        Self::Unfinished(Finding::error_of(kind).at(at).with([Remedy::SendWhole]).into())
    }

    pub fn malformed(at: Range<usize>, kind: FindingKind, remedy: Remedy) -> Self {
        Self::Malformed(Finding::error_of(kind).at(at).with([remedy]).into())
    }
}
