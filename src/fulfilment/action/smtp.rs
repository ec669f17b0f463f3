//! The dialogue with a mail server. It goes step by step, because the answers differ in what they mean:
//! one refused recipient must not silence the rest, and a message without an answer may have been sent.

use std::time::Duration;

use lettre::Message;
use lettre::transport::smtp::Error;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::client::{AsyncSmtpConnection, Certificate, CertificateStore, TlsParameters};
use lettre::transport::smtp::commands::{Data, Mail, Rcpt};
use lettre::transport::smtp::extension::{ClientId, Extension, MailParameter};
use rustls::pki_types::CertificateDer;
use tokio::time::{Instant, timeout_at};

use super::Verdict;
use crate::base::tls;
use crate::fulfilment::gate::Blame;
use crate::order::life::StepResult;
use crate::order::reason::{Cause, Reason};
use crate::settings::{Secret, Smtp, SmtpSecurity};

/// The mail is sent by then, so the answer to QUIT is only a courtesy.
const QUIT_WITHIN: Duration = Duration::from_millis(200);

pub struct MailServer {
    host: String,
    port: u16,
    security: SmtpSecurity,
    credentials: Option<Credentials>,
    verified: Option<TlsParameters>,
    /// Those of `ca_file`. A server may show one of them itself.
    given: Vec<CertificateDer<'static>>,
}

fn not_sent(error: impl std::fmt::Display) -> Verdict {
    Verdict::later(Cause::MailNotSent.because(Reason::of_program(error))).blaming(Blame::Receiver)
}

impl MailServer {
    pub fn new(smtp: &Smtp) -> Result<Self, String> {
        let given = smtp.ca_file.as_deref().map(tls::certificates).transpose()?.unwrap_or_default();
        let mut parameters = TlsParameters::builder(smtp.host.clone());
        for certificate in &given {
            let certificate =
                Certificate::from_der(certificate.to_vec()).map_err(|error| error.to_string())?;
            parameters =
                parameters.certificate_store(CertificateStore::None).add_root_certificate(certificate);
        }
        let verified = (smtp.security != SmtpSecurity::None).then(|| parameters.build_rustls());
        let login = |(user, file): &(String, _)| {
            Secret::read(std::path::PathBuf::as_path(file))
                .map(|password| Credentials::new(user.clone(), password))
        };
        Ok(Self {
            host: smtp.host.clone(),
            port: smtp.port,
            security: smtp.security,
            credentials: smtp.login.as_ref().map(login).transpose()?,
            verified: verified.transpose().map_err(|error| error.to_string())?,
            given,
        })
    }

    pub async fn send(&self, message: &Message, timeout: Duration) -> Verdict {
        let deadline = Instant::now() + timeout;
        let (mut connection, refused) = match timeout_at(deadline, self.get_ready_for(message)).await {
            Ok(Ok(ready)) => ready,
            Ok(Err(verdict)) => return verdict,
            Err(_) => {
                return not_sent(format_args!("no answer within {}", humantime::format_duration(timeout)));
            }
        };
        let verdict = match timeout_at(deadline, connection.message(&message.formatted())).await {
            Ok(Ok(_)) if refused.is_empty() => Verdict::DONE,
            Ok(Ok(_)) => {
                let remark = format!("sent, but not to {}", refused.join(", or to "));
                Verdict::new(StepResult::Done(None), Reason::technical(remark))
            }
            Ok(Err(error)) if error.is_permanent() => {
                Verdict::new(StepResult::Fail, Cause::MailRefused.because(Reason::of_program(error)))
            }
            Ok(Err(error)) if error.is_transient() => {
                Verdict::later(Cause::MailNotSent.because(Reason::of_program(error)))
            }
            Ok(Err(error)) => {
                let doubt = format!("the mail server did not say whether it took the mail: {error}");
                return Verdict::unknown(Reason::technical(doubt));
            }
            Err(_) => return Verdict::timed_out(timeout),
        };
        let _ = tokio::time::timeout(QUIT_WITHIN, connection.quit()).await;
        verdict
    }

    /// All up to the message itself, none of which depends on the order. Returns the recipients that were refused for good.
    async fn get_ready_for(&self, message: &Message) -> Result<(AsyncSmtpConnection, Vec<String>), Verdict> {
        let mut connection = self.connect().await.map_err(not_sent)?;
        if let Some(credentials) = &self.credentials {
            connection.auth(DEFAULT_MECHANISMS, credentials).await.map_err(not_sent)?;
        }
        let envelope = message.envelope();
        let is_ascii =
            envelope.to().iter().chain(envelope.from()).all(|address| address.to_string().is_ascii());
        if !is_ascii && !connection.server_info().supports_feature(Extension::SmtpUtfEight) {
            return Err(not_sent(
                "an address has letters outside ASCII before its @, which this server does not take",
            ));
        }
        let options = (!is_ascii).then_some(MailParameter::SmtpUtfEight).into_iter().collect();
        connection.command(Mail::new(envelope.from().cloned(), options)).await.map_err(not_sent)?;
        let mut refused = Vec::new();
        for recipient in envelope.to() {
            match connection.command(Rcpt::new(recipient.clone(), Vec::new())).await {
                Ok(_) => {}
                Err(error) if error.is_permanent() => refused.push(format!("{recipient}: {error}")),
                Err(error) => return Err(not_sent(format_args!("{recipient}: {error}"))),
            }
        }
        if refused.len() == envelope.to().len() {
            return Err(not_sent(format_args!("no recipient was taken: {}", refused.join("; "))));
        }
        connection.command(Data).await.map_err(not_sent)?;
        Ok((connection, refused))
    }

    async fn connect(&self) -> Result<AsyncSmtpConnection, Error> {
        let refusal = match self.connect_with(self.verified.clone()).await {
            Err(error) if !self.given.is_empty() && error.to_string().contains("certificate") => error,
            connected => return connected,
        };
        // A self-signed certificate has no chain. The handshake still proves that the server has its key,
        // and nothing but EHLO is said before the certificate is compared.
        let unverified = TlsParameters::builder(self.host.clone())
            .dangerous_accept_invalid_certs(true)
            .dangerous_accept_invalid_hostnames(true);
        let connection = self.connect_with(Some(unverified.build_rustls()?)).await?;
        let shown = connection.peer_certificate()?;
        if self.given.iter().any(|given| **given == *shown) { Ok(connection) } else { Err(refusal) }
    }

    async fn connect_with(&self, tls: Option<TlsParameters>) -> Result<AsyncSmtpConnection, Error> {
        let name = ClientId::default();
        let from_the_start = tls.clone().filter(|_| self.security == SmtpSecurity::Tls);
        let mut connection = AsyncSmtpConnection::connect_tokio1(
            (self.host.as_str(), self.port),
            None,
            &name,
            from_the_start,
            None,
        )
        .await?;
        if let Some(tls) = tls.filter(|_| self.security == SmtpSecurity::Starttls) {
            connection.starttls(tls, &name).await?;
        }
        Ok(connection)
    }
}
