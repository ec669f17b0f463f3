use proptest::prelude::*;

use super::segments::{Separators, segments, unfold};
use super::write::{Unnumbered, escape, finish};
use crate::document::{Reader, Reading, Shape};

const X12: &str = include_str!("../../../sample-orders/edi/retailer-850.edi");
const EDIFACT: &str = include_str!("../../../sample-orders/edi/retailer-orders.edi");

fn read(text: impl AsRef<[u8]>) -> Reading {
    Reader { reads_changes: true, ..Reader::default() }.read(text.as_ref())
}

/// The samples name their store only by its code.
fn findings(text: &str) -> Vec<(String, Option<u32>)> {
    let all = read(text).findings.into_iter().filter(|finding| finding.code != "no-ship-address");
    all.map(|finding| (finding.code, finding.line)).collect()
}

fn folded(text: &str, width: usize) -> String {
    let letters: Vec<_> = text.chars().filter(|c| *c != '\n').collect();
    letters.chunks(width).map(String::from_iter).collect::<Vec<_>>().join("\r\n")
}

#[test]
fn any_folding_reads_alike_and_every_proper_prefix_is_unfinished() {
    for text in [X12.into(), EDIFACT.into(), format!("UNA:+.? '\n{EDIFACT}")] {
        let order = &read(&text).orders[0];
        assert_eq!(
            (order.id.as_deref(), order.total().unwrap().to_string()),
            (Some("NM-5501"), "23.30".into())
        );
        for width in 1..=120 {
            assert_eq!(unfold(&folded(&text, width)), text, "{width}");
        }
        for end in 0..text.trim_end().len() {
            assert_eq!(read(&text[..end]).shape, Shape::Unfinished, "{}", &text[..end]);
        }
    }
}

#[test]
fn a_fault_names_its_segment_and_element() {
    for (text, old, new, code, line) in [
        (X12, "*120*", "*many*", "bad-quantity", 9),
        (X12, "Paper cups", "Paper~cups", "malformed-edi", 11),
        (X12, "SE*12*0001~\n", "", "malformed-edi", 14),
        (X12, "GE*1*417", "GE*1*418", "envelope", 15),
        (X12, "CTT*2", "CTT*2*171", "count-differs", 13),
        (X12, "*P*>~", "*P*A~", "malformed-edi", 1),
        (X12, "BEG*00", "BEG*07", "not-an-order", 4),
        (EDIFACT, "137:20260302", "137:20261302", "bad-date", 4),
        (EDIFACT, "UNZ+1", "UNZ+2", "envelope", 23),
    ] {
        assert_eq!(findings(&text.replace(old, new).replace('\n', "")), [(code.into(), Some(line))], "{new}");
    }
    let reading = read(X12.replace("*120*", "*many*"));
    assert!(reading.findings.iter().any(|finding| finding.message.ends_with("(in the element PO102)")));
    assert!(reading.findings[0].message.ends_with("\"0042\" (in the segment N1)"));
}

#[test]
fn another_message_beside_an_order_is_passed_over_aloud() {
    let both = X12.replace("ST*850", "ST*810") + &X12.replace('*', "|");
    assert_eq!((findings(&both), read(&both).orders.len()), (vec![("member-skipped".into(), Some(3))], 1));
}

#[test]
fn each_interchange_has_its_own_character_set() {
    let named = |set: &str, name: &[u8]| {
        let text = EDIFACT.replace("UNOC", set);
        let (before, after) = text.split_once("Lids").unwrap();
        [before.as_bytes(), name, after.as_bytes()].concat()
    };
    let reading =
        read([named("UNOC", b"\xe9"), named("UNOD", b"\xb3"), named("UNOW", "漢".as_bytes())].concat());
    let names: Vec<_> =
        reading.orders.iter().filter_map(|order| order.details[1].item_name.as_deref()).collect();
    assert_eq!(names, ["é", "ł", "漢"]);
}

