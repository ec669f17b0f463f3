//! The days and numbers that EDI writes in ways of its own.

use crate::base::calendar::Date;

/// The X12 elements that are days.
const DAYS: [(&str, usize); 5] = [("BEG", 5), ("BCH", 6), ("DTM", 2), ("SCH", 6), ("N9", 4)];
/// The EDIFACT segments that hold numbers.
const WITH_NUMBERS: [&str; 8] = ["QTY", "PRI", "MOA", "PCD", "CNT", "MEA", "TAX", "RTE"];

fn with_century(digits: &str) -> Option<String> {
    let is_short = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_short.then(|| format!("{}{digits}", if digits < "69" { "20" } else { "19" }))
}

/// A day of six digits gets its century.
pub fn of_x12(tag: &str, element: usize, text: &str) -> Option<String> {
    with_century(text).filter(|_| DAYS.contains(&(tag, element)))
}

/// A comma is a decimal mark, whatever UNA says.
pub fn of_edifact(tag: &str, text: &str) -> Option<String> {
    let comma = text.bytes().position(|byte| byte == b',').filter(|_| WITH_NUMBERS.contains(&tag))?;
    let (whole, part) = (&text[..comma], &text[comma + 1..]);
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    (is_digits(whole.trim_start_matches('-')) && is_digits(part)).then(|| format!("{whole}.{part}"))
}

/// The first and the last day of a DTM's value, by the code of its form. `None` leaves it as it is written.
pub fn days(text: &str, form: &str) -> Option<(String, String)> {
    let short = |text: &str| with_century(text.get(..6)?);
    let long = |text: &str| text.get(..8).map(String::from);
    let halves = || text.split_once('-').or_else(|| text.split_at_checked(text.len() / 2));
    match form {
        "101" | "201" | "202" | "301" | "302" => short(text).zip(short(text)),
        "203" | "204" | "205" | "303" | "304" => long(text).zip(long(text)),
        "713" | "717" => halves().and_then(|(first, last)| short(first).zip(short(last))),
        "718" | "719" => halves().and_then(|(first, last)| long(first).zip(long(last))),
        "616" => {
            let (year, week) = text.split_at_checked(4)?;
            let monday = Date::from_pattern(&format!("{year} {week} 1"), "%G %V %u")?;
            Some((monday.to_string(), monday.plus_days(6).to_string()))
        }
        _ => None,
    }
}
