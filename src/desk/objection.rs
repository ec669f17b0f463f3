//! Why the desk does not do what a clerk may also have asked for, and so must be able to read.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::base::language::Language;
use crate::base::say::{Excerpt, Say, kinds};
use crate::order::check::finding::Finding;
use crate::order::queued::{FileId, Seq};
use crate::output::telling;

kinds! {
    pub enum Objection in objection {
        NoSuchStage { stage: Excerpt },
        NoSuchRevision { seq: Seq, revision: u32 },
        ChangedMeanwhile { seq: Seq },
        NotAmended { seq: Seq, revision: u32 },
        AnotherChange { seq: Seq, file_id: FileId },
        DoneMeanwhile { seq: Seq },
        InvalidChange { seq: Seq, errors: Errors },
        InvalidAmendment { seq: Seq, errors: Errors },
        PromisedTooMuch { line: usize, ordered: Decimal },
        NothingPromised,
        NothingPacked,
        OutdatedSlip,
        LengthOfNote { most: usize },
        SecretAltered,
        AnswersDoNotFit,
        MayHoldSecret { file_id: FileId },
        Damaged { seq: Seq },
        BeyondMending { seq: Seq },
        Unfinished { seq: Seq },
        StillInDropFolder { file_id: FileId },
        HoldsOtherOrders { file_id: FileId },
    }
}

/// What sort of mistake the asker has made, which decides the exit status and the HTTP status.
#[derive(Clone, Copy, PartialEq)]
pub enum Mistake {
    Usage,
    NotFound,
    /// It was asked in good faith, but things are not as the asker thinks.
    Conflict,
}

impl Objection {
    pub fn mistake(&self) -> Mistake {
        match self {
            Self::NoSuchStage { .. } | Self::NoSuchRevision { .. } => Mistake::NotFound,
            Self::InvalidAmendment { .. }
            | Self::PromisedTooMuch { .. }
            | Self::NothingPromised
            | Self::NothingPacked
            | Self::LengthOfNote { .. }
            | Self::AnswersDoNotFit
            | Self::SecretAltered => Mistake::Usage,
            Self::ChangedMeanwhile { .. }
            | Self::NotAmended { .. }
            | Self::OutdatedSlip
            | Self::AnotherChange { .. }
            | Self::DoneMeanwhile { .. }
            | Self::InvalidChange { .. }
            | Self::MayHoldSecret { .. }
            | Self::Damaged { .. }
            | Self::BeyondMending { .. }
            | Self::Unfinished { .. }
            | Self::StillInDropFolder { .. }
            | Self::HoldsOtherOrders { .. } => Mistake::Conflict,
        }
    }
}

/// What the rules have against an order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Errors(pub Vec<Finding>);

impl Say for Errors {
    fn say(&self, language: &Language) -> String {
        const LISTED: usize = 5;
        let told = |error: &Finding| {
            if language.is_operators() {
                format!("{} [{}]", error.message, error.code)
            } else {
                telling::for_clerk(error, language).message
            }
        };
        self.0.iter().take(LISTED).map(told).collect::<Vec<_>>().join("; ")
    }
}
