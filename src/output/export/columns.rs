//! The rows of CSV and Excel: one for each item, under the names that the JSON uses.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use rust_decimal::Decimal;

use crate::base::calendar::Date;
use crate::order::Order;
use crate::order::OrderDetail;
use crate::order::queued::QueuedOrder;
use crate::order::schema::field_path::{FieldPath, LISTS};
use crate::order::schema::record::{Kind, Value};
use crate::order::shipment::Parcel;
use crate::order::shipment::rows::{Row, rows};
use crate::output;

/// Programs count on the places of released columns, so all others come after these. Before a
/// release, add its new columns here.
const RELEASED: &str = "\
    seq state stage id order_date customer_name customer_id ship_address currency test item_name sku \
    quantity unit unit_price details.ship_address ship_to.name ship_to.street ship_to.city \
    ship_to.postcode ship_to.region ship_to.country source format file file_id received_at data revision \
    total ship_to.code ship_to.contact.name ship_to.contact.phone ship_to.contact.email delivery.from \
    delivery.by delivery.ship_by delivery.terms delivery.carrier delivery.pickup delivery.partial notes \
    contact.name contact.phone contact.email bill_to.name bill_to.street bill_to.city bill_to.postcode \
    bill_to.region bill_to.country bill_to.code bill_to.contact.name bill_to.contact.phone \
    bill_to.contact.email references.buyer references.contract references.cost_centre charges stated.net \
    stated.tax stated.gross attachments extra warnings line_id seller_sku buyer_sku gtin variant \
    description details.ship_to.name details.ship_to.street details.ship_to.city details.ship_to.postcode \
    details.ship_to.region details.ship_to.country details.ship_to.code details.ship_to.contact.name \
    details.ship_to.contact.phone details.ship_to.contact.email details.delivery.from details.delivery.by \
    details.delivery.ship_by details.delivery.terms details.delivery.carrier details.delivery.pickup \
    details.delivery.partial details.notes details.references.buyer details.references.contract \
    details.references.cost_centre details.charges stated_total tax_percent details.extra parts \
    back_order back_order_of shipment.at shipment.short shipment.carrier shipment.tracking shipped shipped_sku \
    ship_to.notes bill_to.notes details.ship_to.notes lists factor buyer_unit";

#[derive(Clone)]
pub enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(Decimal),
    Day(Date),
    Flag(bool),
}

type OfQueue = fn(&QueuedOrder) -> Cell;

enum Column {
    Field(FieldPath),
    OfQueue(&'static str, OfQueue),
    Shipped,
    ShippedSku,
    Lists,
}

const OF_QUEUE: [(&str, OfQueue); 17] = [
    ("seq", |queued| Cell::Number(queued.seq.into())),
    ("state", |queued| Cell::Text(queued.progress.state().as_str().into())),
    ("stage", |queued| queued.progress.stage().map_or(Cell::Empty, |stage| Cell::Text(stage.into()))),
    ("source", |queued| Cell::Text(queued.source.as_str().into())),
    ("format", |queued| Cell::Text(queued.format.as_str().into())),
    ("file", |queued| Cell::Text(queued.file.as_str().into())),
    ("file_id", |queued| Cell::Number(queued.file_id.into())),
    ("received_at", |queued| Cell::Text(queued.received_at.to_string().into())),
    (
        "data",
        |queued| if queued.progress.data.is_empty() { Cell::Empty } else { as_json(&queued.progress.data) },
    ),
    ("revision", |queued| Cell::Number(queued.progress.revision().into())),
    ("total", |queued| queued.order.total_as_money().map_or(Cell::Empty, Cell::Number)),
    ("back_order", |queued| queued.progress.back_order.map_or(Cell::Empty, |seq| Cell::Number(seq.into()))),
    ("back_order_of", |queued| {
        queued.progress.back_order_of().map_or(Cell::Empty, |seq| Cell::Number(seq.into()))
    }),
    ("shipment.at", |queued| listed(queued.progress.shipment().map(|shipment| shipment.at.to_string()))),
    ("shipment.short", |queued| {
        queued.progress.shipment().map_or(Cell::Empty, |shipment| Cell::Flag(shipment.is_short))
    }),
    ("shipment.carrier", |queued| listed(parcels(queued).filter_map(|parcel| parcel.carrier.clone()))),
    ("shipment.tracking", |queued| listed(parcels(queued).filter_map(|parcel| parcel.tracking.clone()))),
];

static COLUMNS: LazyLock<Vec<Column>> = LazyLock::new(|| {
    let of_queue = OF_QUEUE.into_iter().map(|(name, cell)| Column::OfQueue(name, cell));
    let mut columns: Vec<_> =
        of_queue.chain(FieldPath::all().into_iter().map(|(path, _)| Column::Field(path))).collect();
    columns.extend([Column::Shipped, Column::ShippedSku, Column::Lists]);
    columns.sort_by_key(|column| {
        RELEASED.split(' ').position(|name| name == column.name()).unwrap_or(usize::MAX)
    });
    columns
});

impl Column {
    fn name(&self) -> &str {
        match self {
            Self::Field(path) => &path.name,
            Self::OfQueue(name, _) => name,
            Self::Shipped => "shipped",
            Self::ShippedSku => "shipped_sku",
            Self::Lists => LISTS,
        }
    }

