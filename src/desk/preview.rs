//! What a template or an answer would say. Nothing is sent or kept.

use std::path::Path;
use std::sync::Arc;

use super::files::{self, Submission, SubmitError};
use super::{DeskError, orders};
use crate::fulfilment::OrderTemplate;
use crate::fulfilment::answer::{Writer, outbox};
use crate::intake::IntakeOptions;
use crate::order::answer::{AnswerRecord, Says};
use crate::order::life::Data;
use crate::order::queued::{FileId, QueuedOrder, Seq};
use crate::settings::{Settings, Source};
use crate::store::{FileRecord, Store};
use crate::template::Unrendered;

const KEY: &str = "od_00000000000000000000000000000000";

/// One for each order, or one for the file.
type Texts = Vec<Result<String, Unrendered>>;

/// What there is to render for.
pub struct Preview {
    store: Store,
    source: Arc<Source>,
    file_id: FileId,
    orders: Vec<QueuedOrder>,
}

impl Preview {
    pub fn of_order(mut store: Store, settings: &Settings, seq: Seq) -> Result<Self, DeskError> {
        let order = orders::get(&mut store, seq)?;
        let unknown = || DeskError::NotFound(SubmitError::NoSuchSource(order.source.clone()).to_string());
        let source = settings.source(&order.source).ok_or_else(unknown)?.clone();
        source.sound_reader().map_err(|why| DeskError::Usage(why.into()))?;
        Ok(Self { store, source, file_id: order.file_id, orders: vec![order] })
    }

    /// The file takes the usual way, into a queue that is kept nowhere.
    pub fn of_file(
        settings: &Settings,
        source: &str,
        name: String,
        bytes: Vec<u8>,
    ) -> Result<(Self, FileRecord), SubmitError> {
        let source = files::sound_source(settings, source)?;
        super::tables::refresh_if_any(settings)?;
        let mut store = Store::empty()?;
        let submission = Submission {
            source,
            name,
            bytes,
            enclosures: Vec::new(),
            actor: "intake",
            replay_of: None,
            options: IntakeOptions::default(),
        };
        let file = files::submit(&mut store, settings, submission)?.receipt;
        let orders = orders::kept(&mut store, file.orders.iter().copied())?;
        Ok((Self { store, source: source.clone(), file_id: file.id, orders }, file))
    }

    /// With a stage's template.
    pub fn payloads(&self, template: &Path) -> Result<Texts, DeskError> {
        let template = OrderTemplate::read(template).map_err(DeskError::Usage)?;
        Ok(self.orders.iter().map(|order| Ok(template.render(order, KEY, None)?.text)).collect())
    }

    /// `data` stands in for what a stage would return.
    pub fn answers(
        &mut self,
        settings: &Settings,
        says: Says,
        template: Option<&Path>,
        data: Option<&Data>,
    ) -> Result<Texts, DeskError> {
        let Self { store, source, file_id, orders } = self;
        let mut writer = Writer::new(settings).map_err(DeskError::Usage)?;
        if let Some(path) = template {
            writer.use_template(source, says, path).map_err(DeskError::Usage)?;
        }
        if says == Says::Receipt {
            let answer = AnswerRecord::new(KEY.into(), says, &source.name, *file_id, store.now()?);
            return Ok(vec![writer.receipt(store, source, &answer)?.map(|text| text.masked())]);
        }

        let mut texts = Vec::new();
        for order in orders {
            let answer = outbox::for_stage(store, order, says, KEY.into())?;

            texts.push(
                writer
                    .about_order(store, (source, &settings.plan), &answer, order, data)?
                    .map(|text| text.masked()),
            );
        }
        Ok(texts)
    }
}
