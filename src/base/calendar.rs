//! Days and instants. This is the only module that names chrono.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use chrono::{DateTime, Datelike, NaiveDate, SecondsFormat, Utc};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A day of the Gregorian calendar, with no time zone. It prints as `2024-03-25`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(NaiveDate);

impl Date {
    pub(crate) const LAST: Self = Self(NaiveDate::from_ymd_opt(9999, 12, 31).unwrap());

    /// The given day, if there is one and its year has four digits.
    pub fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let year = (1000..=9999).contains(&year).then_some(year as i32)?;
        NaiveDate::from_ymd_opt(year, month, day).map(Self)
    }

    /// The year.
    pub fn year(self) -> u32 {
        self.0.year().unsigned_abs()
    }

    /// The month, from 1 to 12.
    pub fn month(self) -> u32 {
        self.0.month()
    }

    /// The day of the month, from 1.
    pub fn day(self) -> u32 {
        self.0.day()
    }

    /// By this machine's time zone.
    pub(crate) fn today() -> Self {
        Self(chrono::Local::now().date_naive())
    }

    pub(crate) fn plus_days(self, days: i64) -> Self {
        Self(self.0 + chrono::TimeDelta::days(days))
    }

    /// The first day of the month that is so many after this day's.
    pub(crate) fn month_after(self, months: i32) -> Self {
        let index = self.0.year() * 12 + self.0.month0() as i32 + months;
        NaiveDate::from_ymd_opt(index / 12, (index % 12 + 1).unsigned_abs(), 1).map_or(self, Self)
    }

    /// Its first instant in this machine's time zone, where a change of the clocks may skip midnight.
    pub(crate) fn local_start(self) -> Timestamp {
        let at = |hour| self.0.and_hms_opt(hour, 0, 0)?.and_local_timezone(chrono::Local).earliest();
        at(0).or_else(|| at(1)).map_or(self.into(), |start| Timestamp(start.timestamp_millis()))
    }

    /// Reads a day as it prints, `today` or `tomorrow`.
    pub(crate) fn from_words(text: &str) -> Result<Self, &'static str> {
        match text {
            "today" => Ok(Self::today()),
            "tomorrow" => Ok(Self::today().plus_days(1)),
            _ => Self::from_iso(text).ok_or("write a day (2026-03-01), today or tomorrow"),
        }
    }

    pub(crate) fn distance_to(self, other: Self) -> Duration {
        (self.0 - other.0).abs().to_std().unwrap_or_default()
    }

    /// Reads the form that [`Display`](fmt::Display) writes.
    pub(crate) fn from_iso(text: &str) -> Option<Self> {
        let mut parts = text.splitn(3, '-').map(|part| part.parse().ok());
        Self::new(parts.next()??, parts.next()??, parts.next()??)
    }

    /// Reads `text` by a `strftime` pattern such as `%d/%m/%y`.
    pub(crate) fn from_pattern(text: &str, pattern: &str) -> Option<Self> {
        let day = NaiveDate::parse_from_str(text, pattern).ok()?;
        Self::new(day.year().try_into().ok()?, day.month(), day.day())
    }

    /// Written by a `strftime` pattern; `None` if that is unsound, or asks for a time.
    pub(crate) fn by_pattern(self, pattern: &str) -> Option<String> {
        let mut written = String::new();
        fmt::Write::write_fmt(&mut written, format_args!("{}", self.0.format(pattern))).ok().map(|()| written)
    }

    /// Whether a `strftime` pattern is sound and fixes a day.
    pub(crate) fn is_pattern(pattern: &str) -> bool {
        use fmt::Write;
        let sample = Timestamp(1_711_360_800_000);
        let mut written = String::new();
        write!(written, "{}", sample.utc().format(pattern)).is_ok()
            && Self::from_pattern(&written, pattern) == Some(sample.date())
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Each order's day is written several times on its way in, and chrono writes a character at a time.
        let digit = |number: u32, place: u32| b'0' + (number / place % 10) as u8;
        let [year, month, day] = [self.year(), self.month(), self.day()];
        let mut text = *b"0000-00-00";
        text[..4].copy_from_slice(&[1000, 100, 10, 1].map(|place| digit(year, place)));
        text[5..7].copy_from_slice(&[10, 1].map(|place| digit(month, place)));
        text[8..].copy_from_slice(&[10, 1].map(|place| digit(day, place)));
        f.write_str(str::from_utf8(&text).map_err(|_| fmt::Error)?)
    }
}