    fn is_of_line(&self) -> bool {
        match self {
            Self::Field(path) => path.is_of_line,
            Self::OfQueue(..) => false,
            Self::Shipped | Self::ShippedSku | Self::Lists => true,
        }
    }

    /// `shipped` are the line's rows, if the order is packed.
    fn cell<'a>(&self, queued: &'a QueuedOrder, line: Option<&'a OrderDetail>, shipped: &[Row]) -> Cell<'a> {
        let path = match self {
            Self::Shipped => {
                return shipped
                    .iter()
                    .map(|row| row.shipped)
                    .reduce(Decimal::saturating_add)
                    .map_or(Cell::Empty, Cell::Number);
            }
            Self::ShippedSku => {
                return listed(
                    shipped.iter().filter(|row| !row.shipped.is_zero()).filter_map(|row| row.sku().cloned()),
                );
            }
            Self::Lists => return unclear_lists(&queued.order, line),
            Self::OfQueue(_, cell) => return cell(queued),
            Self::Field(path) => path,
        };
        match path.value(&queued.order, line) {
            Value::Text(text) => Cell::Text(text.into()),
            Value::Texts(texts) => Cell::Text(texts.join(path.joint()).into()),
            Value::Day(day) => Cell::Day(day),
            Value::Number(number) => Cell::Number(number),
            Value::Flag(flag) => Cell::Flag(flag),
            Value::Extra(extra) if !extra.is_empty() => as_json(extra),
            list @ Value::Records(records) if records.count() > 0 => as_json(&list),
            _ => Cell::Empty,
        }
    }
}

fn parcels(queued: &QueuedOrder) -> impl Iterator<Item = &Parcel> {
    queued.progress.shipment().into_iter().flat_map(|shipment| &shipment.parcels)
}

fn unclear_lists(order: &Order, line: Option<&OrderDetail>) -> Cell<'static> {
    static PATHS: LazyLock<Vec<FieldPath>> = LazyLock::new(|| {
        FieldPath::all()
            .into_iter()
            .filter(|(_, kind)| matches!(kind, Kind::Texts))
            .map(|(path, _)| path)
            .collect()
    });
    let unclear = |path: &'static FieldPath| match path.value(order, line) {
        Value::Texts(texts) if !texts.is_empty() && path.items_in(&texts.join(path.joint())) != texts => {
            Some((&path.name, texts))
        }
        _ => None,
    };
    let lists: BTreeMap<_, _> = PATHS.iter().filter_map(unclear).collect();
    if lists.is_empty() { Cell::Empty } else { as_json(&lists) }
}

fn listed(texts: impl IntoIterator<Item = String>) -> Cell<'static> {
    let mut texts = Vec::from_iter(texts);
    texts.dedup();
    if texts.is_empty() { Cell::Empty } else { Cell::Text(texts.join(" | ").into()) }
}

fn as_json(value: &impl serde::Serialize) -> Cell<'static> {
    Cell::Text(output::json(value).into())
}

pub fn header() -> impl Iterator<Item = &'static str> {
    COLUMNS.iter().map(Column::name)
}

/// An order without items, which a relaxed rule can let in, still gets a row.
pub fn for_each_row<E>(
    queued: &QueuedOrder,
    mut each: impl FnMut(&[Cell]) -> Result<(), E>,
) -> Result<(), E> {
    let lines = &queued.order.details;
    let shipped = queued
        .progress
        .shipment()
        .map(|shipment| rows(&queued.order, &[], Some(shipment)))
        .unwrap_or_default();
    let mut of_entries = shipped.chunk_by(|one, next| one.entry == next.entry);
    let of_first = of_entries.next().unwrap_or_default();
    let mut row: Vec<_> = COLUMNS.iter().map(|column| column.cell(queued, lines.first(), of_first)).collect();
    each(&row)?;
    for line in lines.iter().skip(1) {
        let shipped = of_entries.next().unwrap_or_default();
        for (cell, column) in row.iter_mut().zip(COLUMNS.iter()) {
            if column.is_of_line() {
                *cell = column.cell(queued, Some(line), shipped);
            }
        }
        each(&row)?;
    }
    Ok(())
}
