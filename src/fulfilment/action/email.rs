//! Sending mail over SMTP.

use lettre::Message;
use lettre::message::header::{ContentTransferEncoding, ContentType};
use lettre::message::{Attachment, Body, Mailbox, MultiPart, SinglePart};

use super::Verdict;
use super::payload::Payload;
use super::smtp::MailServer;
use crate::base::text::brief;
use crate::fulfilment::ledger::Lease;
use crate::order::life::StepResult;
use crate::order::reason::{Cause, Reason};
use crate::output::{order_text, text};
use crate::settings::{Email, Smtp};

pub struct Mailer {
    server: MailServer,
    from: Mailbox,
}

impl Mailer {
    pub fn new(smtp: &Smtp) -> Result<Self, String> {
        Ok(Self { server: MailServer::new(smtp)?, from: smtp.from.clone() })
    }

    pub async fn send_order(
        &self,
        email: &Email,
        Lease { order, lane, .. }: &Lease,
        key: &str,
        payload: Payload,
    ) -> Verdict {
        let media_type = ContentType::parse(payload.media_type).unwrap_or(ContentType::TEXT_PLAIN);
        // In any other encoding its line ends would go out bare, or be altered.
        let body = Body::new_with_encoding(payload.bytes, ContentTransferEncoding::Base64)
            .expect("base64 holds any bytes");
        let attachment =
            Attachment::new(format!("order-{}.{}", order.seq, payload.ending)).body(body, media_type);
        let [id, customer] = [&order.order.id, &order.order.customer_name]
            .map(|value| brief(&text::or_absent(value.as_ref())));
        let subject =
            format!("{} {id} from {customer}", if lane.undo { "Withdrawn: order" } else { "Order" });
        self.send(email, key, subject, order_text::describe_order(order), Some(attachment)).await
    }

    /// `key` makes the Message-ID, by which mail programs know a repeat.
    pub async fn send(
        &self,
        email: &Email,
        key: &str,
        subject: String,
        text: String,
        attachment: Option<SinglePart>,
    ) -> Verdict {
        let id = format!("<{key}@{}>", self.from.email.domain());
        // A reader's program would decode a sender's "=?utf-8?...?=" as if we had encoded it.
        let head = Message::builder()
            .from(self.from.clone())
            .subject(subject.replace("=?", "= ?"))
            .message_id(Some(id));
        let head = email.to.iter().cloned().fold(head, |head, to| head.to(to));
        let message = match attachment {
            Some(attachment) => {
                head.multipart(MultiPart::mixed().singlepart(SinglePart::plain(text)).singlepart(attachment))
            }
            None => head.singlepart(SinglePart::plain(text)),
        };
        match message {
            Ok(message) => self.server.send(&message, email.timeout).await,
            Err(error) => {
                Verdict::new(StepResult::Fail, Cause::MailNotSent.because(Reason::of_program(error)))
            }
        }
    }
}
