//! The page's sessions.
//!
//! A session is its expiry and its user, signed with a token of the daemon's and that user's password
//! hash. So it needs no storage, holds on every daemon that has the token, and ends as soon as the
//! token is changed or the user removed.

use std::time::Duration;

use axum::http::{HeaderMap, header};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::base::calendar::Timestamp;
use crate::base::text::hex;
use crate::store::users::User;

const COOKIE: &str = "orderdrop_session";
const LASTS: Duration = Duration::from_secs(12 * 3600);

/// What a cookie says, before its signature is checked.
pub struct Claimed<'c> {
    pub cookie: &'c str,
    pub expires: i64,
    pub user: Option<String>,
}

pub fn start(token: &str, user: Option<&User>) -> String {
    signed(token, Timestamp::now().plus(LASTS).0, user)
}

pub fn signed(token: &str, expires: i64, user: Option<&User>) -> String {
    let mut signer =
        Hmac::<Sha256>::new_from_slice(token.as_bytes()).expect("HMAC takes a key of any length");
    signer.update(format!("session until {expires}").as_bytes());
    let mut name = String::new();
    if let Some(user) = user {
        signer.update(
            format!(" of {} {}", user.name, user.password_hash.as_deref().unwrap_or_default()).as_bytes(),
        );
        name = format!(".{}", URL_SAFE_NO_PAD.encode(&user.name));
    }
    format!("{expires}.{}{name}", hex(&signer.finalize().into_bytes()))
}

/// The request's first few sessions that have not run out.
pub fn claimed(headers: &HeaderMap) -> Vec<Claimed<'_>> {
    let read = |cookie| {
        let mut parts = str::split(cookie, '.');
        let expires = parts.next()?.parse().ok().filter(|expires| Timestamp::now().0 < *expires)?;
        let user = parts.nth(1).and_then(|name| String::from_utf8(URL_SAFE_NO_PAD.decode(name).ok()?).ok());
        Some(Claimed { cookie, expires, user })
    };
    cookies(headers, COOKIE).filter_map(read).take(3).collect()
}

pub fn cookies<'h>(headers: &'h HeaderMap, name: &'static str) -> impl Iterator<Item = &'h str> {
    // Another program's cookie on the same host may hold any bytes.
    let all =
        headers.get_all(header::COOKIE).iter().flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    all.filter_map(move |cookie| {
        std::str::from_utf8(cookie).ok()?.trim().strip_prefix(name)?.strip_prefix('=')
    })
}

/// The header that starts a session, or with `None` ends it.
pub fn cookie(session: Option<&str>, request: &HeaderMap) -> (header::HeaderName, String) {
    let is_secure = request.get("x-forwarded-proto").is_some_and(|scheme| scheme == "https");
    let (value, seconds) = session.map_or(("", 0), |session| (session, LASTS.as_secs()));
    let cookie = format!("{COOKIE}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Strict");
    (header::SET_COOKIE, cookie + if is_secure { "; Secure" } else { "" })
}
