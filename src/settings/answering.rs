//! Where a source's answers go, and what they are made from.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::complaint::Checked;
use super::schema::{self, AnswerTemplates};
use super::stage::Webhook;

pub struct Answering {
    /// `None` if the source is not answered.
    pub destination: Option<Destination>,
    pub receipts: bool,
    pub templates: AnswerTemplates,
    pub values: BTreeMap<String, String>,
    /// What we put into our cXML documents.
    pub secret_file: Option<PathBuf>,
    /// What the sender must put into those that it posts.
    pub shared_secret_file: Option<PathBuf>,
}

pub enum Destination {
    Outbox(PathBuf),
    Url(Box<Webhook>),
}

impl Answering {
    pub(super) fn new(written: &schema::Source) -> Checked<Self> {
        let destination = match (&written.outbox, &written.answer_url) {
            (Some(_), Some(_)) => return Err("give `outbox` or `answer_url`, not both".into()),
            (Some(dir), None) => Some(Destination::Outbox(dir.clone())),
            (None, Some(url)) => {
                let header_files = written
                    .answer_header_files
                    .clone()
                    .into_iter()
                    .filter_map(|(name, path)| Some((name, path?)));
                let webhook = Webhook::plain(url).map_err(|why| format!("answer_{why}"))?;
                Some(Destination::Url(
                    Webhook {
                        ca_file: written.answer_ca_file.clone(),
                        header_files: header_files.collect(),
                        ..webhook
                    }
                    .into(),
                ))
            }
            (None, None) => None,
        };
        if written.receipts && destination.is_none() {
            return Err("receipts: say where they go, with `outbox` or `answer_url`".into());
        } else if written.answer_url.is_none()
            && (written.answer_ca_file.is_some() || !written.answer_header_files.is_empty())
        {
            return Err("`answer_ca_file` and `answer_header_files` go with `answer_url`".into());
        }
        Ok(Self {
            destination,
            receipts: written.receipts,
            templates: written.answer_templates.clone(),
            values: written.answer_values.clone(),
            secret_file: written.answer_secret_file.clone(),
            shared_secret_file: written.shared_secret_file.clone(),
        })
    }

    pub fn outbox(&self) -> Option<&PathBuf> {
        if let Some(Destination::Outbox(dir)) = &self.destination { Some(dir) } else { None }
    }
}
