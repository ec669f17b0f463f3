//! What the daemon does for a stage: one file for each kind of action.

mod command;
mod email;
pub mod folder;
mod payload;
mod reply;
mod smtp;
mod verdict;
pub mod webhook;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use payload::OrderTemplate;
pub use verdict::Verdict;

use super::answer::deliver::Partners;
use super::key::{key, key_of, undone_key};
use super::ledger::Lease;
use super::notices::{self, Channel};
use crate::base::disk;
use crate::order::life::Lane;
use crate::order::reason::Reason;
use crate::output;
use crate::settings::{Action, PayloadFormat, Settings};
use crate::store::{Notice, Pool};
use crate::template::{Kind, Rendered};

use folder::OutputFolder;
use payload::Payload;

/// The clients and secrets of everything that the settings send to.
pub struct Destinations {
    webhooks: HashMap<Lane, webhook::Endpoint>,
    alert_webhook: Option<webhook::Endpoint>,
    mailer: Option<email::Mailer>,
    folders: HashMap<PathBuf, Arc<OutputFolder>>,
    templates: HashMap<Lane, Arc<OrderTemplate>>,
    partners: Partners,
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
        let of_stages = settings.stages.iter().flat_map(|stage| {
            stage.folders().map(PathBuf::as_path).chain(stage.history_file.as_deref().map(disk::parent))
        });
        let outboxes =
            settings.sources.iter().filter_map(|source| Some(source.answering.outbox()?.as_path()));
        for dir in of_stages.chain(outboxes) {
            let kept = before.and_then(|before| before.folders.get(dir).cloned());
            folders.insert(
                dir.to_owned(),
                kept.unwrap_or_else(|| OutputFolder::new(dir, &settings.data_dir).into()),
            );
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
        let mut templates = HashMap::new();
        for (lane, path) in settings.stages.iter().flat_map(|stage| &stage.templates) {
            let template =
                OrderTemplate::read(path).map_err(|why| format!("stage \"{}\": {why}", lane.stage))?;
            templates.insert(lane.clone(), template.into());
        }
        Ok(Self {
            partners: Partners::new(settings, |dir| folders[dir].clone())?,
            templates,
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

    pub async fn perform(&self, pool: &Pool, settings: &Arc<Settings>, lease: &Lease) -> Verdict {
        self.try_to_perform(pool, settings, lease).await.unwrap_or_else(|verdict| verdict)
    }

    /// The error is the verdict on a step that did not come as far as its receiver.
    async fn try_to_perform(
        &self,
        pool: &Pool,
        settings: &Arc<Settings>,
        lease: &Lease,
    ) -> Result<Verdict, Verdict> {
        let Lease { order, lane, .. } = lease;
        let mut actions = settings.stage(&lane.stage).into_iter().flat_map(|stage| stage.actions());
        let action = actions.find(|(of_action, _)| of_action == lane).map(|(_, action)| action);
        let key = key(order, lane, lane.undo);
        Ok(match (action, self.webhooks.get(lane), &self.mailer) {
            (Some(Action::Command { run, timeout }), ..) => {
                command::run(run, *timeout, &settings.base_dir, lease, &key).await
            }
            (Some(Action::Webhook(_)), Some(endpoint), _) => {
                let body = self.by_template(lease, &key).await?.unwrap_or_else(|| as_json(order));
                endpoint.post(&key, undone_key(order, lane), body).await
            }
            (Some(Action::Folder { dir, format, timeout }), ..) => {
                let Payload { bytes, ending, .. } = self.payload(lease, &key, *format).await?;
                // The name is the same on every attempt, and nothing in it is the sender's text.
                let name =
                    format!("{}-{:08}-{key}.{ending}", if lane.undo { "undo" } else { "order" }, order.seq);
                self.folders[dir].write_file(name, bytes, *timeout).await
            }
            (Some(Action::Email(email)), _, Some(mailer)) => {
                mailer.send_order(email, lease, &key, self.payload(lease, &key, email.format).await?).await
            }
            (Some(Action::Answer { says, from }), ..) => {
                self.partners.send_for_step(pool, settings, lease, (*says, from.clone()), key).await
            }
            // It is made as this verdict is recorded.
            (Some(Action::BackOrder), ..) => Verdict::DONE,
            _ => Verdict::later(Reason::technical("the settings have no action for it")),
        })
    }

    /// `None` if the lane has no template.
    async fn by_template(
        &self,
        Lease { order, lane, .. }: &Lease,
        key: &str,
    ) -> Result<Option<Rendered>, Verdict> {
        let Some(template) = self.templates.get(lane).cloned() else { return Ok(None) };
        let (undoes, order, key) = (undone_key(order, lane), order.clone(), key.to_owned());
        let rendered =
            tokio::task::spawn_blocking(move || template.render(&order, &key, undoes.as_deref())).await;
        Ok(Some(rendered.map_err(|error| Verdict::later(Reason::of_program(error)))??))
    }

    async fn payload(&self, lease: &Lease, key: &str, format: PayloadFormat) -> Result<Payload, Verdict> {
        match self.by_template(lease, key).await? {
            Some(rendered) => Ok(rendered.into()),
            None => payload::in_own_format(&lease.order, format).map_err(Verdict::later),
        }
    }

    pub async fn notify(
        &self,
        pool: &Pool,
        settings: &Arc<Settings>,
        channel: &Channel,
        notices: &[Notice],
    ) -> Verdict {
        self.try_to_notify(pool, settings, channel, notices)
            .await
            .unwrap_or_else(|why| Verdict::later(Reason::technical(why)))
    }

    async fn try_to_notify(
        &self,
        pool: &Pool,
        settings: &Arc<Settings>,
        channel: &Channel,
        notices: &[Notice],
    ) -> Result<Verdict, &'static str> {
        let ends = [notices.first(), notices.last()]
            .into_iter()
            .flatten()
            .map(|notice| format!("{} {}", notice.id, notice.at));
        let key = key_of(ends.collect::<String>().as_bytes());
        let email = match channel {
            Channel::AlertWebhook => {
                let endpoint = self.alert_webhook.as_ref().ok_or("no webhook is set")?;
                return Ok(endpoint.post(&key, None, as_json(&notices::as_alert(notices))).await);
            }
            Channel::HistoryFile(stage) => {
                let path = settings
                    .stage(stage)
                    .and_then(|stage| stage.history_file.clone())
                    .ok_or("no file is set")?;
                let lines = notices.iter().map(|notice| output::json(&notice.body) + "\n").collect();
                let folder = &self.folders[disk::parent(&path)];
                return Ok(folder.append(path.clone(), lines, HISTORY_TIMEOUT).await);
            }
            Channel::Answers(source) => {
                return Ok(self.partners.send_owed(pool, settings, source, notices).await);
            }
            Channel::AlertEmail => settings.alerts.email.as_ref(),
            Channel::HistoryEmail(stage) => {
                settings.stage(stage).and_then(|stage| stage.history_email.as_ref())
            }
        };
        let (mailer, email) = self.mailer.as_ref().zip(email).ok_or("no address is set")?;
        Ok(mailer
            .send(email, &key, notices::subject(channel, notices), notices::in_words(notices), None)
            .await)
    }
}

fn as_json(value: &impl serde::Serialize) -> Rendered {
    Rendered { text: output::json(value), kind: Kind::Json }
}