/// For `deserialize_with`, so that `Date` itself promises no more than it has to.
pub(crate) fn day_if_any<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Date>, D::Error> {
    let read = |text: String| Date::from_iso(&text).ok_or_else(|| de::Error::custom("it is no day"));
    Option::deserialize(deserializer)?.map(read).transpose()
}

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An instant, in milliseconds since 1970. It prints as RFC 3339 in UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(pub i64);

impl Timestamp {
    /// The last instant that RFC 3339 can write.
    const LAST: i64 = 253_402_300_799_999;

    pub fn now() -> Self {
        Self(Utc::now().timestamp_millis())
    }

    /// Reads a day in UTC, an instant in RFC 3339, or a span of time before now.
    pub fn from_words(text: &str) -> Result<Self, &'static str> {
        let ago = || span(text).map(|span| Self::now().minus(span));
        let read = Date::from_iso(text).map(Self::from).or_else(|| text.parse().ok()).or_else(ago);
        read.ok_or("write a day (2026-03-01), an instant (2026-03-01T09:00:00Z) or a time ago (36h)")
    }

    pub fn plus(self, span: Duration) -> Self {
        Self(self.0.saturating_add(millis(span)).min(Self::LAST))
    }

    pub fn minus(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(millis(span)).max(0))
    }

    /// How long after `earlier` this is; zero if it is before.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).try_into().unwrap_or(0))
    }

    /// The day in UTC.
    pub fn date(self) -> Date {
        Date(self.utc().date_naive())
    }

    /// The day in this machine's time zone.
    pub fn local_day(self) -> Date {
        Date(self.utc().with_timezone(&chrono::Local).date_naive())
    }

    fn utc(self) -> DateTime<Utc> {
        DateTime::from_timestamp_millis(self.0).unwrap_or_default()
    }
}

/// Reads a span of time such as `1h 30m`.
pub fn span(text: &str) -> Option<Duration> {
    // humantime panics on some sums near the largest `Duration`; numbers this short cannot reach it.
    let is_modest = text.len() <= 64
        && text.split(|c: char| !c.is_ascii_digit() && !c.is_whitespace()).all(|run| run.trim().len() <= 9);
    // To humantime 3M is three months, but it is far more often a slip for 3m.
    (is_modest && !text.contains('M')).then(|| humantime::parse_duration(text).ok()).flatten()
}

fn millis(span: Duration) -> i64 {
    span.as_millis().try_into().unwrap_or(i64::MAX)
}

impl From<Date> for Timestamp {
    fn from(day: Date) -> Self {
        Self(day.0.and_time(Default::default()).and_utc().timestamp_millis())
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.utc().to_rfc3339_opts(SecondsFormat::Millis, true))
    }
}

impl FromStr for Timestamp {
    type Err = chrono::ParseError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        DateTime::parse_from_rfc3339(text).map(|instant| Self(instant.timestamp_millis()))
    }
}

impl Serialize for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Timestamp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instant_prints_in_utc_and_reads_back() {
        let instant: Timestamp = "2026-01-05T10:30:00.123+01:00".parse().unwrap();
        assert_eq!(instant.to_string(), "2026-01-05T09:30:00.123Z");
        assert_eq!(instant.plus(Duration::MAX).to_string(), "9999-12-31T23:59:59.999Z");
    }

    #[test]
    fn a_span_that_is_likely_a_slip_or_too_long_to_add_up_is_refused() {
        assert_eq!(span("1h 30m"), Some(Duration::from_secs(5400)));
        assert_eq!(span("3M"), None);
        assert_eq!(span("18446744073709551615s 1000000000ns"), None);
        assert_eq!(span("1844674 4073709 551615s 999999999ns 1ns"), None);
    }

    #[test]
    fn a_pattern_must_fix_a_day() {
        assert!(Date::is_pattern("%d/%m/%y"));
        assert!(!Date::is_pattern("%Y-%m"));
        assert!(!Date::is_pattern("%Q"));
    }
}
