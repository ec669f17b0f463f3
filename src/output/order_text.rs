//! All about one order in words, for `show` and for mail.

use std::fmt::Write;

use super::text::{labelled, or_absent, total, whereabouts};
use crate::base::text::printable;
use crate::order::life::Untold;
use crate::order::queued::QueuedOrder;
use crate::order::schema::record::{Field, Record, Role, Value, each, set_fields};
use crate::order::schema::words::in_words;
use crate::order::shipment::rows::rows;
use crate::order::shipment::{Parcel, Shipment};
use crate::order::{Address, Order, OrderDetail};

/// One thing that an order or a line says.
struct Fact {
    /// The field's name.
    field: &'static str,
    label: String,
    /// One for each item of a list.
    values: Vec<String>,
}

fn label(name: &str) -> String {
    let words = name.replace('_', " ").replace("sku", "SKU").replace("gtin", "GTIN").replace(" id", " ID");
    words[..1].to_uppercase() + &words[1..]
}

/// The fields beyond the original ones that are set, so that a new field shows with no change here.
fn later_facts(record: &dyn Record) -> Vec<Fact> {
    let shown = set_fields(record, record.schema().original_fields)
        .filter(|(field, _)| !matches!(field.role, Role::Parts | Role::ShipTo));
    let fact = |(field, value): (&'static Field, Value)| {
        let values = match value {
            Value::Texts(texts) => texts.into(),
            Value::Extra(extra) => extra.iter().map(|(name, value)| format!("{name}: {value}")).collect(),
            Value::Records(records) => {
                each(records).filter_map(|record| in_words(Value::Record(record), false)).collect()
            }
            other => in_words(other, false).into_iter().collect(),
        };
        Fact { field: field.name, label: label(field.name), values }
    };
    shown.map(fact).collect()
}

/// What an address says that its one line does not.
fn place_facts(place: Option<&Address>, one_line: Option<&String>) -> Vec<Fact> {
    let Some(place) = place else { return Vec::new() };
    let name = place.name.clone().filter(|_| one_line.is_none());
    let facts = [
        ("Recipient", name),
        ("Place code", place.more.code.clone()),
        ("Ask for", place.more.contact.as_ref().and_then(|contact| in_words(Value::Record(contact), false))),
        ("At the place", in_words(Value::Texts(&place.more.notes), false)),
    ];
    let fact = |(label, value): (&str, Option<String>)| {
        Some(Fact { field: "ship_to", label: label.into(), values: vec![value?] })
    };
    facts.into_iter().filter_map(fact).collect()
}

/// Without a number that only repeats the SKU, or words that only repeat the name.
fn line_facts(line: &OrderDetail) -> Vec<Fact> {
    let mut facts = place_facts(line.more.ship_to.as_deref(), line.ship_address.as_ref());
    facts.extend(later_facts(line));
    facts.retain(|fact| !line.only_repeats(fact.field));
    facts
}

/// Without its history.
pub fn describe_order(queued: &QueuedOrder) -> String {
    let QueuedOrder { seq, order, progress, source, format, file_id, file, received_at, .. } = queued;
    let mut out = String::new();
    let add = |out: &mut String, label: &str, value: Option<String>| {
        out.extend(value.map(|value| labelled(label, &value)))
    };
    add(&mut out, "Seq", Some(seq.to_string()));
    add(&mut out, "State", Some(whereabouts(progress)));
    add(&mut out, "Revision", (progress.revision() > 1).then(|| progress.revision().to_string()));
    add(
        &mut out,
        "Looks like",
        progress.twin.map(|twin| format!("seq {twin}, which came under another name or source")),
    );
    add(&mut out, "Rest of", progress.back_order_of().map(|seq| format!("seq {seq}")));
    add(&mut out, "Back order", progress.back_order.map(|seq| format!("seq {seq}")));
    for Untold { what, at } in &progress.untold {
        let advice = format!("tell the sender, and then run `orderdrop told {seq}`");
        add(&mut out, "Untold", Some(format!("{} since {at}; {advice}", what.as_str())));
    }
    add(&mut out, "Order ID", order.id.clone());
    add(&mut out, "Test", order.test.then(|| "yes, the sender marked it as a test".into()));
    add(&mut out, "Date", order.order_date.map(|date| date.to_string()));
    add(&mut out, "Customer", order.customer_name.clone());
    add(&mut out, "Customer ID", order.customer_id.clone());
    add(&mut out, "Ship to", order.ship_address.clone());
    for fact in
        place_facts(order.ship_to.as_ref(), order.ship_address.as_ref()).into_iter().chain(later_facts(order))
    {
        for (index, value) in fact.values.into_iter().enumerate() {
            let number = if fact.field == "attachments" { format!("{}: ", index + 1) } else { String::new() };
            add(&mut out, if index == 0 { &fact.label } else { "" }, Some(number + &value));
        }
    }
    add(&mut out, "Total", total(order));
    add(&mut out, "Received", Some(format!("{received_at} from source {source}")));
    add(&mut out, "File", Some(format!("{file} (file {file_id}, {format})")));
    add(&mut out, "Data", (!progress.data.is_empty()).then(|| super::json(&progress.data)));
    out.push_str("\nItems\n");
    for line in &order.details {
        describe_line(&mut out, line, "  ");
    }
    if let Some(shipment) = progress.shipment() {
        describe_shipment(&mut out, order, shipment);
    }
    out
}

fn describe_shipment(out: &mut String, order: &Order, shipment: &Shipment) {
    out.push_str(if shipment.is_short { "\nShipped short\n" } else { "\nShipped\n" });
    for row in rows(order, &[], Some(shipment)) {
        let words = [
            Some(row.shipped.to_string()),
            row.ordered.map(|ordered| format!("of {ordered}")),
            row.substitute.as_ref().map(|sku| format!("[{sku}] in place of")),
            Some(row.line.label().into()),
            (!row.owed.is_zero()).then(|| format!("({} to follow)", row.owed)),
        ];
        let _ = writeln!(out, "  {}", printable(&words.into_iter().flatten().collect::<Vec<_>>().join(" ")));
    }
    for Parcel { carrier, tracking, sscc, .. } in &shipment.parcels {
        let sscc = &sscc.as_ref().map(|sscc| format!("SSCC {sscc}"));
        let words: Vec<_> = [carrier, tracking, sscc].into_iter().flatten().cloned().collect();
        let _ = writeln!(out, "  Parcel: {}", printable(&words.join(" ")));
    }
}

fn describe_line(out: &mut String, line: &OrderDetail, indent: &str) {
    let words = [
        Some(or_absent(line.quantity)),
        line.unit.clone(),
        Some(line.label().into()),
        line.sku.as_ref().filter(|_| line.item_name.is_some()).map(|sku| format!("[{sku}]")),
        line.unit_price.map(|price| format!("at {price}")),
        line.ship_address.as_ref().map(|address| format!("to {address}")),
    ];
    let _ =
        writeln!(out, "{indent}{}", printable(&words.into_iter().flatten().collect::<Vec<_>>().join(" ")));
    for Fact { label, values, .. } in line_facts(line) {
        let _ = writeln!(out, "{indent}    {label}: {}", printable(&values.join("; ")));
    }
    if !line.more.parts.is_empty() {
        let _ = writeln!(out, "{indent}    Made up of:");
    }
    for part in &line.more.parts {
        describe_line(out, part, &format!("{indent}      "));
    }
}
