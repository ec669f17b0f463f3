//! The values that an answer's template is given.

use std::collections::{BTreeMap, HashMap};

use rust_decimal::Decimal;
use serde_json::json;

use crate::base::calendar::Date;
use crate::document::{Element, Located};
use crate::fulfilment::family::Family;
use crate::order::answer::{AnswerRecord, Says};
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::queued::{FileId, Mention, QueuedOrder};
use crate::order::shipment::promise::{Document, Promise, PromisedLine, Share, Standing};
use crate::order::shipment::{Parcel, Portion, packs};
use crate::output::telling;
use crate::settings::Source;
use crate::store::{self, FileRecord, Outcome, Store};
use crate::template::{self, AnswerValues, Value, element, value_of};

/// The sender's last file that has had a say in the order, up to the revision in hand. `answers` are its family's.
pub fn latest_file(
    store: &mut Store,
    family: &Family,
    order: &QueuedOrder,
    answers: &[AnswerRecord],
) -> store::Result<FileId> {
    let mut files = Vec::new();
    for member in family.with(order) {
        let revisions = store::revisions::list(store, member.seq)?.into_iter();
        files.extend(
            revisions
                .filter(|made| made.revision <= member.progress.revision())
                .filter_map(|made| made.file_id),
        );
    }
    let without_effect = answers.iter().filter(|answer| answer.says == Says::ChangeAccepted);
    files.extend(without_effect.map(|answer| answer.file_id));
    Ok(files.into_iter().fold(order.file_id, FileId::max))
}

