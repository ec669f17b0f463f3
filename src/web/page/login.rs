//! Logging in and out, and choosing a language.

use std::time::Instant;

use askama::Template;
use axum::Extension;
use axum::body::Body;
use axum::extract::Query;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use serde::Deserialize;

use super::language;
use super::render::{MAX_FORM_BYTES, link, render};
use super::ui::Ui;
use crate::base::language::{english, with_tag};
use crate::base::text::quoted;
use crate::desk;
use crate::desk::users;
use crate::web::auth::{Peer, refuse_other_sites, session};
use crate::web::{App, Problem, body};

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "login.html")]
struct LoginPage {
    ui: Ui,
    complaint: Option<String>,
    /// What was typed as the name.
    name: String,
    /// Where to go on to.
    next: String,
    /// Where there are none, only the token is asked for.
    has_users: bool,
}

async fn page(app: &App, mut ui: Ui, complaint: Option<String>, name: String, next: String) -> Html<String> {
    let has_users = app.read(|store, _| Ok(desk::users::are_there_any(store)?)).await.unwrap_or(false);
    ui.here = link("/login", &[("next", &next)]);
    render(&LoginPage { ui, complaint, name, next, has_users })
}

/// For a page that was asked for without a login.
pub async fn form(app: &App, ui: Ui) -> Html<String> {
    let next = ui.here.clone();
    page(app, ui, None, String::new(), next).await
}

/// Only to a path of this site: browsers take //host and /\host for other sites.
fn go_on(next: &str) -> Redirect {
    let is_own = next.starts_with('/')
        && !next.starts_with("//")
        && next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    Redirect::to(if is_own { next } else { "/" })
}

fn enter(session: &str, request: &HeaderMap, next: &str) -> Response {
    ([session::cookie(Some(session), request)], go_on(next)).into_response()
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Link {
    once: Option<String>,
    next: String,
}

pub async fn by_link(
    app: App,
    ui: Ui,
    headers: HeaderMap,
    Query(Link { once, next }): Query<Link>,
) -> Response {
    let Some(code) = once else { return page(&app, ui, None, String::new(), next).await.into_response() };
    match app.keys.session_for_link(&code) {
        Some(session) => enter(&session, &headers, "/"),
        None => {
            let complaint = Some(ui.say("login-stale-link"));
            (StatusCode::UNAUTHORIZED, page(&app, ui, complaint, String::new(), next).await).into_response()
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Login {
    name: String,
    password: String,
    token: Option<String>,
    next: String,
}

pub async fn by_form(
    app: App,
    ui: Ui,
    Extension(peer): Extension<Peer>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Problem> {
    refuse_other_sites(&headers)?;
    let Login { name, password, token, next } = body::form(body, MAX_FORM_BYTES).await?;
    let client = peer.client(&app.settings(), &headers);
    // A password is guessed at from anywhere, so its tries count by the name. The token has none.
    let guessed_at =
        if token.is_some() { format!("token from {client}") } else { name.trim().to_lowercase() };
    if !app.logins.take_try(&guessed_at, Instant::now()) {
        let complaint = Some(ui.say("login-too-often"));
        return Ok(
            (StatusCode::TOO_MANY_REQUESTS, page(&app, ui, complaint, name, next).await).into_response()
        );
    }
    let session = match &token {
        Some(token) => app.keys.session_for_token(token.trim()),
        None => session_for_password(&app, name.clone(), password).await?,
    };
    if let Some(session) = session {
        app.logins.give_back(&guessed_at);
        return Ok(enter(&session, &headers, &next));
    }
    let (who, complaint) = match token {
        Some(_) => ("with a token".into(), ui.say("login-wrong-token")),
        None => (format!("as {}", quoted(&name)), ui.say("login-wrong-password")),
    };
    tracing::warn!(%client, "a login {who} from {client} has failed");
    Ok((StatusCode::UNAUTHORIZED, page(&app, ui, Some(complaint), name, next).await).into_response())
}

async fn session_for_password(app: &App, name: String, password: String) -> Result<Option<String>, Problem> {
    let user = app.read(move |store, _| Ok(users::named(store, &name)?)).await?;
    // The turn goes with the work, which runs on even if the client has gone.
    let turn = app.password_checks.clone().acquire_owned().await;
    let checked = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        users::has_password(user.as_ref(), &password).then_some(user).flatten()
    });
    Ok(checked.await.ok().flatten().map(|user| app.keys.session_for_user(&user)))
}

pub async fn logout(headers: HeaderMap) -> impl IntoResponse {
    ([session::cookie(None, &headers)], Redirect::to("/login"))
}

#[derive(Deserialize)]
pub struct Choice {
    to: String,
    #[serde(default)]
    next: String,
}

pub async fn choose_language(Query(Choice { to, next }): Query<Choice>) -> impl IntoResponse {
    const A_YEAR: u32 = 365 * 86_400;
    let tag = with_tag(&to).unwrap_or_else(english).tag;
    let cookie = format!("{}={tag}; Path=/; Max-Age={A_YEAR}; HttpOnly; SameSite=Lax", language::COOKIE);
    ([(header::SET_COOKIE, cookie)], go_on(&next))
}
