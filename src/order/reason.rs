//! Why something happened to an order, a file, an answer or a stage, and whose words those are.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::change::ChangeKind;
use super::compare::differences::Altered;
use super::number::{FileId, QueueNumber, Seq};
use super::shipment::Wrong;
use crate::base::language::Language;
use crate::base::say::{Excerpt, Say, Wording, kinds};
use crate::base::text::printable;

/// A program may hand over a whole log.
const MOST_CHARS_OF_A_PROGRAM: usize = 2000;
/// More than anyone types, and little enough to be copied to each of many orders.
const MOST_CHARS_OF_A_PERSON: usize = 20_000;

/// This is its stored form. Public JSON has only its words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "lowercase")]
pub enum Reason {
    Person {
        text: String,
    },
    /// A worker, a stage's program or receiver, a template, or the operating system.
    Program {
        text: String,
    },
    Daemon {
        cause: Box<Cause>,
    },
    /// Up to format 5 only the words were kept.
    #[serde(untagged)]
    Unattributed(String),
}

kinds! {
    /// The daemon's own reasons.
    pub enum Cause in because {
        // These put others together.
        Explained { what: Reason, detail: Reason },
        Then { first: Reason, second: Reason },
        Listed { items: Vec<Reason> },
        Differs { difference: Altered },
        /// Something is wrong with the set-up. That is for the operator, and is not translated.
        Technical { detail: String },

        // Arriving and changing.
        Received { file_id: FileId, name: String },
        MarkedAsTest,
        HasUnknownItem,
        ShopSays { why: Wording },
        MayBeResend,
        LooksLike { twin: QueueNumber },
        ReplacedWasHeld,
        ReplacedByOrder { seq: Seq },
        ReplacedByFile { file_id: FileId },
        Amended,
        SendersChange { change: ChangeKind, file_id: FileId },
        StaysAsItIs { file_id: FileId },
        FinishedFirst { change: ChangeKind, file_id: FileId },
        StageNotUndone { stage: String },
        StagesNotUndone { stages: String },

        // Steps.
        OnlyWhen { condition: String },
        Attempt { number: u32 },
        GaveUp { number: u32 },
        HandedBack,
        LeaseRanOut,
        WaitTimedOut,
        DaemonEnded,
        DaemonStopped,
        ReceiverWasAway,

        // Goods.
        WrongData { why: Wrong },
        WrongDataForLater { why: Wrong },
        NothingOwed,
        RestIn { seq: QueueNumber },
        RestOf { seq: QueueNumber },
        PackedThoughCancelled,
        FirstOrderCancelled { seq: QueueNumber },
        ShipmentCorrected { seq: QueueNumber },
        NothingShippedYet,
        // Programs and receivers.
        CannotStart { program: String },
        ProgramAsksAgain { program: String },
        ProgramExited { program: String, status: i32 },
        ProgramComplained { program: String, status: i32, complaint: Reason },
        ProgramKilled { program: String, signal: i32 },
        OutputTooLarge,
        OutputTooDeep,
        OutputNotJson { error: String },
        NoAnswer { timeout: String },
        CannotConnect,
        ReceiverAnswered { status: String },
        ReceiverHasIt { status: String },
        NoRedirects,
        ReplyNotCxml { status: String },
        CxmlSays { code: u16, words: Excerpt },
        MailNotSent,
        MailRefused,

        // Pauses.
        PausedBy { actor: String },
        Restored,
        DecisionForgotten { actor: String, at: String },
        WorkersHandBack,

        // How a refused file was dealt with.
        SentAgain { file_id: FileId, actor: String },
        DismissedBy { actor: String },
        PassedOn { seq: QueueNumber },
        Mended { file_id: FileId },
        Erased,

        // Answers that are not sent.
        NowhereToAnswer { source: String },
        SourceIsGone { source: String },
        DataIsMissing { stage: String },
        ConfirmationWillSay,
        FileWasPruned,
        OrderWasPruned,
        FileIsAnswer,
        AnswersGoRound { count: usize },
        NoDespatchAdvice { format: String },
    }
}

impl Cause {
    pub fn because(self, detail: impl Into<Reason>) -> Reason {
        Self::Explained { what: self.into(), detail: detail.into() }.into()
    }

    pub fn because_if_any(self, detail: Option<Reason>) -> Reason {
        match detail {
            Some(detail) => self.because(detail),
            None => self.into(),
        }
    }

    /// Says that another system still has the order as it was, if any of these stages has told one.
    pub fn not_undone(stages: &[String]) -> Option<Self> {
        match stages {
            [] => None,
            [stage] => Some(Self::StageNotUndone { stage: stage.clone() }),
            _ => Some(Self::StagesNotUndone { stages: stages.join(", ") }),
        }
    }
}

impl Reason {
    /// It is kept as it was typed, and made harmless where it is shown. Only a NUL cannot be stored.
    pub fn typed(text: &str) -> Self {
        Self::Person { text: bounded(&text.replace('\0', "\u{fffd}"), MOST_CHARS_OF_A_PERSON) }
    }

    pub fn of_program(text: impl fmt::Display) -> Self {
        Self::Program { text: bounded(&printable(&text.to_string()), MOST_CHARS_OF_A_PROGRAM) }
    }

    pub fn technical(detail: impl fmt::Display) -> Self {
        Cause::Technical { detail: bounded(&printable(&detail.to_string()), MOST_CHARS_OF_A_PROGRAM) }.into()
    }

    pub fn then(self, second: Self) -> Self {
        Cause::Then { first: self, second }.into()
    }
}

fn bounded(text: &str, most_chars: usize) -> String {
    match text.char_indices().nth(most_chars) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}

impl From<Cause> for Reason {
    fn from(cause: Cause) -> Self {
        Self::Daemon { cause: cause.into() }
    }
}

impl Say for Reason {
    fn say(&self, language: &Language) -> String {
        match self {
            Self::Person { text } | Self::Program { text } | Self::Unattributed(text) => text.clone(),
            Self::Daemon { cause } => cause.say(language),
        }
    }
}

/// For the operator's terminal and log.
impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&printable(&self.for_operator()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::language;

    #[test]
    fn only_the_daemons_part_of_a_reason_is_translated() {
        let typed = "attempt 3; run `orderdrop retry`\nseq 4";
        let reason = Cause::GaveUp { number: 3 }.because(Reason::typed(typed));
        let stored: Reason = serde_json::from_str(&serde_json::to_string(&reason).unwrap()).unwrap();
        assert_eq!(stored.for_operator(), format!("gave up after attempt 3: {typed}"));
        assert_eq!(
            stored.say(language::with_tag("de").unwrap()),
            format!("nach Versuch 3 aufgegeben: {typed}")
        );
    }

    #[test]
    fn words_that_an_earlier_release_stored_are_shown_as_they_are() {
        let stored: Reason = serde_json::from_str("\"ann paused it\"").unwrap();
        assert_eq!(stored.say(language::with_tag("fr").unwrap()), "ann paused it");
    }
}
