//! From a URL to how to connect. TLS follows libpq's `sslmode`, which the driver knows only in part.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_postgres::Config;
use tokio_postgres::config::SslMode;
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::base::tls;
use crate::settings::{Database, Secret};

pub struct Address {
    pub config: Config,
    pub tls: MakeRustlsConnect,
}

impl Address {
    pub fn new(database: &Database, base_dir: &Path) -> Result<Self, String> {
        let url = database.url.reveal();
        let (start, query) = url.split_once('?').unwrap_or((url, ""));
        let (mut mode, mut root, mut others) = ("prefer", None::<PathBuf>, Vec::new());
        for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
            match parameter.split_once('=') {
                Some(("sslmode", value)) => mode = value,
                Some(("sslrootcert", "system")) => {}
                Some(("sslrootcert", path)) => {
                    root = Some(base_dir.join(&*percent_decode_str(path).decode_utf8_lossy()))
                }
                _ => others.push(parameter),
            }
        }
        // The driver's own complaint may quote a piece of the password.
        let unreadable =
            |_| "the URL cannot be read; write it as postgres://USER@HOST:PORT/DATABASE?sslmode=verify-full";
        let mut config: Config = format!("{start}?{}", others.join("&")).parse().map_err(unreadable)?;
        config.ssl_mode(match mode {
            "disable" => SslMode::Disable,
            "allow" | "prefer" => SslMode::Prefer,
            "require" | "verify-ca" | "verify-full" => SslMode::Require,
            _ => return Err("`sslmode` is disable, prefer, require, verify-ca or verify-full".into()),
        });
        if config.get_hosts().is_empty() && config.get_hostaddrs().is_empty() {
            config.host_path("/var/run/postgresql");
        }
        if let Some(path) = &database.password_file {
            config.password(Secret::read(path)?);
        }
        let connect_within = config.get_connect_timeout().copied().unwrap_or(Duration::from_secs(5));
        config
            .connect_timeout(connect_within)
            .keepalives_idle(Duration::from_secs(30))
            .application_name("orderdrop");

        let checks_chain = mode.starts_with("verify") || (mode == "require" && root.is_some());
        let (builder, roots) =
            (tls::builder(), checks_chain.then(|| tls::roots(root.as_deref())).transpose()?);
        let algorithms = builder.crypto_provider().signature_verification_algorithms;
        let tls = match roots {
            Some(roots) if mode == "verify-full" => builder.with_root_certificates(roots),
            roots => {
                builder.dangerous().with_custom_certificate_verifier(Arc::new(AnyName { roots, algorithms }))
            }
        };
        Ok(Self { config, tls: MakeRustlsConnect::new(tls.with_no_client_auth()) })
    }
}

/// The modes below `verify-full`: the name is not checked, and the chain only if there are roots.
#[derive(Debug)]
struct AnyName {
    roots: Option<RootCertStore>,
    algorithms: WebPkiSupportedAlgorithms,
}

type Verified<T> = Result<T, rustls::Error>;

impl ServerCertVerifier for AnyName {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        chain: &[CertificateDer],
        _: &ServerName,
        _: &[u8],
        now: UnixTime,
    ) -> Verified<ServerCertVerified> {
        if let Some(roots) = &self.roots {
            let own = ParsedCertificate::try_from(own)?;
            rustls::client::verify_server_cert_signed_by_trust_anchor(
                &own,
                roots,
                chain,
                now,
                self.algorithms.all,
            )?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Verified<HandshakeSignatureValid> {
        verify_tls12_signature(message, own, signed, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Verified<HandshakeSignatureValid> {
        verify_tls13_signature(message, own, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
