//! From a URL to how to connect. TLS follows libpq's `sslmode`, which the driver knows only in part.

use std::path::{Path, PathBuf};
use std::time::Duration;

use percent_encoding::percent_decode_str;
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;
use tokio_postgres::Config;
use tokio_postgres::config::{Host, SslMode, TargetSessionAttrs};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::base::text::quoted;
use crate::base::tls::{self, Check};
use crate::settings::{Database, Secret};

/// The keys of a URL that the driver reads.
const DRIVERS_KEYS: &str = "user password dbname options application_name sslnegotiation host hostaddr port \
    connect_timeout tcp_user_timeout keepalives keepalives_idle keepalives_interval keepalives_retries \
    target_session_attrs channel_binding load_balance_hosts";

pub struct Address {
    /// One for each host, to be tried in turn.
    pub hosts: Vec<Config>,
    pub tls: MakeRustlsConnect,
    /// For each host, up to its first answer.
    pub connect_within: Duration,
}

/// As libpq has it: from the URL, or else from the environment.
#[derive(Default)]
struct Security {
    mode: Option<String>,
    root: Option<String>,
    certificate: Option<String>,
    key: Option<String>,
}

impl Address {
    pub fn new(database: &Database, base_dir: &Path) -> Result<Self, String> {
        let url = database.url.reveal();
        let (start, query) = url.split_once('?').unwrap_or((url, ""));
        let mut security = Security::from_environment();
        let mut others = Vec::new();
        for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
            let (key, value) = parameter.split_once('=').unwrap_or((parameter, ""));
            let value = Some(percent_decode_str(value).decode_utf8_lossy().into_owned());
            match key {
                "sslmode" => security.mode = value,
                "sslrootcert" => security.root = value,
                "sslcert" => security.certificate = value,
                "sslkey" => security.key = value,
                // With an @ still to come, this is a piece of a password.
                _ if query.contains('@') || DRIVERS_KEYS.split(' ').any(|known| known == key) => {
                    others.push(parameter)
                }
                _ => {
                    return Err(format!(
                        "the URL has the key {}, which is not supported; leave it out",
                        quoted(key)
                    ));
                }
            }
        }
        // The driver's own complaint may quote a piece of the password.
        let unreadable =
            |_| "the URL cannot be read; write it as postgres://USER@HOST:PORT/DATABASE?sslmode=verify-full";
        let mut config: Config = format!("{start}?{}", others.join("&")).parse().map_err(unreadable)?;
        let (mode, check) = security.mode_and_check()?;
        config.ssl_mode(mode);
        if config.get_hosts().is_empty() && config.get_hostaddrs().is_empty() {
            config.host_path("/var/run/postgresql");
        }
        if let Some(path) = &database.password_file {
            config.password(Secret::read(path)?);
        }
        let host_count = config.get_hosts().len().max(config.get_hostaddrs().len());
        if host_count > 1 && config.get_target_session_attrs() == TargetSessionAttrs::Any {
            config.target_session_attrs(TargetSessionAttrs::ReadWrite);
        }
        Ok(Self {
            hosts: (0..host_count).map(|index| for_one_host(&config, index)).collect(),
            tls: security.connector(check, base_dir)?,
            connect_within: config.get_connect_timeout().copied().unwrap_or(Duration::from_secs(5)),
        })
    }
}

impl Security {
    fn from_environment() -> Self {
        let read = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        Self {
            mode: read("PGSSLMODE"),
            root: read("PGSSLROOTCERT"),
            certificate: read("PGSSLCERT"),
            key: read("PGSSLKEY"),
        }
    }

    fn mode_and_check(&self) -> Result<(SslMode, Check), String> {
        let root = self.root.as_deref();
        let usual = if root == Some("system") { "verify-full" } else { "prefer" };
        Ok(match (self.mode.as_deref().unwrap_or(usual), root) {
            ("verify-full", _) => (SslMode::Require, Check::ChainAndName),
            ("verify-ca", None)
            | ("disable" | "allow" | "prefer" | "require" | "verify-ca", Some("system")) => {
                return Err(
                    "anyone can get a certificate from the system's roots, so with them `sslmode` must be \
                            verify-full; or name your own root in `sslrootcert`"
                        .into(),
                );
            }
            ("verify-ca" | "require", Some(_)) => (SslMode::Require, Check::Chain),
            ("require", None) => (SslMode::Require, Check::Nothing),
            ("allow" | "prefer", _) => (SslMode::Prefer, Check::Nothing),
            ("disable", _) => (SslMode::Disable, Check::Nothing),
            _ => return Err("`sslmode` is disable, prefer, require, verify-ca or verify-full".into()),
        })
    }

    fn connector(&self, check: Check, base_dir: &Path) -> Result<MakeRustlsConnect, String> {
        let file = |written: &Option<String>| -> Option<PathBuf> {
            written.as_ref().map(|path| base_dir.join(path))
        };
        let root = file(&self.root).filter(|_| self.root.as_deref() != Some("system"));
        let builder = tls::client(check, root.as_deref())?;
        let config = match (file(&self.certificate), file(&self.key)) {
            (None, None) => builder.with_no_client_auth(),
            (Some(certificate), Some(key)) => {
                let private = PrivateKeyDer::from_pem_file(&key).map_err(|error| {
                    format!("cannot read a key without a passphrase from {}: {error}", key.display())
                })?;
                tls::with_client_certificate(builder, tls::certificates(&certificate)?, private)?
            }
            _ => return Err("`sslcert` and `sslkey` go together".into()),
        };
        Ok(MakeRustlsConnect::new(config))
    }
}

/// The driver would try the hosts itself, but wait for ever for one that takes the connection and says nothing.
fn for_one_host(all: &Config, index: usize) -> Config {
    let mut one = Config::new();
    one.ssl_mode(all.get_ssl_mode())
        .ssl_negotiation(all.get_ssl_negotiation())
        .channel_binding(all.get_channel_binding())
        .target_session_attrs(all.get_target_session_attrs())
        .keepalives(all.get_keepalives())
        .keepalives_idle(Duration::from_secs(30))
        .application_name("orderdrop");
    match all.get_hosts().get(index) {
        Some(Host::Tcp(name)) => one.host(name),
        // A local socket has no TLS.
        Some(Host::Unix(path)) => one.host_path(path).ssl_mode(SslMode::Disable),
        None => &mut one,
    };
    if let Some(&address) = all.get_hostaddrs().get(index) {
        one.hostaddr(address);
    }
    if let Some(&port) = all.get_ports().get(index).or(all.get_ports().first()) {
        one.port(port);
    }
    if let Some(user) = all.get_user() {
        one.user(user);
    }
    if let Some(password) = all.get_password() {
        one.password(password);
    }
    if let Some(name) = all.get_dbname() {
        one.dbname(name);
    }
    if let Some(options) = all.get_options() {
        one.options(options);
    }
    if let Some(&timeout) = all.get_tcp_user_timeout() {
        one.tcp_user_timeout(timeout);
    }
    if let Some(interval) = all.get_keepalives_interval() {
        one.keepalives_interval(interval);
    }
    if let Some(retries) = all.get_keepalives_retries() {
        one.keepalives_retries(retries);
    }
    one
}
