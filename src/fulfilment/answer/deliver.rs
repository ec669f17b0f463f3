//! Sending answers to where their sources want them.

use std::collections::HashMap;
use std::sync::Arc;

use super::outbox::{self, Prepared};
use crate::fulfilment::action::Verdict;
use crate::fulfilment::action::folder::OutputFolder;
use crate::fulfilment::action::webhook::Endpoint;
use crate::fulfilment::answer::Writer;
use crate::fulfilment::ledger::Lease;
use crate::order::answer::{AnswerRecord, AnswerState, Says};
use crate::order::life::StepResult;
use crate::order::reason::{Cause, Reason};
use crate::settings::{DEFAULT_NETWORK_TIMEOUT, Destination, Secret, Settings, Source};
use crate::store::answers::AnswerText;
use crate::store::{Notice, Pool, StoreError};
use crate::template::{Kind, Rendered, Unrendered};

enum Route {
    Outbox(Arc<OutputFolder>),
    Url(Box<Endpoint>),
}

struct Partner {
    source: Arc<Source>,
    route: Route,
    secret: Option<String>,
}

pub struct Partners {
    by_source: HashMap<String, Partner>,
    writer: Arc<Writer>,
}

impl Partners {
    pub fn new(
        settings: &Settings,
        folder: impl Fn(&std::path::Path) -> Arc<OutputFolder>,
    ) -> Result<Self, String> {
        let mut by_source = HashMap::new();
        for source in &settings.sources {
            let of_source = |why| format!("source \"{}\": {why}", source.name);
            let route = match &source.answering.destination {
                Some(Destination::Outbox(dir)) => Route::Outbox(folder(dir)),
                Some(Destination::Url(webhook)) => {
                    Route::Url(Endpoint::new(webhook).map_err(of_source)?.into())
                }
                None => continue,
            };
            let secret =
                source.answering.secret_file.as_deref().map(Secret::read).transpose().map_err(of_source)?;
            by_source.insert(source.name.clone(), Partner { source: source.clone(), route, secret });
        }
        Ok(Self { by_source, writer: Writer::new(settings)?.into() })
    }

    pub async fn send_for_step(
        &self,
        pool: &Pool,
        settings: &Arc<Settings>,
        lease: &Lease,
        (says, from): (Says, Option<String>),
        key: String,
    ) -> Verdict {
        let order = lease.order.clone();
        if settings.source(&order.source).is_none() {
            return Verdict::new(StepResult::Fail, Cause::SourceIsGone { source: order.source });
        }
        let Some(partner) = self.by_source.get(&order.source) else {
            return Verdict::new(StepResult::Unneeded, Cause::NowhereToAnswer { source: order.source });
        };
        if let Some(stage) = outbox::stage_missed(settings, &order, says, from.as_deref()) {
            return Verdict::new(StepResult::Fail, Cause::DataIsMissing { stage: stage.into() });
        }
        // Or the word on an earlier change could overtake this answer, and be taken for the latest.
        let about = order.clone();
        let earlier = match pool.run(move |store| outbox::owed_for(store, &about)).await {
            Ok(ids) => self.send_in_turn(pool, settings, partner, ids).await,
            Err(error) => Err(Verdict::later(Reason::of_program(error))),
        };
        if let Err(obstacle) = earlier {
            return obstacle;
        }
        let (writer, source) = (self.writer.clone(), partner.source.clone());
        let current = settings.clone();
        let prepared = pool.run(move |store| {
            outbox::prepare_step(
                store,
                &writer,
                (&source, &current.plan),
                &order,
                (says, from.as_deref()),
                &key,
            )
        });
        let (answer, text) = match prepared.await {
            Ok(Prepared::Ready(answer, text)) => (*answer, text),
            Ok(Prepared::Settled) => return Verdict::DONE,
            Ok(Prepared::Unrendered(Unrendered::Untold(why))) => {
                return Verdict::new(StepResult::Untold(says), why);
            }
            Ok(Prepared::Unrendered(why)) => return why.into(),
            Err(error) => return Verdict::later(Reason::of_program(error)),
        };
        let verdict = partner.send(&answer, &text).await;
        match record(pool, settings, vec![(answer, verdict.clone())]).await {
            Ok(()) => verdict,
            Err(error) => Verdict::unknown(Reason::of_program(error)),
        }
    }

