//! What the daemon does for a stage: one file for each kind of action.

mod command;
mod email;
mod folder;
mod webhook;

use std::collections::HashMap;
use std::time::Duration;

use sha2::{Digest, Sha256};

use super::ledger::Lease;
use super::notices::{self, Channel};
use crate::base::text::hex;
use crate::order::identity::{Identity, fingerprint};
use crate::order::life::{Answer, Lane};
use crate::output;
use crate::settings::{Action, Settings};
use crate::store::Notice;

/// How an attempt ended, and why if not simply well.
#[derive(Clone)]
pub struct Verdict {
    pub answer: Answer,
    pub reason: Option<String>,
}

impl Verdict {
    const DONE: Self = Self { answer: Answer::Done(None), reason: None };

    pub fn new(answer: Answer, reason: impl Into<String>) -> Self {
        Self { answer, reason: Some(reason.into()) }
    }

    /// It had no effect, and may work later.
    fn later(reason: impl Into<String>) -> Self {
        Self::new(Answer::Later { not_before: Duration::ZERO, in_doubt: false }, reason)
    }

    /// It may have had its effect.
    fn unknown(reason: impl Into<String>) -> Self {
        Self::new(Answer::Later { not_before: Duration::ZERO, in_doubt: true }, reason)
    }

    fn timed_out(timeout: Duration) -> Self {
        Self::unknown(format!("no answer within {}", humantime::format_duration(timeout)))
    }

    fn into_result(self) -> Result<(), String> {
        if matches!(self.answer, Answer::Done(_)) { Ok(()) } else { Err(self.reason.unwrap_or_default()) }
    }
}

/// The clients and secrets of everything that the settings send to.
pub struct Destinations {
    webhooks: HashMap<Lane, webhook::Endpoint>,
    alert_webhook: Option<webhook::Endpoint>,
    mailer: Option<email::Mailer>,
}

impl Destinations {
    pub fn new(settings: &Settings) -> Result<Self, String> {
        let mut webhooks = HashMap::new();
        for (lane, action) in settings.stages.iter().flat_map(|stage| stage.actions()) {
            if let Action::Webhook(webhook) = action {
                let endpoint = webhook::Endpoint::new(webhook)
                    .map_err(|why| format!("stage \"{}\": {why}", lane.stage))?;
                webhooks.insert(lane, endpoint);
            }
        }
        let alert_webhook = settings.alerts.webhook.as_ref().map(webhook::Endpoint::new).transpose();
        let mailer = settings.smtp.as_ref().map(email::Mailer::new).transpose();
        Ok(Self {
            webhooks,
            alert_webhook: alert_webhook.map_err(|why| format!("alerts.webhook: {why}"))?,
            mailer: mailer.map_err(|why| format!("smtp: {why}"))?,
        })
    }

    pub async fn perform(&self, settings: &Settings, lease: &Lease) -> Verdict {
        let mut actions = settings.stage(&lease.lane.stage).into_iter().flat_map(|stage| stage.actions());
        let (action, key) = (
            actions.find(|(lane, _)| *lane == lease.lane).map(|(_, action)| action),
            key(lease, lease.lane.undo),
        );
        match (action, self.webhooks.get(&lease.lane), &self.mailer) {
            (Some(Action::Command { run, timeout }), ..) => {
                command::run(run, *timeout, &settings.base_dir, lease, &key).await
            }
            (Some(Action::Webhook(_)), Some(endpoint), _) => {
                endpoint.post(&key, undone_key(lease), output::json(&lease.order)).await
            }
            (Some(Action::Folder { dir, format }), ..) => {
                folder::write_order(dir, *format, lease, &key).await
            }
            (Some(Action::Email(email)), _, Some(mailer)) => mailer.send_order(email, lease, &key).await,
            _ => Verdict::later("the settings have no action for it"),
        }
    }

    pub async fn notify(
        &self,
        settings: &Settings,
        channel: &Channel,
        notices: &[Notice],
    ) -> Result<(), String> {
        let ends = [notices.first(), notices.last()]
            .into_iter()
            .flatten()
            .map(|notice| format!("{} {}", notice.id, notice.at));
        let key = key_of(ends.collect::<String>().as_bytes());
        let email = match channel {
            Channel::AlertWebhook => {
                let endpoint = self.alert_webhook.as_ref().ok_or("no webhook is set")?;
                return endpoint
                    .post(&key, None, output::json(&notices::as_alert(notices)))
                    .await
                    .into_result();
            }
            Channel::HistoryFile(stage) => {
                let path = settings
                    .stage(stage)
                    .and_then(|stage| stage.history_file.clone())
                    .ok_or("no file is set")?;
                return folder::append(
                    path,
                    notices.iter().map(|notice| output::json(&notice.body) + "\n").collect(),
                )
                .await;
            }
            Channel::AlertEmail => settings.alerts.email.as_ref(),
            Channel::HistoryEmail(stage) => {
                settings.stage(stage).and_then(|stage| stage.history_email.as_ref())
            }
        };
        let (mailer, email) = self.mailer.as_ref().zip(email).ok_or("no address is set")?;
        mailer
            .send(email, &key, notices::subject(channel, notices), notices::in_words(notices), None)
            .await
            .into_result()
    }
}

/// The key that is the same on every attempt at a stage, or at its undo. It comes from what the order
/// is, not from its seq, so it also holds when a queue is restored and the order is sent again.
fn key(Lease { order, lane, .. }: &Lease, undo: bool) -> String {
    let Identity { order_id, sender } = Identity::of(&order.source, &order.order);
    let step = format!("{order_id}\0{}\0{undo}\0{}", lane.stage, order.progress.round(&lane.stage));
    key_of(&[&sender[..], &fingerprint(&order.order), step.as_bytes()].concat())
}

/// For an undo, the key of the step that it undoes.
fn undone_key(lease: &Lease) -> Option<String> {
    lease.lane.undo.then(|| key(lease, false))
}

fn key_of(facts: &[u8]) -> String {
    format!("od_{}", hex(&Sha256::digest(facts)[..16]))
}
