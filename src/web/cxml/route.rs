//! One post, from its first bytes to its reply.

use std::time::{Duration, Instant};

use axum::Extension;
use axum::body::Body;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;
use tokio::time::timeout;

use crate::base::text::brief;
use crate::desk::{self, Submission, Submitted};
use crate::document::Element;
use crate::document::mime::{self, Multipart, Part, Parts};
use crate::intake::IntakeOptions;
use crate::order::queued::Enclosure;
use crate::settings::Source;
use crate::store::FileRecord;
use crate::web::auth::{Peer, is_same};
use crate::web::body::Incoming;
use crate::web::server::Trust;
use crate::web::{App, Problem};

/// The secret must come within these bytes and this time.
const HEAD_BYTES: usize = 32 << 10;
const HEAD_WITHIN: Duration = Duration::from_secs(10);
const MOST_PARTS: usize = 100;
const MAX_BYTES: u64 = 16 << 20;
const ALL_WITHIN: Duration = Duration::from_secs(120);

/// A reply about a post that no file came of.
struct CxmlError {
    code: StatusCode,
    why: String,
}

impl CxmlError {
    fn new(code: StatusCode, why: impl Into<String>) -> Self {
        Self { code, why: why.into() }
    }
}

impl From<Problem> for CxmlError {
    fn from(problem: Problem) -> Self {
        match StatusCode::from_u16(problem.status).unwrap_or_default() {
            // The reason names our folders or servers.
            code if code.is_server_error() => {
                tracing::error!("a cXML post was not taken: {}", problem.detail);
                Self::new(code, "The order cannot be stored just now; send it again later")
            }
            code => Self::new(code, problem.detail),
        }
    }
}

fn reply(status: StatusCode, file: Option<&FileRecord>, reply: &serde_json::Value) -> Response {
    (status, [(header::CONTENT_TYPE, "text/xml; charset=utf-8")], desk::cxml_reply(file, reply))
        .into_response()
}

impl IntoResponse for CxmlError {
    /// A network takes any HTTP status but 200 for a fault of the line, and sends again without reading
    /// the reply. So a verdict on the document itself stands only in the cXML.
    fn into_response(self) -> Response {
        let Self { code, why } = self;
        let is_about_document = matches!(code, StatusCode::BAD_REQUEST | StatusCode::UNAUTHORIZED);
        // In cXML only a 5xx is sent again.
        let (number, text) = match code {
            StatusCode::SERVICE_UNAVAILABLE | StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => {
                (560, "Temporary server error")
            }
            _ => (code.as_u16(), code.canonical_reason().unwrap_or_default()),
        };
        let said = json!({"code": number, "text": text, "why": why, "profile_url": null});
        reply(if is_about_document { StatusCode::OK } else { code }, None, &said)
    }
}

pub async fn post(
    app: App,
    Path(source): Path<String>,
    Extension(peer): Extension<Peer>,
    Extension(trust): Extension<Trust>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let taken = timeout(ALL_WITHIN, take(&app, &source, peer, &trust, &headers, body)).await;
    taken.unwrap_or_else(|_| Err(too_slow())).unwrap_or_else(IntoResponse::into_response)
}

fn too_slow() -> CxmlError {
    CxmlError::new(StatusCode::REQUEST_TIMEOUT, "The document came too slowly")
}

