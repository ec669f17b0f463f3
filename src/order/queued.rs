//! An order once it is in the queue.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::Order;
use super::condition::Facts;
use super::life::{Event, Progress, State};
use crate::base::calendar::Timestamp;

/// An order's place in the queue. It rises in the order of commits and is never used twice.
pub type Seq = i64;
/// The number of a file's receipt.
pub type FileId = i64;

#[derive(Clone, Debug, PartialEq)]
pub struct QueuedOrder {
    pub seq: Seq,
    pub order: Order,
    pub progress: Progress,
    pub source: String,
    pub format: String,
    pub file_id: FileId,
    pub file: String,
    pub received_at: Timestamp,
}

impl QueuedOrder {
    pub fn facts(&self) -> Facts<'_> {
        Facts::new(&self.order, &self.source)
    }
}

/// An order as exports, claims, stages and the API give it.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = QueuedOrder)]
pub struct OrderJson<'a> {
    seq: i64,
    state: State,
    stage: Option<&'a str>,
    /// 1 until the order is changed.
    revision: u32,
    #[serde(flatten)]
    order: &'a Order,
    source: &'a str,
    format: &'a str,
    file: &'a str,
    file_id: i64,
    #[schema(value_type = String, format = DateTime)]
    received_at: Timestamp,
    /// What stages returned, by stage name.
    #[schema(value_type = Object)]
    data: &'a Map<String, Value>,
}

impl Serialize for QueuedOrder {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { seq, order, progress, source, format, file_id, file, received_at } = self;
        let (state, stage, data) = (progress.state(), progress.stage(), &progress.data);
        let (seq, file_id, received_at) = (*seq, *file_id, *received_at);
        OrderJson {
            seq,
            state,
            stage,
            revision: progress.revision(),
            order,
            source,
            format,
            file,
            file_id,
            received_at,
            data,
        }
        .serialize(serializer)
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct OrderWithHistory {
    #[serde(flatten)]
    #[schema(value_type = OrderJson)]
    pub order: QueuedOrder,
    pub history: Vec<Event>,
}
