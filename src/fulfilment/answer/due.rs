//! Whether a sender is to be answered, and with what. These are pure functions.

use std::time::Duration;

use crate::order::answer::{AnswerRecord, Says};
use crate::order::change::ChangeKind;
use crate::order::life::{Event, Progress};
use crate::order::queued::FileId;
use crate::order::reason::{Cause, Reason};

/// This many separate deliveries of files with no order, within the time below, are taken for a program that answers
/// our receipts.
const ROUNDS_OF_A_LOOP: usize = 20;
pub const LOOP_IS_WITHIN: Duration = Duration::from_secs(3600);

/// What became of a sender's change or cancellation.
#[derive(Debug, PartialEq)]
pub struct Decision {
    pub kind: ChangeKind,
    pub file_id: FileId,
    pub is_accepted: bool,
    /// Whether the order starts again with a new revision.
    pub starts_again: bool,
}

/// What has happened to an order.
#[derive(Debug, PartialEq)]
pub enum Occasion {
    Decided(Decision),
    /// Its sender did not ask for that.
    CancelledByUs {
        /// Whether another order stands for it, so that the sender's order is not rejected with it.
        has_stand_in: bool,
    },
}

#[derive(Debug, PartialEq)]
pub enum Due {
    Nothing,
    Send(Says),
    /// It is only recorded, which tells that its file is now the one to answer.
    Skip(Says, Cause),
}

/// The occasion, if any, that a step in an order's life gives.
pub fn occasion_of(before: &Progress, after: &Progress, events: &[Event]) -> Option<Occasion> {
    match (before.unanswered_cancellation, after.unanswered_cancellation) {
        (_, Some(_)) => return None,
        (Some(file_id), None) => {
            let (kind, is_accepted) = (ChangeKind::Cancellation, after.is_cancelled_or_soon());
            return Some(Occasion::Decided(Decision { kind, file_id, is_accepted, starts_again: false }));
        }
        (None, None) => {}
    }
    if !after.is_cancelled_or_soon() {
        return None;
    }
    match &before.change {
        // Whoever cancels an order whose sender asks for just that has accepted it.
        Some(change) if change.kind == ChangeKind::Cancellation => Some(Occasion::Decided(Decision {
            kind: change.kind,
            file_id: change.file_id,
            is_accepted: true,
            starts_again: false,
        })),
        _ if after.state().is_final() && !before.state().is_final() => {
            let is_replacement = |event: &Event| matches!(&event.reason, Some(Reason::Daemon { cause }) if matches!(**cause, Cause::ReplacedByOrder { .. }));
            Some(Occasion::CancelledByUs {
                has_stand_in: after.twin.is_some() || events.iter().any(is_replacement),
            })
        }
        _ => None,
    }
}

/// `earlier` are the answers about that order so far.
pub fn about_order(occasion: &Occasion, earlier: &[AnswerRecord], has_confirming_stage: bool) -> Due {
    let is_confirmed = earlier.iter().any(AnswerRecord::is_confirmation);
    let Occasion::Decided(decision) = occasion else {
        let is_told = earlier.iter().any(|answer| answer.says == Says::CancellationAccepted);
        let expects_goods = earlier.iter().any(AnswerRecord::promises_goods);
        let awaits_response =
            has_confirming_stage && *occasion == Occasion::CancelledByUs { has_stand_in: false };
        return if (expects_goods || awaits_response) && !is_told {
            Due::Send(Says::Cancelled)
        } else {
            Due::Nothing
        };
    };
    match (decision.kind, decision.is_accepted) {
        (ChangeKind::Change, true) if has_confirming_stage && decision.starts_again => Due::Nothing,
        (ChangeKind::Change, true) if has_confirming_stage && !is_confirmed => {
            Due::Skip(Says::ChangeAccepted, Cause::ConfirmationWillSay)
        }
        (ChangeKind::Change, true) => Due::Send(Says::ChangeAccepted),
        (ChangeKind::Change, false) => Due::Send(Says::ChangeDeclined),
        (ChangeKind::Cancellation, true) => Due::Send(Says::CancellationAccepted),
        (ChangeKind::Cancellation, false) => Due::Send(Says::CancellationDeclined),
    }
}

/// What is known of a file that names no order.
#[derive(Default)]
pub struct FileWithoutOrder {
    /// Its root is that of an answer in a known format.
    pub is_answer: bool,
    /// It quotes the id of an answer that this queue has written.
    pub cites_our_answer: bool,
    /// How often its source has lately delivered such files.
    pub recent_rounds: usize,
}

/// Two programs that answer each other's answers would never stop.
pub fn why_no_receipt(file: &FileWithoutOrder) -> Option<Cause> {
    if file.is_answer || file.cites_our_answer {
        Some(Cause::FileIsAnswer)
    } else if file.recent_rounds > ROUNDS_OF_A_LOOP {
        Some(Cause::AnswersGoRound { count: ROUNDS_OF_A_LOOP })
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::calendar::Timestamp;

    fn sent(says: Says) -> AnswerRecord {
        AnswerRecord { has_text: true, ..AnswerRecord::new(String::new(), says, "", 1, Timestamp(0)) }
    }

    #[test]
    fn an_accepted_change_is_left_to_the_confirmation_that_is_still_to_come() {
        let accepted = |starts_again| {
            Occasion::Decided(Decision {
                kind: ChangeKind::Change,
                file_id: 2,
                is_accepted: true,
                starts_again,
            })
        };
        let confirmed = [sent(Says::Accepted)];
        assert_eq!(about_order(&accepted(true), &confirmed, true), Due::Nothing);
        assert_eq!(
            about_order(&accepted(false), &[], true),
            Due::Skip(Says::ChangeAccepted, Cause::ConfirmationWillSay)
        );
        assert_eq!(about_order(&accepted(false), &confirmed, true), Due::Send(Says::ChangeAccepted));
        assert_eq!(about_order(&accepted(true), &[], false), Due::Send(Says::ChangeAccepted));
    }

    #[test]
    fn an_order_that_is_cancelled_before_its_confirmation_is_rejected_unless_another_stands_for_it() {
        let due =
            |has_stand_in, confirms| about_order(&Occasion::CancelledByUs { has_stand_in }, &[], confirms);
        assert_eq!(
            [due(false, true), due(true, true), due(false, false)],
            [Due::Send(Says::Cancelled), Due::Nothing, Due::Nothing]
        );
    }

    #[test]
    fn our_cancellation_is_told_once() {
        let cancelled = Occasion::CancelledByUs { has_stand_in: false };
        let answers = [sent(Says::Accepted), sent(Says::CancellationAccepted)];
        assert_eq!(about_order(&cancelled, &answers[..1], true), Due::Send(Says::Cancelled));
        assert_eq!(about_order(&cancelled, &answers, true), Due::Nothing);
    }

    #[test]
    fn receipts_stop_when_they_go_round() {
        let after = |recent_rounds| why_no_receipt(&FileWithoutOrder { recent_rounds, ..Default::default() });
        assert_eq!([after(20), after(21)], [None, Some(Cause::AnswersGoRound { count: 20 })]);
    }
}
