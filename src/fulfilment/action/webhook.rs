//! Posting JSON, signed as Standard Webhooks specifies.

use std::error::Error;
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use reqwest::{Client, Response, Url, header, redirect};

use super::Verdict;
use super::verdict::MAX_OUTPUT_BYTES;
use crate::base::calendar::Timestamp;
use crate::base::text::{brief, collapse, with_causes};
use crate::base::tls::{self, Check};
use crate::fulfilment::gate::Blame;
use crate::order::life::Answer;
use crate::settings::{Secret, Webhook};

/// How the names of the headers start that the settings cannot give.
const OURS: [&str; 4] = ["webhook-", "orderdrop-", "content-length", "transfer-encoding"];
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(86400);

pub struct Endpoint {
    client: Client,
    url: Url,
    signer: Option<Hmac<sha2::Sha256>>,
    timeout: Duration,
    done_on: Vec<u16>,
    /// What is sent from `header_files`. A receiver may quote it.
    secrets: Vec<String>,
}

impl Endpoint {
    pub fn new(webhook: &Webhook) -> Result<Self, String> {
        let url = Url::parse(webhook.url.reveal()).map_err(|error| error.to_string())?;
        let signer = webhook.secret_file.as_deref().map(|path| {
            let secret = Secret::read(path)?;
            let key = STANDARD
                .decode(secret.strip_prefix("whsec_").unwrap_or(&secret))
                .ok()
                .filter(|key| !key.is_empty());
            key.and_then(|key| Hmac::new_from_slice(&key).ok())
                .ok_or_else(|| format!("{} must hold whsec_ followed by a key in base64", path.display()))
        });
        let tls =
            tls::client(Check::ChainAndName, webhook.ca_file.as_deref().filter(|_| url.scheme() == "https"))?;
        let mut client = Client::builder()
            .tls_backend_preconfigured(tls.with_no_client_auth())
            .redirect(redirect::Policy::none())
            .timeout(webhook.timeout)
            .user_agent(concat!("orderdrop/", env!("CARGO_PKG_VERSION")))
            .default_headers(own_headers(webhook)?);
        if matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            client = client.no_proxy();
        }
        Ok(Self {
            client: client.build().map_err(explain)?,
            url,
            signer: signer.transpose()?,
            timeout: webhook.timeout,
            done_on: webhook.done_on.clone(),
            secrets: secrets(webhook)?,
        })
    }

    pub async fn post(&self, id: &str, undoes: Option<String>, body: String) -> Verdict {
        let timestamp = (Timestamp::now().0 / 1000).to_string();
        let mut request = self.client.post(self.url.clone());
        if let Some(undone) = undoes {
            request = request.header("orderdrop-undoes", undone);
        }
        if let Some(mut signer) = self.signer.clone() {
            [id, ".", &timestamp, ".", &body].iter().for_each(|part| signer.update(part.as_bytes()));
            request = request.header(
                "webhook-signature",
                format!("v1,{}", STANDARD.encode(signer.finalize().into_bytes())),
            );
        }
        match request.header("webhook-id", id).header("webhook-timestamp", timestamp).body(body).send().await
        {
            Ok(response) => judge(response, &self.done_on, &self.secrets).await,
            Err(error) if error.is_connect() => {
                Verdict::later(format!("cannot connect: {}", root_cause(&error))).blaming(Blame::Unavailable)
            }
            Err(error) if error.is_timeout() => Verdict::timed_out(self.timeout),
            Err(error) => Verdict::unknown(explain(error)).blaming(Blame::Unavailable),
        }
    }
}

/// What lies above it only says that a request was being sent.
fn root_cause(error: &reqwest::Error) -> String {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    causes.last().map(ToString::to_string).unwrap_or_default()
}

/// The error with its causes, and without the URL, which may hold a key.
fn explain(error: reqwest::Error) -> String {
    with_causes(&error.without_url())
}

