//! Logging in and out.

use askama::Template;
use axum::body::Body;
use axum::extract::Query;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Html, IntoResponse, Redirect, Response};
use serde::Deserialize;

use super::render::{MAX_FORM_BYTES, render};
use crate::web::{App, Problem, auth, body};

const WRONG_TOKEN: &str = "That is not the token.";
const STALE_LINK: &str = "That link was used already, or is too old.";

#[derive(Template)]
#[template(config = "src/web/askama.toml", path = "login.html")]
struct LoginPage<'a> {
    complaint: Option<&'a str>,
    next: String,
}

pub fn form(problem: &Problem, wanted: Option<String>) -> Html<String> {
    let complaint = [WRONG_TOKEN, STALE_LINK].into_iter().find(|complaint| *complaint == problem.detail);
    render(&LoginPage {
        complaint,
        next: wanted.filter(|wanted| !wanted.starts_with("/login")).unwrap_or_default(),
    })
}

fn enter(session: &str, request: &HeaderMap, next: &str) -> Response {
    // Only a path of this site: browsers take //host and /\host for other sites.
    let is_own = next.starts_with('/')
        && !next.starts_with("//")
        && next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    ([auth::cookie(Some(session), request)], Redirect::to(if is_own { next } else { "/" })).into_response()
}

#[derive(Deserialize)]
pub struct Link {
    once: Option<String>,
}

pub async fn by_link(
    app: App,
    headers: HeaderMap,
    Query(Link { once }): Query<Link>,
) -> Result<Response, Problem> {
    let Some(code) = once else {
        return Ok(render(&LoginPage { complaint: None, next: String::new() }).into_response());
    };
    let session =
        app.keys.session_for_link(&code).ok_or(Problem::new(StatusCode::UNAUTHORIZED, STALE_LINK))?;
    Ok(enter(&session, &headers, "/"))
}

#[derive(Deserialize)]
struct Login {
    token: String,
    #[serde(default)]
    next: String,
}

pub async fn by_form(app: App, headers: HeaderMap, body: Body) -> Result<Response, Problem> {
    auth::refuse_other_sites(&headers)?;
    let Login { token, next } = body::form(body, MAX_FORM_BYTES).await?;
    let session = app
        .keys
        .session_for_token(token.trim())
        .ok_or(Problem::new(StatusCode::UNAUTHORIZED, WRONG_TOKEN))?;
    Ok(enter(&session, &headers, &next))
}

pub async fn logout(headers: HeaderMap) -> impl IntoResponse {
    ([auth::cookie(None, &headers)], Redirect::to("/login"))
}