#[test]
fn weeks_periods_commas_and_cut_words_are_understood() {
    let long = "Paper cups for hot drinks, twelve o:unces";
    for (written, from, by) in [("202611:616", 9, 15), ("2026030320260305:718", 3, 5), ("260304:101", 4, 4)] {
        let text = EDIFACT
            .replace("20260310:102", written)
            .replace("21:120", "21:1,200")
            .replace("Paper cups", long);
        let order = &read(text).orders[0];
        assert_eq!(
            [order.more.delivery.from, order.more.delivery.by].map(|day| day.unwrap().day()),
            [from, by]
        );
        assert_eq!(order.details[0].quantity.unwrap().to_string(), "1.200");
        assert_eq!(order.details[0].item_name, Some(long.replace(':', "")));
    }
}

#[test]
fn a_password_is_masked_however_its_header_is_folded_or_cut() {
    let with_password = [
        X12.replace("*00*          *ZZ", "*01*QQQQQQQQQQ*ZZ"),
        EDIFACT.replacen("+417'", "+417+QQ?+QQ:AA'", 1),
    ];
    for text in with_password.map(|text| text.repeat(2)) {
        let reader = Reader::default();
        for variant in (1..120).flat_map(|size| [folded(&text, size), text[..size].into()]) {
            assert!(!reader.text_to_show(variant.as_bytes()).replace("QTY", "").contains('Q'), "{variant}");
            let download = String::from_utf8(reader.without_secrets(variant.into()).unwrap()).unwrap();
            assert!(!download.replace(['\r', '\n'], "").replace("QTY", "").contains('Q'), "{download}");
        }
    }
}

#[test]
fn a_draft_that_is_no_interchange_is_pointed_at() {
    for (draft, at) in [("UNB+UNOC'\nUNH'\nBGM\nUNT'\nUNZ'", 15), ("UNB+UNOC'\nBGM'", 10), ("UNB+UNOC'", 9)] {
        assert_eq!(finish(draft, None).unwrap_err().1, at, "{draft}");
    }
}

proptest! {
    #![proptest_config(crate::order::arbitrary::config())]

    #[test]
    fn what_is_written_is_tokenised_as_the_same_values(
        values in prop::collection::vec("[a?+:'*~>|!^#é ]{0,6}z", 1..6),
        marks in Just(vec!['+', ':', '\'', '?', '*', '|', '#', '!']).prop_shuffle(),
        width in 1..90_usize,
        is_x12: bool,
    ) {
        let usual = segments(if is_x12 { X12 } else { EDIFACT }).next().unwrap().unwrap().separators;
        let (element, component, terminator) = (marks[0], marks[1], marks[2]);
        let theirs = Separators { element, component, terminator, release: usual.release.and(Some(marks[3])), ..usual };
        let escaped: Vec<_> = values.iter().map(|value| escape(value)).collect();
        let draft = match is_x12 {
            true => format!("ISA*00~GS*PR~ST*855~MSG*{}~SE~GE~IEA~", escaped.join("*")),
            false => format!("UNB+UNOC:3'UNH++ORDRSP'MSG+{}'UNT'UNZ'", escaped.join("+")),
        };
        let text = unfold(&folded(&Unnumbered::of(&finish(&draft, Some(theirs)).unwrap()).numbered_from(41), width));
        let mut messages = Vec::new();
        let faults = super::envelope::for_each_message(&text, usual.syntax, |message| messages.push(message)).unwrap();
        prop_assert!(faults.is_empty() && messages[0].faults.is_empty());
        let segment = messages[0].segments.iter().find(|segment| segment.tag() == "MSG").unwrap();
        let read: Vec<_> = segment.fields().map(|field| segment.text_of(&field).into_owned()).collect();
        let lost = if is_x12 { &marks[..3] } else { &[] };
        prop_assert_eq!(read, values.iter().map(|value| value.replace(lost, " ")).collect::<Vec<_>>());
    }
}
