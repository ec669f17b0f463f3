//! Telling who a request is from.

use std::net::{IpAddr, SocketAddr};

use axum::http::{HeaderMap, StatusCode, header};

use super::keys::{Keys, is_same};
use super::session::{self, Claimed};
use crate::base::text::quoted;
use crate::desk::users;
use crate::settings::Settings;
use crate::store::Pool;
use crate::store::users::{User, UserRole};
use crate::web::problem::Problem;

#[derive(Clone)]
pub struct Caller {
    pub can_write: bool,
    /// For the history: a user's name, or else `api` or `page`.
    pub actor: String,
    pub is_named: bool,
}

impl From<User> for Caller {
    fn from(user: User) -> Self {
        Self { can_write: user.role == UserRole::Clerk, actor: user.name, is_named: true }
    }
}

/// The other end of the connection.
#[derive(Clone, Copy)]
pub struct Peer(pub IpAddr);

impl Peer {
    fn is_trusted_proxy(self, settings: &Settings) -> bool {
        settings.http.trusted_proxies.iter().any(|network| network.0.contains(&self.0))
    }

    /// Each trusted proxy vouches for the address that it has added. What stands before that is the client's own word.
    pub fn client(self, settings: &Settings, headers: &HeaderMap) -> IpAddr {
        let lists = headers.get_all("x-forwarded-for").iter().rev();
        let mut added = lists.flat_map(|list| list.to_str().unwrap_or_default().rsplit(',')).map(address_in);
        let mut client = self;
        while client.is_trusted_proxy(settings) {
            let Some(address) = added.next().flatten() else { break };
            client = Self(address.to_canonical());
        }
        client.0
    }
}

/// Some proxies add the port.
fn address_in(entry: &str) -> Option<IpAddr> {
    let entry = entry.trim();
    entry
        .parse::<SocketAddr>()
        .map(|socket| socket.ip())
        .or_else(|_| entry.trim_matches(['[', ']']).parse())
        .ok()
}

/// A token counts first, then a proxy's word, then a session. Users are looked up each time, so that
/// removing one takes effect at once.
pub async fn identify(
    keys: &Keys,
    pool: &Pool,
    settings: &Settings,
    peer: Peer,
    headers: &HeaderMap,
) -> Result<Option<Caller>, Problem> {
    let unnamed = |actor: &str, can_write| Caller { can_write, actor: actor.into(), is_named: false };
    let by_proxy = named_by_proxy(settings, peer, headers);
    let authorization =
        headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    if let Some((_, given)) = authorization.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
        let given = given.trim().to_owned();
        if let Some(can_write) = keys.can_write_with(|token| is_same(token, &given)) {
            return Ok(Some(unnamed("api", can_write)));
        } else if users::could_be_token(&given) {
            return Ok(pool.run(move |store| users::with_token(store, &given)).await?.map(Caller::from));
        } else if by_proxy.is_none() {
            return Ok(None);
        }
        // It is the proxy's own token, which some pass on beside the name.
    }
    if let Some(name) = by_proxy {
        let unknown = format!("{} is no user here; ask whoever runs orderdrop to add you", quoted(&name));
        let user = pool.run(move |store| users::named(store, &name)).await?;
        return Ok(Some(user.ok_or(Problem::new(StatusCode::FORBIDDEN, unknown))?.into()));
    }
    for Claimed { cookie, expires, user } in session::claimed(headers) {
        let user = match user {
            Some(name) => pool.run(move |store| users::named(store, &name)).await?,
            None => None,
        };
        if let Some(can_write) =
            keys.can_write_with(|token| is_same(&session::signed(token, expires, user.as_ref()), cookie))
        {
            return Ok(match user {
                Some(user) => can_write.then(|| user.into()),
                None => Some(unnamed("page", can_write)),
            });
        }
    }
    Ok(None)
}

/// Of several such headers one may be the client's own, so none counts then.
fn named_by_proxy(settings: &Settings, peer: Peer, headers: &HeaderMap) -> Option<String> {
    let name = settings.http.user_header.as_ref().filter(|_| peer.is_trusted_proxy(settings))?;
    let [value] = headers.get_all(name).iter().collect::<Vec<_>>()[..] else { return None };
    Some(String::from_utf8_lossy(value.as_bytes()).into_owned()).filter(|name| !name.is_empty())
}

/// SameSite does not tell ports or subdomains apart, but these headers do, and no page can forge them.
pub fn refuse_other_sites(headers: &HeaderMap) -> Result<(), Problem> {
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
