use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const NATIVE: &str = "<order id='1'><orderDate>2024-03-25</orderDate><customerName>Café</customerName>\
    <shipAddress>Quay 1</shipAddress><orderDetail><itemName>Cup</itemName><quantity>3</quantity></orderDetail></order>";
const DOCUMENTS: [&str; 5] = [
    include_str!("../../sample-orders/valid/two-cafes.xml"),
    include_str!("../../sample-orders/valid/hotel-ubl.xml"),
    include_str!("../../sample-orders/valid/school-cxml.xml"),
    include_str!("../../tests/documents/opentrans.xml"),
    include_str!("../../tests/documents/order-x.xml"),
];

fn codes(text: &str) -> Vec<String> {
    read(text.as_bytes()).findings.into_iter().map(|finding| finding.code).collect()
}

#[test]
fn native_fields_may_be_spelled_in_many_ways() {
    for text in [
        NATIVE.replace("order", "ORDER").replace(" id", " ID"),
        NATIVE
            .replace("<orderDetail>", "<items><orderDetail>")
            .replace("</orderDetail>", "</orderDetail></items>"),
        NATIVE
            .replace("<orderDate>", "<head><orderDate>")
            .replace("</customerName>", "</customerName></head>"),
        NATIVE.replace("<order id='1'>", "<order xmlns='urn:x' xml:lang='en'><id>1</id>"),
        NATIVE.replace("<orderDetail><itemName>Cup</itemName>", "<orderDetail itemName=' Cup '>"),
    ] {
        let reading = read(text.as_bytes());
        assert_eq!((reading.orders, reading.findings), (read(NATIVE.as_bytes()).orders, vec![]), "{text}");
    }
}

#[test]
fn nothing_in_a_native_order_is_dropped_without_a_word() {
    let with = |more: &str| NATIVE.replace("</order>", &format!("{more}</order>"));
    assert_eq!(codes(&with("<customerName>Other</customerName>")), ["repeated-field"]);
    assert_eq!(codes(&with("<test>perhaps</test>")), ["bad-flag"]);
    assert_eq!(codes(&with(NATIVE)), ["misplaced-element"]);
    let mistyped = with("<orderDetial><sku>A</sku><quantity>1</quantity></orderDetial>");
    assert_eq!(codes(&mistyped), ["unknown-element", "misplaced-element"]);
    assert!(read(mistyped.as_bytes()).findings[0].message.ends_with("did you mean \"orderDetail\"?"));
    assert_eq!(codes(&NATIVE.replace("<quantity>", "<quantity pack='12'>")), ["unknown-attribute"]);
    let weighed = read(NATIVE.replace("<quantity>", "<quantity unit='kg'>").as_bytes());
    assert_eq!(weighed.orders[0].details[0].unit.as_deref(), Some("kg"));
}

#[test]
fn an_unreadable_value_is_reported_once() {
    assert_eq!(
        codes(&NATIVE.replace("2024-03-25", "soon").replace(">3<", ">some<")),
        ["bad-date", "bad-quantity"]
    );
}

