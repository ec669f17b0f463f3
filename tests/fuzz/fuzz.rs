//! Fuzzes the reader, or with `FUZZ=mapping` the mapping parser. Both are private to the crate, so
//! their source is built in here.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../src/base"]
mod base {
    pub mod calendar;
    pub mod text;
}
#[path = "../../src/document/mod.rs"]
mod document;
#[path = "../../src/order/mod.rs"]
mod order;

use std::sync::LazyLock;

use document::{Reader, Shape};

static FUZZES_MAPPINGS: LazyLock<bool> = LazyLock::new(|| std::env::var("FUZZ").is_ok_and(|target| target == "mapping"));
static READERS: LazyLock<[Reader; 4]> =
    LazyLock::new(|| ["", "de", "en-US", "th"].map(|tag| Reader { locale: tag.parse().ok(), reads_changes: true, ..Reader::default() }));

fn read(bytes: &[u8]) {
    let reader = &READERS[bytes.len() % READERS.len()];
    let reading = reader.read(bytes);
    assert!(!reading.is_valid() || !reading.orders.is_empty() || !reading.changes.is_empty());
    reader.text_to_show(bytes);
    // A DOS end-of-file mark is dropped only at the very end, so it may stand in no prefix.
    if reading.shape == Shape::Whole && !bytes.contains(&0x1A) {
        assert_ne!(reader.read(&bytes[..bytes.len() * 2 / 3]).shape, Shape::Broken);
    }
}

fn map(bytes: &[u8]) {
    if let Ok(mapping) = String::from_utf8_lossy(bytes).parse() {
        let reader = Reader { mappings: vec![mapping], ..Reader::default() };
        reader.read(include_bytes!("../../config/examples/purchase-order.xml"));
        reader.read(include_bytes!("../../sample-orders/valid/hotel-ubl.xml"));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| if *FUZZES_MAPPINGS { map(bytes) } else { read(bytes) });
