//! One TLS set-up for every connection that orderdrop makes.

use std::path::Path;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WantsClientCert, verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{
    WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature,
    verify_tls13_signature_with_raw_key,
};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::{
    ClientConfig, ConfigBuilder, DigitallySignedStruct, RootCertStore, SignatureScheme, WantsVerifier,
};
use x509_cert::der::{Decode, Encode};

// ring lacks post-quantum key exchange; the provider that has it needs far more to build.
#[allow(deprecated)]
fn builder() -> ConfigBuilder<ClientConfig, WantsVerifier> {
    ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .with_safe_default_protocol_versions()
        .expect("ring supports the default versions")
}

pub fn certificates(ca_file: &Path) -> Result<Vec<CertificateDer<'static>>, String> {
    let read = CertificateDer::pem_file_iter(ca_file).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    match read {
        Ok(certificates) if certificates.is_empty() => {
            Err(format!("{} holds no PEM certificate", ca_file.display()))
        }
        read => read.map_err(|error| format!("cannot read certificates from {}: {error}", ca_file.display())),
    }
}

/// How much of a server's certificate is checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check {
    Nothing,
    Chain,
    ChainAndName,
}

/// Trusts the certificates in `ca_file` alone, or else the system's. A server that shows one of the
/// given certificates itself, as a self-signed one does, is trusted whatever that says.
pub fn client(
    check: Check,
    ca_file: Option<&Path>,
) -> Result<ConfigBuilder<ClientConfig, WantsClientCert>, String> {
    let given = ca_file.filter(|_| check != Check::Nothing).map(certificates).transpose()?;
    let mut roots = RootCertStore::empty();
    if check != Check::Nothing {
        roots.add_parsable_certificates(
            given.clone().unwrap_or_else(|| rustls_native_certs::load_native_certs().certs),
        );
    }
    let algorithms = builder().crypto_provider().signature_verification_algorithms;
    let verifier = Verifier { check, roots, given: given.unwrap_or_default(), algorithms };
    Ok(builder().dangerous().with_custom_certificate_verifier(Arc::new(verifier)))
}

/// The certificate is not read here, so that one of X.509 version 1 serves too.
pub fn with_client_certificate(
    builder: ConfigBuilder<ClientConfig, WantsClientCert>,
    chain: Vec<CertificateDer<'static>>,
    key: PrivateKeyDer<'static>,
) -> Result<ClientConfig, String> {
    let key = builder
        .crypto_provider()
        .key_provider
        .load_private_key(key)
        .map_err(|error| format!("the client's key cannot be used: {error}"))?;
    Ok(builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(CertifiedKey::new(chain, key)))))
}

#[derive(Debug)]
struct Verifier {
    check: Check,
    roots: RootCertStore,
    given: Vec<CertificateDer<'static>>,
    algorithms: WebPkiSupportedAlgorithms,
}

type Verified<T> = Result<T, rustls::Error>;

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        chain: &[CertificateDer],
        name: &ServerName,
        _: &[u8],
        now: UnixTime,
    ) -> Verified<ServerCertVerified> {
        if self.check != Check::Nothing && !self.given.contains(own) {
            let own = ParsedCertificate::try_from(own)?;
            verify_server_cert_signed_by_trust_anchor(&own, &self.roots, chain, now, self.algorithms.all)?;
            if self.check == Check::ChainAndName {
                verify_server_name(&own, name)?;
            }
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

    /// By the certificate's key alone, because rustls cannot read one of X.509 version 1.
    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Verified<HandshakeSignatureValid> {
        if ParsedCertificate::try_from(own).is_ok() {
            return verify_tls13_signature(message, own, signed, &self.algorithms);
        }
        let key = x509_cert::Certificate::from_der(own)
            .and_then(|own| own.tbs_certificate.subject_public_key_info.to_der());
        let key = key.map_err(|_| rustls::CertificateError::BadEncoding)?;
        verify_tls13_signature_with_raw_key(message, &key.into(), signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
