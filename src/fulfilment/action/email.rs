//! Sending mail over SMTP.

use lettre::message::header::ContentType;
use lettre::message::{Attachment, Mailbox, MultiPart, SinglePart};
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::client::{Certificate, CertificateStore, Tls, TlsParameters};
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};

use super::Verdict;
use crate::base::text::brief;
use crate::base::tls;
use crate::fulfilment::ledger::Lease;
use crate::order::life::Answer;
use crate::output::{export, order_text, text};
use crate::settings::{Email, Secret, Smtp, SmtpSecurity};

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

impl Mailer {
    pub fn new(smtp: &Smtp) -> Result<Self, String> {
        let mut parameters = TlsParameters::builder(smtp.host.clone());
        for certificate in smtp.ca_file.as_deref().map(tls::certificates).transpose()?.into_iter().flatten() {
            let certificate =
                Certificate::from_der(certificate.to_vec()).map_err(|error| error.to_string())?;
            parameters =
                parameters.certificate_store(CertificateStore::None).add_root_certificate(certificate);
        }
        let parameters = || parameters.build_rustls().map_err(|error| error.to_string());
        let security = match smtp.security {
            SmtpSecurity::Starttls => Tls::Required(parameters()?),
            SmtpSecurity::Tls => Tls::Wrapper(parameters()?),
            SmtpSecurity::None => Tls::None,
        };
        let mut transport =
            AsyncSmtpTransport::<Tokio1Executor>::builder_dangerous(&smtp.host).port(smtp.port).tls(security);
        if let Some((user, password_file)) = &smtp.login {
            transport = transport.credentials(Credentials::new(user.clone(), Secret::read(password_file)?));
        }
        Ok(Self { transport: transport.build(), from: smtp.from.clone() })
    }

    pub async fn send_order(&self, email: &Email, Lease { order, lane, .. }: &Lease, key: &str) -> Verdict {
        let attachment = export::one_order(order, email.format).map(|(bytes, format)| {
            let media_type = ContentType::parse(format.media_type()).unwrap_or(ContentType::TEXT_PLAIN);
            Attachment::new(format!("order-{}.{}", order.seq, format.extension())).body(bytes, media_type)
        });
        let [id, customer] = [&order.order.id, &order.order.customer_name]
            .map(|value| brief(&text::or_absent(value.as_ref())));
        let subject =
            format!("{} {id} from {customer}", if lane.undo { "Withdrawn: order" } else { "Order" });
        match attachment {
            Ok(attachment) => {
                self.send(email, key, subject, order_text::describe_order(order), Some(attachment)).await
            }
            Err(error) => Verdict::later(format!("cannot write the attachment: {error}")),
        }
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
        let message = match message {
            Ok(message) => message,
            Err(error) => return Verdict::new(Answer::Fail, format!("cannot write the mail: {error}")),
        };
        match tokio::time::timeout(email.timeout, self.transport.send(message)).await {
            Ok(Ok(_)) => Verdict::DONE,
            Ok(Err(error)) if error.is_permanent() => {
                Verdict::new(Answer::Fail, format!("the mail server refused: {error}"))
            }
            Ok(Err(error)) => Verdict::later(format!("the mail was not sent: {error}")),
            Err(_) => Verdict::timed_out(email.timeout),
        }
    }
}