pub struct Context(BTreeMap<&'static str, Value>);

impl Context {
    pub fn new(answer: &AnswerRecord, earlier: &[AnswerRecord], source: &Source, secret_mark: &str) -> Self {
        let secret = source.answering.secret_file.as_ref().map(|_| secret_mark);
        let values = AnswerValues { source: source.name.clone(), values: source.answering.values.clone() };
        Self::of_answer(answer, earlier, secret).with("values", Value::from_object(values))
    }

    /// `earlier` are the other answers about the same order and its back orders.
    pub fn of_answer(answer: &AnswerRecord, earlier: &[AnswerRecord], secret: Option<&str>) -> Self {
        // A response replaces the last one to the same file. A back order's advice adds to those before it.
        let seq = |answer: &AnswerRecord| answer.order.map(|(seq, _)| seq);
        let is_replaced = |other: &&AnswerRecord| {
            other.may_have_been_sent()
                && other.says.document() == answer.says.document()
                && if answer.says == Says::Shipped {
                    seq(other) == seq(answer)
                } else {
                    other.file_id == answer.file_id
                }
        };
        let previous = earlier.iter().rfind(is_replaced).map(|other| &other.id);
        let timestamp = answer.at.to_string();
        let (date, time) =
            (&timestamp[.."2026-03-01".len()], &timestamp["2026-03-01T".len().."2026-03-01T09:00:00".len()]);
        let answer = json!({
            "id": answer.id, "says": answer.says, "date": date, "time": time, "timestamp": format!("{date}T{time}+00:00"),
            "previous_id": previous, "is_confirmed": earlier.iter().any(AnswerRecord::is_confirmation), "secret": secret,
        });
        Self([("answer", value_of(&answer))].into())
    }

    pub fn with(mut self, name: &'static str, value: Value) -> Self {
        self.0.insert(name, value);
        self
    }

    /// `original` is where the order stands in its first file, and `latest` in the file that is answered.
    pub fn with_promise(
        self,
        promise: &Promise,
        parcels: &[Parcel],
        original: Option<&Located>,
        latest: Option<&Located>,
    ) -> Self {
        let mut elements = HashMap::new();
        for located in original.into_iter().chain(latest) {
            for (index, (line, element)) in located.order.details.iter().zip(&located.lines).enumerate() {
                elements.insert(line.id_at(index), element);
            }
        }
        let lines = promise.lines.iter().map(|line| {
            let own = value_of(line);
            let members = own
                .try_iter()
                .into_iter()
                .flatten()
                .map(|key| (key.clone(), own.get_item(&key).unwrap_or_default()));
            let original = element(elements.get(&line.line_id).copied());
            Value::from_pairs(
                members.chain([("original".into(), original), ("parcels".into(), parcels_of(line, parcels))]),
            )
        });
        let carrier = parcels.iter().find_map(|parcel| parcel.carrier.as_ref());
        let numbers: Vec<_> = parcels.iter().filter_map(|parcel| parcel.tracking.as_deref()).collect();
        let (loose, packed) = packs::contents(&promise.lines, parcels);
        self.with("lines", lines.collect())
            .with("loose", value_of(&loose))
            .with("contents", value_of(&packed))
            .with("status", value_of(&promise.status))
            .with("amounts", value_of(&promise.amounts))
            .with("parcels", value_of(&parcels))
            .with("carrier", value_of(&carrier))
            .with("tracking", value_of(&(!numbers.is_empty()).then(|| numbers.join(", "))))
            .with("original", element(original.map(|located| &located.element)))
            .with("latest", element(latest.or(original).map(|located| &located.element)))
    }

    pub fn with_file(self, file: &FileRecord, root: Option<&Element>) -> Self {
        self.with("file", for_sender(file)).with("original", element(root)).with("reply", Value::from(()))
    }

    /// With made-up values, for trying a template of this kind.
    pub fn sample(says: Says, source: &Source) -> Self {
        let (queued, order) = template::sample_order();
        let answer = AnswerRecord::new("od_0".into(), says, &source.name, queued.file_id, queued.received_at);
        let context = Self::new(&answer, &[], source, "secret").with("values", template::anything());
        if says == Says::Receipt {
            let finding = Finding::error_of(FindingKind::NoItems).with([Remedy::AddLine]);
            let file = FileRecord {
                id: 1,
                name: queued.file,
                source: queued.source,
                outcome: Outcome::Rejected,
                sha256: None,
                size: 0,
                received_at: queued.received_at,
                orders: Vec::new(),
                mentions: Mention::of_all([&queued.order; 2]),
                findings: vec![finding; 2],
                replay_of: None,
                replayed_as: None,
                part_of: None,
                resolution: None,
                shelf: None,
            };
            return context.with_file(&file, None).with("came_before", false.into());
        }
        let half = Portion {
            quantity: Decimal::new(5, 1),
            day: Date::new(2026, 4, 1),
            substitute: Some("x".into()),
            unit_price: Some(Decimal::TWO),
            ..Portion::default()
        };
        let portions =
            vec![half, Portion { entry: 1, quantity: Decimal::ONE, is_later: true, ..Portion::default() }];
        let share = Share { order: &queued.order, portions, standing: Standing::Told, is_own: true };
        let promise = Promise::new(&queued.order, &[share], Document::Response).expect("it is not amended");
        let parcel = Parcel { carrier: Some("x".into()), tracking: Some("x".into()), ..Parcel::default() };
        let context = context.with("order", order).with("first_seq", queued.seq.into());
        context.with_promise(&promise, &[parcel.clone(), parcel], None, None)
    }

    pub fn into_value(self) -> Value {
        Value::from_pairs(self.0)
    }
}

fn parcels_of(line: &PromisedLine, parcels: &[Parcel]) -> Value {
    let with_quantity = |(index, quantity): (usize, Option<Decimal>)| {
        let Parcel { carrier, tracking, sscc, .. } = &parcels[index];
        json!({"carrier": carrier, "tracking": tracking, "sscc": sscc, "quantity": quantity})
    };
    value_of(&packs::holders(line, parcels).into_iter().map(with_quantity).collect::<Vec<_>>())
}

/// Without our numbers, folders, commands and settings.
pub fn for_sender(file: &FileRecord) -> Value {
    let is_partly_taken = file.outcome == Outcome::Rejected && !file.orders.is_empty();
    let mut errors = file.findings.iter().filter(|finding| finding.is_error());
    let is_kept = file.outcome == Outcome::Rejected && errors.all(Finding::is_about_kept_change);
    value_of(&json!({
        "name": file.name, "outcome": file.outcome, "is_partly_taken": is_partly_taken, "is_kept": is_kept,
        "received_at": file.received_at,
        "sha256": file.sha256, "orders": file.mentions, "findings": telling::for_receipt(&file.findings),
    }))
}
