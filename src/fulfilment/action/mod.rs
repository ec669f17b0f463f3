//! What the daemon does for a stage: one file for each kind of action.

mod command;
mod email;
mod folder;
mod key;
mod verdict;
mod webhook;

use std::collections::HashMap;

pub use verdict::Verdict;

use super::ledger::Lease;
use super::notices::{self, Channel};
use crate::order::life::Lane;
use crate::output;
use crate::settings::{Action, Settings};
use crate::store::Notice;
use key::{key, key_of, undone_key};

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
