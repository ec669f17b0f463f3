//! Reading a day. A time or an offset may follow it, and never changes it.

use std::ops::RangeInclusive;

use super::locale::{Calendar, DayOrder};
use super::{Locale, Unread, all_digits, to_ascii};
use crate::base::calendar::{Date, Timestamp};
use crate::order::check::terms::ValueFault;

/// Outside these, a year is a placeholder or belongs to another calendar.
const YEARS: RangeInclusive<u32> = 1900..=2099;
const BUDDHIST_YEARS_AHEAD: u32 = 543;
const MAX_BYTES: usize = 200;
const NO_DATE: Unread<Date> = Unread::Invalid(ValueFault::NoDate);

/// Words that may stand in a date and say nothing.
const FILLERS: [&str; 26] = [
    "st", "nd", "rd", "th", "of", "the", "de", "del", "d", "er", "º", "den", "der", "le", "г", "года", "р",
    "r", "年", "月", "日", "년", "월", "일", "พศ", "feira",
];

/// The day that an instant falls on in `zone`. `None` for any text that has no time and offset.
pub fn in_zone(text: &str, zone: &tz::TimeZone) -> Option<Date> {
    const FORMS: [&str; 3] = ["%Y-%m-%dT%H:%M:%S%.f%#z", "%Y-%m-%dT%H:%M%#z", "%Y-%m-%d %H:%M:%S%.f %#z"];
    let instant =
        FORMS.iter().find_map(|form| chrono::DateTime::parse_from_str(text, form).ok())?.timestamp();
    let offset = zone.find_local_time_type(instant).ok()?.ut_offset();
    plausible(Timestamp((instant + i64::from(offset)) * 1000).date()).ok()
}

pub fn read(text: &str, locale: Option<&Locale>) -> Result<Date, Unread<Date>> {
    let calendar = locale.map_or(Calendar::Gregorian, |locale| locale.calendar);
    if let Some(locale) = locale.filter(|_| calendar == Calendar::Unsupported) {
        return Err(Unread::Invalid(ValueFault::OtherCalendar { locale: locale.tag.clone() }));
    }
    if let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes()
        && let Some(date) = Date::from_iso(text).filter(|date| YEARS.contains(&date.year()))
    {
        return Ok(date);
    }
    if text.len() > MAX_BYTES {
        return Err(NO_DATE);
    }
    let text: String = text.chars().map(to_ascii).collect::<String>().to_lowercase();
    let text = without_time(&text).ok_or(NO_DATE)?;
    let numbers: Vec<_> = text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let day = |year: &str, month: &str, day: &str| assemble(year, month, day, calendar);
    match (named_month(text, locale)?, &numbers[..]) {
        (Some(month), &[year, date]) if year.len() == 4 => day(year, &month.to_string(), date),
        (Some(month), &[date, year]) => day(year, &month.to_string(), date),
        (None, &[compact]) if compact.len() == 8 => day(&compact[..4], &compact[4..6], &compact[6..]),
        (None, &[year, month, date]) if year.len() == 4 => day(year, month, date),
        (None, &[first, second, third]) => {
            let readings = orders(text, third.len(), locale).into_iter().map(|order| match order {
                DayOrder::DayMonthYear => day(third, second, first),
                DayOrder::MonthDayYear => day(third, first, second),
                DayOrder::YearMonthDay => day(first, second, third),
            });
            the_only(readings.collect())
        }
        _ => Err(NO_DATE),
    }
}

/// Checks a date that a pattern gave, as [`read`] checks its own.
pub fn plausible(date: Date) -> Result<Date, Unread<Date>> {
    let [year, month, day] = [date.year(), date.month(), date.day()].map(|part| part.to_string());
    assemble(&year, &month, &day, Calendar::Gregorian)
}

/// The orders in which three numbers that do not start with a full year may be meant.
fn orders(text: &str, last_length: usize, locale: Option<&Locale>) -> Vec<DayOrder> {
    use DayOrder::{DayMonthYear, MonthDayYear, YearMonthDay};
    let dotted = text.contains('.') && !text.contains(['/', '-']);
    match locale.and_then(|locale| locale.day_order) {
        _ if text.contains(['年', '년']) => vec![YearMonthDay],
        Some(MonthDayYear) if dotted => vec![DayMonthYear, MonthDayYear],
        Some(order) if order != YearMonthDay || last_length <= 2 => vec![order],
        _ if dotted => vec![DayMonthYear],
        _ => vec![DayMonthYear, MonthDayYear, YearMonthDay],
    }
}

