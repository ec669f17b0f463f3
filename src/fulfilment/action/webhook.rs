//! Posting a document, signed as Standard Webhooks specifies.

use std::error::Error;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use reqwest::{Client, Url, header, redirect};

use super::Verdict;
use super::reply::Reply;
use crate::base::calendar::Timestamp;
use crate::base::text::with_causes;
use crate::base::tls::{self, Check};
use crate::document::{Element, Reader};
use crate::fulfilment::gate::Blame;
use crate::order::reason::{Cause, Reason};
use crate::settings::{Secret, Webhook};
use crate::template::{Kind, Rendered};

/// How the names of the headers start that the settings cannot give.
const OURS: [&str; 4] = ["webhook-", "orderdrop-", "content-length", "transfer-encoding"];

pub struct Endpoint {
    client: Client,
    url: Url,
    signer: Option<Hmac<sha2::Sha256>>,
    timeout: Duration,
    done_on: Vec<u16>,
    /// Whether the operator has set the content type.
    has_own_type: bool,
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
        let headers = own_headers(webhook)?;
        let has_own_type = headers.contains_key(header::CONTENT_TYPE);
        let mut client = Client::builder()
            .tls_backend_preconfigured(tls.with_no_client_auth())
            .redirect(redirect::Policy::none())
            .timeout(webhook.timeout)
            .user_agent(concat!("orderdrop/", env!("CARGO_PKG_VERSION")))
            .default_headers(headers);
        if matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            client = client.no_proxy();
        }
        Ok(Self {
            client: client.build().map_err(explain)?,
            url,
            signer: signer.transpose()?,
            timeout: webhook.timeout,
            done_on: webhook.done_on.clone(),
            has_own_type,
            secrets: secrets(webhook)?,
        })
    }

    pub async fn post(&self, id: &str, undoes: Option<String>, body: Rendered) -> Verdict {
        self.exchange(id, undoes, (body.kind, body.text.into()), None)
            .await
            .map_or_else(|verdict| verdict, |reply| reply.verdict(&self.done_on))
    }

    /// `secret` is what the answer holds of ours.
    pub async fn post_answer(
        &self,
        id: &str,
        (kind, body): (Kind, Vec<u8>),
        secret: Option<&str>,
    ) -> Verdict {
        let root = if kind == Kind::Xml { Element::root_of(&Reader::default(), &body) } else { None };
        let is_cxml_request = root.is_some_and(|root| root.has("/cXML/Request"));
        match self.exchange(id, None, (kind, body), secret).await {
            Ok(reply) if is_cxml_request || reply.has_cxml_status() => reply.cxml_verdict(),
            Ok(reply) => reply.verdict(&[]),
            Err(verdict) => verdict,
        }
    }

    async fn exchange(
        &self,
        id: &str,
        undoes: Option<String>,
        (kind, body): (Kind, Vec<u8>),
        secret: Option<&str>,
    ) -> Result<Reply, Verdict> {
        let timestamp = (Timestamp::now().0 / 1000).to_string();
        let mut request = self.client.post(self.url.clone());
        if !self.has_own_type {
            request = request.header(header::CONTENT_TYPE, kind.media_type());
        }
        if let Some(undone) = undoes {
            request = request.header("orderdrop-undoes", undone);
        }
        if let Some(mut signer) = self.signer.clone() {
            signer.update(format!("{id}.{timestamp}.").as_bytes());
            signer.update(&body);
            request = request.header(
                "webhook-signature",
                format!("v1,{}", STANDARD.encode(signer.finalize().into_bytes())),
            );
        }
        let sent =
            request.header("webhook-id", id).header("webhook-timestamp", timestamp).body(body).send().await;
        Err(match sent {
            Ok(response) => {
                let secrets: Vec<&str> = self.secrets.iter().map(String::as_str).chain(secret).collect();
                return Ok(Reply::read(response, &secrets).await);
            }
            Err(error) if error.is_connect() => {
                Verdict::later(Cause::CannotConnect.because(Reason::of_program(root_cause(&error))))
                    .blaming(Blame::Unavailable)
            }
            Err(error) if error.is_timeout() => Verdict::timed_out(self.timeout),
            Err(error) => Verdict::unknown(Reason::of_program(explain(error))).blaming(Blame::Unavailable),
        })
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
    Ok(headers)
}
