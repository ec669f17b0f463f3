//! Posting JSON, signed as Standard Webhooks specifies.

use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use reqwest::{Client, Response, Url, header, redirect};

use super::Verdict;
use crate::base::calendar::Timestamp;
use crate::base::text::{brief, collapse, with_causes};
use crate::base::tls;
use crate::order::life::Answer;
use crate::settings::{Secret, Webhook};

/// An answer is read to its end, so that the connection can be used again, unless it is longer than this.
const MAX_ANSWER_BYTES: usize = 64 << 10;
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(86400);

pub struct Endpoint {
    client: Client,
    url: Url,
    signer: Option<Hmac<sha2::Sha256>>,
    timeout: Duration,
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
        let roots = if url.scheme() == "https" {
            tls::roots(webhook.ca_file.as_deref())?
        } else {
            rustls::RootCertStore::empty()
        };
        let mut client = Client::builder()
            .tls_backend_preconfigured(tls::builder().with_root_certificates(roots).with_no_client_auth())
            .redirect(redirect::Policy::none())
            .timeout(webhook.timeout)
            .user_agent(concat!("orderdrop/", env!("CARGO_PKG_VERSION")));
        if matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            client = client.no_proxy();
        }
        Ok(Self {
            client: client.build().map_err(explain)?,
            url,
            signer: signer.transpose()?,
            timeout: webhook.timeout,
        })
    }

    pub async fn post(&self, id: &str, undoes: Option<String>, body: String) -> Verdict {
        let timestamp = (Timestamp::now().0 / 1000).to_string();
        let mut request = self.client.post(self.url.clone()).header(header::CONTENT_TYPE, "application/json");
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
            Ok(response) => judge(response).await,
            Err(error) if error.is_connect() => Verdict::later(explain(error)),
            Err(error) if error.is_timeout() => Verdict::timed_out(self.timeout),
            Err(error) => Verdict::unknown(explain(error)),
        }
    }
}

/// The error with its causes, and without the URL, which may hold a key.
fn explain(error: reqwest::Error) -> String {
    with_causes(&error.without_url())
}

async fn judge(mut response: Response) -> Verdict {
    let (status, mut body) = (response.status(), Vec::new());
    let retry_after =
        response.headers().get(header::RETRY_AFTER).and_then(|value| retry_after(value.to_str().ok()?));
    while body.len() < MAX_ANSWER_BYTES
        && let Ok(Some(piece)) = response.chunk().await
    {
        body.extend(piece);
    }
    if status.is_success() {
        return Verdict::DONE;
    }
    let words = if status.is_redirection() {
        "redirects are not followed".into()
    } else {
        brief(&collapse(&String::from_utf8_lossy(&body)))
    };
    let reason = format!("the receiver answered {status}{}{words}", if words.is_empty() { "" } else { ": " });
    match status.as_u16() {
        // A gateway that gave up cannot know what the server behind it did.
        code @ (408 | 429 | 500..) => Verdict::new(
            Answer::Later {
                not_before: retry_after.unwrap_or_default(),
                in_doubt: matches!(code, 502 | 504),
            },
            reason,
        ),
        _ => Verdict::new(Answer::Fail, reason),
    }
}

fn retry_after(value: &str) -> Option<Duration> {
    let by_date = || httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok();
    Some(value.trim().parse().map(Duration::from_secs).ok().or_else(by_date)?.min(LONGEST_RETRY_AFTER))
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
