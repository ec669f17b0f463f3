//! What stands in brackets after a finding.

use super::terms::SeenBy::{self, Everyone, Operator, Staff};
use crate::base::say::{Excerpt, kinds};
use crate::order::compare::differences::Altered;

kinds! {
    pub enum Aside in aside {
        /// One of several in the file.
        InOrder { id: Excerpt } => Everyone,
        InOrderNumber { number: usize } => Everyone,
        InChangedOrder { id: Excerpt } => Everyone,
        OfItem { label: Excerpt } => Everyone,
        InColumn { name: Excerpt } => Everyone,
        /// `lines_before` are those of earlier sheets, in the text that is shown of the workbook.
        InSheet { name: Excerpt, lines_before: u32 } => Everyone,
        InMember { name: String } => Everyone,
        InSegment { tag: String } => Everyone,
        InElement { name: String } => Everyone,
        /// The values may come from our tables.
        Differing { differences: Vec<Altered> } => Staff,
        TakenFrom { mapping: String, path: String } => Operator,
        LookedForAt { mapping: String, paths: String } => Operator,
        NoPathFor { mapping: String } => Operator,
    }
    pub fn seen_by(&self) -> SeenBy;
}