fn the_only(readings: Vec<Result<Date, Unread<Date>>>) -> Result<Date, Unread<Date>> {
    let mut days = readings.iter().flatten().copied();
    let Some(first) = days.next() else {
        return readings.into_iter().next().unwrap_or(Err(NO_DATE));
    };
    match days.find(|&day| day != first) {
        Some(second) => Err(Unread::Ambiguous(first, second)),
        None => Ok(first),
    }
}

fn assemble(year: &str, month: &str, day: &str, calendar: Calendar) -> Result<Date, Unread<Date>> {
    if month.len() > 2 || day.len() > 2 || !matches!(year.len(), 2..=4) {
        return Err(NO_DATE);
    }
    let [written, month, day] = [year, month, day].map(|part| part.parse().unwrap_or(0));
    let year = match (year.len(), calendar) {
        (2, Calendar::Gregorian) => written + if written < 69 { 2000 } else { 1900 },
        (2, _) => {
            return Err(Unread::Invalid(ValueFault::ShortYear));
        }
        (_, Calendar::Buddhist) if written > *YEARS.end() => written - BUDDHIST_YEARS_AHEAD,
        _ => written,
    };
    if !YEARS.contains(&year) {
        let (first, last) = YEARS.into_inner();
        return Err(Unread::Invalid(ValueFault::YearOutside { first, last }));
    }
    Date::new(year, month, day).ok_or(Unread::Invalid(ValueFault::NoSuchDay))
}

/// `text` without the time and zone at its end; `None` if they are there but are no time or zone.
fn without_time(text: &str) -> Option<&str> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    if digits >= 8 {
        let (day, rest) = text.split_at(8);
        return (is_zone(rest) || is_time(rest.trim_start_matches(['t', ' ']))).then_some(day);
    }
    if let Some((day, rest)) = text.split_at_checked(10)
        && day.split('-').map(str::len).eq([4, 2, 2])
        && (is_zone(rest) || rest.strip_prefix(['t', ' ']).is_some_and(is_time))
    {
        return Some(day);
    }
    let Some(colon) = text.find(':') else { return Some(text) };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let before_time = ["t", " at ", " um ", " à "].iter().find_map(|joint| day.strip_suffix(joint));
    is_time(&text[day.len()..]).then_some(before_time.unwrap_or(day))
}

fn is_time(text: &str) -> bool {
    let (clock, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != ':').unwrap_or(text.len()));
    let fields: Vec<&str> = match clock.len() {
        2 | 4 | 6 if all_digits(clock) => (0..clock.len()).step_by(2).map(|at| &clock[at..at + 2]).collect(),
        _ => clock.split(':').collect(),
    };
    let in_range =
        |(field, most): (&&str, u8)| field.len() <= 2 && field.parse().is_ok_and(|value: u8| value <= most);
    let rest = rest
        .strip_prefix(['.', ','])
        .map_or(rest, |rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    let rest = rest.trim_start();
    let rest =
        ["am", "pm", "a.m.", "p.m.", "uhr"].iter().find_map(|word| rest.strip_prefix(word)).unwrap_or(rest);
    fields.len() <= 3 && fields.iter().zip([24, 59, 60]).all(in_range) && is_zone(rest)
}

fn is_zone(text: &str) -> bool {
    let text = text.trim_start();
    let offset = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let is_offset = |digits: &str| matches!(digits.len(), 1..=4) && all_digits(digits);
    text.len() - offset.len() <= 4
        && (offset.is_empty()
            || offset.strip_prefix(['+', '-']).is_some_and(|rest| is_offset(&rest.replacen(':', "", 1))))
}

/// The month that the words of `text` name. Every other word must be a weekday or a filler.
fn named_month(text: &str, locale: Option<&Locale>) -> Result<Option<u32>, Unread<Date>> {
    let separates = |c: char| c.is_ascii_digit() || matches!(c, ' ' | '-' | '/' | ',' | '\'');
    let words = text.split(separates).map(|word| word.replace('.', ""));
    let mut words = words.filter(|word| !word.is_empty() && !FILLERS.contains(&word.as_str())).peekable();
    if words.peek().is_none() {
        return Ok(None);
    }
    let (english, others) = Locale::common().split_at(1);
    let languages = locale.map_or([english, others], |locale| [std::slice::from_ref(locale), english]);
    let is_weekday = |word: &str| {
        languages.iter().copied().flatten().any(|known| known.weekdays.iter().any(|day| day == word))
    };
    let mut month = None;
    // From the end, because a weekday comes first and can look like a month: "mar. 5 mars".
    for word in words.rev() {
        match month_of(&word, languages) {
            Some(named) if month.is_none() => month = Some(named),
            _ if is_weekday(&word) => {}
            _ => {
                return Err(Unread::Invalid(ValueFault::UnknownMonth));
            }
        }
    }
    Ok(month)
}

