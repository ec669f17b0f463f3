//! The counts and sums with which a message checks its own lines.

use rust_decimal::Decimal;

use super::segments::Segment;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

/// The summary is sought only among this many last segments, so that the work stays linear.
const MOST_IN_SUMMARY: usize = 50;
/// X12 cuts its sum of quantities to ten digits.
const HASH_WRAPS_AT: u64 = 10_000_000_000;

fn number(segment: &Segment, element: usize, component: usize) -> Option<Decimal> {
    segment.text_of(&segment.field(element, component)?).trim().replace(',', ".").parse().ok()
}

/// A warning for each CTT or CNT that differs from the message's lines.
pub fn check(message: &[Segment]) -> Vec<Finding> {
    let lines = || {
        Decimal::from(message.iter().filter(|segment| matches!(segment.tag(), "PO1" | "POC" | "LIN")).count())
    };
    let quantities = || message.iter().filter_map(quantity);
    let sum = || quantities().fold(Decimal::ZERO, Decimal::saturating_add);
    // Points and signs are left out of that, though not by every sender.
    let hash = || {
        let digits = quantities()
            .map(|quantity| (quantity.mantissa().unsigned_abs() % u128::from(HASH_WRAPS_AT)) as u64);
        Decimal::from(digits.fold(0, |sum, digits| (sum + digits) % HASH_WRAPS_AT))
    };
    let mut findings = Vec::new();
    for segment in &message[message.len().saturating_sub(MOST_IN_SUMMARY)..] {
        let mut compare = |element, component, right: &dyn Fn() -> [Decimal; 2]| {
            let Some((stated, field)) =
                number(segment, element, component).zip(segment.field(element, component))
            else {
                return;
            };
            let right = right();
            if !right.contains(&stated) {
                let kind = FindingKind::CountDiffers { stated, counted: right[0] };
                findings.push(Finding::warning_of(kind).at(field.at).with([Remedy::AskIfLinesAreLost]));
            }
        };
        match segment.tag() {
            "CTT" => {
                compare(1, 1, &|| [lines(); 2]);
                compare(2, 1, &|| [sum(), hash()]);
            }
            "CNT" if segment.value(1) == "2" => compare(1, 2, &|| [lines(); 2]),
            "CNT" if segment.value(1) == "1" => compare(1, 2, &|| [sum(); 2]),
            _ => {}
        }
    }
    findings
}

fn quantity(segment: &Segment) -> Option<Decimal> {
    match segment.tag() {
        "PO1" => number(segment, 2, 1),
        "POC" => number(segment, 3, 1),
        "QTY" if matches!(&*segment.value(1), "21" | "1" | "131") => number(segment, 1, 2),
        _ => None,
    }
}
