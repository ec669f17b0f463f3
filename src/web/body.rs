//! Reading a request's body, within a size and a time.

use std::time::Duration;

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::http::StatusCode;
use futures_util::StreamExt;
use futures_util::stream::Fuse;
use serde::de::DeserializeOwned;
use tokio::time::{Instant, timeout_at};

use super::Problem;
use crate::order::life::with_long_numbers_quoted;

const MAX_JSON_BYTES: u64 = 1 << 20;
const FIRST_BYTES_WITHIN: Duration = Duration::from_secs(10);
/// Each piece of a body buys time for the next, so a large one may take long but never trickle.
const SLOWEST_BYTES_A_SECOND: u64 = 16 << 10;

/// A body that is read a part at a time.
pub struct Incoming {
    pieces: Fuse<BodyDataStream>,
    limit: u64,
    pub bytes: Vec<u8>,
}

fn too_large(limit: u64) -> Problem {
    Problem::new(
        StatusCode::PAYLOAD_TOO_LARGE,
        format!("the body is larger than {}", bytesize::ByteSize(limit)),
    )
}

impl Incoming {
    pub fn new(body: Body, limit: u64) -> Result<Self, Problem> {
        if body.size_hint().lower() > limit {
            return Err(too_large(limit));
        }
        Ok(Self { pieces: body.into_data_stream().fuse(), limit, bytes: Vec::new() })
    }

    /// Returns when it has this many bytes or more, or all that there are.
    pub async fn read_up_to(&mut self, wanted: usize) -> Result<(), Problem> {
        let started = Instant::now();
        while self.bytes.len() < wanted {
            let earned = started + Duration::from_secs(self.bytes.len() as u64 / SLOWEST_BYTES_A_SECOND);
            match timeout_at(earned.min(Instant::now()) + FIRST_BYTES_WITHIN, self.pieces.next()).await {
                Ok(None) => break,
                Ok(Some(Ok(piece))) if (self.bytes.len() + piece.len()) as u64 > self.limit => {
                    return Err(too_large(self.limit));
                }
                Ok(Some(Ok(piece))) => self.bytes.extend(piece),
                Ok(Some(Err(_))) => return Err(Problem::bad_request("the body was cut off")),
                Err(_) => return Err(Problem::new(StatusCode::REQUEST_TIMEOUT, "the body came too slowly")),
            }
        }
        Ok(())
    }
}

pub async fn bytes(body: Body, limit: u64) -> Result<Vec<u8>, Problem> {
    let mut incoming = Incoming::new(body, limit)?;
    incoming.read_up_to(usize::MAX).await?;
    Ok(incoming.bytes)
}

/// No body, or `null`, counts as an empty object.
pub async fn json<T: DeserializeOwned>(body: Body) -> Result<T, Problem> {
    let bytes = bytes(body, MAX_JSON_BYTES).await?;
    let json = if matches!(bytes.trim_ascii(), b"" | b"null") { b"{}" } else { &bytes[..] };
    serde_json::from_slice(&with_long_numbers_quoted(json))
        .map_err(|error| Problem::bad_request(format!("the body is not the JSON expected: {error}")))
}

pub async fn form<T: DeserializeOwned>(body: Body, limit: u64) -> Result<T, Problem> {
    serde_urlencoded::from_bytes(&bytes(body, limit).await?)
        .map_err(|error| Problem::bad_request(format!("the form is not as expected: {error}")))
}
