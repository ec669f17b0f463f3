//! Who may ask: tokens, the page's sessions, and the refusal of posts from other sites.
//!
//! A session is its expiry, signed with the token that opened it. So it needs no storage, holds
//! on every daemon that has the token, and ends when the token is changed.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use axum::http::{HeaderMap, StatusCode, header};
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::Problem;
use crate::base::calendar::Timestamp;
use crate::base::disk::{AtomicFile, DiskError};
use crate::base::random;
use crate::base::sync::lock;
use crate::base::text::hex;
use crate::settings::{Secret, Settings};

const COOKIE: &str = "orderdrop_session";
const SESSION: Duration = Duration::from_secs(12 * 3600);
const LINK_LASTS: Duration = Duration::from_secs(15 * 60);
const SHORTEST_TOKEN: usize = 16;

#[derive(Clone, Copy)]
pub struct Caller {
    pub can_write: bool,
    /// For the history.
    pub actor: &'static str,
}

#[derive(Debug, thiserror::Error)]
pub enum KeysError {
    #[error("http: {0}")]
    Settings(String),
    #[error(transparent)]
    Disk(#[from] DiskError),
}

pub struct Keys {
    pub token_file: PathBuf,
    /// The full token, and then the read-only one if there is one.
    tokens: Vec<String>,
    /// The code of the link that logs in once, and when it expires.
    link: Mutex<Option<(String, Timestamp)>>,
}

/// In constant time, also as to length.
fn is_same(one: &str, other: &str) -> bool {
    Sha256::digest(one)[..].ct_eq(&Sha256::digest(other)[..]).into()
}

fn read_token(path: &Path) -> Result<String, KeysError> {
    let token = Secret::read(path).map_err(KeysError::Settings)?;
    if token.len() < SHORTEST_TOKEN || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        let advice = format!(
            "must be {SHORTEST_TOKEN} or more ASCII characters without spaces; try `openssl rand -hex 32`"
        );
        return Err(KeysError::Settings(format!("the token in {} {advice}", path.display())));
    }
    Ok(token)
}

impl Keys {
    /// Checks the token files that the settings name.
    pub fn vet(settings: &Settings) -> Result<(), KeysError> {
        settings
            .http
            .token_file
            .iter()
            .chain(&settings.http.read_only_token_file)
            .try_for_each(|path| read_token(path).map(drop))
    }

    /// Makes a token in the data folder if none is named and none is there.
    pub fn load(settings: &Settings) -> Result<Self, KeysError> {
        let token_file = settings.http.token_file.clone().unwrap_or(settings.data_dir.join("token"));
        if settings.http.token_file.is_none() && !token_file.exists() {
            match AtomicFile::holding(
                &token_file,
                0o600,
                format!("{}{}\n", random::token(), random::token()).as_bytes(),
            )?
            .keep_new()
            {
                Err(error) if error.cause.kind() == ErrorKind::AlreadyExists => {}
                made => made?,
            }
        }
        let tokens =
            [&token_file].into_iter().chain(&settings.http.read_only_token_file).map(|path| read_token(path));
        let tokens: Vec<_> = tokens.collect::<Result<_, _>>()?;
        if matches!(&tokens[..], [full, read_only] if full == read_only) {
            return Err(KeysError::Settings("the read-only token must differ from the other".into()));
        }
        Ok(Self { token_file, tokens, link: Mutex::default() })
    }

    /// The path of a link that logs in once, for a short time. The token itself is never shown.
    pub fn make_link(&self) -> String {
        let code = random::token();
        *lock(&self.link) = Some((code.clone(), Timestamp::now().plus(LINK_LASTS)));
        format!("/login?once={code}")
    }

    pub(super) fn session_for_link(&self, code: &str) -> Option<String> {
        let used =
            lock(&self.link).take_if(|(made, expires)| is_same(made, code) && Timestamp::now() < *expires);
        used.and_then(|_| self.session_for_token(&self.tokens[0]))
    }

    pub(super) fn session_for_token(&self, given: &str) -> Option<String> {
        self.tokens
            .iter()
            .find(|token| is_same(token, given))
            .map(|token| sign(token, Timestamp::now().plus(SESSION).0))
    }

    pub(super) fn caller(&self, headers: &HeaderMap) -> Option<Caller> {
        let with = |actor, is_proof: &dyn Fn(&str) -> bool| {
            self.tokens
                .iter()
                .position(|token| is_proof(token))
                .map(|index| Caller { can_write: index == 0, actor })
        };
        let authorization =
            headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        if let Some((_, given)) = authorization.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
            return with("api", &|token| is_same(token, given.trim()));
        }
        let cookies = headers
            .get_all(header::COOKIE)
            .iter()
            // Another program's cookie on the same host may hold any bytes.
            .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
            .filter_map(|cookie| std::str::from_utf8(cookie).ok());
        let mut sessions = cookies.filter_map(|cookie| cookie.trim().strip_prefix(COOKIE)?.strip_prefix('='));
        sessions.find_map(|session| {
            let expires =
                session.split_once('.')?.0.parse().ok().filter(|expires| Timestamp::now().0 < *expires)?;
            with("page", &|token| is_same(&sign(token, expires), session))
        })
    }
}

fn sign(token: &str, expires: i64) -> String {
    let mut signer =
        Hmac::<Sha256>::new_from_slice(token.as_bytes()).expect("HMAC takes a key of any length");
    signer.update(format!("session until {expires}").as_bytes());
    format!("{expires}.{}", hex(&signer.finalize().into_bytes()))
}

/// The header that starts a session, or with `None` ends it.
pub(super) fn cookie(session: Option<&str>, request: &HeaderMap) -> (header::HeaderName, String) {
    let is_secure = request.get("x-forwarded-proto").is_some_and(|scheme| scheme == "https");
    let (value, seconds) = session.map_or(("", 0), |session| (session, SESSION.as_secs()));
    let cookie = format!("{COOKIE}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Strict");
    (header::SET_COOKIE, cookie + if is_secure { "; Secure" } else { "" })
}

/// SameSite does not tell ports or subdomains apart, but these headers do, and no page can forge them.
pub(super) fn refuse_other_sites(headers: &HeaderMap) -> Result<(), Problem> {
    let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let is_own = match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => origin.split_once("://").is_some_and(|(_, host)| Some(host) == text("host")),
        (None, None) => true,
    };
    if is_own {
        Ok(())
    } else {
        Err(Problem::new(StatusCode::FORBIDDEN, "this was posted from another site"))
    }
}
