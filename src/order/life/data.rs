//! What a stage returns, kept with the order.

use std::borrow::Cow;

use serde_json::{Map, Value};

pub type Data = Map<String, Value>;

/// What is given when a hold is ended is kept under this name, which is no stage's.
pub const DATA_OF_A_HOLD: &str = "hold";

/// JSON is read back only to a certain depth, and data is kept inside other JSON.
pub fn is_too_deep(data: &Data) -> bool {
    const MAX_DEPTH: usize = 32;
    fn depth(value: &Value) -> usize {
        let inside =
            value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(Map::values));
        1 + inside.map(depth).max().unwrap_or(0)
    }
    data.values().any(|value| depth(value) > MAX_DEPTH)
}

/// The JSON text with quotes round each whole number that is too long for 64 bits. It would lose its last digits, and
/// tracking numbers are that long.
pub fn with_long_numbers_quoted(json: &[u8]) -> Cow<'_, [u8]> {
    let mut quoted = Vec::new();
    let mut copied = 0;
    let mut at = 0;
    while at < json.len() {
        let length = token_length(&json[at..]);
        let token = &json[at..at + length];
        let is_too_long = || String::from_utf8_lossy(token).parse::<u64>().is_err();
        if token.iter().all(u8::is_ascii_digit) && is_too_long() {
            quoted.extend([&json[copied..at], b"\"", token, b"\""].concat());
            copied = at + length;
        }
        at += length;
    }
    if copied == 0 { json.into() } else { [&quoted, &json[copied..]].concat().into() }
}

/// Of the string or number that `json` starts with, or else 1.
fn token_length(json: &[u8]) -> usize {
    if json[0] != b'"' {
        return json.iter().take_while(|byte| b"0123456789+-.eE".contains(byte)).count().max(1);
    }
    let mut length = 1;
    while length < json.len() && json[length] != b'"' {
        length += if json[length] == b'\\' { 2 } else { 1 };
    }
    json.len().min(length + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_number_that_would_lose_digits_is_quoted() {
        let long = "9400111899223344556677";
        let json = |number: &str| {
            format!(r#"{{"a\"{long}": [{number}, 18446744073709551615, 0.{long}, true], "b": "\"#)
        };
        assert_eq!(
            *with_long_numbers_quoted(json(long).as_bytes()),
            *json(&format!("\"{long}\"")).as_bytes()
        );
    }
}
