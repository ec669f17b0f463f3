//! A sender's bytes as a download, which no browser shows or runs.

use axum::http::header;
use axum::response::{IntoResponse, Response};

/// The endings that a sender may choose. With any other it could choose the program that opens the file.
const HARMLESS_ENDINGS: [&str; 12] =
    ["pdf", "png", "jpg", "jpeg", "gif", "tif", "tiff", "txt", "xlsx", "ods", "dxf", "dwg"];

/// The ending of `name` if that is harmless, and else `bin`.
pub fn harmless_ending(name: &str) -> &'static str {
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    HARMLESS_ENDINGS.into_iter().find(|harmless| harmless.eq_ignore_ascii_case(ending)).unwrap_or("bin")
}

pub fn download(number: i64, senders_name: &str, ending: &str, bytes: Vec<u8>) -> Response {
    let stem = senders_name.rsplit_once('.').map_or(senders_name, |(stem, _)| stem);
    let stem: String =
        stem.chars().take(80).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
    let disposition = format!("attachment; filename=\"{number}-{stem}.{ending}\"");
    (
        [
            (header::CONTENT_TYPE, "application/octet-stream".into()),
            (header::CONTENT_DISPOSITION, disposition),
        ],
        bytes,
    )
        .into_response()
}