/// The month that `word` names or begins, in the first group of languages that knows it, if they agree.
fn month_of(word: &str, languages: [&[Locale]; 2]) -> Option<u32> {
    let word = if word == "mrz" { "märz" } else { word };
    let exactly = |name: &str| name == word;
    let by_start = |name: &str| word.chars().count() >= 3 && name.starts_with(word);
    let tests: [&dyn Fn(&str) -> bool; 2] = [&exactly, &by_start];
    let verdicts = tests.into_iter().flat_map(|fits| {
        languages.into_iter().filter_map(move |group| {
            let names = group.iter().flat_map(|language| &language.months);
            let mut months = names.filter(|(name, _)| fits(name)).map(|&(_, month)| month);
            let first = months.next()?;
            Some(months.all(|month| month == first).then_some(first))
        })
    });
    { verdicts }.next().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reading(text: &str, tag: &str) -> String {
        match read(text, tag.parse().ok().as_ref()) {
            Ok(date) => date.to_string(),
            Err(Unread::Ambiguous(..)) => "ambiguous".into(),
            Err(Unread::Invalid(_)) => "invalid".into(),
        }
    }

    #[test]
    fn a_form_with_one_reading_needs_no_locale() {
        for text in [
            "2024-03-25",
            "2024-03-25Z",
            "2024-03-25+01:00",
            "2024-03-25T23:30:00.5-08:00",
            "2024-03-25 00:10",
            "20240325",
            "202403252359",
            "20240325T235959Z",
            "25.03.2024",
            "25. 3. 2024",
            "25.03.24",
            "3/25/2024",
            "25/3/2024",
            "25-03-2024",
            "3/25/24",
            "2024/3/25",
            "3/25/2024 11:59:00 PM",
            "25 March 2024",
            "March 25th, 2024",
            "Mon, 25 Mar 2024 10:00:00 +0000",
            "25-MAR-24",
            "25. März 2024",
            "2024年3月25日",
            "25 de marzo de 2024",
        ] {
            assert_eq!(reading(text, ""), "2024-03-25", "{text}");
        }
    }

    #[test]
    fn two_readings_are_ambiguous_and_none_is_invalid() {
        for text in ["08/11/2008", "8-11-2008", "25/03/24"] {
            assert_eq!(reading(text, ""), "ambiguous", "{text}");
        }
        assert_eq!(reading("05/05/2024", ""), "2024-05-05");
        for text in [
            "2023-02-29",
            "2024-03",
            "45376",
            "0001-01-01",
            "2567-03-25",
            "soon",
            "2024-03-25 or later",
            "03.25.2024",
            "2024-03-25T25:00",
            "25 listopad 2024",
            "25 March April 2024",
            "2024-03-25-26-27",
            "13/13/2024",
        ] {
            assert_eq!(reading(text, ""), "invalid", "{text}");
        }
    }

    #[test]
    fn the_locale_decides() {
        for (text, tag, wanted) in [
            ("08/11/2008", "en-GB", "2008-11-08"),
            ("08/11/2008", "en-US", "2008-08-11"),
            ("08/11/2008", "de", "2008-11-08"),
            ("08/11/2008", "en", "ambiguous"),
            ("08/11/2008", "ja-JP", "ambiguous"),
            ("3/25/2024", "en-GB", "invalid"),
            ("25/03/24", "fr", "2024-03-25"),
            ("mar. 5 mars 2024", "fr", "2024-03-05"),
            ("1er août 2024", "fr", "2024-08-01"),
            ("25 listopada 2024", "pl", "2024-11-25"),
            ("25 listopada 2024", "hr", "2024-10-25"),
            ("25 марта 2024 г.", "ru", "2024-03-25"),
            ("2024. március 25.", "hu", "2024-03-25"),
            ("29/2/2567", "th-TH", "2024-02-29"),
            ("25 มี.ค. 2567", "th", "2024-03-25"),
            ("2024-03-25", "th", "2024-03-25"),
            ("25/3/67", "th", "invalid"),
            ("1403/01/06", "fa-IR", "invalid"),
            ("15/09/1445", "ar-SA", "invalid"),
            ("16/07/2016", "am-ET", "invalid"),
            ("16/07/2016", "am-ET-u-ca-gregory", "2016-07-16"),
        ] {
            assert_eq!(reading(text, tag), wanted, "{text} in {tag}");
        }
    }
}
