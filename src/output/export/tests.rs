use std::collections::HashMap;

use calamine::{Data, Reader as _};
use proptest::prelude::*;

use super::*;
use crate::base::calendar::Timestamp;
use crate::document::Reader;
use crate::order::{Order, OrderDetail, arbitrary, example};

fn exported(order: Order, format: Format) -> Vec<u8> {
    let queued = QueuedOrder {
        seq: 1,
        order,
        progress: Default::default(),
        source: "default".into(),
        format: "native".into(),
        file_id: 1,
        file: "a.xml".into(),
        received_at: Timestamp(0),
    };
    let mut bytes = Vec::new();
    let mut export = format.start(&mut bytes).unwrap();
    export.add(&queued).unwrap();
    export.finish().unwrap();
    bytes
}

fn from_customer(name: &str) -> Order {
    Order { customer_name: Some(name.into()), ..example() }
}

#[test]
fn text_in_csv_never_becomes_a_formula() {
    for (name, cell) in
        [("=1+1", "'=1+1"), ("@a", "'@a"), ("-2", "'-2"), ("a;=1+1", "a;'=1+1"), ("A-B = C", "A-B = C")]
    {
        let bytes = exported(from_customer(name), Format::Csv);
        let row = csv::Reader::from_reader(&bytes[..]).records().next().unwrap().unwrap();
        assert_eq!((&row[5], &row[14]), (cell, "2.50"));
    }
}

#[test]
fn a_workbook_keeps_text_as_text_and_long_numbers_exact() {
    let mut order = from_customer("=1+1");
    order.details[0].unit_price = "0.1234567890123456789".parse().ok();
    let mut workbook = calamine::Xlsx::new(io::Cursor::new(exported(order, Format::Xlsx))).unwrap();
    assert!(workbook.worksheet_formula("Orders").unwrap().is_empty());
    let sheet = workbook.worksheet_range("Orders").unwrap();
    assert_eq!(sheet[(0, 5)], Data::String("customer_name".into()));
    assert_eq!(sheet[(1, 5)], Data::String("=1+1".into()));
    assert_eq!(sheet[(1, 12)], Data::Float(3.0));
    assert_eq!(sheet[(1, 14)], Data::String("0.1234567890123456789".into()));
}

#[test]
fn no_text_export_holds_a_terminal_escape() {
    for format in [Format::Json, Format::Jsonl, Format::Csv, Format::Xml] {
        let text = String::from_utf8(exported(from_customer("a\u{9b}2J\u{202e}"), format)).unwrap();
        assert!(!text.contains(['\u{9b}', '\u{202e}']), "{format:?}");
    }
}

#[test]
fn later_columns_follow_the_released_ones_and_lists_are_kept_whole() {
    let mut order = example();
    order.more.notes = vec!["Back door".into(), "Ring".into()];
    order.details.push(order.details[0].clone());
    order.details[1].more.extra.insert("colour".into(), "red".into());
    let bytes = exported(order, Format::Csv);
    let mut reader = csv::Reader::from_reader(&bytes[..]);
    assert_eq!(reader.headers().unwrap().iter().position(|name| name == "data"), Some(27));
    let rows: Vec<HashMap<String, String>> = reader.deserialize().map(Result::unwrap).collect();
    assert_eq!([&rows[1]["notes"], &rows[1]["total"]], ["Back door | Ring", "15.00"]);
    assert_eq!([&rows[0]["details.extra"], &rows[1]["details.extra"]], ["", r#"{"colour":"red"}"#]);
}

/// Gives the order what reading would otherwise fill in, so that it must come back unchanged.
fn completed(mut order: Order) -> Order {
    fn complete(line: &mut OrderDetail) {
        line.sku.get_or_insert("sku".into());
        if line.more.ship_to.is_some() {
            line.ship_address.get_or_insert("there".into());
        }
        if !line.more.parts.is_empty() {
            line.unit_price = Some(1.into());
            for part in &mut line.more.parts {
                complete(part);
            }
        }
    }
    order.ship_address.get_or_insert("here".into());
    for line in &mut order.details {
        complete(line);
    }
    order
}

proptest! {
    #![proptest_config(arbitrary::config())]

    #[test]
    fn every_export_reads_back_as_the_same_order_in_any_locale(
        order in arbitrary::order(),
        tag in "(|de-DE|th-TH)",
        format in prop::sample::select(<Format as clap::ValueEnum>::value_variants()),
    ) {
        let reader = Reader { locale: tag.parse().ok(), ..Reader::default() };
        let mut order = completed(order);
        if format != Format::Xml {
            // An export is known by its lines, and only XML has an attachment's digest.
            prop_assume!(!order.details.is_empty());
            order.more.attachments.iter_mut().for_each(|attachment| attachment.sha256 = None);
            order.more.attachments.retain(|attachment| *attachment != Default::default());
        }
        if matches!(format, Format::Csv | Format::Xlsx) {
            // A table spells out control characters, and a row is a line only if it names goods.
            prop_assume!(!crate::output::json(&order).contains("\\u009b"));
 order.details.iter_mut().for_each(|line| line.quantity = line.quantity.or(Some(1.into())));
        }
        let read = reader.read_unchecked(&exported(order.clone(), format)).into_orders();
        // As text too, in which 2.50 is not 2.5. A workbook's cells are numbers.
        if format != Format::Xlsx {
            prop_assert_eq!(crate::output::json(&read), crate::output::json(&[&order]));
        }
        prop_assert_eq!(read, [order]);
    }
}
