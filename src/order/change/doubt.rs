//! Why a person must look at a change.

use serde::{Deserialize, Deserializer};

use crate::base::say::{Excerpt, Wording, kinds};
use crate::order::compare::differences::Altered;
use crate::order::number::QueueNumber;

kinds! {
    pub enum Doubt in doubt {
        /// A mapping's `ask`.
        Written { words: Wording },
        CannotBeApplied { why: String },
        SameIdElsewhere { other: QueueNumber },
        CancellationWithLines,
        MarkedAsTest,
        UndoesAmendment { amendment: Altered },
        BadSequence,
        NoSequence,
        BuildsOnMissing { number: u64 },
        LaterWasDecided,
        MovesOnlyOne,
        LeavesLinesOut,
        RemovesUnknownLine { line: Excerpt },
        UnmatchedLine { line: Excerpt },
        SplitOtherwise { line: Excerpt },
        NewLineExists { line: Excerpt },
        SetWithoutParts { line: Excerpt },
        MoreOrTotal { line: Excerpt },
        PartHasShipped,
        LessThanShipped { line: Excerpt },
    }
}

/// For `deserialize_with`. Up to format 5 a doubt was stored as its words.
pub fn stored_doubts<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Doubt>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Stored {
        Words(String),
        Kind(Doubt),
    }
    let doubt = |stored| match stored {
        Stored::Words(text) => Doubt::Written { words: Wording::Text(text) },
        Stored::Kind(doubt) => doubt,
    };
    Ok(Vec::deserialize(deserializer)?.into_iter().map(doubt).collect())
}