async fn judge(mut response: Response, done_on: &[u16], secrets: &[String]) -> Verdict {
    let status = response.status();
    let asked_to_wait =
        response.headers().get(header::RETRY_AFTER).and_then(|value| retry_after(value.to_str().ok()?));
    // It is read to its end, so that the connection can be used again, unless it is too long to keep.
    let mut body = Vec::new();
    while body.len() <= MAX_OUTPUT_BYTES
        && let Ok(Some(piece)) = response.chunk().await
    {
        body.extend(piece);
    }
    let mut text = String::from_utf8_lossy(&body).into_owned();
    for secret in secrets {
        text = text.replace(secret, "***");
    }
    let body = text.into_bytes();
    if status.is_success() {
        return Verdict::done_with(&body);
    } else if done_on.contains(&status.as_u16()) {
        return Verdict {
            reason: Some(format!("the receiver answered {status}, so it has the order already")),
            ..Verdict::done_with(&body)
        };
    }
    let words = match status.as_u16() {
        _ if status.is_redirection() => "redirects are not followed".into(),
        // Such an answer may quote a part of the key that was sent.
        401 | 403 => String::new(),
        _ => brief(&collapse(&String::from_utf8_lossy(&body))),
    };
    let reason = format!("the receiver answered {status}{}{words}", if words.is_empty() { "" } else { ": " });
    let blame = match status.as_u16() {
        429 => Blame::Busy(asked_to_wait),
        401 | 403..=405 | 408 | 500.. if asked_to_wait.is_some() => {
            Blame::Away(asked_to_wait.unwrap_or_default())
        }
        401 | 403..=405 => Blame::Receiver,
        502..=504 => Blame::Unavailable,
        408 | 500.. => Blame::Unclear,
        _ => return Verdict::new(Answer::Fail, reason),
    };
    // A gateway that gave up cannot know what the server behind it did.
    Verdict::new(Answer::Later { in_doubt: matches!(status.as_u16(), 502 | 504) }, reason).blaming(blame)
}

/// Without a scheme such as "Bearer". One that is very short would mask ordinary words.
fn secrets(webhook: &Webhook) -> Result<Vec<String>, String> {
    const SHORTEST: usize = 6;
    let values =
        webhook.header_files.iter().map(|(_, path)| Secret::read(path)).collect::<Result<Vec<_>, _>>()?;
    let keys = values.iter().filter_map(|value| value.split_whitespace().last());
    Ok(keys.filter(|key| key.len() >= SHORTEST).map(String::from).collect())
}

fn own_headers(webhook: &Webhook) -> Result<HeaderMap, String> {
    let from_files = webhook.header_files.iter().map(|(name, path)| Ok((name, Secret::read(path)?)));
    let written = webhook.headers.iter().map(|(name, value)| Ok::<_, String>((name, value.clone())));
    let mut headers = HeaderMap::new();
    for header in written.chain(from_files) {
        let (name, value) = header?;
        let key = HeaderName::try_from(name).map_err(|_| format!("{name:?} is no name for a header"))?;
        let mut value = HeaderValue::try_from(value)
            .map_err(|_| format!("the value of the header {name} must be one line of text"))?;
        value.set_sensitive(true);
        if OURS.iter().any(|start| key.as_str().starts_with(start)) {
            return Err(format!("the header {name} is set by orderdrop itself"));
        } else if headers.insert(key, value).is_some() {
            return Err(format!("the header {name} is given twice"));
        }
    }
    headers.entry(header::CONTENT_TYPE).or_insert(HeaderValue::from_static("application/json"));
    Ok(headers)
}

fn retry_after(value: &str) -> Option<Duration> {
    let by_date = || httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok();
    let span = value.trim().parse().map(Duration::from_secs).ok().or_else(by_date)?;
    Some(span.min(LONGEST_RETRY_AFTER)).filter(|span| !span.is_zero())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        assert_eq!(retry_after("120"), Some(Duration::from_secs(120)));
        assert_eq!(retry_after("Fri, 31 Dec 9999 23:59:59 GMT"), Some(LONGEST_RETRY_AFTER));
        assert_eq!(retry_after("Sun, 06 Nov 1994 08:49:37 GMT"), None);
    }
}
