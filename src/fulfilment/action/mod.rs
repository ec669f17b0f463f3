//! What the daemon does for a stage: one file for each kind of action.

mod command;
mod email;
mod folder;
mod key;
mod smtp;
mod verdict;
mod webhook;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use verdict::Verdict;

use super::ledger::Lease;
use super::notices::{self, Channel};
use crate::base::disk;
use crate::order::life::Lane;
use crate::output;
use crate::settings::{Action, Settings};
use crate::store::Notice;
use folder::OutputFolder;
use key::{key, key_of, undone_key};

/// The clients and secrets of everything that the settings send to.
pub struct Destinations {
    webhooks: HashMap<Lane, webhook::Endpoint>,
    alert_webhook: Option<webhook::Endpoint>,
    mailer: Option<email::Mailer>,
    folders: HashMap<PathBuf, Arc<OutputFolder>>,
}

/// Why a stage's folder cannot be written to.
pub struct Obstacle {
    /// The lane whose orders wait for that; `None` if only history does.
    pub lane: Option<Lane>,
    pub problem: String,
}

const HISTORY_TIMEOUT: Duration = Duration::from_secs(30);

impl Destinations {
    pub fn new(settings: &Settings, before: Option<&Self>) -> Result<Self, String> {
        let mut folders = HashMap::new();
        for stage in &settings.stages {
            for dir in
                stage.folders().map(PathBuf::as_path).chain(stage.history_file.as_deref().map(disk::parent))
            {
                let kept = before.and_then(|before| before.folders.get(dir).cloned());
                folders.insert(
                    dir.into(),
                    kept.unwrap_or_else(|| OutputFolder::new(dir, &settings.data_dir).into()),
                );
            }
        }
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
            folders,
            alert_webhook: alert_webhook.map_err(|why| format!("alerts.webhook: {why}"))?,
            mailer: mailer.map_err(|why| format!("smtp: {why}"))?,
        })
    }

    /// It touches no folder.
    pub fn obstacles(&self, settings: &Settings) -> Vec<Obstacle> {
        let mut obstacles = Vec::new();
        for stage in &settings.stages {
            let of_actions = stage.actions().filter_map(|(lane, action)| match action {
                Action::Folder { dir, timeout, .. } => Some((Some(lane), dir.as_path(), *timeout)),
                _ => None,
            });
            let of_history =
                stage.history_file.as_deref().map(|file| (None, disk::parent(file), HISTORY_TIMEOUT));
            for (lane, dir, timeout) in of_actions.chain(of_history) {
                if let Some(obstacle) = self.folders[dir].obstacle(timeout) {
                    let waiting = if lane.is_some() { "orders wait" } else { "history waits" };
                    let problem = format!(
                        "{waiting} at stage \"{}\", because {} {obstacle}",
                        stage.name,
                        dir.display()
                    );
                    obstacles.push(Obstacle { lane, problem });
                }
            }
        }
        obstacles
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
            (Some(Action::Folder { dir, format, timeout }), ..) => {
                self.folders[dir].write_order(*format, *timeout, lease, &key).await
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
    ) -> Result<Option<String>, String> {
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
                let lines = notices.iter().map(|notice| output::json(&notice.body) + "\n").collect();
                let folder = &self.folders[disk::parent(&path)];
                return folder.append(path.clone(), lines, HISTORY_TIMEOUT).await.into_result();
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