async fn take(
    app: &App,
    name: &str,
    peer: Peer,
    trust: &Trust,
    headers: &HeaderMap,
    body: Body,
) -> Result<Response, CxmlError> {
    let setup = app.live.setup.borrow().clone();
    let settings = &setup.settings;
    let (Some(source), Some(secret)) = (settings.source(name).cloned(), setup.shared_secret(name)) else {
        return Err(CxmlError::new(StatusCode::NOT_FOUND, "Nothing is taken at this address"));
    };
    if headers
        .get(header::CONTENT_ENCODING)
        .is_some_and(|coding| !coding.as_bytes().eq_ignore_ascii_case(b"identity"))
    {
        return Err(CxmlError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "Send the document without a Content-Encoding",
        ));
    }
    let content_type =
        headers.get(header::CONTENT_TYPE).and_then(|kind| kind.to_str().ok()).unwrap_or_default();
    let mut incoming = Incoming::new(body, settings.intake.max_file_bytes.min(MAX_BYTES))?;
    timeout(HEAD_WITHIN, incoming.read_up_to(HEAD_BYTES)).await.map_err(|_| too_slow())??;

    let client = peer.client(settings, headers);
    if !app.cxml_posts.take_try((name, client), Instant::now()) {
        return Err(CxmlError::new(
            StatusCode::TOO_MANY_REQUESTS,
            "There have been too many wrong secrets; wait a minute",
        ));
    }
    let head = head_of(&source, &incoming.bytes[..incoming.bytes.len().min(HEAD_BYTES)], content_type);
    // One post is one guess.
    if !head.iter().flat_map(Element::senders_secrets).take(2).any(|given| is_same(&given, secret)) {
        tracing::warn!(source = name, %client, "a cXML post to source {name} from {client} has no shared secret, or a wrong one");
        return Err(CxmlError::new(
            StatusCode::UNAUTHORIZED,
            "The Sender's SharedSecret is missing or wrong",
        ));
    }
    app.cxml_posts.give_back((name, client));
    trust.grant();

    if head.as_ref().is_some_and(|root| root.has("/cXML/Request/ProfileRequest")) {
        let said = json!({"code": 200, "text": "OK", "why": null, "profile_url": own_address(headers, name)});
        return Ok(reply(StatusCode::OK, None, &said));
    }
    let _turn = app.uploads.acquire().await;
    incoming.read_up_to(usize::MAX).await?;
    let (bytes, enclosures) = unpack(&source, incoming.bytes, content_type)
        .map_err(|why| CxmlError::new(StatusCode::BAD_REQUEST, why))?;
    let payload_id = head.and_then(|root| root.text_at("@payloadID").ok()?);
    let name = format!("{}.cxml", brief(payload_id.as_deref().unwrap_or("posted")));
    let submitted = app.write(move |store, settings, printer| {
        let options = IntakeOptions { is_answered_at_once: true, ..IntakeOptions::default() };
        let submission =
            Submission { source: &source, name, bytes, enclosures, actor: "cxml", replay_of: None, options };
        let Submitted { receipt, printed } = desk::submit(store, settings, submission)?;
        printer.print_if_room(&printed);
        Ok(receipt)
    });
    Ok(reply(StatusCode::OK, Some(&submitted.await?), &json!(null)))
}

fn head_of(source: &Source, start: &[u8], content_type: &str) -> Option<Element> {
    let document = match Multipart::of(content_type) {
        Some(multipart) => {
            let parts = mime::split(start, multipart.boundary, MOST_PARTS).parts.into_iter();
            let mut parts = parts.map_while(|part| mime::decode(part).ok()).collect();
            in_its_charset(source, multipart.take_document(&mut parts)?)
        }
        None => source.reader.in_charset(start.into(), mime::charset(content_type)),
    };
    Element::root_of_start(&source.reader, &document)
}

fn in_its_charset(source: &Source, Part { enclosure, charset }: Part) -> Vec<u8> {
    source.reader.in_charset(enclosure.bytes, charset.as_deref())
}

/// The document, and what came with it.
fn unpack(source: &Source, body: Vec<u8>, content_type: &str) -> Result<(Vec<u8>, Vec<Enclosure>), String> {
    let Some(multipart) = Multipart::of(content_type) else {
        return Ok((source.reader.in_charset(body, mime::charset(content_type)), Vec::new()));
    };
    let Parts { parts, is_whole } = mime::split(&body, multipart.boundary, MOST_PARTS);
    if parts.len() > MOST_PARTS {
        return Err(format!("There are more than {MOST_PARTS} parts"));
    } else if !is_whole || parts.is_empty() {
        return Err("The parts end without their closing boundary".into());
    }
    let mut parts = parts.into_iter().map(mime::decode).collect::<Result<Vec<_>, _>>()?;
    let document = multipart.take_document(&mut parts).map(|part| in_its_charset(source, part));
    Ok((document.unwrap_or_default(), parts.into_iter().map(|part| part.enclosure).collect()))
}

/// As the sender has reached it, through any proxy.
fn own_address(headers: &HeaderMap, source: &str) -> String {
    let text = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    let scheme = if text("x-forwarded-proto") == Some("https") { "https" } else { "http" };
    format!("{scheme}://{}/cxml/{source}", text("host").unwrap_or("localhost"))
}
