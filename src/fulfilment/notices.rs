//! Which events are passed on, to which channel, and in which words.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::base::calendar::Timestamp;
use crate::base::text::{brief, counted, printable};
use crate::order::Order;
use crate::order::answer::AnswerRecord;
use crate::order::life::{Event, Lane};
use crate::order::queued::Seq;
use crate::settings::Settings;
use crate::store::{FileRecord, Notice, Outcome};

/// A message lists this many notices, and counts the rest.
const MAX_LISTED: usize = 50;

/// The events that are worth an alert, beside failures.
const NEED_A_PERSON: [&str; 3] = ["change-waiting", "too-late", "possible-duplicate"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    AlertEmail,
    AlertWebhook,
    HistoryFile(String),
    HistoryEmail(String),
    /// What this source is owed.
    Answers(String),
}

impl Channel {
    /// The name under which its notices are stored.
    pub fn name(&self) -> String {
        match self {
            Self::AlertEmail => "alert-email".into(),
            Self::AlertWebhook => "alert-webhook".into(),
            Self::HistoryFile(stage) => format!("history-file {stage}"),
            Self::HistoryEmail(stage) => format!("history-email {stage}"),
            Self::Answers(source) => format!("answers {source}"),
        }
    }

    fn for_alerts(settings: &Settings) -> impl Iterator<Item = Self> {
        let email = settings.alerts.email.as_ref().map(|_| Self::AlertEmail);
        email.into_iter().chain(settings.alerts.webhook.as_ref().map(|_| Self::AlertWebhook))
    }

    fn for_history(settings: &Settings, stage: &str) -> impl Iterator<Item = Self> {
        settings.stage(stage).into_iter().flat_map(|stage| {
            let file = stage.history_file.as_ref().map(|_| Self::HistoryFile(stage.name.clone()));
            file.into_iter()
                .chain(stage.history_email.as_ref().map(|_| Self::HistoryEmail(stage.name.clone())))
        })
    }

    pub fn all(settings: &Settings) -> Vec<Self> {
        let history = settings.stages.iter().flat_map(|stage| Self::for_history(settings, &stage.name));
        let answered = settings.sources.iter().filter(|source| source.answering.destination.is_some());
        let answers = answered.map(|source| Self::Answers(source.name.clone()));
        Self::for_alerts(settings).chain(history).chain(answers).collect()
    }
}

pub fn about_file(settings: &Settings, receipt: &FileRecord, notices: &mut Vec<(String, Value)>) {
    for channel in Channel::for_alerts(settings).filter(|_| receipt.outcome == Outcome::Rejected) {
        let FileRecord { id, name, source, received_at, .. } = receipt;
        let reason = receipt.first_error();
        let body = json!({"at": received_at, "event": "rejected", "file_id": id, "file": name, "source": source, "reason": reason});
        notices.push((channel.name(), body));
    }
}

pub fn about_order(
    settings: &Settings,
    seq: Seq,
    order: &Order,
    events: &[Event],
    notices: &mut Vec<(String, Value)>,
) {
    for Event { at, actor, event, stage, reason } in events {
        let alerts = Channel::for_alerts(settings)
            .filter(|_| event.ends_with("failed") || NEED_A_PERSON.contains(&event.as_str()));
        for channel in Channel::for_history(settings, stage.as_deref().unwrap_or_default()).chain(alerts) {
            let body = json!({"at": at, "event": event, "seq": seq, "id": order.id, "stage": stage, "actor": actor, "reason": reason});
            notices.push((channel.name(), body));
        }
    }
}

pub fn about_stage(
    settings: &Settings,
    at: Timestamp,
    lane: &Lane,
    event: &str,
    reason: &str,
    notices: &mut Vec<(String, Value)>,
) {
    for channel in Channel::for_alerts(settings) {
        notices.push((
            channel.name(),
            json!({"at": at, "event": event, "stage": lane.stage, "undo": lane.undo, "reason": reason}),
        ));
    }
}

/// For an answer that could not be written, or that its receiver refused.
pub fn about_answer(
    settings: &Settings,
    at: Timestamp,
    answer: &AnswerRecord,
    reason: &str,
) -> Vec<(String, Value)> {
    let AnswerRecord { file_id, source, .. } = answer;
    let body =
        json!({"at": at, "event": "unanswered", "file_id": file_id, "source": source, "reason": reason});
    Channel::for_alerts(settings).map(|channel| (channel.name(), body.clone())).collect()
}

/// In words, if it is about a stage and not about an order or a file.
fn stage_news(notice: &Notice) -> Option<String> {
    let what = notice.body["event"].as_str()?.strip_prefix("stage-")?;
    Some(format!("stage {} {what}", notice.body["stage"].as_str()?))
}

fn count_rejected(notices: &[Notice]) -> usize {
    notices.iter().filter(|notice| notice.body["event"] == "rejected").count()
}

fn count_to_decide(notices: &[Notice]) -> usize {
    notices.iter().filter(|notice| NEED_A_PERSON.iter().any(|event| notice.body["event"] == *event)).count()
}

fn count_failed(notices: &[Notice]) -> usize {
    notices
        .iter()
        .filter(|notice| notice.body["event"].as_str().is_some_and(|event| event.ends_with("failed")))
        .count()
}

pub(super) fn subject(channel: &Channel, notices: &[Notice]) -> String {
    if let Channel::HistoryEmail(stage) = channel {
        return format!("orderdrop: {} at stage {stage}", counted(notices.len(), "event"));
    }
    let counts = [
        (count_rejected(notices), "rejected file"),
        (count_failed(notices), "failed order"),
        (count_to_decide(notices), "waiting decision"),
        (notices.iter().filter(|notice| notice.body["event"] == "unanswered").count(), "unsent answer"),
    ];
    let counts = counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun));
    let parts: Vec<_> = notices.iter().filter_map(stage_news).take(4).chain(counts).collect();
    format!("orderdrop: {}", parts.join(" and "))
}

pub(super) fn in_words(notices: &[Notice]) -> String {
    let mut words = String::new();
    for Notice { body, .. } in notices.iter().take(MAX_LISTED) {
        let text = |key: &str| body[key].as_str().unwrap_or_default();
        let what = match text("event") {
            "rejected" => format!(
                "File {} ({}) from {} was rejected",
                body["file_id"],
                brief(text("file")),
                text("source")
            ),
            "unanswered" => {
                format!("An answer to file {} from {} was not sent", body["file_id"], text("source"))
            }
            "stage-paused" => format!("Stage {} has paused itself, and its orders wait", text("stage")),
            "stage-resumed" => format!("Stage {} works again", text("stage")),
            event => format!("Order {} (seq {}): {event} {}", brief(text("id")), body["seq"], text("stage")),
        };
        let _ = writeln!(words, "{}  {}", text("at"), printable(&what));
        words.extend(body["reason"].as_str().map(|reason| format!("    {}\n", printable(reason))));
    }
    if notices.len() > MAX_LISTED {
        let _ = writeln!(words, "and {} more", notices.len() - MAX_LISTED);
    }
    words + "\nSee `orderdrop files FILE_ID` or `orderdrop show SEQ`.\n"
}

pub(super) fn as_alert(notices: &[Notice]) -> Value {
    let (rejected, listed) =
        (count_rejected(notices), notices.iter().take(MAX_LISTED).map(|notice| &notice.body));
    json!({
        "type": "orderdrop.alert",
        "text": subject(&Channel::AlertWebhook, notices),
        "rejected_files": rejected,
        "failed_orders": count_failed(notices),
        "waiting_decisions": count_to_decide(notices),
        "events": listed.collect::<Vec<_>>(),
    })
}
