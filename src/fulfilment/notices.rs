//! Which events are passed on, to which channel, and in which words.

use std::fmt::Write;
use std::time::Duration;

use serde_json::{Value, json};

use crate::base::calendar::Timestamp;
use crate::base::say::Say;
use crate::base::text::{brief, counted, printable};
use crate::order::Order;
use crate::order::answer::AnswerRecord;
use crate::order::life::{Event, EventKind, EventName, Lane};
use crate::order::queued::Seq;
use crate::order::reason::Reason;
use crate::settings::Settings;
use crate::store::{FileRecord, Notice};

/// A message lists this many notices, and counts the rest.
const MAX_LISTED: usize = 50;

/// What a notice is about. It is stored, and sent, as the `event` of its body.
#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Rejected,
    Unanswered,
    Silent,
    StagePaused,
    StageResumed,
    Order(EventName),
}

impl Topic {
    fn name(self) -> String {
        match self {
            Self::Rejected => "rejected".into(),
            Self::Unanswered => "unanswered".into(),
            Self::Silent => "silent".into(),
            Self::StagePaused => "stage-paused".into(),
            Self::StageResumed => "stage-resumed".into(),
            Self::Order(event) => event.to_string(),
        }
    }

    fn of(notice: &Notice) -> Option<Self> {
        let name = notice.body["event"].as_str()?;
        let others = [Self::Rejected, Self::Unanswered, Self::Silent, Self::StagePaused, Self::StageResumed];
        others.into_iter().find(|topic| topic.name() == name).or(EventName::parse(name).map(Self::Order))
    }

    fn is_failure(self) -> bool {
        matches!(self, Self::Order(event) if event.kind == EventKind::Failed)
    }

    fn needs_decision(self) -> bool {
        matches!(self, Self::Order(event) if event.kind.needs_decision())
    }
}

/// A stage has paused itself, or has come back.
pub enum StageNews {
    Paused(Reason),
    Resumed { away: Duration },
}

impl StageNews {
    pub fn reason(&self) -> String {
        match self {
            Self::Paused(reason) => reason.to_string(),
            Self::Resumed { away } => {
                format!(
                    "it was paused for {}",
                    humantime::format_duration(Duration::from_secs(away.as_secs()))
                )
            }
        }
    }
}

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

pub fn about_rejected_file(settings: &Settings, receipt: &FileRecord, notices: &mut Vec<(String, Value)>) {
    for channel in Channel::for_alerts(settings) {
        let FileRecord { id, name, source, received_at, .. } = receipt;
        let reason = receipt.first_error();
        let event = Topic::Rejected.name();
        let body = json!({"at": received_at, "event": event, "file_id": id, "file": name, "source": source, "reason": reason});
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
        let mut channels: Vec<_> =
            Channel::for_history(settings, stage.as_deref().unwrap_or_default()).collect();
        let topic = Topic::Order(*event);
        if topic.is_failure() || topic.needs_decision() {
            channels.extend(Channel::for_alerts(settings));
        }
        for channel in channels {
            let reason = reason.as_ref().map(Say::for_operator);
            let body = json!({"at": at, "event": event, "seq": seq, "id": order.id, "stage": stage, "actor": actor, "reason": reason});
            notices.push((channel.name(), body));
        }
    }
}

pub fn about_stage(
    settings: &Settings,
    at: Timestamp,
    lane: &Lane,
    news: &StageNews,
    notices: &mut Vec<(String, Value)>,
) {
    let topic = match news {
        StageNews::Paused(_) => Topic::StagePaused,
        StageNews::Resumed { .. } => Topic::StageResumed,
    };
    let (event, reason) = (topic.name(), news.reason());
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
    let event = Topic::Unanswered.name();
    let body = json!({"at": at, "event": event, "file_id": file_id, "source": source, "reason": reason});
    Channel::for_alerts(settings).map(|channel| (channel.name(), body.clone())).collect()
}

pub fn about_silence(settings: &Settings, at: Timestamp, source: &str, reason: &str) -> Vec<(String, Value)> {
    let body = json!({"at": at, "event": Topic::Silent.name(), "source": source, "reason": reason});
    Channel::for_alerts(settings).map(|channel| (channel.name(), body.clone())).collect()
}

/// In words, if it is about a stage and not about an order or a file.
fn stage_news(notice: &Notice) -> Option<String> {
    let what = match Topic::of(notice)? {
        Topic::StagePaused => "paused",
        Topic::StageResumed => "resumed",
        _ => return None,
    };
    Some(format!("stage {} {what}", notice.body["stage"].as_str()?))
}

fn count(notices: &[Notice], is_meant: fn(Topic) -> bool) -> usize {
    notices.iter().filter_map(Topic::of).filter(|topic| is_meant(*topic)).count()
}

pub(super) fn subject(channel: &Channel, notices: &[Notice]) -> String {
    if let Channel::HistoryEmail(stage) = channel {
        return format!("orderdrop: {} at stage {stage}", counted(notices.len(), "event"));
    }
    let counts = [
        (count(notices, |topic| topic == Topic::Rejected), "rejected file"),
        (count(notices, Topic::is_failure), "failed order"),
        (count(notices, Topic::needs_decision), "waiting decision"),
        (count(notices, |topic| topic == Topic::Unanswered), "unsent answer"),
        (count(notices, |topic| topic == Topic::Silent), "silent source"),
    ];
    let counts = counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun));
    let parts: Vec<_> = notices.iter().filter_map(stage_news).take(4).chain(counts).collect();
    format!("orderdrop: {}", parts.join(" and "))
}

pub(super) fn in_words(notices: &[Notice]) -> String {
    let mut words = String::new();
    for notice in notices.iter().take(MAX_LISTED) {
        let body = &notice.body;
        let text = |key: &str| body[key].as_str().unwrap_or_default();
        let what = match Topic::of(notice) {
            Some(Topic::Rejected) => format!(
                "File {} ({}) from {} was rejected",
                body["file_id"],
                brief(text("file")),
                text("source")
            ),
            Some(Topic::Unanswered) => {
                format!("An answer to file {} from {} was not sent", body["file_id"], text("source"))
            }
            Some(Topic::Silent) => format!("Source {} has gone quiet", text("source")),
            Some(Topic::StagePaused) => {
                format!("Stage {} has paused itself, and its orders wait", text("stage"))
            }
            Some(Topic::StageResumed) => format!("Stage {} works again", text("stage")),
            _ => format!(
                "Order {} (seq {}): {} {}",
                brief(text("id")),
                body["seq"],
                text("event"),
                text("stage")
            ),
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
    let (rejected, listed) = (
        count(notices, |topic| topic == Topic::Rejected),
        notices.iter().take(MAX_LISTED).map(|notice| &notice.body),
    );
    json!({
        "type": "orderdrop.alert",
        "text": subject(&Channel::AlertWebhook, notices),
        "rejected_files": rejected,
        "failed_orders": count(notices, Topic::is_failure),
        "waiting_decisions": count(notices, Topic::needs_decision),
        "events": listed.collect::<Vec<_>>(),
    })
}
