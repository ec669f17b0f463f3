//! Fuzzes what reads a stranger's or an operator's text; `FUZZ` names the target. All of that is private
//! to the crate, so its source is built in here.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../src/base"]
mod base {
    pub mod calendar;
    pub mod language;
    pub mod say;
    pub mod text;
}
#[path = "../../src/document/mod.rs"]
mod document;
#[path = "../../src/order/mod.rs"]
mod order;
#[path = "../../src/settings/table_text.rs"]
mod table_text;

use std::io::Write;
use std::sync::LazyLock;

use document::{Element, Reader, Shape, mime};
use order::change::{self, KnownChange};
use order::shipment::promise::{Document, Promise, Share, Standing};

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("FUZZ").as_deref() {
    Ok("xml" | "json" | "csv" | "container") => read,
    Ok("xlsx") => workbook,
    Ok("draft") => draft,
    Ok("edi") => interchange,
    Ok("changes") => change,
    Ok("mapping") => map,
    Ok("table") => table,
    Ok("cxml") => post,
    other => panic!("{other:?} is no target"),
});
static READERS: LazyLock<[Reader; 4]> = LazyLock::new(|| {
    ["", "de", "en-US", "th"].map(|tag| Reader {
        locale: tag.parse().ok(),
        reads_changes: true,
        most_bytes: Some(1 << 20),
        ..Reader::default()
    })
});

fn read(bytes: &[u8]) {
    let reader = &READERS[bytes.len() % READERS.len()];
    let reading = reader.read(bytes).merged();
    let has_something = !(reading.orders.is_empty() && reading.changes.is_empty() && reading.statuses.is_empty());
    assert!(has_something || !reading.is_valid());
    reader.text_to_show(bytes);
    reader.grid(bytes, &reading.findings);
    reader.without_secrets(bytes.into());
    document::salvage(reader, bytes);
    // A DOS end-of-file mark is dropped only at the very end, so it may stand in no prefix.
    if reading.shape == Shape::Whole && bytes.starts_with(b"<") && !bytes.contains(&0x1A) {
        assert_ne!(reader.read(&bytes[..bytes.len() * 2 / 3]).shape, Shape::Broken);
    }
}

/// The parts of a workbook, each a name, a line end and its XML, parted by form feeds. They are packed here, since
/// no mutation of a ZIP would pass its checksums.
fn workbook(bytes: &[u8]) {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for part in String::from_utf8_lossy(bytes).split('\u{c}') {
        if let Some((name, xml)) = part.split_once('\n')
            && zip.start_file(name, options).is_ok()
        {
            zip.write_all(xml.as_bytes()).unwrap();
        }
    }
    read(&zip.finish().unwrap().into_inner());
}

fn interchange(bytes: &[u8]) {
    read(bytes);
    let root = Element::root_of(&READERS[0], bytes);
    root.iter().for_each(|root| drop(root.orders(&READERS[0])));
    let separators = root.and_then(|root| root.separators());
    if let Ok(finished) = document::edi_writing::finish(&String::from_utf8_lossy(bytes), separators) {
        document::edi_writing::Unnumbered::of(&finished).numbered_from(7);
    }
}

fn draft(bytes: &[u8]) {
    if let Ok(draft) = document::Draft::of(&READERS[0], bytes, &Default::default()) {
        draft.to_toml("x").parse::<document::Mapping>().unwrap();
    }
}

fn map(bytes: &[u8]) {
    if let Ok(mapping) = String::from_utf8_lossy(bytes).parse() {
        let reader = Reader { mappings: vec![mapping], ..Reader::default() };
        reader.read(include_bytes!("../../config/examples/purchase-order.xml"));
        reader.read(include_bytes!("../../sample-orders/valid/hotel-ubl.xml"));
    }
}

/// An order and its changes, parted by form feeds.
fn change(bytes: &[u8]) {
    let mut readings = bytes
        .split(|&byte| byte == 0x0C)
        .map(|file| READERS[0].read(file))
        .filter(|reading| reading.is_valid());
    let Some(order) = readings.next().and_then(|reading| reading.orders.into_iter().next()) else { return };
    let changes = readings.flat_map(|reading| reading.changes);
    let known: Vec<_> = changes.map(|(change, _)| KnownChange { change, is_open: true }).collect();
    let changed = change::propose(&order, &known).order;
    order::compare::differences::differences(&order, &changed, 100);
    let portions = order::shipment::as_ordered(&changed);
    let share = Share { order: &changed, portions, standing: Standing::Told, is_own: true };
    let _ = Promise::new(&order, &[share], Document::Response);
}

fn table(bytes: &[u8]) {
    for kind in order::check::tables::TableKind::ALL {
        let _ = table_text::parse(&String::from_utf8_lossy(bytes), kind, &mut Default::default());
    }
}

/// What the cXML route does with a body before it is stored, and what an answer then asks of it.
fn post(bytes: &[u8]) {
    mime::Multipart::of(&String::from_utf8_lossy(bytes));
    let parts = mime::split(bytes, "edge", 100).parts.into_iter().filter_map(|part| mime::decode(part).ok());
    for document in parts.map(|part| part.enclosure.bytes).chain([bytes.to_vec()]) {
        if let Some(root) = Element::root_of_start(&READERS[0], &document) {
            root.senders_secrets();
        }
        if let Some(root) = Element::root_of(&READERS[0], &document) {
            root.orders(&READERS[0]);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
