use calamine::{Data, Reader as _};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_decimal::Decimal;

use super::*;
use crate::base::calendar::{Date, Timestamp};
use crate::base::text::collapse;
use crate::document::Reader;
use crate::order::{Address, Order, OrderDetail, example};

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

fn words() -> impl Strategy<Value = String> {
    "[a-c0-9<>&\"' ;\\]é漢\u{9b}\u{feff}\u{1F4E6}]{0,12}[x\u{feff}]"
        .prop_map(|text| collapse(&text).into_owned())
}

fn any_order() -> impl Strategy<Value = Order> {
    let text = || prop::option::of(words());
    let number = || {
        prop::option::of((any::<i64>(), 0..12_u32).prop_map(|(digits, scale)| Decimal::new(digits, scale)))
    };
    let line = (text(), text(), number(), text(), number(), text()).prop_map(
        |(item_name, sku, quantity, unit, unit_price, ship_address)| OrderDetail {
            item_name,
            sku,
            quantity,
            unit,
            unit_price,
            ship_address,
        },
    );
    let address = (words(), prop::collection::vec(words(), 0..3), [text(), text(), text(), text()]).prop_map(
        |(name, street, [city, postcode, region, country])| Address {
            name: Some(name),
            street,
            city,
            postcode,
            region,
            country,
        },
    );
    let header =
        (words(), [text(), text(), text()], words(), any::<bool>(), (1900..2100_u32, 1..13_u32, 1..32_u32));
    (header, prop::option::of(address), prop::collection::vec(line, 0..4)).prop_map(
        |(
            (id, [customer_name, customer_id, currency], ship_address, test, (year, month, day)),
            ship_to,
            details,
        )| Order {
            id: Some(id),
            order_date: Date::new(year, month, day),
            customer_name,
            customer_id,
            ship_address: Some(ship_address),
            ship_to,
            currency,
            test,
            details,
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn exported_xml_reads_back_as_the_same_order_in_any_locale(order in any_order(), tag in "(|de-DE|th-TH)") {
        let reader = Reader { locale: tag.parse().ok(), ..Reader::default() };
        let read = reader.read(&exported(order.clone(), Format::Xml)).orders;
        prop_assert_eq!(serde_json::to_value(read).unwrap(), serde_json::to_value([order]).unwrap());
    }
}
