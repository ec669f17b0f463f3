//! What a receiver's reply to a post means.

use std::time::{Duration, SystemTime};

use reqwest::{Response, StatusCode, header};

use super::Verdict;
use super::verdict::MAX_OUTPUT_BYTES;
use crate::base::say::Excerpt;
use crate::base::text::{brief, collapse};
use crate::document::{Element, Reader};
use crate::fulfilment::gate::Blame;
use crate::order::life::StepResult;
use crate::order::reason::{Cause, Reason};

const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(86400);

pub struct Reply {
    status: StatusCode,
    asked_to_wait: Option<Duration>,
    body: Vec<u8>,
}

impl Reply {
    /// The receiver may quote the `secrets` that it was sent.
    pub async fn read(mut response: Response, secrets: &[&str]) -> Self {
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
        Self { status: response.status(), asked_to_wait, body: text.into_bytes() }
    }

    pub fn verdict(&self, done_on: &[u16]) -> Verdict {
        let Self { status, body, .. } = self;
        if status.is_success() {
            return Verdict::done_with(body);
        } else if done_on.contains(&status.as_u16()) {
            let reason = Some(Cause::ReceiverHasIt { status: status.to_string() }.into());
            return Verdict { reason, ..Verdict::done_with(body) };
        }
        let words = brief(&collapse(&String::from_utf8_lossy(body)));
        let detail = match status.as_u16() {
            _ if status.is_redirection() => Some(Cause::NoRedirects.into()),
            // Such an answer may quote a part of the key that was sent.
            401 | 403 => None,
            _ if words.is_empty() => None,
            _ => Some(Reason::of_program(words)),
        };
        let reason = Cause::ReceiverAnswered { status: status.to_string() }.because_if_any(detail);
        self.of_fault(status.as_u16(), reason)
    }

    /// For a cXML request the status inside the reply decides, and a reply that has none is a fault of the line.
    pub fn cxml_verdict(&self) -> Verdict {
        let root = Element::root_of_start(&Reader::default(), &self.body);
        let text = |path: &str| root.as_ref()?.text_at(&format!("/cXML/Response/Status{path}")).ok()?;
        let Some(code) = text("/@code").and_then(|code| code.parse::<u16>().ok()) else {
            let reason = Cause::ReplyNotCxml { status: self.status.to_string() };
            let blame = if self.status.is_success() { Blame::Unclear } else { self.absence() };
            return Verdict::unknown(reason).blaming(blame);
        };
        let words = [text("/@text"), text("").filter(|_| code != 401)]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(": ");
        let reason = Reason::from(Cause::CxmlSays { code, words: Excerpt::from(&words) });
        match code {
            200..300 => Verdict::DONE,
            // These two say that the server is away for now.
            550 | 560 => Verdict::later(reason).blaming(self.absence()),
            // Here these are about the document, and no sign of a wrong address.
            402..=428 | 430..500 => Verdict::new(StepResult::Fail, reason),
            _ => self.of_fault(code, reason),
        }
    }

    fn absence(&self) -> Blame {
        self.asked_to_wait.map_or(Blame::Unavailable, Blame::Away)
    }

    pub fn has_cxml_status(&self) -> bool {
        let root = Element::root_of_start(&Reader::default(), &self.body);
        root.is_some_and(|root| root.has("/cXML/Response/Status/@code"))
    }

    fn of_fault(&self, status: u16, reason: Reason) -> Verdict {
        let blame = match (status, self.asked_to_wait) {
            (429, wait) => Blame::Busy(wait),
            (401 | 403..=405 | 408 | 500.., Some(wait)) => Blame::Away(wait),
            (401 | 403..=405, _) => Blame::Receiver,
            (502..=504, _) => Blame::Unavailable,
            (408 | 500.., _) => Blame::Unclear,
            _ => return Verdict::new(StepResult::Fail, reason),
        };
        // A gateway that gave up cannot know what the server behind it did.
        Verdict::new(StepResult::Later { in_doubt: matches!(status, 502 | 504) }, reason).blaming(blame)
    }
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