#[test]
fn another_kind_of_file_is_named_and_not_waited_for() {
    for (bytes, kind) in
        [(&b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0"[..], "Excel"), (b"\x89PNG\r\n\x1A\n\0", "picture")]
    {
        let reading = read(bytes);
        assert!(reading.shape == Shape::Broken && reading.findings[0].message.contains(kind), "{kind}");
    }
}

#[test]
fn a_mapping_cannot_take_quadratic_time() {
    let mapping = "name = 'x'\norders = '/x'\n[order]\n[line]\nat = 'a'\nsku = '//a/x'".parse().unwrap();
    let reader = Reader { mappings: vec![mapping], ..Reader::default() };
    let reading = reader.read(format!("<x>{}</x>", "<a/>".repeat(20_000)).as_bytes());
    assert_eq!((reading.orders.len(), reading.findings[0].code.as_str()), (0, "too-large"));
}

fn in_every_encoding(text: &str) -> Vec<Vec<u8>> {
    let body = text.split_once("?>").map_or(text, |(_, body)| body).trim();
    let declared = |label: &str| format!("<?xml version=\"1.0\" encoding=\"{label}\"?>{body}");
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        (mark.to_owned() + &declared("UTF-16")).encode_utf16().flat_map(bytes).collect()
    };
    let mut all = vec![body.into(), format!("\u{feff}{}", declared("UTF-8")).into()];
    all.extend(
        ["", "\u{feff}"]
            .into_iter()
            .flat_map(|mark| [wide(mark, u16::to_le_bytes), wide(mark, u16::to_be_bytes)]),
    );
    // What an encoding lacks is written as a character reference.
    let legacy = ["windows-1252", "Shift_JIS", "gb18030", "ISO-2022-JP"];
    all.extend(legacy.map(|label| encoding_by_label(label).unwrap().encode(&declared(label)).0.into_owned()));
    all
}

#[test]
fn in_every_encoding_a_document_reads_alike_and_every_proper_prefix_is_unfinished() {
    let text = NATIVE.replace("Café", "Café 漢字 📦");
    for bytes in in_every_encoding(&text) {
        assert_eq!(read(&bytes).orders, read(text.as_bytes()).orders);
        for end in 0..bytes.len() {
            assert_eq!(read(&bytes[..end]).shape, Shape::Unfinished, "{:?}", &bytes[..end]);
            let mut preallocated = bytes[..end].to_vec();
            preallocated.resize(bytes.len(), 0);
            let is_unfinished = read(&preallocated).shape == Shape::Unfinished;
            assert!(is_unfinished || preallocated == bytes || end + 2 > bytes.len(), "{preallocated:?}");
        }
    }
}

/// `text` with pieces cut out, repeated, or put in from `pieces`.
fn mangled(text: &'static str, pieces: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<prop::sample::Index>(), 0..12_usize, prop::sample::select(pieces), any::<Option<u8>>());
    prop::collection::vec(edit, 1..5).prop_map(move |edits| {
        let mut bytes = text.as_bytes().to_vec();
        for (at, length, piece, byte) in edits {
            let at = at.index(bytes.len());
            bytes.splice(
                at..(at + length).min(bytes.len() - 1),
                piece.bytes().chain(byte.filter(|_| length == 0)),
            );
        }
        bytes
    })
}

const MARKUP: &[&str] = &[
    "",
    "<",
    ">",
    "/",
    "&",
    "\"",
    "'",
    "<!--",
    "]]>",
    "<![CDATA[",
    "<?",
    "é",
    "&#x",
    "1",
    ",",
    ".",
    "-",
    ":",
    "\r",
];
const SYNTAX: &[&str] =
    &["", "[", "]", "(", ")", "'", "\"", "/", "@", "=", "{", "}", ",", " or ", "é", "\n", "%"];

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_proper_prefix_of_every_format_is_unfinished(document in 0..5_usize, encoding in 0..10_usize, end: prop::sample::Index) {
        let bytes = in_every_encoding(DOCUMENTS[document]).swap_remove(encoding);
        prop_assert_eq!(read(&bytes[..end.index(bytes.len())]).shape, Shape::Unfinished);
    }

    #[test]
    fn no_document_panics_and_every_finding_has_a_place(bytes in (0..5_usize).prop_flat_map(|index| mangled(DOCUMENTS[index], MARKUP))) {
        let findings = read(&bytes).findings;
        prop_assert!(findings.iter().all(|finding| finding.line.is_some() && finding.column.is_some()));
    }

    #[test]
    fn no_mapping_panics_and_every_mistake_has_a_place(text in mangled(include_str!("../../config/examples/purchase-order.toml"), SYNTAX)) {
        match String::from_utf8_lossy(&text).parse::<Mapping>() {
            Ok(mapping) => drop(Reader { mappings: vec![mapping], ..Reader::default() }.read(include_bytes!("../../config/examples/purchase-order.xml"))),
            Err(mistake) => prop_assert!(mistake.starts_with(|c: char| c.is_ascii_digit())),
        }
    }
}
