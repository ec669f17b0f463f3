//! An order once it is in the queue.

use rust_decimal::Decimal;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::Order;
use super::answer::AnswerRecord;
use super::change::ChangeKind;
use super::check::condition::Facts;
use super::check::finding::Finding;
use super::compare::search::Words;
use super::life::{DeskNote, Event, PendingChange, Printed, Progress, State, Untold};
use super::shipment::ShipmentJson;
use crate::base::calendar::{Date, Timestamp};
use crate::base::say::Say;

pub use super::number::{FileId, Seq};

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

    pub fn due(&self) -> Option<Date> {
        self.progress.due_day_of(&self.order)
    }

    /// For what may leave the building.
    pub fn without_desk_notes(mut self) -> Self {
        self.progress.desk_notes.clear();
        self
    }

    /// The sender's, on the order and on its lines, and then ours.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        let of_lines = self.order.details.iter().flat_map(|line| &line.more.notes);
        self.order
            .more
            .notes
            .iter()
            .chain(of_lines)
            .chain(self.progress.desk_notes.iter().map(|note| &note.text))
    }

    /// What a search finds it by.
    pub fn words(&self) -> Words {
        let mut words = Words::of_order(&self.order);
        words.add(&self.file);
        for number in self.progress.tracking_numbers() {
            words.add(&number);
        }
        for note in self.notes() {
            words.add(note);
        }
        words
    }
}

/// An order that a file is about.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Mention {
    pub order_id: Option<String>,
    pub customer_name: Option<String>,
}

impl Mention {
    /// For one file.
    pub const MOST: usize = 1000;

    pub fn of_all<'o>(orders: impl IntoIterator<Item = &'o Order>) -> Vec<Self> {
        // No rule has bounded what a refused file says.
        let bounded = |text: &Option<String>| {
            Some(text.as_ref().map(|text| &text[..text.floor_char_boundary(800)])?.into())
        };
        let named = orders.into_iter().filter(|order| order.id.is_some() || order.customer_name.is_some());
        let mention = |order: &Order| Self {
            order_id: bounded(&order.id),
            customer_name: bounded(&order.customer_name),
        };
        named.take(Self::MOST).map(mention).collect()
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
    pending_change: Option<PendingChangeJson<'a>>,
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
    /// Null until it is packed.
    shipment: Option<ShipmentJson<'a>>,
    /// The seq of the order that has what this one still owes.
    back_order: Option<i64>,
    /// The seq of the order whose rest this one is.
    back_order_of: Option<i64>,
    /// What its sender should know, and could not be told in its format.
    untold: &'a [Untold],
    /// Our own remarks. Answers and the stages that the daemon runs are given none.
    desk_notes: &'a [DeskNote],
    /// Of its last packing slip.
    printed: Option<&'a Printed>,
}

/// A sender's change or cancellation that waits for a person.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = PendingChange)]
pub struct PendingChangeJson<'a> {
    kind: ChangeKind,
    /// The file that brought it; of several, the last.
    file_id: i64,
    /// In words, what accepting it would alter.
    differences: &'a [String],
    /// The order's total once it is accepted, if that is another.
    #[schema(value_type = Option<String>)]
    total: Option<Decimal>,
    /// The sender's remarks on it.
    notes: &'a [String],
    /// Where it can be read in more than one way.
    doubts: Vec<String>,
    /// The stages whose work would be undone.
    to_undo: &'a [String],
    /// The stages that have acted, or may have, and have no undo.
    cannot_undo: &'a [String],
}

impl<'a> PendingChangeJson<'a> {
    fn of(change: &'a PendingChange) -> Self {
        let PendingChange { kind, file_id, differences, total, notes, doubts, to_undo, cannot_undo } = change;
        let doubts = doubts.iter().map(Say::for_operator).collect();
        Self {
            kind: *kind,
            file_id: *file_id,
            differences,
            total: *total,
            notes,
            doubts,
            to_undo,
            cannot_undo,
        }
    }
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
            pending_change: progress.pending_change().map(PendingChangeJson::of),
            order,
            source,
            format,
            file,
            file_id,
            received_at,
            data,
            shipment: progress.shipment().map(|shipment| ShipmentJson::of(order, shipment)),
            back_order: progress.back_order,
            back_order_of: progress.back_order_of(),
            untold: &progress.untold,
            desk_notes: &progress.desk_notes,
            printed: progress.printed.as_deref(),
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
    /// Empty until the order is changed.
    pub revisions: Vec<Revision>,
    /// Refused files about this order that no one has dealt with: conflicts, and changes that were not taken.
    pub refused_files: Vec<RefusedFile>,
    /// What its sender has been told, or is to be.
    pub answers: Vec<AnswerRecord>,
}

/// How one revision of an order came about.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Revision {
    pub revision: u32,
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    /// `intake`, or whoever accepted or made the change.
    pub actor: String,
    /// Null for an amendment.
    #[schema(value_type = Option<i64>)]
    pub file_id: Option<FileId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct RefusedFile {
    #[schema(value_type = i64)]
    pub file_id: FileId,
    #[serde(serialize_with = "message_of")]
    #[schema(value_type = String)]
    pub reason: Finding,
}

fn message_of<S: Serializer>(finding: &Finding, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&finding.message)
}

/// A file that was posted along with a document.
pub struct Enclosure {
    /// What the document refers to it by, after `cid:`.
    pub content_id: String,
    pub name: Option<String>,
    pub bytes: Vec<u8>,
}
