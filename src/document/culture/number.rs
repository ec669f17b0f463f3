//! Reading a decimal number exactly.

use std::borrow::Cow;

use rust_decimal::Decimal;

use super::{Locale, Unread, all_digits, to_ascii};
use crate::order::check::terms::ValueFault;

/// How far a reading leans on the locale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    /// There is only this reading.
    Certain,
    /// A point was taken to part thousands because the locale says so.
    PointAsThousands,
    /// A point was the decimal mark although the locale's is a comma.
    PointAgainstLocale,
    /// With no locale, a point was taken as the decimal mark where it could also part thousands.
    PointBeforeThree,
    /// With no locale, a comma was the decimal mark, or points parted thousands.
    CommaStyle,
}

const MAX_CHARS: usize = 100;
const NO_NUMBER: Unread<String> = Unread::Invalid(ValueFault::NoNumber);

pub fn read(text: &str, locale: Option<&Locale>) -> Result<(Decimal, Basis), Unread<String>> {
    if let Ok(whole) = text.parse::<u32>() {
        return Ok((whole.into(), Basis::Certain));
    }
    if text.len() > MAX_CHARS {
        return Err(NO_NUMBER);
    }
    let text: Cow<str> = if text.is_ascii() { text.into() } else { text.chars().map(to_ascii).collect() };
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse().map_err(|_| NO_NUMBER)?),
        None => (unsigned, 0),
    };
    let (decimal_mark, basis) = decimal_mark(digits, locale.filter(|_| digits == unsigned))?;
    let (whole, fraction) = decimal_mark.and_then(|mark| digits.split_once(mark)).unwrap_or((digits, ""));
    if !all_digits(fraction) || !(all_digits(whole) || is_grouped(whole)) || whole.len() + fraction.len() == 0
    {
        return Err(NO_NUMBER);
    }
    let exact = |fraction: &str| {
        let magnitude = number_of(whole.bytes().filter(u8::is_ascii_digit).chain(fraction.bytes()))?;
        let mantissa = if sign == "-" { -magnitude } else { magnitude };
        let scale = (fraction.len() as i32).checked_sub(exponent)?;
        let shifted = mantissa.checked_mul(10_i128.checked_pow(scale.min(0).unsigned_abs())?)?;
        Decimal::try_from_i128_with_scale(shifted, scale.max(0).unsigned_abs()).ok()
    };
    let number = exact(fraction).or_else(|| exact(fraction.trim_end_matches('0')));
    Ok((number.ok_or(Unread::Invalid(ValueFault::TooManyDigits))?, basis))
}

fn number_of(mut digits: impl Iterator<Item = u8>) -> Option<i128> {
    digits.try_fold(0_i128, |number, digit| number.checked_mul(10)?.checked_add((digit - b'0').into()))
}

/// Whether `whole` is digits in threes, or in India's twos before a last three, parted by one mark.
fn is_grouped(whole: &str) -> bool {
    let Some(mark) = whole.chars().find(|c| matches!(c, '.' | ',' | ' ' | '\'')) else { return false };
    let groups: Vec<_> = whole.split(mark).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    let sized = |size| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| all_digits(group))
        && !first.starts_with('0')
        && last.len() == 3
        && (sized(3) || mark == ',' && sized(2))
}

fn decimal_mark(digits: &str, locale: Option<&Locale>) -> Result<(Option<char>, Basis), Unread<String>> {
    let Some(last) = digits.chars().rfind(|c| matches!(c, '.' | ',')) else {
        return Ok((None, Basis::Certain));
    };
    let without_locale = |basis| if locale.is_none() { basis } else { Basis::Certain };
    if digits.matches(last).count() > 1 {
        return Ok((None, if last == '.' { without_locale(Basis::CommaStyle) } else { Basis::Certain }));
    }
    let could_group = digits.as_bytes().iter().nth_back(3) == Some(&(last as u8)) && is_grouped(digits);
    if last == locale.map_or('.', |locale| locale.decimal_mark) {
        return Ok((
            Some(last),
            if could_group { without_locale(Basis::PointBeforeThree) } else { Basis::Certain },
        ));
    }
    let ambiguous = || Unread::Ambiguous(digits.replace(last, ""), digits.replace(last, "."));
    let Some(locale) = locale else {
        return if could_group { Err(ambiguous()) } else { Ok((Some(last), Basis::CommaStyle)) };
    };
    let contradicts = locale.groups_by_other_mark && (last == ',' || digits.contains(','));
    match last {
        '.' if could_group && locale.groups_by_other_mark => Ok((None, Basis::PointAsThousands)),
        _ if could_group && locale.groups_by_other_mark => Ok((None, Basis::Certain)),
        _ if could_group => Err(ambiguous()),
        _ if contradicts => Err(Unread::Invalid(ValueFault::NotOfLocale { locale: locale.tag.clone() })),
        '.' => Ok((Some(last), Basis::PointAgainstLocale)),
        _ => Ok((Some(last), Basis::Certain)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reading(text: &str, tag: &str) -> String {
        match read(text, tag.parse().ok().as_ref()) {
            Ok((number, _)) => number.to_string(),
            Err(Unread::Ambiguous(..)) => "ambiguous".into(),
            Err(Unread::Invalid(_)) => "invalid".into(),
        }
    }

    #[test]
    fn without_a_locale_only_one_possible_reading_is_taken() {
        for (text, wanted) in [
            ("3", "3"),
            ("+3", "3"),
            ("-3", "-3"),
            ("2.50", "2.50"),
            (".5", "0.5"),
            ("2,5", "2.5"),
            ("1.000", "1.000"),
            ("1,000", "ambiguous"),
            ("0,125", "0.125"),
            ("1234,567", "1234.567"),
            ("1,200.5", "1200.5"),
            ("1.200,5", "1200.5"),
            ("1’200.5", "1200.5"),
            ("1\u{202f}200,500", "1200.500"),
            ("1,000,000", "1000000"),
            ("12,34,567", "1234567"),
            ("1.5E3", "1500"),
            ("25e-1", "2.5"),
            ("๑๒", "12"),
            ("1.00000000000000000000000000000000", "1"),
        ] {
            assert_eq!(reading(text, ""), wanted, "{text}");
        }
    }

    #[test]
    fn what_is_no_exact_number_is_refused() {
        for text in [
            "",
            ".",
            "-",
            "1_000",
            "3 pcs",
            "1 2",
            "1.2.3",
            "1,20,0",
            "NaN",
            "1e",
            "1e99",
            "--1",
            "$5",
            "1,2.3",
            "0.12345678901234567890123456789012",
            "1e-2147483648",
        ] {
            assert_eq!(reading(text, ""), "invalid", "{text}");
        }
    }

    #[test]
    fn the_locale_decides() {
        for (text, tag, wanted) in [
            ("1,000", "en-US", "1000"),
            ("1,000", "de", "1.000"),
            ("1.200", "de-DE", "1200"),
            ("2.5", "de-DE", "2.5"),
            ("1 200,5", "fr-FR", "1200.5"),
            ("1.200", "fr-FR", "ambiguous"),
            ("1'200.5", "de-CH", "1200.5"),
            ("2,5", "en-US", "invalid"),
            ("1,200.5", "de-DE", "invalid"),
            ("1.200,5", "en-GB", "invalid"),
        ] {
            assert_eq!(reading(text, tag), wanted, "{text} in {tag}");
        }
    }
}