    pub async fn send_owed(
        &self,
        pool: &Pool,
        settings: &Arc<Settings>,
        source: &str,
        notices: &[Notice],
    ) -> Verdict {
        let Some(partner) = self.by_source.get(source) else {
            return Verdict::later(Cause::NowhereToAnswer { source: source.into() });
        };
        let ids: Vec<String> =
            notices.iter().filter_map(|notice| Some(notice.body.as_str()?.into())).collect();
        self.send_in_turn(pool, settings, partner, ids).await.err().unwrap_or(Verdict::DONE)
    }

    /// It stops at the first that may work later, and gives that one's verdict.
    async fn send_in_turn(
        &self,
        pool: &Pool,
        settings: &Arc<Settings>,
        partner: &Partner,
        ids: Vec<String>,
    ) -> Result<(), Verdict> {
        if ids.is_empty() {
            return Ok(());
        }
        let later = |error: StoreError| Verdict::later(Reason::of_program(error));
        let (writer, source, current) = (self.writer.clone(), partner.source.clone(), settings.clone());
        let ready =
            pool.run(move |store| outbox::prepare_owed(store, &writer, &current, &source, &ids)).await;
        let mut verdicts = Vec::new();
        let mut obstacle = None;
        for (answer, text) in ready.map_err(later)? {
            let verdict = partner.send(&answer, &text).await;
            if let StepResult::Later { .. } = verdict.answer {
                obstacle = Some(verdict.clone());
            }
            verdicts.push((answer, verdict));
            if obstacle.is_some() {
                break;
            }
        }
        record(pool, settings, verdicts).await.map_err(later)?;
        obstacle.map_or(Ok(()), Err)
    }
}

impl Partner {
    async fn send(&self, answer: &AnswerRecord, stored: &AnswerText) -> Verdict {
        let kind = Kind::of_ending(&stored.ending).unwrap_or(Kind::Text);
        let secret = self.secret.as_deref().unwrap_or_default();
        let text = stored.text.replace(&stored.secret_mark, &kind.escape_within_text(secret));
        let body = Rendered { text, kind }.into_bytes(self.source.reader.encoding);
        match &self.route {
            Route::Outbox(folder) => {
                let number = answer.order.map_or(answer.file_id, |(seq, _)| seq);
                let name = format!("{}-{number:08}-{}.{}", answer.says.as_str(), answer.id, kind.ending());
                folder.write_file(name, body, DEFAULT_NETWORK_TIMEOUT).await
            }
            Route::Url(endpoint) => {
                endpoint.post_answer(&answer.id, (kind, body), self.secret.as_deref()).await
            }
        }
    }
}

async fn record(
    pool: &Pool,
    settings: &Arc<Settings>,
    verdicts: Vec<(AnswerRecord, Verdict)>,
) -> Result<(), StoreError> {
    let settings = settings.clone();
    pool.run(move |store| {
        let mut transaction = store.begin()?;
        for (answer, Verdict { answer: outcome, reason, .. }) in &verdicts {
            let state = match outcome {
                StepResult::Done(_) => AnswerState::Sent,
                StepResult::Fail => AnswerState::Refused,
                _ => AnswerState::Owed,
            };
            outbox::record(&mut transaction, &settings, answer, state, reason.as_ref())?;
        }
        transaction.commit()
    })
    .await
}

impl From<Unrendered> for Verdict {
    fn from(unrendered: Unrendered) -> Self {
        match unrendered {
            Unrendered::Skipped(why) | Unrendered::Untold(why) => Self::new(StepResult::Unneeded, why),
            Unrendered::Faulty(why) | Unrendered::Failed(why) => {
                Self::new(StepResult::Fail, Reason::technical(why))
            }
        }
    }
}
