//! Dates and numbers as people write them. A value that could be read two ways is never guessed.

pub mod date;
mod locale;
pub mod number;
pub mod points;

pub use locale::Locale;

use crate::order::check::terms::ValueFault;

/// Why a value was not read.
#[derive(Debug, PartialEq)]
pub enum Unread<T> {
    /// It can be read in these two ways.
    Ambiguous(T, T),
    Invalid(ValueFault),
}

/// `c` with the digits and signs of other scripts turned into ASCII.
fn to_ascii(c: char) -> char {
    const ZEROS: [u32; 6] = [0x660, 0x6F0, 0x966, 0x9E6, 0xE50, 0xFF10];
    match c {
        _ if c.is_ascii() => c,
        '\u{2212}' => '-',
        '\u{2019}' | '\u{2bc}' => '\'',
        _ if c.is_whitespace() => ' ',
        _ => {
            ZEROS.iter().find_map(|&zero| char::from_digit(u32::from(c).checked_sub(zero)?, 10)).unwrap_or(c)
        }
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
